//! Runs the user's C compiler, never through a shell.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use forthbind_importer::model::Compilation;

use crate::Error;

/// More of a compiler's messages than this hide the first, which is the one that matters.
const MAX_MESSAGE_LINES: usize = 30;

/// clang's own options whose value is the next argument.
const TAKE_A_VALUE: [&str; 4] = ["-Xclang", "-mllvm", "-target", "-resource-dir"];

/// A C compiler with its own first arguments, as in `CC="ccache gcc -m32"`.
pub struct Compiler {
    words: Vec<String>,
    /// The arguments of the import that only clang knows.
    refused: Vec<String>,
    /// Where headers are looked for last.
    last_folders: Vec<std::path::PathBuf>,
}

impl Compiler {
    /// `$CC`, or else `cc`, set to go without the arguments for clang that it does not know.
    pub fn from_environment(compilation: &Compilation) -> Result<Self, Error> {
        let compiler = Self::named(&std::env::var("CC").unwrap_or_default());
        let trial = compiler.run(compiler.command_for(compilation).arg("-E"), "")?;
        let messages = String::from_utf8_lossy(&trial.stderr);
        let complaints = messages.split("unrecognized command-line option '").skip(1);
        let refused = complaints.filter_map(|rest| Some(rest.split_once('\'')?.0.to_owned())).collect();
        Ok(Self { refused, ..compiler })
    }

    pub fn named(text: &str) -> Self {
        let is_one_path = std::path::Path::new(text).is_file();
        let words = if is_one_path { None } else { shlex::split(text) }.unwrap_or_else(|| vec![text.to_owned()]);
        let words = if words.is_empty() { vec!["cc".to_owned()] } else { words };
        Self { words, refused: Vec::new(), last_folders: Vec::new() }
    }

    /// Lets it find the installed libraries' headers even if it has a system root of its own, as Conda's has.
    #[cfg(feature = "cli")]
    pub fn with_system_headers(self, compilation: &Compilation) -> Self {
        let is_systems = |folder: &&std::path::PathBuf| {
            let below = folder.strip_prefix("/usr/include").ok().and_then(|below| below.to_str());
            below.is_some_and(|below| below.is_empty() || (below.contains("-linux-") && !below.contains('/')))
        };
        Self { last_folders: compilation.searches.folders.iter().filter(is_systems).cloned().collect(), ..self }
    }

    pub fn name(&self) -> String {
        self.words.join(" ")
    }

    /// The file that is run.
    #[cfg(feature = "cli")]
    pub fn program(&self) -> Option<std::path::PathBuf> {
        crate::files::find_program(&self.words[0])
    }

    /// A command whose messages are in English, since some are read by this program.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).env("LC_ALL", "C");
        command
    }

    /// A command that sees the headers as the importer did. Its source comes from standard input, so that
    /// `#include "name"` starts in the current folder, and no temporary name gets into what it builds.
    pub fn command_for(&self, compilation: &Compilation) -> Command {
        let mut command = self.command();
        let mut arguments = compilation.args.iter();
        while let Some(argument) = arguments.next() {
            if !self.refused.contains(argument) {
                command.arg(argument);
            } else if TAKE_A_VALUE.contains(&argument.as_str()) {
                arguments.next();
            }
        }
        for folder in &self.last_folders {
            command.arg("-idirafter").arg(folder);
        }
        command.args(["-w", "-x", "c", "-", "-x", "none"]);
        command
    }

    /// Runs a command on `source`. Only a compiler that does not start is an error.
    pub fn run(&self, command: &mut Command, source: &str) -> Result<Output, Error> {
        let unusable = |cause| {
            let name = self.name();
            Error::Compiler(format!("cannot run the C compiler `{name}`: {cause}; install gcc or clang, or set CC"))
        };
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().map_err(unusable)?;
        let input = child.stdin.take();
        std::thread::scope(|scope| {
            // A compiler that stops reading says why by itself.
            scope.spawn(|| input.map(|mut input| input.write_all(source.as_bytes())));
            child.wait_with_output().map_err(unusable)
        })
    }

    /// The error for a run that failed to build `what`.
    pub fn failure(&self, what: &str, run: &Output) -> Error {
        let messages = String::from_utf8_lossy(&run.stderr);
        let first: Vec<_> = messages.lines().take(MAX_MESSAGE_LINES).collect();
        let name = self.name();
        let heading = format!("`{name}` cannot build {what} ({}); set CC to use another compiler", run.status);
        Error::Compiler([&[heading.as_str()], &first[..]].concat().join("\n"))
    }
}
