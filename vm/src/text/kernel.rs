//! The system's own colon definitions are read when they are first needed, so that start-up pays only for their names.
//!
//! ```text
//! : third ( x1 x2 x3 -- x1 x2 x3 x1 ) >r over r> swap ; compile-only \ Help.
//!         '------------ passed over at the start -----' '-- interpreted at once
//! ```
//! Until then the word counts as one written in Rust, whose action is to read itself and run. Compiling a call or
//! ticking the word reads it too, so that the JIT can inline it. It is read with the words and recognizers that
//! there were at its place in the source, whatever the program has done since.

use super::past::Past;
use super::recognition::{self, Saved};
use super::{compiler, input, interpreter};
use crate::dictionary::{FORTH_LIST, INTERNAL_LIST};
use crate::ir::WordId;
use crate::runtime::{Action, Kind, Machine};
use crate::throw::Outcome;
use memchr::memmem::Finder;
use std::path::Path;

/// A definition with one of these makes more words, which it cannot do among a program's: a marker might remove them.
const SIGNS_OF_GROWTH: [&str; 2] = [" does> ", " [: "];

#[derive(Default)]
struct Kernel {
    /// The file that is being loaded.
    text: &'static str,
    /// Where that file has a sign of growth, the last first.
    growth: Vec<usize>,
    /// Each definition that was passed over, from after its name to its `;`.
    bodies: Vec<&'static str>,
    recognizers: Option<Saved>,
    strings: Vec<Box<[u8]>>,
}

/// Its number is the place of its text in `bodies`.
static UNREAD: Kind = Kind { run: |machine, word, _| read(machine, word).and_then(|()| machine.run(word)) };

/// Loads a file of the system's own. In such a file a definition's further lines are indented.
pub fn load(machine: &mut Machine, name: &str, text: &'static str) -> Outcome<()> {
    let places = |sign: &'static str| Finder::new(sign).find_iter(text.as_bytes()).collect::<Vec<_>>();
    let mut growth: Vec<usize> = SIGNS_OF_GROWTH.into_iter().flat_map(places).collect();
    growth.sort_unstable_by(|a, b| b.cmp(a));
    let recognizers = Some(recognition::save_recognizers(machine)?);
    let kernel = machine.state_mut::<Kernel>();
    (kernel.text, kernel.growth, kernel.recognizers) = (text, growth, recognizers);
    interpreter::include_text(machine, Path::new(name), text.as_bytes().into())
}

/// Passes over the definition of `word`, which `:` has just begun in a file of the system's. Tells whether it could.
pub fn pass_over(machine: &mut Machine, word: WordId) -> Outcome<bool> {
    let start = input::source_mut(machine).line_position as usize + input::position(machine);
    let kernel = machine.state_mut::<Kernel>();
    let (body, further_lines) = body_of(&kernel.text[start..]);
    while kernel.growth.pop_if(|place| *place < start).is_some() {}
    if kernel.growth.last().is_some_and(|&place| place < start + body.len()) {
        return Ok(false);
    }
    kernel.bodies.push(body);
    let action = Action::OfKind(&UNREAD, kernel.bodies.len() as u32 - 1);
    machine.dictionary.set_action(word, action);
    machine.dictionary.reveal(word);
    (0..further_lines).try_for_each(|_| input::refill(machine).map(drop))?;
    let end = start + body.len() - input::source_mut(machine).line_position as usize;
    machine.registers().to_in.set(end as i64);
    if input::rest(machine).starts_with(b" \\ ") {
        input::skip_line(machine);
    }
    Ok(true)
}

/// The text up to the last `;` of the lines that belong together, and how many lines follow the first.
fn body_of(text: &str) -> (&str, usize) {
    let bytes = text.as_bytes();
    let mut line_ends = memchr::memchr_iter(b'\n', bytes).enumerate();
    let (further_lines, end) = line_ends.find(|&(_, end)| bytes.get(end + 1) != Some(&b' ')).expect("a last line");
    // In a help text, a semicolon has no space before it, or a full stop after it.
    let ends_code = |&at: &usize| bytes[at - 1] == b' ' && bytes[at + 1].is_ascii_whitespace();
    let semicolon = memchr::memrchr_iter(b';', &bytes[..end]).find(ends_code).expect("a definition's end");
    (&text[..=semicolon], further_lines)
}

/// Gives `word` its code, if it has been passed over.
#[inline]
pub fn read(machine: &mut Machine, word: WordId) -> Outcome<()> {
    UNREAD.number_of(&machine.dictionary[word].action).map_or(Ok(()), |number| read_body(machine, word, number))
}

/// For a call that is being compiled. During start-up it reads only a word that must be inlined.
#[inline]
pub fn read_callee(machine: &mut Machine, word: WordId) -> Outcome<()> {
    let is_starting = machine.dictionary.builtin_count == WordId::MAX;
    if is_starting && !machine.dictionary[word].compile_only { Ok(()) } else { read(machine, word) }
}

#[cold]
fn read_body(machine: &mut Machine, word: WordId, number: u32) -> Outcome<()> {
    let kernel = machine.state::<Kernel>();
    let (body, recognizers) = (kernel.bodies[number as usize], kernel.recognizers.clone().expect("set by load"));
    let past = Past { order: vec![INTERNAL_LIST, FORTH_LIST], exact_case: false, recognizers };
    past.visit(machine, word, |machine| {
        interpreter::with_source(machine, input::Source::evaluated(body.as_ptr() as i64, body.as_bytes()), |machine| {
            compiler::begin_definition(machine, word, compiler::Ending::Nothing);
            interpreter::interpret(machine)
        })
    })
}

/// Gives a compiled string its place: in data space, unless it is read late, when that belongs to the program.
pub fn store_text(machine: &mut Machine, text: &[u8]) -> Outcome<i64> {
    if machine.dictionary.horizon == WordId::MAX {
        return machine.dictionary.append(text).inspect(|_| machine.dictionary.align());
    }
    Ok(machine.state_mut::<Kernel>().strings.push_mut(text.into()).as_ptr() as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_ends_at_its_last_semicolon() {
        assert_eq!(body_of("( -- ) a ; immediate \\ Do it; up to ;.\n: b ;\n"), ("( -- ) a ;", 0));
        assert_eq!(body_of("\\ Help.\n  postpone ;\n  b ;\n\n"), ("\\ Help.\n  postpone ;\n  b ;", 2));
    }
}
