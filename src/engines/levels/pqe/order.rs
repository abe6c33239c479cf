//! The order of branching: a queue in which a variable that mattered moves to the front.

use eclor_check::logic::Var;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    behind: u32,
    ahead: u32,
    stamp: u64,
}

/// Invariant: every variable ahead of `cursor` has a value.
pub(super) struct Order {
    links: Vec<Link>,
    front: u32,
    cursor: u32,
}

impl Order {
    pub fn new(variables: usize) -> Order {
        let front = (variables as u32).wrapping_sub(1);
        let link = |var: u32| Link {
            behind: var.wrapping_sub(1),
            ahead: if var == front { NONE } else { var + 1 },
            stamp: var.into(),
        };
        Order { links: (0..variables as u32).map(link).collect(), front, cursor: front }
    }

    /// Grows as the variable nears the front.
    pub fn stamp(&self, var: Var) -> u64 {
        self.links[var.index()].stamp
    }

    /// Moves a variable to the front. If it has no value, [`Order::release`] must follow.
    pub fn promote(&mut self, var: Var) {
        let Link { behind, ahead, .. } = self.links[var.index()];
        if ahead == NONE {
            return;
        }
        if self.cursor == var.0 {
            self.cursor = ahead;
        }
        self.links[ahead as usize].behind = behind;
        if behind != NONE {
            self.links[behind as usize].ahead = ahead;
        }
        let front = &mut self.links[self.front as usize];
        front.ahead = var.0;
        self.links[var.index()] = Link { behind: self.front, ahead: NONE, stamp: front.stamp + 1 };
        self.front = var.0;
    }

    /// Notes that a variable has no value.
    #[inline]
    pub fn release(&mut self, var: Var) {
        if self.cursor == NONE || self.stamp(var) > self.stamp(Var(self.cursor)) {
            self.cursor = var.0;
        }
    }

    /// The foremost variable that has no value.
    pub fn next(&mut self, has_value: impl Fn(Var) -> bool) -> Option<Var> {
        while self.cursor != NONE && has_value(Var(self.cursor)) {
            self.cursor = self.links[self.cursor as usize].behind;
        }
        (self.cursor != NONE).then_some(Var(self.cursor))
    }
}
