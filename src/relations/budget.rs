//! How much work a walk spends, and on what.
//!
//! Work is counted in ticks, each about one assignment in the solver. A walk starts with a little
//! credit and earns more with each success, so it can dig deep where digging pays, and what it
//! wastes stays in proportion to what it gains.

use eclor_check::miter::Side;

use super::sweep::knob;

/// What any likely candidate may cost.
pub const GLANCE: u64 = 5000;
/// What a definition that took a wide search earns for further ones.
const DEFINITION_REWARD: u64 = 20_000;

/// How hard one walk tries.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub leader: Side,
    /// What the walk may waste beyond what it earns.
    pub credit: u64,
    /// The most signals in a definition, or 0 to use none.
    pub support: usize,
}

/// The credit left for each kind of work.
pub struct Accounts {
    /// Likely candidates that a first try did not settle.
    deep: i64,
    /// Candidates from crowded classes, and those for gates of the leader.
    long_shots: i64,
    long_shot: u64,
    /// Wide searches for definitions.
    searches: i64,
    /// About what a success has cost lately.
    usual: u64,
    /// All that the walk may still spend on second tries before another kind of walk has its turn.
    turn: i64,
}

impl Accounts {
    pub fn new(effort: Effort) -> Accounts {
        let credit = effort.credit as i64;
        let long_shot = if effort.support == 0 {
            (effort.credit / knob("LSD", 128) as u64).clamp(knob("L1", 0) as u64, 1 << 22)
        } else {
            0
        };
        Accounts {
            deep: credit,
            long_shots: credit / 2,
            long_shot,
            searches: credit,
            usual: 0,
            turn: knob("TURN", 4) as i64 * credit.max(FIRST_CREDIT as i64 / 4),
        }
    }

    pub fn first_try(&self) -> u64 {
        (knob("GL", GLANCE as usize) as u64).max(2 * self.usual)
    }

    /// The budget for each of `count` second tries, if the credit allows a much larger one.
    pub fn second_try(&self, count: usize) -> Option<u64> {
        Some(self.deep.min(self.turn).max(0) as u64 / (2 + count as u64))
            .filter(|&budget| budget > 3 * self.first_try())
    }

    pub fn long_shot(&self) -> u64 {
        if self.long_shots > 0 { self.long_shot } else { self.long_shot.min(knob("MINI", 1500) as u64) }
    }

    pub fn can_search(&self) -> bool {
        self.searches > 0
    }

    pub fn proved(&mut self, ticks: u64) {
        self.deep += (ticks / knob("EARN", 1) as u64) as i64;
        self.long_shots += (ticks + self.long_shot / 2) as i64;
        self.usual = (15 * self.usual + ticks.min(4 * self.first_try()).min(16 * GLANCE)) / 16;
    }

    pub fn found_by_search(&mut self) {
        self.searches += DEFINITION_REWARD as i64;
    }

    /// Second tries took `ticks`, and settled nothing with `wasted` of them.
    pub fn dug(&mut self, ticks: u64, wasted: u64) {
        self.turn -= ticks as i64;
        self.deep -= wasted as i64;
    }

    pub fn wasted_long_shot(&mut self, ticks: u64) {
        self.long_shots -= ticks as i64;
    }

    pub fn wasted_search(&mut self, ticks: u64) {
        self.searches -= ticks as i64;
    }
}

/// The walks to make, without end: for equal signals alone, and for definitions with either leader.
/// A kind of walk is repeated while it moves the front, and gets more credit each time.
pub struct Efforts {
    kinds: [Effort; 3],
    current: usize,
}

const FIRST_CREDIT: u64 = 1 << 21;
const MAX_CREDIT: u64 = 1 << 44;
/// A support of more signals than this is seldom found in the time that a search has.
const MAX_SUPPORT: usize = 4;

impl Efforts {
    pub fn new() -> Efforts {
        let plain = Effort { leader: Side::Golden, credit: 0, support: 0 };
        let defining = |leader| Effort { leader, credit: FIRST_CREDIT / 4, support: 2 };
        Efforts { kinds: [plain, defining(Side::Golden), defining(Side::Revised)], current: 0 }
    }

    pub fn current(&self) -> Effort {
        self.kinds[self.current]
    }

    /// Moves on after a walk, which may have been fruitful for definitions.
    pub fn advance(&mut self, was_fruitful: bool) {
        let effort = &mut self.kinds[self.current];
        let factor = if effort.support == 0 || was_fruitful { 4 } else { 2 };
        effort.credit = (effort.credit * factor).clamp(FIRST_CREDIT / 2 * factor / 2, MAX_CREDIT);
        if !was_fruitful {
            if effort.support > 0 {
                effort.support = (effort.support + 1).min(MAX_SUPPORT);
            }
            self.skip();
        }
    }

    /// Moves on without a walk.
    pub fn skip(&mut self) {
        self.current = (self.current + 1) % self.kinds.len();
    }
}
