//! The imports that `C-INCLUDE` keeps, in `$XDG_CACHE_HOME/forthbind`.
//!
//! ```text
//! 5f0c…e1.json          one line in one folder: what its import read, and ─┐
//! a93b…07/gtk.fth       the bindings, in a folder named for their hash  ◄──┘
//! a93b…07/gtk.fth.so    their shim, if any
//! ```
//!
//! Each file is renamed into place whole, the note last, and the note tells each file by its stamp. So two runs at once,
//! or one that was killed, can cost an import but give no wrong text. A run holds a shared lock on the folder that it
//! uses, and trimming passes over those.

use std::cmp::Reverse;
use std::env;
use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::Made;
use super::packages::PackageAnswer;
use crate::files::{self, Output};
use crate::freshness::{ImportRecord, Settings, hash};
use crate::private_folder;

/// About thirty imports of GTK.
const MOST_BYTES: u64 = 256 << 20;
const BLOCK: u64 = 4096;

pub struct Cache {
    folder: PathBuf,
    most_bytes: u64,
}

/// The [`ImportRecord`] follows it in its file, so that the work on the settings need not wait for that to be read.
#[derive(Serialize, Deserialize)]
struct Note {
    packages: Option<PackageAnswer>,
    /// Names the folder of the bindings.
    contents: u64,
}

/// Bindings in the cache, which stay there as long as this does.
pub struct Kept {
    pub path: PathBuf,
    /// The files that they were made from.
    pub inputs: Vec<PathBuf>,
    #[cfg_attr(not(test), expect(dead_code, reason = "it is held for its lock"))]
    lock: File,
}

impl Cache {
    /// None if there is no folder that is this user's alone: what is in it gets run.
    pub fn open() -> Option<Self> {
        let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let base = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")))?;
        Self::open_in(base.join("forthbind"), MOST_BYTES)
    }

    fn open_in(folder: PathBuf, most_bytes: u64) -> Option<Self> {
        DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok()?;
        let status = fs::metadata(&folder).ok()?;
        let may_be_planted = status.uid() != private_folder::own_user() || status.mode() & 0o022 != 0;
        if may_be_planted {
            return None;
        }
        if status.mode() & 0o077 != 0 {
            fs::set_permissions(&folder, fs::Permissions::from_mode(status.mode() & 0o700)).ok()?;
        }
        Some(Self { folder, most_bytes })
    }

    fn note_path(&self, key: u64) -> PathBuf {
        self.folder.join(format!("{key:016x}.json"))
    }

    fn hold(&self, contents: u64, file_name: &str) -> Option<Kept> {
        let folder = self.folder.join(format!("{contents:016x}"));
        let lock = File::open(&folder).ok()?;
        // A file system without locks still serves.
        let _ = lock.lock_shared();
        let _ = lock.set_modified(SystemTime::now());
        Some(Kept { path: folder.join(file_name), inputs: Vec::new(), lock })
    }

    /// What was kept for `key`, if it is whole, and an import would give the same again. `settings` gets
    /// pkg-config's answer, if that is known, and `ask_again` gives the one of now.
    pub fn find(
        &self,
        key: u64,
        file_name: &str,
        settings: impl FnOnce(Option<Vec<String>>) -> Option<Settings> + Send,
        ask_again: impl FnOnce() -> Option<Vec<String>>,
    ) -> Option<Kept> {
        let (note_file, text) = (File::open(self.note_path(key)).ok()?, fs::read(self.note_path(key)).ok()?);
        let mut json = serde_json::Deserializer::from_slice(&text);
        let Note { packages, contents } = Note::deserialize(&mut json).ok()?;
        std::thread::scope(|scope| {
            // The settings take about as long as all the stamps do, so they start with the answer unchecked.
            let settings = || settings(packages.as_ref().map(|answer| answer.words.clone()));
            let settings = std::thread::Builder::new().spawn_scoped(scope, settings).ok()?;
            let record = ImportRecord::deserialize(&mut json).ok()?;
            let kept = self.hold(contents, file_name)?;
            let _ = note_file.set_modified(SystemTime::now());
            let holds = |answer: &PackageAnswer| answer.is_current() || ask_again().as_ref() == Some(&answer.words);
            let is_current = record.has_same_files()
                && packages.as_ref().is_none_or(holds)
                && record.has_settings(settings.join().ok()??);
            is_current.then(|| Kept { inputs: record.into_files(), ..kept })
        })
    }

    /// Keeps an import, if it can. Without a record it serves this run alone.
    pub fn keep(
        &self,
        key: u64,
        file_name: &str,
        made: &Made,
        record: Option<ImportRecord>,
        packages: Option<PackageAnswer>,
    ) -> Option<Kept> {
        let contents = hash(made);
        DirBuilder::new().recursive(true).mode(0o700).create(self.folder.join(format!("{contents:016x}"))).ok()?;
        let mut kept = self.hold(contents, file_name)?;
        let outputs = made.outputs(&kept.path);
        let written = files::write_all(&outputs);
        if let Some(record) = record.filter(|_| written.is_ok()) {
            let record = record.with_private_outputs(&outputs);
            let text = [serde_json::to_vec(&Note { packages, contents }), serde_json::to_vec(&record)];
            let text = text.map(Result::unwrap_or_default).join(&b'\n');
            let _ = files::write_all(&[Output::new(self.note_path(key), text)]);
            kept.inputs = record.into_files();
        }
        self.trim();
        written.ok().map(|()| kept)
    }

    /// Removes what has gone unused for longest, until the rest fits.
    fn trim(&self) {
        let Ok(entries) = fs::read_dir(&self.folder) else { return };
        let dated = entries.flatten().filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path())));
        let mut newest_first: Vec<_> = dated.collect();
        newest_first.sort_by_key(|&(used, _)| Reverse(used));
        let mut total = 0;
        for (_, path) in newest_first {
            total += size_of_tree(&path);
            if total > self.most_bytes {
                remove_unless_held(&path);
            }
        }
    }
}

fn size_of_tree(path: &Path) -> u64 {
    let Ok(status) = fs::symlink_metadata(path) else { return 0 };
    let entries = status.is_dir().then(|| fs::read_dir(path).ok()).flatten().into_iter().flatten().flatten();
    status.len().next_multiple_of(BLOCK) + entries.map(|entry| size_of_tree(&entry.path())).sum::<u64>()
}

fn remove_unless_held(path: &Path) {
    let Ok(file) = File::open(path) else { return };
    if !matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
        let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bindings(letter: &str) -> Made {
        Made { forth: letter.repeat(40_000), shim: None }
    }

    #[test]
    fn the_oldest_go_first_but_never_those_in_use() {
        let scratch = tempfile::tempdir().unwrap();
        let cache = Cache::open_in(scratch.path().join("forthbind"), 100_000).unwrap();
        let keep = |letter: &str, age: u64| {
            let kept = cache.keep(age, "x.fth", &bindings(letter), None, None).unwrap();
            kept.lock.set_modified(SystemTime::now() - std::time::Duration::from_secs(age)).unwrap();
            kept
        };
        let in_use = keep("a", 40);
        let paths = [in_use.path.clone(), keep("b", 30).path];
        let later = keep("c", 20).path;
        let last = keep("d", 10).path;
        assert_eq!([&paths[0], &paths[1], &later, &last].map(|path| path.exists()), [true, false, true, true]);
    }

    #[test]
    fn a_folder_that_others_may_write_is_not_used() {
        let scratch = tempfile::tempdir().unwrap();
        let open_with = |mode| {
            fs::set_permissions(scratch.path(), fs::Permissions::from_mode(mode)).unwrap();
            Cache::open_in(scratch.path().to_owned(), MOST_BYTES)
                .map(|cache| cache.folder.metadata().unwrap().mode() & 0o777)
        };
        assert_eq!([open_with(0o777), open_with(0o755)], [None, Some(0o700)]);
    }
}
