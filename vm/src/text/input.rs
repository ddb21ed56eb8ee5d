//! A thread's input sources, and parsing from the innermost.
//!
//! Every source owns its input buffer. What is parsed is either borrowed from the machine, so that no Forth can run
//! meanwhile, or a [`Text`], which is a copy.

use super::files::Files;
use super::sources::Sources;
use crate::dictionary::Location;
use crate::ir::Span;
use crate::runtime::{Machine, Text};
use crate::sys::os::console;
use crate::throw::{Outcome, Place, Throw, code, ior};
use std::ops::Range;

/// Makes a block the input buffer, if there is such a block.
pub type SelectBlock = fn(&mut Machine, i64) -> Outcome<bool>;

#[derive(Clone, Copy)]
pub enum Origin {
    Evaluated,
    File(i64),
    Terminal,
    Block(SelectBlock),
}

pub struct Source {
    pub origin: Origin,
    /// Its number in [`Sources`]; 0 for a string or a block.
    pub id: u32,
    buffer: Vec<u8>,
    /// Where the program has the text, if `buffer` is a copy. `SOURCE` and `PARSE` give addresses there.
    original: Option<i64>,
    /// Whether a recognizer has been given an address in `buffer`. `REFILL` then keeps the line as `earlier_line`, for
    /// the recognizers that come after the one that refilled.
    is_lent: bool,
    earlier_line: Vec<u8>,
    pub line_number: u32,
    pub line_position: u64,
    /// The name that the text interpreter is at.
    pub word: Range<usize>,
    /// `>IN` and `BLK` of the source below.
    outer: (i64, i64),
}

impl Source {
    /// A source whose buffer `REFILL` fills.
    pub fn new(origin: Origin, id: u32) -> Self {
        Self {
            origin,
            id,
            buffer: Vec::new(),
            original: None,
            is_lent: false,
            earlier_line: Vec::new(),
            line_number: 0,
            line_position: 0,
            word: 0..0,
            outer: (0, 0),
        }
    }

    /// The string that the program has at `address`.
    pub fn evaluated(address: i64, text: &[u8]) -> Self {
        let mut source = Self::new(Origin::Evaluated, 0);
        source.set_buffer(address, text.to_vec());
        source
    }

    /// Takes `copy` of what the program has at `address`.
    pub fn set_buffer(&mut self, address: i64, copy: Vec<u8>) {
        (self.buffer, self.original) = (copy, Some(address));
    }

    /// The buffer that the next line may overwrite.
    fn spare_buffer(&mut self) -> &mut Vec<u8> {
        if self.is_lent { &mut self.earlier_line } else { &mut self.buffer }
    }

    fn use_spare_buffer(&mut self) {
        if std::mem::take(&mut self.is_lent) {
            std::mem::swap(&mut self.buffer, &mut self.earlier_line);
        }
    }

    /// The address of the input buffer, as the program knows it.
    #[inline]
    pub fn address(&self) -> i64 {
        self.original.unwrap_or(self.buffer.as_ptr() as i64)
    }
}

/// The outermost first.
#[derive(Default)]
struct Inputs(Vec<Source>);

/// Reads a line at the terminal.
pub type LineEditor = Box<dyn FnMut(&mut Machine) -> Outcome<Option<Vec<u8>>> + Send>;

#[derive(Default)]
struct Terminal(Option<LineEditor>);

#[inline]
pub fn is_blank(byte: u8) -> bool {
    byte <= b' '
}

/// The first name in `text`, as a range; empty, at the end, if there is none.
#[inline]
pub fn next_name(text: &[u8], from: usize) -> Range<usize> {
    let start = text[from..].iter().position(|&byte| !is_blank(byte)).map_or(text.len(), |skipped| from + skipped);
    start..start + name_length(&text[start..])
}

/// Eight bytes at a time, as C's names are long.
#[inline]
fn name_length(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    let (chunks, tail) = text.as_chunks();
    for (index, &chunk) in chunks.iter().enumerate() {
        let bytes = u64::from_le_bytes(chunk);
        let blanks = bytes.wrapping_sub(ONES * u64::from(b'!')) & !bytes & (ONES * 0x80);
        if blanks != 0 {
            return index * 8 + blanks.trailing_zeros() as usize / 8;
        }
    }
    chunks.len() * 8 + tail.iter().take_while(|&&byte| !is_blank(byte)).count()
}

/// The sources being read, the outermost first.
#[inline]
pub fn stack(machine: &Machine) -> &[Source] {
    &machine.thread_state::<Inputs>().0
}

pub fn source_depth(machine: &Machine) -> usize {
    stack(machine).len()
}

pub(super) fn open_source(machine: &mut Machine, mut source: Source) {
    source.outer = (machine.registers().to_in.replace(0), machine.registers().blk.replace(0));
    machine.thread_state_mut::<Inputs>().0.push(source);
}

pub(super) fn close_source(machine: &mut Machine) {
    let source = machine.thread_state_mut::<Inputs>().0.pop().expect("a source is being read");
    machine.registers().to_in.set(source.outer.0);
    machine.registers().blk.set(source.outer.1);
    if let Origin::File(file) = source.origin {
        // The program may have closed it already.
        let _ = machine.state_mut::<Files>().close(file);
    }
}

/// Notes that the program is given addresses in the input buffer which must outlast a `REFILL`.
pub(super) fn lend_buffer(machine: &mut Machine) {
    machine.thread_state_mut::<Inputs>().0.last_mut().into_iter().for_each(|source| source.is_lent = true);
}

pub fn set_line_editor(machine: &mut Machine, editor: Option<LineEditor>) {
    machine.state_mut::<Terminal>().0 = editor;
}

#[inline]
pub fn buffer(machine: &Machine) -> &[u8] {
    stack(machine).last().map_or(&[], |source| &source.buffer)
}

/// The address of the input buffer, as the program knows it.
#[inline]
pub fn buffer_address(machine: &Machine) -> i64 {
    stack(machine).last().map_or(0, Source::address)
}

/// A copy of a part of the input buffer.
#[inline]
pub fn text_at(machine: &Machine, range: Range<usize>) -> Text {
    match stack(machine).last() {
        Some(source) => Text::new(source.address() + range.start as i64, &source.buffer[range]),
        None => Text::new(0, &[]),
    }
}

#[inline]
pub fn position(machine: &Machine) -> usize {
    (machine.registers().to_in.get() as usize).min(buffer(machine).len())
}

/// The parse area.
#[inline]
pub fn rest(machine: &Machine) -> &[u8] {
    &buffer(machine)[position(machine)..]
}

#[inline]
pub fn advance(machine: &mut Machine, count: usize) {
    machine.registers().to_in.set((position(machine) + count).min(buffer(machine).len()) as i64);
}

/// Passes the next name, and gives its place in the input buffer.
#[inline]
pub fn pass_name(machine: &mut Machine) -> Range<usize> {
    let (text, to_in) = (buffer(machine), &machine.registers().to_in);
    let name = next_name(text, (to_in.get() as usize).min(text.len()));
    to_in.set((name.end + 1).min(text.len()) as i64);
    name
}

#[inline]
pub fn parse_name(machine: &mut Machine) -> Text {
    let name = pass_name(machine);
    text_at(machine, name)
}

#[inline]
pub fn expect_name(machine: &mut Machine) -> Outcome<Text> {
    match pass_name(machine) {
        name if name.is_empty() => Err(Throw::with(code::NO_NAME, "a name must follow on the same line")),
        name => Ok(text_at(machine, name)),
    }
}

/// Passes `delimiter`. Gives the place of the text before it, and whether it came.
#[inline]
pub fn pass(machine: &mut Machine, delimiter: u8) -> (Range<usize>, bool) {
    let (start, text) = (position(machine), rest(machine));
    let end = match delimiter {
        b' ' => text.iter().position(|&byte| is_blank(byte)),
        _ => memchr::memchr(delimiter, text),
    };
    let length = end.unwrap_or(text.len());
    advance(machine, length + 1);
    (start..start + length, end.is_some())
}

/// The text up to `delimiter`.
pub fn parse(machine: &mut Machine, delimiter: u8) -> Text {
    let (text, _) = pass(machine, delimiter);
    text_at(machine, text)
}

/// Whether the name just parsed was the last of a line within a longer string.
pub fn passed_line_end(machine: &Machine) -> bool {
    buffer(machine)[..position(machine)].ends_with(b"\n")
}

pub fn skip_line(machine: &mut Machine) {
    const BLOCK_LINE: usize = 64;
    if machine.registers().blk.get() != 0 {
        let position = position(machine);
        machine.registers().to_in.set(position.saturating_sub(1).max(1).next_multiple_of(BLOCK_LINE) as i64);
    } else if !passed_line_end(machine) {
        pass(machine, b'\n');
    }
}

/// The next name, on this line or a later one.
pub fn parse_name_refilling(machine: &mut Machine) -> Outcome<Option<Text>> {
    loop {
        let name = pass_name(machine);
        if !name.is_empty() {
            return Ok(Some(text_at(machine, name)));
        }
        if !refill(machine)? {
            return Ok(None);
        }
    }
}

/// Skips to `end`, over line ends too. Tells whether it came.
pub fn skip_past(machine: &mut Machine, end: &[u8]) -> Outcome<bool> {
    loop {
        if let Some(at) = memchr::memmem::find(rest(machine), end) {
            advance(machine, at + end.len());
            return Ok(true);
        }
        advance(machine, rest(machine).len());
        if !refill(machine)? {
            return Ok(false);
        }
    }
}

pub fn origin(machine: &Machine) -> Origin {
    stack(machine).last().map_or(Origin::Evaluated, |source| source.origin)
}

pub fn source_mut(machine: &mut Machine) -> &mut Source {
    machine.thread_state_mut::<Inputs>().0.last_mut().expect("a source is being read")
}

pub fn refill(machine: &mut Machine) -> Outcome<bool> {
    let is_read = match origin(machine) {
        Origin::Evaluated => return Ok(false),
        Origin::Block(select) => return select(machine, machine.registers().blk.get() + 1),
        Origin::File(file) => read_file_line(machine, file)?,
        Origin::Terminal => read_terminal_line(machine)?,
    };
    if is_read {
        let source = source_mut(machine);
        source.line_number += 1;
        source.word = 0..0;
        machine.registers().to_in.set(0);
        // A word may be made between a CATCH and the THROW that passes its error on.
        if machine.dictionary.making.is_empty() {
            machine.forget_last_throw();
        }
    }
    Ok(is_read)
}

pub(super) fn unreadable(error: std::io::Error) -> Throw {
    Throw::with(ior(&error), format!("cannot read the source: {error}"))
}

fn read_file_line(machine: &mut Machine, file: i64) -> Outcome<bool> {
    let source = source_mut(machine);
    let mut line = std::mem::take(source.spare_buffer());
    let start = machine.state_mut::<Files>().read_source_line(file, &mut line);
    let source = source_mut(machine);
    *source.spare_buffer() = line;
    let start = start.map_err(unreadable)?;
    if let Some(start) = start {
        source.line_position = start;
        source.use_spare_buffer();
    }
    Ok(start.is_some())
}

fn read_terminal_line(machine: &mut Machine) -> Outcome<bool> {
    let line = match machine.state_mut::<Terminal>().0.take() {
        Some(mut editor) => {
            let line = editor(machine);
            set_line_editor(machine, Some(editor));
            line?
        }
        None => machine.waiting(console::read_line)?,
    };
    let Some(line) = line else { return Ok(false) };
    let id = source_mut(machine).id;
    machine.state_mut::<Sources>().append_line(id, &line);
    let source = source_mut(machine);
    *source.spare_buffer() = line;
    source.use_spare_buffer();
    Ok(true)
}

/// The line being read, unless it is a string or a block.
#[inline]
pub fn location(machine: &Machine) -> Location {
    let innermost = stack(machine).last();
    innermost.map_or_else(Location::default, |source| Location { source: source.id, line: source.line_number })
}

/// The name that the text interpreter is at in the source `id`, if that is still being read.
#[inline]
pub fn span_in(machine: &Machine, id: u32) -> Span {
    let source = stack(machine).iter().rfind(|source| source.id == id).filter(|_| id != 0);
    source.map_or_else(Span::default, |source| Span::new(source.line_number, source.word.clone()))
}

/// Where the text interpreter is, for a message.
pub fn place(machine: &Machine) -> Option<Place> {
    let source = stack(machine).last()?;
    let name = match (machine.state::<Sources>().get(source.id), source.origin) {
        (Some(known), _) => known.name.display().to_string(),
        (None, Origin::Block(_)) => format!("block {}", machine.registers().blk.get()),
        (None, _) => "evaluated text".into(),
    };
    let buffer = &source.buffer;
    let word = source.word.start.min(buffer.len())..source.word.end.min(buffer.len());
    let start = memchr::memrchr(b'\n', &buffer[..word.start]).map_or(0, |at| at + 1);
    let end = memchr::memchr(b'\n', &buffer[word.end..]).map_or(buffer.len(), |at| word.end + at);
    Some(Place {
        source: name,
        is_in_file: source.id != 0,
        line_number: source.line_number.max(1) as usize + memchr::memchr_iter(b'\n', &buffer[..start]).count(),
        line: buffer[start..end].to_vec(),
        word: word.start - start..word.end - start,
    })
}
