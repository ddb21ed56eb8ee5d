//! Entries for fuzzing the parsers that need no libclang.

use crate::headers::comments::{self, Comment};
use crate::macros::Prototype;
use crate::passes::OrderRule;
use crate::text;

pub fn comment(bytes: &[u8]) {
    for comment in [comments::leading(bytes), comments::trailing(bytes), Some(bytes)].into_iter().flatten() {
        let doc = Comment::parse(comment);
        assert!(!doc.members.values().chain([&doc.summary]).any(|line| line.contains(char::is_control)));
    }
}

/// The first line is the option's value, and the rest a name to match.
pub fn pattern(bytes: &[u8]) {
    let text = text::decode(bytes);
    let (value, name) = text.split_once('\n').unwrap_or((&text, ""));
    if let Ok(rule) = OrderRule::parse(value) {
        std::hint::black_box((rule.matches_record(name), rule.matches_path(name)));
    }
    if let Ok(prototype) = Prototype::parse(&text) {
        let mut types = prototype.types.iter().flatten().chain(&prototype.result);
        assert!(!types.any(|ty| ty.contains([';', '{', '#', '/', '"', '\n'])));
    }
}

pub fn gir(bytes: &[u8]) {
    crate::gir::exercise(&text::decode(bytes));
}
