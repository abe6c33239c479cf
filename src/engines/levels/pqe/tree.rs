//! Turns a finished search into the steps of a join tree. Only what the root rests on is written.

use eclor_check::format::{Rule, Touched};
use eclor_check::logic::{ClauseId, Lit};
use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::proof::Proof;
use super::repair::Repair;
use super::store::{Node, Origin, Store};

/// The D-sequents that a search starts from or is handed, each known to it as the clause ¬q.
pub(super) enum Leaf {
    /// A literal of C is true.
    Satisfied,
    /// This row of F is false.
    Falsified(usize),
    Repair(Box<Repair>),
}

/// Writes D-sequents for one clause C. Each method returns the number of the last that it wrote.
pub(super) struct Tree<'a> {
    pub formula: &'a Formula,
    pub subject: usize,
    pub proof: &'a mut Proof,
}

impl Tree<'_> {
    pub fn satisfied(&mut self, subspace: Vec<Lit>) -> u32 {
        self.write(Rule::Satisfied { subspace })
    }

    pub fn implied(&mut self, subspace: Vec<Lit>, rows: &[usize]) -> u32 {
        let hints = self.ids(rows);
        self.write(Rule::Implied { subspace, hints })
    }

    pub fn repair(&mut self, repair: &Repair) -> u32 {
        let formula = self.formula;
        let mut rows: Vec<usize> =
            repair.witness.iter().flat_map(|&lit| &formula.occurrences[(!lit).index()]).copied().collect();
        rows.sort_unstable();
        rows.dedup();
        rows.retain(|&row| row != self.subject);
        let mut touched = Vec::with_capacity(rows.len());
        for row in rows {
            let place = repair.hints.binary_search_by_key(&row, |(row, _)| *row);
            let hints = place.map_or(Vec::new(), |place| self.ids(&repair.hints[place].1));
            touched.push(Touched { clause: self.proof.id(formula.rows[row].id), hints });
        }
        touched.sort_unstable_by_key(|touched| touched.clause);
        let [subspace, witness] =
            [&repair.subspace, &repair.witness].map(|lits| formula.outer_all(lits.iter().copied()));
        self.write(Rule::Repair { subspace, witness, touched })
    }

    /// The tree under `root`. The tags of the store are places in `leaves`.
    pub fn joins(&mut self, store: &Store, leaves: &[Leaf], root: Node) -> u32 {
        let formula = self.formula;
        let subspace = |node: Node| formula.outer_all(store.lits(node).iter().map(|&lit| !lit));
        let row_of = |node: Node| match store.origin(node) {
            Origin::Given(tag) => {
                if let Leaf::Falsified(row) = leaves[tag] {
                    Some(row)
                } else {
                    None
                }
            }
            Origin::Chain(..) => None,
        };
        // A chain of rows alone is one leaf by the rule *implied*, and its rows need none of their own.
        let is_plain = |node: Node| store.hints(node).all(|hint| row_of(hint).is_some());
        let mut numbers = FxHashMap::default();
        for node in store.ancestry(root, |node| node != root && row_of(node).is_some()) {
            let number = match store.origin(node) {
                Origin::Given(tag) => match &leaves[tag] {
                    Leaf::Satisfied => self.satisfied(subspace(node)),
                    Leaf::Falsified(row) => self.implied(subspace(node), &[*row]),
                    Leaf::Repair(repair) => self.repair(repair),
                },
                Origin::Chain(..) if is_plain(node) => {
                    self.implied(subspace(node), &store.hints(node).filter_map(row_of).collect::<Vec<_>>())
                }
                Origin::Chain(first, links) => {
                    for (hint, row) in store.hints(node).filter_map(|hint| Some((hint, row_of(hint)?))) {
                        numbers.entry(hint).or_insert_with(|| self.implied(subspace(hint), &[row]));
                    }
                    let others =
                        links.iter().map(|(var, other)| (formula.outer(var.lit()).var(), numbers[other]));
                    self.write(Rule::Join { first: numbers[&first], others: others.collect() })
                }
            };
            numbers.insert(node, number);
        }
        numbers[&root]
    }

    fn ids(&mut self, rows: &[usize]) -> Vec<ClauseId> {
        rows.iter().map(|&row| self.proof.id(self.formula.rows[row].id)).collect()
    }

    fn write(&mut self, rule: Rule) -> u32 {
        self.proof.sequent(self.formula.rows[self.subject].id, rule)
    }
}
