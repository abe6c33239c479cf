//! The one interface through which every search hands over its proof.

use eclor_check::format::Step;

/// Takes the steps of a certificate, in order.
pub trait StepSink {
    fn step(&mut self, step: &Step);

    /// Says, before the first step, that some step will be one that format 1 lacks.
    fn needs_format_2(&mut self) {}
}

impl StepSink for Vec<Step> {
    fn step(&mut self, step: &Step) {
        self.push(step.clone());
    }
}
