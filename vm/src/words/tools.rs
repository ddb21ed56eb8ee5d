//! Looking at the stacks and memory.

use super::{Entry, floats, numbers, word};
use crate::runtime::Machine;
use crate::sys::memory::{self, CELL};
use crate::throw::Outcome;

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
    word("(.stacks)", "( -- )", "", |m| stacks(m, usize::MAX).and_then(|text| m.write(text))),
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

/// Both stacks on a line, as `.S` and `F.S` print them, but with no more than the top `most` items of each.
pub fn stacks(machine: &Machine, most: usize) -> Outcome<String> {
    let (depth, float_depth) = (machine.depth(), machine.float_depth());
    let heading = |depth: usize| format!("<{depth}> {}", if depth > most { "... " } else { "" });
    let mut text = heading(depth);
    for cell in cells_of(machine.thread().data.end(), depth).skip(depth.saturating_sub(most)) {
        text += &(numbers::format_number(machine, cell?.into())? + " ");
    }
    if float_depth > 0 {
        text += &format!(" F{}", heading(float_depth));
    }
    for bits in cells_of(machine.thread().floats.end(), float_depth).skip(float_depth.saturating_sub(most)) {
        text += &(floats::literal(f64::from_bits(bits? as u64)) + " ");
    }
    Ok(text)
}
