//! The logic of one step, compiled for simulation: constants are folded, equal gates are shared, and
//! what nothing reads is dropped. With the clocks fixed, that is most of it at every other step.

use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashMap;

use super::question::Cone;
use crate::aig::graph::Gate;

/// Its variables run: the constant, the inputs of the cone, and the gates.
pub struct Program {
    pub gates: Vec<Gate>,
    /// The signal here of each of the roots.
    pub roots: Vec<Lit>,
}

impl Program {
    /// `variables` counts those of the miter, and `fixed` gives the inputs that are constant.
    pub fn new(cone: &Cone, variables: usize, roots: &[Lit], fixed: impl Fn(Var) -> Option<bool>) -> Program {
        let (first, mut copies) = (1 + cone.inputs.len(), vec![Lit::FALSE; variables]);
        let copy = |copies: &[Lit], lit: Lit| copies[lit.var().index()] ^ lit.is_negated();
        for (&input, var) in cone.inputs.iter().zip((1..).map(Var)) {
            copies[input.index()] = fixed(input).map_or(var.lit(), |value| Lit::FALSE ^ value);
        }
        let (mut nodes, mut shared) = (Vec::new(), FxHashMap::default());
        for gate in &cone.gates {
            let [a, b] = gate.operands.map(|lit| copy(&copies, lit));
            // In three values, a signal and its negation do not make 0.
            copies[gate.var.index()] = match [a.min(b), a.max(b)] {
                [Lit::FALSE, _] => Lit::FALSE,
                [low, high] if low == Lit::TRUE || low == high => high,
                operands => *shared.entry(operands).or_insert_with(|| {
                    nodes.push(operands);
                    Var((first + nodes.len() - 1) as u32).lit()
                }),
            };
        }
        let roots: Vec<Lit> = roots.iter().map(|&root| copy(&copies, root)).collect();

        let mut is_read = vec![false; first + nodes.len()];
        roots.iter().for_each(|root| is_read[root.var().index()] = true);
        for (node, operands) in nodes.iter().enumerate().rev() {
            if is_read[first + node] {
                operands.iter().for_each(|lit| is_read[lit.var().index()] = true);
            }
        }
        let (mut kept, mut gates) =
            ((0..is_read.len() as u32).map(|var| Var(var).lit()).collect::<Vec<_>>(), Vec::new());
        for (node, operands) in nodes.iter().enumerate().filter(|(node, _)| is_read[first + node]) {
            let var = Var((first + gates.len()) as u32);
            gates.push(Gate { var, operands: operands.map(|lit| copy(&kept, lit)) });
            kept[first + node] = var.lit();
        }
        Program { gates, roots: roots.iter().map(|&root| copy(&kept, root)).collect() }
    }
}
