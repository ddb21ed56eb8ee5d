//! Where `TYPE` and its kin write.

use super::Machine;
use crate::sys::os::console;
use crate::throw::{Outcome, Throw, code};

/// A file that takes a thread's output, and the way to write to it.
#[derive(Clone, Copy)]
pub struct Redirection {
    pub file: i64,
    pub write: fn(&mut Machine, i64, &[u8]) -> Outcome<()>,
}

impl Machine {
    pub fn redirection(&self) -> Option<Redirection> {
        self.local().redirection
    }

    pub fn redirect(&mut self, redirection: Option<Redirection>) {
        self.local_mut().redirection = redirection;
    }

    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Outcome<()> {
        match self.redirection() {
            Some(Redirection { file, write }) => write(self, file, text.as_ref()),
            None => self.write_to_stdout(text.as_ref()),
        }
    }

    pub fn write_to_stdout(&mut self, text: &[u8]) -> Outcome<()> {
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
