//! Two columns and a comment.

use std::borrow::Cow;

use crate::text::{LINE_WIDTH, column_width, columns, one_line, pad};

/// A line of a table, before it is lined up.
pub struct Entry<'a> {
    left: String,
    right: Cow<'a, str>,
    comment: &'a str,
}

impl<'a> Entry<'a> {
    pub fn new(left: String, right: impl Into<Cow<'a, str>>, comment: &'a str) -> Self {
        Self { left, right: right.into(), comment }
    }
}

/// A line of a table: `cells`, then any comment.
pub struct Row<'a> {
    pub cells: String,
    pub comment: Cow<'a, str>,
}

/// Lines the entries up, as far as the width of a line allows.
pub fn rows<'a>(entries: Vec<Entry<'a>>) -> impl Iterator<Item = Row<'a>> {
    let left = column_width(entries.iter().map(|entry| entry.left.as_str()), 48);
    let right = column_width(entries.iter().filter(|entry| !entry.comment.is_empty()).map(|e| &*e.right), 56);
    entries.into_iter().map(move |entry| {
        let left = if left + entry.right.len() < LINE_WIDTH { left } else { 0 };
        let right = if entry.comment.is_empty() { 0 } else { right };
        let gap = usize::from(left > 0 || !entry.left.is_empty()) + left.saturating_sub(columns(&entry.left));
        let mut cells = entry.left;
        pad(&mut cells, gap);
        cells.push_str(&entry.right);
        pad(&mut cells, right.saturating_sub(columns(&entry.right)));
        Row { cells, comment: one_line(entry.comment) }
    })
}
