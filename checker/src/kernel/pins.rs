//! Pins: that the boundary formula leaves a follower variable one value at most
//! (spec/calculus.md, "Replay").

use super::clauses::{Assignment, Role, entry};
use super::formula::Formula;
use super::{Fault, Result, require};
use crate::format::PinNode;
use crate::logic::Var;
use crate::miter::{Miter, Side};

pub(super) struct Pins<'a> {
    miter: &'a Miter,
    pub leader: Side,
    /// The join tree of each pinned variable.
    trees: Vec<Option<Box<[PinNode]>>>,
    /// For each variable, the joins on it in those trees.
    supports: Vec<u64>,
    /// The number of pins that stand.
    pub count: usize,
}

impl<'a> Pins<'a> {
    pub fn new(miter: &'a Miter) -> Pins<'a> {
        let variables = miter.variables();
        let trees = vec![None; variables];
        Pins { miter, leader: Side::Golden, trees, supports: vec![0; variables], count: 0 }
    }

    pub fn is_pinned(&self, var: Var) -> bool {
        self.trees.get(var.index()).is_some_and(Option::is_some)
    }

    /// Rule *pin*. Returns the number of joins in the tree.
    pub fn pin(
        &mut self,
        formula: &mut Formula,
        path: &mut Assignment,
        var: Var,
        tree: &[PinNode],
    ) -> Result<u64> {
        require(entry(&formula.free, var)? && var != Var::CONSTANT, Fault::NotOnCut(var))?;
        require(self.miter.side(var) != self.leader && !self.is_pinned(var), Fault::CannotPin(var))?;
        // The joins whose second subtree is still to come, with the length of the path at each.
        let mut pending = Vec::new();
        for (position, &node) in tree.iter().enumerate() {
            match node {
                PinNode::Join(support) => {
                    require(entry(&formula.free, support)?, Fault::NotOnCut(support))?;
                    let lit = support.lit();
                    require(!path.is_false(lit) && !path.is_true(lit), Fault::MalformedTree)?;
                    let known = self.miter.side(support) == self.leader || self.is_pinned(support);
                    require(known, Fault::PinCircle(support))?;
                    self.supports[support.index()] += 1;
                    pending.push((lit, path.depth()));
                    path.falsify(lit);
                }
                PinNode::Leaf(id) => {
                    formula.clauses.read(id)?;
                    let stored = formula.clauses.get_mut(id)?;
                    require(stored.role == Role::Boundary, Fault::NotInBoundary(id))?;
                    let unit_on = |unit| stored.lits.iter().all(|&lit| lit == unit || path.is_false(lit));
                    require(unit_on(var.lit()) || unit_on(!var.lit()), Fault::LeafDoesNotPin(id))?;
                    stored.leaves += 1;
                    let Some((lit, depth)) = pending.pop() else {
                        require(position + 1 == tree.len(), Fault::MalformedTree)?;
                        path.undo_to(0);
                        self.trees[var.index()] = Some(tree.into());
                        self.count += 1;
                        return Ok(tree.len() as u64 / 2);
                    };
                    path.undo_to(depth);
                    path.falsify(!lit);
                }
            }
        }
        Err(Fault::MalformedTree)
    }

    /// Ends the pin of `var`, which has one.
    pub fn unpin(&mut self, formula: &mut Formula, var: Var) -> Result<()> {
        for node in self.trees.get_mut(var.index()).and_then(Option::take).ok_or(Fault::NoPin(var))? {
            match node {
                PinNode::Join(support) => self.supports[support.index()] -= 1,
                PinNode::Leaf(id) => formula.clauses.get_mut(id)?.leaves -= 1,
            }
        }
        self.count -= 1;
        Ok(())
    }

    /// Confirms that no standing pin rests on `var`.
    pub fn require_unused(&self, var: Var) -> Result<()> {
        require(entry(&self.supports, var)? == 0, Fault::PinOutlivesSupport(var))
    }
}
