//! Runs a certificate's bytes through the kernel, once its header is known to fit the claim.

use std::cell::OnceCell;
use std::io::Read;

use super::sequential::SequentialKernel;
use super::{CircuitKernel, Eliminated, EliminationKernel, Fault, Outcome, Problem};
use crate::claim::Binding;
use crate::format::{Decoder, Fingerprint, FormatError, Header, Shard, Step};
use crate::machine::Machine;
use crate::miter::Miter;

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

/// Checks a certificate against the miter that `binding` stands for. `observe` sees each step after
/// the kernel has accepted it.
pub fn verify_circuits(
    certificate: impl Read,
    miter: &Miter,
    binding: &Binding,
    mut observe: impl FnMut(&Step),
) -> Result<Verified, Rejection> {
    let (decoder, window, shard) = open(certificate, binding)?;
    let mut kernel = CircuitKernel::new(miter, window);
    let (fingerprint, step) = run(decoder, |step| kernel.apply(step).map(|()| observe(step)))?;
    let outcome = kernel.finish().map_err(|fault| Rejection::Step { step, fault })?;
    Ok(Verified { outcome, fingerprint, window, shard })
}

/// The same for a sequential claim, whose miter is one step of `machine`. Runs come first. The steps
/// after *induct* are about the miter of its goals.
pub fn verify_sequential(
    certificate: impl Read,
    (miter, machine): (&Miter, &Machine),
    binding: &Binding,
    mut observe: impl FnMut(&Step),
) -> Result<Verified, Rejection> {
    let (decoder, window, shard) = open(certificate, binding)?;
    let (goals, no_goals) = (OnceCell::new(), Miter::default());
    let (mut outer, mut inner) = (SequentialKernel::new(miter, machine), None::<CircuitKernel>);
    let (fingerprint, step) = run(decoder, |step| {
        match (step, &mut inner) {
            (_, Some(inner)) => inner.apply(step)?,
            (Step::Simulate(runs), None) => outer.simulate(runs)?,
            (Step::Induct(invariant, premises), None) => {
                let miter = outer.induct(invariant, premises)?;
                inner = Some(CircuitKernel::new(goals.get_or_init(|| miter), window));
            }
            _ => return Err(Fault::MisplacedStep),
        }
        observe(step);
        Ok(())
    })?;
    let proved = inner.unwrap_or_else(|| CircuitKernel::new(&no_goals, window)).finish();
    let outcome =
        proved.and_then(|proved| outer.finish(proved)).map_err(|fault| Rejection::Step { step, fault })?;
    Ok(Verified { outcome, fingerprint, window, shard })
}

/// Reads the header, which must be that of the claim, and gives its window and its shard.
fn open<R: Read>(certificate: R, binding: &Binding) -> Result<(Decoder<R>, u32, Option<Shard>), Rejection> {
    match Decoder::open(certificate)? {
        (Header::Circuits { binding: found, window, shard }, decoder) if found == *binding => {
            Ok((decoder, window, shard))
        }
        (header, _) => Err(Rejection::OtherClaim(Box::new(header))),
    }
}

/// Checks a certificate against the CNF problem that `expected` stands for.
pub fn verify_elimination(
    certificate: impl Read,
    problem: &Problem,
    expected: &Header,
) -> Result<(Eliminated, Fingerprint), Rejection> {
    let (header, decoder) = Decoder::open(certificate)?;
    if header != *expected {
        return Err(Rejection::OtherClaim(Box::new(header)));
    }
    let mut kernel = EliminationKernel::new(problem);
    let (fingerprint, step) = run(decoder, |step| kernel.apply(step))?;
    Ok((kernel.finish().map_err(|fault| Rejection::Step { step, fault })?, fingerprint))
}

/// Applies every step, and returns the file's fingerprint and the position of its end mark.
fn run(
    mut decoder: Decoder<impl Read>,
    mut apply: impl FnMut(&Step) -> Result<(), Fault>,
) -> Result<(Fingerprint, u64), Rejection> {
    let mut position = 1;
    while let Some(step) = decoder.step()? {
        apply(&step).map_err(|fault| Rejection::Step { step: position, fault })?;
        decoder.recycle(step);
        position += 1;
    }
    Ok((decoder.finish()?, position))
}
