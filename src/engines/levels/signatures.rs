//! The values of every variable on a fixed set of random inputs. They suggest, and never prove.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;

use crate::aig::simulate::{simulate, value_of};
use crate::tuning::Tuning;

pub(super) struct Signatures(Vec<[u64; Tuning::SIGNATURE_WORDS]>);

impl Signatures {
    pub fn new(miter: &Miter) -> Signatures {
        let mut rng = fastrand::Rng::with_seed(0);
        Signatures(simulate(miter, [0; Tuning::SIGNATURE_WORDS], |_| std::array::from_fn(|_| rng.u64(..))))
    }

    pub fn of(&self, lit: Lit) -> [u64; Tuning::SIGNATURE_WORDS] {
        value_of(&self.0, lit)
    }

    /// The square of the correlation: 1 for equal or opposite signals, and 0 if one never changes.
    pub fn likeness(&self, one: Var, other: Var) -> f64 {
        let (one, other) = (&self.0[one.index()], &self.0[other.index()]);
        let count = |word: &dyn Fn(usize) -> u64| {
            f64::from((0..Tuning::SIGNATURE_WORDS).map(|i| word(i).count_ones()).sum::<u32>())
        };
        let (all, a, b, both) = (
            64.0 * Tuning::SIGNATURE_WORDS as f64,
            count(&|i| one[i]),
            count(&|i| other[i]),
            count(&|i| one[i] & other[i]),
        );
        let covariance = all * both - a * b;
        covariance * covariance / (a * (all - a) * b * (all - b)).max(1.0)
    }
}
