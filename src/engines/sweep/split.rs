//! Sweeps each case of a select signal by itself, and merges the gates that are equal in both.
//!
//! An idle block whose operands are held at other values, or a block that two operators share, agrees
//! with the other circuit only while it is selected. With the select constant, that is plain equality.

use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashMap;

use super::passes::Passes;
use super::selects::{Selects, find_selects};
use crate::engines::engine::{Problem, Round};
use crate::proof::cases::{Case, merge_by_cases};
use crate::proof::conditional::MAX_CONDITIONS;
use crate::proof::relations::Relations;
use crate::proof::strash::Strash;
use crate::tuning::Tuning;

pub struct Splitter<'a> {
    problem: Problem<'a>,
    /// The ticks of all plain passes, and those at which to look for selects again.
    work: u64,
    due: u64,
    /// How many looks have ended with nothing left to try. Each makes the next less choosy.
    patience: u32,
    /// The selects split since the last such look, and how many of them have led to no merge.
    tried: Vec<Selects>,
    fruitless: usize,
}

impl<'a> Splitter<'a> {
    pub fn new(problem: Problem<'a>) -> Splitter<'a> {
        Splitter { problem, work: 0, due: 1, patience: 0, tried: Vec::new(), fruitless: 0 }
    }

    pub fn note_pass(&mut self, ticks: u64) {
        self.work += ticks.max(1);
    }

    /// Makes one split, if a look is due and finds a select.
    pub fn run(&mut self, passes: &mut Passes<'a>, relations: &mut Relations<'a>) -> Option<Round> {
        if relations.points.open.is_empty() || self.problem.control.is_stopped() || relations.lemmas.is_full()
        {
            return None;
        }
        let is_cheap = self.work >= Tuning::LOOK_TICKS * self.problem.miter.variables() as u64;
        let is_due = self.work >= self.due && (is_cheap || passes.is_dissimilar());
        let (pass, mapping) = is_due.then(|| passes.next_pass(relations))??;
        let mut found = find_selects(self.problem.miter, relations, &pass, mapping, self.patience);
        // Blocks in a row may have no cut point between them. Then only their selects together will do.
        let mut together = Selects::new();
        for var in self.tried.iter().chain(&found).flatten().rev() {
            together.extend((!together.contains(var) && together.len() < MAX_CONDITIONS).then_some(var));
        }
        together.sort_unstable();
        found.extend((!found.is_empty()).then_some(together));
        let is_untried =
            |selects: &Selects| self.fruitless <= Tuning::FRUITLESS_SPLITS && !self.tried.contains(selects);
        let Some(selects) = found.into_iter().find(is_untried) else {
            (self.due, self.patience) = ((4 * self.work).max(Tuning::FIRST_CREDIT), self.patience + 1);
            (self.tried, self.fruitless) = (Vec::new(), 0);
            return None;
        };
        let order: Vec<Var> = pass.gates.iter().map(|gate| gate.var).collect();
        let budget = self.work / 2;
        let mut split = Split { problem: self.problem, order: &order, budget, ticks: 0 };
        let (proved, ticks) = (split.run(relations, &selects), split.ticks);
        tracing::debug!(?selects, proved, "split");
        self.fruitless += usize::from(proved == 0);
        self.tried.push(selects);
        passes.reorder(order);
        Some(Round { ticks, proved, is_exhausted: false })
    }
}

struct Split<'s, 'a> {
    problem: Problem<'a>,
    order: &'s [Var],
    /// The ticks after which a case starts a further pass only if the last has closed many points.
    budget: u64,
    ticks: u64,
}

impl<'a> Split<'_, 'a> {
    /// Splits on each of `selects` in turn, and sweeps the cases. Returns how many gates that merges.
    fn run(&mut self, relations: &mut Relations<'a>, selects: &[Var]) -> usize {
        let Some((&first, rest)) = selects.split_first() else { return self.sweep(relations) };
        let select = relations.equalities.representative(first.lit());
        if select.var() == Var::CONSTANT || relations.points.open.is_empty() {
            return self.run(relations, rest);
        }
        let (miter, order) = (self.problem.miter, self.order);
        let cases = [select, !select].map(|condition| {
            self.ticks += order.len() as u64;
            Case::new(miter, relations, order, condition, |case| _ = self.run(case, rest))
        });
        self.merge(relations, &cases)
    }

    fn sweep(&mut self, case: &mut Relations<'a>) -> usize {
        let (mut passes, limit) = (Passes::with_order(self.problem, self.order), self.ticks + self.budget);
        let (mut proved, mut is_gaining) = (0, true);
        while !case.points.open.is_empty()
            && (is_gaining || self.ticks < limit)
            && !self.problem.control.is_stopped()
            && !case.lemmas.is_full()
        {
            let open = case.points.open.len();
            let round = passes.run(case);
            self.ticks += round.ticks + self.order.len() as u64 + 1;
            proved += round.proved;
            is_gaining = 4 * case.points.open.len() <= 3 * open;
        }
        proved
    }

    /// Merges each gate into the first signal that has its representative in both cases.
    fn merge(&self, relations: &mut Relations, cases: &[Case; 2]) -> usize {
        let miter = self.problem.miter;
        let (mut strash, mut firsts, mut merged) =
            (Strash::new(miter.variables()), FxHashMap::<[Lit; 2], Lit>::default(), 0);
        let signals = (0..=miter.inputs() as u32).map(Var).chain(self.order.iter().copied());
        for var in signals {
            let Relations { equalities, lemmas, .. } = relations;
            let is_gate = var.index() >= miter.first_gate();
            if equalities.is_merged(var) || is_gate && strash.visit(miter, equalities, lemmas, var) {
                continue;
            }
            let own = var.lit() ^ cases[0].representative(var.lit()).is_negated();
            let first = *firsts.entry(cases.each_ref().map(|case| case.representative(own))).or_insert(own);
            if first != own && is_gate {
                merge_by_cases(relations, cases, var, first ^ own.is_negated());
                merged += 1;
            }
        }
        relations.points.update(&relations.equalities);
        merged
    }
}
