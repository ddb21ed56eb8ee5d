//! Runs either side, and collects its answers: the lines that start with a mark.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};

/// Both sides print it. A list of words may have `=` at the start of a line, but not this.
const MARK: &str = "=?=";

/// Of a side's own messages, no more than this many bytes are passed on.
const MAX_MESSAGES: usize = 2000;

/// A side that gave too few answers.
pub struct Failure {
    /// What happened, to follow its name in a sentence.
    pub cause: String,
    pub answered: usize,
}

/// Runs `command` on `input`, and gives its answers.
pub fn converse(command: &mut Command, input: &str, expected: usize, folder: &Path) -> Result<Vec<String>, Failure> {
    let output = whole_output(command, input, expected, folder)?;
    Ok(output.lines().filter_map(|line| line.strip_prefix(MARK)).map(str::to_owned).collect())
}

/// Runs `command`, and gives what it prints after each of its answers.
pub fn between_answers(command: &mut Command, expected: usize, folder: &Path) -> Result<Vec<String>, Failure> {
    Ok(whole_output(command, "", expected, folder)?.split(&format!("\n{MARK}\n")).skip(1).map(str::to_owned).collect())
}

fn whole_output(command: &mut Command, input: &str, expected: usize, folder: &Path) -> Result<String, Failure> {
    let (status, output, messages) = run(command, input, folder)
        .map_err(|cause| Failure { cause: format!("cannot be run: {cause}"), answered: 0 })?;
    let output = String::from_utf8_lossy(&output);
    let answered = output.lines().filter(|line| line.starts_with(MARK)).count();
    if answered == expected {
        return Ok(output.into_owned());
    }
    let messages = String::from_utf8_lossy(&messages[..messages.len().min(MAX_MESSAGES)]);
    let cause = format!("stopped early ({status})\n{}", messages.trim_end());
    Err(Failure { cause: cause.trim_end().to_owned(), answered })
}

/// Files stand in for pipes, on which gforth can hang.
fn run(command: &mut Command, input: &str, folder: &Path) -> io::Result<(ExitStatus, Vec<u8>, Vec<u8>)> {
    let [stdin, stdout, stderr] = ["stdin", "stdout", "stderr"].map(|name| folder.join(name));
    fs::write(&stdin, input)?;
    command.stdin(File::open(&stdin)?).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
    Ok((command.status()?, fs::read(stdout)?, fs::read(stderr)?))
}
