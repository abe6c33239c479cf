//! The sizes of a certificate's cuts, one row to a cut.

use std::io::{self, Write};

use eclor_check::format::Step;
use eclor_check::kernel::{Stats, StepCounts};
use eclor_check::miter::{Miter, Side};

use crate::proof::certify::Tally;
use crate::proof::sink::StepSink;

/// One closed cut. What it counts came after the previous cut closed.
#[derive(Clone, Copy)]
struct CutSummary {
    leader: Side,
    slice: usize,
    /// The variables on the cut, by side.
    width: [usize; 2],
    derivations: u64,
    d_sequents: u64,
    joins: u64,
    pins: u64,
    replay: bool,
}

pub struct Overview<'a> {
    miter: &'a Miter,
    pub tally: Tally,
    /// The totals when the last cut closed.
    before: (Stats, StepCounts),
    open: CutSummary,
    /// From cut 0, the inputs.
    cuts: Vec<CutSummary>,
}

impl<'a> Overview<'a> {
    pub fn new(miter: &'a Miter) -> Overview<'a> {
        let tally = Tally::new(miter, 0);
        let inputs = CutSummary {
            leader: Side::Golden,
            slice: 0,
            width: [miter.inputs(); 2],
            derivations: 0,
            d_sequents: 0,
            joins: 0,
            pins: 0,
            replay: false,
        };
        Overview { miter, tally, before: Default::default(), open: inputs, cuts: vec![inputs] }
    }

    /// `window` is that of the header.
    pub fn write(&self, window: u32, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "   cut  leader   slice  golden revised clauses derivations D-sequents   joins    pins  closed by"
        )?;
        let mut exact = true;
        for (index, (cut, clauses)) in self.cuts.iter().zip(&self.tally.boundaries).enumerate() {
            let CutSummary { slice, width: [golden, revised], derivations, d_sequents, joins, pins, .. } =
                cut;
            exact = index == 0 || cut.replay || (exact && window == 0);
            let (leader, closed) = match (index, cut.replay, exact) {
                (0, ..) => ("-", "EQ, exact"),
                (_, true, _) => (side_name(cut.leader), "replay, exact"),
                (_, false, true) => ("-", "join trees, exact"),
                (_, false, false) => ("-", "join trees, inexact"),
            };
            write!(out, "{index:6}  {leader:7}{slice:7} {golden:7} {revised:7} {clauses:7} ")?;
            writeln!(out, "{derivations:11} {d_sequents:10} {joins:7} {pins:7}  {closed}")?;
        }
        Ok(())
    }
}

impl StepSink for Overview<'_> {
    fn step(&mut self, step: &Step) {
        self.tally.step(step);
        match step {
            Step::Cut(change) => {
                (self.open.leader, self.open.slice) = (change.leader, change.enter.len());
                change.enter.iter().for_each(|&var| self.open.width[self.miter.side(var) as usize] += 1);
                change.leave.iter().for_each(|&var| self.open.width[self.miter.side(var) as usize] -= 1);
            }
            Step::Close | Step::Replay => {
                let (Tally { stats, steps: now, .. }, (earlier, before)) = (&self.tally, self.before);
                self.cuts.push(CutSummary {
                    derivations: stats.derivations - earlier.derivations,
                    d_sequents: now.d_sequents - before.d_sequents,
                    joins: now.joins - before.joins,
                    pins: now.pins - before.pins,
                    replay: *step == Step::Replay,
                    ..self.open
                });
                self.before = (*stats, *now);
            }
            _ => {}
        }
    }
}

fn side_name(side: Side) -> &'static str {
    match side {
        Side::Golden => "golden",
        Side::Revised => "revised",
    }
}
