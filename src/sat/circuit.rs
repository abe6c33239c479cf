//! CaDiCaL on a growing graph of AND gates, for searches that want a model and no proof.

use cadical_sys::{CaDiCal, Status, Terminator};
use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashMap;

use crate::control::Control;
use crate::tuning::Tuning;

/// Equal gates are shared, and a gate gets clauses only once a question reads it.
pub struct CircuitSolver {
    solver: CaDiCal,
    control: Control,
    /// The operands of each variable. An input has two constants.
    nodes: Vec<[Lit; 2]>,
    gates: FxHashMap<[Lit; 2], Lit>,
    /// The solver's number for each variable, or 0.
    numbers: Vec<i32>,
    loaded: i32,
    questions: u64,
}

const INPUT: [Lit; 2] = [Lit::FALSE; 2];

impl CircuitSolver {
    pub fn new(control: &Control) -> CircuitSolver {
        let mut solver = CaDiCal::new();
        // Values start at 0, which keeps models quiet. The others cost more than they save on many small calls.
        for (name, value) in [("factor", 0), ("factorcheck", 0), ("phase", 0), ("lucky", 0), ("walk", 0)] {
            solver.set(name, value);
        }
        solver.connect_terminator(Stop(control.clone()));
        let (nodes, gates, numbers) = (vec![INPUT], FxHashMap::default(), vec![0]);
        CircuitSolver { solver, control: control.clone(), nodes, gates, numbers, loaded: 0, questions: 0 }
    }

    pub fn input(&mut self) -> Lit {
        self.nodes.push(INPUT);
        Var(self.nodes.len() as u32 - 1).lit()
    }

    #[inline]
    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match [a.min(b), a.max(b)] {
            [low, high] if low == Lit::FALSE || low == !high => Lit::FALSE,
            [low, high] if low == Lit::TRUE || low == high => high,
            operands => *self.gates.entry(operands).or_insert_with(|| {
                self.nodes.push(operands);
                Var(self.nodes.len() as u32 - 1).lit()
            }),
        }
    }

    #[inline]
    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    /// A measure of its memory, in gates without clauses.
    pub fn size(&self) -> usize {
        self.nodes.len() + 16 * self.loaded as usize
    }

    /// All its work so far.
    pub fn ticks(&self) -> u64 {
        let searched = self.solver.get_statistic_value("ticks").max(0) as u64;
        2 * self.nodes.len() as u64 + Tuning::LOADING_TICKS * self.loaded as u64 + self.questions + searched
    }

    pub fn is_stopped(&self) -> bool {
        self.control.is_stopped()
    }

    fn number(&self, lit: Lit) -> i32 {
        self.numbers[lit.var().index()] * if lit.is_negated() { -1 } else { 1 }
    }

    /// Gives the solver the cone of a signal that is not constant.
    fn load(&mut self, root: Lit) -> i32 {
        self.numbers.resize(self.nodes.len(), 0);
        let mut waiting = vec![root.var()];
        while let Some(&var) = waiting.last() {
            let operands = self.nodes[var.index()];
            let missing = operands.into_iter().find(|&lit| operands != INPUT && self.number(lit) == 0);
            if self.numbers[var.index()] != 0 {
                waiting.pop();
            } else if let Some(operand) = missing {
                waiting.push(operand.var());
            } else {
                self.loaded += 1;
                self.numbers[var.index()] = self.loaded;
                if operands != INPUT {
                    let ([a, b], gate) = (operands.map(|lit| self.number(lit)), self.loaded);
                    self.solver.clause2(-gate, a);
                    self.solver.clause2(-gate, b);
                    self.solver.clause3(gate, -a, -b);
                }
            }
        }
        self.number(root)
    }

    /// Whether one of `goals` can be true, if about `limit` ticks suffice to tell.
    pub fn any(&mut self, goals: impl Iterator<Item = Lit>, limit: u64) -> Option<bool> {
        let goals: Vec<Lit> = goals.filter(|&goal| goal != Lit::FALSE).collect();
        self.questions += 1;
        if goals.is_empty() {
            return Some(false);
        }
        let all = if goals.contains(&Lit::TRUE) { Vec::new() } else { goals };
        let numbers: Vec<i32> = all.into_iter().map(|goal| self.load(goal)).collect();
        if !numbers.is_empty() {
            numbers.iter().chain(&[0]).for_each(|&number| self.solver.constrain(number));
        }
        self.questions += 100 + self.loaded as u64 / 4;
        self.solver.limit("ticks", limit.min(i32::MAX as u64) as i32);
        match self.solver.solve() {
            Status::SATISFIABLE => Some(true),
            Status::UNSATISFIABLE => {
                numbers.iter().for_each(|&number| self.solver.clause1(-number));
                Some(false)
            }
            Status::UNKNOWN => None,
        }
    }

    /// Whether some question has read this signal.
    pub fn has_read(&self, lit: Lit) -> bool {
        self.numbers.get(lit.var().index()).is_some_and(|&number| number != 0)
    }

    /// The value of an input in the model just found. One that no question has read is false.
    pub fn value(&mut self, lit: Lit) -> bool {
        let number =
            self.numbers.get(lit.var().index()).copied().filter(|&n| n != 0 && n <= self.solver.vars());
        number.is_some_and(|number| self.solver.val(number) > 0) != lit.is_negated()
    }
}

struct Stop(Control);

impl Terminator for Stop {
    fn terminated(&mut self) -> bool {
        self.0.is_stopped()
    }
}
