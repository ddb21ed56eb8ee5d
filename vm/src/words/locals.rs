//! Locals. In compiled code they are SSA variables, so they cost no more than stack items.

use super::{Entry, compiling, word};
use crate::ir::{LocalKind, Op, Slot};
use crate::runtime::{Machine, Text};
use crate::text::{compiler, input, interpreter};
use crate::throw::{Outcome, Throw, code, shown};

const LARGEST_BUFFER: i64 = 1 << 20;

pub const WORDS: &[Entry] = &[
    compiling(
        "{:",
        "( i*x \"a F: r | b buf[ 16 ] -- comment :}\" -- )",
        "Declare locals: filled ones, then after | empty ones. F: makes a float, name[ n ] a buffer.",
        |m| declare(m, b":}"),
    ),
    compiling("{", "( i*x \"a b -- comment }\" -- )", "Declare locals, as {: does.", |m| declare(m, b"}")),
    compiling("locals|", "( i*x \"top ... deepest |\" -- )", "Declare locals, the top item's first.", |m| {
        loop {
            match &*next_name(m, b"|")? {
                b"|" => return Ok(()),
                name => {
                    let slot = compiler::definition(m)?.add_local(name, LocalKind::Cell);
                    compiler::emit(m, Op::SetLocal(slot))?
                }
            }
        }
    }),
    word("(local)", "( c-addr u -- )", "Declare a local; 0 0 ends the list.", |m| match &*m.pop_string()? {
        [] => std::mem::take(&mut compiler::definition(m)?.unfilled)
            .into_iter()
            .try_for_each(|slot| compiler::emit(m, Op::SetLocal(slot))),
        name => compiler::definition(m).map(|definition| {
            let slot = definition.add_local(name, LocalKind::Cell);
            definition.unfilled.push(slot)
        }),
    }),
];

fn next_name(machine: &mut Machine, end: &[u8]) -> Outcome<Text> {
    let missing = || Throw::with(code::END_OF_FILE, format!("the locals lack their closing {}", shown(end)));
    input::parse_name_refilling(machine)?.ok_or_else(missing)
}

fn declare(machine: &mut Machine, end: &[u8]) -> Outcome<()> {
    let (mut filled, mut is_filled, mut kind): (Vec<Slot>, _, _) = (Vec::new(), true, LocalKind::Cell);
    loop {
        match &*next_name(machine, end)? {
            name if name == end => break,
            b"--" => {
                while *next_name(machine, end)? != *end {}
                break;
            }
            b"|" => is_filled = false,
            b"\\" => input::skip_line(machine),
            b"F:" | b"f:" => kind = LocalKind::Float,
            b"W:" | b"w:" => kind = LocalKind::Cell,
            name @ [_, .., b'['] => {
                let kind = LocalKind::Buffer(buffer_size(machine)?);
                compiler::definition(machine)?.add_local(name, kind);
            }
            name => {
                let slot =
                    compiler::definition(machine)?.add_local(name, std::mem::replace(&mut kind, LocalKind::Cell));
                filled.extend(is_filled.then_some(slot));
            }
        }
    }
    filled.into_iter().rev().try_for_each(|slot| compiler::emit(machine, Op::SetLocal(slot)))
}

fn buffer_size(machine: &mut Machine) -> Outcome<u32> {
    let (text, state) = (input::parse(machine, b']'), machine.registers().state.replace(0));
    let size = interpreter::evaluate(machine, text.address, &text).and_then(|()| machine.pop());
    machine.registers().state.set(state);
    match size? {
        size @ 0..=LARGEST_BUFFER => Ok(size as u32),
        _ => Err(Throw::with(code::BAD_NUMBER, format!("a local buffer may have {LARGEST_BUFFER} bytes at most"))),
    }
}
