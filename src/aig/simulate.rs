//! Bit-parallel simulation, with AVX2 where the processor has it.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};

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
        signed(&self.values, lit)
    }
}

/// A gate with its operands, as the simulator reads it.
#[derive(Clone, Copy)]
pub struct Gate {
    pub var: Var,
    pub operands: [Lit; 2],
}

/// Evaluates `gates` in turn, on a table with a row for each variable.
pub fn evaluate_all<const W: usize>(values: &mut [[u64; W]], gates: &[Gate]) {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2, as has just been tested.
        return unsafe { evaluate_avx2(values, gates) };
    }
    evaluate(values, gates);
}

#[inline(always)]
fn signed<const W: usize>(values: &[[u64; W]], lit: Lit) -> [u64; W] {
    let mask = u64::from(lit.is_negated()).wrapping_neg();
    values[lit.var().index()].map(|word| word ^ mask)
}

#[inline(always)]
fn evaluate<const W: usize>(values: &mut [[u64; W]], gates: &[Gate]) {
    for &Gate { var, operands: [a, b] } in gates {
        let (a, b) = (signed(values, a), signed(values, b));
        values[var.index()] = std::array::from_fn(|word| a[word] & b[word]);
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn evaluate_avx2<const W: usize>(values: &mut [[u64; W]], gates: &[Gate]) {
    evaluate(values, gates);
}
