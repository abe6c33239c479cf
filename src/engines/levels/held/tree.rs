//! The join tree of a clause C that the rest of F implies.
//!
//! If F∖C implies a clause D, then ¬D → C is a D-sequent, and to resolve two such clauses is to join
//! two. So the derivation of C, from clauses that are in F, is its tree. Each lemma of the derivation
//! gets one D-sequent, which all that cite the lemma use again.

use std::ops::Range;

use eclor_check::format::{Rule, Step};
use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashMap;

use crate::engines::levels::front::equal_inputs;
use crate::proof::cells::gate_clause;
use crate::proof::emit::Emitter;
use crate::proof::sink::StepSink;
use crate::sat::Lemmas;

/// What lasts from one tree to the next.
pub(super) struct Trees<'a> {
    miter: &'a Miter,
    lemmas: &'a Lemmas,
    /// By lemma. The gates that a derivation reads and EQ are always in F.
    is_in_formula: Vec<bool>,
    /// By literal. Between two lemmas, only the constant is.
    is_false: Vec<bool>,
    sequents: u32,
}

/// A clause that F∖C implies, as a range of [`Tree::lits`], and its D-sequent once that is written.
#[derive(Clone)]
struct Implied {
    lits: Range<usize>,
    number: Option<u32>,
}

struct Tree<'t, 'a> {
    trees: &'t mut Trees<'a>,
    emitter: &'t Emitter,
    sink: &'t mut dyn StepSink,
    /// The certificate's id for C.
    subject: ClauseId,
    /// The clause of a lemma may be shorter here than among the lemmas.
    implied: FxHashMap<ClauseId, Implied>,
    lits: Vec<Lit>,
}

impl<'a> Trees<'a> {
    pub fn new(miter: &'a Miter, lemmas: &'a Lemmas) -> Trees<'a> {
        let mut is_false = vec![false; 2 * miter.variables()];
        is_false[Lit::FALSE.index()] = true;
        Trees { miter, lemmas, is_in_formula: vec![false; lemmas.len()], is_false, sequents: 0 }
    }

    /// Notes that a lemma has joined the boundary formula.
    pub fn bind(&mut self, id: ClauseId) {
        self.is_in_formula[self.lemmas.position(id).expect("a seed is a lemma")] = true;
    }

    /// Writes the tree of a dropped lemma, and retires it.
    pub fn retire(&mut self, id: ClauseId, emitter: &Emitter, sink: &mut dyn StepSink) {
        self.is_in_formula[self.lemmas.position(id).expect("a seed is a lemma")] = false;
        let subject = emitter.written(id).expect("a seed has been derived");
        let (implied, lits) = Default::default();
        let root = Tree { trees: self, emitter, sink, subject, implied, lits }.root(id);
        sink.step(&Step::Retire { root });
    }

    fn has(&self, id: ClauseId) -> bool {
        self.lemmas.position(id).is_none_or(|position| self.is_in_formula[position])
    }

    /// Whether all the hints of a lemma are in F, so that one leaf does for it.
    fn is_leaf(&self, id: ClauseId) -> bool {
        self.lemmas.hints(id).iter().all(|&hint| self.has(hint))
    }
}

impl Tree<'_, '_> {
    /// The D-sequent ∅ → C.
    fn root(&mut self, id: ClauseId) -> u32 {
        let lemmas = self.trees.lemmas;
        if self.is_tautology(id) {
            return self.write(Rule::Satisfied { subspace: Vec::new() });
        }
        if self.trees.is_leaf(id) {
            return self.leaf(Vec::new(), lemmas.hints(id));
        }
        let mut waiting = vec![(id, false)];
        while let Some((lemma, is_due)) = waiting.pop() {
            if is_due {
                self.join(lemma);
            } else if (lemma == id || !self.implied.contains_key(&lemma))
                && !self.is_tautology(lemma)
                && !self.trees.is_leaf(lemma)
            {
                waiting.push((lemma, true));
                let missing = lemmas.hints(lemma).iter().filter(|&&hint| !self.trees.has(hint));
                waiting.extend(missing.map(|&hint| (hint, false)));
            }
        }
        // That covers the subspace in which C is false. In the others it is satisfied.
        let first = self.sequent(id);
        let others = self.clause(id).map(|place| {
            let lit = self.lits[place];
            (lit.var(), self.write(Rule::Satisfied { subspace: vec![lit] }))
        });
        let others = others.collect();
        self.write(Rule::Join { first, others })
    }

    /// Propagates the hints of a lemma, and joins those that lead to the conflict, from the last.
    fn join(&mut self, lemma: ClauseId) {
        let own = self.clause(lemma);
        self.lits[own.clone()].iter().for_each(|lit| self.trees.is_false[lit.index()] = true);
        let mut trail: Vec<(Lit, ClauseId)> = Vec::new();
        let conflict = self.trees.lemmas.hints(lemma).iter().copied().find(|&hint| {
            let (clause, is_false) = (self.clause(hint), &mut self.trees.is_false);
            let Some(&unit) = self.lits[clause].iter().find(|lit| !is_false[lit.index()]) else {
                return true;
            };
            if !std::mem::replace(&mut is_false[(!unit).index()], true) {
                trail.push((!unit, hint));
            }
            false
        });
        let conflict = conflict.expect("the hints of a lemma end in a conflict");

        // From here on, a literal that is no longer marked false is one of the resolvent.
        let (first, mut others) = (self.sequent(conflict), Vec::new());
        self.resolve(conflict);
        for &(lit, hint) in trail.iter().rev() {
            if !std::mem::take(&mut self.trees.is_false[lit.index()]) {
                others.push((lit.var(), self.sequent(hint)));
                self.resolve(hint);
            }
        }
        let start = self.lits.len();
        for place in own {
            if !std::mem::take(&mut self.trees.is_false[self.lits[place].index()]) {
                self.lits.push(self.lits[place]);
            }
        }
        let number = if others.is_empty() { first } else { self.write(Rule::Join { first, others }) };
        self.implied.insert(lemma, Implied { lits: start..self.lits.len(), number: Some(number) });
    }

    fn resolve(&mut self, id: ClauseId) {
        let clause = self.clause(id);
        self.lits[clause].iter().for_each(|lit| self.trees.is_false[lit.index()] = false);
    }

    /// The literals of a clause, in rising order, without repeats and without the constant false.
    fn clause(&mut self, id: ClauseId) -> Range<usize> {
        let Trees { miter, lemmas, .. } = *self.trees;
        let implied = self.implied.entry(id).or_insert_with(|| {
            let mut lits = match id.name() {
                ClauseName::Gate(..) => gate_clause(miter, id).to_vec(),
                ClauseName::Stored(number) if number < lemmas.given() => {
                    equal_inputs(miter, number as usize / 2)[number as usize % 2].lits.clone()
                }
                ClauseName::Stored(_) => lemmas.clause(id).to_vec(),
            };
            lits.sort_unstable();
            lits.dedup();
            let start = self.lits.len();
            self.lits.extend(lits.into_iter().filter(|&lit| lit != Lit::FALSE));
            Implied { lits: start..self.lits.len(), number: None }
        });
        implied.lits.clone()
    }

    fn is_tautology(&mut self, id: ClauseId) -> bool {
        let clause = self.clause(id);
        let lits = &self.lits[clause];
        lits.first().is_some_and(|lit| lit.var() == Var::CONSTANT)
            || lits.windows(2).any(|pair| pair[0] == !pair[1])
    }

    /// The number of ¬D → C. Unless it has been joined, D is in F or follows from F by propagation.
    fn sequent(&mut self, id: ClauseId) -> u32 {
        let lits = self.clause(id);
        if let Some(number) = self.implied[&id].number {
            return number;
        }
        let subspace = self.lits[lits.clone()].iter().map(|&lit| !lit).collect();
        let number = self.leaf(
            subspace,
            if self.trees.has(id) { std::slice::from_ref(&id) } else { self.trees.lemmas.hints(id) },
        );
        self.implied.insert(id, Implied { lits, number: Some(number) });
        number
    }

    fn leaf(&mut self, subspace: Vec<Lit>, hints: &[ClauseId]) -> u32 {
        let hints = hints.iter().filter_map(|&hint| self.emitter.written(hint)).collect();
        self.write(Rule::Implied { subspace, hints })
    }

    fn write(&mut self, rule: Rule) -> u32 {
        self.sink.step(&Step::DSequent { number: self.trees.sequents, clause: self.subject, rule });
        self.trees.sequents += 1;
        self.trees.sequents - 1
    }
}
