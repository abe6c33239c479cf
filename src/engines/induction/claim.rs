//! What every search of the sequential engine works on.

use std::borrow::Cow;

use eclor_check::machine::{Machine, Role};
use eclor_check::miter::Miter;
use eclor_check::read::{Input, printable};

use crate::control::Control;

/// One step of both circuits, and how runs are made of it.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub miter: &'a Miter,
    pub machine: &'a Machine,
    /// What each input of the miter is called. Its bus shapes random values, and nothing else rests on it.
    pub inputs: &'a [Input],
    pub threads: usize,
    pub control: &'a Control,
}

impl Claim<'_> {
    /// What a register is called, for the log.
    pub fn name(&self, register: usize) -> Cow<'_, str> {
        let is_its = |role: &Role| matches!(*role, Role::State { register: owner, .. } if owner == register);
        self.machine
            .roles
            .iter()
            .position(is_its)
            .map_or(Cow::from(""), |input| printable(&self.inputs[input].name))
    }

    /// Whether the revised signal of a point is nothing but an `x`.
    pub fn is_bare_x(&self, point: usize) -> bool {
        let input = self.miter.input_index(self.miter.points()[point][1].var());
        input.is_some_and(|input| self.machine.roles[input] == Role::Unknown)
    }
}
