//! Finds the gates that are better seen as cells: XORs, multiplexers, and covers.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashMap;

use crate::aig::cover::{Cover, MAX_LEAVES, PROJECTIONS, cover};
use crate::proof::cells::{CellId, Cells, Leaves};
use crate::proof::equalities::Equalities;
use crate::tuning::Tuning;

pub struct Mapping {
    /// The cell of each gate that has one.
    pub cells: Vec<Option<CellId>>,
    /// The gates inside a cover. A cube is nearly always false, and no use as a candidate.
    pub is_inner: Vec<bool>,
    /// The gates that only a multiplexer's cell reads. Nothing needs them related.
    pub is_covered: Vec<bool>,
    /// The gates with several readers, or a compare point.
    pub is_shared: Vec<bool>,
}

/// Gates that only the next one up reads, over few enough leaves.
#[derive(Clone, Copy)]
struct Tree {
    leaves: Leaves,
    gates: u32,
}

struct Mapper<'a, 'b> {
    miter: &'a Miter,
    cells: &'a mut Cells<'b>,
    mapping: Mapping,
    covers: FxHashMap<u64, Cover>,
}

/// Maps the gates that `is_live` marks. No cover hides one of the `anchors`.
pub fn map(
    miter: &Miter,
    equalities: &Equalities,
    is_live: &[bool],
    anchors: &[Var],
    cells: &mut Cells,
) -> Mapping {
    let is_wanted = |gate: Var| is_live[gate.index()];
    let gates = || (miter.first_gate() as u32..miter.variables() as u32).map(Var);
    let mut readers = vec![0u8; miter.variables()];
    let operands = gates().flat_map(|gate| miter.fanins(gate).unwrap_or_default());
    for lit in operands.chain(miter.points().iter().flat_map(|&[a, b]| [a, a, b, b])) {
        readers[lit.var().index()] = readers[lit.var().index()].saturating_add(1);
    }
    anchors.iter().for_each(|var| readers[var.index()] = 2);
    let mapping = Mapping {
        cells: vec![None; miter.variables()],
        is_inner: vec![false; miter.variables()],
        is_covered: vec![false; miter.variables()],
        is_shared: readers.iter().map(|&count| count > 1).collect(),
    };
    let mut mapper = Mapper { miter, cells, mapping, covers: FxHashMap::default() };
    // The trees whose one reader is still to come.
    let mut growing: FxHashMap<Var, Tree> = FxHashMap::default();
    for gate in gates().filter(|&gate| is_wanted(gate)) {
        let operands = miter.fanins(gate).unwrap_or_default().map(Lit::var);
        let below = operands.map(|var| if readers[var.index()] == 1 { growing.remove(&var) } else { None });
        let tree =
            [[true, true], [true, false], [false, true], [false, false]].into_iter().find_map(|absorb| {
                let part = |side: usize| {
                    below[side].filter(|_| absorb[side]).unwrap_or_else(|| leaf(operands[side]))
                };
                Some((absorb, union(part(0), part(1))?))
            });
        let (absorb, tree) = tree.expect("two leaves always fit");
        for side in (0..2).filter(|&side| !absorb[side]) {
            below[side].inspect(|&tree| mapper.finish(operands[side], tree));
        }
        if readers[gate.index()] == 1 {
            growing.insert(gate, tree);
        } else {
            mapper.finish(gate, tree);
        }
    }
    for gate in gates().filter(|&gate| is_wanted(gate)) {
        if mapper.mapping.cells[gate.index()].is_none() && !mapper.mapping.is_inner[gate.index()] {
            let Some(leaves) = multiplexer(miter, gate) else { continue };
            mapper.add(gate, leaves, false);
            for operand in miter.fanins(gate).into_iter().flatten().map(|lit| lit.var().index()) {
                mapper.mapping.is_covered[operand] = readers[operand] == 1;
            }
        }
    }
    // A gate inside a cover is a candidate after all if it represents one that is not.
    let mut mapping = mapper.mapping;
    for gate in gates().filter(|&gate| is_wanted(gate)) {
        let is_inner = mapping.is_inner[gate.index()];
        mapping.is_inner[equalities.representative(gate.lit()).var().index()] &= is_inner;
    }
    mapping
}

fn leaf(var: Var) -> Tree {
    Tree { leaves: Some(var).filter(|&var| var != Var::CONSTANT).into_iter().collect(), gates: 0 }
}

fn union(mut one: Tree, other: Tree) -> Option<Tree> {
    for &leaf in other.leaves.iter() {
        if !one.leaves.contains(&leaf) {
            (one.leaves.len() < MAX_LEAVES).then(|| one.leaves.push(leaf))?;
        }
    }
    one.gates += other.gates + 1;
    (one.gates <= Tuning::CELL_GATES).then_some(one)
}

/// The leaves of `gate` if it is ¬(s ∧ t) ∧ ¬(¬s ∧ e). An XOR is the case of e = ¬t.
fn multiplexer(miter: &Miter, gate: Var) -> Option<Leaves> {
    let [left, right] = miter.fanins(gate)?;
    let (first, second) = (miter.fanins(left.var())?, miter.fanins(right.var())?);
    if !left.is_negated() || !right.is_negated() || !first.iter().any(|&lit| second.contains(&!lit)) {
        return None;
    }
    let tree = first
        .iter()
        .chain(&second)
        .try_fold(leaf(Var::CONSTANT), |tree, lit| union(tree, leaf(lit.var())))?;
    Some(tree.leaves).filter(|leaves| !leaves.contains(&left.var()) && !leaves.contains(&right.var()))
}

impl Mapper<'_, '_> {
    fn finish(&mut self, root: Var, tree: Tree) {
        if tree.gates >= tree.leaves.len() as u32 + Tuning::COVER_SURPLUS {
            self.add(root, tree.leaves, true);
        }
    }

    fn add(&mut self, root: Var, leaves: Leaves, hide: bool) {
        let truth = self.truth(root.lit(), &leaves, hide);
        self.mapping.is_inner[root.index()] = false;
        let cover = self.covers.entry(truth).or_insert_with(|| cover(truth, !truth));
        self.mapping.cells[root.index()] = Some(self.cells.add(root, leaves, cover, &[]));
    }

    fn truth(&mut self, lit: Lit, leaves: &[Var], hide: bool) -> u64 {
        let truth = match leaves.iter().position(|&leaf| leaf == lit.var()) {
            Some(leaf) => PROJECTIONS[leaf],
            None => self.miter.fanins(lit.var()).map_or(0, |[a, b]| {
                self.mapping.is_inner[lit.var().index()] |= hide;
                self.truth(a, leaves, hide) & self.truth(b, leaves, hide)
            }),
        };
        if lit.is_negated() { !truth } else { truth }
    }
}
