//! A module's header, and the ports that it lists: names, or expressions such as `.y({p, q[1:0]})`.

use std::collections::{HashMap, HashSet};

use super::parser::{HeaderPort, Parser, Part};
use crate::error::Result;
use crate::logic::Var;
use crate::syntax::library::is_supply_name;
use crate::syntax::module::{Direction, Net, Port};
use crate::text::{excerpt, text};

impl<'a> Parser<'a, '_> {
    pub fn header(&mut self) -> Result<()> {
        if self.accept("#")? {
            self.expect("(")?;
            if !self.accept(")")? {
                self.parameters(")")?;
            }
        }
        if self.accept("(")? {
            let mut declaration = None;
            self.list(")", |parser| {
                if matches!(parser.peek(), b"input" | b"output" | b"inout") {
                    declaration = Some(parser.declaration()?);
                } else if parser.peek() == b")" {
                    return Ok(());
                }
                let name = parser.token.text;
                let port = match &declaration {
                    Some(declaration) => parser.declare(declaration).map(|()| HeaderPort::Net(name)),
                    None => parser.header_port(),
                }?;
                parser.scope.header.push(port);
                Ok(())
            })?;
        }
        self.expect(";")
    }

    fn header_port(&mut self) -> Result<HeaderPort<'a>> {
        let (mut name, mut parts) = (&b""[..], Vec::new());
        if self.accept(".")? {
            name = self.name()?;
            self.expect("(")?;
        }
        let mut part = |parser: &mut Self| {
            let (net, mut select) = (parser.name()?, None);
            if parser.accept("[")? {
                let left = parser.constant()?;
                select = Some((left, if parser.accept(":")? { parser.constant()? } else { left }));
                parser.expect("]")?;
            }
            parts.push((net, select));
            Ok(())
        };
        match self.peek() {
            b"," | b")" => {}
            b"{" => self.advance().and_then(|_| self.list("}", part))?,
            _ => part(self)?,
        }
        if !name.is_empty() {
            self.expect(")")?;
        }
        Ok(match parts[..] {
            [(net, None)] if name.is_empty() => HeaderPort::Net(net),
            _ => HeaderPort::Expression(name, parts),
        })
    }

    /// Makes the ports, in the order of the header.
    pub fn ports(&mut self) -> Result<()> {
        self.module.at = self.module.line;
        self.scope.supplies.sort_unstable();
        let header = std::mem::take(&mut self.scope.header);
        let (mut listed, mut inputs, mut selects) = (HashSet::new(), HashSet::new(), HashMap::new());
        let has_expression = header.iter().any(|port| matches!(port, HeaderPort::Expression(..)));
        for port in header {
            match port {
                HeaderPort::Net(name) => {
                    let (number, direction) = self.port_net(name)?;
                    self.module.add_port(number, direction);
                    listed.insert(number);
                }
                HeaderPort::Expression(name, parts) => {
                    if let ([], &[(net, _)]) = (name, &parts[..]) {
                        selects
                            .entry(net)
                            .and_modify(|port| *port = None)
                            .or_insert(Some(self.module.ports.len() as u32));
                    }
                    self.expression_port(name, &parts, &mut listed)?
                }
            }
        }
        let module = &mut self.module;
        // Tools let the only select of a net go by the net's name.
        for (net, port) in selects.into_iter().filter_map(|(net, port)| Some((net, port?))) {
            if module.net_names.find(net).is_some_and(|number| module.nets[number].port().is_none()) {
                module.port_names.entry(net.to_vec()).or_insert(port);
            }
        }
        for (port, offset) in
            module.pins().filter(|(port, _)| has_expression && port.direction != Direction::Output)
        {
            if !inputs.insert(port.bit(offset)) {
                let cause = format!(
                    "two ports lead into net {}",
                    module.name_of(port.bit(offset)).unwrap_or_default()
                );
                return Err(module.error(cause, "give each a net of its own"));
            }
        }
        match self.scope.directions.keys().filter(|number| !listed.contains(number)).min() {
            Some(&number) => {
                module.at = module.lines[module.nets[number].first.index()];
                let cause = format!("port {} is not in the module's header", module.net_names.text(number));
                Err(module.error(cause, "add it there"))
            }
            None => Ok(()),
        }
    }

    /// The number and the direction of a net in the header. An input that is a supply carries no signal.
    fn port_net(&self, name: &[u8]) -> Result<(usize, Direction)> {
        let number = self.module.net_names.find(name);
        let Some((number, &direction)) =
            number.and_then(|number| Some((number, self.scope.directions.get(&number)?)))
        else {
            let cause = format!("port {} has no direction", excerpt(name));
            return Err(self.module.error(cause, "declare it input, output or inout"));
        };
        let supply = self.scope.supplies.binary_search(&number).is_ok()
            || (self.module.is_box && is_supply_name(name));
        Ok((number, if supply && direction != Direction::Output { Direction::Power } else { direction }))
    }

    fn expression_port(&mut self, name: &[u8], parts: &[Part], listed: &mut HashSet<usize>) -> Result<()> {
        let (mut bits, mut shared, mut signed) = (Vec::<Var>::new(), None, false);
        for &(part, select) in parts.iter().rev() {
            let (number, direction) = self.port_net(part)?;
            let net = self.module.nets[number];
            let (high, low) = match select {
                Some((left, right)) => (net.offset(left.into()), net.offset(right.into())),
                None => (net.width() as i64 - 1, 0),
            };
            if low < 0
                || high < low
                || high >= net.width() as i64
                || *shared.get_or_insert(direction) != direction
            {
                let cause =
                    format!("a port's part {} is outside its range, or of another direction", excerpt(part));
                return Err(self.module.error(cause, "correct the header"));
            }
            self.spend((high - low) as usize)?;
            bits.extend((low..=high).map(|offset| net.bit(offset as usize)));
            signed = net.signed && select.is_none() && parts.len() == 1;
            listed.insert(number);
        }
        let (index, module) = (self.module.ports.len() as u32, &mut self.module);
        if !name.is_empty() && module.port_names.insert(name.to_vec(), index).is_some() {
            return Err(module.error(format!("two ports are called {}", excerpt(name)), "rename one"));
        }
        let range = (bits.len() > 1).then(|| (bits.len() as i32 - 1, 0));
        let (net, direction) =
            (Net { first: Var::CONSTANT, range, signed, port: index }, shared.unwrap_or(Direction::Input));
        module.ports.push(Port { name: text(name).into(), direction, net, parts: Some(bits) });
        Ok(())
    }
}
