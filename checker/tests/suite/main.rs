//! The checker's integration tests, as one binary.

mod kernel;
mod read;
