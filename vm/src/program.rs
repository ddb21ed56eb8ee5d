//! The VM as the whole process: what `forthbind run` and `forthbind repl` do.

use crate::machine::Machine;
use crate::native::{console, gate, signals, thread};
use crate::throw::{Outcome, code};
use crate::{Error, Limits, Vm};
use std::convert::Infallible;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

const FAILURE: i32 = 1;

pub enum Script {
    File(PathBuf),
    Text(OsString),
}

pub struct Program {
    pub limits: Limits,
    /// The size of the main thread's machine stack, if not the one that the process was given.
    pub call_stack: Option<usize>,
    /// With the program's name first.
    pub arguments: Vec<OsString>,
    pub scripts: Vec<Script>,
    /// Whether standard input is interpreted after the scripts.
    pub converses: bool,
}

impl Program {
    /// Ends the process, unless the VM cannot start.
    pub fn run(self) -> Result<Infallible, Error> {
        thread::limit_call_stack(self.call_stack).map_err(|error| {
            Error::new(code::UNSUPPORTED, format!("error: cannot set the size of the call stack: {error}"))
        })?;
        Vm::with_limits(self.limits.clone())?.with_machine(|machine| {
            signals::catch_interrupts();
            machine.process.is_owned = true;
            let outcome = gate::contain(|| self.interpret(machine)).and_then(|()| machine.leave(0));
            let throw = outcome.expect_err("leaving ends the process");
            console::complain(&machine.describe(&throw));
            let _ = machine.leave(FAILURE);
            std::process::exit(FAILURE)
        })
    }

    fn interpret(self, machine: &mut Machine) -> Outcome<()> {
        machine.set_arguments(self.arguments)?;
        let loaded = self.scripts.into_iter().try_for_each(|script| match script {
            Script::File(path) => machine.include_path(&path, false),
            Script::Text(text) => machine.include_command(text.into_vec()),
        });
        match loaded {
            Err(throw) if throw.code() == code::QUIT => {}
            Err(throw) if self.converses => {
                console::complain(&machine.describe(&throw));
                machine.thread().empty_stacks();
            }
            Ok(()) if self.converses => {}
            loaded => return loaded,
        }
        machine.converse()
    }
}
