//! A mistake that the checker has found, and how it is told.

use super::analyst::Analyst;
use super::comment::{Sizes, StackComment};
use super::values::{Certainty, State, Value};
use crate::ir::{DATA, FLOATS, Span};
use crate::text::sources::Sources;
use crate::text::{diagnosis, input};
use crate::throw::{Place, shown};
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

const SHOWN_ITEMS: usize = 10;
const SHOWN_BYTES: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub severity: Severity,
    pub file: PathBuf,
    /// Counted from 1.
    pub line: u32,
    /// The line of the outermost source that was being read when it was found.
    pub outer_line: u32,
    /// The line's text, and the word's bytes in it.
    pub text: Vec<u8>,
    pub word: Range<usize>,
    pub message: String,
    /// What else helps: the stacks at that word, or a name that is near.
    pub notes: Vec<String>,
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}

impl Finding {
    /// The word's first character, counted from 1.
    pub fn column(&self) -> usize {
        String::from_utf8_lossy(&self.text[..self.word.start]).chars().count() + 1
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { severity, file, line, message, .. } = self;
        let place = Place { line: self.text.clone(), word: self.word.clone(), ..Place::default() };
        let marked = diagnosis::marked_line(&place);
        write!(out, "{}:{line}:{}: {severity}: {message}{marked}", file.display(), self.column())?;
        self.notes.iter().try_for_each(|note| write!(out, "\n  {note}"))
    }
}

/// As in `2 cells and 1 float`.
pub fn counted([cells, floats]: Sizes) -> String {
    let some = |count: u32, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    match (cells, floats) {
        (0, 0) => "nothing".into(),
        (_, 0) => some(cells, "cell"),
        (0, _) => some(floats, "float"),
        _ => format!("{} and {}", some(cells, "cell"), some(floats, "float")),
    }
}

impl Analyst<'_> {
    pub fn finding(&mut self, severity: Severity, (source, span): (u32, Span), message: String) -> Finding {
        let file = self.machine.state::<Sources>().get(source).map(|known| known.name.clone()).unwrap_or_default();
        let text = self.lines(source).line(span.line).to_vec();
        let word = usize::from(span.start).min(text.len())..usize::from(span.end).min(text.len());
        let outer_line = input::stack(self.machine).first().map_or(0, |source| source.line_number);
        Finding { severity, file, line: span.line.max(1), outer_line, text, word, message, notes: Vec::new() }
    }

    /// The stacks in words. The definition's `comment` names its inputs.
    pub fn picture(&self, state: &State, comment: Option<&StackComment>) -> Vec<String> {
        let picture_of = |stack: usize| {
            let inputs = comment.map_or_else(Vec::new, |comment| input_names(comment, stack));
            let pile = &state.piles[stack];
            let untouched = &inputs[..inputs.len().saturating_sub(pile.taken as usize)];
            let is_whole = state.certainty == Certainty::Exact;
            let mut items = if is_whole { untouched.to_vec() } else { Vec::new() };
            items.extend(pile.items.iter().map(|&value| self.described(value, &inputs)));
            if items.len() > SHOWN_ITEMS || (!is_whole && stack == DATA) {
                items.splice(..items.len().saturating_sub(SHOWN_ITEMS), ["...".into()]);
            }
            items.join(", ")
        };
        let [cells, floats] = [DATA, FLOATS].map(picture_of);
        let mut notes = vec![format!("the stack here: {}", if cells.is_empty() { "empty" } else { &cells })];
        notes.extend((!floats.is_empty()).then(|| format!("the float stack here: {floats}")));
        notes
    }

    fn described(&self, value: Value, inputs: &[String]) -> String {
        match value {
            Value::Unknown => "?".into(),
            Value::Input(_, depth) => inputs.iter().rev().nth(depth as usize).map_or("an input".into(), String::clone),
            Value::Number(number) => number.to_string(),
            Value::Text { address, length, .. } => {
                let text = self.machine.bytes(address, length).unwrap_or_default();
                let more = if text.len() > SHOWN_BYTES { "..." } else { "" };
                format!("\"{}{more}\"", shown(&text[..text.len().min(SHOWN_BYTES)]))
            }
            Value::Xt(word) => format!("xt of {}", self.name(word)),
            Value::ResultOf(word) if self.machine.dictionary.name(word).is_empty() => "?".into(),
            Value::ResultOf(word) => format!("result of {}", self.name(word)),
        }
    }
}

/// A name for each item that the comment takes from `stack`, the deepest first.
fn input_names(comment: &StackComment, stack: usize) -> Vec<String> {
    let places = comment.inputs.iter().map(|item| (item, comment.place_of(item)));
    let own = places.filter(|(_, (own, _))| *own == stack);
    own.flat_map(|(item, (_, size))| std::iter::repeat_n(item.name.clone(), size as usize)).collect()
}
