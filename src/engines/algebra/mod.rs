//! The algebraic engine: proves words equal that the two circuits compute with different adders.
//!
//! It finds the adders (`cuts`, `adders`, `chains`) and the words (`words`), reduces the difference of each
//! pair of words as a polynomial (`cells`, `reduce`), and writes that as a word step (`step`). The bits
//! become equalities like any others, and sweeping goes on above them. A word that fails has its adders read
//! again, by fault simulation (`weights`, `blocks`, `ripple`), and one that lacks its low bits is completed
//! (`carries`, `columns`). Where points stay open, it looks for the corner cases of arithmetic (`corners`).

mod adders;
mod attempt;
mod blocks;
mod carries;
mod cells;
mod chains;
mod columns;
mod corners;
mod cuts;
mod fanout;
mod network;
mod polynomial;
mod reduce;
mod ripple;
mod solver;
mod step;
mod stimuli;
mod weights;
mod words;

use eclor_check::kernel::MAX_WORD;
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashSet;

use super::engine::{Engine, Problem, Round};
use crate::aig::graph::gates_of;
use crate::proof::relations::Relations;
use crate::tuning::Tuning;
use adders::Adders;
use attempt::{Attempts, Outcome};
use corners::Corners;
use cuts::Shapes;
use network::{BOTH, Network, only};
use step::Refuted;

pub struct Algebra<'a> {
    problem: Problem<'a>,
    /// The signals of the miter that are not what simulation took them for.
    refuted: FxHashSet<Var>,
    /// The signals of the miter that are bits of proved words.
    proved: FxHashSet<Var>,
    /// Values of inputs on which a signal has differed from its twin.
    counterexamples: Vec<Vec<Lit>>,
    /// The passes that have proved nothing.
    effort: u32,
    /// The last round that made a pass, and the ticks of the other engines since.
    last: Option<Round>,
    waited: u64,
    /// Whether that pass saw a word, or any has proved one.
    has_words: bool,
}

/// What one pass over the words has done.
#[derive(Default)]
struct Pass {
    ticks: u64,
    words: usize,
    proved: usize,
    is_misled: bool,
}

impl<'a> Algebra<'a> {
    pub fn new(problem: Problem<'a>) -> Algebra<'a> {
        Algebra {
            problem,
            refuted: FxHashSet::default(),
            proved: FxHashSet::default(),
            counterexamples: Vec::new(),
            effort: 0,
            last: None,
            waited: 0,
            has_words: false,
        }
    }

    /// Whether the other engines have spent so much that a pass costs little beside it, or is likely to pay.
    fn is_due(&self, relations: &Relations) -> bool {
        let (gates, is_arithmetic) = survey(self.problem.miter, relations);
        let patience = match (self.last, is_arithmetic) {
            (Some(Round { proved: 1.., .. }), _) | (None, true) => 0,
            (Some(_), true) if self.has_words => Tuning::ARITHMETIC_PATIENCE,
            (Some(_), false) if self.has_words => Tuning::WORD_PATIENCE,
            _ => Tuning::ALGEBRA_PATIENCE,
        };
        self.waited >= patience * self.last.map_or(Tuning::NETWORK_TICKS * gates, |last| last.ticks)
    }

    fn pass(&mut self, relations: &mut Relations<'a>) -> Pass {
        let Problem { miter, control, .. } = self.problem;
        let mut network = Network::new(miter, relations);
        network.simulate(self.effort.into(), &self.counterexamples);
        if let Some(inputs) = network.separate_points(control) {
            self.counterexamples.push(inputs);
            network.simulate(self.effort.into(), &self.counterexamples);
        }
        if control.is_stopped() {
            return Pass::default();
        }
        let shapes = Shapes::new(&network, &self.refuted);
        let mut adders = Adders::new(&network, &shapes);
        let work = chains::follow(
            &mut network,
            &shapes,
            &mut adders,
            &self.refuted,
            &mut relations.lemmas,
            self.effort,
            control,
        );
        if self.effort % 2 == 1 {
            adders.drop_rare_twins(&network);
        }
        let depths = adders.depths(&network);
        let words = words::find(&network, &adders, &depths, &relations.equalities);
        let lengths: Vec<usize> = words.iter().map(Vec::len).collect();
        tracing::debug!(signals = network.copied(), twins = adders.twins.len(), work, words = ?lengths, "adders");
        let ticks = Tuning::NETWORK_TICKS * network.copied() as u64 + work / Tuning::CHAIN_WORK_PER_TICK;
        let mut pass = Pass { ticks, words: words.len(), ..Pass::default() };
        let failed = self.attempt(&network, &adders, &words, &mut pass, relations);
        let longest = |is_failed: bool| {
            let words = words.iter().rev().filter(|word| failed.contains(word) == is_failed);
            words.max_by_key(|word| word.len()).map(|word| words::at_points(&network, word))
        };
        let word = longest(pass.proved == 0);
        let may_reread = self.effort > 0 && !pass.is_misled && pass.proved == 0 && survey(miter, relations).1;
        if let Some(word) = word
            && (pass.proved > 0
                || may_reread && self.reread(&mut network, &adders, &word, &mut pass, relations))
        {
            self.extend(&mut network, &adders, word, &mut pass, relations);
        }
        if pass.proved == 0 && !pass.is_misled && survey(miter, relations).1 {
            self.complete(&mut network, &shapes, &adders, &depths, &mut pass, relations);
        }
        let mut corners = Corners::new(&network, self.effort, control);
        if pass.proved == 0
            && !pass.is_misled
            && (pass.words > 0 && self.effort > 0 || !self.proved.is_empty())
        {
            let proved =
                (0..).map(Var).zip(&network.nodes).filter(|(_, node)| self.proved.contains(&node.origin));
            let open = words.iter().flatten().map(|bit| bit[0].var());
            corners.search(&proved.map(|(var, _)| var).chain(open).collect::<Vec<_>>(), relations);
        }
        Pass { ticks: pass.ticks + corners.ticks, ..pass }
    }

    /// Tries a word whose adders are read by their weights, and tells whether that has proved a bit.
    fn reread(
        &mut self,
        network: &mut Network<'a>,
        adders: &Adders,
        word: &words::Bits,
        pass: &mut Pass,
        relations: &mut Relations<'a>,
    ) -> bool {
        let mut adders = adders.clone();
        for side in 0..2 {
            let bits: Vec<Lit> = word.iter().map(|bit| bit[side]).collect();
            let (lemmas, control) = (&mut relations.lemmas, self.problem.control);
            if ripple::reread(network, &mut adders, &bits, lemmas, &mut pass.ticks, control).is_none() {
                return false;
            }
        }
        adders.depths(network);
        self.attempt(network, &adders, std::slice::from_ref(word), pass, relations).is_empty()
    }

    /// Tries the deepest open points as the top bits of words whose low bits the circuits lack.
    fn complete(
        &mut self,
        network: &mut Network<'a>,
        shapes: &Shapes,
        adders: &Adders,
        depths: &[u32],
        pass: &mut Pass,
        relations: &mut Relations<'a>,
    ) {
        let mut tops = network.points.clone();
        tops.sort_by_key(|top| {
            std::cmp::Reverse(depths[top[0].var().index()] + depths[top[1].var().index()])
        });
        for top in tops.into_iter().take(Tuning::TOP_BITS) {
            let mut adders = adders.clone();
            let word =
                columns::complete(network, shapes, top, &mut adders, &mut relations.lemmas, &mut pass.ticks);
            tracing::debug!(bits = word.len(), "columns");
            adders.depths(network);
            if self.attempt(network, &adders, &[word], pass, relations).is_empty() || pass.is_misled {
                return;
            }
        }
    }

    /// Tries the last few open points as the top bits of a proved word, where its chains have ended early.
    fn extend(
        &mut self,
        network: &mut Network<'a>,
        adders: &Adders,
        mut word: words::Bits,
        pass: &mut Pass,
        relations: &mut Relations<'a>,
    ) {
        loop {
            let class = |lit: Lit| relations.equalities.representative(network.origin(lit));
            let open: Vec<[Lit; 2]> =
                network.points.iter().copied().filter(|&[a, b]| class(a) != class(b)).collect();
            if open.len() > Tuning::TOP_BITS || word.len() >= MAX_WORD {
                return;
            }
            let mut longer = open.into_iter().map(|bit| [&word[..], &[bit]].concat());
            match longer.find(|word| self.reread(network, adders, word, pass, relations)) {
                Some(longer) => word = longer,
                None => return,
            }
        }
    }

    /// Tries some words under one reading of the adders, and returns those that are not proved.
    fn attempt<'w>(
        &mut self,
        network: &Network<'a>,
        adders: &Adders,
        words: &'w [words::Bits],
        pass: &mut Pass,
        relations: &mut Relations<'a>,
    ) -> Vec<&'w words::Bits> {
        let control = self.problem.control;
        let mut attempts = Attempts::new(network, adders, &mut self.proved, self.effort, control);
        let (mut corners, mut failed) = (Corners::new(network, self.effort, control), Vec::new());
        let mut is_misled = false;
        for word in words {
            // The words above one that is misread would fail for want of it.
            if is_misled || control.is_stopped() {
                break;
            }
            let before = pass.proved;
            for outcome in attempts.prove(word, relations) {
                match outcome {
                    Outcome::Proved(bits) => pass.proved += bits,
                    Outcome::Differs(ones) => corners.try_vector(&ones, relations),
                    Outcome::Misled(refuted) => {
                        for each in refuted {
                            match each {
                                Refuted::By(inputs) => {
                                    corners.try_vector(&network.true_inputs(&inputs), relations);
                                    self.counterexamples.push(inputs);
                                }
                                Refuted::Signal(var) => _ = self.refuted.insert(var),
                            }
                        }
                        is_misled = true;
                    }
                }
            }
            failed.extend((pass.proved == before).then_some(word));
        }
        pass.is_misled |= is_misled;
        pass.ticks += attempts.ticks() + corners.ticks;
        failed
    }
}

/// The gates of the open logic, and whether much of it is XORs that the other engines have not matched.
fn survey(miter: &Miter, relations: &Relations) -> (u64, bool) {
    let is_live = relations.open_cone(miter);
    let live = || gates_of(miter).filter(|gate| is_live[gate.var.index()]);
    let class = |var: Var| relations.equalities.representative(var.lit()).var().index();
    let mut sides = vec![0; miter.variables()];
    live().for_each(|gate| sides[class(gate.var)] |= only(miter.side(gate.var)));
    let is_xor = |operands: [Lit; 2]| match operands.map(|lit| miter.fanins(lit.var())) {
        [Some([a, b]), Some(other)] => other == [!a, !b] || other == [!b, !a],
        _ => false,
    };
    let (mut xors, mut alone) = ([0; 2], [0; 2]);
    for gate in live().filter(|gate| is_xor(gate.operands)) {
        xors[miter.side(gate.var) as usize] += 1;
        alone[miter.side(gate.var) as usize] += u64::from(sides[class(gate.var)] != BOTH);
    }
    let gates = live().count() as u64;
    let is_arithmetic =
        (0..2).all(|side| 2 * alone[side] > xors[side] && Tuning::GATES_PER_XOR * alone[side] > gates);
    (gates, is_arithmetic)
}

impl<'a> Engine<'a> for Algebra<'a> {
    fn name(&self) -> &'static str {
        "algebra"
    }

    fn round(&mut self, relations: &mut Relations<'a>, budget: u64) -> Round {
        self.waited += budget;
        if budget <= 1 || !self.is_due(relations) {
            return Round::default();
        }
        let (mut round, mut words) = (Round::default(), 0);
        for _ in 0..Tuning::CORRECTIONS {
            let pass = self.pass(relations);
            relations.points.update(&relations.equalities);
            (round.ticks, round.proved, words) =
                (round.ticks + pass.ticks, round.proved + pass.proved, pass.words);
            if !pass.is_misled || relations.points.open.is_empty() || self.problem.control.is_stopped() {
                break;
            }
        }
        self.effort += u32::from(round.proved == 0);
        (self.last, self.waited) = (Some(round), 0);
        self.has_words = words > 0 || !self.proved.is_empty();
        round
    }
}
