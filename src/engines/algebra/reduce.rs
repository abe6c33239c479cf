//! Reduces the difference of two words towards the inputs, in an order that keeps it small.
//!
//! A cell is ready once all its readers have been replaced. Those that occur only in linear terms go at
//! once, which is all of a clean tree of adders. Of the others, the one goes that adds the fewest terms
//! that are not linear. Signals that both circuits share go last: they are the operands, and the
//! polynomial is to vanish there.

use eclor_check::kernel::work_limit;
use eclor_check::logic::{ClauseId, Lit, Var};
use rustc_hash::FxHashMap;

use super::cells::Cover;
use super::network::Network;
use super::polynomial::{Coefficient, Monomial, Polynomial, Replacement, TooWide};
use crate::aig::bits::Bits;
use crate::control::Control;
use crate::tuning::Tuning;

/// One rewrite of a reduction, over the signals of the network.
#[derive(Clone, Copy)]
pub enum Move {
    /// A signal is replaced over the cut of its cell.
    Expand(Var),
    /// A signal is replaced by one that is proved equal.
    Merge(Var, Lit),
    Product(ClauseId),
}

pub enum Failure {
    /// The words differ where these inputs are 1 and the others 0.
    Remainder(Vec<Var>),
    TooLarge,
}

impl From<TooWide> for Failure {
    fn from(_: TooWide) -> Failure {
        Failure::TooLarge
    }
}

/// What the other engines know of each signal.
#[derive(Clone)]
pub struct Sharing {
    /// Its representative in the miter.
    pub classes: Vec<Lit>,
    /// Whether both circuits have it.
    pub is_shared: Vec<bool>,
    /// Whether it is a bit of a word that is proved, and so an operand even where it is only added.
    pub is_opaque: Vec<bool>,
}

/// Derives a clause of two literals, if it can at little cost.
pub type Prover<'p> = dyn FnMut([Lit; 2]) -> Option<ClauseId> + 'p;

/// A ready cell that could not go at once.
struct Waiting {
    cell: u32,
    growth: i64,
    /// The polynomial's work when the growth was found.
    since: Option<u64>,
}

pub struct Reduction<'r, 'a> {
    network: &'r Network<'a>,
    cover: &'r mut Cover,
    sharing: &'r Sharing,
    prover: &'r mut Prover<'r>,
    /// The factor on the growth of a cell that is a mere factor itself.
    penalty: i64,
    /// The work after which it gives up.
    allowance: u64,
    control: &'r Control,
    polynomial: Polynomial,
    ready: Vec<u32>,
    waiting: Vec<Waiting>,
    /// The ready cells whose outputs are all shared.
    operands: Vec<Waiting>,
    merged: FxHashMap<Var, Lit>,
    /// For each pair of signals that simulation has suggested a clause for, that clause if it is proved.
    products: FxHashMap<[Var; 2], Option<([Lit; 2], ClauseId)>>,
    pub moves: Vec<Move>,
    /// The work beyond that on the polynomial, and the most terms that it has had.
    trials: u64,
    pub peak: usize,
}

impl<'r, 'a> Reduction<'r, 'a> {
    pub fn new(
        network: &'r Network<'a>,
        cover: &'r mut Cover,
        sharing: &'r Sharing,
        prover: &'r mut Prover<'r>,
        penalty: i64,
        allowance: u64,
        control: &'r Control,
    ) -> Self {
        Reduction {
            network,
            ready: (0..cover.cells.len() as u32)
                .filter(|&cell| cover.cells[cell as usize].readers == 0)
                .collect(),
            cover,
            sharing,
            prover,
            penalty,
            allowance,
            control,
            polynomial: Polynomial::new(network.nodes.len()),
            waiting: Vec::new(),
            operands: Vec::new(),
            merged: FxHashMap::default(),
            products: FxHashMap::default(),
            moves: Vec::new(),
            trials: 0,
            peak: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.polynomial.work + self.trials
    }

    #[inline]
    fn check_limits(&self) -> Result<(), Failure> {
        let is_over = self.work() > self.allowance || self.polynomial.is_full() || self.control.is_stopped();
        if is_over { Err(Failure::TooLarge) } else { Ok(()) }
    }

    pub fn run(&mut self, bits: &[[Lit; 2]]) -> Result<(), Failure> {
        for (bit, &[a, b]) in bits.iter().enumerate() {
            let weight = Coefficient::weight(bit, bits.len());
            for (lit, sign) in [(a, 1), (b, -1)] {
                if lit.is_negated() {
                    self.polynomial.add(sign, &weight, Monomial::default());
                }
                self.polynomial.add(
                    if lit.is_negated() { -sign } else { sign },
                    &weight,
                    Monomial::of(lit.var()),
                );
            }
        }
        while self.polynomial.size > 0 {
            self.peak = self.peak.max(self.polynomial.size);
            self.check_limits()?;
            if let Some(cell) = self.ready.pop() {
                self.sort(cell)?;
            } else if !self.choose()? && !self.expand_again()? {
                return Err(self.remainder());
            }
        }
        let is_within_limit = self.polynomial.work <= work_limit(bits.len(), self.moves.len()) as u64;
        if is_within_limit { Ok(()) } else { Err(Failure::TooLarge) }
    }

    /// Replaces a signal that a merge has brought back after its cell was done, and tells whether there was one.
    fn expand_again(&mut self) -> Result<bool, Failure> {
        let held = self.polynomial.variables();
        self.trials += held.len() as u64;
        let Some(cell) = held.iter().rev().find_map(|var| self.cover.owners[var.index()]) else {
            return Ok(false);
        };
        self.replace_outputs(cell)?;
        self.drop_products().map(|()| true)
    }

    fn remainder(&self) -> Failure {
        let is_input = |var: &Var| self.network.operands(*var).is_none();
        let is_final = self.polynomial.terms().all(|term| term.vars().iter().all(is_input));
        let least = self.polynomial.terms().min_by_key(|term| term.vars().len()).filter(|_| is_final);
        least.map_or(Failure::TooLarge, |term| Failure::Remainder(term.vars().to_vec()))
    }

    /// The outputs of a cell that some term has.
    fn outputs(&self, cell: u32) -> impl Iterator<Item = Var> + Clone {
        let outputs = self.cover.cells[cell as usize].outputs.iter();
        outputs.map(|&(var, _)| var).filter(|&var| self.polynomial.count(var) > 0)
    }

    /// Replaces a cell that has become ready, or has it wait.
    fn sort(&mut self, cell: u32) -> Result<(), Failure> {
        let is_linear = self.outputs(cell).all(|var| self.polynomial.is_linear_in(var));
        let is_shared = self.outputs(cell).all(|var| self.sharing.is_shared[var.index()]);
        let is_opaque = self.outputs(cell).any(|var| self.sharing.is_opaque[var.index()]);
        let is_adder = self.cover.cells[cell as usize].is_adder;
        let is_unused = self.outputs(cell).next().is_none();
        if is_unused || is_linear && (!is_shared || is_adder && !is_opaque && self.growth(cell) <= 0) {
            return self.expand(cell);
        }
        let list = if is_shared { &mut self.operands } else { &mut self.waiting };
        list.push(Waiting { cell, growth: 0, since: None });
        Ok(())
    }

    fn growth(&mut self, cell: u32) -> i64 {
        let (growth, work) = self.polynomial.growth(self.cover.cells[cell as usize].replacements());
        self.trials += work;
        growth
    }

    /// Brings the growth of a waiting cell up to date. That of a costly one may lag for a while.
    fn update(&mut self, waiting: &mut Waiting) {
        let cell = &self.cover.cells[waiting.cell as usize];
        // Some term of an operand changes at every move, and seldom one that matters to this cell.
        let is_old = waiting.since.is_some_and(|since| self.polynomial.work > since + Tuning::OPERAND_LAG);
        let cut =
            cell.cut.iter().filter(|&&var| is_old || self.polynomial.count(var) <= Tuning::OPERAND_TERMS);
        let near = cell.outputs.iter().map(|(var, _)| var).chain(cut);
        let changed = near.map(|var| self.polynomial.changed[var.index()]).max();
        let terms: u32 = self.outputs(waiting.cell).map(|var| self.polynomial.count(var)).sum();
        let lag = u64::from(terms.saturating_sub(Tuning::FEW_TERMS)) * Tuning::GROWTH_LAG;
        if waiting.since.is_none_or(|since| changed >= Some(since + lag + 1) || terms == 0) {
            (waiting.growth, waiting.since) = (self.growth(waiting.cell), Some(self.polynomial.work));
            // The terms in which a linear signal is not linear will cancel when the block above is done.
            let is_early =
                |var: &Var| self.cover.is_linear[var.index()] && !self.polynomial.is_linear_in(*var);
            if let Some(var) = self.outputs(waiting.cell).find(is_early) {
                waiting.growth = i64::MAX - i64::from(var.0);
                return;
            }
            // A mere factor of something that vanishes is best left alone until that has.
            let is_factor =
                |var| self.polynomial.has_constant_cofactor(var, |var| self.network.values(var.lit()));
            if waiting.growth >= 0 && self.outputs(waiting.cell).all(is_factor) {
                waiting.growth = (waiting.growth + 1) * self.penalty;
            }
        }
    }

    /// Replaces every waiting cell that adds no term, or else the one that adds the fewest. Tells whether
    /// there was anything to do.
    fn choose(&mut self) -> Result<bool, Failure> {
        let (mut waiting, moves) = (std::mem::take(&mut self.waiting), self.moves.len());
        let has_operands_only = waiting.is_empty();
        if has_operands_only {
            self.merge_operands()?;
            waiting = std::mem::take(&mut self.operands);
        }
        let (count, mut kept) = (waiting.len(), Vec::with_capacity(waiting.len()));
        self.trials += 1 + count as u64 / Tuning::LOOKS_PER_TICK;
        for mut each in waiting {
            self.check_limits()?;
            self.update(&mut each);
            let is_unused = self.outputs(each.cell).next().is_none();
            let is_linear = self.outputs(each.cell).all(|var| self.polynomial.is_linear_in(var));
            if is_unused || each.growth < 0 || !has_operands_only && (each.growth == 0 || is_linear) {
                self.expand(each.cell)?;
            } else {
                kept.push(each);
            }
        }
        if kept.len() == count
            && let Some(least) = (0..count).min_by_key(|&at| kept[at].growth)
        {
            // Its equals go with it, or each of many partial products would cost a look at all cells.
            let growth = kept[least].growth;
            self.expand(kept.remove(least).cell)?;
            for mut each in std::mem::take(&mut kept) {
                if each.growth == growth && growth <= Tuning::SMALL_GROWTH && !has_operands_only {
                    self.update(&mut each);
                    if each.growth <= growth {
                        self.expand(each.cell)?;
                        continue;
                    }
                }
                kept.push(each);
            }
        }
        *if has_operands_only { &mut self.operands } else { &mut self.waiting } = kept;
        Ok(count > 0 || self.moves.len() > moves)
    }

    fn replace_outputs(&mut self, cell: u32) -> Result<(), Failure> {
        for place in 0..self.cover.cells[cell as usize].outputs.len() {
            let own = &self.cover.cells[cell as usize];
            let (var, factors) = &own.outputs[place];
            match self.merged.get(var) {
                _ if self.polynomial.count(*var) == 0 => {}
                Some(&other) => self.merge(*var, other)?,
                None => {
                    self.moves.push(Move::Expand(*var));
                    self.polynomial.replace(&[*var], Replacement { vars: &own.cut, factors })?;
                }
            }
        }
        Ok(())
    }

    fn expand(&mut self, cell: u32) -> Result<(), Failure> {
        self.replace_outputs(cell)?;
        for place in 0..self.cover.cells[cell as usize].cut.len() {
            if let Some(below) = self.cover.owners[self.cover.cells[cell as usize].cut[place].index()] {
                self.cover.cells[below as usize].readers -= 1;
                self.ready.extend((self.cover.cells[below as usize].readers == 0).then_some(below));
            }
        }
        self.drop_products()
    }

    fn merge(&mut self, var: Var, other: Lit) -> Result<(), TooWide> {
        let factors: &[(u8, i8)] = match other {
            Lit::FALSE => &[],
            Lit::TRUE => &[(0, 1)],
            _ if other.is_negated() => &[(0, 1), (1, -1)],
            _ => &[(1, 1)],
        };
        self.merged.insert(var, other);
        self.moves.push(Move::Merge(var, other));
        self.polynomial.replace(&[var], Replacement { vars: &[other.var()], factors })
    }

    /// Replaces each shared signal in the polynomial by the first of its class there.
    fn merge_operands(&mut self) -> Result<(), Failure> {
        let mut firsts = FxHashMap::from_iter([(Var::CONSTANT, Lit::FALSE)]);
        let held = self.polynomial.variables();
        self.trials += held.len() as u64;
        for var in held.into_iter().filter(|var| self.sharing.is_shared[var.index()]) {
            let class = self.sharing.classes[var.index()];
            let first = *firsts.entry(class.var()).or_insert(var.lit() ^ class.is_negated());
            if first.var() != var && !self.cover.is_passed[var.index()] && self.polynomial.count(var) > 0 {
                self.merge(var, first ^ class.is_negated())?;
            }
        }
        self.drop_products()
    }

    /// Rewrites the new terms that have two signals which a clause relates, such as two select lines of a
    /// Booth encoder. They would otherwise be carried along, and multiply.
    fn drop_products(&mut self) -> Result<(), Failure> {
        while let Some(place) = self.polynomial.arisen.pop() {
            let Some(&term) = self.polynomial.term(place) else { continue };
            self.check_limits()?;
            let vars = term.vars();
            self.trials += (vars.len() * vars.len() / 16) as u64;
            let mut pairs =
                (1..vars.len()).flat_map(|high| vars[..high].iter().map(move |&low| [low, vars[high]]));
            if let Some(([u, v], id)) = pairs.find_map(|pair| self.clause(pair)) {
                let factors: &[(u8, i8)] = match (u.is_negated(), v.is_negated()) {
                    (true, true) => &[],
                    (true, false) => &[(1, 1)],
                    (false, true) => &[(2, 1)],
                    (false, false) => &[(0, -1), (1, 1), (2, 1)],
                };
                let pair = [u.var(), v.var()];
                self.moves.push(Move::Product(id));
                self.polynomial.replace(&pair, Replacement { vars: &pair, factors })?;
            }
        }
        Ok(())
    }

    /// A proved clause of the two signals.
    #[inline]
    fn clause(&mut self, [u, v]: [Var; 2]) -> Option<([Lit; 2], ClauseId)> {
        let [x, y] = [u, v].map(|var| self.network.sample(var));
        if x & y != 0 && x & !y != 0 && !x & y != 0 && !x & !y != 0 {
            return None;
        }
        *self.products.entry([u, v]).or_insert_with(|| {
            let clauses = [(true, true), (true, false), (false, true), (false, false)];
            let mut likely = clauses.into_iter().map(|(a, b)| [u.lit() ^ a, v.lit() ^ b]);
            let clause =
                likely.find(|it| self.network.values(!it[0]) & self.network.values(!it[1]) == Bits::ZERO)?;
            Some((clause, (self.prover)(clause)?))
        })
    }
}
