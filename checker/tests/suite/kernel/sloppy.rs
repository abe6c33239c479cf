//! Random small problems, and a prover that works by brute force and often claims too much.
//!
//! It uses every rule. Its mistakes are the interesting part: a formula too weak, a pin that does
//! not hold, a conclusion on a guess.

use eclor_check::format::{CutChange, PinNode, Rule, Step, Touched};
use eclor_check::kernel::Problem;
use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};
use fastrand::Rng;

use super::meaning::{given, holds, mask, models, relaxed};
use super::proofs::Subject;
use super::reference::{Set, clashes, gate_clauses, negated, with_bottom};
use super::trial::{Scores, Trial};

/// The problem for a seed, and the steps of its proof that were accepted.
pub fn attempt(seed: u64, scores: &mut Scores) -> (Subject, Vec<Step>) {
    let subject = problem(seed);
    let mut trial = Trial::new(seed, &subject, scores);
    match &subject {
        Subject::Circuits { miter, .. } => trial.circuits(miter),
        Subject::Cnf(_) => trial.cnf(),
    };
    let steps = trial.finish();
    (subject, steps)
}

pub fn problem(seed: u64) -> Subject {
    let rng = &mut Rng::with_seed(!seed);
    if seed.is_multiple_of(2) { random_circuits(rng) } else { random_cnf(rng) }
}

fn random_circuits(rng: &mut Rng) -> Subject {
    let mut miter = Miter::new((0..rng.usize(1..=2)).map(|_| rng.u8(..8) == 0).collect());
    let mut signals =
        Side::BOTH.map(|side| (0..miter.inputs()).map(|i| miter.input(side, i).lit()).collect());
    let pick = |rng: &mut Rng, from: &Vec<Lit>| {
        (if rng.u8(..12) == 0 { Lit::FALSE } else { from[rng.usize(..from.len())] }) ^ rng.bool()
    };
    for (side, signals) in Side::BOTH.into_iter().zip(&mut signals) {
        for _ in 0..rng.usize(1..=3) {
            let gate = miter.add_gate(side, pick(rng, signals), pick(rng, signals));
            signals.extend([gate, gate]);
        }
    }
    let runs = given(&Subject::Circuits { miter: miter.clone(), window: 0 });
    for _ in 0..rng.usize(1..=3) {
        let pairs: Vec<[Lit; 2]> = (0..6).map(|_| signals.each_ref().map(|from| pick(rng, from))).collect();
        let equal = pairs.iter().find(|[a, b]| runs.iter().all(|&run| holds(run, *a) == holds(run, *b)));
        let [golden, revised] = *equal.unwrap_or(&pairs[0]);
        miter.add_point(golden, revised);
    }
    Subject::Circuits { miter, window: rng.u32(..5).saturating_sub(2) }
}

fn random_cnf(rng: &mut Rng) -> Subject {
    let variables = rng.u32(3..=6);
    let clause =
        |rng: &mut Rng| (0..rng.u8(1..=4)).map(|_| Var(rng.u32(1..=variables)).lit() ^ rng.bool()).collect();
    let clauses: Vec<_> = (0..rng.u8(3..=12)).map(|_| clause(rng)).collect();
    Subject::Cnf(Problem {
        quantified: (0..=variables).map(|var| var > 0 && rng.bool()).collect(),
        taken: clauses.iter().map(|_| rng.u8(..3) == 0).collect(),
        clauses,
        from_a_alone: rng.u8(..4) == 0,
    })
}

impl Trial<'_> {
    fn circuits(&mut self, miter: &Miter) -> Option<()> {
        for _ in 0..self.rng.u8(1..=4) {
            self.conclusions(miter, 5);
            self.next_cut()?;
            for &[golden, revised] in miter.points() {
                self.bound_if_true([!golden, revised].into());
                self.bound_if_true([golden, !revised].into());
            }
            if self.rng.bool() || self.replay().is_none() {
                self.close()?;
            }
        }
        self.conclusions(miter, 1);
        let open = (0..).zip(&self.state.verdicts).filter(|(_, verdict)| verdict.is_none());
        self.offer(Step::Undecided(open.map(|(point, _)| point).collect()))
    }

    fn cnf(&mut self) -> Option<()> {
        self.close()?;
        match given(self.state.subject).first() {
            Some(&model) => self.offer(Step::Satisfiable(
                (1..self.state.variables).map(|var| model >> var & 1 == 1).collect(),
            )),
            None => {
                let empty = self.derive(Set::new())?;
                self.offer(Step::Unsatisfiable(empty))
            }
        }
    }

    fn next_cut(&mut self) -> Option<()> {
        let (state, rng) = (&self.state, &mut self.rng);
        let leader = if rng.u8(..4) == 0 { state.leader.other() } else { state.leader };
        let mut change =
            CutChange { leader: state.leader, enter: vec![], leave: vec![], unpin: vec![], drop: vec![] };
        for gate in (0..state.variables).map(Var).filter(|&var| state.is_above(var)) {
            let ready =
                state.operands(gate)?.iter().all(|&var| state.is_free(var) || change.enter.contains(&var));
            change.enter.extend((ready && rng.u8(..3) > 0).then_some(gate));
        }
        let entered = state.after(&Step::Cut(change.clone()))?;
        change.leave = (&entered.cut - &entered.needed()).into_iter().filter(|_| rng.u8(..6) > 0).collect();
        let leaves = |id| state.clause(id).unwrap().iter().any(|lit| change.leave.contains(&lit.var()));
        change.drop = state.h.iter().copied().filter(|&id| leaves(id) || rng.u8(..12) == 0).collect();
        for (&var, tree) in state.pins.iter().cycle().take(state.pins.len().pow(2)) {
            let broken = tree.iter().any(|node| match node {
                PinNode::Join(support) => change.leave.contains(support) || change.unpin.contains(support),
                PinNode::Leaf(id) => change.drop.contains(id),
            });
            let ends = change.unpin.contains(&var) || change.leave.contains(&var);
            change.unpin.extend((!ends && (broken || leader != state.leader)).then_some(var));
        }
        self.offer(Step::Cut(CutChange { leader, ..change }))
    }

    /// Grows H, not always far enough, and retires the dropped clauses.
    fn close(&mut self) -> Option<()> {
        for _ in 0..if self.rng.u8(..8) == 0 { 1 } else { 16 } {
            let cut = mask(self.state.cut.iter().copied());
            let real: Vec<u32> = self.premises().iter().map(|model| model & cut).collect();
            let kept = self.state.h.iter().chain(&self.state.m);
            let spurious = models(&self.state, kept).into_iter().find(|model| !real.contains(&(model & cut)));
            let Some(model) = spurious else { break };
            self.bound_if_true(
                self.state.cut.iter().map(|var| var.lit() ^ holds(model, var.lit())).collect(),
            );
        }
        for id in self.state.p.clone() {
            if let Some(root) = self.tree(id, Set::new()) {
                self.offer(Step::Retire { root });
            }
        }
        self.offer(Step::Close)?;
        let last = ClauseId::stored(self.rng.u32(..self.state.stored.len() as u32 + 1));
        if self.rng.u8(..4) == 0 {
            self.offer(Step::Delete(vec![last]));
        }
        Some(())
    }

    /// The models that every clause of H must allow.
    fn premises(&self) -> Vec<u32> {
        if self.state.miter().is_some() { given(self.state.subject) } else { relaxed(self.state.subject) }
    }

    /// Puts a least part of `clause` that is implied into H, if there is one.
    fn bound_if_true(&mut self, mut clause: Set) -> Option<ClauseId> {
        let premises = self.premises();
        let implied =
            |clause: &Set| premises.iter().all(|&model| clause.iter().any(|&lit| holds(model, lit)));
        (implied(&clause) && clause.iter().all(|lit| self.state.is_free(lit.var()))).then_some(())?;
        for lit in clause.clone() {
            clause = Some(&clause - &[lit].into()).filter(implied).unwrap_or(clause);
        }
        if let Some(&id) = self.state.h.iter().find(|&&id| self.state.clause(id).as_ref() == Some(&clause)) {
            return Some(id);
        }
        let id = self.derive(clause)?;
        self.offer(Step::Bound(vec![id])).map(|()| id)
    }

    /// Unit propagation over `usable`: the hints, and a variable to split on unless they refute `a`.
    fn propagate(&mut self, mut a: Set, usable: &[ClauseId]) -> (Vec<ClauseId>, Option<Var>) {
        let clauses: Vec<_> = usable.iter().filter_map(|&id| Some((id, self.state.clause(id)?))).collect();
        let mut hints = Vec::new();
        while let Some((id, left)) = clauses.iter().find_map(|(id, clause)| {
            let mut left = clause.difference(&a).copied();
            let unit = left.next();
            (left.next().is_none() && unit.is_none_or(|lit| !a.contains(&!lit))).then_some((*id, unit))
        }) {
            hints.push(id);
            let Some(unit) = left else { return (hints, None) };
            a.insert(!unit);
        }
        let mentioned = clauses.iter().flat_map(|(_, clause)| clause);
        let open: Vec<_> = mentioned.filter(|&&lit| !a.contains(&lit) && !a.contains(&!lit)).collect();
        (hints, self.rng.choice(open).map(|lit| lit.var()))
    }

    fn derive(&mut self, clause: Set) -> Option<ClauseId> {
        let gates = (0..self.state.variables).flat_map(|var| gate_clauses(Var(var)));
        let mut usable: Vec<_> =
            gates.chain((0..self.state.stored.len() as u32).map(ClauseId::stored)).collect();
        usable.retain(|id| {
            !self.state.is_open || self.state.miter().is_some() || !self.state.tainted.contains(id)
        });
        let a = with_bottom(clause.clone());
        let (mut hints, split) = self.propagate(a.clone(), &usable);
        if let Some(var) = split.filter(|_| !clashes(&a)) {
            let halves = [var.lit(), !var.lit()].map(|lit| self.derive(&clause | &[lit].into()));
            hints = halves.into_iter().collect::<Option<_>>()?;
        }
        let number = self.state.stored.len() as u32;
        self.offer(Step::Derive { number, clause: Vec::from_iter(clause), hints })?;
        Some(ClauseId::stored(number))
    }

    /// A D-sequent for `id` whose subspace is part of `q`.
    fn tree(&mut self, id: ClauseId, q: Set) -> Option<u32> {
        let others: Vec<_> = self.state.f().into_iter().filter(|&other| other != id).collect();
        let (a, subspace) = (with_bottom(&negated(&q) | &self.state.clause(id)?), Vec::from_iter(q.clone()));
        if clashes(&a) {
            return self.sequent(id, Rule::Satisfied { subspace });
        }
        let (hints, mut split) = self.propagate(a.clone(), &others);
        if q.is_empty() && self.rng.u8(..4) == 0 {
            split = self.rng.choice(self.state.clause(id)?).map(Lit::var);
        } else {
            let mut bad = models(&self.state, &others);
            bad.retain(|&model| a.iter().all(|&lit| !holds(model, lit)));
            let rule = match bad.first() {
                None => Rule::Implied { subspace, hints },
                Some(&model) => self.repair(model, &a, subspace, &others),
            };
            if let Some(number) = self.sequent(id, rule) {
                return Some(number);
            }
        }
        let var = split?;
        let first = self.tree(id, &q | &[var.lit()].into())?;
        let second = self.tree(id, &q | &[!var.lit()].into())?;
        // A join of a join is sometimes written as one chain.
        let (first, others) = match self.steps.last()? {
            Step::DSequent { rule: Rule::Join { first: start, others }, .. } if self.rng.bool() => {
                (*start, [&others[..], &[(var, first)]].concat())
            }
            _ => (first, vec![(var, second)]),
        };
        self.sequent(id, Rule::Join { first, others })
    }

    /// Repairs `bad` with the nearest model of F, which may well need a free variable changed.
    fn repair(&mut self, bad: u32, a: &Set, subspace: Vec<Lit>, others: &[ClauseId]) -> Rule {
        let cut = mask(self.state.cut.iter().copied());
        let changes = models(&self.state, &self.state.f()).into_iter().map(|model| model ^ bad);
        let change = changes.min_by_key(|change| (change & cut != 0, change.count_ones())).unwrap_or(2);
        let changed =
            (0..self.state.variables).filter(|var| change >> var & 1 == 1).map(|var| Var(var).lit());
        let witness: Set = changed.map(|lit| lit ^ holds(bad, lit)).collect();
        let mut touched = Vec::new();
        for &clause in others {
            let lits = self.state.clause(clause).unwrap();
            if !lits.is_disjoint(&negated(&witness)) {
                let (hints, _) = self.propagate(a | &(&lits - &negated(&witness)), others);
                touched.push(Touched { clause, hints });
            }
        }
        Rule::Repair { subspace, witness: Vec::from_iter(witness), touched }
    }

    fn sequent(&mut self, clause: ClauseId, rule: Rule) -> Option<u32> {
        let number = self.state.sequents;
        self.offer(Step::DSequent { number, clause, rule }).map(|()| number)
    }

    fn replay(&mut self) -> Option<()> {
        let mut cut = Vec::from_iter(self.state.cut.clone());
        self.rng.shuffle(&mut cut);
        for &var in &cut {
            if self.state.follows(var) && !self.state.pins.contains_key(&var) {
                let known = |other: &Var| !self.state.follows(*other) || self.state.pins.contains_key(other);
                let supports: Vec<_> = cut.iter().copied().filter(known).collect();
                let tree = self.pin_tree(var, &supports, Set::new());
                self.offer(Step::Pin { var, tree });
            }
        }
        self.offer(Step::Replay)
    }

    /// `off_path` holds the literals that the path makes false.
    fn pin_tree(&mut self, var: Var, supports: &[Var], off_path: Set) -> Vec<PinNode> {
        let leaf =
            [var.lit(), !var.lit()].into_iter().find_map(|lit| self.bound_if_true(&off_path | &[lit].into()));
        let (None, [support, rest @ ..]) = (leaf, supports) else {
            return vec![PinNode::Leaf(leaf.or(self.state.h.last().copied()).unwrap_or_default())];
        };
        let [zero, one] =
            [support.lit(), !support.lit()].map(|lit| self.pin_tree(var, rest, &off_path | &[lit].into()));
        [vec![PinNode::Join(*support)], zero, one].concat()
    }

    /// Tries each way to conclude one in `rarity` of the points.
    fn conclusions(&mut self, miter: &Miter, rarity: u8) {
        for (point, &[golden, revised]) in (0..).zip(miter.points()) {
            if self.state.verdicts[point as usize].is_some() || self.rng.u8(..rarity) > 0 {
                continue;
            }
            let excluded = [[!golden, revised], [golden, !revised]].map(|lits| {
                let a = with_bottom(lits);
                let in_h =
                    self.state.h.iter().copied().find(|&id| self.state.clause(id).unwrap().is_subset(&a));
                in_h.filter(|_| self.rng.u8(..4) > 0)
                    .or_else(|| if clashes(&a) { None } else { self.derive(a) })
            });
            let mut runs = relaxed(self.state.subject);
            self.rng.shuffle(&mut runs);
            let allowed = models(&self.state, &self.state.h);
            let best =
                |&run: &u32| (holds(run, golden) != holds(run, revised), allowed.binary_search(&run).is_ok());
            let run = runs.into_iter().max_by_key(best).unwrap();
            let mut steps = [
                Step::Equivalent { point, excluded },
                Step::Beta {
                    point,
                    inputs: (1..miter.first_gate()).map(|var| run >> var & 1 == 1).collect(),
                },
                Step::Different {
                    inputs: (0..miter.inputs()).map(|_| self.rng.u64(..)).collect(),
                    points: vec![(point, self.rng.u8(..64))],
                },
            ];
            self.rng.shuffle(&mut steps);
            steps.into_iter().find_map(|step| self.offer(step));
        }
    }
}
