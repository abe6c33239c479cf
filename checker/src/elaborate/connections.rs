//! Checks an instance against its module: which port each connection meets, and with which bits.

use std::borrow::Cow;

use crate::error::{InputError, Result};
use crate::logic::Lit;
use crate::syntax::constant::Value;
use crate::syntax::library::Library;
use crate::syntax::module::{Actual, Direction, Instance, Module, Port};
use crate::text::excerpt;

/// An instance, in the module that holds it.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub outer: &'a Module,
    pub index: usize,
    pub library: &'a Library,
}

/// The ports of a cell that are connected by position: those that carry signals.
fn signal_ports(cell: &Module) -> impl Iterator<Item = &Port> {
    cell.ports.iter().filter(|port| port.direction != Direction::Power)
}

impl<'a> Site<'a> {
    pub fn instance(self) -> &'a Instance {
        &self.outer.instances[self.index]
    }

    /// Which one of its array it is, and how many there are.
    pub fn element(self) -> (u32, u32) {
        self.outer.elements.get(&self.index).copied().unwrap_or((0, 1))
    }

    pub fn kind(self) -> Cow<'a, str> {
        self.outer.types.text(self.instance().kind as usize)
    }

    pub fn parameters(self) -> Option<&'a (String, Vec<(String, Value)>)> {
        self.outer.parameters.get(&self.index)
    }

    pub fn pin(self, connection: usize) -> Option<&'a [u8]> {
        Some(self.outer.pins.get(self.outer.connections[connection].pin as usize))
            .filter(|pin| !pin.is_empty())
    }

    pub fn is_by_position(self) -> bool {
        self.outer.connections_of(self.index).next().is_some_and(|first| self.pin(first).is_none())
    }

    pub fn fault(self, cause: impl AsRef<str>, remedy: &str) -> InputError {
        let (name, kind) = (self.outer.instance_names.text(self.index), self.kind());
        let cause = format!("instance {name} of {kind} {}", cause.as_ref());
        InputError::new(&self.outer.file, self.instance().line, cause, remedy)
    }

    pub fn has_signal_pin(self) -> bool {
        let is_supply = |connection| self.pin(connection).is_some_and(|pin| self.library.is_supply(pin));
        !self.outer.connections_of(self.index).all(is_supply)
    }

    /// An instance of an unknown type is refused if it has a signal pin.
    pub fn check_unknown(self) -> Result<()> {
        if !self.has_signal_pin() {
            return Ok(());
        }
        let cause = format!("no library has cell {}", self.kind());
        let remedy = format!("add its Liberty file with --lib, or give --blackbox {}", self.kind());
        Err(InputError::new(&self.outer.file, self.instance().line, cause, remedy))
    }

    /// A cell that the netlist has `redeclared` has two orders of its pins.
    pub fn check(self, inner: &Module, redeclared: bool) -> Result<()> {
        if !inner.is_box && self.parameters().is_some() {
            let remedy = format!("apply them with `eclor elaborate`, or give --blackbox {}", self.kind());
            return Err(self.fault("has parameters", &remedy));
        }
        let count = self.outer.connections_of(self.index).len();
        if inner.is_cell && self.is_by_position() && (redeclared || count != signal_ports(inner).count()) {
            return Err(self.fault("is connected by position, and the order is in doubt", "name the pins"));
        }
        Ok(())
    }

    /// The port that a connection goes to, unless it is a supply. Marks it in `connected`.
    pub fn port<'m>(
        self,
        connection: usize,
        inner: &'m Module,
        connected: &mut [bool],
    ) -> Result<Option<&'m Port>> {
        let position = connection - self.instance().connections.0 as usize;
        let port = match self.pin(connection) {
            Some(pin) => match inner
                .port_names
                .get(pin)
                .copied()
                .or_else(|| inner.nets[inner.net_names.find(pin)?].port())
            {
                Some(port) => Some(&inner.ports[port as usize]),
                None if inner.is_cell && self.library.is_supply(pin) => return Ok(None),
                None => return Err(self.fault(format!("has no pin {}", excerpt(pin)), "correct the name")),
            },
            None if inner.is_cell => signal_ports(inner).nth(position),
            None => inner.ports.get(position),
        };
        let port = port.ok_or_else(|| self.fault("has too many connections", "remove some"))?;
        if std::mem::replace(&mut connected[port.net.port().unwrap_or_default() as usize], true) {
            return Err(self.fault(format!("has two connections to {}", port.name), "remove one"));
        }
        Ok(Some(port).filter(|port| port.direction != Direction::Power))
    }

    /// Whether some connection is not as wide as its port, as when a parameter has changed that.
    pub fn has_other_widths(self, inner: &Module) -> Result<bool> {
        let (mut connected, elements) = (vec![false; inner.ports.len()], self.element().1 as usize);
        self.outer.connections_of(self.index).try_fold(false, |found, connection| {
            let (port, bits) =
                (self.port(connection, inner, &mut connected)?, self.outer.bits_of(connection).len());
            Ok(found || port.is_some_and(|port| ![0, port.width(), port.width() * elements].contains(&bits)))
        })
    }

    /// The bits that a connection brings to a port. Their number may differ from the port's only
    /// where the language says what that means.
    pub fn bits(self, number: usize, port: &Port) -> Result<&'a [Lit]> {
        let (actual, mut bits) = (self.outer.connections[number].actual, self.outer.bits_of(number));
        let (width, (element, elements)) = (port.width(), self.element());
        if bits.len() == width * elements as usize {
            bits = &bits[element as usize * width..][..width];
        }
        if port.direction != Direction::Input && actual != Actual::Nets {
            return Err(self.fault(format!("drives an expression from {}", port.name), "connect a net"));
        }
        let adapts = match port.direction {
            Direction::Input => bits.len() > width || actual != Actual::Exact,
            direction => direction == Direction::Output,
        };
        if bits.is_empty() || bits.len() == width || (adapts && elements == 1) {
            return Ok(bits);
        }
        let cause = format!("has a connection of width {} to {}, of width {width}", bits.len(), port.name);
        Err(self.fault(cause, "make the widths agree"))
    }
}
