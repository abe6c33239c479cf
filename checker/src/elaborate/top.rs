//! Makes the ports of the top module a design's inputs and outputs (spec/circuits.md, "Ports").
//!
//! The variables of the top module are also its flat nodes.

use super::design::{Design, Port};
use super::nets::{Nets, Weak};
use crate::error::Result;
use crate::logic::Lit;
use crate::syntax::gates::{Gates, Node};
use crate::syntax::module::{Direction, Drive, Module};

/// Drives each input and `inout` from outside. Returns that value for each bit of each port.
/// A port that is listed again gets none.
pub(crate) fn drive_inputs(top: &Module, nets: &mut Nets) -> Result<Vec<Option<Lit>>> {
    let (mut values, mut seen) = (Vec::new(), vec![false; top.nodes.len()]);
    for (port, offset) in top.ports.iter().flat_map(|port| port.bits()) {
        let net = port.bit(offset);
        if port.direction == Direction::Output || std::mem::replace(&mut seen[net.index()], true) {
            values.push(None);
            continue;
        }
        let drive = if port.direction == Direction::Input { Drive::Strong } else { Drive::Outside };
        let mut line = top.lines[net.index()];
        if drive == Drive::Strong && nets.nodes[net.index()] != Node::Net {
            line = top.drivers.iter().find(|driver| driver.net == net).map_or(line, |driver| driver.line);
        }
        nets.place = (0, net);
        let value = nets.node(Node::Unknown);
        nets.drive(net.lit(), value, drive, (0, line))?;
        values.push(Some(value));
    }
    Ok(values)
}

/// Lists the ports once the nets are resolved, which settles what each `inout` is.
pub(crate) fn list_ports(top: &Module, outside: Vec<Option<Lit>>, nets: &mut Nets, design: &mut Design) {
    for ((port, offset), outside) in top.ports.iter().flat_map(|port| port.bits()).zip(outside) {
        let (net, inout) = (port.bit(offset), port.direction == Direction::Inout);
        let (name, bus) = top.pin_name(port, offset);
        let weak = nets.weakness(net.lit());
        let bit = |signal| Port {
            name: name.clone(),
            bus: bus.clone(),
            inout,
            signal,
            driven: None,
            dont_care: None,
        };
        if let Some(value) = outside.filter(|_| !inout || weak.is_some()) {
            nets.nodes[value.var().index()] = Node::Input(design.inputs.len() as u32);
            design.inputs.push(bit(value));
        }
        let output = match (port.direction, weak) {
            (Direction::Input, _) | (Direction::Inout, Some(Weak::Outside)) => continue,
            (_, Some(Weak::Tristate(bus))) => Port { driven: Some(bus.driven), ..bit(bus.value) },
            _ => bit(net.lit()),
        };
        design.outputs.push(Port { dont_care: top.dont_cares.get(&net).copied(), ..output });
    }
}
