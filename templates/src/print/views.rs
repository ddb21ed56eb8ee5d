//! The data of the templates that every dialect uses. Names, literals and columns are settled before they get here.

use askama::Template;

use super::table::Row;
use crate::text::{LINE_WIDTH, comment_lines};
use crate::tree::Code;

/// Comment lines that stand above a definition.
#[derive(Template, Default)]
#[template(path = "comment.fth", escape = "none")]
pub struct Comment {
    pub lines: Vec<String>,
}

impl Comment {
    pub fn new(paragraphs: &[&str]) -> Self {
        Self { lines: paragraphs.iter().flat_map(|text| comment_lines(text)).collect() }
    }
}

/// A colon definition.
#[derive(Template)]
#[template(path = "colon.fth", escape = "none")]
pub struct Colon {
    name: String,
    /// What follows the name on the first line.
    heading: String,
    lines: Vec<String>,
}

impl Colon {
    pub fn new(name: String, effect: &str, code: &Code) -> Self {
        let head = name.len() + effect.len() + 3;
        if head + code.width() + 2 <= LINE_WIDTH && code.is_simple() {
            let heading = if code.is_empty() { effect.trim_end().into() } else { format!("{effect} {}", code.flat()) };
            return Self { name, heading, lines: Vec::new() };
        }
        let mut lines = code.lines();
        let name = name.trim_end().to_owned();
        if head <= LINE_WIDTH {
            return Self { name, heading: effect.trim_end().to_owned(), lines };
        }
        lines.splice(0..0, comment_lines(effect).iter().map(|line| format!("  \\ {line}")));
        lines.extend(code.is_empty().then(|| " ".to_owned()));
        Self { name, heading: String::new(), lines }
    }
}

/// Constants that follow one another, or a record's size and alignment.
#[derive(Template)]
#[template(path = "constants.fth", escape = "none")]
pub struct Constants {
    pub rows: Vec<Row>,
}

#[derive(Template)]
#[template(path = "data.fth", escape = "none")]
pub struct Data<'a> {
    pub name: &'a str,
    pub lines: Vec<String>,
}

#[derive(Template)]
#[template(path = "synonym.fth", escape = "none")]
pub struct Synonym<'a> {
    pub new: &'a str,
    pub old: &'a str,
}
