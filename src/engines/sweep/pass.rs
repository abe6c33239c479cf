//! The order of one pass over the gates that the open points still depend on: the leader's by
//! level, and then the follower's. A gate is only ever merged into an earlier one.

use std::ops::Range;

use eclor_check::logic::Var;
use eclor_check::miter::{Miter, Side};

use super::mapping::Mapping;
use crate::aig::simulate::Gate;
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

pub struct Pass {
    /// The gates that are representatives, over their operands' representatives.
    pub gates: Vec<Gate>,
    /// The gates of each level, in order. None reads another that a question may be asked about.
    pub levels: Vec<Range<usize>>,
    /// For each gate, its index in `gates` plus one. Inputs and the constant have 0.
    positions: Vec<u32>,
    leaders: u32,
}

impl Pass {
    /// `order` has every representative after all that it reads.
    pub fn new(miter: &Miter, relations: &Relations, mapping: &Mapping, order: &[Var], leader: Side) -> Pass {
        let Relations { equalities, cells, points, .. } = relations;
        let gate = |var| {
            let operands = miter.fanins(var).unwrap_or_default().map(|lit| equalities.representative(lit));
            Gate { var, operands }
        };
        let reads = |gate: Gate| {
            let leaves = mapping.cells[gate.var.index()].map_or(&[][..], |cell| &cells.get(cell).leaves);
            let leaves = leaves.iter().map(|leaf| equalities.representative(leaf.lit()));
            gate.operands.into_iter().chain(leaves).map(|lit| lit.var().index())
        };

        const FOLLOWER: u8 = 1;
        const LEADER: u8 = 2;
        let mut roles = vec![0; miter.variables()];
        for (_, point) in &points.open {
            roles[point[leader as usize].var().index()] |= LEADER;
            roles[point[leader.other() as usize].var().index()] |= FOLLOWER;
        }
        // Whatever equals a gate of the leader is the leader's, even if no open point of its reads it.
        let mut is_shared = vec![false; miter.variables()];
        for var in miter.gates(leader) {
            is_shared[equalities.representative(Var(var as u32).lit()).var().index()] = true;
        }
        let mut live = Vec::with_capacity(order.len());
        for &var in order.iter().rev() {
            if roles[var.index()] != 0 {
                roles[var.index()] |= if is_shared[var.index()] { LEADER } else { 0 };
                let role = roles[var.index()];
                live.push(gate(var));
                reads(live[live.len() - 1]).for_each(|read| roles[read] |= role);
            }
        }

        live.reverse();
        let mut leaders = Vec::with_capacity(live.len());
        leaders.extend(live.extract_if(.., |gate| roles[gate.var.index()] & LEADER != 0));
        let followers = live;
        let mut pass = Pass {
            gates: Vec::with_capacity(leaders.len() + followers.len()),
            levels: Vec::new(),
            positions: vec![0; miter.variables()],
            leaders: leaders.len() as u32,
        };
        for region in leaders.chunks(Tuning::PASS_REGION) {
            pass.add_by_level(region, reads, |var| mapping.is_inner[var]);
        }
        for region in followers.chunks(Tuning::PASS_REGION) {
            pass.add_by_level(region, reads, |var| mapping.is_inner[var] || mapping.is_covered[var]);
        }
        pass
    }

    /// A stable counting sort. A gate that nothing is asked about shares the level of its readers.
    fn add_by_level<I: Iterator<Item = usize>>(
        &mut self,
        region: &[Gate],
        reads: impl Fn(Gate) -> I,
        is_silent: impl Fn(usize) -> bool,
    ) {
        let (base, mut counts) = (self.gates.len(), Vec::new());
        for &gate in region {
            let above = |read: usize| {
                (self.positions[read] as usize).saturating_sub(base + usize::from(is_silent(read)))
            };
            let level = reads(gate).map(above).max().unwrap_or(0);
            self.positions[gate.var.index()] = (base + level + 1) as u32;
            counts.resize(counts.len().max(level + 1), 0);
            counts[level] += 1;
        }
        let mut start = base;
        for count in &mut counts {
            self.levels.push(start..start + *count);
            start += std::mem::replace(count, start);
        }
        self.gates.extend_from_slice(region);
        for &gate in region {
            let next = &mut counts[self.positions[gate.var.index()] as usize - base - 1];
            self.gates[*next] = gate;
            *next += 1;
            self.positions[gate.var.index()] = *next as u32;
        }
    }

    #[inline]
    pub fn position(&self, var: Var) -> u32 {
        self.positions[var.index()]
    }

    /// A key that puts the constant first, then the inputs, then the gates in order.
    #[inline]
    pub fn rank(&self, var: Var) -> (u32, Var) {
        (self.position(var), var)
    }

    /// How many of the gates are the leader's.
    pub fn leaders(&self) -> usize {
        self.leaders as usize
    }

    /// Whether the leader computes this signal. Inputs count as the leader's.
    #[inline]
    pub fn is_leader(&self, var: Var) -> bool {
        self.position(var) <= self.leaders
    }
}
