//! Builds the miter from the cones of the compare points (spec/circuits.md, "Numbering").

use std::collections::HashSet;

use super::design::Design;
use super::error::{InputError, Result};
use super::gates::Node;
use super::pair::{Free, Input, InputKind, side_name};
use super::points::Plan;
use crate::logic::{Lit, Var};
use crate::miter::{MAX_VARIABLES, Miter, Side};

/// The variables in the cones of `roots`, depth first, first operand first, a gate after its operands.
pub(super) fn cones(design: &Design, roots: impl IntoIterator<Item = Lit>) -> Vec<Var> {
    let mut done = vec![false; design.nodes.len()];
    done[0] = true;
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for root in roots {
        path.extend(Some(root.var()).filter(|var| !done[var.index()]));
        while let Some(&var) = path.last() {
            match design.nodes[var.index()] {
                Node::And(a, _) if !done[a.var().index()] => path.push(a.var()),
                Node::And(_, b) if !done[b.var().index()] => path.push(b.var()),
                _ => {
                    done[var.index()] = true;
                    order.push(var);
                    path.pop();
                }
            }
        }
    }
    order
}

/// Adds the free values to the plan's inputs. Returns the miter, and the design's variable for each gate.
pub(super) fn miter(
    designs: &[Design; 2],
    plan: &mut Plan,
    undriven: Option<bool>,
) -> Result<(Miter, Vec<Var>)> {
    let orders = [0, 1].map(|side| cones(&designs[side], plan.signals.iter().map(|signals| signals[side])));
    let dont_care_order = cones(&designs[0], plan.dont_cares.iter().map(|&(_, signal)| signal));
    for side in 0..2 {
        add_free_values(&designs[side], side, &orders[side], plan, undriven);
    }
    name_apart(&mut plan.inputs);
    let twice = plan.inputs.len() + dont_care_order.len() + plan.dont_cares.len();
    if orders[0].len() + orders[1].len() + 2 * twice + 1 >= MAX_VARIABLES {
        let cause = format!("the two circuits have more than {MAX_VARIABLES} gates together");
        return Err(InputError::new(designs[0].file(), 0, cause, "check them block by block, with --top"));
    }
    let mut miter =
        Miter::new(plan.inputs.iter().map(|input| matches!(input.kind, InputKind::Free(_))).collect());
    let (mut gates, mut halves) = (Vec::new(), [Vec::new(), Vec::new()]);
    for side in Side::BOTH {
        let mut copy = |of: usize, order: &[Var], roots: &mut dyn Iterator<Item = Lit>| {
            let signals = copy(&mut miter, side, &designs[of], of, order, plan);
            let copied = order.iter().filter(|var| matches!(designs[of].nodes[var.index()], Node::And(..)));
            gates.extend(copied.map(|&var| if of == side as usize { var } else { Var::CONSTANT }));
            roots.map(|root| signals[root.var().index()] ^ root.is_negated()).collect::<Vec<Lit>>()
        };
        let half = &mut halves[side as usize];
        *half = copy(
            side as usize,
            &orders[side as usize],
            &mut plan.signals.iter().map(|pair| pair[side as usize]),
        );
        if !plan.dont_cares.is_empty() {
            let dont_cares =
                copy(0, &dont_care_order, &mut plan.dont_cares.iter().map(|&(_, signal)| signal));
            for (&(point, _), dont_care) in plan.dont_cares.iter().zip(dont_cares) {
                half[point] = !miter.add_gate(side, !half[point], !dont_care);
                gates.push(Var::CONSTANT);
            }
        }
    }
    halves[0].iter().zip(&halves[1]).for_each(|(&golden, &revised)| miter.add_point(golden, revised));
    Ok((miter, gates))
}

/// Copies gates of `design`, which is that of side `of`, to `side`. Returns each variable's signal there.
fn copy(miter: &mut Miter, side: Side, design: &Design, of: usize, order: &[Var], plan: &Plan) -> Vec<Lit> {
    let mut signals = vec![None; design.nodes.len()];
    signals[0] = Some(Lit::FALSE);
    for &(var, value) in &plan.tied[of] {
        signals[var.index()] = Some(Lit::FALSE ^ value);
    }
    for (index, input) in plan.inputs.iter().enumerate() {
        if let Some(signal) = input.signals[of] {
            signals[signal.var().index()] = Some(miter.input(side, index).lit() ^ signal.is_negated());
        }
    }
    for var in order {
        if let Node::And(a, b) = design.nodes[var.index()] {
            let signal =
                |lit: Lit| signals[lit.var().index()].expect("an operand comes first") ^ lit.is_negated();
            signals[var.index()] = Some(miter.add_gate(side, signal(a), signal(b)));
        }
    }
    signals.into_iter().map(Option::unwrap_or_default).collect()
}

/// Every leaf of the cones that is neither shared nor tied is free, or is set by `--undriven`.
fn add_free_values(design: &Design, side: usize, order: &[Var], plan: &mut Plan, undriven: Option<bool>) {
    let mut bound = vec![false; design.nodes.len()];
    let shared = plan.inputs.iter().filter_map(|input| input.signals[side]).map(Lit::var);
    shared.chain(plan.tied[side].iter().map(|tie| tie.0)).for_each(|var| bound[var.index()] = true);
    for &var in order.iter().filter(|var| !bound[var.index()]) {
        let (why, name) = match (design.nodes[var.index()], undriven) {
            (Node::And(..), _) => continue,
            (Node::Net | Node::Floating, Some(value)) => {
                plan.tied[side].push((var, value));
                continue;
            }
            (Node::Net, None) => (Free::Undriven, design.own_name(var)),
            (Node::Floating, None) => (Free::Floating, design.own_name(var)),
            (Node::Contention, _) => (Free::Contention, design.own_name(var)),
            (Node::State(index), _) => (Free::Register, Some(design.registers[index as usize].name.clone())),
            (Node::BoxOutput(index, pin), _) => {
                let black_box = &design.boxes[index as usize];
                (
                    Free::BoxOutput,
                    Some(format!("{}/{}", black_box.name, black_box.outputs[pin as usize].name)),
                )
            }
            _ => (Free::Unknown, design.signal(var).map(|(name, _)| name)),
        };
        let letter = if why == Free::Unknown { 'x' } else { 'z' };
        let name = name
            .unwrap_or_else(|| format!("{letter} on line {}", design.origin(var).line.unwrap_or_default()));
        let signals = [0, 1].map(|other| (other == side).then_some(var.lit()));
        plan.inputs.push(Input {
            name: format!("{}:{name}", side_name(side)),
            kind: InputKind::Free(why),
            signals,
        });
    }
}

/// Gives an input whose name is taken a suffix, so that a counterexample can be keyed by name.
fn name_apart(inputs: &mut [Input]) {
    let mut taken = HashSet::with_capacity(inputs.len());
    for (index, input) in inputs.iter_mut().enumerate() {
        while !taken.insert(input.name.clone()) {
            input.name = format!("{}#{index}", input.name);
        }
    }
}
