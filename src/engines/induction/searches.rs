//! Which search for an invariant has the next turn.
//!
//! The plain ones follow each other, since most end soon. One that asks PDR may take long and get nowhere, so it
//! takes turns with them.

use super::claim::Claim;
use super::explore::PowerUp;
use super::goals::Proof;
use super::partings::Partings;
use super::search::{Parameters, Search};
use crate::tuning::Tuning;

/// Searches that follow each other.
struct Queue<'a> {
    /// The next is the last.
    waiting: Vec<Parameters>,
    current: Option<Search<'a>>,
    /// The ticks of the next turn, and of all so far.
    budget: u64,
    spent: u64,
}

impl Queue<'_> {
    fn new(waiting: Vec<Parameters>) -> Self {
        Queue { waiting, current: None, budget: Tuning::INDUCTION_TICKS, spent: 0 }
    }
}

pub struct Searches<'a> {
    claim: Claim<'a>,
    is_undecided: &'a [bool],
    plain: Queue<'a>,
    with_pdr: Queue<'a>,
    /// What PDR has found in an earlier search.
    partings: Option<Partings<'a>>,
}

pub struct Turn {
    /// The last proof that it came by, which may leave points open.
    pub proof: Option<Proof>,
    pub ticks: u64,
    /// Whether its search has ended.
    pub is_finished: bool,
}

/// The searches for an invariant, likeliest first.
fn plain() -> impl Iterator<Item = Parameters> {
    let guesses = [
        PowerUp::Alike,
        PowerUp::Alike,
        PowerUp::Zeros,
        PowerUp::Alike,
        PowerUp::Inverted(4),
        PowerUp::Inverted(2),
    ];
    guesses.into_iter().cycle().zip(0..Tuning::SEARCHES).map(|(power_up, seed)| Parameters {
        seed,
        power_up,
        with_clock_latches: seed % 3 == 2,
        is_careful: seed % 2 == 1,
        asks_pdr: false,
        is_patient: seed == Tuning::PATIENT_SEARCH,
    })
}

impl<'a> Searches<'a> {
    /// `is_undecided` marks the golden registers whose value after reset may be chosen.
    pub fn new(claim: Claim<'a>, is_undecided: &'a [bool]) -> Searches<'a> {
        let mut waiting = Vec::from_iter(plain());
        waiting.reverse();
        Searches {
            claim,
            is_undecided,
            plain: Queue::new(waiting),
            with_pdr: Queue::new(Vec::new()),
            partings: None,
        }
    }

    /// Works on the `open` points, unless no search is left. The others are known to differ.
    pub fn turn(&mut self, open: &[bool]) -> Option<Turn> {
        let (plain, with_pdr) = (&mut self.plain, &mut self.with_pdr);
        let has_plain =
            plain.current.is_some() || !plain.waiting.is_empty() && plain.spent < Tuning::RESTART_TICKS;
        let has_pdr = (with_pdr.current.is_some() || !with_pdr.waiting.is_empty())
            && with_pdr.spent < Tuning::PDR_SEARCH_TICKS_PER_GATE * self.claim.miter.variables() as u64;
        let share = Tuning::TICKS_BEFORE_PDR.max(with_pdr.spent / Tuning::PDR_SHARE);
        let (pause, queue) = match (has_plain, has_pdr) {
            (false, false) => return None,
            (true, false) => (u64::MAX, plain),
            (true, true) if plain.spent < share => (Tuning::PLAIN_LEAD * share - plain.spent, plain),
            _ => (u64::MAX, with_pdr),
        };
        let start = |parameters| Search::new(self.claim, self.is_undecided, parameters, &mut self.partings);
        let mut search = queue.current.take().or_else(|| queue.waiting.pop().and_then(start))?;
        let _span = tracing::info_span!("induction").entered();
        let most = if open.contains(&false) { Tuning::AFTER_DIFFERENCE_TICKS } else { 1 << 60 };
        let before = search.ticks();
        let proof = search.run(open, queue.budget.min(most), pause);
        let turn = Turn { proof, ticks: search.ticks() - before, is_finished: search.is_finished };
        tracing::debug!(turn.ticks, turn.is_finished);
        queue.spent += turn.ticks;
        if turn.is_finished {
            self.with_pdr.waiting.extend(search.again());
            self.partings = search.into_partings().or(self.partings.take());
        } else {
            queue.current = Some(search);
            if turn.ticks < pause || turn.ticks >= queue.budget {
                queue.budget = queue.budget.saturating_mul(4);
            }
        }
        Some(turn)
    }
}
