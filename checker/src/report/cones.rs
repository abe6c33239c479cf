//! Finds the inputs on which compare points depend, for 64 points in one walk.

use std::collections::BinaryHeap;

use crate::logic::Var;
use crate::miter::{Miter, Side};

pub(super) struct Cones<'a> {
    miter: &'a Miter,
    /// For each variable, the points of this walk that read it. All zero between walks.
    readers: Vec<u64>,
}

impl<'a> Cones<'a> {
    pub fn new(miter: &'a Miter) -> Cones<'a> {
        Cones { miter, readers: vec![0; miter.variables()] }
    }

    /// The inputs in the cone of each of `points`, in rising order. A walk visits only those cones,
    /// from the highest variable down, so that a gate comes after all its readers.
    pub fn inputs(&mut self, points: &[usize]) -> Vec<Vec<usize>> {
        assert!(points.len() <= 64);
        let mut pending = BinaryHeap::new();
        for (lane, &point) in points.iter().enumerate() {
            self.miter.points()[point].iter().for_each(|lit| self.reach(&mut pending, lit.var(), 1 << lane));
        }
        let mut inputs = vec![Vec::new(); points.len()];
        while let Some(var) = pending.pop() {
            let mut lanes = std::mem::take(&mut self.readers[var.index()]);
            for lit in self.miter.fanins(var).into_iter().flatten() {
                self.reach(&mut pending, lit.var(), lanes);
            }
            while let Some(input) = self.miter.input_index(var).filter(|_| lanes != 0) {
                inputs[lanes.trailing_zeros() as usize].push(input);
                lanes &= lanes - 1;
            }
        }
        inputs.iter_mut().for_each(|inputs| inputs.reverse());
        inputs
    }

    /// An input counts as its golden partner.
    fn reach(&mut self, pending: &mut BinaryHeap<Var>, var: Var, lanes: u64) {
        let var = self.miter.input_index(var).map_or(var, |input| self.miter.input(Side::Golden, input));
        if self.readers[var.index()] == 0 {
            pending.push(var);
        }
        self.readers[var.index()] |= lanes;
    }
}
