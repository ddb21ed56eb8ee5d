//! Has clang parse lines of C after the headers.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::Error;
use crate::clang::{Cursor, CursorKind, Diagnostic, OWN_PREFIX, Source, Unit};
use crate::parse::Invocation;

pub struct Prober<'a> {
    headers: &'a Unit,
    invocation: &'a Invocation,
    /// The rounds so far. All are in one unit, so each needs names of its own.
    rounds: Cell<usize>,
}

pub struct Round<'a> {
    place: Place<'a>,
    /// The file that holds its lines.
    path: PathBuf,
    /// How the names of its probes start.
    stem: String,
    /// The first error on each line, counted from 0.
    pub errors: FxHashMap<usize, String>,
}

enum Place<'a> {
    /// The headers' own unit, and the probes' declarations in it.
    Continuation(&'a Unit, Vec<Cursor<'a>>),
    /// A unit for which the headers were parsed again.
    Apart(Box<Unit>),
}

impl<'a> Prober<'a> {
    pub fn new(headers: &'a Unit, invocation: &'a Invocation) -> Self {
        Self { headers, invocation, rounds: Cell::new(0) }
    }

    /// What the names of the next round's probes start with. A number follows it.
    pub fn stem(&self) -> String {
        format!("{OWN_PREFIX}probe_{}_", self.rounds.get())
    }

    pub fn run(&self, lines: &str) -> Result<Round<'a>, Error> {
        let stem = self.stem();
        self.rounds.update(|rounds| rounds + 1);
        if let Some(more) = self.headers.continue_with(lines) {
            let errors = by_line(more.errors, &more.path, 1)?;
            let place = Place::Continuation(self.headers, more.declarations);
            return Ok(Round { place, path: more.path, stem, errors });
        }
        let (start, path) =
            (self.invocation.includes(), self.invocation.main_path.with_file_name("forthbind-probes.c"));
        let text = format!("{start}{lines}");
        let source = Source { path: &path, text: text.as_bytes() };
        let unit = Unit::probes(source, &self.invocation.replaced_files(), &self.invocation.args)?;
        let mut errors = unit.errors();
        // Those in the headers that `parse` let pass have come again.
        errors.retain(|error| error.is_fatal || error.location.file.is_none_or(|file| file.path() == path));
        let errors = by_line(errors, &path, start.lines().count() + 1)?;
        Ok(Round { place: Place::Apart(unit.into()), path, stem, errors })
    }
}

impl Round<'_> {
    /// The declaration of each of `count` probes, by its number, unless clang has lost it.
    pub fn probes(&self, count: usize) -> Vec<Option<Cursor<'_>>> {
        let declarations = match &self.place {
            Place::Continuation(_, declarations) => declarations.clone(),
            Place::Apart(unit) => unit.cursors(),
        };
        let mut probes = vec![None; count];
        for declaration in declarations {
            if let Some(number) =
                declaration.spelling().strip_prefix(&self.stem).and_then(|it| it.parse::<usize>().ok())
            {
                probes[number] = Some(declaration);
            }
        }
        probes
    }

    /// The definitions of the macros that its lines name.
    pub fn macros_named(&self) -> Vec<Cursor<'_>> {
        let cursors = match &self.place {
            Place::Continuation(unit, _) => unit.cursors(),
            Place::Apart(unit) => unit.cursors(),
        };
        let is_own = |cursor: &Cursor| cursor.file_and_offset().is_some_and(|(file, _)| file.path() == self.path);
        let uses = cursors.into_iter().rev().filter(|cursor| cursor.kind() == CursorKind::MacroExpansion);
        uses.take_while(is_own).filter_map(Cursor::referenced).collect()
    }
}

fn by_line(errors: Vec<Diagnostic>, path: &Path, first_line: usize) -> Result<FxHashMap<usize, String>, Error> {
    let mut messages = FxHashMap::default();
    for error in errors {
        let line = error.location.file.filter(|file| file.path() == path).map(|_| error.location.line as usize);
        let Some(index) = line.and_then(|line| line.checked_sub(first_line)) else {
            return Err(Error::Libclang(format!("clang cannot read the headers a second time: {}", error.message)));
        };
        messages.entry(index).or_insert(error.message);
    }
    Ok(messages)
}
