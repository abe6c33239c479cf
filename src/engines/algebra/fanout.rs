//! The gates above the two addends of a column, and their values when those are set free.
//!
//! In the top columns of a tree signals exclude each other, so that an OR passes for a sum and almost
//! anything for a carry. Fresh values for the addends tell the true ones from the others.

use eclor_check::logic::{Lit, Var};

use super::network::{Network, Sides};
use crate::aig::bits::Bits;

pub struct Fanout {
    /// What it was last collected for.
    source: ([Var; 2], Sides, usize),
    /// The most gates that are collected.
    pub reach: usize,
    /// The addends, and then the gates above them, nearest first.
    pub signals: Vec<Var>,
    /// For each signal of the network, its place there, if that is current.
    places: Vec<u32>,
    values: Vec<Option<Bits>>,
    pub work: u64,
}

impl Fanout {
    pub fn new(network: &Network) -> Fanout {
        let places = vec![0; network.copied()];
        Fanout {
            source: Default::default(),
            reach: 0,
            signals: Vec::new(),
            places,
            values: Vec::new(),
            work: 0,
        }
    }

    #[inline]
    fn place(&self, var: Var) -> Option<usize> {
        let place = *self.places.get(var.index())? as usize;
        (self.signals.get(place) == Some(&var)).then_some(place)
    }

    pub fn has(&self, var: Var) -> bool {
        self.place(var).is_some()
    }

    /// Collects the gates of `sides` above the addends, of which one may be the constant.
    pub fn collect(&mut self, network: &Network, addends: [Var; 2], sides: Sides) {
        if std::mem::replace(&mut self.source, (addends, sides, self.reach)) == (addends, sides, self.reach) {
            return;
        }
        self.signals.clear();
        self.values.clear();
        for var in addends.into_iter().filter(|var| (1..network.copied()).contains(&var.index())) {
            self.push(var);
            self.values.push(Some(Bits::random(0, var.0.into(), 1)));
        }
        let mut next = 0;
        while next < self.signals.len() && self.signals.len() < self.reach {
            let signal = self.signals[next];
            // An addend may be a half adder's carry, which is also a part of that adder's sum.
            let sibling =
                network.operands(signal).filter(|_| next < self.values.len()).map(|it| it.map(|lit| !lit));
            let is_sum = |reader: Var| {
                let mut operands = network.operands(reader).into_iter().flatten();
                operands.any(|lit| {
                    network
                        .operands(lit.var())
                        .is_some_and(|[a, b]| [Some([a, b]), Some([b, a])].contains(&sibling))
                })
            };
            for &reader in network.readers(signal) {
                if network.sides(reader) & sides != 0
                    && !self.has(reader)
                    && !(sibling.is_some() && is_sum(reader))
                {
                    self.push(reader);
                }
            }
            next += 1;
        }
        self.work += self.signals.len() as u64;
    }

    fn push(&mut self, var: Var) {
        self.places[var.index()] = self.signals.len() as u32;
        self.signals.push(var);
    }

    /// The values of a signal when the addends have random ones of their own.
    pub fn values(&mut self, network: &Network, lit: Lit) -> Bits {
        self.values.resize(self.signals.len(), None);
        let mut waiting = vec![lit];
        let known = |this: &Fanout, lit: Lit| match this.place(lit.var()) {
            Some(place) => this.values[place].map(|values| values ^ lit.is_negated()),
            None => Some(network.values(lit)),
        };
        while let Some(&top) = waiting.last() {
            self.work += 1;
            if let (None, Some(place), Some([a, b])) =
                (known(self, top), self.place(top.var()), network.operands(top.var()))
            {
                match (known(self, a), known(self, b)) {
                    (Some(a), Some(b)) => self.values[place] = Some(a & b),
                    (None, _) => waiting.push(a),
                    (_, None) => waiting.push(b),
                }
            } else {
                waiting.pop();
            }
        }
        known(self, lit).expect("it has just been evaluated")
    }
}
