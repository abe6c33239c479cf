//! The cells of all the libraries, by name.

use std::collections::HashMap;
use std::sync::Arc;

use super::error::InputError;
use super::module::Module;

/// What cells call their supply pins, in any letter case, where no library says.
const SUPPLIES: [&str; 14] =
    ["VDD", "VSS", "VCC", "GND", "VPWR", "VGND", "VPB", "VNB", "VNW", "VPW", "VBP", "VBN", "VDDIO", "VSSIO"];

pub(super) fn is_supply_name(pin: &[u8]) -> bool {
    SUPPLIES.iter().any(|name| pin.eq_ignore_ascii_case(name.as_bytes()))
}

#[derive(Debug, Default)]
pub(super) struct Library {
    cells: HashMap<String, Arc<Module>>,
}

impl Library {
    /// A cell may be defined again, as in a second corner, only with the very same logic.
    pub fn add(&mut self, mut cell: Module) {
        if let Some(first) = self.cells.get(&cell.name) {
            let same = (first.is_box, &first.nodes, &first.ports, &first.drivers.len(), &first.registers)
                == (cell.is_box, &cell.nodes, &cell.ports, &cell.drivers.len(), &cell.registers)
                && first
                    .drivers
                    .iter()
                    .zip(&cell.drivers)
                    .all(|(a, b)| (a.net, a.value, a.drive) == (b.net, b.value, b.drive));
            if first.fault.is_some() || (same && cell.fault.is_none()) {
                return;
            }
            let cause = format!("cell {} is defined differently at {}:{}", cell.name, first.file, first.line);
            cell.fault =
                Some(InputError::new(&cell.file, cell.line, cause, "give only one of the libraries"));
        }
        self.cells.insert(cell.name.clone(), Arc::new(cell));
    }

    pub fn cell(&self, name: &str) -> Option<&Arc<Module>> {
        self.cells.get(name)
    }
}
