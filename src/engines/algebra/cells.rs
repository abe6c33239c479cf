//! Covers the logic of a word with cells: signals that are replaced together, over one cut.

use eclor_check::kernel::WALK_LIMIT;
use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashMap;

use super::adders::{Adders, Twins};
use super::network::Network;
use super::polynomial::{Replacement, factors};
use crate::aig::cover::{MAX_LEAVES, PROJECTIONS};
use crate::tuning::Tuning;

pub struct Cell {
    pub cut: Vec<Var>,
    /// Each with its polynomial over the cut.
    pub outputs: Vec<(Var, Vec<(u8, i8)>)>,
    /// How often the cuts of the cells that are still to be replaced have one of its outputs.
    pub readers: u32,
    pub is_adder: bool,
}

impl Cell {
    pub fn replacements(&self) -> impl Iterator<Item = (Var, Replacement<'_>)> + Clone {
        self.outputs.iter().map(|(var, factors)| (*var, Replacement { vars: &self.cut, factors }))
    }
}

pub struct Cover {
    pub cells: Vec<Cell>,
    /// For each signal, the cell whose output it is.
    pub owners: Vec<Option<u32>>,
    /// The signals that the checker passes on its way from an output to its cut.
    pub is_passed: Vec<bool>,
    /// The twins of the signals that the word reads. A gate inside a cell stays what it is.
    pub twins: Twins,
    /// The signals that the word is known to be linear in.
    pub is_linear: Vec<bool>,
}

impl Cover {
    /// A cell ends at the signals that are `shared` with the other circuit.
    pub fn new(network: &Network, adders: &Adders, roots: &[Lit], is_shared: &[bool]) -> Cover {
        let count = network.nodes.len();
        let readers = adders.count_readers(network, roots);
        let mut twins = adders.twins.clone();
        twins.retain(|var, _| readers[var.index()] > 0);
        let (owners, is_passed, mut is_linear) = (vec![None; count], vec![false; count], vec![false; count]);
        adders.linear.iter().for_each(|var| is_linear[var.index()] = true);
        let mut cover = Cover { cells: Vec::new(), owners, is_passed, twins, is_linear };
        let mut by_cut: FxHashMap<Vec<Var>, u32> = FxHashMap::default();
        let mut waiting: Vec<Var> = roots.iter().map(|lit| lit.var()).collect();
        while let Some(var) = waiting.pop() {
            let Some(operands) = network.operands(var).filter(|_| cover.owners[var.index()].is_none()) else {
                continue;
            };
            let reads = |var: Var| [1, 2].map(|place| adders.reads(network, var)[place]);
            let is_private = |var: Var| {
                !is_shared[var.index()] && adders.owner(var).is_none() && !cover.is_linear[var.index()]
            };
            let below = |var: Var| (is_private(var) && network.operands(var).is_some()).then(|| reads(var));
            let wide = match adders.owner(var) {
                Some(adder) => adder.leaves().into_iter().filter(|&leaf| leaf != Var::CONSTANT).collect(),
                None => operand_cut(network, var, is_shared)
                    .unwrap_or_else(|| private_cut(reads(var), &readers, below)),
            };
            let narrow = || match cover.twins.get(&var) {
                Some(twin) => vec![twin.var()],
                None => operands.map(Lit::var).to_vec(),
            };
            let mut passed = Vec::new();
            let mut over = |cut: Vec<Var>| {
                passed.clear();
                Some((walk(network, &cover.twins, var.lit(), &cut, &mut passed)?, cut))
            };
            let (table, cut) =
                over(wide).or_else(|| over(narrow())).expect("a gate is a function of what it reads");
            passed[1..].iter().for_each(|var| cover.is_passed[var.index()] = true);
            let output = (var, factors(table, cut.len()));
            let is_adder = adders.owner(var).is_some();
            let fresh = cover.cells.len() as u32;
            let cell = if is_adder { *by_cut.entry(cut.clone()).or_insert(fresh) } else { fresh };
            if cell == fresh {
                waiting.extend(&cut);
                cover.cells.push(Cell { cut, outputs: Vec::new(), readers: 0, is_adder });
            }
            cover.cells[cell as usize].outputs.push(output);
            cover.owners[var.index()] = Some(cell);
        }
        let read: Vec<u32> =
            cover.cells.iter().flat_map(|it| &it.cut).filter_map(|it| cover.owners[it.index()]).collect();
        read.into_iter().for_each(|cell| cover.cells[cell as usize].readers += 1);
        cover
    }
}

/// The operands that a gate depends on, if they are few. Over those, the select lines of a Booth encoder
/// exclude each other by themselves.
fn operand_cut(network: &Network, gate: Var, is_shared: &[bool]) -> Option<Vec<Var>> {
    let (mut cone, mut cut, mut next) = (vec![gate], Vec::new(), 0);
    while let Some(&var) = cone.get(next) {
        for below in network.operands(var)?.map(Lit::var) {
            let list = if is_shared[below.index()] || network.operands(below).is_none() {
                &mut cut
            } else {
                &mut cone
            };
            if !list.contains(&below) {
                list.push(below);
            }
        }
        if cut.len() > Tuning::OPERAND_CUT || cone.len() > Tuning::OPERAND_CONE {
            return None;
        }
        next += 1;
    }
    Some(cut)
}

/// The widest cut below a gate that has only gates above it which nothing else reads.
fn private_cut(reads: [Var; 2], readers: &[u32], below: impl Fn(Var) -> Option<[Var; 2]>) -> Vec<Var> {
    // A leaf stands here once for each of its readers above the cut.
    let mut leaves = reads.to_vec();
    let distinct = |leaves: &[Var]| {
        let mut cut = leaves.to_vec();
        cut.sort_unstable();
        cut.dedup();
        cut
    };
    loop {
        let wider = leaves.iter().find_map(|&leaf| {
            let below = below(leaf)?;
            let is_all = leaves.iter().filter(|&&it| it == leaf).count() == readers[leaf.index()] as usize;
            let others = leaves.iter().copied().filter(|&it| it != leaf);
            let wider: Vec<Var> = is_all.then(|| others.chain(below).collect())?;
            (distinct(&wider).len() <= MAX_LEAVES).then_some(wider)
        });
        match wider {
            Some(wider) => leaves = wider,
            None => return distinct(&leaves),
        }
    }
}

/// The truth table of `lit` over `cut` as the checker finds it, through twins and gates. Each signal that
/// it passes is added to `passed`. On each of their edges the checker may meet two more.
pub fn walk(network: &Network, twins: &Twins, lit: Lit, cut: &[Var], passed: &mut Vec<Var>) -> Option<u64> {
    let var = lit.var();
    let table = if let Some(place) = cut.iter().position(|&leaf| leaf == var) {
        PROJECTIONS[place]
    } else if 4 * passed.len() + 8 > WALK_LIMIT {
        return None;
    } else {
        passed.push(var);
        match twins.get(&var) {
            Some(&twin) => walk(network, twins, twin, cut, passed)?,
            None => {
                let [a, b] = network.operands(var)?;
                walk(network, twins, a, cut, passed)? & walk(network, twins, b, cut, passed)?
            }
        }
    };
    Some(if lit.is_negated() { !table } else { table })
}
