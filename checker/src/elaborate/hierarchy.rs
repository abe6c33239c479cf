//! Which module is the top, what each instance is, and how large the whole would be
//! (spec/circuits.md, "Hierarchy"). Everything is measured before anything is flattened.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::error::{InputError, Result};
use crate::syntax::library::Library;
use crate::syntax::limits::{Limit, Limits};
use crate::syntax::module::{Direction, Module};
use crate::syntax::names::matches_any;
use crate::syntax::yosys;
use crate::text::some_of;

/// The modules that the top one reaches. The top is number 0.
pub(crate) struct Hierarchy<'a> {
    pub modules: Vec<Arc<Module>>,
    /// For each module and each of its `types`, the module that it is, if any.
    pub children: Vec<Vec<Option<usize>>>,
    pub library: &'a Library,
    /// The cells whose ports the netlist declares too, each with that declaration.
    pub redeclared: HashMap<usize, Arc<Module>>,
    /// Whether a `defparam` that is not applied could reach into these modules.
    pub stray_defparam: bool,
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

/// How the top module of a file is chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Top<'a> {
    Named(&'a str),
    /// The first module that nothing uses.
    First,
    /// The one module that nothing uses.
    Only,
}

/// The modules that are circuits in their own right. One under a box of `--blackbox` is not.
fn circuits<'m>(
    modules: &'m [Arc<Module>],
    defined: &Defined<'m>,
    library: &Library,
) -> Vec<&'m Arc<Module>> {
    let (mut hidden, mut open) =
        (HashSet::new(), modules.iter().filter(|it| it.is_chosen).collect::<Vec<_>>());
    while let Some(module) = open.pop() {
        let under = (0..module.types.len()).filter_map(|kind| defined.get(&*module.types.text(kind)));
        open.extend(under.filter(|module| hidden.insert(&module.name)));
    }
    let is_circuit =
        |it: &&Arc<Module>| !it.is_box && !it.is_spare && !library.replaces(it) && !hidden.contains(&it.name);
    modules.iter().filter(is_circuit).collect()
}

type Defined<'m> = HashMap<&'m str, &'m Arc<Module>>;

fn define<'m>(modules: &'m [Arc<Module>], library: &Library) -> Result<Defined<'m>> {
    let mut defined = Defined::new();
    for module in modules.iter().filter(|module| !module.is_spare) {
        if let Some(first) = defined.insert(&module.name, module) {
            let cause =
                format!("module {} is defined twice, first at {}:{}", module.name, first.file, first.line);
            return Err(module.error_at_start(cause, "remove one, or name its file after -v in a file list"));
        }
    }
    for module in modules.iter().filter(|it| it.is_spare && (it.is_box || library.cell(&it.name).is_none())) {
        defined.entry(&module.name).or_insert(module);
    }
    Ok(defined)
}

/// A type that no file defines: one of Yosys's cells, or a box if `--blackbox` names it.
fn undefined(name: &str, boxes: &[String]) -> Option<Module> {
    let cell = yosys::cell(name);
    if !matches_any(boxes, name) {
        return cell;
    }
    let mut chosen = cell.unwrap_or_else(|| Module { is_missing: true, ..Module::new(name, "", 0) });
    chosen.choose_as_box();
    Some(chosen)
}

fn find_top<'m>(
    modules: &'m [Arc<Module>],
    circuits: &[&'m Arc<Module>],
    top: Top,
) -> Result<&'m Arc<Module>> {
    let file = &modules[0].file;
    if let Top::Named(top) = top {
        return modules.iter().find(|module| module.name == top).ok_or_else(|| {
            let remedy = format!("give --top one of {}", some_of(modules.iter().map(|module| &module.name)));
            InputError::new(file, 0, format!("no module is called {top}"), remedy)
        });
    }
    let types = modules.iter().flat_map(|module| (0..module.types.len()).map(|kind| module.types.text(kind)));
    let used: HashSet<_> = types.collect();
    let unused: Vec<_> =
        circuits.iter().copied().filter(|module| !used.contains(module.name.as_str())).collect();
    match unused[..] {
        [first, ..] if unused.len() == 1 || top == Top::First => Ok(first),
        // Every module is a box or lies on a cycle, and a later step says which.
        [] => Ok(circuits.first().copied().or(modules.iter().find(|it| it.is_chosen)).unwrap_or(&modules[0])),
        _ => Err(unused.iter().find_map(|module| module.fault.clone()).unwrap_or_else(|| {
            let cause =
                format!("any of {} could be the top module", some_of(unused.iter().map(|it| &it.name)));
            InputError::new(file, 0, cause, "choose one with --top, or with --golden-top and --revised-top")
        })),
    }
}

impl<'a> Hierarchy<'a> {
    pub fn new(
        modules: Vec<Module>,
        top: Top,
        boxes: &[String],
        library: &'a Library,
        limits: &Limits,
    ) -> Result<Self> {
        let modules: Vec<Arc<Module>> = modules.into_iter().map(Arc::new).collect();
        let defined = define(&modules, library)?;
        let circuits = circuits(&modules, &defined, library);
        let root = find_top(&modules, &circuits, top)?;
        let (children, redeclared, stray_defparam) = Default::default();
        let mut hierarchy =
            Hierarchy { modules: vec![root.clone()], children, library, redeclared, stray_defparam };
        let mut numbers = HashMap::from([(Arc::as_ptr(root), 0)]);
        let mut made = HashMap::new();
        while let Some(module) = hierarchy.modules.get(hierarchy.children.len()).cloned() {
            if let Some(fault) = &module.fault {
                return Err(fault.clone());
            }
            let children = (0..if module.is_chosen { 0 } else { module.types.len() }).map(|kind| {
                let name = module.types.text(kind);
                let own = defined.get(&*name).copied();
                let child = match own.filter(|own| !library.replaces(own)).or_else(|| library.cell(&name)) {
                    Some(child) => child,
                    None => made
                        .entry(name.to_string())
                        .or_insert_with(|| undefined(&name, boxes).map(Arc::new))
                        .as_ref()?,
                };
                let number = *numbers.entry(Arc::as_ptr(child)).or_insert_with(|| {
                    hierarchy.modules.push(child.clone());
                    hierarchy.modules.len() - 1
                });
                hierarchy.redeclared.extend(own.filter(|_| child.is_cell).map(|own| (number, own.clone())));
                Some(number)
            });
            let children = children.collect();
            hierarchy.children.push(children);
        }
        // Otherwise a top that contains itself would be passed over for some spare module.
        let missed = |module: &Arc<Module>| !numbers.contains_key(&Arc::as_ptr(module));
        if let Some(module) = circuits.iter().find(|it| missed(it)).filter(|_| top == Top::Only) {
            let cause = format!("module {} contains itself, or lies under one that does", module.name);
            return Err(module.error_at_start(cause, "break the cycle"));
        }
        let reaches_out =
            |it: &Module| it.has_defparam && (it.fault.is_some() || !it.deep_settings.is_empty());
        hierarchy.stray_defparam =
            modules.iter().any(|it| (it.is_box && it.has_defparam) || (missed(it) && reaches_out(it)));
        hierarchy.check_size(limits)?;
        Ok(hierarchy)
    }

    fn check_size(&self, limits: &Limits) -> Result<()> {
        let top = &self.modules[0];
        if top.is_box {
            let cause = format!("the top module {} is a black box", top.name);
            return Err(top.error_at_start(cause, "give its netlist"));
        }
        let whole = self.measure()?;
        let ports = top.ports.iter().map(|port| port.width() as u64);
        let port_bytes = top.ports.iter().map(|port| (port.width() * port.name.len()) as u64);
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
                    let module = &self.modules[child];
                    let cause = format!("module {} contains itself", module.name);
                    return Err(module.error_at_start(cause, "break the cycle"));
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
            whole.named += port.width() as u64;
            whole.name_bytes += (port.width() * port.name.len()) as u64;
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
