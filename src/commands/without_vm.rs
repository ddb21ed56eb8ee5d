//! The `forthbind` program where the bundled Forth cannot be built. This file then stands in for `mod.rs`.

mod build;
mod frame;
mod import;

use std::env::consts::{ARCH, OS};
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use self::frame::{print_version, writing};
pub use crate::heap::Heap;
use crate::messages;

const NEED_THE_FORTH: [&str; 6] = ["run", "repl", "verify", "check", "lsp", "bundle"];

/// Reads C headers and writes Forth bindings
#[derive(Parser)]
#[command(name = "forthbind", after_help = why_absent(&NEED_THE_FORTH.join(", ")))]
#[command(arg_required_else_help = true, args_conflicts_with_subcommands = true)]
struct CommandLine {
    /// Print the version, and the libclang that imports use
    #[arg(short = 'V', long)]
    version: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Write Forth bindings for C headers
    #[command(after_help = import::EXAMPLES)]
    Import(Box<import::Args>),
    /// Import every entry of a manifest
    #[command(after_help = build::EXAMPLES)]
    Build(build::Args),
    #[command(external_subcommand)]
    Other(Vec<OsString>),
}

/// Runs the program.
pub fn main() -> ExitCode {
    frame::guarded(|| match CommandLine::parse().command {
        Some(Command::Import(args)) => writing(|| import::execute(*args)),
        Some(Command::Build(args)) => writing(|| build::execute(args)),
        Some(Command::Other(words)) => refuse(&words[0].to_string_lossy()),
        None => print_version(),
    })
}

/// `word` is a command, or a script to run.
fn refuse(word: &str) -> ExitCode {
    if !NEED_THE_FORTH.contains(&word) && !Path::new(word).is_file() {
        CommandLine::command().error(ErrorKind::InvalidSubcommand, format!("there is no command '{word}'")).exit();
    }
    messages::error(why_absent(word));
    ExitCode::FAILURE
}

fn why_absent(what: &str) -> String {
    format!(
        "{what}: not in this build, since the bundled Forth does not run on this machine ({ARCH}, {OS})\n\
         Import with --dialect gforth or --dialect vfx, and load the bindings there"
    )
}
