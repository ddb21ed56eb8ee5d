//! Printing a record that lies in memory. A scalar field is read by its own `@` word, which knows its width, its bits and
//! its byte order. Pointers are followed only to strings.

use super::layout::{Field, Item, Record, Records, size_word};
use crate::ir::WordId;
use crate::runtime::Machine;
use crate::sys::memory::{self, CELL};
use crate::text::on_demand;
use crate::throw::{Outcome, code};
use crate::words::{enums, numbers};
use forthbind_common::contents::{Element, Number, NumberKind, without_tag};
use std::rc::Rc;

/// How much is shown of a string, of an array on one line, and of an array whose elements take lines of their own.
const MOST_CHARACTERS: usize = 200;
const MOST_IN_ROW: u64 = 32;
const MOST_ROWS: u64 = 8;
/// Records of several files may have one name, and so seem to hold each other.
const DEEPEST: usize = 32;

struct Printer<'m> {
    machine: &'m mut Machine,
    records: Records,
    depth: usize,
}

/// What one element of a field is.
#[derive(Clone)]
enum Shape<'r> {
    Record(Rc<Record>),
    /// A record without a name, of this size. Its members are those of `owner` under `field`.
    Members {
        owner: &'r Record,
        field: &'r Field,
        size: i64,
    },
    Other(&'r Element),
}

pub fn print(machine: &mut Machine, size_word: WordId, address: i64) -> Outcome<()> {
    let mut records = Records::default();
    let record = records.get(machine, size_word)?;
    machine.bytes(address, record.size.min(1))?;
    machine.write(format!("{} at ${address:X}\n", record.stem))?;
    Printer { machine, records, depth: 0 }.fields(&record, "", address)
}

/// The cells and the floats that `word` makes of an address.
pub fn results_of(machine: &mut Machine, word: WordId, address: i64) -> Outcome<(Vec<i64>, Vec<f64>)> {
    let (depth, float_depth) = (machine.depth(), machine.float_depth());
    machine.push(address)?;
    if let Err(throw) = machine.run(word) {
        return machine.pop().and(Err(throw));
    }
    let mut cells = (depth..machine.depth()).map(|_| machine.pop()).collect::<Outcome<Vec<_>>>()?;
    let mut floats = (float_depth..machine.float_depth()).map(|_| machine.pop_float()).collect::<Outcome<Vec<_>>>()?;
    cells.reverse();
    floats.reverse();
    Ok((cells, floats))
}

fn pointer(address: i64) -> String {
    if address == 0 { "NULL".into() } else { format!("${address:X}") }
}

/// With the fewest digits that tell it from its neighbours.
fn float(value: f64, is_single: bool) -> String {
    if is_single { format!("{:?}", value as f32) } else { format!("{value:?}") }
}

fn quoted(bytes: &[u8]) -> String {
    let chunks = bytes[..bytes.len().min(MOST_CHARACTERS)].utf8_chunks();
    let escaped = |chunk: std::str::Utf8Chunk| {
        format!("{}{}", chunk.valid().escape_debug().to_string().replace("\\'", "'"), chunk.invalid().escape_ascii())
    };
    format!("\"{}\"{}", chunks.map(escaped).collect::<String>(), if bytes.len() > MOST_CHARACTERS { "..." } else { "" })
}

impl Printer<'_> {
    fn line(&mut self, label: &str, value: &str) -> Outcome<()> {
        self.machine.check_interrupt()?;
        let line = format!("{}{label}  {value}", "  ".repeat(self.depth));
        self.machine.write(format!("{}\n", line.trim_end()))
    }

    fn indented(&mut self, work: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        self.depth += 1;
        let outcome = if self.depth > DEEPEST { self.line("...", "") } else { work(self) };
        self.depth -= 1;
        outcome
    }

    /// The fields whose path is `prefix` and one name more, in a record that starts at `base`.
    fn fields(&mut self, record: &Record, prefix: &str, base: i64) -> Outcome<()> {
        let named = record.fields.iter().filter_map(|field| Some((field.path.strip_prefix(prefix)?, field)));
        let own: Vec<_> = named.filter(|(name, _)| !name.contains('.')).collect();
        let width = own.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        self.indented(|this| {
            own.iter().try_for_each(|(name, field)| this.field(&format!("{name:width$}"), record, field, base))
        })
    }

    fn field(&mut self, label: &str, owner: &Record, field: &Field, base: i64) -> Outcome<()> {
        if let Some(fetch) = field.fetch {
            let value = self.scalar(field, fetch, base);
            return self.value_line(label, value);
        }
        let element = &field.contents.element;
        let named = if let Element::Named(stem) = element { size_word(self.machine, stem)? } else { None };
        let prefix = format!("{}.", field.path);
        let shape = match named {
            Some(word) => Shape::Record(self.records.get(self.machine, word)?),
            None if owner.fields.iter().any(|member| member.path.starts_with(&prefix)) => {
                Shape::Members { owner, field, size: if let Element::Bytes(size) = element { *size as i64 } else { 0 } }
            }
            None => Shape::Other(element),
        };
        self.elements(label, &shape, &field.contents.lengths, base.wrapping_add(field.offset.unwrap_or(0)))
    }

    /// Memory that cannot be read costs only its own line.
    fn value_line(&mut self, label: &str, value: Outcome<String>) -> Outcome<()> {
        match value {
            Err(throw) if throw.code() == code::BAD_ADDRESS => self.line(label, "(cannot be read)"),
            value => self.line(label, &value?),
        }
    }

    /// An array with these lengths, or one element if there are none.
    fn elements(&mut self, label: &str, shape: &Shape, lengths: &[u64], address: i64) -> Outcome<()> {
        let size = match shape {
            Shape::Record(record) => record.size,
            Shape::Members { size, .. } => *size,
            Shape::Other(Element::Char) => 1,
            Shape::Other(Element::String) => CELL as i64,
            Shape::Other(Element::Number(number)) => number.size.into(),
            Shape::Other(Element::Bytes(size)) => *size as i64,
            Shape::Other(Element::Unsaid | Element::Named(_)) => 0,
        };
        match (shape, lengths) {
            (Shape::Record(record), []) => self.line(label, "").and_then(|()| self.fields(record, "", address)),
            (Shape::Members { owner, field, .. }, []) => {
                self.line(label, "")?;
                self.fields(owner, &format!("{}.", field.path), address.wrapping_sub(field.offset.unwrap_or(0)))
            }
            _ if size == 0 || lengths.is_empty() || lengths.contains(&0) => {
                self.line(label, &format!("at ${address:X}"))
            }
            (Shape::Other(element), &[length]) => {
                let row = self.row(element, size, length, address);
                self.value_line(label, row)
            }
            (_, [length, inner @ ..]) => {
                let stride = inner.iter().fold(size, |size, &length| size.wrapping_mul(length as i64));
                self.line(label, "")?;
                self.indented(|this| {
                    for index in 0..*length.min(&MOST_ROWS) as i64 {
                        this.elements(
                            &format!("[{index}]"),
                            shape,
                            inner,
                            address.wrapping_add(index.wrapping_mul(stride)),
                        )?;
                    }
                    if *length > MOST_ROWS { this.line(&format!("... {length} in all"), "") } else { Ok(()) }
                })
            }
            (_, []) => unreachable!("an element alone was dealt with"),
        }
    }

    fn row(&mut self, element: &Element, size: i64, length: u64, address: i64) -> Outcome<String> {
        if *element == Element::Char {
            let bytes = self.machine.bytes(address, length.min(MOST_CHARACTERS as u64 + 1) as i64)?;
            // What follows a zero is shown too: the array may be no string.
            return Ok(quoted(&bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]));
        }
        let mut items = Vec::new();
        for index in 0..length.min(MOST_IN_ROW) as i64 {
            let address = address.wrapping_add(index.wrapping_mul(size));
            items.push(match element {
                Element::Number(number) => self.number(number, address)?,
                Element::String => self.string(memory::fetch(address)?),
                _ => {
                    let bytes = self.machine.bytes(address, size.min(MOST_IN_ROW as i64))?;
                    let digits: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
                    format!("<{digits}{}>", if size > MOST_IN_ROW as i64 { "..." } else { "" })
                }
            });
        }
        items.extend((length > MOST_IN_ROW).then(|| format!("... {length} in all")));
        Ok(format!("[{}]", items.join(", ")))
    }

    fn scalar(&mut self, field: &Field, fetch: WordId, base: i64) -> Outcome<String> {
        let (cells, floats) = results_of(self.machine, fetch, base)?;
        match (&cells[..], &field.contents.element) {
            ([], _) => Ok(floats
                .into_iter()
                .map(|value| float(value, field.result == Item::Single))
                .collect::<Vec<_>>()
                .join(" ")),
            (&[low, high], _) if field.result == Item::Unsigned && high < 0 => Ok(format!("${high:X}{low:016X}")),
            (&[low, high], _) => numbers::format_number(self.machine, i128::from(high) << 64 | i128::from(low as u64)),
            (&[cell, ..], Element::String) => Ok(self.string(cell)),
            (&[cell, ..], Element::Named(stem)) => self.cell(cell, field.result, Some(stem)),
            (&[cell, ..], _) => self.cell(cell, field.result, None),
        }
    }

    fn number(&mut self, number: &Number, address: i64) -> Outcome<String> {
        let bytes = self.machine.bytes(address, number.size.into())?.iter();
        let join = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if number.is_big_endian { bytes.fold(0, join) } else { bytes.rfold(0, join) };
        let (spare, enumeration) = (64 - 8 * u32::from(number.size), number.enumeration.as_deref());
        match number.kind {
            NumberKind::Float if number.size == 4 => Ok(float(f32::from_bits(bits as u32).into(), true)),
            NumberKind::Float => Ok(float(f64::from_bits(bits), false)),
            NumberKind::Pointer => Ok(pointer(bits as i64)),
            NumberKind::Unsigned => self.cell(bits as i64, Item::Unsigned, enumeration),
            NumberKind::Signed => self.cell((bits << spare) as i64 >> spare, Item::Signed, enumeration),
        }
    }

    /// `stem` may be that of an enumeration.
    fn cell(&mut self, value: i64, item: Item, stem: Option<&str>) -> Outcome<String> {
        for name in stem.into_iter().flat_map(|stem| [stem, without_tag(stem)]) {
            let found =
                on_demand::find(self.machine, name.as_bytes())?.map(|word| self.machine.dictionary.original(word));
            if let Some(word) = found.filter(|&word| item != Item::Address && enums::is_enumeration(self.machine, word))
            {
                let members = enums::members(self.machine, self.machine.dictionary.body(word))?;
                return enums::spell(self.machine, value, &members);
            }
        }
        match item {
            Item::Signed | Item::Single => numbers::format_number(self.machine, value.into()),
            Item::Unsigned => numbers::format_number(self.machine, (value as u64).into()),
            Item::Address => Ok(pointer(value)),
        }
    }

    fn string(&self, address: i64) -> String {
        let mut bytes = Vec::new();
        while bytes.len() <= MOST_CHARACTERS {
            match self.machine.bytes(address.wrapping_add(bytes.len() as i64), 1) {
                _ if address == 0 => return pointer(address),
                Ok([0]) => break,
                Ok(byte) => bytes.extend(byte),
                Err(_) if bytes.is_empty() => return format!("${address:X} (cannot be read)"),
                Err(_) => return quoted(&bytes) + " (has no end)",
            }
        }
        quoted(&bytes)
    }
}
