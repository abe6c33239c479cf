//! One pass over the words of the open logic: each way to read them, until one proves something.

use eclor_check::kernel::MAX_WORD;
use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashSet;

use super::adders::Adders;
use super::attempt::{Attempts, Outcome};
use super::corners::Corners;
use super::cuts::Shapes;
use super::network::Network;
use super::step::Refuted;
use super::survey::survey;
use super::{chains, columns, ripple, words};
use crate::engines::engine::Problem;
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

/// What one pass leaves for the next.
pub struct Passes<'a> {
    problem: Problem<'a>,
    /// The signals of the miter that are not what simulation took them for.
    refuted: FxHashSet<Var>,
    /// The signals of the miter that are bits of proved words.
    proved: FxHashSet<Var>,
    /// Values of inputs on which a signal has differed from its twin.
    counterexamples: Vec<Vec<Lit>>,
    /// The passes that have proved nothing.
    pub effort: u32,
}

/// What one pass over the words has done.
#[derive(Default)]
pub struct Pass {
    pub ticks: u64,
    pub words: usize,
    pub proved: usize,
    pub is_misled: bool,
}

impl<'a> Passes<'a> {
    pub fn new(problem: Problem<'a>) -> Passes<'a> {
        let (refuted, proved, counterexamples) = Default::default();
        Passes { problem, refuted, proved, counterexamples, effort: 0 }
    }

    pub fn has_proved(&self) -> bool {
        !self.proved.is_empty()
    }

    pub fn run(&mut self, relations: &mut Relations<'a>) -> Pass {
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
        let may_complete = words.is_empty() || self.effort >= Tuning::COMPLETION_EFFORT;
        if may_complete && pass.proved == 0 && !pass.is_misled && survey(miter, relations).1 {
            self.complete(&mut network, &shapes, &adders, &depths, &mut pass, relations);
        }
        let mut corners = Corners::new(&network, self.effort, control);
        if pass.proved == 0 && !pass.is_misled && (pass.words > 0 && self.effort > 0 || self.has_proved()) {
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
            let (before, mut adders) = (adders.all.len(), adders.clone());
            let word =
                columns::complete(network, shapes, top, &mut adders, &mut relations.lemmas, &mut pass.ticks);
            tracing::debug!(bits = word.len(), "columns");
            if adders.all.len() - before < Tuning::MIN_ADDERS {
                continue;
            }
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
