//! Joining the backtrace of a throw to that of the caught throw which it passes on.
//!
//! A code is only a number, so nothing marks the one that `THROW` takes as the one that `CATCH` gave. An equal code is
//! not enough, or an error that was dealt with long ago would lend its words to a new one. So the code of the two
//! words is asked too.

use super::{Action, Machine, backtrace};
use crate::ir::{Builtin, Frame, Op, Operation, WordId};
use crate::jit::ReturnTrail;
use crate::sys::caught::Caught;
use crate::sys::thread::Register;

/// `frames` are those of a throw of `code`. Puts those of the throws that it continues before them.
pub(super) fn from_first_site(machine: &mut Machine, code: i64, mut frames: Vec<Frame>) -> Vec<Frame> {
    let mut innermost = frames.len();
    for caught in machine.registers().caught.newest_first().filter(|caught| caught.code.get() as i64 == code) {
        let Some(throwers) = throwing_words(machine, &frames[..innermost]) else { break };
        if catcher_of(machine, caught).is_none_or(|catcher| may_hand_on(machine, catcher, throwers)) {
            let trail = ReturnTrail { ip: caught.ip.get(), cells: &mut caught.returns.iter() };
            let earlier = backtrace::read(machine, caught.addresses.iter(), trail);
            innermost = earlier.len();
            frames.splice(0..0, earlier);
        }
    }
    frames
}

/// The callers of `THROW`, if that is what threw, and not with a constant.
fn throwing_words<'f>(machine: &Machine, frames: &'f [Frame]) -> Option<&'f [Frame]> {
    let throw = machine.dictionary.builtin(Builtin::Throw);
    let (own, callers) = frames.split_at(frames.iter().take_while(|frame| frame.word == throw).count());
    let before = callers.first().and_then(|caller| op_at(machine, caller.word, caller.at.wrapping_sub(1)));
    (!own.is_empty() && !is_constant(machine, before)).then_some(callers)
}

/// The word that holds the `CATCH`; none for the text interpreter.
fn catcher_of(machine: &mut Machine, caught: &Caught) -> Option<Frame> {
    let addresses = caught.catcher_addresses.iter().map(Register::get);
    let cells = &mut [caught.catcher_return.get()].into_iter();
    let frames = backtrace::read(machine, addresses, ReturnTrail { ip: 0, cells });
    frames.into_iter().find(|frame| frame.word != machine.dictionary.builtin(Builtin::Catch))
}

/// Whether the catcher keeps the code, and is still running or has given it to a word that is.
fn may_hand_on(machine: &Machine, catcher: Frame, throwers: &[Frame]) -> bool {
    let is_or_called_it = |frame: &Frame| {
        let mut done = operations(machine, frame.word).iter().take(frame.at as usize);
        frame.word == catcher.word || done.any(|operation| operation.op == Op::Call(catcher.word))
    };
    !uses_code_up(machine, catcher) && (throwers.is_empty() || throwers.iter().any(is_or_called_it))
}

/// Whether the code goes straight from the `CATCH` to a test, or is printed or dropped.
fn uses_code_up(machine: &Machine, catcher: Frame) -> bool {
    let following = operations(machine, catcher.word).iter().skip(catcher.at as usize + 1);
    let mut ops = following.map(|operation| operation.op).filter(|op| !matches!(op, Op::Syntax(..)));
    let is_among = |op: Option<Op>, names: &[&str]| match op {
        Some(Op::Call(word)) if machine.dictionary.is_builtin(word) => {
            names.iter().any(|name| name.as_bytes() == machine.dictionary.name(word))
        }
        _ => false,
    };
    match ops.next() {
        Some(Op::JumpIfZero(_)) => true,
        next if is_constant(machine, next) => is_among(ops.next(), &["=", "<>"]),
        next => is_among(next, &["drop", "2drop", "0=", "0<>", "0<", "."]),
    }
}

fn is_constant(machine: &Machine, op: Option<Op>) -> bool {
    match op {
        Some(Op::Call(word)) => matches!(machine.dictionary[word].action, Action::Constant(_)),
        _ => matches!(op, Some(Op::Literal(_))),
    }
}

/// None for a word that has been removed since, or is no colon definition.
fn operations(machine: &Machine, word: WordId) -> &[Operation] {
    match (word < machine.dictionary.count()).then(|| &machine.dictionary[word].action) {
        Some(Action::Colon(code)) => code,
        _ => &[],
    }
}

fn op_at(machine: &Machine, word: WordId, at: u32) -> Option<Op> {
    operations(machine, word).get(at as usize).map(|operation| operation.op)
}
