//! RTL against gates, on the real designs of the corpus.

mod design;
mod faults;
mod pairs;
