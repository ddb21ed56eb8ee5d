//! What the machine says about packages and libraries, and the arguments that follow from it.

mod elf;
mod exports;
mod libraries;
pub mod pkg_config;
mod pkg_config_flags;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use exports::Exports;
pub use libraries::{allocator_warning, system_library_folders};

use crate::model::Linkage;
use crate::{Error, Options};

/// A C compiler's options that take a path.
const PATH_OPTIONS: [&str; 8] =
    ["-I", "-isystem", "-iquote", "-idirafter", "-include", "-imacros", "--sysroot=", "--sysroot"];

#[derive(Debug)]
pub struct Environment {
    /// For any C compiler that runs in the options' directory.
    pub compiler_args: Vec<String>,
    /// Those of them that came from pkg-config.
    pub package_args: Vec<String>,
    pub linkage: Linkage,
    pub exports: Arc<Exports>,
    pub warnings: Vec<String>,
}

impl Environment {
    pub fn new(options: &Options) -> Result<Self, Error> {
        Self::with_answer(options, pkg_config::ask(&options.packages)?)
    }

    /// `answer` is that of pkg-config.
    pub fn with_answer(options: &Options, answer: Vec<String>) -> Result<Self, Error> {
        let packages = pkg_config_flags::Flags::of(answer);
        let mut compiler_args: Vec<_> = options.include_dirs.iter().map(|it| format!("-I{}", it.display())).collect();
        compiler_args.extend(packages.compiler_args.iter().cloned());
        for define in &options.defines {
            compiler_args.push(define_argument(define)?);
        }
        compiler_args.extend(options.clang_args.iter().cloned());
        for arg in compiler_args.iter_mut().filter(|arg| ["-std=c23", "-std=gnu23"].contains(&arg.as_str())) {
            // Compilers from before C23 was finished know only this name, and later ones know it too.
            *arg = arg.replace("23", "2x");
        }

        let names: Vec<_> = options.libraries.iter().cloned().chain(packages.libraries).collect();
        let folders = options.library_dirs.iter().cloned().chain(packages.folders).collect();
        let (linkage, exports, warnings) = libraries::resolve(options, &names, folders);
        Ok(Self { compiler_args, package_args: packages.compiler_args, linkage, exports: exports.into(), warnings })
    }

    /// The compiler's arguments for a process whose current folder is not the options' directory.
    pub fn rebased_args(&self, options: &Options) -> Vec<String> {
        let rebase = |option: &str, path: &str| {
            let full = options.path(Path::new(path));
            let is_on_include_path = matches!(option, "-include" | "-imacros") && !full.exists();
            if is_on_include_path { path.to_owned() } else { full.display().to_string() }
        };
        let mut previous = "";
        let args = self.compiler_args.iter().map(|arg| {
            let before = std::mem::replace(&mut previous, arg);
            match PATH_OPTIONS.iter().find_map(|option| Some((option, arg.strip_prefix(option)?))) {
                _ if PATH_OPTIONS.contains(&before) => rebase(before, arg),
                Some((option, path)) if !path.is_empty() => format!("{option}{}", rebase(option, path)),
                _ => arg.clone(),
            }
        });
        args.collect()
    }
}

fn define_argument(define: &str) -> Result<String, Error> {
    let name = define.split(['=', '(']).next().unwrap_or_default();
    if crate::text::is_identifier(name) && !define.contains(['\n', '\r']) {
        return Ok(format!("-D{define}"));
    }
    Err(Error::Malformed {
        option: "-D",
        value: define.into(),
        problem: "write NAME or NAME=VALUE, on one line".into(),
    })
}

impl Options {
    /// Where a path of the user's leads from the current folder.
    pub(crate) fn path(&self, path: &Path) -> PathBuf {
        self.directory.as_deref().map_or_else(|| path.to_owned(), |directory| directory.join(path))
    }
}
