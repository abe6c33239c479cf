//! Runs a certificate's bytes through the kernel, once its header is known to fit the claim.

use std::cell::OnceCell;
use std::io::Read;

use super::sequential::SequentialKernel;
use super::work::Work;
use super::{CircuitKernel, Eliminated, EliminationKernel, Fault, Outcome, Problem};
use crate::claim::Binding;
use crate::format::{Decoder, Fingerprint, FormatError, Header, Shard, Step};
use crate::machine::Machine;
use crate::miter::Miter;
use crate::syntax::limits::WORK_LIMIT;

/// Why a certificate proves nothing.
#[derive(Debug, thiserror::Error)]
pub enum Rejection {
    #[error(transparent)]
    Format(#[from] FormatError),
    /// The header that the certificate has, which is not the one that the claim calls for.
    #[error("it was made for other files or another set-up")]
    OtherClaim(Box<Header>),
    /// Steps count from 1. The end mark is the last.
    #[error("step {step} breaks the rule {fault}")]
    Step { step: u64, fault: Fault },
}

/// A certificate for two circuits that has passed every check.
#[derive(Clone, Debug)]
pub struct Verified {
    pub outcome: Outcome,
    pub fingerprint: Fingerprint,
    pub window: u32,
    pub shard: Option<Shard>,
}

/// Checks a certificate against the miter that `binding` stands for, with `limit` units of work for each
/// byte. `observe` sees each step after the kernel has accepted it.
///
/// With a machine the claim is sequential, and the miter is one step. Runs then come first, and the steps
/// after *induct* are about the miter of its goals.
pub fn verify_claim(
    certificate: impl Read,
    (miter, machine): (&Miter, Option<&Machine>),
    binding: &Binding,
    limit: u64,
    mut observe: impl FnMut(&Step),
) -> Result<Verified, Rejection> {
    let (decoder, window, shard) = match Decoder::open(certificate)? {
        (Header::Circuits { binding: found, window, shard }, decoder) if found == *binding => {
            (decoder, window, shard)
        }
        (header, _) => return Err(Rejection::OtherClaim(Box::new(header))),
    };
    let work = Work::new(miter.variables() + miter.points().len(), limit);
    let (goals, no_goals) = (OnceCell::new(), Miter::default());
    let kernel = |miter| CircuitKernel::new(miter, window).within(&work);
    let mut outer = machine.map(|machine| SequentialKernel::new(miter, machine).within(&work));
    let mut inner = outer.is_none().then(|| kernel(miter));
    let (fingerprint, step) = run(decoder, &work, limit, |step| {
        match (step, &mut outer, &mut inner) {
            (_, _, Some(inner)) => inner.apply(step)?,
            (Step::Simulate(runs), Some(outer), None) => outer.simulate(runs)?,
            (Step::Induct(invariant, premises), Some(outer), None) => {
                let miter = outer.induct(invariant, premises)?;
                inner = Some(kernel(goals.get_or_init(|| miter)));
            }
            _ => return Err(Fault::MisplacedStep),
        }
        observe(step);
        Ok(())
    })?;
    let mut outcome = inner.unwrap_or_else(|| kernel(&no_goals)).finish();
    if let Some(outer) = outer {
        outcome = outcome.and_then(|proved| outer.finish(proved));
    }
    let outcome = outcome.map_err(|fault| Rejection::Step { step, fault })?;
    Ok(Verified { outcome, fingerprint, window, shard })
}

/// Checks a certificate against the CNF problem that `expected` stands for.
pub fn verify_problem(
    certificate: impl Read,
    problem: &Problem,
    expected: &Header,
    limit: u64,
) -> Result<(Eliminated, Fingerprint), Rejection> {
    let (header, decoder) = Decoder::open(certificate)?;
    if header != *expected {
        return Err(Rejection::OtherClaim(Box::new(header)));
    }
    let work = Work::new(problem.clauses.iter().map(Vec::len).sum(), limit);
    let mut kernel = EliminationKernel::new(problem).within(&work);
    let (fingerprint, step) = run(decoder, &work, limit, |step| kernel.apply(step))?;
    Ok((kernel.finish().map_err(|fault| Rejection::Step { step, fault })?, fingerprint))
}

/// Applies every step, and returns the file's fingerprint and the position of its end mark.
fn run(
    mut decoder: Decoder<impl Read>,
    work: &Work,
    limit: u64,
    mut apply: impl FnMut(&Step) -> Result<(), Fault>,
) -> Result<(Fingerprint, u64), Rejection> {
    let (mut position, mut counted) = (1, 0);
    while let Some(step) = decoder.step()? {
        work.earn(decoder.bytes() - counted, limit);
        counted = decoder.bytes();
        apply(&step).map_err(|fault| Rejection::Step { step: position, fault })?;
        decoder.recycle(step);
        position += 1;
    }
    Ok((decoder.finish()?, position))
}

/// [`verify_claim`] with no machine, under the default limit.
pub fn verify_circuits(
    certificate: impl Read,
    miter: &Miter,
    binding: &Binding,
    observe: impl FnMut(&Step),
) -> Result<Verified, Rejection> {
    verify_claim(certificate, (miter, None), binding, WORK_LIMIT, observe)
}

/// [`verify_problem`] under the default limit.
pub fn verify_elimination(
    certificate: impl Read,
    problem: &Problem,
    expected: &Header,
) -> Result<(Eliminated, Fingerprint), Rejection> {
    verify_problem(certificate, problem, expected, WORK_LIMIT)
}
