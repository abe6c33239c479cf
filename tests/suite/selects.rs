//! Blocks that agree with the other circuit only while they are selected.

use std::time::Duration;

use eclor::{Circuits, Options, Proof, SetUp, Verdict};
use eclor_check::format::{Decoder, Step};
use eclor_check::logic::ClauseId;
use fastrand::Rng;

use crate::model::{Circuit, Format, Operator, Signal};
use crate::programs::{Desk, corpus};

const WIDTH: usize = 20;

type Word = Vec<usize>;

fn word(circuit: &mut Circuit, name: &str, width: usize) -> Word {
    (0..width).map(|bit| circuit.add(Signal::Input(format!("{name}{bit}")))).collect()
}

/// A random permutation of the words, which a solver cannot see through.
fn block(circuit: &mut Circuit, seed: u64, mut bits: Word) -> Word {
    let random = &mut Rng::with_seed(seed);
    for step in 0..12 * WIDTH {
        let operands = [WIDTH - 1, random.usize(1..WIDTH - 1)].map(|offset| bits[(step + offset) % WIDTH]);
        let flip = circuit.gate(Operator::And, random.bool(), &operands);
        bits[step % WIDTH] = circuit.gate(Operator::Xor, false, &[bits[step % WIDTH], flip]);
    }
    bits
}

fn choose(circuit: &mut Circuit, select: usize, one: &Word, zero: &Word) -> Word {
    let other = circuit.not(select);
    let bit = |(&one, &zero)| {
        let terms = [[select, one], [other, zero]].map(|term| circuit.gate(Operator::And, false, &term));
        circuit.gate(Operator::Or, false, &terms)
    };
    one.iter().zip(zero).map(bit).collect()
}

/// The block's result while `select` holds. If `is_held`, it works on other operands meanwhile.
fn held(circuit: &mut Circuit, name: &str, select: usize, operands: Word, is_held: bool) -> Word {
    let [idle, other] = ["idle", "other"].map(|role| word(circuit, &format!("{name}_{role}"), WIDTH));
    let operands = if is_held { choose(circuit, select, &operands, &idle) } else { operands };
    let result = block(circuit, name.bytes().map(u64::from).sum(), operands);
    choose(circuit, select, &result, &other)
}

/// One of 2^`bits` words, through a block of its own or through one that all share.
fn shared(circuit: &mut Circuit, bits: usize, is_shared: bool) -> Word {
    let selects = word(circuit, "s", bits);
    let mut words: Vec<Word> = (0..1 << bits).map(|at| word(circuit, &format!("w{at}_"), WIDTH)).collect();
    if !is_shared {
        words = words.into_iter().map(|word| block(circuit, 0, word)).collect();
    }
    for select in selects {
        words = words.chunks(2).map(|two| choose(circuit, select, &two[1], &two[0])).collect();
    }
    if is_shared { block(circuit, 0, words.remove(0)) } else { words.remove(0) }
}

/// A block that an opcode selects.
fn decoded(circuit: &mut Circuit, is_held: bool) -> Word {
    let (mut opcode, operands) = (word(circuit, "op", 3), word(circuit, "a", WIDTH));
    opcode[1] = circuit.not(opcode[1]);
    let select = circuit.gate(Operator::And, false, &opcode);
    held(circuit, "f", select, operands, is_held)
}

/// Two blocks in a row, each with its own select.
fn row(circuit: &mut Circuit, is_held: bool) -> Word {
    let (selects, operands) = (word(circuit, "s", 2), word(circuit, "a", WIDTH));
    ["f", "g"]
        .into_iter()
        .zip(selects)
        .fold(operands, |bits, (name, select)| held(circuit, name, select, bits, is_held))
}

/// A block that a comparison selects.
fn compared(circuit: &mut Circuit, is_held: bool) -> Word {
    let (flags, operands) = (word(circuit, "flag", 4), word(circuit, "a", WIDTH));
    let select = circuit.gate(Operator::Xor, false, &flags);
    held(circuit, "f", select, operands, is_held)
}

fn pair(build: impl Fn(&mut Circuit, bool) -> Word) -> [Circuit; 2] {
    [false, true].map(|is_revised| {
        let mut circuit = Circuit::default();
        let bits = build(&mut circuit, is_revised);
        circuit.outputs =
            bits.into_iter().enumerate().map(|(bit, signal)| (format!("z{bit}"), signal)).collect();
        if is_revised { circuit.rewritten(&mut Rng::with_seed(1)) } else { circuit }
    })
}

/// The time limit only ends a search that has gone wrong.
fn prove([golden, revised]: &[Circuit; 2], threads: usize) -> Proof {
    let (golden, revised) = (golden.source("golden", Format::Bench), revised.source("revised", Format::Blif));
    let circuits = Circuits::read(&golden, &revised, &SetUp::new()).unwrap();
    eclor::prove(&circuits, &Options::new().threads(threads).timeout(Duration::from_secs(120))).unwrap()
}

#[test]
fn held_and_shared_blocks_are_proved_cut_by_cut_either_way_round() {
    let pairs = [
        ("decoded", pair(decoded)),
        ("compared", pair(compared)),
        ("row", pair(row)),
        ("shared by two", pair(|circuit, is_shared| shared(circuit, 1, is_shared))),
        ("shared by four", pair(|circuit, is_shared| shared(circuit, 2, is_shared))),
    ];
    for (name, mut circuits) in pairs {
        for _ in 0..2 {
            let report = prove(&circuits, 1).report;
            let stats = report.stats();
            assert_eq!(report.verdict(), Verdict::Equivalent, "{name}");
            assert!(stats.cuts >= 20 && stats.exact_cuts == stats.cuts, "{name}: {stats:?}");
            circuits.reverse();
        }
    }
}

#[test]
fn the_boundary_formulas_have_the_condition_at_any_number_of_threads() {
    let circuits = pair(|circuit, is_held| {
        let (select, operands) = (word(circuit, "s", 1)[0], word(circuit, "a", WIDTH));
        held(circuit, "f", select, operands, is_held)
    });
    let certificate = prove(&circuits, 1).certificate;
    assert!(certificate == prove(&circuits, 3).certificate);
    let (mut decoder, mut with_select, mut bound) =
        (Decoder::open(&certificate[..]).unwrap().1, Vec::new(), 0);
    while let Some(step) = decoder.step().unwrap() {
        match step {
            // Variable 1 is the first input of the golden circuit.
            Step::Derive { number, clause, .. }
                if clause.len() == 3 && clause.iter().any(|lit| lit.var().0 == 1) =>
            {
                with_select.push(ClauseId::stored(number));
            }
            Step::Bound(clauses) => {
                bound += clauses.iter().filter(|id| with_select.binary_search(id).is_ok()).count()
            }
            _ => {}
        }
    }
    assert!(bound > 12 * WIDTH, "{bound}");
}

#[test]
fn a_rare_fault_in_either_case_is_found() {
    for is_selected in [false, true] {
        let circuits = pair(|circuit, is_held| {
            let (select, operands) = (word(circuit, "s", 1)[0], word(circuit, "a", WIDTH));
            let mut bits = held(circuit, "f", select, operands.clone(), is_held);
            let mut trigger: Word = operands
                .iter()
                .zip(&word(circuit, "key", WIDTH))
                .map(|(&a, &b)| circuit.gate(Operator::Xor, a % 3 == 0, &[a, b]))
                .collect();
            trigger.push(circuit.gate(Operator::And, !is_selected, &[select]));
            let trigger = circuit.gate(Operator::And, false, &trigger);
            bits[0] = if is_held { circuit.gate(Operator::Xor, false, &[bits[0], trigger]) } else { bits[0] };
            bits
        });
        let report = prove(&circuits, 1).report;
        assert_eq!(report.counts(), [WIDTH - 1, 1, 0]);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_blocks_are_proved_held_and_shared() {
    for name in ["held_sin", "shared_sin", "held_voter", "shared_square"] {
        let stem = corpus().join("lowpower").join(name).display().to_string();
        Desk::new()
            .run(&format!("eclor prove '{stem}.golden.aig' '{stem}.revised.aig' --timeout 120"))
            .exits(0);
    }
}
