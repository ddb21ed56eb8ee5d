//! The body of a definition, and its layout in lines.

use crate::text::LINE_WIDTH;

#[derive(Debug, Clone, PartialEq, Eq)]
enum Piece {
    /// Words that must stay on one line, such as `TO x`.
    Phrase(String),
    /// The end of a statement.
    Break,
    Indent,
    Outdent,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Code(Vec<Piece>);

impl Code {
    /// Words between any two of which a line may end.
    pub fn from_words(words: &str) -> Self {
        let mut code = Self::default();
        code.words(words);
        code
    }

    pub fn words(&mut self, words: &str) {
        self.0.extend(words.split_ascii_whitespace().map(|word| Piece::Phrase(word.to_owned())));
    }

    pub fn phrase(&mut self, phrase: impl Into<String>) {
        self.0.push(Piece::Phrase(phrase.into()));
    }

    pub fn end_statement(&mut self) {
        if matches!(self.0.last(), Some(Piece::Phrase(_))) {
            self.0.push(Piece::Break);
        }
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// Adds `other` on lines of its own, one level deeper.
    pub fn append_indented(&mut self, other: Self) {
        self.0.push(Piece::Indent);
        self.append(other);
        self.0.push(Piece::Outdent);
    }

    pub fn phrases(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Phrase(phrase) => Some(phrase.as_str()),
            _ => None,
        })
    }

    pub fn phrases_mut(&mut self) -> impl Iterator<Item = &mut String> {
        self.0.iter_mut().filter_map(|piece| if let Piece::Phrase(phrase) = piece { Some(phrase) } else { None })
    }

    pub fn is_empty(&self) -> bool {
        self.phrases().next().is_none()
    }

    /// Removes `phrases`, if the code starts with them.
    pub fn strip_prefix(&mut self, phrases: &[String]) -> bool {
        let prefix: Vec<Piece> = phrases.iter().cloned().map(Piece::Phrase).collect();
        let has_prefix = self.0.starts_with(&prefix);
        if has_prefix {
            self.0.drain(..prefix.len());
        }
        has_prefix
    }

    /// The width that it takes on one line.
    pub fn width(&self) -> usize {
        self.0.iter().map(|piece| if let Piece::Phrase(phrase) = piece { phrase.len() + 1 } else { 1 }).sum()
    }

    /// The width of what follows the last statement or indented block.
    pub fn last_line_width(&self) -> usize {
        let width = |piece: &Piece| if let Piece::Phrase(phrase) = piece { Some(phrase.len() + 1) } else { None };
        self.0.iter().rev().map_while(width).sum()
    }

    /// Whether it reads well on one line.
    pub fn is_simple(&self) -> bool {
        !self.0.contains(&Piece::Indent) && self.0.iter().filter(|&piece| *piece == Piece::Break).count() <= 2
    }

    /// All of it on one line, with two spaces between statements.
    pub fn flat(&self) -> String {
        let mut line = String::with_capacity(self.width());
        for piece in &self.0 {
            if let Piece::Phrase(phrase) = piece {
                line.push_str(phrase);
            }
            line.push(' ');
        }
        line.trim().to_owned()
    }

    /// A statement a line, indented, and folded where it is long.
    pub fn lines(&self) -> Vec<String> {
        const DEEPEST: usize = 8;
        const FOLD_AT: usize = LINE_WIDTH - 12;
        let mut lines: Vec<String> = Vec::new();
        let (mut depth, mut starts_statement) = (1, true);
        for piece in &self.0 {
            match (piece, lines.last_mut()) {
                (Piece::Phrase(phrase), Some(line)) if !starts_statement && line.len() + phrase.len() < FOLD_AT => {
                    line.push(' ');
                    line.push_str(phrase);
                }
                (Piece::Phrase(phrase), _) => {
                    let level = depth.min(DEEPEST) + usize::from(!starts_statement);
                    let indent = (2 * level).min(LINE_WIDTH.saturating_sub(phrase.len()));
                    lines.push(format!("{:indent$}{phrase}", ""));
                }
                (Piece::Indent, _) => depth += 1,
                (Piece::Outdent, _) => depth -= 1,
                (Piece::Break, _) => {}
            }
            starts_statement = !matches!(piece, Piece::Phrase(_));
        }
        lines
    }
}
