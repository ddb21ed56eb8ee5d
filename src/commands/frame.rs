//! What surrounds the commands, with or without the bundled Forth.

use std::process::ExitCode;

use crate::messages;

/// Runs the program so that a fault in it gives a message and a status.
pub fn guarded(program: fn() -> ExitCode) -> ExitCode {
    messages::report_panics();
    std::panic::catch_unwind(program).unwrap_or(ExitCode::FAILURE)
}

/// Runs a command that writes files. A limit on file size then fails as a full disk does: with a message, and
/// with no temporary file left behind.
pub fn writing(command: impl FnOnce() -> ExitCode) -> ExitCode {
    forthbind_common::os::survive_file_size_limit();
    command()
}

pub fn print_version() -> ExitCode {
    let libclang = forthbind_importer::libclang_version().unwrap_or_else(|error| format!("none found: {error}"));
    let text = format!("forthbind {}\nlibclang: {libclang}\n", env!("CARGO_PKG_VERSION"));
    messages::result(std::io::stdout(), &text).map_or_else(|error| messages::fail(&error), |()| ExitCode::SUCCESS)
}
