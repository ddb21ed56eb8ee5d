//! Runs clang on the headers, and mends what can be mended.

mod compiler_folders;
mod diagnose;
mod refusals;
mod remedies;
mod respelling;
pub mod standard;
mod targets;

use std::path::{Path, PathBuf};

pub use refusals::Refusals;
pub use targets::is_host;

use crate::clang::{Installation, Source, Unit};
use crate::environment::Environment;
use crate::model::{Compilation, Searches};
use crate::{Error, Options};

/// The file that includes the headers. It is never on disk.
const MAIN_FILE: &str = "forthbind-headers.c";

const FIXED_ARGS: [&str; 8] = [
    "-w",
    "-ferror-limit=0",
    // Looking for near names costs more than all the rest when thousands of probes fail.
    "-fno-spell-checking",
    // No path of this machine may reach the output through an `assert`.
    "-D__FILE__=__FILE_NAME__",
    // In C, gcc gives the name alone, and clang the whole prototype.
    "-D__PRETTY_FUNCTION__=__func__",
    // clang drops gcc's attribute. It keeps this one with its text, in `[[gnu::...]]` too.
    "-Dscalar_storage_order(order)=__deprecated__(\"storage order \" order)",
    "-D__scalar_storage_order__(order)=__deprecated__(\"storage order \" order)",
    "-xc",
];

/// gcc 12 and clang 14 accept these, and later releases make them errors. Older headers need them, and so do macros,
/// whose parameters are integers that stand for pointers. A compiler passes over those that it does not know.
const LENIENT_ARGS: [&str; 7] = [
    "-Wno-int-conversion",
    "-Wno-implicit-int",
    "-Wno-implicit-function-declaration",
    "-Wno-incompatible-pointer-types",
    "-Wno-incompatible-function-pointer-types",
    "-Wno-return-type",
    "-Wno-return-mismatch",
];

/// One more, which libclang is spared: it takes milliseconds to look for the name that an unknown one may mean.
const LENIENT_FOR_GCC: &str = "-Wno-declaration-missing-parameter-type";

/// What clang reads unless it is told otherwise. gcc must be told, from release 15 on.
const DEFAULT_STANDARD: &str = "-std=gnu17";

/// Everything that clang is given.
pub struct Invocation {
    pub main_path: PathBuf,
    pub args: Vec<String>,
    named_includes: String,
    /// Those of `args` that came from pkg-config.
    package_args: Vec<String>,
    clang_headers: Option<PathBuf>,

    // What `remedies` has added:
    /// The standard headers that the named ones need first, but do not include.
    prelude: Vec<&'static str>,
    /// Declarations of the types that only gcc has built in.
    gcc_types: String,
    gcc_headers: Option<PathBuf>,
    chosen_standard: Option<&'static str>,
    /// Texts that stand in for files, such as UTF-8 for UTF-16.
    replaced: Vec<(PathBuf, Vec<u8>)>,
    /// Those of them that `respelling` has made.
    respelled: Vec<PathBuf>,
    warnings: Vec<String>,
}

/// The headers as clang has read them.
pub struct Parsed {
    pub unit: Unit,
    pub refusals: Refusals,
}

impl Invocation {
    pub fn new(options: &Options, environment: &Environment, clang: &Installation) -> Result<Self, Error> {
        if options.headers.is_empty() {
            return Err(Error::Header("no header is named: give at least one, such as zlib.h".into()));
        }
        let mut args: Vec<String> = FIXED_ARGS.into_iter().chain(LENIENT_ARGS).map(String::from).collect();
        args.extend(clang.resources.iter().map(|folder| format!("-resource-dir={}", folder.display())));
        args.extend(options.target.iter().flat_map(|triple| targets::arguments(triple, options.has_cross_c_library())));
        args.extend(environment.rebased_args(options));
        let clang_headers = clang.resources.as_ref().map(|folder| folder.join("include"));
        let lacks_c_library = options.cross_machine().is_some() && !options.has_cross_c_library();
        let stdint = clang_headers.as_deref().filter(|_| lacks_c_library).and_then(targets::stdint_as_glibcs);
        if options.target.as_ref().is_some_and(|triple| targets::hides_clangs_headers(triple, &args)) {
            args.extend(clang_headers.iter().flat_map(|folder| ["-isystem".into(), folder.display().to_string()]));
        }
        let includes = options.headers.iter().map(|header| include_line(options, header));
        Ok(Self {
            main_path: options.path(Path::new(MAIN_FILE)),
            args,
            named_includes: includes.collect::<Result<_, _>>()?,
            package_args: environment.package_args.clone(),
            clang_headers,
            prelude: Vec::new(),
            gcc_types: String::new(),
            gcc_headers: None,
            chosen_standard: None,
            replaced: Vec::from_iter(stdint),
            respelled: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// The text of the main file.
    pub fn includes(&self) -> String {
        let prelude: String = self.prelude.iter().map(|header| format!("#include <{header}>\n")).collect();
        format!("{}{prelude}{}", self.gcc_types, self.named_includes)
    }

    /// The line of the main file that includes the first of the user's headers.
    pub fn first_named_line(&self) -> usize {
        Unit::ADDED_LINES + self.gcc_types.lines().count() + self.prelude.len() + 1
    }

    pub fn replaced_files(&self) -> Vec<Source<'_>> {
        self.replaced.iter().map(|(path, text)| Source { path, text }).collect()
    }

    /// Whether a header comes with a compiler.
    pub fn is_compilers(&self, header: &Path) -> bool {
        let mut folders = self.clang_headers.iter().chain(&self.gcc_headers);
        header.starts_with("/usr/include/clang") || folders.any(|folder| header.starts_with(folder))
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let included = self.prelude.iter().map(|it| format!("the headers need <{it}> first, so it was included"));
        self.warnings.iter().cloned().chain(included)
    }

    /// How another compiler gets to read the same C. `own_args` are the user's and pkg-config's.
    pub fn compilation(&self, own_args: Vec<String>, searches: Searches) -> Compilation {
        let standard = self.chosen_standard.or((!self.names_standard()).then_some(DEFAULT_STANDARD));
        let fixed = ["-iquote", ".", LENIENT_FOR_GCC].into_iter().chain(LENIENT_ARGS).chain(standard);
        Compilation { includes: self.includes(), args: fixed.map(String::from).chain(own_args).collect(), searches }
    }

    fn names_standard(&self) -> bool {
        self.args.iter().any(|arg| arg.starts_with("-std=") || arg.starts_with("--std") || arg == "-ansi")
    }

    /// A unit that shows what is wrong with the arguments themselves, if anything is. It reads no header.
    fn try_arguments(&self) -> Result<Option<Unit>, Error> {
        const READ_A_FILE: [&str; 2] = ["-include", "-imacros"];
        let mut previous = "";
        let is_kept = |arg: &str, before: &str| !READ_A_FILE.contains(&arg) && !READ_A_FILE.contains(&before);
        let args = self.args.iter().filter(|arg| is_kept(arg, std::mem::replace(&mut previous, arg))).cloned();
        let unit = Unit::probes(Source { path: &self.main_path, text: b"" }, &[], &args.collect::<Vec<_>>())?;
        let is_faulty = unit.errors().iter().any(|error| error.location.file.is_none());
        Ok(is_faulty.then_some(unit))
    }

    fn run(&self, more_args: &[&str]) -> Result<Unit, Error> {
        let args: Vec<_> = self.args.iter().cloned().chain(more_args.iter().map(|&arg| arg.into())).collect();
        let includes = self.includes();
        Unit::headers(Source { path: &self.main_path, text: includes.as_bytes() }, &self.replaced_files(), &args)
    }
}

pub fn parse(invocation: &mut Invocation) -> Result<Parsed, Error> {
    loop {
        let unit = invocation.try_arguments()?.map_or_else(|| invocation.run(&[]), Ok)?;
        if invocation.respell(&unit) {
            continue;
        }
        if unit.errors().is_empty() {
            return Ok(Parsed { unit, refusals: Refusals::default() });
        }
        if !invocation.apply_remedy(&unit) {
            let refusals = refusals::of(&unit).map_err(|errors| diagnose::explain(&unit, &errors, invocation))?;
            return Ok(Parsed { unit, refusals });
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
