//! Entering native code, and the services that it calls.

use super::machine::Local;
use super::{Machine, callbacks, throws, view};
use crate::ir::WordId;
use crate::sys::gate::{self, Reply, Services};
use crate::sys::thread::Thread;
use crate::throw::{Outcome, Throw, code, contain};

pub const SERVICES: Services = Services {
    run_word,
    prepare_word,
    compile_loop,
    after_c_call,
    callback_threw,
    new_attachment: || Box::<Local>::default(),
};

impl Machine {
    pub(super) fn run_native(&mut self, word: WordId) -> Outcome<()> {
        let (thread, entry, xt) = (self.thread(), self.dictionary.entry(word), self.dictionary.xt(word));
        let context = &thread.registers.context;
        let (sp, rp) = (context.sp.get(), context.rp.get());
        // SAFETY: a word's entry takes the stack pointer and the xt.
        let reply = self.unlocked(|| unsafe { gate::enter(thread, entry, [sp, xt as usize]) });
        if thread.is_abandoning() && reply.code == code::ABANDONED {
            return Err(Throw::new(code::ABANDONED));
        }
        if reply.code != 0 {
            context.sp.set(sp);
            context.rp.set(rp);
            return Err(throws::explain(self, reply.code));
        }
        context.sp.set(reply.value);
        Ok(())
    }

    /// Calls a C function that runs callbacks on nobody's behalf. Their throws have been reported, so only Ctrl-C and
    /// the function's own fault come back.
    ///
    /// # Safety
    /// The function takes these two arguments, or fewer.
    pub unsafe fn run_main_loop(&mut self, (function, arguments): (usize, [usize; 2])) -> Outcome<()> {
        let thread = self.thread();
        thread.registers.context.c_call.set(0);
        // SAFETY: as the caller promises.
        let reply = self.unlocked(|| unsafe { gate::enter(thread, function, arguments) });
        if reply.code != 0 {
            return Err(throws::explain(self, reply.code));
        }
        match callbacks::claim_throw(self) {
            Err(throw) if throw.code() == code::INTERRUPT => Err(throw),
            _ => self.check_interrupt(),
        }
    }

    /// Ends the process. C's exit handlers may still run callbacks; it returns only if one of those handlers faults.
    pub fn exit(&mut self, status: i32) -> Throw {
        let thread = self.thread();
        // SAFETY: `exit` takes the status.
        let reply =
            self.unlocked(|| unsafe { gate::enter(thread, libc::exit as *const () as usize, [status as usize, 0]) });
        throws::explain(self, reply.code)
    }

    /// Removes `first` and all later words. Their code is freed unless it is running, or other threads may run it.
    pub fn forget_from(&mut self, first: WordId) {
        let (thread, others_may_run) = (self.thread(), self.callbacks.exist());
        self.dictionary.truncate(first);
        self.callbacks.forget_from(first);
        self.jit.free_from(first, |code| others_may_run || thread.stacks_refer_to(code));
    }

    /// The xt of `word`, for the program. Compiled code has no return addresses, so if the word needs its caller's, all
    /// words begin again as threaded code, and those that might `EXECUTE` it stay so.
    pub fn give_xt(&mut self, word: WordId) -> i64 {
        if !self.dictionary.is_builtin(word) && view::with_compiler(self, |compiler| compiler.note_given_xt(word)) {
            let words = (1..self.dictionary.count()).filter(|&word| !self.dictionary.lacks_entry(word));
            words.for_each(|word| self.dictionary.reset_entry(word));
        }
        self.dictionary.xt(word)
    }
}

#[inline]
fn serve(thread: &'static Thread, sp: usize, work: impl FnOnce(&mut Machine) -> Outcome<usize>) -> Reply {
    if thread.rust_stack_room() == 0 {
        return Reply { value: 0, code: code::RETURN_OVERFLOW };
    }
    thread.registers.context.sp.set(sp);
    let mut machine = Machine::lock(thread);
    match contain(|| work(&mut machine)).and_then(|value| machine.check_interrupt().map(|()| value)) {
        Ok(value) => Reply { value, code: 0 },
        Err(throw) => Reply { value: 0, code: throws::hand_over(&mut machine, throw) },
    }
}

extern "C" fn run_word(sp: usize, xt: i64, thread: &'static Thread) -> Reply {
    serve(thread, sp, |machine| machine.execute(xt).map(|()| thread.registers.context.sp.get()))
}

extern "C" fn prepare_word(sp: usize, xt: i64, thread: &'static Thread) -> Reply {
    serve(thread, sp, |machine| {
        let word = machine.dictionary.word_of(xt)?;
        let old = Some(machine.dictionary.entry(word)).filter(|_| !machine.dictionary.lacks_entry(word));
        let entry = view::with_compiler(machine, |compiler| match old {
            Some(old) => compiler.hot_entry(word, old),
            None => compiler.first_entry(word),
        })?;
        machine.dictionary.set_entry(word, entry);
        Ok(entry)
    })
}

extern "C" fn compile_loop(sp: usize, ip: i64, thread: &'static Thread) -> Reply {
    serve(thread, sp, |machine| {
        view::with_compiler(machine, |compiler| compiler.compile_hot_loop(ip as usize)).map(|()| sp)
    })
}

extern "C" fn after_c_call(sp: usize, _: i64, thread: &'static Thread) -> Reply {
    serve(thread, sp, |machine| callbacks::claim_throw(machine).map(|()| sp))
}

extern "C" fn callback_threw(_: usize, code: i64, thread: &'static Thread) -> Reply {
    let throw = throws::explain(&mut Machine::lock(thread), code);
    callbacks::hold_throw(&mut Machine::lock(thread.heir()), throw);
    Reply { value: 0, code: 0 }
}
