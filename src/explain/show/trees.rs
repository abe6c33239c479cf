//! Join trees, as indented text and as Graphviz.

use std::io::{self, Write};

/// Indentation stops growing here, so that the text stays linear in the tree.
const DEEPEST_INDENT: usize = 32;

/// Trees over one pool of nodes. A node with two parents is a D-sequent that is used again.
#[derive(Default)]
pub struct Forest {
    pub nodes: Vec<Node>,
    /// What each tree shows, and its root.
    pub trees: Vec<(String, usize)>,
}

pub struct Node {
    pub label: String,
    /// For a join, the value that each branch assumes, and its node.
    pub branches: Vec<(String, usize)>,
}

impl Forest {
    pub fn add(&mut self, label: String, branches: Vec<(String, usize)>) -> usize {
        self.nodes.push(Node { label, branches });
        self.nodes.len() - 1
    }

    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut shown = vec![false; self.nodes.len()];
        for (title, root) in &self.trees {
            writeln!(out, "  {title}")?;
            let mut pending = vec![(None, *root, 2)];
            while let Some((branch, index, depth)) = pending.pop() {
                let Node { label, branches } = &self.nodes[index];
                write!(out, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
                branch.iter().try_for_each(|branch| write!(out, "{branch}: "))?;
                if std::mem::replace(&mut shown[index], true) {
                    writeln!(out, "{label} (again)")?;
                } else {
                    writeln!(out, "{label}")?;
                    pending
                        .extend(branches.iter().rev().map(|(value, node)| (Some(value), *node, depth + 1)));
                }
            }
        }
        Ok(())
    }

    /// Writes the trees of one cut as a cluster of a `digraph`.
    pub fn write_dot(&self, cut: usize, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "  subgraph cluster_{cut} {{\n    label=\"cut {cut}\";")?;
        for (tree, (title, root)) in self.trees.iter().enumerate() {
            writeln!(out, "    t{cut}_{tree} [shape=plaintext, label={}];", quoted(title))?;
            writeln!(out, "    t{cut}_{tree} -> n{cut}_{root} [style=dotted];")?;
        }
        for (index, Node { label, branches }) in self.nodes.iter().enumerate() {
            let shape = if branches.is_empty() { "box" } else { "ellipse" };
            writeln!(out, "    n{cut}_{index} [shape={shape}, label={}];", quoted(label))?;
            for (value, node) in branches {
                writeln!(out, "    n{cut}_{index} -> n{cut}_{node} [label={}];", quoted(value))?;
            }
        }
        writeln!(out, "  }}")
    }
}

/// Graphviz reads entities such as `&lt;` even in a plain string.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
}
