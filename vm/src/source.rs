//! The input sources, and parsing from them.

use crate::dictionary::Location;
use crate::machine::Machine;
use crate::native::{console, memory};
use crate::throw::{Outcome, Place, Throw, code, ior};
use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Evaluated,
    File(i64),
    Terminal,
    Block,
}

pub struct Source {
    pub kind: Kind,
    /// Its number in [`Sources`]; 0 for a string or a block.
    pub id: u32,
    /// The input buffer: the program's own memory, or `line`.
    pub buffer: &'static [u8],
    pub line: Vec<u8>,
    pub line_number: u32,
    pub line_position: u64,
    /// The name that the text interpreter is at.
    pub word: Range<usize>,
    /// `>IN` and `BLK` of the source below.
    pub outer: (i64, i64),
    /// Where on the machine stack it is being read, to tell whether `longjmp` has abandoned it.
    pub frame: usize,
}

impl Source {
    pub fn new(kind: Kind, id: u32, buffer: &'static [u8]) -> Self {
        Self {
            kind,
            id,
            buffer,
            line: Vec::new(),
            line_number: 0,
            line_position: 0,
            word: 0..0,
            outer: (0, 0),
            frame: 0,
        }
    }
}

/// A source that words have been defined in.
pub struct Known {
    pub name: PathBuf,
    /// The text, if no file holds it.
    pub text: Option<Cow<'static, [u8]>>,
}

/// Reads a line at the terminal.
pub type LineEditor = Box<dyn FnMut(&mut Machine) -> Outcome<Option<Vec<u8>>> + Send>;

#[derive(Default)]
pub struct Sources {
    known: Vec<Known>,
    /// What `REQUIRED` need not load again.
    pub included: Vec<PathBuf>,
    pub editor: Option<LineEditor>,
}

impl Sources {
    pub fn register(&mut self, name: PathBuf, text: Option<Cow<'static, [u8]>>) -> u32 {
        let same = self.known.iter().rposition(|known| known.name == name && known.text == text);
        let index = same.unwrap_or_else(|| {
            self.known.push(Known { name, text });
            self.known.len() - 1
        });
        index as u32 + 1
    }

    pub fn get(&self, id: u32) -> Option<&Known> {
        self.known.get(id.checked_sub(1)? as usize)
    }

    pub fn text(&self, id: u32) -> Option<Cow<'_, [u8]>> {
        let known = self.get(id)?;
        // A pipe cannot be read twice.
        let read = || known.name.is_file().then(|| std::fs::read(&known.name).ok()).flatten().map(Cow::Owned);
        known.text.as_deref().map(Cow::Borrowed).or_else(read)
    }

    /// The first line of any source that begins with `start`.
    pub fn find_line(&self, start: &[u8]) -> Option<Vec<u8>> {
        let wanted = [b"\n", start].concat();
        (1..=self.known.len() as u32).filter_map(|id| self.text(id)).find_map(|text| {
            let line = &text[memchr::memmem::find(&text, &wanted)? + 1..];
            line.split(|&byte| byte == b'\n').next().map(Vec::from)
        })
    }
}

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

impl Machine {
    #[inline]
    pub fn input(&self) -> &'static [u8] {
        self.local().inputs.last().map_or(&[], |source| source.buffer)
    }

    #[inline]
    pub fn input_position(&self) -> usize {
        (self.registers().to_in.get() as usize).min(self.input().len())
    }

    /// The parse area.
    #[inline]
    pub fn rest(&self) -> &'static [u8] {
        &self.input()[self.input_position()..]
    }

    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.registers().to_in.set((self.input_position() + count).min(self.input().len()) as i64);
    }

    #[inline]
    pub fn parse_name(&mut self) -> &'static [u8] {
        let rest = self.rest();
        let name = next_name(rest, 0);
        self.advance(name.end + 1);
        &rest[name]
    }

    pub fn expect_name(&mut self) -> Outcome<&'static [u8]> {
        match self.parse_name() {
            [] => Err(Throw::with(code::NO_NAME, "a name must follow on the same line")),
            name => Ok(name),
        }
    }

    /// The text up to `delimiter`, and whether the delimiter came.
    #[inline]
    pub fn parse(&mut self, delimiter: u8) -> (&'static [u8], bool) {
        let rest = self.rest();
        let end = match delimiter {
            b' ' => rest.iter().position(|&byte| is_blank(byte)),
            _ => memchr::memchr(delimiter, rest),
        };
        let text = &rest[..end.unwrap_or(rest.len())];
        self.advance(text.len() + 1);
        (text, end.is_some())
    }

    /// Whether the name just parsed was the last of a line within a longer string.
    pub fn passed_line_end(&self) -> bool {
        self.input()[..self.input_position()].ends_with(b"\n")
    }

    pub fn skip_line(&mut self) {
        const BLOCK_LINE: usize = 64;
        if self.registers().blk.get() != 0 {
            let position = self.input_position();
            self.registers().to_in.set(position.saturating_sub(1).max(1).next_multiple_of(BLOCK_LINE) as i64);
        } else if !self.passed_line_end() {
            self.parse(b'\n');
        }
    }

    /// The next name, on this line or a later one.
    pub fn parse_name_refilling(&mut self) -> Outcome<Option<&'static [u8]>> {
        loop {
            match self.parse_name() {
                [] if !self.refill()? => return Ok(None),
                [] => {}
                name => return Ok(Some(name)),
            }
        }
    }

    /// Skips to `end`, over line ends too. Tells whether it came.
    pub fn skip_past(&mut self, end: &[u8]) -> Outcome<bool> {
        loop {
            if let Some(at) = memchr::memmem::find(self.rest(), end) {
                self.advance(at + end.len());
                return Ok(true);
            }
            self.advance(self.rest().len());
            if !self.refill()? {
                return Ok(false);
            }
        }
    }

    pub fn source_kind(&self) -> Kind {
        self.local().inputs.last().map_or(Kind::Evaluated, |source| source.kind)
    }

    pub fn source_mut(&mut self) -> &mut Source {
        self.local_mut().inputs.last_mut().expect("a source is being read")
    }

    pub fn refill(&mut self) -> Outcome<bool> {
        match self.source_kind() {
            Kind::Evaluated => return Ok(false),
            Kind::Block => return self.select_block_source(self.registers().blk.get() + 1),
            Kind::File(file) => {
                let mut line = std::mem::take(&mut self.source_mut().line);
                let position = self.files.read_source_line(file, &mut line);
                self.source_mut().line = line;
                match position.map_err(|error| Throw::with(ior(&error), format!("cannot read the source: {error}")))? {
                    Some(position) => self.source_mut().line_position = position,
                    None => return Ok(false),
                }
            }
            Kind::Terminal => match self.read_terminal_line()? {
                Some(line) => self.source_mut().line = line,
                None => return Ok(false),
            },
        }
        let source = self.source_mut();
        source.line_number += 1;
        source.word = 0..0;
        source.buffer = memory::bytes(source.line.as_ptr() as i64, source.line.len() as i64)?;
        self.registers().to_in.set(0);
        self.forget_last_throw();
        Ok(true)
    }

    fn read_terminal_line(&mut self) -> Outcome<Option<Vec<u8>>> {
        let line = match self.sources.editor.take() {
            Some(mut editor) => {
                let line = editor(self);
                self.sources.editor = Some(editor);
                line?
            }
            None => self.waiting(console::read_line)?,
        };
        let id = self.source_mut().id as usize;
        if let (Some(line), Some(text)) = (&line, &mut self.sources.known[id - 1].text) {
            text.to_mut().extend(line.iter().chain(b"\n"));
        }
        Ok(line)
    }

    /// The line being read, unless it is a string or a block.
    #[inline]
    pub fn location(&self) -> Location {
        let innermost = self.local().inputs.last();
        innermost.map_or_else(Location::default, |source| Location { source: source.id, line: source.line_number })
    }

    /// The folder of the innermost file being read.
    pub fn source_folder(&self) -> Option<PathBuf> {
        let known = self.local().inputs.iter().rev().find_map(|source| self.sources.get(source.id))?;
        known.name.parent().map(PathBuf::from)
    }

    /// Where the text interpreter is, for a message.
    pub fn place(&self) -> Option<Place> {
        let source = self.local().inputs.last()?;
        let name = match (self.sources.get(source.id), source.kind) {
            (Some(known), _) => known.name.display().to_string(),
            (None, Kind::Block) => format!("block {}", self.registers().blk.get()),
            (None, _) => "evaluated text".into(),
        };
        // The program may have freed the string that it evaluates.
        let buffer = memory::bytes(source.buffer.as_ptr() as i64, source.buffer.len() as i64).unwrap_or(&[]);
        let word = source.word.start.min(buffer.len())..source.word.end.min(buffer.len());
        let start = memchr::memrchr(b'\n', &buffer[..word.start]).map_or(0, |at| at + 1);
        let end = memchr::memchr(b'\n', &buffer[word.end..]).map_or(buffer.len(), |at| word.end + at);
        Some(Place {
            source: name,
            line_number: source.line_number.max(1) as usize + memchr::memchr_iter(b'\n', &buffer[..start]).count(),
            line: buffer[start..end].to_vec(),
            word: word.start - start..word.end - start,
        })
    }
}
