//! Finds the ports that act as resets: held at one value, they decide what registers load.

use eclor_check::logic::Var;
use eclor_check::read::{Design, InputKind, Pair};

use crate::aig::graph::gates_of_design;
use crate::aig::simulate::{evaluate, value_of};
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

/// A port at one value, and the golden registers that this decides and the other value does not.
struct Candidate<'a> {
    port: &'a str,
    value: bool,
    decided: Vec<usize>,
    /// Whether it is on a clear or a preset.
    is_asynchronous: bool,
}

/// The likely `--reset` flags, from three-valued simulation of the golden circuit.
pub(super) fn resets(pair: &Pair) -> Vec<(String, bool)> {
    let design = &pair.designs[0];
    let shared =
        pair.inputs.iter().filter(|input| input.kind == InputKind::Port && input.signals[1].is_some());
    let mut ports: Vec<(&str, Var)> =
        shared.filter_map(|input| Some((&*input.name, input.signals[0]?.var()))).collect();
    ports.sort_by_key(|port| port.0.ends_with(']'));
    let batches = ports.chunks(32).take((Tuning::RESET_EFFORT / design.nodes.len()).max(1));
    let mut candidates: Vec<Candidate> =
        batches.flat_map(|ports| tried(design, &pair.tied[0], ports)).collect();
    candidates.sort_by_key(|candidate| (!candidate.is_asynchronous, usize::MAX - candidate.decided.len()));

    // An enable decides a flag or two as well, so a further reset must decide many other registers.
    let mut least = if design.registers.len() > 4 { 2 } else { 1 };
    let (mut is_decided, mut resets) = (vec![false; design.registers.len()], Vec::<(String, bool)>::new());
    for Candidate { port, value, decided, is_asynchronous } in candidates {
        let new = decided.iter().filter(|&&register| !is_decided[register]).count();
        if new >= if is_asynchronous { 1 } else { least } && resets.iter().all(|reset| reset.0 != port) {
            decided.iter().for_each(|&register| is_decided[register] = true);
            least = least.max(new / 2).max(4);
            resets.push((port.into(), value));
        }
    }
    resets
}

/// Holds each of at most 32 ports at 0 in one lane, and at 1 in the next.
fn tried<'a>(design: &Design, tied: &[(Var, bool)], ports: &[(&'a str, Var)]) -> Vec<Candidate<'a>> {
    let mut values = vec![Ternary::UNKNOWN; design.nodes.len()];
    for &(var, value) in tied.iter().chain(&[(Var::CONSTANT, false)]) {
        values[var.index()] = Ternary::new(value, !0);
    }
    for (place, port) in ports.iter().enumerate() {
        values[port.1.index()] = Ternary { zeros: 1 << (2 * place), ones: 2 << (2 * place) };
    }
    evaluate(&mut values, gates_of_design(design));
    let candidate = |lane: usize| {
        let only_here = |lanes: u64| lanes >> lane & 1 == 1 && lanes >> (lane ^ 1) & 1 == 0;
        let (mut decided, mut is_asynchronous) = (Vec::new(), false);
        for (at, register) in design.registers.iter().enumerate() {
            let forced = value_of(&values, register.clear).ones | value_of(&values, register.preset).ones;
            let next = value_of(&values, register.next);
            is_asynchronous |= only_here(forced);
            decided.extend(only_here(forced | next.zeros | next.ones).then_some(at));
        }
        Candidate { port: ports[lane / 2].0, value: lane % 2 == 1, decided, is_asynchronous }
    };
    (0..2 * ports.len()).map(candidate).collect()
}
