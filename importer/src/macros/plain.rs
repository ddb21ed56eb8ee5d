//! The macros whose value is plain to see, so that they need no probe. Most are such.

use super::table::{Definition, Token};
use super::tokens::without_parentheses;
use crate::catalog::{Catalog, Ordinary};
use crate::model::*;
use crate::text::is_printable_ascii;

/// A bare decimal or hex number that fits an `int`.
pub fn small_number(expansion: &[Token]) -> Option<Constant> {
    let [only] = without_parentheses(expansion) else { return None };
    let (number, radix) = match only.text.as_bytes() {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => {
            (i32::from_str_radix(&only.text[2..], 16), Radix::Hex)
        }
        [b'0'] | [b'1'..=b'9', ..] => (only.text.parse(), Radix::Decimal),
        _ => return None,
    };
    Some(Constant { ty: Type::INT, value: Value::Int(number.ok()?.into(), radix) })
}

/// A string that the macro's own definition writes out, with no escape and no trigraph.
pub fn string(definition: &Definition) -> Option<Constant> {
    let [only] = &definition.body[..] else { return None };
    let text = only.text.strip_prefix('"')?.strip_suffix('"')?;
    let is_plain = is_printable_ascii(text) && !text.contains(['\\', '?']);
    is_plain.then(|| Constant { ty: Type::Pointer, value: Value::String(text.into()) })
}

/// An enumerator that is an `int`. The C library has a macro of the same name for most of its own.
pub fn enumerator(expansion: &[Token], catalog: &Catalog) -> Option<Constant> {
    let [only] = expansion else { return None };
    let &Ordinary::Enumerator(id, index) = catalog.ordinary.get(&*only.text)? else { return None };
    let member = catalog[id].members().get(index).filter(|member| member.is_plain_int)?;
    Some(Constant { ty: Type::INT, value: Value::Int(member.value, Radix::Decimal) })
}
