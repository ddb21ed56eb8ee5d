//! `.STRUCT`, and a record's layout for `HELP`.

mod layout;
mod printer;

use super::{Entry, dual, word};
use crate::ir::{Builtin, Op, WordId};
use crate::runtime::Machine;
use crate::text::{compiler, diagnosis, input};
use crate::throw::{Outcome, Throw, code, shown};
use layout::{Field, Records, size_word};
use std::fmt::Write;

/// The largest record in which a bit-field's place is looked for.
const LARGEST_SEARCHED: i64 = 1 << 20;

pub const WORDS: &[Entry] = &[
    dual(
        ".struct",
        "( addr \"record\" -- )",
        "Print an imported record, field by field.",
        |m| {
            let (record, address) = (next_record(m)?, m.pop()?);
            printer::print(m, record, address)
        },
        |m| {
            let record = next_record(m)?;
            compiler::emit(m, Op::Literal(m.dictionary.xt(record)))?;
            compiler::emit_builtin(m, Builtin::PrintRecord)
        },
    ),
    word("(.struct)", "( addr xt -- )", "", |m| {
        let (record, address) = (m.pop_word()?, m.pop()?);
        printer::print(m, record, address)
    }),
];

fn next_record(machine: &mut Machine) -> Outcome<WordId> {
    let name = input::expect_name(machine)?;
    let stem = String::from_utf8_lossy(&name);
    size_word(machine, stem.trim_start_matches('/'))?.ok_or_else(|| no_record(machine, &shown(&name)))
}

fn no_record(machine: &Machine, name: &str) -> Throw {
    let hint = match name {
        "struct" | "union" => Some(format!("leave out the word {name}")),
        _ => diagnosis::reason_for_skip(machine, name).or_else(|| diagnosis::suggestion(name, layout::stems(machine))),
    };
    let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
    Throw::with(code::UNDEFINED, format!("no bindings have a record {name}{hint}"))
}

/// Each field of the record with this stem, with its offset, if there is such a record.
pub fn help(machine: &mut Machine, stem: &str) -> Outcome<Option<String>> {
    let Some(word) = size_word(machine, stem)? else { return Ok(None) };
    let record = Records::default().get(machine, word)?;
    let mut text = format!("{}: {} bytes, aligned to {}\n", record.stem, record.size, record.alignment);
    let width = record.fields.iter().map(|field| field.path.len()).max().unwrap_or(0);
    for field in &record.fields {
        let offset = match field.offset {
            Some(offset) => format!("{offset:6}  "),
            None => match first_bit(machine, field, record.size)? {
                Some(bit) => format!("{:6}.{}", bit / 8, bit % 8),
                None => format!("{:>6}  ", "?"),
            },
        };
        let _ = writeln!(text, "{offset}  {}.{:width$}  {}", record.stem, field.path, field.declaration);
    }
    Ok(Some(text))
}

/// A bit-field has no address word, so this sets all its bits in an empty record, and looks where they are.
fn first_bit(machine: &mut Machine, field: &Field, size: i64) -> Outcome<Option<usize>> {
    let (Some(fetch), Some(store), 0..=LARGEST_SEARCHED) = (field.fetch, field.store, size) else { return Ok(None) };
    let mut bytes = vec![0_u8; size as usize];
    let address = bytes.as_mut_ptr() as i64;
    let (cells, _) = printer::results_of(machine, fetch, address)?;
    cells.iter().try_for_each(|_| machine.push(-1))?;
    machine.push(address)?;
    machine.run(store)?;
    let bytes = machine.bytes(address, size)?;
    Ok(bytes.iter().position(|&byte| byte != 0).map(|at| at * 8 + bytes[at].trailing_zeros() as usize))
}
