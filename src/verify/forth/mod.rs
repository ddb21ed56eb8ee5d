//! Loads the bindings in a Forth, and tries their words. It is a process of its own, as a wrong word may do anything.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use forthbind_templates::{Dialect, THUNK_PREFIX};

use super::check::{Check, Loan, Shows, Stage};
use super::conversation::{between_answers, converse};
use super::oracle::{LIBRARIES, Oracle};
use super::plan::Plan;
use super::stand_ins::{ARENA, WINDOW};
use super::trial::{ADDRESS_RANGE, Cell, Ending, Input, Outcome, Windows};
use crate::shim;

/// The file in which `stand_ins/loader.c` notes the libraries that the Forth asks for.
const LIBRARY_LOG: &str = "libraries-asked-for";
/// Prints an empty answer.
const ANSWER: &str = "CR .( =?=) CR";

/// A Forth, and the bindings that it is to load.
pub struct Forth<'a> {
    pub dialect: Dialect,
    bindings: &'a Path,
    /// The scratch folder, which holds the C program.
    pub folder: &'a Path,
    has_stand_ins: bool,
}

impl<'a> Forth<'a> {
    pub fn new(plan: &Plan, bindings: &'a Path, folder: &'a Path) -> Self {
        Self { dialect: plan.dialect, bindings, folder, has_stand_ins: plan.stand_ins.is_some() }
    }

    /// Runs each check's word on the given input. The error is a message.
    pub fn try_words(&self, trials: &[(&Check, &Input)], oracle: &Oracle) -> Result<Vec<Outcome>, String> {
        let prelude = self.write("verify-prelude.fth", include_str!("prelude.fth"))?;
        let script = self.write("verify-trials.fth", &self.script(trials, oracle))?;
        let (name, mut command) = (self.name(), self.command(&[prelude, Path::new(".").join(self.bindings), script])?);
        // The first answer tells that the bindings have loaded, the second that all else is ready.
        let answers = converse(&mut command, "", trials.len() + 2, self.folder).map_err(|failure| {
            let cause = failure.cause;
            match failure.answered.checked_sub(2).and_then(|done| trials.get(done)) {
                Some((check, _)) => format!("at or after {}, {name} {cause}", check.word),
                None if failure.answered == 0 => format!("the bindings do not load: {name} {cause}"),
                None => format!("the stand-ins for the libraries cannot be put in place: {name} {cause}"),
            }
        })?;
        let outcome = |(answer, (check, input)): (&String, &(&Check, &Input))| {
            let garbled = || Outcome { ending: Ending::Threw(-1), ..Outcome::default() };
            let mut outcome = Outcome::parse(answer, &input.memory).unwrap_or_else(garbled);
            check.undo_padding(input, &mut outcome);
            outcome
        };
        Ok(answers[2..].iter().zip(trials).map(outcome).collect())
    }

    /// The names of the libraries that the words wanted opened while they were tried.
    pub fn libraries_asked_for(&self) -> BTreeSet<String> {
        std::fs::read_to_string(self.folder.join(LIBRARY_LOG)).unwrap_or_default().lines().map(str::to_owned).collect()
    }

    /// The words that a part of a file defines, as the Forth itself lists them.
    pub fn words_defined_in(&self, text: &str, part: Range<usize>) -> Result<BTreeSet<String>, String> {
        let listing = format!("\n{ANSWER} WORDS\n");
        let source = [&text[..part.start], &listing, &text[part], &listing, ANSWER].concat();
        let mut command = self.command(&[self.write("verify-words.fth", &source)?])?;
        let lists = between_answers(&mut command, 3, self.folder)
            .map_err(|failure| format!("the bindings' words cannot be listed: {} {}", self.name(), failure.cause))?;
        let before: HashSet<_> = lists[0].split_whitespace().collect();
        Ok(lists[1].split_whitespace().filter(|word| !before.contains(word)).map(str::to_owned).collect())
    }

    fn name(&self) -> &'static str {
        self.dialect.abilities().program.unwrap_or("the bundled Forth")
    }

    /// A command that loads the files and ends.
    fn command(&self, files: &[PathBuf]) -> Result<Command, String> {
        let mut command = match self.dialect.abilities().program {
            Some(program) => Command::new(program),
            None => {
                let program = std::env::current_exe().map_err(|cause| format!("cannot find this program: {cause}"))?;
                let mut command = Command::new(program);
                command.arg("run");
                command
            }
        };
        command.args(files).args(["-e", "bye"]);
        if self.has_stand_ins {
            self.preload_stand_ins(&mut command);
        }
        Ok(command)
    }

    /// Sets what `stand_ins/loader.c` reads.
    fn preload_stand_ins(&self, command: &mut Command) {
        // `LD_PRELOAD` cannot hold a path with a space.
        let mut folders = self.folder.as_os_str().to_owned();
        if let Some(others) = std::env::var_os("LD_LIBRARY_PATH").filter(|others| !others.is_empty()) {
            folders.extend([":".as_ref(), others.as_os_str()]);
        }
        command.env("LD_LIBRARY_PATH", folders).env("LD_PRELOAD", LIBRARIES.join(" "));
        // A shim may load GLib, and the bundled Forth would then set its log writer by calling a stand-in.
        command.env("FORTHBIND_GLIB_BACKTRACE", "0");
        command.env("FB__LIBRARY_LOG", self.folder.join(LIBRARY_LOG));
        command.env("FB__OWN_SYMBOLS", [self.dialect.abilities().own_symbols, &[THUNK_PREFIX]].concat().join(" "));
        command.env("FB__SHIM", shim::path_beside(self.bindings).file_name().unwrap_or_default());
    }

    fn script(&self, trials: &[(&Check, &Input)], oracle: &Oracle) -> String {
        let (mut windows, mut callbacks) = (Windows::default(), HashSet::new());
        let (mut needs, mut lines) = (String::new(), String::new());
        for (check, input) in trials {
            let window = windows.number(&input.memory, |digits| needs.extend(["verify:keep ", digits, "\n"]));
            let _ = write!(lines, "{} {window} verify:try", check.start);
            write_input(&mut lines, &check.stage, input);
            let _ = write!(lines, " {}", check.forth);
            if let Shows::Callback(callback) = &check.shows {
                if callbacks.insert(&callback.name) {
                    needs.extend([&callback.definition, "\n"]);
                }
                let _ = write!(lines, " {} verify:call-back", oracle.number(&check.c).unwrap_or_default());
            }
            lines.push('\n');
        }
        let room = if self.has_stand_ins {
            // The first beat faults if they are not there.
            let places = format!("${ARENA:X} TO verify:pulse verify:beat  ${WINDOW:X} TO verify:room");
            format!("{places}\n{}verify:finish 2DROP", include_str!("stand-ins.fth"))
        } else {
            let largest = trials.iter().map(|(_, input)| input.memory.len()).max().unwrap_or_default();
            format!("{largest} {ADDRESS_RANGE} verify:reserve")
        };
        let count = windows.count();
        format!("DECIMAL verify:clear {ANSWER}\n{room}\n{count} verify:windows\n{needs}{ANSWER}\n{lines}")
    }

    fn write(&self, name: &str, text: &str) -> Result<PathBuf, String> {
        let path = self.folder.join(name);
        std::fs::write(&path, text).map_err(|cause| format!("cannot write {}: {cause}", path.display())).map(|()| path)
    }
}

/// Forth that sets the stand-ins, and puts the input on the stacks.
fn write_input(line: &mut String, stage: &Stage, Input { stacks, answer, .. }: &Input) {
    let Stage { subject, recorder, extras, loans } = stage;
    if (*subject, *recorder, *extras, *answer) != (0, 0, 0, 0) {
        let _ = write!(line, " {subject} {recorder} ${extras:X} ${answer:X} verify:expect");
    }
    for Loan { variable, size, bytes, count } in loans {
        let _ = write!(line, " ${variable:X} {size} ${bytes:X} {count} verify:lend");
    }
    for cell in &stacks.cells {
        let _ = match cell {
            Cell::Number(number) => write!(line, " ${number:X}"),
            Cell::Address(distance) => write!(line, " verify:base ${distance:X} +"),
        };
    }
    line.extend(stacks.floats.iter().map(|bits| format!(" ${bits:X} verify:>f")));
}
