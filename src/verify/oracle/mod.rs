//! Asks the C program what each check must give.

mod program;
pub mod toolchain;

use std::fmt::Write;
use std::path::Path;

use forthbind_importer::model::Module;

use self::program::Program;
use self::toolchain::Toolchain;
use crate::Error;
use crate::verify::check::{Cell, Check, Kind, State};
use crate::verify::conversation::converse;

pub struct Oracle<'a> {
    program: Program,
    tools: &'a Toolchain,
    folder: &'a Path,
    /// The requests that open the libraries, with which each conversation starts.
    opening: Vec<String>,
}

/// What C makes of one input.
#[derive(Debug, Clone, PartialEq)]
pub enum Answer {
    Leaves(State),
    /// C leaves it undefined, or it depends on where the window is.
    Undefined,
    /// The compiler does not see the declaration that clang saw.
    Unknown,
}

/// What the libraries lack.
#[derive(Default)]
pub struct Missing {
    pub symbols: Vec<String>,
    /// Why each library that does not open does not.
    pub libraries: Vec<String>,
}

impl<'a> Oracle<'a> {
    pub fn new(checks: &[Check], module: &Module, tools: &'a Toolchain, folder: &'a Path) -> Result<Self, Error> {
        let program = Program::build(checks.iter().map(|check| &check.c), module, tools, folder)?;
        let request = |library: &String| {
            let mut in_folders = module.linkage.folders.iter().map(|folder| folder.join(library));
            let found = in_folders.find(|path| !library.contains('/') && path.is_file());
            format!("l {}", found.unwrap_or_else(|| library.into()).display()).replace('\n', " ")
        };
        Ok(Self { program, tools, folder, opening: module.linkage.libraries.iter().map(request).collect() })
    }

    pub fn missing(&self, symbols: &[&str]) -> Result<Missing, Error> {
        let requests: Vec<_> = symbols.iter().map(|symbol| format!("s {symbol}")).collect();
        let mut libraries = self.ask(&[&self.opening[..], &requests].concat())?;
        let found = libraries.split_off(self.opening.len());
        libraries.retain(|refusal| !refusal.is_empty());
        let lacking = symbols.iter().zip(found).filter(|(_, found)| found != "1");
        Ok(Missing { symbols: lacking.map(|(symbol, _)| symbol.to_string()).collect(), libraries })
    }

    /// The answer to each input of each check.
    pub fn answers(&self, checks: &[Check]) -> Result<Vec<Vec<Answer>>, Error> {
        let mut trials = Vec::new();
        for (check, input) in checks.iter().flat_map(|check| check.inputs.iter().map(move |input| (check, input))) {
            let reordered = check.reorder.as_ref().map(|reorder| reorder.for_compiler(&input.memory));
            let input = State { memory: reordered.unwrap_or_else(|| input.memory.clone()), ..input.clone() };
            trials.push(self.request(check, &input, false));
            if may_depend_on_chance(check) {
                trials.push(self.request(check, &input, true));
            }
        }
        let mut replies = self.run(trials)?.into_iter();
        let mut next = |check: &Check| without_padding(replies.next().unwrap_or(Answer::Unknown), check);
        let mut answer = |check: &Check, input: &State| {
            let mut answer = next(check);
            if may_depend_on_chance(check) && next(check) != answer {
                return Answer::Undefined;
            }
            if let (Answer::Leaves(state), Some(reorder)) = (&mut answer, &check.reorder) {
                state.memory = reorder.for_word(&input.memory, &state.memory);
            }
            answer
        };
        Ok(checks.iter().map(|check| check.inputs.iter().map(|input| answer(check, input)).collect()).collect())
    }

    /// The line that asks for a trial; none if the compiler refused the statement.
    fn request(&self, check: &Check, input: &State, is_shifted: bool) -> Option<String> {
        let (batch, case) = self.program.places.get(&check.c)?;
        let start = check.start;
        let (shifted, cells, floats) = (u8::from(is_shifted), input.cells.len(), input.floats.len());
        let mut line = format!("t {batch:X} {case:X} {shifted} {start:X} {cells:X} {floats:X}");
        for cell in &input.cells {
            let _ = match cell {
                Cell::Number(number) => write!(line, " {number:X}"),
                Cell::Address(distance) => write!(line, " @{distance:X}"),
            };
        }
        line.extend(input.floats.iter().map(|bits| format!(" {bits:X}")));
        Some(format!("{line} {}", input.memory_token()))
    }

    fn run(&self, trials: Vec<Option<String>>) -> Result<Vec<Answer>, Error> {
        let is_asked: Vec<_> = trials.iter().map(Option::is_some).collect();
        if !is_asked.contains(&true) {
            return Ok(vec![Answer::Unknown; trials.len()]);
        }
        let requests: Vec<_> = self.opening.iter().cloned().chain(trials.into_iter().flatten()).collect();
        let mut replies = self.ask(&requests)?.into_iter().skip(self.opening.len());
        let answer = |is_asked: bool| match is_asked.then(|| replies.next()).flatten().filter(|reply| reply != "?") {
            Some(reply) => State::parse(&reply).map_or(Answer::Undefined, Answer::Leaves),
            None => Answer::Unknown,
        };
        Ok(is_asked.into_iter().map(answer).collect())
    }

    fn ask(&self, requests: &[String]) -> Result<Vec<String>, Error> {
        let input: String = requests.iter().flat_map(|request| [request, "\n"]).collect();
        let mut command = self.tools.command_to_run(&self.program.path);
        converse(&mut command, &input, requests.len(), self.folder).map_err(|failure| {
            let cure = "a program for another machine needs qemu-user, and TMPDIR must allow programs to run";
            Error::Compiler(format!(
                "the program that `{}` built {}; {cure}",
                self.tools.compiler.name(),
                failure.cause
            ))
        })
    }
}

/// Such a check is tried twice, on other addresses and among other bytes.
fn may_depend_on_chance(check: &Check) -> bool {
    check.kind == Kind::Routine
}

fn without_padding(mut answer: Answer, check: &Check) -> Answer {
    if let Answer::Leaves(state) = &mut answer {
        check.clear_padding(state);
    }
    answer
}
