//! Takes the text interpreter's place. It compiles as that does, but runs nothing of the program.

use super::analyst::{Analyst, Knowledge, Sighting, unknown_cell};
use super::doubts::Doubts;
use super::editor::Checkpoint;
use super::finding::{Finding, Severity};
use super::roles::Steering;
use crate::ir::{Op, Span, WordId};
use crate::runtime::{Action, Machine};
use crate::sys::memory;
use crate::text::recognition::{self, Mode};
use crate::text::{compiler, diagnosis, input, interpreter};
use crate::throw::{Outcome, Throw, code, contain, meaning};
use std::ops::Range;

/// How many names and operations a check may take. Only a source that loops while it is read comes near.
const FUEL: u32 = 10_000_000;
/// The search for near names is slow, and a program with so many undefined words lacks a whole file.
const MOST_HINTS: usize = 50;

/// A source and a name in it.
pub type Site = (u32, Span);

#[derive(Clone, Default)]
pub struct Session {
    pub known: Knowledge,
    pub doubts: Doubts,
    pub findings: Vec<Finding>,
    /// The word that each name in the outermost source stood for.
    pub mentions: Vec<(Span, WordId)>,
    /// Function pointers that were given outside definitions, and that nothing has taken yet.
    pub idle_pointers: Vec<(WordId, Site)>,
    /// What stands in for the return stack.
    pub returns: Vec<i64>,
    /// How many words are being rehearsed, one within the other.
    pub rehearsals: u32,
    /// Whether the program would read no further, or nothing more can be said of it.
    pub has_ended: bool,
    pub steps: u32,
    /// Where the program's data begins.
    pub data_start: i64,
    pub checkpoint: Option<Box<Checkpoint>>,
}

/// Holds the session while real words run, so that the sources which they read are checked too.
#[derive(Default)]
struct Lent(Box<Session>);

pub struct Reader<'m> {
    pub machine: &'m mut Machine,
    pub session: Box<Session>,
}

/// Runs `work` with the machine's session.
pub fn with_reader<T>(machine: &mut Machine, work: impl FnOnce(&mut Reader) -> T) -> T {
    let mut reader = Reader { session: std::mem::take(&mut machine.state_mut::<Lent>().0), machine };
    let outer = interpreter::set_stand_in(reader.machine, None);
    let result = work(&mut reader);
    interpreter::set_stand_in(reader.machine, outer);
    reader.machine.state_mut::<Lent>().0 = reader.session;
    result
}

impl Reader<'_> {
    pub fn analyst(&mut self) -> Analyst<'_> {
        Analyst { machine: self.machine, known: &mut self.session.known }
    }

    /// Runs code of the system's own, with this reader for any text that it interprets.
    pub fn lending<T>(&mut self, work: impl FnOnce(&mut Machine) -> Outcome<T>) -> Outcome<T> {
        std::mem::swap(&mut self.machine.state_mut::<Lent>().0, &mut self.session);
        interpreter::set_stand_in(self.machine, Some(|machine| with_reader(machine, |reader| reader.read_rest())));
        let outcome = contain(|| work(self.machine));
        interpreter::set_stand_in(self.machine, None);
        std::mem::swap(&mut self.machine.state_mut::<Lent>().0, &mut self.session);
        outcome
    }

    /// Counts a step, and tells whether the check may go on.
    pub fn step(&mut self) -> bool {
        self.session.steps += 1;
        self.session.has_ended |= self.session.steps > FUEL;
        !self.session.has_ended
    }

    /// Reads what is left of the input buffer.
    fn read_rest(&mut self) -> Outcome<()> {
        self.consider_checkpoint()?;
        let rehearsals = std::mem::take(&mut self.session.rehearsals);
        while self.step() {
            let name = input::pass_name(self.machine);
            if name.is_empty() {
                break;
            }
            input::source_mut(self.machine).word = name.clone();
            let site = self.site();
            if let Err(throw) = contain(|| self.take_name(name.clone())) {
                self.recover(&throw, site, name);
            }
        }
        self.session.rehearsals = rehearsals;
        Ok(())
    }

    /// The name that is being read in the innermost file.
    pub fn site(&self) -> Site {
        let source = input::stack(self.machine).iter().rev().map(|source| source.id).find(|&id| id != 0).unwrap_or(0);
        (source, input::span_in(self.machine, source))
    }

    fn take_name(&mut self, range: Range<usize>) -> Outcome<()> {
        let word = match recognition::plain_word(self.machine, &input::buffer(self.machine)[range.clone()]) {
            Some(word) => word,
            None => {
                // Only the system's own recognizers are ever in use here.
                let name = input::text_at(self.machine, range.clone());
                let token = recognition::recognize(self.machine, &name)?;
                if token != recognition::tokens(self.machine).name {
                    let mode = if compiler::is_compiling(self.machine) { Mode::Compile } else { Mode::Interpret };
                    return recognition::translate_or_refuse(self.machine, &name, token, mode);
                }
                self.machine.pop_word()?
            }
        };
        if compiler::is_compiling(self.machine) && range.start == 0 && self.analyst().is_builtin(word, ":") {
            self.end_unfinished_definition();
        }
        self.note_mention(word, self.site());
        if compiler::is_compiling(self.machine) {
            return match self.machine.dictionary.compile_time_word(word) {
                Some(immediate) => self.attempt(immediate),
                None => self.compile(word),
            };
        }
        if self.machine.dictionary[word].compile_only {
            return recognition::interpret_name(self.machine, word);
        }
        self.attempt(word)
    }

    pub fn compile(&mut self, word: WordId) -> Outcome<()> {
        if self.is_unknown(word) {
            self.doubt_after_unknown(word);
        }
        compiler::compile_call(self.machine, word)
    }

    /// A `:` that starts a line within a definition, before a new name, was meant to begin the next one.
    fn end_unfinished_definition(&mut self) {
        let next = self.next_name();
        let Some(open) = compiler::open_definitions(self.machine).first().map(|open| open.word) else { return };
        let is_doubted = self.session.doubts.is_muffled;
        if next.is_empty() || matches!(&next[..], b"postpone" | b"POSTPONE") {
            return;
        }
        let is_number = crate::words::numbers::parse_number(&next, self.machine.registers().base.get()).is_some();
        if is_doubted || !is_number && self.machine.dictionary.find(&next).is_none() {
            let message = format!("this begins inside {}: is a ; missing?", self.machine.dictionary.shown(open));
            if !is_doubted {
                self.report(Severity::Error, self.site(), message, Vec::new());
            }
            self.abandon_definitions();
        }
    }

    /// The name that follows on the line, which is not passed.
    pub fn next_name(&self) -> Vec<u8> {
        let rest = input::rest(self.machine);
        rest[input::next_name(rest, 0)].to_vec()
    }

    pub fn note_mention(&mut self, word: WordId, site: Site) {
        if input::source_depth(self.machine) == 1 {
            self.session.mentions.push((site.1, word));
        }
        if let Some(earlier) = self.session.doubts.undefined.get(&word).cloned() {
            let finding = self.analyst().finding(Severity::Error, site, earlier.message);
            let finding = Finding { notes: earlier.notes, ..finding };
            self.add(finding);
        }
        if self.machine.dictionary.is_builtin(word) || self.analyst().lines(site.0).is_generated {
            return;
        }
        if let Some(advice) = self.analyst().attributes_of(word).deprecated {
            let colon = if advice.is_empty() { "" } else { ": " };
            let message = format!("{} is deprecated{colon}{advice}", self.machine.dictionary.shown(word));
            self.report(Severity::Warning, site, message, Vec::new());
        }
    }

    pub fn report(&mut self, severity: Severity, site: Site, message: String, notes: Vec<String>) {
        let finding = Finding { notes, ..self.analyst().finding(severity, site, message) };
        self.add(finding);
    }

    fn add(&mut self, finding: Finding) {
        // A name is read again once it has been given a stand-in.
        if self.session.findings.last() != Some(&finding) {
            self.session.findings.push(finding);
        }
    }

    /// Runs a word of the system's own, and judges the definitions that it ends.
    pub fn run_really(&mut self, word: WordId, steering: Steering) -> Outcome<()> {
        let open: Vec<WordId> = compiler::open_definitions(self.machine).iter().map(|open| open.word).collect();
        let first_new = self.machine.dictionary.count();
        if self.analyst().is_builtin(word, ":") && self.session.rehearsals == 0 {
            self.session.doubts.is_muffled = false;
        }
        self.lending(|machine| machine.run(word))?;
        let (count, (source, end)) = (self.machine.dictionary.count(), self.site());
        if count < first_new {
            self.forget_from(count);
        }
        // The sources that it has read have seen to their own words.
        if !steering.has(Steering::NAMES) {
            let position = input::position(self.machine);
            let is_in_file = input::location(self.machine).source == source;
            let line = if is_in_file { input::location(self.machine).line } else { 0 };
            let sighting = Sighting { after_name: Span::new(line, position..position), ..Sighting::default() };
            let is_own =
                |&new: &WordId| self.machine.dictionary[new].location.source == input::location(self.machine).source;
            self.session.known.sightings.extend((first_new..count).filter(is_own).map(|new| (new, sighting)));
        }
        let is_ended =
            |&word: &WordId| word < count && matches!(self.machine.dictionary[word].action, Action::Colon(_));
        let ended: Vec<WordId> = open.into_iter().filter(|_| !steering.has(Steering::NAMES)).filter(is_ended).collect();
        ended.into_iter().try_for_each(|word| self.end_definition(word, end))
    }

    fn forget_from(&mut self, first: WordId) {
        self.session.known.forget_from(first);
        self.session.doubts.undefined.retain(|&word, _| word < first);
        self.session.mentions.retain(|&(_, word)| word < first);
        self.session.idle_pointers.retain(|&(word, _)| word < first);
        self.session.checkpoint.take_if(|checkpoint| checkpoint.is_after(first));
    }

    fn end_definition(&mut self, word: WordId, end: Span) -> Outcome<()> {
        self.session.known.sightings.entry(word).or_default().end = end;
        let Action::Colon(code) = self.machine.dictionary[word].action.clone() else { return Ok(()) };
        for pair in code.windows(2) {
            if let (Op::Syntax(&"TO", _), Op::Literal(body)) = (pair[0].op, pair[1].op) {
                self.forget_value(body)?;
            }
        }
        let source = self.machine.dictionary[word].location.source;
        if !self.analyst().lines(source).is_generated {
            let is_immediate = self.next_name().eq_ignore_ascii_case(b"immediate");
            let findings = self.analyst().judge(word, is_immediate);
            self.session.findings.extend(findings);
        }
        Ok(())
    }

    /// Once `TO` may have changed a value, no `[IF]` can go by it.
    pub fn forget_value(&mut self, body: i64) -> Outcome<()> {
        if body >= self.session.data_start { memory::store(body, unknown_cell(0)) } else { Ok(()) }
    }

    /// Reports what the name at `range` has thrown, and makes ready to read on.
    fn recover(&mut self, throw: &Throw, site: Site, range: Range<usize>) {
        let is_same_line = self.site().1.line == site.1.line && throw.0.places.is_empty();
        let missing = throw.0.undefined.as_ref().filter(|name| self.machine.dictionary.find(name).is_none());
        if let Some(name) = missing.filter(|_| is_same_line)
            && let Ok(stand_in) = self.excuse_or_report_undefined(name, throw, site, range.start)
            && self.machine.dictionary.find(name).is_some()
        {
            self.machine.registers().to_in.set(range.start as i64);
            return self.session.known.sightings.entry(stand_in).or_default().is_spoiled = true;
        }
        self.report_throw(throw, site);
        self.lose_stacks();
        self.spoil();
        if input::buffer(self.machine).get(range) == Some(b";") {
            self.abandon_definitions();
        }
    }

    /// Gives the stand-in that the name now has.
    fn excuse_or_report_undefined(&mut self, name: &[u8], throw: &Throw, site: Site, start: usize) -> Outcome<WordId> {
        if self.may_be_defined(name) {
            return self.define_unknown(name);
        }
        let mut site = site;
        // The name may be one that a word such as `'` has parsed.
        let offset = memchr::memmem::find(&input::buffer(self.machine)[start..], name);
        if let Some(at) = offset.filter(|_| input::location(self.machine).source == site.0) {
            site.1 = Span::new(site.1.line, start + at..start + at + name.len());
        }
        let is_among_first = self.session.doubts.undefined.len() < MOST_HINTS;
        let notes = Vec::from_iter(is_among_first.then(|| diagnosis::hint_for(self.machine, name)).flatten());
        let message = throw.0.message.clone().unwrap_or_default();
        let finding = Finding { notes, ..self.analyst().finding(Severity::Error, site, message) };
        let stand_in = self.define_unknown(name)?;
        self.session.doubts.undefined.insert(stand_in, finding.clone());
        self.add(finding);
        Ok(stand_in)
    }

    pub fn report_throw(&mut self, throw: &Throw, site: Site) {
        let is_about_a_file = matches!(throw.code(), code::NO_FILE | code::FILE_IO | ..=code::OS_ERROR);
        if self.session.has_ended || (self.session.doubts.is_muffled && !is_about_a_file) {
            return;
        }
        let message = throw.0.message.clone().unwrap_or_else(|| meaning(throw.code()));
        let mut finding = self.analyst().finding(Severity::Error, site, message);
        // The end of an included file is the place of what that left open.
        if let Some(place) = throw.0.places.first().filter(|place| place.is_in_file) {
            (finding.file, finding.line) = (place.source.clone().into(), place.line_number as u32);
            (finding.text, finding.word) = (place.line.clone(), place.word.clone());
        }
        self.add(finding);
    }
}
