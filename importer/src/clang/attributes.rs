//! The attributes that libclang has no cursor kinds for.
//!
//! Their cursors tell neither names nor arguments, and their tokens are scattered over macros. But clang prints them
//! with the declaration, expanded and evaluated: `__attribute__((format(printf, 1, 2)))` or `[[gnu::weak]]`.

use super::{Cursor, CursorKind, TypeKind};

/// An attribute, under its plain name: `format` for `gnu::__format__`.
#[derive(Debug, PartialEq, Eq)]
pub struct Attribute {
    pub name: String,
    /// As clang prints them; a string keeps its quotes.
    pub arguments: Vec<String>,
}

impl Cursor<'_> {
    /// Those that this very declaration is written with, less those of its parameters.
    pub fn attributes(self) -> Vec<Attribute> {
        let children = self.attribute_children();
        let has = |kind| children.iter().any(|child| child.kind() == kind);
        if has(CursorKind::UnexposedAttr) {
            attributes_in(&self.printed_with_attributes())
        } else if has(CursorKind::PureAttr) || has(CursorKind::ConstAttr) {
            // `const` promises all that `pure` does, and printing takes long.
            vec![Attribute { name: "pure".into(), arguments: Vec::new() }]
        } else {
            Vec::new()
        }
    }

    /// Whether it asks for an alignment of its own.
    pub fn is_aligned(self) -> bool {
        !self.attributes_of_kind(CursorKind::AlignedAttr).is_empty()
    }

    /// Its attributes of a kind that libclang has, with those that it inherits from an earlier declaration.
    pub fn attributes_of_kind(self, kind: CursorKind) -> Vec<Self> {
        let mut children = self.attribute_children();
        children.retain(|child| child.kind() == kind);
        children
    }

    /// Whether a function is marked so in the two ways that clang does not print as attributes of its declaration.
    pub fn never_returns(self) -> bool {
        let is_void =
            self.kind() == CursorKind::FunctionDecl && self.ty().result().canonical().kind() == TypeKind::Void;
        let is_keyword =
            |child: &Self| child.kind() == CursorKind::UnexposedAttr && &*child.first_token() == "_Noreturn";
        is_void
            && (self.ty().canonical().spelling().ends_with("__attribute__((noreturn))")
                || self.attribute_children().iter().any(is_keyword))
    }

    pub fn has_attribute(self, name: &str) -> bool {
        self.attributes().iter().any(|attribute| attribute.name == name)
    }
}

fn attributes_in(declaration: &str) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    let mut rest = declaration;
    while let Some(open) = rest.find(['(', '[']) {
        let (inside, after) = enclosed(&rest[open..]);
        let is_gnu_style = rest[..open].ends_with("__attribute__");
        if is_gnu_style || inside.starts_with('[') {
            attributes.push(attribute(enclosed(inside).0));
        }
        rest = after;
    }
    attributes
}

fn attribute(text: &str) -> Attribute {
    let (name, list) = text.find('(').map_or((text, ""), |open| (&text[..open], enclosed(&text[open..]).0));
    let mut arguments = Vec::new();
    let mut start = 0;
    for (at, _, _) in punctuation(list).filter(|&(_, mark, depth)| mark == b',' && depth == 0) {
        arguments.push(list[start..at].trim().to_owned());
        start = at + 1;
    }
    arguments.extend((!list.is_empty()).then(|| list[start..].trim().to_owned()));
    Attribute { name: name.rsplit("::").next().unwrap_or(name).trim_matches('_').into(), arguments }
}

/// What is inside the bracket that `text` starts with, and what follows its end.
fn enclosed(text: &str) -> (&str, &str) {
    match punctuation(text).find(|&(_, _, depth)| depth == 0) {
        Some((close, _, _)) if close > 0 => (&text[1..close], &text[close + 1..]),
        _ => ("", ""),
    }
}

/// Each bracket and comma outside strings, with its offset and the number of brackets that are open after it.
fn punctuation(text: &str) -> impl Iterator<Item = (usize, u8, usize)> {
    let (mut depth, mut is_in_string) = (0_usize, false);
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        match byte {
            // clang does not escape the quotes in a message, so a string ends only where an argument could.
            b'"' if is_in_string => is_in_string = !text[at + 1..].starts_with([',', ')']),
            b'"' => is_in_string = true,
            _ if is_in_string => {}
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        (!is_in_string && b"()[],".contains(&byte)).then_some((at, byte, depth))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(declaration: &str) -> Vec<String> {
        attributes_in(declaration).iter().map(|it| format!("{}{:?}", it.name, it.arguments)).collect()
    }

    #[test]
    fn both_spellings_are_read() {
        let printed = "[[gnu::__weak__]] int f(char *a __attribute__((unused)), ...) __attribute__((nonnull(1, 2)))";
        assert_eq!(read(printed), ["weak[]", r#"nonnull["1", "2"]"#]);
    }

    #[test]
    fn a_message_may_hold_anything() {
        let found = attributes_in(r#"int a[2] __attribute__((deprecated("use "b" (or c, :-)", ""))) [[gnu::weak]]"#);
        assert_eq!(found[0].arguments, [r#""use "b" (or c, :-)""#, r#""""#]);
        assert_eq!(found[1].name, "weak");
    }
}
