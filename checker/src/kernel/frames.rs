//! One frame: the signals of a step as gates of a graph, with the relations of H and the golden circuit's
//! choices put in (spec/sequential.md, "Frames").

use super::fault::{Fault, Result, require};
use super::graph::Graph;
use crate::format::{Invariant, View};
use crate::logic::{Lit, Var};
use crate::machine::{Machine, Role};
use crate::miter::{MAX_VARIABLES, Miter, Side};
use crate::order::post_order;

/// How each view of each variable is computed.
pub struct Wiring<'a> {
    miter: &'a Miter,
    machine: &'a Machine,
    gates: &'a [[Lit; 2]],
    /// For each view, the signal that stands in its place, if one does.
    replaced: Vec<Option<Lit>>,
}

/// For each view, its signal in the graph.
#[derive(Clone)]
pub struct Frame(Vec<Lit>);

impl Frame {
    pub fn get(&self, view: Lit) -> Lit {
        self.0[view.var().index()] ^ view.is_negated()
    }

    /// The value of a signal of the step, and whether it is known.
    pub fn both(&self, lit: Lit) -> [Lit; 2] {
        [View::Value, View::Known].map(|view| self.get(view.of(lit)))
    }
}

impl<'a> Wiring<'a> {
    /// With `is_start`, the values after reset are chosen too. The caller must justify those.
    pub fn new(
        miter: &'a Miter,
        machine: &'a Machine,
        invariant: &'a Invariant,
        is_start: bool,
    ) -> Result<Self> {
        let Invariant { gates, relations, unknowns, starts, .. } = invariant;
        let variables = miter.variables() + gates.len();
        require(variables < MAX_VARIABLES, Fault::FramesTooLarge)?;
        let mut replaced = vec![None; 3 * variables];
        let exists =
            |lit: &Lit| require(lit.var().index() < 3 * variables, Fault::UnknownVariable(lit.var()));
        gates.iter().flatten().try_for_each(exists)?;
        let mut replace = |view: Lit, by: Lit| {
            exists(&by)?;
            let earlier = replaced[view.var().index()].replace(by ^ view.is_negated());
            require(earlier.is_none(), Fault::ReplacedTwice(Var(view.var().0 / 3)))
        };
        for &(var, by) in relations {
            require(var.index() < variables, Fault::UnknownVariable(var))?;
            replace(View::Value.of(var.lit()), by)?;
        }
        for &(var, by) in unknowns {
            let input = miter.input_index(var).filter(|&input| input < machine.golden_inputs);
            let is_unknown = input.is_some_and(|input| machine.roles[input] == Role::Unknown);
            require(is_unknown && miter.side(var) == Side::Golden, Fault::NotAGoldenUnknown(var))?;
            replace(View::Own.of(var.lit()), by)?;
        }
        let mut chosen = vec![Vec::new(); machine.golden_registers];
        for &(register, by) in starts.iter().filter(|_| is_start) {
            chosen.get_mut(register as usize).ok_or(Fault::DecidedByReset(register))?.push(by);
        }
        // A choice sets every variable that the register keeps, so that the start is a frame like any other.
        for (input, role) in machine.roles.iter().enumerate() {
            let Role::State { register, .. } = *role else { continue };
            for &by in chosen.get(register).into_iter().flatten() {
                for side in Side::BOTH {
                    replace(View::Own.of(miter.input(side, input).lit()), by)?;
                }
            }
        }
        Ok(Wiring { miter, machine, gates, replaced })
    }

    /// The views that one is computed from: one that it copies, two for an AND, or four for whether an AND
    /// is known. An input has none.
    fn operands(&self, index: usize) -> [Option<Lit>; 4] {
        let (var, view) = (Var(index as u32 / 3), View::ALL[index % 3]);
        let defined = var.index().checked_sub(self.miter.variables()).map(|gate| self.gates[gate]);
        let is_tracked =
            self.machine.ignore_unknown && defined.is_none() && self.miter.side(var) == Side::Golden;
        let copy = |lit| [Some(lit), None, None, None];
        match (self.replaced[index], view, defined, self.miter.fanins(var)) {
            (Some(by), ..) => copy(by),
            (_, View::Value, ..) => copy(View::Own.of(var.lit())),
            (_, View::Known, ..) if !is_tracked || var == Var::CONSTANT => copy(!View::Own.of(Lit::FALSE)),
            (_, View::Known, _, Some([a, b])) => {
                [View::Value.of(a), View::Value.of(b), View::Known.of(a), View::Known.of(b)].map(Some)
            }
            (_, _, Some([a, b]), _) => [Some(a), Some(b), None, None],
            (_, _, _, Some([a, b])) => [Some(View::Value.of(a)), Some(View::Value.of(b)), None, None],
            _ => [None; 4],
        }
    }

    /// The views that `roots` need, each after its operands.
    pub fn order(&self, roots: impl Iterator<Item = Lit>) -> Result<Vec<u32>> {
        let operands = |index| self.operands(index).into_iter().flatten().map(|lit| lit.var().index());
        post_order(self.replaced.len(), roots.map(|root| root.var().index()), operands)
            .map_err(|path| Fault::DependsOnItself(Var(path[path.len() - 1] as u32 / 3)))
    }

    /// Computes the views in `order`. `inputs` has the value of each input, and whether it is known.
    pub fn frame(&self, graph: &mut Graph, order: &[u32], inputs: &[[Lit; 2]]) -> Result<Frame> {
        require(graph.nodes.len() + 8 * order.len() < MAX_VARIABLES / 4, Fault::FramesTooLarge)?;
        let mut frame = Frame(vec![Lit::FALSE; self.replaced.len()]);
        for index in order.iter().map(|&index| index as usize) {
            frame.0[index] = match self.operands(index).map(|lit| lit.map(|lit| frame.get(lit))) {
                [Some(a), Some(b), Some(a_known), Some(b_known)] => {
                    let [both, a_is_0, b_is_0] =
                        [[a_known, b_known], [a_known, !a], [b_known, !b]].map(|[x, y]| graph.and(x, y));
                    let either = graph.or(a_is_0, b_is_0);
                    if both == Lit::TRUE { both } else { graph.or(both, either) }
                }
                [Some(a), Some(b), ..] => graph.and(a, b),
                [Some(a), ..] => a,
                _ => {
                    let input = self.miter.input_index(Var(index as u32 / 3));
                    input.map_or(Lit::FALSE, |input| inputs[input][index % 3 - 1])
                }
            };
        }
        Ok(frame)
    }
}
