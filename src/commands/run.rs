//! `forthbind run`: interpret files and strings in order.

use std::ffi::OsString;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::ArgMatches;
use forthbind_vm::program::{Program, Script, Surroundings};

use super::messages;
use crate::c_include::Importer;
use crate::sizes::Sizes;

pub const EXAMPLES: &str = "\
Examples:
  forthbind run zlib.fth -e 'zlibVersion zcount type cr'
  forthbind run zlib.fth pack.fth -- input.txt";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("scripts").args(["files", "code"]).required(true).multiple(true))]
pub struct Args {
    /// Forth source files
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Forth text, interpreted in its place among the files
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
    code: Vec<OsString>,
    #[command(flatten)]
    machine: MachineArgs,
}

// What the commands that take a Forth program share. clap would show a doc comment as their description.
#[derive(clap::Args)]
pub struct Folders {
    /// Also look in this folder for included files
    #[arg(short = 'I', long = "include", value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub folders: Vec<PathBuf>,
}

// What `run` and `repl` share.
#[derive(clap::Args)]
pub struct MachineArgs {
    #[command(flatten)]
    search: Folders,
    #[command(flatten)]
    sizes: Sizes,
    /// Arguments for the Forth program
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

pub fn execute(args: Args, matches: &ArgMatches) -> ExitCode {
    let places = |name| matches.indices_of(name).into_iter().flatten();
    let mut scripts: Vec<_> = places("files").zip(args.files.into_iter().map(Script::File)).collect();
    scripts.extend(places("code").zip(args.code.into_iter().map(Script::Text)));
    scripts.sort_by_key(|&(place, _)| place);
    start(args.machine, scripts.into_iter().map(|(_, script)| script).collect(), false)
}

pub fn start(args: MachineArgs, scripts: Vec<Script>, converses: bool) -> ExitCode {
    let MachineArgs { search, sizes, arguments } = args;
    let arguments = std::env::args_os().take(1).chain(arguments).collect();
    let surroundings = surroundings(search.folders);
    launch(Program {
        limits: sizes.limits(),
        call_stack: sizes.call_stack,
        arguments,
        scripts,
        converses,
        surroundings,
    })
}

/// Those of a program that runs from its sources.
pub fn surroundings(folders: Vec<PathBuf>) -> Surroundings {
    Surroundings { folders, provider: Arc::new(Importer::default()) }
}

pub fn launch(program: Program) -> ExitCode {
    let Err(error) = program.run();
    messages::status(error);
    ExitCode::FAILURE
}

/// The command line, with `--` put after the file if that is an executable script with a `#!` line, so that
/// `./script.fth a b` hands `a b` to the script.
pub fn command_line() -> Vec<OsString> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let is_script = |path: &OsString| {
        let mut head = [0; 2];
        let is_file =
            std::fs::metadata(path).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
        is_file
            && std::fs::File::open(path).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut head)).is_ok()
            && head == *b"#!"
    };
    if words.len() > 3
        && words[1] == "run"
        && !words.iter().any(|word| word == "--" || word == "-e")
        && is_script(&words[2])
    {
        words.insert(3, "--".into());
    }
    words
}
