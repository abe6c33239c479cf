//! The nodes of a circuit, and the shape of each operator in AND gates (spec/circuits.md, "Gates").

use crate::logic::Lit;

/// What a variable of a module or of a design is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// Variable 0.
    False,
    And(Lit, Lit),
    /// Another name for a signal. A design has none.
    Buffer(Lit),
    /// A net. In a design, one that nothing drives.
    Net,
    /// An `x`.
    Unknown,
    /// The value of a tri-state net while no driver is on.
    Floating,
    /// The value of a tri-state net while its drivers disagree.
    Contention,
    /// The design's input of this index.
    Input(u32),
    /// The state of the design's register of this index.
    State(u32),
    /// An output of a black box: the index of the box, and of the output.
    BoxOutput(u32, u32),
}

/// Builds operators from AND gates. Nothing is shared and nothing is simplified.
pub(crate) trait Gates {
    fn node(&mut self, node: Node) -> Lit;

    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        self.node(Node::And(a, b))
    }

    fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.mux(a, !b, b)
    }

    fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        let (then, otherwise) = (self.and(select, then), self.and(!select, otherwise));
        self.or(then, otherwise)
    }

    fn apply(&mut self, operator: Operator, a: Lit, b: Lit) -> Lit {
        match operator {
            Operator::And => self.and(a, b),
            Operator::Or => self.or(a, b),
            Operator::Xor => self.xor(a, b),
        }
    }

    /// Joins neighbours in rounds, an odd last operand waiting a round. Overwrites `operands`.
    fn tree(&mut self, operator: Operator, operands: &mut [Lit]) -> Lit {
        let mut count = operands.len();
        while count > 1 {
            for pair in 0..count / 2 {
                operands[pair] = self.apply(operator, operands[2 * pair], operands[2 * pair + 1]);
            }
            if count % 2 == 1 {
                operands[count / 2] = operands[count - 1];
            }
            count = count.div_ceil(2);
        }
        operands.first().copied().unwrap_or(Lit::FALSE ^ (operator == Operator::And))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    And,
    Or,
    Xor,
}
