//! VFX's constants in C's syntax: `ENUM name { ... };` and `#define`.

use super::numbers::{Number, parse_number};
use super::strings::unescape;
use super::{Entry, enums, word};
use crate::ir::WordId;
use crate::runtime::{Action, Machine};
use crate::text::compiler;
use crate::text::input::{self, is_blank};
use crate::text::on_demand;
use crate::throw::{Outcome, Throw, code, shown};

const DEEPEST_EXPRESSION: usize = 200;

type Sign = fn(i64) -> i64;
type Operation = fn(i64, i64) -> Option<i64>;

/// With their precedence.
const OPERATORS: [(&str, u8, Operation); 10] = [
    ("|", 1, |a, b| Some(a | b)),
    ("^", 2, |a, b| Some(a ^ b)),
    ("&", 3, |a, b| Some(a & b)),
    ("<<", 4, |a, b| a.checked_shl(b.try_into().ok()?)),
    (">>", 4, |a, b| a.checked_shr(b.try_into().ok()?)),
    ("+", 5, |a, b| Some(a.wrapping_add(b))),
    ("-", 5, |a, b| Some(a.wrapping_sub(b))),
    ("*", 6, |a, b| Some(a.wrapping_mul(b))),
    ("/", 6, i64::checked_div),
    ("%", 6, i64::checked_rem),
];

pub const WORDS: &[Entry] = &[
    word(
        "enum",
        "( \"name { A = 1, B };\" -- )",
        "Define an enumeration in C's syntax, in braces or in < and >;.",
        |m| {
            skip_c_space(m, true)?;
            let name = take_while(m, |byte| !b"{<".contains(&byte));
            skip_c_space(m, true)?;
            let closer = match () {
                () if take_text(m, "{") => "}",
                () if take_text(m, "<") => ">",
                () => return Err(wrong(m, "{ or <")),
            };
            let enumeration = (!name.is_empty()).then(|| enums::define_enumeration(m, &name)).transpose()?;
            members(m, enumeration, closer)
        },
    ),
    word("enum{", "( \"A = 1, B };\" -- )", "Define constants in C's syntax.", |m| members(m, None, "}")),
    word("#define", "( \"name value\" -- )", "Define an integer constant in C's syntax.", |m| {
        let name = input::expect_name(m)?.to_vec();
        let value = expression(m, 0, 0)?;
        compiler::define(m, &name, Action::Constant(value), &[value]).map(drop)
    }),
];

fn wrong(machine: &Machine, expected: &str) -> Throw {
    match input::rest(machine) {
        [] => Throw::with(code::END_OF_FILE, format!("expected {expected}, but the text ends")),
        rest => {
            Throw::with(code::BAD_NUMBER, format!("expected {expected} at: {}", shown(&rest[..rest.len().min(40)])))
        }
    }
}

/// Skips blanks and comments, and line ends if `over_lines`.
pub fn skip_c_space(machine: &mut Machine, over_lines: bool) -> Outcome<()> {
    loop {
        input::advance(
            machine,
            input::rest(machine).iter().take_while(|&&byte| is_blank(byte) && (over_lines || byte != b'\n')).count(),
        );
        match input::rest(machine) {
            [b'/', b'*', ..] => {
                input::advance(machine, 2);
                skip_c_comment(machine)?
            }
            rest @ ([b'/', b'/', ..] | [b'\\'] | [b'\\', 0..=b' ', ..]) => {
                input::advance(machine, memchr::memchr(b'\n', rest).unwrap_or(rest.len()))
            }
            [] if over_lines => {
                if !input::refill(machine)? {
                    return Ok(());
                }
            }
            _ => return Ok(()),
        }
    }
}

pub fn skip_c_comment(machine: &mut Machine) -> Outcome<()> {
    if input::skip_past(machine, b"*/")? {
        Ok(())
    } else {
        Err(Throw::with(code::END_OF_FILE, "a /* comment lacks its */"))
    }
}

pub fn take_text(machine: &mut Machine, text: &str) -> bool {
    let is_there = input::rest(machine).starts_with(text.as_bytes());
    input::advance(machine, if is_there { text.len() } else { 0 });
    is_there
}

/// The accepted bytes, up to a blank or a comment.
pub fn take_while(machine: &mut Machine, accept: impl Fn(u8) -> bool) -> Vec<u8> {
    let rest = input::rest(machine);
    let ends = |at: usize| is_blank(rest[at]) || !accept(rest[at]) || matches!(rest[at..], [b'/', b'/' | b'*', ..]);
    let length = (0..rest.len()).find(|&at| ends(at)).unwrap_or(rest.len());
    let taken = rest[..length].to_vec();
    input::advance(machine, length);
    taken
}

fn members(machine: &mut Machine, enumeration: Option<WordId>, closer: &str) -> Outcome<()> {
    let mut next = 0;
    loop {
        skip_c_space(machine, true)?;
        if take_text(machine, closer) {
            // C may have a typedef's name before the semicolon.
            let rest = input::rest(machine);
            let tail = rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || b" \t_".contains(&byte)).count();
            input::advance(machine, if rest.get(tail) == Some(&b';') { tail + 1 } else { 0 });
            return Ok(());
        }
        let name = take_while(machine, |byte| !b"=,{}<>;|+*&()".contains(&byte));
        if name.first().is_none_or(|first| first.is_ascii_digit() || *first == b'-') {
            machine.registers().to_in.set((input::position(machine) - name.len()) as i64);
            return Err(wrong(machine, &format!("a member or {closer};")));
        }
        skip_c_space(machine, true)?;
        if take_text(machine, "=") {
            next = expression(machine, 0, 0)?;
        }
        enums::define_member(machine, enumeration, &name, next)?;
        next = next.wrapping_add(1);
        skip_c_space(machine, true)?;
        take_text(machine, ",");
    }
}

fn expression(machine: &mut Machine, weakest: u8, depth: usize) -> Outcome<i64> {
    let mut value = operand(machine, depth)?;
    loop {
        skip_c_space(machine, false)?;
        let operator = OPERATORS
            .iter()
            .find(|(text, strength, _)| *strength > weakest && input::rest(machine).starts_with(text.as_bytes()));
        let Some(&(text, strength, operation)) = operator else { return Ok(value) };
        take_text(machine, text);
        skip_c_space(machine, true)?;
        let other = expression(machine, strength, depth + 1)?;
        value = operation(value, other)
            .ok_or_else(|| Throw::with(code::OUT_OF_RANGE, format!("{value} {text} {other} has no value")))?;
    }
}

fn operand(machine: &mut Machine, depth: usize) -> Outcome<i64> {
    skip_c_space(machine, false)?;
    if depth > DEEPEST_EXPRESSION {
        return Err(Throw::with(code::BAD_NUMBER, format!("an expression may nest {DEEPEST_EXPRESSION} deep at most")));
    }
    if take_text(machine, "(") {
        let value = expression(machine, 0, depth + 1)?;
        return if take_text(machine, ")") { Ok(value) } else { Err(wrong(machine, ")")) };
    }
    let signs: [(&str, Sign); 3] = [("-", i64::wrapping_neg), ("+", |value| value), ("~", |value| !value)];
    if let Some((_, apply)) = signs.iter().find(|(sign, _)| take_text(machine, sign)) {
        return operand(machine, depth + 1).map(apply);
    }
    if take_text(machine, "'") {
        let (mut rest, mut text) = (input::rest(machine), Vec::new());
        match rest.split_off_first() {
            Some(b'\\') => unescape(&mut rest, &mut text),
            other => text.extend(other),
        }
        input::advance(machine, input::rest(machine).len() - rest.len());
        return match text[..] {
            [byte] if take_text(machine, "'") => Ok((byte as std::ffi::c_char).into()),
            _ => Err(wrong(machine, "one character and a closing '")),
        };
    }
    let prefix = ["$-", "#-", "%-", "%"].into_iter().find(|prefix| take_text(machine, prefix)).unwrap_or("");
    match &[prefix.as_bytes(), &take_while(machine, |byte| byte.is_ascii_alphanumeric() || b"_$#.".contains(&byte))]
        .concat()[..]
    {
        [] => Err(wrong(machine, "a number")),
        text => integer(text).map_or_else(|| constant(machine, text), Ok),
    }
}

/// A number of C's, with its suffixes and its octal, or one with a prefix of Forth's.
fn integer(text: &[u8]) -> Option<i64> {
    let suffix = text.iter().rev().take_while(|letter| b"uUlL".contains(letter)).count();
    let number = match &text[..text.len() - suffix] {
        [b'0', b'b' | b'B', digits @ ..] => parse_number(digits, 2),
        digits @ [b'0', b'0'..=b'9', ..] => parse_number(digits, 8),
        digits => parse_number(digits, 10),
    };
    if let Some(Number::Single(value)) = number { Some(value) } else { None }
}

fn constant(machine: &mut Machine, name: &[u8]) -> Outcome<i64> {
    let word = on_demand::find(machine, name)?.ok_or_else(|| Throw::undefined(name))?;
    match machine.dictionary[machine.dictionary.original(word)].action {
        Action::Constant(value) => Ok(value),
        _ => Err(Throw::with(code::BAD_NUMBER, format!("{} is not a constant", shown(name)))),
    }
}
