//! What the readers hand on: the miter, what its parts are called, and what the claim assumes.

use std::collections::BTreeSet;
use std::fmt;

use crate::claim::{Binding, Digest};
use crate::elaborate::design::Design;
use crate::elaborate::places::Origin;
use crate::logic::{Lit, Var};
use crate::machine::Machine;
use crate::miter::{Miter, Side};

/// Two circuits, read and paired.
#[derive(Debug)]
pub struct Pair {
    pub miter: Miter,
    /// Under `--sequential`, what makes the miter one step of a run. The designs then are steps too.
    pub machine: Option<Machine>,
    pub binding: Binding,
    /// The digest of each library, in the order given.
    pub libraries: Vec<Digest>,
    /// One for each input of the miter.
    pub inputs: Vec<Input>,
    /// For each side, the variables of its design that `--tie` and `--undriven` make constant.
    pub tied: [Vec<(Var, bool)>; 2],
    /// One for each compare point of the miter.
    pub points: Vec<Point>,
    /// The compare points with no partner. They are not in the miter, and are always undecided.
    pub unmatched: Vec<Unmatched>,
    /// What the claim rests on, a sentence each.
    pub assumptions: Vec<String>,
    /// How many of them, from the first, a manifest of format 1 states.
    pub first_assumptions: usize,
    /// The lines of the map that pair ports.
    pub mapped_ports: Vec<u32>,
    /// The revised outputs that the map inverts, by their index.
    pub inverted_outputs: BTreeSet<usize>,
    /// Advice that is no part of the claim, such as that some names do not line up.
    pub notes: Vec<String>,
    /// The golden and the revised circuit, each alone.
    pub designs: [Design; 2],
    /// For each gate of the miter, its variable in its side's design, or the constant if it has none.
    pub(super) gates: Vec<Var>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    /// No two inputs have the same name.
    pub name: String,
    pub kind: InputKind,
    /// For each side that has it, the signal of that side's design that equals it.
    pub signals: [Option<Lit>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    Port,
    Register,
    BoxOutput,
    Free(Free),
}

/// Why nobody controls a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Free {
    Unknown,
    Undriven,
    Floating,
    Contention,
    Register,
    BoxOutput,
    Unsettled,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    /// The golden name of an output, or such as `r/next`, `r/clock` and `ram/addr[3]`.
    pub name: String,
    pub kind: PointKind,
    /// On each side, the index of its output, register or box in that side's design.
    pub owners: [usize; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    Output,
    /// Whether a tri-state output is driven.
    Driven,
    /// The next state of a flip-flop, or the data of a latch.
    NextState,
    InitialValue,
    Clock,
    Enable,
    Clear,
    Preset,
    BoxInput,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unmatched {
    pub name: String,
    pub kind: PointKind,
    /// The side that has it.
    pub side: Side,
    /// Such as "the revised circuit has no such output".
    pub reason: String,
}

impl Pair {
    /// The signal of its side's design that equals a variable of the miter.
    pub fn design_signal(&self, var: Var) -> Option<Lit> {
        match self.miter.input_index(var) {
            Some(index) => self.inputs[index].signals[self.miter.side(var) as usize],
            None => self.gates.get(var.index().checked_sub(self.miter.first_gate())?).map(|var| var.lit()),
        }
        .filter(|signal| signal.var() != Var::CONSTANT)
    }

    /// The name of a net that carries `var`, and whether that net carries its negation.
    pub fn signal(&self, var: Var) -> Option<(String, bool)> {
        let design = &self.designs[self.miter.side(var) as usize];
        let net = self.design_signal(var).and_then(|signal| {
            design.signal(signal.var()).map(|(name, negated)| (name, negated ^ signal.is_negated()))
        });
        net.or_else(|| self.miter.input_index(var).map(|index| (self.inputs[index].name.clone(), false)))
    }

    /// The line and the instance that made `var`.
    pub fn origin(&self, var: Var) -> Option<Origin> {
        self.design_signal(var).map(|signal| self.designs[self.miter.side(var) as usize].origin(signal.var()))
    }
}

pub(super) fn side_name(side: usize) -> &'static str {
    ["golden", "revised"][side]
}

impl fmt::Display for Free {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Free::Unknown => "an x",
            Free::Undriven => "an undriven net",
            Free::Floating => "a tri-state net while it floats",
            Free::Contention => "a tri-state net while its drivers disagree",
            Free::Unsettled => "a register in an open loop, or under both clear and preset",
            Free::Register => "a register with no partner",
            Free::BoxOutput => "an output of a box with no partner",
        })
    }
}

impl fmt::Display for PointKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            PointKind::Output => "output",
            PointKind::Driven => "output enable",
            PointKind::NextState => "next state",
            PointKind::InitialValue => "initial value",
            PointKind::Clock => "clock",
            PointKind::Enable => "enable",
            PointKind::Clear => "clear",
            PointKind::Preset => "preset",
            PointKind::BoxInput => "box input",
        })
    }
}
