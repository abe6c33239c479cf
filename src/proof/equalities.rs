//! The signals proved equal so far: a representative for each variable, with the two lemmas.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};

use crate::sat::Lemmas;

#[derive(Clone)]
pub struct Equalities {
    /// A variable's own literal, or that of one that it was merged into.
    parents: Vec<Lit>,
    /// For a merged variable v with parent p, the clauses ¬v ∨ p and v ∨ ¬p.
    proofs: Vec<[ClauseId; 2]>,
}

impl Equalities {
    /// EQ: each revised input equals its golden partner.
    pub fn new(miter: &Miter) -> Equalities {
        let parents = (0..miter.variables() as u32).map(|var| Var(var).lit()).collect();
        let mut equalities = Equalities { parents, proofs: vec![Default::default(); miter.variables()] };
        for input in 0..miter.inputs() {
            let proofs = [1, 0].map(|which| ClauseId::stored(2 * input as u32 + which));
            equalities.merge(
                miter.input(Side::Revised, input),
                miter.input(Side::Golden, input).lit(),
                proofs,
            );
        }
        equalities
    }

    /// Records `var ≡ target`, by the clauses ¬var ∨ target and var ∨ ¬target.
    #[inline]
    pub fn merge(&mut self, var: Var, target: Lit, proofs: [ClauseId; 2]) {
        debug_assert!(!self.is_merged(var) && target.var() != var);
        self.parents[var.index()] = target;
        self.proofs[var.index()] = proofs;
    }

    #[inline]
    pub fn is_merged(&self, var: Var) -> bool {
        self.parents[var.index()].var() != var
    }

    /// The literal that `lit` was merged into. It is the representative after [`Equalities::find`].
    #[inline]
    pub fn parent(&self, lit: Lit) -> Lit {
        self.parents[lit.var().index()] ^ lit.is_negated()
    }

    /// The representative, with no change to the proofs.
    #[inline]
    pub fn representative(&self, mut lit: Lit) -> Lit {
        while self.is_merged(lit.var()) {
            lit = self.parent(lit);
        }
        lit
    }

    /// The representative, which becomes the parent.
    #[inline]
    pub fn find(&mut self, lit: Lit, lemmas: &mut Lemmas) -> Lit {
        if self.is_merged(self.parent(lit).var()) {
            self.shorten(lit.var(), lemmas);
        }
        self.parent(lit)
    }

    #[cold]
    fn shorten(&mut self, var: Var, lemmas: &mut Lemmas) {
        let root = self.representative(var.lit());
        self.proofs[var.index()] = [false, true].map(|negate| {
            let (mut lit, mut hints) = (var.lit() ^ negate, Vec::new());
            while let Some(hint) = self.upwards(lit) {
                hints.push(hint);
                lit = self.parent(lit);
            }
            lemmas.add(&[!(var.lit() ^ negate), lit], &hints)
        });
        self.parents[var.index()] = root;
    }

    /// The clause by which `lit` implies its parent, if it has one.
    #[inline]
    pub fn upwards(&self, lit: Lit) -> Option<ClauseId> {
        self.is_merged(lit.var()).then(|| self.proofs[lit.var().index()][usize::from(lit.is_negated())])
    }

    /// The clause by which the parent of `lit` implies it, if it has one.
    #[inline]
    pub fn downwards(&self, lit: Lit) -> Option<ClauseId> {
        self.upwards(!lit)
    }

    /// A clause for `from → to`, two literals of distinct variables with the same representative.
    pub fn implication(&mut self, from: Lit, to: Lit, lemmas: &mut Lemmas) -> ClauseId {
        let (root, same) = (self.find(from, lemmas), self.find(to, lemmas));
        debug_assert_eq!(root, same);
        match (self.upwards(from), self.downwards(to)) {
            (Some(only), None) | (None, Some(only)) => only,
            (Some(up), Some(down)) => lemmas.add(&[!from, to], &[up, down]),
            (None, None) => lemmas.add(&[!from, to], &[]),
        }
    }
}
