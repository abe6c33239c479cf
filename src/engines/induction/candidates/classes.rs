//! Candidate classes of registers: those that are equal, opposite or constant in every sample.

use std::ops::{BitOr, BitXor};

use rustc_hash::FxHashMap;

use super::samples::Sample;
use crate::aig::bits::{Bits, mix};

/// The values of one register in many states.
pub trait Lanes: Copy + BitOr<Output = Self> + BitXor<Output = Self> {
    fn all(value: bool) -> Self;
}

impl Lanes for u64 {
    #[inline]
    fn all(value: bool) -> u64 {
        u64::from(value).wrapping_neg()
    }
}

impl Lanes for Bits {
    #[inline]
    fn all(value: bool) -> Bits {
        Bits::all(value)
    }
}

/// A register, or the constant 0, possibly negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub register: Option<usize>,
    pub is_negated: bool,
}

impl Member {
    #[inline]
    pub fn value(self, sample: &Sample) -> u64 {
        self.among(&sample.values)
    }

    /// The states in which a register is known to differ from it.
    #[inline]
    pub fn differing(self, register: usize, sample: &Sample) -> u64 {
        (self.value(sample) ^ sample.values[register]) & sample.known[register]
    }

    /// Its values, given those of all registers.
    #[inline]
    pub fn among<V: Lanes>(self, values: &[V]) -> V {
        self.register.map_or(V::all(false), |register| values[register]) ^ V::all(self.is_negated)
    }
}

/// A class is represented by the constant, or else by its first revised register, if it has one.
pub struct Classes {
    /// What each register equals. A representative has itself.
    pub representatives: Vec<Member>,
    golden: usize,
    /// Registers that take no part.
    pub is_left_out: Vec<bool>,
    /// For each register, its value in the first state, and a hash of all its values relative to that.
    signatures: Vec<(bool, u64)>,
    constant: u64,
    /// For each register, the states in which it has been known.
    pub times_known: Vec<u32>,
}

impl Classes {
    pub fn new(golden: usize, is_left_out: Vec<bool>, samples: &[Sample]) -> Classes {
        let signatures = samples[0].values.iter().map(|word| (word & 1 == 1, 0)).collect();
        let representatives = vec![Member { register: None, is_negated: false }; is_left_out.len()];
        let times_known = vec![0; is_left_out.len()];
        let mut classes =
            Classes { representatives, golden, is_left_out, signatures, constant: 0, times_known };
        samples.iter().for_each(|sample| classes.sign(sample));
        classes.split(samples, |_| true);
        classes
    }

    pub fn is_representative(&self, register: usize) -> bool {
        self.representatives[register].register == Some(register)
    }

    /// A member in terms of its representative.
    pub fn of(&self, member: Member) -> Member {
        let Some(first) = member.register.map(|register| self.representatives[register]) else {
            return member;
        };
        Member { is_negated: first.is_negated != member.is_negated, ..first }
    }

    /// Whether a register is golden, and equals a revised one.
    pub fn has_partner(&self, register: usize) -> bool {
        register < self.golden && self.representatives[register].register >= Some(self.golden)
    }

    /// A number for the class of a register: its representative, or for the constant's one past the last.
    pub fn index(&self, register: usize) -> usize {
        self.representatives[register].register.unwrap_or(self.representatives.len())
    }

    /// The states in which a register differs from its representative, given the `values` of all registers.
    #[inline]
    pub fn strays<V: Lanes>(&self, register: usize, values: &[V]) -> V {
        values[register] ^ self.representatives[register].among(values)
    }

    /// For each [`Classes::index`], the states in which a revised register leaves that class. A golden one may
    /// leave with it, and so keep a partner.
    pub fn revised_strays<V: Lanes>(&self, values: &[V]) -> Vec<V> {
        let mut strays = vec![V::all(false); values.len() + 1];
        for register in self.golden..values.len() {
            let class = self.index(register);
            strays[class] = strays[class] | self.strays(register, values);
        }
        strays
    }

    /// The states of `sample` in which some register is known to differ from its representative.
    pub fn refuting(&self, sample: &Sample) -> u64 {
        let differing = |register: usize| self.strays(register, &sample.values) & sample.known[register];
        (0..sample.values.len()).map(differing).fold(0, |all, lanes| all | lanes)
    }

    /// Takes a sample into the signatures. [`Classes::split`] must follow.
    pub fn sign(&mut self, sample: &Sample) {
        for ((first, hash), &word) in self.signatures.iter_mut().zip(&sample.values) {
            *hash = mix(*hash, word ^ u64::from(*first).wrapping_neg());
        }
        self.times_known
            .iter_mut()
            .zip(&sample.known)
            .for_each(|(times, known)| *times += known.count_ones());
        self.constant = mix(self.constant, 0);
    }

    /// Forms the classes anew after the last of `samples`, and returns the registers whose representative
    /// has changed. A golden register stays in its class, or a part of it, unless it is refuted there or
    /// is to be placed `afresh`.
    pub fn split(&mut self, samples: &[Sample], afresh: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut firsts, last) =
            (FxHashMap::from_iter([(self.constant, (None, false))]), &samples[samples.len() - 1]);
        let (mut revised, mut changed) = (vec![None], Vec::new());
        let mut parts = FxHashMap::<Option<usize>, Vec<Option<usize>>>::default();
        for register in (self.golden..self.signatures.len()).chain(0..self.golden) {
            let ((first, hash), old) = (self.signatures[register], self.representatives[register]);
            let own = Member { register: Some(register), is_negated: false };
            let exact =
                firsts.get(&hash).map(|&(register, other)| Member { register, is_negated: first != other });
            let is_revised = |member: &Member| member.register.is_none_or(|other| other >= self.golden);
            let new = if self.is_left_out[register] {
                own
            } else if register >= self.golden || old == own || exact.is_some_and(|exact| is_revised(&exact)) {
                exact.unwrap_or(own)
            } else {
                let distance = |member: &Member| {
                    let differing = last.values[register] ^ member.value(last);
                    (differing & last.known[register] == 0).then(|| differing.count_ones())
                };
                let near = parts.get(&old.register).into_iter().flatten().copied();
                let near =
                    near.flat_map(|register| [false, true].map(|is_negated| Member { register, is_negated }));
                let near = near.filter(|part| (part.value(&samples[0]) ^ old.value(&samples[0])) & 1 == 0);
                let near = [old].into_iter().chain(near).filter(|_| is_revised(&old) && !afresh(register));
                let near =
                    near.filter_map(|member| Some((distance(&member)?, member))).min_by_key(|found| found.0);
                near.map(|found| found.1)
                    .or_else(|| nearest(register, old, &revised, samples))
                    .or(exact)
                    .unwrap_or(own)
            };
            if new == own && !self.is_left_out[register] {
                firsts.insert(hash, (Some(register), first));
                if register >= self.golden {
                    revised.push(Some(register));
                    parts.entry(old.register).or_default().extend((old != own).then_some(Some(register)));
                }
            }
            changed.extend((new != old).then_some(register));
            self.representatives[register] = new;
        }
        changed
    }

    /// For each representative, the golden register of its class that has been known most often.
    pub fn golden_members(&self) -> Vec<Option<usize>> {
        let mut members = vec![None::<usize>; self.representatives.len()];
        for (register, member) in self.representatives[..self.golden].iter().enumerate() {
            if let Some(first) = member.register
                && members[first].is_none_or(|best| self.times_known[register] > self.times_known[best])
            {
                members[first] = Some(register);
            }
        }
        members
    }
}

/// Of the `others` that equal a golden register wherever that is known, the one that does so most often
/// elsewhere. `old` wins a tie.
fn nearest(register: usize, old: Member, others: &[Option<usize>], samples: &[Sample]) -> Option<Member> {
    let all =
        others.iter().flat_map(|&register| [false, true].map(|is_negated| Member { register, is_negated }));
    let (mut best, mut least) = (None, u32::MAX);
    for member in others.contains(&old.register).then_some(old).into_iter().chain(all) {
        let distance = samples.iter().rev().try_fold(0, |distance, sample| {
            let differing = sample.values[register] ^ member.value(sample);
            Some(distance + differing.count_ones())
                .filter(|&sum| differing & sample.known[register] == 0 && sum < least)
        });
        if let Some(distance) = distance {
            (best, least) = (Some(member), distance);
        }
    }
    best
}
