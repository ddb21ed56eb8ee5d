//! Large bindings are read a word at a time, when each is first looked up.
//!
//! ```text
//! $checksum #length DEFINE-ON-DEMAND        loading                    looking gtk_main up
//! C-FUNCTION: gtk_main --               ─►  reserves its number    ─►  interprets its line, in the file's past
//! CREATE table ...                      ─►  interprets it
//! ```
//! The names are found in the text itself, so no stored index can go stale. The text is copied, so the file may change
//! afterwards. Only generated text is known to keep to the layout that [`statements`] expects, and so a file that does
//! not have its checksum is interpreted line by line, as any other.

mod cut;
mod index;
mod statements;

pub use cut::cut_bindings;

use super::files::Files;
use super::input::{self, Origin};
use super::past::Past;
use super::{interpreter, recognition};
use crate::dictionary::Location;
use crate::ffi::LinkScope;
use crate::ir::WordId;
use crate::runtime::{Action, Kind, Machine};
use crate::sys::os::mapping::Buffer;
use crate::throw::{Outcome, Throw};
use index::{Index, Milestones, Stretch};
use statements::{Cursor, DEFINING_WORDS, words_of};
use std::mem::replace;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// The text of one file, and what it is to be read with.
struct Sheet {
    first: WordId,
    text: Arc<Buffer>,
    source: u32,
    first_line: u32,
    milestones: Milestones,
    past: Past,
    scope: Arc<LinkScope>,
}

#[derive(Default)]
struct Sheets(Vec<Arc<Sheet>>);

/// Its number is the place of its sheet in [`Sheets`].
static UNMADE: Kind = Kind { run: |machine, word, _| make(machine, word).and_then(|()| machine.run(word)) };

/// Takes the next `length` bytes of the file that is being read, if they have this checksum.
pub fn load(machine: &mut Machine, sum: u64, length: u64) -> Outcome<()> {
    let is_own = |name: &&str| {
        recognition::plain_word(machine, name.as_bytes()).is_some_and(|word| machine.dictionary.is_builtin(word))
    };
    let has_plain_comments = is_own(&"\\");
    let is_plain = DEFINING_WORDS.iter().all(is_own) && input::rest(machine).is_empty();
    let (Origin::File(file), true) = (input::origin(machine), is_plain) else { return Ok(()) };
    let taken = take_unchanged(machine.state_mut(), file, sum, length).map_err(input::unreadable)?;
    let Some((text, Index { stretches, milestones, line_count })) = taken else { return Ok(()) };

    let (first, Location { source, line }) = (machine.dictionary.count(), input::location(machine));
    let (past, scope) = (Past::of(machine)?, machine.linker.scope.clone());
    let sheet = Arc::new(Sheet { first, text: text.into(), source, first_line: line + 1, milestones, past, scope });
    let Sheets(sheets) = machine.state_mut();
    sheets.push(sheet.clone());
    let action = Action::OfKind(&UNMADE, sheets.len() as u32 - 1);

    machine.dictionary.make_room(stretches.iter().map(|stretch| stretch.names.len()).sum());
    for Stretch { names, other } in stretches {
        machine.dictionary.reserve(&sheet.text, names, action.clone(), source)?;
        if let Some(statement) = other {
            // It may change the latest word, as may whatever follows the sheet.
            make(machine, machine.dictionary.latest)?;
            interpret(machine, &sheet, statement)?;
        }
    }
    make(machine, machine.dictionary.latest)?;
    // The list of what has no words comes next, with a comment for each.
    let comments = if has_plain_comments { machine.state_mut::<Files>().pass_lines(file, b"\\ ") } else { Ok(0) };
    input::source_mut(machine).line_number = line + line_count + comments.map_err(input::unreadable)?;
    Ok(())
}

/// Unless it gives the text, the file is left where it was.
fn take_unchanged(files: &mut Files, file: i64, sum: u64, length: u64) -> std::io::Result<Option<(Buffer, Index)>> {
    let start = files.position(file)?;
    // A pipe has no size, and could not be read again.
    let is_there = (1..=files.size(file)?.saturating_sub(start)).contains(&length) && u32::try_from(length).is_ok();
    let Some(mut text) = is_there.then(|| Buffer::new(length as usize).ok()).flatten() else { return Ok(None) };
    let Some(index) = Index::read(files.stream(file)?, start, text.bytes_mut(), sum) else { return Ok(None) };
    files.reposition(file, start + length).map(|()| Some((text, index)))
}

fn interpret(machine: &mut Machine, sheet: &Sheet, statement: Range<usize>) -> Outcome<()> {
    let line = sheet.first_line + sheet.milestones.lines_before(sheet.text.bytes(), statement.start);
    let text = sheet.text.bytes()[statement].to_vec();
    let file = machine.state_mut::<Files>().open_text(Path::new(""), text.into());
    interpreter::include_from_line(machine, file, sheet.source, line)
}

/// Makes the word, if it is only reserved.
#[inline]
pub fn make(machine: &mut Machine, word: WordId) -> Outcome<()> {
    if machine.dictionary.is_unmade(word) { make_with_those_it_uses(machine, word) } else { Ok(()) }
}

/// The word that `name` stands for in the search order. [`Dictionary::find`] gives it too, but perhaps only reserved.
///
/// [`Dictionary::find`]: crate::dictionary::Dictionary::find
pub fn find(machine: &mut Machine, name: &[u8]) -> Outcome<Option<WordId>> {
    made(machine, machine.dictionary.find(name))
}

#[inline]
pub fn made(machine: &mut Machine, found: Option<WordId>) -> Outcome<Option<WordId>> {
    found.map(|word| make(machine, word).map(|()| word)).transpose()
}

/// For what must know every word's kind.
pub fn make_all(machine: &mut Machine) -> Outcome<()> {
    (1..machine.dictionary.count()).try_for_each(|word| make(machine, word))
}

/// The words that a statement names come first, by a list and not by recursion: a chain of them may be long.
#[cold]
fn make_with_those_it_uses(machine: &mut Machine, word: WordId) -> Outcome<()> {
    let mut waiting = vec![word];
    while let Some(&word) = waiting.last() {
        let Some(number) = UNMADE.number_of(&machine.dictionary[word].action) else {
            waiting.pop();
            continue;
        };
        let sheet = machine.state::<Sheets>().0[number as usize].clone();
        let (words, statement) = statement_of(machine, &sheet, word);
        sheet.past.visit(machine, words.start, |machine| {
            let lines = sheet.text.bytes()[statement.clone()].split(|&byte| byte == b'\n');
            let names = lines.flat_map(|line| words_of(line).map(|name| &line[name]));
            let (dictionary, count) = (&machine.dictionary, waiting.len());
            waiting.extend(names.filter_map(|name| dictionary.find(name)).filter(|&used| dictionary.is_unmade(used)));
            if waiting.len() == count { make_statement(machine, &sheet, words, statement) } else { Ok(()) }
        })?;
    }
    Ok(())
}

/// The words of the statement that defines `word`, and its place in the text.
fn statement_of(machine: &Machine, sheet: &Sheet, word: WordId) -> (Range<WordId>, Range<usize>) {
    let text = sheet.text.bytes();
    let line_start = |word| {
        let name = machine.dictionary.mention(word).start as usize;
        memchr::memrchr(b'\n', &text[..name]).map_or(0, |end| end + 1)
    };
    let first = (sheet.first..=word).rfind(|&word| text[line_start(word)] != b' ').unwrap_or(word);
    let (start, mut words) = (line_start(first), first..first);
    let mut cursor = Cursor::new(text, start);
    cursor.pass_statement(|_| words.end += 1);
    (words, start..cursor.start)
}

fn make_statement(machine: &mut Machine, sheet: &Sheet, words: Range<WordId>, text: Range<usize>) -> Outcome<()> {
    let scope = replace(&mut machine.linker.scope, sheet.scope.clone());
    let outer = replace(&mut machine.dictionary.making, words.clone());
    let outcome = interpret(machine, sheet, text).and_then(|()| {
        let unmade = words.into_iter().find(|&word| machine.dictionary.is_unmade(word));
        unmade.map_or(Ok(()), |word| Err(Throw::undefined(machine.dictionary.name(word))))
    });
    if outcome.is_err() {
        machine.dictionary.unmake();
    }
    (machine.dictionary.making, machine.linker.scope) = (outer, scope);
    outcome
}

/// Drops the sheets whose words have all been removed, and makes the word that is now the latest.
pub fn forget_from(machine: &mut Machine, first: WordId) -> Outcome<()> {
    machine.state_mut::<Sheets>().0.retain(|sheet| sheet.first < first);
    make(machine, machine.dictionary.latest)
}
