//! `forthbind lsp`: the checker, as a language server.

use std::path::PathBuf;
use std::process::ExitCode;

use super::run::Folders;
use crate::lsp::Server;
use crate::messages;

pub const EXAMPLES: &str = "\
An editor starts this command, and speaks the Language Server Protocol on its standard input and output.

Examples:
  forthbind lsp
  forthbind lsp gtk.fth -I lib";

#[derive(clap::Args)]
pub struct Args {
    /// Forth files to load before each open text, such as bindings that the text does not load itself
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    search: Folders,
    /// Changes nothing; some editors always pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn execute(args: Args) -> ExitCode {
    match Server::run(args.files, args.search.folders).inspect_err(|error| messages::error(error)) {
        Ok(true) => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}
