//! Gives the engines their rounds in turn, and tells each what the others have spent meanwhile.

use std::time::Instant;

use eclor_check::miter::Miter;

use super::algebra::Algebra;
use super::engine::{Engine, Problem};
use super::free_values;
use super::levels;
use super::sweep::Sweeper;
use crate::control::{Control, Status};
use crate::proof::cuts;
use crate::proof::relations::Relations;
use crate::proof::sink::StepSink;

/// Every engine, in the order of their first rounds.
fn engines<'a>(problem: Problem<'a>) -> Vec<Box<dyn Engine<'a> + 'a>> {
    vec![Box::new(Sweeper::new(problem)), Box::new(Algebra::new(problem))]
}

/// Writes the steps of a whole certificate. The points that are not `wanted`, and those still open
/// when `control` stops the search, are concluded undecided.
pub fn prove(miter: &Miter, wanted: &[bool], threads: usize, control: &Control, sink: &mut dyn StepSink) {
    cuts::write(miter, relate(miter, wanted, threads, control), sink);
}

/// As [`prove`], by the paper's own algorithm. What it asks about the whole circuits, the engines answer.
pub fn prove_by_levels(
    miter: &Miter,
    wanted: &[bool],
    parameters: levels::Parameters,
    control: &Control,
    sink: &mut dyn StepSink,
) -> levels::pqe::Effort {
    levels::prove(miter, wanted, parameters, control, &|wanted| relate(miter, wanted, 1, control), sink)
}

/// Searches until every wanted point is decided, or until it is stopped.
pub fn relate<'a>(miter: &'a Miter, wanted: &[bool], threads: usize, control: &'a Control) -> Relations<'a> {
    relate_until(miter, wanted, threads, control, |_, _| false)
}

/// As [`relate`], but it also ends when `is_enough` says so after a round, whose ticks that is given.
pub fn relate_until<'a>(
    miter: &'a Miter,
    wanted: &[bool],
    threads: usize,
    control: &'a Control,
    is_enough: impl FnMut(&Relations, u64) -> bool + Send,
) -> Relations<'a> {
    let mut relations = Relations::new(miter, wanted);
    relations.points.listener = control.clone();
    let (gates, open) = (miter.variables() - miter.first_gate(), relations.points.open.len());
    tracing::info!(gates, points = wanted.len(), open, "after structural hashing");
    let points = wanted.iter().filter(|&&wanted| wanted).count();
    control.set_status(Status { engine: "structural hashing", open, points });
    if open > 0 {
        let pool = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok())
            .flatten();
        match pool {
            Some(pool) => {
                pool.install(|| share(Problem { miter, threads, control }, &mut relations, is_enough))
            }
            None => share(Problem { miter, threads: 1, control }, &mut relations, is_enough),
        }
    }
    free_values::settle(miter, &relations.equalities, &mut relations.points, control);
    control.set_status(Status { engine: "certifying", open: relations.points.open.len(), points });
    relations
}

fn share<'a>(
    problem: Problem<'a>,
    relations: &mut Relations<'a>,
    mut is_enough: impl FnMut(&Relations, u64) -> bool,
) {
    let mut engines = engines(problem);
    engines.retain(|engine| engine.name() != "algebra" || problem.control.allows_algebra());
    // For each engine, the ticks of the others since its last round.
    let (mut waited, mut is_exhausted) = (vec![0u64; engines.len()], vec![false; engines.len()]);
    let mut turns = (0..engines.len()).cycle();
    while !relations.points.open.is_empty() && !problem.control.is_stopped() && !relations.lemmas.is_full() {
        let Some(next) = turns.by_ref().take(engines.len()).find(|&engine| !is_exhausted[engine]) else {
            return;
        };
        let _span = tracing::info_span!("round", engine = %engines[next].name()).entered();
        let (start, before) = (Instant::now(), relations.points.open.len());
        problem.control.set_status(Status {
            engine: engines[next].name(),
            open: before,
            ..problem.control.status()
        });
        let round = engines[next].round(relations, waited[next]);
        problem.control.charge(round.ticks);
        relations.points.update(&relations.equalities);
        let (open, time) = (relations.points.open.len(), start.elapsed());
        debug_assert!(open <= before, "a decided point stays decided");
        tracing::info!(proved = round.proved, closed = before - open, open, ticks = round.ticks, ?time);
        waited.iter_mut().for_each(|ticks| *ticks += round.ticks.max(1));
        waited[next] = 0;
        if round.proved > 0 {
            is_exhausted.fill(false);
        }
        is_exhausted[next] = round.is_exhausted;
        if is_enough(relations, round.ticks) {
            return;
        }
    }
}
