//! What `verify` found, and how it is printed.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::check::Kind;
use super::oracle::Missing;
use crate::messages::{BAD, DOUBTFUL, GOOD, counted};

const LINE_WIDTH: usize = 100;

#[derive(Default)]
pub struct Findings {
    compiler: String,
    /// For each kind, how many words were checked and how many differ.
    counts: BTreeMap<Kind, (usize, usize)>,
    /// Words, each with what differs.
    differences: Vec<(String, String)>,
    /// Words on which the two compilers are meant to differ.
    pub about_compiler: Vec<(String, String)>,
    /// Words whose declarations the compiler does not see, or does not take as clang does.
    pub unknown: Vec<String>,
    /// Words that could not be tried.
    pub untried: Vec<String>,
    pub missing: Missing,
}

impl Findings {
    pub fn new(compiler: String, missing: Missing, untried: Vec<String>) -> Self {
        Self { compiler, missing, untried, ..Self::default() }
    }

    /// Counts a word that was checked.
    pub fn record(&mut self, kind: Kind, word: &str, difference: Option<String>) {
        let (checked, differing) = self.counts.entry(kind).or_default();
        *checked += 1;
        *differing += usize::from(difference.is_some());
        self.differences.extend(difference.map(|text| (word.to_owned(), text)));
    }

    pub fn differing_words(&self) -> impl Iterator<Item = &str> {
        self.differences.iter().map(|(word, _)| word.as_str())
    }

    pub fn has_differences(&self) -> bool {
        !self.differences.is_empty()
    }

    fn notes(&self, out: &mut Formatter) -> fmt::Result {
        let note = format!("{DOUBTFUL}note:{DOUBTFUL:#}");
        if !self.about_compiler.is_empty() {
            let (compiler, macros) = (&self.compiler, counted(self.about_compiler.len(), "macro"));
            writeln!(out, "{note} clang and {compiler} are meant to differ on {macros} about the compiler itself:")?;
            self.about_compiler.iter().try_for_each(|(word, text)| writeln!(out, "    {word}: {text}"))?;
        }
        if !self.unknown.is_empty() {
            let words = counted(self.unknown.len(), "word");
            writeln!(out, "{note} the headers give clang, but not {}, the declarations of {words}:", self.compiler)?;
            list(out, &self.unknown)?;
        }
        if !self.untried.is_empty() {
            writeln!(out, "{note} there is no way to run {}:", counted(self.untried.len(), "word"))?;
            list(out, &self.untried)?;
        }
        for refusal in &self.missing.libraries {
            writeln!(out, "{note} a library does not open: {refusal}")?;
        }
        if !self.missing.symbols.is_empty() {
            let symbols = counted(self.missing.symbols.len(), "symbol");
            writeln!(out, "{note} the libraries lack {symbols}; a word throws if it needs one that is missing:")?;
            list(out, &self.missing.symbols)?;
        }
        Ok(())
    }
}

impl Display for Findings {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for (word, text) in &self.differences {
            writeln!(out, "{BAD}{word}:{BAD:#} {text}")?;
        }
        self.notes(out)?;
        writeln!(out, "{:28}{:>9}{:>8}", "", "checked", "differ")?;
        for (kind, (checked, differing)) in &self.counts {
            writeln!(out, "{:28}{checked:>9}{differing:>8}", kind.plural())?;
        }
        let words = counted(self.counts.values().map(|(checked, _)| checked).sum(), "word");
        match self.differences.len() {
            0 => write!(out, "{GOOD}no difference{GOOD:#}")?,
            count => write!(out, "{BAD}{}{BAD:#}", counted(count, "difference"))?,
        }
        write!(out, " from {} in {words}", self.compiler)?;
        if !self.untried.is_empty() {
            write!(out, "; not run: {}", self.untried.len())?;
        }
        writeln!(out)
    }
}

fn list(out: &mut Formatter, names: &[String]) -> fmt::Result {
    let mut line = String::new();
    for name in names {
        if !line.is_empty() && line.len() + name.len() > LINE_WIDTH {
            writeln!(out, "   {}", std::mem::take(&mut line))?;
        }
        line.extend([" ", name]);
    }
    writeln!(out, "   {line}")
}
