//! The three shapes of circuit, all made of one word-wide step.

use clap::ValueEnum;

use crate::aig::Operator;
use crate::twin::{FALSE, Signal, Twin};

const WORD: usize = 32;

type Word = [Signal; WORD];

#[derive(Clone, Copy, ValueEnum)]
pub enum Shape {
    /// Blocks of 2,000 gates side by side, each sharing half its inputs with the next
    Wide,
    /// One 64-bit datapath, as long as it takes
    Deep,
    /// A register with an enable for every 12 gates or so
    Registers,
}

impl Shape {
    pub fn build(self, twin: &mut Twin, gates: usize) {
        match self {
            Shape::Wide => wide(twin, gates),
            Shape::Deep => deep(twin, gates),
            Shape::Registers => registers(twin, gates),
        }
    }
}

fn wide(twin: &mut Twin, gates: usize) {
    let blocks = gates.div_ceil(2000);
    let inputs = twin.declare((blocks + 1) * WORD, 0);
    for block in 0..blocks {
        let state = [word(&inputs, block), word(&inputs, block + 1)];
        for signal in grow(twin, state, gates * (block + 1) / blocks).concat() {
            twin.add_output(signal);
        }
    }
}

fn deep(twin: &mut Twin, gates: usize) {
    let inputs = twin.declare(2 * WORD, 0);
    for signal in grow(twin, [word(&inputs, 0), word(&inputs, 1)], gates).concat() {
        twin.add_output(signal);
    }
}

/// Each bank of registers loads, when enabled, a function of the bank before it and of a random one.
fn registers(twin: &mut Twin, gates: usize) {
    let banks = gates.div_ceil(12 * WORD).max(2);
    let sources = twin.declare(WORD, banks * WORD);
    for bank in 0..banks {
        let other = (bank + twin.random.usize(1..=banks.min(64))) % (banks + 1);
        let goal = (gates * (bank + 1) / banks).saturating_sub(3 * WORD);
        let [_, data] = grow(twin, [word(&sources, bank), word(&sources, other)], goal);
        let enable = sources[twin.random.usize(..WORD)];
        for (bit, held) in word(&sources, bank + 1).into_iter().enumerate() {
            let next = twin.apply(Operator::Mux, &[enable, data[bit], held]);
            twin.set_next_state(bank * WORD + bit, next);
        }
    }
    for signal in word(&sources, banks) {
        twin.add_output(signal);
    }
}

fn word(signals: &[Signal], index: usize) -> Word {
    std::array::from_fn(|bit| signals[index * WORD + bit])
}

/// Takes steps until the golden circuit has `goal` gates. Every step can be undone, so no signal
/// decays to a constant however deep it lies, as it would in a random graph.
fn grow(twin: &mut Twin, [mut older, mut newer]: [Word; 2], goal: usize) -> [Word; 2] {
    while twin.golden_gates() < goal {
        twin.random.shuffle(&mut newer);
        let next = if twin.random.u8(..3) == 0 { add(twin, older, newer) } else { mix(twin, older, newer) };
        (older, newer) = (newer, next);
    }
    [older, newer]
}

fn add(twin: &mut Twin, a: Word, b: Word) -> Word {
    let mut carry = FALSE;
    std::array::from_fn(|bit| {
        let operands = [a[bit], b[bit], carry];
        if bit + 1 < WORD {
            carry = twin.apply(Operator::Majority, &operands);
        }
        twin.apply(Operator::Xor3, &operands)
    })
}

/// Flips each bit of `a` by a random function of four bits of `b`.
fn mix(twin: &mut Twin, a: Word, b: Word) -> Word {
    std::array::from_fn(|bit| {
        let table = Operator::Table(twin.random.u16(1..u16::MAX));
        let operator = [Operator::Mux, Operator::And4, Operator::AndOr, table][twin.random.usize(..4)];
        let flip = twin.apply(operator, &[0, 1, 3, 7].map(|offset| b[(bit + offset) % WORD]));
        twin.apply(Operator::Xor, &[a[bit], flip])
    })
}
