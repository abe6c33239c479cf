//! Sees each proof that a test offers to the kernel. `tests/verified` puts a module in this one's place
//! that offers the proof to `eclor-verified` too.

use eclor_check::format::Step;
use eclor_check::machine::Machine;
use eclor_check::miter::Miter;

pub fn observe(_claim: (&Miter, Option<&Machine>), _window: u32, _steps: &[Step]) {}
