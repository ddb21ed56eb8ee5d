//! Has clang parse lines of C after the headers.

use std::path::Path;

use rustc_hash::FxHashMap;
use tempfile::TempDir;

use crate::Error;
use crate::clang::{Source, Unit};
use crate::parse::Invocation;

const PRECOMPILED: &str = "headers.pch";

pub struct Prober<'a> {
    invocation: &'a Invocation,
    /// Holds the precompiled headers. Without it, as on a full disk, each round parses them again.
    folder: Option<TempDir>,
}

pub struct Round {
    pub unit: Unit,
    /// The first error on each line, counted from 0.
    pub errors: FxHashMap<usize, String>,
}

impl<'a> Prober<'a> {
    /// Saving the headers costs about as much as parsing them once more, and makes every round nearly free.
    pub fn new(headers: &Unit, cursor_count: usize, invocation: &'a Invocation) -> Self {
        let folder = tempfile::Builder::new().prefix("forthbind").tempdir().ok();
        // libclang aborts the process if it cannot finish writing, so ask for several times what it needs.
        let folder = folder.filter(|folder| has_room(folder.path(), (16 << 20) + 1024 * cursor_count as u64));
        Self { invocation, folder: folder.filter(|folder| headers.save(&folder.path().join(PRECOMPILED))) }
    }

    pub fn run(&self, lines: &str) -> Result<Round, Error> {
        let (start, args) = match &self.folder {
            Some(folder) => (String::new(), self.args_with(&folder.path().join(PRECOMPILED).to_string_lossy())),
            None => (self.invocation.includes(), self.invocation.args.clone()),
        };
        let (path, text) = (self.invocation.main_path.with_file_name("forthbind-probes.c"), format!("{start}{lines}"));
        let unit =
            Unit::probes(Source { path: &path, text: text.as_bytes() }, &self.invocation.replaced_files(), &args)?;
        let (mut errors, first_line) = (FxHashMap::default(), start.lines().count() + 1);
        for error in unit.errors() {
            let line = error.location.file.filter(|file| file.path() == path).map(|_| error.location.line as usize);
            // Without precompiled headers, the errors that `parse` let pass come again.
            if self.folder.is_none() && line.is_none() && error.location.file.is_some() && !error.is_fatal {
                continue;
            }
            let Some(index) = line.and_then(|line| line.checked_sub(first_line)) else {
                return Err(Error::Libclang(format!("clang cannot read the headers a second time: {}", error.message)));
            };
            errors.entry(index).or_insert(error.message);
        }
        Ok(Round { unit, errors })
    }

    /// The arguments, less those whose effect the precompiled headers already have.
    fn args_with(&self, precompiled: &str) -> Vec<String> {
        const APPLIED: [&str; 4] = ["-D", "-U", "-include", "-imacros"];
        let mut previous = "";
        let args = self.invocation.args.iter().filter(|arg| {
            let is_value = APPLIED.contains(&std::mem::replace(&mut previous, arg));
            !is_value && !APPLIED.iter().any(|option| arg.starts_with(option))
        });
        args.cloned().chain(["-include-pch", precompiled, "-Xclang", "-fno-validate-pch"].map(String::from)).collect()
    }
}

/// Whether the disk, and the limit on a file's size, allow a file of this size.
fn has_room(folder: &Path, bytes: u64) -> bool {
    let is_free = rustix::fs::statvfs(folder).is_ok_and(|disk| disk.f_bavail.saturating_mul(disk.f_frsize) >= bytes);
    is_free && tempfile::tempfile_in(folder).and_then(|file| file.set_len(bytes)).is_ok()
}
