//! The paper's own algorithms: PQE, interpolation, EC_LoR by levels, β and boundary formulas.

#[path = "../../../benches/tables/circuits.rs"]
mod circuits;
mod commands;
mod formulas;
mod levels;
mod tables;
