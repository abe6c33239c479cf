//! New gates, and the equality of two words by algebra (spec/arithmetic.md).

use std::collections::BTreeMap;

use super::clauses::{Assignment, Clauses, require_next};
use super::polynomial::{BITS, Coefficient, Polynomial};
use super::{Fault, Result, require};
use crate::format::{Equality, Rewrite, Word};
use crate::logic::{ClauseId, Lit, Var};
use crate::miter::MAX_VARIABLES;

/// The most variables that the walk of one substitution may meet, each as often as it is met.
pub const WALK_LIMIT: usize = 1 << 10;

/// The truth table of each variable of a cut.
const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// The most work that a word step may do on its polynomial.
pub fn work_limit(bits: usize, rewrites: usize) -> usize {
    (bits + rewrites).min(1 << 13) << 12
}

/// Rule *define*. The new variable is in no table but these two, so it can be neither on a cut nor in F.
pub(super) fn define(clauses: &mut Clauses, assignment: &mut Assignment, operands: [Lit; 2]) -> Result<()> {
    assignment.require_known(&operands)?;
    require(assignment.variables() < MAX_VARIABLES, Fault::TooManyVariables)?;
    assignment.add_variable();
    clauses.defined.push(operands);
    Ok(())
}

/// Rule *word*. The weights are scaled, so that 2^k becomes the modulus of the coefficients.
pub(super) fn word(clauses: &mut Clauses, assignment: &mut Assignment, word: &Word) -> Result<()> {
    let Word { number, bits, equalities, rewrites } = word;
    require((1..=BITS).contains(&bits.len()), Fault::WordLength(bits.len()))?;
    assignment.require_known(bits.as_flattened())?;
    let mut circuits = Circuits { clauses, equal: BTreeMap::new(), is_tainted: false };
    equalities.iter().try_for_each(|equality| circuits.admit(equality))?;

    let mut polynomial = Polynomial::new(work_limit(bits.len(), rewrites.len()), clauses.work.clone());
    for (&[a, b], power) in bits.iter().zip(BITS - bits.len()..) {
        let mut weight = Coefficient::default();
        weight[power / 64] = 1 << (power % 64);
        for (lit, sign) in [(a, 1), (b, -1)] {
            if lit.is_negated() {
                polynomial.add(sign, &weight, Vec::new())?;
            }
            polynomial.add(if lit.is_negated() { -sign } else { sign }, &weight, vec![lit.var()])?;
        }
    }
    for rewrite in rewrites {
        match rewrite {
            Rewrite::Substitute { var, cut } => {
                for &var in cut.iter().chain([var]) {
                    require(var.index() < assignment.variables(), Fault::UnknownVariable(var))?;
                }
                polynomial.replace(&[*var], cut, &circuits.polynomial(*var, cut)?)?;
            }
            &Rewrite::Product(id) => {
                let &[u, v] = circuits.cite(id)? else { return Err(Fault::NotBinary(id)) };
                let [has_u, has_v] = [u, v].map(|lit| i64::from(!lit.is_negated()));
                let pair = [u.var(), v.var()];
                polynomial.replace(&pair, &pair, &[-has_u * has_v, has_v, has_u])?;
            }
        }
    }
    require(polynomial.is_zero(), Fault::RemainderNotZero)?;

    let is_tainted = circuits.is_tainted;
    for (clause, offset) in bits.iter().flat_map(|&[a, b]| [[!a, b], [a, !b]]).zip(0..) {
        require_next(number.wrapping_add(offset), clauses.stored.len())?;
        assignment.falsify_all(clause);
        clauses.store(assignment.trail(), is_tainted);
        assignment.undo_to(0);
    }
    Ok(())
}

/// The gates, as one word step sees them through its equalities.
struct Circuits<'a> {
    clauses: &'a Clauses<'a>,
    equal: BTreeMap<Var, Lit>,
    is_tainted: bool,
}

impl Circuits<'_> {
    /// The literals of a stored clause that the step rests on.
    fn cite(&mut self, id: ClauseId) -> Result<&[Lit]> {
        let stored = self.clauses.get(id)?;
        self.is_tainted |= stored.tainted;
        Ok(&stored.lits)
    }

    fn admit(&mut self, &Equality { signal, other, clauses }: &Equality) -> Result<()> {
        for (id, allowed) in clauses.into_iter().zip([[!signal, other], [signal, !other]]) {
            require(self.cite(id)?.iter().all(|lit| allowed.contains(lit)), Fault::NoEquality(id))?;
        }
        self.equal.insert(signal.var(), other ^ signal.is_negated());
        Ok(())
    }

    /// The multilinear polynomial of `var` over `cut`, in the form that [`Polynomial::replace`] takes.
    fn polynomial(&self, var: Var, cut: &[Var]) -> Result<Vec<i64>> {
        require(cut.len() <= COLUMNS.len(), Fault::CutTooWide(var))?;
        let table = self.table(var.lit(), cut, &mut 0)?;
        let mut factors: Vec<i64> = (0..1 << cut.len()).map(|row| (table >> row & 1) as i64).collect();
        for bit in 0..cut.len() {
            for set in (0..factors.len()).filter(|set| set >> bit & 1 == 1) {
                factors[set] -= factors[set ^ 1 << bit];
            }
        }
        Ok(factors)
    }

    /// The truth table of `lit` over `cut`.
    fn table(&self, lit: Lit, cut: &[Var], met: &mut usize) -> Result<u64> {
        *met += 1;
        require(*met <= WALK_LIMIT, Fault::WalkTooLong)?;
        let var = lit.var();
        let table = if let Some(place) = cut.iter().position(|&leaf| leaf == var) {
            COLUMNS[place]
        } else if var == Var::CONSTANT {
            0
        } else if let Some(&other) = self.equal.get(&var) {
            self.table(other, cut, met)?
        } else {
            let [a, b] = self.clauses.fanins(var).ok_or(Fault::CutDoesNotSeparate(var))?;
            self.table(a, cut, met)? & self.table(b, cut, met)?
        };
        Ok(if lit.is_negated() { !table } else { table })
    }
}
