//! Deals the compare points out to shards, in time linear in the miter.
//!
//! Points that share logic are put next to each other in a row, and the row is cut into pieces of
//! about equal work. The result depends on the miter alone, so every shard of a job finds the same.

use eclor_check::format::Shard;
use eclor_check::logic::Var;
use eclor_check::miter::Miter;

/// For each compare point, whether `shard` is to prove it. No shard is empty while another has two.
pub fn share(miter: &Miter, shard: Shard) -> Vec<bool> {
    let flow = flows(miter);
    let work =
        |point: usize| 1.0 + miter.points()[point].iter().map(|lit| flow[lit.var().index()]).sum::<f64>();
    let (points, count) = (miter.points().len(), shard.count as usize);
    let total: f64 = (0..points).map(work).sum();
    let mut wanted = vec![false; points];
    let (mut dealt, mut opened) = (0.0, 0);
    for (position, point) in row(miter, &flow).into_iter().enumerate() {
        let fair = ((dealt + work(point) / 2.0) / total * count as f64) as usize + 1;
        let none_to_spare = points - position <= count - opened;
        if opened < count && (fair > opened || none_to_spare) {
            opened += 1;
        }
        wanted[point] = opened == shard.index as usize;
        dealt += work(point);
    }
    wanted
}

/// For each variable, the gates of its cone that one reader pays for, if all readers pay alike.
fn flows(miter: &Miter) -> Vec<f64> {
    let mut readers = vec![0u32; miter.variables()];
    for lit in miter.points().as_flattened() {
        readers[lit.var().index()] += 1;
    }
    let gates = miter.first_gate()..miter.variables();
    let operands =
        |gate: usize| miter.fanins(Var(gate as u32)).into_iter().flatten().map(|lit| lit.var().index());
    for gate in gates.clone().rev() {
        if readers[gate] > 0 {
            operands(gate).for_each(|operand| readers[operand] += 1);
        }
    }
    let mut flow = vec![0.0; miter.variables()];
    for gate in gates {
        let cone = 1.0 + operands(gate).map(|operand| flow[operand]).sum::<f64>();
        flow[gate] = cone / f64::from(readers[gate].max(1));
    }
    flow
}

/// The points, each soon after the earlier one from which it borrows its largest piece of logic.
fn row(miter: &Miter, flow: &[f64]) -> Vec<usize> {
    let points = miter.points().len();
    let mut owner: Vec<Option<u32>> = vec![None; miter.variables()];
    // The last entry stands for a root above the points that borrow nothing.
    let mut borrowers = vec![Vec::new(); points + 1];
    for (point, signals) in miter.points().iter().enumerate() {
        let (mut lender, mut largest) = (points, 0.0);
        let mut pending = signals.to_vec();
        while let Some(var) = pending.pop().map(|lit| lit.var()) {
            match (owner[var.index()], miter.fanins(var)) {
                (None, Some(fanins)) => {
                    owner[var.index()] = Some(point as u32);
                    pending.extend(fanins);
                }
                (Some(other), _) if other as usize != point && flow[var.index()] > largest => {
                    (lender, largest) = (other as usize, flow[var.index()]);
                }
                _ => {}
            }
        }
        borrowers[lender].push(point);
    }
    let (mut row, mut pending) = (Vec::with_capacity(points), vec![points]);
    while let Some(point) = pending.pop() {
        row.extend((point < points).then_some(point));
        pending.extend(borrowers[point].iter().rev());
    }
    row
}

#[cfg(test)]
mod tests {
    use eclor_check::miter::Side;

    use super::*;

    /// Point `i` adds a gate to chain `i % chains`, so the points of the chains are interleaved.
    fn interleaved(chains: usize, points: usize) -> Miter {
        let mut miter = Miter::new(vec![false; chains]);
        let signals = Side::BOTH.map(|side| {
            let inputs: Vec<_> = (0..chains).map(|chain| miter.input(side, chain).lit()).collect();
            let mut ends = inputs.clone();
            let grow = |chain: usize| {
                ends[chain] = miter.add_gate(side, !ends[chain], inputs[chain]);
                ends[chain]
            };
            (0..points).map(|point| point % chains).map(grow).collect::<Vec<_>>()
        });
        (0..points).for_each(|point| miter.add_point(signals[0][point], signals[1][point]));
        miter
    }

    fn shares(miter: &Miter, count: u32) -> Vec<Vec<usize>> {
        let points_of = |wanted: Vec<bool>| (0..wanted.len()).filter(|&point| wanted[point]).collect();
        (1..=count).map(|index| points_of(share(miter, Shard { index, count }))).collect()
    }

    #[test]
    fn every_point_is_in_one_shard_and_no_shard_is_needlessly_empty() {
        for (points, count) in (1..14).flat_map(|points| (1..9).map(move |count| (points, count))) {
            let shares = shares(&interleaved(3, points), count);
            assert_eq!(shares.iter().filter(|share| !share.is_empty()).count(), points.min(count as usize));
            let mut all = shares.concat();
            all.sort_unstable();
            assert_eq!(all, (0..points).collect::<Vec<_>>());
        }
    }

    #[test]
    fn points_that_share_logic_stay_together() {
        for (chain, share) in shares(&interleaved(4, 40), 4).into_iter().enumerate() {
            assert_eq!(share, (chain..40).step_by(4).collect::<Vec<_>>());
        }
    }
}
