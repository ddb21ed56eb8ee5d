//! Notations that more than one host takes. A host has only those that it calls.

use askama::Template;
use forthbind_common::signature::Signature;
use forthbind_importer::model::SkipReason;

use crate::host::{Local, LocalKind};
use crate::prelude::Needs;
use crate::print::table::{self, Entry, Row};
use crate::text::{LINE_WIDTH, fill};
use crate::tree::{Code, Crossing, Definition, Draft, Drafting, Effect, Form, Group, Layout, Token};

/// The functions that glibc links into each program, and does not export.
pub const LINKED_INTO_PROGRAMS: &[&str] = &["atexit", "at_quick_exit", "pthread_atfork"];

/// The words for C's idioms, if any is needed.
pub fn idioms(needs: &mut Needs) -> &'static str {
    const IDIOMS: &str = prelude!("../../hosts/idioms.fth", "../../hosts/outs.fth");
    if needs.takes_whole(&[IDIOMS]) { IDIOMS } else { "" }
}

/// `C-FUNCTION:` and its like, which make a word from a signature.
#[derive(Template)]
#[template(path = "import.fth", escape = "none")]
struct Import<'a> {
    name: &'a str,
    crossing: &'a Crossing,
    effect: String,
}

pub fn print_import(word: &Definition, out: &mut String) {
    let crossing = word.crossing.as_deref().expect("an import has a crossing");
    let mut effect = String::with_capacity(LINE_WIDTH);
    word.effect.iter().for_each(|it| it.write_to(&mut effect));
    fill(out, Import { name: &word.name, crossing, effect });
}

/// Hoists a `C-POINTER:` word.
pub fn pointer_word(draft: &mut Draft, signature: Signature, effect: Effect) -> Result<String, SkipReason> {
    draft.hoist(format!("call-pointer[{signature}]"), |draft, name| {
        draft.add(Definition::import(name, Some(effect), Crossing::Pointer(signature)));
        Ok(())
    })
}

/// `ENUM<<`, whose members have expressions in Forth.
#[derive(Template)]
#[template(path = "enum.fth", escape = "none")]
struct Enumeration<'a> {
    name: &'a str,
    members: Vec<Row<'a>>,
}

pub fn print_enumeration(name: Option<&str>, members: &[&Definition], out: &mut String) {
    let entries = members.iter().map(|member| Entry::new(member.body.flat(), &member.name, &member.remark));
    let members = table::rows(entries.collect()).collect();
    fill(out, Enumeration { name: name.unwrap_or_default(), members });
}

/// An enumeration whose name is a word that knows its members.
pub fn named_enumeration(name: &str, mut members: Vec<Definition>) -> Group {
    let names: Vec<Token> = members.iter().map(|member| Token::defined(&member.name)).collect();
    members.push(Definition::new(name, Form::Enumeration, Some(Effect::default()), code![names]));
    Group::new(Layout::Enumeration(Some(name.to_owned())), members)
}

/// A local in a declaration that marks floats.
pub fn typed_local(local: &Local) -> Code {
    code![(local.kind == LocalKind::Float).then_some("F:"), local.token()]
}

/// `{: params | others :}`
pub fn standard_locals(params: Vec<Code>, others: Vec<Code>) -> Code {
    code![phrase!["{:", params, (!others.is_empty()).then_some("|"), others, ":}"]]
}

/// Gives a path as `( c-addr u )`.
pub fn path_string(path: impl AsRef<[u8]>) -> String {
    Token::plain_string(path.as_ref()).map_or_else(|| escaped_path(path.as_ref()), |plain| plain.to_string())
}

/// The same, for any bytes.
pub fn escaped_path(path: &[u8]) -> String {
    code![Token::c_string(path), "ZCOUNT"].flat()
}
