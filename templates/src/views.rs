//! The data of each template in `constructs/`. Names, literals and columns are settled before they get here.

use askama::Template;

use crate::code::Code;
use crate::text::{LINE_WIDTH, comment_lines};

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
#[template(path = "definition.fth", escape = "none")]
pub struct Definition {
    name: String,
    /// What follows the name on the first line.
    heading: String,
    lines: Vec<String>,
}

impl Definition {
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

/// A line of a table: `cells`, then any comment.
pub struct Row {
    pub cells: String,
    pub comment: String,
}

/// Constants that follow one another, or a record's size and alignment.
#[derive(Template)]
#[template(path = "constants.fth", escape = "none")]
pub struct Constants {
    pub rows: Vec<Row>,
}

#[derive(Template)]
#[template(path = "string.fth", escape = "none")]
pub struct StringData {
    pub name: String,
    pub lines: Vec<String>,
}

#[derive(Template)]
#[template(path = "synonym.fth", escape = "none")]
pub struct Synonym<'a> {
    pub new: &'a str,
    pub old: &'a str,
}

/// The words of one field, typedef or variable.
#[derive(Template)]
#[template(path = "accessors.fth", escape = "none")]
pub struct Accessors {
    pub comment: Comment,
    pub words: Vec<Definition>,
}

#[derive(Template)]
#[template(path = "record.fth", escape = "none")]
pub struct Record {
    pub sizes: Constants,
    pub fields: Vec<Accessors>,
}

#[derive(Template)]
#[template(path = "forth/enum.fth", escape = "none")]
pub struct ForthEnum<'a> {
    pub name: &'a str,
    pub members: Vec<Row>,
}

#[derive(Template)]
#[template(path = "vfx/enum.fth", escape = "none")]
pub struct VfxEnum<'a> {
    pub name: Option<&'a str>,
    pub angle: bool,
    pub members: Vec<Row>,
}

/// A word that the bundled Forth or the gforth bridge makes from a signature.
#[derive(Template)]
#[template(path = "forth/import.fth", escape = "none")]
pub struct Import<'a> {
    pub name: &'a str,
    pub kind: ImportKind<'a>,
    pub signature: String,
    pub effect: &'a str,
}

pub enum ImportKind<'a> {
    Function,
    Alias(&'a str),
    Variable(&'a str),
    Pointer,
    Callback,
}

#[derive(Template)]
#[template(path = "vfx/extern.fth", escape = "none")]
pub struct Extern<'a> {
    pub alias: &'a str,
    pub result: &'a str,
    pub symbol: &'a str,
    /// The argument types; each line after the first starts a new one.
    pub lines: Vec<String>,
}

#[derive(Template)]
#[template(path = "vfx/variable.fth", escape = "none")]
pub struct ExternVariable<'a> {
    pub alias: &'a str,
    pub symbol: &'a str,
}
