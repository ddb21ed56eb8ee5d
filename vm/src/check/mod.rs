//! Finds a program's mistakes without running it.
//!
//! ```text
//!                     ┌─ in a definition ──► the real compiler ──► operations ─► walk ─► verdict
//! source ─► reader ───┤                                                           ▲  │
//!                     └─ outside one ──► performing ─┬─► its effect ◄── summary ──┘◄─┘
//!                                                    ├─► rehearsal     a word that parses, defines or compiles
//!                                                    └─► really run    the system's own, as `roles` lists them
//! ```
//!
//! A false alarm is worse than a miss. `doubts` says what is left unsaid where the checker cannot know.

mod analyst;
mod comment;
mod doubts;
mod editor;
mod finding;
mod formats;
mod givens;
mod performing;
mod reader;
mod rehearsal;
mod roles;
mod summary;
mod values;
mod verdict;
mod walk;
mod wishes;

use self::analyst::Knowledge;
use self::reader::{Reader, with_reader};
use crate::api::{Error, Vm, plain};
use crate::program::Surroundings;
use crate::runtime::Machine;
use crate::text::{interpreter, kernel, surroundings};
use crate::throw::Outcome;
use std::path::Path;

pub use editor::{Description, Document};
pub use finding::{Finding, Severity};

/// Checks files in order, as `run` would interpret them.
pub struct Checker {
    vm: Vm,
}

impl Checker {
    pub fn new(around: Surroundings) -> Result<Self, Error> {
        let mut checker = Self { vm: Vm::new()? };
        checker.vm.capture_output();
        let read_all =
            |machine: &mut Machine| (1..machine.dictionary.count()).try_for_each(|word| kernel::read(machine, word));
        checker.vm.with_machine(read_all).map_err(plain)?;
        checker.with_reader(|reader| {
            surroundings::set(reader.machine, around);
            reader.machine.runs_only_builtins = true;
            reader.session.known = Knowledge::new(reader.machine);
            reader.session.data_start = reader.machine.dictionary.here() as i64;
        });
        Ok(checker)
    }

    fn with_reader<T>(&self, work: impl FnOnce(&mut Reader) -> T) -> T {
        self.vm.with_machine(|machine| with_reader(machine, work))
    }

    pub fn check_file(&mut self, path: &Path) {
        self.check(path, |machine| interpreter::include_path(machine, path, false));
    }

    fn check(&self, name: &Path, include: impl FnOnce(&mut Machine) -> Outcome<()>) {
        self.with_reader(|reader| {
            let known = reader.session.findings.len();
            if let Err(throw) = reader.lending(include) {
                reader.report_throw(&throw, Default::default());
                reader.session.doubts.has_unseen_names = true;
            }
            let unplaced = reader.session.findings[known..].iter_mut().filter(|it| it.file.as_os_str().is_empty());
            unplaced.for_each(|finding| finding.file = name.into());
            reader.machine.captured = Some(Vec::new());
        });
    }

    /// All that was found so far, in the order of reading.
    pub fn findings(&self) -> Vec<Finding> {
        self.with_reader(|reader| {
            let mut findings = reader.session.findings.clone();
            let idle = reader.session.idle_pointers.clone();
            findings.extend(idle.into_iter().map(|(word, site)| reader.analyst().uncalled(word, site)));
            findings
        })
    }
}
