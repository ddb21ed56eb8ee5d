//! One trial of a word: what both sides are given, and what each must leave.
//!
//! The bytes are a *window* that lies some way from a *base* address, which stands for the record that an accessor
//! is given.

use std::collections::HashMap;
use std::rc::Rc;

/// A cell this near the base is taken for an address. Each side sets at least so much aside on either hand.
pub const ADDRESS_RANGE: i64 = 1 << 19;

/// Too wide for most types, with no two bytes alike. Its inverse has the other sign at every width.
pub const PATTERN: i64 = 0x7E5D_3C1B_9A87_E6C5;

/// The window's bytes. Many trials share them.
pub type Memory = Rc<[u8]>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    Number(i64),
    /// So many bytes from the base, which may differ from one process to the next.
    Address(i64),
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Stacks {
    pub cells: Vec<Cell>,
    /// The bits of each double.
    pub floats: Vec<u64>,
}

impl Stacks {
    pub fn number(value: i64) -> Self {
        Self { cells: vec![Cell::Number(value)], floats: Vec::new() }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Input {
    pub stacks: Stacks,
    pub memory: Memory,
    /// What the stand-ins make their results of.
    pub answer: i64,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Outcome {
    pub stacks: Stacks,
    pub memory: Memory,
    pub calls: Vec<Call>,
    pub ending: Ending,
}

/// How a trial ended.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Ending {
    #[default]
    Returned,
    /// In the last of its calls, of a function that never returns.
    InCall,
    Threw(i64),
    /// It was stopped, having made too many calls or taken too long.
    Endless,
}

/// A call of a stand-in.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Call {
    pub callee: String,
    pub arguments: Vec<Argument>,
    /// Whether the header lets a compiler merge such calls, or drop them.
    pub is_pure: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Argument {
    Cell(u64),
    Float(u64),
    /// An address in the process's own memory, with the bytes there up to a zero.
    Own {
        address: u64,
        text: Vec<u8>,
        /// Whether it lies among the C program's literals.
        is_literal: bool,
    },
}

impl Outcome {
    pub fn of_stacks(stacks: Stacks) -> Self {
        Self { stacks, ..Self::default() }
    }

    /// Reads `THROWN BASE CELL... | FLOAT... | OFFSET BYTES | LOG`, as both sides print it, in hex.
    /// The bytes are those that have changed in `window`, and `stand_ins/log.c` describes the log.
    pub fn parse(text: &str, window: &Memory) -> Option<Self> {
        let mut parts = text.split('|');
        let mut numbers = || -> Option<Vec<u64>> { parts.next()?.split_whitespace().map(hex).collect() };
        let (cells, floats) = (numbers()?, numbers()?);
        let [thrown, base, cells @ ..] = &cells[..] else { return None };
        let cell = |&value: &u64| match value.wrapping_sub(*base) as i64 {
            distance if (-ADDRESS_RANGE..ADDRESS_RANGE).contains(&distance) => Cell::Address(distance),
            _ => Cell::Number(value as i64),
        };
        let floats = floats.into_iter().map(|bits| float_bits(f64::from_bits(bits))).collect();
        let mut outcome = Self::of_stacks(Stacks { cells: cells.iter().map(cell).collect(), floats });
        outcome.memory = changed(window, parts.next()?.trim())?;
        if *thrown != 0 {
            outcome.ending = Ending::Threw(*thrown as i64);
        }
        for entry in parts.next()?.trim().split(';').skip(1) {
            match entry {
                "!" => outcome.ending = Ending::InCall,
                "#" | "?" => outcome.ending = Ending::Endless,
                _ => outcome.calls.push(Call::parse(entry)?),
            }
        }
        Some(outcome)
    }
}

impl Call {
    fn parse(text: &str) -> Option<Self> {
        let argument = |token: &str| match (token.strip_prefix('f'), token.split_once(':')) {
            (Some(bits), _) => hex(bits).map(Argument::Float),
            (None, None) => hex(token).map(Argument::Cell),
            (None, Some((address, rest))) => {
                let (kind, text) = rest.split_at_checked(1)?;
                Some(Argument::Own { address: hex(address)?, text: bytes(text)?, is_literal: kind == "t" })
            }
        };
        let mut tokens = text.trim_start_matches('~').split(' ');
        let callee = tokens.next()?.to_owned();
        Some(Self { callee, arguments: tokens.map(argument).collect::<Option<_>>()?, is_pure: text.starts_with('~') })
    }
}

fn hex(digits: &str) -> Option<u64> {
    u64::from_str_radix(digits, 16).ok()
}

fn bytes(digits: &str) -> Option<Vec<u8>> {
    digits.as_bytes().chunks(2).map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok()).collect()
}

fn changed(window: &Memory, change: &str) -> Option<Memory> {
    let Some((offset, digits)) = change.split_once(' ') else { return Some(window.clone()) };
    let (offset, new, mut memory) = (hex(offset)? as usize, bytes(digits)?, window.to_vec());
    memory.get_mut(offset..offset + new.len())?.copy_from_slice(&new);
    Some(memory.into())
}

/// Numbers the distinct windows, so that a side is sent each only once.
#[derive(Default)]
pub struct Windows {
    /// Hashing a large window for every trial would take longer than the trial.
    by_address: HashMap<*const u8, (usize, Memory)>,
    by_content: HashMap<Memory, usize>,
}

impl Windows {
    /// The window's number. A new one is first handed to `send`, in hex behind a mark, as even none must be a token.
    pub fn number(&mut self, window: &Memory, send: impl FnOnce(&str)) -> usize {
        let entry = self.by_address.entry(window.as_ptr()).or_insert_with(|| {
            let next = self.by_content.len();
            let number = *self.by_content.entry(window.clone()).or_insert_with(|| {
                let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
                let digits = window.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]);
                send(&std::iter::once('x').chain(digits).collect::<String>());
                next
            });
            (number, window.clone())
        });
        entry.0
    }

    pub fn count(&self) -> usize {
        self.by_content.len()
    }
}

/// A float's bits. C does not say which NaN an operation gives, so all count as one.
pub fn float_bits(value: f64) -> u64 {
    if value.is_nan() { f64::NAN } else { value }.to_bits()
}

/// Bytes in which no two neighbours are alike, so that a wrong offset, width or order shows.
pub fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|at| (at * 0x3B + 0x91 + at / 256) as u8).collect()
}

/// The pattern and its inverse, in which each bit, and so each sign, is seen both ways.
pub fn both_patterns(length: usize) -> [Vec<u8>; 2] {
    [pattern(length), pattern(length).iter().map(|byte| !byte).collect()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_read_with_its_changes_and_calls() {
        let window = Memory::from([1, 2, 3]);
        let outcome = Outcome::parse("0 100000 7 100008 | | 1 FF |;f 2A f0 9:t6869;g;!", &window).unwrap();
        assert_eq!(outcome.stacks.cells, [Cell::Number(7), Cell::Address(8)]);
        assert_eq!(*outcome.memory, [1, 0xFF, 3]);
        let text = Argument::Own { address: 9, text: b"hi".into(), is_literal: true };
        assert_eq!(outcome.calls[0].arguments, [Argument::Cell(42), Argument::Float(0), text]);
        assert_eq!((outcome.calls[1].callee.as_str(), outcome.ending), ("g", Ending::InCall));
        assert_eq!(Outcome::parse("0 100000 | | 2 FFFF |", &window), None);
    }
}
