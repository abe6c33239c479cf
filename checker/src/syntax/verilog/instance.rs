//! The statements that make logic: `assign`, gate primitives, and instances of modules and cells.

use super::bit::Bit;
use super::parser::{Parser, Setting};
use super::term::Op;
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::syntax::gates::{Gates, Operator};
use crate::syntax::module::{Actual, Drive, Net};

#[derive(Clone, Copy)]
pub(super) enum Primitive {
    /// One output, and then any number of inputs.
    Join(Operator),
    /// Any number of outputs, and then one input.
    Buffer,
    /// An output, an input, and a control that turns it on at this value.
    Tristate(bool),
    /// Any number of outputs, which it pulls to 0.
    Pull,
}

/// The primitive of a keyword, and whether it negates its output.
pub(super) fn primitive(keyword: &[u8]) -> Option<(Primitive, bool)> {
    let kind = match keyword {
        b"and" | b"nand" => Primitive::Join(Operator::And),
        b"or" | b"nor" => Primitive::Join(Operator::Or),
        b"xor" | b"xnor" => Primitive::Join(Operator::Xor),
        b"buf" | b"not" => Primitive::Buffer,
        b"bufif0" | b"notif0" => Primitive::Tristate(false),
        b"bufif1" | b"notif1" => Primitive::Tristate(true),
        b"pulldown" | b"pullup" => Primitive::Pull,
        _ => return None,
    };
    Some((kind, keyword.starts_with(b"n") || keyword == b"xnor" || keyword == b"pullup"))
}

impl Parser<'_, '_> {
    pub fn assignment(&mut self) -> Result<()> {
        self.bits.clear();
        if self.value(0)?.0 != Actual::Nets {
            return Err(self.error("the left side of an assign is not a net", "correct it"));
        }
        self.expect("=")?;
        self.assign()
    }

    /// Drives the nets on `bits` with the expression that follows.
    pub fn assign(&mut self) -> Result<()> {
        let width = self.bits.len();
        self.module.at = self.token.line;
        self.value(width)?;
        for offset in 0..width {
            let net = self.driven(self.bits[offset])?;
            self.bits[width + offset].drive(&mut self.module, net);
        }
        Ok(())
    }

    fn driven(&self, bit: Bit) -> Result<Var> {
        if let Bit::Net(net) = bit {
            Ok(net)
        } else {
            Err(self.error("an output of a gate is not a net", "connect a net"))
        }
    }

    /// One gate, or an array of them. `operands` is room to work in.
    pub fn gate(&mut self, (kind, negate): (Primitive, bool), operands: &mut Vec<Lit>) -> Result<()> {
        self.module.at = self.token.line;
        let mut count = 1;
        if self.at_name() {
            self.advance()?;
            count = Net { range: self.range()?, ..Net::scalar(Var::CONSTANT) }.width();
        }
        self.bits.clear();
        self.expect("(")?;
        self.list(")", |parser| parser.terminal(count))?;
        if matches!(kind, Primitive::Pull) {
            self.bits.extend([Bit::ZERO].repeat(count));
        }
        let terminals = self.bits.len() / count;
        if terminals < 2 || (matches!(kind, Primitive::Tristate(_)) && terminals != 3) {
            return Err(self.module.error("a gate has the wrong number of terminals", "correct it"));
        }
        let outputs = if matches!(kind, Primitive::Buffer | Primitive::Pull) { terminals - 1 } else { 1 };
        for element in 0..count {
            operands.clear();
            operands.extend(
                (outputs..terminals).map(|at| self.bits[at * count + element].read(&mut self.module)),
            );
            let (value, drive) = match kind {
                Primitive::Join(operator) => (self.module.tree(operator, operands), Drive::Strong),
                Primitive::Pull => (operands[0], Drive::Pull),
                Primitive::Buffer => (operands[0], Drive::Strong),
                Primitive::Tristate(on) => (operands[0], Drive::Tristate(operands[1] ^ !on)),
            };
            for output in 0..outputs {
                let net = self.driven(self.bits[output * count + element])?;
                self.module.drive(net, value ^ negate, drive);
            }
        }
        Ok(())
    }

    /// Pushes one bit for each of `count` gates.
    fn terminal(&mut self, count: usize) -> Result<()> {
        let start = self.bits.len();
        self.value(0)?;
        if matches!(self.terms[..], [term] if matches!(term.op, Op::Integer(0 | 1))) && count == 1 {
            self.bits.truncate(start + 1);
        }
        let width = self.bits.len() - start;
        if width != 1 && width != count {
            let cause = format!("a terminal of a gate has {width} bits");
            return Err(self.error(cause, "give it one bit, or one for each gate of an array such as g[3:0]"));
        }
        self.spend(3 * (count - 1))?;
        self.bits.resize(start + count, self.bits[start]);
        Ok(())
    }

    /// A statement that makes instances of one module or cell.
    pub fn instances(&mut self) -> Result<()> {
        self.module.at = self.token.line;
        let kind = self.name()?;
        let settings = self.settings()?;
        let mut first = true;
        self.list(";", |parser| {
            if !std::mem::take(&mut first) {
                parser.module.at = parser.token.line;
            }
            parser.instance(kind, &settings)
        })
    }

    fn instance(&mut self, kind: &[u8], settings: &[Setting]) -> Result<()> {
        // An instance of a user-defined primitive needs no name.
        let name = if self.peek() == b"(" { b"" } else { self.name()? };
        let range = self.range()?;
        let first = self.module.connections.len();
        self.expect("(")?;
        if !self.accept(")")? {
            let named = self.peek() == b".";
            self.list(")", |parser| parser.connection(named))?;
        }
        let array = Net { range, ..Net::scalar(Var::CONSTANT) };
        for element in 0..array.width() {
            let indexed = array.index(element).map(|index| [name, format!("[{index}]").as_bytes()].concat());
            let name = indexed.as_deref().unwrap_or(name);
            if range.is_some() {
                self.spend(4 + name.len() + self.module.connections.len() - first)?;
            }
            let number = self.module.add_instance(kind, Some(name).filter(|name| !name.is_empty()), first)?;
            self.module.elements.extend(range.map(|_| (number, (element as u32, array.width() as u32))));
            for setting in settings {
                self.spend(4 + name.len() + setting.text.len())?;
                self.scope.overrides.push((name.to_vec(), self.module.at, setting.clone()));
            }
        }
        Ok(())
    }

    fn connection(&mut self, named: bool) -> Result<()> {
        let mut pin = None;
        if named {
            self.expect(".")?;
            pin = Some(self.name()?);
            self.expect("(")?;
        }
        self.bits.clear();
        let (actual, signed) =
            if matches!(self.peek(), b"," | b")") { (Actual::Nets, false) } else { self.value(0)? };
        for bit in &self.bits {
            let signal = bit.connect(&mut self.module);
            self.module.bits.push(signal);
        }
        self.module.end_connection(pin, actual, signed);
        if named { self.expect(")") } else { Ok(()) }
    }
}
