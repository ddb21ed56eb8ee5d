//! The body of a definition: tokens, and where lines may or should end between them.

use super::{Base, Helper, Token};
use crate::text::{LINE_WIDTH, pad};

/// Code from its parts: `code![address, 4, "+ l@", Helper::ExtendBits]`. A string stands for words of the host.
macro_rules! code {
    ($($part:expr),* $(,)?) => {{
        let mut code = $crate::tree::Code::default();
        $(code.add($part);)*
        code
    }};
}

/// The same, kept on one line: `phrase!["TO", local]`.
macro_rules! phrase {
    ($($part:expr),* $(,)?) => {
        $crate::tree::Phrase(code![$($part),*])
    };
}

#[derive(Debug, Clone, PartialEq)]
enum Piece {
    /// A token before which a line may end.
    Token(Token),
    /// A token that stays on the line of the one before, as a word's parsed argument must.
    Joined(Token),
    /// The end of a statement.
    Break,
    Indent,
    Outdent,
}

impl Piece {
    fn token(&self) -> Option<&Token> {
        if let Self::Token(token) | Self::Joined(token) = self { Some(token) } else { None }
    }

    /// With the space after it.
    fn width(&self) -> usize {
        self.token().map_or(0, Token::width) + 1
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Code(Vec<Piece>);

/// Code within which no line may end.
pub(crate) struct Phrase(pub Code);

/// What can be a part of [`Code`].
pub(crate) trait AddsCode {
    fn add_to(self, code: &mut Code);
}

impl AddsCode for Token {
    fn add_to(self, code: &mut Code) {
        // Most code is a few words, which then never move.
        if code.0.capacity() == 0 {
            code.0 = Vec::with_capacity(8);
        }
        code.0.push(Piece::Token(self));
    }
}

impl AddsCode for &'static str {
    fn add_to(self, code: &mut Code) {
        self.split_ascii_whitespace().for_each(|word| code.add(Token::Word(word)));
    }
}

impl AddsCode for Helper {
    fn add_to(self, code: &mut Code) {
        code.add(Token::Helper(self));
    }
}

impl AddsCode for u64 {
    fn add_to(self, code: &mut Code) {
        code.add(Token::Integer(self.into(), Base::Decimal));
    }
}

impl AddsCode for Code {
    fn add_to(self, code: &mut Code) {
        if code.0.is_empty() { *code = self } else { code.0.extend(self.0) }
    }
}

impl AddsCode for Phrase {
    fn add_to(mut self, code: &mut Code) {
        for piece in self.0.0.iter_mut().skip(1) {
            *piece = match std::mem::replace(piece, Piece::Break) {
                Piece::Token(token) => Piece::Joined(token),
                other => other,
            };
        }
        code.add(self.0);
    }
}

impl<T: AddsCode> AddsCode for Option<T> {
    fn add_to(self, code: &mut Code) {
        self.into_iter().for_each(|part| code.add(part));
    }
}

impl<T: AddsCode> AddsCode for Vec<T> {
    fn add_to(self, code: &mut Code) {
        self.into_iter().for_each(|part| code.add(part));
    }
}

impl Code {
    pub(crate) fn add(&mut self, part: impl AddsCode) {
        part.add_to(self);
    }

    pub(crate) fn end_statement(&mut self) {
        if self.0.last().and_then(Piece::token).is_some() {
            self.0.push(Piece::Break);
        }
    }

    /// Adds `other` on lines of its own, one level deeper.
    pub(crate) fn add_indented(&mut self, other: Self) {
        self.0.push(Piece::Indent);
        self.add(other);
        self.0.push(Piece::Outdent);
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.0.iter().filter_map(Piece::token)
    }

    pub(crate) fn tokens_mut(&mut self) -> impl Iterator<Item = &mut Token> {
        self.0.iter_mut().filter_map(|piece| match piece {
            Piece::Token(token) | Piece::Joined(token) => Some(token),
            _ => None,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.tokens().next().is_none()
    }

    /// Removes `prefix`, if the code starts with its phrases.
    pub(crate) fn strip_prefix(&mut self, prefix: &Self) -> bool {
        let has_prefix = self.0.starts_with(&prefix.0) && !matches!(self.0.get(prefix.0.len()), Some(Piece::Joined(_)));
        if has_prefix {
            self.0.drain(..prefix.0.len());
        }
        has_prefix
    }

    /// The width that it takes on one line.
    pub(crate) fn width(&self) -> usize {
        self.0.iter().map(Piece::width).sum()
    }

    /// The width of what follows the last statement or indented block.
    pub(crate) fn last_line_width(&self) -> usize {
        self.0.iter().rev().take_while(|piece| piece.token().is_some()).map(Piece::width).sum()
    }

    /// Whether it reads well on one line.
    pub(crate) fn is_simple(&self) -> bool {
        !self.0.contains(&Piece::Indent) && self.0.iter().filter(|&piece| *piece == Piece::Break).count() <= 2
    }

    pub(crate) fn is_one_statement(&self) -> bool {
        self.0.iter().all(|piece| piece.token().is_some())
    }

    /// All of it on one line, with two spaces between statements.
    pub fn flat(&self) -> String {
        let mut line = String::with_capacity(LINE_WIDTH);
        self.write_flat(&mut line);
        line
    }

    pub(crate) fn write_flat(&self, line: &mut String) {
        let start = line.len();
        for piece in self.0.iter().skip_while(|piece| piece.token().is_none()) {
            piece.token().inspect(|token| token.write_to(line));
            line.push(' ');
        }
        line.truncate(start + line[start..].trim_end().len());
    }

    /// A statement a line, folded where it is long. Each is indented, by which a reader finds a definition's end.
    pub(crate) fn lines(&self) -> Vec<String> {
        const DEEPEST: usize = 8;
        const FOLD_AT: usize = LINE_WIDTH - 12;
        let mut lines: Vec<String> = Vec::new();
        let (mut depth, mut starts_statement, mut phrase) = (1, true, String::new());
        for pieces in self.0.chunk_by(|_, next| matches!(next, Piece::Joined(_))) {
            phrase.clear();
            for token in pieces.iter().filter_map(Piece::token) {
                if !phrase.is_empty() {
                    phrase.push(' ');
                }
                token.write_to(&mut phrase);
            }
            match (&pieces[0], lines.last_mut()) {
                (Piece::Indent, _) => depth += 1,
                (Piece::Outdent, _) => depth -= 1,
                (Piece::Break, _) => {}
                (_, Some(line)) if !starts_statement && line.len() + phrase.len() < FOLD_AT => {
                    line.push(' ');
                    line.push_str(&phrase);
                }
                _ => {
                    let level = depth.min(DEEPEST) + usize::from(!starts_statement);
                    let indent = (2 * level).min(LINE_WIDTH.saturating_sub(phrase.len())).max(1);
                    let mut line = String::with_capacity(LINE_WIDTH);
                    pad(&mut line, indent);
                    lines.push(line + &phrase);
                }
            }
            starts_statement = phrase.is_empty();
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn local(name: &str) -> Token {
        Token::Local(name.to_owned())
    }

    #[test]
    fn a_line_never_ends_inside_a_phrase() {
        let mut code = Code::default();
        (0..60).for_each(|_| code.add(phrase!["TO", local("long-name'")]));
        let lines = code.lines();
        assert!(lines.len() > 1);
        assert!(lines.iter().all(|line| line.len() <= LINE_WIDTH && line.ends_with("TO long-name'")));
    }

    #[test]
    fn statements_and_blocks_get_lines_of_their_own() {
        let mut code = code![1, "DROP"];
        code.end_statement();
        code.add("IF");
        assert_eq!((code.flat().as_str(), code.last_line_width()), ("1 DROP  IF", 3));
        code.add_indented(code![Token::hex(255), Helper::ExtendBits]);
        code.add("THEN");
        assert!(!code.is_simple());
        assert_eq!(code.lines(), ["  1 DROP", "  IF", "    $FF extend-bits", "  THEN"]);
    }

    #[test]
    fn only_whole_phrases_are_a_prefix() {
        let mut code = code![local("a'"), phrase![local("b'"), "FREE"]];
        assert!(!code.strip_prefix(&code![local("a'"), local("b'")]));
        assert!(!code.strip_prefix(&code![Token::defined("a'")]));
        assert!(code.strip_prefix(&code![local("a'")]));
        assert_eq!(code.flat(), "b' FREE");
    }
}
