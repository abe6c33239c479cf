//! Looks for differences where arithmetic hides them from random patterns.
//!
//! Extreme operands, such as the most negative number, have one bit that differs from the others. And
//! with one factor fixed at a few bits, a product is a short sum, which a solver can steer to any value.

use eclor_check::logic::{ClauseId, Lit, Var};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::network::Network;
use crate::aig::graph::Gate;
use crate::aig::patterns::mutated;
use crate::aig::simulate::{Simulation, evaluate_all};
use crate::control::Control;
use crate::proof::relations::Relations;
use crate::sat::small::{Solver, Status};
use crate::tuning::Tuning;

/// The words of patterns that are simulated at once.
const BLOCK: usize = 4;

pub struct Corners<'c, 'a> {
    network: &'c Network<'a>,
    inputs: Vec<Var>,
    effort: u32,
    control: &'c Control,
    rng: Rng,
    pub ticks: u64,
}

/// The logic of the open points, as the relations have it.
struct OpenLogic {
    gates: Vec<Gate>,
    simulation: Simulation<BLOCK>,
}

impl<'c, 'a> Corners<'c, 'a> {
    pub fn new(network: &'c Network<'a>, effort: u32, control: &'c Control) -> Self {
        let inputs = (1..network.copied() as u32)
            .map(Var)
            .take_while(|&var| network.operands(var).is_none())
            .collect();
        Corners { network, inputs, effort, control, rng: Rng::with_seed(effort.into()), ticks: 0 }
    }

    fn open_logic(&self, relations: &mut Relations) -> OpenLogic {
        relations.points.update(&relations.equalities);
        let (miter, signals) =
            (self.network.miter, relations.points.open.iter().flat_map(|&(_, signals)| signals));
        let operands =
            |var| miter.fanins(var).unwrap_or_default().map(|lit| relations.equalities.representative(lit));
        let order = relations.order(miter, signals, |_| None);
        let gates = order.into_iter().map(|var| Gate { var, operands: operands(var) }).collect();
        OpenLogic { gates, simulation: Simulation::new(miter) }
    }

    fn index(&self, input: Var) -> usize {
        self.network.miter.input_index(self.network.origin(input.lit()).var()).expect("it is an input")
    }

    /// Closes the points that differ on some patterns.
    fn simulate(&mut self, logic: &mut OpenLogic, words: &[[u64; BLOCK]], relations: &mut Relations) {
        logic.simulation.run(self.network.miter, words, &logic.gates);
        relations.points.compare(self.network.miter, words, &logic.simulation);
        self.ticks += (BLOCK * (logic.gates.len() + words.len())) as u64 / Tuning::SIMULATED_PER_TICK;
    }

    /// Simulates the vector in which these inputs are 1, and its neighbours.
    pub fn try_vector(&mut self, ones: &[Var], relations: &mut Relations) {
        let mut vector = vec![[0]; self.network.miter.inputs()];
        ones.iter().for_each(|&input| vector[self.index(input)] = [u64::MAX]);
        let near: [_; BLOCK] =
            std::array::from_fn(
                |word| if word == 0 { vector.clone() } else { mutated(&mut self.rng, &vector) },
            );
        let words: Vec<[u64; BLOCK]> =
            (0..vector.len()).map(|input| near.each_ref().map(|it| it[input][0])).collect();
        let mut logic = self.open_logic(relations);
        self.simulate(&mut logic, &words, relations);
    }

    /// `results` are signals of the network among which are the bits of its products.
    pub fn search(&mut self, results: &[Var], relations: &mut Relations) {
        self.try_pairs(relations);
        self.try_fixed_factors(results, relations);
    }

    /// Simulates the vectors in which two inputs at most differ from all others: all, or else a sample.
    fn try_pairs(&mut self, relations: &mut Relations) {
        let (mut logic, count) = (self.open_logic(relations), self.inputs.len());
        let all = count * (count + 1) / 2;
        let lanes = 64 * BLOCK / 2;
        for block in 0..all.div_ceil(lanes).min(Tuning::PAIR_BLOCKS) {
            if relations.points.open.is_empty() || self.control.is_stopped() {
                return;
            }
            // The odd lanes are the negations of the even ones.
            let mut words = vec![[0xaaaa_aaaa_aaaa_aaaa; BLOCK]; self.network.miter.inputs()];
            for lane in 0..lanes {
                let is_sample = all > lanes * Tuning::PAIR_BLOCKS;
                let pair = if is_sample { self.rng.usize(..all) } else { (block * lanes + lane) % all };
                let high = ((8 * pair + 1).isqrt() - 1) / 2;
                let low = pair - high * (high + 1) / 2;
                for input in [Some(high), Some(low).filter(|&low| low != high)].into_iter().flatten() {
                    words[self.index(self.inputs[input])][lane / 32] ^= 3 << (2 * (lane % 32));
                }
            }
            self.simulate(&mut logic, &words, relations);
        }
    }

    /// The inputs that `input` is multiplied by: those that change its effect on the `results`.
    fn cofactors(&mut self, input: Var, gates: &[Gate], results: &[Var]) -> Vec<Var> {
        let (mut values, mut found) = (vec![[0u64; 2]; self.network.nodes.len()], Vec::new());
        for others in self.inputs.chunks(63) {
            self.inputs.iter().for_each(|var| values[var.index()] = [0; 2]);
            others.iter().zip(1..).for_each(|(var, lane)| values[var.index()] = [1 << lane; 2]);
            values[input.index()] = [0, u64::MAX];
            evaluate_all(&mut values, gates);
            self.ticks += 2 * gates.len() as u64 / Tuning::SIMULATED_PER_TICK;
            let effect = |result: &Var| {
                let [without, with] = values[result.index()];
                (without ^ with) ^ ((without ^ with) & 1).wrapping_neg()
            };
            let lanes = results.iter().fold(0, |lanes, result| lanes | effect(result));
            found.extend(
                others.iter().zip(1..).filter(|(_, lane)| lanes >> lane & 1 == 1).map(|(var, _)| var),
            );
        }
        found
    }

    /// Asks a solver for a difference, with the inputs of one factor fixed.
    fn try_fixed_factors(&mut self, results: &[Var], relations: &mut Relations) {
        let allowance =
            (Tuning::FACTOR_TICKS * self.network.copied() as u64) << self.effort.min(Tuning::MAX_RAISES);
        let (limit, mut factors) = (self.ticks + allowance, self.factors(results));
        let (mut difference, mut open) = (Difference::default(), usize::MAX);
        for question in 0.. {
            if self.ticks > limit || relations.points.open.is_empty() || self.control.is_stopped() {
                return;
            }
            if std::mem::replace(&mut open, relations.points.open.len()) != relations.points.open.len() {
                difference = Difference::new(&self.open_logic(relations).gates, relations);
            }
            let factor = &mut factors[question % 2];
            self.rng.shuffle(factor);
            let (ones, is_dense) = (1 + question / 2 % 3, question / 6 % 4 == 3);
            let fixed =
                factor.iter().enumerate().map(|(place, var)| var.lit() ^ ((place < ones) == is_dense));
            let assumptions: Vec<Lit> = fixed.map(|lit| difference.lit(self.network.origin(lit))).collect();
            difference.solver.assume(&assumptions);
            let status =
                difference.solver.solve(allowance / Tuning::FACTOR_QUESTIONS, usize::MAX, self.control);
            self.ticks += std::mem::take(&mut difference.solver.ticks) + Tuning::NETWORK_TICKS;
            if status == Status::Satisfiable {
                let mut ones = self.inputs.clone();
                ones.retain(|input| {
                    let lit = difference.lit(self.network.origin(input.lit()));
                    difference.solver.value(lit.var())
                });
                self.try_vector(&ones, relations);
            }
        }
    }

    /// The inputs of two factors of a product.
    fn factors(&mut self, results: &[Var]) -> [Vec<Var>; 2] {
        let gates: Vec<Gate> = self.network.gates().collect();
        let mut busiest = self.inputs.clone();
        self.rng.shuffle(&mut busiest);
        let mean =
            busiest.iter().map(|&var| self.network.readers(var).len()).sum::<usize>() / busiest.len().max(1);
        busiest.retain(|&var| self.network.readers(var).len() >= mean);
        let mut widest = |inputs: &[Var]| {
            let probes = inputs.iter().take(Tuning::FACTOR_PROBES);
            probes
                .map(|&input| self.cofactors(input, &gates, results))
                .max_by_key(Vec::len)
                .unwrap_or_default()
        };
        let first = widest(&busiest);
        [widest(&first), first]
    }
}

/// A solver that has the open logic, and that some open point differs. No proof is taken from it.
#[derive(Default)]
struct Difference {
    solver: Solver,
    /// The solver's variable for each of the miter's.
    inner: FxHashMap<Var, Var>,
}

impl Difference {
    fn new(gates: &[Gate], relations: &Relations) -> Difference {
        let mut this = Difference::default();
        let never = this.lit(Lit::FALSE);
        this.add(vec![!never]);
        for gate in gates {
            let [a, b, own] = [gate.operands[0], gate.operands[1], gate.var.lit()].map(|lit| this.lit(lit));
            [vec![!own, a], vec![!own, b], vec![own, !a, !b]].into_iter().for_each(|clause| this.add(clause));
        }
        let mut differences = vec![never];
        for (_, signals) in &relations.points.open {
            let ([golden, revised], differs) =
                (signals.map(|lit| this.lit(lit)), this.solver.add_var(true).lit());
            this.add(vec![!differs, golden, revised]);
            this.add(vec![!differs, !golden, !revised]);
            differences.push(differs);
        }
        this.add(differences);
        this
    }

    fn lit(&mut self, lit: Lit) -> Lit {
        self.inner.entry(lit.var()).or_insert_with(|| self.solver.add_var(false)).lit() ^ lit.is_negated()
    }

    fn add(&mut self, mut clause: Vec<Lit>) {
        clause.sort_unstable();
        clause.dedup();
        if clause.windows(2).all(|pair| pair[0] != !pair[1]) {
            self.solver.add_clause(ClauseId::default(), &clause);
        }
    }
}
