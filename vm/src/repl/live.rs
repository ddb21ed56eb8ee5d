//! Keeps a GLib program alive while the prompt waits.
//!
//! GTK must stay on the thread that started it, so it is the editor that moves to another:
//!
//! ```text
//! editor's thread          | read a line ..................... wake |
//! Forth's thread    spawn -+ wait, dispatch | wait, dispatch | wait +- interpret the line
//! ```

use crate::runtime::Machine;
use crate::sys::os::glib::{self, Glib};
use crate::sys::os::{console, prompt, signals};
use crate::text::diagnosis;
use crate::throw::Outcome;
use rustyline::error::ReadlineError;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// A handler that still runs this long after Ctrl-C is interrupted.
const GRACE: Duration = Duration::from_millis(300);

type Line = rustyline::Result<String>;

/// Waits for `read`, which shows `prompt`.
pub fn await_line(machine: &mut Machine, prompt: &str, read: impl FnOnce() -> Line + Send) -> Outcome<Line> {
    let Some(glib) = glib::loaded() else { return machine.waiting(read) };
    glib.with_context(|is_owner| match is_owner {
        true => prompt::while_shown(prompt, || dispatch_until_read(machine, glib, read)),
        false => machine.waiting(read),
    })
}

fn dispatch_until_read(machine: &mut Machine, glib: &Glib, read: impl FnOnce() -> Line + Send) -> Outcome<Line> {
    let (is_read, (dispatching, dispatch_ended)) = (&AtomicBool::new(false), channel::<()>());
    std::thread::scope(|scope| {
        let editor = scope.spawn(move || {
            let line = read();
            is_read.store(true, SeqCst);
            glib.wake();
            // The editor takes Ctrl-C as a key, so no signal has told a handler that will not end.
            let is_interrupted = matches!(line, Err(ReadlineError::Interrupted));
            if is_interrupted && dispatch_ended.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout) {
                signals::interrupt();
            }
            line
        });
        while !is_read.load(SeqCst) {
            // SAFETY: these are the function's own arguments.
            if let Err(throw) = unsafe { machine.run_main_loop(glib.iteration()) } {
                console::complain(&diagnosis::describe(machine, &throw));
            }
            if !is_read.load(SeqCst) {
                prompt::show_again();
            }
        }
        drop(dispatching);
        machine.waiting(|| editor.join().unwrap_or(Err(ReadlineError::Eof)))
    })
}
