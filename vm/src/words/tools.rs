//! Looking at the stacks, memory and the dictionary.

use super::{Entry, floats, numbers, word};
use crate::runtime::Machine;
use crate::sys::memory::{self, CELL};
use crate::text::input::{self, next_name};
use crate::throw::Outcome;

const SCREEN_WIDTH: usize = 80;

pub const WORDS: &[Entry] = &[
    word(".s", "( -- )", "Print the depth and the stack.", |m| {
        m.write(format!("<{}> ", m.depth()))?;
        cells_of(m.thread().data.end(), m.depth()).try_for_each(|cell| numbers::print_number(m, cell?.into(), 0, " "))
    }),
    word("f.s", "( -- )", "Print the depth and the float stack.", |m| {
        m.write(format!("<{}> ", m.float_depth()))?;
        cells_of(m.thread().floats.end(), m.float_depth())
            .try_for_each(|bits| m.write(floats::literal(f64::from_bits(bits? as u64)) + " "))
    }),
    word("dump", "( addr u -- )", "Print memory in hex and as text.", dump),
    word(
        "words",
        "( \"filter\" -- )",
        "Print the words of the first list in the search order, or of all whose names hold the filter.",
        words,
    ),
];

/// The items of a stack that ends at `end`, the deepest first.
fn cells_of(end: usize, depth: usize) -> impl Iterator<Item = Outcome<i64>> {
    (1..=depth).map(move |index| memory::fetch((end - index * CELL) as i64))
}

fn dump(machine: &mut Machine) -> Outcome<()> {
    let [start, length] = machine.pop_all()?;
    machine.bytes(start, length)?;
    (0..length).step_by(16).try_for_each(|offset| {
        let row = machine.bytes(start + offset, (length - offset).min(16))?;
        let hex: String = row.iter().map(|byte| format!("{byte:02X} ")).collect();
        let text: String =
            row.iter().map(|&byte| if (b' '..=b'~').contains(&byte) { byte.into() } else { '.' }).collect();
        machine.check_interrupt()?;
        machine.write(format!("{:012X}: {hex:48} {text}\n", start + offset))
    })
}

fn words(machine: &mut Machine) -> Outcome<()> {
    let rest = input::rest(machine);
    let is_filter = !matches!(&rest[next_name(rest, 0)], b"\\" | b"(") && !input::passed_line_end(machine);
    let filter = if is_filter { input::parse_name(machine).to_ascii_lowercase() } else { Vec::new() };
    let dictionary = &machine.dictionary;
    let (mut text, mut column) = (Vec::new(), 0);
    for word in dictionary.visible() {
        let name = dictionary.name(word);
        let is_wanted = match &filter[..] {
            [] => dictionary.order.last() == Some(&dictionary[word].list),
            filter => memchr::memmem::find(&name.to_ascii_lowercase(), filter).is_some(),
        };
        if is_wanted && dictionary.find(name) == Some(word) {
            if column > 0 && column + name.len() >= SCREEN_WIDTH {
                text.push(b'\n');
                column = 0;
            }
            text.extend(name.iter().chain(b" "));
            column += name.len() + 1;
        }
    }
    text.push(b'\n');
    machine.write(text)
}
