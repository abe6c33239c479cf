//! The simulator: bit-parallel, in two values or in three, and with AVX2 where the processor has it.

use eclor_check::logic::Lit;
use eclor_check::miter::{Miter, Side};

pub use super::graph::{Gate, gates_of};

/// What a signal carries: one value for each of several patterns.
pub trait Value: Copy {
    fn and(self, other: Self) -> Self;
    fn negated_if(self, negate: bool) -> Self;
}

impl Value for bool {
    fn and(self, other: bool) -> bool {
        self & other
    }

    fn negated_if(self, negate: bool) -> bool {
        self != negate
    }
}

impl<const W: usize> Value for [u64; W] {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        std::array::from_fn(|word| self[word] & other[word])
    }

    #[inline(always)]
    fn negated_if(self, negate: bool) -> Self {
        let mask = u64::from(negate).wrapping_neg();
        self.map(|word| word ^ mask)
    }
}

/// The value of `lit`, in a table with a row for each variable.
#[inline(always)]
pub fn value_of<V: Value>(values: &[V], lit: Lit) -> V {
    values[lit.var().index()].negated_if(lit.is_negated())
}

/// Evaluates `gates` in turn, in a table with a row for each variable.
#[inline(always)]
pub fn evaluate<V: Value>(values: &mut [V], gates: impl IntoIterator<Item = Gate>) {
    for Gate { var, operands: [a, b] } in gates {
        values[var.index()] = value_of(values, a).and(value_of(values, b));
    }
}

/// As [`evaluate`], with vector instructions.
pub fn evaluate_all<V: Value>(values: &mut [V], gates: &[Gate]) {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2, as has just been tested.
        return unsafe { evaluate_avx2(values, gates) };
    }
    evaluate(values, gates.iter().copied());
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn evaluate_avx2<V: Value>(values: &mut [V], gates: &[Gate]) {
    // A plain loop over the slice is inlined here under every build profile.
    for &Gate { var, operands: [a, b] } in gates {
        values[var.index()] = value_of(values, a).and(value_of(values, b));
    }
}

/// The value of every variable of a miter, when both circuits get the same `input`s.
pub fn simulate<V: Value>(miter: &Miter, zero: V, mut input: impl FnMut(usize) -> V) -> Vec<V> {
    let mut values = vec![zero; miter.variables()];
    for index in 0..miter.inputs() {
        let value = input(index);
        Side::BOTH.into_iter().for_each(|side| values[miter.input(side, index).index()] = value);
    }
    evaluate(&mut values, gates_of(miter));
    values
}

/// The values of the variables on 64 × `W` input patterns.
pub struct Simulation<const W: usize> {
    values: Vec<[u64; W]>,
}

impl<const W: usize> Simulation<W> {
    pub fn new(miter: &Miter) -> Self {
        Simulation { values: vec![[0; W]; miter.variables()] }
    }

    /// Gives both circuits the same `inputs`, and evaluates `gates` in turn.
    pub fn run(&mut self, miter: &Miter, inputs: &[[u64; W]], gates: &[Gate]) {
        for side in Side::BOTH {
            let first = miter.input(side, 0).index();
            self.values[first..first + inputs.len()].copy_from_slice(inputs);
        }
        evaluate_all(&mut self.values, gates);
    }

    #[inline]
    pub fn get(&self, lit: Lit) -> [u64; W] {
        value_of(&self.values, lit)
    }
}
