//! A small solver with clause learning, which proves the points of a miter in one cut.

use eclor_check::format::{CutChange, Step};
use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};

struct Solver {
    clauses: Vec<(ClauseId, Vec<Lit>)>,
    /// The clauses that have each literal.
    holders: Vec<Vec<usize>>,
    is_true: Vec<bool>,
    /// Each true literal, and the clause that implied it.
    trail: Vec<(Lit, Option<usize>)>,
    /// For each variable, the last conflict in which it had a part.
    last_conflict: Vec<usize>,
    stored: u32,
    steps: Vec<Step>,
}

/// The steps of a whole proof, and for each point whether it is proved. The others are not equivalent.
pub fn prove(miter: &Miter) -> (Vec<Step>, Vec<bool>) {
    let gates: Vec<Var> = (miter.first_gate()..miter.variables()).map(|var| Var(var as u32)).collect();
    let cut =
        CutChange { leader: Side::Golden, enter: gates.clone(), leave: vec![], unpin: vec![], drop: vec![] };
    let mut solver = Solver {
        clauses: Vec::new(),
        holders: vec![Vec::new(); 2 * miter.variables()],
        is_true: vec![false; 2 * miter.variables()],
        trail: Vec::new(),
        last_conflict: vec![0; miter.variables()],
        stored: 0,
        steps: vec![Step::Cut(cut)],
    };
    for input in 0..miter.inputs() {
        let [golden, revised] = Side::BOTH.map(|side| miter.input(side, input).lit());
        solver.store(vec![!golden, revised]);
        solver.store(vec![golden, !revised]);
    }
    for gate in gates {
        let ([a, b], v) = (miter.fanins(gate).unwrap(), gate.lit());
        for (lits, which) in [vec![!v, a], vec![!v, b], vec![v, !a, !b]].into_iter().zip(0..) {
            solver.add(ClauseId::gate(gate, which), lits);
        }
    }
    let (mut conclusions, mut proved) = (Vec::new(), Vec::new());
    for (&[golden, revised], point) in miter.points().iter().zip(0..) {
        let cone = cone(miter, [golden, revised]);
        let first = solver.refute([golden, !revised], &cone);
        let second = first.and_then(|_| solver.refute([!golden, revised], &cone));
        proved.push(second.is_some());
        conclusions.push(match second {
            Some(_) => Step::Equivalent { point, excluded: [first, second] },
            None => Step::Undecided(vec![point]),
        });
    }
    solver.steps.push(Step::Close);
    ([solver.steps, conclusions].concat(), proved)
}

/// The variables that two signals read, lowest first.
fn cone(miter: &Miter, signals: [Lit; 2]) -> Vec<Var> {
    let mut is_read = vec![false; miter.variables()];
    signals.iter().for_each(|lit| is_read[lit.var().index()] = true);
    for var in (0..miter.variables()).rev() {
        for lit in miter.fanins(Var(var as u32)).filter(|_| is_read[var]).into_iter().flatten() {
            is_read[lit.var().index()] = true;
        }
    }
    (0..).zip(is_read).filter_map(|(var, is_read)| is_read.then_some(Var(var))).collect()
}

impl Solver {
    fn add(&mut self, id: ClauseId, lits: Vec<Lit>) {
        // A unit clause wakes when the constant is set.
        let wakers = if lits.len() == 1 { &[Lit::FALSE] } else { &lits[..] };
        wakers.iter().for_each(|lit| self.holders[lit.index()].push(self.clauses.len()));
        self.clauses.push((id, lits));
    }

    fn store(&mut self, lits: Vec<Lit>) -> ClauseId {
        self.add(ClauseId::stored(self.stored), lits);
        self.stored += 1;
        ClauseId::stored(self.stored - 1)
    }

    fn derive(&mut self, clause: Vec<Lit>, hints: Vec<ClauseId>) -> ClauseId {
        self.steps.push(Step::Derive { number: self.stored, clause: clause.clone(), hints });
        self.store(clause)
    }

    fn set(&mut self, lit: Lit, reason: Option<usize>) {
        if !std::mem::replace(&mut self.is_true[lit.index()], true) {
            self.trail.push((lit, reason));
        }
    }

    /// Returns a clause that is false, if it comes to one.
    fn propagate(&mut self, mut head: usize) -> Option<usize> {
        while let Some(&(lit, _)) = self.trail.get(head) {
            head += 1;
            'clauses: for place in 0..self.holders[(!lit).index()].len() {
                let (clause, mut unit) = (self.holders[(!lit).index()][place], None);
                for &lit in &self.clauses[clause].1 {
                    if !self.is_true[(!lit).index()] && unit.replace(lit).is_some() {
                        continue 'clauses;
                    }
                }
                let Some(unit) = unit else { return Some(clause) };
                self.set(unit, Some(clause));
            }
        }
        None
    }

    /// Resolves a conflict back to one literal from `level` on, or with none to the assumptions.
    fn analyse(&mut self, conflict: usize, level: Option<usize>) -> (Vec<Lit>, Vec<ClauseId>) {
        let (mut clause, mut hints, stamp) = (Vec::new(), vec![self.clauses[conflict].0], self.steps.len());
        self.clauses[conflict].1.iter().for_each(|lit| self.last_conflict[lit.var().index()] = stamp);
        let mut is_resolving = true;
        for (place, &(lit, reason)) in self.trail.iter().enumerate().rev() {
            let is_needed = |lit: Lit| self.last_conflict[lit.var().index()] == stamp;
            if !is_needed(lit) {
                continue;
            }
            is_resolving = is_resolving
                && level.is_none_or(|level| self.trail[level..place].iter().any(|set| is_needed(set.0)));
            match reason.filter(|_| is_resolving) {
                Some(reason) => {
                    hints.push(self.clauses[reason].0);
                    self.clauses[reason]
                        .1
                        .iter()
                        .for_each(|lit| self.last_conflict[lit.var().index()] = stamp);
                }
                None => clause.extend((lit != Lit::TRUE).then_some(!lit)),
            }
        }
        hints.reverse();
        (clause, hints)
    }

    /// A clause of the boundary formula that the assumptions falsify, unless they can hold.
    fn refute(&mut self, assumed: [Lit; 2], cone: &[Var]) -> Option<ClauseId> {
        let (clause, hints) = 'search: loop {
            if assumed.contains(&Lit::FALSE) {
                break (vec![Lit::TRUE], Vec::new());
            }
            self.trail.drain(..).for_each(|(lit, _)| self.is_true[lit.index()] = false);
            [Lit::TRUE].into_iter().chain(assumed).for_each(|lit| self.set(lit, None));
            let (mut level, mut order) = (None, cone.to_vec());
            order.sort_by_key(|var| std::cmp::Reverse(self.last_conflict[var.index()]));
            let mut order = order.into_iter().map(Var::lit);
            loop {
                if let Some(conflict) = self.propagate(level.unwrap_or(0)) {
                    let (clause, hints) = self.analyse(conflict, level);
                    if level.is_none() {
                        break 'search (clause, hints);
                    }
                    self.derive(clause, hints);
                    break;
                }
                let open = order.find(|lit| !self.is_true[lit.index()] && !self.is_true[(!*lit).index()])?;
                level = Some(self.trail.len());
                self.set(!open, None);
            }
        };
        let id = self.derive(clause, hints);
        self.steps.push(Step::Bound(vec![id]));
        Some(id)
    }
}
