//! `forthbind repl`: load files, then read from the terminal.

use std::path::PathBuf;
use std::process::ExitCode;

use forthbind_vm::program::Script;

use super::run::{MachineArgs, start};

pub const EXAMPLES: &str = "\
Examples:
  forthbind repl gtk.fth
  echo '2 3 + .' | forthbind repl";

#[derive(clap::Args)]
pub struct Args {
    /// Forth source files to load first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    machine: MachineArgs,
}

pub fn execute(args: Args) -> ExitCode {
    start(args.machine, args.files.into_iter().map(Script::File).collect(), true)
}
