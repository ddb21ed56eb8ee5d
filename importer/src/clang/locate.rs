//! Finds libclang and clang's own headers on disk, without loading anything.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::Error;
use crate::environment::system_library_folders;

/// Folders whose `llvm*` subfolders each hold one release.
const RELEASE_PARENTS: [&str; 7] =
    ["/usr/lib", "/usr/lib64", "/usr/lib/llvm", "/usr/local", "/opt", "/opt/homebrew/opt", "/usr/local/opt"];
const OTHER_FOLDERS: [&str; 1] = ["/Library/Developer/CommandLineTools/usr/lib"];

#[derive(Debug, Clone)]
pub struct Installation {
    pub library: PathBuf,
    /// The folder whose `include` holds `stddef.h` and its kin.
    pub resources: Option<PathBuf>,
}

impl Installation {
    /// Takes the release from the loaded library's own words, such as `Debian clang version 14.0.6`. Its file's name
    /// gave only a guess.
    pub(super) fn learn_release(&mut self, version: &str) {
        let release = version.split_once("version ").and_then(|(_, numbers)| first_number(numbers));
        if release != release_of(&self.library) {
            self.resources = resources_of(&self.library, release).or(self.resources.take());
        }
    }
}

/// The libclang that `LIBCLANG_PATH` names, else the newest one that has its headers.
pub fn locate() -> Result<Installation, Error> {
    let Some(chosen) = env::var_os("LIBCLANG_PATH").filter(|path| !path.is_empty()).map(PathBuf::from) else {
        return best(usual_folders().iter().flat_map(|folder| libraries_in(folder))).ok_or_else(|| {
            Error::Libclang(
                "cannot find libclang, which reads the headers\nInstall it (Debian, Ubuntu: apt install libclang-dev; \
                 Fedora: dnf install clang-devel), or set LIBCLANG_PATH to its folder"
                    .into(),
            )
        });
    };
    let candidates = if chosen.is_file() { vec![chosen.clone()] } else { libraries_in(&chosen) };
    best(candidates.into_iter()).ok_or_else(|| {
        Error::Libclang(format!(
            "cannot find libclang in LIBCLANG_PATH ({})\nSet LIBCLANG_PATH to the library or its folder, or unset it \
             and install libclang (Debian, Ubuntu: apt install libclang-dev)",
            chosen.display()
        ))
    })
}

fn best(libraries: impl Iterator<Item = PathBuf>) -> Option<Installation> {
    let installations = libraries.map(|library| {
        let release = release_of(&library);
        (release, Installation { resources: resources_of(&library, release), library })
    });
    installations.min_by_key(|(release, found)| (found.resources.is_none(), std::cmp::Reverse(*release))).map(|it| it.1)
}

fn usual_folders() -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = RELEASE_PARENTS
        .iter()
        .flat_map(|parent| entries(Path::new(parent), |name| name.starts_with("llvm") || parent.ends_with("llvm")))
        .flat_map(|release| [release.join("lib"), release.join("lib64")])
        .collect();
    folders.extend(system_library_folders());
    folders.extend(OTHER_FOLDERS.map(PathBuf::from));
    let programs = env::var_os("PATH").unwrap_or_default();
    folders.extend(env::split_paths(&programs).filter(|bin| bin.join("clang").exists()).map(|bin| bin.join("../lib")));
    folders
}

fn libraries_in(folder: &Path) -> Vec<PathBuf> {
    let is_libclang = |name: &str| {
        let rest = name.strip_prefix("libclang").unwrap_or("?");
        let rest = rest.trim_start_matches(|c: char| c == '-' || c == '.' || c.is_ascii_digit());
        rest.starts_with("so") || rest == "dylib"
    };
    entries(folder, is_libclang).into_iter().filter(|path| path.is_file()).collect()
}

fn entries(folder: &Path, wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> =
        entries.filter(|it| it.file_name().to_str().is_some_and(&wanted)).map(|it| it.path()).collect();
    paths.sort();
    paths
}

/// The release, as far as the names of files tell it.
fn release_of(library: &Path) -> Option<u32> {
    let real = library.canonicalize().ok()?;
    let name = real.file_name()?.to_str()?;
    // LLVM's own build gives every release since 13 this name, so ask the headers beside it.
    let beside = (name == "libclang.so.13").then(|| entries(&real.with_file_name("clang"), |_| true));
    let newest = beside.into_iter().flatten().filter_map(|folder| first_number(folder.file_name()?.to_str()?)).max();
    newest.or_else(|| first_number(name))
}

fn first_number(text: &str) -> Option<u32> {
    text.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok())
}

fn resources_of(library: &Path, release: Option<u32>) -> Option<PathBuf> {
    let folder = library.parent()?;
    let mut parents = vec![folder.join("clang"), library.canonicalize().ok()?.with_file_name("clang")];
    if let Some(release) = release {
        parents.push(format!("/usr/lib/llvm-{release}/lib/clang").into());
        parents.extend([folder.join("../lib/clang"), "/usr/lib/clang".into()]);
    }
    let prefix = release.map(|release| release.to_string());
    let same_release = |name: &str| prefix.as_deref().is_none_or(|prefix| name.split('.').next() == Some(prefix));
    parents.iter().flat_map(|parent| entries(parent, same_release)).find(|it| it.join("include/stddef.h").exists())
}
