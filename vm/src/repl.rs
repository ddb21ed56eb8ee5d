//! The read-eval-print loop, with line editing on a terminal.

mod live;

use crate::runtime::Machine;
use crate::sys::os::{console, prompt, signals};
use crate::text::input::{self, LineEditor, Origin, Source, is_blank};
use crate::text::sources::Sources;
use crate::text::{compiler, diagnosis, interpreter};
use crate::throw::{Outcome, Throw, code, contain};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::io::IsTerminal;
use std::path::PathBuf;

/// The names that Tab completes.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line.as_bytes()[..cursor].iter().rposition(|&byte| is_blank(byte)).map_or(0, |blank| blank + 1);
        let typed = &line[start..cursor];
        let matching = |fits: &dyn Fn(&str) -> bool| -> Vec<String> {
            self.0.iter().filter(|name| name.get(..typed.len()).is_some_and(fits)).cloned().collect()
        };
        // C's names differ by case, so those that match exactly come alone.
        let mut names = matching(&|head| head == typed);
        if names.is_empty() {
            names = matching(&|head| head.eq_ignore_ascii_case(typed));
        }
        names.sort();
        names.dedup();
        Ok((start, names))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {
    /// The editor asks this at each change of the line or the cursor.
    fn highlight_char(&self, line: &str, cursor: usize, _: rustyline::highlight::CmdKind) -> bool {
        prompt::note_typed(line, cursor);
        false
    }
}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let folder = state.or_else(|| std::env::home_dir().map(|home| home.join(".local/state")))?.join("forthbind");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

fn line_editor() -> Option<LineEditor> {
    let config =
        Config::builder().completion_type(CompletionType::List).auto_add_history(true).max_history_size(2000).ok()?;
    let mut editor: Editor<Names, FileHistory> = Editor::with_config(config.build()).ok()?;
    // A history that cannot be read or written is no reason to stop.
    let history = history_file().inspect(|file| _ = editor.load_history(file));
    Some(Box::new(move |machine| {
        editor
            .set_helper(Some(Names(machine.dictionary.visible().map(|word| machine.dictionary.shown(word)).collect())));
        let prompt = if compiler::is_compiling(machine) { "| " } else { "> " };
        let _ = console::flush();
        let line = live::await_line(machine, prompt, || editor.readline(prompt))?;
        // The editor has had its own handler in place.
        signals::catch_interrupts();
        history.iter().for_each(|file| _ = editor.append_history(file));
        match line {
            Ok(line) => Ok(Some(line.into_bytes())),
            Err(ReadlineError::Interrupted) => Err(Throw::new(code::QUIT)),
            Err(_) => Ok(None),
        }
    }))
}

/// Interprets standard input to its end. An error costs the stacks and the open definition, and nothing else.
pub fn converse(machine: &mut Machine) -> Outcome<()> {
    let is_interactive = std::io::stdin().is_terminal();
    if is_interactive {
        input::set_line_editor(machine, line_editor());
        machine.write(concat!(
            "forthbind ",
            env!("CARGO_PKG_VERSION"),
            ". HELP explains words; BYE or Ctrl-D leaves.\n"
        ))?;
    }
    let id = machine.state_mut::<Sources>().register("terminal".into(), Some(Vec::new().into()));
    interpreter::with_source(machine, Source::new(Origin::Terminal, id), |machine| {
        loop {
            let line = contain(|| Ok(input::refill(machine)? && interpreter::interpret(machine).map(|()| true)?));
            match line {
                Ok(false) => return Ok(()),
                Ok(true) if is_interactive && !compiler::is_compiling(machine) => {
                    machine.write(acknowledgement(machine))?
                }
                Ok(true) => {}
                Err(throw) => recover(machine, throw, is_interactive)?,
            }
        }
    })
}

fn acknowledgement(machine: &Machine) -> String {
    match (machine.depth(), machine.float_depth()) {
        (0, 0) => " ok\n".into(),
        (depth, 0) => format!(" ok <{depth}>\n"),
        (depth, floats) => format!(" ok <{depth}> F<{floats}>\n"),
    }
}

fn recover(machine: &mut Machine, throw: Throw, is_interactive: bool) -> Outcome<()> {
    if throw.code() != code::QUIT {
        let throw = throw.within(input::place(machine));
        machine.write(if is_interactive { "\n" } else { "" })?;
        console::complain(&diagnosis::describe(machine, &throw));
        machine.thread().empty_stacks();
    }
    interpreter::abandon_open_work(machine, 0, 0);
    Ok(())
}
