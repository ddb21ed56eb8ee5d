//! Puts a difference into words: the input, and what each side made of it.

use std::ops::Range;

use super::check::{Cell, Check, Kind, State};
use super::forth::Reply;
use super::plan::MARGIN;

/// The standard's `THROW` code for an undefined word.
const UNDEFINED_WORD: i64 = -13;

/// Such as `on bytes 41 7C at offset 4, the bindings give 31809 ($7C41), but cc gives 16764 ($417C)`.
pub fn difference(check: &Check, input: &State, forth: &Reply, c: &State, compiler: &str) -> String {
    let shown = forth.as_ref().ok().and_then(|forth| differing_bytes(check, forth, c));
    let (verb, outcome): (_, &dyn Fn(&State) -> String) = match &shown {
        Some(range) => ("leave", &|state| bytes_at(check, state, range.clone())),
        None => ("give", &|state| values(check, state)),
    };
    let forth = match forth {
        Ok(state) => format!("{verb} {}", outcome(state)),
        Err(UNDEFINED_WORD) => "lack it".to_owned(),
        Err(code) => format!("throw {code}"),
    };
    format!("{}the bindings {forth}, but {compiler} {verb}s {}", occasion(check, input), outcome(c))
}

/// The bytes to show, if only memory differs: those that differ, and the whole of a field.
fn differing_bytes(check: &Check, forth: &State, c: &State) -> Option<Range<usize>> {
    if check.is_text || (&forth.cells, &forth.floats) != (&c.cells, &c.floats) {
        return None;
    }
    let differs = |at: &usize| forth.memory.get(*at) != c.memory.get(*at);
    let (first, last) = ((0..c.memory.len()).find(differs)?, (0..c.memory.len()).rfind(differs)?);
    let field = field_bytes(check, c).unwrap_or(first..last);
    Some(first.min(field.start)..field.end.max(last + 1))
}

fn field_bytes(check: &Check, state: &State) -> Option<Range<usize>> {
    let is_accessor = matches!(check.kind, Kind::Fetch | Kind::Store) && !state.memory.is_empty();
    is_accessor.then(|| MARGIN..state.memory.len() - MARGIN)
}

fn occasion(check: &Check, input: &State) -> String {
    if !input.cells.is_empty() || !input.floats.is_empty() {
        return format!("given {}, ", stacks(input));
    }
    field_bytes(check, input).map(|field| format!("on {}, ", bytes_at(check, input, field))).unwrap_or_default()
}

fn bytes_at(check: &Check, state: &State, range: Range<usize>) -> String {
    let offset = check.start + range.start as i64;
    let bytes: String = state.memory.get(range).unwrap_or_default().iter().map(|byte| format!(" {byte:02X}")).collect();
    format!("bytes{bytes} at offset {offset}")
}

fn values(check: &Check, state: &State) -> String {
    if !check.is_text || !state.cells.is_empty() {
        return stacks(state);
    }
    let length = state.memory.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    format!("\"{}\"", state.memory[..length].escape_ascii())
}

fn stacks(state: &State) -> String {
    let cells = state.cells.iter().map(|cell| match *cell {
        Cell::Number(number) if (-0xFFFF..=0xFFFF).contains(&number) => number.to_string(),
        Cell::Number(number) => format!("{number} (${number:X})"),
        Cell::Address(distance) => format!("buffer{distance:+}"),
    });
    // Rust prints the fewest digits that tell a float from its neighbours.
    let items: Vec<_> = cells.chain(state.floats.iter().map(|&bits| format!("{:?}", f64::from_bits(bits)))).collect();
    if items.is_empty() { "nothing".to_owned() } else { items.join(" ") }
}
