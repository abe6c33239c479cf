//! Evaluates the terms of an expression to gates, under the language's width rules.
//!
//! Widths and signs first pass down from each term to its operands. Values then pass up, on a stack.

use super::bit::Bit;
use super::parser::Parser;
use super::term::{Op, Term};
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::syntax::gates::Gates;
use crate::syntax::module::Actual;

impl Parser<'_, '_> {
    /// Reads an expression and pushes its value on `bits`, at least `width` bits of it.
    /// Returns what kind of connection it would be, and whether it is signed.
    pub fn value(&mut self, width: usize) -> Result<(Actual, bool)> {
        self.terms.clear();
        self.literals.clear();
        self.parts.clear();
        self.expression()?;
        let root = self.terms.len() - 1;
        let Term { op, signed, context, .. } = &mut self.terms[root];
        let (op, signed) = (*op, *signed);
        context.0 = context.0.max(width);
        for index in (1..=root).rev() {
            let Term { op, context, .. } = self.terms[index];
            match op {
                Op::Not => self.terms[index - 1].context = context,
                Op::Bitwise(_, first) | Op::Conditional(first) => {
                    (self.terms[first].context, self.terms[index - 1].context) = (context, context);
                }
                _ => {}
            }
        }
        for index in 0..=root {
            self.evaluate(index)?;
        }
        let is_nets = |term: &Term| matches!(term.op, Op::Nets(_) | Op::Concatenate(..));
        let actual = match op {
            _ if self.terms.iter().all(is_nets) => Actual::Nets,
            Op::Not | Op::Bitwise(..) | Op::Conditional(..) | Op::Literal { fills: true, .. } => {
                Actual::Exact
            }
            _ => Actual::Value,
        };
        Ok((actual, signed))
    }

    /// Replaces the values of a term's operands, on top of `bits`, with its own.
    fn evaluate(&mut self, index: usize) -> Result<()> {
        let Term { op, width, context: (wide, signed), .. } = self.terms[index];
        let operand = self.terms[index.saturating_sub(1)].context.0;
        self.spend(match op {
            Op::Bitwise(..) | Op::Conditional(..) | Op::Reduce(_) => 3 * wide.max(operand),
            _ => wide,
        })?;
        let (top, bits, module) = (self.bits.len(), &mut self.bits, &mut self.module);
        let start = match op {
            Op::Nets(_) | Op::Literal { .. } | Op::Integer(_) => top,
            Op::Not | Op::Invert | Op::Reduce(_) | Op::Replicate(_) | Op::Isolate => top - operand,
            Op::Bitwise(..) | Op::Logical(..) => top - 2 * operand,
            Op::Conditional(..) => top - 2 * operand - 1,
            Op::Concatenate(..) => top - width,
        };
        match op {
            Op::Nets(first) => bits.extend((0..width as u32).map(|offset| Bit::Net(Var(first.0 + offset)))),
            Op::Literal { start, .. } => bits.extend(&self.literals[start..start + width]),
            Op::Integer(value) => {
                bits.extend((0..wide).map(|place| Bit::constant(value >> place.min(31) & 1 == 1)))
            }
            Op::Not | Op::Invert => {
                bits[start..].iter_mut().for_each(|bit| *bit = Bit::Value(!bit.read(module)))
            }
            Op::Bitwise(operator, _) | Op::Logical(operator) => {
                for at in start..start + operand {
                    let (a, b) = (bits[at].read(module), bits[at + operand].read(module));
                    bits[at] = Bit::Value(module.apply(operator, a, b));
                }
                bits.truncate(start + operand);
            }
            Op::Reduce(_) if operand == 1 => bits[start] = Bit::Value(bits[start].read(module)),
            Op::Reduce(operator) => {
                let mut operands: Vec<Lit> = bits.drain(start..).map(|bit| bit.read(module)).collect();
                bits.push(Bit::Value(module.tree(operator, &mut operands)));
            }
            Op::Conditional(..) => {
                let select = bits[start].read(module);
                for at in start..start + operand {
                    bits[at] = Bit::choose(module, select, bits[at + 1], bits[at + 1 + operand]);
                }
                bits.truncate(start + operand);
            }
            Op::Concatenate(first, end) => {
                // The parts lie most significant first. Reversing all and then each turns their order.
                bits[start..].reverse();
                self.parts[first..end].iter().rev().fold(start, |at, &part| {
                    bits[at..at + part].reverse();
                    at + part
                });
            }
            Op::Replicate(_) => {
                (operand..width).for_each(|offset| bits.push(bits[start + offset - operand]));
                bits.truncate(start + width);
            }
            Op::Isolate => {}
        }
        let repeats = signed || matches!(op, Op::Literal { fills: true, .. });
        let fill = bits[start..].last().copied().filter(|_| repeats);
        bits.resize(start + wide, fill.unwrap_or(Bit::ZERO));
        Ok(())
    }
}
