//! Candidate classes of registers: those that are equal, opposite or constant in every sample.

use rustc_hash::FxHashMap;

use super::samples::Sample;
use crate::aig::bits::mix;

/// A register, or the constant 0, possibly negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub register: Option<usize>,
    pub is_negated: bool,
}

impl Member {
    fn value(self, sample: &Sample) -> u64 {
        self.register.map_or(0, |register| sample.values[register])
            ^ u64::from(self.is_negated).wrapping_neg()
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
}

impl Classes {
    pub fn new(golden: usize, is_left_out: Vec<bool>, samples: &[Sample]) -> Classes {
        let signatures = samples[0].values.iter().map(|word| (word & 1 == 1, 0)).collect();
        let representatives = vec![Member { register: None, is_negated: false }; is_left_out.len()];
        let mut classes = Classes { representatives, golden, is_left_out, signatures, constant: 0 };
        samples.iter().for_each(|sample| classes.sign(sample));
        classes.split(samples);
        classes
    }

    pub fn is_representative(&self, register: usize) -> bool {
        self.representatives[register].register == Some(register)
    }

    /// The states of `sample` in which some register is known to differ from its representative.
    pub fn refuting(&self, sample: &Sample) -> u64 {
        let differing = |(register, member): (usize, &Member)| {
            (sample.values[register] ^ member.value(sample)) & sample.known[register]
        };
        self.representatives.iter().enumerate().map(differing).fold(0, |all, lanes| all | lanes)
    }

    /// Takes a sample into the signatures. [`Classes::split`] must follow.
    pub fn sign(&mut self, sample: &Sample) {
        for ((first, hash), &word) in self.signatures.iter_mut().zip(&sample.values) {
            *hash = mix(*hash, word ^ u64::from(*first).wrapping_neg());
        }
        self.constant = mix(self.constant, 0);
    }

    /// Forms the classes anew, and returns the registers whose representative has changed.
    pub fn split(&mut self, samples: &[Sample]) -> Vec<usize> {
        let mut firsts = FxHashMap::from_iter([(self.constant, (None, false))]);
        let (mut revised, mut changed) = (vec![None], Vec::new());
        for register in (self.golden..self.signatures.len()).chain(0..self.golden) {
            let ((first, hash), old) = (self.signatures[register], self.representatives[register]);
            let own = Member { register: Some(register), is_negated: false };
            let exact =
                firsts.get(&hash).map(|&(register, other)| Member { register, is_negated: first != other });
            let new = if self.is_left_out[register] {
                own
            } else if register >= self.golden || old == own {
                exact.unwrap_or(own)
            } else {
                let is_revised = |member: &Member| member.register.is_none_or(|other| other >= self.golden);
                exact
                    .filter(is_revised)
                    .or_else(|| nearest(register, old, &revised, samples))
                    .or(exact)
                    .unwrap_or(own)
            };
            if new == own && !self.is_left_out[register] {
                firsts.insert(hash, (Some(register), first));
                revised.extend((register >= self.golden).then_some(Some(register)));
            }
            changed.extend((new != old).then_some(register));
            self.representatives[register] = new;
        }
        changed
    }

    /// For each representative, the first golden register of its class.
    pub fn golden_members(&self) -> Vec<Option<usize>> {
        let mut members = vec![None; self.representatives.len()];
        for (register, member) in self.representatives[..self.golden].iter().enumerate().rev() {
            member.register.into_iter().for_each(|representative| members[representative] = Some(register));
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
