//! The signals of a trace that people are shown, gathered into buses.

use eclor_check::machine::Role;
use rustc_hash::FxHashMap;

use super::run::{Trace, Wave};
use eclor_check::lines::split_index;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Clock,
    Reset,
    Data,
}

/// A scalar, or bits of a bus whose indices follow each other.
pub(super) struct Signal<'a> {
    pub name: String,
    pub kind: Kind,
    /// From the lowest.
    pub bits: Vec<&'a Wave>,
}

/// The most bits of a differing bus that are shown.
const OUTPUT_BITS: usize = 32;

impl Signal<'_> {
    /// As Verilog writes it, but with no leading zeros. A digit with an unknown bit is `x`.
    pub fn value(&self, step: usize) -> String {
        let (radix, width) = if self.bits.len() > 4 { ('h', 4) } else { ('b', 1) };
        let digit = |bits: &[&Wave]| {
            let number =
                bits.iter().rev().try_fold(0, |number, bit| Some(number << 1 | bit.digit(step).to_digit(2)?));
            number.and_then(|number| char::from_digit(number, 16)).unwrap_or('x')
        };
        let digits: String = self.bits.chunks(width).rev().map(digit).collect();
        let start =
            if radix == 'h' { digits.find(|digit| digit != '0').unwrap_or(digits.len() - 1) } else { 0 };
        if self.bits.len() == 1 { digits } else { format!("{}'{radix}{}", self.bits.len(), &digits[start..]) }
    }

    pub fn is_zero(&self, step: usize) -> bool {
        self.bits.iter().all(|bit| bit.digit(step) == '0')
    }
}

/// Named bits by bus, in the order of their first bits. Each has the numbers of its bits.
fn buses<'a>(bits: impl Iterator<Item = (usize, &'a str)>, most: usize) -> Vec<(String, Vec<usize>)> {
    let (mut places, mut groups) = (FxHashMap::default(), Vec::<(&str, Vec<(Option<i32>, usize)>)>::new());
    for (number, name) in bits {
        let (bus, index) = match split_index(name) {
            Some(([bus, ""], index)) => (bus, Some(index)),
            _ => (name, None),
        };
        let place = *places.entry((bus, index.is_some())).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), (bus, Vec::new()));
        groups[place].1.push((index, number));
    }
    let mut buses = Vec::new();
    for (bus, mut bits) in groups {
        bits.sort_unstable();
        let runs = bits.chunk_by(|a, b| a.0.zip(b.0).is_some_and(|(a, b)| a.abs_diff(b) == 1));
        for part in runs.flat_map(|run| run.chunks(most)) {
            let name = match part[0].0.zip(part[part.len() - 1].0) {
                Some((low, high)) if low == high => format!("{bus}[{low}]"),
                Some((low, high)) if low != 0 || part.len() < bits.len() => format!("{bus}[{high}:{low}]"),
                _ => bus.into(),
            };
            buses.push((name, part.iter().map(|bit| bit.1).collect()));
        }
    }
    buses
}

impl Trace<'_> {
    /// The inputs that are not always 0, and every reset. Clocks come first, if they are wanted.
    pub(super) fn active_inputs(&self, with_clocks: bool) -> Vec<Signal<'_>> {
        let kind_of = |input: usize| match self.machine.roles[input] {
            Role::Clock => Kind::Clock,
            Role::Reset(_) => Kind::Reset,
            _ => Kind::Data,
        };
        let mut signals = Vec::new();
        for kind in [Kind::Clock, Kind::Reset, Kind::Data].into_iter().skip(usize::from(!with_clocks)) {
            let names = self
                .ports()
                .filter(|&input| kind_of(input) == kind)
                .map(|input| (input, &*self.pair.inputs[input].name));
            for (name, inputs) in buses(names, usize::MAX) {
                let signal =
                    Signal { name, kind, bits: inputs.into_iter().map(|input| self.port(input)).collect() };
                if kind != Kind::Data || !(0..self.steps).all(|step| signal.is_zero(step)) {
                    signals.push(signal);
                }
            }
        }
        signals
    }

    /// Each bus that has a point which differs, in the golden and in the revised circuit.
    pub(super) fn differing(&self) -> Vec<[Signal<'_>; 2]> {
        let names = self.pair.points.iter().map(|point| &*point.name).enumerate();
        let mut buses = buses(names, OUTPUT_BITS);
        buses.retain(|(_, points)| points.iter().any(|point| self.points.binary_search(point).is_ok()));
        let signal = |(name, points): &(String, Vec<usize>), side: usize| Signal {
            name: name.clone(),
            kind: Kind::Data,
            bits: points.iter().map(|&point| &self.outputs[point][side]).collect(),
        };
        buses.iter().map(|bus| [0, 1].map(|side| signal(bus, side))).collect()
    }
}
