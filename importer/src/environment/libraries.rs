//! Turns `-l` into what the dynamic loader opens.

use std::fs;
use std::path::{Path, PathBuf};

use forthbind_common::linker_script::{self, Input};

use super::elf;
use crate::Options;
use crate::model::Linkage;

/// Always searched, or part of the C library.
const BUILT_IN: [&str; 7] = ["c", "m", "pthread", "dl", "rt", "util", "gcc"];

pub fn system_library_folders() -> Vec<PathBuf> {
    let multiarch = format!("{}-linux-gnu", std::env::consts::ARCH);
    let from_environment = ["LIBRARY_PATH", "LD_LIBRARY_PATH"].into_iter().filter_map(std::env::var_os);
    let mut folders: Vec<_> =
        from_environment.flat_map(|list| std::env::split_paths(&list).collect::<Vec<_>>()).collect();
    for prefix in ["/usr/local", "/usr"].map(Path::new) {
        folders.extend([prefix.join("lib").join(&multiarch), prefix.join("lib64"), prefix.join("lib")]);
    }
    folders
}

/// A library that is not found is only warned of: it may be there when the bindings are used.
pub fn resolve(options: &Options, names: &[String], folders: Vec<PathBuf>) -> (Linkage, Vec<String>) {
    let mut linker_args: Vec<_> = folders.iter().map(|folder| format!("-L{}", folder.display())).collect();
    let search = folders.iter().map(|folder| options.path(folder)).chain(system_library_folders()).collect();
    let mut resolver = Resolver { options, search, seen: Vec::new(), libraries: Vec::new(), warnings: Vec::new() };
    for name in names {
        linker_args.extend(resolver.add(name));
    }
    (Linkage { libraries: resolver.libraries, folders, linker_args }, resolver.warnings)
}

struct Resolver<'a> {
    options: &'a Options,
    search: Vec<PathBuf>,
    seen: Vec<String>,
    libraries: Vec<String>,
    warnings: Vec<String>,
}

impl Resolver<'_> {
    /// Adds a library by name, file name or path, and returns what a linker needs for it.
    fn add(&mut self, name: &str) -> Option<String> {
        if self.seen.iter().any(|seen| seen == name) {
            return None;
        }
        self.seen.push(name.to_owned());
        let is_file_name = name.ends_with(".so") || name.contains(".so.") || name.ends_with(".dylib");
        if BUILT_IN.contains(&name) {
            Some(format!("-l{name}"))
        } else if name.ends_with(".a") {
            self.warn_of_archive(name);
            None
        } else if name.contains('/') {
            self.add_file(&self.options.path(Path::new(name)), Some(name)).then(|| name.to_owned())
        } else if is_file_name && self.options.path(Path::new(name)).is_file() {
            self.add(&format!("./{name}"))
        } else if is_file_name {
            self.add_searched(name.trim_start_matches(':'))
        } else {
            self.add_short_name(name)
        }
    }

    fn add_short_name(&mut self, name: &str) -> Option<String> {
        let file_name = format!("lib{name}{}", std::env::consts::DLL_SUFFIX);
        if self.find(&file_name).is_some() {
            return self.add_searched(&file_name).map(|_| format!("-l{name}"));
        }
        if let Some(versioned) = self.search.iter().find_map(|folder| newest_version(folder, &file_name)) {
            return self.add_searched(&versioned);
        }
        if self.find(&format!("lib{name}.a")).is_some() {
            self.warn_of_archive(&format!("lib{name}.a"));
            return None;
        }
        self.add_searched(&file_name)
    }

    fn add_searched(&mut self, file_name: &str) -> Option<String> {
        let Some(path) = self.find(file_name) else {
            self.add_missing(file_name);
            return None;
        };
        self.add_file(&path, None).then(|| format!("-l:{file_name}"))
    }

    /// Tells whether the file is there. It is loaded by `given`, or else by its soname.
    fn add_file(&mut self, path: &Path, given: Option<&str>) -> bool {
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let Ok(inputs) = linker_script::read(path) else {
            self.add_missing(given.unwrap_or(&file_name));
            return false;
        };
        if inputs.is_empty() {
            let soname = elf::soname(path).filter(|soname| path.with_file_name(soname).exists());
            self.keep(given.or(soname.as_deref()).unwrap_or(&file_name));
        }
        for input in inputs {
            match input {
                Input::Library(name) => _ = self.add(&name),
                Input::File(name) => self.add_script_input(&name, path),
                Input::Archive(_) => {}
            }
        }
        true
    }

    fn add_script_input(&mut self, input: &str, script: &Path) {
        let beside = script.with_file_name(input);
        if !beside.is_file() {
            self.add(input);
        } else if self.search.iter().any(|folder| is_same_folder(folder, beside.parent())) {
            self.add(&format!(":{}", beside.file_name().unwrap_or_default().display()));
        } else {
            let relative = self.options.directory.as_ref().and_then(|base| beside.strip_prefix(base).ok());
            self.add(&relative.unwrap_or(&beside).to_string_lossy());
        }
    }

    fn keep(&mut self, library: &str) {
        let is_built_in = ["libc.so.", "libm.so.", "ld-linux"].iter().any(|prefix| library.starts_with(prefix));
        if !is_built_in && !self.libraries.iter().any(|kept| kept == library) {
            self.libraries.push(library.to_owned());
        }
    }

    fn add_missing(&mut self, library: &str) {
        self.keep(library);
        self.warnings.push(format!(
            "cannot find the library {library}: calls will fail unless it is there by then. Install it, or give its \
             folder with -L"
        ));
    }

    fn warn_of_archive(&mut self, name: &str) {
        self.warnings
            .push(format!("{name} is a static library, which Forth cannot load: build a shared one (cc -shared)"));
    }

    fn find(&self, file_name: &str) -> Option<PathBuf> {
        self.search.iter().map(|folder| folder.join(file_name)).find(|path| path.is_file())
    }
}

fn is_same_folder(folder: &Path, other: Option<&Path>) -> bool {
    folder.canonicalize().is_ok_and(|real| other.and_then(|it| it.canonicalize().ok()) == Some(real))
}

/// `libz.so.1` for `libz.so`, where only the run-time package is installed.
fn newest_version(folder: &Path, file_name: &str) -> Option<String> {
    let names = fs::read_dir(folder).ok()?.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let version = |name: &str| name.strip_prefix(file_name)?.strip_prefix('.')?.parse::<u32>().ok();
    names.filter_map(|name| Some((version(&name)?, name))).max().map(|(_, name)| name)
}
