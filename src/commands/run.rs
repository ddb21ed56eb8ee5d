//! `forthbind run`: interpret files and strings in order.

use std::ffi::OsString;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;
use forthbind_vm::Limits;
use forthbind_vm::program::{Program, Script};

use super::messages;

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

/// What `run` and `repl` share.
#[derive(clap::Args)]
pub struct MachineArgs {
    /// The size of data space, such as 512K, 64M or 2G [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    dictionary: Option<usize>,
    /// The size of the data stack [default: 8M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    data_stack: Option<usize>,
    /// The size of the floating-point stack [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    float_stack: Option<usize>,
    /// The size of the stack for >R [default: 2M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    return_stack: Option<usize>,
    /// The size of the machine stack, which bounds recursion [default: as `ulimit -s`]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    call_stack: Option<usize>,
    /// Arguments for the Forth program
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

fn size(text: &str) -> Result<usize, String> {
    let units = [(['k', 'K'], 1 << 10), (['m', 'M'], 1 << 20), (['g', 'G'], 1 << 30)];
    let scaled = units.into_iter().find_map(|(letters, unit)| Some((text.strip_suffix(letters)?, unit)));
    let (digits, unit) = scaled.unwrap_or((text, 1));
    let bytes = digits.parse::<usize>().ok().and_then(|count| count.checked_mul(unit));
    bytes.filter(|&bytes| bytes > 0).ok_or_else(|| "write a number of bytes, with K, M or G if you like".into())
}

pub fn execute(args: Args, matches: &ArgMatches) -> ExitCode {
    let places = |name| matches.indices_of(name).into_iter().flatten();
    let mut scripts: Vec<_> = places("files").zip(args.files.into_iter().map(Script::File)).collect();
    scripts.extend(places("code").zip(args.code.into_iter().map(Script::Text)));
    scripts.sort_by_key(|&(place, _)| place);
    start(args.machine, scripts.into_iter().map(|(_, script)| script).collect(), false)
}

pub fn start(args: MachineArgs, scripts: Vec<Script>, converses: bool) -> ExitCode {
    let mut limits = Limits::default();
    limits.dictionary = args.dictionary.unwrap_or(limits.dictionary);
    limits.data_stack = args.data_stack.unwrap_or(limits.data_stack);
    limits.float_stack = args.float_stack.unwrap_or(limits.float_stack);
    limits.return_stack = args.return_stack.unwrap_or(limits.return_stack);
    let arguments = std::env::args_os().take(1).chain(args.arguments).collect();
    let Err(error) = Program { limits, call_stack: args.call_stack, arguments, scripts, converses }.run();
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
