//! Makes one small random change to a step, so that it is nearly right.

use eclor_check::format::{PinNode, Rule, Step, Touched};
use eclor_check::logic::{ClauseId, Lit, Var};
use fastrand::Rng;

pub fn pervert(rng: &mut Rng, step: &Step) -> Step {
    let mut step = step.clone();
    let field = rng.u8(..12);
    match &mut step {
        Step::Cut(change) => match field {
            0 => change.leader = change.leader.other(),
            1..4 => change.enter.change(rng),
            4..8 => change.leave.change(rng),
            8..10 => change.unpin.change(rng),
            _ => change.drop.change(rng),
        },
        Step::Derive { number, .. } | Step::DSequent { number, .. } if field == 0 => number.change(rng),
        Step::Derive { clause, .. } if field < 6 => clause.change(rng),
        Step::Derive { hints: ids, .. } | Step::Delete(ids) | Step::Bound(ids) => ids.change(rng),
        Step::DSequent { clause, .. } if field < 3 => clause.change(rng),
        Step::DSequent { rule, .. } => match rule {
            Rule::Satisfied { subspace } => subspace.change(rng),
            Rule::Implied { subspace, .. } | Rule::Repair { subspace, .. } if field < 6 => {
                subspace.change(rng)
            }
            Rule::Implied { hints, .. } => hints.change(rng),
            Rule::Repair { witness, .. } if field < 9 => witness.change(rng),
            Rule::Repair { touched, .. } => touched.change(rng),
            Rule::Join { first, .. } if field < 6 => first.change(rng),
            Rule::Join { others, .. } => others.change(rng),
        },
        Step::Retire { root } => root.change(rng),
        Step::Pin { var, .. } if field < 3 => var.change(rng),
        Step::Pin { tree, .. } => tree.change(rng),
        Step::Close => return Step::Replay,
        Step::Replay => return Step::Close,
        Step::Equivalent { point, .. } | Step::Beta { point, .. } if field < 4 => point.change(rng),
        Step::Equivalent { excluded, .. } => excluded[usize::from(field % 2)].change(rng),
        Step::Different { inputs, .. } if field < 6 => inputs.change(rng),
        Step::Different { points, .. } => points.change(rng),
        Step::Beta { inputs: values, .. } | Step::Satisfiable(values) => values.change(rng),
        Step::Undecided(points) => points.change(rng),
        Step::Unsatisfiable(id) => id.change(rng),
        _ => unreachable!("only steps of format 1 are tried here"),
    }
    step
}

trait Change: Clone {
    /// A value to change, for a list that has none.
    fn seed() -> Self;
    fn change(&mut self, rng: &mut Rng);
}

/// Implements [`Change`] with a seed and a function from the old value to the new.
macro_rules! change {
    ($type:ty, $seed:expr, |$old:pat_param, $rng:pat_param| $new:expr) => {
        impl Change for $type {
            fn seed() -> Self {
                $seed
            }

            fn change(&mut self, rng: &mut Rng) {
                let ($old, $rng) = (self.clone(), rng);
                *self = $new;
            }
        }
    };
}

fn changed<T: Change>(mut value: T, rng: &mut Rng) -> T {
    value.change(rng);
    value
}

change!(bool, false, |old, _| !old);
change!(u8, 0, |_, rng| rng.u8(..64));
change!(u64, 0, |_, rng| rng.u64(..));
change!(u32, 4, |old, rng| match rng.u8(..3) {
    0 => old ^ 1,
    1 => old.saturating_add_signed(rng.i32(-4..=4)),
    _ => rng.u32(..old + 8),
});
change!(Var, Var(4), |old, rng| Var(changed(old.0, rng)));
change!(Lit, Lit(8), |old, rng| Lit(changed(old.0, rng)));
change!(ClauseId, ClauseId(9), |old, rng| ClauseId(
    changed(old.0 / 2, rng) * 2 + (old.0 & 1 ^ u32::from(rng.u8(..8) == 0))
));
change!(Option<ClauseId>, None, |old, rng| (rng.u8(..4) > 0)
    .then(|| changed(old.unwrap_or(ClauseId(9)), rng)));
change!(PinNode, PinNode::Join(Var(4)), |old, rng| match old {
    PinNode::Join(var) => PinNode::Join(changed(var, rng)),
    PinNode::Leaf(id) => PinNode::Leaf(changed(id, rng)),
});
change!(Touched, Touched { clause: ClauseId(9), hints: Vec::new() }, |old, rng| {
    let (clause, hints) = changed((old.clause, old.hints), rng);
    Touched { clause, hints }
});

impl<A: Change, B: Change> Change for (A, B) {
    fn seed() -> Self {
        (A::seed(), B::seed())
    }

    fn change(&mut self, rng: &mut Rng) {
        if rng.bool() { self.0.change(rng) } else { self.1.change(rng) }
    }
}

impl<T: Change> Change for Vec<T> {
    fn seed() -> Self {
        Vec::new()
    }

    fn change(&mut self, rng: &mut Rng) {
        if self.is_empty() {
            return self.push(changed(T::seed(), rng));
        }
        let (here, there) = (rng.usize(..self.len()), rng.usize(..self.len()));
        match rng.u8(..8) {
            0 | 1 => drop(self.remove(here)),
            2 => self.insert(there, self[here].clone()),
            3 => self.insert(there, changed(self[here].clone(), rng)),
            4 => self.swap(here, there),
            _ => self[here].change(rng),
        }
    }
}
