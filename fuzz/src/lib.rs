//! What the fuzz targets do with their bytes (docs/trust.md, "Fuzzing").

pub mod certificates;
pub mod readers;
pub mod soundness;

// The encoder, without the rest of the prover.
#[path = "../../src/proof"]
pub mod proof {
    pub mod bytes;
    pub mod sink;
}

// The second checker, brute force and the sloppy prover of the kernel's tests.
#[path = "../../checker/tests/suite/kernel"]
#[allow(dead_code, unused_imports, reason = "their own tests are not compiled here")]
pub mod kernel {
    pub mod arithmetic;
    pub mod meaning;
    pub mod notation;
    pub mod observer;
    pub mod pervert;
    pub mod proofs;
    pub mod reference;
    pub mod sequential {
        pub mod model;
        pub mod offer;
        pub mod properties;
        pub mod solver;
    }
    pub mod sloppy;
    pub mod trial;
}
