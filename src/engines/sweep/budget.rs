//! How much work a pass spends, and on what.
//!
//! Work is counted in ticks, each about one assignment in the solver. A pass starts with a little
//! credit and earns more with each success, so it can search hard where that pays, and what it
//! wastes stays in proportion to what it gains.

use eclor_check::miter::Side;

use crate::tuning::Tuning;

/// How hard one pass tries.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub leader: Side,
    /// What the pass may waste beyond what it earns.
    pub credit: u64,
    /// The most signals in a definition, or 0 to use none.
    pub support: usize,
    /// Whether to forget the definitions so far, since they have led nowhere.
    pub is_afresh: bool,
}

/// The credit left for each kind of work.
pub struct Accounts {
    credit: u64,
    /// Second tries, for likely candidates that a first did not settle.
    deep: i64,
    /// They earn one part in so many of each success.
    reward_divisor: u64,
    /// All that second tries may still take, before another kind of pass has its turn.
    turn: i64,
    /// Candidates from crowded classes, and those for gates of the leader.
    long_shots: i64,
    long_shot: u64,
    /// Counterexamples to guesses about the leader. Control logic has endless wrong ones.
    refutations: i64,
    /// First tries for gates above an unsettled one, or far above any related one.
    doubtful: i64,
    /// Wide searches for definitions.
    searches: i64,
    /// About what a success has cost lately.
    usual: u64,
    /// The work of all successes.
    gain: u64,
}

impl Accounts {
    /// The first pass has no credit and earns little: it is to find what is local, and be done.
    pub fn new(effort: Effort) -> Accounts {
        let credit = effort.credit as i64;
        Accounts {
            credit: effort.credit,
            deep: credit,
            reward_divisor: if credit == 0 { 8 } else { 2 },
            turn: (4 * credit).max(Tuning::FIRST_CREDIT as i64),
            long_shots: (credit / 2)
                .min((credit / 4 + Tuning::FIRST_CREDIT as i64) / Tuning::LONG_SHOT_SHARE),
            long_shot: if effort.support == 0 {
                (effort.credit / 128).clamp(Tuning::MIN_LONG_SHOT, 1 << 22)
            } else {
                0
            },
            refutations: Tuning::REFUTATION_CREDIT as i64 + credit / 32,
            doubtful: Tuning::DOUBTFUL_CREDIT as i64 + credit / 32,
            searches: credit,
            usual: 0,
            gain: 0,
        }
    }

    /// Whatever the gates have used up, the compare points get their share. It is small while the gates below
    /// are still yielding, since the next pass will find the points easier.
    pub fn reserve_for_points(&mut self) {
        let is_yielding = self.gain > self.credit / 4;
        let share = self.credit as i64 / if is_yielding { 8 } else { 2 };
        (self.deep, self.turn) =
            (if is_yielding { share } else { self.deep.max(share) }, self.turn.max(share));
    }

    /// It rises with the credit too, so that no gate is starved by hard ones before it.
    pub fn first_try(&self) -> u64 {
        if self.credit == 0 {
            Tuning::MIN_BUDGET
        } else {
            Tuning::MIN_BUDGET.max(2 * self.usual).max(self.credit / 1024)
        }
    }

    /// How many attempts may run side by side. Costly ones gain from the facts of those before them.
    pub fn batch(&self) -> usize {
        (Tuning::BATCH_TICKS / (self.usual + 1)).max(Tuning::MIN_BATCH) as usize
    }

    /// The budget for each of `count` second tries, if the credit allows a much larger one.
    pub fn second_try(&self, count: usize) -> Option<u64> {
        Some(self.deep.min(self.turn).max(0) as u64 / (2 + count as u64))
            .filter(|&budget| budget > 3 * self.first_try())
    }

    pub fn long_shot(&self) -> u64 {
        match self.long_shots {
            1.. => self.long_shot,
            debt if debt.unsigned_abs() < Tuning::LONG_SHOT_DEBT + 8 * self.long_shot => {
                self.long_shot.min(Tuning::MIN_LONG_SHOT)
            }
            _ => 0,
        }
    }

    pub fn can_try_in_doubt(&self) -> bool {
        self.doubtful > 0
    }

    pub fn can_try_leader(&self) -> bool {
        self.refutations > 0 && self.long_shot() > 0
    }

    pub fn can_search(&self) -> bool {
        self.searches > 0
    }

    pub fn proved(&mut self, ticks: u64) {
        self.deep += (ticks / self.reward_divisor) as i64;
        self.long_shots += (ticks + self.long_shot / 2) as i64 / Tuning::LONG_SHOT_SHARE;
        self.gain += ticks;
        self.usual = (15 * self.usual + ticks.min(4 * self.first_try()).min(16 * Tuning::MIN_BUDGET)) / 16;
    }

    /// It earns two more tries.
    pub fn proved_in_doubt(&mut self) {
        self.doubtful += 2 * self.first_try() as i64;
    }

    /// The next ones get a little less.
    pub fn wasted_first_try(&mut self, ticks: u64, is_doubtful: bool) {
        self.usual -= self.usual / 16;
        self.doubtful -= if is_doubtful { ticks as i64 } else { 0 };
    }

    pub fn found_by_search(&mut self) {
        self.searches += Tuning::DEFINITION_REWARD as i64;
    }

    /// Second tries took `ticks`, and settled nothing with `wasted` of them.
    pub fn charge_second_tries(&mut self, ticks: u64, wasted: u64) {
        self.turn -= ticks as i64;
        self.deep -= wasted as i64;
    }

    pub fn wasted_long_shot(&mut self, ticks: u64) {
        self.long_shots -= ticks as i64;
    }

    pub fn refuted_leader(&mut self, ticks: u64) {
        self.refutations -= ticks as i64;
    }

    pub fn wasted_search(&mut self, ticks: u64) {
        self.searches -= ticks as i64;
    }
}

/// The passes to make, without end: for equal signals alone, and for definitions with either leader.
/// A kind of pass is repeated while it moves the front, and gets more credit each time.
pub struct Efforts {
    kinds: [Effort; 3],
    /// The ticks that the passes of each kind have taken.
    work: [u64; 3],
    current: usize,
    /// The kind that goes on after this pass for equal signals, which has interrupted it.
    interrupted: Option<usize>,
}

/// What a pass has done.
pub struct Yield {
    pub ticks: u64,
    /// It has defined so many of the follower gates that were `alone`, with no counterpart.
    pub defined: usize,
    pub alone: usize,
    /// Whether it has closed a good share of the open points.
    pub has_shrunk: bool,
}

impl Efforts {
    pub fn new() -> Efforts {
        let plain = Effort { leader: Side::Golden, credit: 0, support: 0, is_afresh: false };
        let defining =
            |leader| Effort { leader, credit: Tuning::FIRST_CREDIT / 4, support: 2, is_afresh: false };
        Efforts {
            kinds: [plain, defining(Side::Golden), defining(Side::Revised)],
            work: [0; 3],
            current: 0,
            interrupted: None,
        }
    }

    pub fn current(&self) -> Effort {
        self.kinds[self.current]
    }

    /// Moves on after a pass.
    pub fn advance(&mut self, Yield { ticks, defined, alone, has_shrunk }: Yield) {
        self.work[self.current] += ticks;
        let effort = &mut self.kinds[self.current];
        let spent = effort.credit;
        let was_fruitful = defined > 16 + alone / 100 && defined as u64 * Tuning::DEFINITION_REWARD >= spent;
        effort.is_afresh = !was_fruitful && !effort.is_afresh;
        if was_fruitful || effort.support == 0 {
            effort.credit = (4 * spent).clamp(Tuning::FIRST_CREDIT, Tuning::MAX_CREDIT);
        } else {
            (effort.credit, effort.support) =
                ((2 * spent).min(Tuning::MAX_CREDIT), (effort.support + 1).min(Tuning::MAX_SUPPORT));
            self.kinds[0].credit = self.kinds[0].credit.max(spent);
        }
        if has_shrunk && (was_fruitful || self.current == 0 && spent > 0) {
            return;
        }
        if !was_fruitful {
            self.skip();
        } else if self.work[self.current] > 3 * self.work[0] + 2 * Tuning::FIRST_CREDIT {
            // Definitions can go on being found where they lead nowhere.
            self.interrupted = Some(std::mem::take(&mut self.current));
        }
    }

    /// Whether so many followers are `alone` that definitions are worth a pass. It takes more until a pass for equal
    /// signals has had credit: in a mapped circuit half are alone, and that pass still does better.
    pub fn calls_for_definitions(&self, alone: usize, followers: usize) -> bool {
        let percent = if self.kinds[0].credit <= Tuning::FIRST_CREDIT { 60 } else { 33 };
        alone >= Tuning::MIN_ALONE && 100 * alone >= percent * followers
    }

    /// Moves on without a pass for definitions, since most followers have a counterpart. Then the other
    /// leader's has to wait too, until a pass for equal signals has had credit.
    pub fn spare(&mut self) {
        self.skip();
        if self.kinds[0].credit <= Tuning::FIRST_CREDIT {
            self.current = 0;
        }
    }

    fn skip(&mut self) {
        self.current = self.interrupted.take().unwrap_or((self.current + 1) % self.kinds.len());
    }
}
