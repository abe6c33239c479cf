//! The search of the default prover: how the follower's signals relate to the leader's.
//!
//! It walks both circuits from the inputs, several times and with rising effort, and tries for each
//! gate, cheapest first: the same gate over equal operands (`strash`); an equal signal, and then a
//! definition over a few leader signals (`attempt`); nothing. Budgets count conflicts and never
//! time, so the result depends on the miter alone.

mod attempt;
mod bank;
mod cells;
mod classes;
mod climb;
mod cover;
mod equalities;
mod free_values;
mod graph;
mod guesses;
mod mapping;
mod patterns;
mod points;
mod relatives;
mod simulate;
mod strash;
mod support;
mod sweep;
mod walk;
mod window;
mod workers;

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};

pub use cells::{CellClause, CellId, Cells, gate_clause};
pub use equalities::Equalities;
pub use points::{Points, State};

use crate::control::Control;
use crate::sat::Lemmas;
use guesses::Guesses;
use mapping::Mapping;
use strash::Strash;
use sweep::{Effort, Sweep};
use walk::Walk;
use workers::Workers;

/// All that the search has proved.
pub struct Relations<'a> {
    pub lemmas: Lemmas,
    pub equalities: Equalities,
    pub cells: Cells<'a>,
    /// By leader, the definition of each gate that has one. A list is empty until a walk fills it.
    pub definitions: [Vec<Option<CellId>>; 2],
    pub points: Points,
}

/// What stays the same from walk to walk.
struct Search<'a> {
    miter: &'a Miter,
    mapping: Mapping,
    workers: Workers,
    control: &'a Control,
}

/// Searches until every wanted point is decided, or until it is stopped.
pub fn relate<'a>(miter: &'a Miter, wanted: &[bool], threads: usize, control: &'a Control) -> Relations<'a> {
    let mut relations = Relations {
        lemmas: Lemmas::new(2 * miter.inputs()),
        equalities: Equalities::new(miter),
        cells: Cells::new(miter),
        definitions: Default::default(),
        points: Points::new(miter, wanted),
    };
    let t = std::time::Instant::now();
    relations.merge_identical_gates(miter);
    if std::env::var("TRACE").is_ok() {
        eprintln!("strash {:?}", t.elapsed());
    }
    if !relations.points.open.is_empty() {
        let pool = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok())
            .flatten();
        match pool {
            Some(pool) => pool.install(|| relations.search(miter, threads, control)),
            None => relations.search(miter, 1, control),
        }
    }
    free_values::settle(miter, &relations.equalities, &mut relations.points, control);
    relations
}

/// The walks to make, without end.
fn efforts() -> impl Iterator<Item = Effort> {
    use sweep::knob;
    (0u32..).flat_map(move |round| {
        let budget = (knob("MUL", 8) as u64)
            .saturating_pow(round)
            .saturating_mul(knob("B0", 4000) as u64)
            .min(1 << 40);
        let long_shot =
            if round < knob("LS", 1) as u32 { 0 } else { (budget / knob("LSD", 2) as u64).min(1 << 24) };
        let plain = Effort { leader: Side::Golden, budget, long_shot, support: 0 };
        let support = (2 + round as usize / 2).min(4);
        let defining = Side::BOTH.map(|leader| Effort {
            leader,
            support,
            long_shot: 0,
            budget: (budget * 4).min(1 << 20),
        });
        [plain].into_iter().chain(defining.into_iter().filter(move |_| round <= 5 && knob("DEF", 1) == 1))
    })
}

/// Marks the gates below `roots`.
pub fn cone(miter: &Miter, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
    let mut is_in = vec![false; miter.variables()];
    roots.into_iter().for_each(|lit| is_in[lit.var().index()] = true);
    for gate in (miter.first_gate()..miter.variables()).rev() {
        if is_in[gate] {
            miter
                .fanins(Var(gate as u32))
                .into_iter()
                .flatten()
                .for_each(|lit| is_in[lit.var().index()] = true);
        }
    }
    is_in
}

impl<'a> Relations<'a> {
    fn open_cone(&self, miter: &Miter) -> Vec<bool> {
        cone(miter, self.points.open.iter().flat_map(|&(point, _)| miter.points()[point as usize]))
    }

    /// Step 1 alone, which is all that much of a netlist needs after place and route.
    fn merge_identical_gates(&mut self, miter: &Miter) {
        let is_live = self.open_cone(miter);
        let mut strash = Strash::with_capacity(miter.gates(Side::Golden).len());
        for gate in (miter.first_gate()..miter.variables()).filter(|&gate| is_live[gate]) {
            strash.visit(miter, &mut self.equalities, &mut self.lemmas, Var(gate as u32));
        }
        self.points.update(&self.equalities);
    }

    fn search(&mut self, miter: &'a Miter, threads: usize, control: &'a Control) {
        let t = std::time::Instant::now();
        let trace = std::env::var("TRACE").is_ok();
        let is_live = self.open_cone(miter);
        let mut mapping = mapping::map(miter, &mut self.cells, |gate| is_live[gate.index()]);
        let gates = (miter.first_gate() as u32..miter.variables() as u32).map(Var);
        // A gate inside a cover is a candidate after all if it represents one that is not.
        for gate in gates.clone().filter(|gate| is_live[gate.index()]) {
            let is_inner = mapping.is_inner[gate.index()];
            mapping.is_inner[self.equalities.representative(gate.lit()).var().index()] &= is_inner;
        }
        let search = Search { miter, mapping, workers: Workers::new(miter.variables(), threads), control };
        if trace {
            eprintln!("map {:?}", t.elapsed());
        }
        let mut order: Vec<Var> = gates.collect();
        let mut guesses: Option<Guesses> = None;
        for effort in efforts() {
            if self.points.open.is_empty() || control.is_stopped() {
                return;
            }
            let signals: Vec<_> = self.points.open.iter().map(|&(_, signals)| signals).collect();
            let walk = Walk::new(
                miter,
                (&self.equalities, &self.cells, &search.mapping),
                &order,
                &signals,
                effort.leader,
            );
            guesses.iter_mut().for_each(|guesses| guesses.reorder(miter, &walk, &search.mapping));
            let guesses =
                guesses.get_or_insert_with(|| Guesses::new(miter, &walk, &search.mapping, &mut self.points));
            let t1 = t.elapsed();
            let followers = walk.gates[walk.leaders()..].iter().map(|gate| gate.var).filter(|var| {
                !search.mapping.is_inner[var.index()] && !search.mapping.is_covered[var.index()]
            });
            let alone = followers
                .clone()
                .filter(|&var| {
                    guesses.classes.before(var, &walk).next().is_none_or(|first| !walk.is_leader(first.var()))
                })
                .count();
            let all = followers.count();
            if trace {
                eprint!("{alone}/{all} ");
            }
            if effort.support > 0 && (alone * 10 < all * 6 || alone < 100 && effort.budget < 1 << 20) {
                continue;
            }
            let mut sweep = Sweep::new(&search, self, guesses, &walk, effort);
            sweep.run();
            let s = sweep.stats;
            self.points.update(&self.equalities);
            if trace {
                eprintln!(
                    "{:?} b{} l{} s{} gates {} levels {}: {t1:.1?}..{:.1?} eq {} def {} cex {} unk {} none {} lost {} ticks {}k/{}k open {}",
                    effort.leader,
                    effort.budget,
                    effort.long_shot,
                    effort.support,
                    walk.gates.len(),
                    walk.levels.len(),
                    t.elapsed(),
                    s[0],
                    s[1],
                    s[2],
                    s[3],
                    s[4],
                    s[6],
                    s[5] / 1000,
                    s[7] / 1000,
                    self.points.open.len()
                );
            }
            order = walk.gates.iter().map(|gate| gate.var).collect();
        }
    }
}
