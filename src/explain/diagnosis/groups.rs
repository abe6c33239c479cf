//! Gathers the points that differ into groups, each explained by one counterexample.
//!
//! The first point that is in no group is diagnosed. Its group has every other point that inverting
//! one of its first gates would mend, and the other bits of its bus.

use eclor_check::lines::split_index;
use eclor_check::logic::Var;
use eclor_check::miter::Side;
use eclor_check::read::Pair;

use super::differences::{Case, Differences};
use super::divergence::{Divergence, divergence};
use super::reduce::reduce;
use crate::aig::extract::Cone;
use crate::aig::graph::gates_of;
use crate::aig::simulate::{evaluate, simulate, value_of};
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

pub(crate) struct Group<'a> {
    pub(super) pair: &'a Pair,
    /// The point that is diagnosed, and its cone.
    pub point: usize,
    pub(super) cone: Cone,
    /// The value of each variable of the cone under the counterexample.
    pub(super) values: Vec<Ternary>,
    /// For each input of the cone, its value if it matters.
    pub(super) reduced: Vec<Option<bool>>,
    pub(super) divergence: Divergence,
    pub(super) same_place: Vec<usize>,
    pub(super) same_bus: Vec<usize>,
}

impl<'a> Differences<'a> {
    /// The first few groups. They may leave points out.
    pub fn groups(&self, most: usize) -> Vec<Group<'a>> {
        let (pair, mut groups) = (self.pair, Vec::new());
        let words = (Tuning::GROUPING_EFFORT / pair.miter.variables()).clamp(1, Tuning::GROUPED_WORDS);
        let mut waiting: Vec<Case> = self.all.clone();
        while groups.len() < most && !waiting.is_empty() {
            let mut group = Group::new(pair, waiting.remove(0));
            let places = group.divergence.gates.iter().filter_map(|gates| Some(gates.first()?.0));
            for gate in places.filter(|&gate| pair.miter.fanins(gate).is_some()) {
                let batches = waiting.chunks(64).take(words);
                let mut mended =
                    batches.flat_map(|cases| mended_by(pair, gate, cases)).collect::<Vec<_>>().into_iter();
                group
                    .same_place
                    .extend(waiting.extract_if(.., |_| mended.next() == Some(true)).map(|case| case.point));
            }
            group.same_place.sort_unstable();
            let bus = |point: usize| split_index(&pair.points[point].name).map(|split| split.0);
            let own = bus(group.point);
            let mates = waiting.extract_if(.., |case| own.is_some() && bus(case.point) == own);
            group.same_bus = mates.map(|case| case.point).collect();
            groups.push(group);
        }
        groups
    }
}

impl<'a> Group<'a> {
    fn new(pair: &'a Pair, Case { point, vector }: Case) -> Group<'a> {
        let cone = Cone::new(&pair.miter, &[point]);
        let given: Vec<_> = cone
            .inputs
            .iter()
            .map(|&input| (!pair.miter.is_free(input)).then(|| vector.value(input)))
            .collect();
        let whole: Vec<_> = given.iter().map(|&value| value == Some(true)).collect();
        let reduced = reduce(&cone, &given);
        let input = |place: usize| given[place].map_or(Ternary::UNKNOWN, |value| Ternary::new(value, !0));
        let values = cone.simulate(Ternary::ZERO, input);
        let divergence = divergence(pair, &cone, &whole, &reduced);
        Group { pair, point, cone, values, reduced, divergence, same_place: Vec::new(), same_bus: Vec::new() }
    }

    /// How many points it has.
    pub fn size(&self) -> usize {
        1 + self.same_place.len() + self.same_bus.len()
    }

    /// The value of its point on one side.
    pub fn value(&self, side: Side) -> char {
        value_of(&self.values, self.cone.points[0][side as usize]).digit(0)
    }

    /// The inputs of the miter that matter, with their values.
    pub fn conditions(&self) -> impl Iterator<Item = (usize, bool)> {
        self.cone.inputs.iter().zip(&self.reduced).filter_map(|(&input, &value)| Some((input, value?)))
    }
}

/// For each of at most 64 cases, whether its point agrees under its counterexample with `gate` inverted.
fn mended_by(pair: &Pair, gate: Var, cases: &[Case]) -> impl Iterator<Item = bool> {
    let miter = &pair.miter;
    let mut values = simulate(miter, [0], |input| [Case::lanes(cases, input)]);
    values[gate.index()][0] ^= !0;
    evaluate(&mut values, gates_of(miter).filter(|later| later.var > gate));
    cases.iter().enumerate().map(move |(lane, case)| {
        let [[golden], [revised]] = miter.points()[case.point].map(|lit| value_of(&values, lit));
        (golden ^ revised) >> lane & 1 == 0
    })
}
