//! Tries to prove the words of one network, each in a few ways.

use eclor_check::logic::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::adders::Adders;
use super::cells::Cover;
use super::network::{BOTH, Network};
use super::reduce::{Failure, Reduction, Sharing};
use super::step::{Reduced, Refuted, Writer};
use crate::control::Control;
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

pub enum Outcome {
    /// So many bits have become equalities.
    Proved(usize),
    /// The words differ where these inputs are 1 and the others 0.
    Differs(Vec<Var>),
    /// Some signals could not be proved to be what simulation took them for.
    Misled(Vec<Refuted>),
}

pub struct Attempts<'t, 'a> {
    network: &'t Network<'a>,
    adders: &'t Adders,
    /// The signals of the miter that are bits of proved words.
    proved: &'t mut FxHashSet<Var>,
    effort: u32,
    control: &'t Control,
    writer: Writer,
    /// What the relations say of the network, until they change.
    sharing: Option<Sharing>,
    work: u64,
    /// The work of the reductions that have led nowhere.
    wasted: u64,
}

impl<'t, 'a> Attempts<'t, 'a> {
    pub fn new(
        network: &'t Network<'a>,
        adders: &'t Adders,
        proved: &'t mut FxHashSet<Var>,
        effort: u32,
        control: &'t Control,
    ) -> Self {
        Attempts {
            network,
            adders,
            proved,
            effort,
            control,
            writer: Writer::default(),
            sharing: None,
            work: 0,
            wasted: 0,
        }
    }

    pub fn ticks(&self) -> u64 {
        self.work + self.writer.subcircuit.solver.ticks
    }

    /// The work that a reduction over so many cells may take.
    fn allowance(&self, cells: usize) -> u64 {
        (Tuning::WORK_PER_CELL * cells as u64 + Tuning::WORK_PER_WORD)
            * 3u64.pow(self.effort.min(Tuning::MAX_RAISES))
    }

    /// Tries a word, and then shorter ones: its top bits may be no part of it, or be wrong.
    pub fn prove(&mut self, word: &[[Lit; 2]], relations: &mut Relations<'a>) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        for dropped in [0, 1, 2 << self.effort.min(Tuning::MAX_RAISES)] {
            let bits = &word[..word.len().saturating_sub(dropped)];
            let is_open = |bit: &[Lit; 2]| {
                let class = |lit: Lit| relations.equalities.representative(self.network.origin(lit));
                self.is_of_miter(bit) && class(bit[0]) != class(bit[1])
            };
            let is_spent = self.wasted > self.allowance(self.network.copied() / Tuning::GATES_PER_CELL);
            if dropped > 0 && bits.len() < Tuning::MIN_WORD
                || !bits.iter().any(is_open)
                || is_spent
                || self.control.is_stopped()
            {
                break;
            }
            outcomes.extend(self.attempt(bits, relations));
            if let Some(Outcome::Proved(_) | Outcome::Misled(_)) = outcomes.last() {
                break;
            }
        }
        outcomes
    }

    /// Whether neither signal of a bit is a defined gate.
    fn is_of_miter(&self, bit: &[Lit; 2]) -> bool {
        bit.iter().all(|lit| lit.var().index() < self.network.copied())
    }

    fn sharing(&self, relations: &Relations) -> Sharing {
        let (nodes, copied) = (&self.network.nodes, &self.network.nodes[..self.network.copied()]);
        let classes: Vec<Lit> =
            copied.iter().map(|node| relations.equalities.representative(node.origin.lit())).collect();
        let mut sides = FxHashMap::from_iter([(Var::CONSTANT, BOTH)]);
        copied
            .iter()
            .zip(&classes)
            .for_each(|(node, class)| *sides.entry(class.var()).or_default() |= node.sides);
        let mut is_shared: Vec<bool> = classes.iter().map(|class| sides[&class.var()] == BOTH).collect();
        is_shared.resize(nodes.len(), false);
        Sharing {
            classes,
            is_shared,
            is_opaque: nodes.iter().map(|node| self.proved.contains(&node.origin)).collect(),
        }
    }

    fn attempt(&mut self, bits: &[[Lit; 2]], relations: &mut Relations<'a>) -> Option<Outcome> {
        let (network, control) = (self.network, self.control);
        if self.sharing.is_none() {
            self.sharing = Some(self.sharing(relations));
        }
        let mut sharing = self.sharing.clone()?;
        for var in bits.as_flattened().iter().map(|lit| lit.var().index()) {
            (sharing.is_shared[var], sharing.is_opaque[var]) = (false, false);
        }
        let mut cover = Cover::new(network, self.adders, bits.as_flattened(), &sharing.is_shared);
        let (cells, allowance) = (cover.cells.len(), self.allowance(cover.cells.len()));
        let subcircuit = &mut self.writer.subcircuit;
        let before = subcircuit.solver.ticks;
        let mut prover = |clause| {
            (subcircuit.solver.ticks - before < allowance).then_some(())?;
            Some(subcircuit.prove(network, [clause], Tuning::PRODUCT_BUDGET, relations, control)?[0])
        };
        let penalty = Tuning::FACTOR_PENALTIES[self.effort as usize % Tuning::FACTOR_PENALTIES.len()];
        let mut reduction =
            Reduction::new(network, &mut cover, &sharing, &mut prover, penalty, allowance, control);
        let result = reduction.run(bits);
        let (work, peak, moves) = (reduction.work(), reduction.peak, std::mem::take(&mut reduction.moves));
        tracing::debug!(
            bits = bits.len(),
            cells,
            moves = moves.len(),
            work,
            peak,
            is_zero = result.is_ok(),
            "reduction"
        );
        let work = work + network.nodes.len() as u64;
        self.work += work;
        self.wasted += if result.is_ok() { 0 } else { work + self.writer.subcircuit.solver.ticks - before };
        match result {
            Ok(()) => {}
            Err(Failure::Remainder(ones)) => return Some(Outcome::Differs(ones)),
            Err(Failure::TooLarge) => return None,
        }
        let reduced = Reduced { network, cover: &cover, bits, moves: &moves };
        let word = match self.writer.word(reduced, Tuning::TWIN_BUDGET, relations, control) {
            Ok(word) => word,
            Err(refuted) => {
                tracing::debug!(refuted = refuted.len(), "twins");
                return Some(Outcome::Misled(refuted));
            }
        };
        self.sharing = None;
        self.proved.extend(word.bits.as_flattened().iter().map(|lit| lit.var()));
        let pairs = word.bits.clone().into_iter().zip(relations.lemmas.add_word(word));
        let pairs: Vec<_> = pairs.zip(bits).filter(|(_, bit)| self.is_of_miter(bit)).map(|it| it.0).collect();
        let proved = relations.merge_all(network.miter, &pairs);
        self.merge_duplicates(bits, relations);
        Some(Outcome::Proved(proved))
    }

    /// Merges the gates that compute a bit a second time. Sweeping no longer can, since it now sees the other
    /// circuit's logic in the place of the bit's own.
    fn merge_duplicates(&mut self, bits: &[[Lit; 2]], relations: &mut Relations<'a>) {
        let (network, mut pairs) = (self.network, Vec::new());
        for &bit in bits.as_flattened().iter().filter(|bit| bit.var().index() < network.copied()) {
            let others = network.with_values(network.values(bit), network.sides(bit.var()));
            for other in others.take(Tuning::DUPLICATES) {
                let pair = [bit, other].map(|lit| network.origin(lit));
                let [own, theirs] = pair.map(|lit| relations.equalities.representative(lit).var());
                if own != theirs && ![bit, other].iter().any(|lit| lit.var() == Var::CONSTANT) {
                    let (goals, budget) = ([[!bit, other], [bit, !other]], Tuning::DUPLICATE_BUDGET);
                    let clauses =
                        self.writer.subcircuit.prove(network, goals, budget, relations, self.control);
                    pairs.extend(clauses.map(|clauses| (pair, clauses)));
                }
            }
        }
        if !pairs.is_empty() {
            relations.merge_all(network.miter, &pairs);
        }
    }
}
