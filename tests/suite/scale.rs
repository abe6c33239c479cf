//! Larger circuits: depth costs no stack, and threads change no byte.

use std::thread;

use eclor::{Circuits, Options, Proof, SetUp, Verdict};
use fastrand::Rng;

use crate::model::{Circuit, Format, Operator, Signal};

/// `width` bits, each step flipping one of them by the AND of two others. The steps can be undone,
/// so no signal decays to a constant, and each reads the one before it.
fn chain(random: &mut Rng, width: usize, steps: usize) -> Circuit {
    let mut circuit = Circuit::default();
    let mut bits: Vec<_> = (0..width).map(|bit| circuit.add(Signal::Input(format!("a{bit}")))).collect();
    for step in 0..steps {
        let operands = [width - 1, random.usize(1..width - 1)].map(|offset| bits[(step + offset) % width]);
        let flip = circuit.gate([Operator::And, Operator::Or][random.usize(..2)], random.bool(), &operands);
        bits[step % width] = circuit.gate(Operator::Xor, false, &[bits[step % width], flip]);
    }
    circuit.outputs = bits.into_iter().enumerate().map(|(bit, signal)| (format!("z{bit}"), signal)).collect();
    circuit
}

/// The middle bit of a product. Swapping the operands adds the rows in another order, which leaves
/// no inner relation and makes a hard question of it.
fn middle_bit(width: usize, is_swapped: bool) -> Circuit {
    let mut circuit = Circuit::default();
    let mut operands = ["a", "b"].map(|name| {
        (0..width).map(|bit| circuit.add(Signal::Input(format!("{name}{bit}")))).collect::<Vec<_>>()
    });
    operands.rotate_left(usize::from(is_swapped));
    let mut columns = vec![Vec::new(); width + 1];
    for (column, row) in (0..width).flat_map(|column| (0..=column).map(move |row| (column, row))) {
        columns[column].push(circuit.gate(
            Operator::And,
            false,
            &[operands[0][row], operands[1][column - row]],
        ));
    }
    for column in 0..width {
        while columns[column].len() > 1 {
            let rest = columns[column].len().saturating_sub(3);
            let bits = columns[column].split_off(rest);
            let pairs: Vec<_> = (0..bits.len())
                .map(|at| circuit.gate(Operator::And, false, &[bits[at], bits[(at + 1) % bits.len()]]))
                .collect();
            columns[column].push(circuit.gate(Operator::Xor, false, &bits));
            columns[column + 1].push(circuit.gate(Operator::Or, false, &pairs));
        }
    }
    circuit.outputs = vec![("z".into(), columns[width - 1][0])];
    circuit
}

fn prove(golden: &Circuit, revised: &Circuit, formats: [Format; 2], threads: usize) -> Proof {
    let (golden, revised) = (golden.source("golden", formats[0]), revised.source("revised", formats[1]));
    let circuits = Circuits::read(&golden, &revised, &SetUp::new()).unwrap();
    eclor::prove(&circuits, &Options::new().threads(threads)).unwrap()
}

#[test]
fn a_very_deep_circuit_needs_little_stack() {
    let work = || {
        let golden = chain(&mut Rng::with_seed(1), 32, 50_000);
        let mut revised = golden.clone();
        revised.outputs[0].1 = revised.not(revised.outputs[0].1);
        for formats in [[Format::Blif, Format::BinaryAiger], [Format::Verilog, Format::Bench]] {
            let report = prove(&golden, &revised, formats, 1).report;
            let verdicts: Vec<_> = report.points().map(|point| point.verdict).collect();
            assert_eq!(verdicts, [&[Verdict::Different][..], &[Verdict::Equivalent; 31]].concat());
        }
    };
    thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let random = &mut Rng::with_seed(2);
    let (long, wide) = (chain(random, 48, 3000), Circuit::random(random, [40, 20, 0, 4000, 200]));
    let short = chain(random, 16, 200);
    let pairs = [
        (long.rewritten(random), long, Verdict::Equivalent),
        (wide.mutated(random).mutated(random).rewritten(random), wide, Verdict::Different),
        (short.enabled(true), short.enabled(false), Verdict::Equivalent),
        (middle_bit(9, true), middle_bit(9, false), Verdict::Equivalent),
    ];
    for (revised, golden, verdict) in &pairs {
        let [one, two, five] = [1, 2, 5].map(|threads| prove(golden, revised, [Format::Blif; 2], threads));
        assert_eq!(one.report.verdict(), *verdict);
        assert!(one.certificate == two.certificate && one.certificate == five.certificate);
    }
}
