//! The protocols, engines and collector, driven through the library.

mod base_station;
mod census;
mod collector;
mod contour;
mod faults;
mod paper_examples;
mod paper_repairs;
mod properties;
mod radio;
mod regressions;
mod runtime;
mod stress;
mod support;
