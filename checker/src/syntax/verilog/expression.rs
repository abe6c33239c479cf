//! Parses an expression into terms, each with the width and the sign that it has by itself.
//!
//! Only brackets recurse, under the limit on nesting; a chain of operators may have any length.

use super::bit::Bit;
use super::lexer::Kind;
use super::parser::Parser;
use super::term::{INTEGER_WIDTH, Op, Term};
use crate::error::Result;
use crate::syntax::constant::{self, Value};
use crate::syntax::gates::Operator;
use crate::syntax::limits::Limit;
use crate::syntax::module::Net;
use crate::text::{excerpt, text};

/// How tightly a binary operator binds, from 1.
fn precedence(operator: &[u8]) -> u8 {
    match operator {
        b"||" => 1,
        b"&&" => 2,
        b"|" | b"~|" => 3,
        b"^" | b"~^" | b"^~" => 4,
        b"&" | b"~&" => 5,
        b"==" | b"!=" | b"===" | b"!==" => 6,
        b"<" | b">" | b"<=" | b">=" | b"<<" | b">>" | b"<<<" | b">>>" => 7,
        b"+" | b"-" => 8,
        b"*" | b"/" | b"%" | b"**" => 9,
        _ => 0,
    }
}

impl Parser<'_, '_> {
    fn last(&self) -> usize {
        self.terms.len() - 1
    }

    fn push(&mut self, op: Op, width: usize, signed: bool) -> Result<()> {
        self.terms.push(Term::new(op, width, signed));
        self.lexer.budget.check(Limit::Width, width, "the width of an expression", self.token.line)
    }

    /// Adds the terms of an expression to `terms`.
    pub fn expression(&mut self) -> Result<()> {
        self.depth += 1;
        self.lexer.budget.check(Limit::Nesting, self.depth, "the depth of brackets", self.token.line)?;
        let mut choices = Vec::new();
        self.binary(1)?;
        while self.accept("?")? {
            self.push(Op::Reduce(Operator::Or), 1, false)?;
            self.expression()?;
            choices.push(self.last());
            self.expect(":")?;
            self.binary(1)?;
        }
        for then in choices.into_iter().rev() {
            self.join(Op::Conditional(then), then)?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Adds a term as wide as the wider of `first` and the last term, and signed if both are.
    fn join(&mut self, op: Op, first: usize) -> Result<()> {
        let (a, b) = (self.terms[first], self.terms[self.last()]);
        self.push(op, a.width.max(b.width), a.signed && b.signed)
    }

    fn binary(&mut self, weakest: u8) -> Result<()> {
        self.unary()?;
        while precedence(self.peek()) >= weakest {
            let operator = self.advance()?.text;
            let logical = matches!(operator, b"&&" | b"||");
            if logical {
                self.push(Op::Reduce(Operator::Or), 1, false)?;
            }
            let first = self.last();
            self.binary(precedence(operator) + 1)?;
            match operator {
                b"&" => self.join(Op::Bitwise(Operator::And, first), first)?,
                b"|" => self.join(Op::Bitwise(Operator::Or, first), first)?,
                b"^" | b"~^" | b"^~" | b"==" | b"!=" => {
                    self.join(Op::Bitwise(Operator::Xor, first), first)?
                }
                b"&&" | b"||" => {}
                b"~&" | b"~|" => {
                    return Err(self.error("~& and ~| take one operand", "write ~(a & b) or ~(a | b)"));
                }
                _ => self.arithmetic(operator, first)?,
            }
            if logical || matches!(operator, b"==" | b"!=") {
                self.push(Op::Reduce(Operator::Or), 1, false)?;
            }
            match operator {
                b"&&" => self.push(Op::Logical(Operator::And), 1, false)?,
                b"||" => self.push(Op::Logical(Operator::Or), 1, false)?,
                b"==" => self.push(Op::Invert, 1, false)?,
                b"~^" | b"^~" => self.join(Op::Not, self.last())?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Arithmetic is read on plain numbers only, as in `[WIDTH - 1:0]`.
    fn arithmetic(&mut self, operator: &[u8], first: usize) -> Result<()> {
        let value = match (self.terms[first].op, operator, self.terms[self.last()].op) {
            (Op::Integer(a), b"+", Op::Integer(b)) => a.checked_add(b),
            (Op::Integer(a), b"-", Op::Integer(b)) => a.checked_sub(b),
            (Op::Integer(a), b"*", Op::Integer(b)) => a.checked_mul(b),
            (Op::Integer(a @ 0..), b"/", Op::Integer(b @ 1..)) => Some(a / b),
            _ => None,
        };
        let value = value.ok_or_else(|| self.behavioural(&format!("the operator {}", excerpt(operator))))?;
        self.terms.truncate(first);
        self.terms.push(Term::integer(value));
        Ok(())
    }

    fn unary(&mut self) -> Result<()> {
        let mut operators = Vec::new();
        while matches!(
            self.peek(),
            b"~" | b"!" | b"&" | b"|" | b"^" | b"~&" | b"~|" | b"~^" | b"^~" | b"-" | b"+"
        ) {
            operators.push(self.advance()?.text);
            self.lexer.budget.check(
                Limit::Nesting,
                operators.len(),
                "a run of unary operators",
                self.token.line,
            )?;
        }
        self.primary()?;
        for operator in operators.into_iter().rev() {
            match operator {
                b"+" => {}
                b"-" => {
                    self.terms.insert(self.last(), Term::integer(0));
                    self.arithmetic(b"-", self.last() - 1)?;
                }
                b"~" => self.join(Op::Not, self.last())?,
                b"&" | b"~&" => self.push(Op::Reduce(Operator::And), 1, false)?,
                b"|" | b"~|" | b"!" => self.push(Op::Reduce(Operator::Or), 1, false)?,
                _ => self.push(Op::Reduce(Operator::Xor), 1, false)?,
            }
            if operator.len() == 2 || operator == b"!" {
                self.push(Op::Invert, 1, false)?;
            }
        }
        Ok(())
    }

    fn primary(&mut self) -> Result<()> {
        match (self.token.kind, self.peek()) {
            (Kind::Word | Kind::Escaped, _) => self.reference(),
            (Kind::Number | Kind::Based, _) => self.literal().map(|term| self.terms.push(term)),
            (_, b"(") => {
                self.advance()?;
                self.expression()?;
                self.expect(")")
            }
            (_, b"{") => self.braces(),
            (_, cast @ (b"$signed" | b"$unsigned")) => {
                self.advance()?;
                self.expect("(")?;
                self.expression()?;
                self.push(Op::Isolate, self.terms[self.last()].width, cast == b"$signed")?;
                self.expect(")")
            }
            _ => Err(self.unexpected("a net or a number")),
        }
    }

    /// A concatenation or a replication.
    fn braces(&mut self) -> Result<()> {
        self.expect("{")?;
        let start = self.terms.len();
        self.expression()?;
        if self.peek() == b"{" {
            let count = self.pop_constant(start)?;
            let count =
                usize::try_from(count).map_err(|_| self.error("a replication is negative", "correct it"))?;
            self.expression_in_braces()?;
            self.push(Op::Replicate(count), count.saturating_mul(self.terms[self.last()].width), false)?;
            return self.expect("}");
        }
        let mut widths = vec![self.part_width()?];
        while self.accept(",")? {
            self.expression()?;
            widths.push(self.part_width()?);
        }
        self.push(
            Op::Concatenate(self.parts.len(), self.parts.len() + widths.len()),
            widths.iter().sum(),
            false,
        )?;
        self.parts.extend(widths);
        self.expect("}")
    }

    /// What a replication repeats.
    fn expression_in_braces(&mut self) -> Result<()> {
        self.depth += 1;
        self.braces()?;
        self.depth -= 1;
        Ok(())
    }

    /// The language gives no width to a part of a concatenation that is a number with no size.
    fn part_width(&self) -> Result<usize> {
        match self.terms[self.last()] {
            Term { op: Op::Integer(_) | Op::Literal { sized: false, .. }, .. } => {
                Err(self.error("a number in a concatenation has no size", "give it one, as in 1'b0"))
            }
            term => Ok(term.width),
        }
    }

    /// A parameter, or a net with any select. An undeclared name is a scalar net.
    fn reference(&mut self) -> Result<()> {
        let name = self.token.text;
        if !self.scope.parameters.is_empty()
            && let Some(value) = self.scope.parameters.get(&*text(name))
        {
            let Value::Number { bits, signed } = value else {
                return Err(self.behavioural(&format!("this use of parameter {}", excerpt(name))));
            };
            let (start, width) = (self.literals.len(), bits.len());
            self.literals.extend(
                bits.iter().flat_map(|&bit| Bit::SYMBOLS.iter().find(|row| row.1 == bit)).map(|row| row.0),
            );
            self.terms.push(match value.integer() {
                Some(integer) if *signed && width == INTEGER_WIDTH => Term::integer(integer as i32),
                _ => Term::new(Op::Literal { start, sized: true, fills: false }, width, *signed),
            });
            self.spend(width / 32)?;
            return self.advance().map(drop);
        }
        if !self.lexer.implicit_nets && self.module.net_names.find(name).is_none() {
            return Err(self.error(format!("net {} is not declared", excerpt(name)), "declare it"));
        }
        self.advance()?;
        let number = self.module.declare(name, None);
        let net = self.module.nets[number];
        match self.peek() {
            b"[" => self.select(name, net),
            b"(" => Err(self.behavioural(&format!("the call of {}", excerpt(name)))),
            _ => self.push(Op::Nets(net.first), net.width(), net.signed),
        }
    }

    fn select(&mut self, name: &[u8], net: Net) -> Result<()> {
        let Some((left, right)) = net.range else {
            return Err(
                self.error(format!("{} is not declared as a bus", excerpt(name)), "declare its range")
            );
        };
        self.advance()?;
        let offset = |index| net.offset(index);
        let first = i64::from(self.constant()?);
        let (high, low) = match self.peek() {
            b":" | b"+:" | b"-:" => match (self.advance()?.text, i64::from(self.constant()?)) {
                (b":", second) => (offset(first), offset(second)),
                (_, ..=0) => (0, 1),
                (sign, count) => {
                    let other = offset(if sign == b"+:" { first + count - 1 } else { first - count + 1 });
                    (offset(first).max(other), offset(first).min(other))
                }
            },
            _ => (offset(first), offset(first)),
        };
        if low < 0 || high < low || high >= net.width() as i64 {
            let cause =
                format!("a select of {} is outside or against its range [{left}:{right}]", excerpt(name));
            return Err(self.error(cause, "correct the indices"));
        }
        self.push(Op::Nets(net.bit(low as usize)), (high - low + 1) as usize, false)?;
        self.expect("]")
    }

    /// An expression that must be a plain number.
    pub fn constant(&mut self) -> Result<i32> {
        let start = self.terms.len();
        self.expression()?;
        self.pop_constant(start)
    }

    fn pop_constant(&mut self, start: usize) -> Result<i32> {
        let value = match self.terms[start..] {
            [Term { op: Op::Integer(value), .. }] => Some(value),
            [Term { op: Op::Literal { start, .. }, width, signed, .. }] => {
                let bits = &self.literals[start..start + width];
                let append = |value: i32, &bit| {
                    value
                        .checked_mul(2)?
                        .checked_add([Bit::ZERO, Bit::ONE].iter().position(|&known| known == bit)? as i32)
                };
                bits.iter().rev().try_fold(0, append).filter(|_| !signed || bits.last() == Some(&Bit::ZERO))
            }
            _ => None,
        };
        self.terms.truncate(start);
        value.ok_or_else(|| self.behavioural("an index or a count that is not a plain number"))
    }

    /// `[left:right]`, if it follows.
    pub fn range(&mut self) -> Result<Option<(i32, i32)>> {
        if !self.accept("[")? {
            return Ok(None);
        }
        let (left, right) = if self.scope.parameters.is_empty() {
            (self.constant()?, self.expect(":").and_then(|()| self.constant())?)
        } else {
            let range = constant::range(&self.constant_items()?, &self.scope.parameters);
            range.ok_or_else(|| self.behavioural("a range that is not two plain numbers"))?
        };
        self.lexer.budget.check(
            Limit::Width,
            left.abs_diff(right) as usize + 1,
            "the width of a bus",
            self.token.line,
        )?;
        self.expect("]")?;
        Ok(Some((left, right)))
    }
}
