//! Asks the machine's C compiler where its headers are.
//!
//! libclang knows the usual places. Only the compiler knows its own folder, Apple's SDK, or the C library in Nix's store.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The folder in which the first of `$CC`, `cc` and `gcc` to find the header `name` finds it.
pub fn folder_with(name: &str) -> Option<PathBuf> {
    let chosen = std::env::var("CC").unwrap_or_default();
    let chosen = if Path::new(&chosen).is_file() { Some(vec![chosen]) } else { shlex::split(&chosen) };
    let compilers = chosen.into_iter().chain(["cc", "gcc"].map(|name| vec![name.to_owned()]));
    compilers.filter_map(|words| include_path_of(&words)).flatten().find(|folder| folder.join(name).is_file())
}

/// Whether a folder comes with a compiler, and not with a C library.
pub fn is_compilers_own(folder: &Path) -> bool {
    folder.join("stdint-gcc.h").is_file() || folder.join("__stddef_max_align_t.h").is_file()
}

fn include_path_of(compiler: &[String]) -> Option<Vec<PathBuf>> {
    let (program, args) = compiler.split_first()?;
    let mut command = Command::new(program);
    let answer = command.args(args).args(["-E", "-v", "-xc", "-"]).env("LC_ALL", "C").stdin(Stdio::null()).output();
    Some(folders_in(&String::from_utf8_lossy(&answer.ok()?.stderr)))
}

fn folders_in(messages: &str) -> Vec<PathBuf> {
    let list = messages.lines().skip_while(|line| !line.starts_with("#include <...>")).skip(1);
    list.map_while(|line| line.strip_prefix(' ')).map(PathBuf::from).filter(|folder| folder.is_absolute()).collect()
}
