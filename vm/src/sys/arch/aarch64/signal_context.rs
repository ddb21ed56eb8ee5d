//! The registers of the code that a signal interrupted.

use super::PROLOGUE;
use crate::sys::gate::routine;
use crate::sys::memory::{self, CELL};
use crate::sys::thread::{Fault, Thread};
use crate::throw::code;

/// The registers that `gate.s` gives a part.
const THROW_CODE: usize = 1;
const CALLBACK_HOST: usize = 9;
const CALLBACK_BODY: usize = 10;
const THREAD: usize = 21;
const FRAME_POINTER: usize = 29;

pub struct SignalContext<'a>(pub &'a mut libc::ucontext_t);

impl SignalContext<'_> {
    fn set(&mut self, register: usize, value: usize) {
        self.0.uc_mcontext.regs[register] = value as u64;
    }

    pub fn program_counter(&self) -> usize {
        self.0.uc_mcontext.pc as usize
    }

    pub fn stack_pointer(&self) -> usize {
        self.0.uc_mcontext.sp as usize
    }

    pub fn frame_pointer(&self) -> usize {
        self.0.uc_mcontext.regs[FRAME_POINTER] as usize
    }

    pub fn resume_at(&mut self, code: usize) {
        self.0.uc_mcontext.pc = code as u64;
    }

    /// Resumes at the thread's innermost handler.
    pub fn resume_throwing(&mut self, thread: &Thread, code: i64) {
        self.set(THREAD, std::ptr::from_ref(thread) as usize);
        self.set(THROW_CODE, code as usize);
        self.resume_at(routine!(forthbind_unwind));
    }

    /// A leaf callback has set no handler. Drops its frame, and enters again as a full callback that throws at once.
    /// It has called nothing, so its return address is still in x30.
    pub fn restart_leaf(&mut self, host: usize, bad_address: usize) {
        let (frame, pc) = (self.frame_pointer(), self.program_counter());
        let has_no_frame_yet = memory::peek(pc).is_some_and(|code| code as u32 == PROLOGUE[0]);
        if !has_no_frame_yet {
            self.set(FRAME_POINTER, memory::peek(frame).unwrap_or(0));
            self.0.uc_mcontext.sp = (frame + 2 * CELL) as u64;
        }
        let arguments = [code::BAD_ADDRESS as usize, Fault::Address as usize, bad_address, pc + 1];
        arguments.into_iter().enumerate().for_each(|(register, value)| self.set(register, value));
        self.set(CALLBACK_HOST, host);
        self.set(CALLBACK_BODY, routine!(forthbind_leaf_faulted));
        self.resume_at(routine!(forthbind_callback));
    }
}
