//! The registers of a Liberty cell: `ff`, `latch`, their banks, and which part of a `statetable` is whose.

use std::collections::HashSet;

use super::cell::{Cell, Lane, Pin};
use super::syntax::{Group, words};
use super::table::Table;
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::syntax::gates::{Gates, Node, Operator};
use crate::syntax::limits::Limit;
use crate::syntax::module::{Drive, Register, RegisterKind};

/// The most inputs that the `statetable` of a plain latch may have.
const TABLE_INPUTS: usize = 8;

impl Cell<'_> {
    /// Makes the registers, and returns the pins that it has driven.
    pub fn state(&mut self, cell: &Group, pins: &[Pin]) -> Result<HashSet<Var>> {
        let holds_state = |group: &&Group| {
            matches!(group.kind, b"ff" | b"latch" | b"ff_bank" | b"latch_bank" | b"statetable")
        };
        let groups: Vec<&Group> = cell.groups.iter().filter(holds_state).collect();
        let is_mapped = pins.iter().any(|pin| pin.get("input_map").is_some());
        self.module.is_recent = groups.len() > 1 || is_mapped;
        if let [group] = groups[..]
            && group.kind == b"statetable"
            && !is_mapped
            && self.plain_latch(group)?
        {
            return Ok(HashSet::new());
        }
        // Every variable comes first, since the groups may read each other's.
        let mut tables = Vec::new();
        for group in &groups {
            self.module.at = group.line;
            if group.kind != b"statetable" {
                self.variables(group)?;
                continue;
            }
            let table = Table::parse(group)
                .ok_or_else(|| self.fault("its statetable is malformed, or has over 14 variables"))?;
            table.names[table.inputs..]
                .iter()
                .filter(|_| !is_mapped)
                .try_for_each(|name| self.variable(name, 1))?;
            self.module.is_recent = true;
            tables.push(table);
        }
        // The name of each variable that may have registers, and the number of its first one.
        let (mut holders, mut driven) = (Vec::new(), HashSet::new());
        for group in groups.iter().filter(|group| group.kind != b"statetable") {
            self.module.at = group.line;
            holders.push((words(group.head).swap_remove(0), self.module.registers.len()));
            self.registers(group)?;
        }
        for mut table in tables {
            let own = if is_mapped {
                pins.iter().filter(|pin| pin.get("internal_node").is_some()).collect()
            } else {
                Vec::new()
            };
            if !self.budget.try_spend(table.cost() * (table.names.len() - table.inputs).max(own.len())) {
                return Err(self.fault("the state tables of its library need a higher --limit expansion"));
            }
            if !is_mapped {
                table.find_negation();
            }
            for node in table.inputs..table.names.len() {
                if !is_mapped {
                    holders.push((table.names[node].clone(), self.module.registers.len()));
                    self.table_node(
                        &table,
                        node,
                        table.names.iter().map(|name| self.signal(name, (0, 1))).collect(),
                    )?;
                }
                for pin in
                    own.iter().filter(|pin| pin.get("internal_node") == Some(table.names[node].as_bytes()))
                {
                    let map = words(pin.get("input_map").unwrap_or_default());
                    let name = |at| map.get(at).filter(|&name| name != "-").unwrap_or(&table.names[at]);
                    let mut signals: Vec<_> =
                        (0..table.names.len()).map(|at| self.signal(name(at), pin.lane)).collect();
                    let state = self.module.node(Node::Net);
                    signals[node] = Ok(state);
                    holders.push((
                        self.module.name_of(pin.net).unwrap_or_default(),
                        self.module.registers.len(),
                    ));
                    self.table_node(&table, node, signals)?;
                    self.drive(pin, Some(state))?;
                    driven.insert(pin.net);
                }
            }
        }
        let holder = |index| &holders[holders.partition_point(|holder| holder.1 <= index) - 1].0;
        let count = self.module.registers.len();
        if count > 0 && holder(0) != holder(count - 1) {
            (0..count).for_each(|index| {
                self.module.registers[index].name.insert_str(0, &format!("/{}", holder(index)))
            });
        }
        Ok(driven)
    }

    fn variable(&mut self, name: &str, lanes: usize) -> Result<()> {
        let nets = (0..lanes).map(|_| self.module.node(Node::Net)).collect();
        self.states
            .insert(name.into(), nets)
            .map_or(Ok(()), |_| Err(self.fault(format!("it has two states called {name}"))))
    }

    fn variables(&mut self, group: &Group) -> Result<()> {
        let (head, bank) = (words(group.head), group.kind.ends_with(b"_bank"));
        let lanes = match (&head[..], bank) {
            ([a, b], false) if a != b => Some(1),
            ([a, b, lanes], true) if a != b => lanes.parse().ok().filter(|&lanes| lanes > 0),
            _ => None,
        };
        let lanes = lanes.ok_or_else(|| {
            self.fault("its register does not name two variables, and a width if it is a bank")
        })?;
        self.budget.check(Limit::Width, lanes, "the width of a bank", group.line)?;
        self.budget.spend(16 * lanes, group.line)?;
        head[..2].iter().try_for_each(|name| self.variable(name, lanes))
    }

    fn registers(&mut self, group: &Group) -> Result<()> {
        let (head, bank) = (words(group.head), group.kind.ends_with(b"_bank"));
        let [states, negations] = [0, 1].map(|at| self.states[&head[at]].clone());
        let lanes = states.len();
        for lane in 0..lanes {
            let mut register = self.register(group, states[lane].var(), (lane, lanes))?;
            let negation = self.settle_clash(group, &mut register)?;
            self.module.drive(negations[lane].var(), negation, Drive::Strong);
            register.name = if bank { format!("[{lane}]") } else { String::new() };
            self.module.registers.push(register);
        }
        Ok(())
    }

    fn register(&mut self, group: &Group, state: Var, lane: Lane) -> Result<Register> {
        let (kind, next, clock) = match group.kind.starts_with(b"ff") {
            true => (RegisterKind::FlipFlop, "next_state", "clocked_on"),
            false => (RegisterKind::Latch, "data_in", "enable"),
        };
        if group.get(next).is_some() != group.get(clock).is_some() {
            return Err(self.fault(format!("it has only one of {next} and {clock}")));
        }
        let mut pin = |name| group.get(name).map_or(Ok(Lit::FALSE), |function| self.function(function, lane));
        let (next, clock, clear, preset) = (pin(next)?, Some(pin(clock)?), pin("clear")?, pin("preset")?);
        Ok(Register { kind, clock, clear, preset, ..Register::plain(state, next) })
    }

    /// Folds into a register what it does while clear and preset both hold, so that cells which
    /// differ there differ at a compare point. Returns the value of its second variable.
    fn settle_clash(&mut self, group: &Group, register: &mut Register) -> Result<Lit> {
        let Register { state, clear, preset, .. } = *register;
        if group.get("clear").and(group.get("preset")).is_none() {
            return Ok(!state.lit());
        }
        let both = self.module.and(clear, preset);
        let (first, second) =
            (group.get("clear_preset_var1").unwrap_or(b"X"), group.get("clear_preset_var2"));
        if matches!(first, b"H" | b"N") {
            register.clear = self.module.and(clear, !preset);
        }
        if matches!(first, b"L" | b"N") {
            register.preset = self.module.and(preset, !clear);
        }
        if first == b"N" {
            register.next = self.module.mux(both, state.lit(), register.next);
        }
        let clash = match (first, second) {
            (b"L" | b"H" | b"N" | b"X", None) => return Ok(!state.lit()),
            (b"L", Some(b"H")) | (b"H", Some(b"L")) | (b"N", Some(b"N")) | (b"X", Some(b"X")) => {
                return Ok(!state.lit());
            }
            (b"L" | b"H" | b"N" | b"X", Some(level @ (b"L" | b"H"))) => Lit::FALSE ^ (level == b"H"),
            (b"L" | b"H" | b"N", Some(b"X")) => self.module.node(Node::Unknown),
            _ => return Err(self.fault("what it does under both clear and preset is not read")),
        };
        Ok(self.module.mux(both, clash, !state.lit()))
    }

    /// Reads a table if it is a plain latch: one input, at one level, holds the state, and nothing else does.
    fn plain_latch(&mut self, group: &Group) -> Result<bool> {
        self.module.at = group.line;
        let mut lists = group.head.split(|&byte| byte == b',').map(words);
        let (inputs, nodes) = (lists.next().unwrap_or_default(), lists.next().unwrap_or_default());
        let rows = group.get("table").unwrap_or_default();
        let readable = inputs.len() <= TABLE_INPUTS && matches!(nodes.len(), 1 | 2) && lists.next().is_none();
        let next =
            readable.then(|| next_states(rows, inputs.len(), nodes.len())).flatten().unwrap_or_default();
        let holds = |&(input, level): &(usize, usize)| {
            !next.is_empty()
                && next.iter().enumerate().all(|(at, next)| next.is_none() == (at >> input & 1 == level))
        };
        let Some((gate, level)) = (0..inputs.len()).flat_map(|input| [(input, 0), (input, 1)]).find(holds)
        else {
            return Ok(false);
        };
        self.budget.spend(next.len() * inputs.len(), group.line)?;
        let inputs = inputs.iter().map(|name| self.signal(name, (0, 1))).collect::<Result<Vec<Lit>>>()?;
        let mut cubes = Vec::new();
        for at in (0..next.len()).filter(|&at| next[at] == Some(true)) {
            let others = (0..inputs.len()).filter(|&input| input != gate);
            let mut cube: Vec<Lit> = others.map(|input| inputs[input] ^ (at >> input & 1 == 0)).collect();
            cubes.push(self.module.tree(Operator::And, &mut cube));
        }
        let (data, state) = (self.module.tree(Operator::Or, &mut cubes), self.module.node(Node::Net));
        let register = self.module.add_register(state.var(), data);
        (register.kind, register.clock) = (RegisterKind::Latch, Some(inputs[gate] ^ (level == 1)));
        self.states.extend(nodes.into_iter().zip([vec![state], vec![!state]]));
        Ok(true)
    }
}

/// For each value of the inputs, what the first row that matches loads, or `None` if it holds.
/// Fails unless no row reads the state, every value has a row, and a second node negates the first.
fn next_states(rows: &[u8], inputs: usize, nodes: usize) -> Option<Vec<Option<bool>>> {
    let mut next = vec![None; 1 << inputs];
    for row in rows.split(|&byte| byte == b',') {
        let columns: Vec<Vec<String>> = row.split(|&byte| byte == b':').map(words).collect();
        let [levels, current, loads] = &columns[..] else { return None };
        let load = match (loads.join(" ").as_str(), nodes) {
            ("L", 1) | ("L H", 2) => Some(false),
            ("H", 1) | ("H L", 2) => Some(true),
            ("N", 1) | ("N N", 2) => None,
            _ => return None,
        };
        let plain = levels.iter().all(|level| ["L", "H", "-"].contains(&level.as_str()));
        if !plain || levels.len() != inputs || current.iter().any(|level| level != "-") {
            return None;
        }
        for (at, slot) in next.iter_mut().enumerate() {
            if levels.iter().enumerate().all(|(input, level)| level != ["H", "L"][at >> input & 1]) {
                slot.get_or_insert(load);
            }
        }
    }
    next.into_iter().collect()
}
