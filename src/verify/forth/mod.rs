//! Loads the bindings in a Forth, and tries their words. It is a process of its own, as a wrong word may do anything.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use crate::Dialect;
use crate::verify::check::{Cell, Check, State};
use crate::verify::conversation::converse;

/// What a word made of one input: what it left, or the code that it threw.
pub type Reply = Result<State, i64>;

/// Runs each check's word on the given input. The error is a message.
pub fn try_words(
    trials: &[(&Check, &State)],
    bindings: &Path,
    dialect: Dialect,
    folder: &Path,
) -> Result<Vec<Reply>, String> {
    let [prelude, script] = ["verify-prelude.fth", "verify-trials.fth"].map(|name| folder.join(name));
    let written = std::fs::write(&prelude, include_str!("prelude.fth"))
        .and_then(|()| std::fs::write(&script, script_for(trials)));
    written.map_err(|cause| format!("cannot write {}: {cause}", script.display()))?;

    let (name, mut command) = match dialect {
        Dialect::Gforth => ("gforth", Command::new("gforth")),
        _ => {
            let program = std::env::current_exe().map_err(|cause| format!("cannot find this program: {cause}"))?;
            let mut command = Command::new(program);
            command.arg("run");
            ("the bundled Forth", command)
        }
    };
    command.args([&prelude, &Path::new(".").join(bindings), &script]).args(["-e", "bye"]);
    let answers = converse(&mut command, "", trials.len() + 1, folder).map_err(|failure| {
        match failure.answered.checked_sub(1).and_then(|done| trials.get(done)) {
            Some((check, _)) => format!("at or after {}, {name} {}", check.word, failure.cause),
            None => format!("the bindings do not load: {name} {}", failure.cause),
        }
    })?;
    let reply = |(answer, (check, _)): (&String, &(&Check, &State))| match State::parse(answer) {
        Some(mut state) => {
            check.clear_padding(&mut state);
            Ok(state)
        }
        None => Err(answer.trim_start_matches('!').trim().parse().unwrap_or(-1)),
    };
    Ok(answers[1..].iter().zip(trials).map(reply).collect())
}

fn script_for(trials: &[(&Check, &State)]) -> String {
    let largest_window = trials.iter().map(|(_, input)| input.memory.len()).max().unwrap_or_default();
    // The first, empty trial tells that the bindings have loaded.
    let mut script = format!("DECIMAL verify:clear {largest_window} verify:reserve\n0 verify:try x\n");
    for (check, input) in trials {
        let _ = write!(script, "{} verify:try {}", check.start, input.memory_token());
        for cell in &input.cells {
            let _ = match cell {
                Cell::Number(number) => write!(script, " ${number:X}"),
                Cell::Address(distance) => write!(script, " verify:base ${distance:X} +"),
            };
        }
        script.extend(input.floats.iter().map(|bits| format!(" ${bits:X} verify:>f")));
        let _ = writeln!(script, " {}", check.forth);
    }
    script
}
