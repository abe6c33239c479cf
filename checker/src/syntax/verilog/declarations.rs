//! Declarations of nets, and of variables that nothing uses.

use super::bit::Bit;
use super::literal::attribute_bits;
use super::parser::Parser;
use crate::error::Result;
use crate::logic::Lit;
use crate::syntax::module::{Direction, Drive};
use crate::text::{excerpt, text};

/// What a declaration says of each name in it.
#[derive(Default)]
pub(super) struct Declaration {
    init: Option<Vec<u8>>,
    direction: Option<Direction>,
    /// The driver that comes with its type, and that driver's value.
    driver: Option<(Drive, bool)>,
    /// SystemVerilog's `logic`, on which `=` gives a first value and not a driver.
    variable: bool,
    signed: bool,
    range: Option<(i32, i32)>,
}

/// For a type of net, the driver that comes with it.
pub(super) fn net_type(keyword: &[u8]) -> Option<Option<(Drive, bool)>> {
    Some(match keyword {
        b"wire" | b"tri" | b"uwire" | b"logic" => None,
        b"supply0" | b"supply1" => Some((Drive::Strong, keyword == b"supply1")),
        b"tri0" | b"tri1" => Some((Drive::Pull, keyword == b"tri1")),
        b"wor" | b"trior" => Some((Drive::Wins, true)),
        b"wand" | b"triand" => Some((Drive::Wins, false)),
        _ => return None,
    })
}

impl Parser<'_, '_> {
    pub fn declarations(&mut self) -> Result<()> {
        let declaration = self.declaration()?;
        self.list(";", |parser| parser.declare(&declaration))
    }

    /// The part of a declaration before its names.
    pub fn declaration(&mut self) -> Result<Declaration> {
        let direction = match self.peek() {
            b"input" => Some(Direction::Input),
            b"output" => Some(Direction::Output),
            b"inout" => Some(Direction::Inout),
            _ => None,
        };
        let mut declaration =
            Declaration { direction, init: self.lexer.init.take(), ..Declaration::default() };
        if direction.is_some() {
            self.advance()?;
        }
        match net_type(self.peek()) {
            Some(driver) => {
                (declaration.driver, declaration.variable) = (driver, self.advance()?.text == b"logic")
            }
            None if self.module.is_box && self.accept("reg")? => {}
            None => self.refuse_keyword()?,
        }
        let _hint = self.accept("vectored")? || self.accept("scalared")?;
        declaration.signed = self.accept("signed")?;
        declaration.range = self.range()?;
        self.skip_delay()?;
        Ok(declaration)
    }

    /// One name of a declaration. A net may be declared again, as a port and as a wire, with the same range.
    pub fn declare(&mut self, declaration: &Declaration) -> Result<()> {
        let &Declaration { direction, range, signed, .. } = declaration;
        self.module.at = self.token.line;
        let name = self.name()?;
        let (count, number) = (self.module.nets.len(), self.new_net(name, range, false)?);
        let before = (number < count).then(|| self.module.nets[number]);
        let has_logic = !self.module.drivers.is_empty() || !self.module.instances.is_empty();
        if self.module.fault.is_some()
            || before.is_some_and(|net| { net.range } != range || (signed && !net.signed && has_logic))
        {
            self.scope.late.push((name, range, signed));
        }
        self.module.nets[number].signed |= signed;
        let net = self.module.nets[number];
        let other_direction =
            |direction| *self.scope.directions.entry(number).or_insert(direction) != direction;
        let is_parameter =
            !self.scope.parameters.is_empty() && self.scope.parameters.contains_key(&*text(name));
        if { net.range } != range || direction.is_some_and(other_direction) || is_parameter {
            let fault =
                self.module.error(format!("{} is declared in two ways", excerpt(name)), "make them agree");
            self.module.fault.get_or_insert(fault);
        }
        if self.module.fault.is_some() || self.module.is_box {
            return if self.peek() == b"=" { self.tokens().map(drop) } else { Ok(()) };
        }
        if let Some((drive, value)) = declaration.driver {
            self.scope.supplies.extend((drive == Drive::Strong).then_some(number));
            (0..net.width()).for_each(|offset| self.module.drive(net.bit(offset), Lit::FALSE ^ value, drive));
        }
        let initial = declaration.init.as_ref().and_then(|init| attribute_bits(init, net.width()));
        for (offset, bit) in initial.into_iter().flatten().enumerate() {
            if let Bit::Value(value) = bit {
                self.module.initial.push((net.bit(offset), value == Lit::TRUE));
            }
        }
        match self.peek() {
            b"[" => Err(self.behavioural("an array of nets")),
            b"=" if declaration.variable || direction.is_some() => Err(self.behavioural("an initial value")),
            b"=" => {
                self.advance()?;
                self.bits.clear();
                self.bits.extend((0..net.width()).map(|offset| Bit::Net(net.bit(offset))));
                self.assign()
            }
            _ => Ok(()),
        }
    }

    /// The number of the net called `name`, which is made with `range` if it is new.
    pub fn new_net(&mut self, name: &[u8], range: Option<(i32, i32)>, signed: bool) -> Result<usize> {
        self.spend(range.map_or(0, |(left, right)| left.abs_diff(right) as usize))?;
        let number = self.module.declare(name, range);
        self.module.nets[number].signed |= signed;
        Ok(number)
    }

    /// `reg` and its like. They are only noted, for `refuse_used_variables`.
    pub fn variables(&mut self) -> Result<()> {
        self.advance()?;
        self.accept("signed")?;
        self.range()?;
        self.list(";", |parser| {
            parser.scope.variables.push(parser.token);
            parser.name().and_then(|_| parser.tokens()).map(drop)
        })
    }

    pub fn refuse_used_variables(&mut self) -> Result<()> {
        let used = self.scope.variables.iter().find(|name| self.module.net_names.find(name.text).is_some());
        used.map_or(Ok(()), |name| {
            Err(self.behavioural_at(&format!("the variable {}", excerpt(name.text)), name.line))
        })
    }
}
