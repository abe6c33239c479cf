//! Tries other set-ups, until the checker confirms one under which the circuits are equivalent.
//!
//! Each failure calls for a few changes. A change that leaves fewer failing points is kept, and the
//! new failure calls for the next, so that a scan chain gets both its tie and its `--ignore`.

use std::io;

use eclor_check::claim::{Matching, Sequential, Settings};
use eclor_check::miter::Side;
use eclor_check::read::{Free, Input, InputKind, Pair, PointKind};
use eclor_check::{Circuits, Report, SetUp, Source, Verdict, kernel};

use super::causes::{fails_on_registers, free_values};
use super::resets::resets;
use super::suggestion::{Suggestion, added_flags};
use super::ties::ties;
use crate::control::Control;
use crate::prove::{Options, prove_into};
use crate::tuning::Tuning;

/// The name of the map in a suggestion.
const MAP: &str = "registers.map";

/// What the trials need.
pub(crate) struct Trials<'a> {
    /// The golden file, the revised one and the user's set-up, if they can be read again.
    pub files: &'a dyn Fn() -> Option<(Source, Source, SetUp)>,
    /// A register map that is found quickly, and whether it fits in simulation. If it does, it is
    /// the one that `eclor match` prints.
    pub map: &'a dyn Fn(&Pair) -> (String, bool),
    pub threads: usize,
    /// That of the search that failed. Its time limit goes on.
    pub control: &'a Control,
}

#[derive(Clone)]
struct Cure {
    settings: Settings,
    has_map: bool,
}

struct Search<'a> {
    trials: &'a Trials<'a>,
    /// Shared by all the combinational proofs.
    budget: Control,
    /// The ticks of each sequential one, since a search that cannot succeed uses all that it has.
    sequential_ticks: u64,
    proofs_left: usize,
}

impl Trials<'_> {
    /// The flags that make the circuits of a failed report equivalent, if any are found; or else those
    /// of a sequential claim, if the circuits were shown to differ under it.
    pub(super) fn cure(&self, report: &Report) -> Option<Suggestion> {
        let Pair { miter, binding, .. } = &*report.circuits.pair;
        let spare = (Tuning::TRIAL_TICKS_PER_VARIABLE * miter.variables() as u64).min(Tuning::TRIAL_TICKS);
        let mut search = Search {
            trials: self,
            budget: self.control.with_budget(self.control.work().saturating_add(spare)),
            sequential_ticks: spare,
            proofs_left: (Tuning::TRIAL_VARIABLES / miter.variables()).clamp(1, Tuning::MOST_TRIALS),
        };
        let given = Cure { settings: binding.settings.clone(), has_map: false };
        let (cure, verdict) = search.sequentially_if_need_be(&given, report)?;
        let mut flags = added_flags(&given.settings, &cure.settings);
        flags.extend(cure.has_map.then(|| format!("--map {MAP}")));
        let (joined, proved) = (flags.join(" "), verdict == Verdict::Equivalent);
        let text = match (proved, cure.has_map) {
            (true, false) => format!("equivalent with {joined}"),
            (true, true) => {
                format!("equivalent with {joined}, where `eclor match` with the same flags writes the map")
            }
            (false, _) => format!("the outputs differ with {joined} too; run that to see at which cycle"),
        };
        Some(Suggestion { text, flags, proved })
    }
}

impl Search<'_> {
    fn from(&mut self, cure: &Cure, report: &Report) -> Option<Cure> {
        type Change = fn(&Search, &Cure, &Report) -> Vec<Cure>;
        let changes: [Change; 6] = [by_order, with_ties, with_map, with_undriven, ignoring, ignoring_unknown];
        for change in changes {
            for next in change(self, cure, report) {
                let Some(outcome) = self.prove(&next) else { continue };
                if outcome.verdict() == Verdict::Equivalent {
                    return Some(next);
                }
                if let Some(found) =
                    (failing(&outcome) < failing(report)).then(|| self.from(&next, &outcome)).flatten()
                {
                    return Some(found);
                }
            }
        }
        None
    }

    /// `--sequential` is the last resort, since it asks the most of the search.
    fn sequentially_if_need_be(&mut self, given: &Cure, report: &Report) -> Option<(Cure, Verdict)> {
        if let Some(cure) = self.from(given, report) {
            return Some((cure, Verdict::Equivalent));
        }
        let Pair { miter, machine, inputs, unmatched, .. } = &*report.circuits.pair;
        let is_golden_x =
            |input: &Input| input.kind == InputKind::Free(Free::Unknown) && input.signals[0].is_some();
        let may_help = machine.is_none()
            && miter.variables() <= Tuning::SEQUENTIAL_TRIAL_VARIABLES
            && !unmatched.iter().any(|point| point.kind == PointKind::Output && point.side == Side::Golden)
            && (fails_on_registers(report) || inputs.iter().any(is_golden_x));
        let claim = may_help
            .then(|| Sequential { resets: resets(&report.circuits.pair), ..Sequential::default() })?;
        let cure = given.with(|settings| settings.extension.sequential = Some(claim));
        let outcome = self.prove(&cure)?;
        let further =
            (outcome.verdict() != Verdict::Equivalent).then(|| self.from(&cure, &outcome)).flatten();
        let found = further.map_or((cure, outcome.verdict()), |further| (further, Verdict::Equivalent));
        Some(found).filter(|found| found.1 != Verdict::Undecided)
    }

    /// A checked report under the cure, if the budget allows and the files can be read so.
    fn prove(&mut self, cure: &Cure) -> Option<Report> {
        let budget = match cure.settings.extension.sequential {
            Some(_) => self.trials.control.with_budget(self.sequential_ticks),
            None => self.budget.clone(),
        };
        self.proofs_left = self.proofs_left.checked_sub(1).filter(|_| !budget.is_stopped())?;
        let (golden, revised, mut set_up) = (self.trials.files)()?;
        set_up.0.settings = cure.settings.clone();
        let mut circuits = Circuits::read(&golden, &revised, &set_up).ok()?;
        if cure.has_map {
            let map = Source::new(MAP, (self.trials.map)(&circuits.pair).0);
            circuits = Circuits::read(&golden, &revised, &set_up.map(map)).ok()?;
        }
        let options = Options::new().threads(self.trials.threads);
        prove_into(&circuits, &options, &budget, io::sink()).ok().map(|certified| certified.report)
    }
}

fn failing(report: &Report) -> usize {
    report.counts()[1..].iter().sum()
}

impl Cure {
    fn with(&self, change: impl FnOnce(&mut Settings)) -> Cure {
        let mut cure = self.clone();
        change(&mut cure.settings);
        cure
    }
}

/// Each circuit has ports that the other lacks, and both have as many.
fn by_order(_: &Search, cure: &Cure, report: &Report) -> Vec<Cure> {
    let Pair { inputs, unmatched, designs: [golden, revised], .. } = &*report.circuits.pair;
    let has_its_own = |side: Side| {
        inputs
            .iter()
            .any(|input| input.kind == InputKind::Port && input.signals[side.other() as usize].is_none())
            || unmatched.iter().any(|point| point.kind == PointKind::Output && point.side == side)
    };
    let applies = cure.settings.matching == Matching::Name
        && (golden.inputs.len(), golden.outputs.len()) == (revised.inputs.len(), revised.outputs.len())
        && Side::BOTH.into_iter().all(has_its_own);
    Vec::from_iter(applies.then(|| cure.with(|settings| settings.matching = Matching::Order)))
}

fn with_ties(_: &Search, cure: &Cure, report: &Report) -> Vec<Cure> {
    let choices = ties(report).into_iter().filter(|ties| !ties.is_empty());
    choices.map(|ties| cure.with(|settings| settings.ties.extend(ties))).collect()
}

/// Registers fail, and both circuits have as many. Where they all have partners, a new map must fit
/// in simulation to be worth a proof.
fn with_map(search: &Search, cure: &Cure, report: &Report) -> Vec<Cure> {
    let pair = &report.circuits.pair;
    let applies = !cure.has_map
        && pair.binding.map.is_none()
        && pair.miter.variables() <= Tuning::SUGGESTION_VARIABLES
        && pair.designs[0].registers.len() == pair.designs[1].registers.len()
        && fails_on_registers(report)
        && (pair.unmatched.iter().any(|point| point.kind == PointKind::NextState)
            || (search.trials.map)(pair).1);
    Vec::from_iter(applies.then(|| Cure { has_map: true, ..cure.clone() }))
}

fn with_undriven(_: &Search, cure: &Cure, report: &Report) -> Vec<Cure> {
    let pair = &report.circuits.pair;
    let applies = match pair.machine {
        None => free_values(report).iter().any(|entry| entry.0 == Free::Undriven),
        Some(_) => pair.inputs.iter().any(|input| input.kind == InputKind::Free(Free::Undriven)),
    };
    let values = [false, true].into_iter().filter(|_| applies);
    values.map(|value| cure.with(|settings| settings.undriven = Some(value))).collect()
}

/// All that is left is outputs that the revised circuit has gained, such as the ends of scan chains.
fn ignoring(_: &Search, cure: &Cure, report: &Report) -> Vec<Cure> {
    let Pair { unmatched, designs, .. } = &*report.circuits.pair;
    let gained =
        unmatched.iter().filter(|point| point.kind == PointKind::Output && point.side == Side::Revised);
    if gained.clone().count() != failing(report) {
        return Vec::new();
    }
    // The name of a bus stands for its bits, unless the golden circuit has some of them.
    let is_new =
        |bus: &str| designs[0].outputs.iter().all(|port| port.bus.as_ref().is_none_or(|own| own.0 != bus));
    let mut names: Vec<String> = Vec::new();
    for point in gained {
        let port = designs[1].outputs.iter().find(|port| port.name == point.name);
        let bus = port.and_then(|port| port.bus.as_ref()).map(|bus| &bus.0).filter(|bus| is_new(bus));
        names.push(bus.unwrap_or(&point.name).clone());
        names.dedup();
        if names.len() > Tuning::MOST_TIES || point.name.contains(['*', '?']) {
            return Vec::new();
        }
    }
    vec![cure.with(|settings| settings.ignore.extend(names))]
}

fn ignoring_unknown(_: &Search, cure: &Cure, report: &Report) -> Vec<Cure> {
    let is_open =
        report.verdict() == Verdict::Undecided && report.verdicts().contains(&kernel::Verdict::Undecided);
    let claim = cure.settings.extension.sequential.clone().filter(|claim| is_open && !claim.ignore_unknown);
    let weaker = claim.map(|claim| Sequential { ignore_unknown: true, ..claim });
    Vec::from_iter(weaker.map(|claim| cure.with(|settings| settings.extension.sequential = Some(claim))))
}
