//! A solver for questions about one step of the system, from a frame or from the start.
//!
//! A question reads few of the bits, so each gets just its own cone, and the clauses that lie in that. A model
//! may then break a clause on other bits, which costs one more cube to block and never a wrong answer.

use eclor_check::logic::{ClauseId, Lit, Var};

use super::system::{Cube, System};
use crate::control::Control;
use crate::sat::small::{Solver, Status};

/// The states that a question is about.
pub enum States<'a, I: Iterator<Item = &'a Cube>> {
    Start,
    Outside(I),
}

#[derive(Default)]
pub struct StepSolver {
    solver: Solver,
    /// The solver's variable for each one of the graph, and the reverse.
    inner: Vec<Option<Var>>,
    outer: Vec<Var>,
    /// How many of those have their clauses.
    loaded: usize,
    clause: Vec<Lit>,
    work: u64,
}

impl StepSolver {
    pub fn ticks(&self) -> u64 {
        self.solver.ticks + self.work
    }

    fn lit(&mut self, lit: Lit) -> Lit {
        let inner = self.inner[lit.var().index()].get_or_insert_with(|| {
            self.outer.push(lit.var());
            self.solver.add_var(false)
        });
        inner.lit() ^ lit.is_negated()
    }

    fn add(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        clause.extend(lits.into_iter().map(|lit| self.lit(lit)));
        clause.sort_unstable();
        clause.dedup();
        if clause.windows(2).all(|pair| pair[0] != !pair[1]) {
            self.solver.add_clause(ClauseId(0), &clause);
        }
        self.clause = clause;
    }

    /// Adds the cones of the variables that are new.
    fn load(&mut self, system: &System, is_start: bool) {
        while let Some(&var) = self.outer.get(self.loaded) {
            let own = Var(self.loaded as u32).lit();
            self.loaded += 1;
            match (system.graph.nodes[var.index()], system.bit_of[var.index()]) {
                (_, Some(bit)) if is_start => {
                    let bit = system.bits[bit as usize];
                    [[bit.now, !bit.start], [!bit.now, bit.start]]
                        .into_iter()
                        .for_each(|lits| self.add(lits));
                }
                (Some(operands), _) => {
                    let [a, b] = operands.map(|lit| self.lit(lit));
                    for clause in [&[!own, a][..], &[!own, b], &[own, !a, !b]] {
                        self.solver.add_clause(ClauseId(0), clause);
                    }
                }
                _ if var == Var::CONSTANT => self.solver.add_clause(ClauseId(0), &[!own]),
                _ => {}
            }
        }
    }

    /// Whether it is impossible that all `signals` are true in one of the `states`, and `outside` a cube, if
    /// about `limit` ticks suffice to tell. If so, it marks the signals on which that rests.
    pub fn refute<'a>(
        &mut self,
        system: &System,
        (signals, outside): (&[Lit], Option<&[Lit]>),
        states: States<'a, impl Iterator<Item = &'a Cube>>,
        (limit, control): (u64, &Control),
    ) -> Option<Option<Vec<bool>>> {
        self.inner.resize(system.graph.nodes.len(), None);
        self.outer.drain(..).for_each(|var| self.inner[var.index()] = None);
        self.solver.clear();
        self.loaded = 0;
        let assumed: Vec<Lit> = signals.iter().map(|&lit| self.lit(lit)).collect();
        if let Some(cube) = outside {
            self.add(system.signals(cube, |bit| bit.now).map(|lit| !lit));
        }
        self.load(system, matches!(states, States::Start));
        if let States::Outside(cubes) = states {
            for cube in cubes {
                let is_foreign =
                    |lit: &Lit| self.inner[lit.var().index()].is_none_or(|var| var.index() >= self.loaded);
                self.work += 1;
                if system.signals(cube, |bit| bit.now).filter(is_foreign).nth(1).is_none() {
                    self.add(system.signals(cube, |bit| bit.now).map(|lit| !lit));
                }
            }
            self.load(system, false);
        }
        self.work += 2 * self.loaded as u64;
        let mut distinct = assumed.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let core = match distinct.windows(2).find(|pair| pair[0] == !pair[1]) {
            Some(opposite) => opposite.to_vec(),
            None => {
                self.solver.assume(&distinct);
                match self.solver.solve(self.solver.ticks + limit, usize::MAX, control) {
                    Status::Satisfiable => return Some(None),
                    Status::Unsatisfiable => self.solver.core(),
                    Status::Unknown => return None,
                }
            }
        };
        Some(Some(assumed.iter().map(|lit| core.contains(lit)).collect()))
    }

    /// The value of a signal of the graph in the model just found. One that the question did not read is false.
    pub fn value(&self, lit: Lit) -> bool {
        self.inner[lit.var().index()].is_some_and(|var| self.solver.value(var)) != lit.is_negated()
    }

    /// The bits of the model just found that suffice to give `roots` their values.
    pub fn lift(&mut self, system: &System, roots: impl Iterator<Item = Lit>) -> Cube {
        let (mut cube, mut waiting) = (Cube::new(), Vec::from_iter(roots));
        let mut is_needed = vec![false; self.outer.len()];
        let place = |var: Var| self.inner[var.index()].expect("the question has read it").index();
        while let Some(var) = waiting.pop().map(Lit::var) {
            if std::mem::replace(&mut is_needed[place(var)], true) {
                continue;
            }
            self.work += 1;
            match (system.graph.nodes[var.index()], system.bit_of[var.index()]) {
                (_, Some(bit)) => cube.push(Var(bit).lit() ^ !self.value(system.bits[bit as usize].now)),
                (Some([a, b]), _) => match [self.value(a), self.value(b)] {
                    [true, true] => waiting.extend([a, b]),
                    [false, false] if is_needed[place(b.var())] => {}
                    [false, false] if !is_needed[place(a.var())] => {
                        waiting.push(std::cmp::min_by_key(a, b, |lit| system.weights[lit.var().index()]))
                    }
                    [a_is_true, _] => waiting.push(if a_is_true { b } else { a }),
                },
                _ => {}
            }
        }
        cube.sort_unstable();
        cube
    }
}
