//! One word or literal of a definition's body, and its spelling. `BASE` is decimal.

use std::fmt::{self, Display, Write};

use super::Helper;

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    /// A word of the host, or of the prelude that makes up for what the host lacks.
    Word(&'static str),
    Helper(Helper),
    /// A word that these bindings define.
    Defined(String),
    /// A local of the definition at hand.
    Local(String),
    Integer(i128, Base),
    /// A finite float, in decimal.
    Float(f64),
    Text(Quote, Box<[u8]>),
    /// `( text )`; the text is a name.
    Comment(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Base {
    Decimal,
    Hex,
    Binary,
    Character,
}

/// The word that opens a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quote {
    /// `Z"`, or `Z\"` if the bytes need escapes.
    CString,
    /// `S"`, for bytes that need none.
    String,
    /// `ABORT"`
    Abort,
}

impl Token {
    pub fn hex(value: u64) -> Self {
        Self::Integer(value.into(), Base::Hex)
    }

    pub fn defined(name: impl Into<String>) -> Self {
        Self::Defined(name.into())
    }

    pub fn c_string(bytes: &[u8]) -> Self {
        Self::Text(Quote::CString, bytes.into())
    }

    /// `S" text"`, if the bytes need no escapes.
    pub fn plain_string(bytes: &[u8]) -> Option<Self> {
        bytes.iter().copied().all(is_plain).then(|| Self::Text(Quote::String, bytes.into()))
    }

    /// The word that the host or its prelude must have for this token.
    pub fn host_word(&self) -> Option<&'static str> {
        match self {
            Self::Word(word) => Some(word),
            Self::Text(Quote::CString, bytes) if bytes.iter().copied().all(is_plain) => Some("Z\""),
            Self::Text(Quote::CString, _) => Some("Z\\\""),
            Self::Text(Quote::String, _) => Some("S\""),
            Self::Text(Quote::Abort, _) => Some("ABORT\""),
            _ => None,
        }
    }

    /// Adds its spelling to a line. Most tokens are names or decimal numbers, which need no formatting.
    pub(super) fn write_to(&self, line: &mut String) {
        match self {
            Self::Word(word) => line.push_str(word),
            Self::Defined(name) | Self::Local(name) => line.push_str(name),
            Self::Integer(value, Base::Decimal) => line.push_str(itoa::Buffer::new().format(*value)),
            _ => crate::text::append(line, self),
        }
    }

    /// The length of its spelling in bytes.
    pub fn width(&self) -> usize {
        match self {
            Self::Word(word) => word.len(),
            Self::Defined(name) | Self::Local(name) => name.len(),
            Self::Integer(value, Base::Decimal) => itoa::Buffer::new().format(*value).len(),
            _ => crate::text::width_of(self),
        }
    }
}

/// Whether a byte can stand for itself between quotes.
pub(super) fn is_plain(byte: u8) -> bool {
    (0x20..0x7F).contains(&byte) && byte != b'"'
}

impl Display for Token {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Word(word) => out.write_str(word),
            Self::Helper(helper) => out.write_str(helper.name()),
            Self::Defined(name) | Self::Local(name) => out.write_str(name),
            Self::Integer(value, Base::Decimal) => write!(out, "{value}"),
            Self::Integer(value, Base::Hex) => write!(out, "${value:X}"),
            Self::Integer(value, Base::Binary) => write!(out, "%{value:b}"),
            Self::Integer(value, Base::Character) => write!(out, "'{}'", char::from(*value as u8)),
            Self::Float(value) if value.fract() == 0.0 && value.abs() < 1e15 => write!(out, "{value:.1}e0"),
            Self::Float(value) if (1e-4..1e15).contains(&value.abs()) => write!(out, "{value}e0"),
            Self::Float(value) => write!(out, "{value:e}"),
            Self::Comment(text) => write!(out, "( {text} )"),
            Self::Text(quote, bytes) => {
                write!(out, "{} ", self.host_word().unwrap_or_default())?;
                if *quote == Quote::CString && !bytes.iter().copied().all(is_plain) {
                    bytes.iter().try_for_each(|&byte| write_escaped(byte, out))?;
                } else {
                    out.write_str(&String::from_utf8_lossy(bytes))?;
                }
                out.write_char('"')
            }
        }
    }
}

fn write_escaped(byte: u8, out: &mut fmt::Formatter) -> fmt::Result {
    match byte {
        b'\n' => out.write_str("\\n"),
        b'\t' => out.write_str("\\t"),
        b'"' => out.write_str("\\q"),
        b'\\' => out.write_str("\\\\"),
        _ if is_plain(byte) => out.write_char(char::from(byte)),
        _ => write!(out, "\\x{byte:02X}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_always_have_an_exponent() {
        for (value, spelling) in [(3.0, "3.0e0"), (0.0, "0.0e0"), (-0.0475, "-0.0475e0"), (1e300, "1e300")] {
            assert_eq!(Token::Float(value).to_string(), spelling);
        }
    }

    #[test]
    fn no_byte_ends_a_string() {
        assert_eq!(Token::c_string(b"a\\b").to_string(), r#"Z" a\b""#);
        assert_eq!(Token::c_string(b"\"\\\n\xFF1").to_string(), r#"Z\" \q\\\n\xFF1""#);
        assert_eq!(Token::plain_string(b"a\"b"), None);
    }

    #[test]
    fn a_text_needs_the_word_that_opens_it() {
        assert_eq!(Token::c_string(b"a").host_word(), Some("Z\""));
        assert_eq!(Token::c_string(b"\n").host_word(), Some("Z\\\""));
        assert_eq!(Token::defined("Z\"").host_word(), None);
    }
}
