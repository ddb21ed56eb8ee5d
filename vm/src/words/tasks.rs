//! What tasks need from Rust. `tasks.fth` has their words.

use super::{Entry, defining, word};
use crate::runtime::Machine;
use crate::sys::os::console;
use crate::text::diagnosis;
use crate::throw::{Outcome, code};

pub const WORDS: &[Entry] = &[
    word("(run-task)", "( i*x xt -- j*x n )", "", run_task),
    word("task-end", "( -- n )", "", |m| m.push(code::TASK_END)),
    word("(hand-on)", "( xt -- )", "", |m| {
        let starter = m.pop_word()?;
        defining::hand_on(m, &"ACTIVATE", starter)
    }),
];

/// An error is printed at once, as nothing may ever wait for the task.
fn run_task(machine: &mut Machine) -> Outcome<()> {
    let action = machine.pop_word()?;
    let (context, outcome) = (&machine.registers().context, machine.run(action));
    let thrown = match outcome {
        Ok(()) => 0,
        Err(throw) if throw.code() == code::TASK_END => 0,
        Err(throw) if throw.code() == code::ABANDONED => return Err(throw),
        Err(throw) => {
            console::complain(&format!("{}\n  in a task, which has ended", diagnosis::describe(machine, &throw)));
            throw.code()
        }
    };
    context.sp.set(machine.thread().data.end());
    context.fp.set(machine.thread().floats.end());
    machine.push(thrown)
}
