//! Asks the C program what each check must give.

mod program;
mod source;
pub mod toolchain;

use std::fmt::Write;
use std::path::Path;

pub use self::program::LIBRARIES;
use self::program::Program;
use self::toolchain::Toolchain;
use super::agreement::agrees;
use super::check::{Check, Form, Loan, Stage, Statement};
use super::conversation::converse;
use super::plan::Plan;
use super::stand_ins::is_in_probes;
use super::trial::{Cell, Input, Outcome, Stacks, Windows};
use crate::Error;

/// How often the trials of code with a memory are run again, each time without those that C left undefined.
const MAX_REPLAYS: usize = 8;

pub struct Oracle<'a> {
    program: Program<'a>,
    tools: &'a Toolchain,
    folder: &'a Path,
    facts: Vec<i64>,
}

/// What C makes of one input.
#[derive(Debug, Clone, PartialEq)]
pub enum Answer {
    Leaves(Outcome),
    /// C leaves it undefined, or it depends on where things are.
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

type Trial<'a> = (&'a Check, &'a Input);

impl<'a> Oracle<'a> {
    pub fn new(plan: &'a Plan, tools: &'a Toolchain, folder: &'a Path) -> Result<Self, Error> {
        let mut oracle = Self { program: Program::build(plan, tools, folder)?, tools, folder, facts: Vec::new() };
        let facts = oracle.ask("f\n")?.concat();
        oracle.facts =
            facts.split_whitespace().flat_map(|it| u64::from_str_radix(it, 16)).map(|it| it as i64).collect();
        Ok(oracle)
    }

    /// Opens the real libraries, in a process of its own, and looks the symbols up.
    pub fn missing(&self, plan: &Plan) -> Result<Missing, Error> {
        let linkage = &plan.module.linkage;
        let open = |library: &String| {
            let mut in_folders = linkage.folders.iter().map(|folder| folder.join(library));
            let found = in_folders.find(|path| !library.contains('/') && path.is_file());
            format!("l {}", found.unwrap_or_else(|| library.into()).display()).replace('\n', " ") + "\n"
        };
        let lookups = plan.symbols.iter().map(|symbol| format!("s {symbol}\n"));
        let mut libraries = self.ask(&linkage.libraries.iter().map(open).chain(lookups).collect::<String>())?;
        let found = libraries.split_off(linkage.libraries.len());
        libraries.retain(|refusal| !refusal.is_empty());
        let lacking = plan.symbols.iter().zip(found).filter(|(_, found)| found != "1");
        Ok(Missing { symbols: lacking.map(|(symbol, _)| symbol.to_string()).collect(), libraries })
    }

    /// The number by which the program knows a statement; none if the compiler refused it.
    pub fn number(&self, statement: &Statement) -> Option<usize> {
        self.program.numbers.get(statement).copied()
    }

    pub fn fact(&self, statement: &Statement) -> Option<i64> {
        self.facts.get(self.number(statement)?).copied()
    }

    /// The answer to each input of each check.
    pub fn answers(&self, checks: &[Check]) -> Result<Vec<Vec<Answer>>, Error> {
        let trials: Vec<_> =
            checks.iter().flat_map(|check| check.inputs.iter().map(move |input| (check, input))).collect();
        let mut answers = self.run_twice(&trials)?;
        self.replay_stateful(&trials, &mut answers)?;
        let mut answers = answers.into_iter();
        Ok(checks.iter().map(|check| answers.by_ref().take(check.inputs.len()).collect()).collect())
    }

    /// Forth runs only the trials that C defines. So for code with a memory, C must have run no others either.
    fn replay_stateful(&self, trials: &[Trial], answers: &mut [Answer]) -> Result<(), Error> {
        let mut run: Vec<_> = (0..trials.len()).filter(|&index| trials[index].0.code.has_state).collect();
        for _ in 0..MAX_REPLAYS {
            let count = run.len();
            run.retain(|&index| matches!(answers[index], Answer::Leaves(_)));
            if run.len() == count {
                return Ok(());
            }
            let again = self.run_twice(&run.iter().map(|&index| trials[index]).collect::<Vec<_>>())?;
            run.iter().zip(again).for_each(|(&index, answer)| answers[index] = answer);
        }
        run.iter().for_each(|&index| answers[index] = Answer::Undefined);
        Ok(())
    }

    /// Code that may depend on chance is run again in other surroundings, and must do the same there.
    fn run_twice(&self, trials: &[Trial]) -> Result<Vec<Answer>, Error> {
        let mut answers = self.run(trials, false)?;
        let is_doubtful =
            |&index: &usize| trials[index].0.code.may_depend_on_chance && matches!(answers[index], Answer::Leaves(_));
        let doubtful: Vec<_> = (0..trials.len()).filter(is_doubtful).collect();
        let again = self.run(&doubtful.iter().map(|&index| trials[index]).collect::<Vec<_>>(), true)?;
        for (index, again) in doubtful.into_iter().zip(again) {
            let (check, _) = trials[index];
            let holds = match (&answers[index], &again) {
                (Answer::Leaves(first), Answer::Leaves(second)) => {
                    agrees(first, second, check.code) && !gives_own_address(first)
                }
                _ => false,
            };
            if !holds {
                answers[index] = Answer::Undefined;
            }
        }
        Ok(answers)
    }

    fn run(&self, trials: &[Trial], is_disturbed: bool) -> Result<Vec<Answer>, Error> {
        let (mut windows, mut window_requests, mut requests) = (Windows::default(), String::new(), String::new());
        let mut shown = Vec::new();
        for (check, input) in trials {
            let number = self.number(&check.c).filter(|_| check.c.form == Form::Action);
            shown.push(number.map(|number| {
                let reordered = check.reorder.as_ref().map(|reorder| reorder.for_compiler(&input.memory).into());
                let memory = reordered.unwrap_or_else(|| input.memory.clone());
                let window = windows.number(&memory, |digits| window_requests.extend(["w ", digits, "\n"]));
                let _ = write!(requests, "t {number:X} {} {:X} {window:X}", u8::from(is_disturbed), check.start);
                write_input(&mut requests, &check.stage, input);
                memory
            }));
        }
        let mut replies = self.ask(&(window_requests + &requests))?.into_iter().skip(windows.count());
        let answer = |(&(check, input), memory): (&Trial, Option<_>)| {
            let Some((memory, reply)) = memory.and_then(|memory| Some((memory, replies.next()?))) else {
                let fact = self.fact(&check.c).map(|fact| Outcome::of_stacks(Stacks::number(fact)));
                return fact.map_or(Answer::Unknown, Answer::Leaves);
            };
            let Some(mut outcome) = Outcome::parse(&reply, &memory) else {
                return if reply == "?" { Answer::Unknown } else { Answer::Undefined };
            };
            if let Some(reorder) = &check.reorder {
                outcome.memory = reorder.for_word(&input.memory, &outcome.memory).into();
            }
            check.undo_padding(input, &mut outcome);
            Answer::Leaves(outcome)
        };
        Ok(trials.iter().zip(shown).map(answer).collect())
    }

    /// One run of the program, with an answer for each line.
    fn ask(&self, requests: &str) -> Result<Vec<String>, Error> {
        if requests.is_empty() {
            return Ok(Vec::new());
        }
        let mut command = self.tools.command_to_run(&self.program.path);
        converse(&mut command, requests, requests.lines().count(), self.folder).map_err(|failure| {
            let cure = "a program for another machine needs qemu-user, and TMPDIR must allow programs to run";
            Error::Compiler(format!(
                "the program that `{}` built {}; {cure}",
                self.tools.compiler.name(),
                failure.cause
            ))
        })
    }
}

/// The rest of a request for a trial, as `driver.c` reads it.
fn write_input(line: &mut String, stage: &Stage, Input { stacks, answer, .. }: &Input) {
    let Stage { subject, recorder, extras, loans } = stage;
    let _ = write!(line, " {subject:X} {recorder:X} {extras:X} {answer:X} {:X}", loans.len());
    for Loan { variable, size, bytes, count } in loans {
        let _ = write!(line, " {variable:X} {size:X} {bytes:X} {count:X}");
    }
    let _ = write!(line, " {:X}", stacks.cells.len());
    for cell in &stacks.cells {
        let _ = match cell {
            Cell::Number(number) => write!(line, " {number:X}"),
            Cell::Address(distance) => write!(line, " @{distance:X}"),
        };
    }
    let _ = write!(line, " {:X}", stacks.floats.len());
    line.extend(stacks.floats.iter().map(|bits| format!(" {bits:X}")));
    line.push('\n');
}

/// Whether it gave the address of something in the C program, which Forth has elsewhere.
fn gives_own_address(outcome: &Outcome) -> bool {
    outcome.stacks.cells.iter().any(|cell| matches!(*cell, Cell::Number(number) if is_in_probes(number as u64)))
}
