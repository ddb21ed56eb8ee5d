//! The words written in Rust, each declared once with its stack effect and help, and the start of the system.

pub mod blocks;
mod c_constants;
mod control;
mod defining;
pub mod enums;
pub mod file_access;
pub mod floats;
pub mod glossary;
mod locals;
pub mod numbers;
pub mod recognizers;
pub mod search;
mod see;
pub mod system;
mod text;
mod tools;

use crate::dictionary::{Action, Compilation, FORTH_LIST, HostFn, INTERNAL_LIST, Location, WordId};
use crate::machine::Machine;
use crate::native::thread::{HOLD_SIZE, Registers};
use crate::throw::Outcome;
use crate::{ffi, jit};
use std::ffi::OsStr;
use std::mem::offset_of;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// A word without help is a helper of the system's own, and no program sees it.
pub struct Entry {
    pub name: &'static str,
    pub effect: &'static str,
    pub help: &'static str,
    run: HostFn,
    timing: Timing,
}

#[derive(Clone, Copy)]
enum Timing {
    Ordinary,
    Immediate,
    Compiling,
    /// With this as its compilation behaviour.
    Dual(HostFn),
}

pub const fn word(name: &'static str, effect: &'static str, help: &'static str, run: HostFn) -> Entry {
    Entry { name, effect, help, run, timing: Timing::Ordinary }
}

pub const fn immediate(name: &'static str, effect: &'static str, help: &'static str, run: HostFn) -> Entry {
    Entry { timing: Timing::Immediate, ..word(name, effect, help, run) }
}

/// An immediate word that works only inside a definition.
pub const fn compiling(name: &'static str, effect: &'static str, help: &'static str, run: HostFn) -> Entry {
    Entry { timing: Timing::Compiling, ..word(name, effect, help, run) }
}

pub const fn dual(name: &'static str, effect: &'static str, help: &'static str, run: HostFn, compile: HostFn) -> Entry {
    Entry { timing: Timing::Dual(compile), ..word(name, effect, help, run) }
}

/// The tables, under their headings in the glossary.
const TABLES: [(&str, &[Entry]); 17] = [
    ("Defining and compiling", defining::WORDS),
    ("Control structures", control::WORDS),
    ("Locals", locals::WORDS),
    ("Strings and parsing", text::WORDS),
    ("Numbers as text", numbers::WORDS),
    ("Floats", floats::WORDS),
    ("Files", file_access::WORDS),
    ("Blocks", blocks::WORDS),
    ("Word lists", search::WORDS),
    ("Recognizers", recognizers::WORDS),
    ("Enumerations and structures", enums::WORDS),
    ("VFX source", c_constants::WORDS),
    ("VFX source", ffi::vfx::WORDS),
    ("Calling C", ffi::words::WORDS),
    ("Terminal and process", system::WORDS),
    ("Tools", tools::WORDS),
    ("Tools", see::WORDS),
];

macro_rules! kernel {
    ($($heading:literal: $file:literal,)*) => {
        [$(($heading, $file, include_str!(concat!("../../forth/", $file)))),*]
    };
}

/// The words written in Forth. Loading them runs only Rust, so starting compiles nothing.
const KERNEL: [(&str, &str, &str); 10] = kernel! {
    "Cells and memory": "cells.fth",
    "Double numbers": "doubles.fth",
    "Strings and parsing": "strings.fth",
    "Numbers as text": "pictured.fth",
    "Floats": "floats.fth",
    "Extended characters": "xchars.fth",
    "Defining and compiling": "defining.fth",
    "Recognizers": "recognizers.fth",
    "Enumerations and structures": "structures.fth",
    "Terminal and process": "system.fth",
};

pub fn path_of(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

impl Machine {
    pub fn add_builtin(&mut self, name: &str, is_public: bool, action: Action) -> Outcome<WordId> {
        let word = self.dictionary.add(name.as_bytes(), action, Location::default())?;
        self.dictionary[word].list = if is_public { FORTH_LIST } else { INTERNAL_LIST };
        self.dictionary.reveal(word);
        Ok(word)
    }

    pub fn boot(&mut self) -> Outcome<()> {
        for primitive in jit::primitives() {
            let word = self.add_builtin(primitive.name, !primitive.help.is_empty(), Action::Primitive(primitive))?;
            self.dictionary[word].compile_only = matches!(primitive.name, "i" | "j" | "k" | "unloop");
        }
        for entry in TABLES.iter().flat_map(|(_, table)| *table) {
            let word = self.add_builtin(entry.name, !entry.help.is_empty(), Action::Host(entry.run))?;
            self.dictionary[word].compile_only = matches!(entry.timing, Timing::Compiling);
            self.dictionary[word].compilation = match entry.timing {
                Timing::Ordinary => Compilation::Default,
                Timing::Immediate | Timing::Compiling => Compilation::Immediate,
                Timing::Dual(compile) => Compilation::Dual(self.add_builtin("", false, Action::Host(compile))?),
            };
        }
        self.add_addresses()?;
        self.start_recognizers()?;
        self.add_c_types()?;
        self.dictionary.order.insert(0, INTERNAL_LIST);
        for (_, name, text) in KERNEL {
            self.include_text(Path::new(name), text.as_bytes().into())?;
        }
        self.dictionary.order.remove(0);
        // ALLOT must not give back the system's own data.
        let (start, here) = (self.dictionary.builtin("data-start"), self.dictionary.here());
        self.dictionary.set_action(start, Action::Constant(here as i64));
        self.dictionary.builtin_count = self.dictionary.count();
        self.dictionary.latest = 0;
        Ok(())
    }

    /// Tells the words written in Forth where the system keeps things.
    fn add_addresses(&mut self) -> Outcome<()> {
        let constants = [
            ("'base", offset_of!(Registers, base)),
            ("'state", offset_of!(Registers, state)),
            ("'>in", offset_of!(Registers, to_in)),
            ("'blk", offset_of!(Registers, blk)),
            ("'hold", offset_of!(Registers, hold)),
            ("'pad", offset_of!(Registers, pad)),
            ("'s0", offset_of!(Registers, s0)),
            ("'f0", offset_of!(Registers, f0)),
            ("'errno", offset_of!(Registers, errno_address)),
            ("/hold", HOLD_SIZE),
            ("dp", self.dictionary.here_address()),
            ("data-start", self.dictionary.data.start()),
            ("data-end", self.dictionary.data.end()),
        ];
        constants
            .into_iter()
            .try_for_each(|(name, value)| self.add_builtin(name, false, Action::Constant(value as i64)).map(drop))
    }
}
