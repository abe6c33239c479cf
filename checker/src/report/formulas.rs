//! A problem in CNF as the verifier states it, against which certificates are checked
//! (spec/formulas.md).

use std::collections::BTreeSet;
use std::io::Read;
use std::ops::RangeInclusive;

use super::check::refusal;
use crate::Error;
use crate::claim::Digest;
use crate::format::{Fingerprint, Header};
use crate::kernel::verify::verify_problem;
use crate::kernel::{Problem, Stats};
use crate::logic::Lit;
use crate::read::{Dialect, Dimacs, Limits, Source, dimacs_number, read_dimacs};
use crate::syntax::limits::Limit;

/// The problem of finding an H with ∃W\[A ∧ B\] ≡ H ∧ ∃W\[B\], for formulas A and B in CNF.
///
/// ```
/// use eclor_check::{Elimination, Error, Source};
///
/// let formula = Source::new("f.qdimacs", "p cnf 3 2\ne 2 0\n1 2 0\n-2 3 0\n");
/// let problem = Elimination::pqe(&formula, [1..=1])?;
/// assert!(matches!(problem.check(&b"trust me"[..]), Err(Error::Rejected(_))));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Elimination {
    #[doc(hidden)]
    pub problem: Problem,
    #[doc(hidden)]
    pub header: Header,
}

/// What a certificate proves of an [`Elimination`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Eliminated {
    /// H, with its literals as in DIMACS.
    pub clauses: Vec<Vec<i32>>,
    /// Whether A ∧ B is satisfiable, if the certificate shows that too.
    pub satisfiable: Option<bool>,
    /// What the checker counted.
    pub stats: Stats,
    #[doc(hidden)]
    pub fingerprint: Fingerprint,
}

impl Elimination {
    /// Partial quantifier elimination. A is the clauses of a QDIMACS formula that `take` lists,
    /// counted from 1, and B is the others. W is the variables of its `e` lines.
    pub fn pqe(
        formula: &Source,
        take: impl IntoIterator<Item = RangeInclusive<usize>>,
    ) -> Result<Elimination, Error> {
        Elimination::read_pqe(formula, Some(take.into_iter().collect()), &Limits::default())
    }

    /// Interpolation of two DIMACS formulas. W is the variables that they do not share, and A alone
    /// must imply H.
    pub fn interpolation(a: &Source, b: &Source) -> Result<Elimination, Error> {
        Elimination::read_interpolation(a, b, &Limits::default())
    }

    /// Replays a certificate, and gives the H that it proves to be a solution.
    pub fn check(&self, certificate: impl Read) -> Result<Eliminated, Error> {
        self.verify("the certificate", certificate)
    }
}

#[doc(hidden)]
impl Elimination {
    /// With no list, every clause is taken.
    pub fn read_pqe(
        source: &Source,
        take: Option<Vec<RangeInclusive<usize>>>,
        limits: &Limits,
    ) -> Result<Elimination, Error> {
        let Dimacs { variables, quantified, clauses, .. } = read_dimacs(source, Dialect::Quantified, limits)?;
        let count = clauses.len();
        let mut problem = Problem {
            quantified: vec![false; variables + 1],
            taken: vec![false; count],
            clauses,
            from_a_alone: false,
        };
        quantified.iter().for_each(|var| problem.quantified[var.index()] = true);
        let mut take = take.unwrap_or_else(|| vec![1..=count]);
        take.retain(|range| !range.is_empty());
        take.sort_unstable_by_key(|range| *range.start());
        let mut taken: Vec<(u32, u32)> = Vec::new();
        for (first, last) in take.into_iter().map(RangeInclusive::into_inner) {
            if let Some(number) = [first, last].into_iter().find(|number| !(1..=count).contains(number)) {
                let remedy = format!("take clauses from 1 to {count}");
                return Err(Error::at(&source.name, format!("has no clause {number}"), remedy));
            }
            match taken.last_mut() {
                Some((_, end)) if first as u32 <= *end + 1 => *end = (*end).max(last as u32),
                _ => taken.push((first as u32, last as u32)),
            }
        }
        taken.iter().for_each(|&(first, last)| problem.taken[first as usize - 1..last as usize].fill(true));
        Ok(Elimination { problem, header: Header::Pqe { formula: Digest::of(&source.bytes), taken } })
    }

    pub fn read_interpolation(a: &Source, b: &Source, limits: &Limits) -> Result<Elimination, Error> {
        let header = Header::Interpolant { a: Digest::of(&a.bytes), b: Digest::of(&b.bytes) };
        let (a, b) = (read_dimacs(a, Dialect::Plain, limits)?, read_dimacs(b, Dialect::Plain, limits)?);
        let mut files_with = vec![0u8; a.variables.max(b.variables) + 1];
        files_with[0] = 3;
        for (file, bit) in [(&a, 1), (&b, 2)] {
            file.clauses.iter().flatten().for_each(|lit| files_with[lit.var().index()] |= bit);
        }
        let problem = Problem {
            quantified: files_with.into_iter().map(|files| files != 3).collect(),
            taken: [vec![true; a.clauses.len()], vec![false; b.clauses.len()]].concat(),
            clauses: a.clauses.into_iter().chain(b.clauses).collect(),
            from_a_alone: true,
        };
        Ok(Elimination { problem, header })
    }

    /// Replays the certificate called `name`.
    pub fn verify(&self, name: &str, certificate: impl Read) -> Result<Eliminated, Error> {
        self.verify_within(name, certificate, &Limits::default())
    }

    pub fn verify_within(&self, name: &str, bytes: impl Read, limits: &Limits) -> Result<Eliminated, Error> {
        let (proved, fingerprint) =
            verify_problem(bytes, &self.problem, &self.header, limits.get(Limit::Work))
                .map_err(|rejection| refusal(name, rejection, |header| self.mismatch(header)))?;
        let clauses = proved.result.iter().map(|clause| numbers(clause)).collect();
        Ok(Eliminated { clauses, satisfiable: proved.satisfiable, stats: proved.stats, fingerprint })
    }

    /// Confirms that a file states what has been proved and no more.
    pub fn confirm(&self, proved: &Eliminated, source: &Source, limits: &Limits) -> Result<(), Error> {
        let stated = read_dimacs(source, Dialect::Result, limits)?;
        let reject = |cause: &str| Err(Error::Rejected(format!("{} is rejected: {cause}", source.name)));
        let as_set = |clause: Vec<i32>| BTreeSet::from_iter(clause);
        let of_file: BTreeSet<_> = stated.clauses.iter().map(|clause| as_set(numbers(clause))).collect();
        let of_proof: BTreeSet<_> = proved.clauses.iter().cloned().map(as_set).collect();
        if let Some(clause) = of_file.symmetric_difference(&of_proof).next() {
            let text: String = clause.iter().map(|number| format!("{number} ")).collect();
            return match of_file.contains(clause) {
                true => {
                    reject(&format!("it has the clause `{text}0`, which the certificate does not derive"))
                }
                false => reject(&format!("it lacks the clause `{text}0` of the certificate")),
            };
        }
        if stated.satisfiable.is_some() && stated.satisfiable != proved.satisfiable {
            return reject("the certificate does not prove its `s` line");
        }
        let model: BTreeSet<Lit> = stated.model.into_iter().collect();
        let holds = |clause: &Vec<Lit>| clause.iter().any(|lit| model.contains(lit));
        let is_model =
            model.iter().all(|&lit| !model.contains(&!lit)) && self.problem.clauses.iter().all(holds);
        if model.is_empty() || is_model { Ok(()) } else { reject("its `v` lines do not satisfy the formula") }
    }

    fn mismatch(&self, made_for: &Header) -> String {
        match (made_for, &self.header) {
            (Header::Pqe { formula, taken }, Header::Pqe { formula: given, .. }) if formula == given => {
                format!("it takes out other clauses; if you accept those, give --take '{}'", take_list(taken))
            }
            (Header::Pqe { formula, .. }, Header::Pqe { formula: given, .. }) => {
                format!("it was made for a formula with SHA-256 {formula}, and this one has {given}")
            }
            (Header::Interpolant { a, b }, Header::Interpolant { .. }) => {
                format!("it was made for an A with SHA-256 {a} and a B with {b}")
            }
            (Header::Pqe { .. }, _) => "it is about one formula; use `eclor-check pqe`".into(),
            (Header::Interpolant { .. }, _) => {
                "it is about two formulas; use `eclor-check interpolant`".into()
            }
            (Header::Circuits { .. }, _) => {
                "it is about circuits; use `eclor-check CERT GOLDEN REVISED`".into()
            }
        }
    }
}

/// Ranges of clauses as `--take` lists them.
pub(crate) fn take_list(taken: &[(u32, u32)]) -> String {
    let range = |&(first, last): &(u32, u32)| {
        if first == last { first.to_string() } else { format!("{first}-{last}") }
    };
    taken.iter().map(range).collect::<Vec<_>>().join(",")
}

fn numbers(clause: &[Lit]) -> Vec<i32> {
    clause.iter().copied().map(dimacs_number).collect()
}
