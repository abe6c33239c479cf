//! The few cells of one side around the place where the circuits diverge, with their values.
//!
//! A cell is the gates of the miter that one instance or one statement made. Buffers and inverters
//! are no gates, so they do not appear.

use eclor_check::logic::Var;
use eclor_check::miter::Side;
use eclor_check::read::{InputKind, Origin};
use rustc_hash::FxHashSet;

use super::groups::Group;
use crate::aig::simulate::Value;

/// The levels of cells, and the inputs that are shown of a cell at each.
const INPUTS: [usize; 2] = [6, 4];

/// A signal, and the cell that drives it if that is drawn.
pub(crate) struct Signal {
    pub net: Option<String>,
    pub value: char,
    pub driver: Option<Cell>,
}

pub(crate) struct Cell {
    /// A cell of the library, or such as `input`.
    pub kind: String,
    /// Its instance, or its line.
    pub place: String,
    pub inputs: Vec<Signal>,
    /// How many more inputs it has.
    pub hidden: usize,
}

struct Tracer<'a> {
    group: &'a Group<'a>,
    side: Side,
}

impl Group<'_> {
    /// The output of the cell that has this side's first gate.
    pub fn schematic(&self, side: Side) -> Signal {
        let (tracer, cone) = (Tracer { group: self, side }, &self.cone);
        let first = self.divergence.gates[side as usize].first().map(|gate| gate.0);
        let mut root = (0..cone.variables()).find(|&var| Some(tracer.in_miter(var)) == first).unwrap_or(0);
        let mut within = FxHashSet::from_iter([root]);
        for var in root + 1..cone.variables() {
            if tracer.operands(var).any(|operand| within.contains(&operand) && tracer.is_inner(operand, var))
            {
                within.insert(var);
                root = var;
            }
        }
        tracer.signal(root, 0)
    }
}

impl Tracer<'_> {
    fn in_miter(&self, var: usize) -> Var {
        self.group.cone.in_miter(&self.group.pair.miter, self.side, var)
    }

    fn origin(&self, var: usize) -> Option<Origin> {
        self.group.pair.origin(self.in_miter(var))
    }

    fn operands(&self, var: usize) -> impl Iterator<Item = usize> + use<> {
        self.group.cone.fanins(var).into_iter().flatten().map(|lit| lit.var().index()).filter(|&var| var > 0)
    }

    /// Whether `operand` is a gate of the same cell as its `reader`.
    fn is_inner(&self, operand: usize, reader: usize) -> bool {
        let is_same = |origin: &Origin| origin.line.is_some() && self.origin(reader).as_ref() == Some(origin);
        let is_net = || self.group.pair.signal(self.in_miter(operand)).is_some();
        operand >= self.group.cone.first_gate()
            && self
                .origin(operand)
                .filter(is_same)
                .is_some_and(|origin| origin.instance.is_some() || !is_net())
    }

    fn signal(&self, var: usize, level: usize) -> Signal {
        let named = self.group.pair.signal(self.in_miter(var));
        let negated = named.as_ref().is_some_and(|named| named.1);
        let value = self.group.values[var].negated_if(negated).digit(0);
        let is_drawn = level == 0 || (level < INPUTS.len() && var >= self.group.cone.first_gate());
        Signal { net: named.map(|named| named.0), value, driver: is_drawn.then(|| self.cell(var, level)) }
    }

    fn cell(&self, output: usize, level: usize) -> Cell {
        let (mut seen, mut waiting, mut inputs) = (FxHashSet::default(), vec![output], Vec::new());
        while let Some(var) = waiting.pop() {
            for operand in self.operands(var).filter(|&operand| seen.insert(operand)) {
                if self.is_inner(operand, var) { &mut waiting } else { &mut inputs }.push(operand);
            }
        }
        inputs.sort_unstable();
        let hidden = inputs.split_off(inputs.len().min(INPUTS[level])).len();

        let (pair, origin) = (self.group.pair, self.origin(output));
        let line = origin.as_ref().and_then(|origin| origin.line).map(|line| format!("line {line}"));
        let source =
            pair.miter.input_index(self.in_miter(output)).map(|input| match pair.inputs[input].kind {
                InputKind::Port => "input",
                InputKind::Register => "register",
                InputKind::BoxOutput => "black box",
                InputKind::Free(_) => "free value",
            });
        let plain = if output == 0 { "constant" } else { source.unwrap_or("logic") };
        let (place, kind) =
            origin.and_then(|origin| origin.instance).unwrap_or((line.unwrap_or_default(), plain.into()));
        Cell {
            kind,
            place,
            inputs: inputs.iter().map(|&input| self.signal(input, level + 1)).collect(),
            hidden,
        }
    }
}
