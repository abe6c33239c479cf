//! A second checker: spec/calculus.md, sentence by sentence, with sets and no thought of speed.
//!
//! It shares no logic with the kernel, and the two must accept the same steps. `None` is a rejection.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use eclor_check::format::{CutChange, PinNode, Rule, Step, Touched};
use eclor_check::kernel::{Counterexample, Stats, Verdict};
use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use eclor_check::miter::{Miter, Side};

use super::proofs::{Proved, Subject};

pub type Set = BTreeSet<Lit>;
type Ids = BTreeSet<ClauseId>;

#[derive(Clone)]
pub struct Reference<'a> {
    pub subject: &'a Subject,
    pub variables: u32,
    /// `None` once deleted.
    pub stored: Vec<Option<Set>>,
    pub tainted: Ids,
    pub h: Ids,
    pub p: Ids,
    pub m: Ids,
    /// The free variables but the constant.
    pub cut: BTreeSet<Var>,
    pub slices: Vec<Vec<Var>>,
    pub is_open: bool,
    pub exact: bool,
    pub valid: BTreeMap<u32, (Set, ClauseId)>,
    pub sequents: u32,
    pub leader: Side,
    pub pins: BTreeMap<Var, Vec<PinNode>>,
    pub verdicts: Vec<Option<Verdict>>,
    satisfiable: Option<bool>,
    stats: Stats,
}

fn must(condition: bool) -> Option<()> {
    condition.then_some(())
}

pub fn clashes(set: &Set) -> bool {
    set.iter().any(|&lit| set.contains(&!lit))
}

pub fn negated(set: &Set) -> Set {
    set.iter().map(|&lit| !lit).collect()
}

pub fn with_bottom(lits: impl IntoIterator<Item = Lit>) -> Set {
    lits.into_iter().chain([Lit::FALSE]).collect()
}

pub fn gate_clauses(gate: Var) -> [ClauseId; 3] {
    [0, 1, 2].map(|which| ClauseId::gate(gate, which))
}

impl<'a> Reference<'a> {
    pub fn new(subject: &'a Subject) -> Reference<'a> {
        let mut this = Reference {
            subject,
            variables: 0,
            stored: Vec::new(),
            tainted: Ids::new(),
            h: Ids::new(),
            p: Ids::new(),
            m: Ids::new(),
            cut: BTreeSet::new(),
            slices: Vec::new(),
            is_open: false,
            exact: true,
            valid: BTreeMap::new(),
            sequents: 0,
            leader: Side::Golden,
            pins: BTreeMap::new(),
            verdicts: Vec::new(),
            satisfiable: None,
            stats: Stats::default(),
        };
        match subject {
            Subject::Circuits { miter, .. } => {
                let n = miter.inputs() as u32;
                this.variables = miter.variables() as u32;
                this.cut = (1..=2 * n).map(Var).collect();
                this.verdicts = vec![None; miter.points().len()];
                for [golden, revised] in (1..=n).map(|i| [Var(i).lit(), Var(n + i).lit()]) {
                    for clause in [[!golden, revised], [golden, !revised]] {
                        let id = this.store(clause.into(), true);
                        this.h.insert(id);
                    }
                }
            }
            Subject::Cnf(problem) => {
                this.variables = problem.quantified.len() as u32;
                this.cut =
                    (1..this.variables).map(Var).filter(|var| !problem.quantified[var.index()]).collect();
                this.is_open = true;
                for (clause, &taken) in problem.clauses.iter().zip(&problem.taken) {
                    let id = this.store(clause.iter().copied().collect(), problem.from_a_alone && !taken);
                    if taken { &mut this.p } else { &mut this.m }.insert(id);
                }
            }
        }
        this
    }

    /// The state after `step`.
    pub fn after(&self, step: &Step) -> Option<Reference<'a>> {
        let mut next = self.clone();
        next.apply(step).map(|()| next)
    }

    /// The end mark.
    pub fn finish(&self) -> Option<Proved> {
        must(!self.is_open)?;
        let h = self.h.iter().filter(|_| self.miter().is_none()).filter_map(|&id| self.clause(id));
        Some(Proved {
            verdicts: self.verdicts.iter().cloned().collect::<Option<_>>()?,
            result: h.filter(|clause| !clause.contains(&Lit::TRUE)).map(Vec::from_iter).collect(),
            satisfiable: self.satisfiable,
            stats: self.stats,
        })
    }

    pub fn miter(&self) -> Option<&'a Miter> {
        if let Subject::Circuits { miter, .. } = self.subject { Some(miter) } else { None }
    }

    /// The literals of a live clause.
    pub fn clause(&self, id: ClauseId) -> Option<Set> {
        match id.name() {
            ClauseName::Stored(number) => self.stored.get(number as usize)?.clone(),
            ClauseName::Gate(gate, which) => {
                let ([a, b], v) = (self.miter()?.fanins(gate)?, gate.lit());
                Some([vec![!v, a], vec![!v, b], vec![v, !a, !b]][which as usize].iter().copied().collect())
            }
        }
    }

    pub fn f(&self) -> Ids {
        self.h.iter().chain(&self.p).chain(&self.m).copied().collect()
    }

    pub fn is_free(&self, var: Var) -> bool {
        var == Var::CONSTANT || self.cut.contains(&var)
    }

    pub fn is_above(&self, var: Var) -> bool {
        self.operands(var).is_some() && !self.slices.iter().any(|slice| slice.contains(&var))
    }

    pub fn operands(&self, var: Var) -> Option<[Var; 2]> {
        Some(self.miter()?.fanins(var)?.map(Lit::var))
    }

    pub fn needed(&self) -> BTreeSet<Var> {
        let points = self.miter().map_or(&[][..], Miter::points).iter().zip(&self.verdicts);
        let open = points.filter(|(_, verdict)| verdict.is_none());
        let mut needed: BTreeSet<Var> = open.flat_map(|(signals, _)| signals.map(Lit::var)).collect();
        for gate in (0..self.variables).rev().map(Var) {
            if needed.contains(&gate) && self.is_above(gate) {
                needed.extend(self.operands(gate).unwrap());
            }
        }
        needed
    }

    pub fn follows(&self, var: Var) -> bool {
        self.miter().is_some_and(|miter| miter.side(var) != self.leader)
    }

    fn apply(&mut self, step: &Step) -> Option<()> {
        must(self.satisfiable.is_none())?;
        match (step, self.is_open, self.subject) {
            (Step::Derive { number, clause, hints }, ..) => self.derive(*number, clause, hints),
            (Step::Delete(ids), ..) => ids.iter().try_for_each(|&id| {
                self.lemma(id)?;
                self.stored[id.0 as usize / 2].take().map(drop)
            }),
            (Step::Bound(ids), true, _) => ids.iter().try_for_each(|&id| {
                must(self.lemma(id)?.iter().all(|lit| self.is_free(lit.var())))?;
                must(self.miter().is_some() || !self.tainted.contains(&id))?;
                must(self.h.insert(id))
            }),
            (Step::DSequent { number, clause, rule }, true, _) => self.sequent(*number, *clause, rule),
            (Step::Retire { root }, true, _) => {
                let (subspace, id) = std::mem::take(&mut self.valid).remove(root)?;
                must(subspace.is_empty() && self.p.remove(&id))
            }
            (Step::Close, true, Subject::Circuits { window, .. }) => self.close(self.exact && *window == 0),
            (Step::Close, true, Subject::Cnf(_)) => self.close(true),
            (Step::Cut(change), false, Subject::Circuits { window, .. }) => {
                self.open(change, *window as usize)
            }
            (Step::Pin { var, tree }, true, Subject::Circuits { .. }) => {
                must(self.cut.contains(var) && self.follows(*var))?;
                must(self.subtree(*var, tree, &Set::new())?.is_empty())?;
                self.stats.joins +=
                    tree.iter().filter(|node| matches!(node, PinNode::Join(_))).count() as u64;
                must(self.pins.insert(*var, tree.clone()).is_none())
            }
            (Step::Replay, true, Subject::Circuits { .. }) => {
                must(self.cut.iter().all(|&var| !self.follows(var) || self.pins.contains_key(&var)))?;
                self.stats.d_sequents += std::mem::take(&mut self.p).len() as u64;
                self.close(true)
            }
            (_, false, Subject::Circuits { miter, .. }) => self.conclusion(miter, step),
            (Step::Unsatisfiable(id), false, _) => {
                self.satisfiable = Some(false);
                must(self.stored(*id)?.is_empty())
            }
            (Step::Satisfiable(values), false, Subject::Cnf(problem)) => {
                self.satisfiable = Some(true);
                must(values.len() as u32 == self.variables - 1)?;
                let model: Set = (1..).zip(values).map(|(var, value)| Var(var).lit() ^ !value).collect();
                must(problem.clauses.iter().all(|clause| clause.iter().any(|lit| model.contains(lit))))
            }
            _ => None,
        }
    }

    fn store(&mut self, clause: Set, tainted: bool) -> ClauseId {
        let id = ClauseId::stored(self.stored.len() as u32);
        self.stored.push(Some(clause));
        self.tainted.extend(tainted.then_some(id));
        id
    }

    fn stored(&self, id: ClauseId) -> Option<Set> {
        self.clause(id).filter(|_| matches!(id.name(), ClauseName::Stored(_)))
    }

    fn lemma(&self, id: ClauseId) -> Option<Set> {
        self.stored(id).filter(|_| !self.f().contains(&id))
    }

    fn set(&self, lits: &[Lit]) -> Option<Set> {
        lits.iter().map(|&lit| (lit.var().0 < self.variables).then_some(lit)).collect()
    }

    /// The used hints, if they refute `a`. With `needless`, they only have to be live.
    fn refute<'h>(&self, mut a: Set, hints: &'h [ClauseId], needless: bool) -> Option<&'h [ClauseId]> {
        let clauses: Vec<Set> = hints.iter().map(|&id| self.clause(id)).collect::<Option<_>>()?;
        if needless {
            return Some(&[]);
        }
        for (position, clause) in clauses.iter().enumerate() {
            match Vec::from_iter(clause - &a)[..] {
                [] => return Some(&hints[..=position]),
                [unit] => a.insert(!unit),
                _ => return None,
            };
        }
        None
    }

    fn derive(&mut self, number: u32, clause: &[Lit], hints: &[ClauseId]) -> Option<()> {
        must(number as usize == self.stored.len())?;
        let mut a = with_bottom(self.set(clause)?);
        let tainted = self.refute(a.clone(), hints, clashes(&a))?.iter().any(|id| self.tainted.contains(id));
        a.remove(&Lit::FALSE);
        self.store(a, tainted);
        self.stats.derivations += 1;
        Some(())
    }

    fn sequent(&mut self, number: u32, id: ClauseId, rule: &Rule) -> Option<()> {
        let (c, mut others) = (self.stored(id)?, self.f());
        must(number == self.sequents && others.remove(&id))?;
        let q = match rule {
            Rule::Satisfied { subspace } | Rule::Implied { subspace, .. } | Rule::Repair { subspace, .. } => {
                self.set(subspace)?
            }
            Rule::Join { first, others } => {
                self.stats.joins += others.len() as u64;
                self.join(id, *first, others)?
            }
        };
        must(!clashes(&q) && q.iter().all(|lit| lit.var() != Var::CONSTANT))?;
        let a = with_bottom(&negated(&q) | &c);
        let within =
            |a, hints, needless| must(self.refute(a, hints, needless)?.iter().all(|id| others.contains(id)));
        match rule {
            Rule::Satisfied { .. } => must(clashes(&a))?,
            Rule::Implied { hints, .. } => within(a, hints, false)?,
            Rule::Repair { witness, touched, .. } => {
                let omega = self.set(witness)?;
                let falsified = negated(&omega);
                must(omega.len() == witness.len() && !clashes(&omega) && !omega.is_disjoint(&c))?;
                must(omega.iter().all(|lit| !self.is_free(lit.var())))?;
                must(touched.windows(2).all(|pair| pair[0].clause < pair[1].clause))?;
                for &other in &others {
                    must(
                        self.clause(other)?.is_disjoint(&falsified)
                            || touched.iter().any(|d| d.clause == other),
                    )?;
                }
                for Touched { clause, hints } in touched {
                    let d = self.clause(*clause).filter(|_| others.contains(clause))?;
                    let remainder = &d - &falsified;
                    let b = &a | &remainder;
                    let needless = !omega.is_disjoint(&d) || !negated(&remainder).is_disjoint(&b);
                    within(b, hints, needless)?;
                }
            }
            Rule::Join { .. } => {}
        }
        self.valid.insert(number, (q, id));
        self.sequents += 1;
        self.stats.d_sequents += 1;
        Some(())
    }

    fn join(&self, id: ClauseId, first: u32, others: &[(Var, u32)]) -> Option<Set> {
        let subspace =
            |number| self.valid.get(&number).filter(|(_, about)| *about == id).map(|(q, _)| q.clone());
        others.iter().try_fold(subspace(first)?, |mut q1, &(y, number)| {
            let mut q2 = subspace(number)?;
            let l = *q1.iter().find(|lit| lit.var() == y)?;
            must(q1.remove(&l) && q2.remove(&!l))?;
            Some(&q1 | &q2).filter(|q| !clashes(q))
        })
    }

    fn open(&mut self, change: &CutChange, window: usize) -> Option<()> {
        self.is_open = true;
        self.valid.clear();
        self.slices.push(Vec::new());
        for &gate in &change.enter {
            must(self.is_above(gate) && self.operands(gate)?.iter().all(|&var| self.is_free(var)))?;
            self.cut.insert(gate);
            self.slices.last_mut()?.push(gate);
        }
        let held = self.slices.iter().rev().take(if window == 0 { usize::MAX } else { window });
        self.m = held.flatten().flat_map(|&gate| gate_clauses(gate)).collect();
        change.unpin.iter().try_for_each(|var| self.pins.remove(var).map(drop))?;
        self.pins.retain(|var, _| !change.leave.contains(var));
        must(self.pins.values().flatten().all(|node| match node {
            PinNode::Join(var) => !change.unpin.contains(var) && !change.leave.contains(var),
            PinNode::Leaf(id) => !change.drop.contains(id),
        }))?;
        must(self.pins.is_empty() || change.leader == self.leader)?;
        self.leader = change.leader;
        change.drop.iter().try_for_each(|&id| must(self.h.remove(&id) && self.p.insert(id)))?;
        let mut kept = self.needed();
        kept.extend(self.h.iter().flat_map(|&id| self.clause(id).unwrap()).map(Lit::var));
        change.leave.iter().try_for_each(|var| must(self.cut.remove(var) && !kept.contains(var)))
    }

    fn close(&mut self, exact: bool) -> Option<()> {
        (self.is_open, self.exact) = (false, exact);
        self.stats.cuts += 1;
        self.stats.exact_cuts += u64::from(exact);
        self.stats.largest_boundary = self.stats.largest_boundary.max(self.h.len() as u64);
        must(self.p.is_empty())
    }

    /// Checks the first tree in `nodes`, and returns the nodes after it.
    pub fn subtree<'n>(&self, v: Var, nodes: &'n [PinNode], path: &Set) -> Option<&'n [PinNode]> {
        match nodes.split_first()? {
            (&PinNode::Join(y), rest) => {
                must(self.cut.contains(&y) && path.iter().all(|lit| lit.var() != y))?;
                must(!self.follows(y) || self.pins.contains_key(&y))?;
                [!y.lit(), y.lit()]
                    .into_iter()
                    .try_fold(rest, |rest, lit| self.subtree(v, rest, &(path | &[lit].into())))
            }
            (&PinNode::Leaf(id), rest) => {
                let left = &self.clause(id)? - &negated(path);
                (self.h.contains(&id) && left.len() <= 1 && left.iter().all(|lit| lit.var() == v))
                    .then_some(rest)
            }
        }
    }

    fn conclusion(&mut self, miter: &Miter, step: &Step) -> Option<()> {
        let n = miter.inputs();
        let differ = |values: &[Option<bool>], [golden, revised]: [Lit; 2]| {
            must(value(values, golden)? != value(values, revised)?)
        };
        match step {
            Step::Equivalent { point, excluded } => {
                let [golden, revised] = self.conclude(*point, Verdict::Equivalent)?;
                must(self.is_free(golden.var()) && self.is_free(revised.var()))?;
                [[!golden, revised], [golden, !revised]].map(with_bottom).iter().zip(excluded).try_for_each(
                    |(a, id)| {
                        let Some(id) = id else { return must(clashes(a)) };
                        let excludes = self.stored(*id)?.is_subset(a);
                        must(clashes(a) || excludes && (self.h.contains(id) || !self.tainted.contains(id)))
                    },
                )
            }
            Step::Different { inputs, points } => {
                must(inputs.len() == n && !points.is_empty())?;
                points.iter().try_for_each(|&(point, lane)| {
                    must(lane < 64)?;
                    let input = |i: usize| (!miter.is_free(i % n)).then(|| inputs[i % n] >> lane & 1 == 1);
                    let vector = Counterexample { words: Arc::from(&inputs[..]), lane };
                    differ(&simulate(miter, input), self.conclude(point, Verdict::Different(vector))?)
                })
            }
            Step::Beta { point, inputs } => {
                must(self.exact && inputs.len() == 2 * n)?;
                let signals = self.conclude(*point, Verdict::DifferentByBeta { cut: self.stats.cuts })?;
                must(!signals.iter().any(|lit| reads_free_value(miter, lit.var())))?;
                let alpha = simulate(miter, |i| Some(inputs[i]));
                for &id in &self.h {
                    must(self.clause(id)?.iter().any(|&lit| value(&alpha, lit) == Some(true)))?;
                }
                differ(&alpha, signals)
            }
            Step::Undecided(points) => {
                points.iter().try_for_each(|&point| self.conclude(point, Verdict::Undecided).map(drop))
            }
            _ => None,
        }
    }

    fn conclude(&mut self, point: u32, verdict: Verdict) -> Option<[Lit; 2]> {
        must(self.verdicts.get_mut(point as usize)?.replace(verdict).is_none())?;
        Some(self.miter()?.points()[point as usize])
    }
}

fn value(values: &[Option<bool>], lit: Lit) -> Option<bool> {
    values[lit.var().index()].map(|value| value != lit.is_negated())
}

/// Three values: `None` is unknown. `input(i)` is variable i + 1.
fn simulate(miter: &Miter, input: impl Fn(usize) -> Option<bool>) -> Vec<Option<bool>> {
    let mut values: Vec<_> = [Some(false)].into_iter().chain((0..2 * miter.inputs()).map(input)).collect();
    while let Some(operands) = miter.fanins(Var(values.len() as u32)) {
        values.push(match operands.map(|lit| value(&values, lit)) {
            [Some(false), _] | [_, Some(false)] => Some(false),
            [Some(true), Some(true)] => Some(true),
            _ => None,
        });
    }
    values
}

fn reads_free_value(miter: &Miter, var: Var) -> bool {
    match miter.fanins(var) {
        Some(operands) => operands.iter().any(|lit| reads_free_value(miter, lit.var())),
        None => miter.input_index(var).is_some_and(|input| miter.is_free(input)),
    }
}
