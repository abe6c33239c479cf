//! Liberty libraries (spec/circuits.md, "Liberty").

mod cell;
mod function;
mod state;
mod syntax;
mod table;

use std::collections::HashMap;

use super::limits::{Budget, Limit, Limits};
use super::module::Module;
use crate::error::{InputError, Result};

/// A cell that cannot be modelled keeps the reason, which is an error only if the cell is used.
pub(crate) fn read(file: &str, bytes: &[u8], limits: &Limits) -> Result<Vec<Module>> {
    let (root, budget) = (syntax::parse(file, bytes)?, Budget::new(file, bytes, limits));
    if root.groups.is_empty() {
        return Err(InputError::new(file, 0, "holds no library", "give --lib a Liberty file"));
    }
    let mut modules = Vec::new();
    for library in &root.groups {
        let types: HashMap<_, _> = library.all("type").map(|kind| (kind.name(), kind)).collect();
        for group in library.all("cell") {
            budget.check(Limit::Modules, modules.len() + 1, "the number of cells", group.line)?;
            let module = Module { is_cell: true, ..Module::new(&group.name(), file, group.line) };
            let mut cell =
                cell::Cell { module, budget: &budget, signals: HashMap::new(), states: HashMap::new() };
            match cell.build(group, &types) {
                Err(refusal) if budget.is_broken() => return Err(refusal),
                outcome => modules.push(Module { fault: outcome.err(), ..cell.module }),
            }
        }
    }
    Ok(modules)
}
