//! Compiles the C that stands in for what has no Forth translation.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use forthbind_importer::model::{Compilation, Linkage};

use crate::Error;
use crate::compiler::Compiler;

/// The shim of `zlib.fth` is `zlib.fth.so`, so that no two outputs share one.
pub fn path_beside(output: &Path) -> PathBuf {
    let mut name = OsString::from(output);
    name.push(".so");
    name.into()
}

/// Builds `source` into a shared library that finds its libraries where the bindings do.
pub fn compile(source: &str, compilation: &Compilation, linkage: &Linkage) -> Result<Vec<u8>, Error> {
    let unwritable = |cause| Error::Write { path: std::env::temp_dir(), cause };
    let folder = tempfile::tempdir().map_err(unwritable)?;
    let library = folder.path().join("shim.so");

    let compiler = Compiler::from_environment(compilation)?;
    let mut command = compiler.command_for(compilation);
    command.args(["-O2", "-shared", "-fPIC", "-s", "-o"]).arg(&library).args(linker_args(linkage));
    for folder in search_path(linkage) {
        // `-Wl,` would split a name at its commas.
        command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(folder);
    }
    let run = compiler.run(command.args(["-lm", "-Wl,-z,lazy"]), source)?;
    if !run.status.success() {
        return Err(compiler.failure("the shim", &run));
    }
    fs::read(&library).map_err(|cause| Error::Compiler(format!("`{}` wrote no shim: {cause}", compiler.name())))
}

/// The linker's arguments, with each library that was given by its path named by folder and file instead.
/// Otherwise the shim would look for it from whichever folder the program is later run in.
fn linker_args(linkage: &Linkage) -> impl Iterator<Item = String> {
    linkage.linker_args.iter().flat_map(|argument| match argument.rsplit_once('/') {
        Some((folder, file)) if !argument.starts_with('-') && Path::new(argument).is_file() => {
            vec![format!("-L{folder}/"), format!("-l:{file}")]
        }
        _ => vec![argument.clone()],
    })
}

fn search_path(linkage: &Linkage) -> impl Iterator<Item = PathBuf> {
    let folders_of_paths = linkage.libraries.iter().filter_map(|library| library.rsplit_once('/'));
    let folders = linkage.folders.iter().cloned().chain(folders_of_paths.map(|(folder, _)| folder.into()));
    // Joining leaves an absolute folder as it is.
    folders.map(|folder| Path::new("$ORIGIN").join(folder))
}
