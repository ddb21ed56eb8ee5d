//! The data of the templates that every dialect uses. Names, literals and columns are settled before they get here.

use askama::Template;

use super::table::Row;
use crate::text::{LINE_WIDTH, comment_lines, fill, one_line};
use crate::tree::Code;

/// A paragraph of comment that stands above a definition.
#[derive(Template)]
#[template(path = "comment.fth", escape = "none")]
pub struct Comment<'a> {
    /// On one line.
    text: &'a str,
}

impl Comment<'_> {
    pub fn print(text: &str, out: &mut String) {
        if !text.is_empty() {
            fill(out, Comment { text: &one_line(text) });
        }
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        comment_lines(self.text)
    }
}

/// A colon definition.
#[derive(Template)]
#[template(path = "colon.fth", escape = "none")]
pub struct Colon<'a> {
    name: &'a str,
    /// What follows the name on the first line.
    heading: &'a str,
    lines: Vec<String>,
}

impl<'a> Colon<'a> {
    /// `heading` holds the stack comment. The code is added to it if that fits.
    pub fn new(name: &'a str, heading: &'a mut String, code: &Code) -> Self {
        let head = name.len() + heading.len() + 3;
        if code.is_simple() && head + code.width() + 2 <= LINE_WIDTH {
            heading.push(' ');
            code.write_flat(heading);
            return Self { name, heading: heading.trim_ascii_end(), lines: Vec::new() };
        }
        let (name, effect, mut lines) = (name.trim_end(), heading.trim_end(), code.lines());
        if head <= LINE_WIDTH {
            return Self { name, heading: effect, lines };
        }
        lines.splice(0..0, comment_lines(&one_line(effect)).map(|line| format!("  \\ {line}")));
        lines.extend(code.is_empty().then(|| " ".to_owned()));
        Self { name, heading: "", lines }
    }
}

/// One of the constants that follow one another, or a record's size or alignment.
#[derive(Template)]
#[template(path = "constant.fth", escape = "none")]
pub struct Constant<'a> {
    pub row: Row<'a>,
}

/// All that follows the definitions.
#[derive(Template)]
#[template(path = "closing.fth", escape = "none")]
pub struct Closing<'a> {
    pub skipped: &'a str,
    pub word: &'a str,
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
