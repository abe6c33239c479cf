//! Finds the ports that act as resets: held at one value, they decide what registers load.

use eclor_check::logic::Var;
use eclor_check::read::{Design, InputKind, Pair};

use crate::aig::graph::{Gate, gates_of_design};
use crate::aig::simulate::{evaluate, value_of};
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

/// A port at one value, and the golden registers that this decides and the other value does not.
struct Candidate<'a> {
    port: &'a str,
    value: bool,
    decided: Vec<usize>,
    /// How many registers read the port.
    readers: usize,
    /// Whether it is on a clear or a preset.
    is_asynchronous: bool,
}

impl Candidate<'_> {
    /// The registers that it decides, times their share of its readers, in thousandths. A load or an
    /// enable may decide as many as a reset does, but it steers many more.
    fn weight(&self) -> usize {
        1000 * self.decided.len().pow(2) / self.readers.max(1)
    }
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
    candidates.sort_by_key(|candidate| (!candidate.is_asynchronous, usize::MAX - candidate.weight()));

    let mut least = if design.registers.len() > 4 { 2 } else { 1 };
    let (mut is_decided, mut resets) = (vec![false; design.registers.len()], Vec::<(String, bool)>::new());
    for candidate in candidates {
        let Candidate { port, value, ref decided, readers, is_asynchronous } = candidate;
        let new = decided.iter().filter(|&&register| !is_decided[register]).count();
        // A further reset must decide many other registers, and most of those that read it.
        let is_plausible = if resets.is_empty() { candidate.weight() >= 1000 } else { 2 * new > readers };
        let is_reset = if is_asynchronous { new > 0 } else { new >= least && is_plausible };
        if is_reset && resets.iter().all(|reset| reset.0 != port) {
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
    let mut marks = vec![0u32; design.nodes.len()];
    ports.iter().enumerate().for_each(|(place, port)| marks[port.1.index()] = 1 << place);
    for Gate { var, operands: [a, b] } in gates_of_design(design) {
        marks[var.index()] = marks[a.var().index()] | marks[b.var().index()];
    }
    let candidate = |lane: usize| {
        let only_here = |lanes: u64| lanes >> lane & 1 == 1 && lanes >> (lane ^ 1) & 1 == 0;
        let (mut decided, mut readers, mut is_asynchronous) = (Vec::new(), 0, false);
        for (at, register) in design.registers.iter().enumerate() {
            let forced = value_of(&values, register.clear).ones | value_of(&values, register.preset).ones;
            let next = value_of(&values, register.next);
            let pins = [register.next, register.clear, register.preset];
            readers += usize::from(pins.iter().any(|pin| marks[pin.var().index()] >> (lane / 2) & 1 == 1));
            is_asynchronous |= only_here(forced);
            decided.extend(only_here(forced | next.zeros | next.ones).then_some(at));
        }
        Candidate { port: ports[lane / 2].0, value: lane % 2 == 1, decided, readers, is_asynchronous }
    };
    (0..2 * ports.len()).map(candidate).collect()
}
