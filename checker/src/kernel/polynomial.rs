//! Polynomials over variables that are 0 or 1, modulo 2^512 (spec/arithmetic.md, "Polynomials").

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::work::{POLYNOMIAL_SIZE, WORD_UNIT, Work};
use super::{Fault, Result};
use crate::logic::Var;

/// The bits of a coefficient.
pub const BITS: usize = 512;

/// In 64 bits at a time, lowest first.
pub(super) type Coefficient = [u64; BITS / 64];

/// A product of variables, in rising order and with none twice.
type Monomial = Rc<[Var]>;

pub(super) struct Polynomial {
    /// No coefficient here is 0.
    terms: BTreeMap<Monomial, Coefficient>,
    /// For each variable, the terms that have it.
    holders: BTreeMap<Var, BTreeSet<Monomial>>,
    work_left: usize,
    work: Work,
    /// How far its size, in terms and their variables, is below the largest that it has had.
    room: usize,
}

impl Polynomial {
    /// The polynomial 0, on which so much work may be done.
    pub fn new(work_left: usize, work: Work) -> Polynomial {
        Polynomial { terms: BTreeMap::new(), holders: BTreeMap::new(), work_left, work, room: 0 }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// Adds `factor` times `coefficient` times the product of `vars`.
    pub fn add(&mut self, factor: i64, coefficient: &Coefficient, mut vars: Vec<Var>) -> Result<()> {
        vars.sort_unstable();
        vars.dedup();
        self.spend(1 + vars.len())?;
        let monomial = Monomial::from(vars);
        let (mut sum, mut carry) = (self.remove(&monomial), 0);
        for (sum, &part) in sum.iter_mut().zip(coefficient) {
            carry += i128::from(*sum) + i128::from(factor) * i128::from(part);
            *sum = carry as u64;
            carry >>= 64;
        }
        if sum != Coefficient::default() {
            let growth = (1 + monomial.len()).saturating_sub(self.room);
            self.work.spend(POLYNOMIAL_SIZE * growth)?;
            self.room = self.room.saturating_sub(1 + monomial.len());
            for &var in monomial.iter() {
                self.holders.entry(var).or_default().insert(Rc::clone(&monomial));
            }
            self.terms.insert(monomial, sum);
        }
        Ok(())
    }

    /// Replaces the product of `old`, which is not empty, wherever a term has it. The replacement has
    /// `factors[s]` times the product of those variables of `new` whose bits are set in s.
    pub fn replace(&mut self, old: &[Var], new: &[Var], factors: &[i64]) -> Result<()> {
        let mut found: Vec<Monomial> = self.holders.get(&old[0]).into_iter().flatten().cloned().collect();
        self.spend(found.len())?;
        found.retain(|monomial| old.iter().all(|var| monomial.binary_search(var).is_ok()));
        let coefficients: Vec<Coefficient> = found.iter().map(|monomial| self.remove(monomial)).collect();
        for (set, &factor) in factors.iter().enumerate().filter(|&(_, &factor)| factor != 0) {
            for (monomial, coefficient) in found.iter().zip(&coefficients) {
                let kept = monomial.iter().filter(|var| !old.contains(var));
                let chosen = (0..new.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| &new[bit]);
                self.add(factor, coefficient, kept.chain(chosen).copied().collect())?;
            }
        }
        Ok(())
    }

    /// Takes a term out, and returns its coefficient.
    fn remove(&mut self, monomial: &[Var]) -> Coefficient {
        let Some(coefficient) = self.terms.remove(monomial) else { return Coefficient::default() };
        self.room += 1 + monomial.len();
        for &var in monomial {
            self.holders.entry(var).or_default().remove(monomial);
        }
        coefficient
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or(Fault::TooMuchWork)?;
        self.work.spend(WORD_UNIT * work)
    }
}
