//! Puts steps to the kernel, to the second checker and to brute force, and keeps the score.

use std::collections::BTreeMap;

use eclor_check::format::{Rule, Step};
use fastrand::Rng;

use super::meaning;
use super::pervert::pervert;
use super::proofs::Subject;
use super::reference::Reference;

/// How the steps of one rule have fared.
#[derive(Debug, Default)]
pub struct Score {
    pub accepted: u32,
    pub rejected: u32,
    /// Steps that were accepted and false, or on which the two checkers disagreed.
    pub failures: Vec<String>,
}

pub type Scores = BTreeMap<&'static str, Score>;

/// One certificate in the making.
pub struct Trial<'a> {
    pub rng: Rng,
    pub state: Reference<'a>,
    /// The steps that were accepted and kept.
    pub steps: Vec<Step>,
    seed: u64,
    scores: &'a mut Scores,
}

impl<'a> Trial<'a> {
    pub fn new(seed: u64, subject: &'a Subject, scores: &'a mut Scores) -> Trial<'a> {
        Trial { rng: Rng::with_seed(seed), state: Reference::new(subject), steps: Vec::new(), seed, scores }
    }

    /// Tries a perversion of `step` and now and then a stale step, and then `step` itself. Keeps
    /// the last if it is valid, or sometimes the perversion if that is.
    pub fn offer(&mut self, step: Step) -> Option<()> {
        if !self.steps.is_empty() && self.rng.u8(..4) == 0 {
            let stale = self.steps[self.rng.usize(..self.steps.len())].clone();
            self.judge(&stale);
        }
        let perverted = pervert(&mut self.rng, &step);
        let (step, state) = match self.judge(&perverted) {
            Some(state) if self.rng.u8(..8) == 0 => (perverted, state),
            _ => self.judge(&step).map(|state| (step, state))?,
        };
        self.state = state;
        self.steps.push(step);
        Some(())
    }

    /// Compares the two checkers at the end mark.
    pub fn finish(self) -> Vec<Step> {
        let mut found = self.state.subject.check(&self.steps).ok();
        found.iter_mut().flat_map(|proved| &mut proved.result).for_each(|clause| {
            clause.sort();
            clause.dedup();
        });
        let (expected, score) = (self.state.finish(), self.scores.entry("end").or_default());
        *if found.is_some() { &mut score.accepted } else { &mut score.rejected } += 1;
        if found != expected {
            score.failures.push(format!("seed {}: {found:?} is not {expected:?}", self.seed));
        }
        self.steps
    }

    fn judge(&mut self, step: &Step) -> Option<Reference<'a>> {
        self.steps.push(step.clone());
        let fault = self.state.subject.check(&self.steps).err().filter(|(at, _)| *at < self.steps.len());
        self.steps.pop();
        let after = self.state.after(step);
        let failure = match (&after, fault) {
            (Some(after), None) => (!meaning::is_true(&self.state, step, after)).then_some("is false"),
            (Some(_), Some(_)) => Some("is rejected against the spec"),
            (None, None) => Some("is accepted against the spec"),
            (None, Some(_)) => None,
        };
        let score = self.scores.entry(rule(self.state.subject, step)).or_default();
        *if fault.is_none() { &mut score.accepted } else { &mut score.rejected } += 1;
        score.failures.extend(failure.map(|what| format!("seed {}: {step:?} {what}: {fault:?}", self.seed)));
        after.filter(|_| fault.is_none())
    }
}

fn rule(subject: &Subject, step: &Step) -> &'static str {
    match step {
        Step::Cut(_) => "cut",
        Step::Derive { .. } => "derive",
        Step::Delete(_) => "delete",
        Step::Bound(_) => "bound",
        Step::DSequent { rule: Rule::Satisfied { .. }, .. } => "satisfied",
        Step::DSequent { rule: Rule::Implied { .. }, .. } => "implied",
        Step::DSequent { rule: Rule::Repair { .. }, .. } => "repair",
        Step::DSequent { rule: Rule::Join { .. }, .. } => "join",
        Step::Retire { .. } => "retire",
        Step::Pin { .. } => "pin",
        Step::Close => match subject {
            Subject::Circuits { window: 0, .. } => "close",
            Subject::Circuits { .. } => "window",
            Subject::Cnf(_) => "elimination",
        },
        Step::Replay => "replay",
        Step::Equivalent { .. } => "equivalent",
        Step::Different { .. } => "different",
        Step::Beta { .. } => "beta",
        Step::Undecided(_) => "undecided",
        Step::Unsatisfiable(_) => "unsatisfiable",
        Step::Satisfiable(_) => "satisfiable",
        _ => unreachable!("only steps of format 1 are tried here"),
    }
}
