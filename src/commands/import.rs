//! `forthbind import`: writes the bindings of some headers.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;

use super::depfile::depfile;
use super::messages::{self, GOOD, counted};
use crate::files::{self, Output};
use crate::{Bindings, Builder, Dialect, EnumBrackets, Error, shim};

/// For threads that import: as much as a main thread has.
pub const STACK_SIZE: usize = 8 << 20;

pub const EXAMPLES: &str = "\
Examples:
  forthbind import zlib.h -l z -o zlib.fth
  forthbind import gtk/gtk.h --pkg gtk+-3.0 --dialect gforth -o gtk.fs
  forthbind import stdio.h --allow 'f?printf|stderr' --variadic 'printf(nr)'
  forthbind import png_format.h --byte-order 'png_*=be' --report skipped.json -o png.fth
  forthbind import vector.h --shim -o vector.fth -- -std=c11";

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// A path, or a name on the include path such as gtk/gtk.h
    #[arg(value_name = "HEADER", required = true, value_hint = ValueHint::FilePath)]
    headers: Vec<String>,
    /// More arguments for clang
    #[arg(last = true, value_name = "CLANG-ARGS")]
    clang_args: Vec<String>,

    /// Write the bindings here, not to standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Outputs")]
    output: Option<PathBuf>,
    /// Write what was bound, skipped and renamed, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Outputs")]
    report: Option<PathBuf>,
    /// Write the headers that were read, in Make's format
    #[arg(long, value_name = "FILE", help_heading = "Outputs", requires = "output")]
    depfile: Option<PathBuf>,

    /// Take include paths, defines and libraries from pkg-config
    #[arg(long, value_name = "NAME", help_heading = "Finding headers and libraries")]
    pkg: Vec<String>,
    /// Search this folder for headers
    #[arg(short = 'I', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    #[arg(help_heading = "Finding headers and libraries")]
    include: Vec<PathBuf>,
    /// Define a macro before reading the headers
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]", help_heading = "Finding headers and libraries")]
    define: Vec<String>,
    /// Find symbols in this library, given by name or path; libc and libm are always searched
    #[arg(short = 'l', long, value_name = "NAME", help_heading = "Finding headers and libraries")]
    lib: Vec<String>,
    /// Search this folder for libraries, at run time too
    #[arg(short = 'L', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    #[arg(help_heading = "Finding headers and libraries")]
    lib_dir: Vec<PathBuf>,

    /// Keep only declarations whose whole C name matches
    #[arg(long, value_name = "REGEX", help_heading = "Choosing declarations")]
    allow: Vec<String>,
    /// Drop declarations whose whole C name matches
    #[arg(long, value_name = "REGEX", help_heading = "Choosing declarations")]
    block: Vec<String>,
    /// Keep only declarations from this file or folder
    #[arg(long, value_name = "PATH", help_heading = "Choosing declarations")]
    from: Vec<PathBuf>,

    /// The Forth to write for
    #[arg(long, value_enum, default_value_t, help_heading = "Shaping the words")]
    dialect: Dialect,
    /// With --dialect vfx: the brackets round an enumeration's members
    #[arg(long, value_enum, value_name = "STYLE", default_value_t, help_heading = "Shaping the words")]
    enum_brackets: EnumBrackets,
    /// Lay out data for another machine
    #[arg(long, value_name = "TRIPLE", help_heading = "Shaping the words")]
    target: Option<String>,
    /// The byte order of a record or field; * is a wildcard, and the last match wins
    #[arg(long, value_name = "PATTERN=be|le|native", help_heading = "Shaping the words")]
    byte_order: Vec<String>,
    /// Define an instance of a variadic function: n is a cell, r a float
    #[arg(long, value_name = "NAME(TYPES)", help_heading = "Shaping the words")]
    variadic: Vec<String>,
    /// Define a callback maker: n is a cell, i an int, u an unsigned, r a double, f a float
    #[arg(long, value_name = "TYPES--RESULT", allow_hyphen_values = true, help_heading = "Shaping the words")]
    callback: Vec<String>,
    /// Give a macro's parameters their types
    #[arg(long = "macro", value_name = "NAME(C TYPES)", help_heading = "Shaping the words")]
    macro_types: Vec<String>,
    /// Compile what has no Forth translation into a library beside the output, with $CC
    #[arg(long, help_heading = "Shaping the words")]
    shim: bool,
}

impl Args {
    pub fn into_job(self) -> Job {
        let importing = forthbind_importer::Options {
            headers: self.headers,
            packages: self.pkg,
            include_dirs: self.include,
            defines: self.define,
            libraries: self.lib,
            library_dirs: self.lib_dir,
            allow: self.allow,
            block: self.block,
            from: self.from,
            target: self.target,
            byte_orders: self.byte_order,
            macro_types: self.macro_types,
            shim: self.shim,
            clang_args: self.clang_args,
            ..Default::default()
        };
        let builder = Builder { importing, variadics: self.variadic, callbacks: self.callback, ..Builder::default() };
        Job {
            builder: builder.dialect(self.dialect).enum_brackets(self.enum_brackets),
            output: self.output.filter(|path| path.as_os_str() != "-"),
            report: self.report,
            depfile: self.depfile,
        }
    }
}

/// One import, and the files that it writes.
#[derive(Default, Hash)]
pub struct Job {
    pub builder: Builder,
    pub output: Option<PathBuf>,
    pub report: Option<PathBuf>,
    pub depfile: Option<PathBuf>,
}

impl Job {
    pub fn configure(&mut self, change: impl FnOnce(Builder) -> Builder) {
        self.builder = change(std::mem::take(&mut self.builder));
    }

    /// Every file that it may write.
    pub fn files(&self) -> Vec<PathBuf> {
        let shim = self.output.as_deref().filter(|_| self.builder.importing.shim).map(shim::path_beside);
        [self.output.clone(), shim, self.report.clone(), self.depfile.clone()].into_iter().flatten().collect()
    }

    /// Imports, and makes the contents of each file, none of which may be an input. Writes nothing.
    pub fn prepare(&self, other_inputs: &[PathBuf]) -> Result<(Bindings, Vec<Output>), Error> {
        let bindings = self.builder.import_for(self.output.as_deref())?;
        files::refuse_overwriting(&self.files(), &[&bindings.inputs(), other_inputs].concat())?;
        let mut outputs = Vec::new();
        if let Some(report) = &self.report {
            outputs.push(Output::new(report, bindings.report()));
        }
        if let Some(output) = &self.output {
            let dependencies = |path| Output::new(path, depfile(output, bindings.headers_read()));
            outputs.extend(self.depfile.as_ref().map(dependencies));
            outputs.extend(bindings.outputs(output)?);
        }
        Ok((bindings, outputs))
    }
}

pub fn execute(args: Args) -> ExitCode {
    import(&args.into_job()).map_or_else(|error| messages::fail(&error), |()| ExitCode::SUCCESS)
}

fn import(job: &Job) -> Result<(), Error> {
    if job.output.as_deref().is_none_or(files::is_stream) && job.builder.importing.shim {
        return Err(Error::MalformedOption("--shim writes a library beside the output; name a file with -o".into()));
    }
    let (bindings, outputs) = job.prepare(&[])?;
    files::write_all(&outputs)?;
    if job.output.is_none() {
        messages::result(std::io::stdout().lock(), bindings.as_str())?;
    }
    bindings.warnings().for_each(messages::warning);
    let name =
        job.output.as_ref().map_or_else(|| job.builder.importing.headers.join(" "), |path| path.display().to_string());
    messages::status(format_args!("{GOOD}{name}:{GOOD:#} {}", summary(&bindings)));
    // Freeing a large library's model piece by piece would only delay the exit.
    std::mem::forget(bindings);
    Ok(())
}

/// One line on what was bound and what was not.
pub fn summary(bindings: &Bindings) -> String {
    let bound = bindings.rendered.bound.iter().filter(|(_, count)| **count > 0);
    let kinds: Vec<_> = bound.map(|(kind, &count)| counted(count, kind.as_str())).collect();
    let bound = if kinds.is_empty() { "nothing".to_owned() } else { kinds.join(", ") };
    match bindings.skipped().count() {
        0 => format!("bound {bound}; 0 skipped"),
        skipped => format!("bound {bound}; {skipped} skipped (--report gives the reasons)"),
    }
}
