//! An and-inverter graph in AIGER's numbering, and several ways to build each operator in it.

/// Twice a variable, plus one if it is negated. Variables run: false, inputs, registers, gates.
pub type Lit = u32;

#[derive(Default)]
pub struct Aig {
    pub inputs: usize,
    /// The next state of each register.
    pub registers: Vec<Lit>,
    pub gates: Vec<[Lit; 2]>,
    pub outputs: Vec<Lit>,
}

/// A function of up to four signals.
#[derive(Clone, Copy)]
pub enum Operator {
    Xor,
    Xor3,
    Majority,
    /// The second operand if the first holds, else the third.
    Mux,
    And4,
    /// `a ∧ (b ∨ c)`.
    AndOr,
    /// Any function of four signals, by its truth table.
    Table(u16),
}

impl Operator {
    /// How many structures [`Aig::apply`] has for it.
    pub fn structures(self) -> usize {
        match self {
            Operator::Xor | Operator::Mux | Operator::AndOr => 2,
            Operator::Xor3 | Operator::Majority | Operator::And4 => 3,
            Operator::Table(_) => 4,
        }
    }
}

impl Aig {
    pub fn first_gate(&self) -> usize {
        1 + self.inputs + self.registers.len()
    }

    /// Builds one of the operator's structures. They all have the same function.
    pub fn apply(&mut self, operator: Operator, structure: usize, mut operands: [Lit; 4]) -> Lit {
        if matches!(operator, Operator::Xor3 | Operator::Majority | Operator::And4) {
            operands[..3].rotate_left(structure);
        }
        let [a, b, c, d] = operands;
        let dual = structure % 2 == 1;
        match operator {
            Operator::Xor => self.mux(a, b ^ 1, b, dual),
            Operator::Mux => self.mux(a, b, c, dual),
            Operator::Xor3 => {
                let partial = self.mux(a, b ^ 1, b, dual);
                self.mux(c, partial ^ 1, partial, dual)
            }
            Operator::Majority => {
                let (both, either) = (self.and(a, b), self.or(a, b));
                let carried = self.and(either, c);
                self.or(both, carried)
            }
            Operator::And4 => {
                let (left, right) = (self.and(a, b), self.and(c, d));
                self.and(left, right)
            }
            Operator::AndOr if dual => {
                let (left, right) = (self.and(a, b), self.and(a, c));
                self.or(left, right)
            }
            Operator::AndOr => {
                let either = self.or(b, c);
                self.and(a, either)
            }
            Operator::Table(table) => self.expand(table, operands, structure, 4),
        }
    }

    /// Shannon's expansion over the `left` operands that start at `first`, in a circle.
    fn expand(&mut self, table: u16, operands: [Lit; 4], first: usize, left: usize) -> Lit {
        if left == 0 {
            return Lit::from(table & 1);
        }
        let (mask, shift) = ([0x5555, 0x3333, 0x0f0f, 0x00ff][first], 1 << first);
        let [low, high] = [table & mask, table >> shift & mask].map(|half| half | half << shift);
        let otherwise = self.expand(low, operands, (first + 1) % 4, left - 1);
        if low == high {
            return otherwise;
        }
        let then = self.expand(high, operands, (first + 1) % 4, left - 1);
        self.mux(operands[first], then, otherwise, false)
    }

    /// A sum of products, or with `dual` a product of sums.
    fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit, dual: bool) -> Lit {
        match (then, otherwise) {
            (1, _) => self.or(select, otherwise),
            (_, 1) => self.or(select ^ 1, then),
            _ => {
                let flip = Lit::from(dual);
                let (high, low) = (self.and(select, then ^ flip), self.and(select ^ 1, otherwise ^ flip));
                self.or(high, low) ^ flip
            }
        }
    }

    fn or(&mut self, a: Lit, b: Lit) -> Lit {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (a.min(b), a.max(b));
        if low == 0 || low ^ 1 == high {
            0
        } else if low == 1 || low == high {
            high
        } else {
            self.gates.push([high, low]);
            2 * (self.first_gate() + self.gates.len() - 1) as Lit
        }
    }
}
