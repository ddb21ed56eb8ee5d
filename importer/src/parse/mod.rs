//! Runs clang on the headers, and mends what can be mended.

mod diagnose;
pub mod standard;

use std::path::{Path, PathBuf};

use forthbind_common::encoding::Utf16;

use crate::clang::{CursorKind, Installation, Source, Unit};
use crate::environment::Environment;
use crate::{Error, Options};

/// The file that includes the headers. It is never on disk.
const MAIN_FILE: &str = "forthbind-headers.c";

const FIXED_ARGS: [&str; 12] = [
    "-w",
    "-ferror-limit=0",
    // Looking for near names costs more than all the rest when thousands of probes fail.
    "-fno-spell-checking",
    // gcc 12 and clang 14 accept these, and macros' parameters are integers that stand for pointers.
    "-Wno-int-conversion",
    "-Wno-implicit-int",
    "-Wno-implicit-function-declaration",
    "-Wno-incompatible-function-pointer-types",
    "-Wno-return-type",
    // No path of this machine may reach the output through an `assert`.
    "-D__FILE__=__FILE_NAME__",
    // clang drops gcc's attribute, but keeps an annotation.
    "-Dscalar_storage_order(order)=__annotate__(\"storage order \" order)",
    "-D__scalar_storage_order__(order)=__annotate__(\"storage order \" order)",
    "-xc",
];

/// Everything that clang is given.
pub struct Invocation {
    pub main_path: PathBuf,
    /// The standard headers that the named ones need first, but do not include.
    pub prelude: Vec<&'static str>,
    named_includes: String,
    pub args: Vec<String>,
    /// UTF-8 copies of headers that are UTF-16.
    converted: Vec<(PathBuf, Vec<u8>)>,
}

impl Invocation {
    pub fn new(options: &Options, environment: &Environment, clang: &Installation) -> Result<Self, Error> {
        if options.headers.is_empty() {
            return Err(Error::Header("no header is named: give at least one, such as zlib.h".into()));
        }
        let mut args: Vec<String> = FIXED_ARGS.map(String::from).into();
        args.extend(clang.resources.iter().map(|folder| format!("-resource-dir={}", folder.display())));
        if let Some(triple) = &options.target {
            args.push(format!("--target={triple}"));
            // clang's own stdint.h and limits.h then stand alone, without this machine's C library.
            args.extend((!is_host(triple)).then(|| "-ffreestanding".into()));
        }
        args.extend(environment.rebased_args(options));
        let includes = options.headers.iter().map(|header| include_line(options, header));
        Ok(Self {
            main_path: options.path(Path::new(MAIN_FILE)),
            prelude: Vec::new(),
            named_includes: includes.collect::<Result<_, _>>()?,
            args,
            converted: Vec::new(),
        })
    }

    pub fn includes(&self) -> String {
        self.prelude.iter().map(|header| format!("#include <{header}>\n")).collect::<String>() + &self.named_includes
    }

    pub fn replaced_files(&self) -> Vec<Source<'_>> {
        self.converted.iter().map(|(path, text)| Source { path, text }).collect()
    }

    fn run(&self, more_args: &[&str]) -> Result<Unit, Error> {
        let args: Vec<_> = self.args.iter().cloned().chain(more_args.iter().map(|&arg| arg.into())).collect();
        let includes = self.includes();
        Unit::headers(Source { path: &self.main_path, text: includes.as_bytes() }, &self.replaced_files(), &args)
    }

    /// Tells whether it found a header that is UTF-16 and not yet converted.
    fn convert_utf16(&mut self, unit: &Unit) -> bool {
        let known = self.converted.len();
        let included = unit.cursors().into_iter().filter(|it| it.kind() == CursorKind::InclusionDirective);
        let unreadable = unit.errors().into_iter().filter_map(|error| {
            let path = error.message.split_once("byte order mark detected in '")?.1.rsplit_once("', but")?.0;
            Some(PathBuf::from(path))
        });
        for path in included.filter_map(|it| Some(it.included_file()?.path())).chain(unreadable) {
            if path.is_file() && self.converted.iter().all(|(done, _)| *done != path) {
                let utf8 =
                    std::fs::read(&path).ok().and_then(|bytes| Some(Utf16::detect(&bytes)?.decode_lossy(&bytes)));
                self.converted.extend(utf8.map(|text| (path, text.into_bytes())));
            }
        }
        self.converted.len() > known
    }

    /// Tells whether the errors are about names from standard headers that are not yet in the prelude.
    fn extend_prelude(&mut self, unit: &Unit) -> bool {
        let known = self.prelude.len();
        for error in unit.errors() {
            let header = diagnose::unknown_name(&error.message).and_then(standard::header_that_declares);
            self.prelude.extend(header.filter(|header| !self.prelude.contains(header)));
        }
        self.prelude.len() > known
    }
}

pub fn parse(invocation: &mut Invocation) -> Result<Unit, Error> {
    loop {
        let unit = invocation.run(&[])?;
        if unit.errors().is_empty() {
            return Ok(unit);
        }
        if !invocation.convert_utf16(&unit) && !invocation.extend_prelude(&unit) {
            return Err(diagnose::explain(&unit, invocation));
        }
    }
}

fn include_line(options: &Options, header: &str) -> Result<String, Error> {
    let path = options.path(Path::new(header));
    let problem = |problem: &str| Err(Error::Header(format!("cannot read the header {header:?}: {problem}")));
    let (open, close) = if path.is_file() && !header.contains('"') { ('"', '"') } else { ('<', '>') };
    if header.is_empty() || header.contains([close, '\n', '\r']) || header.ends_with('\\') {
        return problem("C cannot include a file of that name, so rename it");
    }
    match std::fs::metadata(&path) {
        Ok(found) if found.is_dir() => problem("it is a folder, so name the files in it"),
        Ok(found) if !found.is_file() => problem("it is not a regular file, so save it to one"),
        Ok(_) if open == '<' => Ok(format!("#include <{}>\n", std::path::absolute(&path).unwrap_or(path).display())),
        _ => Ok(format!("#include {open}{header}{close}\n")),
    }
}

/// Whether code for `triple` runs in this process.
pub fn is_host(triple: &str) -> bool {
    let architecture = match triple.split('-').next().unwrap_or_default() {
        "arm64" => "aarch64",
        "amd64" => "x86_64",
        "i386" | "i486" | "i586" | "i686" => "x86",
        "powerpc64le" => "powerpc64",
        other => other,
    };
    let systems = if cfg!(target_os = "macos") { ["darwin", "macos"] } else { [std::env::consts::OS; 2] };
    architecture == std::env::consts::ARCH && systems.iter().any(|it| triple.contains(it)) && !triple.ends_with("x32")
}
