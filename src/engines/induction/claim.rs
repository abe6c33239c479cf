//! What every search of the sequential engine works on.

use eclor_check::machine::Machine;
use eclor_check::miter::Miter;
use eclor_check::read::Input;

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
