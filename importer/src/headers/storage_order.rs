//! The byte order that a header itself declares.

use std::sync::LazyLock;

use regex::bytes::Regex;
use rustc_hash::FxHashMap;

use crate::clang::{Attribute, CType, Cursor, CursorKind, File, TypeKind, Unit};
use crate::model::ByteOrder;

/// A place in all that the compiler reads: the offset of each `#include` on the way to a file, then one in that file.
type Place = Vec<usize>;

/// What a pragma asks for. None is the default.
type Setting = Option<ByteOrder>;

/// The `#pragma scalar_storage_order` lines and their `_Pragma`s. One holds until the next, in whichever file that is.
#[derive(Default)]
pub struct Pragmas<'u> {
    /// In order.
    settings: Vec<(Place, Setting)>,
    /// Where each file is first included.
    starts: FxHashMap<File<'u>, Place>,
}

impl<'u> Pragmas<'u> {
    pub fn find(unit: &'u Unit, cursors: &[Cursor<'u>], files: impl Iterator<Item = File<'u>>) -> Self {
        let written = files.map(|file| (file, written_in(unit, file))).filter(|(_, found)| !found.is_empty());
        let mut written: FxHashMap<_, _> = written.collect();
        let mut pragmas = Self::default();
        if written.is_empty() {
            return pragmas;
        }
        let of_kind = |kind| cursors.iter().copied().filter(move |cursor| cursor.kind() == kind);
        let mut in_macros = FxHashMap::default();
        for definition in of_kind(CursorKind::MacroDefinition) {
            let Some(found) = definition.file_and_offset().and_then(|(file, _)| written.get_mut(&file)) else {
                continue;
            };
            let last = found.extract_if(.., |(offset, _)| definition.extent().contains(offset)).last();
            in_macros.extend(last.map(|(_, setting)| (definition.spelling(), setting)));
        }
        for expansion in of_kind(CursorKind::MacroExpansion) {
            if let Some(((file, offset), &setting)) =
                expansion.file_and_offset().zip(in_macros.get(&expansion.spelling()))
            {
                written.entry(file).or_default().push((offset, setting));
            }
        }
        for line in of_kind(CursorKind::InclusionDirective) {
            let Some(file) = line.included_file() else { continue };
            let start = pragmas.place_of(line);
            let inside = written.get(&file).into_iter().flatten();
            pragmas.settings.extend(inside.map(|&(offset, setting)| ([&start[..], &[offset]].concat(), setting)));
            pragmas.starts.entry(file).or_insert(start);
        }
        pragmas.settings.sort_by(|a, b| a.0.cmp(&b.0));
        pragmas
    }

    fn place_of(&self, cursor: Cursor<'u>) -> Place {
        let Some((file, offset)) = cursor.file_and_offset() else { return Place::new() };
        self.starts.get(&file).into_iter().flatten().copied().chain([offset]).collect()
    }

    pub fn at(&self, record: Cursor<'u>) -> Setting {
        let place = (!self.settings.is_empty()).then(|| self.place_of(record))?;
        self.settings.iter().rfind(|(start, _)| *start < place)?.1
    }
}

/// The pragmas in a file's text, by their offsets.
fn written_in(unit: &Unit, file: File) -> Vec<(usize, Setting)> {
    const PATTERN: &str = r"(?-u)scalar_storage_order[ \t]+([a-z-]+)";
    /// What stands before it on its line: the directive, or `_Pragma` or a macro of like name.
    const OPENING: &str = r#"(?i-u)^[^\w/*]*#\s*pragma\s+$|^[^/*]*pragma\w*\s*\(\s*"?\s*$"#;
    static PATTERNS: LazyLock<[Regex; 2]> =
        LazyLock::new(|| [PATTERN, OPENING].map(|it| Regex::new(it).expect("the pattern is valid")));
    let (text, [pragma, opening]) = (unit.contents(file), &*PATTERNS);
    let is_pragma = |start: usize| {
        let line = text[..start].rsplit(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
        let line = &line[line.iter().take_while(|byte| !byte.is_ascii()).count()..];
        opening.is_match(line) && !unit.skipped_ranges(file).iter().any(|range| range.contains(&start))
    };
    let found = pragma.captures_iter(text).map(|it| (it.get_match().start(), order_named(&it[1])));
    found.filter(|&(start, _)| is_pragma(start)).collect()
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
