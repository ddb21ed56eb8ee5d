//! Compiles the C that stands in for what has no Forth translation.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use forthbind_common::machine::{Machine, architecture_of};
use forthbind_importer::model::{Compilation, Linkage};

use crate::Error;
use crate::compiler::Compiler;
use crate::files::Output;

/// The shim of `zlib.fth` is `zlib.fth.so`, so that no two outputs share one.
pub fn path_beside(output: &Path) -> PathBuf {
    let mut name = OsString::from(output);
    name.push(".so");
    name.into()
}

/// Why no shim can be built for another machine, if that is so.
pub fn obstacle(machine: Machine) -> Option<String> {
    let compiler = Compiler::named(&std::env::var("CC").unwrap_or_default());
    let triple = compiler.run(compiler.command().arg("-dumpmachine"), "").map(|run| run.stdout).unwrap_or_default();
    let (name, multiarch) = (compiler.name(), machine.multiarch());
    (architecture_of(&String::from_utf8_lossy(&triple)) != machine.architecture).then(|| {
        format!("no shim is made, as `{name}` does not compile for {multiarch}: set CC to one that does, such as {multiarch}-gcc")
    })
}

/// Builds `source` into a shared library for `path`, which finds its libraries where the bindings do. From the static
/// libraries it takes what the `wanted` symbols need.
pub fn compile(
    source: &str,
    wanted: &[&str],
    compilation: &Compilation,
    linkage: &Linkage,
    path: PathBuf,
) -> Result<Output, Error> {
    if cfg!(any(windows, target_vendor = "apple")) {
        return Err(Error::UnfitOption(
            "--shim builds an ELF library, which this system cannot load: leave it out".into(),
        ));
    }
    let unwritable = |cause| Error::Write { path: std::env::temp_dir(), cause };
    let folder = tempfile::tempdir().map_err(unwritable)?;
    let library = folder.path().join("shim.so");

    let compiler = Compiler::from_environment(compilation)?;
    let mut command = compiler.command_for(compilation);
    command.args(["-O2", "-shared", "-fPIC", "-s", "-o"]).arg(&library);
    if linkage.archives.is_empty() {
        command.args(linker_args(linkage));
    } else {
        let inputs = with_exporting_archives(linkage, folder.path()).map_err(unwritable)?;
        command.args(wanted.iter().map(|symbol| format!("-Wl,-u,{symbol}")));
        // An archive's code is most often compiled for a program, in which its own symbols cannot be replaced.
        command.args(["-Wl,-Bsymbolic,--no-as-needed,--start-group"]).args(linker_args(&inputs)).arg("-Wl,--end-group");
    }
    // The compiler may read other headers than clang did.
    let rule = folder.path().join("shim.d");
    command.args(["-MD", "-MT", "shim", "-MF"]).arg(&rule);
    for folder in search_path(linkage) {
        // `-Wl,` would split a name at its commas.
        command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(folder);
    }
    let run = compiler.run(command.args(["-lm", "-Wl,-z,lazy"]), source)?;
    if !run.status.success() {
        let what = if linkage.archives.is_empty() { "the shim" } else { "the shim, whose static libraries need -fPIC" };
        return Err(compiler.failure(what, &run));
    }
    let contents =
        fs::read(&library).map_err(|cause| Error::Compiler(format!("`{}` wrote no shim: {cause}", compiler.name())))?;
    let mut sources = prerequisites_in(&fs::read(rule).unwrap_or_default());
    sources.extend(linkage.archives.iter().map(|archive| archive.path.clone()));
    sources.retain(|source| source.is_file());
    Ok(Output { sources, ..Output::new(path, contents) })
}

/// A program can use an archive's hidden symbols, but the shim could not export them. So an archive that hides
/// one of the bindings' is replaced by a copy that does not.
fn with_exporting_archives(linkage: &Linkage, folder: &Path) -> std::io::Result<Linkage> {
    const VISIBILITY: u8 = 3;
    let mut inputs = linkage.clone();
    for (index, archive) in linkage.archives.iter().enumerate().filter(|(_, it)| !it.hiding_bytes.is_empty()) {
        let (mut bytes, copy) = (fs::read(&archive.path)?, folder.join(format!("exporting-{index}.a")));
        for &offset in &archive.hiding_bytes {
            bytes.get_mut(offset).into_iter().for_each(|byte| *byte &= !VISIBILITY);
        }
        fs::write(&copy, bytes)?;
        let place = inputs.linker_args.iter_mut().find(|argument| archive.path == Path::new(argument));
        place.into_iter().for_each(|argument| *argument = copy.to_string_lossy().into_owned());
    }
    Ok(inputs)
}

/// The names in a compiler's rule for Make.
fn prerequisites_in(rule: &[u8]) -> Vec<PathBuf> {
    let mut names = vec![Vec::new()];
    let mut bytes = rule.strip_prefix(b"shim:").unwrap_or_default().iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        let byte = match (byte, bytes.peek()) {
            (b'\\', Some(b' ' | b'\t' | b'#' | b':')) | (b'$', Some(b'$')) => bytes.next(),
            (b'\\', Some(b'\n')) | (b' ' | b'\n', _) => None,
            _ => Some(byte),
        };
        match (byte, names.last_mut()) {
            (Some(byte), Some(name)) => name.push(byte),
            _ => names.push(Vec::new()),
        }
    }
    names.into_iter().filter(|name| !name.is_empty()).map(|name| forthbind_common::os::path_from(&name)).collect()
}

/// The linker's arguments, with each library that was given by its path named by folder and file instead.
/// Otherwise the shim would look for it from whichever folder the program is later run in.
fn linker_args(linkage: &Linkage) -> impl Iterator<Item = String> {
    linkage.linker_args.iter().flat_map(|argument| match argument.rsplit_once('/') {
        Some((folder, file))
            if !argument.starts_with('-') && !file.ends_with(".a") && Path::new(argument).is_file() =>
        {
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
