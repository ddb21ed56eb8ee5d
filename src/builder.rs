//! The options of an import, set one by one.

use std::path::{Path, PathBuf};

use crate::sources::Sources;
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
/// The method of an option that may be repeated adds to a list, so it may be called again. Values are checked by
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

/// Gives `Builder` a method for each row of the table in `importer/src/options.rs`.
macro_rules! declare_methods {
    ($(
        $(#[$more:meta])*
        $field:ident: $kind:ident $(<$item:ident>)? {
            method: $method:ident, key: $key:literal, help: $help:literal, $($for_clap:tt)*
        }
    )*) => {
        impl Builder {
            $(declare_methods! {
                @method $method $field $kind $($item)?;
                #[doc = concat!($help, " (the option `", $key, "`).")] $(#[$more])*
            })*
        }
    };
    (@method $method:ident $field:ident Vec $item:ident; $(#[$about:meta])*) => {
        $(#[$about])*
        pub fn $method(mut self, value: impl Into<$item>) -> Self {
            self.importing.$field.push(value.into());
            self
        }
    };
    (@method $method:ident $field:ident Option $item:ident; $(#[$about:meta])*) => {
        $(#[$about])*
        pub fn $method(mut self, value: impl Into<$item>) -> Self {
            self.importing.$field = Some(value.into());
            self
        }
    };
    (@method $method:ident $field:ident bool; $(#[$about:meta])*) => {
        $(#[$about])*
        pub fn $method(mut self, wanted: bool) -> Self {
            self.importing.$field = wanted;
            self
        }
    };
}

forthbind_importer::with_options!(declare_methods);

impl Builder {
    /// Adds several headers.
    pub fn headers(self, headers: impl IntoIterator<Item: Into<String>>) -> Self {
        headers.into_iter().fold(self, Self::header)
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
            let names = bindings.headers_read().iter().chain(&bindings.sources_read).filter_map(|path| path.to_str());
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
        let mut builder = self.clone();
        let program = Sources::read(&self.importing.used_by, &[])?;
        if !self.importing.used_by.is_empty() {
            builder.importing.used_words.get_or_insert_default().extend(program.names.iter().cloned());
            builder.importing.keeps_unallowed = true;
        }
        let shim_obstacle =
            builder.importing.cross_machine().filter(|_| builder.importing.shim).and_then(crate::shim::obstacle);
        builder.importing.shim &= shim_obstacle.is_none();
        let mut module = forthbind_importer::import(&builder.for_importer()).map_err(Error::of_importer)?;
        module.warnings.extend(shim_obstacle);
        let is_output = |name: &str| output.and_then(Path::file_name) == Path::new(name).file_name();
        for link in program.missing().filter(|link| link.mention.is_certain && !is_output(&link.mention.text)) {
            let (place, name) = (program.place_of(link), &link.mention.text);
            module
                .warnings
                .push(format!("{place}: cannot find {name}; if it uses the bindings, name it with --used-by"));
        }
        let sources_read =
            program.files.iter().filter(|file| !file.is_generated).map(|file| file.path.clone()).collect();
        let sources_missed =
            program.missed_paths().into_iter().filter(|path| !is_output(&path.to_string_lossy())).collect();
        Ok(Bindings { sources_read, sources_missed, ..Bindings::new(module, builder, output)? })
    }

    /// The options, with what the words of `--objects` stand on: GObject's header, its library and some of its names.
    pub(crate) fn for_importer(&self) -> forthbind_importer::Options {
        let mut options = self.importing.clone();
        let machines = self.dialect.for_templates().abilities().calls_on;
        options.call_obstacle = machines.obstacle(std::env::consts::ARCH, std::env::consts::OS);
        if options.objects {
            let add = |list: &mut Vec<String>, name: &str| {
                if !list.iter().any(|given| given == name) {
                    list.push(name.to_owned());
                }
            };
            add(&mut options.headers, "glib-object.h");
            add(&mut options.packages, "gobject-2.0");
            options.required = forthbind_templates::required_by_objects();
        }
        options
    }
}
