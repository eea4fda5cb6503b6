use bettinet_record::trace::Entry;
use std::io::{self, Write};

/// Takes entries in the order of the trace.
pub trait EntryWriter {
    fn write(&mut self, entry: &Entry, out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
