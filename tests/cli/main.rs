//! The binary, used as from a shell.

mod compare;

mod export;

mod report;

mod run;

mod stress;

mod support;
