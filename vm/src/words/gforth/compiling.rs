//! Names, the input stream and the control structures that need the compiler's help.

use crate::ir::{Op, WordId};
use crate::runtime::Machine;
use crate::text::compiler::{self, Control, Ending, mismatch};
use crate::text::files::Files;
use crate::text::input::{self, Origin, Source};
use crate::text::sources::Sources;
use crate::text::{interpreter, transients};
use crate::throw::{Outcome, Throw, ior};
use crate::words::{Entry, compiling, word};
use std::os::unix::ffi::OsStrExt;

pub const WORDS: &[Entry] = &[
    compiling("recursive", "( -- )", "Let the current definition find its own name.", |m| {
        let definition = compiler::definition(m)?;
        if let Ending::Reveal(word) = definition.ending {
            definition.ending = Ending::Nothing;
            m.dictionary.reveal(word);
        }
        Ok(())
    }),
    word("nextname", "( c-addr u -- )", "Give the next defining word this name, so that it parses none.", |m| {
        m.pop_string().map(|name| compiler::set_next_name(m, name))
    }),
    word("xt?", "( x -- flag )", "Is it an execution token?", |m| {
        m.pop().and_then(|x| m.push_flag(m.dictionary.try_word_of(x).is_some()))
    }),
    word("body>", "( addr -- xt | 0 )", "The word whose body this is.", |m| {
        let body = m.pop()?;
        let owns = |&word: &WordId| body != 0 && m.dictionary.body(word) == body;
        let word = (1..m.dictionary.count()).rfind(owns).map(|word| m.dictionary.original(word));
        m.push(word.map_or(0, |word| m.dictionary.xt(word)))
    }),
    word("table", "( -- wid )", "Make a word list whose names match only in their own letter case.", |m| {
        let list = m.dictionary.new_list();
        m.dictionary.tables.push(list);
        m.push(list.into())
    }),
    word("(variable-of)", "( x \"name\" -- )", "", |m| {
        let x = m.pop()?;
        compiler::define_next(m, crate::runtime::Action::Created(None), &[x]).map(drop)
    }),
    word("interpret", "( i*x -- j*x )", "Interpret the rest of the input buffer.", interpreter::interpret),
    word("execute-parsing", "( i*x c-addr u xt -- j*x )", "Run xt with the string as its input.", |m| {
        let (word, text) = (m.pop_word()?, m.pop_string()?);
        interpreter::with_source(m, Source::evaluated(text.address, &text), |m| m.run(word))
    }),
    word("execute-parsing-file", "( i*x fileid xt -- j*x )", "Run xt with the file as its input, and close it.", |m| {
        let (word, file) = (m.pop_word()?, m.pop()?);
        let path = m.state_mut::<Files>().path(file).map_err(|error| Throw::new(ior(&error)))?;
        let id = m.state_mut::<Sources>().register(path, None);
        interpreter::with_source(m, Source::new(Origin::File(file), id), |m| m.run(word))
    }),
    word("sourcefilename", "( -- c-addr u )", "The name of the file being read, as a temporary string.", |m| {
        let name = innermost_file(m).and_then(|source| m.state::<Sources>().get(source.id)).map(|known| &known.name);
        let name = name.map(|name| name.as_os_str().as_bytes().to_vec()).unwrap_or_default();
        transients::push(m, &name)
    }),
    word("sourceline#", "( -- u )", "The number of the line being read.", |m| {
        m.push(innermost_file(m).map_or(0, |source| source.line_number.into()))
    }),
    compiling("scope", "( -- )", "Begin a stretch whose locals are visible only up to ENDSCOPE.", |m| {
        compiler::definition(m).map(|definition| definition.control.push(Control::Scope(definition.local_count())))
    }),
    compiling("endscope", "( -- )", "End a SCOPE.", |m| {
        let definition = compiler::definition(m)?;
        let Some(Control::Scope(first)) = definition.control.pop() else {
            return Err(mismatch("ENDSCOPE has no SCOPE"));
        };
        definition.hide_locals_from(first);
        Ok(())
    }),
    compiling("contof", "( -- )", "End an OF, and go back to CASE.", |m| {
        let Some(Control::Of(next) | Control::Origin(next)) = compiler::definition(m)?.control.pop() else {
            return Err(mismatch("CONTOF has no OF"));
        };
        let ops = [jump_to_case(m)?, compiler::definition(m)?.place(next)?];
        compiler::emit_as(m, &"CONTOF", &ops)
    }),
    compiling("next-case", "( -- )", "End a CASE, dropping nothing, and go back to its start.", |m| {
        let jump = jump_to_case(m)?;
        let definition = compiler::definition(m)?;
        let Some(Control::Case { end, .. }) = definition.control.pop() else { unreachable!("the jump found it") };
        let end = definition.place(end)?;
        compiler::emit_as(m, &"NEXT-CASE", &[jump, end])
    }),
];

fn innermost_file(machine: &Machine) -> Option<&Source> {
    input::stack(machine).iter().rfind(|source| source.id != 0)
}

/// Few cases are loops, so a `CASE` gets a label at its start only when something goes back there.
fn jump_to_case(machine: &mut Machine) -> Outcome<Op> {
    let definition = compiler::definition(machine)?;
    let Some(&Control::Case { start, .. }) = definition.control.last() else {
        return Err(mismatch("CONTOF or NEXT-CASE has no CASE"));
    };
    let label = definition.new_label();
    let place = definition.place(label)?;
    definition.insert(start, &[Op::Syntax(&"", 1), place]);
    Ok(Op::Jump(label))
}
