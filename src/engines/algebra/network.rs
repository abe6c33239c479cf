//! The logic of the open points, copied out of the miter, with random values for every signal.
//!
//! Only identical gates are shared here. Any other merge would replace the sum of an adder by a signal
//! of the other circuit, and leave its carry with nothing to cancel against.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};
use rustc_hash::FxHashMap;

use super::stimuli;
use crate::aig::bits::Bits;
use crate::aig::cone::cone;
use crate::aig::graph::{Gate, gates_of};
use crate::aig::simulate::value_of;
use crate::control::Control;
use crate::proof::points::{Points, State};
use crate::proof::relations::Relations;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// A set of sides, with bit 0 for the golden one.
pub type Sides = u8;
pub const BOTH: Sides = 3;

pub fn only(side: Side) -> Sides {
    1 << side as u8
}

#[derive(Clone, Copy)]
pub struct Node {
    /// The variable that the proof has for it: one of the miter, or a defined gate.
    pub origin: Var,
    pub operands: Option<[Lit; 2]>,
    /// The circuits that have it. A defined gate has none.
    pub sides: Sides,
}

/// Its variables are its own, and run: the constant, inputs, gates of the miter, defined gates.
pub struct Network<'a> {
    pub miter: &'a Miter,
    pub nodes: Vec<Node>,
    values: Vec<Bits>,
    /// The signals of the open points.
    pub points: Vec<[Lit; 2]>,
    /// The gates that read each signal of the miter, and where those of each start.
    readers: Vec<Var>,
    starts: Vec<u32>,
    /// The last signal with each hash, and for each signal the one before it with the same.
    latest: FxHashMap<u64, Var>,
    earlier: Vec<Option<Var>>,
    hashes: Vec<u64>,
}

impl<'a> Network<'a> {
    pub fn new(miter: &'a Miter, relations: &Relations) -> Network<'a> {
        let (nodes, here) = copy(miter, &surroundings(miter, relations.open_cone(miter), &relations.points));
        let signals = |&(point, _): &(u32, _)| {
            miter.points()[point as usize].map(|lit| here[lit.var().index()] ^ lit.is_negated())
        };
        let points: Vec<[Lit; 2]> = relations.points.open.iter().map(signals).collect();
        let mut starts = vec![0; nodes.len() + 1];
        nodes
            .iter()
            .filter_map(|node| node.operands)
            .flatten()
            .for_each(|lit| starts[lit.var().index()] += 1);
        (1..starts.len()).for_each(|var| starts[var] += starts[var - 1]);
        let mut network = Network {
            miter,
            values: Vec::new(),
            points,
            readers: vec![Var::CONSTANT; starts[nodes.len()] as usize],
            starts,
            latest: FxHashMap::default(),
            earlier: Vec::new(),
            hashes: Vec::new(),
            nodes,
        };
        let gates: Vec<Gate> = network.gates().collect();
        for gate in gates.iter().rev() {
            for lit in gate.operands {
                network.starts[lit.var().index()] -= 1;
                network.readers[network.starts[lit.var().index()] as usize] = gate.var;
            }
        }
        network
    }

    /// Gives every signal its values, and files it under them.
    pub fn simulate(&mut self, seed: u64, counterexamples: &[Vec<Lit>]) {
        let cubes: Vec<Vec<Lit>> = counterexamples.iter().rev().map(|cube| self.inputs_of(cube)).collect();
        let gates: Vec<Gate> = self.gates().collect();
        self.values = stimuli::values(self.nodes.len() - gates.len() - 1, &gates, &cubes, seed);
        self.hashes = self.values.iter().map(|&values| hash(values)).collect();
        self.latest.clear();
        self.latest.reserve(self.nodes.len());
        self.earlier =
            self.hashes.iter().zip(0..).map(|(&hash, var)| self.latest.insert(hash, Var(var))).collect();
    }

    /// Values of the miter's inputs that tell two points apart which the patterns do not, if a few more find any.
    pub fn separate_points(&self, control: &Control) -> Option<Vec<Lit>> {
        let (mut firsts, inputs) = (FxHashMap::default(), self.copied() - 1 - self.gates().count());
        let with_first =
            |&[lit, _]: &[Lit; 2]| [lit, *firsts.entry(self.hashes[lit.var().index()]).or_insert(lit)];
        let mut pairs: Vec<[Lit; 2]> = self.points.iter().map(with_first).collect();
        pairs.retain(|&[a, b]| a != b && self.values(a) == self.values(b));
        if pairs.is_empty() || inputs > Tuning::SEPARATING_INPUTS {
            return None;
        }
        let ones = stimuli::separating(inputs, &self.gates().collect::<Vec<_>>(), &pairs, control)?;
        Some((1..=inputs).map(|input| self.nodes[input].origin.lit() ^ !ones.contains(&input)).collect())
    }

    /// The literals here of some of the miter's golden inputs.
    fn inputs_of(&self, lits: &[Lit]) -> Vec<Lit> {
        let inputs = &self.nodes[..self.nodes.partition_point(|node| node.operands.is_none())];
        let place = |lit: &Lit| inputs.binary_search_by_key(&lit.var(), |node| node.origin).ok();
        lits.iter().filter_map(|lit| Some(Var(place(lit)? as u32).lit() ^ lit.is_negated())).collect()
    }

    /// The inputs that such literals make true.
    pub fn true_inputs(&self, lits: &[Lit]) -> Vec<Var> {
        self.inputs_of(lits).into_iter().filter(|lit| !lit.is_negated()).map(Lit::var).collect()
    }

    /// How many of the signals are the miter's.
    pub fn copied(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn gates(&self) -> impl Iterator<Item = Gate> {
        self.nodes
            .iter()
            .zip(0..)
            .filter_map(|(node, var)| Some(Gate { var: Var(var), operands: node.operands? }))
    }

    #[inline]
    pub fn operands(&self, var: Var) -> Option<[Lit; 2]> {
        self.nodes[var.index()].operands
    }

    #[inline]
    pub fn sides(&self, var: Var) -> Sides {
        self.nodes[var.index()].sides
    }

    #[inline]
    pub fn origin(&self, lit: Lit) -> Lit {
        self.nodes[lit.var().index()].origin.lit() ^ lit.is_negated()
    }

    #[inline]
    pub fn readers(&self, var: Var) -> &[Var] {
        match self.starts.get(var.index()..var.index() + 2) {
            Some(&[start, end]) => &self.readers[start as usize..end as usize],
            _ => &[],
        }
    }

    #[inline]
    pub fn values(&self, lit: Lit) -> Bits {
        value_of(&self.values, lit)
    }

    /// The values on the first 64 patterns.
    #[inline]
    pub fn sample(&self, var: Var) -> u64 {
        self.values[var.index()].0[0]
    }

    /// The literal of `var` that agrees with `values` on the first pattern.
    pub fn aligned(&self, var: Var, values: Bits) -> Lit {
        var.lit() ^ ((self.sample(var) ^ values.0[0]) & 1 == 1)
    }

    /// The literals of the miter's signals on `sides` that have these values, latest first.
    pub fn with_values(&self, values: Bits, sides: Sides) -> impl Iterator<Item = Lit> {
        std::iter::successors(self.latest.get(&hash(values)).copied(), |var| self.earlier[var.index()])
            .take(Tuning::MAX_NAMESAKES)
            .filter(move |&var| self.sides(var) & sides != 0)
            .map(move |var| self.aligned(var, values))
            .filter(move |&lit| self.values(lit) == values)
    }

    /// A quick test of whether any signal may be the XOR of `var` and the values that have `hash`.
    #[inline]
    pub fn may_have_xor(&self, var: Var, hash: u64) -> bool {
        self.latest.contains_key(&(self.hashes[var.index()] ^ hash))
    }

    /// A defined gate, unless a constant makes it needless.
    pub fn and(&mut self, a: Lit, b: Lit, lemmas: &mut Lemmas) -> Lit {
        if let Some(simple) = simplified(a, b) {
            return simple;
        }
        let origin = lemmas.define(self.miter, [a, b].map(|lit| self.origin(lit))).var();
        self.values.push(self.values(a) & self.values(b));
        self.nodes.push(Node { origin, operands: Some([a, b]), sides: 0 });
        Var(self.nodes.len() as u32 - 1).lit()
    }

    pub fn xor(&mut self, a: Lit, b: Lit, lemmas: &mut Lemmas) -> Lit {
        let (both, neither) = (self.and(a, b, lemmas), self.and(!a, !b, lemmas));
        self.and(!both, !neither, lemmas)
    }

    pub fn sum(&mut self, [a, b, c]: [Lit; 3], lemmas: &mut Lemmas) -> Lit {
        let partial = self.xor(a, b, lemmas);
        self.xor(partial, c, lemmas)
    }

    pub fn majority(&mut self, [a, b, c]: [Lit; 3], lemmas: &mut Lemmas) -> Lit {
        let (both, neither) = (self.and(a, b, lemmas), self.and(!a, !b, lemmas));
        let passed = self.and(!neither, c, lemmas);
        !self.and(!both, !passed, lemmas)
    }
}

/// The same for values and their negation, and linear: that of an XOR is the XOR of the hashes.
#[inline]
pub fn hash(values: Bits) -> u64 {
    let normal = values ^ (values.0[0] & 1 == 1);
    normal.0.iter().fold(0, |hash: u64, word| hash.rotate_left(7) ^ word)
}

fn simplified(a: Lit, b: Lit) -> Option<Lit> {
    let (low, high) = (a.min(b), a.max(b));
    if low == Lit::FALSE || low == !high {
        Some(Lit::FALSE)
    } else {
        (low == Lit::TRUE || low == high).then_some(high)
    }
}

/// Adds the gates just above a cone. Among them are the low bits of its words, which are proved already.
fn surroundings(miter: &Miter, is_live: Vec<bool>, points: &Points) -> Vec<bool> {
    let wanted = miter.points().iter().zip(&points.states).filter(|&(_, &state)| state != State::Unwanted);
    let is_wanted = cone(miter, wanted.flat_map(|(&signals, _)| signals));
    let mut distances: Vec<u8> = is_live.into_iter().map(|it| if it { 0 } else { u8::MAX }).collect();
    distances[0] = 0;
    for Gate { var, operands } in gates_of(miter).filter(|gate| is_wanted[gate.var.index()]) {
        let [a, b] = operands.map(|lit| distances[lit.var().index()]);
        distances[var.index()] = distances[var.index()].min(a.max(b).saturating_add(1));
    }
    distances.into_iter().map(|distance| distance <= Tuning::SURROUNDINGS).collect()
}

/// The live signals after structural hashing, and the literal among them of each variable of the miter.
/// The relations have made the same merges, and so can justify each.
fn copy(miter: &Miter, is_live: &[bool]) -> (Vec<Node>, Vec<Lit>) {
    let mut nodes = vec![Node { origin: Var::CONSTANT, operands: None, sides: 0 }];
    let mut here = vec![Lit::FALSE; miter.variables()];
    let mut add = |origin, operands| {
        nodes.push(Node { origin, operands, sides: 0 });
        Var(nodes.len() as u32 - 1).lit()
    };
    for input in 0..miter.inputs() {
        let copies = Side::BOTH.map(|side| miter.input(side, input));
        if copies.iter().any(|var| is_live[var.index()]) {
            let lit = add(copies[0], None);
            copies.iter().for_each(|var| here[var.index()] = lit);
        }
    }
    let mut known = FxHashMap::default();
    for gate in gates_of(miter).filter(|gate| is_live[gate.var.index()]) {
        let [a, b] = gate.operands.map(|lit| here[lit.var().index()] ^ lit.is_negated());
        here[gate.var.index()] = simplified(a, b).unwrap_or_else(|| {
            *known.entry((a.min(b), a.max(b))).or_insert_with(|| add(gate.var, Some([a, b])))
        });
    }
    for var in (1..miter.variables() as u32).map(Var).filter(|var| is_live[var.index()]) {
        nodes[here[var.index()].var().index()].sides |= only(miter.side(var));
    }
    (nodes, here)
}
