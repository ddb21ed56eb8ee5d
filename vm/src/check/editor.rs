//! A text that is checked again after each edit, and the questions that an editor asks about it.
//!
//! Nearly all of a check's time goes into loading bindings, and the line that loads them seldom changes. So the
//! dictionary is marked after that line, and the next check goes back to the mark and reads on from there.

use super::Checker;
use super::finding::Finding;
use super::reader::{Reader, Session};
use crate::api::Error;
use crate::dictionary::Location;
use crate::ir::WordId;
use crate::program::Surroundings;
use crate::runtime::Machine;
use crate::text::sources::Sources;
use crate::text::{compiler, input, interpreter};
use crate::throw::Outcome;
use crate::words::{defining, see};
use forthbind_common::generated;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A mark is worth making after so many lines of other files.
const LINES_WORTH_SAVING: u32 = 500;
/// The system keeps each text that it has read, so it is begun anew after so many.
const MOST_CHECKS: u32 = 1000;

/// The state at the start of a line of the edited text.
#[derive(Clone, Default)]
pub struct Checkpoint {
    /// The text before that line, and the marker. None until there is reason for one.
    mark: Option<(Vec<u8>, WordId)>,
    session: Option<Box<Session>>,
    base: i64,
    /// The other files that had been read, and when each was last changed.
    files: Vec<(PathBuf, Option<SystemTime>)>,
    /// How many steps the check had taken at the start of the last line.
    steps: u32,
}

impl Checkpoint {
    pub fn is_after(&self, word: WordId) -> bool {
        self.mark.as_ref().is_some_and(|&(_, marker)| marker >= word)
    }
}

fn last_change(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

fn mark(machine: &mut Machine) -> Outcome<WordId> {
    let restore = defining::restoring(machine)?;
    compiler::add_word(machine, b"", restore)
}

impl Reader<'_> {
    /// Marks the start of a line of the edited text, if much was loaded just before it.
    pub fn consider_checkpoint(&mut self) -> Outcome<()> {
        let steps = self.session.steps;
        let Some(last) = self.session.checkpoint.as_mut().filter(|_| input::source_depth(self.machine) == 1) else {
            return Ok(());
        };
        let is_worth_it = steps - std::mem::replace(&mut last.steps, steps) > LINES_WORTH_SAVING || last.mark.is_none();
        let is_between_things = self.machine.depth() + self.machine.float_depth() == 0
            && compiler::open_definitions(self.machine).is_empty()
            && !interpreter::has_open_construct(self.machine);
        if !is_worth_it || !is_between_things || self.session.has_ended {
            return Ok(());
        }
        let Location { source, line } = input::location(self.machine);
        let before = self.analyst().lines(source).before(line).to_vec();
        let files = self.machine.state::<Sources>().included.iter().map(|path| (path.clone(), last_change(path)));
        let (files, base) = (files.collect(), self.machine.registers().base.get());
        self.session.checkpoint = None;
        let (mark, session) = (Some((before, mark(self.machine)?)), Some(self.session.clone()));
        self.session.checkpoint = Some(Box::new(Checkpoint { mark, session, base, files, steps }));
        Ok(())
    }

    /// Goes back to the mark if `text` still leads there, and gives the text with the lines before it left blank.
    fn rewind(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        let mut checkpoint = self.session.checkpoint.take()?;
        let (before, marker) = checkpoint.mark.as_mut()?;
        let rest = text.strip_prefix(&before[..])?;
        if checkpoint.files.iter().any(|(path, changed)| last_change(path) != *changed) {
            return None;
        }
        self.machine.run(*marker).ok()?;
        *marker = mark(self.machine).ok()?;
        let blank = before.iter().filter(|byte| b"\r\n".contains(byte)).chain(rest).copied().collect();
        self.machine.thread().empty_stacks();
        self.machine.registers().base.set(checkpoint.base);
        self.session = checkpoint.session.clone()?;
        checkpoint.steps = self.session.steps;
        self.session.checkpoint = Some(checkpoint);
        Some(blank)
    }
}

/// A word, as an editor shows it.
pub struct Description {
    pub name: String,
    /// What `HELP` prints.
    pub help: String,
    /// The file and the line, counted from 1, unless the word is built in.
    pub place: Option<(PathBuf, u32)>,
    /// For an imported word: its header, and all the headers of its bindings, each by its name on the include path.
    pub header: Option<(String, Vec<String>)>,
}

pub struct Document {
    name: PathBuf,
    /// Files that are loaded before it.
    preludes: Vec<PathBuf>,
    surroundings: Surroundings,
    checker: Option<Checker>,
    checks: u32,
}

impl Document {
    pub fn new(name: PathBuf, preludes: Vec<PathBuf>, surroundings: Surroundings) -> Self {
        Self { name, preludes, surroundings, checker: None, checks: 0 }
    }

    /// Makes the next check load everything again, as it must after a header has changed.
    pub fn forget_loaded(&mut self) {
        self.checker = None;
    }

    pub fn check(&mut self, text: &[u8]) -> Result<Vec<Finding>, Error> {
        self.checks = (self.checks + 1) % MOST_CHECKS;
        let kept = self.checker.take().filter(|_| self.checks != 0);
        let rest = kept.as_ref().and_then(|checker| checker.with_reader(|reader| reader.rewind(text)));
        let (checker, text) = match kept.zip(rest) {
            Some(resumed) => resumed,
            None => {
                let mut checker = Checker::new(self.surroundings.clone())?;
                self.preludes.iter().for_each(|prelude| checker.check_file(prelude));
                checker.with_reader(|reader| {
                    reader.session.mentions.clear();
                    reader.session.checkpoint = Some(Box::default());
                });
                (checker, text.to_vec())
            }
        };
        checker.check(&self.name, |machine| interpreter::include_text(machine, &self.name, text.into()));
        Ok(self.checker.insert(checker).findings())
    }

    /// The word that `name` stands for at this line, counted from 1, and byte.
    pub fn describe(&self, name: &str, line: u32, byte: usize) -> Option<Description> {
        self.checker.as_ref()?.with_reader(|reader| {
            let is_here =
                |span: &crate::ir::Span| span.line == line && (span.start.into()..=span.end.into()).contains(&byte);
            let mentioned = reader.session.mentions.iter().find(|(span, _)| is_here(span)).map(|&(_, word)| word);
            let word = mentioned.or_else(|| reader.machine.dictionary.find(name.as_bytes()))?;
            (!reader.is_unknown(word)).then(|| reader.description(word))
        })
    }

    /// The names that begin with `start` in any case, the shortest first, and whether there are more than `most`.
    pub fn names_from(&self, start: &str, most: usize) -> (Vec<String>, bool) {
        let Some(checker) = &self.checker else { return (Vec::new(), false) };
        checker.with_reader(|reader| {
            let dictionary = &reader.machine.dictionary;
            let begins =
                |name: &[u8]| name.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes()));
            let words = dictionary.visible().filter(|&word| begins(dictionary.name(word)) && !reader.is_unknown(word));
            let mut names: Vec<&[u8]> = words.map(|word| dictionary.name(word)).collect();
            let rank = |name: &&[u8]| (!name.starts_with(start.as_bytes()), name.len());
            let has_more = names.len() > most;
            if has_more {
                names.select_nth_unstable_by_key(most, rank);
                names.truncate(most);
            }
            names.sort_by(|a, b| (rank(a), a).cmp(&(rank(b), b)));
            names.dedup();
            (names.into_iter().map(|name| String::from_utf8_lossy(name).into_owned()).collect(), has_more)
        })
    }
}

impl Reader<'_> {
    fn description(&mut self, word: WordId) -> Description {
        let Location { source, line } = self.machine.dictionary[word].location;
        let lines = self.analyst().lines(source);
        let file = self.machine.state::<Sources>().get(source).map(|known| known.name.clone());
        let place = file.filter(|_| !self.machine.dictionary.is_builtin(word)).map(|file| (file, line));
        let titles =
            |text: &[u8]| generated::sections(&String::from_utf8_lossy(text)).map(str::to_owned).collect::<Vec<_>>();
        let own_header = lines.is_generated.then(|| titles(lines.before(line)).pop()).flatten();
        let header = own_header.map(|own| (own, titles(lines.from(1))));
        Description {
            name: self.machine.dictionary.shown(word),
            help: see::full_help(self.machine, word),
            place,
            header,
        }
    }
}
