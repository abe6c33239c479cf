//! At which cut each variable enters, and after which it leaves.
//!
//! The front moves from one layer of related follower gates to the next. Every other gate enters
//! as late as it can, so that it mostly stays inside its slice.

use eclor_check::logic::{Lit, Var};

use super::boundary::{Boundary, side_variables};
use crate::aig::cone::cone;
use crate::tuning::Tuning;

const NEVER: u32 = u32::MAX;

/// Cut 0 is the inputs. A variable is on the cuts from `enters` up to, but not including, `leaves`.
pub struct Schedule {
    pub cuts: u32,
    enters: Vec<u32>,
    leaves: Vec<u32>,
    /// The cut after which each proved point is concluded.
    pub concluded: Vec<u32>,
}

impl Schedule {
    pub fn new(boundary: &Boundary) -> Schedule {
        let (miter, leader) = (boundary.miter, boundary.leader);
        let followers = || side_variables(miter, leader.other());
        let signals = |point: u32| miter.points()[point as usize];
        let is_live =
            cone(miter, boundary.points.iter().map(|&(point, _)| signals(point)[leader.other() as usize]));

        let mut layers = vec![0; miter.variables()];
        let (mut floor, mut deepest) = (0, 0);
        for (var, count) in followers().filter(|var| is_live[var.index()]).zip(1..) {
            if let Some([a, b]) = miter.fanins(var) {
                let below = layers[a.var().index()].max(layers[b.var().index()]).max(floor);
                layers[var.index()] = below + u32::from(boundary.is_related(var));
                deepest = deepest.max(layers[var.index()]);
            }
            floor = if count % Tuning::CUT_REGION == 0 { deepest } else { floor };
        }
        let per_cut = (deepest / Tuning::MIN_CUTS).clamp(1, Tuning::SLICE_LAYERS);
        let cut_of = |var: Var| layers[var.index()].div_ceil(per_cut).max(1);

        let mut schedule = Schedule {
            cuts: deepest.div_ceil(per_cut).max(1),
            enters: (0..miter.variables())
                .map(|var| if var < miter.first_gate() { 0 } else { NEVER })
                .collect(),
            leaves: vec![1; miter.variables()],
            concluded: Vec::new(),
        };
        for &(point, _) in &boundary.points {
            let cut = cut_of(signals(point)[leader.other() as usize].var());
            schedule.concluded.push(cut);
            signals(point).into_iter().for_each(|lit| schedule.hold(lit, cut, cut + 1));
        }
        // Readers come before what they read, and the follower's pins read the leader's signals.
        for var in followers().rev().chain(side_variables(miter, leader).rev()) {
            if layers[var.index()] > 0 && boundary.is_related(var) {
                schedule.enters[var.index()] = cut_of(var);
            }
            let enters = schedule.enters[var.index()];
            if enters == NEVER {
                continue;
            }
            let leaves = schedule.leaves[var.index()].max(enters);
            schedule.leaves[var.index()] = leaves;
            let operands = miter.fanins(var).into_iter().flatten();
            operands.clone().for_each(|lit| schedule.hold(lit, enters, enters));
            if miter.side(var) != leader && schedule.is_on_a_cut(var) {
                let support = boundary.support(var).unwrap_or_else(|| operands.collect());
                support.iter().for_each(|&lit| schedule.hold(lit, enters.max(1), leaves));
            }
        }
        schedule
    }

    /// Has a signal enter at cut `from` or before, and leave at cut `until` or later.
    #[inline]
    fn hold(&mut self, lit: Lit, from: u32, until: u32) {
        let var = lit.var().index();
        self.enters[var] = self.enters[var].min(from);
        self.leaves[var] = self.leaves[var].max(until);
    }

    /// Whether a variable is on some cut after cut 0.
    #[inline]
    pub fn is_on_a_cut(&self, var: Var) -> bool {
        self.leaves[var.index()] > self.enters[var.index()].max(1)
    }

    /// The variables that enter at each cut.
    pub fn entering(&self) -> Buckets {
        Buckets::new(self.cuts, self.enters.iter().copied())
    }

    /// The variables that leave at each cut.
    pub fn leaving(&self) -> Buckets {
        Buckets::new(
            self.cuts,
            self.enters
                .iter()
                .zip(&self.leaves)
                .map(|(&enters, &leaves)| if enters == NEVER { NEVER } else { leaves }),
        )
    }
}

/// The numbers from 0, grouped by a cut each, and rising within a group.
pub struct Buckets {
    items: Vec<u32>,
    ends: Vec<u32>,
}

impl Buckets {
    /// A number whose cut is past `last` is left out.
    pub fn new(last: u32, cuts: impl Iterator<Item = u32> + Clone) -> Buckets {
        let mut ends = vec![0; last as usize + 2];
        cuts.clone().filter(|&cut| cut <= last).for_each(|cut| ends[cut as usize + 1] += 1);
        (1..ends.len()).for_each(|cut| ends[cut] += ends[cut - 1]);
        let mut items = vec![0; ends[last as usize + 1] as usize];
        for (item, cut) in (0..).zip(cuts).filter(|&(_, cut)| cut <= last) {
            items[ends[cut as usize] as usize] = item;
            ends[cut as usize] += 1;
        }
        Buckets { items, ends }
    }

    pub fn at(&self, cut: u32) -> &[u32] {
        let start = cut.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.items[start as usize..self.ends[cut as usize] as usize]
    }
}
