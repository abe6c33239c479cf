//! One cut in full, in the circuits' own names: its formula, its derivations and its join trees.

use std::collections::BTreeSet;
use std::io::{self, Write};

use eclor_check::format::{PinNode, Rule, Step};
use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use eclor_check::miter::{Miter, Side};
use rustc_hash::FxHashMap;

use super::trees::Forest;
use crate::proof::sink::StepSink;

/// What to write. Cut 0 is the inputs.
#[derive(Clone, Copy)]
pub enum View {
    Text {
        cut: usize,
    },
    /// The trees of one cut, or of all.
    Dot {
        cut: Option<usize>,
    },
}

/// Follows steps that the kernel has accepted, and writes the view as each wanted cut closes.
pub struct Detail<'a> {
    miter: &'a Miter,
    /// The name of a literal's variable, and whether the literal is the negation of that signal.
    name: &'a dyn Fn(Lit) -> (String, bool),
    view: View,
    /// The cut to which steps now belong: the one after the last that closed.
    cut: usize,
    stored: Vec<Stored>,
    /// The operands of the defined gates.
    defined: Vec<[Lit; 2]>,
    /// The number of the first clause derived for this cut.
    first_derived: usize,
    boundary: BTreeSet<ClauseId>,
    /// Forgotten only when the cut has been written, since its derivations may cite them.
    deleted: Vec<ClauseId>,
    sequents: FxHashMap<u32, DSequent>,
    forest: Forest,
    pub written: Vec<u8>,
}

#[derive(Default)]
struct Stored {
    lits: Vec<Lit>,
    hints: Vec<ClauseId>,
    is_by_algebra: bool,
    cut: usize,
}

#[derive(Clone)]
struct DSequent {
    subspace: Vec<Lit>,
    clause: ClauseId,
    node: usize,
}

impl<'a> Detail<'a> {
    pub fn new(miter: &'a Miter, name: &'a dyn Fn(Lit) -> (String, bool), view: View) -> Detail<'a> {
        let equal = |input| {
            let [golden, revised] = Side::BOTH.map(|side| miter.input(side, input).lit());
            [vec![!golden, revised], vec![golden, !revised]].map(|lits| Stored { lits, ..Stored::default() })
        };
        let stored: Vec<Stored> = (0..miter.inputs()).flat_map(equal).collect();
        let mut detail = Detail {
            miter,
            name,
            view,
            cut: 0,
            first_derived: stored.len(),
            boundary: (0..stored.len() as u32).map(ClauseId::stored).collect(),
            stored,
            defined: Vec::new(),
            deleted: Vec::new(),
            sequents: FxHashMap::default(),
            forest: Forest::default(),
            written: Vec::new(),
        };
        detail.close();
        detail
    }

    fn is_wanted(&self) -> bool {
        match self.view {
            View::Text { cut } => cut == self.cut,
            View::Dot { cut } => cut.is_none_or(|cut| cut == self.cut),
        }
    }

    fn close(&mut self) {
        let mut out = std::mem::take(&mut self.written);
        let result = match self.view {
            _ if !self.is_wanted() => Ok(()),
            View::Text { .. } => self.write_text(&mut out),
            View::Dot { .. } => self.forest.write_dot(self.cut, &mut out),
        };
        result.expect("memory takes every write");
        for id in self.deleted.drain(..) {
            self.stored[id.0 as usize >> 1] = Stored::default();
        }
        self.sequents.clear();
        (self.written, self.forest) = (out, Forest::default());
        (self.cut, self.first_derived) = (self.cut + 1, self.stored.len());
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (cut, size) = (self.cut, self.boundary.len());
        writeln!(out, "Boundary formula H{cut}: {size} clauses. x' is golden and x'' is revised.")?;
        for &id in &self.boundary {
            match self.stored[id.0 as usize >> 1].cut {
                0 => writeln!(out, "  {}  [EQ]", self.clause(id))?,
                from if from < cut => writeln!(out, "  {}  [derived at cut {from}]", self.clause(id))?,
                _ => writeln!(out, "  {}", self.clause(id))?,
            }
        }
        writeln!(out, "\nDerivations: {}.", self.stored.len() - self.first_derived)?;
        for number in self.first_derived..self.stored.len() {
            let reason = if self.stored[number].is_by_algebra { "by the rule word" } else { "from" };
            writeln!(out, "  {}  {reason}", self.clause(ClauseId::stored(number as u32)))?;
            self.stored[number]
                .hints
                .iter()
                .try_for_each(|&hint| writeln!(out, "      {}", self.clause(hint)))?;
        }
        writeln!(out, "\nJoin trees: {}.", self.forest.trees.len())?;
        self.forest.write_text(out)
    }

    /// A hint after the conflict may name no clause: it is then shown by its id alone.
    fn clause(&self, id: ClauseId) -> String {
        let lits = match id.name() {
            ClauseName::Stored(number) => self.stored.get(number as usize).map(|stored| stored.lits.clone()),
            ClauseName::Gate(gate, which) => self.fanins(gate).map(|[a, b]| match which {
                0 => vec![!gate.lit(), a],
                1 => vec![!gate.lit(), b],
                _ => vec![gate.lit(), !a, !b],
            }),
        };
        let Some(lits) = lits else { return id.to_string() };
        let named = lits.into_iter().map(self.name);
        let lits: Vec<String> =
            named.map(|(name, negated)| if negated { format!("!{name}") } else { name }).collect();
        format!("{id} ({})", lits.join(" | "))
    }

    /// The assignment that makes `lit` true.
    fn value(&self, lit: Lit) -> String {
        let (name, negated) = (self.name)(lit);
        format!("{name}={}", u8::from(!negated))
    }

    fn values(&self, lits: &[Lit]) -> String {
        format!("{{{}}}", lits.iter().map(|&lit| self.value(lit)).collect::<Vec<_>>().join(", "))
    }

    fn sequent(&mut self, clause: ClauseId, rule: &Rule) -> DSequent {
        let (subspace, reason) = match rule {
            Rule::Satisfied { subspace } => (subspace, "satisfied".into()),
            Rule::Implied { subspace, hints } => {
                let hints: Vec<String> = hints.iter().map(ClauseId::to_string).collect();
                (subspace, format!("implied by {}", hints.join(" ")))
            }
            Rule::Repair { subspace, witness, .. } => {
                (subspace, format!("repaired by {}", self.values(witness)))
            }
            Rule::Join { first, others } => {
                let first = self.sequents[first].clone();
                return others.iter().fold(first, |joined, &(pivot, other)| self.join(joined, pivot, other));
            }
        };
        let node = self.forest.add(format!("{} -> {clause}, {reason}", self.values(subspace)), Vec::new());
        DSequent { subspace: subspace.clone(), clause, node }
    }

    fn join(&mut self, one: DSequent, pivot: Var, other: u32) -> DSequent {
        let other = &self.sequents[&other];
        let branch = pivot.lit() ^ one.subspace.contains(&!pivot.lit());
        let branches = vec![(self.value(branch), one.node), (self.value(!branch), other.node)];
        let both = one.subspace.iter().chain(&other.subspace).copied();
        let subspace = Vec::from_iter(both.filter(|lit| lit.var() != pivot).collect::<BTreeSet<Lit>>());
        let label =
            format!("{} -> {}, join at {}", self.values(&subspace), one.clause, (self.name)(branch).0);
        DSequent { subspace, clause: one.clause, node: self.forest.add(label, branches) }
    }

    /// Read backwards, a tree in preorder has each join right after its two subtrees.
    fn fanins(&self, gate: Var) -> Option<[Lit; 2]> {
        let place = gate.index().checked_sub(self.miter.variables());
        place.map_or_else(|| self.miter.fanins(gate), |place| self.defined.get(place).copied())
    }

    fn pin(&mut self, var: Var, tree: &[PinNode]) {
        let mut subtrees = Vec::new();
        for node in tree.iter().rev() {
            let node = match *node {
                PinNode::Leaf(id) => self.forest.add(self.clause(id), Vec::new()),
                PinNode::Join(support) => {
                    let values = [!support.lit(), support.lit()].map(|lit| self.value(lit));
                    let branches = values.into_iter().zip(std::iter::from_fn(|| subtrees.pop())).collect();
                    self.forest.add(format!("join at {}", (self.name)(support.lit()).0), branches)
                }
            };
            subtrees.push(node);
        }
        self.forest.trees.push((format!("pin {}", (self.name)(var.lit()).0), subtrees[0]));
    }
}

impl StepSink for Detail<'_> {
    fn step(&mut self, step: &Step) {
        let wanted = self.is_wanted();
        match step {
            Step::Cut(change) => change.drop.iter().for_each(|id| _ = self.boundary.remove(id)),
            Step::Derive { clause, hints, .. } => {
                let hints = if wanted { hints.clone() } else { Vec::new() };
                self.stored.push(Stored { lits: clause.clone(), hints, is_by_algebra: false, cut: self.cut });
            }
            Step::Define(operands) => self.defined.push(*operands),
            Step::Word(word) => {
                let clauses = word.bits.iter().flat_map(|&[a, b]| [vec![!a, b], vec![a, !b]]);
                self.stored.extend(clauses.map(|lits| Stored {
                    lits,
                    is_by_algebra: true,
                    cut: self.cut,
                    ..Stored::default()
                }));
            }
            Step::Delete(ids) => self.deleted.extend(ids),
            Step::Bound(ids) => self.boundary.extend(ids),
            Step::DSequent { number, clause, rule } if wanted => {
                let sequent = self.sequent(*clause, rule);
                self.sequents.insert(*number, sequent);
            }
            Step::Retire { root } if wanted => {
                let DSequent { clause, node, .. } = self.sequents[root];
                self.forest.trees.push((format!("retire {}", self.clause(clause)), node));
            }
            Step::Pin { var, tree } if wanted => self.pin(*var, tree),
            Step::Close | Step::Replay => self.close(),
            _ => {}
        }
    }
}
