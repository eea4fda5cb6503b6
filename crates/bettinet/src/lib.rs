//! The library front of bettinet.
