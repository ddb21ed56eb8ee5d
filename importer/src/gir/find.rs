//! Which `.gir` files an import reads, and where they are.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::read::{Head, read_head};
use crate::Options;

/// A head is a dozen short lines, or one for each of the library's headers.
const HEAD_SIZE: u64 = 16 * 1024;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GirFile {
    /// How the bindings refer to it: an installed file by its name alone, and any other by the path that the user gave.
    pub reference: PathBuf,
    pub path: PathBuf,
    pub exists: bool,
}

impl GirFile {
    fn new(reference: PathBuf, path: PathBuf) -> Self {
        Self { reference, exists: path.is_file(), path }
    }
}

/// Where `.gir` files are installed, in the order of `g-ir-scanner`'s search.
fn installed_folders() -> Vec<PathBuf> {
    let list = |name| std::env::split_paths(&std::env::var_os(name).unwrap_or_default()).collect::<Vec<_>>();
    let usual = ["/usr/local/share", "/usr/share", "/opt/homebrew/share"].map(PathBuf::from);
    let shared = list("XDG_DATA_DIRS").into_iter().filter(|folder| folder.is_absolute()).chain(usual);
    let named = list("GI_GIR_PATH").into_iter().filter(|folder| !folder.as_os_str().is_empty());
    named.chain(shared.map(|folder| folder.join("gir-1.0"))).collect()
}

/// The file that a reference means. A relative path starts at the first of `bases` that has it.
pub fn locate(reference: &Path, bases: &[&Path]) -> Option<PathBuf> {
    let is_bare = reference.parent() == Some(Path::new(""));
    let folders = if is_bare { installed_folders() } else { bases.iter().map(PathBuf::from).collect() };
    folders.iter().map(|folder| folder.join(reference)).find(|path| path.is_file())
}

fn start_of(file: &GirFile) -> Vec<u8> {
    let mut start = Vec::with_capacity(HEAD_SIZE as usize);
    // A file that cannot be read names no package, and includes nothing.
    let _ = file.exists.then(|| File::open(&file.path).and_then(|file| file.take(HEAD_SIZE).read_to_end(&mut start)));
    start
}

fn head_in(start: &[u8]) -> Head {
    read_head(&forthbind_common::encoding::decode(start))
}

fn installed(name: &Path) -> Option<GirFile> {
    locate(name, &[]).map(|path| GirFile { reference: name.into(), path, exists: true })
}

fn of_packages(packages: &[String]) -> Vec<GirFile> {
    if packages.is_empty() {
        return Vec::new();
    }
    // One `--pkg` may name several, with versions: `gtk4 >= 4.8 gio-2.0`.
    let wanted: Vec<_> = packages.iter().flat_map(|text| text.split([' ', ','])).collect();
    let is_wanted = |file: &GirFile| {
        let start = start_of(file);
        let is_mentioned = wanted.iter().any(|name| memchr::memmem::find(&start, name.as_bytes()).is_some());
        is_mentioned && head_in(&start).packages.iter().any(|package| wanted.contains(&package.as_str()))
    };
    let entries = installed_folders().into_iter().flat_map(std::fs::read_dir).flatten().flatten();
    let mut names: Vec<PathBuf> = entries.map(|entry| entry.file_name().into()).collect();
    names.retain(|name| name.extension().is_some_and(|extension| extension == "gir"));
    names.sort();
    names.dedup();
    names.iter().filter_map(|name| installed(name)).filter(is_wanted).collect()
}

/// Those of `--gir`, whether they exist or not, then those of `--pkg`, then all that they include.
pub fn files(options: &Options) -> Vec<GirFile> {
    if options.no_gir {
        return Vec::new();
    }
    let base = options.directory.as_deref().unwrap_or(Path::new(""));
    let given = |path: &Path| {
        let is_bare = path.parent() == Some(Path::new(""));
        GirFile::new(if is_bare { Path::new(".").join(path) } else { path.into() }, base.join(path))
    };
    let mut pending: Vec<GirFile> = options.gir_files.iter().map(|path| given(path)).collect();
    pending.extend(of_packages(&options.packages));
    let (mut files, mut next) = (Vec::<GirFile>::new(), 0);
    while let Some(file) = pending.get(next).cloned() {
        next += 1;
        if files.iter().any(|known| known.path.file_name() == file.path.file_name()) {
            continue;
        }
        // A name with a folder in it could lead anywhere.
        for name in head_in(&start_of(&file)).includes.iter().filter(|name| !name.contains(['/', '\\'])) {
            let beside = GirFile::new(file.reference.with_file_name(name), file.path.with_file_name(name));
            pending.extend(if beside.exists { Some(beside) } else { installed(Path::new(name)) });
        }
        files.push(file);
    }
    files
}
