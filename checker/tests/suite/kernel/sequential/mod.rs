//! The rules *simulate* and *induct*, and the step that they are about (spec/sequential.md).

mod forgeries;
mod goals;
mod model;
mod offer;
mod properties;
mod solver;
