//! What makes a miter one step of a run: which of its inputs are state, and how a run starts.
//!
//! With the miter, this is all that the kernel knows of a sequential claim (spec/sequential.md).

use crate::logic::Lit;

/// What an input of the miter stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A port or an output of a box, which takes any value at each step.
    Shared,
    /// The same, but it runs during the reset.
    Clock,
    /// The same, but it has this value during the reset.
    Reset(bool),
    /// A bit that a register keeps. At the next step it has the present value of `next`.
    State { register: usize, next: Lit },
    /// An `x` that a netlist writes.
    Unknown,
    /// Any other free value.
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// What it would be with no clear, preset or open latch.
    pub held: Lit,
    /// Its value at this step.
    pub value: Lit,
    pub initial: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub struct Machine {
    /// One for each input of the miter.
    pub roles: Vec<Role>,
    /// The golden design reads no input from this one on. Each `x` below it is its own.
    pub golden_inputs: usize,
    /// The free inputs that stand for the data of a latch in a loop.
    pub early_data: Vec<usize>,
    /// Those of the golden design in its order, and then those of the revised one.
    pub registers: Vec<Register>,
    pub golden_registers: usize,
    /// How many steps the cycles of a reset take.
    pub cycle_steps: usize,
    /// The first step that is compared: `cycle_steps`, or 0 if no port is a reset.
    pub compared: usize,
    /// The step at which the registers have their values after reset: `compared`, or the one before.
    pub start: usize,
    pub ignore_unknown: bool,
}

impl Role {
    /// The value that the reset gives such an input at one of its steps.
    pub fn in_reset(self, step: usize) -> Option<bool> {
        match self {
            Role::Clock => Some(step % 2 == 1),
            Role::Reset(active) => Some(active),
            _ => None,
        }
    }
}
