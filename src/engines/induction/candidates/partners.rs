//! The golden registers whose partner is still in doubt, because they have seldom been known.
//!
//! A state with a wrong guess for one of them would lead to samples that refute true relations. So they
//! stay unknown in new states, unless all their partners agree, until samples have singled out one class for each, or no longer narrow it.

use std::collections::BTreeMap;

use super::classes::{Classes, Member};
use super::samples::Sample;
use crate::aig::bits::Bits;

/// By golden register, the revised ones, and the constant, that equal it wherever it is known. `None` is all.
#[derive(Default)]
pub struct Doubts(BTreeMap<usize, Option<Vec<Member>>>);

impl Doubts {
    pub fn new(golden: usize, classes: &Classes, samples: &[Sample]) -> Doubts {
        let is_doubtful = |&register: &usize| {
            !classes.is_left_out[register] && samples.iter().any(|sample| sample.known[register] != u64::MAX)
        };
        let mut doubts = Doubts((0..golden).filter(is_doubtful).map(|register| (register, None)).collect());
        samples.iter().rev().for_each(|sample| _ = doubts.narrow(golden, sample));
        doubts.settle(classes);
        doubts
    }

    pub fn registers(&self) -> impl Iterator<Item = usize> {
        self.0.keys().copied()
    }

    /// Tells whether the register was in doubt.
    pub fn remove(&mut self, register: usize) -> bool {
        self.0.remove(&register).is_some()
    }

    pub fn insert(&mut self, register: usize, partners: Vec<Member>) {
        self.0.insert(register, Some(partners));
    }

    pub fn first_partner(&self, register: usize) -> Option<Member> {
        self.0.get(&register)?.as_ref()?.first().copied()
    }

    /// For each register, the states in which it is known: those in which all its partners agree.
    pub fn known(&self, values: &[Bits]) -> Vec<Bits> {
        let mut known = vec![!Bits::ZERO; values.len()];
        for (&register, partners) in &self.0 {
            let agreeing = |lanes: Bits, member: &Member| {
                Some(lanes & !(member.among(values) ^ values[register])).filter(|&lanes| lanes != Bits::ZERO)
            };
            known[register] = partners
                .as_ref()
                .and_then(|partners| partners.iter().try_fold(!Bits::ZERO, agreeing))
                .unwrap_or(Bits::ZERO);
        }
        known
    }

    /// The states of a sample in which no partner agrees with a register, if that is in doubt.
    pub fn deserted(&self, register: usize, sample: &Sample) -> Option<u64> {
        let Some(partners) = self.0.get(&register)? else { return Some(0) };
        let differing = |lanes: u64, member: &Member| {
            Some(lanes & (member.value(sample) ^ sample.values[register])).filter(|&lanes| lanes != 0)
        };
        Some(partners.iter().try_fold(sample.known[register], differing).unwrap_or(0))
    }

    /// Doubts each golden register again whose class the sample splits where that register is unknown.
    pub fn renew(&mut self, golden: usize, classes: &Classes, sample: &Sample) {
        let (members, strays) = (&classes.representatives, classes.revised_strays(&sample.values));
        let mut partners = BTreeMap::<Option<usize>, Vec<Member>>::new();
        for (register, member) in members[..golden].iter().enumerate() {
            if strays[classes.index(register)] & !sample.known[register] == 0
                || self.0.contains_key(&register)
            {
                continue;
            }
            let class = partners.entry(member.register).or_insert_with(|| {
                let revised =
                    (golden..members.len()).filter(|&other| members[other].register == member.register);
                let constant =
                    member.register.is_none().then_some(Member { register: None, is_negated: false });
                revised
                    .map(|other| Member { register: Some(other), ..members[other] })
                    .chain(constant)
                    .collect()
            });
            let own = |other: &Member| Member { is_negated: other.is_negated != member.is_negated, ..*other };
            self.0.insert(register, Some(class.iter().map(own).collect()));
        }
    }

    /// Drops the partners that a sample rules out, and returns the states in which such a register is known.
    pub fn narrow(&mut self, golden: usize, sample: &Sample) -> u64 {
        let mut lanes = 0;
        for (&register, partners) in self.0.iter_mut().filter(|(register, _)| sample.known[**register] != 0) {
            let partners = partners.get_or_insert_with(|| {
                let all = (golden..sample.values.len()).map(Some).chain([None]);
                all.flat_map(|register| [false, true].map(|is_negated| Member { register, is_negated }))
                    .collect()
            });
            let before = partners.len();
            partners.retain(|member| member.differing(register, sample) == 0);
            lanes |= if partners.len() < before { sample.known[register] } else { 0 };
        }
        lanes
    }

    /// Forgets the registers whose partners are all in one class.
    pub fn settle(&mut self, classes: &Classes) {
        self.0.retain(|_, partners| {
            partners.as_ref().is_none_or(|partners| {
                partners.iter().any(|member| classes.of(*member) != classes.of(partners[0]))
            })
        });
    }
}
