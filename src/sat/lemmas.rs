//! Derived clauses with their hints, kept until it is known which of them the proof needs.

use eclor_check::logic::{ClauseId, ClauseName, Lit};

/// Lemmas take the stored numbers that follow those of the given clauses. Each one's hints are gate
/// clauses, given clauses or earlier lemmas, in an order that the kernel's rule *derive* accepts.
#[derive(Clone, Debug)]
pub struct Lemmas {
    given: u32,
    /// Where each lemma's literals and hints start, and then where the last one's end.
    starts: Vec<[u32; 2]>,
    lits: Vec<Lit>,
    hints: Vec<ClauseId>,
}

impl Lemmas {
    /// `given` is the number of stored clauses that the certificate starts with.
    pub fn new(given: usize) -> Lemmas {
        Lemmas { given: given as u32, starts: vec![[0, 0]], lits: Vec::new(), hints: Vec::new() }
    }

    /// Makes room for so many short lemmas. Memory that is never touched costs nothing, and a move does.
    pub fn reserve(&mut self, count: usize) {
        self.starts.reserve(count);
        self.lits.reserve(3 * count);
        self.hints.reserve(5 * count);
    }

    pub fn given(&self) -> u32 {
        self.given
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn add(&mut self, clause: &[Lit], hints: &[ClauseId]) -> ClauseId {
        self.lits.extend_from_slice(clause);
        self.hints.extend_from_slice(hints);
        self.starts.push(
            [self.lits.len(), self.hints.len()]
                .map(|end| u32::try_from(end).expect("searches stop at `is_full`")),
        );
        self.id(self.len() - 1)
    }

    /// Adds all the lemmas of `other`, and returns their ids here, by their positions there. `resolve`
    /// gives the id here of each hint that is no lemma.
    pub fn append(
        &mut self,
        other: &Lemmas,
        mut resolve: impl FnMut(ClauseId, &mut Lemmas) -> ClauseId,
    ) -> Vec<ClauseId> {
        let (mut ids, mut hints) = (Vec::with_capacity(other.len()), Vec::new());
        for own in (0..other.len()).map(|position| other.id(position)) {
            hints.clear();
            hints.extend(other.hints(own).iter().map(|&hint| match other.position(hint) {
                Some(position) => ids[position],
                None => resolve(hint, self),
            }));
            ids.push(self.add(other.clause(own), &hints));
        }
        ids
    }

    /// The id of the lemma at a position from 0.
    #[inline]
    pub fn id(&self, position: usize) -> ClauseId {
        ClauseId::stored(self.given + position as u32)
    }

    /// The position of a lemma, or `None` for a gate clause or a given one.
    #[inline]
    pub fn position(&self, id: ClauseId) -> Option<usize> {
        match id.name() {
            ClauseName::Stored(number) => number.checked_sub(self.given).map(|position| position as usize),
            ClauseName::Gate(..) => None,
        }
    }

    /// The literals of a lemma.
    #[inline]
    pub fn clause(&self, id: ClauseId) -> &[Lit] {
        let position = self.position(id).expect("the clause is a lemma");
        &self.lits[self.span(position, 0)]
    }

    /// The hints of a lemma. Any other clause has none.
    #[inline]
    pub fn hints(&self, id: ClauseId) -> &[ClauseId] {
        self.position(id).map_or(&[], |position| &self.hints[self.span(position, 1)])
    }

    #[inline]
    fn span(&self, position: usize, list: usize) -> std::ops::Range<usize> {
        self.starts[position][list] as usize..self.starts[position + 1][list] as usize
    }

    /// Whether they take so much memory, 8 GiB, that a search should end.
    pub fn is_full(&self) -> bool {
        self.lits.len() + self.hints.len() > 1 << 31
    }

    /// Whether the proof of one question takes so much, 4 GiB, that it should be given up.
    pub fn is_half_full(&self) -> bool {
        self.lits.len() + self.hints.len() > 1 << 30
    }

    /// Forgets all but the first `len` lemmas.
    pub fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        let [lits, hints] = self.starts[len].map(|end| end as usize);
        self.lits.truncate(lits);
        self.hints.truncate(hints);
    }
}
