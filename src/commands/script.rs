//! `forthbind FILE [ARG...]`, and a bundle: a script, for which all that follows is arguments.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use forthbind_vm::program::{Program, Script, Surroundings};

use super::run;
use crate::bundle::archive::Archive;
use crate::bundle::carried::Carried;
use crate::{files, messages};

/// Whether the first word of the command line, which is no command, names a script. A misspelt command does not.
pub fn is_named_by(word: &OsString) -> bool {
    let bytes = word.as_encoded_bytes();
    !bytes.starts_with(b"-") && (Path::new(word).exists() || bytes.contains(&b'.') || bytes.contains(&b'/'))
}

/// `arguments` start with the script's name.
pub fn execute(arguments: Vec<OsString>) -> ExitCode {
    // A script that is installed as a link keeps its files beside the link's target.
    let path = PathBuf::from(&arguments[0]);
    let script = Script::File(if files::is_stream(&path) { path } else { files::follow_links(&path) });
    run::launch(Program {
        arguments,
        scripts: vec![script],
        surroundings: run::surroundings(Vec::new()),
        ..Program::default()
    })
}

pub fn execute_bundle(archive: io::Result<Archive>) -> ExitCode {
    let archive = match archive {
        Ok(archive) => archive,
        Err(cause) => {
            messages::error(cause);
            return ExitCode::FAILURE;
        }
    };
    let (sizes, scripts) = (archive.plan.sizes, archive.plan.scripts.iter().cloned().map(Script::File).collect());
    let surroundings = Surroundings { folders: Vec::new(), provider: Arc::new(Carried::new(archive)) };
    let (limits, arguments) = (sizes.limits(), std::env::args_os().collect());
    run::launch(Program { limits, call_stack: sizes.call_stack, arguments, scripts, converses: false, surroundings })
}
