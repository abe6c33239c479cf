//! Evidence from which registers and ports each register reads and feeds. It is blind to inversion.

use super::circuits::Circuits;
use super::classes::Classes;
use crate::aig::bits::mix;

/// One round of colour refinement. If that splits nothing, some edge may differ between the sides,
/// so a second round looks only at the neighbours that are settled.
pub(super) fn refine(circuits: &Circuits, classes: &mut Classes) -> bool {
    [false, true].into_iter().any(|settled_only| {
        let mut keys = vec![0; circuits.registers()];
        circuits.spend(keys.len());
        for &register in classes.open().flatten().flatten() {
            let neighbours = neighbours(circuits, classes, register, settled_only);
            keys[register] = neighbours.fold(0, u64::wrapping_add);
        }
        classes.split(|register| keys[register])
    })
}

/// A hash for each edge of a register, from its direction and the class at its other end.
fn neighbours<'a>(
    circuits: &'a Circuits,
    classes: &'a Classes,
    register: usize,
    settled_only: bool,
) -> impl Iterator<Item = u64> + 'a {
    let lists = [&circuits.reads[register], &circuits.feeds[register]];
    circuits.spend(16 + 2 * (lists[0].len() + lists[1].len()));
    (0..).zip(lists).flat_map(move |(direction, list)| {
        list.iter().map(|&vertex| vertex as usize).filter_map(move |vertex| {
            let colour = if vertex == register { usize::MAX } else { classes.colour(vertex) };
            let counts = !settled_only || vertex == register || classes.is_settled(vertex);
            counts.then(|| mix(direction, colour as u64))
        })
    })
}

/// The last resort: pairs registers that share most of their settled neighbours, the surest first.
/// Where several are just as alike, it pairs two of them, which may be all that parts the others.
pub(super) fn pair_the_likest(circuits: &Circuits, classes: &mut Classes, limit: u64) {
    let mut sure = Vec::new();
    let mut guess = (0, [0; 2]);
    for [golden, revised] in classes.open() {
        let sorted = |&register: &usize| {
            let mut edges: Vec<u64> = neighbours(circuits, classes, register, true).collect();
            edges.sort_unstable();
            edges
        };
        let columns: Vec<_> = revised.iter().map(sorted).collect();
        let (mut row_best, mut column_best) = (Vec::new(), vec![Best::default(); revised.len()]);
        for (row, edges) in golden.iter().map(sorted).enumerate() {
            let mut best = Best::default();
            for (column, other) in columns.iter().enumerate() {
                circuits.spend(1 + edges.len());
                let likeness = 1 + likeness(&edges, other);
                best.offer(likeness, column);
                column_best[column].offer(likeness, row);
            }
            row_best.push(best);
            if circuits.effort() > limit {
                break;
            }
        }
        for (row, best) in row_best.iter().enumerate() {
            let (entry, back) = ((best.likeness, [golden[row], revised[best.at]]), column_best[best.at]);
            if best.is_sole && back.is_sole && back.at == row {
                sure.push(entry);
            } else if entry.0 > guess.0 {
                guess = entry;
            }
        }
    }
    sure.sort_unstable_by(|a, b| b.cmp(a));
    sure.truncate(sure.len().div_ceil(4));
    let chosen = if sure.is_empty() { vec![guess] } else { sure };
    classes.pair_all(&chosen.iter().map(|entry| entry.1).collect::<Vec<_>>());
}

/// The share of two sorted sets' union that both have, in millionths.
fn likeness(a: &[u64], b: &[u64]) -> usize {
    let (mut shared, mut at) = (0, [0, 0]);
    while let (Some(left), Some(right)) = (a.get(at[0]), b.get(at[1])) {
        shared += usize::from(left == right);
        at = [at[0] + usize::from(left <= right), at[1] + usize::from(right <= left)];
    }
    1_000_000 * shared / (a.len() + b.len() - shared).max(1)
}

#[derive(Clone, Copy, Default)]
struct Best {
    likeness: usize,
    at: usize,
    is_sole: bool,
}

impl Best {
    fn offer(&mut self, likeness: usize, at: usize) {
        if likeness > self.likeness {
            *self = Best { likeness, at, is_sole: true };
        } else if likeness == self.likeness {
            self.is_sole = false;
        }
    }
}
