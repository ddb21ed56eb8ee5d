//! What the checker does where it cannot know: it says less, until it can take up the thread again.
//!
//! | After | It says nothing of | Until |
//! |---|---|---|
//! | a word of unknown effect | the depth of the stacks | the next definition |
//! | a word that may parse | the names on its line, wherever they come again | |
//! | a word that may compile | its definition, and control structures | the next `:` |
//! | a word that may read on | the lines that follow | a line that starts with `:` |
//! | `[IF]` on an unknown flag | either branch, and the names in them | |
//! | a file or text that it cannot see; new recognizers | undefined words | |
//! | a search order that it cannot know | anything | |

use super::finding::Finding;
use super::reader::Reader;
use super::roles::Steering;
use super::summary::UNKNOWN_WORD;
use crate::dictionary::{Compilation, FORTH_LIST};
use crate::ir::WordId;
use crate::runtime::Action;
use crate::text::compiler::{self, Ending};
use crate::text::input;
use crate::throw::Outcome;
use crate::words::numbers::parse_number;
use rustc_hash::{FxHashMap, FxHashSet};

/// The system's words that define the next name.
const DEFINING: [&str; 8] = [":", "create", "variable", "constant", "value", "defer", "synonym", "alias"];

#[derive(Clone, Default)]
pub struct Doubts {
    /// The names that may have been defined, in small letters.
    maybe_defined: FxHashSet<Vec<u8>>,
    /// Whether any name may have been.
    pub has_unseen_names: bool,
    pub is_stack_lost: bool,
    /// Whether what the system throws may be the checker's fault.
    pub is_muffled: bool,
    /// The stand-in of each name that was reported as undefined, with the report.
    pub undefined: FxHashMap<WordId, Finding>,
}

impl Doubts {
    pub fn knows_all_names(&self) -> bool {
        !self.has_unseen_names && self.maybe_defined.is_empty()
    }
}

impl Reader<'_> {
    pub fn is_unknown(&self, word: WordId) -> bool {
        let dictionary = &self.machine.dictionary;
        UNKNOWN_WORD.number_of(&dictionary[dictionary.original(word)].action).is_some()
    }

    pub fn may_be_defined(&self, name: &[u8]) -> bool {
        let doubts = &self.session.doubts;
        // A definition that could not be followed may have ended, or have locals of its own making.
        let is_spoiled =
            |open: &compiler::Definition| self.session.known.sightings.get(&open.word).is_some_and(|it| it.is_spoiled);
        compiler::open_definitions(self.machine).iter().any(is_spoiled)
            || doubts.has_unseen_names
            || doubts.maybe_defined.contains(&name.to_ascii_lowercase())
    }

    /// Gives a name a stand-in, which `'`, `TO` and `POSTPONE` accept too.
    pub fn define_unknown(&mut self, name: &[u8]) -> Outcome<WordId> {
        let word = compiler::add_word(self.machine, name, Action::Unfinished)?;
        self.machine.dictionary[word].list = self.machine.dictionary.order.last().copied().unwrap_or(FORTH_LIST);
        self.make_unknown(word);
        self.machine.dictionary.reveal(word);
        Ok(word)
    }

    pub fn make_unknown(&mut self, word: WordId) {
        self.machine.dictionary.set_action(word, Action::OfKind(&UNKNOWN_WORD, 0));
        self.machine.dictionary[word].setter = word;
        self.session.known.summaries.remove(&word);
    }

    /// An unknown word may be immediate, and may parse. One that was reported is more likely a slip of the pen.
    pub fn doubt_after_unknown(&mut self, word: WordId) {
        self.session.doubts.is_muffled = true;
        let is_compiling = compiler::is_compiling(self.machine);
        if !is_compiling || !self.session.doubts.undefined.contains_key(&word) {
            self.doubt_line(input::position(self.machine));
            self.spoil();
        }
    }

    /// Notes that the names on the line from `start` on may have been defined.
    pub fn doubt_line(&mut self, start: usize) {
        let line = input::buffer(self.machine).get(start..).unwrap_or_default();
        let names = line.split(|&byte| input::is_blank(byte)).filter(|name| !name.is_empty());
        let new = names.take_while(|name| name != b"\\").filter(|name| self.machine.dictionary.find(name).is_none());
        let new = new.filter(|name| parse_number(name, 10).is_none());
        self.session.doubts.maybe_defined.extend(new.map(<[u8]>::to_ascii_lowercase));
    }

    /// Notes that the open definitions may not be what the program would compile.
    pub fn spoil(&mut self) {
        self.session.doubts.is_muffled = true;
        for open in compiler::open_definitions(self.machine) {
            self.session.known.sightings.entry(open.word).or_default().is_spoiled = true;
        }
    }

    /// Ends the open definitions, as unknown words.
    pub fn abandon_definitions(&mut self) {
        let open: Vec<_> =
            compiler::open_definitions(self.machine).iter().map(|open| (open.word, open.ending)).collect();
        for (word, ending) in open {
            self.make_unknown(word);
            if let Ending::Reveal(named) = ending {
                self.make_unknown(named);
                self.machine.dictionary.reveal(named);
            }
        }
        compiler::abandon_definitions(self.machine, 0);
        self.machine.registers().state.set(0);
    }

    /// Allows for all that `word` may have done, which began to parse at `start` and could not be followed.
    pub fn give_up(&mut self, word: WordId, steering: Steering, start: usize) -> Outcome<()> {
        self.lose_stacks();
        self.session.doubts.has_unseen_names |= steering.has(Steering::NAMES);
        self.session.has_ended |= steering.has(Steering::ORDER);
        if steering.matters() {
            self.spoil();
        }
        if steering.has(Steering::LINE | Steering::LINES | Steering::EXECUTES) {
            self.doubt_line(start);
        }
        if steering.has(Steering::LINES) {
            return self.pass_to_next_definition();
        }
        if !steering.has(Steering::LINE) || input::position(self.machine) != start {
            return Ok(());
        }
        if self.machine.dictionary.name(word).ends_with(b"\"") {
            input::pass(self.machine, b'"');
            return Ok(());
        }
        if compiler::is_compiling(self.machine) {
            return Ok(());
        }
        // The next name may now have another meaning, and what follows it may be any text.
        let mut is_defined_here = true;
        let mut unknown_names = 0;
        loop {
            match &self.next_name()[..] {
                // After several names that mean nothing, the line is a text and the colon a part of it.
                b":" if unknown_names > 1 => {}
                b"" | b":" | b"(" => break,
                _ => {}
            }
            let name = input::parse_name(self.machine);
            unknown_names += u32::from(self.machine.dictionary.find(&name).is_none_or(|word| self.is_unknown(word)));
            if name.starts_with(b"[") && name.ends_with(b"]") && name.len() > 2 && !name.eq_ignore_ascii_case(b"[char]")
            {
                // It may be an `[IF]` or its `[THEN]`.
                self.machine.registers().to_in.set(name.address - input::buffer_address(self.machine));
                break;
            }
            is_defined_here = self.pass_doubtful(&name, is_defined_here)?;
        }
        Ok(())
    }

    /// Puts a stand-in before the word of this name, unless that shapes the text.
    fn hide(&mut self, name: &[u8]) -> Outcome<()> {
        let dictionary = &self.machine.dictionary;
        let is_plain = |&word: &WordId| dictionary[word].compilation == Compilation::Default;
        match dictionary.find(name).filter(is_plain) {
            Some(word) if !self.analyst().summary(word).steering.matters() => self.define_unknown(name).map(drop),
            _ => Ok(()),
        }
    }

    /// Passes a name that the program may or may not interpret. Tells whether it would define the next.
    fn pass_doubtful(&mut self, name: &[u8], is_defined_here: bool) -> Outcome<bool> {
        if is_defined_here {
            self.hide(name)?;
        }
        let Some(word) = self.machine.dictionary.find(name) else {
            self.session.doubts.maybe_defined.insert(name.to_ascii_lowercase());
            return Ok(false);
        };
        if self.analyst().is_builtin(word, "\\") {
            input::skip_line(self.machine);
        }
        let steering = self.analyst().summary(word).steering;
        self.session.doubts.has_unseen_names |= steering.has(Steering::NAMES | Steering::ORDER);
        let is_own_definer = !self.machine.dictionary.is_builtin(word) && steering.has(Steering::LINE);
        Ok(is_own_definer || DEFINING.iter().any(|definer| name.eq_ignore_ascii_case(definer.as_bytes())))
    }

    fn pass_to_next_definition(&mut self) -> Outcome<()> {
        self.abandon_definitions();
        let mut is_defined_here = false;
        while let Some(name) = input::parse_name_refilling(self.machine)? {
            if *name == *b":" && name.address == input::buffer_address(self.machine) {
                self.machine.registers().to_in.set(0);
                break;
            }
            is_defined_here = self.pass_doubtful(&name, is_defined_here)?;
        }
        Ok(())
    }

    /// Passes both branches of an `[IF]` whose flag is not known.
    pub fn pass_conditional(&mut self) -> Outcome<()> {
        let (mut depth, mut is_defined_here, mut ends_definition) = (1, false, false);
        while depth > 0
            && let Some(name) = input::parse_name_refilling(self.machine)?
        {
            match &name.to_ascii_lowercase()[..] {
                b"[if]" | b"[ifdef]" | b"[ifundef]" => depth += 1,
                b"[then]" | b"[endif]" => depth -= 1,
                b";" => ends_definition = true,
                _ => is_defined_here = self.pass_doubtful(&name, is_defined_here)?,
            }
        }
        self.lose_stacks();
        self.spoil();
        if ends_definition {
            self.abandon_definitions();
        }
        Ok(())
    }
}
