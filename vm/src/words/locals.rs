//! Locals. In compiled code they are SSA variables, so they cost no more than stack items.

use super::{Entry, compiling, word};
use crate::ir::{Builtin, LocalKind, Op, Slot};
use crate::runtime::{Machine, Text};
use crate::text::{compiler, input, interpreter};
use crate::throw::{Outcome, Throw, code, shown};

const LARGEST_BUFFER: i64 = 1 << 20;

pub const WORDS: &[Entry] = &[
    compiling(
        "{:",
        "( i*x \"a F: r | b buf[ 16 ] -- comment :}\" -- )",
        "Declare locals: filled ones, then after | empty ones. F: makes a float, D: a double, name[ n ] a buffer, W^ or F^ a variable.",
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

/// What the word before a local's name makes of it.
#[derive(Clone, Copy)]
enum Flavour {
    Value(LocalKind),
    Double,
    /// The local gives an address, and this word fills it.
    Variable(Builtin),
}

const PLAIN: Flavour = Flavour::Value(LocalKind::Cell);

fn flavour_of(name: &[u8]) -> Option<Flavour> {
    let &[letter, mark] = name else { return None };
    Some(match &[letter.to_ascii_uppercase(), mark] {
        b"W:" | b"C:" => PLAIN,
        b"F:" => Flavour::Value(LocalKind::Float),
        b"D:" => Flavour::Double,
        b"W^" | b"C^" => Flavour::Variable(Builtin::Store),
        b"F^" => Flavour::Variable(Builtin::FloatStore),
        b"D^" => Flavour::Variable(Builtin::TwoStore),
        _ => return None,
    })
}

fn next_name(machine: &mut Machine, end: &[u8]) -> Outcome<Text> {
    let missing = || Throw::with(code::END_OF_FILE, format!("the locals lack their closing {}", shown(end)));
    input::parse_name_refilling(machine)?.ok_or_else(missing)
}

fn declare(machine: &mut Machine, end: &[u8]) -> Outcome<()> {
    let (mut filled, mut is_filled, mut flavour) = (Vec::new(), true, PLAIN);
    loop {
        match &*next_name(machine, end)? {
            name if name == end => break,
            b"--" => {
                while *next_name(machine, end)? != *end {}
                break;
            }
            b"|" => is_filled = false,
            b"\\" => input::skip_line(machine),
            name if let Some(said) = flavour_of(name) => flavour = said,
            name @ [_, .., b'['] => {
                let kind = LocalKind::Buffer(buffer_size(machine)?);
                compiler::definition(machine)?.add_local(name, kind);
            }
            name => {
                let definition = compiler::definition(machine)?;
                let slot = match flavour {
                    Flavour::Value(kind) => definition.add_local(name, kind),
                    Flavour::Double => definition.add_double_local(name),
                    Flavour::Variable(_) => definition.add_local(name, LocalKind::Buffer(16)),
                };
                filled.extend(is_filled.then_some((slot, flavour)));
                flavour = PLAIN;
            }
        }
    }
    filled.into_iter().rev().try_for_each(|(slot, flavour)| fill(machine, slot, flavour))
}

fn fill(machine: &mut Machine, slot: Slot, flavour: Flavour) -> Outcome<()> {
    let Flavour::Variable(store) = flavour else { return compiler::emit_store_to(machine, slot) };
    compiler::emit(machine, Op::GetLocal(slot))?;
    compiler::emit_builtin(machine, store)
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
