//! The binary, used as from a shell.

mod compare;

mod export;

mod report;

mod live;

mod run;

mod stress;

mod support;

mod trace;
mod trace_why;
