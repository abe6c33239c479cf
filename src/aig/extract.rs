//! The logic that some compare points read, copied out of the miter, so that the work of a
//! diagnosis follows the size of its cone and not that of the chip.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};
use eclor_check::read::Pair;
use rustc_hash::FxHashMap;

use super::graph::Gate;
use super::simulate::{Value, evaluate};

/// Its variables run: the constant, the inputs, which both sides share, and the gates.
pub struct Cone {
    /// The miter's index of each input, in rising order.
    pub inputs: Vec<usize>,
    /// The miter's variable of each gate, and its operands here.
    pub gates: Vec<(Var, [Lit; 2])>,
    /// The golden and the revised signal of each point.
    pub points: Vec<[Lit; 2]>,
}

impl Cone {
    pub fn new(miter: &Miter, points: &[usize]) -> Cone {
        let shared = |var| miter.input_index(var).map_or(var, |input| miter.input(Side::Golden, input));
        let mut numbers = FxHashMap::from_iter([(Var::CONSTANT, Var::CONSTANT)]);
        let mut waiting: Vec<Lit> = points.iter().flat_map(|&point| miter.points()[point]).collect();
        let mut members = Vec::new();
        while let Some(var) = waiting.pop().map(|lit| shared(lit.var())) {
            if numbers.insert(var, Var::CONSTANT).is_none() {
                members.push(var);
                waiting.extend(miter.fanins(var).into_iter().flatten());
            }
        }
        members.sort_unstable();
        numbers.extend(members.iter().copied().zip((1..).map(Var)));
        let here = |lits: [Lit; 2]| lits.map(|lit| numbers[&shared(lit.var())].lit() ^ lit.is_negated());
        Cone {
            inputs: members.iter().map_while(|&var| miter.input_index(var)).collect(),
            gates: members.iter().filter_map(|&var| Some((var, here(miter.fanins(var)?)))).collect(),
            points: points.iter().map(|&point| here(miter.points()[point])).collect(),
        }
    }

    pub fn first_gate(&self) -> usize {
        1 + self.inputs.len()
    }

    pub fn variables(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    pub fn fanins(&self, var: usize) -> Option<[Lit; 2]> {
        Some(self.gates[var.checked_sub(self.first_gate())?].1)
    }

    /// The miter's variable for `var`. For an input, that of `side`.
    pub fn in_miter(&self, miter: &Miter, side: Side, var: usize) -> Var {
        match var.checked_sub(self.first_gate()) {
            Some(gate) => self.gates[gate].0,
            None if var == 0 => Var::CONSTANT,
            None => miter.input(side, self.inputs[var - 1]),
        }
    }

    /// The variables of one side's design that lie in the cone, each with the signal here that equals it.
    pub fn design_signals(&self, pair: &Pair, side: Side) -> impl Iterator<Item = (Var, Lit)> {
        (1..self.variables()).filter_map(move |var| {
            let in_miter = self.in_miter(&pair.miter, side, var);
            let signal = pair.design_signal(in_miter).filter(|_| pair.miter.side(in_miter) == side)?;
            Some((signal.var(), Var(var as u32).lit() ^ signal.is_negated()))
        })
    }

    /// The value of each variable, given that of the input at each place of `inputs`.
    pub fn simulate<V: Value>(&self, zero: V, input: impl Fn(usize) -> V) -> Vec<V> {
        let mut values = vec![zero];
        values.extend((0..self.inputs.len()).map(input));
        values.resize(self.variables(), zero);
        evaluate(&mut values, (self.first_gate()..self.variables()).map(|var| self.gate(var)));
        values
    }

    /// The gate whose variable here is `var`.
    pub fn gate(&self, var: usize) -> Gate {
        Gate { var: Var(var as u32), operands: self.gates[var - self.first_gate()].1 }
    }

    /// Which variables `roots` read, themselves included, short of what lies behind a `barrier`.
    pub fn reach(&self, roots: impl IntoIterator<Item = Lit>, barrier: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.variables()];
        roots.into_iter().for_each(|root| reached[root.var().index()] = true);
        for var in (self.first_gate()..self.variables()).rev() {
            if reached[var] && !barrier(var) {
                self.fanins(var).into_iter().flatten().for_each(|lit| reached[lit.var().index()] = true);
            }
        }
        reached
    }
}
