//! Step 1: the same gate over equal operands, by a fixed few resolutions and no search.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashMap;

use crate::proof::equalities::Equalities;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// The gates met so far on one pass, by their operands' representatives. A gate is listed under its
/// higher operand, which was met lately and so is still in the cache.
pub struct Strash {
    /// For each variable, its latest link plus one.
    heads: Vec<u32>,
    links: Vec<Link>,
    /// The gates whose list was full.
    overflow: FxHashMap<[Lit; 2], Var>,
    hints: Vec<ClauseId>,
}

struct Link {
    operands: [Lit; 2],
    gate: Var,
    next: u32,
}

impl Strash {
    pub fn new(variables: usize) -> Strash {
        Strash {
            heads: vec![0; variables],
            links: Vec::with_capacity(variables),
            overflow: FxHashMap::default(),
            hints: Vec::new(),
        }
    }

    /// The first gate with these operands, which is `gate` if there was none.
    #[inline]
    fn first(&mut self, operands: [Lit; 2], gate: Var) -> Var {
        let head = &mut self.heads[operands[1].var().index()];
        let mut next = *head;
        for _ in 0..Tuning::STRASH_LIST {
            let Some(link) = next.checked_sub(1).map(|at| &self.links[at as usize]) else {
                self.links.push(Link { operands, gate, next: *head });
                *head = self.links.len() as u32;
                return gate;
            };
            if link.operands == operands {
                return link.gate;
            }
            next = link.next;
        }
        *self.overflow.entry(operands).or_insert(gate)
    }

    /// Merges `gate` into a constant, an operand or an earlier gate if its operands alone say so,
    /// and tells whether it did. The operands must keep their representatives for the whole pass.
    pub fn visit(
        &mut self,
        miter: &Miter,
        equalities: &mut Equalities,
        lemmas: &mut Lemmas,
        gate: Var,
    ) -> bool {
        let operands = miter.fanins(gate).expect("only gates are visited");
        let [a, b] = operands.map(|lit| equalities.find(lit, lemmas));
        let (low, high) = (a.min(b), a.max(b));
        let (target, twin) = if low == Lit::FALSE || low == !high {
            (Lit::FALSE, None)
        } else if low == Lit::TRUE || low == high {
            (high, None)
        } else {
            match self.first([low, high], gate) {
                first if first == gate => return false,
                first => (first.lit(), Some(first)),
            }
        };
        let mut derive = |clause: [Lit; 2], from: Option<Var>, to: Option<Var>| {
            self.hints.clear();
            // A true gate makes its operands true, and they their representatives.
            for (which, &operand) in from.and_then(|from| miter.fanins(from)).iter().flatten().enumerate() {
                self.hints.push(ClauseId::gate(from.unwrap_or_default(), which as u32));
                self.hints.extend(equalities.upwards(operand));
            }
            // True representatives make the operands true, and they the gate.
            if let Some(to) = to {
                self.hints
                    .extend(miter.fanins(to).iter().flatten().filter_map(|&lit| equalities.downwards(lit)));
                self.hints.push(ClauseId::gate(to, 2));
            }
            lemmas.add(&clause, &self.hints)
        };
        let forth = derive([!gate.lit(), target], Some(gate), twin);
        let back = derive([gate.lit(), !target], twin, Some(gate).filter(|_| target != Lit::FALSE));
        equalities.merge(gate, target, [forth, back]);
        true
    }
}
