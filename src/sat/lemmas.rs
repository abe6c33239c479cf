//! Derived clauses with their hints, kept until it is known which of them the proof needs.

use eclor_check::format::{Rewrite, Word};
use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use eclor_check::miter::Miter;

/// Lemmas take the stored numbers that follow those of the given clauses. Each one's hints are gate
/// clauses, given clauses or earlier lemmas, in an order that the kernel's rule *derive* accepts.
#[derive(Clone, Debug)]
pub struct Lemmas {
    given: u32,
    /// Where each lemma's literals and hints start, and then where the last one's end.
    starts: Vec<[u32; 2]>,
    lits: Vec<Lit>,
    hints: Vec<ClauseId>,
    /// The operands of the gates defined so far, whose variables follow the miter's.
    defined: Vec<[Lit; 2]>,
    first_defined: u32,
    /// The word steps, each with the position of its first lemma as its number.
    words: Vec<Word>,
}

impl Lemmas {
    /// `given` is the number of stored clauses that the certificate starts with.
    pub fn new(given: usize) -> Lemmas {
        Lemmas {
            given: given as u32,
            starts: vec![[0, 0]],
            lits: Vec::new(),
            hints: Vec::new(),
            defined: Vec::new(),
            first_defined: u32::MAX,
            words: Vec::new(),
        }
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
        debug_assert!(
            hints.iter().all(|&hint| self.position(hint).is_none_or(|at| at < self.len())),
            "hints come first"
        );
        self.lits.extend_from_slice(clause);
        self.hints.extend_from_slice(hints);
        self.starts.push(
            [self.lits.len(), self.hints.len()]
                .map(|end| u32::try_from(end).expect("searches stop at `is_full`")),
        );
        self.id(self.len() - 1)
    }

    /// A new gate over any signals of `miter` or defined ones. Lemmas may use its clauses as those of any
    /// gate, and the certificate has it only if it has such a lemma.
    pub fn define(&mut self, miter: &Miter, operands: [Lit; 2]) -> Lit {
        self.first_defined = miter.variables() as u32;
        self.defined.push(operands);
        Var(self.first_defined + self.defined.len() as u32 - 1).lit()
    }

    /// The place of a variable among the defined gates, and its operands, if it is one.
    #[inline]
    pub fn definition(&self, var: Var) -> Option<(usize, [Lit; 2])> {
        let place = var.0.checked_sub(self.first_defined)? as usize;
        Some((place, self.defined[place]))
    }

    /// Adds the clauses that a word step stores, and returns those of each bit. The first has all that
    /// the step cites as its hints, and the others have the first.
    pub fn add_word(&mut self, word: Word) -> Vec<[ClauseId; 2]> {
        let products = word.rewrites.iter().filter_map(|rewrite| match rewrite {
            Rewrite::Product(id) => Some(*id),
            Rewrite::Substitute { .. } => None,
        });
        let mut hints: Vec<_> = word.equalities.iter().flat_map(|it| it.clauses).chain(products).collect();
        let first = self.len();
        let mut add = |clause: [Lit; 2]| {
            let id = self.add(&clause, &hints);
            hints = vec![self.id(first)];
            id
        };
        let ids = word.bits.iter().map(|&[a, b]| [add([!a, b]), add([a, !b])]).collect();
        self.words.push(Word { number: first as u32, ..word });
        ids
    }

    /// The word step whose first lemma is at `position`.
    #[inline]
    pub fn word(&self, position: usize) -> Option<&Word> {
        let place = self.words.binary_search_by_key(&position, |word| word.number as usize).ok()?;
        Some(&self.words[place])
    }

    /// Whether there is any defined gate or word step.
    #[inline]
    pub fn has_arithmetic(&self) -> bool {
        !self.defined.is_empty() || !self.words.is_empty()
    }

    /// Whether it takes a step of format 2 to write the lemma at `position`.
    pub fn needs_format_2(&self, position: usize) -> bool {
        let gates = self.hints(self.id(position)).iter().filter_map(|hint| match hint.name() {
            ClauseName::Gate(gate, _) => Some(gate),
            ClauseName::Stored(_) => None,
        });
        let mut vars = gates.chain(self.clause(self.id(position)).iter().map(|lit| lit.var()));
        self.word(position).is_some() || vars.any(|var| var.0 >= self.first_defined)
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

    /// About the memory that they take.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.lits[..]) + size_of_val(&self.hints[..])
    }

    /// Whether they take so much memory, 8 GiB, that a search should end.
    pub fn is_full(&self) -> bool {
        self.lits.len() + self.hints.len() > 1 << 31
    }

    /// Whether the proof of one question takes so much, 4 GiB, that it should be given up.
    pub fn is_half_full(&self) -> bool {
        self.lits.len() + self.hints.len() > 1 << 30
    }

    /// Adds `lit` to the lemma `assumption`, and to every lemma that rests on it. Their hints still hold,
    /// since a derivation then starts with `lit` false.
    pub(crate) fn weaken(&mut self, assumption: ClauseId, lit: Lit) {
        let first = self.position(assumption).expect("the assumption is a lemma");
        let mut from = self.starts[first][0] as usize;
        let (base, old, mut rests_on_it) = (from, self.lits.split_off(from), Vec::new());
        for position in first..self.len() {
            let mut hints = self.hints(self.id(position)).iter().filter_map(|&hint| self.position(hint));
            rests_on_it.push(position == first || hints.any(|at| at >= first && rests_on_it[at - first]));
            let to = self.starts[position + 1][0] as usize;
            let clause = &old[std::mem::replace(&mut from, to) - base..to - base];
            self.lits.extend_from_slice(clause);
            self.lits.extend((rests_on_it[position - first] && !clause.contains(&lit)).then_some(lit));
            self.starts[position + 1][0] =
                u32::try_from(self.lits.len()).expect("searches stop at `is_full`");
        }
    }

    /// Forgets all but the first `len` lemmas.
    pub fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.words.retain(|word| (word.number as usize) < len);
        let [lits, hints] = self.starts[len].map(|end| end as usize);
        self.lits.truncate(lits);
        self.hints.truncate(hints);
    }
}
