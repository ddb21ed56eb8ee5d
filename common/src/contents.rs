//! What a record's field holds, as far as its accessors do not tell, for `.STRUCT`.
//!
//! Mostly the C declaration above the field's words says it. Where a typedef or the target hides something, the printer
//! adds a line:
//!
//! ```text
//! \ gchar *name;        \ mode_t modes[2][3];       \ __be16 ports[4];      \ Shade shades[2];
//! \ Holds: string       \ Holds: [2] [3] u32        \ Holds: [4] u16be      \ Holds: [2] u32 Shade
//! ```

use std::fmt::{self, Display};

const LABEL: &str = "Holds:";

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Contents {
    /// Of an array, the outermost first; 0 where C gives none.
    pub lengths: Vec<u64>,
    pub element: Element,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Element {
    #[default]
    Unsaid,
    /// Plain `char`, in an array.
    Char,
    /// A pointer to plain `char`.
    String,
    /// A record or an enumeration, by the stem of its words. A prefix `struct-` or `enum-` may be one too many.
    Named(String),
    /// In an array, which has no accessors.
    Number(Number),
    /// So many bytes of anything else.
    Bytes(u64),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Number {
    pub kind: NumberKind,
    /// 1, 2, 4 or 8.
    pub size: u8,
    pub is_big_endian: bool,
    pub enumeration: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberKind {
    Signed,
    Unsigned,
    Float,
    Pointer,
}

const LETTERS: [(char, NumberKind); 4] =
    [('i', NumberKind::Signed), ('u', NumberKind::Unsigned), ('f', NumberKind::Float), ('p', NumberKind::Pointer)];

/// The name in C of a stem such as `struct-stat`.
pub fn without_tag(stem: &str) -> &str {
    stem.strip_prefix("struct-").or(stem.strip_prefix("enum-")).unwrap_or(stem)
}

impl Number {
    /// Reads `u16be`.
    fn parse(text: &str) -> Option<Self> {
        let (rest, kind) = LETTERS.into_iter().find_map(|(letter, kind)| Some((text.strip_prefix(letter)?, kind)))?;
        let bits = rest.strip_suffix("be").unwrap_or(rest);
        let size = bits.parse::<u8>().ok().filter(|bits| [8, 16, 32, 64].contains(bits))? / 8;
        Some(Self { kind, size, is_big_endian: bits != rest, enumeration: None })
    }

    /// C's own types, as a little-endian machine of 64 bits has them.
    fn of_type(name: &str) -> Option<Self> {
        Self::parse(match name {
            "signed char" | "int8_t" => "i8",
            "unsigned char" | "uint8_t" | "_Bool" => "u8",
            "short" | "int16_t" => "i16",
            "unsigned short" | "uint16_t" => "u16",
            "int" | "int32_t" => "i32",
            "unsigned int" | "uint32_t" => "u32",
            "long" | "long long" | "int64_t" => "i64",
            "unsigned long" | "unsigned long long" | "uint64_t" | "size_t" => "u64",
            "float" => "f32",
            "double" => "f64",
            _ if name.ends_with('*') => "p64",
            _ => return None,
        })
    }
}

impl Contents {
    /// What a declaration such as `const char *names[4]` seems to say.
    pub fn declared(declaration: &str) -> Self {
        let declaration = declaration.split(" : ").next().unwrap_or_default();
        if declaration.contains(['(', '{']) {
            return Self::default();
        }
        let mut parts = declaration.split('[');
        let spaced = parts.next().unwrap_or_default().replace('*', " * ");
        let lengths: Vec<u64> = parts.map(|length| length.trim_end_matches(']').parse().unwrap_or(0)).collect();
        let is_qualifier = |word: &&str| matches!(*word, "const" | "volatile" | "restrict" | "__restrict");
        let mut words: Vec<&str> = spaced.split_whitespace().filter(|word| !is_qualifier(word)).collect();
        words.pop();
        let element = match (&words[..], Number::of_type(&words.join(" "))) {
            (["char", "*"], _) => Element::String,
            (["char"], _) => Element::Char,
            (_, Some(_)) if lengths.is_empty() => Element::Unsaid,
            (_, Some(number)) => Element::Number(number),
            (["struct" | "union", tag], _) => Element::Named(format!("struct-{tag}")),
            (["enum", tag], _) => Element::Named(format!("enum-{tag}")),
            ([name], _) => Element::Named((*name).into()),
            _ => Element::Unsaid,
        };
        Self { lengths, element }
    }

    /// Whether a reader needs no line besides this declaration.
    pub fn is_plain_from(&self, declaration: &str) -> bool {
        if *self == Self::default() {
            return true;
        }
        let declared = Self::declared(declaration);
        let is_same_name = match (&declared.element, &self.element) {
            (Element::Named(written), Element::Named(stem)) => without_tag(written) == stem,
            _ => false,
        };
        declared.lengths == self.lengths && (is_same_name || declared.element == self.element)
    }

    /// Reads the text of a comment.
    pub fn parse(comment: &str) -> Option<Self> {
        let mut words = comment.strip_prefix(LABEL)?.split_whitespace().peekable();
        let lengths = std::iter::from_fn(|| words.next_if(|word| word.starts_with('[')));
        let lengths = lengths.map(|length| length.trim_matches(['[', ']']).parse().ok()).collect::<Option<_>>()?;
        let element = match (words.next(), words.next()) {
            (None, _) => Element::Unsaid,
            (Some("char"), None) => Element::Char,
            (Some("string"), None) => Element::String,
            (Some("type"), Some(stem)) => Element::Named(stem.into()),
            (Some(size), Some("bytes")) if size.starts_with(char::is_numeric) => Element::Bytes(size.parse().ok()?),
            (Some(number), name) => {
                Element::Number(Number { enumeration: name.map(Into::into), ..Number::parse(number)? })
            }
        };
        words.next().is_none().then_some(Self { lengths, element })
    }
}

impl Display for Contents {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(LABEL)?;
        self.lengths.iter().try_for_each(|length| write!(out, " [{length}]"))?;
        match &self.element {
            Element::Unsaid => Ok(()),
            Element::Char => out.write_str(" char"),
            Element::String => out.write_str(" string"),
            Element::Named(stem) => write!(out, " type {stem}"),
            Element::Bytes(size) => write!(out, " {size} bytes"),
            Element::Number(Number { kind, size, is_big_endian, enumeration }) => {
                let (letter, _) = LETTERS.into_iter().find(|(_, own)| own == kind).expect("every kind has a letter");
                write!(out, " {letter}{}{}", size * 8, if *is_big_endian { "be" } else { "" })?;
                enumeration.iter().try_for_each(|name| write!(out, " {name}"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_read_is_written_back() {
        for text in ["string", "[4] char", "[2] [0] type enum-a", "[3] 24 bytes", "[1] f32be", "[2] u8 bytes", "[2]"] {
            let line = format!("{LABEL} {text}");
            assert_eq!(Contents::parse(&line).unwrap().to_string(), line);
        }
    }

    #[test]
    fn a_sentence_is_no_such_line() {
        let comments = ["Holds: the name of it", "Holds: [x] char", "Holds: u128", "string"];
        assert_eq!(comments.map(Contents::parse), [None, None, None, None]);
    }

    #[test]
    fn a_declaration_says_what_it_can() {
        let cases = [
            ("const char *const names[4]", " [4] string"),
            ("char **names", ""),
            ("unsigned short grid[2][3]", " [2] [3] u16"),
            ("enum shade shade : 3", " type enum-shade"),
            ("void (*table[2])(char *)", ""),
            ("GObject tail[]", " [0] type GObject"),
        ];
        for (declaration, said) in cases {
            assert_eq!(Contents::declared(declaration).to_string(), format!("{LABEL}{said}"));
        }
    }
}
