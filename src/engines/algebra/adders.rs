//! The full and half adders of a network, as the reduction is to see them.

use eclor_check::logic::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cuts::{Leaves, Shapes};
use super::network::Network;
use crate::aig::bits::Bits;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// The inputs add up to the sum and twice the carry. A half adder has the constant among them.
#[derive(Clone, Copy)]
pub struct Adder {
    pub inputs: [Lit; 3],
    pub sum: Lit,
    /// The signal that is known to be its carry, by the gates between or by definition.
    pub carry: Option<Lit>,
    /// Whether it is a full adder that the gates show as one.
    pub is_whole: bool,
}

impl Adder {
    pub fn leaves(&self) -> Leaves {
        let mut leaves = self.inputs.map(Lit::var);
        leaves.sort_unstable();
        leaves
    }
}

pub fn majority(network: &Network, inputs: [Lit; 3]) -> Bits {
    let [a, b, c] = inputs.map(|lit| network.values(lit));
    Bits::majority(a, b, c)
}

pub fn parity(network: &Network, inputs: [Lit; 3]) -> Bits {
    inputs.iter().fold(Bits::ZERO, |parity, &lit| parity ^ network.values(lit))
}

pub type Twins = FxHashMap<Var, Lit>;

#[derive(Clone, Default)]
pub struct Adders {
    pub all: Vec<Adder>,
    /// For each signal, the adder whose sum or carry it is.
    owners: Vec<Option<u32>>,
    /// For each signal of the miter, the two of which it is the XOR, if it is one.
    xors: Vec<Option<Leaves>>,
    /// The signals that only simulation shows to be a sum or a carry, each with a defined one that is. The
    /// equality is proved once a word has been reduced with it.
    pub twins: Twins,
    /// The signals that a word is known to be linear in. Adders lie between them.
    pub linear: FxHashSet<Var>,
}

impl Adders {
    /// The adders that the gates show: an XOR and a majority over the same cut. Full ones come first.
    pub fn new(network: &Network, shapes: &Shapes) -> Adders {
        let mut adders = Adders { xors: vec![None; network.copied()], ..Adders::default() };
        for xor in shapes.xors.iter().filter(|xor| !xor.is_wide() && xor.is_evident) {
            adders.xors[xor.root.index()].get_or_insert(xor.leaves);
        }
        for is_whole in [true, false] {
            for xor in shapes.xors.iter().filter(|xor| xor.is_wide() == is_whole) {
                // An XOR is made of ANDs of its leaves, which are no carries unless something else reads them.
                let is_carry = |&&(lit, _): &&(Lit, _)| network.readers(lit.var()) != [xor.root];
                let carries = shapes.majorities[&xor.leaves].iter().filter(is_carry);
                let rank = |&&(lit, _): &&(Lit, _)| shapes.over(lit.var()).next().is_some();
                let Some(&(carry, inputs)) = carries.clone().max_by_key(rank) else { continue };
                if adders.owner(xor.root).is_none() {
                    let sum = network.aligned(xor.root, parity(network, inputs));
                    let adder = adders.add(Adder { inputs, sum, carry: Some(carry), is_whole });
                    for (lit, _) in carries {
                        if adders.owner(lit.var()).is_none() {
                            adders.assign(lit.var(), adder);
                        }
                    }
                }
            }
        }
        adders
    }

    /// Adds an adder, makes it the owner of its sum, and returns its place.
    pub fn add(&mut self, adder: Adder) -> usize {
        self.all.push(adder);
        self.assign(adder.sum.var(), self.all.len() - 1);
        self.all.len() - 1
    }

    pub fn assign(&mut self, var: Var, adder: usize) {
        self.owners.resize(self.owners.len().max(var.index() + 1), None);
        self.owners[var.index()] = Some(adder as u32);
        self.twins.remove(&var);
    }

    #[inline]
    pub fn owner(&self, var: Var) -> Option<&Adder> {
        Some(&self.all[(*self.owners.get(var.index())?)? as usize])
    }

    /// Gives a twin to each sum that the gates do not show to be the XOR of its adder's inputs.
    pub fn define_sums(&mut self, network: &mut Network, shapes: &Shapes, lemmas: &mut Lemmas) {
        for place in 0..self.all.len() {
            let (Adder { inputs, sum, .. }, leaves) = (self.all[place], self.all[place].leaves());
            if self.is_current(place)
                && !shapes.at(sum.var()).any(|xor| xor.is_evident && xor.leaves == leaves)
            {
                self.twins.insert(sum.var(), network.sum(inputs, lemmas) ^ sum.is_negated());
            }
        }
    }

    /// Forgets the guess about a signal, if there is one.
    pub fn drop_twin(&mut self, var: Var) {
        if self.twins.remove(&var).is_some() {
            self.owners[var.index()] = None;
        }
    }

    /// Forgets the guesses that rest on a nearly constant signal. In the top columns, where optimisation has
    /// made the most of such signals, the gates themselves may reduce better.
    pub fn drop_rare_twins(&mut self, network: &Network) {
        let is_rare = |lit: &Lit| {
            let ones = network.values(*lit).ones();
            lit.var() != Var::CONSTANT && ones.min(Bits::LEN as u32 - ones) < Tuning::RARE_PATTERNS
        };
        let Adders { all, owners, twins, .. } = self;
        twins.retain(|var, _| {
            let inputs = owners[var.index()].iter().flat_map(|&adder| all[adder as usize].inputs);
            let is_kept = !inputs.chain([var.lit()]).any(|lit| is_rare(&lit));
            owners[var.index()] = owners[var.index()].filter(|_| is_kept);
            is_kept
        });
    }

    /// Whether the adder at a place still owns its sum.
    pub fn is_current(&self, adder: usize) -> bool {
        self.owners[self.all[adder].sum.var().index()] == Some(adder as u32)
    }

    /// What a signal reads: the inputs of its adder, or else those of its XOR, or else its operands.
    #[inline]
    pub fn reads(&self, network: &Network, var: Var) -> Leaves {
        match (self.owner(var), network.operands(var)) {
            (Some(adder), _) => adder.leaves(),
            (None, Some([a, b])) => {
                self.xors.get(var.index()).copied().flatten().unwrap_or([Var::CONSTANT, a.var(), b.var()])
            }
            (None, None) => [Var::CONSTANT; 3],
        }
    }

    /// How often each signal is among `roots`, or is read by a signal below them.
    pub fn count_readers(&self, network: &Network, roots: &[Lit]) -> Vec<u32> {
        let mut readers = vec![0; network.nodes.len()];
        let mut waiting: Vec<Var> = roots.iter().map(|lit| lit.var()).collect();
        while let Some(var) = waiting.pop() {
            readers[var.index()] += 1;
            if readers[var.index()] == 1 {
                waiting.extend(self.reads(network, var));
            }
        }
        readers
    }

    /// For each signal, the longest row of adders and gates that ends in it. A wrong guess can make a signal
    /// read itself, so the latest twin on each circle is dropped first.
    pub fn depths(&mut self, network: &Network) -> Vec<u32> {
        loop {
            let (depths, culprits) = self.depths_and_culprits(network);
            if culprits.is_empty() {
                return depths;
            }
            culprits.into_iter().for_each(|var| self.drop_twin(var));
        }
    }

    fn depths_and_culprits(&self, network: &Network) -> (Vec<u32>, Vec<Var>) {
        const ON_PATH: u32 = u32::MAX;
        let (mut depths, mut culprits) = (vec![0; network.nodes.len()], Vec::new());
        let mut path: Vec<(Var, usize)> = Vec::new();
        depths[0] = 1;
        for root in (1..depths.len() as u32).map(Var) {
            if depths[root.index()] == 0 {
                depths[root.index()] = ON_PATH;
                path.push((root, 0));
            }
            while let Some((var, next)) = path.last_mut() {
                let reads = self.reads(network, *var);
                let Some(&read) = reads.get(*next) else {
                    let below = reads.map(|read| depths[read.index()].wrapping_add(1));
                    depths[var.index()] = below.into_iter().fold(1, u32::max);
                    path.pop();
                    continue;
                };
                *next += 1;
                if depths[read.index()] == 0 {
                    depths[read.index()] = ON_PATH;
                    path.push((read, 0));
                } else if depths[read.index()] == ON_PATH {
                    let circle = path.iter().rev().map(|&(var, _)| var).take_while(|&var| var != read);
                    let guessed = circle.chain([read]).filter(|var| self.twins.contains_key(var));
                    culprits.extend(guessed.max_by_key(|var| self.owners[var.index()]));
                }
            }
        }
        (depths, culprits)
    }
}
