//! The join tree of a pin, from clauses that define a variable on every value of its support.

use eclor_check::format::PinNode;
use eclor_check::logic::{ClauseId, Lit, Var};

use crate::proof::cells::CellClause;

/// Appends the tree to `tree`, in preorder.
pub fn pin_tree(var: Var, clauses: &[(ClauseId, CellClause)], tree: &mut Vec<PinNode>) {
    branch(var, clauses, [Lit::FALSE].into_iter().collect(), tree);
}

/// `path` has the literals that are false here.
fn branch(var: Var, clauses: &[(ClauseId, CellClause)], path: CellClause, tree: &mut Vec<PinNode>) {
    let open = |lits: &CellClause| -> CellClause {
        lits.iter().copied().filter(|lit| lit.var() != var && !path.contains(lit)).collect()
    };
    let unsatisfied = clauses.iter().filter(|(_, lits)| !lits.iter().any(|&lit| path.contains(&!lit)));
    let nearest = unsatisfied.map(|(id, lits)| (*id, open(lits))).min_by_key(|(_, open)| open.len());
    let (id, open) = nearest.expect("the clauses cover every value of the support");
    let Some(support) = open.first().map(|lit| lit.var()) else { return tree.push(PinNode::Leaf(id)) };
    tree.push(PinNode::Join(support));
    for lit in [support.lit(), !support.lit()] {
        let mut path = path;
        path.push(lit);
        branch(var, clauses, path, tree);
    }
}
