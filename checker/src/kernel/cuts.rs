//! The cut, and that every path to an open compare point passes it (spec/calculus.md, "Cuts").

use std::collections::VecDeque;

use super::clauses::entry;
use super::formula::Formula;
use super::{Fault, Result, require};
use crate::logic::{Lit, Var};
use crate::miter::Miter;

/// The variables on the cut are the free ones of the formula.
pub(super) struct Cut<'a> {
    miter: &'a Miter,
    /// The gates that no slice has held yet.
    above: Vec<bool>,
    /// For each variable, its readers: open points, and gates above the cut that have readers.
    readers: Vec<u32>,
    /// The number of variables on the cut, by side.
    pub width: [usize; 2],
    /// How many slices F holds, or 0 for all of them.
    pub window: u32,
    slices: VecDeque<Vec<Var>>,
}

impl<'a> Cut<'a> {
    /// Cut 0: the inputs.
    pub fn new(miter: &'a Miter, window: u32) -> Cut<'a> {
        let mut readers = vec![0; miter.variables()];
        for lit in miter.points().as_flattened() {
            readers[lit.var().index()] += 1;
        }
        for gate in (miter.first_gate()..miter.variables()).rev() {
            if readers[gate] > 0 {
                for lit in miter.fanins(Var(gate as u32)).into_iter().flatten() {
                    readers[lit.var().index()] += 1;
                }
            }
        }
        let above = (0..miter.variables()).map(|var| var >= miter.first_gate()).collect();
        Cut { miter, above, readers, width: [miter.inputs(); 2], window, slices: VecDeque::new() }
    }

    /// Moves the cut over a slice, whose clauses join F. Those of a slice that is now outside the
    /// window leave it.
    pub fn enter(&mut self, formula: &mut Formula, slice: &[Var]) -> Result<()> {
        for &gate in slice {
            require(entry(&self.above, gate)?, Fault::CannotEnter(gate))?;
            for lit in self.miter.fanins(gate).into_iter().flatten() {
                require(formula.free[lit.var().index()], Fault::NotOnCut(lit.var()))?;
                self.readers[lit.var().index()] -= u32::from(self.readers[gate.index()] > 0);
            }
            self.above[gate.index()] = false;
            formula.free[gate.index()] = true;
            formula.set_gate(gate, true)?;
            self.width[self.miter.side(gate) as usize] += 1;
        }
        if self.window > 0 {
            self.slices.push_back(slice.to_vec());
        }
        if self.slices.len() > self.window as usize {
            self.slices
                .pop_front()
                .into_iter()
                .flatten()
                .try_for_each(|gate| formula.set_gate(gate, false))?;
        }
        Ok(())
    }

    /// Takes a variable off the cut, into W.
    pub fn leave(&mut self, formula: &mut Formula, var: Var) -> Result<()> {
        require(entry(&formula.free, var)? && var != Var::CONSTANT, Fault::NotOnCut(var))?;
        require(self.readers[var.index()] == 0, Fault::PathAvoidsCut(var))?;
        require(formula.mentions[var.index()] == 0, Fault::BoundaryOffCut(var))?;
        formula.free[var.index()] = false;
        self.width[self.miter.side(var) as usize] -= 1;
        Ok(())
    }

    /// A concluded point reads its signals no more, so later cuts need not separate it.
    pub fn release(&mut self, signals: [Lit; 2]) {
        let mut unread = signals.to_vec();
        while let Some(lit) = unread.pop() {
            let var = lit.var();
            self.readers[var.index()] -= 1;
            if self.readers[var.index()] == 0 && self.above[var.index()] {
                unread.extend(self.miter.fanins(var).into_iter().flatten());
            }
        }
    }
}
