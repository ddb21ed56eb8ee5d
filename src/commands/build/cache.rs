//! Remembers what each output was made from, so that it is made again only when that changes.
//!
//! The cache only saves time: an entry whose note is missing or unreadable is imported again.

use std::fs::{self, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::manifest::Entry;
use crate::Error;
use crate::files::Output;

/// Beside the manifest.
const FOLDER: &str = ".forthbind-cache";

/// The coarsest clock of a common file system. A younger file could change again and keep its times.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// What an output was made from, and what was made.
#[derive(Serialize, Deserialize)]
pub struct Note {
    recipe: u64,
    files: Vec<Witness>,
    pub duration: Duration,
}

/// A file as it was.
#[derive(Serialize, Deserialize)]
struct Witness {
    path: PathBuf,
    contents: u64,
    /// Stands for the contents while it is the same, which saves reading them.
    status: Option<u64>,
}

/// Everything but the headers that decides what an entry makes: options, pkg-config's answer, and the tools.
pub fn recipe(entry: &Entry) -> Result<u64, Error> {
    let importing = &entry.job.builder.importing;
    let environment = forthbind_importer::environment_fingerprint(importing).map_err(Error::of_importer)?;
    let program = std::env::current_exe().and_then(fs::metadata).ok().map(|file| (file.len(), file.modified().ok()));
    let include_path = ["CPATH", "C_INCLUDE_PATH"].map(std::env::var_os);
    let compiler = importing.shim.then(|| std::env::var_os("CC"));
    Ok(hash((&entry.job, environment, env!("CARGO_PKG_VERSION"), program, include_path, compiler)))
}

impl Note {
    /// The note for an import that began at `start`. There is none if a header has changed since then.
    pub fn new(recipe: u64, start: SystemTime, headers: &[PathBuf], outputs: &[Output]) -> Option<Self> {
        let mut files: Vec<_> = headers.iter().map(|path| Witness::of_header(path, start)).collect::<Option<_>>()?;
        let made = outputs.iter().map(|file| Witness {
            path: file.path.clone(),
            contents: hash(&file.contents),
            status: None,
        });
        files.extend(made);
        Some(Self { recipe, files, duration: start.elapsed().unwrap_or_default() })
    }

    pub fn load(entry: &Entry) -> Option<Self> {
        serde_json::from_slice(&fs::read(place(entry)).ok()?).ok()
    }

    /// A note that cannot be saved costs only time. Half of one is not JSON, so it needs no atomic write.
    pub fn save(&self, entry: &Entry) {
        if fs::create_dir(FOLDER).is_ok() {
            let _ = fs::write(Path::new(FOLDER).join(".gitignore"), "*\n");
        }
        if let Ok(text) = serde_json::to_vec(self) {
            let _ = fs::write(place(entry), text);
        }
    }

    pub fn is_current(&self, recipe: u64) -> bool {
        self.recipe == recipe && self.files.iter().all(Witness::is_unchanged)
    }
}

impl Witness {
    fn of_header(path: &Path, start: SystemTime) -> Option<Self> {
        let contents = hash(fs::read(path).ok()?);
        let file = fs::metadata(path).ok()?;
        let changed = Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec().try_into().ok()?);
        let age = start.duration_since(SystemTime::UNIX_EPOCH + changed).ok()?;
        Some(Self { path: path.to_owned(), contents, status: (age > CLOCK_TICK).then(|| status(&file)) })
    }

    fn is_unchanged(&self) -> bool {
        let Some(file) = fs::metadata(&self.path).ok().filter(Metadata::is_file) else { return false };
        self.status == Some(status(&file)) || fs::read(&self.path).is_ok_and(|now| hash(now) == self.contents)
    }
}

fn status(file: &Metadata) -> u64 {
    hash((file.ino(), file.len(), file.mtime(), file.mtime_nsec(), file.ctime(), file.ctime_nsec()))
}

fn place(entry: &Entry) -> PathBuf {
    Path::new(FOLDER).join(format!("{:016x}.json", hash(&entry.output)))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
