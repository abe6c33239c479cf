//! The clauses of the boundary formulas: what pins each follower variable, and what concludes each point.
//!
//! A follower variable is pinned by its relation to leader signals, if the proof uses one. Any
//! other is pinned by its own gate, whose operands then stay on the cut with it.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};

use crate::proof::cells::{CellClause, CellId, gate_clause};
use crate::proof::conditional::Conditional;
use crate::proof::relations::Relations;
use crate::sat::Lemmas;

/// How a follower variable depends on leader signals.
#[derive(Clone, Copy)]
enum Relation {
    Equal(Lit),
    Defined(CellId),
    /// It equals a leader signal under a condition, and perhaps another under the opposite one. These
    /// are places among the conditionals. One alone does not pin it, so its gate does.
    Conditional(u32, Option<u32>),
}

pub struct Boundary<'a> {
    pub miter: &'a Miter,
    pub leader: Side,
    relations: Relations<'a>,
    /// The points proved, each with the clauses that exclude (1, 0) and (0, 1).
    pub points: Vec<(u32, [Option<ClauseId>; 2])>,
    /// For each lemma, how often the points and the lemmas below them use it.
    uses: Vec<u32>,
    /// For each representative, a leader literal that equals it, or false.
    twins: Vec<Lit>,
    /// For each follower variable, the relation that the proof uses.
    used: Vec<Option<Relation>>,
}

/// All that writing needs.
pub struct Plan {
    pub lemmas: Lemmas,
    pub leader: Side,
    pub points: Vec<(u32, [Option<ClauseId>; 2])>,
    /// For each lemma, its uses as a hint, in a pin and in a conclusion.
    pub uses: Vec<u32>,
    /// The clauses of the pins, and where those of each variable end.
    pin_clauses: Vec<ClauseId>,
    pin_ends: Vec<u32>,
}

impl Plan {
    pub fn needs_format_2(&self) -> bool {
        let mut used = (0..self.uses.len()).filter(|&position| self.uses[position] > 0);
        self.lemmas.has_arithmetic() && used.any(|position| self.lemmas.needs_format_2(position))
    }

    pub fn pin(&self, var: Var) -> &[ClauseId] {
        &self.pin_clauses[self.pin_ends[var.index() - 1] as usize..self.pin_ends[var.index()] as usize]
    }
}

impl<'a> Boundary<'a> {
    pub fn new(miter: &'a Miter, mut relations: Relations<'a>, equal: &[u32]) -> Boundary<'a> {
        let points: Vec<_> = equal.iter().map(|&point| (point, relations.exclusions(miter, point))).collect();
        let lemmas = &relations.lemmas;
        let mut uses = Vec::new();
        count_uses(lemmas, &mut uses, points.iter().flat_map(|(_, clauses)| clauses).flatten().copied());

        let mut boundary = Boundary {
            miter,
            leader: Side::Golden,
            relations,
            points,
            uses,
            twins: Vec::new(),
            used: Vec::new(),
        };
        let used_definitions = |leader: Side| {
            boundary.relations.definitions[leader as usize]
                .iter()
                .flatten()
                .filter(|&&cell| boundary.is_cell_used(cell))
                .count()
        };
        if used_definitions(Side::Revised) > used_definitions(Side::Golden) {
            boundary.leader = Side::Revised;
        }
        boundary.twins = vec![Lit::FALSE; miter.variables()];
        for var in side_variables(miter, boundary.leader).rev() {
            let representative = boundary.relations.equalities.representative(var.lit());
            if representative.var() != Var::CONSTANT {
                boundary.twins[representative.var().index()] = var.lit() ^ representative.is_negated();
            }
        }
        let mut used = vec![None; miter.variables()];
        side_variables(miter, boundary.leader.other())
            .for_each(|var| used[var.index()] = boundary.relation(var));
        boundary.used = used;
        (0..boundary.relations.conditionals.len() as u32).for_each(|place| boundary.add_conditional(place));
        boundary
    }

    /// The follower literal of a conditional equality, the leader's that it equals, and the leader's
    /// literals for the condition. Any of them may be missing.
    fn sides(&self, place: u32) -> Option<(Lit, Lit, CellClause)> {
        let Conditional { conditions, var, target, .. } = self.relations.conditionals[place as usize];
        let is_follower = |var: Var| var != Var::CONSTANT && self.miter.side(var) != self.leader;
        let (own, other) = if is_follower(var) { (var.lit(), target) } else { (target, var.lit()) };
        let conditions = conditions.iter().map(|&lit| self.twin(lit)).collect::<Option<_>>()?;
        Some((own, self.twin(other)?, conditions)).filter(|_| is_follower(own.var()))
    }

    /// Makes a conditional equality the relation of its follower variable, if the proof uses it.
    fn add_conditional(&mut self, place: u32) {
        let is_used = self.relations.conditionals[place as usize].proofs.iter().any(|&id| self.is_used(id));
        let Some((own, _, conditions)) = self.sides(place).filter(|_| is_used) else { return };
        let is_opposite = |first| {
            self.sides(first).is_some_and(|(.., other)| other.len() == 1 && *conditions == [!other[0]])
        };
        self.used[own.var().index()] = match self.used[own.var().index()] {
            None => Some(Relation::Conditional(place, None)),
            Some(Relation::Conditional(first, None)) if is_opposite(first) => {
                Some(Relation::Conditional(first, Some(place)))
            }
            other => other,
        };
    }

    fn is_used(&self, id: ClauseId) -> bool {
        self.relations
            .lemmas
            .position(id)
            .is_none_or(|position| self.uses.get(position).is_some_and(|&uses| uses > 0))
    }

    fn is_cell_used(&self, cell: CellId) -> bool {
        self.relations.cells.proofs(cell).any(|id| self.is_used(id))
    }

    /// Whether the proof uses that `var` equals its parent.
    fn is_merge_used(&self, var: Var) -> bool {
        [var.lit(), !var.lit()]
            .into_iter()
            .filter_map(|lit| self.relations.equalities.upwards(lit))
            .any(|id| self.is_used(id))
    }

    /// The leader literal, or the constant, that equals `lit`.
    fn twin(&self, lit: Lit) -> Option<Lit> {
        let representative = self.relations.equalities.representative(lit);
        let twin = self.twins[representative.var().index()];
        (twin != Lit::FALSE || representative.var() == Var::CONSTANT)
            .then_some(twin ^ representative.is_negated())
    }

    fn relation(&self, var: Var) -> Option<Relation> {
        if let Some(input) = self.miter.input_index(var) {
            return Some(Relation::Equal(self.miter.input(self.leader, input).lit()));
        }
        if let Some(twin) = self.twin(var.lit())
            && (self.is_merge_used(var) || self.is_merge_used(twin.var()))
        {
            return Some(Relation::Equal(twin));
        }
        let cell = (*self.relations.definitions[self.leader as usize].get(var.index())?)?;
        let has_twins =
            self.relations.cells.get(cell).leaves.iter().all(|leaf| self.twin(leaf.lit()).is_some());
        (has_twins && self.is_cell_used(cell)).then_some(Relation::Defined(cell))
    }

    pub fn is_related(&self, var: Var) -> bool {
        self.used[var.index()].is_some()
    }

    /// S(v): the signals that the pin of a follower variable reads, if it is related.
    pub fn support(&self, var: Var) -> Option<CellClause> {
        Some(match self.used[var.index()]? {
            Relation::Equal(twin) => [twin].into_iter().collect(),
            Relation::Defined(cell) => self
                .relations
                .cells
                .get(cell)
                .leaves
                .iter()
                .filter_map(|leaf| self.twin(leaf.lit()))
                .collect(),
            Relation::Conditional(first, second) => {
                let operands = self.miter.fanins(var).filter(|_| second.is_none()).into_iter().flatten();
                let mut support: CellClause = operands.collect();
                for (_, twin, conditions) in
                    [first].into_iter().chain(second).filter_map(|place| self.sides(place))
                {
                    conditions.iter().chain([&twin]).for_each(|&lit| support.push(lit));
                }
                support
            }
        })
    }

    /// Derives the clauses that pin the follower variables which some cut holds.
    pub fn plan(mut self, is_on_a_cut: impl Fn(Var) -> bool) -> Plan {
        let (mut pin_clauses, mut pin_ends) = (Vec::new(), Vec::with_capacity(self.miter.variables()));
        pin_ends.push(0);
        for var in (1..self.miter.variables() as u32).map(Var) {
            if self.miter.side(var) != self.leader && is_on_a_cut(var) {
                self.derive_pin(var, &mut pin_clauses);
            }
            pin_ends.push(pin_clauses.len() as u32);
        }
        let Boundary { relations: Relations { lemmas, .. }, leader, points, mut uses, .. } = self;
        count_uses(&lemmas, &mut uses, pin_clauses.iter().copied());
        Plan { lemmas, leader, points, uses, pin_clauses, pin_ends }
    }

    fn derive_pin(&mut self, var: Var, clauses: &mut Vec<ClauseId>) {
        match self.used[var.index()] {
            Some(Relation::Equal(twin)) => {
                let Relations { equalities, lemmas, .. } = &mut self.relations;
                for (from, to) in
                    [(var.lit(), twin), (!var.lit(), !twin)].into_iter().filter(|&(_, to)| to != Lit::TRUE)
                {
                    clauses.push(equalities.implication(from, to, lemmas));
                }
            }
            Some(Relation::Defined(cell)) => {
                for even in self.relations.cells.rows(cell).map(|(id, ..)| id).collect::<Vec<_>>() {
                    let (lits, proof) = self.relations.cells.clause(even, &mut self.relations.lemmas);
                    clauses.push(self.over_twins(var, lits, proof));
                }
            }
            Some(Relation::Conditional(first, second)) => {
                [first].into_iter().chain(second).for_each(|place| self.derive_conditional(place, clauses));
                if second.is_none() {
                    self.derive_gate(var, clauses);
                }
            }
            None => self.derive_gate(var, clauses),
        }
    }

    fn derive_gate(&mut self, var: Var, clauses: &mut Vec<ClauseId>) {
        let gates = (0..3).map(|which| ClauseId::gate(var, which));
        clauses.extend(gates.map(|id| self.relations.lemmas.add(&gate_clause(self.miter, id), &[id])));
    }

    /// The two clauses of s → (v′ = v″).
    fn derive_conditional(&mut self, place: u32, clauses: &mut Vec<ClauseId>) {
        let Some((own, ..)) = self.sides(place) else { return };
        let Conditional { conditions, var, target, proofs } = self.relations.conditionals[place as usize];
        for (negate, proof) in [false, true].into_iter().zip(proofs) {
            let lits = conditions.iter().map(|&lit| !lit).chain([!var.lit() ^ negate, target ^ negate]);
            let lits: CellClause = lits.collect();
            if !lits.contains(&Lit::TRUE) {
                let Relations { lemmas, .. } = &mut self.relations;
                let is_whole = lemmas.position(proof).is_some() && lemmas.clause(proof).len() == lits.len();
                let proof = if is_whole { proof } else { lemmas.add(&lits, &[proof]) };
                clauses.push(self.over_twins(own.var(), lits, proof));
            }
        }
    }

    /// A clause of the relation of `var`, with leader variables in place of representatives.
    fn over_twins(&mut self, var: Var, lits: CellClause, proof: ClauseId) -> ClauseId {
        let twin = |&lit: &Lit| self.twin(lit).filter(|_| lit.var() != var).unwrap_or(lit);
        let renamed: CellClause = lits.iter().map(twin).collect();
        let Relations { equalities, lemmas, .. } = &mut self.relations;
        let changed = lits.iter().zip(renamed.iter()).filter(|(from, to)| from != to);
        let mut hints: Vec<_> =
            changed.map(|(&from, &to)| equalities.implication(from, to, lemmas)).collect();
        if hints.is_empty() {
            return proof;
        }
        hints.push(proof);
        lemmas.add(&renamed, &hints)
    }
}

/// The inputs and gates of one side, each after its operands.
pub fn side_variables(miter: &Miter, side: Side) -> impl DoubleEndedIterator<Item = Var> + Clone {
    let inputs = (0..miter.inputs()).map(move |input| miter.input(side, input));
    inputs.chain(miter.gates(side).map(|gate| Var(gate as u32)))
}

/// Counts a use of each root, and the hints of every lemma that thereby comes into use.
fn count_uses(lemmas: &Lemmas, uses: &mut Vec<u32>, roots: impl Iterator<Item = ClauseId>) {
    uses.resize(lemmas.len(), 0);
    let mut is_new = vec![false; lemmas.len()];
    let mut count = |id: ClauseId, is_new: &mut [bool]| {
        if let Some(position) = lemmas.position(id) {
            is_new[position] |= uses[position] == 0;
            uses[position] += 1;
        }
    };
    roots.for_each(|root| count(root, &mut is_new));
    for position in (0..lemmas.len()).rev() {
        if is_new[position] {
            lemmas.hints(lemmas.id(position)).iter().for_each(|&hint| count(hint, &mut is_new));
        }
    }
}
