//! What the fuzz targets do with their bytes (docs/trust.md, "Fuzzing").

pub mod certificates;
pub mod readers;

// The encoder, without the rest of the prover.
#[path = "../../src/proof"]
pub mod proof {
    pub mod bytes;
    pub mod sink;
}

// The second checker, brute force and the sloppy prover of the kernel's tests.
#[path = "../../checker/tests/suite/kernel"]
pub mod kernel {
    pub mod meaning;
    pub mod notation;
    pub mod observer;
    pub mod pervert;
    pub mod proofs;
    pub mod reference;
    pub mod sloppy;
    pub mod trial;
}
