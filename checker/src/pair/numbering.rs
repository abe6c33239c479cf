//! Builds the miter from the cones of the compare points (spec/circuits.md, "Numbering").

use std::collections::HashSet;

use super::paired::{Free, Input, InputKind, side_name};
use super::points::Plan;
use crate::elaborate::design::Design;
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::miter::{MAX_VARIABLES, Miter, Side};
use crate::order::post_order;
use crate::syntax::gates::Node;

/// The variables in the cones of `roots`, depth first, first operand first, a gate after its operands.
pub(super) fn cones(design: &Design, roots: impl IntoIterator<Item = Lit>) -> Vec<Var> {
    let order = reach(design, roots).expect("a design has no loop");
    order.into_iter().map(Var).filter(|&var| var != Var::CONSTANT).collect()
}

pub(super) fn reach(
    design: &Design,
    roots: impl IntoIterator<Item = Lit>,
) -> std::result::Result<Vec<u32>, Vec<usize>> {
    post_order(design.nodes.len(), roots.into_iter().map(|root| root.var().index()), |var| {
        let operands = if let Node::And(a, b) = design.nodes[var] { Some([a, b]) } else { None };
        operands.into_iter().flatten().map(|lit| lit.var().index())
    })
}

/// Adds the free values to the plan's inputs. Returns the miter, and the design's variable for each gate.
pub(super) fn miter(
    designs: &[Design; 2],
    plan: &mut Plan,
    undriven: Option<bool>,
) -> Result<(Miter, Vec<Var>)> {
    let orders = [0, 1].map(|side| cones(&designs[side], plan.halves(side)));
    let dont_care_order = cones(&designs[0], plan.dont_cares.iter().map(|&(_, signal)| signal));
    for (side, order) in [(0, &orders[0]), (0, &dont_care_order), (1, &orders[1])] {
        add_free_values(&designs[side], side, order, plan, undriven);
    }
    name_apart(&mut plan.inputs);
    let twice = plan.inputs.len() + dont_care_order.len() + plan.dont_cares.len();
    if orders[0].len() + orders[1].len() + 2 * twice + 1 >= MAX_VARIABLES {
        let cause = format!("the two circuits have more than {MAX_VARIABLES} gates together");
        return Err(InputError::new(designs[0].file(), 0, cause, "check them block by block, with --top"));
    }
    let free = plan.inputs.iter().map(|input| matches!(input.kind, InputKind::Free(_))).collect();
    let mut builder = Builder { designs, plan, miter: Miter::new(free), gates: Vec::new() };
    let [golden, revised] =
        Side::BOTH.map(|side| builder.half(side, &orders[side as usize], &dont_care_order));
    let Builder { mut miter, gates, .. } = builder;
    (0..plan.points.len()).for_each(|point| miter.add_point(golden[point], revised[point]));
    plan.roots = [golden, revised].map(|mut half| half.split_off(plan.points.len()));
    Ok((miter, gates))
}

struct Builder<'a> {
    designs: &'a [Design; 2],
    plan: &'a Plan,
    miter: Miter,
    gates: Vec<Var>,
}

impl Builder<'_> {
    /// Adds the gates of one side, and returns its half of each point, and its roots.
    fn half(&mut self, side: Side, order: &[Var], dont_care_order: &[Var]) -> Vec<Lit> {
        let (plan, own) = (self.plan, self.copy(side, side, order));
        let mut half: Vec<Lit> = plan.halves(side as usize).map(|lit| own.of(lit)).collect();
        if !plan.dont_cares.is_empty() {
            let golden = self.copy(Side::Golden, side, dont_care_order);
            for &(point, dont_care) in &plan.dont_cares {
                half[point] = !self.miter.add_gate(side, !half[point], !golden.of(dont_care));
                self.gates.push(Var::CONSTANT);
            }
        }
        half
    }

    /// Copies the gates in `order` from the design of one side to a side of the miter.
    fn copy(&mut self, from: Side, to: Side, order: &[Var]) -> Copied {
        let design = &self.designs[from as usize];
        let mut copied = Copied(vec![None; design.nodes.len()]);
        for &(var, value) in self.plan.tied[from as usize].iter().chain(&[(Var::CONSTANT, false)]) {
            copied.0[var.index()] = Some(Lit::FALSE ^ value);
        }
        for (index, input) in self.plan.inputs.iter().enumerate() {
            if let Some(signal) = input.signals[from as usize] {
                copied.0[signal.var().index()] =
                    Some(self.miter.input(to, index).lit() ^ signal.is_negated());
            }
        }
        for &var in order {
            if let Node::And(a, b) = design.nodes[var.index()] {
                copied.0[var.index()] = Some(self.miter.add_gate(to, copied.of(a), copied.of(b)));
                self.gates.push(if from == to { var } else { Var::CONSTANT });
            }
        }
        copied
    }
}

/// The miter's signal for each variable of a design that has one.
struct Copied(Vec<Option<Lit>>);

impl Copied {
    fn of(&self, lit: Lit) -> Lit {
        self.0[lit.var().index()].expect("a leaf is an input or is tied, and an operand comes first")
            ^ lit.is_negated()
    }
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
