//! The libraries that symbols are declared with, and the search for a symbol. They are loaded at the first search.

use super::program::{Program, Version};
use super::{Linker, Symbol};
use crate::sys::arch::MULTIARCH_FOLDER;
use crate::sys::gate::routine;
use crate::throw::{Outcome, Throw, code, shown};
use forthbind_common::linker_script::{self, Input};
use forthbind_common::machine::{architecture_of, foreign_target};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

const SYSTEM_FOLDERS: [&str; 5] = ["/usr/local/lib", MULTIARCH_FOLDER, "/usr/lib64", "/usr/lib", "/lib"];

pub struct Library {
    pub name: PathBuf,
    folders: Vec<PathBuf>,
}

impl Library {
    /// What the loader is to be asked for. A linker script such as `libc.so` stands for the libraries that it names.
    fn files(&self) -> Vec<PathBuf> {
        let in_folders = self.folders.iter().map(|folder| folder.join(&self.name)).find(|path| path.is_file());
        let path = in_folders.unwrap_or_else(|| self.name.clone());
        let mut places = SYSTEM_FOLDERS.iter().map(|folder| Path::new(folder).join(&path));
        let may_be_script = path.extension().is_some_and(|extension| extension == "so");
        let script = may_be_script.then(|| places.find_map(|place| linker_script::read(&place).ok())).flatten();
        let member = |input| match input {
            Input::Library(short) => Some(format!("lib{short}.so").into()),
            Input::File(name) if name.contains(".so") => Some(name.into()),
            Input::File(_) | Input::Archive(_) => None,
        };
        let members: Vec<PathBuf> = script.into_iter().flatten().filter_map(member).collect();
        if members.is_empty() { vec![path] } else { members }
    }

    fn load_alone(&self) -> Option<Program> {
        Program::load(&self.files(), &self.folders).ok()
    }

    pub fn is_there(&self) -> bool {
        self.load_alone().is_some()
    }
}

/// What applies to the symbols being declared. Each file of bindings has its own.
#[derive(Clone, Default)]
pub struct LinkScope {
    libraries: Vec<Arc<Library>>,
    /// The scope's own come first, and then any that it took over.
    folders: Vec<PathBuf>,
    own_folders: usize,
    /// Each a version and the symbols that have it, with white space between them.
    versions: Vec<Arc<[u8]>>,
    /// A failure is not remembered: a library may be built while the program runs.
    program: OnceLock<Program>,
    /// Set if the declarations are those of another machine, whose triple it is.
    foreign_target: Option<Arc<str>>,
}

/// Where a new library goes among the scope's.
pub enum Rank {
    First,
    Last,
}

/// The libraries that could be loaded, and why the others could not.
struct Loaded<'a> {
    program: Option<Program>,
    failures: Vec<(&'a Library, String)>,
}

impl LinkScope {
    fn load(&self) -> Loaded<'_> {
        let load = |files: &[Vec<PathBuf>]| Program::load(&files.concat(), &self.folders);
        if let Some(&program) = self.program.get() {
            return Loaded { program: Some(program), failures: Vec::new() };
        }
        let mut files: Vec<Vec<PathBuf>> = self.libraries.iter().map(|library| library.files()).collect();
        if let Ok(program) = load(&files) {
            return Loaded { program: Some(*self.program.get_or_init(|| program)), failures: Vec::new() };
        }
        // From the last, since a library may rely on those after it.
        let mut failures = Vec::new();
        for (index, library) in self.libraries.iter().enumerate().rev() {
            if let Err(cause) = load(&files[index..]) {
                files[index].clear();
                failures.insert(0, (&**library, cause));
            }
        }
        Loaded { program: load(&files).ok(), failures }
    }

    /// A symbol without its `@VERSION`, and the version that it is to have.
    fn versioned<'a>(&'a self, symbol: &'a [u8]) -> (&'a [u8], Version<'a>) {
        if let Some((first, last)) = memchr::memchr(b'@', symbol).zip(memchr::memrchr(b'@', symbol)) {
            return (&symbol[..first], Version::Exact(&symbol[last + 1..]));
        }
        let in_line = |line: &'a Arc<[u8]>| {
            let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            words.next().filter(|_| words.any(|word| word == symbol))
        };
        let lines = self.versions.iter().filter(|line| memchr::memmem::find(line, symbol).is_some());
        (symbol, lines.filter_map(in_line).next().map_or(Version::Default, Version::Preferred))
    }

    fn missing(&self, symbol: &[u8], failures: &[(&Library, String)]) -> Throw {
        let Some((last, why)) = failures.last() else {
            let names: String = self.libraries.iter().map(|library| format!("{}, ", library.name.display())).collect();
            let cure = "name its library with -l or --pkg";
            let message = format!("the symbol {} is not in {names}libc or libm: {cure}", shown(symbol));
            return Throw::with(code::MISSING_SYMBOL, message);
        };
        let causes: Vec<String> =
            failures.iter().map(|(library, why)| format!("cannot open {}: {why}", library.name.display())).collect();
        let cure = "install it, or give its folder with -L";
        let message = format!("{} is needed, but {}; {cure}", shown(symbol), causes.join("; "));
        let mut throw = Throw::with(code::MISSING_SYMBOL, message);
        // An earlier one, such as the shim, may have failed only for want of this.
        throw.0.missing_library = Some((last.name.clone(), why.clone()));
        throw
    }
}

/// glibc links these into each program, and exports none of them.
fn linked_statically(symbol: &[u8]) -> Option<usize> {
    match symbol {
        b"atexit" => Some(libc::atexit as *const () as usize),
        b"pthread_atfork" => Some(libc::pthread_atfork as *const () as usize),
        b"at_quick_exit" => Some(routine!(at_quick_exit)),
        _ => None,
    }
}

impl Linker {
    /// The scope, to be changed. The symbols that have been declared keep it as it was.
    fn scope_mut(&mut self) -> &mut LinkScope {
        let scope = Arc::make_mut(&mut self.scope);
        scope.program.take();
        scope
    }

    pub fn add_folder(&mut self, folder: PathBuf) {
        let scope = self.scope_mut();
        scope.folders.insert(scope.own_folders, folder);
        scope.own_folders += 1;
    }

    pub fn add_library(&mut self, name: PathBuf, rank: Rank) -> Arc<Library> {
        let library = Arc::new(Library { name, folders: self.scope.folders.clone() });
        self.all_libraries.push(library.clone());
        let scope = self.scope_mut();
        scope.libraries.insert(if let Rank::First = rank { 0 } else { scope.libraries.len() }, library.clone());
        // They were those of other libraries.
        scope.versions.clear();
        library
    }

    pub fn add_versions(&mut self, line: &[u8]) {
        self.scope_mut().versions.push(line.into());
    }

    /// Says which machine the later declarations are for. On any other, none of their symbols is found.
    pub fn set_target(&mut self, triple: &str) {
        self.scope_mut().foreign_target = (architecture_of(triple) != std::env::consts::ARCH).then(|| triple.into());
    }

    pub fn is_for_another_machine(&self) -> bool {
        self.scope.foreign_target.is_some()
    }

    /// Drops the libraries from the scope, and has new folders go before the old.
    pub fn start_library_list(&mut self) {
        self.scope = Arc::new(LinkScope { folders: self.scope.folders.clone(), ..LinkScope::default() });
    }

    /// The address of a symbol whose word has this name.
    pub fn find(&self, symbol: &Symbol, word_name: &[u8]) -> Outcome<usize> {
        let (spelled, scope) = (symbol.name.as_deref().unwrap_or(word_name), &symbol.scope);
        if let Some(triple) = &scope.foreign_target {
            return Err(Throw::with(code::ABORT_MESSAGE, foreign_target(triple)));
        }
        let ((name, version), Loaded { program, failures }) = (scope.versioned(spelled), scope.load());
        let own = program.and_then(|program| program.find(name, version)).or_else(|| linked_statically(spelled));
        let found = match own {
            None if failures.is_empty() && symbol.is_weak => Some(0),
            // A program may have named the library for another file.
            None if failures.is_empty() => {
                self.all_libraries.iter().rev().find_map(|library| library.load_alone()?.find(name, version))
            }
            _ => own,
        };
        found.ok_or_else(|| scope.missing(spelled, &failures))
    }
}
