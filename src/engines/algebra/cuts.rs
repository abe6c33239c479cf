//! The gates that are an XOR, a majority or an AND of a cut of two or three signals.

use eclor_check::logic::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::network::{Network, hash};
use crate::aig::bits::Bits;
use crate::tuning::Tuning;

/// Leaves in rising order. A cut of two has the constant first.
pub type Leaves = [Var; 3];

const NONE: Var = Var::CONSTANT;
const COLUMNS: [u8; 3] = [0xaa, 0xcc, 0xf0];

#[derive(Clone, Copy)]
struct Cut {
    leaves: Leaves,
    table: u8,
}

/// A gate that is the XOR of its leaves, or the negation of that.
#[derive(Clone, Copy)]
pub struct Xor {
    pub root: Var,
    pub leaves: Leaves,
    /// Whether the gates between show it. If not, only simulation does.
    pub is_evident: bool,
}

impl Xor {
    pub fn is_wide(self) -> bool {
        self.leaves[0] != NONE
    }
}

#[derive(Default)]
pub struct Shapes {
    /// In the order of their roots.
    pub xors: Vec<Xor>,
    /// For the leaves of each XOR, the literals that are a majority of them, with its inputs. The constant
    /// as an input makes it an AND.
    pub majorities: FxHashMap<Leaves, Vec<(Lit, [Lit; 3])>>,
    /// Each leaf with the place of an XOR that has it, sorted.
    by_leaf: Vec<(Var, u32)>,
}

impl Shapes {
    /// No signal that is `refuted`, by its origin, is taken for an XOR on the word of simulation.
    pub fn new(network: &Network, refuted: &FxHashSet<Var>) -> Shapes {
        let (mut shapes, mut majorities) = (Shapes::default(), Vec::new());
        let (mut cuts, mut starts) = (Vec::<Cut>::with_capacity(5 * network.nodes.len()), vec![0]);
        for (node, var) in network.nodes.iter().zip((0..).map(Var)) {
            let first = cuts.len();
            cuts.push(Cut { leaves: [NONE, NONE, var], table: COLUMNS[2] });
            if let Some([a, b]) = node.operands {
                let of = |lit: Lit| starts[lit.var().index()]..starts[lit.var().index() + 1];
                for (one, other) in of(a).flat_map(|one| of(b).map(move |other| (one, other))) {
                    let Some(leaves) = union(cuts[one].leaves, cuts[other].leaves) else { continue };
                    if cuts.len() - first > Tuning::MAX_CUTS
                        || cuts[first..].iter().any(|it| it.leaves == leaves)
                    {
                        continue;
                    }
                    let table = cuts[one].table_over(leaves, a) & cuts[other].table_over(leaves, b);
                    cuts.push(Cut { leaves, table });
                    let parity = if leaves[0] == NONE { 0x3c } else { 0x96 };
                    if leaves[1] != NONE && (table == parity || table == !parity) {
                        shapes.xors.push(Xor { root: var, leaves, is_evident: true });
                    } else if leaves[1] != NONE && (leaves[0] != NONE) == (table.count_ones() == 4) {
                        majorities.extend(as_majority(table, leaves, var).map(|it| (leaves, it)));
                    }
                }
                if !refuted.contains(&node.origin) {
                    shapes.complete(network, var);
                }
            }
            starts.push(cuts.len());
        }
        shapes.majorities.extend(shapes.xors.iter().map(|xor| (xor.leaves, Vec::new())));
        for (leaves, majority) in majorities {
            shapes.majorities.get_mut(&leaves).into_iter().for_each(|list| list.push(majority));
        }
        let placed = shapes.xors.iter().zip(0..);
        shapes.by_leaf = placed.flat_map(|(xor, place)| xor.leaves.map(|leaf| (leaf, place))).collect();
        shapes.by_leaf.retain(|&(leaf, _)| leaf != NONE);
        shapes.by_leaf.sort_unstable();
        shapes
    }

    /// Adds the XORs of the latest gate that no cut shows. A mapper that is short of time builds an XOR from
    /// the parts of its operands.
    fn complete(&mut self, network: &Network, root: Var) {
        if self.xors.iter().rev().take_while(|xor| xor.root == root).all(|xor| xor.is_wide()) {
            let leaves = hidden_operands(network, root).map(|[a, b]| [NONE, a.min(b), a.max(b)]);
            self.xors.extend(leaves.map(|leaves| Xor { root, leaves, is_evident: false }));
        }
        let own = self.xors.iter().rev().take_while(|xor| xor.root == root);
        let Some(&upper) = own.filter(|xor| !xor.is_wide()).last() else { return };
        for (inner, other) in [(upper.leaves[1], upper.leaves[2]), (upper.leaves[2], upper.leaves[1])] {
            let lower = self.at(inner).find(|xor| !xor.is_wide());
            let Some(lower) = lower.filter(|lower| !lower.is_evident || !upper.is_evident) else { continue };
            let mut leaves = [lower.leaves[1], lower.leaves[2], other];
            leaves.sort_unstable();
            if !lower.leaves.contains(&other) && self.at(root).all(|xor| xor.leaves != leaves) {
                self.xors.push(Xor { root, leaves, is_evident: false });
            }
        }
    }

    /// The XORs whose root is `var`.
    pub fn at(&self, var: Var) -> impl Iterator<Item = Xor> {
        let first = self.xors.partition_point(|xor| xor.root < var);
        self.xors[first..].iter().copied().take_while(move |xor| xor.root == var)
    }

    /// The XORs that have `var` as a leaf.
    pub fn over(&self, var: Var) -> impl Iterator<Item = Xor> {
        let first = self.by_leaf.partition_point(|&(leaf, _)| leaf < var);
        let places = self.by_leaf[first..].iter().take_while(move |&&(leaf, _)| leaf == var);
        places.map(|&(_, place)| self.xors[place as usize])
    }
}

/// Two earlier signals, one of them just below `root`, that take all four pairs of values and whose XOR
/// has its values.
fn hidden_operands(network: &Network, root: Var) -> Option<[Var; 2]> {
    let (values, sides) = (network.values(root.lit()), network.sides(root));
    let operands = |var: Var| network.operands(var).into_iter().flatten().map(Lit::var);
    let near = operands(root).flat_map(operands).flat_map(|var| [var].into_iter().chain(operands(var)));
    let key = hash(values);
    let found = near.filter(|&var| network.may_have_xor(var, key)).filter_map(|var| {
        let own = network.values(var.lit());
        let is_free =
            (0..4).all(|row| (own ^ (row & 1 == 1)) & (own ^ values ^ (row & 2 == 2)) != Bits::ZERO);
        let first = |values| network.with_values(values, sides).last().map(Lit::var).filter(|&it| it < root);
        Some([first(own).filter(|_| is_free)?, first(own ^ values)?])
    });
    found
        .max_by_key(|[a, b]| *a.min(b))
        .filter(|_| network.with_values(values, sides).last().map(Lit::var) == Some(root))
}

impl Cut {
    /// The truth table of `root`, whose variable this cut is of, over leaves that include its own.
    #[inline]
    fn table_over(self, leaves: Leaves, root: Lit) -> u8 {
        let columns = self.leaves.map(|own| COLUMNS[leaves.iter().position(|&it| it == own).unwrap_or(0)]);
        let choose = |select: u8, one: u8, zero: u8| select & one | !select & zero;
        let row = |row: u8| (self.table >> row & 1).wrapping_neg();
        let pair = |first: u8| choose(columns[0], row(first + 1), row(first));
        let four = |first: u8| choose(columns[1], pair(first + 2), pair(first));
        choose(columns[2], four(4), four(0)) ^ u8::from(root.is_negated()).wrapping_neg()
    }
}

#[inline]
fn union(a: Leaves, b: Leaves) -> Option<Leaves> {
    let (mut all, mut left, mut right) = ([NONE; 3], 3usize, 3usize);
    let next = |leaves: Leaves, rest: usize| rest.checked_sub(1).map_or(NONE, |at| leaves[at]);
    for place in (0..3).rev() {
        let (one, other) = (next(a, left), next(b, right));
        all[place] = one.max(other);
        left -= usize::from(one == all[place] && one != NONE);
        right -= usize::from(other == all[place] && other != NONE);
    }
    (next(a, left) == NONE && next(b, right) == NONE).then_some(all)
}

/// The four ways to read three leaves as the inputs of an adder. The other four are their negations.
pub fn polarities(leaves: [Lit; 3]) -> impl Iterator<Item = [Lit; 3]> {
    (0..4).map(move |signs| [leaves[0], leaves[1] ^ (signs & 1 == 1), leaves[2] ^ (signs & 2 == 2)])
}

fn as_majority(table: u8, leaves: Leaves, root: Var) -> Option<(Lit, [Lit; 3])> {
    polarities(leaves.map(Var::lit)).find_map(|inputs| {
        let [a, b, c] = std::array::from_fn(|at| {
            let column = if leaves[at] == NONE { 0 } else { COLUMNS[at] };
            column ^ u8::from(inputs[at].is_negated()).wrapping_neg()
        });
        let majority = a & b | a & c | b & c;
        (table == majority || table == !majority).then_some((root.lit() ^ (table != majority), inputs))
    })
}
