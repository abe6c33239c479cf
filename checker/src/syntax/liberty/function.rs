//! Liberty's Boolean expressions. From the tightest: `!` and `'`, `^`, `&` or `*` or a space, `|` or `+`.

use super::cell::{Cell, Lane};
use crate::error::{InputError, Result};
use crate::logic::Lit;
use crate::syntax::gates::{Gates, Operator};
use crate::syntax::limits::Limit;
use crate::text::{excerpt, text};

struct Function<'f, 'c, 'a> {
    cell: &'c mut Cell<'a>,
    whole: &'f [u8],
    rest: &'f [u8],
    lane: Lane,
    depth: usize,
}

fn in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_[]$.".contains(&byte)
}

impl Cell<'_> {
    pub fn function(&mut self, whole: &[u8], lane: Lane) -> Result<Lit> {
        self.budget.spend(2 * whole.len(), self.module.at)?;
        let mut function = Function { cell: self, whole, rest: whole, lane, depth: 0 };
        let value = function.chain(Operator::Or)?;
        if function.peek().is_some() { Err(function.malformed()) } else { Ok(value) }
    }
}

impl Function<'_, '_, '_> {
    fn malformed(&self) -> InputError {
        self.cell.fault(format!("\"{}\" is not a Boolean function", excerpt(self.whole)))
    }

    fn peek(&mut self) -> Option<u8> {
        let blank = self.rest.iter().take_while(|byte| byte.is_ascii_whitespace() || **byte == b'\\').count();
        self.rest = &self.rest[blank..];
        self.rest.first().copied()
    }

    fn accept(&mut self, symbols: &[u8]) -> bool {
        self.peek().is_some_and(|byte| symbols.contains(&byte)) && self.rest.split_off_first().is_some()
    }

    /// Operands joined by `operator`, from the left.
    fn chain(&mut self, operator: Operator) -> Result<Lit> {
        let mut value = self.operand(operator)?;
        while match operator {
            Operator::Or => self.accept(b"|+"),
            Operator::And => {
                self.accept(b"&*") || self.peek().is_some_and(|byte| in_name(byte) || b"(!".contains(&byte))
            }
            Operator::Xor => self.accept(b"^"),
        } {
            let next = self.operand(operator)?;
            value = self.cell.module.apply(operator, value, next);
        }
        Ok(value)
    }

    fn operand(&mut self, of: Operator) -> Result<Lit> {
        match of {
            Operator::Or => self.chain(Operator::And),
            Operator::And => self.chain(Operator::Xor),
            Operator::Xor => {
                let mut negate = false;
                while self.accept(b"!") {
                    negate = !negate;
                }
                let value = self.primary()?;
                while self.accept(b"'") {
                    negate = !negate;
                }
                Ok(value ^ negate)
            }
        }
    }

    fn primary(&mut self) -> Result<Lit> {
        if self.accept(b"(") {
            self.depth += 1;
            self.cell.budget.check(
                Limit::Nesting,
                self.depth,
                "the depth of brackets",
                self.cell.module.at,
            )?;
            let value = self.chain(Operator::Or)?;
            self.depth -= 1;
            return if self.accept(b")") { Ok(value) } else { Err(self.malformed()) };
        }
        let name;
        (name, self.rest) = self.rest.split_at(self.rest.iter().take_while(|&&byte| in_name(byte)).count());
        match name {
            b"" => Err(self.malformed()),
            b"0" | b"1" => Ok(Lit::FALSE ^ (name == b"1")),
            _ => self.cell.signal(&text(name), self.lane),
        }
    }
}
