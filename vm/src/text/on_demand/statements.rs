//! Finds the statements of generated bindings, and the names that they define, without interpreting them.
//!
//! A statement starts in the first column, and its further lines are indented; `ENUM<<` ends at a line `>>`.

use crate::text::input::next_name;
use std::ops::Range;
use wide::u8x16;

/// So many bytes are searched at once. Lines are short, and a search of its own for each costs twice as much.
const BLOCK: usize = u64::BITS as usize;

/// A place in a text that ends in a line end.
pub struct Cursor<'t> {
    text: &'t [u8],
    pub start: usize,
    pub lines_passed: u32,
    /// Where the block starts that was searched last.
    block: usize,
    /// A bit for each of its line ends that is yet to be passed.
    line_ends: u64,
}

pub enum Statement {
    /// It does nothing but define words, whose names have been noted.
    Definition,
    Other {
        start: usize,
    },
}

/// The words whose statements are passed over. With another meaning they might do anything.
pub const DEFINING_WORDS: [&str; 12] = [
    ":",
    ";",
    "CONSTANT",
    "FCONSTANT",
    "SYNONYM",
    "ENUM<<",
    ">>",
    "C-FUNCTION:",
    "C-ALIAS:",
    "C-VARIABLE:",
    "C-POINTER:",
    "C-CALLBACK:",
];

/// Whether `text` starts with a line end, and a statement follows that whatever came before.
pub fn starts_statement(text: &[u8]) -> bool {
    matches!(text, [b'\n', next, ..] if !b" >".contains(next))
}

/// A bit for each byte of the first block of `text` that passes `test`. A short text is padded with letters.
#[inline(always)]
fn bits_of(text: &[u8], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let of_block = |block: &[u8; BLOCK]| {
        let bits = |&bytes: &[u8; 16]| u64::from(test(bytes.into()).to_bitmask());
        block.as_chunks().0.iter().rfold(0, |later, bytes| later << bytes.len() | bits(bytes))
    };
    text.first_chunk().map_or_else(|| of_block(&padded(text)), of_block)
}

#[cold]
#[inline(never)]
fn padded(text: &[u8]) -> [u8; BLOCK] {
    std::array::from_fn(|at| text.get(at).copied().unwrap_or(b'x'))
}

#[inline(always)]
fn line_ends_in(text: &[u8]) -> u64 {
    bits_of(text, |bytes| bytes.simd_eq(u8x16::splat(b'\n')))
}

/// As [`next_name`], but quicker where names are long and much text follows.
#[inline(always)]
fn name_from(text: &[u8], from: usize) -> Range<usize> {
    let blanks = bits_of(&text[from..], |bytes| bytes.min(u8x16::splat(b' ')).simd_eq(bytes));
    let after_name = blanks & blanks.wrapping_add(1);
    match after_name {
        0 => next_name(text, from),
        _ => from + blanks.trailing_ones() as usize..from + after_name.trailing_zeros() as usize,
    }
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t [u8], start: usize) -> Self {
        Self { text, start, lines_passed: 0, block: start, line_ends: line_ends_in(&text[start..]) }
    }

    /// Passes any comments and the next statement, and gives `note` the place of each name that it defines.
    #[inline(always)]
    pub fn pass_statement(&mut self, mut note: impl FnMut(Range<usize>)) -> Option<Statement> {
        while matches!(self.text.get(self.start)?, b'\n' | b'\\') {
            self.pass_line_end()?;
        }
        let start = self.start;
        let first_line = self.pass_line()?;
        let name = match first_line {
            [b':', b' ', ..] => self.pass_indented().unwrap_or(first_line).ends_with(b" ;").then_some(2),
            _ if first_line.starts_with(b"ENUM<< ") => {
                note(next_name(self.text, start + b"ENUM<< ".len()));
                self.pass_members(note);
                return Some(Statement::Definition);
            }
            _ if self.pass_indented().is_some() => None,
            _ => end_of_defining_word(first_line),
        };
        let Some(name) = name else { return Some(Statement::Other { start }) };
        note(name_from(self.text, start + name));
        Some(Statement::Definition)
    }

    #[inline(always)]
    fn pass_line_end(&mut self) -> Option<usize> {
        while self.line_ends == 0 {
            self.line_ends = line_ends_in(self.text.get(self.block + BLOCK..)?);
            self.block += BLOCK;
        }
        let end = self.block + self.line_ends.trailing_zeros() as usize;
        self.line_ends &= self.line_ends - 1;
        (self.start, self.lines_passed) = (end + 1, self.lines_passed + 1);
        Some(end)
    }

    #[inline(always)]
    fn pass_line(&mut self) -> Option<&'t [u8]> {
        self.text.get(self.start..self.pass_line_end()?)
    }

    #[inline]
    fn is_indented(&self) -> bool {
        self.text.get(self.start) == Some(&b' ')
    }

    /// Gives the last of them.
    #[inline(always)]
    fn pass_indented(&mut self) -> Option<&'t [u8]> {
        let mut last = None;
        while self.is_indented() {
            last = Some(self.pass_line()?);
        }
        last
    }

    #[inline(always)]
    fn pass_members(&mut self, mut note: impl FnMut(Range<usize>)) {
        loop {
            let (start, is_member) = (self.start, self.is_indented());
            let Some(text) = self.pass_line().filter(|_| is_member) else { return };
            words_of(text).last().into_iter().for_each(|name| note(start + name.start..start + name.end));
        }
    }
}

/// The places of a line's words, up to any comment.
#[inline]
pub fn words_of(line: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let words = std::iter::successors(Some(next_name(line, 0)), |word| Some(next_name(line, word.end)));
    words.take_while(|word| !matches!(&line[word.clone()], b"" | b"\\"))
}

/// What comes before the name in `C-FUNCTION: name ...` or `1 2 + CONSTANT name` ends here.
#[inline]
fn end_of_defining_word(line: &[u8]) -> Option<usize> {
    let mut word = next_name(line, 0);
    if word.start == 0 && DEFINING_WORDS.iter().any(|known| *known.as_bytes() == line[..word.end]) {
        return Some(word.end);
    }
    loop {
        match &line[word.clone()] {
            b"CONSTANT" | b"FCONSTANT" => return Some(word.end),
            b"" | b"\\" => return None,
            _ => word = next_name(line, word.end),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_statement_gives_its_names_or_is_left_to_the_interpreter() {
        let text = b"\\ 1 CONSTANT none\n$FF  CONSTANT mask \\ CONSTANT too\n: long ( -- )\n  1 ;\n: odd ; IMMEDIATE\n\
            ENUM<< e\n  '\\' A \\ B\n  C\n>>\nCREATE bytes\n  1 C,\n1 2 2CONSTANT two\nC-ALIAS: f g --  ( -- )\n";
        let (mut cursor, mut names, mut others) = (Cursor::new(text, 0), Vec::new(), Vec::new());
        while let Some(statement) = cursor.pass_statement(|name| names.push(text[name].escape_ascii().to_string())) {
            if let Statement::Other { start } = statement {
                others.push(text[..start].split(|&byte| byte == b'\n').count());
            }
        }
        assert_eq!(names, ["mask", "long", "e", "A", "C", "f"]);
        assert_eq!(others, [5, 10, 12]);
    }

    #[test]
    fn a_name_is_found_at_any_distance_and_length() {
        for (blanks, length) in (0..2 * BLOCK).flat_map(|blanks| (0..2 * BLOCK).map(move |length| (blanks, length))) {
            for end in ["", "\n", " more"] {
                let text = format!("a{}{}{end}", " ".repeat(blanks), "é".repeat(length));
                assert_eq!(name_from(text.as_bytes(), 1), next_name(text.as_bytes(), 1));
            }
        }
    }

    #[test]
    fn a_line_may_end_anywhere_in_a_block() {
        for length in 0..3 * BLOCK {
            let text = format!("{0}\n\n{0}\nunended", "x".repeat(length));
            let mut cursor = Cursor::new(text.as_bytes(), 0);
            assert_eq!(Vec::from_iter(std::iter::from_fn(|| cursor.pass_line()).map(<[u8]>::len)), [length, 0, length]);
        }
    }
}
