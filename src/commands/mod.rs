//! The `forthbind` program: its command line, and one module for each command.

mod build;
mod bundle;
mod check;
mod frame;
mod import;
mod lsp;
mod manual;
mod repl;
mod run;
mod script;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::frame::{print_version, writing};
use crate::bundle::archive::Archive;
pub use crate::heap::Heap;
use crate::{c_include, messages};

const EXAMPLES: &str = "\
Examples:
  forthbind app.fth input.txt
  forthbind import zlib.h --pkg zlib -o zlib.fth
  forthbind run zlib.fth -e 'zlibVersion zcount type cr'
  forthbind verify zlib.h --pkg zlib
  forthbind build --check

The exit status is 0 for success, 1 for a fault in the input, and 2 for a wrong command line.";

/// Reads C headers and writes Forth bindings, with a Forth that runs them
#[derive(Parser)]
#[command(override_usage = "forthbind <COMMAND>\n       forthbind <FILE> [ARG]...")]
#[command(name = "forthbind", after_help = EXAMPLES, arg_required_else_help = true, args_conflicts_with_subcommands = true)]
struct CommandLine {
    /// Print the version, and the libclang that imports use
    #[arg(short = 'V', long)]
    version: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

// Deferred, as declaring the options of every command would take a tenth of the time to start.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Write Forth bindings for C headers
    #[command(after_help = import::EXAMPLES)]
    Import(Box<import::Args>),
    /// Interpret Forth files and strings in order
    #[command(after_help = run::EXAMPLES)]
    Run(run::Args),
    /// Load Forth files, then read from the terminal
    #[command(after_help = repl::EXAMPLES)]
    Repl(repl::Args),
    /// Hold bindings against the C compiler
    #[command(after_help = verify::EXAMPLES)]
    Verify(Box<verify::Args>),
    /// Import every entry of a manifest
    #[command(after_help = build::EXAMPLES)]
    Build(build::Args),
    /// Find mistakes in a Forth program without running it
    #[command(after_help = check::EXAMPLES)]
    Check(check::Args),
    /// Do the same as a language server, for an editor
    #[command(after_help = lsp::EXAMPLES)]
    Lsp(lsp::Args),
    /// Make one executable of a Forth program
    #[command(after_help = bundle::EXAMPLES)]
    Bundle(bundle::Args),
    /// Import for C-INCLUDE
    #[command(hide = true, name = c_include::COMMAND)]
    ImportLine { line: String },
    /// Write the man pages and shell completions into a folder
    #[command(hide = true)]
    Manual(manual::Args),
}

/// Runs the program.
pub fn main() -> ExitCode {
    frame::guarded(dispatch)
}

fn dispatch() -> ExitCode {
    if let Some(archive) = Archive::of_this_program() {
        return script::execute_bundle(archive);
    }
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let is_command = |word: &std::ffi::OsString| word == "help" || word.to_str().is_some_and(Command::has_subcommand);
    if arguments.first().is_some_and(|word| !is_command(word) && script::is_named_by(word)) {
        return script::execute(arguments);
    }
    let matches = CommandLine::command().get_matches_from(run::command_line());
    match CommandLine::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command {
        Some(Command::Run(args)) => run::execute(args, matches.subcommand().map_or(&matches, |(_, own)| own)),
        Some(Command::Repl(args)) => repl::execute(args),
        Some(Command::Import(args)) => writing(|| import::execute(*args)),
        Some(Command::Verify(args)) => writing(|| verify::execute(*args)),
        Some(Command::Build(args)) => writing(|| build::execute(args)),
        Some(Command::Check(args)) => check::execute(args),
        Some(Command::Lsp(args)) => lsp::execute(args),
        Some(Command::Bundle(args)) => writing(|| bundle::execute(args)),
        Some(Command::ImportLine { line }) => writing(|| c_include::serve(&line)),
        Some(Command::Manual(args)) => manual::execute(args, CommandLine::command()),
        None => print_version(),
    }
}

/// Reads any bytes as a Forth source that is not run, for the fuzzer.
pub fn fuzz_source(bytes: &[u8]) {
    let text = forthbind_common::encoding::decode_file(bytes);
    crate::sources::scan::scan(&text, &mut Default::default());
    let _ = c_include::options(text.lines().next().unwrap_or_default());
}

/// Reads any bytes as a manifest, for the fuzzer.
pub fn fuzz_manifest(bytes: &[u8]) {
    let _ = build::manifest::parse(bytes);
}
