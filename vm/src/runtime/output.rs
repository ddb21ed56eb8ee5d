//! Where `TYPE` and its kin write.

use super::Machine;
use crate::sys::os::console;
use crate::throw::{Outcome, Throw, code};

impl Machine {
    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Outcome<()> {
        let text = text.as_ref();
        match &mut self.captured {
            Some(captured) => captured.extend_from_slice(text),
            None => console::write(text)
                .map_err(|error| Throw::with(code::CHARACTER_IO, format!("cannot write the output: {error}")))?,
        }
        // As in C, a thread can be cancelled where it writes a line.
        if self.thread().may_be_cancelled && text.contains(&b'\n') {
            self.waiting(console::cancellation_point)?;
        }
        Ok(())
    }

    pub fn write_spaces(&mut self, count: i64) -> Outcome<()> {
        (0..count).try_for_each(|_| self.check_interrupt().and_then(|()| self.write(" ")))
    }
}
