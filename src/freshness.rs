//! The rule for when bindings are stale: what they were made from is recorded, and compared with what is there now.
//!
//! A record only saves time. Without one, or with one that cannot be read, the import is done again.

use std::collections::BTreeSet;
use std::fs::{self, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use forthbind_common::os;
use serde::{Deserialize, Serialize};

use crate::compiler::Compiler;
use crate::dependencies::Dependencies;
use crate::files::Output;
use crate::{Bindings, Builder, Error};

/// The coarsest clock of a common file system. A younger file could change again and keep its times.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// A hash of everything but files that decides what an import makes: options, pkg-config's answer, and the tools.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Settings(u64);

impl Settings {
    /// `placement` is whatever else the caller's files depend on, such as their paths. libclang is not loaded, and
    /// pkg-config is not asked if its `answer` is given.
    pub fn of(builder: &Builder, placement: impl Hash, answer: Option<Vec<String>>) -> Result<Self, Error> {
        let options = &builder.for_importer();
        let environment = forthbind_importer::environment_fingerprint(options, answer).map_err(Error::of_importer)?;
        let release = |program: PathBuf| fs::metadata(program).ok().map(|it| (it.len(), it.modified().ok()));
        let program = std::env::current_exe().ok().and_then(release);
        let compiler = Compiler::named(&std::env::var("CC").unwrap_or_default());
        let compiler = options.shim.then(|| (compiler.name(), compiler.program().and_then(release)));
        Ok(Self(hash((builder, placement, environment, env!("CARGO_PKG_VERSION"), program, compiler))))
    }
}

/// What an import read, what it looked for in vain, and what it wrote.
#[derive(Serialize, Deserialize)]
pub struct ImportRecord {
    settings: Settings,
    files: Vec<FileStamp>,
    folders: Vec<FolderStamp>,
    pub duration: Duration,
}

impl ImportRecord {
    /// The record of an import that began at `start`. There is none if an input has changed since then.
    pub fn new(settings: Settings, start: SystemTime, bindings: &Bindings, outputs: &[Output]) -> Option<Self> {
        let Dependencies { files, folders } = Dependencies::of(bindings, outputs);
        let inputs = files.iter().map(|path| FileStamp::of_input(path, start));
        let mut files: Vec<_> = inputs.collect::<Option<_>>()?;
        files.extend(outputs.iter().map(FileStamp::of_output));
        let folders = folders.into_iter().map(|(path, absent)| FolderStamp::new(path, absent.paths, start)).collect();
        Some(Self { settings, files, folders, duration: start.elapsed().unwrap_or_default() })
    }

    pub fn load(path: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(path).ok()?).ok()
    }

    /// A record that cannot be saved costs only time. Half of one is not JSON, so it needs no atomic write.
    pub fn save(&self, path: &Path) {
        if let Ok(text) = serde_json::to_vec(self) {
            let _ = fs::write(path, text);
        }
    }

    /// Whether the outputs are as they were written, and an import would write the same again.
    pub fn is_current(&self, settings: Settings) -> bool {
        self.has_settings(settings) && self.has_same_files()
    }

    pub fn has_settings(&self, settings: Settings) -> bool {
        self.settings == settings
    }

    pub fn has_same_files(&self) -> bool {
        self.files.iter().all(FileStamp::is_unchanged) && self.folders.iter().all(FolderStamp::is_unchanged)
    }

    pub fn into_files(self) -> Vec<PathBuf> {
        self.files.into_iter().map(|file| file.path).collect()
    }

    /// The record of an import that ran in `folder`, for use in any other.
    pub fn anchored(mut self, folder: &Path) -> Self {
        self.files.iter_mut().for_each(|file| file.path = folder.join(&file.path));
        for stamp in &mut self.folders {
            stamp.path = folder.join(&stamp.path);
            stamp.absent = stamp.absent.iter().map(|path| folder.join(path)).collect();
        }
        self
    }

    /// Adds files that have just been written where no one else writes, so that their status can stand for them at once.
    pub fn with_private_outputs(mut self, outputs: &[Output]) -> Self {
        let status_of = |output: &Output| fs::metadata(&output.path).ok().as_ref().map(status);
        self.files.extend(
            outputs.iter().map(|output| FileStamp { status: status_of(output), ..FileStamp::of_output(output) }),
        );
        self
    }
}

/// A file as it was.
#[derive(Serialize, Deserialize)]
pub struct FileStamp {
    path: PathBuf,
    contents: u64,
    /// Stands for the contents while it is the same, which saves reading them.
    status: Option<u64>,
}

impl FileStamp {
    pub fn of_input(path: &Path, start: SystemTime) -> Option<Self> {
        let contents = hash(fs::read(path).ok()?);
        let file = fs::metadata(path).ok()?;
        let age = age_at(start, &file)?;
        Some(Self { path: path.to_owned(), contents, status: (age > CLOCK_TICK).then(|| status(&file)) })
    }

    fn of_output(output: &Output) -> Self {
        Self { path: output.path.clone(), contents: hash(&output.contents), status: None }
    }

    pub fn is_unchanged(&self) -> bool {
        let Some(file) = fs::metadata(&self.path).ok().filter(Metadata::is_file) else { return false };
        self.status == Some(status(&file)) || fs::read(&self.path).is_ok_and(|now| hash(now) == self.contents)
    }
}

/// A folder that lacked some files.
#[derive(Serialize, Deserialize)]
struct FolderStamp {
    path: PathBuf,
    absent: Vec<PathBuf>,
    /// While it is the same, no file has come, which saves asking for each.
    status: Option<u64>,
}

impl FolderStamp {
    fn new(path: PathBuf, absent: BTreeSet<PathBuf>, start: SystemTime) -> Self {
        let settled = fs::metadata(&path).ok().filter(|it| age_at(start, it).is_some_and(|age| age > CLOCK_TICK));
        Self { path, absent: absent.into_iter().collect(), status: settled.as_ref().map(status) }
    }

    fn is_unchanged(&self) -> bool {
        let is_untouched = fs::metadata(&self.path).is_ok_and(|folder| self.status == Some(status(&folder)));
        is_untouched || !self.absent.iter().any(|path| path.exists())
    }
}

/// How long before `time` a file last changed. None if it has changed since.
fn age_at(time: SystemTime, file: &Metadata) -> Option<Duration> {
    time.duration_since(os::time_of_change(file)?).ok()
}

fn status(file: &Metadata) -> u64 {
    hash((os::serial_number(file), file.len(), file.modified().ok(), os::time_of_change(file)))
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
