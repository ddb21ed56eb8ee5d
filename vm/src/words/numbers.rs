//! Reading and printing integers. Pictured output is written in Forth.

use super::strings::leading_character;
use super::{Entry, word};
use crate::runtime::Machine;
use crate::throw::{Outcome, Throw, code};

pub const WORDS: &[Entry] = &[
    word(".", "( n -- )", "Print a number and a space.", |m| {
        let n = m.pop()?;
        print_number(m, n.into(), 0, " ")
    }),
    word("u.", "( u -- )", "Print an unsigned number and a space.", |m| {
        let u = m.pop()? as u64;
        print_number(m, u.into(), 0, " ")
    }),
    word("d.", "( d -- )", "Print a double and a space.", |m| {
        let d = m.pop_double()?;
        print_number(m, d, 0, " ")
    }),
    word(".r", "( n width -- )", "Print a number, aligned right.", |m| {
        let [n, width] = m.pop_all()?;
        print_number(m, n.into(), width, "")
    }),
    word("u.r", "( u width -- )", "Print an unsigned number, aligned right.", |m| {
        let [u, width] = m.pop_all()?;
        print_number(m, (u as u64).into(), width, "")
    }),
    word("d.r", "( d width -- )", "Print a double, aligned right.", |m| {
        let (width, d) = (m.pop()?, m.pop_double()?);
        print_number(m, d, width, "")
    }),
];

#[derive(Debug, PartialEq, Eq)]
pub enum Number {
    Single(i64),
    Double(i128),
}

/// Forth 2012's syntax, with `0x`, `'c` and with the sign on either side of a prefix. What does not fit is no number.
#[inline]
pub fn parse_number(text: &[u8], base: i64) -> Option<Number> {
    if let [b'\'', quoted @ ..] = text {
        return leading_character(quoted)
            .filter(|&(_, size)| matches!(quoted[size..], [] | [b'\'']))
            .map(|(code, _)| Number::Single(code));
    }
    let (sign_first, text) = text.strip_prefix(b"-").map_or((false, text), |rest| (true, rest));
    let (radix, has_prefix, text) = match text {
        [b'#' | b'&', rest @ ..] => (10, true, rest),
        [b'$', rest @ ..] => (16, true, rest),
        [b'%', rest @ ..] => (2, true, rest),
        [b'0', b'x' | b'X', rest @ ..] if base <= 33 => (16, false, rest),
        _ => (u32::try_from(base).ok().filter(|base| (2..=36).contains(base))?, false, text),
    };
    let sign_second = text.strip_prefix(b"-").filter(|_| has_prefix && !sign_first);
    let (is_negative, text) = (sign_first || sign_second.is_some(), sign_second.unwrap_or(text));
    let (is_double, digits) = text.strip_suffix(b".").map_or((false, text), |digits| (true, digits));
    let mut values = digits.iter().map(|&digit| char::from(digit).to_digit(radix));
    if digits.is_empty() {
        None
    } else if is_double {
        let size =
            values.try_fold(0u128, |sum, digit| sum.checked_mul(radix.into())?.checked_add(digit?.into()))? as i128;
        Some(Number::Double(if is_negative { size.wrapping_neg() } else { size }))
    } else {
        let size =
            values.try_fold(0u64, |sum, digit| sum.checked_mul(radix.into())?.checked_add(digit?.into()))? as i64;
        Some(Number::Single(if is_negative { size.wrapping_neg() } else { size }))
    }
}

pub fn format_number(machine: &Machine, number: i128) -> Outcome<String> {
    let base = match machine.registers().base.get() {
        10 => return Ok(i64::try_from(number).map_or_else(|_| number.to_string(), |cell| cell.to_string())),
        base @ 2..=36 => base as u128,
        base => return Err(Throw::with(code::BAD_NUMBER, format!("BASE is {base}, and must lie from 2 to 36"))),
    };
    let rests = std::iter::successors(Some(number.unsigned_abs()), |rest| Some(rest / base).filter(|&rest| rest != 0));
    let digits: Vec<char> = rests.filter_map(|rest| char::from_digit((rest % base) as u32, 36)).collect();
    Ok((number < 0).then_some('-').into_iter().chain(digits.into_iter().rev()).collect::<String>().to_ascii_uppercase())
}

pub fn print_number(machine: &mut Machine, number: i128, width: i64, ending: &str) -> Outcome<()> {
    let text = format_number(machine, number)?;
    machine.write_spaces(width.saturating_sub(text.len() as i64))?;
    machine.write(text + ending)
}
