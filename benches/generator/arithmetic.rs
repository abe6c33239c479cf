//! Multipliers and sums in the usual architectures, as ASCII AIGER with no names.

use std::collections::HashMap;
use std::fmt::Write;

use fastrand::Rng;

/// Twice a variable, plus one if it is negated.
pub type Lit = usize;

/// Signals of equal weight, for each power of two.
pub type Columns = Vec<Vec<Lit>>;

#[derive(Clone, Copy, Debug)]
pub enum Tree {
    Array,
    Wallace,
    Dadda,
    /// Of 4:2 compressors.
    Compressor,
}

#[derive(Clone, Copy, Debug)]
pub enum Adder {
    Ripple,
    KoggeStone,
    Sklansky,
    BrentKung,
    Select,
    Skip,
    Conditional,
}

#[derive(Clone, Copy, Debug)]
pub struct Architecture {
    /// The bits of a Booth digit, or 1 for plain partial products.
    pub digit: usize,
    pub tree: Tree,
    pub adder: Adder,
}

pub const TREES: [Tree; 4] = [Tree::Array, Tree::Wallace, Tree::Dadda, Tree::Compressor];
pub const ADDERS: [Adder; 7] = {
    use Adder::*;
    [Ripple, KoggeStone, Sklansky, BrentKung, Select, Skip, Conditional]
};

#[derive(Clone, Default)]
pub struct Circuit {
    inputs: usize,
    pub gates: Vec<[Lit; 2]>,
    known: HashMap<[Lit; 2], Lit>,
    pub outputs: Vec<Lit>,
}

impl Circuit {
    /// A circuit with no gates, and its inputs as words. `seed` shuffles the bits among the ports.
    pub fn new<const N: usize>(widths: [usize; N], seed: u64) -> (Circuit, [Vec<Lit>; N]) {
        let inputs = widths.iter().sum();
        let mut ports: Vec<Lit> = (1..=inputs).map(|var| 2 * var).collect();
        Rng::with_seed(seed).shuffle(&mut ports);
        (Circuit { inputs, ..Circuit::default() }, widths.map(|width| ports.drain(..width).collect()))
    }

    /// The product of two words of `width` bits, on shuffled ports.
    pub fn multiplier(width: usize, is_signed: bool, architecture: Architecture) -> Circuit {
        let (mut circuit, [a, b]) = Circuit::new([width; 2], 1);
        let mut columns = vec![Vec::new(); 2 * width];
        circuit.add_product(&mut columns, [&a, &b], is_signed, architecture);
        circuit.outputs = circuit.sum(columns, architecture);
        Rng::with_seed(2).shuffle(&mut circuit.outputs);
        circuit
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match [a.max(b), a.min(b)] {
            [high, low] if low == 0 || low ^ 1 == high => 0,
            [high, low] if low == 1 || low == high => high,
            operands => *self.known.entry(operands).or_insert_with(|| {
                self.gates.push(operands);
                2 * (self.inputs + self.gates.len())
            }),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    pub fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        let (high, low) = (self.and(select, then), self.and(select ^ 1, otherwise));
        self.or(high, low)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.mux(a, b ^ 1, b)
    }

    /// The sum and the carry.
    fn full_adder(&mut self, [a, b, c]: [Lit; 3]) -> [Lit; 2] {
        let (partial, both) = (self.xor(a, b), self.and(a, b));
        let passed = self.and(partial, c);
        [self.xor(partial, c), self.or(both, passed)]
    }

    /// Adds the partial products of two words to the columns.
    pub fn add_product(
        &mut self,
        columns: &mut Columns,
        [a, b]: [&[Lit]; 2],
        is_signed: bool,
        how: Architecture,
    ) {
        let bit = |word: &[Lit], at: usize| {
            word.get(at).copied().unwrap_or(if is_signed { word[word.len() - 1] } else { 0 })
        };
        let (digit, width) = (how.digit, a.len() + how.digit + 1);
        let shifted = |by: usize| {
            (0..width).map(|at| at.checked_sub(by).map_or(0, |at| bit(a, at))).collect::<Vec<_>>()
        };
        let mut multiples = vec![shifted(0), shifted(1)];
        if digit == 3 {
            multiples.extend([self.add(&shifted(0), &shifted(1), how.adder), shifted(2)]);
        }
        for low in (0..b.len() + usize::from(digit > 1 && !is_signed)).step_by(digit) {
            let is_negative =
                if digit > 1 || is_signed && low + 1 == b.len() { bit(b, low + digit - 1) } else { 0 };
            let selects = match digit {
                1 => vec![b[low]],
                _ => self.decode(
                    &(low..low + digit)
                        .map(|at| at.checked_sub(1).map_or(0, |at| bit(b, at)))
                        .collect::<Vec<_>>(),
                    is_negative,
                ),
            };
            let mut put =
                |at: usize, lit: Lit| columns.get_mut(at).into_iter().for_each(|column| column.push(lit));
            put(low, is_negative);
            for at in 0..width {
                let chosen: Vec<Lit> = selects
                    .iter()
                    .zip(&multiples)
                    .map(|(&select, word)| self.and(select, word[at]))
                    .collect();
                let magnitude = chosen.into_iter().fold(0, |any, lit| self.or(any, lit));
                // The sign s stands for −s = ¬s − 1, and −1 is ones all the way up.
                put(low + at, self.xor(magnitude, is_negative) ^ usize::from(at + 1 == width));
            }
            (low + width - 1..columns.len()).for_each(|at| columns[at].push(1));
        }
    }

    /// The select lines for the magnitudes from 1 of a Booth digit, whose top bit is `sign`.
    fn decode(&mut self, bits: &[Lit], sign: Lit) -> Vec<Lit> {
        let bits: Vec<Lit> = bits.iter().map(|&lit| self.xor(lit, sign)).collect();
        let mut selects = vec![0; 1 << (bits.len() - 1)];
        for row in 1..1usize << bits.len() {
            let cube =
                bits.iter().enumerate().fold(1, |all, (at, &lit)| self.and(all, lit ^ (!row >> at & 1)));
            selects[row.div_ceil(2) - 1] = self.or(selects[row.div_ceil(2) - 1], cube);
        }
        selects
    }

    /// The sum of the columns, in as many bits.
    pub fn sum(&mut self, mut columns: Columns, how: Architecture) -> Vec<Lit> {
        let mut ones = 0;
        for column in &mut columns {
            ones = ones / 2 + column.iter().filter(|&&lit| lit == 1).count();
            column.retain(|&lit| lit > 1);
            column.extend((ones % 2 == 1).then_some(1));
        }
        while let Some(height) = columns.iter().map(Vec::len).max().filter(|&height| height > 2) {
            let dadda = std::iter::successors(Some(2), |height| Some(height * 3 / 2))
                .take_while(|&it| it < height)
                .last();
            let (mut next, mut sideways) = (vec![Vec::new(); columns.len() + 1], Vec::new());
            for (at, column) in columns.iter_mut().enumerate() {
                let (mut incoming, mut count) = (std::mem::take(&mut sideways), 0);
                loop {
                    let excess = (column.len() + next[at].len()).saturating_sub(dadda.unwrap_or(2));
                    let taken = match how.tree {
                        Tree::Array if count > 0 => 0,
                        Tree::Dadda => (excess + 1).min(3),
                        Tree::Compressor => 4,
                        Tree::Array | Tree::Wallace => 3,
                    };
                    let mut bits: Vec<Lit> = if taken.min(column.len()) < 2 {
                        break;
                    } else {
                        column.drain(..taken.min(column.len())).collect()
                    };
                    if let [a, b, c, d] = bits[..] {
                        let [sum, carry] = self.full_adder([a, b, c]);
                        sideways.push(carry);
                        bits = vec![sum, d, incoming.pop().unwrap_or(0)];
                    }
                    bits.resize(3, 0);
                    let [sum, carry] = self.full_adder([bits[0], bits[1], bits[2]]);
                    next[at].push(sum);
                    next[at + 1].push(carry);
                    count += 1;
                }
                next[at].extend(column.drain(..).chain(incoming));
            }
            next.pop();
            columns = next;
        }
        let [x, y] = [0, 1].map(|row| {
            columns.iter().map(|column| column.get(row).copied().unwrap_or(0)).collect::<Vec<_>>()
        });
        self.add(&x, &y, how.adder)
    }

    /// The sum of two words of one width, in that width.
    pub fn add(&mut self, x: &[Lit], y: &[Lit], adder: Adder) -> Vec<Lit> {
        const GROUP: usize = 4;
        let bits: Vec<[Lit; 2]> = x.iter().zip(y).map(|(&x, &y)| [self.and(x, y), self.xor(x, y)]).collect();
        let (mut sums, mut carry) = (Vec::new(), 0);
        match adder {
            Adder::Ripple => return self.ripple(&bits, 0).0,
            Adder::Conditional => return self.conditional(&bits)[0].0.clone(),
            Adder::Select => bits.chunks(GROUP).for_each(|group| {
                let cases = [0, 1].map(|carry| self.ripple(group, carry));
                let (chosen, out) = self.select(carry, &cases);
                sums.extend(chosen);
                carry = out;
            }),
            Adder::Skip => bits.chunks(GROUP).for_each(|group| {
                let (own, out) = self.ripple(group, carry);
                let is_passed = group.iter().fold(1, |all, bit| self.and(all, bit[1]));
                sums.extend(own);
                carry = self.mux(is_passed, carry, out);
            }),
            _ => {
                let carries = self.prefixes(bits.clone(), adder).into_iter().map(|[generate, _]| generate);
                sums = bits
                    .iter()
                    .zip([0].into_iter().chain(carries))
                    .map(|(bit, carry)| self.xor(bit[1], carry))
                    .collect();
            }
        }
        sums
    }

    /// The sums and the carry out, from the generate and propagate signals of some bits.
    fn ripple(&mut self, bits: &[[Lit; 2]], mut carry: Lit) -> (Vec<Lit>, Lit) {
        let mut sums = Vec::new();
        for &bit in bits {
            sums.push(self.xor(bit[1], carry));
            carry = self.combine(bit, [carry, 0])[0];
        }
        (sums, carry)
    }

    fn select(&mut self, carry: Lit, [without, with]: &[(Vec<Lit>, Lit); 2]) -> (Vec<Lit>, Lit) {
        let sums = with
            .0
            .iter()
            .zip(&without.0)
            .map(|(&then, &otherwise)| self.mux(carry, then, otherwise))
            .collect();
        (sums, self.mux(carry, with.1, without.1))
    }

    /// The sums and the carry out, without a carry in and with one.
    fn conditional(&mut self, bits: &[[Lit; 2]]) -> [(Vec<Lit>, Lit); 2] {
        if bits.len() == 1 {
            return [0, 1].map(|carry| self.ripple(bits, carry));
        }
        let (low, high) = bits.split_at(bits.len() / 2);
        let (low, high) = (self.conditional(low), self.conditional(high));
        low.map(|(sums, carry)| {
            let (chosen, out) = self.select(carry, &high);
            ([sums, chosen].concat(), out)
        })
    }

    fn combine(&mut self, high: [Lit; 2], low: [Lit; 2]) -> [Lit; 2] {
        let passed = self.and(high[1], low[0]);
        [self.or(high[0], passed), self.and(high[1], low[1])]
    }

    /// The generate and propagate signals of the bits from 0 to each one.
    fn prefixes(&mut self, mut groups: Vec<[Lit; 2]>, adder: Adder) -> Vec<[Lit; 2]> {
        let spans: Vec<usize> =
            (0..).map(|level| 1 << level).take_while(|&span| span < groups.len()).collect();
        for &span in &spans {
            for at in (span..groups.len()).rev() {
                let low = match adder {
                    Adder::Sklansky => (at & span != 0).then(|| at - at % span - 1),
                    Adder::BrentKung => ((at + 1) % (2 * span) == 0).then(|| at - span),
                    _ => Some(at - span),
                };
                groups[at] = low.map_or(groups[at], |low| self.combine(groups[at], groups[low]));
            }
        }
        for &span in spans.iter().rev().filter(|_| matches!(adder, Adder::BrentKung)) {
            for at in (3 * span - 1..groups.len()).step_by(2 * span) {
                groups[at] = self.combine(groups[at], groups[at - span]);
            }
        }
        groups
    }

    /// The circuit with one fault: an operand of a gate that an output reads is negated, tied or misconnected.
    pub fn with_fault(&self, seed: u64) -> Circuit {
        let (mut faulty, mut rng) = (self.clone(), Rng::with_seed(seed));
        let mut is_read = vec![false; 1 + self.inputs + self.gates.len()];
        self.outputs.iter().for_each(|lit| is_read[lit / 2] = true);
        for (gate, operands) in self.gates.iter().enumerate().rev() {
            let is_live = is_read[1 + self.inputs + gate];
            operands.iter().for_each(|lit| is_read[lit / 2] |= is_live);
        }
        let live: Vec<usize> = (0..self.gates.len()).filter(|gate| is_read[1 + self.inputs + gate]).collect();
        let gate = live[rng.usize(..live.len())];
        let operand = &mut faulty.gates[gate][rng.usize(..2)];
        *operand = [*operand ^ 1, 1, 0, (*operand ^ 1).saturating_sub(2)][rng.usize(..4)];
        faulty
    }

    pub fn aiger(&self) -> String {
        let Circuit { inputs, gates, outputs, .. } = self;
        let mut text = format!("aag {} {inputs} 0 {} {}\n", inputs + gates.len(), outputs.len(), gates.len());
        (1..=*inputs)
            .map(|var| 2 * var)
            .chain(outputs.iter().copied())
            .for_each(|lit| _ = writeln!(text, "{lit}"));
        (inputs + 1..).zip(gates).for_each(|(var, [a, b])| _ = writeln!(text, "{} {a} {b}", 2 * var));
        text
    }
}
