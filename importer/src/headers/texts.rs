//! The headers' text, for what clang does not keep: comments and gcc's pragmas.

use std::ops::Range;

use memchr::memmem::Finder;
use regex::bytes::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::FileId;
use super::comments::{self, Comment};
use super::storage_order::Pragmas;
use crate::clang::{Cursor, File, Unit};
use crate::model::ByteOrder;

pub struct HeaderTexts<'u> {
    files: FxHashMap<File<'u>, Text<'u>>,
    /// gtk-doc comments by the name on their first line. They need not be beside what they describe.
    named_docs: FxHashMap<&'u [u8], &'u [u8]>,
    symbol_pragmas: Vec<SymbolPragma>,
    order_pragmas: Pragmas<'u>,
}

/// `weak` or `redefine_extname`, the name that it is about, and any second name.
type SymbolPragma = (String, String, String);

struct Text<'u> {
    id: FileId,
    bytes: &'u [u8],
}

impl<'u> HeaderTexts<'u> {
    pub fn new(unit: &'u Unit, cursors: &[Cursor<'u>], ids: FxHashMap<File<'u>, FileId>) -> Self {
        let opening = Regex::new(r"(?-u)/\*\*\s*\n\s*\*[ \t]*\w+:").expect("the pattern is valid");
        let mut ids: Vec<_> = ids.into_iter().collect();
        ids.sort_by_key(|(_, id)| id.0);
        let (mut files, mut named_docs) = (FxHashMap::default(), FxHashMap::default());
        let pragma = r"(?-u)#[ \t]*pragma[ \t]+(weak|redefine_extname)[ \t]+(\w+)[ \t]*(\w*)";
        let (pragma, mut symbol_pragmas) = (Regex::new(pragma).expect("the pattern is valid"), Vec::new());
        let order_pragmas = Pragmas::find(unit, cursors, ids.iter().map(|(file, _)| *file));
        for (file, id) in ids {
            let bytes = unit.contents(file);
            for found in pragma.captures_iter(bytes) {
                if !unit.skipped_ranges(file).iter().any(|range| range.contains(&found.get_match().end())) {
                    symbol_pragmas.push(found.extract::<3>().1.map(crate::text::decode).into());
                }
            }
            for found in opening.find_iter(bytes) {
                let name = bytes[..found.end() - 1].rsplit(|byte| b"* \t".contains(byte)).next().unwrap_or_default();
                named_docs.entry(name).or_insert(&bytes[found.start()..]);
            }
            files.insert(file, Text { id, bytes });
        }
        Self { files, named_docs, symbol_pragmas, order_pragmas }
    }

    pub fn symbol_pragmas(&self) -> &[SymbolPragma] {
        &self.symbol_pragmas
    }

    /// The file and line of a cursor, unless it is built in or comes from the command line.
    pub fn place(&self, cursor: Cursor<'u>) -> Option<(FileId, u32)> {
        let at = cursor.location();
        Some((self.files.get(&at.file?)?.id, at.line))
    }

    /// The text of a cursor's file, and its own bytes there.
    fn span(&self, cursor: Cursor<'u>) -> Option<(&'u [u8], Range<usize>)> {
        let (file, extent) = cursor.file_and_extent()?;
        Some((self.files.get(&file)?.bytes, extent))
    }

    /// The rest of the file, from the name that a cursor declares.
    pub fn rest_at(&self, cursor: Cursor<'u>) -> &'u [u8] {
        let rest = cursor.file_and_offset().and_then(|(file, offset)| self.files.get(&file)?.bytes.get(offset..));
        rest.unwrap_or_default()
    }

    /// The text of the macro `name`, from that name on, and its comment.
    pub fn source_and_doc(&self, cursor: Cursor<'u>, name: &str) -> (&'u [u8], Comment) {
        let span = self.span(cursor);
        let source = span.clone().and_then(|(bytes, extent)| bytes.get(extent));
        (source.unwrap_or_default(), self.doc_or(name, || comment_beside(span?)))
    }

    /// The comment on the file-scope declaration of `name`.
    pub fn doc(&self, cursor: Cursor<'u>, name: &str) -> Comment {
        self.doc_or(name, || comment_beside(self.span(cursor)?))
    }

    fn doc_or(&self, name: &str, beside: impl FnOnce() -> Option<&'u [u8]>) -> Comment {
        let named = self.named_docs.get(name.as_bytes()).and_then(|text| comments::starting(text));
        named.or_else(beside).map(Comment::parse).unwrap_or_default()
    }

    /// The comment on a member: its line in its parent's comment, or else its own.
    pub fn member_comment(&self, cursor: Cursor<'u>, name: &str, parent: &Comment) -> Comment {
        let own = || comment_beside(self.span(cursor)?).map(Comment::parse);
        parent.members.get(name).map(|text| Comment::of_paragraph(text)).or_else(own).unwrap_or_default()
    }

    /// Every name that may have been undefined.
    pub fn names_after_undef(&self) -> FxHashSet<&'u [u8]> {
        let pattern = r"(?s-u)undef(?:[\s\\]|/\*.*?\*/)+([\w$\x80-\xFF]+)";
        let pattern = Regex::new(pattern).expect("the pattern is valid");
        self.files
            .values()
            .flat_map(|text| pattern.captures_iter(text.bytes))
            .map(|it| it.extract::<1>().1[0])
            .collect()
    }

    pub fn has_pop_macro(&self) -> bool {
        let pragma = Finder::new("pop_macro");
        self.files.values().any(|text| pragma.find(text.bytes).is_some())
    }

    /// What `#pragma scalar_storage_order` says where a record is defined.
    pub fn pragma_order(&self, record: Cursor<'u>) -> Option<ByteOrder> {
        self.order_pragmas.at(record)
    }
}

fn comment_beside((bytes, extent): (&[u8], Range<usize>)) -> Option<&[u8]> {
    comments::trailing(bytes.get(extent.end..)?).or_else(|| comments::leading(bytes.get(..extent.start)?))
}
