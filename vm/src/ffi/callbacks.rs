//! Making callbacks, and carrying a throw from one to the C call that ran it.

use super::{Signature, interface};
use crate::machine::Machine;
use crate::native::{console, signals};
use crate::throw::{Outcome, Throw, code};
use std::sync::Arc;

impl Machine {
    /// `( xt -- fnptr )`
    pub fn make_callback(&mut self, signature: &Arc<Signature>) -> Outcome<()> {
        let word = self.pop_word().map(|word| self.dictionary.original(word))?;
        let key = (word, Arc::as_ptr(signature) as usize);
        if !self.linker.callbacks.contains_key(&key) {
            self.linker.has_callbacks = true;
            let entry = self.compile_callback(word, signature)?;
            let pointer = if signature.is_in_registers() { Some(entry) } else { interface::closure(signature, entry) };
            let pointer =
                pointer.ok_or_else(|| Throw::with(code::DICTIONARY_FULL, "libffi has no room for a callback"))?;
            self.linker.callbacks.insert(key, pointer);
        }
        self.push(self.linker.callbacks[&key] as i64)
    }

    /// A callback has ended with `code`, and the state from before it is back.
    pub fn hold_callback_throw(&mut self, code: i64) {
        let context = &self.registers().context;
        let (throw, record) = (self.explain_throw(code), context.callback.get());
        self.drop_unclaimed_throws();
        self.local_mut().held_throws.retain(|&(under, _)| under >= record);
        let is_first = self.local().held_throws.last().is_none_or(|&(under, _)| under != record);
        let goes_on = is_first && context.handler.get() != 0;
        if code == code::INTERRUPT {
            // A main loop would not return by itself.
            self.registers().interrupted.set(true);
            signals::retry_interrupt();
        } else if !goes_on || !self.is_catching() {
            console::complain(&format!("{}\n  in a callback, which gave C zero", self.describe(&throw)));
        }
        if goes_on {
            self.local_mut().held_throws.push((record, throw));
            context.watch.set(0);
        }
    }

    /// A C call has returned to `frame`, and the callbacks that `longjmp` left have been dropped.
    pub fn resume_after_callbacks(&mut self, frame: usize) -> Outcome<()> {
        let context = &self.registers().context;
        context.watch.set(self.thread().callback_frame().unwrap_or(usize::MAX));
        self.close_abandoned_sources(frame);
        match self.take_held_throw() {
            Some(throw) if throw.code() == code::INTERRUPT => self.check_interrupt().and(Err(throw)),
            Some(throw) => Err(throw),
            None => Ok(()),
        }
    }

    /// A C call that was left by a fault or Ctrl-C never returns to claim what its callbacks threw.
    fn drop_unclaimed_throws(&mut self) {
        let abandoned = self.registers().abandoned_under.take();
        self.local_mut().held_throws.retain(|&(under, _)| under > abandoned);
    }

    /// The first throw held for the C call that has just ended, or for one inside it.
    fn take_held_throw(&mut self) -> Option<Throw> {
        self.drop_unclaimed_throws();
        let record = self.registers().context.callback.get();
        let held = &mut self.local_mut().held_throws;
        let outer = held.iter().take_while(|&&(under, _)| under > record).count();
        held.drain(outer..).next().map(|(_, throw)| throw)
    }
}
