//! States that satisfy the candidates, and after which a golden register differs from all its partners.
//!
//! If no run reaches such a state, it would refute a true relation, and that would refute many more. So
//! it waits until PDR has had a try at the reason for the difference.

mod exhaust;
mod justify;
mod start;

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::logic::{Lit, Var};

use self::justify::Justifier;
use super::candidates::{Candidates, Fact, Formula, Sample};
use super::claim::Claim;
use super::pdr::Unreachable;
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;
use eclor_check::miter::Side;

/// 64 states, and what follows them.
pub struct Parting {
    /// The inputs of the miter at two steps in a row. The state of the second is not read.
    pub inputs: [Vec<Ternary>; 2],
    /// The registers at the second.
    pub sample: Sample,
    /// The states that satisfy the candidates.
    pub valid: u64,
}

/// Why one register parts in one state.
struct Reason {
    /// The values of golden registers that suffice for it, unless it also rests on others.
    cube: Vec<Lit>,
    is_whole: bool,
    register: usize,
    parting: usize,
    lane: usize,
    /// How many registers part there.
    company: usize,
}

impl Reason {
    /// Lets its state refute the relation of its register, and of no other that parts there.
    fn refute(&self, Sample { values, known, .. }: &Sample, candidates: &mut Candidates) {
        let mut sample = Sample::new(values.clone(), known.clone());
        for (register, _) in candidates.parted(&sample).into_iter().filter(|one| one.0 != self.register) {
            sample.known[register] = 0;
        }
        candidates.refine_where(sample, 1 << self.lane);
    }
}

/// What PDR has made of the reasons of one round.
#[derive(Default)]
struct Findings<'r> {
    /// The registers for which it has ruled out a state.
    excluded: Vec<usize>,
    /// The reasons that stand, each with whether it is open that a run has it.
    kept: Vec<(bool, &'r Reason)>,
    timeouts: usize,
}

pub struct Partings<'a> {
    claim: Claim<'a>,
    /// Those since the candidates last changed.
    pub waiting: Vec<Parting>,
    unreachable: Unreachable<'a>,
    justifier: Justifier<'a>,
    /// How often each definition has been spared.
    spared: BTreeMap<usize, usize>,
    /// The ticks for one cube.
    budget: u64,
    work: u64,
    /// The ticks that earlier searches have had.
    spent: u64,
}

impl<'a> Partings<'a> {
    pub fn new(claim: Claim<'a>, candidates: &Candidates) -> Partings<'a> {
        let unreachable = Unreachable::new(claim, &start::values(claim, candidates));
        Partings {
            claim,
            waiting: Vec::new(),
            unreachable,
            justifier: Justifier::new(claim),
            spared: BTreeMap::new(),
            budget: Tuning::PARTING_TICKS[0],
            work: 0,
            spent: 0,
        }
    }

    pub fn ticks(&self) -> u64 {
        self.work + self.justifier.work + self.unreachable.ticks() - self.spent
    }

    /// Starts on other candidates. What is known to be unreachable stays.
    pub fn restart(mut self, candidates: &mut Candidates) -> Partings<'a> {
        self.waiting.clear();
        self.spared.clear();
        self.unreachable.assume(Vec::new());
        self.spent += self.ticks();
        candidates.unreachable = self.unreachable.cubes().to_vec();
        self
    }

    /// Whether so many states wait that simulation gets little done.
    pub fn are_many(&self) -> bool {
        self.waiting.iter().map(|parting| parting.valid.count_ones()).sum::<u32>() >= Tuning::PARTING_STATES
    }

    /// Rules out the waiting states that it can, and those that it can reach refine the candidates. Tells
    /// whether these have changed. `settled` is their formula, if simulation no longer refines it. Then a solver
    /// looks for more such states, and if PDR can tell of none, one refines the candidates all the same.
    pub fn resolve(&mut self, candidates: &mut Candidates, settled: Option<&Formula>) -> bool {
        let waiting = std::mem::take(&mut self.waiting);
        let reasons = self.reasons(&waiting, candidates);
        let Findings { mut excluded, mut kept, timeouts } = self.examine(&reasons, &waiting, candidates);
        if let Some(formula) = settled.filter(|_| !excluded.is_empty()) {
            excluded.truncate(Tuning::EXHAUSTED_REGISTERS);
            self.exhaust_partings(&excluded, formula, candidates);
        }
        let has_clauses = self.publish(candidates);
        let has_more = self.adjust_budget(has_clauses, timeouts) || has_clauses;
        kept.sort_by_key(|&(is_open, reason)| (is_open, reason.company));
        let reached = kept.iter().filter(|kept| !kept.0).count();
        for (_, reason) in kept.into_iter().take(reached.max(usize::from(settled.is_some() && !has_more))) {
            reason.refute(&waiting[reason.parting].sample, candidates);
        }
        candidates.settle() || has_more
    }

    /// For each waiting state, the reason of one register that parts there. The shortest come first.
    fn reasons(&mut self, waiting: &[Parting], candidates: &Candidates) -> Vec<Reason> {
        let mut reasons = Vec::new();
        for (index, parting) in waiting.iter().enumerate() {
            let (steps, parted) =
                (self.justifier.simulate(&parting.inputs), candidates.parted(&parting.sample));
            for lane in (0..64).filter(|lane| parting.valid >> lane & 1 == 1) {
                let here = Vec::from_iter(parted.iter().filter(|one| one.1 >> lane & 1 == 1));
                if let Some(&&(register, _)) = here.get((index + lane) % here.len().max(1)) {
                    let roots = candidates.related_signals(register);
                    let (cube, is_whole) =
                        self.justifier.cube((&steps, lane), roots, candidates, Side::Golden);
                    let company = here.len();
                    reasons.push(Reason { cube, is_whole, register, parting: index, lane, company });
                }
            }
        }
        reasons.sort_by_key(|reason| reason.cube.len());
        reasons
    }

    /// Has PDR try the reasons in turn, until it has failed too often.
    fn examine<'r>(
        &mut self,
        reasons: &'r [Reason],
        waiting: &[Parting],
        candidates: &Candidates,
    ) -> Findings<'r> {
        self.unreachable.expect(reasons.iter().map(|reason| &reason.cube));
        let (mut found, mut spared) = (Findings::default(), 0);
        for reason in reasons {
            if found.timeouts >= Tuning::PARTING_TIMEOUTS
                || found.kept.len() + spared >= Tuning::PARTING_FAILURES
            {
                break;
            } else if found.kept.iter().any(|kept| kept.1.register == reason.register) {
                continue;
            }
            let first = &waiting[reason.parting].inputs[0];
            let holds = |&lit: &Lit| self.justifier.holds(first, lit) >> reason.lane & 1 == 1;
            let is_out = self.unreachable.cubes().iter().any(|cube| cube.iter().all(holds));
            let fact = Fact::Register(reason.register);
            let answer = if is_out { Some(true) } else { self.exclude(&reason.cube, fact) };
            found.timeouts += usize::from(answer.is_none());
            match answer {
                Some(true) if found.excluded.contains(&reason.register) => {}
                Some(true) => found.excluded.push(reason.register),
                _ if !reason.is_whole && self.spares(reason.register, candidates) => spared += 1,
                answer => found.kept.push((answer.is_none() || !reason.is_whole, reason)),
            }
        }
        found
    }

    /// After a round in which PDR has only run out of time, many short tries do better than a long one: some other
    /// state has an easier reason. Tells whether this is the first such round, which is then made again.
    fn adjust_budget(&mut self, has_clauses: bool, timeouts: usize) -> bool {
        let [full, short] = Tuning::PARTING_TICKS;
        let drops = !has_clauses && timeouts > 0 && self.budget == full;
        if drops {
            self.budget = short;
        } else if has_clauses {
            self.budget = full;
        }
        drops
    }

    /// Whether a relation stays although a state that rests on unknown registers refutes it. A wrong partner of
    /// those may be the cause, but a definition that needs this again and again was chance.
    fn spares(&mut self, register: usize, candidates: &Candidates) -> bool {
        let spared = self.spared.entry(register).or_default();
        *spared += usize::from(candidates.is_defined(register));
        *spared <= Tuning::PARTING_FAILURES && candidates.doubts().registers().next().is_some()
    }

    fn exclude(&mut self, cube: &[Lit], fact: Fact) -> Option<bool> {
        let (before, is_unreachable) = (self.ticks(), self.unreachable.exclude(cube, self.budget));
        let (ticks, clauses) = (self.ticks() - before, self.unreachable.cubes().len());
        tracing::debug!(?fact, literals = cube.len(), is_unreachable, ticks, clauses, "parting");
        is_unreachable
    }

    /// The clauses are inductive in the golden circuit, but where that is unknown its registers take the values
    /// of the revised one. Rules out the revised states from which those break a clause, and tells whether there
    /// were any.
    pub fn close(
        &mut self,
        counterexample: &[Vec<[bool; 2]>; 2],
        formula: &Formula,
        candidates: &mut Candidates,
    ) -> bool {
        let revised = |lit: &Lit| {
            let member = candidates.classes().representatives[lit.var().index()];
            let register = member.register.filter(|&first| first >= self.claim.machine.golden_registers)?;
            Some(Var(register as u32).lit() ^ (lit.is_negated() != member.is_negated))
        };
        let copies = candidates.unreachable.iter().filter_map(|cube| {
            let copy = Vec::from_iter(cube.iter().map(revised).collect::<Option<BTreeSet<Lit>>>()?);
            (copy != *cube).then_some(copy)
        });
        self.unreachable.assume(copies.collect());
        self.exhaust_entries(counterexample, formula, candidates);
        self.publish(candidates)
    }

    /// Tells whether there are new clauses.
    fn publish(&self, candidates: &mut Candidates) -> bool {
        std::mem::replace(&mut candidates.unreachable, self.unreachable.cubes().to_vec())
            != self.unreachable.cubes()
    }
}
