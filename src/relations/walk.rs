//! The order of one walk over the gates that the open points still depend on: the leader's by
//! level, and then the follower's. A gate is only ever merged into an earlier one.

use std::ops::Range;

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};

use super::cells::Cells;
use super::equalities::Equalities;
use super::mapping::Mapping;
use super::simulate::Gate;

pub struct Walk {
    /// The gates that are representatives, over their operands' representatives.
    pub gates: Vec<Gate>,
    /// The gates of each level. None of them reads another.
    pub levels: Vec<Range<usize>>,
    /// For each gate, its index in `gates` plus one. Inputs and the constant have 0.
    positions: Vec<u32>,
    leaders: u32,
}

impl Walk {
    /// `order` has every representative after all that it reads, and `points` has representatives.
    pub fn new(
        miter: &Miter,
        (equalities, cells, mapping): (&Equalities, &Cells, &Mapping),
        order: &[Var],
        points: &[[Lit; 2]],
        leader: Side,
    ) -> Walk {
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
        for point in points {
            roles[point[leader as usize].var().index()] |= LEADER;
            roles[point[leader.other() as usize].var().index()] |= FOLLOWER;
        }
        // Whatever equals a gate of the leader is the leader's, even if no open point of its reads it.
        let mut is_shared = vec![false; miter.variables()];
        for var in miter.gates(leader) {
            is_shared[equalities.representative(Var(var as u32).lit()).var().index()] = true;
        }
        let mut live = Vec::new();
        for &var in order.iter().rev() {
            if roles[var.index()] != 0 {
                roles[var.index()] |= if is_shared[var.index()] { LEADER } else { 0 };
                let role = roles[var.index()];
                live.push(gate(var));
                reads(live[live.len() - 1]).for_each(|read| roles[read] |= role);
            }
        }

        // A counting sort, by role and then by level. A follower's level counts follower gates only.
        let mut positions = vec![0u32; miter.variables()];
        let mut counts = [vec![0usize], vec![0usize]];
        let part = |var: usize| usize::from(roles[var] & LEADER == 0);
        for &gate in live.iter().rev() {
            let own = part(gate.var.index());
            let below = reads(gate).filter(|&read| part(read) == own).map(|read| positions[read]).max();
            let level = below.unwrap_or(0) as usize;
            positions[gate.var.index()] = level as u32 + 1;
            counts[own].resize(counts[own].len().max(level + 1), 0);
            counts[own][level] += 1;
        }
        let leaders = counts[0].iter().sum::<usize>() as u32;
        let (mut levels, mut start) = (Vec::new(), 0);
        for count in counts.iter_mut().flatten() {
            levels.push(start..start + *count);
            start += std::mem::replace(count, start);
        }
        let mut gates = live.clone();
        for &gate in live.iter().rev() {
            let next = &mut counts[part(gate.var.index())][positions[gate.var.index()] as usize - 1];
            gates[*next] = gate;
            *next += 1;
            positions[gate.var.index()] = *next as u32;
        }
        Walk { gates, levels, positions, leaders }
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
