//! The one interface through which every search hands over its proof.

use eclor_check::format::Step;
use eclor_check::miter::Miter;

/// Takes the steps of a certificate, in order.
pub trait StepSink {
    fn step(&mut self, step: &Step);

    /// Says, before the first step, that some step will be one that format 1 lacks.
    fn needs_format_2(&mut self) {}

    /// Says, after the step *induct*, that the steps to come are about this miter of its goals.
    fn goals(&mut self, _miter: &Miter) {}
}

impl StepSink for Vec<Step> {
    fn step(&mut self, step: &Step) {
        self.push(step.clone());
    }
}
