//! Floats as text.

use super::{Entry, word};
use crate::runtime::Machine;
use crate::sys::memory;
use crate::throw::Outcome;

/// A double has no more significant digits than this.
const MOST_DIGITS: usize = 770;

/// How many digits floats are printed with.
struct Precision(usize);

impl Default for Precision {
    fn default() -> Self {
        Self(15)
    }
}

pub const WORDS: &[Entry] = &[
    word(">float", "( c-addr u -- flag ) ( F: -- r | )", "Read a float, in the wider syntax of data files.", |m| {
        match parse_data(&m.pop_string()?) {
            Some(float) => m.push_float(float).and_then(|()| m.push_flag(true)),
            None => m.push_flag(false),
        }
    }),
    word(
        "represent",
        "( c-addr u -- exponent negative? valid? ) ( F: r -- )",
        "Store u significant digits of r.",
        represent,
    ),
    word("f.", "( F: r -- )", "Print a float without an exponent.", |m| print(m, fixed)),
    word("fs.", "( F: r -- )", "Print a float in scientific notation.", |m| {
        print(m, |digits, exponent| with_exponent(digits, exponent, 1))
    }),
    word("fe.", "( F: r -- )", "Print a float with an exponent that three divides.", |m| {
        print(m, |digits, exponent| with_exponent(digits, exponent, (exponent - 1).rem_euclid(3) as usize + 1))
    }),
    word("precision", "( -- u )", "How many digits floats are printed with.", |m| {
        m.push(m.state::<Precision>().0 as i64)
    }),
    word("set-precision", "( u -- )", "Set PRECISION.", |m| {
        m.pop().map(|digits| m.state_mut::<Precision>().0 = (digits as usize).clamp(1, MOST_DIGITS))
    }),
];

fn split_sign(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(usize::from(matches!(text, [b'+' | b'-', ..])))
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// The significand's text, and what follows it.
fn split_significand(text: &[u8]) -> (&[u8], &[u8]) {
    let rest = split_digits(split_sign(text).1).1;
    let rest = rest.strip_prefix(b".").map_or(rest, |fraction| split_digits(fraction).1);
    (&text[..text.len() - rest.len()], rest)
}

fn assemble(significand: &[u8], exponent: &[u8]) -> Option<f64> {
    let (sign, unsigned) = split_sign(exponent);
    let (digits, []) = split_digits(unsigned) else { return None };
    std::str::from_utf8(&[significand, b"e", sign, b"0", digits].concat()).ok()?.parse().ok()
}

/// A float in source text, which needs its `e`.
pub fn parse_literal(text: &[u8]) -> Option<f64> {
    let (significand, [b'e' | b'E', exponent @ ..]) = split_significand(text) else { return None };
    assemble(significand, exponent)
}

pub fn parse_data(text: &[u8]) -> Option<f64> {
    if text.iter().all(|&byte| byte == b' ') {
        return Some(0.0);
    }
    match split_significand(text) {
        (significand, [b'e' | b'E' | b'd' | b'D', exponent @ ..] | exponent @ ([] | [b'+' | b'-', ..])) => {
            assemble(significand, exponent)
        }
        _ => None,
    }
}

/// The rounded digits of a finite float, with the exponent that puts the point before them.
pub fn digits_of(float: f64, count: usize) -> (String, i64) {
    let text = format!("{:.*e}", count.clamp(1, MOST_DIGITS) - 1, float.abs());
    let (digits, exponent) = text.split_once('e').expect("Rust's exponent form");
    (digits.replace('.', ""), exponent.parse::<i64>().expect("Rust's exponent form") + 1)
}

pub fn name_of_unusual(float: f64) -> &'static str {
    match float {
        f64::INFINITY => "inf",
        f64::NEG_INFINITY => "-inf",
        _ => "nan",
    }
}

fn represent(machine: &mut Machine) -> Outcome<()> {
    let ([buffer, count], float) = (machine.pop_all()?, machine.pop_float()?);
    memory::check_writable(buffer, count)?;
    let (text, exponent) =
        if float.is_finite() { digits_of(float, count as usize) } else { (name_of_unusual(float).into(), 0) };
    let mut text = text.into_bytes();
    text.resize(count as usize, if float.is_finite() { b'0' } else { b' ' });
    memory::write(buffer, &text)?;
    machine.push_all([exponent, -i64::from(float.is_sign_negative()), -i64::from(float.is_finite())])
}

fn fixed(digits: &str, exponent: i64) -> String {
    let (whole, digits) = (exponent.max(0) as usize, digits.trim_end_matches('0'));
    match digits.split_at_checked(whole) {
        Some(("", fraction)) if whole == 0 => format!("0.{}{fraction}", "0".repeat(-exponent as usize)),
        Some((whole, fraction)) => format!("{whole}.{fraction}"),
        None => format!("{digits:0<whole$}."),
    }
}

fn with_exponent(digits: &str, exponent: i64, whole: usize) -> String {
    let digits = format!("{digits:0<whole$}");
    format!("{}.{}E{}", &digits[..whole], &digits[whole..], exponent - whole as i64)
}

fn format(float: f64, precision: usize, style: fn(&str, i64) -> String) -> String {
    if !float.is_finite() {
        return name_of_unusual(float).into();
    }
    let (digits, exponent) = digits_of(float, precision);
    format!("{}{}", if float.is_sign_negative() { "-" } else { "" }, style(&digits, exponent))
}

fn print(machine: &mut Machine, style: fn(&str, i64) -> String) -> Outcome<()> {
    let float = machine.pop_float()?;
    machine.write(format(float, machine.state::<Precision>().0, style) + " ")
}

/// The shortest source text that gives exactly this float.
pub fn literal(float: f64) -> String {
    format!("{float:e}")
}
