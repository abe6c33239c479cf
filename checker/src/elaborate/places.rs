//! Where each node of a flattened design came from: its name, its instance and its line.

use std::borrow::Cow;
use std::sync::Arc;

use crate::error::InputError;
use crate::logic::Var;
use crate::syntax::module::{Direction, Module};

/// One copy of a module. Scope 0 is the top.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    pub module: u32,
    pub parent: u32,
    /// Which of its parent's instances it is.
    pub instance: u32,
}

/// A scope, and a line of its module.
pub(crate) type Line = (u32, u32);

/// The place in a netlist that made a gate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub file: String,
    /// Binary AIGER has no lines.
    pub line: Option<u32>,
    /// The path of the innermost instance, and its module or cell. `None` in the top module.
    pub instance: Option<(String, String)>,
}

/// One bit of a net, in parts, since an escaped name may itself hold `/` or brackets.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NetName {
    /// The instances from the top down.
    pub path: Vec<String>,
    pub name: String,
    pub index: Option<i32>,
}

#[derive(Debug, Default)]
pub(crate) struct Places {
    pub modules: Vec<Arc<Module>>,
    pub scopes: Vec<Scope>,
    /// For each flat node, its scope and its variable in that scope's module.
    pub nodes: Vec<(u32, Var)>,
}

impl Places {
    pub fn module(&self, scope: u32) -> &Module {
        &self.modules[self.scopes[scope as usize].module as usize]
    }

    /// The names of the instances from the top down to `scope`, with `/` between them.
    pub fn path(&self, scope: u32) -> String {
        self.instances(scope).join("/")
    }

    fn instances(&self, mut scope: u32) -> Vec<Cow<'_, str>> {
        let mut names = Vec::new();
        while scope != 0 {
            let Scope { parent, instance, .. } = self.scopes[scope as usize];
            names.push(self.module(parent).instance_names.text(instance as usize));
            scope = parent;
        }
        names.reverse();
        names
    }

    pub fn net_name(&self, node: Var) -> NetName {
        let (scope, var) = self.nodes[node.index()];
        let module = self.module(scope);
        let number = module.net_of(var).expect("the node is a net");
        let (net, name) = (module.nets[number], module.net_names.text(number).into());
        let path = self.instances(scope).into_iter().map(String::from).collect();
        NetName { path, name, index: net.index((var.0 - net.first.0) as usize) }
    }

    pub fn within(&self, scope: u32, name: &str) -> String {
        if scope == 0 { name.to_owned() } else { format!("{}/{name}", self.path(scope)) }
    }

    /// The name of a flat node that is a net, in the highest module that it reaches.
    pub fn name(&self, node: Var) -> Option<String> {
        let (scope, var) = self.nodes[node.index()];
        self.module(scope).name_of(var).map(|name| self.within(scope, &name))
    }

    /// The name of a flat node, or else its literal in its module, which is how AIGER knows it.
    pub fn label(&self, node: Var) -> String {
        self.name(node).unwrap_or_else(|| format!("literal {}", self.nodes[node.index()].1.lit().0))
    }

    /// The line of the netlist for `line` of a scope: within a cell or a box, that of the instance.
    pub fn netlist_line(&self, scope: u32, line: u32) -> Line {
        let Scope { parent, instance, .. } = self.scopes[scope as usize];
        let leaf = self.module(scope).is_cell || self.module(scope).is_box;
        if leaf { (parent, self.module(parent).instances[instance as usize].line) } else { (scope, line) }
    }

    pub fn line(&self, node: Var) -> Line {
        let (scope, var) = self.nodes[node.index()];
        self.netlist_line(scope, self.module(scope).lines[var.index()])
    }

    pub fn origin(&self, node: Var) -> Origin {
        self.origin_at(self.nodes[node.index()].0, self.line(node))
    }

    pub fn driver(&self, net: Var) -> Option<Origin> {
        let (scope, var) = self.nodes[net.index()];
        let outer = self.module(scope);
        let drives = |&inner: &u32| {
            let (Scope { parent, instance, .. }, cell) = (self.scopes[inner as usize], self.module(inner));
            let is_output = |pin: u32| {
                let mut outputs = cell.ports.iter().filter(|port| port.direction == Direction::Output);
                outputs.any(|port| port.name.as_bytes() == outer.pins.get(pin as usize))
            };
            let drives = |at| outer.bits_of(at).contains(&var.lit()) && is_output(outer.connections[at].pin);
            parent == scope
                && !outer.connections.is_empty()
                && outer.connections_of(instance as usize).any(drives)
        };
        match outer.drivers.iter().find(|driver| driver.net == var) {
            Some(driver) => Some(self.origin_at(scope, (scope, driver.line))),
            None => (1..self.scopes.len() as u32).find(drives).map(|inner| {
                self.origin_at(
                    inner,
                    (scope, outer.instances[self.scopes[inner as usize].instance as usize].line),
                )
            }),
        }
    }

    fn origin_at(&self, scope: u32, (written, line): Line) -> Origin {
        Origin {
            file: self.module(written).file.clone(),
            line: Some(line).filter(|&line| line > 0),
            instance: (scope != 0).then(|| (self.path(scope), self.module(scope).name.clone())),
        }
    }

    pub fn error(
        &self,
        (scope, line): Line,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> InputError {
        InputError::new(&self.module(scope).file, line, cause, remedy)
    }
}
