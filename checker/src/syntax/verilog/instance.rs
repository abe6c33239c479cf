//! The statements that make logic: `assign`, gate primitives, and instances of modules and cells.

use super::bit::Bit;
use super::lexer::Kind;
use super::parser::Parser;
use super::term::Op;
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::syntax::gates::{Gates, Operator};
use crate::syntax::module::{Actual, Drive, Net};
use crate::text::{excerpt, text};

#[derive(Clone, Copy)]
pub(super) enum Primitive {
    /// One output, and then any number of inputs.
    Join(Operator),
    /// Any number of outputs, and then one input.
    Buffer,
    /// An output, an input, and a control that turns it on at this value.
    Tristate(bool),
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
        _ => return None,
    };
    Some((kind, keyword.starts_with(b"n") || keyword == b"xnor"))
}

impl Parser<'_> {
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
        let terminals = self.bits.len() / count;
        if terminals < 2 || (matches!(kind, Primitive::Tristate(_)) && terminals != 3) {
            return Err(self.module.error("a gate has the wrong number of terminals", "correct it"));
        }
        let outputs = if matches!(kind, Primitive::Buffer) { terminals - 1 } else { 1 };
        for element in 0..count {
            operands.clear();
            operands.extend(
                (outputs..terminals).map(|at| self.bits[at * count + element].read(&mut self.module)),
            );
            let (value, drive) = match kind {
                Primitive::Join(operator) => (self.module.tree(operator, operands), Drive::Strong),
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
        let mut settings = Vec::new();
        if self.accept("#")? {
            if self.accept("(")? {
                self.list(")", |parser| {
                    parser.setting(settings.len()).map(|setting| settings.push(setting))
                })?;
            } else {
                settings.push(format!("#0={}", text(self.advance()?.text)));
            }
        }
        settings.retain(|setting| !setting.ends_with('='));
        let mut first = true;
        self.list(";", |parser| {
            if !std::mem::take(&mut first) {
                parser.module.at = parser.token.line;
            }
            parser.instance(kind, &settings)
        })
    }

    /// `NAME=value`, or `#0=value` for a parameter that is set by its position.
    fn setting(&mut self, position: usize) -> Result<String> {
        if !self.accept(".")? {
            return Ok(format!("#{position}={}", self.setting_value()?));
        }
        let name = text(self.name()?);
        self.expect("(")?;
        let value = self.setting_value()?;
        self.expect(")")?;
        Ok(format!("{name}={value}"))
    }

    /// A value as text. Equal texts are equal values, since they hold no names.
    fn setting_value(&mut self) -> Result<String> {
        let mut value = String::new();
        for token in self.tokens()? {
            match token.kind {
                Kind::Word | Kind::Escaped => {
                    return Err(self.behavioural("a parameter that is set from another"));
                }
                Kind::Based => value.push('\''),
                _ if !value.is_empty() => value.push(' '),
                _ => {}
            }
            value.push_str(&text(token.text));
        }
        Ok(value)
    }

    /// `defparam instance.NAME = value`, for an instance of this module.
    pub fn defparam(&mut self) -> Result<()> {
        let (line, instance) = (self.token.line, self.name()?);
        self.expect(".")?;
        let name = text(self.name()?);
        self.expect("=")?;
        let setting = format!("{name}={}", self.setting_value()?);
        self.scope.overrides.push((instance.to_vec(), line, setting));
        Ok(())
    }

    fn instance(&mut self, kind: &[u8], settings: &[String]) -> Result<()> {
        let (name, range) = (self.name()?, self.range()?);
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
            self.module.add_instance(kind, Some(name), first)?.element =
                (element as u32, array.width() as u32);
            for setting in settings {
                self.spend(4 + name.len() + setting.len())?;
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

    /// Gives each instance the parameters that were set on it, in an order that the file does not decide.
    pub fn attach_overrides(&mut self) -> Result<()> {
        let mut overrides = std::mem::take(&mut self.scope.overrides);
        overrides.sort_by(|a, b| (&a.0, &a.2).cmp(&(&b.0, &b.2)));
        for settings in overrides.chunk_by(|a, b| a.0 == b.0) {
            let (name, texts) =
                (&settings[0].0, settings.iter().map(|setting| &*setting.2).collect::<Vec<_>>());
            self.module.at = settings[0].1;
            let Some(instance) = self.module.instance_names.find(name) else {
                return Err(self
                    .module
                    .error(format!("a defparam names no instance {}", excerpt(name)), "correct it"));
            };
            if texts.windows(2).any(|pair| pair[0].split('=').next() == pair[1].split('=').next()) {
                return Err(self
                    .module
                    .error(format!("a parameter of {} is set twice", excerpt(name)), "remove one"));
            }
            self.module.parameters.insert(instance, texts.join(", "));
        }
        Ok(())
    }
}
