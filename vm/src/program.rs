//! The VM as the whole process: what `forthbind run` and `forthbind repl` do.

use crate::api::{Error, Limits, Vm};
use crate::repl;
use crate::runtime::Machine;
use crate::sys::os::{console, signals, threads};
use crate::text::{diagnosis, interpreter, surroundings};
use crate::throw::{Outcome, code, contain};
use crate::words::system;
use std::convert::Infallible;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

pub use crate::text::on_demand::cut_bindings;
pub use crate::text::surroundings::{Asker, Imported, Provider, Purpose, Surroundings, Text};

const FAILURE: i32 = 1;

pub enum Script {
    File(PathBuf),
    Text(OsString),
}

#[derive(Default)]
pub struct Program {
    pub limits: Limits,
    /// The size of the main thread's machine stack, if not the one that the process was given.
    pub call_stack: Option<usize>,
    /// With the program's name first.
    pub arguments: Vec<OsString>,
    pub scripts: Vec<Script>,
    /// Whether standard input is interpreted after the scripts.
    pub converses: bool,
    pub surroundings: Surroundings,
}

impl Surroundings {
    pub fn give_to(self, vm: &Vm) {
        vm.with_machine(|machine| surroundings::set(machine, self));
    }
}

impl Program {
    /// Ends the process, unless the VM cannot start.
    pub fn run(self) -> Result<Infallible, Error> {
        threads::limit_call_stack(self.call_stack).map_err(|error| {
            Error::new(code::UNSUPPORTED, format!("error: cannot set the size of the call stack: {error}"))
        })?;
        let vm = Vm::with_limits(self.limits.clone())?;
        self.surroundings.clone().give_to(&vm);
        vm.with_machine(|machine| {
            signals::catch_interrupts();
            signals::end_on_closed_pipe();
            system::own_process(machine);
            let outcome = contain(|| self.interpret(machine)).and_then(|()| system::leave(machine, 0));
            let throw = outcome.expect_err("leaving ends the process");
            console::complain(&diagnosis::describe(machine, &throw));
            let _ = system::leave(machine, FAILURE);
            machine.exit(FAILURE);
            std::process::abort()
        })
    }

    fn interpret(self, machine: &mut Machine) -> Outcome<()> {
        system::set_arguments(machine, self.arguments)?;
        let loaded = self.scripts.into_iter().try_for_each(|script| match script {
            Script::File(path) => interpreter::include_path(machine, &path, false),
            Script::Text(text) => interpreter::include_command(machine, text.into_vec()),
        });
        match loaded {
            Err(throw) if throw.code() == code::QUIT => {}
            Err(throw) if self.converses => {
                console::complain(&diagnosis::describe(machine, &throw));
                machine.thread().empty_stacks();
            }
            Ok(()) if self.converses => {}
            loaded => return loaded,
        }
        repl::converse(machine)
    }
}
