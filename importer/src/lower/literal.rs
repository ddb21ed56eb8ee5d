//! Number and string literals.

use crate::clang::{Cursor, CursorKind};
use crate::model::{ByteOrder, Radix};

/// How an integer or character literal is written.
pub fn radix(literal: Cursor, value: i128) -> Radix {
    if literal.kind() == CursorKind::CharacterLiteral {
        return Radix::Character.fit_for(value);
    }
    match literal.first_token().as_bytes() {
        [b'0', b'x' | b'X', ..] => Radix::Hex,
        [b'0', b'b' | b'B', ..] => Radix::Binary,
        [b'0', b'0'..=b'7', ..] => Radix::Octal,
        _ => Radix::Decimal,
    }
}

/// The bytes of a string literal, less the very last one, which is zero.
pub fn string(literal: Cursor, order: ByteOrder) -> Option<Vec<u8>> {
    let width = literal.ty().canonical().element().size()? as usize;
    let mut bytes = Vec::new();
    for unit in code_units(&literal.spelling(), width)?.into_iter().chain([0]) {
        match order {
            ByteOrder::Little => bytes.extend(&unit.to_le_bytes()[..width]),
            ByteOrder::Big => bytes.extend(&unit.to_be_bytes()[4 - width..]),
        }
    }
    bytes.pop();
    Some(bytes)
}

/// Reads a string as clang prints it: joined, in ASCII, and with `""` where an escape would run on.
fn code_units(printed: &str, width: usize) -> Option<Vec<u32>> {
    let mut rest = printed.split_once('"')?.1;
    let mut units = Vec::new();
    while let Some(&first) = rest.as_bytes().first() {
        rest = rest.get(1..)?;
        if first != b'\\' {
            units.extend((first != b'"').then_some(u32::from(first)));
            continue;
        }
        let letter = *rest.as_bytes().first()?;
        let (skip, base, most_digits) = match letter {
            b'0'..=b'7' => (0, 8, 3),
            b'x' => (1, 16, 8),
            b'u' => (1, 16, 4),
            b'U' => (1, 16, 8),
            _ => {
                let control = b"abtnvfr".iter().position(|&known| known == letter);
                units.push(control.map_or(letter.into(), |index| 7 + index as u32));
                rest = rest.get(1..)?;
                continue;
            }
        };
        let length = rest[skip..].chars().take(most_digits).take_while(|digit| digit.is_digit(base)).count();
        let value = u32::from_str_radix(&rest[skip..skip + length], base).ok()?;
        rest = &rest[skip + length..];
        match char::from_u32(value).filter(|_| width == 2) {
            Some(letter) => units.extend(letter.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
            None => units.push(value),
        }
    }
    Some(units)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_read_back() {
        assert_eq!(code_units(r#""a\"\\\n\0001\377""#, 1), Some(vec![97, 34, 92, 10, 0, 49, 255]));
        assert_eq!(code_units(r#"L"\x20AC""1""#, 4), Some(vec![0x20AC, 49]));
        assert_eq!(code_units(r#"u"\U0001F600""#, 2), Some(vec![0xD83D, 0xDE00]));
    }
}
