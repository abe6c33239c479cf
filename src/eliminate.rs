//! Partial quantifier elimination and interpolation from Rust, each with a checked certificate.

use std::ops::RangeInclusive;

use eclor_check::logic::Lit;
use eclor_check::read::Limits;
use eclor_check::read::dimacs_number;
use eclor_check::{Elimination, Error, Source, Stats};

use crate::control::Control;
use crate::engines::levels::pqe::{Stopped, cnf};
use crate::proof::bytes::Encoder;
use crate::proof::certify::Deadline;
use crate::prove::Options;

/// A formula H that solves an [`Elimination`]. Literals are written as in DIMACS.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The clauses of H. There are none if H is true, and one is empty if it is false.
    pub clauses: Vec<Vec<i32>>,
    /// If interpolation finds the implication broken, how.
    pub counterexample: Option<Counterexample>,
    /// The bytes that `eclor-check` and [`Elimination::check`] take.
    pub certificate: Vec<u8>,
    /// What the checker counted.
    pub stats: Stats,
}

/// Values at which A ∧ B is true, each as the literal that holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// A model of H ∧ B, over the variables of B.
    pub short: Vec<i32>,
    /// The same values, with those of all other variables.
    pub extension: Vec<i32>,
}

/// Takes the clauses that `take` lists, counted from 1, out of the scope of the `e` lines of a
/// QDIMACS formula. The result is `None` only if the time limit of `options` strikes.
///
/// ```
/// use eclor::{Elimination, Options, Source};
///
/// // ∃y[(x ∨ y) ∧ (¬y ∨ z)]  ≡  (x ∨ z) ∧ ∃y[¬y ∨ z]
/// let formula = Source::new("f.qdimacs", "p cnf 3 2\ne 2 0\n1 2 0\n-2 3 0\n");
/// let solution = eclor::pqe(&formula, [1..=1], &Options::new())?.unwrap();
/// assert_eq!(solution.clauses, [[1, 3]]);
///
/// let confirmed = Elimination::pqe(&formula, [1..=1])?.check(&solution.certificate[..])?;
/// assert_eq!(confirmed.clauses, solution.clauses);
/// # Ok::<(), eclor::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] if the formula cannot be read or lacks such a clause. [`Error::Rejected`] if
/// the checker refuses the certificate, which is a bug in eclor.
pub fn pqe(
    formula: &Source,
    take: impl IntoIterator<Item = RangeInclusive<usize>>,
    options: &Options,
) -> Result<Option<Solution>, Error> {
    in_time(&Elimination::pqe(formula, take)?, false, options)
}

/// Finds an H over the variables that two DIMACS formulas share. A implies it, and H ∧ B allows
/// just the shared values that A ∧ B does. The result is `None` only if the time limit strikes.
///
/// ```
/// use eclor::{Options, Source};
///
/// let a = Source::new("a.cnf", "p cnf 3 2\n1 0\n-1 2 0\n");
/// let b = Source::new("b.cnf", "p cnf 3 2\n-2 3 0\n-3 0\n");
/// let solution = eclor::interpolate(&a, &b, &Options::new())?.unwrap();
/// assert_eq!((solution.clauses, solution.counterexample), (vec![vec![2]], None));
///
/// let b = Source::new("b.cnf", "p cnf 3 1\n-2 3 0\n");
/// let broken = eclor::interpolate(&a, &b, &Options::new())?.unwrap().counterexample.unwrap();
/// assert_eq!((broken.short, broken.extension), (vec![2, 3], vec![1, 2, 3]));
/// # Ok::<(), eclor::Error>(())
/// ```
///
/// # Errors
///
/// As for [`pqe()`].
pub fn interpolate(a: &Source, b: &Source, options: &Options) -> Result<Option<Solution>, Error> {
    in_time(&Elimination::interpolation(a, b)?, true, options)
}

fn in_time(elimination: &Elimination, decide: bool, options: &Options) -> Result<Option<Solution>, Error> {
    let control = Control::default();
    let _deadline = options.timeout.map(|limit| Deadline::start(limit, &control));
    solve(elimination, decide, &control)
}

/// Finds H, decides A ∧ B if asked to, and has the checker replay the certificate.
pub(crate) fn solve(
    elimination: &Elimination,
    decide: bool,
    control: &Control,
) -> Result<Option<Solution>, Error> {
    let mut encoder = Encoder::new(Vec::new(), &elimination.header);
    let found = cnf::take_out(&elimination.problem, true, control, &mut encoder)
        .and_then(|relaxation| if decide { relaxation.decide(control, &mut encoder) } else { Ok(None) });
    let models = match found {
        Ok(models) => models,
        Err(Stopped) => return Ok(None),
    };
    let certificate = encoder.finish().expect("memory takes every write").0;
    let mut limits = Limits::default();
    limits.set("work", u64::MAX)?;
    let proved =
        elimination.verify_within("eclor has a bug: its own certificate", &certificate[..], &limits)?;
    let numbers = |lits: Vec<Lit>| lits.into_iter().map(dimacs_number).collect();
    let counterexample = models
        .map(|models| Counterexample { short: numbers(models.relaxed), extension: numbers(models.extended) });
    Ok(Some(Solution { clauses: proved.clauses, counterexample, certificate, stats: proved.stats }))
}
