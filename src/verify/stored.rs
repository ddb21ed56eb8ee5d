//! Compares an existing file with fresh bindings as text, for what cannot be run: functions, callbacks, macros that
//! call a library, the libraries' names, and words that the headers no longer declare.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::Fault;
use super::check::Kind;
use super::findings::Findings;
use crate::Dialect;

/// A definition's tokens, without its comments, and whether it lies between the start and the end of the bindings.
type Definitions<'a> = BTreeMap<&'a str, (Vec<&'a str>, bool)>;

/// A file of bindings that was written earlier.
pub struct StoredFile {
    pub path: PathBuf,
    pub text: String,
}

impl StoredFile {
    pub fn read(path: &Path) -> Result<Self, Fault> {
        let unreadable = |cause| format!("cannot read {}: {cause}; name a file that `import` wrote", path.display());
        let bytes = std::fs::read(path).map_err(|cause| Fault::Bindings(unreadable(cause)))?;
        Ok(Self { path: path.to_owned(), text: String::from_utf8_lossy(&bytes).into_owned() })
    }

    /// Its dialect, if forthbind wrote it.
    pub fn dialect(&self) -> Option<Dialect> {
        self.text.lines().find_map(|line| dialect_started_by(&code_of(line)))
    }
}

/// The dialect whose bindings start with this line, after their prelude.
fn dialect_started_by(tokens: &[&str]) -> Option<Dialect> {
    match tokens {
        [version, "BEGIN-BINDINGS"] if version.starts_with('#') => Some(Dialect::Forth),
        ["begin-imports"] => Some(Dialect::Vfx),
        [names, _, "BEGIN-BINDINGS", ..] if names.starts_with('#') => Some(Dialect::Gforth),
        _ => None,
    }
}

/// Records how `existing` differs from `fresh` in the words that were not `tried`.
pub fn compare(existing: &str, fresh: &str, tried: &HashSet<&str>, findings: &mut Findings) {
    let (old, new) = (definitions(existing), definitions(fresh));
    // A file that forthbind did not write may say the same in any number of ways.
    if old.is_empty() {
        return;
    }
    for (name, (tokens, _)) in new.iter().filter(|(name, _)| !tried.contains(*name)) {
        let difference = match old.get(name) {
            Some((old_tokens, _)) if old_tokens == tokens => None,
            Some((old_tokens, _)) => Some(format!(
                "the bindings have `{}`, but the headers give `{}`",
                old_tokens.join(" "),
                tokens.join(" ")
            )),
            None => Some(format!("the bindings lack it, but the headers give `{}`", tokens.join(" "))),
        };
        findings.record(Kind::Declaration, name, difference);
    }
    for (name, _) in old.iter().filter(|(name, (_, is_generated))| *is_generated && !new.contains_key(*name)) {
        let difference = "the bindings have it, but these headers and options do not give it";
        findings.record(Kind::Declaration, name, Some(difference.into()));
    }
}

/// The last definition of each name, from the start of the bindings on.
fn definitions(text: &str) -> Definitions<'_> {
    let lines = text.lines().map(code_of).filter(|tokens| !tokens.is_empty());
    let mut lines = lines.skip_while(|tokens| dialect_started_by(tokens).is_none());
    let (mut found, mut is_generated) = (Definitions::new(), true);
    while let Some(mut tokens) = lines.next() {
        let mut define = |name, tokens| found.insert(name, (tokens, is_generated));
        match tokens[..] {
            ["END-BINDINGS" | "end-imports"] => is_generated = false,
            [opening @ ("ENUM<<" | "ENUM" | "ENUM{" | "ENUM<"), ..] => {
                for member in lines.by_ref().take_while(|tokens| !matches!(tokens[0], ">>" | "};" | ">;")) {
                    define(member[if opening == "ENUM<<" { member.len() - 1 } else { 0 }], member);
                }
            }
            [opening @ (":" | "AliasedExtern:"), name, ..] => {
                let end = if opening == ":" { ";" } else { ");" };
                while let Some(more) = (!tokens.contains(&end)).then(|| lines.next()).flatten() {
                    tokens.extend(more);
                }
                define(name, tokens);
            }
            // Only a soname tells of an upgrade. Paths, and the shim's name, change when the file is moved.
            [.., name, "USE-LIBRARY"] | ["LIBRARY:", name] if name.contains(".so.") && !name.contains('/') => {
                define(name.trim_end_matches('"'), tokens);
            }
            [.., "CONSTANT" | "FCONSTANT" | "2CONSTANT", name] => drop(define(name, tokens)),
            ["CREATE" | "SYNONYM" | "AliasedExternVar", name, ..] => drop(define(name, tokens)),
            [opening, name, ..] if opening.starts_with("C-") => drop(define(name, tokens)),
            _ => {}
        }
    }
    found
}

/// The tokens of a line, without its comments.
fn code_of(line: &str) -> Vec<&str> {
    let mut tokens = line.split_whitespace().take_while(|token| !matches!(*token, "\\" | "//"));
    let mut code = Vec::new();
    while let Some(token) = tokens.next() {
        if token == "(" {
            tokens.find(|token| token.ends_with(')'));
        } else {
            code.push(token);
        }
    }
    code
}
