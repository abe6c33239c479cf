//! The paper's Bufferize and BldCuts: the level of each gate, and the cuts on which it stands.
//!
//! No buffer is built. A variable that stays on several cuts stands for its chain of buffers, and
//! buffers on the inputs of one circuit are an offset on all its levels.

use std::cmp::Reverse;

use eclor_check::logic::Var;
use eclor_check::miter::{Miter, Side};
use eclor_check::read::Pair;

use super::signatures::Signatures;
use crate::aig::cone::cone;
use crate::tuning::Tuning;

/// For each variable, whether it is the output of a gate of the files, and not a part of one. Where a
/// circuit names no inner net, as in AIGER, every AND of both circuits counts as a gate.
pub fn whole_gates(pair: &Pair) -> Vec<bool> {
    let miter = &pair.miter;
    let is_net = pair.designs.each_ref().map(|design| {
        let mut is_net = vec![false; design.nodes.len()];
        design.nets().for_each(|(_, signal)| is_net[signal.var().index()] = true);
        is_net
    });
    let named = |var: Var| {
        pair.design_signal(var).is_some_and(|signal| is_net[miter.side(var) as usize][signal.var().index()])
    };
    let mut whole: Vec<bool> = (0..miter.variables() as u32).map(|var| var > 0 && named(Var(var))).collect();
    miter.points().as_flattened().iter().for_each(|lit| whole[lit.var().index()] = false);
    if !Side::BOTH.into_iter().all(|side| whole[miter.gates(side)].contains(&true)) {
        whole.fill(true);
    }
    miter.points().as_flattened().iter().for_each(|lit| whole[lit.var().index()] = true);
    whole
}

pub(super) struct Levels {
    /// The gates of each level, each after its operands. Level 0 has none.
    pub slices: Vec<Vec<Var>>,
    /// For each level, the points whose signals first stand together on its cut.
    pub ready: Vec<Vec<u32>>,
    /// For each variable, the last cut that needs it.
    pub last_cut: Vec<usize>,
    /// The buffers on each input of the golden and of the revised circuit.
    pub buffers: [usize; 2],
}

impl Levels {
    /// Lays out the cones of `points`. The circuits are aligned by their gates up to level `top`.
    pub fn new(miter: &Miter, whole: &[bool], points: &[u32], signatures: &Signatures, top: usize) -> Levels {
        let signals = |point: u32| miter.points()[point as usize];
        let is_live = cone(miter, points.iter().flat_map(|&point| signals(point)));
        let live = (1..miter.variables() as u32).map(Var).filter(|var| is_live[var.index()]);
        let gates =
            || live.clone().filter_map(|gate| Some((gate, miter.fanins(gate)?.map(|lit| lit.var().index()))));

        let mut level = vec![0; miter.variables()];
        for (gate, [a, b]) in gates() {
            level[gate.index()] = level[a].max(level[b]) + usize::from(whole[gate.index()]);
        }
        let is_input = |var: Var| var.index() < miter.first_gate();
        let buffers = align(
            miter,
            live.clone().filter(|&var| whole[var.index()] || is_input(var)),
            &level,
            signatures,
            top,
        );
        for (gate, _) in gates() {
            let shifted = level[gate.index()] + buffers[miter.side(gate) as usize];
            level[gate.index()] = if whole[gate.index()] { shifted } else { usize::MAX };
        }
        // A part of a gate goes with the first gate that reads it.
        let mut last_cut = vec![0; miter.variables()];
        for (gate, operands) in gates().rev() {
            for operand in operands {
                if !whole[operand] {
                    level[operand] = level[operand].min(level[gate.index()]);
                }
                last_cut[operand] = last_cut[operand].max(level[gate.index()] - 1);
            }
        }

        let level_of =
            |point: u32| signals(point).iter().fold(1, |top, lit| level[lit.var().index()].max(top));
        let depth = points.iter().map(|&point| level_of(point)).max().unwrap_or(0);
        let (mut slices, mut ready) = (vec![Vec::new(); depth + 1], vec![Vec::new(); depth + 1]);
        gates().for_each(|(gate, _)| slices[level[gate.index()]].push(gate));
        for &point in points {
            ready[level_of(point)].push(point);
            for var in signals(point).map(|lit| lit.var().index()) {
                last_cut[var] = last_cut[var].max(level_of(point));
            }
        }
        Levels { slices, ready, last_cut, buffers }
    }

    /// The level of the last cut.
    pub fn depth(&self) -> usize {
        self.slices.len() - 1
    }
}

/// The buffers that put most gates on the level of the most similar signal of the other circuit.
fn align(
    miter: &Miter,
    signals: impl Iterator<Item = Var>,
    level: &[usize],
    signatures: &Signatures,
    top: usize,
) -> [usize; 2] {
    let mut sides = [Vec::new(), Vec::new()];
    signals.for_each(|var| sides[miter.side(var) as usize].push((level[var.index()], var)));
    sides.iter_mut().for_each(|side| side.sort_unstable());
    // For each side, the votes for each number of buffers on its inputs. Votes for none are all in the first.
    let mut votes = [[0; Tuning::MAX_BUFFERS + 1]; 2];
    for own in 0..2 {
        let voters =
            sides[own].iter().filter(|(level, _)| (1..=top).contains(level)).take(Tuning::ALIGNED_GATES);
        for &(own_level, gate) in voters {
            let near =
                sides[1 - own].iter().filter(|(level, _)| level.abs_diff(own_level) <= Tuning::MAX_BUFFERS);
            let rank = |&(level, other): &(usize, Var)| {
                ((signatures.likeness(gate, other) * 1e6) as u32, Reverse(level.abs_diff(own_level)))
            };
            if let Some(&(level, _)) = near.max_by_key(|other| rank(other)) {
                let shallower = if level == own_level {
                    0
                } else if level < own_level {
                    1 - own
                } else {
                    own
                };
                votes[shallower][level.abs_diff(own_level)] += 1;
            }
        }
    }
    let choices = (0..2).flat_map(|side| (0..=Tuning::MAX_BUFFERS).map(move |count| (side, count)));
    let (side, count) =
        choices.max_by_key(|&(side, count)| (votes[side][count], Reverse(count))).unwrap_or_default();
    std::array::from_fn(|each| if each == side { count } else { 0 })
}
