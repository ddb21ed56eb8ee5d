//! `C-INCLUDE`: the import that a line of Forth asks for, kept until one of its inputs changes.
//!
//! The import runs in a process of its own. libclang brings an LLVM and signal handlers, which must not meet those of
//! the program's libraries, and its memory should not stay for the program's life.

mod cache;
mod packages;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use forthbind_importer::pkg_config;
use forthbind_vm::program::{Asker, Imported, Provider, Text};
use indicatif::ProgressBar;
use serde::{Deserialize, Serialize};

use self::cache::{Cache, Kept};
use self::packages::PackageAnswer;
use crate::bundle::archive::OWN_PROGRAM;
use crate::files::{self, Output};
use crate::freshness::{ImportRecord, Settings, hash};
use crate::job::Job;
use crate::{Builder, Error, messages, private_folder, shim};

/// The hidden command that does the import.
pub const COMMAND: &str = "import-line";

/// What an import made.
#[derive(Hash, Serialize, Deserialize)]
pub struct Made {
    forth: String,
    shim: Option<Vec<u8>>,
}

impl Made {
    fn outputs(&self, path: &Path) -> Vec<Output> {
        let shim = self.shim.as_deref().map(|shim| Output::new(shim::path_beside(path), shim));
        shim.into_iter().chain([Output::new(path, self.forth.as_str())]).collect()
    }
}

/// What the importing process hands back.
#[derive(Serialize, Deserialize)]
struct Answer {
    made: Made,
    record: Option<ImportRecord>,
    packages: Option<PackageAnswer>,
    warnings: Vec<String>,
}

/// The options on a `C-INCLUDE` line, which may end in a `\` comment.
pub fn options(line: &str) -> Result<Builder, Error> {
    let blank = |c: Option<char>| c.is_none_or(char::is_whitespace);
    let begins_comment = |&at: &usize| blank(line[..at].chars().next_back()) && blank(line[at + 1..].chars().next());
    let end = line.match_indices('\\').map(|(at, _)| at).find(begins_comment).unwrap_or(line.len());
    let refuse = |why: &str| Err(Error::MalformedOption(why.to_owned()));
    if line[..end].trim().is_empty() {
        return refuse("a header must follow on the same line, as in C-INCLUDE zlib.h --pkg zlib");
    }
    match Job::from_line(&line[..end])? {
        job if !job.files().is_empty() => refuse("C-INCLUDE writes no file; for one, use `forthbind import`"),
        job => match job.builder.dialect.for_templates().abilities().program {
            Some(host) => refuse(&format!("the bundled Forth cannot load --dialect {host}")),
            None => Ok(job.builder),
        },
    }
}

/// What the bindings are called in messages, less the `.fth`.
pub fn stem(builder: &Builder) -> String {
    let header = builder.importing.headers.first().and_then(|header| Path::new(header).file_name());
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-+".contains(c);
    header.unwrap_or_default().to_string_lossy().replace(|c| !is_plain(c), "_")
}

fn file_name(builder: &Builder) -> String {
    format!("{}.fth", stem(builder))
}

/// The options, with libraries named so that bindings in any other folder find them.
fn anchored(line: &str, folder: &Path) -> Result<Builder, Error> {
    let mut builder = options(line)?;
    let importing = &mut builder.importing;
    let paths = importing.library_dirs.iter_mut().chain(&mut importing.gir_files);
    paths.for_each(|path| *path = folder.join(&path).components().collect());
    for library in &mut importing.libraries {
        let path = folder.join(&library);
        if library.contains('/') || (library.contains('.') && path.is_file()) {
            *library = path.components().collect::<PathBuf>().to_string_lossy().into_owned();
        }
    }
    Ok(builder)
}

fn settings(builder: &Builder, folder: &Path, packages: Option<Vec<String>>) -> Result<Settings, Error> {
    let mut placed = builder.clone();
    placed.importing.directory = Some(folder.to_owned());
    Settings::of(&placed, (), packages)
}

/// The work of [`COMMAND`], in the source file's folder.
pub fn serve(line: &str) -> ExitCode {
    crate::heap::hurry();
    let answer = answer(line).map_err(|error| error.to_string());
    let text = serde_json::to_string(&answer).expect("an answer has only text for keys");
    messages::result(std::io::stdout().lock(), &text)
        .map_or_else(|error| messages::fail(&error), |()| ExitCode::SUCCESS)
}

fn answer(line: &str) -> Result<Answer, Error> {
    let folder = files::real_path(Path::new("."));
    let builder = anchored(line, &folder)?;
    let packages = PackageAnswer::of(&builder);
    let settings = settings(&builder, &folder, packages.as_ref().map(|answer| answer.words.clone()))?;
    let start = SystemTime::now();
    let name = PathBuf::from(file_name(&builder));
    let bindings = builder.import_for(Some(&name))?;
    let shim = bindings.outputs(&name)?.into_iter().find(|output| output.path != name).map(|output| output.contents);
    let answer = Answer {
        made: Made { forth: bindings.as_str().to_owned(), shim },
        record: ImportRecord::new(settings, start, &bindings, &[]).map(|record| record.anchored(&folder)),
        packages,
        warnings: bindings.warnings().map(str::to_owned).collect(),
    };
    // Freeing a large library's model piece by piece would only delay the exit.
    std::mem::forget(bindings);
    Ok(answer)
}

fn ask_another_process(line: &str, folder: &Path) -> Result<Answer, String> {
    let progress = if std::io::stderr().is_terminal() { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
    progress.set_message(format!("importing {}", line.trim()));
    progress.enable_steady_tick(Duration::from_millis(100));
    let mut command = Command::new(OWN_PROGRAM);
    command.args([COMMAND, "--", line]).current_dir(folder).stdin(Stdio::null()).stderr(Stdio::inherit());
    let run = command.output();
    progress.finish_and_clear();

    let run = run.map_err(|cause| format!("cannot start the import: {cause}"))?;
    serde_json::from_slice(&run.stdout).unwrap_or_else(|_| Err(format!("the import was cut short ({})", run.status)))
}

/// Serves `C-INCLUDE` to a program that runs from its sources.
#[derive(Default)]
pub struct Importer {
    /// Keeps this run's bindings in the cache.
    held: Mutex<Vec<Kept>>,
}

impl Importer {
    /// The headers that this run's imports have read.
    pub fn headers_read(&self) -> Vec<PathBuf> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner).iter().flat_map(|kept| kept.inputs.clone()).collect()
    }

    fn holding(&self, kept: Kept) -> Imported {
        let path = kept.path.clone();
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        held.retain(|other| other.path != path);
        held.push(kept);
        Imported::File(path)
    }
}

impl Provider for Importer {
    fn help(&self, files: &[(PathBuf, PathBuf)], name: &str) -> Option<String> {
        forthbind_importer::help(files, name)
    }

    fn import(&self, line: &str, asker: Option<&Asker>) -> Result<Imported, String> {
        let folder = files::real_path(asker.map_or(Path::new("."), |asker| &asker.folder));
        let builder = anchored(line, &folder).map_err(|error| error.to_string())?;
        let (cache, key, name) = (Cache::open(), hash((&builder, &folder)), file_name(&builder));
        let current = |packages| settings(&builder, &folder, packages).ok();
        let ask_again = || pkg_config::ask(&builder.for_importer().packages).ok();
        if let Some(kept) = cache.as_ref().and_then(|cache| cache.find(key, &name, current, ask_again)) {
            return Ok(self.holding(kept));
        }
        let Answer { made, record, packages, warnings } = ask_another_process(line, &folder)?;
        warnings.iter().for_each(messages::warning);
        match cache.and_then(|cache| cache.keep(key, &name, &made, record, packages)) {
            Some(kept) => Ok(self.holding(kept)),
            None if made.shim.is_some() => place_for_this_run(&name, &made).map(Imported::File),
            None => {
                let name = format!("{:016x}/{name}", hash(&made)).into();
                Ok(Imported::Text(Text { name, bytes: made.forth.into_bytes() }))
            }
        }
    }
}

/// A shim must be a file, even where there is no cache.
fn place_for_this_run(name: &str, made: &Made) -> Result<PathBuf, String> {
    let path = private_folder::create().map_err(|cause| format!("no folder can take the shim: {cause}"))?.join(name);
    files::write_all(&made.outputs(&path)).map_err(|error| error.to_string())?;
    Ok(path)
}
