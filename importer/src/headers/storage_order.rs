//! The byte order that a header itself declares.

use std::ops::Range;
use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::clang::{Attribute, CType, Cursor, TypeKind};
use crate::model::ByteOrder;

/// A file's `#pragma scalar_storage_order` lines, by their offsets.
pub struct Pragmas(Vec<(usize, Option<ByteOrder>)>);

impl Pragmas {
    pub fn find(text: &[u8], skipped_ranges: impl Fn() -> Vec<Range<usize>>) -> Self {
        const PATTERN: &str = r"(?-u)scalar_storage_order[ \t]+([a-z-]+)";
        static PRAGMA: LazyLock<Regex> = LazyLock::new(|| Regex::new(PATTERN).expect("the pattern is valid"));
        let is_pragma = |start: usize| {
            let line = text[..start].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            line.iter().filter(|byte| !byte.is_ascii_whitespace() && byte.is_ascii()).eq(b"#pragma")
        };
        let lines = PRAGMA.captures_iter(text).filter(|line| is_pragma(line.get_match().start()));
        let lines = lines.map(|line| (line.get_match().end(), order_named(&line[1])));
        Self(lines.filter(|(offset, _)| !skipped_ranges().iter().any(|range| range.contains(offset))).collect())
    }

    pub fn at(&self, offset: usize) -> Option<ByteOrder> {
        self.0.iter().rev().find(|(start, _)| *start < offset)?.1
    }
}

/// gcc's `scalar_storage_order` attribute.
pub fn attribute(declaration: Cursor) -> Option<ByteOrder> {
    declaration.attributes().iter().find_map(named_by)
}

/// `parse` has made clang keep that attribute in the message of another.
pub fn named_by(attribute: &Attribute) -> Option<ByteOrder> {
    let message = attribute.arguments.first().filter(|_| attribute.name == "deprecated")?;
    order_named(message.trim_matches('"').strip_prefix("storage order ")?.as_bytes())
}

/// The order of Linux's `__be16`, `__le32` and their kin, and of typedefs of them.
pub fn of_type(ty: CType) -> Option<ByteOrder> {
    let typedefs = ty.typedef_chain().filter(|link| link.kind() == TypeKind::Typedef);
    typedefs.map(|link| link.declaration().spelling()).find_map(|name| match name.as_str() {
        "__be16" | "__be32" | "__be64" => Some(ByteOrder::Big),
        "__le16" | "__le32" | "__le64" => Some(ByteOrder::Little),
        _ => None,
    })
}

fn order_named(name: &[u8]) -> Option<ByteOrder> {
    match name {
        b"big-endian" | b"big" => Some(ByteOrder::Big),
        b"little-endian" | b"little" => Some(ByteOrder::Little),
        _ => None,
    }
}
