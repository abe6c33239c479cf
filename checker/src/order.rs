//! The order in which a graph of gates is numbered and evaluated.

/// The nodes, out of `count`, that `roots` reach: depth first, each after its operands in their order.
/// If some depend on themselves, the error is a path that goes round such a loop at its end.
pub fn post_order<I: IntoIterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    operands: impl Fn(usize) -> I,
) -> Result<Vec<u32>, Vec<usize>> {
    let (mut done, mut order, mut path) = (vec![false; count], Vec::new(), Vec::new());
    for root in roots {
        path.extend((!done[root]).then_some(root));
        while let Some(&node) = path.last() {
            match operands(node).into_iter().find(|&operand| !done[operand]) {
                Some(_) if path.len() > count => return Err(path),
                Some(operand) => path.push(operand),
                None => {
                    done[node] = true;
                    order.push(node as u32);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
