//! What the program tells its user. Colour follows the terminal and `NO_COLOR`, and a closed pipe is no fault.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};

use crate::Error;

/// The exit status for a wrong command line.
const USAGE: u8 = 2;

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

/// Prints a line on standard error, in one write, so that the lines of parallel jobs do not mix.
pub fn status(line: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn error(message: impl Display) {
    status(format_args!("{BAD}error:{BAD:#} {message}"));
}

pub fn warning(message: impl Display) {
    status(format_args!("{DOUBTFUL}warning:{DOUBTFUL:#} {message}"));
}

/// Reports an error, and gives its exit status.
pub fn fail(fault: &Error) -> ExitCode {
    error(fault);
    if matches!(fault, Error::MalformedOption(_)) { ExitCode::from(USAGE) } else { ExitCode::FAILURE }
}

/// Writes a result to standard output. A reader that has left has all that it wanted.
pub fn result(mut stream: impl Write, text: &str) -> Result<(), Error> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Write { path: "standard output".into(), cause })
        }
        _ => Ok(()),
    }
}

/// `1 field`, `2 fields`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Replaces Rust's panic message, which names no cure.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let cause = panic.payload_as_str().unwrap_or("no cause given");
        let place = panic.location().map(|at| format!(" ({}, line {})", at.file(), at.line())).unwrap_or_default();
        error(format_args!(
            "a fault in forthbind itself: {cause}{place}; please report it with the input that shows it"
        ));
    }));
}
