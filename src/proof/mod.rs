//! From what the engines prove to a certificate: relations and lemmas, then cuts and steps, then bytes.

pub mod bytes;
pub mod cases;
pub mod cells;
pub mod certify;
pub mod conditional;
pub mod cuts;
pub mod emit;
pub mod equalities;
pub mod facts;
pub mod fragment;
pub mod points;
pub mod relations;
pub mod sink;
pub mod strash;
