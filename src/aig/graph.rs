//! The gates of a miter or of one design, each after its operands.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use eclor_check::read::{Design, Node};

/// A two-input AND.
#[derive(Clone, Copy)]
pub struct Gate {
    pub var: Var,
    pub operands: [Lit; 2],
}

pub fn gates_of(miter: &Miter) -> impl DoubleEndedIterator<Item = Gate> + Clone {
    let vars = (miter.first_gate() as u32..miter.variables() as u32).map(Var);
    vars.map(|var| Gate { var, operands: miter.fanins(var).unwrap_or_default() })
}

pub fn gates_of_design(design: &Design) -> impl Iterator<Item = Gate> {
    (0..).zip(&design.nodes).filter_map(|(var, node)| match *node {
        Node::And(a, b) => Some(Gate { var: Var(var), operands: [a, b] }),
        _ => None,
    })
}
