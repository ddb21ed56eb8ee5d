//! The registers of the code that a signal interrupted.

use crate::sys::gate::routine;
use crate::sys::memory::{self, CELL};
use crate::sys::thread::{Fault, Thread};
use crate::throw::code;
use libc::{REG_R10, REG_R11, REG_R15, REG_RBP, REG_RCX, REG_RDI, REG_RDX, REG_RIP, REG_RSI, REG_RSP, c_int};

pub struct SignalContext<'a>(pub &'a mut libc::ucontext_t);

impl SignalContext<'_> {
    fn get(&self, register: c_int) -> usize {
        self.0.uc_mcontext.gregs[register as usize] as usize
    }

    fn set(&mut self, register: c_int, value: usize) {
        self.0.uc_mcontext.gregs[register as usize] = value as i64;
    }

    pub fn program_counter(&self) -> usize {
        self.get(REG_RIP)
    }

    pub fn stack_pointer(&self) -> usize {
        self.get(REG_RSP)
    }

    pub fn frame_pointer(&self) -> usize {
        self.get(REG_RBP)
    }

    pub fn resume_at(&mut self, code: usize) {
        self.set(REG_RIP, code);
    }

    /// Resumes at the thread's innermost handler.
    pub fn resume_throwing(&mut self, thread: &Thread, code: i64) {
        self.set(REG_R15, std::ptr::from_ref(thread) as usize);
        self.set(REG_RDX, code as usize);
        self.resume_at(routine!(forthbind_unwind));
    }

    /// A leaf callback has set no handler. Drops its frame, and enters again as a full callback that throws at once.
    pub fn restart_leaf(&mut self, host: usize, bad_address: usize) {
        let (frame, pc) = (self.frame_pointer(), self.program_counter());
        self.set(REG_RBP, memory::peek(frame).unwrap_or(0));
        self.set(REG_RSP, frame + CELL);
        self.set(REG_RDI, code::BAD_ADDRESS as usize);
        self.set(REG_RSI, Fault::Address as usize);
        self.set(REG_RDX, bad_address);
        self.set(REG_RCX, pc + 1);
        self.set(REG_R10, host);
        self.set(REG_R11, routine!(forthbind_leaf_faulted));
        self.resume_at(routine!(forthbind_callback));
    }
}
