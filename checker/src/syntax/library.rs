//! The cells of all the libraries, by name.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::module::{Direction, Module};
use crate::error::InputError;

/// What cells call their supply pins, in any letter case, where no library says.
const SUPPLIES: [&str; 14] =
    ["VDD", "VSS", "VCC", "GND", "VPWR", "VGND", "VPB", "VNB", "VNW", "VPW", "VBP", "VBN", "VDDIO", "VSSIO"];

pub(crate) fn is_supply_name(pin: &[u8]) -> bool {
    SUPPLIES.iter().any(|name| pin.eq_ignore_ascii_case(name.as_bytes()))
}

#[derive(Debug, Default)]
pub(crate) struct Library {
    cells: HashMap<String, Arc<Module>>,
    /// The names of the cells' supply pins.
    supplies: HashSet<Vec<u8>>,
}

fn same_logic(a: &Module, b: &Module) -> bool {
    let [a_drivers, b_drivers] =
        [a, b].map(|cell| cell.drivers.iter().map(|it| (it.net, it.value, it.drive)));
    (a.is_box, &a.nodes, &a.ports, &a.registers) == (b.is_box, &b.nodes, &b.ports, &b.registers)
        && a_drivers.eq(b_drivers)
}

impl Library {
    /// A cell may be defined again, as in a second corner, only with the very same logic.
    pub fn add(&mut self, mut cell: Module) {
        let supplies = cell.ports.iter().filter(|port| port.direction == Direction::Power);
        self.supplies.extend(supplies.map(|port| port.name.clone().into_bytes()));
        if let Some(first) = self.cells.get(&cell.name) {
            if first.fault.is_some() || (cell.fault.is_none() && same_logic(first, &cell)) {
                return;
            }
            let cause = format!("cell {} is defined differently at {}:{}", cell.name, first.file, first.line);
            cell.fault = Some(InputError::new(&cell.file, cell.line, cause, "keep one definition"));
        }
        self.cells.insert(cell.name.clone(), Arc::new(cell));
    }

    pub fn cell(&self, name: &str) -> Option<&Arc<Module>> {
        self.cells.get(name)
    }

    /// Whether a pin that no cell describes is a supply pin.
    pub fn is_supply(&self, pin: &[u8]) -> bool {
        is_supply_name(pin) || self.supplies.contains(pin)
    }

    fn has_pin(&self, cell: &Module, pin: &[u8]) -> bool {
        cell.net_names.find(pin).is_some() || self.is_supply(pin)
    }

    /// Whether a module of a netlist only declares the ports of a cell that can stand in for it.
    pub fn replaces(&self, module: &Module) -> bool {
        let empty = module.drivers.is_empty() && module.instances.is_empty() && module.registers.is_empty();
        self.cell(&module.name).is_some_and(|cell| match module.is_box {
            true => {
                cell.fault.is_none()
                    && !cell.is_recent
                    && module.ports.iter().all(|port| self.has_pin(cell, port.name.as_bytes()))
            }
            false => empty && module.fault.is_none(),
        })
    }
}
