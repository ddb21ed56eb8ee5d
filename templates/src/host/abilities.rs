//! What a host can say, and the names and literals that follow from that.

use forthbind_importer::model::{Name, Radix};

use super::Machines;
use crate::tree::{Base, Code, Token};

/// Each dialect fills in every field: there is no default.
#[derive(Debug)]
pub struct Abilities {
    /// It finds an imported name only in its own letter case.
    pub tells_case_apart: bool,
    /// It reads `%101` and `'c'`, besides `$FF`.
    pub has_every_number_prefix: bool,
    /// It is known to round a decimal fraction to the nearest float.
    pub rounds_floats_exactly: bool,
    /// It reads lines longer than [`crate::text::LINE_WIDTH`].
    pub reads_long_lines: bool,
    /// The longest spelling of a string literal.
    pub longest_string: usize,
    /// Its prelude is for little-endian machines only, and it inlines nothing: `lle` would just cost time.
    pub assumes_little_endian: bool,
    /// It has `LONG-F@` and `LONG-F!`.
    pub has_long_double_words: bool,
    /// It has `?FNPTR`, which refuses an execution token where C wants a function.
    pub checks_function_pointers: bool,
    /// It makes instances such as `printf(nr)` when it meets them, and has `[VARARGS]`.
    pub makes_instances: bool,
    /// A local can hold a float. Otherwise it holds the float's bits.
    pub has_float_locals: bool,
    /// With more locals than this, variables that are never alive together share one.
    pub shares_locals_above: Option<usize>,
    /// An enumeration's name is a word, which gets a marked name as others do.
    pub marks_enumeration_names: bool,
    /// The C functions that it supplies itself, since no shared library has them.
    pub supplied_symbols: &'static [&'static str],
    /// Where its words can call C.
    pub calls_on: Machines,
    /// The program in which its bindings are tried; none for the bundled Forth.
    pub program: Option<&'static str>,
    /// Parts of the names of the symbols that this program looks up for itself, which get no stand-in.
    pub own_symbols: &'static [&'static str],
}

impl Abilities {
    /// The stem under which the words of `name` are defined.
    pub fn stem<'n>(&self, name: &'n Name) -> &'n str {
        match &name.marked {
            Some(marked) if name.collides && !self.tells_case_apart => marked,
            _ => &name.forth,
        }
    }

    /// Every stem that the words of `name` have, the defining one first.
    pub fn stems<'n>(&self, name: &'n Name) -> impl Iterator<Item = &'n str> + use<'n> {
        let second = name.marked.as_deref().filter(|_| self.tells_case_apart || !name.collides);
        std::iter::once(self.stem(name)).chain(second)
    }

    /// One cell, spelled as the header did where the host can.
    pub(crate) fn integer(&self, value: i128, radix: Radix) -> Token {
        let is_printable = (0x21..0x7F).contains(&value) && value != i128::from(b'\'');
        let base = match radix {
            _ if value < 0 => Base::Decimal,
            _ if value > i128::from(i64::MAX) => return Token::hex(value as u64),
            Radix::Hex => Base::Hex,
            Radix::Binary if self.has_every_number_prefix => Base::Binary,
            Radix::Character if self.has_every_number_prefix && is_printable => Base::Character,
            _ => Base::Decimal,
        };
        Token::Integer(value, base)
    }

    /// Gives exactly this float.
    pub(crate) fn float(&self, value: f64) -> Code {
        let is_small_integer = value.fract() == 0.0 && value.abs() < 1e15;
        let is_negative_zero = value == 0.0 && value.is_sign_negative();
        if value.is_finite() && !is_negative_zero && (is_small_integer || self.rounds_floats_exactly) {
            code![Token::Float(value)]
        } else {
            code![phrase![Token::hex(value.to_bits()), "BITS>F"]]
        }
    }

    /// A literal for the C string, if the host has one. A wide string needs the alignment that `CREATE` gives.
    pub(crate) fn string(&self, bytes: &[u8]) -> Option<Token> {
        Some(Token::c_string(bytes)).filter(|token| !bytes.contains(&0) && token.width() <= self.longest_string)
    }
}
