//! Finds libclang and clang's own headers on disk, without loading anything.

use std::path::{Path, PathBuf};
use std::{env, fs};

use forthbind_common::os;

use crate::Error;
use crate::environment::system_library_folders;

/// Where installers put libclang, besides the system's own folders of libraries. A path may start with a variable.
const USUAL_FOLDERS: [&str; 19] = [
    // Debian, Arch, Fedora, Gentoo and FreeBSD, for each release.
    "/usr/lib/llvm*/lib",
    "/usr/lib64/llvm*/lib*",
    "/usr/lib/llvm/*/lib*",
    "/usr/local/llvm*/lib",
    "/opt/llvm*/lib*",
    // Homebrew.
    "/opt/homebrew/opt/llvm*/lib",
    "/usr/local/opt/llvm*/lib",
    "/home/linuxbrew/.linuxbrew/opt/llvm*/lib",
    "$HOMEBREW_PREFIX/opt/llvm*/lib",
    // Xcode.
    "/Library/Developer/CommandLineTools/usr/lib",
    "/Applications/Xcode*.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr/lib",
    "$DEVELOPER_DIR/Toolchains/XcodeDefault.xctoolchain/usr/lib",
    // Nix's profiles.
    "$HOME/.nix-profile/lib",
    "/run/current-system/sw/lib",
    "/nix/var/nix/profiles/default/lib",
    // LLVM's installer for Windows, and Visual Studio's.
    "$ProgramFiles/LLVM/bin",
    "$LOCALAPPDATA/Programs/LLVM/bin",
    "$ProgramFiles/Microsoft Visual Studio/*/*/VC/Tools/Llvm/x64/bin",
    "$CONDA_PREFIX/lib",
];

/// Nix's store is slow to list, and so is searched only if nothing else has a libclang.
const NIX_STORE: &str = "/nix/store/*-clang-*-lib/lib";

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
        // conda-forge's library comes without headers. Another release's suit it better than gcc's do.
        self.resources = self.resources.take().or_else(|| best_in(usual_folders())?.resources);
    }
}

/// The libclang that `LIBCLANG_PATH` names, else the newest one that has its headers.
pub fn locate() -> Result<Installation, Error> {
    let Some(chosen) = env::var_os("LIBCLANG_PATH").filter(|path| !path.is_empty()).map(PathBuf::from) else {
        return best_in(usual_folders()).or_else(|| best_in(matching(NIX_STORE))).ok_or_else(|| {
            Error::Libclang(
                "cannot find libclang, which reads the headers\nInstall it (Debian, Ubuntu: apt install libclang-dev; \
                 Fedora: dnf install clang-devel; Arch: pacman -S clang; macOS: xcode-select --install; Windows: \
                 winget install LLVM.LLVM), or set LIBCLANG_PATH to its folder"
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

fn best_in(folders: Vec<PathBuf>) -> Option<Installation> {
    // The system's largest folders have several names.
    let mut seen = Vec::new();
    let is_new = |folder: &&PathBuf| {
        let identity = os::file_identity(folder).filter(|identity| !seen.contains(identity));
        identity.map(|identity| seen.push(identity)).is_some()
    };
    best(folders.iter().filter(is_new).flat_map(|folder| libraries_in(folder)))
}

/// The first of the newest release that has its headers, or else of the newest.
fn best(libraries: impl Iterator<Item = PathBuf>) -> Option<Installation> {
    let mut libraries: Vec<_> = libraries.map(|library| (release_of(&library), library)).collect();
    libraries.sort_by_key(|(release, _)| std::cmp::Reverse(*release));
    let mut installations = libraries
        .into_iter()
        .map(|(release, library)| Installation { resources: resources_of(&library, release), library })
        .peekable();
    let newest = installations.peek().cloned();
    installations.find(|found| found.resources.is_some()).or(newest)
}

fn usual_folders() -> Vec<PathBuf> {
    let mut folders: Vec<_> = USUAL_FOLDERS.into_iter().flat_map(matching).collect();
    folders.extend(system_library_folders());
    let (programs, clang) = (env::var_os("PATH").unwrap_or_default(), format!("clang{}", env::consts::EXE_SUFFIX));
    let beside_clang = env::split_paths(&programs).filter(|bin| bin.join(&clang).exists());
    folders.extend(beside_clang.flat_map(|bin| [Some(bin.join("../lib")), cfg!(windows).then_some(bin)]).flatten());
    folders
}

fn matching(pattern: &str) -> Vec<PathBuf> {
    let pattern = match pattern.strip_prefix('$').and_then(|it| it.split_once('/')) {
        Some((variable, rest)) => env::var(variable).ok().map(|top| format!("{}/{rest}", glob::Pattern::escape(&top))),
        None => Some(pattern.into()),
    };
    pattern.and_then(|pattern| glob::glob(&pattern).ok()).into_iter().flatten().flatten().collect()
}

fn libraries_in(folder: &Path) -> Vec<PathBuf> {
    let is_libclang = |name: &str| {
        let rest = name.strip_prefix("libclang").unwrap_or("?");
        let rest = rest.trim_start_matches(|c: char| c == '-' || c == '.' || c.is_ascii_digit());
        rest.starts_with("so") || rest == "dylib" || rest == "dll"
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
    // Fedora and Windows keep the headers in `lib`, and the library in `lib64` or `bin`.
    parents.push(folder.join("../lib/clang"));
    parents.extend(release.map(|release| format!("/usr/lib/llvm-{release}/lib/clang").into()));
    parents.extend(release.map(|_| "/usr/lib/clang".into()));
    let prefix = release.map(|release| release.to_string());
    let same_release = |name: &str| prefix.as_deref().is_none_or(|prefix| name.split('.').next() == Some(prefix));
    parents.iter().flat_map(|parent| entries(parent, same_release)).find(|it| it.join("include/stddef.h").exists())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_installers_layout_gives_the_library_and_its_headers() {
        for (library, headers) in [
            ("llvm@18/lib/libclang.dylib", "llvm@18/lib/clang/18"),
            ("fedora/lib64/libclang.so.19.1", "fedora/lib/clang/19"),
            ("LLVM/bin/libclang.dll", "LLVM/lib/clang/20"),
            ("conda/lib/libclang.so.13", "conda/lib/clang/23"),
        ] {
            let root = tempfile::tempdir().unwrap();
            let (library, headers) = (root.path().join(library), root.path().join(headers));
            let rival = library.with_file_name("libclang-cpp.so.19");
            for file in [&library, &rival, &headers.join("include/stddef.h")] {
                fs::create_dir_all(file.parent().unwrap()).and_then(|()| fs::write(file, "")).unwrap();
            }
            let found = best(libraries_in(library.parent().unwrap()).into_iter()).unwrap();
            assert_eq!(found.library, library);
            assert_eq!(found.resources.unwrap().canonicalize().unwrap(), headers.canonicalize().unwrap());
        }
    }
}
