//! Seeds a boundary formula with short clauses that relate each gate of the cut to its relatives.
//!
//! As in the paper, two gates are relatives if a clause of the previous formula relates their inputs.
//! The seeds are those of Proposition 4: they make a variable a function of a few relatives. The
//! signatures suggest the function, and the previous formula and the slice must imply it.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashMap;

use super::signatures::Signatures;
use super::table::Table;
use crate::control::Control;
use crate::engines::levels::pqe::{Clause, Consequence, Consequences, Stopped};
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// Clauses that leave a variable one value at most, whatever its support is.
#[derive(Clone)]
pub(super) struct Definition {
    pub support: Vec<Var>,
    pub clauses: Vec<Clause>,
}

pub(super) struct Relatives<'a> {
    signatures: &'a Signatures,
    control: &'a Control,
    consequences: Consequences,
    /// For each variable of the previous cut, those of the other circuit that share a clause with it.
    related: FxHashMap<Var, Vec<Var>>,
    /// For each gate of the slice, the variables of the previous cut below it; and the reverse.
    inputs: FxHashMap<Var, Vec<Var>>,
    readers: FxHashMap<Var, Vec<Var>>,
}

impl<'a> Relatives<'a> {
    /// `previous` is the previous boundary formula, and `gates` has the clauses of `slice`.
    pub fn new(
        miter: &Miter,
        previous: &[Clause],
        slice: &[Var],
        gates: &[Clause],
        signatures: &'a Signatures,
        control: &'a Control,
    ) -> Relatives<'a> {
        let mut related: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
        for clause in previous {
            let vars = clause.lits.iter().map(|lit| lit.var());
            for var in vars.clone() {
                related
                    .entry(var)
                    .or_default()
                    .extend(vars.clone().filter(|&other| miter.side(other) != miter.side(var)));
            }
        }
        let (mut inputs, mut readers) =
            (FxHashMap::<Var, Vec<Var>>::default(), FxHashMap::<Var, Vec<Var>>::default());
        for &gate in slice {
            let operands =
                miter.fanins(gate).into_iter().flatten().map(Lit::var).filter(|&var| var != Var::CONSTANT);
            let below =
                distinct(operands.flat_map(|var| inputs.get(&var).cloned().unwrap_or_else(|| vec![var])));
            below.iter().for_each(|&input| readers.entry(input).or_default().push(gate));
            inputs.insert(gate, below);
        }
        let consequences = Consequences::new(previous.iter().chain(gates));
        Relatives { signatures, control, consequences, related, inputs, readers }
    }

    /// The relatives of `var` that `is_eligible` passes, those with the fewest unrelated inputs first.
    pub fn of(&self, var: Var, is_eligible: impl Fn(Var) -> bool) -> Vec<Var> {
        let listed = |map: &FxHashMap<Var, Vec<Var>>, var: Var| map.get(&var).cloned().unwrap_or_default();
        let own = self.inputs.get(&var).cloned().unwrap_or_else(|| vec![var]);
        let related = distinct(own.into_iter().flat_map(|input| listed(&self.related, input)));
        let gates = related.iter().flat_map(|&input| listed(&self.readers, input));
        let mut relatives =
            distinct(gates.chain(related.iter().copied()).filter(|&other| is_eligible(other)));
        relatives.sort_by_cached_key(|other| {
            self.inputs
                .get(other)
                .into_iter()
                .flatten()
                .filter(|input| related.binary_search(input).is_err())
                .count()
        });
        relatives
    }

    /// A definition of `var` for each of `relatives` that equals it, or its negation.
    pub fn equalities(
        &mut self,
        var: Var,
        relatives: &[Var],
        lemmas: &mut Lemmas,
    ) -> Result<Vec<Definition>, Stopped> {
        let signature = self.signatures.of(var.lit());
        let both_ways = relatives.iter().flat_map(|other| [other.lit(), !other.lit()]);
        let mut guesses: Vec<Lit> =
            both_ways.filter(|&lit| self.signatures.of(lit) == signature).rev().collect();
        let mut found = Vec::new();
        for _ in 0..Tuning::SEED_GUESSES {
            let Some(other) = guesses.pop() else { break };
            let mut clauses = Vec::new();
            for values in [[var.lit(), !other], [!var.lit(), other]] {
                match self.consequences.ask(&values, Tuning::SEED_CONFLICTS, lemmas, self.control)? {
                    Consequence::Excluded(clause) => {
                        clauses.push(clause.with(&values.map(|lit| !lit), lemmas))
                    }
                    Consequence::Possible => {
                        guesses.retain(|&lit| {
                            self.consequences.value(lit) == self.consequences.value(var.lit())
                        });
                        break;
                    }
                    Consequence::Unknown => break,
                }
            }
            if clauses.len() == 2 {
                found.push(Definition { support: vec![other.var()], clauses });
            }
        }
        Ok(found)
    }

    /// A definition of `var` over as few of `relatives` as can be found.
    pub fn definition(
        &mut self,
        var: Var,
        relatives: &[Var],
        lemmas: &mut Lemmas,
    ) -> Result<Option<Definition>, Stopped> {
        let mut table =
            Table::new(var, &relatives[..relatives.len().min(Tuning::SEED_RELATIVES)], self.signatures);
        'guesses: for _ in 0..Tuning::SEED_GUESSES {
            let Some(support) = table.smallest_support() else { break };
            let mut clauses: Vec<Clause> = Vec::new();
            for (row, value) in table.rows(&support) {
                if clauses
                    .iter()
                    .any(|clause| clause.lits.iter().all(|&lit| lit.var() == var || row.contains(&!lit)))
                {
                    continue;
                }
                match self.consequences.ask(
                    &[&[!value], &row[..]].concat(),
                    Tuning::SEED_CONFLICTS,
                    lemmas,
                    self.control,
                )? {
                    // Without `var`, the clause would constrain the relatives, and the next cut would have to as well.
                    Consequence::Excluded(clause) => clauses.push(clause.with(&[value], lemmas)),
                    Consequence::Possible => {
                        table.add(|var| self.consequences.value(var.lit()));
                        continue 'guesses;
                    }
                    Consequence::Unknown => break 'guesses,
                }
            }
            return Ok(Some(Definition { support, clauses }));
        }
        Ok(None)
    }
}

fn distinct(vars: impl Iterator<Item = Var>) -> Vec<Var> {
    let mut vars: Vec<Var> = vars.collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}
