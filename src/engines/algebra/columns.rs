//! Completes a word of which a circuit has only high bits.
//!
//! A bit is the XOR of its column, and that holds the carries of all adders of the column below. Those adders
//! take each other's sums, but for one: that sum is the next lower bit, and is defined where no signal has it.

use eclor_check::kernel::MAX_WORD;
use eclor_check::logic::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::adders::{Adder, Adders, Twins, parity};
use super::carries::{Addends, Carry};
use super::cells::walk;
use super::cuts::Shapes;
use super::network::{Network, hash};
use super::words::Bits;
use crate::sat::Lemmas;

/// An adder, whose sum is the constant for as long as no signal is known to have it.
#[derive(Clone, Copy)]
struct Link {
    inputs: [Lit; 3],
    sum: Lit,
    carry: Lit,
}

impl Link {
    /// An adder that has all its signals negated is an adder too.
    fn negated_if(self, negate: bool) -> Link {
        Link {
            inputs: self.inputs.map(|lit| lit ^ negate),
            sum: self.sum ^ negate,
            carry: self.carry ^ negate,
        }
    }
}

/// The adders of one column, each before those whose sums it takes.
type Column = Vec<Link>;

struct Reader<'r, 'a> {
    network: &'r mut Network<'a>,
    lemmas: &'r mut Lemmas,
    /// The inputs of the adder of each carry that has been read, which both circuits may have.
    inputs: FxHashMap<Var, [Lit; 3]>,
    /// The sums and carries that have been given to an adder.
    entered: FxHashSet<Var>,
    work: u64,
}

/// The word that ends in a point, as far down as simulation shows the same bits in both circuits. It enters the
/// word's adders in the place of any guesses, and adds to `work` the gates that it looks at.
pub fn complete(
    network: &mut Network,
    shapes: &Shapes,
    top: [Lit; 2],
    adders: &mut Adders,
    lemmas: &mut Lemmas,
    work: &mut u64,
) -> Bits {
    let mut reader =
        Reader { network, lemmas, inputs: FxHashMap::default(), entered: FxHashSet::default(), work: 0 };
    let mut word = vec![top];
    let mut carries = top.map(|bit| addends_of_top(shapes, bit));
    while word.len() < MAX_WORD {
        let mut columns = [0, 1].map(|side| reader.column(&carries[side], word.len() == 1));
        let [Some(golden), Some(revised)] =
            columns.each_ref().map(|column| Some(parity(reader.network, column.first()?.inputs)))
        else {
            break;
        };
        // The top column is the same with every carry negated, so its polarity is taken from the other circuit.
        if word.len() == 1 && golden == !revised {
            columns[1].iter_mut().for_each(|adder| *adder = adder.negated_if(true));
        } else if golden != revised {
            break;
        }
        word.push([0, 1].map(|side| reader.enter(&mut columns[side], side, adders)));
        carries = columns.map(|column| {
            let sums: FxHashSet<Var> = column.iter().map(|adder| adder.sum.var()).collect();
            column.iter().flat_map(|adder| adder.inputs).filter(|it| !sums.contains(&it.var())).collect()
        });
    }
    *work += reader.work;
    word.reverse();
    word
}

/// The signals whose XOR a bit is, none of them an XOR itself.
fn addends_of_top(shapes: &Shapes, bit: Lit) -> Vec<Lit> {
    let (mut odd, mut addends) = (std::collections::BTreeSet::from([bit.var()]), Vec::new());
    while let Some(var) = odd.pop_last() {
        match shapes.at(var).filter(|xor| xor.is_evident).min_by_key(|xor| xor.is_wide()) {
            Some(xor) => xor.leaves.into_iter().for_each(|leaf| _ = odd.remove(&leaf) || odd.insert(leaf)),
            None => addends.push(var.lit()),
        }
    }
    addends
}

impl Reader<'_, '_> {
    /// The largest tree of adders whose carries are among these signals. Any AND passes for the carry of a half
    /// adder, but no other adder takes its sum. The top column leaves the polarity of its carries open.
    fn column(&mut self, signals: &[Lit], are_of_top: bool) -> Column {
        self.read(signals);
        let read = |lit: &Lit| {
            let inputs = *self.inputs.get(&lit.var())?;
            Some(Link { inputs, sum: Lit::FALSE, carry: lit.var().lit() }.negated_if(lit.is_negated()))
        };
        let adders: Vec<Link> = signals.iter().filter_map(read).collect();
        let key = |lit: Lit| hash(self.network.values(lit));
        let sum_key = |adder: &Link| hash(parity(self.network, adder.inputs));
        let taken: FxHashSet<u64> = adders.iter().flat_map(|adder| adder.inputs).map(key).collect();
        let mut by_sum: FxHashMap<u64, Link> = adders.iter().map(|adder| (sum_key(adder), *adder)).collect();
        let trees = adders.iter().filter(|adder| !taken.contains(&sum_key(adder))).map(|&root| {
            let (mut tree, mut next) = (vec![root], 0);
            while let Some(&Link { inputs, .. }) = tree.get(next) {
                for sum in inputs.into_iter().filter(|lit| lit.var() != Var::CONSTANT) {
                    if let Some(below) = by_sum.remove(&key(sum)) {
                        let is_negated = parity(self.network, below.inputs) != self.network.values(sum);
                        tree.push(Link { sum, ..below.negated_if(are_of_top && is_negated) });
                    }
                }
                next += 1;
            }
            tree
        });
        let height = |tree: &Column| {
            let gates = tree[0].inputs.iter().filter(|lit| self.network.operands(lit.var()).is_some());
            (tree.len(), gates.count())
        };
        trees.max_by_key(height).unwrap_or_default()
    }

    /// Finds the adder of each signal. A half adder with no sum is the last of its column, and so takes the sum
    /// of another.
    fn read(&mut self, signals: &[Lit]) {
        let mut unsure = Vec::new();
        for var in signals.iter().map(|lit| lit.var()) {
            if self.inputs.contains_key(&var) {
                continue;
            }
            let Some(carry) = Carry::new(self.network, var) else { continue };
            self.work += carry.size() as u64;
            let full = carry.of_full_adder(self.network);
            let halves = if full.is_some() { Vec::new() } else { carry.of_half_adders(self.network) };
            match full.or_else(|| halves.iter().copied().find(|&half| carry.has_sum(self.network, half))) {
                Some(addends) => self.take(var, &carry, addends),
                None => unsure.push((var, carry, halves)),
            }
        }
        let adders = signals.iter().filter_map(|lit| self.inputs.get(&lit.var()));
        let sums: FxHashSet<u64> = adders.map(|&inputs| hash(parity(self.network, inputs))).collect();
        for (var, carry, halves) in unsure {
            let taker = halves.iter().find(|half| sums.contains(&hash(self.network.values(half[0]))));
            if let Some(&addends) = taker.or(halves.first()) {
                self.take(var, &carry, addends);
            }
        }
    }

    fn take(&mut self, var: Var, carry: &Carry, addends: Addends) {
        self.inputs.extend(carry.inputs(self.network, addends, self.lemmas).map(|inputs| (var, inputs)));
    }

    /// Adds the adders of one side's column, and returns its bit: a point with those values, or a defined gate.
    fn enter(&mut self, column: &mut Column, side: usize, adders: &mut Adders) -> Lit {
        let Reader { network, lemmas, entered, .. } = self;
        let (inputs, values) = (column[0].inputs, parity(network, column[0].inputs));
        let mut points = network.points.iter().map(|point| network.aligned(point[side].var(), values));
        let point = points.find(|&lit| network.values(lit) == values);
        column[0].sum = point.unwrap_or_else(|| network.sum(inputs, lemmas));
        for &Link { inputs, sum, carry } in column.iter() {
            let adder = Adder { inputs, sum, carry: Some(carry), is_whole: false };
            let mut is_new = |lit: Lit| !adder.leaves().contains(&lit.var()) && entered.insert(lit.var());
            let outputs: Vec<Lit> = [sum, carry].into_iter().filter(|&lit| is_new(lit)).collect();
            adders.all.push(adder);
            for lit in outputs {
                adders.assign(lit.var(), adders.all.len() - 1);
                if walk(network, &Twins::default(), lit, &adder.leaves(), &mut Vec::new()).is_none() {
                    let twin = if lit == sum {
                        network.sum(inputs, lemmas)
                    } else {
                        network.majority(inputs, lemmas)
                    };
                    adders.twins.insert(lit.var(), twin ^ lit.is_negated());
                }
            }
        }
        column[0].sum
    }
}
