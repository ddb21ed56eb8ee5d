//! The recognizer mechanism: how a name becomes data and a token, and how the token is carried out.
//!
//! ```text
//! token -> | interpret xt | compile xt | postpone xt | mark | RfD's postpone xt |
//! ```
//! Any three xts make a token. The mark, which no chance value is likely to equal, tells the system's own tokens, and
//! those of the RfD, whose postpone action only stores the data.

use super::{compiler, input, kernel, on_demand};
use crate::ir::{Builtin, WordId};
use crate::runtime::{Action, Kind, Machine, Text};
use crate::sys::memory::{self, CELL};
use crate::throw::{Outcome, Throw, code, shown};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum Mode {
    Interpret,
    Compile,
    Postpone,
}

pub const OWN_MARK: i64 = 0x6F77_6E5F_746F_6B65;
pub const RFD_MARK: i64 = 0x7266_645F_746F_6B65;

/// The system's own tokens.
#[derive(Clone, Copy, Default)]
pub struct Tokens {
    pub none: i64,
    pub name: i64,
    pub cell: i64,
    pub double: i64,
    pub float: i64,
    pub xt: i64,
    pub local: i64,
    pub member: i64,
}

#[derive(Default)]
struct Recognizers {
    tokens: Tokens,
    /// The cell of the deferred `rec-forth`.
    current: i64,
    rec_name: i64,
    /// The members of each sequence, in the order in which they are tried.
    sequences: Vec<Arc<[i64]>>,
}

/// What a marker puts back.
#[derive(Clone)]
pub struct Saved(i64, Vec<Arc<[i64]>>);

/// A recognizer that tries others in turn. Its number is its place in `sequences`.
pub static SEQUENCE: Kind = Kind {
    run: |machine, _, index| {
        let text = machine.pop_all()?;
        try_sequence(machine, index, 0, text).and_then(|token| machine.push(token))
    },
};

fn token_cell(token: i64, index: usize) -> Outcome<i64> {
    memory::fetch(token.wrapping_add((index * CELL) as i64))
}

/// A token's postpone action, in the RfD's sense.
pub fn rfd_postpone_action(token: i64) -> Outcome<i64> {
    token_cell(token, if token_cell(token, 3).is_ok_and(|mark| mark == OWN_MARK) { 4 } else { 2 })
}

/// `current` is the cell that holds the text interpreter's recognizer.
pub fn install(machine: &mut Machine, tokens: Tokens, current: i64) {
    let rec_name = machine.dictionary.xt(machine.dictionary.builtin(Builtin::RecName));
    let recognizers = machine.state_mut::<Recognizers>();
    (recognizers.tokens, recognizers.current, recognizers.rec_name) = (tokens, current, rec_name);
}

#[inline]
pub fn tokens(machine: &Machine) -> &Tokens {
    &machine.state::<Recognizers>().tokens
}

/// The address of the cell that holds the text interpreter's recognizer.
pub fn current_cell(machine: &Machine) -> i64 {
    machine.state::<Recognizers>().current
}

#[inline]
fn current(machine: &Machine) -> i64 {
    machine.dictionary.data.get(current_cell(machine) as usize).unwrap_or(0)
}

/// The xts of a sequence; none if a marker has removed it.
#[inline]
pub fn members(machine: &Machine, index: u32) -> &[i64] {
    machine.state::<Recognizers>().sequences.get(index as usize).map_or(&[], |members| members)
}

pub fn set_members(machine: &mut Machine, index: u32, members: Vec<i64>) {
    machine.state_mut::<Recognizers>().sequences[index as usize] = members.into();
}

pub fn new_sequence(machine: &mut Machine, members: Vec<i64>) -> Action {
    let sequences = &mut machine.state_mut::<Recognizers>().sequences;
    sequences.push(members.into());
    Action::OfKind(&SEQUENCE, sequences.len() as u32 - 1)
}

/// The sequence `xt`, if it is one that begins with `rec-name`, as the usual one does.
#[inline]
fn sequence_with_names_first(machine: &Machine, xt: i64) -> Option<u32> {
    let index = SEQUENCE.number_of(&machine.dictionary[machine.dictionary.try_word_of(xt)?].action)?;
    (*members(machine, index).first()? == machine.state::<Recognizers>().rec_name).then_some(index)
}

/// The word that the recognizers would take `name` for, where that is known without running any.
#[inline]
pub fn plain_word(machine: &Machine, name: &[u8]) -> Option<WordId> {
    sequence_with_names_first(machine, current(machine))?;
    machine.dictionary.find(name).filter(|_| compiler::find_local(machine, name).is_none())
}

/// Offers `name` to `rec-forth`. The data stays on the stack, and the token is returned.
pub fn recognize(machine: &mut Machine, name: &Text) -> Outcome<i64> {
    offer(machine, current(machine), name)
}

/// Offers `name` to the recognizer `xt`. The usual sequence spares the name its trip over the stack.
pub fn offer(machine: &mut Machine, xt: i64, name: &Text) -> Outcome<i64> {
    input::lend_buffer(machine);
    let Some(index) = sequence_with_names_first(machine, xt) else { return try_recognizer(machine, xt, name.cells()) };
    let token = translate_name(machine, name)?;
    if token == tokens(machine).none { try_sequence(machine, index, 1, name.cells()) } else { Ok(token) }
}

/// Carries out the translation of `name`, unless nothing recognized it.
pub fn translate_or_refuse(machine: &mut Machine, name: &[u8], token: i64, mode: Mode) -> Outcome<()> {
    if token == tokens(machine).none { Err(Throw::undefined(name)) } else { translate(machine, token, mode) }
}

fn try_recognizer(machine: &mut Machine, xt: i64, text: [i64; 2]) -> Outcome<i64> {
    machine.push_all(text)?;
    machine.execute(xt)?;
    machine.pop()
}

fn try_sequence(machine: &mut Machine, index: u32, mut position: usize, text: [i64; 2]) -> Outcome<i64> {
    // By position, since a member may change the sequence.
    while let Some(&xt) = members(machine, index).get(position) {
        let token = try_recognizer(machine, xt, text)?;
        if token != tokens(machine).none {
            return Ok(token);
        }
        position += 1;
    }
    Ok(tokens(machine).none)
}

#[inline]
pub fn translate(machine: &mut Machine, token: i64, mode: Mode) -> Outcome<()> {
    match mode {
        Mode::Interpret if token == tokens(machine).name => {
            machine.pop_word().and_then(|word| interpret_name(machine, word))
        }
        Mode::Compile if token == tokens(machine).name => {
            machine.pop_word().and_then(|word| compiler::compile_name(machine, word))
        }
        _ => run_action(machine, token, mode),
    }
}

fn run_action(machine: &mut Machine, token: i64, mode: Mode) -> Outcome<()> {
    let wrong =
        |_| Throw::with(code::BAD_ADDRESS, format!("a recognizer gave ${token:X}, which is no translation token"));
    let action = token_cell(token, mode as usize).and_then(|xt| machine.dictionary.word_of(xt)).map_err(wrong)?;
    machine.run(action)?;
    if matches!(mode, Mode::Postpone) && token_cell(token, 3).is_ok_and(|mark| mark == RFD_MARK) {
        compiler::compile_call(machine, machine.dictionary.word_of(token_cell(token, Mode::Compile as usize)?)?)?;
    }
    Ok(())
}

#[inline]
pub fn translate_name(machine: &mut Machine, name: &[u8]) -> Outcome<i64> {
    let tokens = *tokens(machine);
    let found = match compiler::find_local(machine, name) {
        Some(slot) => Some((slot.index.into(), tokens.local)),
        None => on_demand::find(machine, name)?.map(|word| (machine.dictionary.xt(word), tokens.name)),
    };
    match found {
        Some((data, token)) => machine.push(data).map(|()| token),
        None => Ok(tokens.none),
    }
}

pub fn push_name_translation(machine: &mut Machine, word: Option<WordId>) -> Outcome<()> {
    match on_demand::made(machine, word)? {
        Some(word) => machine.push_all([machine.dictionary.xt(word), tokens(machine).name]),
        None => machine.push(tokens(machine).none),
    }
}

#[inline]
pub fn interpret_name(machine: &mut Machine, word: WordId) -> Outcome<()> {
    if machine.dictionary[word].compile_only {
        return Err(Throw::with(
            code::COMPILE_ONLY,
            format!("{} works only inside a definition", machine.dictionary.shown(word)),
        ));
    }
    machine.run(word)
}

/// The word that the recognizers take `name` for.
pub fn recognize_word(machine: &mut Machine, name: &Text) -> Outcome<WordId> {
    let (context, tokens) = (&machine.registers().context, *tokens(machine));
    let (sp, fp) = (context.sp.get(), context.fp.get());
    match recognize(machine, name)? {
        token if token == tokens.name => machine.pop_word(),
        token if token == tokens.xt => machine.pop().and_then(|_| machine.pop_word()),
        token if token == tokens.none => Err(Throw::undefined(name)),
        _ => {
            context.sp.set(sp);
            context.fp.set(fp);
            Err(Throw::with(code::UNDEFINED, format!("{} is not a word, so it has no execution token", shown(name))))
        }
    }
}

pub fn tick_name(machine: &mut Machine) -> Outcome<WordId> {
    input::expect_name(machine).and_then(|name| recognize_word(machine, &name))
}

pub fn tick(machine: &mut Machine) -> Outcome<WordId> {
    tick_name(machine).map(|word| machine.dictionary.original(word))
}

/// `'`, which gives a synonym's own xt.
pub fn tick_token(machine: &mut Machine) -> Outcome<WordId> {
    let word = tick_name(machine)?;
    kernel::read(machine, machine.dictionary.original(word))?;
    Ok(machine.dictionary.token_of(word))
}

pub fn save_recognizers(machine: &Machine) -> Outcome<Saved> {
    Ok(Saved(memory::fetch(current_cell(machine))?, machine.state::<Recognizers>().sequences.clone()))
}

pub fn restore_recognizers(machine: &mut Machine, saved: &Saved) -> Outcome<()> {
    machine.state_mut::<Recognizers>().sequences.clone_from(&saved.1);
    memory::store(current_cell(machine), saved.0)
}

/// The word that the next name stands for in the search order.
pub fn find_next(machine: &mut Machine) -> Outcome<WordId> {
    let name = input::expect_name(machine)?;
    on_demand::find(machine, &name)?.ok_or_else(|| Throw::undefined(&name))
}
