//! One bit of a Verilog value, which may be `x`, `z` or tri-state.

use crate::logic::{Lit, Var};
use crate::syntax::gates::{Gates, Node};
use crate::syntax::module::{Drive, Module};

/// One bit of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bit {
    /// A bare net, which may float.
    Net(Var),
    Value(Lit),
    /// An enable, and the value while it holds.
    Tristate(Lit, Lit),
    X,
    Z,
}

impl Bit {
    pub const ZERO: Bit = Bit::Value(Lit::FALSE);
    pub const ONE: Bit = Bit::Value(Lit::TRUE);

    pub const SYMBOLS: [(Bit, u8); 4] = [(Bit::ZERO, b'0'), (Bit::ONE, b'1'), (Bit::X, b'x'), (Bit::Z, b'z')];

    pub fn constant(value: bool) -> Bit {
        Bit::Value(Lit::FALSE ^ value)
    }

    /// The bit as an operand. Each use of an `x` or a `z` is a free value of its own.
    pub fn read(self, module: &mut Module) -> Lit {
        match self {
            Bit::Net(net) => net.lit(),
            Bit::Value(value) => value,
            Bit::X => module.node(Node::Unknown),
            Bit::Z | Bit::Tristate(..) => {
                let net = module.node(Node::Net);
                self.drive(module, net.var());
                net
            }
        }
    }

    pub fn drive(self, module: &mut Module, net: Var) {
        let (value, drive) = match self {
            Bit::Z => return,
            Bit::Net(source) => (source.lit(), Drive::Wire),
            Bit::Tristate(enable, value) => (value, Drive::Tristate(enable)),
            Bit::Value(_) | Bit::X => (self.read(module), Drive::Strong),
        };
        module.drive(net, value, drive);
    }

    /// The bit as a connection. What an operator makes of a net, as in `~~n`, is not that net.
    pub fn connect(self, module: &mut Module) -> Lit {
        match self {
            Bit::Value(value) if module.nodes[value.var().index()] == Node::Net => {
                module.node(Node::Buffer(value))
            }
            _ => self.read(module),
        }
    }

    /// When it is driven, unless it always is, and its value then.
    fn split(self, module: &mut Module) -> (Option<Lit>, Lit) {
        if let Bit::Tristate(enable, value) = self {
            (Some(enable), value)
        } else {
            (None, self.read(module))
        }
    }

    pub fn choose(module: &mut Module, select: Lit, then: Bit, otherwise: Bit) -> Bit {
        match (then, otherwise) {
            (Bit::Z, Bit::Z) => Bit::Z,
            (bit, Bit::Z) | (Bit::Z, bit) => {
                let (select, (enable, value)) = (select ^ (then == Bit::Z), bit.split(module));
                Bit::Tristate(enable.map_or(select, |enable| module.and(select, enable)), value)
            }
            _ => match (then.split(module), otherwise.split(module)) {
                ((None, a), (None, b)) => Bit::Value(module.mux(select, a, b)),
                ((a_on, a), (b_on, b)) => {
                    let enable = module.mux(select, a_on.unwrap_or(Lit::TRUE), b_on.unwrap_or(Lit::TRUE));
                    Bit::Tristate(enable, module.mux(select, a, b))
                }
            },
        }
    }
}
