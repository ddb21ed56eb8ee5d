//! The options of an import, set one by one.

use std::path::{Path, PathBuf};

use crate::{Bindings, Error};

/// The Forth that bindings are written for. The generated words are the same in each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Dialect {
    /// The bundled Forth
    #[default]
    Forth,
    /// VFX Forth; the bundled Forth loads it too
    Vfx,
    /// gforth 0.7.3 and later
    Gforth,
}

/// How [`Dialect::Vfx`] encloses the members of an enumeration.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum EnumBrackets {
    /// `ENUM name { ... };`, as VFX reads it
    #[default]
    Braces,
    /// `ENUM name < ... >;`
    Angle,
}

/// Configures an import, as the options of `forthbind import` do.
///
/// Each method but the last few adds to a list, so it may be called again. Values are checked by
/// [`generate`](Self::generate).
///
/// ```
/// use forthbind::{Builder, Dialect};
///
/// let bindings = Builder::default().header("errno.h").allow("ENOENT").dialect(Dialect::Vfx).generate()?;
/// assert!(bindings.as_str().contains("CONSTANT ENOENT"));
/// # Ok::<(), forthbind::Error>(())
/// ```
#[derive(Debug, Clone, Default, Hash)]
#[must_use]
pub struct Builder {
    pub(crate) importing: forthbind_importer::Options,
    pub(crate) dialect: Dialect,
    pub(crate) enum_brackets: EnumBrackets,
    pub(crate) variadics: Vec<String>,
    pub(crate) callbacks: Vec<String>,
    pub(crate) hide_from_cargo: bool,
}

/// The variables that decide which headers, libraries and tools an import finds.
const ENVIRONMENT: [&str; 8] = [
    "LIBCLANG_PATH",
    "CPATH",
    "C_INCLUDE_PATH",
    "PKG_CONFIG",
    "PKG_CONFIG_PATH",
    "PKG_CONFIG_LIBDIR",
    "PKG_CONFIG_SYSROOT_DIR",
    "CC",
];

impl Builder {
    /// Adds a header: a path, or a name on the include path.
    pub fn header(mut self, header: impl Into<String>) -> Self {
        self.importing.headers.push(header.into());
        self
    }

    /// Adds several headers.
    pub fn headers(self, headers: impl IntoIterator<Item: Into<String>>) -> Self {
        headers.into_iter().fold(self, Self::header)
    }

    /// `--pkg`: takes include paths, defines and libraries from pkg-config.
    pub fn pkg(mut self, package: impl Into<String>) -> Self {
        self.importing.packages.push(package.into());
        self
    }

    /// `-I`: searches a folder for headers.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.importing.include_dirs.push(folder.into());
        self
    }

    /// `-D`: defines a macro, given as `NAME` or `NAME=VALUE`.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.importing.defines.push(definition.into());
        self
    }

    /// `-l`: finds symbols in a library, given by name or path.
    pub fn lib(mut self, library: impl Into<String>) -> Self {
        self.importing.libraries.push(library.into());
        self
    }

    /// `-L`: searches a folder for libraries, at run time too.
    pub fn lib_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.importing.library_dirs.push(folder.into());
        self
    }

    /// `--allow`: keeps only declarations whose whole C name matches one such regular expression.
    #[doc(alias = "allowlist_item")]
    pub fn allow(mut self, pattern: impl Into<String>) -> Self {
        self.importing.allow.push(pattern.into());
        self
    }

    /// `--block`: drops declarations whose whole C name matches a regular expression.
    #[doc(alias = "blocklist_item")]
    pub fn block(mut self, pattern: impl Into<String>) -> Self {
        self.importing.block.push(pattern.into());
        self
    }

    /// `--from`: keeps only declarations from such files or folders.
    #[doc(alias = "allowlist_file")]
    pub fn from_path(mut self, path: impl Into<PathBuf>) -> Self {
        self.importing.from.push(path.into());
        self
    }

    /// `--byte-order`: sets the order of records or fields, as in `png_*=be` or `hdr.len=le`.
    pub fn byte_order(mut self, rule: impl Into<String>) -> Self {
        self.importing.byte_orders.push(rule.into());
        self
    }

    /// `--variadic`: defines an instance of a variadic function, as in `printf(nr)`.
    pub fn variadic(mut self, instance: impl Into<String>) -> Self {
        self.variadics.push(instance.into());
        self
    }

    /// `--callback`: defines a callback maker by signature, as in `nn--i`.
    pub fn callback(mut self, signature: impl Into<String>) -> Self {
        self.callbacks.push(signature.into());
        self
    }

    /// `--macro`: gives a macro's parameters their types, as in `CLAMP(double, double, double)`.
    pub fn macro_types(mut self, prototype: impl Into<String>) -> Self {
        self.importing.macro_types.push(prototype.into());
        self
    }

    /// Adds an argument for clang.
    pub fn clang_arg(mut self, argument: impl Into<String>) -> Self {
        self.importing.clang_args.push(argument.into());
        self
    }

    /// Adds several arguments for clang.
    pub fn clang_args(self, arguments: impl IntoIterator<Item: Into<String>>) -> Self {
        arguments.into_iter().fold(self, Self::clang_arg)
    }

    /// `--dialect`: sets the Forth to write for.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// `--enum-brackets`: sets how the VFX dialect writes enumerations.
    pub fn enum_brackets(self, enum_brackets: EnumBrackets) -> Self {
        Self { enum_brackets, ..self }
    }

    /// `--target`: lays out data for another machine. Cargo's `TARGET` is not read.
    pub fn target(mut self, triple: impl Into<String>) -> Self {
        self.importing.target = Some(triple.into());
        self
    }

    /// `--shim`: sets whether [`Bindings::write_to_file`] compiles what has no Forth translation into a library
    /// beside the output.
    pub fn shim(mut self, wanted: bool) -> Self {
        self.importing.shim = wanted;
        self
    }

    /// Sets whether [`generate`](Self::generate) prints `cargo:` lines, as it does by default. Turn them off
    /// outside a build script.
    pub fn cargo_metadata(self, wanted: bool) -> Self {
        Self { hide_from_cargo: !wanted, ..self }
    }

    /// Reads the headers and makes the bindings. Tells Cargo of each warning, and to run the build script again
    /// when a header that was read changes.
    pub fn generate(&self) -> Result<Bindings, Error> {
        let bindings = self.import_for(None)?;
        if !self.hide_from_cargo {
            // After a line break, the rest of a name would be a directive of its own.
            let names = bindings.headers_read().iter().filter_map(|path| path.to_str());
            names.filter(|name| !name.contains('\n')).for_each(|name| println!("cargo:rerun-if-changed={name}"));
            ENVIRONMENT.iter().for_each(|variable| println!("cargo:rerun-if-env-changed={variable}"));
            bindings.warnings().flat_map(str::lines).for_each(|line| println!("cargo:warning={line}"));
        }
        Ok(bindings)
    }

    /// Makes the bindings for a file at `output`, if that is known.
    pub(crate) fn import_for(&self, output: Option<&Path>) -> Result<Bindings, Error> {
        if self.importing.headers.is_empty() {
            return Err(Error::Header("no header was named; add one with `Builder::header`".into()));
        }
        let module = forthbind_importer::import(&self.importing).map_err(Error::of_importer)?;
        Bindings::new(module, self.clone(), output)
    }
}
