//! The relatives of a gate: the leader signals that the logic just below it determines.
//!
//! They are simulated on random values at the edge of that logic. What they share with the gate on
//! those holds for a local reason, however rarely the real inputs stir either.

use eclor_check::logic::{Lit, Var};

use super::graph::Graph;
use crate::aig::simulate::Value;
use crate::tuning::Reach;

pub const WORDS: usize = 8;
pub type Signature = [u64; WORDS];

/// The leader gates that read each signal, as linked lists that grow with the pass.
pub struct Readers {
    /// For each signal its latest link plus one, and the length of its list.
    heads: Vec<(u32, u32)>,
    links: Vec<Reader>,
}

#[derive(Clone, Copy)]
struct Reader {
    gate: Var,
    other_operand: Var,
    next: u32,
}

impl Readers {
    pub fn new(variables: usize) -> Readers {
        Readers { heads: vec![(0, 0); variables], links: Vec::with_capacity(variables) }
    }

    pub fn add(&mut self, gate: Var, [a, b]: [Lit; 2]) {
        for (operand, other) in [(a, b), (b, a)] {
            let head = &mut self.heads[operand.var().index()];
            self.links.push(Reader { gate, other_operand: other.var(), next: head.0 });
            *head = (self.links.len() as u32, head.1 + 1);
        }
    }

    pub fn count(&self, var: Var) -> u32 {
        self.heads[var.index()].1
    }

    fn of(&self, var: Var) -> impl Iterator<Item = Reader> {
        let link = |at: u32| at.checked_sub(1).map(|at| self.links[at as usize]);
        std::iter::successors(link(self.heads[var.index()].0), move |reader| link(reader.next))
    }
}

pub struct Relatives {
    /// For each variable of the miter, its place in `vars` plus one, or 0.
    places: Vec<u32>,
    /// The gate, the logic below it, and then what that determines.
    pub vars: Vec<Var>,
    pub signatures: Vec<Signature>,
    /// How many leader signals the gate's own logic reads.
    pub support: usize,
    /// The latest of those.
    pub anchor: Var,
    /// The work done, for the caller to take.
    pub ticks: u64,
    edge: Vec<Var>,
    inside: Vec<Var>,
}

impl Relatives {
    pub fn new(variables: usize) -> Relatives {
        let (vars, edge, inside) = Default::default();
        Relatives {
            places: vec![0; variables],
            vars,
            signatures: Vec::new(),
            support: 0,
            anchor: Var::CONSTANT,
            ticks: 0,
            edge,
            inside,
        }
    }

    /// Finds and simulates the relatives of `gate`, until `is_enough` holds of one beside it. Returns false
    /// if the gate's own logic is too large for that: then only a part of it is listed, with no values.
    pub fn collect(
        &mut self,
        graph: Graph,
        readers: &Readers,
        gate: Var,
        reach: Reach,
        mut is_enough: impl FnMut(Var, &Signature, &Signature) -> bool,
    ) -> bool {
        if !self.step_back(graph, gate, reach) {
            return false;
        }
        self.simulate(graph);
        // A reader of the busiest signal is found from its other operand.
        let busiest = self.vars.iter().copied().max_by_key(|&var| readers.count(var));
        let mut place = 0;
        while place + 1 < self.vars.len() && self.vars.len() < reach.signals {
            place += 1;
            let var = self.vars[place];
            if Some(var) == busiest || readers.count(var) > reach.readers {
                continue;
            }
            for reader in readers.of(var) {
                if self.has(reader.other_operand) && !self.has(reader.gate) {
                    let signature = self.and(graph, reader.gate);
                    self.add(reader.gate);
                    self.signatures.push(signature);
                    if is_enough(reader.gate, &signature, &self.signatures[0]) {
                        return true;
                    }
                }
            }
        }
        true
    }

    /// Adds gates that read a relative and something else. They have no
    /// local values.
    pub fn widen(&mut self, readers: &Readers, reach: Reach) {
        let mut place = 0;
        while place + 1 < self.vars.len() && self.vars.len() < reach.signals {
            place += 1;
            let var = self.vars[place];
            if readers.count(var) <= reach.readers {
                readers.of(var).for_each(|reader| self.include(reader.gate));
            }
        }
    }

    pub fn include(&mut self, var: Var) {
        if !self.has(var) {
            self.add(var);
        }
    }

    #[inline]
    fn has(&self, var: Var) -> bool {
        self.places[var.index()] != 0
    }

    #[inline]
    fn add(&mut self, var: Var) {
        self.ticks += 1;
        self.vars.push(var);
        self.places[var.index()] = self.vars.len() as u32;
    }

    /// Takes in the follower's logic below the gate, and then the leader gates that widen the edge least.
    fn step_back(&mut self, graph: Graph, gate: Var, reach: Reach) -> bool {
        self.vars.drain(..).for_each(|var| self.places[var.index()] = 0);
        self.edge.clear();
        self.inside.clear();
        self.add(gate);
        self.add(Var::CONSTANT);
        self.take_in(graph, gate);
        let mut is_near = true;
        while is_near && let Some(at) = self.edge.iter().rposition(|&var| !graph.pass.is_leader(var)) {
            let var = self.edge.swap_remove(at);
            self.take_in(graph, var);
            is_near = self.vars.len() <= reach.signals / 2;
        }
        self.support = self.edge.len();
        let leaders = self.edge.iter().copied().filter(|&var| graph.pass.is_leader(var));
        self.anchor = leaders.max_by_key(|&var| graph.pass.position(var)).unwrap_or_default();
        if !is_near {
            return false;
        }
        for _ in 0..reach.back {
            let cost = |var: Var| {
                let widening = graph.operands(var)?.iter().filter(|lit| !self.has(lit.var())).count();
                Some((widening, self.places[var.index()]))
            };
            let best = self.edge.iter().enumerate().filter_map(|(at, &var)| Some((cost(var)?, at))).min();
            let Some((_, at)) = best else { break };
            let var = self.edge.swap_remove(at);
            self.take_in(graph, var);
        }
        true
    }

    fn take_in(&mut self, graph: Graph, var: Var) {
        self.inside.push(var);
        let leaves = match graph.pass.is_leader(var) {
            true => graph.operands(var).into_iter().flatten().map(Lit::var).collect(),
            false => graph.leaves(var),
        };
        for &leaf in leaves.iter() {
            if !self.has(leaf) {
                self.add(leaf);
                self.edge.push(leaf);
            }
        }
    }

    fn simulate(&mut self, graph: Graph) {
        self.signatures.clear();
        self.signatures.resize(self.vars.len(), [0; WORDS]);
        let mut rng = fastrand::Rng::with_seed(self.vars[0].0.into());
        for var in &self.edge {
            self.signatures[self.places[var.index()] as usize - 1] = std::array::from_fn(|_| rng.u64(..));
        }
        self.inside.sort_unstable_by_key(|&var| graph.pass.position(var));
        for &var in &self.inside {
            let signature = match graph.cell(var).filter(|_| !graph.pass.is_leader(var)) {
                None => self.and(graph, var),
                Some(cell) => {
                    graph.cells.rows(cell).filter(|row| row.2).fold([0; WORDS], |sum, (_, cube, _)| {
                        let product = cube.literals().fold([u64::MAX; WORDS], |product, (leaf, one)| {
                            let factor = self.signature(
                                graph.equalities.parent(graph.cells.get(cell).leaves[leaf].lit()) ^ !one,
                            );
                            product.and(factor)
                        });
                        std::array::from_fn(|word| sum[word] | product[word])
                    })
                }
            };
            self.signatures[self.places[var.index()] as usize - 1] = signature;
        }
    }

    #[inline]
    fn and(&self, graph: Graph, gate: Var) -> Signature {
        let [a, b] = graph.operands(gate).unwrap_or_default().map(|lit| self.signature(lit));
        a.and(b)
    }

    #[inline]
    fn signature(&self, lit: Lit) -> Signature {
        self.signatures[self.places[lit.var().index()] as usize - 1].negated_if(lit.is_negated())
    }
}
