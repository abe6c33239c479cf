//! Finds, by fault simulation, the signals that a word is linear in.
//!
//! To invert a partial product, or a sum or carry that is only added, moves the word by the signal's weight on
//! every pattern. That holds however the adders above it are built. No signal inside an adder does so.

use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashMap;

use super::network::Network;
use crate::aig::bits::Bits;
use crate::control::Control;
use crate::tuning::Tuning;

/// Powers of two, by their exponents, each with whether it is subtracted.
pub type Weight = Vec<(usize, bool)>;

pub struct Weights {
    /// The signals that the word reads, in rising order.
    pub cone: Vec<Var>,
    pub of: FxHashMap<Var, Weight>,
    pub work: u64,
}

struct Flips<'f, 'a> {
    network: &'f Network<'a>,
    is_read: Vec<bool>,
    /// For each signal, the patterns on which it has changed, and the signals that have.
    changes: Vec<Bits>,
    changed: Vec<Var>,
    /// A bit for each gate that has yet to be evaluated.
    waiting: Vec<u64>,
}

impl Weights {
    /// The weights in the word of one circuit, unless they take too long to find.
    pub fn new(network: &Network, word: &[Lit], control: &Control) -> Weights {
        let mut is_read = vec![false; network.copied()];
        word.iter().for_each(|lit| is_read[lit.var().index()] = true);
        let mut cone = Vec::new();
        for var in (1..network.copied() as u32).rev().map(Var) {
            if is_read[var.index()] {
                cone.push(var);
                network.operands(var).iter().flatten().for_each(|lit| is_read[lit.var().index()] = true);
            }
        }
        cone.reverse();
        let mut this = Weights { of: FxHashMap::default(), work: network.copied() as u64, cone };
        let changes = vec![Bits::ZERO; network.copied()];
        let waiting = vec![0; network.copied().div_ceil(64)];
        let mut flips = Flips { network, is_read, changes, changed: Vec::new(), waiting };
        for &var in this.cone.iter().rev() {
            if this.work > Tuning::FLIP_WORK * this.cone.len() as u64 || control.is_stopped() {
                break;
            }
            // A signal with one reader may be linear by chance, as one side of an OR whose other side is rare.
            if flips.readers(var).nth(1).is_some() || word.iter().any(|bit| bit.var() == var) {
                this.work += flips.run(var) + word.len() as u64;
                this.of
                    .extend(flips.weight(var, word).filter(|it| !it.is_empty()).map(|weight| (var, weight)));
            }
        }
        this
    }
}

impl Flips<'_, '_> {
    fn readers(&self, var: Var) -> impl Iterator<Item = &Var> {
        self.network.readers(var).iter().filter(|reader| self.is_read[reader.index()])
    }

    /// Inverts a signal, and returns how many gates it has evaluated.
    fn run(&mut self, signal: Var) -> u64 {
        self.changed.drain(..).for_each(|var| self.changes[var.index()] = Bits::ZERO);
        self.waiting[signal.index() / 64] = 1 << (signal.index() % 64);
        let mut work = 0;
        for group in signal.index() / 64..self.waiting.len() {
            while self.waiting[group] != 0 {
                let var = Var(64 * group as u32 + self.waiting[group].trailing_zeros());
                self.waiting[group] &= self.waiting[group] - 1;
                work += 1;
                let values = |lit: Lit| self.network.values(lit) ^ self.changes[lit.var().index()];
                let change = match self.network.operands(var).filter(|_| var != signal) {
                    Some([a, b]) => values(a) & values(b) ^ self.network.values(var.lit()),
                    None => !Bits::ZERO,
                };
                if change != Bits::ZERO {
                    self.changes[var.index()] = change;
                    self.changed.push(var);
                    for reader in self.network.readers(var).iter().map(|reader| reader.index()) {
                        self.waiting[reader / 64] |= u64::from(self.is_read[reader]) << (reader % 64);
                    }
                }
            }
        }
        work
    }

    /// What the word gains when the inverted signal rises, in canonical signed digits, if that is the same on
    /// all patterns.
    fn weight(&self, signal: Var, word: &[Lit]) -> Option<Weight> {
        let (mut borrow, mut bits) = (Bits::ZERO, Vec::with_capacity(word.len()));
        for &lit in word {
            let change = self.changes[lit.var().index()];
            let high = self.network.values(lit) ^ (change & !self.network.values(signal.lit()));
            let bit = change ^ borrow;
            bits.push((bit == Bits::ZERO || bit == !Bits::ZERO).then_some(bit != Bits::ZERO)?);
            borrow = Bits::majority(!high, high ^ change, borrow);
        }
        let (mut digits, mut carry) = (Vec::new(), false);
        for (place, &bit) in bits.iter().enumerate() {
            if bit != carry {
                carry = bits.get(place + 1) == Some(&true);
                digits.push((place, carry));
            }
        }
        Some(digits)
    }
}
