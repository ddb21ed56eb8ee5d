//! The lines that declare an import to VFX, in C's notation.

use askama::Template;
use forthbind_common::signature::{Scalar, Signature, Slot};

use crate::text::{LINE_WIDTH, fill};
use crate::tree::{Crossing, Definition};

#[derive(Template)]
#[template(path = "vfx/extern.fth", escape = "none")]
struct Extern<'a> {
    alias: &'a str,
    result: &'a str,
    symbol: &'a str,
    /// The argument types; each line after the first starts a new one.
    lines: Vec<String>,
}

#[derive(Template)]
#[template(path = "vfx/variable.fth", escape = "none")]
struct ExternVariable<'a> {
    alias: &'a str,
    symbol: &'a str,
}

pub fn print(word: &Definition, out: &mut String) {
    let alias = &word.name;
    match word.crossing.as_deref() {
        Some(Crossing::Function { symbol, signature }) => {
            let result = signature.result.as_ref().map_or("void", type_words);
            let lines = argument_lines(signature, alias.len() + result.len() + symbol.len() + 18);
            fill(out, Extern { alias, result, symbol, lines });
        }
        Some(Crossing::Address { symbol, .. }) => fill(out, ExternVariable { alias, symbol }),
        _ => unreachable!("VFX imports only symbols"),
    }
}

fn type_words(slot: &Slot) -> &'static str {
    match slot.scalar() {
        Some(Scalar::Int) => "int",
        Some(Scalar::UnsignedInt) => "unsigned int",
        Some(Scalar::Short) => "short",
        Some(Scalar::UnsignedShort) => "unsigned short",
        Some(Scalar::SignedChar) => "char",
        Some(Scalar::UnsignedChar | Scalar::Bool) => "unsigned char",
        Some(Scalar::Float) => "float",
        Some(Scalar::Double) => "double",
        _ => "void *",
    }
}

fn argument_lines(signature: &Signature, first_line: usize) -> Vec<String> {
    let types = signature.params.iter().map(type_words).chain(signature.params.is_empty().then_some("void"));
    let (mut lines, mut line, mut width) = (Vec::new(), String::with_capacity(LINE_WIDTH), first_line);
    for (index, words) in types.enumerate() {
        let comma = if index + 1 < signature.params.len() { "," } else { "" };
        if width + words.len() + comma.len() + 4 > LINE_WIDTH {
            lines.push(std::mem::take(&mut line));
            width = 1;
        }
        width += words.len() + comma.len() + 1;
        line.extend([if line.is_empty() { "" } else { " " }, words, comma]);
    }
    lines.push(line);
    lines
}
