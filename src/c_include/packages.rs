//! pkg-config's answer, kept with what it was made from. Asking again would take half as long as loading all of GTK.

use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use forthbind_importer::pkg_config;
use serde::{Deserialize, Serialize};

use crate::freshness::{FileStamp, hash};
use crate::{Builder, files};

#[derive(Serialize, Deserialize)]
pub struct PackageAnswer {
    pub words: Vec<String>,
    /// Where pkg-config looks.
    folders: Vec<PathBuf>,
    files: Vec<FileStamp>,
    /// A hash of the names of those files, and of the variables that pkg-config may read.
    surroundings: u64,
}

impl PackageAnswer {
    /// Asks pkg-config. None if it could answer otherwise with the same files: a script may read anything.
    pub fn of(builder: &Builder) -> Option<Self> {
        let (packages, start) = (builder.for_importer().packages, SystemTime::now());
        let folders = (!packages.is_empty()).then(pkg_config::folders)??;
        let inputs = inputs(&folders)?;
        let is_script = fs::read(&inputs[0]).ok()?.starts_with(b"#!");
        let names_a_file = packages.iter().any(|package| package.contains(".pc"));
        if is_script || names_a_file || inputs.iter().chain(&folders).any(|path| path.is_relative()) {
            return None;
        }
        let words = pkg_config::ask(&packages).ok()?;
        let files = inputs.iter().map(|path| FileStamp::of_input(path, start)).collect::<Option<_>>()?;
        Some(Self { words, folders, files, surroundings: surroundings(&inputs) })
    }

    /// Whether pkg-config would give the same now.
    pub fn is_current(&self) -> bool {
        let is_same = inputs(&self.folders).is_some_and(|inputs| surroundings(&inputs) == self.surroundings);
        is_same && self.files.iter().all(FileStamp::is_unchanged)
    }
}

/// The program, and then each package's file.
fn inputs(folders: &[PathBuf]) -> Option<Vec<PathBuf>> {
    let entries = folders.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
    let packages = entries.filter(|path| path.extension().is_some_and(|extension| extension == "pc"));
    Some([files::find_program(pkg_config::program().to_str()?)?].into_iter().chain(packages).collect())
}

fn surroundings(inputs: &[PathBuf]) -> u64 {
    let may_matter = |name: &str| name.starts_with("PKG_CONFIG") || name.ends_with("PATH") || name == "DESTDIR";
    let mut variables: Vec<_> = std::env::vars_os().filter(|(name, _)| may_matter(&name.to_string_lossy())).collect();
    variables.sort();
    hash((inputs, variables))
}
