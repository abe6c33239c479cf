//! The sequential claim: the state of both designs, their clocks and resets, and its sentences
//! (spec/sequential.md, "The claim").

use super::assumptions::counted;
use super::numbering::{self, cones};
use super::paired::{Free, Input, InputKind, side_name};
use super::points::Plan;
use super::step::step;
use crate::claim::Sequential;
use crate::elaborate::design::Design;
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::machine::{Machine, Register, Role};
use crate::miter::Miter;
use crate::syntax::gates::Node;
use crate::text::some_of;

/// The most `--reset-cycles`. Each one is two more copies of both circuits.
const MAX_CYCLES: u16 = 256;

/// Builds the miter of one step, as [`numbering::miter`] does, and says what its inputs stand for.
pub(super) fn machine(
    designs: &mut [Design; 2],
    plan: &mut Plan,
    claim: &Sequential,
    undriven: Option<bool>,
) -> Result<((Miter, Vec<Var>), Machine)> {
    let refuse = |cause: &str, remedy| Err(InputError::new("", 0, cause, remedy));
    if !plan.dont_cares.is_empty() {
        return refuse("a golden .exdc has no meaning over a run", "omit --sequential");
    } else if !(1..=MAX_CYCLES).contains(&claim.cycles) {
        return refuse(&format!("--reset-cycles must be from 1 to {MAX_CYCLES}"), "correct it");
    }
    let mut roles = port_roles(designs, &plan.inputs, claim)?;
    let (mut registers, mut early_data) = (Vec::new(), Vec::new());
    for (side, design) in designs.iter_mut().enumerate() {
        for (stepped, register) in step(design)?.into_iter().zip(&design.registers) {
            early_data.extend(stepped.has_early_value.then_some(roles.len() + stepped.kept.len()));
            let mut add = |signal: Lit, suffix: &str, kind, role| {
                let name = format!("{}:{}{suffix}", side_name(side), register.name);
                plan.inputs.push(Input {
                    name,
                    kind,
                    signals: [0, 1].map(|of| (of == side).then_some(signal)),
                });
                roles.push(role);
            };
            for (&[bit, next], suffix) in stepped.kept.iter().zip(["", "/loaded"]) {
                add(bit, suffix, InputKind::Register, Role::State { register: registers.len(), next });
            }
            for &free in &stepped.unsettled {
                add(free, "/unsettled", InputKind::Free(Free::Unsettled), Role::Free);
            }
            plan.roots[side].extend([register.state.lit(), stepped.held]);
            plan.roots[side].extend(stepped.kept.iter().map(|kept| kept[1]));
            registers.push(Register { held: Lit::FALSE, value: Lit::FALSE, initial: register.initial });
        }
    }
    let numbered = numbering::miter(designs, plan, undriven)?;
    let (mut roots, mut last) = (plan.roots.iter().flatten().copied(), None);
    let mut root = || roots.next().expect("each root was listed above, in this order");
    for role in &mut roles {
        if let Role::State { register, next } = role {
            if last.replace(*register) != Some(*register) {
                (registers[*register].value, registers[*register].held) = (root(), root());
            }
            *next = root();
        }
    }
    roles.extend(plan.inputs[roles.len()..].iter().map(|input| {
        let is_written =
            (0..2).any(|side| input.signals[side].is_some_and(|x| !designs[side].is_in_cell(x.var())));
        if input.kind == InputKind::Free(Free::Unknown) && is_written { Role::Unknown } else { Role::Free }
    }));
    let is_clocked =
        designs.iter().flat_map(|design| &design.registers).any(|register| register.clock.is_some());
    let cycle_steps = usize::from(if is_clocked { 2 * claim.cycles + 1 } else { claim.cycles });
    let compared = if claim.resets.is_empty() { 0 } else { cycle_steps };
    let machine = Machine {
        roles,
        golden_inputs: plan
            .inputs
            .iter()
            .rposition(|input| input.signals[0].is_some())
            .map_or(0, |last| last + 1),
        early_data,
        registers,
        golden_registers: designs[0].registers.len(),
        cycle_steps,
        compared,
        start: compared.saturating_sub(is_clocked.into()),
        ignore_unknown: claim.ignore_unknown,
    };
    plan.assumptions.extend(sentences(&machine, &plan.inputs, claim));
    Ok((numbered, machine))
}

/// The roles of the ports and of the outputs of boxes.
fn port_roles(designs: &[Design; 2], inputs: &[Input], claim: &Sequential) -> Result<Vec<Role>> {
    let mut roles = vec![Role::Shared; inputs.len()];
    let resets = claim.resets.iter().map(|(name, active)| ("--reset", name, Role::Reset(*active)));
    for (flag, name, role) in resets.chain(claim.clocks.iter().map(|name| ("--clock", name, Role::Clock))) {
        let is_named = |side: usize, signal: Lit| match designs[side].nodes[signal.var().index()] {
            Node::Input(index) => {
                let port = &designs[side].inputs[index as usize];
                port.name == *name || port.bus.as_ref().is_some_and(|bus| bus.0 == *name)
            }
            _ => false,
        };
        let named = |input: &usize| {
            (0..2).any(|side| inputs[*input].signals[side].is_some_and(|s| is_named(side, s)))
        };
        let named: Vec<usize> = (0..inputs.len()).filter(named).collect();
        if named.is_empty() || named.iter().any(|&input| roles[input] != Role::Shared) {
            let cause = format!("{flag} {name} names no input, or one that is tied or is named twice");
            return Err(InputError::new(
                "",
                0,
                cause,
                "give each port to one of --tie, --reset and --clock, once",
            ));
        }
        for input in named {
            // The map may invert a revised port.
            let [golden, revised] = inputs[input].signals;
            let inverted = revised.is_some_and(Lit::is_negated) && !golden.is_some_and(|it| is_named(0, it));
            roles[input] =
                if let Role::Reset(active) = role { Role::Reset(active != inverted) } else { role };
        }
    }
    // A clock is a port on a clock pin. If there is none, it is any port that reaches one through gates.
    for through_gates in [false, true] {
        if roles.contains(&Role::Clock) {
            break;
        }
        for (side, design) in designs.iter().enumerate() {
            let pins = design.registers.iter().filter_map(|register| register.clock);
            let mut reached = if through_gates { cones(design, pins) } else { pins.map(Lit::var).collect() };
            reached.sort_unstable();
            for (input, role) in inputs.iter().zip(&mut roles).filter(|(_, role)| **role == Role::Shared) {
                if input.signals[side].is_some_and(|signal| reached.binary_search(&signal.var()).is_ok()) {
                    *role = Role::Clock;
                }
            }
        }
    }
    Ok(roles)
}

fn sentences(machine: &Machine, inputs: &[Input], claim: &Sequential) -> Vec<String> {
    let having = |role| {
        inputs.iter().zip(&machine.roles).filter(move |(_, found)| **found == role).map(|(input, _)| input)
    };
    let clocks: Vec<&str> = having(Role::Clock).map(|input| &*input.name).collect();
    let clocks = format!("{} ({})", counted(clocks.len(), "clock"), clocks.join(", ")).replace(" ()", "");
    let resets = some_of(claim.resets.iter().map(|(name, active)| format!("{name}={}", u8::from(*active))));
    let unknowns = having(Role::Unknown).filter(|input| input.signals[0].is_some()).count();
    let start = match counted(claim.cycles.into(), "cycle") {
        _ if resets.is_empty() => {
            format!("there is no reset: runs are compared from power-up, with {clocks}")
        }
        cycles => format!("runs start with {resets} for {cycles} of {clocks}, and are compared from then on"),
    };
    let freedom = if claim.ignore_unknown {
        "an output is compared only at steps where three-valued simulation of the golden circuit knows it"
            .into()
    } else {
        format!(
            "the golden circuit may choose each register that no reset decides, and its {unknowns} x at each step"
        )
    };
    vec![start, freedom]
}
