//! Puts a difference into words: the input, and what each side made of it.

use std::ops::Range;

use super::agreement::differing_calls;
use super::check::{Check, Shows};
use super::plan::MARGIN;
use super::stand_ins::WINDOW;
use super::trial::{ADDRESS_RANGE, Argument, Call, Cell, Ending, Input, Outcome, Stacks};

/// The standard's `THROW` code for an undefined word.
const UNDEFINED_WORD: i64 = -13;
/// More bytes than this would hide the first that differs.
const MOST_BYTES: usize = 48;

/// Such as `on bytes 41 7C at offset 4, the bindings give 31809 ($7C41), but cc gives 16764 ($417C)`.
pub fn difference(check: &Check, input: &Input, forth: &Outcome, c: &Outcome, compiler: &str) -> String {
    let mut occasion = occasion(check, input);
    let has_run = matches!(forth.ending, Ending::Returned | Ending::InCall);
    let (own, theirs) = match differing_calls(c, forth, check.code) {
        Some((theirs, own)) if has_run || own.is_some() => {
            let call = |call: Option<&Call>, side: &Outcome| match call {
                Some(call) => ("call", self::call(call)),
                None => ("make", format!("no {}call", if side.calls.is_empty() { "" } else { "further " })),
            };
            (call(own, forth), call(theirs, c))
        }
        _ => match differing_bytes(check, forth, c).filter(|_| has_run) {
            Some(range) => {
                occasion += &part_of_callback(check, &range);
                let left = |side: &Outcome| ("leave", bytes_at(check, &side.memory, range.clone()));
                (left(forth), left(c))
            }
            None => (ending(check, forth), ending(check, c)),
        },
    };
    format!("{occasion}the bindings {} {}, but {compiler} {}s {}", own.0, own.1, theirs.0, theirs.1)
}

/// A verb and its object.
fn ending(check: &Check, outcome: &Outcome) -> (&'static str, String) {
    match (outcome.ending, outcome.calls.last()) {
        (Ending::Threw(UNDEFINED_WORD), _) => ("lack", "it".into()),
        (Ending::Threw(code), _) => ("throw", code.to_string()),
        (Ending::InCall, Some(last)) => ("call", call(last)),
        (Ending::Endless, _) => ("run", "without end".into()),
        _ => ("give", values(check, outcome)),
    }
}

/// The bytes to show, if only memory differs: those that differ, and the whole of a field or of a callback's cell.
fn differing_bytes(check: &Check, forth: &Outcome, c: &Outcome) -> Option<Range<usize>> {
    let is_string = matches!(check.shows, Shows::Text) && c.stacks.cells.is_empty();
    if is_string || forth.stacks != c.stacks {
        return None;
    }
    let differs = |at: &usize| forth.memory.get(*at) != c.memory.get(*at);
    let (first, last) = ((0..c.memory.len()).find(differs)?, (0..c.memory.len()).rfind(differs)?);
    Some(match check.shows {
        Shows::Field => first.min(MARGIN)..(last + 1).max(c.memory.len() - MARGIN),
        Shows::Callback(_) => first / 8 * 8..first / 8 * 8 + 8,
        _ => first..(last + 1).min(first + MOST_BYTES),
    })
}

fn part_of_callback(check: &Check, bytes: &Range<usize>) -> String {
    let Shows::Callback(callback) = &check.shows else { return String::new() };
    match callback.places.iter().filter(|&&place| place <= bytes.start).count() {
        number if number == callback.places.len() => "for a callback's result, ".into(),
        number => format!("for a callback's argument {}, ", number.max(1)),
    }
}

fn occasion(check: &Check, input: &Input) -> String {
    match check.shows {
        _ if input.stacks != Stacks::default() => format!("given {}, ", stacks(&input.stacks)),
        Shows::Field => format!("on {}, ", bytes_at(check, &input.memory, MARGIN..input.memory.len() - MARGIN)),
        _ => String::new(),
    }
}

fn bytes_at(check: &Check, memory: &[u8], range: Range<usize>) -> String {
    let bytes: String =
        memory.get(range.clone()).unwrap_or_default().iter().map(|byte| format!(" {byte:02X}")).collect();
    match check.shows {
        Shows::Callback(_) => format!("bytes{bytes}"),
        // A variable's window starts at its margin.
        Shows::Field if !check.stage.loans.is_empty() => {
            format!("bytes{bytes} at offset {}", range.start as i64 - MARGIN as i64)
        }
        _ => format!("bytes{bytes} at offset {}", check.start + range.start as i64),
    }
}

fn values(check: &Check, outcome: &Outcome) -> String {
    if !matches!(check.shows, Shows::Text) || !outcome.stacks.cells.is_empty() {
        return stacks(&outcome.stacks);
    }
    let length = outcome.memory.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    format!("\"{}\"", outcome.memory[..length].escape_ascii())
}

fn stacks(stacks: &Stacks) -> String {
    let cells = stacks.cells.iter().map(|cell| match *cell {
        Cell::Number(number) if (-0xFFFF..=0xFFFF).contains(&number) => number.to_string(),
        Cell::Number(number) => format!("{number} (${number:X})"),
        Cell::Address(distance) => format!("buffer{distance:+}"),
    });
    let items: Vec<_> = cells.chain(stacks.floats.iter().map(|&bits| float(bits))).collect();
    if items.is_empty() { "nothing".to_owned() } else { items.join(" ") }
}

/// Rust prints the fewest digits that tell a float from its neighbours.
fn float(bits: u64) -> String {
    format!("{:?}", f64::from_bits(bits))
}

fn call(call: &Call) -> String {
    let argument = |argument: &Argument| match *argument {
        Argument::Cell(cell) => match (cell as i64, cell.wrapping_sub(WINDOW) as i64) {
            (number @ -0xFFFF..=0xFFFF, _) => number.to_string(),
            (_, distance) if distance.unsigned_abs() < ADDRESS_RANGE as u64 => format!("buffer{distance:+}"),
            _ => format!("${cell:X}"),
        },
        Argument::Float(bits) => float(bits),
        Argument::Own { ref text, .. } => format!("\"{}\"", text.escape_ascii()),
    };
    format!("{}({})", call.callee, call.arguments.iter().map(argument).collect::<Vec<_>>().join(", "))
}
