//! The words written in Rust, each declared once with its stack effect and help, and the start of the system.
//!
//! A word set is one file: a table `WORDS`, a line in [`WORD_SETS`], and any state in a type of its own, which
//! `Machine::state` makes on first use.

mod blocks;
mod c_calls;
mod c_constants;
mod control;
pub mod defining;
pub mod enums;
mod externs;
mod file_access;
pub mod floats;
mod gforth;
pub mod glossary;
mod locals;
pub mod numbers;
mod programs;
mod recognizers;
mod records;
pub mod search;
pub mod see;
mod stepper;
mod strings;
pub mod system;
mod tasks;
mod tools;
mod word_search;

use crate::dictionary::{Compilation, INTERNAL_LIST};
use crate::ir::{Builtin, WordId};
use crate::jit;
use crate::runtime::{Action, HostFn, Machine};
use crate::sys::out_places::OutRecord;
use crate::sys::thread::{HOLD_SIZE, Registers, USER_AREA_SIZE};
use crate::text::{compiler, kernel, on_demand};
use crate::throw::{Outcome, Throw, code};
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

struct WordSet {
    /// Its heading in the glossary.
    heading: &'static str,
    words: &'static [Entry],
    /// Runs once the words in Rust of all sets are defined, and before those in Forth are.
    start: HostFn,
    /// Drops what the set knows of this word and later ones, which have been removed.
    forget_from: fn(&mut Machine, WordId),
}

impl WordSet {
    const fn new(heading: &'static str, words: &'static [Entry]) -> Self {
        Self { heading, words, start: |_| Ok(()), forget_from: |_, _| {} }
    }

    const fn starting(self, start: HostFn) -> Self {
        Self { start, ..self }
    }

    const fn forgetting(self, forget_from: fn(&mut Machine, WordId)) -> Self {
        Self { forget_from, ..self }
    }
}

const TASKS: &str = "Tasks";
const GFORTH_CELLS: &str = "From gforth: cells, floats and structures";
const GFORTH_STRINGS: &str = "From gforth: strings";
const GFORTH_NUMBERS: &str = "From gforth: numbers as text";
const GFORTH_FILES: &str = "From gforth: files, folders and commands";
const GFORTH_COMPILING: &str = "From gforth: defining and compiling";
const GFORTH_CONTROL: &str = "From gforth: control structures and errors";

/// The words under these headings have names that C libraries and programs use too, so they give way to any other.
const GIVING_WAY: [&str; 7] =
    [TASKS, GFORTH_CELLS, GFORTH_STRINGS, GFORTH_NUMBERS, GFORTH_FILES, GFORTH_COMPILING, GFORTH_CONTROL];

const WORD_SETS: &[WordSet] = &[
    WordSet::new("Defining and compiling", defining::WORDS),
    WordSet::new("Control structures", control::WORDS),
    WordSet::new("Locals", locals::WORDS),
    WordSet::new("Strings and parsing", strings::WORDS),
    WordSet::new("Numbers as text", numbers::WORDS),
    WordSet::new("Floats", floats::WORDS),
    WordSet::new("Files", file_access::WORDS),
    WordSet::new("Files", programs::WORDS),
    WordSet::new("Blocks", blocks::WORDS),
    WordSet::new("Word lists", search::WORDS),
    WordSet::new("Recognizers", recognizers::WORDS).starting(recognizers::start),
    WordSet::new("Enumerations and structures", enums::WORDS).starting(enums::start),
    WordSet::new("VFX source", c_constants::WORDS),
    WordSet::new("VFX source", externs::WORDS).starting(externs::start),
    WordSet::new("Calling C", c_calls::WORDS).starting(c_calls::start).forgetting(c_calls::forget_from),
    WordSet::new("Terminal and process", system::WORDS),
    WordSet::new("Tools", tools::WORDS),
    WordSet::new("Tools", word_search::WORDS),
    WordSet::new("Tools", see::WORDS),
    WordSet::new("Tools", records::WORDS),
    WordSet::new("Tools", stepper::WORDS).forgetting(stepper::forget_from),
    WordSet::new(TASKS, tasks::WORDS),
    WordSet::new(GFORTH_COMPILING, gforth::compiling::WORDS),
    WordSet::new(GFORTH_CONTROL, gforth::exceptions::WORDS),
    WordSet::new(GFORTH_NUMBERS, gforth::numbers::WORDS),
    WordSet::new(GFORTH_FILES, gforth::files::WORDS),
];

macro_rules! kernel {
    ($($heading:tt: $file:literal,)*) => {
        &[$(($heading, $file, include_str!(concat!("../../forth/", $file)))),*]
    };
}

/// The words written in Forth. Loading them runs only Rust, so starting compiles nothing, and
/// `text::kernel` puts off reading most definitions.
const KERNEL: &[(&str, &str, &str)] = kernel! {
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
    "Calling C": "idioms.fth",
    GFORTH_CELLS: "gforth/arithmetic.fth",
    GFORTH_CELLS: "gforth/structures.fth",
    GFORTH_STRINGS: "gforth/strings.fth",
    GFORTH_FILES: "gforth/files.fth",
    GFORTH_NUMBERS: "gforth/numbers.fth",
    GFORTH_CONTROL: "gforth/control.fth",
    GFORTH_COMPILING: "gforth/compiling.fth",
    TASKS: "tasks.fth",
};

pub fn path_of(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

/// Removes `first` and all later words.
fn forget(machine: &mut Machine, first: WordId) -> Outcome<()> {
    if !(machine.dictionary.builtin_count..machine.dictionary.count()).contains(&first) {
        return Err(Throw::with(code::BAD_FORGET, "the system's own words cannot be removed"));
    }
    compiler::forget_definitions(machine, first);
    machine.forget_from(first);
    WORD_SETS.iter().for_each(|set| (set.forget_from)(machine, first));
    on_demand::forget_from(machine, first)
}

pub fn boot(machine: &mut Machine) -> Outcome<()> {
    for primitive in jit::primitives() {
        let word =
            machine.dictionary.add_builtin(primitive.name, !primitive.help.is_empty(), Action::Primitive(primitive))?;
        machine.dictionary[word].compile_only = matches!(primitive.name, "i" | "j" | "k" | "unloop");
    }
    for set in WORD_SETS {
        add_under(machine, set.heading, |machine| set.words.iter().try_for_each(|entry| add_entry(machine, entry)))?;
    }
    add_addresses(machine)?;
    WORD_SETS.iter().try_for_each(|set| (set.start)(machine))?;
    machine.dictionary.order.insert(0, INTERNAL_LIST);
    for (heading, name, text) in KERNEL {
        add_under(machine, heading, |machine| kernel::load(machine, name, text))?;
    }
    machine.dictionary.order.remove(0);
    // ALLOT must not give back the system's own data.
    let (start, here) = (machine.dictionary.builtin(Builtin::DataStart), machine.dictionary.here());
    machine.dictionary.set_action(start, Action::Constant(here as i64));
    machine.dictionary.builtin_count = machine.dictionary.count();
    // A handle without its word is a fault of the system's, which must show now and not when it is used.
    Builtin::ALL.iter().for_each(|&builtin| _ = machine.dictionary.builtin(builtin));
    machine.dictionary.latest = 0;
    Ok(())
}

fn add_under(machine: &mut Machine, heading: &str, add: impl FnOnce(&mut Machine) -> Outcome<()>) -> Outcome<()> {
    let first = machine.dictionary.count();
    add(machine)?;
    if GIVING_WAY.contains(&heading) {
        for word in first..machine.dictionary.count() {
            machine.dictionary[word].gives_way = machine.dictionary[word].list != INTERNAL_LIST;
        }
    }
    Ok(())
}

fn add_entry(machine: &mut Machine, entry: &Entry) -> Outcome<()> {
    let word = machine.dictionary.add_builtin(entry.name, !entry.help.is_empty(), Action::Host(entry.run))?;
    machine.dictionary[word].compile_only = matches!(entry.timing, Timing::Compiling);
    machine.dictionary[word].compilation = match entry.timing {
        Timing::Ordinary => Compilation::Default,
        Timing::Immediate | Timing::Compiling => Compilation::Immediate,
        Timing::Dual(compile) => Compilation::Dual(machine.dictionary.add_builtin("", false, Action::Host(compile))?),
    };
    Ok(())
}

/// Tells the words written in Forth where the system keeps things.
fn add_addresses(machine: &mut Machine) -> Outcome<()> {
    let constants = [
        ("'base", offset_of!(Registers, base)),
        ("'state", offset_of!(Registers, state)),
        ("'>in", offset_of!(Registers, to_in)),
        ("'blk", offset_of!(Registers, blk)),
        ("'hold", offset_of!(Registers, hold)),
        ("'outer-hold", offset_of!(Registers, outer_hold)),
        ("'user-area", offset_of!(Registers, user_area)),
        ("'pad", offset_of!(Registers, pad)),
        ("'s0", offset_of!(Registers, s0)),
        ("'f0", offset_of!(Registers, f0)),
        ("'r0", offset_of!(Registers, r0)),
        ("'errno", offset_of!(Registers, errno)),
        ("'newest-out", offset_of!(Registers, outs.newest)),
        ("'out-count", offset_of!(Registers, outs.count)),
        ("'out-records", offset_of!(Registers, outs.records)),
        ("/out-record", size_of::<OutRecord>()),
        ("/hold", HOLD_SIZE),
        ("/user-area", USER_AREA_SIZE),
        ("dp", machine.dictionary.here_address()),
        ("data-start", machine.dictionary.data.start()),
        ("data-end", machine.dictionary.data.end()),
    ];
    constants.into_iter().try_for_each(|(name, value)| {
        machine.dictionary.add_builtin(name, false, Action::Constant(value as i64)).map(drop)
    })
}
