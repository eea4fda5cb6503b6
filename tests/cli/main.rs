//! The binary, used as from a shell.

mod base_station;
mod changes;
mod compare;
mod docs;
mod export;
mod live;
mod radio;
mod released;
mod report;
mod run;
mod safety;
mod stored;
mod streams;
mod stress;
mod support;
mod trace;
mod trace_journey;
mod trace_why;
mod unknown;
mod verdicts;
