//! The binary, used as from a shell.

mod compare;

mod run;

mod stress;

mod support;
