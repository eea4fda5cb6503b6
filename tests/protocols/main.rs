//! The protocols, engines and collector, driven through the library.

mod census;
mod collector;
mod faults;
mod paper_examples;
mod paper_repairs;
mod properties;
mod regressions;
mod runtime;
mod stress;
mod support;
