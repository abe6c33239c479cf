//! The boundary formula of one level, for reading, under either relaxation of the paper's section 9.3.

use eclor_check::format::Step;
use eclor_check::kernel::{CircuitKernel, EliminationKernel, Fault, Problem};
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;

use super::advance::{Climb, Method};
use super::bufferize::Levels;
use super::front::{Front, equal_inputs, gate_clauses};
use super::signatures::Signatures;
use crate::control::Control;
use crate::engines::levels::pqe::{Effort, Stopped, cnf};

/// What the relaxed formula drops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Relaxation {
    /// Drop EQ: H lets the two circuits run on inputs of their own
    Separating,
    /// Drop EQ and the gates below the cut: H stands for them all, as an interpolant does
    Replacing,
}

pub struct BoundaryFormula {
    /// In rising order.
    pub cut: Vec<Var>,
    pub clauses: Vec<Vec<Lit>>,
    /// The buffers on each input of the golden and of the revised circuit.
    pub buffers: [usize; 2],
    /// The level of the last cut.
    pub depth: usize,
}

#[derive(Debug)]
pub enum Failure {
    /// The last cut has this level.
    TooDeep(usize),
    Stopped,
    /// The kernel refused the proof, which is a bug.
    Check(Fault),
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Failure {
        Failure::Stopped
    }
}

/// Builds the formula, and has the kernel check its proof. `whole` is as for [`super::prove`].
pub fn boundary_formula(
    miter: &Miter,
    whole: &[bool],
    level: usize,
    relaxation: Relaxation,
    control: &Control,
) -> Result<BoundaryFormula, Failure> {
    let signatures = &Signatures::new(miter);
    let points: Vec<u32> = (0..miter.points().len() as u32).collect();
    let mut levels = Levels::new(miter, whole, &points, signatures, level);
    let depth = levels.depth();
    if level > depth {
        return Err(Failure::TooDeep(depth));
    }
    // No point is concluded, so every output stays to the last cut.
    miter.points().as_flattened().iter().for_each(|lit| levels.last_cut[lit.var().index()] = depth);
    let inputs = (1..miter.first_gate() as u32).map(Var);
    let below = inputs.chain(levels.slices[..=level].iter().flatten().copied());
    let mut cut: Vec<Var> = below.filter(|var| levels.last_cut[var.index()] >= level).collect();
    cut.sort_unstable();
    let clauses = match relaxation {
        Relaxation::Separating => {
            let method = Method { window: 0, may_replay: true, may_hold: false, reuse: true };
            separating(
                Climb { miter, levels: &levels, signatures, method, control, effort: Effort::default() },
                level,
            )?
        }
        Relaxation::Replacing => replacing(miter, &levels, level, &cut, control)?,
    };
    Ok(BoundaryFormula { cut, clauses, buffers: levels.buffers, depth })
}

/// H with ∃W[EQ ∧ F_M] ≡ H ∧ ∃W[F_M], level by level.
fn separating(mut climb: Climb, top: usize) -> Result<Vec<Vec<Lit>>, Failure> {
    let (mut front, mut kernel) = (Front::new(climb.miter), CircuitKernel::new(climb.miter, 0));
    for level in 1..=top {
        let (close, mut steps) = (climb.advance(&mut front, level)?, Vec::new());
        front.proof.flush(&mut steps);
        steps.iter().chain([&close]).try_for_each(|step| kernel.apply(step)).map_err(Failure::Check)?;
    }
    Ok(front.boundary().into_iter().map(|clause| clause.lits).collect())
}

/// An interpolant of A = EQ ∧ F_M and B = F_L ∧ (z' ≠ z'' at some point).
fn replacing(
    miter: &Miter,
    levels: &Levels,
    level: usize,
    cut: &[Var],
    control: &Control,
) -> Result<Vec<Vec<Lit>>, Failure> {
    let gates = |slices: &[Vec<Var>]| gate_clauses(miter, slices.concat());
    let equal = (0..miter.inputs()).flat_map(|input| equal_inputs(miter, input));
    let mut clauses: Vec<Vec<Lit>> =
        equal.chain(gates(&levels.slices[..=level])).map(|clause| clause.lits).collect();
    let in_a = clauses.len();
    clauses.extend(gates(&levels.slices[level + 1..]).map(|clause| clause.lits));
    let differs: Vec<Lit> =
        (miter.variables() as u32..).take(miter.points().len()).map(|var| Var(var).lit()).collect();
    for (&differs, &[golden, revised]) in differs.iter().zip(miter.points()) {
        clauses.extend([vec![!differs, golden, revised], vec![!differs, !golden, !revised]]);
    }
    let mut quantified = vec![true; miter.variables() + differs.len()];
    cut.iter().chain([&Var::CONSTANT]).for_each(|var| quantified[var.index()] = false);
    clauses.push(differs);

    // A problem in CNF has no constant.
    let mut problem = Problem { quantified, from_a_alone: true, ..Problem::default() };
    for (place, clause) in clauses.into_iter().enumerate().filter(|(_, clause)| !clause.contains(&Lit::TRUE))
    {
        problem.clauses.push(clause.into_iter().filter(|&lit| lit != Lit::FALSE).collect());
        problem.taken.push(place < in_a);
    }
    let (mut steps, mut kernel) = (Vec::<Step>::new(), EliminationKernel::new(&problem));
    cnf::take_out(&problem, true, control, &mut steps)?;
    steps.iter().try_for_each(|step| kernel.apply(step)).map_err(Failure::Check)?;
    Ok(kernel.finish().map_err(Failure::Check)?.result)
}
