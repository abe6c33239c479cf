//! Why a sequential point stays open: the registers that it reads, and of which the proof says nothing.

use std::collections::VecDeque;

use eclor_check::Report;
use eclor_check::format::Invariant;
use eclor_check::kernel::Verdict;
use eclor_check::lines::{WIDTH, by_bus, listed};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::Miter;

/// A sentence for each circuit that has such registers, the nearest to the open points first.
pub(super) fn unrelated_registers(report: &Report) -> Vec<String> {
    let pair = &report.circuits.pair;
    let Some((machine, proof)) = pair.machine.as_ref().zip(report.induction.as_deref()) else {
        return Vec::new();
    };
    let (invariant, never_known) = proof;
    let is_open =
        |point: &usize| report.verdicts()[*point] == Verdict::Undecided && !never_known.contains(point);
    let open = (0..pair.points.len()).filter(is_open).flat_map(|point| pair.miter.points()[point]);
    let is_related = related(&pair.miter, machine, invariant);
    let mut names = [Vec::new(), Vec::new()];
    for register in read_by(&pair.miter, machine, open.collect()).into_iter().filter(|&at| !is_related[at]) {
        let (side, index) =
            register.checked_sub(machine.golden_registers).map_or((0, register), |index| (1, index));
        let design = &pair.designs[side];
        // The net of a synthesised register has a better name than its instance.
        let register = &design.registers[index];
        names[side].push(design.signal(register.state).map_or(register.name.clone(), |net| net.0));
    }
    let sentence = |(side, names): (&str, Vec<String>)| {
        let start = format!("no relation was found for these {side} registers: ");
        let buses = by_bus(&names.iter().map(String::as_str).collect::<Vec<_>>());
        (!names.is_empty()).then(|| format!("{start}{}", listed(&buses, names.len(), WIDTH - start.len())))
    };
    ["golden", "revised"].into_iter().zip(names).filter_map(sentence).collect()
}

/// For each register, whether a relation names one of its signals, itself or through defined gates.
fn related(miter: &Miter, machine: &Machine, invariant: &Invariant) -> Vec<bool> {
    let viewed = |view: Lit| Var(view.var().0 / 3);
    let mut is_named = vec![false; miter.variables() + invariant.gates.len()];
    let mut waiting: Vec<Var> = invariant.relations.iter().flat_map(|&(var, by)| [var, viewed(by)]).collect();
    while let Some(var) = waiting.pop() {
        let defined = var.index().checked_sub(miter.variables()).map(|gate| invariant.gates[gate]);
        if !std::mem::replace(&mut is_named[var.index()], true) {
            waiting.extend(defined.into_iter().flatten().map(viewed));
        }
    }
    let has = |lit: Lit| is_named[lit.var().index()];
    let mut is_related: Vec<bool> =
        machine.registers.iter().map(|register| has(register.held) || has(register.value)).collect();
    for input in (1..miter.first_gate() as u32).map(Var).filter(|var| is_named[var.index()]) {
        if let Some(Role::State { register, .. }) = miter.input_index(input).map(|input| machine.roles[input])
        {
            is_related[register] = true;
        }
    }
    is_related
}

/// The registers that `signals` read over any number of steps, by how many steps that takes.
fn read_by(miter: &Miter, machine: &Machine, mut signals: VecDeque<Lit>) -> Vec<usize> {
    let (mut is_seen, mut is_listed) = (vec![false; miter.variables()], vec![false; machine.registers.len()]);
    let mut registers = Vec::new();
    while let Some(var) = signals.pop_front().map(Lit::var) {
        if std::mem::replace(&mut is_seen[var.index()], true) {
            continue;
        }
        miter.fanins(var).into_iter().flatten().for_each(|operand| signals.push_front(operand));
        if let Some(Role::State { register, next }) = miter.input_index(var).map(|input| machine.roles[input])
        {
            registers.extend((!std::mem::replace(&mut is_listed[register], true)).then_some(register));
            signals.push_back(next);
        }
    }
    registers
}
