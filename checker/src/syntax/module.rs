//! What every reader makes: modules of gates, nets, registers and instances, not yet flattened.
//!
//! A Verilog module, a BLIF model, a Liberty cell and a whole AIGER or BENCH file are each one. Nets,
//! instances and connections are packed, since a chip has tens of millions.

use std::collections::BTreeMap;

use super::constant::{Parameter, Value};
use super::gates::{Gates, Node};
use super::names::Names;
use crate::error::InputError;
use crate::logic::{Lit, Var};

#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub name: String,
    pub file: String,
    /// The line on which it starts.
    pub line: u32,
    /// The line that the reader is on, which new nodes and drivers take.
    pub at: u32,
    pub is_cell: bool,
    /// Whether it is one of Yosys's own cells.
    pub is_built_in: bool,
    /// Whether it is a cell that format 1 takes as a box where a netlist declares it one.
    pub is_recent: bool,
    pub is_box: bool,
    /// Whether `--blackbox` made it a box, and whether it is one that no file declares.
    pub is_chosen: bool,
    pub is_missing: bool,
    /// Whether it counts only if nothing else has its name, as one that `-v` brings does.
    pub is_spare: bool,
    /// Why it cannot be modelled. This is an error only if it is used.
    pub fault: Option<InputError>,
    pub nodes: Vec<Node>,
    /// The line of each node.
    pub lines: Vec<u32>,
    pub net_names: Names,
    /// In the order of `net_names`, and so of their variables.
    pub nets: Vec<Net>,
    pub ports: Vec<Port>,
    /// The number of each port that has a name of its own, as `.y(w)` has.
    pub port_names: BTreeMap<Vec<u8>, u32>,
    pub drivers: Vec<Driver>,
    pub registers: Vec<Register>,
    /// What `init` attributes say of its nets.
    pub initial: Vec<(Var, bool)>,
    /// For the variable of an output, when its value does not matter.
    pub dont_cares: BTreeMap<Var, Lit>,
    pub instance_names: Names,
    /// In the order of `instance_names`.
    pub instances: Vec<Instance>,
    /// For each instance in an array: which one it is, from the right, and how many there are.
    pub elements: BTreeMap<usize, (u32, u32)>,
    /// Its own parameters.
    pub declared: Vec<Parameter>,
    /// For each instance that sets parameters: the settings as text, and each name with its value.
    pub parameters: BTreeMap<usize, (String, Vec<(String, Value)>)>,
    /// Each `defparam` that reaches below its own instances: the path, the name and the value.
    pub deep_settings: Vec<(String, String, Value)>,
    pub has_defparam: bool,
    /// The types of the instances.
    pub types: Names,
    /// The pins that the connections name.
    pub pins: Names,
    pub connections: Vec<Connection>,
    /// The signals of the connections, each least significant bit first.
    pub bits: Vec<Lit>,
}

/// A scalar or a bus. Its bits are consecutive variables, least significant first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed)]
pub(crate) struct Net {
    pub first: Var,
    /// The left and the right index of a bus.
    pub range: Option<(i32, i32)>,
    pub signed: bool,
    /// The first port that it is, or `u32::MAX`.
    pub port: u32,
}

impl Net {
    pub fn scalar(var: Var) -> Net {
        Net { first: var, range: None, signed: false, port: u32::MAX }
    }

    pub fn port(&self) -> Option<u32> {
        Some(self.port).filter(|&port| port != u32::MAX)
    }

    pub fn width(&self) -> usize {
        self.range.map_or(1, |(left, right)| left.abs_diff(right) as usize + 1)
    }

    pub fn bit(&self, offset: usize) -> Var {
        Var(self.first.0 + offset as u32)
    }

    /// The index by which a bus knows the bit at `offset`.
    pub fn index(&self, offset: usize) -> Option<i32> {
        self.range
            .map(|(left, right)| if left >= right { right + offset as i32 } else { right - offset as i32 })
    }

    /// The offset of the bit with this index, which may lie outside the bus. A scalar has none inside.
    pub fn offset(&self, index: i64) -> i64 {
        self.range.map_or(-1, |(left, right)| (index - i64::from(right)) * if left >= right { 1 } else { -1 })
    }

    pub fn bit_name(&self, name: &str, offset: usize) -> String {
        self.index(offset).map_or_else(|| name.to_owned(), |index| format!("{name}[{index}]"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    Output,
    Inout,
    /// A supply pin, which carries no signal.
    Power,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Port {
    pub name: String,
    pub direction: Direction,
    pub net: Net,
    /// If it is an expression, its bits. Then `net` gives only their indices.
    pub parts: Option<Vec<Var>>,
}

impl Port {
    pub fn width(&self) -> usize {
        self.parts.as_ref().map_or(self.net.width(), Vec::len)
    }

    pub fn bit(&self, offset: usize) -> Var {
        self.parts.as_ref().map_or(self.net.bit(offset), |parts| parts[offset])
    }

    /// The port with the offset of each of its bits, unless it is a supply.
    pub fn bits(&self) -> impl Iterator<Item = (&Port, usize)> {
        let width = if self.direction == Direction::Power { 0 } else { self.width() };
        (0..width).map(move |offset| (self, offset))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drive {
    /// Always on.
    Strong,
    /// An `assign` of a bare net: it is on whenever that net is driven.
    Wire,
    /// On while this signal is true.
    Tristate(Lit),
    /// What an `inout` brings to a net that the design does not drive.
    Outside,
    /// On while no other driver is.
    Pull,
    /// No driver, but the value that wins among the others, as on a `wor`.
    Wins,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Driver {
    pub net: Var,
    pub value: Lit,
    pub drive: Drive,
    pub line: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegisterKind {
    FlipFlop,
    Latch,
}

/// One bit of state, at which the circuit is cut.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    /// The path of its instance. Where a format has no instances, the name of its output net.
    pub name: String,
    pub kind: RegisterKind,
    /// The value that it holds.
    pub state: Var,
    /// A flip-flop's next state, or a latch's data.
    pub next: Lit,
    /// The signal on whose rising edge a flip-flop loads, or while which a latch is open.
    /// `None` if the file leaves the clock implicit.
    pub clock: Option<Lit>,
    pub clear: Lit,
    pub preset: Lit,
    pub initial: Option<bool>,
}

impl Register {
    /// A flip-flop on the implicit clock.
    pub(crate) fn plain(state: Var, next: Lit) -> Register {
        let (kind, clear, preset) = (RegisterKind::FlipFlop, Lit::FALSE, Lit::FALSE);
        Register { name: String::new(), kind, state, next, clock: None, clear, preset, initial: None }
    }

    /// The same register with `rename` applied to each of its signals.
    pub(crate) fn renamed(&self, rename: impl Fn(Lit) -> Lit) -> Register {
        Register {
            name: self.name.clone(),
            state: rename(self.state.lit()).var(),
            next: rename(self.next),
            clock: self.clock.map(&rename),
            clear: rename(self.clear),
            preset: rename(self.preset),
            ..*self
        }
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed)]
pub(crate) struct Instance {
    /// Its number in `types`.
    pub kind: u32,
    pub line: u32,
    /// Where its connections start and end.
    pub connections: (u32, u32),
    /// False if the reader made its name up.
    pub named: bool,
}

/// What a connection is made of, which decides how it meets a port of another width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Actual {
    /// Nets only, so a port may drive it.
    Nets,
    /// A value that a wider port extends.
    Value,
    /// A value that tools extend in different ways.
    Exact,
}

#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed)]
pub(crate) struct Connection {
    /// Its number in `pins`, whose empty name means that it goes by position.
    pub pin: u32,
    /// Where its bits end. They start where those of the connection before it end.
    pub end: u32,
    pub actual: Actual,
    pub signed: bool,
}

impl Gates for Module {
    fn node(&mut self, node: Node) -> Lit {
        self.nodes.push(node);
        self.lines.push(self.at);
        Var(self.nodes.len() as u32 - 1).lit()
    }
}

impl Module {
    pub fn new(name: &str, file: &str, line: u32) -> Module {
        let mut module = Module { name: name.into(), file: file.into(), line, at: line, ..Module::default() };
        module.node(Node::False);
        module
    }

    /// An error on the line that the reader is on.
    pub fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(&self.file, self.at, cause, remedy)
    }

    pub fn error_at_start(&self, cause: String, remedy: &str) -> InputError {
        InputError::new(&self.file, self.line, cause, remedy)
    }

    /// The number of the net called `name`, which is made with `range` if it is new.
    pub fn declare(&mut self, name: &[u8], range: Option<(i32, i32)>) -> usize {
        let (number, new) = self.net_names.insert(name);
        if new {
            let net = Net { range, ..Net::scalar(Var(self.nodes.len() as u32)) };
            self.nets.push(net);
            for _ in 0..net.width() {
                self.node(Node::Net);
            }
        }
        number
    }

    /// The scalar net called `name`.
    pub fn net(&mut self, name: &[u8]) -> Var {
        let number = self.declare(name, None);
        self.nets[number].first
    }

    /// Makes the net of this number the next port.
    pub fn add_port(&mut self, number: usize, direction: Direction) {
        self.nets[number].port = self.nets[number].port.min(self.ports.len() as u32);
        self.ports.push(Port {
            name: self.net_names.text(number).into(),
            direction,
            net: self.nets[number],
            parts: None,
        });
    }

    /// Each bit of each signal port, once.
    pub fn pins(&self) -> impl Iterator<Item = (&Port, usize)> {
        let ports = (0..).zip(&self.ports).filter(|(index, port)| port.net.port() == Some(*index));
        ports.flat_map(|(_, port)| port.bits())
    }

    /// The name of a bit of a port, and its bus and index. In a port with no name, they are its net's.
    pub fn pin_name(&self, port: &Port, offset: usize) -> (String, Option<(String, i32)>) {
        let bit = port.bit(offset);
        let (name, index) = match port.name.is_empty().then(|| self.net_of(bit)).flatten() {
            Some(at) => (
                self.net_names.text(at).into(),
                self.nets[at].index((bit.0 - self.nets[at].first.0) as usize),
            ),
            None => (port.name.clone(), port.net.index(offset)),
        };
        index.map_or((name.clone(), None), |index| (format!("{name}[{index}]"), Some((name, index))))
    }

    /// Makes it a black box, for `--blackbox`. Only its ports and its nets stay.
    pub fn choose_as_box(&mut self) {
        (self.is_box, self.is_chosen, self.is_recent) = (true, true, false);
        (self.drivers, self.registers, self.instances, self.fault) = Default::default();
        self.nodes.truncate(self.nets.last().map_or(1, |net| net.first.index() + net.width()));
        self.nodes[1..].fill(Node::Net);
    }

    /// The text has the settings in an order that the file does not decide.
    pub fn set_parameters(&mut self, instance: usize, mut texts: Vec<String>, values: Vec<(String, Value)>) {
        texts.sort();
        self.parameters.insert(instance, (texts.join(", "), values));
    }

    pub fn drive(&mut self, net: Var, value: Lit, drive: Drive) {
        self.drivers.push(Driver { net, value, drive, line: self.at });
    }

    /// Adds a flip-flop on the implicit clock that drives `net`.
    pub fn add_register(&mut self, net: Var, next: Lit) -> &mut Register {
        self.registers.push(Register::plain(net, next));
        self.registers.last_mut().expect("one was just added")
    }

    /// Makes the bits added since the last connection the next one.
    pub fn end_connection(&mut self, pin: Option<&[u8]>, actual: Actual, signed: bool) {
        let pin = self.pins.insert(pin.unwrap_or_default()).0 as u32;
        self.connections.push(Connection { pin, end: self.bits.len() as u32, actual, signed });
    }

    /// Adds an instance whose connections are those from number `first` on, and returns its number.
    pub fn add_instance(
        &mut self,
        kind: &[u8],
        name: Option<&[u8]>,
        first: usize,
    ) -> Result<usize, InputError> {
        let made_up =
            name.is_none().then(|| [kind, format!("#{}", self.instances.len()).as_bytes()].concat());
        let (number, new) = self.instance_names.insert(name.or(made_up.as_deref()).unwrap_or_default());
        if !new {
            let cause = format!("two instances are called {}", self.instance_names.text(number));
            return Err(self.error(cause, "rename one"));
        }
        let (kind, connections) =
            (self.types.insert(kind).0 as u32, (first as u32, self.connections.len() as u32));
        self.instances.push(Instance { kind, line: self.at, connections, named: name.is_some() });
        Ok(number)
    }

    /// The numbers of the connections of an instance.
    pub fn connections_of(&self, instance: usize) -> std::ops::Range<usize> {
        let (start, end) = self.instances[instance].connections;
        start as usize..end as usize
    }

    pub fn bits_of(&self, connection: usize) -> &[Lit] {
        let start = connection.checked_sub(1).map_or(0, |before| self.connections[before].end);
        &self.bits[start as usize..self.connections[connection].end as usize]
    }

    /// The number of the named net of which `var` is a bit.
    pub fn net_of(&self, var: Var) -> Option<usize> {
        let number = self.nets.partition_point(|net| net.bit(0) <= var).checked_sub(1)?;
        (var < self.nets[number].bit(self.nets[number].width())).then_some(number)
    }

    pub fn name_of(&self, var: Var) -> Option<String> {
        let number = self.net_of(var)?;
        let net = self.nets[number];
        Some(net.bit_name(&self.net_names.text(number), (var.0 - net.first.0) as usize))
    }

    /// Frees what only flattening needs. Ports, names and lines stay. So does the wiring, by which a
    /// diagnosis finds the driver of a net, unless the module is so large that its memory matters.
    pub fn keep_only_names(&mut self) {
        if self.size() > 1 << 19 {
            (self.drivers, self.connections, self.bits) = Default::default();
        }
        (self.nodes, self.registers) = Default::default();
        self.net_names.drop_table();
        self.instance_names.drop_table();
    }

    /// What one instance adds to a flattened design, its own instances' contents aside.
    pub fn size(&self) -> u64 {
        let wiring = self.drivers.len() + self.ports.len() + self.connections.len() + self.bits.len();
        let parameters = self.declared.iter().map(|it| 8 * (1 + it.default.len() + it.range.len()));
        let parameters = if self.is_box { parameters.sum() } else { 0 } + 8 * self.deep_settings.len();
        (self.nodes.len() + self.instances.len() + wiring / 4 + parameters) as u64
    }
}
