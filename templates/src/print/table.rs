//! Two columns and a comment.

use crate::text::{LINE_WIDTH, column_width, one_line};

/// A line of a table, before it is lined up.
pub struct Entry {
    left: String,
    right: String,
    comment: String,
}

impl Entry {
    pub fn new(left: String, right: String, comment: &str) -> Self {
        Self { left, right, comment: comment.to_owned() }
    }
}

/// A line of a table: `cells`, then any comment.
pub struct Row {
    pub cells: String,
    pub comment: String,
}

/// Lines the entries up, as far as the width of a line allows.
pub fn rows(entries: Vec<Entry>) -> Vec<Row> {
    let left = column_width(entries.iter().map(|entry| entry.left.as_str()), 48);
    let right = column_width(entries.iter().filter(|entry| !entry.comment.is_empty()).map(|e| e.right.as_str()), 56);
    let row = |entry: Entry| {
        let left = if left + entry.right.len() < LINE_WIDTH { left } else { 0 };
        let right = if entry.comment.is_empty() { 0 } else { right };
        let gap = if left == 0 && entry.left.is_empty() { "" } else { " " };
        Row { cells: format!("{:left$}{gap}{:right$}", entry.left, entry.right), comment: one_line(&entry.comment) }
    };
    entries.into_iter().map(row).collect()
}
