//! `--objects`: the words for GObject. They are Forth from `objects/`, written on the generated words, and follow the
//! bindings so that they are found in any letter case.

use std::collections::BTreeSet;

use forthbind_importer::model::{ItemKind, Module, Name};
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::host::Abilities;
use crate::prelude::{Needs, words_of};

macro_rules! part {
    ($($file:literal),*) => {
        concat!($("\n", include_str!(concat!("../objects/", $file, ".fth"))),*)
    };
}

const CORE: &str = part!(
    "state",
    "messages",
    "names",
    "errors",
    "values",
    "lists",
    "properties",
    "closures",
    "signals",
    "pspecs",
    "classes"
);

/// Of each list, a file gets the first part whose C names its headers declare, if any.
const CHOICES: [&[&str]; 2] =
    [&[part!("gio")], &[part!("builder", "gtk3", "gtk"), part!("builder", "gtk4", "gtk"), part!("no-gtk")]];

const OPENING: &str = "\nBASE @ DECIMAL  [DEFINED] WARNINGS [IF] WARNINGS @ WARNINGS OFF [THEN]\n";
const CLOSING: &str = "\n[DEFINED] WARNINGS [IF] WARNINGS ! [THEN]  BASE !\n";

/// The C name that one of these files' words is made from: `GValue` for `/GValue` and for `GValue.g_type@`.
fn c_name_in(word: &str) -> Option<&str> {
    let unsigned = word.trim_start_matches(['/', '>']);
    let name = unsigned.split('.').next()?;
    let is_type = name.starts_with('G') && name.len() < word.len() && !word.ends_with('.');
    let is_glibs = is_type || ["g_", "G_", "gtk_", "GTK_", "gdk_"].iter().any(|prefix| name.starts_with(prefix));
    (is_glibs && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')).then_some(name)
}

fn c_names_in(source: &str) -> impl Iterator<Item = &str> {
    source.lines().flat_map(words_of).filter_map(c_name_in)
}

/// The declarations that the words stand on. An import must keep those that its headers have.
pub fn required_by_objects() -> Vec<String> {
    let parts = CHOICES.into_iter().flatten().chain([&CORE]);
    parts.flat_map(|part| c_names_in(part)).collect::<BTreeSet<_>>().into_iter().map(String::from).collect()
}

/// Each C name of the module that can have words.
fn names_of(module: &Module) -> FxHashMap<&str, &Name> {
    let mut names = FxHashMap::default();
    for item in &module.items {
        let own: Vec<&Name> = match &item.kind {
            ItemKind::Enum(enumeration) => enumeration.members.iter().map(|member| &member.name).collect(),
            ItemKind::Record(id) => module.record(*id).names.iter().collect(),
            _ => vec![&item.name],
        };
        names.extend(own.into_iter().map(|name| (name.c.as_str(), name)));
    }
    names
}

/// The words for one file of bindings.
#[derive(Default)]
pub struct ObjectWords {
    text: String,
}

impl ObjectWords {
    /// All that the module can bear, or with `used` only those that the program needs.
    pub fn new(module: &Module, abilities: &Abilities, used: Option<&BTreeSet<String>>) -> Result<Self, Error> {
        let names = names_of(module);
        let first_missing = |part| c_names_in(part).find(|name| !names.contains_key(name));
        if let Some(name) = first_missing(CORE) {
            return Err(Error::Objects(name.to_owned()));
        }
        let chosen = CHOICES.iter().filter_map(|parts| parts.iter().find(|part| first_missing(part).is_none()));
        let source: String = [&CORE].into_iter().chain(chosen).copied().collect();
        let mut needs = match used {
            Some(used) => Needs::Only(used.iter().map(|word| word.to_ascii_lowercase()).collect()),
            None => Needs::Everything,
        };
        // A host that folds case knows `g_param_spec_int` only by its marked name.
        let respelled = |piece: &str| match c_name_in(piece.trim_end()).and_then(|name| names.get(name)) {
            Some(name) => piece.replacen(&name.c, abilities.stems(name).next().unwrap_or(&name.c), 1),
            None => piece.to_owned(),
        };
        Ok(Self { text: needs.cut(&source).split_inclusive([' ', '\n']).map(respelled).collect() })
    }

    /// The program's words with those that these use. `OVERRIDE: T.f` looks for `>T.f` when it runs.
    pub fn with_own_words(&self, used: &BTreeSet<String>) -> BTreeSet<String> {
        let overrides = used.iter().any(|word| word.eq_ignore_ascii_case("OVERRIDE:"));
        let makers = used.iter().filter(|word| overrides && word.contains('.')).map(|field| format!(">{field}"));
        self.text.lines().flat_map(words_of).map(String::from).chain(makers).chain(used.iter().cloned()).collect()
    }

    pub fn print(&self, out: &mut String) {
        if !self.text.is_empty() {
            out.extend([OPENING, &self.text, CLOSING]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_words_from_c_have_a_c_name() {
        let words =
            "/GValue GValue.g_type@ >GObjectClass.finalize g_free G_TYPE_INT GET-ORDER GLib GTK. gtk_init, gtype";
        let names: Vec<_> = words.split(' ').filter_map(c_name_in).collect();
        assert_eq!(names, ["GValue", "GValue", "GObjectClass", "g_free", "G_TYPE_INT"]);
    }
}
