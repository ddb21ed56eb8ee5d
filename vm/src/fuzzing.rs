//! The parsers, on any bytes, for the fuzzer. Each may refuse its input, and must not panic.

use crate::api::Vm;
use crate::check::Document;
use crate::ffi::Signature;
use crate::text::input::Source;
use crate::text::interpreter;
use crate::words::floats;
use crate::words::numbers::parse_number;

pub fn number(bytes: &[u8]) {
    for base in [0, 2, 10, 16, 36] {
        parse_number(bytes, base);
    }
    floats::parse_literal(bytes);
    floats::parse_data(bytes);
}

pub fn signature(bytes: &[u8]) {
    if let Ok(signature) = Signature::parse(bytes) {
        signature.interface();
    }
}

pub fn c_enum(bytes: &[u8]) {
    run_parser("enum", bytes);
}

pub fn extern_declaration(bytes: &[u8]) {
    run_parser("extern:", bytes);
}

/// The checker runs nothing of a source, so it can be given any.
pub fn check(bytes: &[u8]) {
    let mut document = Document::new("fuzz.fth".into(), Vec::new(), Default::default());
    for text in [bytes, &bytes[..bytes.len() / 2]] {
        for finding in document.check(text).expect("a VM") {
            assert!(!finding.message.contains("internal error"), "{}", finding.message);
        }
    }
}

/// Runs only the one word on the text: interpreting the rest would let the fuzzer write anywhere.
fn run_parser(word: &str, bytes: &[u8]) {
    let vm = Vm::new().expect("a VM");
    let outcome = vm.with_machine(|machine| {
        interpreter::with_source(machine, Source::evaluated(bytes.as_ptr() as i64, bytes), |machine| {
            let word = machine.dictionary.find(word.as_bytes()).expect("a built-in word");
            machine.run(word)
        })
    });
    let message = outcome.err().and_then(|throw| throw.0.message).unwrap_or_default();
    assert!(!message.starts_with("internal error"), "{message}");
}
