//! Jumps that none of Forth's structures can say, made with the control-flow stack.
//!
//! A jump forward is an `AHEAD` whose entry is buried under those of the structures that it leaves, so that these end
//! as usual. A `THEN` at the label takes it. `WHILE` does just that, for one structure.
//!
//! ```text
//! BEGIN  c IF  AHEAD [ 2 cs-bury ]  THEN  AGAIN  THEN
//! begin  begin jump begin if        jump  jump
//!        if                         begin
//! ```
//!
//! A label that is jumped back to is a `BEGIN`, whose entry waits at the bottom until its last `AGAIN`.

use std::collections::HashMap;

use forthbind_importer::model::{Jumps, Label, SkipReason, Stmt};

use crate::lower::Lowered;
use crate::tree::{Code, Helper, Token};

/// gforth's control-flow stack has room for about 680 entries.
const MOST_ENTRIES: usize = 300;

#[derive(Debug, PartialEq)]
enum Entry {
    /// That of an `IF`, a `BEGIN` or a `WHILE`, with the labels that come before its end.
    Structure(Vec<usize>),
    /// A jump to this label.
    Forward(usize),
    /// This label.
    Backward(usize),
}

/// The control-flow stack as the host will have it, within statements that no jump enters or leaves.
#[derive(Default)]
pub struct ControlStack {
    entries: Vec<Entry>,
    /// For each label, how many jumps to it there are, and how many of them are written.
    jumps: HashMap<usize, (usize, usize)>,
}

impl ControlStack {
    pub fn new(statements: &[Stmt]) -> Self {
        let mut stack = Self::default();
        Jumps::of(statements).gotos.into_iter().for_each(|label| stack.jumps.entry(label).or_default().0 += 1);
        stack
    }

    /// Notes the start of a structure round these statements.
    pub fn open(&mut self, inside: &[Stmt]) {
        self.entries.push(Entry::Structure(if self.jumps.is_empty() { Vec::new() } else { Jumps::of(inside).labels }));
    }

    pub fn close(&mut self) {
        let closed = self.entries.pop();
        assert!(matches!(closed, Some(Entry::Structure(_))), "a jump that leaves a structure is buried under it");
    }

    /// Notes a `WHILE` for a jump to `label`, unless another jump waits above the loop's entry.
    pub fn add_while(&mut self, label: &Label) -> bool {
        let is_possible = matches!(self.entries.last(), Some(Entry::Structure(_)));
        if is_possible {
            self.entries.insert(self.entries.len() - 1, Entry::Structure(Vec::new()));
            self.count_jump(label);
        }
        is_possible
    }

    /// Gives how many more jumps to the label will follow.
    fn count_jump(&mut self, label: &Label) -> usize {
        let (all, written) = self.jumps.entry(label.number).or_default();
        *written += 1;
        *all - *written
    }

    /// Whether no jump enters or leaves the statements.
    pub fn is_closed(&self, statements: &[Stmt]) -> bool {
        let inside = Jumps::of(statements);
        let all_jumps = |label| self.jumps.get(label).map_or(0, |counts| counts.0);
        !inside.lead_out() && inside.labels.iter().map(all_jumps).sum::<usize>() == inside.gotos.len()
    }

    /// Whether a jump to `label` comes before it, given the statement that is yet to be written before it.
    pub fn is_jumped_forward_to(&self, label: &Label, previous: &Stmt) -> bool {
        self.jumps.get(&label.number).is_some_and(|counts| counts.1 > 0)
            || Jumps::of(std::slice::from_ref(previous)).gotos.contains(&label.number)
    }

    pub fn goto(&mut self, label: &Label) -> Lowered<Code> {
        let is_last = self.count_jump(label) == 0;
        let words = match self.entries.iter().position(|entry| *entry == Entry::Backward(label.number)) {
            Some(at) if is_last => code![self.roll(at), "AGAIN"],
            Some(at) => code!["[", self.depth_of(at), "CS-PICK ] AGAIN"],
            None => code!["AHEAD", self.bury(self.place_for(label), Entry::Forward(label.number))?],
        };
        Ok(code![phrase![words, Token::Comment(label.name.clone())]])
    }

    /// Under the structures that end before the label.
    fn place_for(&self, label: &Label) -> usize {
        let holds_label = |entry: &Entry| matches!(entry, Entry::Structure(labels) if labels.contains(&label.number));
        let start = self.entries.iter().rposition(holds_label).map_or(0, |at| at + 1);
        let is_structure = |&at: &usize| matches!(self.entries[at], Entry::Structure(_));
        (start..self.entries.len()).find(is_structure).unwrap_or(self.entries.len())
    }

    pub fn label(&mut self, label: &Label) -> Lowered<Code> {
        let mut code = Code::default();
        while let Some(at) = self.entries.iter().rposition(|entry| *entry == Entry::Forward(label.number)) {
            code.add(phrase![self.roll(at), "THEN"]);
        }
        if self.jumps.get(&label.number).is_some_and(|(all, written)| written < all) {
            code.add(phrase!["BEGIN", self.bury(0, Entry::Backward(label.number))?]);
        }
        if !code.is_empty() {
            code.add(Token::Comment(format!("{}:", label.name)));
        }
        Ok(code)
    }

    fn depth_of(&self, at: usize) -> u64 {
        (self.entries.len() - 1 - at) as u64
    }

    /// Brings an entry to the top, for a word that takes it.
    fn roll(&mut self, at: usize) -> Option<Code> {
        let depth = self.depth_of(at);
        self.entries.remove(at);
        (depth > 0).then(|| code!["[", depth, "CS-ROLL ]"])
    }

    /// Puts the entry that a word has just left in its place.
    fn bury(&mut self, at: usize, entry: Entry) -> Lowered<Option<Code>> {
        if self.entries.len() >= MOST_ENTRIES {
            return Err(SkipReason::Limit("jumps that are open at once"));
        }
        self.entries.insert(at, entry);
        let depth = self.depth_of(at);
        Ok((depth > 0).then(|| code!["[", depth, Helper::BuryControl, "]"]))
    }
}
