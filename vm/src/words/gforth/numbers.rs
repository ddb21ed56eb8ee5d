//! Numbers from text and floats as text.

use crate::runtime::Machine;
use crate::text::transients;
use crate::throw::{Outcome, Throw, code};
use crate::words::numbers::{Number, parse_number};
use crate::words::{Entry, floats, word};

const WIDEST_FIELD: i64 = 4096;

pub const WORDS: &[Entry] = &[
    word("(s>number?)", "( c-addr u -- d flag places )", "", |m| {
        let text = m.pop_string()?;
        match parse_with_points(&text, m.registers().base.get()) {
            Some((number, places)) => m.push_double(number).and_then(|()| m.push_all([-1, places])),
            None => m.push_all([0, 0, 0, -1]),
        }
    }),
    word(
        "f>str-rdp",
        "( width decimals digits -- c-addr width ) ( F: r -- )",
        "A float in a field, as a temporary string. It gets an exponent if it would not fit, or show too few digits.",
        in_field,
    ),
    word("f>string", "( -- c-addr u ) ( F: r -- )", "The shortest text from which >FLOAT gets r; temporary.", |m| {
        m.pop_float().and_then(|float| transients::push(m, shortest(float).as_bytes()))
    }),
];

/// The number without its points, and how many digits follow the last one; -1 if there is none.
fn parse_with_points(text: &[u8], base: i64) -> Option<(i128, i64)> {
    let digits: Vec<u8> = text.iter().copied().filter(|&byte| byte != b'.').chain([b'.']).collect();
    let places = text.iter().rev().position(|&byte| byte == b'.').map_or(-1, |places| places as i64);
    match parse_number(if text.starts_with(b"'") { text } else { &digits }, base)? {
        Number::Single(character) => Some((character.into(), -1)),
        Number::Double(number) => Some((number, places)).filter(|_| !text.starts_with(b".")),
    }
}

fn shortest(float: f64) -> String {
    if float.is_finite() { format!("{float:?}") } else { floats::name_of_unusual(float).into() }
}

fn in_field(machine: &mut Machine) -> Outcome<()> {
    let (sizes, float) = (machine.pop_all()?, machine.pop_float()?);
    if !sizes.iter().all(|size| (0..=WIDEST_FIELD).contains(size)) {
        return Err(Throw::with(code::BAD_NUMBER, format!("a float's field takes sizes from 0 to {WIDEST_FIELD}")));
    }
    let [width, decimals, digits] = sizes.map(|size: i64| size as usize);
    let text = match float.is_finite() {
        true => fixed(float, width, decimals, digits).or_else(|| with_exponent(float, width)),
        false => Some(format!("{:width$}", floats::name_of_unusual(float))).filter(|name| name.len() == width),
    };
    transients::push(machine, text.map_or_else(|| "*".repeat(width), |text| format!("{text:>width$}")).as_bytes())
}

fn fixed(float: f64, width: usize, decimals: usize, least_digits: usize) -> Option<String> {
    let mut text = format!("{float:.decimals$}") + if decimals == 0 { "." } else { "" };
    // The digits that count start at the float's own first, even where rounding makes one before it.
    let shown_digits = floats::digits_of(float, 17).1 + decimals as i64;
    if text.len() > width && text.trim_start_matches('-').starts_with("0.") {
        text = text.replacen("0.", ".", 1);
    }
    (text.len() <= width && shown_digits >= least_digits as i64).then_some(text)
}

/// With as many digits as fit.
fn with_exponent(float: f64, width: usize) -> Option<String> {
    let with_point = (0..width).rev().map(|decimals| match decimals {
        0 => format!("{float:.0E}").replace('E', ".E"),
        _ => format!("{float:.decimals$E}"),
    });
    with_point.chain([format!("{float:.0E}")]).find(|text| text.len() <= width)
}
