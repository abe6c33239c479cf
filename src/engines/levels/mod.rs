//! EC_LoR as published: one cut a level, each closed by the join trees of the PQE solver.
//!
//! `bufferize` lays out the cuts. `advance` moves the `front` over one slice, with `seeds` from
//! `relatives`. `conclude` decides the points, where need be by `beta`. `boundary` gives the formula
//! of one level for reading. Where minimal cuts cost too much, `held` writes wider ones.

mod advance;
mod beta;
pub mod boundary;
mod bufferize;
mod conclude;
mod front;
mod held;
pub mod pqe;
mod relatives;
mod seeds;
mod signatures;
mod table;

use advance::{Climb, Method};
use bufferize::Levels;
pub use bufferize::whole_gates;
use conclude::{Equal, Evidence, Findings, Judge, Relate};
use eclor_check::format::Step;
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};
use front::Front;
use relatives::Definition;
use signatures::Signatures;

use crate::aig::cone::cone;
use crate::control::Control;
use crate::engines::levels::pqe::{Effort, Stopped};
use crate::proof::sink::StepSink;
use crate::tuning::Tuning;

/// The paper's three ways to use boundary formulas, and one that reaches further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// EC_LoR: every formula is exact.
    Exact,
    /// EC_LoR, if it ends within so many ticks. If not, the cuts hold the inputs, and stay exact.
    ExactOrHeld { ticks: u64 },
    /// EC_LoR*: F has the gates of this many slices, 1 or more. It never shows a difference.
    Windowed(u32),
    /// An exact formula at this level, and then β, whose model may be extended to an input vector.
    Beta { level: usize, extend: bool },
}

impl Algorithm {
    /// The window, as in the header of a certificate.
    pub fn window(self) -> u32 {
        if let Algorithm::Windowed(slices) = self { slices } else { 0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Parameters<'a> {
    pub algorithm: Algorithm,
    /// As [`whole_gates`] gives it.
    pub whole: &'a [bool],
    /// Whether the PQE solver uses a D-sequent more than once.
    pub reuse: bool,
}

/// Writes the steps of a whole certificate. The points that are not `wanted`, and those still open
/// when `control` stops the search, are concluded undecided.
pub fn prove(
    miter: &Miter,
    wanted: &[bool],
    parameters: Parameters,
    control: &Control,
    relate: Relate,
    sink: &mut dyn StepSink,
) -> Effort {
    let Parameters { algorithm: Algorithm::ExactOrHeld { ticks }, whole, .. } = parameters else {
        return climb(miter, wanted, parameters, control, relate, sink);
    };
    let mut effort = Effort::default();
    if (miter.variables() as u64) < ticks / Tuning::MINIMAL_TICKS_PER_GATE {
        let (budget, mut steps) = (control.with_budget(ticks), Vec::new());
        effort = climb(miter, wanted, parameters, &budget, relate, &mut steps);
        tracing::info!(ticks = budget.work(), is_done = !budget.is_stopped(), "minimal cuts");
        if control.is_stopped() || !budget.is_stopped() {
            steps.iter().for_each(|step| sink.step(step));
            return effort;
        }
    }
    tracing::info!("the cuts will hold the inputs");
    held::write(miter, whole, relate(wanted), sink);
    effort
}

/// As [`prove`], with cuts that the PQE solver closes.
fn climb(
    miter: &Miter,
    wanted: &[bool],
    parameters: Parameters,
    control: &Control,
    relate: Relate,
    sink: &mut dyn StepSink,
) -> Effort {
    let Parameters { algorithm, whole, reuse } = parameters;
    let (points, unwanted): (Vec<u32>, Vec<u32>) =
        (0..wanted.len() as u32).partition(|&point| wanted[point as usize]);
    give_up(unwanted, sink);
    let (top, evidence) = match algorithm {
        Algorithm::Exact | Algorithm::ExactOrHeld { .. } => (None, Evidence::Vector),
        Algorithm::Windowed(_) => (None, Evidence::None),
        Algorithm::Beta { level, extend } => {
            (Some(level), if extend { Evidence::Vector } else { Evidence::Model })
        }
    };
    let signatures = &Signatures::new(miter);
    let levels = &Levels::new(miter, whole, &points, signatures, top.unwrap_or(usize::MAX));
    let method = Method {
        window: algorithm.window() as usize,
        may_replay: top.is_some(),
        may_hold: top.is_some(),
        reuse,
    };
    let mut climb = Climb { miter, levels, signatures, method, control, effort: Effort::default() };
    let (mut front, judge) = (Front::new(miter), Judge { relate, miter, evidence, control });

    let top = top.map_or(levels.depth(), |top| top.min(levels.depth()));
    let (mut done, gates) = (0, levels.slices[..=top].iter().map(Vec::len).sum());
    for level in 1..=top {
        control.set_progress(done, gates);
        done += levels.slices[level].len();
        let close = match climb.advance(&mut front, level) {
            Ok(close) => close,
            // The steps of this cut are still in the proof, and never reach the sink.
            Err(Stopped) => {
                give_up(levels.ready[level..].concat(), sink);
                return climb.effort;
            }
        };
        let Effort { leaves, conflicts } = climb.effort;
        tracing::info!(level, of = top, variables = front.cut.len(), leaves, conflicts, "cut");
        let Findings { equal, to_bound, others } = judge.decide(&mut front, &levels.ready[level], true);
        front.bound(to_bound);
        front.proof.push(close);
        equal.into_iter().for_each(|equal| equal.conclude(&mut front));
        front.proof.flush(sink);
        others.iter().for_each(|step| sink.step(step));
    }
    let findings = judge.decide(&mut front, &levels.ready[top + 1..].concat(), false);
    findings.others.iter().for_each(|step| sink.step(step));
    if !findings.equal.is_empty() {
        leap(miter, &mut front, &levels.slices[top + 1..].concat(), findings.equal);
        front.proof.flush(sink);
    }
    climb.effort
}

fn give_up(points: Vec<u32>, sink: &mut dyn StepSink) {
    if !points.is_empty() {
        sink.step(&Step::Undecided(points));
    }
}

/// Where β has no model, its refutation is the boundary formula of the outputs. So one last cut
/// goes past all the gates `above`, and closes by replay.
fn leap(miter: &Miter, front: &mut Front, above: &[Var], equal: Vec<Equal>) {
    let signals = |equal: &Equal| miter.points()[equal.point as usize].map(Lit::var);
    let needed: Vec<Var> = equal.iter().flat_map(signals).filter(|&var| var != Var::CONSTANT).collect();
    let is_below = cone(miter, needed.iter().map(|var| var.lit()));
    let slice: Vec<Var> = above.iter().copied().filter(|gate| is_below[gate.index()]).collect();
    let clauses = |equal: &Equal| equal.excluded.clone().into_iter().flatten();

    front.forget(|_| false);
    front.definitions.leader = Side::Golden;
    for equal in equal.iter().filter(|equal| signals(equal)[1] != Var::CONSTANT) {
        let [golden, revised] = signals(equal);
        let support = Vec::from_iter((golden != Var::CONSTANT).then_some(golden));
        front
            .definitions
            .by_variable
            .insert(revised, Definition { support, clauses: clauses(equal).collect() });
    }
    front.open(&slice, &needed);
    front.bound(equal.iter().flat_map(clauses));
    assert!(front.pin(), "each revised signal equals a golden one");
    front.proof.push(Step::Replay);
    equal.into_iter().for_each(|equal| equal.conclude(front));
}
