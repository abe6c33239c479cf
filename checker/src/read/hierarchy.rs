//! Which module is the top, what each instance is, and how large the whole would be
//! (spec/circuits.md, "Hierarchy"). Everything is measured before anything is flattened.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::error::{InputError, Result, some_of};
use super::library::Library;
use super::limits::{Limit, Limits};
use super::module::{Direction, Module};

/// The modules that the top one reaches. The top is number 0.
#[derive(Debug)]
pub(super) struct Hierarchy {
    pub modules: Vec<Arc<Module>>,
    /// For each module and each of its `types`, the module that it is, if any.
    pub children: Vec<Vec<Option<usize>>>,
}

/// What a module holds once it is flattened. Sums saturate.
#[derive(Clone, Copy, Default)]
struct Measure {
    size: u64,
    /// Registers and pins of boxes, each of which gets a name.
    named: u64,
    name_bytes: u64,
    depth: u64,
}

/// The index of the top module of a file: `top`, or else the one module that nothing uses.
pub(super) fn find_top(modules: &[Module], top: Option<&str>, library: &Library) -> Result<usize> {
    let file = &modules[0].file;
    if let Some(top) = top {
        return modules.iter().position(|module| module.name == top).ok_or_else(|| {
            let remedy = format!("give --top one of {}", some_of(modules.iter().map(|module| &module.name)));
            InputError::new(file, 0, format!("no module is called {top}"), remedy)
        });
    }
    let types = modules.iter().flat_map(|module| (0..module.types.len()).map(|kind| module.types.text(kind)));
    let used: HashSet<_> = types.collect();
    let unused = |module: &Module| !used.contains(module.name.as_str()) && !is_stub(module, library);
    let tops: Vec<usize> =
        (0..modules.len()).filter(|&at| unused(&modules[at]) && !modules[at].is_box).collect();
    match tops[..] {
        [top] => Ok(top),
        // Every module is a box or lies on a cycle, and a later step says which.
        [] => Ok(modules.iter().position(|module| !module.is_box).unwrap_or(0)),
        _ => Err(tops.iter().find_map(|&top| modules[top].fault.clone()).unwrap_or_else(|| {
            let names = some_of(tops.iter().map(|&top| &modules[top].name));
            InputError::new(
                file,
                0,
                format!("any of {names} could be the top module"),
                "choose one with --top",
            )
        })),
    }
}

/// Whether a module only declares the ports of a library cell.
fn is_stub(module: &Module, library: &Library) -> bool {
    let empty = module.drivers.is_empty() && module.instances.is_empty() && module.registers.is_empty();
    (module.is_box || (empty && module.fault.is_none())) && library.cell(&module.name).is_some()
}

impl Hierarchy {
    pub fn new(modules: Vec<Module>, top: usize, library: &Library, limits: &Limits) -> Result<Hierarchy> {
        let modules: Vec<Arc<Module>> = modules.into_iter().map(Arc::new).collect();
        let mut defined = HashMap::new();
        for module in &modules {
            if defined.insert(module.name.as_str(), module).is_some() {
                let cause = format!("module {} is defined twice", module.name);
                return Err(InputError::new(&module.file, module.line, cause, "remove one"));
            }
        }
        let mut hierarchy = Hierarchy { modules: vec![modules[top].clone()], children: Vec::new() };
        let mut numbers = HashMap::from([(Arc::as_ptr(&modules[top]), 0)]);
        while let Some(module) = hierarchy.modules.get(hierarchy.children.len()).cloned() {
            if let Some(fault) = &module.fault {
                return Err(fault.clone());
            }
            let children = (0..module.types.len()).map(|kind| {
                let name = module.types.text(kind);
                let own = defined.get(&*name).copied().filter(|child| !is_stub(child, library));
                let child = own.or_else(|| library.cell(&name))?;
                Some(*numbers.entry(Arc::as_ptr(child)).or_insert_with(|| {
                    hierarchy.modules.push(child.clone());
                    hierarchy.modules.len() - 1
                }))
            });
            let children = children.collect();
            hierarchy.children.push(children);
        }
        hierarchy.check_size(limits)?;
        Ok(hierarchy)
    }

    fn check_size(&self, limits: &Limits) -> Result<()> {
        let top = &self.modules[0];
        if top.is_box {
            let cause = format!("the top module {} is a black box", top.name);
            return Err(InputError::new(&top.file, top.line, cause, "give its netlist"));
        }
        let whole = self.measure()?;
        let ports = top.ports.iter().map(|port| port.net.width() as u64);
        let port_bytes = top.ports.iter().map(|port| (port.net.width() * port.name.len()) as u64);
        let check = |limit, amount, what| limits.check(limit, amount, what, &top.file, top.line);
        check(Limit::Nesting, whole.depth, "the depth of the hierarchy")?;
        check(Limit::Flattened, whole.size, "the flattened size")?;
        check(
            Limit::Ports,
            whole.named.saturating_add(ports.sum()),
            "the number of ports, registers and box pins",
        )?;
        check(
            Limit::Names,
            whole.name_bytes.saturating_add(port_bytes.sum()),
            "the size of all names in bytes",
        )
    }

    /// Measures children before parents, and refuses a module that contains itself.
    fn measure(&self) -> Result<Measure> {
        let mut measures: Vec<Option<Measure>> = vec![None; self.modules.len()];
        let mut entered = vec![false; self.modules.len()];
        let mut path = vec![(0, self.children[0].iter().flatten())];
        entered[0] = true;
        while let Some((number, children)) = path.last_mut() {
            match children.next() {
                Some(&child) if measures[child].is_some() => {}
                Some(&child) if entered[child] => {
                    let Module { name, file, line, .. } = &*self.modules[child];
                    let cause = format!("module {name} contains itself");
                    return Err(InputError::new(file, *line, cause, "break the cycle"));
                }
                Some(&child) => {
                    entered[child] = true;
                    path.push((child, self.children[child].iter().flatten()));
                }
                None => {
                    measures[*number] = Some(self.measure_one(*number, &measures));
                    path.pop();
                }
            }
        }
        Ok(measures[0].unwrap_or_default())
    }

    fn measure_one(&self, number: usize, measures: &[Option<Measure>]) -> Measure {
        let module = &self.modules[number];
        let mut whole =
            Measure { size: module.size(), named: module.registers.len() as u64, ..Measure::default() };
        for port in module.ports.iter().filter(|port| module.is_box && port.direction != Direction::Power) {
            whole.named += port.net.width() as u64;
            whole.name_bytes += (port.net.width() * port.name.len()) as u64;
        }
        for (index, instance) in module.instances.iter().enumerate() {
            let Some(part) = self.children[number][instance.kind as usize].and_then(|child| measures[child])
            else {
                continue;
            };
            let prefixes = part.named.saturating_mul(module.instance_names.get(index).len() as u64 + 1);
            whole.size = whole.size.saturating_add(part.size);
            whole.named = whole.named.saturating_add(part.named);
            whole.name_bytes = whole.name_bytes.saturating_add(part.name_bytes).saturating_add(prefixes);
            whole.depth = whole.depth.max(part.depth + 1);
        }
        whole
    }
}
