//! The signals that simulation has not told apart, up to negation.

use std::ops::Range;

use eclor_check::logic::{Lit, Var};

use super::pass::Pass;
use crate::aig::simulate::Simulation;

/// Each member is the literal that is false on one fixed pattern, so members of a class are
/// candidates to be equal as they stand. They are in the order of the pass.
#[derive(Default)]
pub struct CandidateClasses {
    members: Vec<Lit>,
    classes: Vec<Range<u32>>,
    /// For each variable, twice its class's index plus one, plus its member's sign; or 0.
    places: Vec<u32>,
}

impl CandidateClasses {
    /// Groups literals by a key. They come in the order of the pass.
    pub fn new(variables: usize, keyed: impl Iterator<Item = (u32, Lit)>) -> CandidateClasses {
        let (mut order, mut lits) = (Vec::with_capacity(variables), Vec::with_capacity(variables));
        for (key, lit) in keyed {
            order.push(u64::from(key) << 32 | lits.len() as u64);
            lits.push(lit);
        }
        order.sort_unstable();
        let mut classes = CandidateClasses {
            members: Vec::with_capacity(lits.len()),
            classes: Vec::with_capacity(lits.len() / 2),
            places: vec![0; variables],
        };
        for group in order.chunk_by(|a, b| a >> 32 == b >> 32).filter(|group| group.len() > 1) {
            let start = classes.members.len() as u32;
            classes.members.extend(group.iter().map(|&entry| lits[entry as u32 as usize]));
            classes.add(start..classes.members.len() as u32);
        }
        classes
    }

    fn add(&mut self, range: Range<u32>) {
        self.classes.push(range.clone());
        for lit in &self.members[range.start as usize..range.end as usize] {
            self.places[lit.var().index()] = (self.classes.len() as u32) << 1 | u32::from(lit.is_negated());
        }
    }

    /// The class of a variable, as a number from 1, and its member literal.
    #[inline]
    pub fn of(&self, var: Var) -> Option<(u32, Lit)> {
        let place = self.places[var.index()];
        (place != 0).then(|| (place >> 1, var.lit() ^ (place & 1 == 1)))
    }

    /// Whether simulation allows that the two literals are equal.
    #[inline]
    pub fn agree(&self, one: Lit, other: Lit) -> bool {
        let place = |lit: Lit| self.places[lit.var().index()] ^ u32::from(lit.is_negated());
        place(one) > 1 && place(one) == place(other)
    }

    /// The earlier literals that may equal `var`, in order.
    #[inline]
    pub fn before(
        &self,
        var: Var,
        pass: &Pass,
    ) -> impl DoubleEndedIterator<Item = Lit> + ExactSizeIterator + Clone {
        let (members, negate) = self.of(var).map_or((&[][..], false), |(class, member)| {
            let range = &self.classes[class as usize - 1];
            (&self.members[range.start as usize..range.end as usize], member.is_negated())
        });
        // A short class is quicker to scan than its ranks are to look up.
        let earlier = match members.len() {
            ..=16 => members.iter().position(|lit| lit.var() == var).unwrap_or(0),
            _ => members.partition_point(|lit| pass.rank(lit.var()) < pass.rank(var)),
        };
        members[..earlier].iter().map(move |&lit| lit ^ negate)
    }

    /// Splits the classes by more patterns, and tells for each word the latest member that it has moved.
    pub fn refine<const W: usize>(&mut self, simulation: &Simulation<W>, pass: &Pass) -> [Option<Var>; W] {
        let (mut latest, mut class) = ([None; W], 0);
        while let Some(range) = self.classes.get(class) {
            let members = &self.members[range.start as usize..range.end as usize];
            let first = simulation.get(members[0]);
            let other = members[1..].iter().map(|&lit| simulation.get(lit)).find(|&other| other != first);
            match other.and_then(|other| (0..W).find(|&word| other[word] != first[word])) {
                Some(word) => {
                    let moved = self.split(class, |lit| simulation.get(lit)[word]);
                    latest[word] = latest[word].into_iter().chain(moved).max_by_key(|&var| pass.rank(var));
                }
                None => class += 1,
            }
        }
        latest
    }

    /// Splits a class by one word, and returns the last member that leaves the first.
    fn split(&mut self, class: usize, word: impl Fn(Lit) -> u64) -> Option<Var> {
        let range = self.classes[class].clone();
        let members = &mut self.members[range.start as usize..range.end as usize];
        let first = word(members[0]);
        // Most stay with the first. The sort of the rest is stable, which keeps the pass's order.
        let mut moved: Vec<Lit> = members.iter().copied().filter(|&lit| word(lit) != first).collect();
        let last = moved.last().map(|lit| lit.var());
        moved.sort_by_key(|&lit| word(lit));
        let mut kept = 0;
        for position in 0..members.len() {
            members[kept] = members[position];
            kept += usize::from(word(members[position]) == first);
        }
        members[kept..].copy_from_slice(&moved);
        let mut start = range.start + kept as u32;
        self.classes[class].end = start;
        for group in moved.chunk_by(|&a, &b| word(a) == word(b)) {
            let end = start + group.len() as u32;
            match group {
                [alone] => self.places[alone.var().index()] = 0,
                _ => self.add(start..end),
            }
            start = end;
        }
        last
    }
}
