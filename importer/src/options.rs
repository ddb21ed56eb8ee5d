//! What to import, and how: the one declaration of each option.

use std::path::PathBuf;

/// Hands the table of options to the macro `$declare`.
///
/// A row gives a field of [`Options`], a method of the root crate's `Builder`, an option of the command line and a
/// key of the manifest:
///
/// ```text
/// /// More for the documentation of the method, if anything.
/// field: Vec<String> { method: name, key: "long-name", help: "One line", method_of_clap_arg: value, ... }
/// ```
///
/// The type is `Vec<T>` for an option that may be repeated, `Option<T>` for one value, or `bool` for a flag, where
/// `T` is `String` or `PathBuf`. What follows `help` is passed to those methods of `clap::Arg`.
#[macro_export]
macro_rules! with_options {
    ($declare:ident) => {
        $declare! {
            headers: Vec<String> {
                method: header, key: "headers", help: "A path, or a name on the include path such as gtk/gtk.h",
                long: None, required: true, num_args: 1.., value_name: "HEADER", value_hint: ValueHint::FilePath,
            }
            clang_args: Vec<String> {
                method: clang_arg, key: "clang-args", help: "More arguments for clang",
                long: None, last: true, num_args: 1.., value_name: "CLANG-ARGS",
            }

            packages: Vec<String> {
                method: pkg, key: "pkg", help: "Take include paths, defines and libraries from pkg-config",
                value_name: "NAME", help_heading: FINDING,
            }
            include_dirs: Vec<PathBuf> {
                method: include, key: "include", help: "Search this folder for headers",
                short: 'I', value_name: "DIR", value_hint: ValueHint::DirPath, help_heading: FINDING,
            }
            /// It is given as `NAME` or `NAME=VALUE`.
            defines: Vec<String> {
                method: define, key: "define", help: "Define a macro before reading the headers",
                short: 'D', value_name: "NAME[=VALUE]", help_heading: FINDING,
            }
            libraries: Vec<String> {
                method: lib, key: "lib",
                help: "Find symbols in this library, given by name or path; libc and libm are always searched",
                short: 'l', value_name: "NAME", help_heading: FINDING,
            }
            library_dirs: Vec<PathBuf> {
                method: lib_dir, key: "lib-dir", help: "Search this folder for libraries, at run time too",
                short: 'L', value_name: "DIR", value_hint: ValueHint::DirPath, help_heading: FINDING,
            }

            /// The value is a regular expression.
            #[doc(alias = "allowlist_item")]
            allow: Vec<String> {
                method: allow, key: "allow", help: "Keep only declarations whose whole C name matches",
                value_name: "REGEX", help_heading: CHOOSING,
            }
            /// The value is a regular expression.
            #[doc(alias = "blocklist_item")]
            block: Vec<String> {
                method: block, key: "block", help: "Drop declarations whose whole C name matches",
                value_name: "REGEX", help_heading: CHOOSING,
            }
            #[doc(alias = "allowlist_file")]
            from: Vec<PathBuf> {
                method: from_path, key: "from", help: "Keep only declarations from this file or folder",
                value_name: "PATH", help_heading: CHOOSING,
            }
            /// The file is read, not run. `allow` then adds to what it names.
            used_by: Vec<PathBuf> {
                method: used_by, key: "used-by",
                help: "Keep only the words that this Forth source and its includes name, with what those need",
                value_name: "FILE", value_hint: ValueHint::FilePath, help_heading: CHOOSING,
            }

            /// Cargo's `TARGET` is not read.
            target: Option<String> {
                method: target, key: "target", help: "Lay out data for another machine",
                value_name: "TRIPLE", help_heading: SHAPING,
            }
            /// As in `png_*=be` or `hdr.len=le`.
            byte_orders: Vec<String> {
                method: byte_order, key: "byte-order",
                help: "The byte order of a record or field; * is a wildcard, and the last match wins",
                value_name: "PATTERN=be|le|native", help_heading: SHAPING,
            }
            /// As in `printf(nr)`.
            variadics: Vec<String> {
                method: variadic, key: "variadic",
                help: "Define an instance of a variadic function: n is a cell, r a float",
                value_name: "NAME(TYPES)", help_heading: SHAPING,
            }
            /// As in `nn--i`.
            callbacks: Vec<String> {
                method: callback, key: "callback",
                help: "Define a callback maker: n is a cell, i an int, u an unsigned, r a double, f a float",
                value_name: "TYPES--RESULT", allow_hyphen_values: true, help_heading: SHAPING,
            }
            addresses: Vec<String> {
                method: address, key: "address", help: "Define &NAME, which gives the address of a function",
                value_name: "NAME", help_heading: SHAPING,
            }
            /// As in `CLAMP(double, double, double)` or `PTHREAD_MUTEX_INITIALIZER=pthread_mutex_t`.
            macro_types: Vec<String> {
                method: macro_types, key: "macro",
                help: "Give a macro's parameters their types; NAME=C TYPE gives an initializer its type",
                value_name: "NAME(C TYPES)", help_heading: SHAPING,
            }
            call_through: bool {
                method: call_through, key: "call-through",
                help: "Make a macro whose value is a function pointer call that function, as OpenGL's loaders need",
                help_heading: SHAPING,
            }
            /// `Bindings::write_to_file` builds it.
            shim: bool {
                method: shim, key: "shim",
                help: "Compile what has no Forth translation into a library beside the output, with $CC",
                help_heading: SHAPING,
            }
            objects: bool {
                method: objects, key: "objects",
                help: "Add the words for GObject's signals, properties, errors, classes and builder files",
                help_heading: SHAPING,
            }
            gir_files: Vec<PathBuf> {
                method: gir, key: "gir", help: "Take descriptions from this .gir file too, besides those of --pkg",
                value_name: "FILE", value_hint: ValueHint::FilePath, help_heading: SHAPING,
            }
            no_gir: bool {
                method: no_gir, key: "no-gir", help: "Read no .gir file", help_heading: SHAPING,
            }
        }
    };
}

macro_rules! declare_fields {
    ($(
        $(#[$more:meta])*
        $field:ident: $ty:ty { method: $method:ident, key: $key:literal, help: $help:literal, $($for_clap:tt)* }
    )*) => {
        /// The options of `forthbind import`. Each holds the user's text, which is checked where it is used.
        #[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
        pub struct Options {
            /// Where relative paths start; the current folder if none.
            pub directory: Option<PathBuf>,
            /// Whether `allow` drops nothing, and only lists what it would keep in `Module::allowed`.
            pub keeps_unallowed: bool,
            /// Why the bindings can call nothing on this machine, if that is so. It then counts as a foreign target.
            pub call_obstacle: Option<String>,
            /// The Forth words that a program names. What none of them needs, and `allow` does not name, may be left out.
            pub used_words: Option<std::collections::BTreeSet<String>>,
            /// C names that are kept whatever `--allow`, `--block` and `--from` say, if the headers declare them.
            pub required: Vec<String>,
            $(#[doc = $help] pub $field: $ty,)*
        }
    };
}

with_options!(declare_fields);
