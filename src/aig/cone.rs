//! The gates that some signals read.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;

/// Marks the gates below `roots`.
pub fn cone(miter: &Miter, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
    let mut is_in = vec![false; miter.variables()];
    roots.into_iter().for_each(|lit| is_in[lit.var().index()] = true);
    for gate in (miter.first_gate()..miter.variables()).rev() {
        if is_in[gate] {
            miter
                .fanins(Var(gate as u32))
                .into_iter()
                .flatten()
                .for_each(|lit| is_in[lit.var().index()] = true);
        }
    }
    is_in
}
