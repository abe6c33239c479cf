//! The gates that some signals read.

use eclor_check::logic::Lit;
use eclor_check::miter::Miter;

use super::graph::gates_of;

/// Marks the gates below `roots`.
pub fn cone(miter: &Miter, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
    let mut is_in = vec![false; miter.variables()];
    roots.into_iter().for_each(|lit| is_in[lit.var().index()] = true);
    for gate in gates_of(miter).rev() {
        if is_in[gate.var.index()] {
            gate.operands.iter().for_each(|lit| is_in[lit.var().index()] = true);
        }
    }
    is_in
}
