//! Asks whether some values extend to a model of the given clauses, and derives a clause that
//! excludes them if they do not.

use eclor_check::logic::{ClauseId, Lit};
use rustc_hash::FxHashMap;

use super::cdcl::{Cdcl, Found};
use super::formula::Formula;
use super::store::{Node, Origin};
use super::{Clause, Stopped};
use crate::control::Control;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// Its clauses never leave it: a derivation may use one that has been retired.
pub(super) struct Oracle {
    pub cdcl: Cdcl,
    exported: FxHashMap<Node, ClauseId>,
}

impl Oracle {
    pub fn new(formula: &Formula, rows: impl Iterator<Item = usize>) -> Oracle {
        let mut cdcl = Cdcl::new(formula.variables());
        rows.filter(|&row| !formula.rows[row].is_trivial)
            .for_each(|row| cdcl.add(&formula.rows[row].lits, row));
        Oracle { cdcl, exported: FxHashMap::default() }
    }

    /// Drops literals from a derived clause, from the last in `order`, for as long as it stays implied.
    pub fn shorten(&mut self, mut clause: Node, order: &[Lit], control: &Control) -> Result<Node, Stopped> {
        let within = |cdcl: &Cdcl, clause: Node, lit: Lit| cdcl.store.lits(clause).contains(&!lit);
        let mut needed: Vec<Lit> =
            order.iter().copied().filter(|&lit| within(&self.cdcl, clause, lit)).collect();
        for candidate in needed.clone().into_iter().rev() {
            let rest: Vec<Lit> = needed.iter().copied().filter(|&lit| lit != candidate).collect();
            if rest.len() < needed.len() {
                self.cdcl.backtrack(0);
                if let Found::Refutation(shorter) =
                    self.cdcl.solve(&rest, Tuning::SHORTENING_CONFLICTS, control)?
                {
                    clause = shorter;
                    needed.retain(|&lit| within(&self.cdcl, clause, lit));
                }
            }
        }
        Ok(clause)
    }

    /// Puts a clause among the lemmas, after all that it rests on, under an id that nothing else has.
    pub fn export(&mut self, root: Node, formula: &Formula, lemmas: &mut Lemmas) -> Clause {
        let store = &self.cdcl.store;
        let lits = |node: Node| formula.outer_all(store.lits(node).iter().copied());
        let mut ancestry = store.ancestry(root, |node| node != root && self.exported.contains_key(&node));
        ancestry.pop();
        for node in ancestry {
            let id = match store.origin(node) {
                Origin::Given(row) => formula.rows[row].id,
                Origin::Chain(..) => lemmas.add(&lits(node), &self.hints(node)),
            };
            self.exported.insert(node, id);
        }
        let hints = match store.origin(root) {
            Origin::Given(row) => vec![formula.rows[row].id],
            Origin::Chain(..) => self.hints(root),
        };
        let lits = lits(root);
        Clause { id: lemmas.add(&lits, &hints), lits }
    }

    fn hints(&self, node: Node) -> Vec<ClauseId> {
        self.cdcl.store.hints(node).map(|hint| self.exported[&hint]).collect()
    }
}

/// What some clauses say about a few values, in the caller's variables.
pub(crate) struct Consequences {
    formula: Formula,
    oracle: Oracle,
}

pub(crate) enum Consequence {
    /// This clause, made of negations of the values, is implied.
    Excluded(Clause),
    /// The values extend to a model, which [`Consequences::value`] shows.
    Possible,
    Unknown,
}

impl Consequences {
    pub fn new<'a>(clauses: impl Iterator<Item = &'a Clause>) -> Consequences {
        let mut formula = Formula::default();
        let rows = clauses.map(|clause| formula.add(clause)).count();
        Consequences { oracle: Oracle::new(&formula, 0..rows), formula }
    }

    /// `values` are of different variables. If they are excluded, the clause keeps the earlier ones
    /// in preference to the later.
    pub fn ask(
        &mut self,
        values: &[Lit],
        budget: u64,
        lemmas: &mut Lemmas,
        control: &Control,
    ) -> Result<Consequence, Stopped> {
        let values: Vec<Lit> = values.iter().filter_map(|&lit| self.formula.inner(lit)).collect();
        self.oracle.cdcl.backtrack(0);
        Ok(match self.oracle.cdcl.solve(&values, budget, control)? {
            Found::Model => Consequence::Possible,
            Found::Nothing => Consequence::Unknown,
            Found::Refutation(mut clause) => {
                if self.oracle.cdcl.store.lits(clause).len() > 2 {
                    clause = self.oracle.shorten(clause, &values, control)?;
                }
                Consequence::Excluded(self.oracle.export(clause, &self.formula, lemmas))
            }
        })
    }

    /// Whether `lit` is true in the model just found. It is not, if no clause has its variable.
    pub fn value(&self, lit: Lit) -> bool {
        self.formula.inner(lit).is_some_and(|lit| self.oracle.cdcl.values()[lit.index()])
    }
}
