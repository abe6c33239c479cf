//! Equivalence checking by logic relaxation, with a certificate.
//!
//! Read two [`Circuits`] and [`prove`] them. Whoever has the same circuits can then check the
//! certificate with the crate `eclor-check` alone.
//!
//! ```
//! use eclor::{Circuits, Options, SetUp, Source, Verdict};
//!
//! let golden = Source::new("xor.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = XOR(a, b)\n");
//! let revised = Source::new("xor.blif", ".model m\n.inputs a b\n.outputs z\n.names a b z\n00 0\n11 0\n.end\n");
//! let circuits = Circuits::read(&golden, &revised, &SetUp::new())?;
//!
//! let proof = eclor::prove(&circuits, &Options::new())?;
//! assert_eq!(circuits.check(&proof.certificate[..])?.verdict(), Verdict::Equivalent);
//! # Ok::<(), eclor::Error>(())
//! ```

mod aig;
mod eliminate;
mod engines;
mod explain;
mod proof;
mod prove;
mod tools;
mod tuning;

pub use eclor_check::{
    Circuits, Eliminated, Elimination, Error, InputError, Point, Report, SetUp, Source, Stats, StepCounts,
    Verdict,
};
pub use eliminate::{Counterexample, Solution, interpolate, pqe};
pub use prove::{Options, Proof, prove};

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod control;
#[doc(hidden)]
pub mod sat;

// The paths by which tests and benchmarks reach the inner stages. Each stays valid.
#[doc(hidden)]
pub use {engines::levels::pqe, proof::bytes};
#[doc(hidden)]
pub mod cuts {
    pub mod levels {
        pub use crate::engines::levels::{Algorithm, Parameters, boundary, whole_gates};
        pub use crate::engines::schedule::prove_by_levels as prove;
    }
    pub mod adaptive {
        pub use crate::engines::schedule::prove;
    }
}
#[doc(hidden)]
pub mod steps {
    pub use crate::proof::emit::Emitter;
    pub use crate::proof::sink::StepSink;
}
