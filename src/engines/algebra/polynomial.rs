//! The polynomial under reduction. It counts its work as the checker does (spec/arithmetic.md).

use eclor_check::kernel::MAX_WORD;
use eclor_check::logic::Var;
use rustc_hash::FxHashMap;

use crate::aig::bits::Bits;
use crate::tuning::Tuning;

/// The most variables in a term. Sums of products need two, and a few more on the way.
const MAX_DEGREE: usize = 27;

/// Variables in rising order. The constant, which no term has, fills the rest.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Monomial {
    vars: [Var; MAX_DEGREE],
    len: u32,
}

impl std::hash::Hash for Monomial {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.vars().iter().for_each(|var| state.write_u32(var.0));
    }
}

impl Monomial {
    pub fn of(var: Var) -> Monomial {
        let mut monomial = Monomial { len: 1, ..Monomial::default() };
        monomial.vars[0] = var;
        monomial
    }

    #[inline]
    pub fn vars(&self) -> &[Var] {
        &self.vars[..self.len as usize]
    }

    #[inline]
    fn times(mut self, var: Var) -> Option<Monomial> {
        let place = self.vars().iter().take_while(|&&it| it < var).count();
        if self.vars().get(place) != Some(&var) {
            self.vars.get(self.len as usize)?;
            self.vars.copy_within(place..self.len as usize, place + 1);
            (self.vars[place], self.len) = (var, self.len + 1);
        }
        Some(self)
    }

    #[inline]
    fn without(&self, vars: &[Var]) -> Monomial {
        let mut rest = Monomial::default();
        for &var in self.vars().iter().filter(|var| !vars.contains(var)) {
            rest.vars[rest.len as usize] = var;
            rest.len += 1;
        }
        rest
    }

    /// Its product with the variables whose bits are set.
    #[inline]
    fn times_set(self, vars: &[Var], set: u8) -> Option<Monomial> {
        vars.iter()
            .enumerate()
            .filter(|(bit, _)| set >> bit & 1 == 1)
            .try_fold(self, |all, (_, &var)| all.times(var))
    }
}

/// A number modulo 2^512. The weights of a word are scaled, so that this is its modulus.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Coefficient([u64; MAX_WORD / 64]);

impl Coefficient {
    /// The weight of a bit in a word of `length` bits.
    pub fn weight(bit: usize, length: usize) -> Coefficient {
        let (mut weight, power) = (Coefficient::default(), MAX_WORD - length + bit);
        weight.0[power / 64] = 1 << (power % 64);
        weight
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |any, part| any | part) == 0
    }

    #[inline]
    fn add(&mut self, factor: i64, other: &Coefficient) {
        let mut carry = 0;
        for (sum, &part) in self.0.iter_mut().zip(&other.0) {
            carry += i128::from(*sum) + i128::from(factor) * i128::from(part);
            *sum = carry as u64;
            carry >>= 64;
        }
    }
}

/// What a monomial is replaced by: factors, each with a set of `vars`.
#[derive(Clone, Copy)]
pub struct Replacement<'r> {
    pub vars: &'r [Var],
    pub factors: &'r [(u8, i8)],
}

/// The multilinear polynomial of a truth table over so many variables.
pub fn factors(table: u64, width: usize) -> Vec<(u8, i8)> {
    let mut factors: Vec<i8> = (0..1 << width).map(|row| (table >> row & 1) as i8).collect();
    for bit in 0..width {
        for set in (0..factors.len()).filter(|set| set >> bit & 1 == 1) {
            factors[set] -= factors[set ^ 1 << bit];
        }
    }
    (0..).zip(factors).filter(|&(_, factor)| factor != 0).collect()
}

/// A term would have too many variables.
pub struct TooWide;

pub struct Polynomial {
    /// A term whose coefficient has become 0 keeps its place, until one of its variables is replaced.
    terms: Vec<(Monomial, Coefficient)>,
    places: FxHashMap<Monomial, u32>,
    /// For each variable, the places of its terms, and the counts of those that are linear and not.
    holders: Vec<Vec<u32>>,
    counts: Vec<[u32; 2]>,
    /// For each variable, the value of `work` when a term of its last changed.
    pub changed: Vec<u64>,
    /// The terms that are not linear and have arisen since this list was last emptied.
    pub arisen: Vec<u32>,
    /// Every variable that has come into a term since this list was last cleaned.
    entered: Vec<Var>,
    pub size: usize,
    pub work: u64,
    trial: [FxHashMap<Monomial, Coefficient>; 2],
}

impl Polynomial {
    pub fn new(variables: usize) -> Polynomial {
        Polynomial {
            terms: Vec::new(),
            places: FxHashMap::default(),
            holders: vec![Vec::new(); variables],
            counts: vec![[0; 2]; variables],
            changed: vec![0; variables],
            arisen: Vec::new(),
            entered: Vec::new(),
            size: 0,
            work: 0,
            trial: Default::default(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.terms.len() > Tuning::MAX_TERMS
    }

    /// The number of terms that have `var`.
    #[inline]
    pub fn count(&self, var: Var) -> u32 {
        self.counts[var.index()].iter().sum()
    }

    #[inline]
    pub fn is_linear_in(&self, var: Var) -> bool {
        self.counts[var.index()][1] == 0
    }

    /// The term at a place, unless it has gone.
    pub fn term(&self, place: u32) -> Option<&Monomial> {
        let (monomial, coefficient) = &self.terms[place as usize];
        (!coefficient.is_zero()).then_some(monomial)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Monomial> {
        (0..self.terms.len() as u32).filter_map(|place| self.term(place))
    }

    /// The variables that some term has, in rising order.
    pub fn variables(&mut self) -> Vec<Var> {
        self.entered.retain(|var| self.counts[var.index()] != [0; 2]);
        self.entered.sort();
        self.entered.dedup();
        self.entered.clone()
    }

    pub fn add(&mut self, factor: i64, coefficient: &Coefficient, monomial: Monomial) {
        self.work += 1 + u64::from(monomial.len);
        let place = *self.places.entry(monomial).or_insert_with(|| {
            monomial.vars().iter().for_each(|var| self.holders[var.index()].push(self.terms.len() as u32));
            self.terms.push((monomial, Coefficient::default()));
            self.terms.len() as u32 - 1
        });
        let sum = &mut self.terms[place as usize].1;
        let was_zero = sum.is_zero();
        sum.add(factor, coefficient);
        let change = i32::from(was_zero) - i32::from(sum.is_zero());
        self.book(&monomial, change);
        if change > 0 && monomial.len > 1 {
            self.arisen.push(place);
        }
    }

    #[inline]
    fn book(&mut self, monomial: &Monomial, change: i32) {
        self.size = self.size.wrapping_add_signed(change as isize);
        for var in monomial.vars() {
            if self.counts[var.index()] == [0; 2] {
                self.entered.push(*var);
            }
            let count = &mut self.counts[var.index()][usize::from(monomial.len > 1)];
            *count = count.wrapping_add_signed(change);
            self.changed[var.index()] = self.work;
        }
    }

    /// Replaces the product of `old` wherever a term has it.
    pub fn replace(&mut self, old: &[Var], new: Replacement) -> Result<(), TooWide> {
        self.work += u64::from(self.count(old[0]));
        let (mut holders, mut found) = (std::mem::take(&mut self.holders[old[0].index()]), Vec::new());
        for &place in &holders {
            let (monomial, coefficient) = &mut self.terms[place as usize];
            if !coefficient.is_zero() && old[1..].iter().all(|var| monomial.vars().contains(var)) {
                found.push((*monomial, std::mem::take(coefficient)));
            }
        }
        if old.len() == 1 {
            holders.drain(..).for_each(|place| {
                let monomial = &self.terms[place as usize].0;
                if self.places.get(monomial) == Some(&place) {
                    self.places.remove(monomial);
                }
            });
        } else {
            self.holders[old[0].index()] = holders;
        }
        found.iter().for_each(|(monomial, _)| self.book(monomial, -1));
        for (monomial, coefficient) in &found {
            let rest = monomial.without(old);
            for &(set, factor) in new.factors {
                self.add(factor.into(), coefficient, rest.times_set(new.vars, set).ok_or(TooWide)?);
            }
        }
        Ok(())
    }

    /// Whether what `var` is multiplied by seems to have the same value on all patterns. `values` gives those
    /// of a variable. The test is a weighted sum over the patterns, whose weights add up to 0.
    pub fn has_constant_cofactor(&self, var: Var, values: impl Fn(Var) -> Bits) -> bool {
        const WEIGHTS: [[i64; 8]; 2] = [[1, -3, 5, -7, 11, -13, 17, -11], [2, 1, -2, -1, 4, 3, -4, -3]];
        let mut sums = [Coefficient::default(); 2];
        for (monomial, coefficient) in
            self.holders[var.index()].iter().map(|&place| &self.terms[place as usize])
        {
            if monomial.len > 1 && !coefficient.is_zero() {
                let others = monomial.vars().iter().filter(|&&other| other != var);
                let product = others.fold(!Bits::ZERO, |product, &other| product & values(other));
                for (sum, weights) in sums.iter_mut().zip(WEIGHTS) {
                    let counts = product.0.iter().map(|word| i64::from(word.count_ones()));
                    sum.add(counts.zip(weights).map(|(count, weight)| count * weight).sum(), coefficient);
                }
            }
        }
        sums.iter().all(Coefficient::is_zero)
    }

    /// By how many the terms that are not linear would grow if some variables were replaced, and the work
    /// of finding that out.
    pub fn growth<'r>(
        &mut self,
        changes: impl Iterator<Item = (Var, Replacement<'r>)> + Clone,
    ) -> (i64, u64) {
        let [before, after] = &mut self.trial;
        let (mut growth, mut work) = (0, 0);
        if before.capacity() > 1 << 10 || after.capacity() > 1 << 10 {
            (*before, *after) = Default::default();
        }
        before.clear();
        for (var, _) in changes.clone() {
            for &place in &self.holders[var.index()] {
                let (monomial, coefficient) = self.terms[place as usize];
                if !coefficient.is_zero() && before.insert(monomial, coefficient).is_none() {
                    growth -= i64::from(monomial.len > 1);
                }
            }
        }
        for (var, new) in changes {
            for (monomial, coefficient) in before.drain() {
                let is_held = monomial.vars().contains(&var);
                let rest = monomial.without(&[var]);
                for &(set, factor) in if is_held { new.factors } else { &[(0, 1)] } {
                    let Some(product) = rest.times_set(new.vars, set) else {
                        after.clear();
                        return (i64::from(i32::MAX), work);
                    };
                    after.entry(product).or_default().add(factor.into(), &coefficient);
                    work += 1 + u64::from(product.len);
                }
            }
            std::mem::swap(before, after);
        }
        for (monomial, change) in
            before.iter().filter(|(monomial, change)| monomial.len > 1 && !change.is_zero())
        {
            let mut sum =
                self.places.get(monomial).map_or_else(Default::default, |&at| self.terms[at as usize].1);
            growth -= i64::from(!sum.is_zero());
            sum.add(1, change);
            growth += i64::from(!sum.is_zero());
        }
        (growth, work)
    }
}
