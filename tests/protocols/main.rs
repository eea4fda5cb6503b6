//! The protocols, engines and collector, driven through the library.

mod base_station;
mod census;
mod collector;
mod contour;
mod deployed;
mod faults;
mod own_protocol;
mod paper_examples;
mod paper_repairs;
mod properties;
mod radio;
mod regressions;
mod runtime;
mod stress;
mod support;
