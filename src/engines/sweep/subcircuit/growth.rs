//! Which gates a subcircuit loads, and in what order.

use eclor_check::logic::{ClauseId, Lit, Var};

use super::state::{FROM_GATE, FROM_OTHERS, LOADED, Question, Subcircuit};
use crate::engines::sweep::graph::Graph;
use crate::proof::cells::CellClause;
use crate::proof::facts::Fact;
use crate::tuning::Tuning;

#[inline]
fn renamed(inner: &[u32], lit: Lit) -> Lit {
    Var(inner[lit.var().index()] - 1).lit() ^ lit.is_negated()
}

impl Subcircuit {
    /// Forgets the last question, and loads the first subcircuit of this one.
    pub(super) fn open(&mut self, question: &Question) {
        self.outer.drain(..).for_each(|var| self.inner[var.index()] = 0);
        self.solver.clear();
        self.flags.clear();
        self.heap.clear();
        self.lemmas.truncate(0);
        (self.loaded, self.cursor) = (0, 0);
        self.lane = question.gate.0 % 64;
        self.reach(question, question.gate, FROM_GATE);
        question.others.iter().for_each(|&var| _ = self.reach(question, var, FROM_OTHERS));
        (self.queued, self.inspected) = (0, 0);
        self.revealed.clear();
        self.converge(question, Tuning::FIRST_SUBCIRCUIT, (question.budget / Tuning::LOAD_TICKS) as usize);
    }

    /// Loads, latest gate first, logic that only one side of the question reads: `leaders` gates of
    /// the leader at most, and no further than to `size`.
    pub(super) fn converge(&mut self, question: &Question, mut leaders: usize, size: usize) {
        while self.loaded < size && leaders > 0 {
            let positions = self.outer[self.queued..].iter().map(|&var| question.graph.pass.position(var));
            self.heap.extend(positions.zip(self.queued as u32..).filter(|&(position, _)| position > 0));
            self.queued = self.outer.len();
            let Some((_, index)) = self.heap.pop() else { break };
            if matches!(self.flags[index as usize], FROM_GATE | FROM_OTHERS) {
                leaders -= usize::from(question.graph.pass.is_leader(self.outer[index as usize]));
                self.load(question, index as usize);
            }
        }
    }

    /// The solver's literal for a variable, which `sides` reach. The constant has none.
    #[inline]
    fn reach(&mut self, question: &Question, var: Var, sides: u8) -> Option<Lit> {
        if var == Var::CONSTANT {
            return None;
        }
        if self.inner[var.index()] == 0 {
            self.solver.add_var(question.sample.get(var.lit())[0] >> self.lane & 1 == 1);
            self.outer.push(var);
            self.flags.push(0);
            self.inner[var.index()] = self.outer.len() as u32;
            for fact in question.graph.facts.about(var) {
                if fact.lits.iter().all(|lit| self.inner[lit.var().index()] != 0) {
                    self.recall(question.graph, fact);
                }
            }
        }
        let inner = Var(self.inner[var.index()] - 1);
        self.flags[inner.index()] |= sides;
        Some(inner.lit())
    }

    /// Loads the facts about its variables whose ids are `first` or later.
    pub(super) fn recall_since(&mut self, graph: Graph, first: ClauseId) {
        for index in 0..self.outer.len() {
            let var = self.outer[index];
            for fact in graph.facts.about(var).iter().rev().take_while(|fact| fact.id.0 >= first.0) {
                if fact.lits[0].var() == var && fact.lits.iter().all(|lit| self.inner[lit.var().index()] != 0)
                {
                    self.recall(graph, fact);
                }
            }
        }
    }

    /// Loads a fact, unless a merge has outdated it.
    fn recall(&mut self, graph: Graph, fact: &Fact) {
        if !fact.lits.iter().any(|lit| graph.equalities.is_merged(lit.var())) {
            let lits: CellClause = fact.lits.iter().map(|&lit| self.inner(lit)).collect();
            self.solver.add_clause(fact.id, &lits);
        }
    }

    #[inline]
    pub(super) fn inner(&self, lit: Lit) -> Lit {
        renamed(&self.inner, lit)
    }

    pub(super) fn load(&mut self, question: &Question, index: usize) {
        let (var, sides) = (self.outer[index], self.flags[index]);
        self.flags[index] |= LOADED;
        self.loaded += 1;
        self.solver.ticks += Tuning::LOAD_TICKS;
        let (graph, root) = (question.graph, Var(index as u32).lit());
        if let Some([a, b]) = graph.plain_operands(var)
            && let [Some(x), Some(y)] = [a, b].map(|lit| self.reach(question, lit.var(), sides))
        {
            let (a, b) = (x ^ a.is_negated(), y ^ b.is_negated());
            self.solver.add_clause(ClauseId::gate(var, 0), &[!root, a]);
            self.solver.add_clause(ClauseId::gate(var, 1), &[!root, b]);
            self.solver.add_clause(ClauseId::gate(var, 2), &[root, !a, !b]);
            return;
        }
        self.load_clauses(question, var, sides);
    }

    fn load_clauses(&mut self, question: &Question, var: Var, sides: u8) {
        question.graph.leaves(var).iter().for_each(|&leaf| _ = self.reach(question, leaf, sides));
        let mut count = 0;
        question.graph.clauses(
            var,
            |lit| renamed(&self.inner, lit),
            |id, lits| {
                self.solver.add_clause(id, lits);
                count += 1;
            },
        );
        self.solver.ticks += count / 2;
    }

    /// Loads, up to `size`, the gates whose values follow from the assumptions, and what follows from
    /// those. A refutation by propagation alone may run far down one thin path.
    pub(super) fn follow_implied(&mut self, question: &Question, size: usize) {
        let mut place = 0;
        while let Some(index) =
            self.solver.implied(place).map(|lit| lit.var().index()).filter(|_| self.loaded < size)
        {
            if self.flags[index] & LOADED == 0 && question.graph.pass.position(self.outer[index]) > 0 {
                self.load(question, index);
            }
            place += 1;
        }
    }

    /// Loads the own logic of a few hidden gates that the top of the subcircuit reads.
    pub(super) fn reveal(&mut self, question: &Question) {
        let graph = Graph { definitions: &[], ..question.graph };
        let question = &Question { graph, ..*question };
        let (mut next, most) =
            (self.revealed.len(), (self.revealed.len() + Tuning::REVEALED_AT_ONCE).min(Tuning::MAX_REVEALED));
        while self.revealed.len() < most {
            let (reader, sides) = if let Some(&hidden) = self.revealed.get(next) {
                next += 1;
                (hidden, FROM_GATE)
            } else if self.inspected < self.outer.len().min(Tuning::SMALL_SUBCIRCUIT) {
                self.inspected += 1;
                (self.outer[self.inspected - 1], self.flags[self.inspected - 1] & !LOADED)
            } else {
                return;
            };
            for &leaf in graph.own_leaves(reader).iter() {
                if graph.hidden[leaf.index()] > 0 && !self.revealed.contains(&leaf) {
                    self.revealed.push(leaf);
                    self.reach(question, graph.equalities.parent(leaf.lit()).var(), sides);
                    self.load_clauses(question, leaf, sides);
                }
            }
        }
    }

    /// Whether the subcircuit is the whole cone. If not, the cursor is at a gate that is not loaded.
    pub(super) fn is_whole(&mut self, graph: Graph) -> bool {
        let is_open =
            |index: usize| self.flags[index] & LOADED == 0 && graph.pass.position(self.outer[index]) > 0;
        self.cursor =
            (self.cursor..self.outer.len()).find(|&index| is_open(index)).unwrap_or(self.outer.len());
        self.cursor == self.outer.len()
    }

    /// Loads gates, nearest first, until there are `size`.
    pub(super) fn grow(&mut self, question: &Question, size: usize) {
        self.solver.rewind();
        while self.loaded < size && !self.is_whole(question.graph) {
            self.load(question, self.cursor);
        }
    }
}
