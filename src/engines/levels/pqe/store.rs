//! The clauses of one search, each with the chain of resolutions that made it.

use eclor_check::logic::{Lit, Var};

/// A clause of a [`Store`]. A chain names only lower ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(pub u32);

#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    /// It was added from outside, under this tag.
    Given(usize),
    /// The first clause, resolved in turn with each of the others on its variable.
    Chain(Node, &'a [(Var, Node)]),
}

#[derive(Clone, Copy)]
struct Entry {
    lits: usize,
    links: usize,
    length: u32,
    chain_length: u32,
    is_given: bool,
    /// The tag, or the first clause of the chain.
    head: u32,
}

#[derive(Default)]
pub(super) struct Store {
    entries: Vec<Entry>,
    lits: Vec<Lit>,
    links: Vec<(Var, Node)>,
}

impl Store {
    pub fn add(&mut self, lits: &[Lit], origin: Origin) -> Node {
        let (is_given, head, links) = match origin {
            Origin::Given(tag) => (true, tag as u32, &[][..]),
            Origin::Chain(first, links) => (false, first.0, links),
        };
        self.entries.push(Entry {
            lits: self.lits.len(),
            links: self.links.len(),
            length: lits.len() as u32,
            chain_length: links.len() as u32,
            is_given,
            head,
        });
        self.lits.extend_from_slice(lits);
        self.links.extend_from_slice(links);
        Node(self.entries.len() as u32 - 1)
    }

    #[inline]
    pub fn lits(&self, node: Node) -> &[Lit] {
        let entry = &self.entries[node.0 as usize];
        &self.lits[entry.lits..][..entry.length as usize]
    }

    #[inline]
    pub fn lits_mut(&mut self, node: Node) -> &mut [Lit] {
        let entry = &self.entries[node.0 as usize];
        &mut self.lits[entry.lits..][..entry.length as usize]
    }

    pub fn origin(&self, node: Node) -> Origin<'_> {
        let entry = &self.entries[node.0 as usize];
        if entry.is_given {
            Origin::Given(entry.head as usize)
        } else {
            Origin::Chain(Node(entry.head), &self.links[entry.links..][..entry.chain_length as usize])
        }
    }

    /// The clauses of a chain in the order of unit propagation, which is backwards.
    pub fn hints(&self, node: Node) -> impl Iterator<Item = Node> {
        let (first, links) = match self.origin(node) {
            Origin::Given(_) => (None, &[][..]),
            Origin::Chain(first, links) => (Some(first), links),
        };
        links.iter().rev().map(|&(_, node)| node).chain(first)
    }

    /// `root` and all that it rests on, in rising order. Nodes that are `known` are left out.
    pub fn ancestry(&self, root: Node, known: impl Fn(Node) -> bool) -> Vec<Node> {
        let (mut seen, mut waiting) = (rustc_hash::FxHashSet::default(), vec![root]);
        let mut found = Vec::new();
        while let Some(node) = waiting.pop() {
            if !known(node) && seen.insert(node) {
                found.push(node);
                waiting.extend(self.hints(node));
            }
        }
        found.sort_unstable();
        found
    }
}
