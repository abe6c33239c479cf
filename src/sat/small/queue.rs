//! The order of decisions: the variables of the latest conflict first (move to front), and those
//! that no conflict has met in the order of their arrival, which is from the question downwards.

use eclor_check::logic::Var;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    before: u32,
    after: u32,
    /// Falls from the front of the queue to its back.
    rank: i64,
}

pub(super) struct Queue {
    nodes: Vec<Node>,
    front: u32,
    back: u32,
    /// Every variable before this one is assigned. `NONE` if they all are.
    cursor: u32,
    cursor_rank: i64,
    moves: i64,
}

impl Default for Queue {
    fn default() -> Queue {
        Queue { nodes: Vec::new(), front: NONE, back: NONE, cursor: NONE, cursor_rank: i64::MIN, moves: 0 }
    }
}

impl Queue {
    pub fn clear(&mut self) {
        self.nodes.clear();
        *self = Queue { nodes: std::mem::take(&mut self.nodes), ..Queue::default() };
    }

    /// Puts a new variable at the back.
    #[inline]
    pub fn add(&mut self, var: Var) {
        self.nodes.push(Node { before: self.back, after: NONE, rank: -i64::from(var.0) });
        match self.back {
            NONE => self.front = var.0,
            back => self.nodes[back as usize].after = var.0,
        }
        self.back = var.0;
        self.reopen(var);
    }

    #[inline]
    pub fn rank(&self, var: Var) -> i64 {
        self.nodes[var.index()].rank
    }

    /// Notes that a variable is unassigned.
    #[inline]
    pub fn reopen(&mut self, var: Var) {
        if self.rank(var) > self.cursor_rank {
            (self.cursor, self.cursor_rank) = (var.0, self.rank(var));
        }
    }

    /// Moves an assigned variable to the front.
    #[inline]
    pub fn bump(&mut self, var: Var) {
        let Node { before, after, .. } = self.nodes[var.index()];
        if before == NONE {
            return;
        }
        if self.cursor == var.0 {
            (self.cursor, self.cursor_rank) = (before, self.nodes[before as usize].rank);
        }
        self.nodes[before as usize].after = after;
        match after {
            NONE => self.back = before,
            after => self.nodes[after as usize].before = before,
        }
        self.moves += 1;
        self.nodes[var.index()] = Node { before: NONE, after: self.front, rank: self.moves };
        self.nodes[self.front as usize].before = var.0;
        self.front = var.0;
    }

    /// The first variable that is open.
    #[inline]
    pub fn next(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        while self.cursor != NONE && !is_open(Var(self.cursor)) {
            self.cursor = self.nodes[self.cursor as usize].after;
        }
        let found = (self.cursor != NONE).then_some(Var(self.cursor));
        self.cursor_rank = found.map_or(i64::MIN, |var| self.rank(var));
        found
    }
}
