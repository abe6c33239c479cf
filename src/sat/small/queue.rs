//! The order of decisions: by activity in recent conflicts (VSIDS), and then the variables that no
//! conflict has met, in the order of their arrival, which is from the question downwards. Those
//! stay out of the heap, so that a large subcircuit with few conflicts costs little.

use eclor_check::logic::Var;

use crate::tuning::Tuning;

const NOT_IN_HEAP: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Queue {
    activities: Vec<f32>,
    /// How many conflicts have met each variable.
    conflicts: Vec<u32>,
    /// Each variable's place in the heap.
    places: Vec<u32>,
    heap: Vec<Var>,
    /// Every variable before this one that has no activity is assigned.
    cursor: u32,
    weight: f32,
}

impl Queue {
    pub fn clear(&mut self) {
        self.activities.clear();
        self.conflicts.clear();
        self.places.clear();
        self.heap.clear();
        (self.cursor, self.weight) = (0, 1.0);
    }

    #[inline]
    pub fn add(&mut self) {
        self.activities.push(0.0);
        self.conflicts.push(0);
        self.places.push(NOT_IN_HEAP);
    }

    /// The same order with every variable open.
    pub fn fork(&self) -> Queue {
        let (activities, count) = (self.activities.clone(), self.activities.len());
        let conflicts = self.conflicts.iter().map(|count| count / 4).collect();
        let mut queue = Queue {
            activities,
            conflicts,
            places: vec![NOT_IN_HEAP; count],
            heap: Vec::new(),
            cursor: 0,
            ..*self
        };
        (0..count as u32).for_each(|var| queue.reopen(Var(var)));
        queue
    }

    pub fn conflicts(&self, var: Var) -> u32 {
        self.conflicts[var.index()]
    }

    /// Notes that a variable is unassigned.
    #[inline]
    pub fn reopen(&mut self, var: Var) {
        if self.activities[var.index()] == 0.0 {
            self.cursor = self.cursor.min(var.0);
        } else if self.places[var.index()] == NOT_IN_HEAP {
            self.heap.push(var);
            self.raise(var, self.heap.len() - 1);
        }
    }

    /// Credits the variables of one conflict, all of which are assigned.
    pub fn bump(&mut self, vars: &[Var]) {
        for &var in vars {
            self.activities[var.index()] += self.weight;
            self.conflicts[var.index()] += 1;
            if self.places[var.index()] != NOT_IN_HEAP {
                self.raise(var, self.places[var.index()] as usize);
            }
        }
        self.weight *= Tuning::ACTIVITY_GROWTH;
        if self.weight > 1e30 {
            // No activity may fall to 0, which means that the variable is not for the heap.
            self.activities
                .iter_mut()
                .filter(|activity| **activity > 0.0)
                .for_each(|activity| *activity = (*activity * 1e-30).max(1e-30));
            self.weight *= 1e-30;
        }
    }

    /// Whether a variable comes before another.
    pub fn precedes(&self, var: Var, other: Var) -> bool {
        self.activities[var.index()] > self.activities[other.index()]
    }

    /// The first variable that is open.
    #[inline]
    pub fn next(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        while let Some(&top) = self.heap.first() {
            if is_open(top) {
                return Some(top);
            }
            self.pop();
        }
        let end = self.activities.len() as u32;
        self.cursor = (self.cursor..end).find(|&var| is_open(Var(var))).unwrap_or(end);
        (self.cursor < end).then_some(Var(self.cursor))
    }

    #[inline]
    fn put(&mut self, var: Var, place: usize) {
        self.heap[place] = var;
        self.places[var.index()] = place as u32;
    }

    #[inline]
    fn raise(&mut self, var: Var, mut place: usize) {
        let activity = self.activities[var.index()];
        while place > 0 && self.activities[self.heap[(place - 1) / 2].index()] < activity {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(var, place);
    }

    fn pop(&mut self) {
        self.places[self.heap.swap_remove(0).index()] = NOT_IN_HEAP;
        let Some(&var) = self.heap.first() else { return };
        let (activity, mut place) = (self.activities[var.index()], 0);
        while 2 * place + 1 < self.heap.len() {
            let of = |place: usize| self.heap.get(place).map_or(0.0, |var| self.activities[var.index()]);
            let child = 2 * place + 1 + usize::from(of(2 * place + 2) > of(2 * place + 1));
            if of(child) <= activity {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(var, place);
    }
}
