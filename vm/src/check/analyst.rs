//! What the checker has learnt of the words so far, and the questions that it asks of their sources.

use super::comment::StackComment;
use super::roles::{self, Role, Steering};
use super::summary::Summary;
use super::values::Value;
use crate::dictionary::{Compilation, Location};
use crate::ir::{Span, WordId};
use crate::runtime::{Action, Machine};
use crate::text::lines::Lines;
use crate::text::sources::Sources;
use crate::words::glossary;
use forthbind_common::attributes::Attributes;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Where the checker does not know a cell's value, the real stacks, constants and literals hold this mark, with the
/// word that gave the cell. The low bits let an enumeration count on from it.
const UNKNOWN_MARK: i64 = 0x7B1 << 52;
const WORD_SHIFT: u32 = 20;
/// No stack comment is longer.
const LONGEST_COMMENT: usize = 1000;

/// What the reader saw of a definition.
#[derive(Clone, Copy, Default)]
pub struct Sighting {
    /// Where its stack comment would start.
    pub after_name: Span,
    /// The word that ended it.
    pub end: Span,
    /// Whether its operations may not be those that the program would get.
    pub is_spoiled: bool,
}

#[derive(Clone, Default)]
pub struct Knowledge {
    pub summaries: FxHashMap<WordId, Arc<Summary>>,
    pub sightings: FxHashMap<WordId, Sighting>,
    /// The strings that were read outside definitions, by their addresses.
    transients: FxHashMap<i64, Arc<[u8]>>,
    lines: FxHashMap<u32, Arc<Lines>>,
    roles: FxHashMap<WordId, (Role, Steering)>,
    /// The words whose summaries are being made, the outermost first.
    pub under_way: Vec<WordId>,
    /// How many words are being followed for the xt that a call gives them.
    pub nested_givens: u32,
}

impl Knowledge {
    pub fn new(machine: &Machine) -> Self {
        let dictionary = &machine.dictionary;
        let mut roles = FxHashMap::default();
        for word in 1..dictionary.builtin_count {
            match dictionary[word].compilation {
                Compilation::Default => None,
                Compilation::Immediate => roles.insert(dictionary.original(word), (Role::Always, Steering::CODE)),
                Compilation::Dual(other) => roles.insert(other, (Role::Always, Steering::CODE)),
            };
        }
        let listed: FxHashMap<&[u8], _> =
            roles::all().map(|(name, role, ways)| (name.as_bytes(), (role, ways))).collect();
        roles
            .extend((1..dictionary.builtin_count).filter_map(|word| Some((word, *listed.get(dictionary.name(word))?))));
        Self { roles, ..Self::default() }
    }

    /// Drops what is known of the words that a marker has removed.
    pub fn forget_from(&mut self, first: WordId) {
        self.summaries.retain(|&word, _| word < first);
        self.sightings.retain(|&word, _| word < first);
    }

    pub fn role_of(&self, word: WordId) -> Option<(Role, Steering)> {
        self.roles.get(&word).copied()
    }

    /// Copies a string to where it lasts, and notes that the program's would not. Gives its address.
    pub fn keep_transient(&mut self, text: &[u8]) -> i64 {
        let kept: Arc<[u8]> = [text, &[0]].concat().into();
        let address = kept.as_ptr() as i64;
        self.transients.insert(address, kept);
        address
    }
}

/// Reads the dictionary and changes nothing in it.
pub struct Analyst<'a> {
    pub machine: &'a Machine,
    pub known: &'a mut Knowledge,
}

/// The cell that stands for a result of `word` that is not known; with 0, for one of no word.
pub fn unknown_cell(word: WordId) -> i64 {
    UNKNOWN_MARK | i64::from(word) << WORD_SHIFT
}

pub fn is_unknown(cell: i64) -> bool {
    cell >> 52 == UNKNOWN_MARK >> 52
}

impl Analyst<'_> {
    pub fn value_of(&self, cell: i64) -> Value {
        let dictionary = &self.machine.dictionary;
        if is_unknown(cell) {
            let word = (cell >> WORD_SHIFT) as WordId;
            return if (1..dictionary.count()).contains(&word) { Value::ResultOf(word) } else { Value::Unknown };
        }
        match (dictionary.try_word_of(cell), self.known.transients.get(&cell)) {
            (Some(word), _) => Value::Xt(word),
            (_, Some(text)) => Value::Text { address: cell, length: text.len() as i64 - 1, is_transient: true },
            _ => Value::Number(cell),
        }
    }

    pub fn cell_of(&self, value: Value) -> i64 {
        match value {
            Value::Number(cell) | Value::Text { address: cell, .. } => cell,
            Value::Xt(word) => self.machine.dictionary.xt(word),
            Value::ResultOf(word) => unknown_cell(word),
            Value::Unknown | Value::Input(..) => unknown_cell(0),
        }
    }

    pub fn name(&self, word: WordId) -> String {
        self.machine.dictionary.shown(word)
    }

    /// Whether it is the system's own word of this name.
    pub fn is_builtin(&self, word: WordId, name: &str) -> bool {
        self.machine.dictionary.is_builtin(word) && self.machine.dictionary.name(word) == name.as_bytes()
    }

    /// A program's other closures, such as a variadic word of `EXTERN:`, cannot be told from markers.
    pub fn is_marker(&self, word: WordId) -> bool {
        matches!(self.machine.dictionary[word].action, Action::Closure(_)) && !self.machine.dictionary.is_builtin(word)
    }

    pub fn lines(&mut self, source: u32) -> Arc<Lines> {
        let read = || self.machine.state::<Sources>().text(source).map(|text| Lines::new(text.into_owned()));
        self.known.lines.entry(source).or_insert_with(|| Arc::new(read().unwrap_or_default())).clone()
    }

    pub fn comment_of(&mut self, word: WordId) -> Option<StackComment> {
        let dictionary = &self.machine.dictionary;
        if let Action::Primitive(primitive) = dictionary[word].action {
            return StackComment::parse(primitive.comment);
        }
        if let Action::Host(_) = dictionary[word].action {
            return glossary::effect_of(dictionary.name(word)).and_then(StackComment::parse_own);
        }
        let Location { source, line } = dictionary[word].location;
        let lines = self.lines(source);
        let text = match self.known.sightings.get(&word) {
            Some(&Sighting { after_name: Span { line, end, .. }, .. }) => lines.from(line).get(end.into()..)?,
            None => &lines.from(line)[end_of_name(lines.line(line), dictionary.name(word))?..],
        };
        let text = String::from_utf8_lossy(&text[..text.len().min(LONGEST_COMMENT)]);
        // One on a later line may belong to a part of the code.
        let first_line = text.lines().next().unwrap_or_default();
        let has_code = matches!(dictionary[word].action, Action::Colon(_) | Action::Unfinished);
        let parse =
            if self.machine.dictionary.is_builtin(word) { StackComment::parse_own } else { StackComment::parse };
        parse(&text).filter(|_| has_code || !first_line.trim().is_empty())
    }

    /// What the header says of an imported function or macro.
    pub fn attributes_of(&mut self, word: WordId) -> Attributes {
        let dictionary = &self.machine.dictionary;
        if !dictionary.is_imported(word) && !dictionary.name(word).ends_with(b")") {
            return Attributes::default();
        }
        // The header's words on an instance such as `printf(nr)` stand above `printf`.
        let name = dictionary.name(word);
        let base = memchr::memchr(b'(', name).and_then(|open| dictionary.find(&name[..open]));
        let Location { source, line } = dictionary[base.unwrap_or(word)].location;
        let lines = self.lines(source);
        // The attributes end the comment, and may take several of its lines.
        let mut text = String::new();
        for comment in lines.comments_above(line).filter(|_| lines.is_generated) {
            text = format!("{} {text}", String::from_utf8_lossy(comment));
            if let Some(attributes) = Attributes::parse(&text) {
                return attributes;
            }
        }
        Attributes::default()
    }
}

fn end_of_name(line: &[u8], name: &[u8]) -> Option<usize> {
    let is_alone = |&at: &usize| {
        let mut neighbours = line[..at].last().into_iter().chain(line.get(at + name.len()));
        neighbours.all(u8::is_ascii_whitespace)
    };
    memchr::memmem::find_iter(line, name).find(is_alone).map(|at| at + name.len())
}
