//! Words that the program around the VM adds, such as one that imports a header. Unlike those of [`Vm::define`] they
//! may parse and load source text, and `HELP` describes them.

use crate::api::{Error, Stacks, Vm, plain};
use crate::dictionary::Location;
use crate::runtime::{Action, Machine};
use crate::text::sources::Sources;
use crate::text::{compiler, input, interpreter};
use crate::throw::Throw;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// It may run again inside itself, through a source that it loads.
pub type Run = Box<dyn Fn(&mut Session) -> Result<(), Error> + Send + Sync>;

pub struct HostWord {
    pub name: &'static str,
    pub effect: &'static str,
    pub help: &'static str,
    pub run: Run,
}

/// The system, as a host's word has it.
pub struct Session<'a> {
    machine: &'a mut Machine,
    /// The latest throw of a source that the word loaded, with its places and backtrace.
    failure: Option<Throw>,
}

impl HostWord {
    pub fn add_to(self, vm: &mut Vm) -> Result<(), Error> {
        let Self { name, effect, help, run } = self;
        let run = move |machine: &mut Machine| {
            let mut session = Session { machine, failure: None };
            run(&mut session).map_err(|error| {
                session.failure.filter(|throw| throw.code() == error.code()).unwrap_or_else(|| error.into_throw())
            })
        };
        vm.with_machine(|machine| {
            let word =
                compiler::define(machine, name.as_bytes(), Action::Closure(Arc::new(run)), &[]).map_err(plain)?;
            // `HELP` shows the line of a word's definition, and the comment above it.
            let text = format!("\\ {help}\n{name}  {effect}\n");
            let source = machine.state_mut::<Sources>().register(name.into(), Some(text.into_bytes().into()));
            machine.dictionary[word].location = Location { source, line: 2 };
            Ok(())
        })
    }
}

impl Session<'_> {
    pub fn stacks(&mut self) -> Stacks<'_> {
        Stacks(self.machine)
    }

    /// Takes the rest of the line from the input.
    pub fn parse_line(&mut self) -> Vec<u8> {
        if input::passed_line_end(self.machine) { Vec::new() } else { input::parse(self.machine, b'\n').to_vec() }
    }

    /// The folder of the file being read.
    pub fn source_folder(&self) -> Option<PathBuf> {
        input::source_folder(self.machine)
    }

    /// `INCLUDED`, or `REQUIRED` if `once`.
    pub fn include(&mut self, path: &Path, once: bool) -> Result<(), Error> {
        let outcome = interpreter::include_path(self.machine, path, once);
        outcome.map_err(|throw| plain(self.failure.insert(throw).clone()))
    }
}
