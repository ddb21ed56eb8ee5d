//! Words, their names, the word lists and data space. What a word does is the affair of the type `A`.
//!
//! A word is one number in three tables:
//!
//! ```text
//! tokens   xt = nt -> | entry code | body address | --> its data, in data space
//!                     Native code reads these. Slot 0 holds the count of words and HERE, so no word is number 0.
//! words    WordId  -> | action | compilation | list | location | name's place | --> its bytes, in `names`
//! links    bucket  -> | word | hash | older link | -> | word | hash | older link | -> ...
//! ```
//! One hash table holds the names of all word lists, newest first in each chain, so a look-up costs one walk.

mod reserved;

use crate::ir::{Builtin, WordId};
use crate::sys::gate::routine;
use crate::sys::memory::CELL;
use crate::sys::os::mapping::{Mapping, reserve_pages};
use crate::throw::{Outcome, Throw, code};
use std::cell::Cell;
use std::io;
use std::ops::Range;

pub use reserved::Mention;

pub type ListId = u32;

pub const TOKEN_SIZE: usize = 2 * CELL;
pub const LONGEST_NAME: usize = 4096;
pub const FORTH_LIST: ListId = 1;
/// Holds the helpers of the built-in words.
pub const INTERNAL_LIST: ListId = 2;

/// What the dictionary must know of a word's action.
pub trait Meaning {
    /// The action of a word that has none yet.
    const UNFINISHED: Self;

    /// Whether Rust carries it out, so that there is nothing to compile.
    fn is_host(&self) -> bool;

    fn synonym_of(&self) -> Option<WordId>;
}

/// What the text interpreter does with a word while compiling.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compilation {
    Default,
    Immediate,
    /// Runs this other word.
    Dual(WordId),
}

/// A line of a source that `Sources` knows; source 0 is none.
#[derive(Clone, Copy, Default)]
pub struct Location {
    pub source: u32,
    pub line: u32,
}

pub struct Word<A> {
    pub action: A,
    pub compilation: Compilation,
    /// Stands in for `COMPILE,` as `( xt -- )`; 0 if none.
    pub compiler: WordId,
    /// What `TO` runs, as `( x body -- )`; 0 if none.
    pub setter: WordId,
    pub location: Location,
    pub list: ListId,
    pub compile_only: bool,
    /// Whether any other word of its name in the search order is found first, even one in a later list.
    pub gives_way: bool,
    /// Whether it is a synonym without an xt of its own.
    pub is_alias: bool,
    exact_case: bool,
    is_in_table: bool,
    /// Whether it was reserved before it was made, and so has its name in a text.
    is_reserved: bool,
    name_start: u32,
    name_length: u16,
    /// `HERE` and the count of revealed words before this one was made.
    data_start: usize,
    links_before: u32,
}

#[derive(Clone, Copy)]
struct Link {
    word: WordId,
    hash: u32,
    /// The next older link of the chain, counted from 1.
    next: u32,
}

pub struct Dictionary<A> {
    /// None for a word that is only reserved.
    words: Vec<Option<Box<Word<A>>>>,
    runs: Vec<reserved::Run<A>>,
    /// The reserved words whose statement is being interpreted. The next of them is at the horizon.
    pub making: Range<WordId>,
    links: Vec<Link>,
    buckets: Vec<u32>,
    tokens: Mapping,
    names: Mapping,
    names_used: usize,
    pub data: Mapping,
    /// The search order; the last is searched first.
    pub order: Vec<ListId>,
    pub current: ListId,
    pub list_count: ListId,
    /// The word that `IMMEDIATE` and `DOES>` change.
    pub latest: WordId,
    /// Whether new names match only in their own letter case.
    pub exact_case: bool,
    /// The lists whose names all match only in their own letter case.
    pub tables: Vec<ListId>,
    /// Spellings under which no word that gives way is found: names in C that bindings have no word for.
    pub withheld: Vec<Box<[u8]>>,
    /// No search finds this word or a later one.
    pub horizon: WordId,
    /// Words below this id are the system's own.
    pub builtin_count: WordId,
    /// The word of each `Builtin`; 0 until it is first asked for.
    builtins: [Cell<WordId>; Builtin::ALL.len()],
}

/// The last eight bytes, or a number that tells a shorter name from all others of its length.
#[inline]
fn last_bytes(name: &[u8]) -> u64 {
    match (name.last_chunk(), name.first_chunk().zip(name.last_chunk())) {
        (Some(&eight), _) => u64::from_le_bytes(eight),
        (_, Some((&first, &last))) => u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last)),
        _ if name.is_empty() => 0,
        _ => u64::from(name[0]) << 16 | u64::from(name[name.len() / 2]) << 8 | u64::from(name[name.len() - 1]),
    }
}

#[inline]
fn hash_of(name: &[u8]) -> u32 {
    const FOLD_CASE: u64 = 0x2020_2020_2020_2020;
    let mix = |hash: u64, chunk: u64| (hash.rotate_left(23) ^ (chunk | FOLD_CASE)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let last = last_bytes(name);
    let hash = name.as_chunks().0.iter().fold(name.len() as u64, |hash, &chunk| mix(hash, u64::from_le_bytes(chunk)));
    (mix(hash, last) >> 32) as u32
}

fn full(what: &str) -> Throw {
    Throw::with(code::DICTIONARY_FULL, format!("the dictionary has no room for {what}: raise --dictionary"))
}

impl<A: Meaning> Dictionary<A> {
    /// `size` bytes of data space, with room for words and names in proportion.
    pub fn new(size: usize) -> io::Result<Self> {
        const SMALLEST_TABLE: usize = 256 * 1024;
        let table_size = (size / 4).clamp(SMALLEST_TABLE, u32::MAX as usize);
        let mut dictionary = Self {
            words: Vec::with_capacity(2048),
            runs: Vec::new(),
            making: 0..0,
            links: Vec::with_capacity(2048),
            buckets: vec![0; 2048],
            tokens: Mapping::data(table_size)?,
            names: Mapping::data(table_size)?,
            names_used: 0,
            data: Mapping::low_data(size.max(SMALLEST_TABLE / 4))?,
            order: vec![FORTH_LIST, FORTH_LIST],
            current: FORTH_LIST,
            list_count: INTERNAL_LIST,
            latest: 0,
            exact_case: false,
            tables: Vec::new(),
            withheld: Vec::new(),
            horizon: WordId::MAX,
            builtin_count: WordId::MAX,
            builtins: std::array::from_fn(|_| Cell::new(0)),
        };
        dictionary.words.push(Some(dictionary.blank_word(0, A::UNFINISHED, Location::default()).into()));
        dictionary.set_here(dictionary.data.start());
        Ok(dictionary)
    }

    fn blank_word(&self, name_length: usize, action: A, location: Location) -> Word<A> {
        Word {
            action,
            compilation: Compilation::Default,
            compiler: 0,
            setter: 0,
            location,
            list: self.current,
            compile_only: false,
            gives_way: false,
            is_alias: false,
            exact_case: self.exact_case,
            is_in_table: self.tables.contains(&self.current),
            is_reserved: false,
            name_start: self.names_used as u32,
            name_length: name_length as u16,
            data_start: self.here(),
            links_before: self.links.len() as u32,
        }
    }

    /// Adds a word that no search finds until it is revealed. An empty name is none.
    pub fn add(&mut self, name: &[u8], action: A, location: Location) -> Outcome<WordId> {
        if name.len() > LONGEST_NAME {
            return Err(Throw::with(code::NAME_TOO_LONG, format!("a name may have {LONGEST_NAME} bytes at most")));
        }
        let action = match self.make_reserved(name, action, location) {
            Ok(word) => return Ok(word),
            Err(action) => action,
        };
        let word = self.count();
        if !self.tokens.contains(self.xt(word) as usize) {
            return Err(full("another word"));
        }
        self.names.put(self.names.start() + self.names_used, name).ok_or_else(|| full("another name"))?;
        self.words.push(Some(self.blank_word(name.len(), action, location).into()));
        self.names_used += name.len();
        self.reset_entry(word);
        self.set_body(word, 0);
        self.set_cell(self.count_address(), word as usize);
        Ok(word)
    }

    pub fn reveal(&mut self, word: WordId) {
        if self.name(word).is_empty() {
            return;
        }
        if self.making.contains(&word) {
            self.horizon = word + 1;
            return;
        }
        self.make_buckets_for(self.links.len() + 1);
        self.links.push(Link { word, hash: hash_of(self.name(word)), next: 0 });
        self.chain(self.links.len() - 1);
    }

    #[inline]
    fn make_buckets_for(&mut self, link_count: usize) {
        if link_count > self.buckets.len() {
            let count = link_count.next_power_of_two().max(self.buckets.len() * 4);
            self.buckets = Vec::new();
            reserve_pages(&mut self.buckets, count);
            self.buckets.resize(count, 0);
            (0..self.links.len()).for_each(|link| self.chain(link));
        }
    }

    #[inline]
    fn chain(&mut self, link: usize) {
        let bucket = self.links[link].hash as usize & (self.buckets.len() - 1);
        self.links[link].next = std::mem::replace(&mut self.buckets[bucket], link as u32 + 1);
    }

    /// The words of any list that `name` names, newest first.
    #[inline]
    fn matches<'a>(&'a self, name: &'a [u8]) -> impl Iterator<Item = WordId> + 'a {
        let hash = hash_of(name);
        let mut next = self.buckets[hash as usize & (self.buckets.len() - 1)];
        std::iter::from_fn(move || {
            while next != 0 {
                let link = self.links[next as usize - 1];
                next = link.next;
                if link.hash == hash && link.word < self.horizon {
                    let (own, word) = (self.name(link.word), &self[link.word]);
                    let is_same =
                        if word.exact_case || word.is_in_table { own == name } else { own.eq_ignore_ascii_case(name) };
                    if is_same {
                        return Some(link.word);
                    }
                }
            }
            None
        })
    }

    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<WordId> {
        let mut best: Option<(usize, WordId)> = None;
        for word in self.matches(name) {
            let rank = self.order.iter().rev().position(|&list| list == self[word].list);
            match rank.map(|rank| if self[word].gives_way { self.order.len() } else { rank }) {
                Some(0) => return Some(word),
                Some(rank) if best.is_none_or(|(best, _)| rank < best) => best = Some((rank, word)),
                _ => {}
            }
        }
        let is_withheld = |&word: &WordId| self[word].gives_way && self.withheld.iter().any(|other| **other == *name);
        best.map(|(_, word)| word).filter(|word| !is_withheld(word) || self.horizon != WordId::MAX)
    }

    pub fn find_in(&self, list: ListId, name: &[u8]) -> Option<WordId> {
        self.matches(name).find(|&word| self[word].list == list)
    }

    /// The system's own word, whatever the program has redefined.
    #[inline]
    pub fn builtin(&self, builtin: Builtin) -> WordId {
        let known = &self.builtins[builtin as usize];
        if known.get() == 0 {
            known.set(self.find_builtin(builtin.name()));
        }
        known.get()
    }

    #[cold]
    fn find_builtin(&self, name: &str) -> WordId {
        let is_own = |&word: &WordId| self.is_builtin(word) && self[word].list <= INTERNAL_LIST;
        self.matches(name.as_bytes()).find(is_own).unwrap_or_else(|| panic!("the system lacks {name}"))
    }

    pub fn is_builtin(&self, word: WordId) -> bool {
        word < self.builtin_count
    }

    /// Adds and reveals a word of the system's own; one that is not public goes to the internal list.
    pub fn add_builtin(&mut self, name: &str, is_public: bool, action: A) -> Outcome<WordId> {
        let word = self.add(name.as_bytes(), action, Location::default())?;
        self[word].list = if is_public { FORTH_LIST } else { INTERNAL_LIST };
        self.reveal(word);
        Ok(word)
    }

    pub fn new_list(&mut self) -> ListId {
        // A marker may have given back the number of a table.
        self.tables.retain(|&table| table <= self.list_count);
        self.list_count += 1;
        self.list_count
    }

    /// The word to run when `word` is met in a definition, unless it is simply compiled.
    #[inline]
    pub fn compile_time_word(&self, word: WordId) -> Option<WordId> {
        match self[word].compilation {
            Compilation::Default => None,
            Compilation::Immediate => Some(self.original(word)),
            Compilation::Dual(other) => Some(other),
        }
    }

    /// The revealed words, newest first.
    pub fn revealed(&self) -> impl DoubleEndedIterator<Item = WordId> + '_ {
        self.links.iter().rev().map(|link| link.word)
    }

    /// The words that the search order reaches, newest first.
    pub fn visible(&self) -> impl Iterator<Item = WordId> + '_ {
        self.revealed().filter(|&word| self.order.contains(&self[word].list))
    }

    /// Removes `first` and all later words, with their names and data.
    pub fn truncate(&mut self, first: WordId) {
        let (links_before, mut kept) = (self[first].links_before, Vec::new());
        for link in self.links.drain(links_before as usize..).rev() {
            let bucket = link.hash as usize & (self.buckets.len() - 1);
            self.buckets[bucket] = link.next;
            // An older word can have been revealed later, if its definition was still open.
            kept.extend((link.word < first).then_some(link.word));
        }
        kept.into_iter().rev().for_each(|word| self.reveal(word));
        self.names_used = self[first].name_start as usize;
        self.set_here(self[first].data_start);
        self.words.truncate(first as usize);
        self.truncate_runs(first);
        self.set_cell(self.count_address(), first as usize - 1);
        self.latest = self.links.last().map_or(0, |link| link.word);
    }

    #[inline]
    pub fn name(&self, word: WordId) -> &[u8] {
        match &self.words[word as usize] {
            Some(own) if !own.is_reserved => {
                self.names.slice(self.names.start() + own.name_start as usize, own.name_length.into())
            }
            _ => self.run_of(word).name(word),
        }
    }

    pub fn shown(&self, word: WordId) -> String {
        match self.name(word) {
            [] => ":NONAME".into(),
            name => crate::throw::shown(name),
        }
    }

    /// Whether the word comes from generated bindings.
    pub fn is_imported(&self, word: WordId) -> bool {
        self[word].exact_case
    }

    pub fn count(&self) -> WordId {
        self.words.len() as WordId
    }

    #[inline]
    pub fn xt(&self, word: WordId) -> i64 {
        (self.tokens.start() + word as usize * TOKEN_SIZE) as i64
    }

    #[inline]
    pub fn try_word_of(&self, xt: i64) -> Option<WordId> {
        let index = (xt as usize).wrapping_sub(self.tokens.start()).rotate_right(TOKEN_SIZE.trailing_zeros());
        (1..self.words.len()).contains(&index).then_some(index as WordId)
    }

    #[inline]
    pub fn word_of(&self, xt: i64) -> Outcome<WordId> {
        self.try_word_of(xt).ok_or_else(|| Throw::with(code::BAD_ADDRESS, not_an_xt(xt)))
    }

    /// The word itself, or the one that it is a synonym of.
    #[inline]
    pub fn original(&self, word: WordId) -> WordId {
        self[word].action.synonym_of().unwrap_or(word)
    }

    /// The word whose xt a program gets for this name.
    pub fn token_of(&self, word: WordId) -> WordId {
        if self[word].is_alias { self.original(word) } else { word }
    }

    /// Where the token table starts, and its size.
    pub fn token_range(&self) -> (usize, usize) {
        (self.tokens.start(), self.tokens.end() - self.tokens.start())
    }

    /// The cell that holds the highest word id.
    pub fn count_address(&self) -> usize {
        self.tokens.start()
    }

    pub fn here_address(&self) -> usize {
        self.tokens.start() + CELL
    }

    fn cell(&self, address: usize) -> usize {
        self.tokens.get(address).expect("a cell of the token table") as usize
    }

    fn set_cell(&self, address: usize, value: usize) {
        self.tokens.release(address, value);
    }

    pub fn entry(&self, word: WordId) -> usize {
        self.cell(self.xt(word) as usize)
    }

    pub fn set_entry(&self, word: WordId, code: usize) {
        self.set_cell(self.xt(word) as usize, code);
    }

    /// Whether the word has not run yet, and needs code before it can.
    pub fn lacks_entry(&self, word: WordId) -> bool {
        self.entry(word) == routine!(forthbind_lazy)
    }

    pub fn reset_entry(&self, word: WordId) {
        let is_host = self[word].action.is_host();
        self.set_entry(word, if is_host { routine!(forthbind_host) } else { routine!(forthbind_lazy) });
    }

    pub fn set_action(&mut self, word: WordId, action: A) {
        self[word].action = action;
        self.reset_entry(word);
    }

    #[inline]
    pub fn body(&self, word: WordId) -> i64 {
        self.cell(self.xt(word) as usize + CELL) as i64
    }

    pub fn set_body(&self, word: WordId, address: i64) {
        self.set_cell(self.xt(word) as usize + CELL, address as usize);
    }

    pub fn here(&self) -> usize {
        self.cell(self.here_address())
    }

    fn set_here(&self, address: usize) {
        self.set_cell(self.here_address(), address);
    }

    /// Copies `bytes` to the end of data space, and gives their address.
    pub fn append(&mut self, bytes: &[u8]) -> Outcome<i64> {
        let address = self.here();
        self.data.put(address, bytes).ok_or_else(|| full("more data"))?;
        self.set_here(address + bytes.len());
        Ok(address as i64)
    }

    pub fn align(&mut self) {
        self.set_here(self.here().next_multiple_of(CELL));
    }

    /// Appends aligned cells, and gives the address of the first.
    pub fn append_cells(&mut self, cells: &[i64]) -> Outcome<i64> {
        if !self.making.is_empty() {
            return Ok(self.keep_cells(cells));
        }
        self.align();
        let address = self.here() as i64;
        cells.iter().try_for_each(|cell| self.append(&cell.to_ne_bytes()).map(drop))?;
        Ok(address)
    }
}

pub fn not_an_xt(value: i64) -> String {
    format!("${value:X} is not an execution token")
}

impl<A> std::ops::Index<WordId> for Dictionary<A> {
    type Output = Word<A>;

    #[inline]
    fn index(&self, word: WordId) -> &Word<A> {
        self.words[word as usize].as_deref().unwrap_or_else(|| &self.run_of(word).stand_in)
    }
}

impl<A> std::ops::IndexMut<WordId> for Dictionary<A> {
    fn index_mut(&mut self, word: WordId) -> &mut Word<A> {
        self.words[word as usize].as_deref_mut().expect("a word is made before it is changed")
    }
}
