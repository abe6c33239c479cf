//! AND gates in which constants are folded and equal gates are shared, and the miter that is cut from
//! them (spec/sequential.md, "Frames").

use std::collections::HashMap;

use super::work::Work;
use crate::logic::{Lit, Var};
use crate::miter::{Miter, Side};
use crate::order::post_order;

#[derive(Clone)]
pub struct Graph {
    /// The operands of each variable. The constant and the leaves have none.
    pub nodes: Vec<Option<[Lit; 2]>>,
    gates: HashMap<[Lit; 2], Lit>,
    pub(super) work: Work,
}

impl Default for Graph {
    fn default() -> Graph {
        Graph { nodes: vec![None], gates: HashMap::new(), work: Work::default() }
    }
}

impl Graph {
    pub fn leaf(&mut self) -> Lit {
        self.nodes.push(None);
        Var(self.nodes.len() as u32 - 1).lit()
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match [a.min(b), a.max(b)] {
            [low, high] if low == Lit::FALSE || low == !high => Lit::FALSE,
            [low, high] if low == Lit::TRUE || low == high => high,
            operands => *self.gates.entry(operands).or_insert_with(|| {
                self.nodes.push(Some(operands));
                Var(self.nodes.len() as u32 - 1).lit()
            }),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    /// The miter with these points: each side has the cones of its halves. Also the leaf of each input.
    pub fn miter(&self, points: &[[Lit; 2]]) -> (Miter, Vec<u32>) {
        let orders = [0, 1].map(|side| {
            let operands = |var: usize| self.nodes[var].into_iter().flatten().map(|lit| lit.var().index());
            post_order(self.nodes.len(), points.iter().map(|point| point[side].var().index()), operands)
                .expect("a gate follows its operands")
        });
        let mut leaves = orders.concat();
        leaves.retain(|&var| var != 0 && self.nodes[var as usize].is_none());
        leaves.sort_unstable();
        leaves.dedup();
        let mut miter = Miter::new(vec![false; leaves.len()]);
        let [golden, revised] = Side::BOTH.map(|side| {
            let mut copies = vec![Lit::FALSE; self.nodes.len()];
            let copy = |copies: &[Lit], lit: Lit| copies[lit.var().index()] ^ lit.is_negated();
            (0..)
                .zip(&leaves)
                .for_each(|(input, &leaf)| copies[leaf as usize] = miter.input(side, input).lit());
            for &var in &orders[side as usize] {
                if let Some([a, b]) = self.nodes[var as usize] {
                    copies[var as usize] = miter.add_gate(side, copy(&copies, a), copy(&copies, b));
                }
            }
            points.iter().map(|point| copy(&copies, point[side as usize])).collect::<Vec<_>>()
        });
        golden.into_iter().zip(revised).for_each(|(golden, revised)| miter.add_point(golden, revised));
        (miter, leaves)
    }
}
