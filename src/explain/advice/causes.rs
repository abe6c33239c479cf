//! What the failing points of a report have in common.

use std::collections::BTreeMap;

use eclor_check::kernel;
use eclor_check::logic::Lit;
use eclor_check::miter::{Miter, Side};
use eclor_check::read::{Free, InputKind, Pair, PointKind};
use eclor_check::{Report, Verdict};

use super::unrelated::unrelated_registers;
use crate::aig::graph::gates_of;
use crate::explain::diagnosis::{Case, Group};

/// With fewer counterexamples, what they share is chance.
pub(super) const SEVERAL: usize = 4;

/// The most values that are named as common.
const NAMED: usize = 4;

/// A sentence for each cause. Those of undecided points are left out if at most `listed` are undecided.
pub(crate) fn causes(report: &Report, groups: &[Group], listed: usize) -> Vec<String> {
    let mut causes = Vec::from_iter(groups.first().and_then(|group| common_values(report, group)));
    if report.verdict() == Verdict::Undecided {
        causes.extend(unrelated_registers(report));
    }
    if report.counts()[Verdict::Undecided as usize] > listed {
        let reading = free_values(report)
            .into_iter()
            .map(|(kind, count)| format!("{count} read{} {kind}", if count == 1 { "s" } else { "" }));
        let mut alone: BTreeMap<&str, usize> = BTreeMap::new();
        report.circuits.pair.unmatched.iter().for_each(|point| *alone.entry(&point.reason).or_default() += 1);
        let alone = alone.into_iter().map(|(reason, count)| format!("for {count}, {reason}"));
        let reasons: Vec<String> = reading.chain(alone).collect();
        causes.extend(
            (!reasons.is_empty()).then(|| format!("of the undecided points, {}", reasons.join("; "))),
        );
    }
    causes
}

/// The values that matter to one group's point, and that every other counterexample has too.
fn common_values(report: &Report, group: &Group) -> Option<String> {
    let Pair { miter, inputs, .. } = &*report.circuits.pair;
    let cases: Vec<_> = Case::all(report).collect();
    let is_common =
        |&(input, value): &(usize, bool)| cases.iter().all(|case| case.vector.value(input) == value);
    let common: Vec<_> = group.conditions().filter(is_common).take(64).collect();
    if cases.len() < SEVERAL || common.is_empty() {
        return None;
    }
    // A vector also has values for inputs that its point does not read.
    let mark = |input| common.iter().position(|entry| entry.0 == input).map_or(0, |place| 1 << place);
    let marks = marks_read(miter, mark);
    let read_by_all = cases.iter().fold(!0, |all, case| all & marks[case.point]);
    let read = common.iter().enumerate().filter(|(place, _)| read_by_all >> place & 1 == 1);
    let values = read.map(|(_, &(input, value))| format!("{}={}", inputs[input].name, u8::from(value)));
    let values: Vec<String> = values.take(NAMED).collect();
    (!values.is_empty()).then(|| format!("all {} counterexamples have {}", cases.len(), values.join(", ")))
}

/// The kinds of free value that undecided points read, and how many read each.
pub(super) fn free_values(report: &Report) -> Vec<(Free, usize)> {
    let Pair { miter, inputs, machine, .. } = &*report.circuits.pair;
    let kind = |input: usize| if let InputKind::Free(kind) = inputs[input].kind { Some(kind) } else { None };
    let kinds: BTreeMap<u8, Free> =
        (0..inputs.len()).filter_map(kind).map(|kind| (kind as u8, kind)).collect();
    if kinds.is_empty() || machine.is_some() {
        return Vec::new();
    }
    let marks = marks_read(miter, |input| kind(input).map_or(0, |kind| 1 << kind as u8));
    let readers = |bit: u8| {
        report
            .having(Verdict::Undecided)
            .filter(|&point| marks.get(point).is_some_and(|mark| mark >> bit & 1 == 1))
            .count()
    };
    kinds.into_iter().map(|(bit, kind)| (kind, readers(bit))).filter(|entry| entry.1 > 0).collect()
}

/// Whether a point that is not proved belongs to a register or reads one, while registers are cut.
pub(super) fn fails_on_registers(report: &Report) -> bool {
    let Pair { miter, inputs, points, unmatched, machine, .. } = &*report.circuits.pair;
    let is_register = |kind| !matches!(kind, PointKind::Output | PointKind::Driven | PointKind::BoxInput);
    let is_state =
        |input: usize| matches!(inputs[input].kind, InputKind::Register | InputKind::Free(Free::Register));
    if machine.is_some() || !(0..inputs.len()).any(is_state) {
        return machine.is_none() && unmatched.iter().any(|point| is_register(point.kind));
    }
    let marks = marks_read(miter, |input| u64::from(is_state(input)));
    let mut failing =
        (0..points.len()).filter(|&point| report.verdicts()[point] != kernel::Verdict::Equivalent);
    unmatched.iter().any(|point| is_register(point.kind))
        || failing.any(|point| is_register(points[point].kind) || marks[point] != 0)
}

/// For each point, the union of the marks of the inputs that it reads on either side.
pub(super) fn marks_read(miter: &Miter, mark: impl Fn(usize) -> u64) -> Vec<u64> {
    let mut marks = vec![0; miter.variables()];
    for input in 0..miter.inputs() {
        let mark = mark(input);
        Side::BOTH.into_iter().for_each(|side| marks[miter.input(side, input).index()] = mark);
    }
    let union = |marks: &[u64], [a, b]: [Lit; 2]| marks[a.var().index()] | marks[b.var().index()];
    gates_of(miter).for_each(|gate| marks[gate.var.index()] = union(&marks, gate.operands));
    miter.points().iter().map(|&point| union(&marks, point)).collect()
}
