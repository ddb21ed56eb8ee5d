//! Turns `-l` into what the dynamic loader opens.

use std::fs;
use std::path::{Path, PathBuf};

use forthbind_common::linker_script::{self, Input};
use forthbind_common::machine::Machine;

use super::elf;
use super::exports::{Exports, LinkerInput};
use crate::Options;
use crate::model::{Archive, Linkage};

/// Always searched, or part of the C library.
const BUILT_IN: [&str; 7] = ["c", "m", "pthread", "dl", "rt", "util", "gcc"];
/// What is searched after the user's libraries, by the name after `-l` and the soname.
const STANDARD: [(&str, &str); 2] = [("m", "libm.so.6"), ("c", "libc.so.6")];

pub fn system_library_folders() -> Vec<PathBuf> {
    let multiarch = format!("{}-linux-gnu", std::env::consts::ARCH);
    let from_environment = ["LIBRARY_PATH", "LD_LIBRARY_PATH"].into_iter().filter_map(std::env::var_os);
    let mut folders: Vec<_> =
        from_environment.flat_map(|list| std::env::split_paths(&list).collect::<Vec<_>>()).collect();
    // Where /lib is not a link to /usr/lib, the C library is there.
    for prefix in ["/usr/local", "/usr", "/"].map(Path::new) {
        folders.extend([prefix.join("lib").join(&multiarch), prefix.join("lib64"), prefix.join("lib")]);
    }
    folders
}

/// Where Debian, or a system root, has the libraries of another machine.
fn cross_library_folders(options: &Options, machine: Machine) -> Vec<PathBuf> {
    let multiarch = machine.multiarch();
    let Some(root) = options.sysroot() else {
        return vec![Path::new("/usr/lib").join(&multiarch), Path::new("/usr").join(&multiarch).join("lib")];
    };
    let below = |prefix: PathBuf| [prefix.join("lib").join(&multiarch), prefix.join("lib64"), prefix.join("lib")];
    [root.join("usr"), root].into_iter().flat_map(below).collect()
}

/// A library that is not found is only warned of: it may be there when the bindings are used.
pub fn resolve(options: &Options, names: &[String], folders: Vec<PathBuf>) -> (Linkage, Exports, Vec<String>) {
    let linker_args = folders.iter().map(|folder| format!("-L{}", folder.display())).collect();
    let mut search: Vec<_> = folders.iter().map(|folder| options.path(folder)).collect();
    search.extend(options.cross_machine().into_iter().flat_map(|machine| cross_library_folders(options, machine)));
    search.extend(system_library_folders());
    let linkage = Linkage { folders, linker_args, ..Linkage::default() };
    let mut resolver =
        Resolver { options, search, linkage, seen: Vec::new(), inputs: Vec::new(), warnings: Vec::new() };
    let mut standard_places = Vec::new();
    for name in names {
        if let Some(&(_, soname)) = STANDARD.iter().find(|(short, _)| short == name) {
            standard_places.push((soname, resolver.inputs.len(), resolver.linkage.libraries.len()));
        }
        let argument = resolver.add(name);
        resolver.linkage.linker_args.extend(argument);
    }
    for (soname, input, library) in standard_places.into_iter().rev() {
        resolver.keep_place_if_it_matters(soname, input, library);
    }
    let standard =
        STANDARD.map(|(_, soname)| resolver.find(soname).map_or(LinkerInput::Missing, |it| resolver.input(it)));
    resolver.inputs.extend(standard);
    (resolver.linkage, Exports::new(resolver.inputs), resolver.warnings)
}

/// The C library has taken its allocator before any other library is loaded, so the two would get each other's blocks.
pub fn allocator_warning(exports: &Exports) -> Option<String> {
    let library = exports.library_of("malloc")?.file_name()?.to_string_lossy();
    (!library.starts_with("libc.so.")).then(|| {
        format!("{library} has a malloc of its own, which the C library uses only if LD_PRELOAD names that library")
    })
}

struct Resolver<'a> {
    options: &'a Options,
    search: Vec<PathBuf>,
    seen: Vec<String>,
    linkage: Linkage,
    inputs: Vec<LinkerInput>,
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
            let by_path = Some(self.options.path(Path::new(name))).filter(|path| path.is_file());
            self.add_archive(name, by_path.or_else(|| self.find(name.trim_start_matches(':'))))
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

    /// The standard libraries come last, unless one is named ahead of a library that defines some of its symbols.
    fn keep_place_if_it_matters(&mut self, soname: &str, input: usize, library: usize) {
        let Some(path) = self.find(soname).filter(|_| input < self.inputs.len()) else { return };
        let later = Exports::new(self.inputs[input..].to_vec());
        let mut is_rival = false;
        elf::each_export(&path, |symbol, version| {
            // A version has a symbol of its own name.
            is_rival |=
                Some(symbol) != version && str::from_utf8(symbol).is_ok_and(|it| later.library_of(it).is_some());
        });
        if is_rival {
            self.inputs.insert(input, self.input(path));
            self.linkage.libraries.insert(library, soname.to_owned());
        }
    }

    /// As for a linker, the first folder that has the library in either form decides.
    fn add_short_name(&mut self, name: &str) -> Option<String> {
        let (file_name, archive_name) = (format!("lib{name}{}", std::env::consts::DLL_SUFFIX), format!("lib{name}.a"));
        let mut both = self.search.iter().flat_map(|folder| [folder.join(&file_name), folder.join(&archive_name)]);
        let archive = both.find(|path| path.is_file()).filter(|path| path.ends_with(&archive_name));
        if archive.is_some() && self.options.shim {
            return self.add_archive(&archive_name, archive);
        }
        let versioned = || self.search.iter().find_map(|folder| newest_version(folder, &file_name));
        let Some(shared) = self.find(&file_name).map(|_| file_name.clone()).or_else(versioned) else {
            return if archive.is_some() {
                self.add_archive(&archive_name, archive)
            } else {
                self.add_searched(&file_name)
            };
        };
        if let Some(archive) = archive {
            let archive = archive.display();
            self.warnings.push(format!("{shared} is used, where C would link {archive}: add --shim to link that in"));
        }
        self.add_searched(&shared).map(|argument| if shared == file_name { format!("-l{name}") } else { argument })
    }

    fn add_archive(&mut self, name: &str, found: Option<PathBuf>) -> Option<String> {
        let warning = match found {
            Some(path) if self.options.shim => {
                let argument = path.to_string_lossy().into_owned();
                self.inputs.push(LinkerInput::Archive(path.clone()));
                self.linkage.archives.push(Archive { path, hiding_bytes: Vec::new() });
                return Some(argument);
            }
            Some(_) => format!("{name} is a static library, which Forth cannot load: add --shim to link it in"),
            None => format!("cannot find the static library {name}: give its folder with -L"),
        };
        self.inputs.push(LinkerInput::Missing);
        self.warnings.push(warning);
        None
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
        self.linkage.files.push(path.to_owned());
        if inputs.is_empty() {
            let soname = elf::soname(path).filter(|soname| path.with_file_name(soname).exists());
            self.keep(given.or(soname.as_deref()).unwrap_or(&file_name), self.input(path.to_owned()));
        }
        for input in inputs {
            match input {
                Input::Library(name) => _ = self.add(&name),
                Input::File(name) => self.add_script_input(&name, path),
                Input::Archive(name) if self.options.shim => {
                    let beside = Some(path.with_file_name(&name)).filter(|path| path.is_file());
                    self.add_archive(&name, beside.or_else(|| self.find(&name)));
                }
                Input::Archive(_) => self.inputs.push(LinkerInput::Missing),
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

    /// For a cross machine, this one's copy of a library tells its name, but nothing of its symbols.
    fn input(&self, path: PathBuf) -> LinkerInput {
        let is_unfit = self.options.cross_machine().is_some_and(|it| elf::machine(&path) != Some(it.elf_number));
        if is_unfit { LinkerInput::Missing } else { LinkerInput::Shared(path) }
    }

    fn keep(&mut self, library: &str, input: LinkerInput) {
        let is_built_in = ["libc.so.", "libm.so.", "ld-linux"].iter().any(|prefix| library.starts_with(prefix));
        if !is_built_in && !self.linkage.libraries.iter().any(|kept| kept == library) {
            self.linkage.libraries.push(library.to_owned());
            self.inputs.push(input);
        }
    }

    fn add_missing(&mut self, library: &str) {
        self.keep(library, LinkerInput::Missing);
        self.warnings.push(format!(
            "cannot find the library {library}: calls will fail unless it is there by then. Install it, or give its \
             folder with -L"
        ));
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
