//! What only a file that was written earlier is asked: has it the words and the libraries that the headers give now?

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use forthbind_templates::Dialect;
use forthbind_templates::tree::{Definition, Form};

use super::Fault;
use super::check::Kind;
use super::findings::Findings;
use super::forth::Forth;
use crate::Bindings;

/// Every Forth opens these, whatever the bindings name.
const STANDARD_LIBRARIES: [&str; 2] = ["libc.so.6", "libm.so.6"];

/// A file of bindings that was written earlier.
pub struct StoredFile {
    pub path: PathBuf,
    text: String,
}

impl StoredFile {
    pub fn read(path: &Path) -> Result<Self, Fault> {
        let unreadable = |cause| format!("cannot read {}: {cause}; name a file that `import` wrote", path.display());
        let bytes = std::fs::read(path).map_err(|cause| Fault::Bindings(unreadable(cause)))?;
        Ok(Self { path: path.to_owned(), text: String::from_utf8_lossy(&bytes).into_owned() })
    }

    /// Whether forthbind wrote it, for this dialect.
    pub fn is_in(&self, dialect: crate::Dialect) -> bool {
        self.span(dialect.for_templates()).is_some()
    }

    fn span(&self, dialect: Dialect) -> Option<Range<usize>> {
        dialect.bindings_in(&self.text)
    }

    /// Adds how it differs from `fresh` in ways that no trial shows. `tried` has the words that were run.
    pub(super) fn compare(
        &self,
        fresh: &Bindings,
        forth: &Forth,
        tried: &HashSet<&str>,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        // A file that forthbind did not write may say the same in any number of ways.
        let (Some(span), Some(fresh_span)) = (self.span(forth.dialect), forth.dialect.bindings_in(fresh.as_str()))
        else {
            return Ok(());
        };
        compare_libraries(&fresh.module.linkage.libraries, &forth.libraries_asked_for(), findings);
        let is_changed = self.text[span.clone()] != fresh.as_str()[fresh_span.clone()];
        compare_texts(is_changed.then(|| &self.text[span.clone()]), fresh, forth.dialect, tried, findings);
        if is_changed {
            let own = forth.words_defined_in(&self.text, span).map_err(Fault::Bindings)?;
            let given = forth.words_defined_in(fresh.as_str(), fresh_span).map_err(Fault::Bindings)?;
            for word in own.difference(&given) {
                let difference = "the bindings have it, but these headers and options do not give it";
                findings.record(Kind::Declaration, word, Some(difference.into()));
            }
        }
        Ok(())
    }
}

/// Only a soname tells of an upgrade. Other names change when the file is moved.
fn compare_libraries(given: &[String], asked_for: &BTreeSet<String>, findings: &mut Findings) {
    // A Forth opens all of a file's libraries when it first needs a symbol.
    if asked_for.is_empty() {
        return;
    }
    let is_soname = |name: &&str| name.contains(".so.") && !STANDARD_LIBRARIES.contains(name);
    let given: BTreeSet<_> = given.iter().filter_map(|path| path.rsplit('/').next()).filter(is_soname).collect();
    for library in &given {
        let difference = (!asked_for.contains(*library)).then(|| "the bindings do not open this library".to_owned());
        findings.record(Kind::Declaration, library, difference);
    }
    for library in asked_for.iter().map(String::as_str).filter(is_soname).filter(|name| !given.contains(name)) {
        let difference = "the bindings open this library, but these options do not name it";
        findings.record(Kind::Declaration, library, Some(difference.into()));
    }
}

/// Looks in `stored` for the fresh definition of each word that was not run; and for that of each word that only
/// reaches into C, since no call can tell an `int` argument from an `unsigned` one. None stands for the fresh text.
fn compare_texts(
    stored: Option<&str>,
    fresh: &Bindings,
    dialect: Dialect,
    tried: &HashSet<&str>,
    findings: &mut Findings,
) {
    let (stored, words) = (stored.map(Tokens::new), fresh.program().words());
    let differing: HashSet<String> = findings.differing_words().map(str::to_owned).collect();
    for word in fresh.program().definitions().filter(|word| word.effect.is_some() && word.origin.is_some()) {
        let is_tried = tried.contains(word.name.as_str());
        if (is_tried && word.crossing.is_none()) || differing.contains(&word.name) {
            continue;
        }
        // A host may make a word of a private import and a definition round it.
        let is_private = |part: &&Definition| part.form == Form::Import && part.effect.is_none();
        let parts = word.uses().filter_map(|name| words.get(name).copied()).filter(is_private).chain([word]);
        let mut texts = parts.filter_map(|part| dialect.print(&fresh.module, part));
        let absent = stored.as_ref().and_then(|stored| texts.find(|text| !stored.hold(text)));
        let difference =
            absent.map(|text| format!("the bindings lack `{}`, which the headers give", code_of(&text).join(" ")));
        if !is_tried || difference.is_some() {
            findings.record(Kind::Declaration, &word.name, difference);
        }
    }
}

/// A text without its comments and its layout.
struct Tokens<'a> {
    all: Vec<&'a str>,
    /// Where each pair of neighbours starts.
    pairs: HashMap<[&'a str; 2], Vec<usize>>,
}

impl<'a> Tokens<'a> {
    fn new(text: &'a str) -> Self {
        let (all, mut pairs) = (code_of(text), HashMap::<_, Vec<_>>::new());
        all.array_windows().enumerate().for_each(|(index, &pair)| pairs.entry(pair).or_default().push(index));
        Self { all, pairs }
    }

    fn hold(&self, text: &str) -> bool {
        let wanted = code_of(text);
        let starts = wanted.first_chunk().and_then(|pair| self.pairs.get(pair));
        starts.is_some_and(|starts| starts.iter().any(|&start| self.all[start..].starts_with(&wanted)))
    }
}

fn code_of(text: &str) -> Vec<&str> {
    let mut code = Vec::new();
    for line in text.lines() {
        let mut tokens = line.split_whitespace().take_while(|&token| token != "\\");
        while let Some(token) = tokens.next() {
            if token == "(" {
                tokens.find(|token| token.ends_with(')'));
            } else {
                code.push(token);
            }
        }
    }
    code
}
