//! One operator or operand of an expression.

use crate::logic::Var;
use crate::syntax::gates::Operator;

/// The width of a number that states none.
pub(super) const INTEGER_WIDTH: usize = 32;

/// A term's last operand is the term before it. The others are given by their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    /// Consecutive bits of a net, from this one.
    Nets(Var),
    /// Bits of `Parser::literals`. If it `fills`, its top bit repeats to any width.
    Literal {
        start: usize,
        sized: bool,
        fills: bool,
    },
    /// The exact value of arithmetic on plain numbers.
    Integer(i32),
    Not,
    Bitwise(Operator, usize),
    /// Joins all the bits of its operand.
    Reduce(Operator),
    /// Negates one bit, whatever the width around it.
    Invert,
    /// Joins two single bits.
    Logical(Operator),
    /// The index is that of the value if the condition, a single bit before it, holds.
    Conditional(usize),
    /// The widths of its operands are this range of `Parser::parts`.
    Concatenate(usize, usize),
    Replicate(usize),
    /// Keeps its operand from the width and the sign around it.
    Isolate,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub op: Op,
    pub width: usize,
    pub signed: bool,
    /// The width and the sign at which it is evaluated, which are its own until a context widens it.
    pub context: (usize, bool),
}

impl Term {
    pub fn new(op: Op, width: usize, signed: bool) -> Term {
        Term { op, width, signed, context: (width, signed) }
    }

    pub fn fills(&self) -> bool {
        matches!(self.op, Op::Literal { fills: true, .. })
    }

    pub fn integer(value: i32) -> Term {
        Term::new(Op::Integer(value), INTEGER_WIDTH, true)
    }
}
