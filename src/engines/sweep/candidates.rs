//! What simulation suggests: the classes of candidates, kept up to date from pass to pass.

use std::collections::VecDeque;

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};
use fastrand::Rng;

use super::classes::CandidateClasses;
use super::mapping::Mapping;
use super::pass::Pass;
use super::store::PatternStore;
use crate::aig::patterns::{InputCube, Packed, mutated, random_word};
use crate::aig::simulate::Simulation;
use crate::control::Control;
use crate::proof::points::Points;
use crate::tuning::Tuning;

const BLOCK: usize = Tuning::SIMULATION_BLOCK;

pub struct Candidates {
    pub classes: CandidateClasses,
    /// The latest 64 patterns.
    pub sample: Simulation<1>,
    /// Only a pass that looks for definitions has one.
    pub store: Option<PatternStore>,
    /// The latest words that split a class.
    recent: VecDeque<Vec<[u64; 1]>>,
    rng: Rng,
    rounds: usize,
}

/// The signals that can be candidates, in the order of the pass.
fn signals<'a>(miter: &'a Miter, pass: &'a Pass, mapping: &'a Mapping) -> impl Iterator<Item = Var> + 'a {
    let inputs = (0..miter.inputs()).map(|input| miter.input(Side::Golden, input));
    let gates = pass.gates.iter().map(|gate| gate.var).filter(|var| !mapping.is_inner[var.index()]);
    [Var::CONSTANT].into_iter().chain(inputs).chain(gates)
}

impl Candidates {
    /// Simulates random patterns, closes the points that differ on them, and forms the classes.
    pub fn new(miter: &Miter, pass: &Pass, mapping: &Mapping, points: &mut Points) -> Candidates {
        let mut candidates = Candidates {
            classes: CandidateClasses::default(),
            sample: Simulation::new(miter),
            store: None,
            recent: VecDeque::new(),
            rng: Rng::with_seed(0),
            rounds: 0,
        };
        let inputs = candidates.random_inputs(miter);
        candidates.sample.run(miter, &inputs, &pass.gates);
        let member = |var: Var| var.lit() ^ (candidates.sample.get(var.lit())[0] & 1 == 1);
        let mut hashed: Vec<(u64, Lit)> = Vec::with_capacity(1 + miter.inputs() + pass.gates.len());
        hashed.extend(signals(miter, pass, mapping).map(|var| (0, member(var))));
        let mut simulation = Simulation::<BLOCK>::new(miter);
        for _ in 0..Tuning::RANDOM_BLOCKS {
            let inputs = candidates.random_inputs(miter);
            simulation.run(miter, &inputs, &pass.gates);
            points.compare(miter, &inputs, &simulation);
            for (hash, lit) in &mut hashed {
                *hash = simulation.get(*lit).iter().fold(*hash, |hash, &word| mix(hash ^ word));
            }
        }
        drop(simulation);
        candidates.classes = CandidateClasses::new(
            miter.variables(),
            hashed.iter().map(|&(hash, lit)| ((hash >> 32) as u32, lit)),
        );
        // Some of so many short hashes collide.
        candidates.classes.refine(&candidates.sample, pass);
        candidates
    }

    /// Carries the classes over to a new pass.
    pub fn reorder(&mut self, miter: &Miter, pass: &Pass, mapping: &Mapping) {
        self.store = None;
        self.classes = CandidateClasses::new(
            miter.variables(),
            signals(miter, pass, mapping).filter_map(|var| self.classes.of(var)),
        );
    }

    /// How many follower gates have no candidate in the leader, and of how many that matter.
    pub fn count_alone(&self, pass: &Pass, mapping: &Mapping) -> (usize, usize) {
        let followers = pass.gates[pass.leaders()..].iter().map(|gate| gate.var);
        let followers =
            followers.filter(|var| !mapping.is_inner[var.index()] && !mapping.is_covered[var.index()]);
        let is_alone = |&var: &Var| {
            self.classes.before(var, pass).next().is_none_or(|first| !pass.is_leader(first.var()))
        };
        (followers.clone().filter(is_alone).count(), followers.count())
    }

    /// Simulates all of `counterexamples`, against the classes and the points.
    pub fn refine(
        &mut self,
        miter: &Miter,
        pass: &Pass,
        counterexamples: &mut Vec<InputCube>,
        points: &mut Points,
    ) {
        while !counterexamples.is_empty() {
            let inputs = Packed::new(&mut self.rng, miter.inputs(), counterexamples).words;
            self.simulate(miter, pass, inputs, points);
        }
    }

    /// Spends up to `ticks` on patterns that are random or near to ones that have split a class, and
    /// stops when they no longer part a follower from its candidates. That is far cheaper than a solver for each wrong guess.
    pub fn explore(
        &mut self,
        miter: &Miter,
        pass: &Pass,
        ticks: u64,
        points: &mut Points,
        control: &Control,
    ) {
        let words = ticks * Tuning::SIMULATED_PER_TICK / (pass.gates.len() + 4 * miter.inputs() + 1) as u64;
        let (mut idle, mut simulation) = (0, None);
        for _ in 0..words / BLOCK as u64 {
            let mut block = vec![[0; BLOCK]; miter.inputs()];
            for word in 0..BLOCK {
                let inputs = match self.recent.len() {
                    recent if recent == 0 || word == 0 => self.random_inputs(miter),
                    recent => {
                        let parent = &self.recent[self.rng.usize(..recent)];
                        mutated(&mut self.rng, parent)
                    }
                };
                block.iter_mut().zip(inputs).for_each(|(words, [input])| words[word] = input);
            }
            let simulation = simulation.get_or_insert_with(|| Simulation::<BLOCK>::new(miter));
            simulation.run(miter, &block, &pass.gates);
            points.compare(miter, &block, simulation);
            idle += BLOCK as u64;
            for (word, moved) in self.classes.refine(simulation, pass).into_iter().enumerate() {
                if let Some(moved) = moved {
                    self.remember(block.iter().map(|words| [words[word]]).collect());
                    idle = if pass.is_leader(moved) { idle } else { 0 };
                }
            }
            if idle > Tuning::MAX_IDLE_WORDS.min(8 + words / 8) || control.is_stopped() {
                break;
            }
        }
    }

    fn simulate(&mut self, miter: &Miter, pass: &Pass, inputs: Vec<[u64; 1]>, points: &mut Points) {
        self.sample.run(miter, &inputs, &pass.gates);
        points.compare(miter, &inputs, &self.sample);
        self.store.iter_mut().for_each(|store| store.add(miter, pass, &self.sample));
        if self.classes.refine(&self.sample, pass) != [None] {
            self.remember(inputs);
        }
    }

    fn remember(&mut self, inputs: Vec<[u64; 1]>) {
        self.recent.truncate(Tuning::RECENT_WORDS - 1);
        self.recent.push_front(inputs);
    }

    /// Starts to keep the values of every signal: on fresh patterns, and on all counterexamples to come.
    pub fn store_patterns(&mut self, miter: &Miter, pass: &Pass) {
        let mut store = PatternStore::new(miter);
        for round in 0..Tuning::FRESH_WORDS + self.recent.len() {
            let inputs = match round.checked_sub(Tuning::FRESH_WORDS) {
                Some(recent) => self.recent[recent].clone(),
                None if round % 2 == 0 => (0..miter.inputs()).map(|_| [self.rng.u64(..)]).collect(),
                None => self.random_inputs(miter),
            };
            self.sample.run(miter, &inputs, &pass.gates);
            store.add(miter, pass, &self.sample);
        }
        self.store = Some(store);
    }

    fn random_inputs<const W: usize>(&mut self, miter: &Miter) -> Vec<[u64; W]> {
        let mut inputs = vec![[0; W]; miter.inputs()];
        for word in 0..W {
            random_word(&mut self.rng, self.rounds, &mut inputs.iter_mut().map(|words| &mut words[word]));
            self.rounds += 1;
        }
        inputs
    }
}

#[inline]
fn mix(value: u64) -> u64 {
    let product = u128::from(value ^ 0x2d35_8dcc_aa6c_78a5) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
