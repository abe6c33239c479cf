//! Runs a certificate's bytes through the kernel, once its header is known to fit the claim.

use std::io::Read;

use super::{CircuitKernel, Eliminated, EliminationKernel, Fault, Outcome, Problem};
use crate::claim::Binding;
use crate::format::{Decoder, Fingerprint, FormatError, Header, Shard, Step};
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
    let (header, decoder) = Decoder::open(certificate)?;
    let (window, shard) = match &header {
        Header::Circuits { binding: found, window, shard } if found == binding => (*window, *shard),
        _ => return Err(Rejection::OtherClaim(Box::new(header))),
    };
    let mut kernel = CircuitKernel::new(miter, window);
    let (fingerprint, step) = run(decoder, |step| kernel.apply(step).map(|()| observe(step)))?;
    let outcome = kernel.finish().map_err(|fault| Rejection::Step { step, fault })?;
    Ok(Verified { outcome, fingerprint, window, shard })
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
