//! Words that have their numbers and their names, and are yet to be made.
//!
//! Searches, markers and `WORDS` go by a word's number and its link, so they treat such a word as any other. Until it
//! is made, one stand-in answers for it and for the rest of its run. Making it leaves `HERE` alone.

use super::{Dictionary, Link, Location, Meaning, Word, full, hash_of};
use crate::ir::WordId;
use crate::sys::os::mapping::{Buffer, reserve_pages};
use crate::throw::Outcome;
use std::sync::Arc;

/// Where a text has a word's name.
#[derive(Clone, Copy)]
pub struct Mention {
    pub start: u32,
    hash: u32,
}

impl Mention {
    #[inline]
    pub fn new(start: usize, name: &[u8]) -> Self {
        Self { start: start as u32, hash: hash_of(name) }
    }
}

/// Reserved words that follow one another.
pub(super) struct Run<A> {
    first: WordId,
    pub(super) stand_in: Word<A>,
    text: Arc<Buffer>,
    mentions: Vec<Mention>,
    /// The bodies of those that have been made.
    cells: Vec<Box<[i64]>>,
}

impl<A> Run<A> {
    pub(super) fn name(&self, word: WordId) -> &[u8] {
        let rest = &self.text.bytes()[self.mentions[(word - self.first) as usize].start as usize..];
        &rest[..memchr::memchr2(b' ', b'\n', rest).unwrap_or(0)]
    }
}

impl<A> Dictionary<A> {
    /// That of a word that was reserved.
    pub(super) fn run_of(&self, word: WordId) -> &Run<A> {
        &self.runs[self.run_index(word)]
    }

    fn run_index(&self, word: WordId) -> usize {
        self.runs.partition_point(|run| run.first <= word) - 1
    }
}

impl<A: Meaning> Dictionary<A> {
    /// Grows the tables at once for so many more words.
    pub fn make_room(&mut self, count: usize) {
        reserve_pages(&mut self.words, count);
        reserve_pages(&mut self.links, count);
        self.make_buckets_for(self.links.len() + count);
    }

    /// Reserves and reveals a word for each name. They have `action` until they are made.
    pub fn reserve(&mut self, text: &Arc<Buffer>, mentions: Vec<Mention>, action: A, source: u32) -> Outcome<()> {
        if mentions.is_empty() {
            return Ok(());
        }
        let last = self.count() + mentions.len() as WordId - 1;
        if !self.tokens.contains(self.xt(last) as usize) {
            return Err(full("another word"));
        }
        let (first, first_link) = (self.count(), self.links.len());
        self.make_buckets_for(first_link + mentions.len());
        let stand_in = Word { is_reserved: true, ..self.blank_word(0, action, Location { source, line: 0 }) };
        let link = |(word, mention): (_, &Mention)| Link { word, hash: mention.hash, next: 0 };
        self.links.extend((first..last + 1).zip(&mentions).map(link));
        (first_link..self.links.len()).for_each(|link| self.chain(link));
        self.words.resize_with(last as usize + 1, || None);
        self.set_cell(self.count_address(), last as usize);
        self.runs.push(Run { first, stand_in, text: text.clone(), mentions, cells: Vec::new() });
        self.latest = last;
        Ok(())
    }

    /// Whether the word is reserved, and not yet made.
    #[inline]
    pub fn is_unmade(&self, word: WordId) -> bool {
        self.words[word as usize].is_none()
    }

    /// Where the name of a reserved word stands.
    pub fn mention(&self, word: WordId) -> Mention {
        let run = self.run_of(word);
        run.mentions[(word - run.first) as usize]
    }

    /// Makes the next of the words in `making`, if this is its name.
    pub(super) fn make_reserved(&mut self, name: &[u8], action: A, location: Location) -> Result<WordId, A> {
        let is_next = |&word: &WordId| self.making.contains(&word) && self.name(word) == name;
        let Some(word) = Some(self.horizon).filter(is_next) else { return Err(action) };
        let Run { first, stand_in, .. } = self.run_of(word);
        let links_before = stand_in.links_before + (word - first);
        self.words[word as usize] = Some(Box::new(Word { action, location, links_before, ..*stand_in }));
        self.reset_entry(word);
        self.set_body(word, 0);
        Ok(word)
    }

    /// Takes back the words in `making`, which could not all be made.
    pub fn unmake(&mut self) {
        self.making.clone().for_each(|word| self.words[word as usize] = None);
    }

    /// Keeps cells for the words in `making`.
    pub(super) fn keep_cells(&mut self, cells: &[i64]) -> i64 {
        let run = self.run_index(self.making.start);
        self.runs[run].cells.push_mut(cells.into()).as_mut_ptr() as i64
    }

    pub(super) fn truncate_runs(&mut self, first: WordId) {
        self.runs.retain(|run| run.first < first);
    }
}
