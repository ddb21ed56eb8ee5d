//! VFX Forth. It gets only what its documentation or Forth 2012 promises, and the bundled Forth loads the same file.

mod calls;
mod enumeration;
mod externs;
mod file;
mod floats;

use forthbind_common::signature::Signature;
use forthbind_importer::model::{Enum, Name, SkipReason};

use super::shared;
use crate::error::Error;
use crate::host::{Abilities, File, Finisher, Host, Local, LocalKind, Machines};
use crate::prelude::Needs;
use crate::report::Outcome;
use crate::tree::{Code, Definition, Draft, Effect};

const NAME: &str = "VFX";
/// What Forth 2012 promises of `{: :}`.
const MOST_LOCALS: usize = 16;

const ABILITIES: Abilities = Abilities {
    tells_case_apart: false,
    has_every_number_prefix: false,
    // How it rounds decimal fractions is not documented.
    rounds_floats_exactly: false,
    reads_long_lines: false,
    longest_string: 90,
    assumes_little_endian: false,
    has_long_double_words: false,
    checks_function_pointers: false,
    makes_instances: false,
    has_float_locals: false,
    shares_locals_above: Some(MOST_LOCALS),
    marks_enumeration_names: false,
    supplied_symbols: &[],
    calls_on: Machines::Linux,
    program: None,
    own_symbols: &[],
};

/// What encloses the members of an `ENUM` in the `vfx` dialect.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Brackets {
    #[default]
    Braces,
    Angle,
}

pub struct Vfx {
    brackets: Brackets,
}

impl Vfx {
    pub fn with(brackets: Brackets) -> &'static Self {
        match brackets {
            Brackets::Braces => &Self { brackets: Brackets::Braces },
            Brackets::Angle => &Self { brackets: Brackets::Angle },
        }
    }
}

impl Host for Vfx {
    fn abilities(&self) -> &'static Abilities {
        &ABILITIES
    }

    fn import(&self, draft: &mut Draft, word: Definition) -> Result<Outcome, SkipReason> {
        calls::import(draft, word)
    }

    fn pointer_word(&self, draft: &mut Draft, signature: Signature, _: Effect) -> Result<String, SkipReason> {
        calls::pointer_word(draft, &signature)
    }

    fn enumeration(&self, draft: &mut Draft, name: &Name, enumeration: &Enum, members: Vec<Definition>) {
        let needs_name = self.brackets == Brackets::Angle || enumeration.is_named;
        enumeration::define(draft, needs_name.then(|| ABILITIES.stem(name)), enumeration, members);
    }

    /// A declaration cannot be folded, and lines are short.
    fn longest_local_name(&self, count: usize) -> usize {
        (100 / count).saturating_sub(5).clamp(1, 24)
    }

    fn buffer_local(&self, _: &str) -> Option<String> {
        None
    }

    /// The floats among the parameters move to the data stack, which reverses their order.
    fn declare_locals(&self, locals: &[Local]) -> Result<Code, SkipReason> {
        if locals.len() > MOST_LOCALS {
            return Err(SkipReason::TooManyLocals { host: NAME, most: MOST_LOCALS });
        }
        let params = |kind| locals.iter().filter(move |local| local.is_param && local.kind == kind);
        let declare = |local: &Local| code![local.token()];
        let taken = params(LocalKind::Cell).chain(params(LocalKind::Float).rev()).map(declare).collect();
        let others = locals.iter().filter(|local| !local.is_param).map(declare).collect();
        Ok(code![vec!["F>BITS"; params(LocalKind::Float).count()], shared::standard_locals(taken, others)])
    }

    fn finisher(&self) -> Option<Finisher> {
        let mut known = floats::Known::default();
        Some(Box::new(move |part| known.guard(part)))
    }

    fn defining_word(&self, _: &Definition) -> Option<&'static str> {
        None
    }

    fn print_import(&self, word: &Definition, out: &mut String) {
        externs::print(word, out);
    }

    fn print_enumeration(&self, name: Option<&str>, members: &[&Definition], out: &mut String) {
        enumeration::print(name, self.brackets, members, out);
    }

    fn can_name_library(&self, path: &str) -> bool {
        path.len() <= 100 && !path.contains(|c: char| c.is_whitespace() || c.is_control() || c == '"')
    }

    fn print_opening(&self, file: File, _: &str, needs: Needs) -> Result<String, Error> {
        match file.libraries.iter().find(|library| !self.can_name_library(library)) {
            Some(library) => Err(Error::LibraryName(library.clone())),
            None => Ok(file::VfxFile::new(file, needs).to_string()),
        }
    }

    fn starts_bindings(&self, line: &[&str]) -> bool {
        line == ["begin-imports"]
    }

    fn closing_word(&self) -> &'static str {
        "end-imports"
    }
}
