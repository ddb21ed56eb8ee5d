//! Making callbacks, and carrying a throw from one to the C call that ran it.
//!
//! A throw cannot pass through C. It ends the callback, which gives C zero, and is held until that C call returns.

use super::{Machine, view};
use crate::ffi::{self, Signature};
use crate::ir::WordId;
use crate::sys::os::{console, signals};
use crate::throw::{Outcome, Throw, code};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Default)]
pub struct Callbacks {
    /// By word and signature.
    pointers: FxHashMap<(WordId, usize), usize>,
    exist: bool,
    /// The words that have been named for leaving too much.
    untidy: FxHashSet<WordId>,
}

impl Callbacks {
    /// Whether one was ever made. C may keep it even if its word is removed.
    #[inline]
    pub fn exist(&self) -> bool {
        self.exist
    }

    pub fn forget_from(&mut self, first: WordId) {
        self.pointers.retain(|&(word, _), _| word < first);
        self.untidy.retain(|&word| word < first);
    }
}

/// Notes that `word` has left too much as a callback, and tells whether that is news.
pub fn note_untidy(machine: &mut Machine, word: WordId) -> bool {
    machine.callbacks.untidy.insert(word)
}

/// Each with the callback record under which its C call runs; the outermost first, so the records' addresses fall.
pub(super) type HeldThrows = Vec<(usize, Throw)>;

/// The C function with `signature` that runs `word`.
pub fn make_callback(machine: &mut Machine, word: WordId, signature: &Arc<Signature>) -> Outcome<usize> {
    let word = machine.dictionary.original(word);
    let key = (word, Arc::as_ptr(signature) as usize);
    if let Some(&known) = machine.callbacks.pointers.get(&key) {
        return Ok(known);
    }
    machine.callbacks.exist = true;
    let entry = view::with_compiler(machine, |compiler| compiler.compile_callback(word, signature))?;
    let pointer = if signature.is_in_registers() { Some(entry) } else { ffi::closure(signature, entry) };
    let pointer = pointer.ok_or_else(|| Throw::with(code::DICTIONARY_FULL, "libffi has no room for a callback"))?;
    machine.callbacks.pointers.insert(key, pointer);
    Ok(pointer)
}

/// A callback has ended with `throw`, and the state from before it is back.
pub(super) fn hold_throw(machine: &mut Machine, throw: Throw) {
    let thread = machine.thread();
    let context = &thread.registers.context;
    let record = context.callback.get();
    let held = claimable_throws(machine);
    held.truncate(held.partition_point(|&(under, _)| under >= record));
    let is_first = held.last().is_none_or(|&(under, _)| under != record);
    let goes_on = is_first && context.handler.get() != 0;
    if throw.code() == code::INTERRUPT {
        // A main loop would not return by itself.
        thread.note_interrupt();
        signals::retry_interrupt();
    } else if !goes_on || !thread.is_catching() {
        console::complain(&format!("{}\n  in a callback, which gave C zero", (machine.describe)(machine, &throw)));
    }
    if goes_on {
        machine.local_mut().held_throws.push((record, throw));
        thread.check_after_c_call();
    }
}

/// Throws the first throw that was held for the C call that has just returned, or for one inside it.
pub(super) fn claim_throw(machine: &mut Machine) -> Outcome<()> {
    machine.thread().reset_frame_limit();
    let record = machine.registers().context.callback.get();
    let held = claimable_throws(machine);
    let first = held.drain(held.partition_point(|&(under, _)| under > record)..).next();
    match first {
        Some((_, throw)) if throw.code() == code::INTERRUPT => machine.check_interrupt().and(Err(throw)),
        Some((_, throw)) => Err(throw),
        None => Ok(()),
    }
}

/// A C call that was left by a fault or Ctrl-C never returns to claim what its callbacks threw.
fn claimable_throws(machine: &mut Machine) -> &mut HeldThrows {
    let abandoned = machine.registers().abandoned_under.take();
    let held = &mut machine.local_mut().held_throws;
    held.truncate(held.partition_point(|&(under, _)| under > abandoned));
    held
}
