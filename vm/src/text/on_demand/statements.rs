//! Finds the statements of generated bindings, and the names that they define, without interpreting them.
//!
//! A statement starts in the first column, and its further lines are indented; `ENUM<<` ends at a line `>>`.

use crate::dictionary::Mention;
use crate::text::input::next_name;
use std::ops::Range;

/// A place in a text that ends in a line end.
pub struct Cursor<'t> {
    text: &'t [u8],
    pub start: usize,
    /// The number of the line at `start`.
    pub line: u32,
}

pub enum Statement {
    Comment,
    /// It does nothing but define words, whose names have been noted.
    Definition,
    Other,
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

impl<'t> Cursor<'t> {
    pub fn new(text: &'t [u8], start: usize, line: u32) -> Self {
        Self { text, start, line }
    }

    /// Passes the next statement, and adds the names that it defines.
    #[inline]
    pub fn pass_statement(&mut self, names: &mut Vec<Mention>) -> Option<Statement> {
        let (start, line) = (self.start, self.line);
        let first_line = self.pass_line()?;
        let mention = |offset: usize| Mention { start: (start + offset) as u32, line };
        let name = match first_line {
            [] | [b'\\', ..] => return Some(Statement::Comment),
            [b':', b' ', ..] => self.pass_indented().unwrap_or(first_line).ends_with(b" ;").then_some(2),
            _ if first_line.starts_with(b"ENUM<< ") => {
                names.push(mention(b"ENUM<< ".len()));
                self.pass_members(names);
                return Some(Statement::Definition);
            }
            _ if self.pass_indented().is_some() => None,
            _ => defined_in(first_line),
        };
        names.extend(name.map(mention));
        Some(if name.is_some() { Statement::Definition } else { Statement::Other })
    }

    #[inline]
    fn pass_line(&mut self) -> Option<&'t [u8]> {
        let rest = &self.text[self.start..];
        let length = memchr::memchr(b'\n', rest)?;
        (self.start, self.line) = (self.start + length + 1, self.line + 1);
        Some(&rest[..length])
    }

    #[inline]
    fn is_indented(&self) -> bool {
        self.text.get(self.start) == Some(&b' ')
    }

    /// Gives the last of them.
    #[inline]
    fn pass_indented(&mut self) -> Option<&'t [u8]> {
        std::iter::from_fn(|| self.is_indented().then(|| self.pass_line()).flatten()).last()
    }

    fn pass_members(&mut self, names: &mut Vec<Mention>) {
        loop {
            let (start, line, is_member) = (self.start, self.line, self.is_indented());
            let Some(text) = self.pass_line().filter(|_| is_member) else { return };
            names.extend(words_of(text).last().map(|name| Mention { start: (start + name.start) as u32, line }));
        }
    }
}

/// The places of a line's words, up to any comment.
#[inline]
pub fn words_of(line: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let words = std::iter::successors(Some(next_name(line, 0)), |word| Some(next_name(line, word.end)));
    words.take_while(|word| !matches!(&line[word.clone()], b"" | b"\\"))
}

/// Where the name stands in `C-FUNCTION: name ...` or `1 2 + CONSTANT name`.
#[inline]
fn defined_in(line: &[u8]) -> Option<usize> {
    let defines = |word: &Range<usize>| match &line[word.clone()] {
        b"CONSTANT" | b"FCONSTANT" => true,
        first => word.start == 0 && DEFINING_WORDS.iter().any(|known| known.as_bytes() == first),
    };
    words_of(line).find(defines).map(|word| next_name(line, word.end).start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_statement_gives_its_names_or_is_left_to_the_interpreter() {
        let text = b"\\ 1 CONSTANT none\n$FF  CONSTANT mask \\ CONSTANT too\n: long ( -- )\n  1 ;\n: odd ; IMMEDIATE\n\
            ENUM<< e\n  '\\' A \\ B\n  C\n>>\nCREATE bytes\n  1 C,\n1 2 2CONSTANT two\nC-ALIAS: f g --  ( -- )\n";
        let (mut cursor, mut names, mut others) = (Cursor::new(text, 0, 1), Vec::new(), Vec::new());
        let mut line = 1;
        while let Some(statement) = cursor.pass_statement(&mut names) {
            others.extend(matches!(statement, Statement::Other).then_some(line));
            line = cursor.line;
        }
        let shown =
            |name: &Mention| format!("{}:{}", text[next_name(text, name.start as usize)].escape_ascii(), name.line);
        assert_eq!(Vec::from_iter(names.iter().map(shown)), ["mask:2", "long:3", "e:6", "A:7", "C:8", "f:13"]);
        assert_eq!(others, [5, 10, 12]);
    }
}
