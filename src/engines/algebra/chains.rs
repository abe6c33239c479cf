//! Reads every carry chain as a ripple adder, however it is built.
//!
//! The polynomials of a prefix or carry-select adder grow without bound, and those of a ripple adder stay
//! linear. So from each carry that no whole full adder takes, the chain is followed by simulation: which
//! two signals are added to it, which signal is their sum, and in which polarity their majority is used.
//! The same search finds a carry that optimisation has dissolved in a tree.

use eclor_check::logic::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::adders::{Adder, Adders, majority, parity};
use super::cuts::{Leaves, Shapes, Xor, polarities};
use super::fanout::Fanout;
use super::network::{BOTH, Network, Sides, hash};
use crate::aig::bits::Bits;
use crate::control::Control;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// A guess at the next column of a chain.
#[derive(Clone, Copy)]
struct Column {
    /// What is added to the carry. The first is the constant for a half adder.
    addends: [Var; 2],
    sum: Var,
    /// The signal that stands for the carry, if the gates show the sum as an XOR with it.
    carry: Option<Var>,
}

impl Column {
    fn leaves(self) -> Option<Leaves> {
        let mut leaves = [self.addends[0], self.addends[1], self.carry?];
        leaves.sort_unstable();
        Some(leaves)
    }
}

/// How a guess at a carry is borne out, from the strongest way.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    /// A signal has its values, and an XOR reads that.
    Added,
    /// A signal has its values.
    Present,
    /// Two signals differ by its values.
    Implied,
}

pub struct Chains<'c, 'a> {
    network: &'c mut Network<'a>,
    shapes: &'c Shapes,
    adders: &'c mut Adders,
    lemmas: &'c mut Lemmas,
    /// The signals, by their origins, that have proved not to equal their twins.
    refuted: &'c FxHashSet<Var>,
    /// For each sum in a chain, the columns below it. The speculative carries of a carry-select adder
    /// form chains too, and the true one is the longest.
    lengths: FxHashMap<Var, usize>,
    /// The sums that the gates show to end a chain. Only a reading with a carry out takes their place.
    tops: FxHashSet<Var>,
    fanout: Fanout,
    effort: u32,
    control: &'c Control,
}

/// Follows all chains, and returns the work done.
pub fn follow(
    network: &mut Network,
    shapes: &Shapes,
    adders: &mut Adders,
    refuted: &FxHashSet<Var>,
    lemmas: &mut Lemmas,
    effort: u32,
    control: &Control,
) -> u64 {
    let mut is_taken = vec![false; network.nodes.len()];
    for adder in adders.all.iter().filter(|adder| adder.is_whole) {
        adder.inputs.iter().for_each(|lit| is_taken[lit.var().index()] = true);
    }
    let is_loose = |adder: &Adder| adder.carry.is_some_and(|carry| !is_taken[carry.var().index()]);
    let inner = inner_gates(network, adders);
    let mut starts: Vec<usize> = (0..adders.all.len()).filter(|&at| is_loose(&adders.all[at])).collect();
    starts.retain(|&at| adders.all[at].carry.is_some_and(|carry| !inner[carry.var().index()]));
    let depths = adders.depths(network);
    starts.sort_by_key(|&at| depths[adders.all[at].sum.var().index()]);
    let (fanout, lengths) = (Fanout::new(network), FxHashMap::default());
    let mut chains = Chains {
        network,
        shapes,
        adders,
        lemmas,
        refuted,
        lengths,
        tops: FxHashSet::default(),
        fanout,
        effort,
        control,
    };
    for start in starts {
        if !chains.may_go_on(0) {
            break;
        }
        let Adder { inputs: [a, b, c], sum, is_whole, .. } = chains.adders.all[start];
        // In a carry-skip adder, the next group takes a multiplexer's copy of the carry.
        if is_whole {
            chains.adopt_carries(
                start,
                Column { addends: [a.var(), b.var()], sum: sum.var(), carry: Some(c.var()) },
            );
        }
        if chains.adders.is_current(start) {
            chains.follow(start);
        }
    }
    let xors = |is_wide: bool| shapes.xors.iter().filter(move |xor| xor.is_wide() == is_wide);
    for xor in xors(true).chain(xors(false)).filter(|xor| !inner[xor.root.index()]) {
        if !chains.may_go_on(0) {
            break;
        }
        let [a, b, c] = xor.leaves;
        let column = Column { addends: [a, b], sum: xor.root, carry: Some(c) };
        if !chains.is_settled(xor.root)
            && (xor.is_wide() || chains.adders.owner(xor.root).is_none())
            && let Some((_, inputs)) =
                chains.choose(&[column], chains.network.values(c.lit()), chains.is_in_both(*xor))
        {
            let adder = chains.add(column, [inputs[0], inputs[1], c.lit()]);
            chains.lengths.insert(xor.root, 0);
            chains.follow(adder);
        }
    }
    chains.adders.define_sums(chains.network, shapes, chains.lemmas);
    chains.fanout.work
}

/// Marks the gates that only the gates of whole full adders read.
fn inner_gates(network: &Network, adders: &Adders) -> Vec<bool> {
    let mut is_inner =
        Vec::from_iter((0..network.nodes.len() as u32).map(|var| !network.readers(Var(var)).is_empty()));
    network.points.as_flattened().iter().for_each(|lit| is_inner[lit.var().index()] = false);
    for var in (0..is_inner.len() as u32).rev().map(Var) {
        match adders.owner(var).filter(|adder| adder.is_whole) {
            Some(adder) => adder.inputs.iter().for_each(|lit| is_inner[lit.var().index()] = false),
            None if !is_inner[var.index()] => {
                network.operands(var).iter().flatten().for_each(|lit| is_inner[lit.var().index()] = false);
            }
            None => {}
        }
    }
    is_inner
}

impl Chains<'_, '_> {
    /// Prepares for the column above so many, unless the search must end.
    fn may_go_on(&mut self, length: usize) -> bool {
        self.fanout.reach =
            (Tuning::CHAIN_REACH << self.effort.min(Tuning::MAX_RAISES)) + Tuning::REACH_PER_COLUMN * length;
        self.fanout.work += 1;
        self.fanout.work <= Tuning::CHAIN_WORK * self.network.copied() as u64 && !self.control.is_stopped()
    }

    fn is_whole(&self, var: Var) -> bool {
        self.adders.owner(var).is_some_and(|adder| adder.is_whole)
    }

    /// Whether an XOR of three signals seems to be a bit of a word, since the other circuit has it too.
    fn is_in_both(&self, xor: Xor) -> bool {
        let (values, others) = (self.network.values(xor.root.lit()), BOTH ^ self.network.sides(xor.root));
        xor.is_wide() && self.network.with_values(values, others).next().is_some()
    }

    fn is_settled(&self, sum: Var) -> bool {
        self.is_whole(sum) || self.lengths.contains_key(&sum)
    }

    fn may_have_twin(&self, var: Var) -> bool {
        let origin = self.network.origin(var.lit()).var();
        self.network.operands(var).is_some() && !self.is_whole(var) && !self.refuted.contains(&origin)
    }

    /// Whether the gates show a signal to be a majority of the inputs of a column.
    fn is_evident(&self, var: Var, column: Column) -> bool {
        let Some(leaves) = column.leaves() else { return false };
        self.shapes.majorities.get(&leaves).is_some_and(|list| list.iter().any(|(lit, _)| lit.var() == var))
    }

    /// Whether a signal may become a carry by a guess. The gates must not show it as anything else.
    fn is_unclaimed(&self, var: Var) -> bool {
        let is_free = self.adders.owner(var).is_none() || self.adders.twins.contains_key(&var);
        let mut above = self.network.readers(var).iter().flat_map(|&reader| self.shapes.at(reader));
        let is_inner = above.any(|xor| xor.is_evident && !xor.leaves.contains(&var));
        let is_sum = self.shapes.at(var).any(|xor| xor.is_evident);
        is_free
            && !is_inner
            && !is_sum
            && self.may_have_twin(var)
            && !self.tops.contains(&var)
            && !self.lengths.contains_key(&var)
    }

    fn follow(&mut self, mut adder: usize) {
        // Guesses can lead back to a sum of the same chain, which would then outrank itself for ever.
        let mut passed = FxHashSet::default();
        for length in 1.. {
            if !self.may_go_on(length) {
                return;
            }
            let Adder { inputs, carry: known, .. } = self.adders.all[adder];
            let values = majority(self.network, inputs);
            let columns = self.columns(adder);
            // What the gates show is no guess, and outranks any chain.
            let shapes = self.shapes;
            let is_shown =
                |it: &Column| shapes.at(it.sum).any(|xor| xor.is_evident && Some(xor.leaves) == it.leaves());
            let rank = |column: &Column| match known {
                Some(known) if column.carry == Some(known.var()) && is_shown(column) => usize::MAX,
                _ => length,
            };
            let is_done = |it: &Column| {
                let is_same =
                    self.adders.owner(it.sum).is_some_and(|owner| Some(owner.leaves()) == it.leaves());
                self.is_whole(it.sum)
                    || self.lengths.get(&it.sum).is_some_and(|&other| is_same || other >= rank(it))
            };
            if columns.is_empty() || columns.iter().any(is_done) {
                return;
            }
            // With no carry out, it is the top column, and any reading of it will do.
            let chosen = self.choose(&columns, values, true);
            let top = || columns.iter().copied().min_by_key(|it| (it.addends[0] != Var::CONSTANT, it.sum));
            let Some(column) = chosen.map(|(column, _)| column).or_else(top) else { return };
            let addends = chosen.map_or(column.addends.map(Var::lit), |(_, it)| [it[0], it[1]]);
            let carry = match (column.carry, known) {
                (Some(var), _) => self.network.aligned(var, values),
                (None, Some(known)) => known,
                (None, None) => self.define_carry(adder),
            };
            let has_carry = self.adders.owner(column.sum).is_some_and(|it| it.carry.is_some());
            let is_guess = !is_shown(&column);
            if is_guess && (self.tops.contains(&column.sum) || !self.may_have_twin(column.sum)) {
                return;
            } else if chosen.is_none() {
                let is_other_xor = is_guess && shapes.at(column.sum).any(|xor| xor.is_evident);
                if !has_carry && !is_other_xor && !self.lengths.contains_key(&column.sum) {
                    self.tops.extend((!is_guess).then_some(column.sum));
                    self.add_sum(column, [addends[0], addends[1], carry]);
                }
                return;
            }
            if !passed.insert(column.sum) {
                tracing::debug!(length, "a chain leads back to itself");
                return;
            }
            self.lengths.insert(column.sum, rank(&column));
            adder = self.add(column, [addends[0], addends[1], carry]);
        }
    }

    /// The guesses at the column that takes the carry of an adder.
    fn columns(&mut self, adder: usize) -> Vec<Column> {
        let Adder { inputs, sum: own, carry: known, .. } = self.adders.all[adder];
        let (sides, shapes, mut columns) = (self.network.sides(own.var()), self.shapes, Vec::new());
        let is_added = |lit: &Lit| shapes.over(lit.var()).next().is_some();
        let carries: Vec<Lit> = match known.filter(is_added) {
            Some(exact) => vec![exact],
            None => self.carries(
                [inputs[0], inputs[1]],
                (self.network.values(inputs[2]), Some(inputs[2].var())),
                sides,
            ),
        };
        for (carry, xor) in carries.iter().flat_map(|lit| shapes.over(lit.var()).map(|xor| (lit.var(), xor)))
        {
            let mut addends = xor.leaves.into_iter().filter(|&leaf| leaf != carry);
            let addends = [(); 2].map(|()| addends.next().unwrap_or_default());
            let sum = self.outermost(xor.root, addends);
            let is_own = self.adders.owner(carry).is_some_and(|it| it.sum == own && own.var() != carry);
            columns.push(Column { addends, sum, carry: (sum == xor.root && is_own).then_some(carry) });
        }
        let below = [inputs[0], inputs[1]];
        if columns.is_empty()
            && let Some((sum, addend)) = self.search(below, self.network.values(inputs[2]), sides)
        {
            let pairs =
                shapes.at(addend).filter(|xor| !xor.is_wide()).map(|xor| [xor.leaves[1], xor.leaves[2]]);
            let sum = self.outermost(sum, [Var::CONSTANT, addend]);
            columns.extend(pairs.chain([[Var::CONSTANT, addend]]).map(|addends| Column {
                addends,
                sum,
                carry: None,
            }));
        }
        columns
    }

    /// Whether the inputs of an adder take all their combinations, so that their values can be trusted.
    fn are_independent(&self, addends: [Lit; 2], carry: Bits) -> bool {
        let [x, y] = addends.map(|lit| self.network.values(lit));
        let rows = (0..8).filter(|row| {
            (x ^ (row & 1 == 0)) & (y ^ (row & 2 == 0)) & (carry ^ (row & 4 == 0)) != Bits::ZERO
        });
        rows.count() == if addends[0].var() == Var::CONSTANT { 4 } else { 8 }
    }

    /// Whether `signal`, less `beside`, still has the values of the carry out when the addends are set free.
    fn follows(&mut self, [signal, beside]: [Lit; 2], addends: [Lit; 2], carry: Bits, sides: Sides) -> bool {
        self.fanout.collect(self.network, addends.map(Lit::var), sides);
        let [x, y, signal, beside] =
            [addends[0], addends[1], signal, beside].map(|it| self.fanout.values(self.network, it));
        signal ^ beside == Bits::majority(x, y, carry)
    }

    /// The signals that can be taken for the carry out of a column.
    fn carries(&mut self, addends: [Lit; 2], (carry, signal): (Bits, Option<Var>), sides: Sides) -> Vec<Lit> {
        let [x, y] = addends.map(|lit| self.network.values(lit));
        let mut carries: Vec<Lit> = self.network.with_values(Bits::majority(x, y, carry), sides).collect();
        if !carries.is_empty() && !self.are_independent(addends, carry) {
            // In a tree, the carry that led here may be an addend, and one of the others the chain's.
            let mut roles = vec![(addends, carry)];
            if let Some(var) =
                signal.filter(|var| addends[0].var() != Var::CONSTANT && var.index() < self.network.copied())
            {
                let lit = self.network.aligned(var, carry);
                roles.extend([([addends[0], lit], y), ([addends[1], lit], x)]);
            }
            let all = std::mem::take(&mut carries);
            for (addends, carry) in roles {
                if carries.is_empty() {
                    carries.extend(
                        all.iter().filter(|&&lit| self.follows([lit, Lit::FALSE], addends, carry, sides)),
                    );
                }
            }
            // Optimisation may have used that signals exclude each other. What is added, and is no sum, will do.
            let is_plausible = |lit: &&Lit| {
                let is_input =
                    [x, y, carry, Bits::ZERO].iter().any(|&it| hash(it ^ self.network.values(**lit)) == 0);
                !is_input
                    && self.shapes.over(lit.var()).next().is_some()
                    && self.shapes.at(lit.var()).next().is_none()
            };
            if carries.is_empty() && signal.is_some() {
                carries.extend(all.iter().filter(is_plausible));
            }
        }
        carries
    }

    /// The last of the signals that have the values of `sum` and follow it closely, as the multiplexers of
    /// a conditional-sum adder do.
    fn outermost(&mut self, mut sum: Var, addends: [Var; 2]) -> Var {
        let (network, first, sides) = (&*self.network, sum.lit(), self.network.sides(sum));
        let is_near = |low: Var, high: Var| {
            let reads = |gate: Var| network.operands(gate).into_iter().flatten().map(Lit::var);
            reads(high).any(|it| it == low || reads(it).any(|it| it == low || reads(it).any(|it| it == low)))
        };
        let namesakes: Vec<Lit> = network.with_values(network.values(first), sides).collect();
        for other in namesakes.into_iter().rev() {
            let adds_more = self
                .shapes
                .at(other.var())
                .any(|xor| xor.leaves.contains(&sum) || xor.leaves.contains(&first.var()));
            if other.var() > sum && !adds_more && is_near(sum, other.var()) && self.may_have_twin(other.var())
            {
                self.fanout.collect(network, addends, sides);
                if self.fanout.values(network, other) == self.fanout.values(network, first) {
                    sum = other.var();
                }
            }
        }
        sum
    }

    /// The column whose carry out has the best evidence, with the polarity of its addends.
    fn choose(&mut self, columns: &[Column], carry: Bits, may_search: bool) -> Option<(Column, [Lit; 2])> {
        use Evidence::{Added, Implied, Present};
        for (is_full, evidence) in [
            (true, Added),
            (true, Present),
            (false, Added),
            (true, Implied),
            (false, Implied),
            (false, Present),
        ] {
            for &column in columns.iter().filter(|it| (it.addends[0] != Var::CONSTANT) == is_full) {
                for [_, a, b] in polarities([Lit::FALSE, column.addends[0].lit(), column.addends[1].lit()]) {
                    let sides = self.network.sides(column.sum);
                    self.fanout.work += 1;
                    let mut carries = if evidence == Implied {
                        Vec::new()
                    } else {
                        self.carries([a, b], (carry, column.carry), sides)
                    };
                    carries.retain(|lit| self.is_evident(lit.var(), column) || self.is_unclaimed(lit.var()));
                    let is_borne_out = match evidence {
                        Added => carries
                            .iter()
                            .any(|it| self.shapes.over(it.var()).any(|xor| is_full || xor.is_evident)),
                        Present => carries.iter().any(|it| self.network.readers(it.var()) != [column.sum]),
                        Implied => may_search && self.search([a, b], carry, sides).is_some(),
                    };
                    if is_borne_out {
                        return Some((column, [a, b]));
                    }
                }
            }
        }
        None
    }

    /// A signal above the addends of a column, and one beside them, that differ by its carry out.
    fn search(&mut self, addends: [Lit; 2], carry: Bits, sides: Sides) -> Option<(Var, Var)> {
        let [x, y] = addends.map(|lit| self.network.values(lit));
        let (values, is_trusted) = (Bits::majority(x, y, carry), self.are_independent(addends, carry));
        self.fanout.collect(self.network, addends.map(Lit::var), sides);
        self.fanout.work += self.fanout.signals.len() as u64;
        let (network, key) = (&*self.network, hash(values));
        let is_beside = |var: Var| !self.fanout.has(var) && hash(network.values(var.lit()) ^ carry) != 0;
        let mut found = Vec::new();
        for &sum in self.fanout.signals.iter().filter(|&&sum| key != 0 && network.may_have_xor(sum, key)) {
            let wanted = network.values(sum.lit()) ^ values;
            if hash(wanted) != 0 && self.may_have_twin(sum) && addends.iter().all(|lit| lit.var() != sum) {
                found.extend(
                    network
                        .with_values(wanted, sides)
                        .filter(|it| is_beside(it.var()))
                        .last()
                        .map(|it| [sum.lit(), it]),
                );
            }
        }
        // An OR of two signals that exclude each other is no sum.
        found.retain(|&[sum, addend]| {
            self.are_independent([Lit::FALSE, addend], values) || {
                self.fanout.collect(self.network, [Var::CONSTANT, addend.var()], sides);
                self.fanout.values(self.network, sum) ^ self.fanout.values(self.network, addend) == values
            }
        });
        let following = found.iter().find(|&&pair| self.follows(pair, addends, carry, sides));
        following.or(found.first().filter(|_| is_trusted)).map(|[sum, addend]| (sum.var(), addend.var()))
    }

    /// Makes an adder of a column, with no carry out.
    fn add_sum(&mut self, column: Column, inputs: [Lit; 3]) -> usize {
        let sum = self.network.aligned(column.sum, parity(self.network, inputs));
        self.adders.add(Adder { inputs, sum, carry: None, is_whole: false })
    }

    /// Makes an adder of a column, and gives it every signal that has the values of its carry out. Those
    /// that only come near it, as the inner signals of a prefix tree do, are then read by nothing.
    fn add(&mut self, column: Column, inputs: [Lit; 3]) -> usize {
        let adder = self.add_sum(column, inputs);
        self.adopt_carries(adder, column);
        adder
    }

    fn adopt_carries(&mut self, adder: usize, column: Column) {
        let inputs = self.adders.all[adder].inputs;
        let sides = self.network.sides(column.sum);
        let carries = self.carries(
            [inputs[0], inputs[1]],
            (self.network.values(inputs[2]), Some(inputs[2].var())),
            sides,
        );
        let mut twin = None;
        for carry in carries {
            if self.is_evident(carry.var(), column) {
                self.adders.assign(carry.var(), adder);
                self.adders.all[adder].carry = Some(carry);
            } else if self.is_unclaimed(carry.var()) && !self.has_longer_chain(carry.var(), column.sum) {
                let twin = *twin.get_or_insert_with(|| self.network.majority(inputs, self.lemmas));
                self.adders.assign(carry.var(), adder);
                self.adders.twins.insert(carry.var(), twin ^ carry.is_negated());
            }
        }
    }

    /// Whether a carry belongs to a chain that is longer there than the one of another sum.
    fn has_longer_chain(&self, carry: Var, sum: Var) -> bool {
        let rival = self.adders.owner(carry).map(|adder| adder.sum.var());
        rival.is_some_and(|rival| self.lengths.get(&rival) > self.lengths.get(&sum))
    }

    fn define_carry(&mut self, adder: usize) -> Lit {
        let carry = self.network.majority(self.adders.all[adder].inputs, self.lemmas);
        self.adders.assign(carry.var(), adder);
        self.adders.all[adder].carry = Some(carry);
        carry
    }
}
