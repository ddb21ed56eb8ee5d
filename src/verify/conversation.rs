//! Runs either side, and collects its answers: the lines that start with `=`.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};

/// Of a side's own messages, no more than this many bytes are passed on.
const MAX_MESSAGES: usize = 2000;

/// A side that gave too few answers.
pub struct Failure {
    /// What happened, to follow its name in a sentence.
    pub cause: String,
    pub answered: usize,
}

/// Runs `command` on `input`. Files stand in for pipes, on which gforth can hang.
pub fn converse(command: &mut Command, input: &str, expected: usize, folder: &Path) -> Result<Vec<String>, Failure> {
    let (status, output, messages) = run(command, input, folder)
        .map_err(|cause| Failure { cause: format!("cannot be run: {cause}"), answered: 0 })?;
    let output = String::from_utf8_lossy(&output);
    let answers: Vec<_> = output.lines().filter_map(|line| line.strip_prefix('=')).map(str::to_owned).collect();
    if answers.len() == expected {
        return Ok(answers);
    }
    let messages = String::from_utf8_lossy(&messages[..messages.len().min(MAX_MESSAGES)]);
    let cause = format!("stopped early ({status})\n{}", messages.trim_end());
    Err(Failure { cause: cause.trim_end().to_owned(), answered: answers.len() })
}

fn run(command: &mut Command, input: &str, folder: &Path) -> io::Result<(ExitStatus, Vec<u8>, Vec<u8>)> {
    let [stdin, stdout, stderr] = ["stdin", "stdout", "stderr"].map(|name| folder.join(name));
    fs::write(&stdin, input)?;
    command.stdin(File::open(&stdin)?).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
    Ok((command.status()?, fs::read(stdout)?, fs::read(stderr)?))
}
