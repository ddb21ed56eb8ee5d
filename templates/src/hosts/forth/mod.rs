//! The bundled Forth, which has every word that the bindings use and so needs no prelude.

use askama::Template;
use forthbind_common::generated::on_demand_line;
use forthbind_common::signature::Signature;
use forthbind_importer::model::{Enum, Name, SkipReason};

use super::shared;
use crate::error::Error;
use crate::host::{Abilities, File, Finisher, Host, Local, LocalKind, Machines};
use crate::prelude::Needs;
use crate::report::Outcome;
use crate::tree::{Code, Definition, Draft, Effect};

/// With fewer bytes of definitions, reading them all takes well under a millisecond.
const LARGE_BODY: usize = 64 << 10;

pub struct Forth;

#[derive(Template)]
#[template(path = "forth/file.fth", escape = "none")]
struct ForthFile {
    file: File,
    folders: Vec<String>,
    libraries: Vec<String>,
    on_demand: Option<String>,
}

impl Host for Forth {
    fn abilities(&self) -> &'static Abilities {
        &Abilities {
            tells_case_apart: true,
            has_every_number_prefix: true,
            rounds_floats_exactly: true,
            reads_long_lines: true,
            longest_string: 250,
            assumes_little_endian: false,
            has_long_double_words: true,
            checks_function_pointers: true,
            makes_instances: true,
            has_float_locals: true,
            shares_locals_above: None,
            marks_enumeration_names: true,
            supplied_symbols: shared::LINKED_INTO_PROGRAMS,
            calls_on: Machines::Linux,
            program: None,
            own_symbols: &[],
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
        draft.add_group(shared::named_enumeration(&name.forth, members));
    }

    fn longest_local_name(&self, _: usize) -> usize {
        24
    }

    fn buffer_local(&self, name: &str) -> Option<String> {
        Some(format!("{name}["))
    }

    fn declare_locals(&self, locals: &[Local]) -> Result<Code, SkipReason> {
        let declare = |local: &Local| match local.kind {
            LocalKind::Buffer(size) => code![local.token(), size, "]"],
            _ => shared::typed_local(local),
        };
        let declared = |params| locals.iter().filter(|local| local.is_param == params).map(declare).collect();
        Ok(shared::standard_locals(declared(true), declared(false)))
    }

    fn finisher(&self) -> Option<Finisher> {
        None
    }

    fn defining_word(&self, _: &Definition) -> Option<&'static str> {
        None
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

    fn print_opening(&self, file: File, body: &str, _: Needs) -> Result<String, Error> {
        let on_demand = (body.len() >= LARGE_BODY).then(|| on_demand_line(body.as_bytes()));
        let folders = file.folders.iter().map(shared::path_string).collect();
        let libraries = file.libraries.iter().map(shared::path_string).collect();
        Ok(ForthFile { file, folders, libraries, on_demand }.to_string())
    }

    fn starts_bindings(&self, line: &[&str]) -> bool {
        matches!(line, [version, "BEGIN-BINDINGS"] if version.starts_with('#'))
    }

    fn closing_word(&self) -> &'static str {
        "END-BINDINGS"
    }
}
