//! gforth. Its prelude gives it the bundled Forth's declaring words, on a bridge in C that it compiles once.

mod file;

use forthbind_common::signature::Signature;
use forthbind_importer::model::{Enum, Name, SkipReason};

use super::shared;
use crate::error::Error;
use crate::host::{Abilities, File, Finisher, Host, Local, LocalKind, Machines};
use crate::prelude::Needs;
use crate::report::Outcome;
use crate::tree::{Code, Definition, Draft, Effect, Form, Group, Layout};

/// How many locals gforth 0.7 is sure to have room for.
const FEW_LOCALS: usize = 8;
/// The same after `[many-locals]`.
const MANY_LOCALS: usize = 400;

pub struct Gforth;

impl Host for Gforth {
    fn abilities(&self) -> &'static Abilities {
        &Abilities {
            tells_case_apart: true,
            has_every_number_prefix: true,
            rounds_floats_exactly: true,
            reads_long_lines: true,
            longest_string: 250,
            assumes_little_endian: true,
            has_long_double_words: false,
            checks_function_pointers: false,
            makes_instances: false,
            has_float_locals: true,
            shares_locals_above: None,
            marks_enumeration_names: false,
            supplied_symbols: shared::LINKED_INTO_PROGRAMS,
            calls_on: Machines::Unix,
            program: Some("gforth"),
            own_symbols: &["gforth_c_"],
        }
    }

    fn import(&self, draft: &mut Draft, word: Definition) -> Result<Outcome, SkipReason> {
        draft.add(word);
        Ok(Outcome::Written)
    }

    fn pointer_word(&self, draft: &mut Draft, signature: Signature, effect: Effect) -> Result<String, SkipReason> {
        shared::pointer_word(draft, signature, effect)
    }

    fn enumeration(&self, draft: &mut Draft, name: &Name, _: &Enum, members: Vec<Definition>) {
        draft.add_group(Group::new(Layout::Enumeration(Some(name.forth.clone())), members));
    }

    fn longest_local_name(&self, _: usize) -> usize {
        24
    }

    fn buffer_local(&self, _: &str) -> Option<String> {
        None
    }

    /// `{ }` takes every local from a stack, so zeros are pushed for those that are no parameters.
    fn declare_locals(&self, locals: &[Local]) -> Result<Code, SkipReason> {
        if locals.len() > MANY_LOCALS {
            return Err(SkipReason::TooManyLocals { host: "gforth", most: MANY_LOCALS });
        }
        let (params, others): (Vec<&Local>, Vec<&Local>) = locals.iter().partition(|local| local.is_param);
        let zero = |local: &&Local| if local.kind == LocalKind::Float { code!["0e"] } else { code![0] };
        let zeros: Vec<Code> = others.iter().map(zero).collect();
        let declared: Vec<Code> = params.into_iter().chain(others).map(shared::typed_local).collect();
        Ok(code![(locals.len() > FEW_LOCALS).then_some("[many-locals]"), zeros, phrase!["{", declared, "}"]])
    }

    fn finisher(&self) -> Option<Finisher> {
        None
    }

    fn defining_word(&self, word: &Definition) -> Option<&'static str> {
        match word.form {
            // The other declaring words come with this one.
            Form::Import => Some("C-FUNCTION:"),
            Form::Member { .. } => Some("ENUM<<"),
            Form::Synonym => Some("SYNONYM"),
            _ => None,
        }
    }

    fn print_import(&self, word: &Definition, out: &mut String) {
        shared::print_import(word, out);
    }

    fn print_enumeration(&self, name: Option<&str>, members: &[&Definition], out: &mut String) {
        shared::print_enumeration(name, members, out);
    }

    fn can_name_library(&self, _: &str) -> bool {
        true
    }

    fn print_opening(&self, file: File, body: &str, needs: Needs) -> Result<String, Error> {
        Ok(file::GforthFile::new(file, body, needs).to_string())
    }

    fn starts_bindings(&self, line: &[&str]) -> bool {
        matches!(line, [names, _, "BEGIN-BINDINGS", ..] if names.starts_with('#'))
    }

    fn closing_word(&self) -> &'static str {
        "END-BINDINGS"
    }
}
