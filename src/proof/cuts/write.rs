//! Writes the cuts: for each, its change, the derivations of its new clauses, its pins, its replay,
//! the points that it concludes, and the lemmas that nothing will use again.

use eclor_check::format::{CutChange, Step};
use eclor_check::logic::{ClauseId, ClauseName, Var};
use eclor_check::miter::{Miter, Side};

use super::boundary::Plan;
use super::schedule::{Buckets, Schedule};
use super::tree::pin_tree;
use crate::proof::cells::CellClause;
use crate::proof::emit::Emitter;
use crate::proof::sink::StepSink;

struct Writer<'a> {
    miter: &'a Miter,
    plan: &'a Plan,
    sink: &'a mut dyn StepSink,
    emitter: Emitter,
    /// For each lemma, the uses that are still to come.
    uses: Vec<u32>,
    /// For each stored clause, the pins and points that keep it in the boundary formula.
    holders: Vec<u32>,
    unused: Vec<ClauseId>,
}

pub fn write(miter: &Miter, schedule: &Schedule, mut plan: Plan, sink: &mut dyn StepSink) {
    let (uses, plan) = (std::mem::take(&mut plan.uses), &plan);
    let holders = vec![0; plan.lemmas.given() as usize + plan.lemmas.len()];
    let mut writer =
        Writer { miter, plan, sink, emitter: Emitter::new(&plan.lemmas), uses, holders, unused: Vec::new() };
    let (entering, leaving) = (schedule.entering(), schedule.leaving());
    let concluded = Buckets::new(schedule.cuts, schedule.concluded.iter().copied());
    let variables = |indices: &[u32]| {
        indices.iter().filter(|&&index| index != 0).map(|&index| Var(index)).collect::<Vec<_>>()
    };
    let points = |cut| concluded.at(cut).iter().map(|&index| plan.points[index as usize]);
    let point_clauses = |cut| points(cut).flat_map(|(_, clauses)| clauses).flatten();
    let equalities = || (0..plan.lemmas.given()).map(ClauseId::stored);

    equalities().for_each(|id| *writer.holders(id) = 1);
    for cut in 1..=schedule.cuts {
        let (enter, leave) = (variables(entering.at(cut)), variables(leaving.at(cut)));
        let inputs = if cut == 1 { variables(entering.at(0)) } else { Vec::new() };
        let pinned: Vec<Var> =
            inputs.iter().chain(&enter).copied().filter(|&var| !plan.pin(var).is_empty()).collect();
        // New holders come before the old ones go, so that a clause of both formulas just stays.
        let held = pinned.iter().flat_map(|&var| plan.pin(var)).copied().chain(point_clauses(cut));
        let joining: Vec<ClauseId> = held.filter(|&id| writer.hold(id)).collect();
        let released = leave.iter().flat_map(|&var| plan.pin(var)).copied().chain(point_clauses(cut - 1));
        let drop = released
            .chain(equalities().take_while(|_| cut == 1))
            .filter_map(|id| writer.release(id))
            .collect();
        writer.sink.step(&Step::Cut(CutChange {
            leader: plan.leader,
            enter,
            leave,
            unpin: Vec::new(),
            drop,
        }));
        writer.bound(&joining);
        writer.pin(&pinned);
        writer.sink.step(&Step::Replay);
        for (point, clauses) in points(cut) {
            let excluded = clauses.map(|id| writer.emitter.written(id?));
            writer.sink.step(&Step::Equivalent { point, excluded });
        }
        if !writer.unused.is_empty() && cut < schedule.cuts {
            writer.sink.step(&Step::Delete(std::mem::take(&mut writer.unused)));
        }
    }
}

impl Writer<'_> {
    fn holders(&mut self, id: ClauseId) -> &mut u32 {
        &mut self.holders[number(id)]
    }

    /// Tells whether the clause is new to the boundary formula.
    fn hold(&mut self, id: ClauseId) -> bool {
        *self.holders(id) += 1;
        *self.holders(id) == 1
    }

    /// Returns the clause's id in the certificate if it thereby drops out of the boundary formula.
    fn release(&mut self, id: ClauseId) -> Option<ClauseId> {
        self.spend(id);
        *self.holders(id) -= 1;
        (*self.holders(id) == 0).then(|| self.emitter.written(id))?
    }

    /// Counts off one use of a clause.
    #[inline]
    fn spend(&mut self, id: ClauseId) {
        if let Some(position) = self.plan.lemmas.position(id) {
            self.uses[position] -= 1;
            if self.uses[position] == 0 {
                self.unused.extend(self.emitter.written(id));
            }
        }
    }

    /// Derives clauses and puts them into the boundary formula.
    fn bound(&mut self, clauses: &[ClauseId]) {
        let (lemmas, mut derived) = (&self.plan.lemmas, Vec::new());
        let ids: Vec<_> = clauses
            .iter()
            .map(|&id| self.emitter.emit_with(lemmas, id, self.sink, |new| derived.push(new)))
            .collect();
        derived.iter().flat_map(|&id| lemmas.hints(id)).for_each(|&hint| self.spend(hint));
        if !ids.is_empty() {
            self.sink.step(&Step::Bound(ids));
        }
    }

    fn pin(&mut self, vars: &[Var]) {
        let (mut clauses, mut tree) = (Vec::new(), Vec::new());
        for &var in vars {
            clauses.clear();
            clauses.extend(
                self.plan
                    .pin(var)
                    .iter()
                    .filter_map(|&id| Some((self.emitter.written(id)?, self.clause(id)))),
            );
            tree.clear();
            pin_tree(var, &clauses, &mut tree);
            let step = Step::Pin { var, tree };
            self.sink.step(&step);
            tree = if let Step::Pin { tree, .. } = step { tree } else { Vec::new() };
        }
    }

    /// The literals of a lemma, or of a clause of EQ.
    fn clause(&self, id: ClauseId) -> CellClause {
        if self.plan.lemmas.position(id).is_some() {
            return self.plan.lemmas.clause(id).iter().copied().collect();
        }
        let [golden, revised] =
            Side::BOTH.map(|side| self.miter.input(side, number(id) / 2).lit() ^ (number(id) % 2 == 1));
        [!golden, revised].into_iter().collect()
    }
}

fn number(id: ClauseId) -> usize {
    match id.name() {
        ClauseName::Stored(number) => number as usize,
        ClauseName::Gate(..) => unreachable!("a boundary formula has stored clauses only"),
    }
}
