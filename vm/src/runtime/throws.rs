//! Native code carries only a throw's code. Its details wait here, and are joined to it when it comes back to Rust.

use super::{Action, Machine, backtrace, rethrows};
use crate::dictionary::not_an_xt;
use crate::ir::Frame;
use crate::jit::BEYOND;
use crate::sys::memory::{self, CELL};
use crate::sys::thread::Fault;
use crate::throw::{Throw, shown};
use std::fmt::Write;

const SPOILED: &str = "the library's state may be spoiled";

impl Machine {
    /// Details are kept past a `CATCH`, for a `THROW` that passes the code on, but not past the line.
    #[inline]
    pub fn forget_last_throw(&mut self) {
        self.local_mut().last_throw = None;
        self.registers().fault.set(0);
        self.registers().caught.forget();
    }
}

/// Keeps the details of `throw` while native code carries its code.
pub fn hand_over(machine: &mut Machine, throw: Throw) -> i64 {
    machine.registers().fault.set(0);
    machine.local_mut().last_throw.insert(throw).code()
}

/// The details of the throw with which native code has just ended.
pub fn explain(machine: &mut Machine, code: i64) -> Throw {
    let registers = machine.registers();
    let fault = Some(registers.fault.take()).filter(|&fault| fault != 0 && registers.fault_code.get() as i64 == code);
    let earlier = machine.local_mut().last_throw.take().filter(|earlier| earlier.code() == code && fault.is_none());
    let mut throw = earlier.unwrap_or_else(|| Throw::new(code));
    let return_addresses = &registers.trace[..registers.trace_length.take()];
    let addresses = return_addresses.iter().map(|address| address.get());
    let words = backtrace::words(machine, addresses, registers.thrown_rp.get(), registers.ip.take());
    let words = rethrows::from_first_site(machine, code, words);
    if let Some(fault) = fault {
        throw.0.message = Some(describe_fault(machine, fault, registers.fault_value.get(), words.first()));
    }
    words.into_iter().fold(throw, Throw::through)
}

fn describe_fault(machine: &Machine, fault: usize, value: usize, innermost: Option<&Frame>) -> String {
    let is = |kind: Fault| fault == kind as usize;
    let name_of = |xt: usize| {
        machine.dictionary.try_word_of(xt as i64).map_or("the word".into(), |word| machine.dictionary.shown(word))
    };
    let mut cause = match value as i32 {
        _ if is(Fault::BadXt) => not_an_xt(value as i64),
        // Where no signature marked the pointer, the slip shows only when C jumps to the xt.
        _ if is(Fault::XtAsPointer)
            || is(Fault::AddressInC) && machine.dictionary.try_word_of(value as i64).is_some() =>
        {
            format!(
                "the xt of {0} was given where C wants a function pointer: make a callback of it, \
                 as in ['] {0} >TypeName or ['] {0} >callback(nn--i)",
                name_of(value)
            )
        }
        _ if is(Fault::MissingSymbol) => {
            let byte_at = |address: usize| Some(memory::peek(address / CELL * CELL)?.to_ne_bytes()[address % CELL]);
            let bytes = (value..).map_while(byte_at);
            let name: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
            format!("the shim needs the symbol {}, which no library has: name its library with -l or --pkg", shown(&name))
        }
        _ if is(Fault::CallbackResult) => {
            format!("the callback {} left too little on the stack for its signature", name_of(value))
        }
        _ if is(Fault::BeyondCaller) || is(Fault::ReturnAddress) && value == BEYOND => {
            "return stack imbalance: the word takes or leaves cells of its caller's, but the text interpreter, CATCH, C \
             and code compiled before the word existed have none on the return stack"
                .into()
        }
        _ if is(Fault::ReturnAddress) && machine.jit.is_threaded_code(value) => {
            "a return address was moved, but no data lie in line after a call: compile their address with LITERAL".into()
        }
        _ if is(Fault::ReturnAddress) => {
            format!("return stack imbalance: ${value:X} is no return address; is an R> or UNLOOP missing?")
        }
        _ if is(Fault::ReturnPointer) => {
            "RP! cannot leave this thread's return stack, nor pass CATCH, C, the text interpreter or compiled code".into()
        }
        _ if is(Fault::UnderLocals) => {
            "a word with locals can drop its return address, but not run it or reach under it: its locals lie there".into()
        }
        _ if is(Fault::Address) || is(Fault::AddressInC) => format!("invalid memory address ${value:X}"),
        libc::SIGFPE => "division by zero".into(),
        libc::SIGINT => "interrupted".into(),
        libc::SIGILL => "illegal instruction".into(),
        _ => "aborted".into(),
    };
    let is_foreign =
        |&word: &_| word < machine.dictionary.count() && matches!(machine.dictionary[word].action, Action::Foreign(_));
    let called = innermost.map(|frame| frame.word).filter(is_foreign);
    if let Some(called) = called.filter(|_| is(Fault::AddressInC) || is(Fault::SignalInC)) {
        let _ = write!(cause, " in the C function {}; {SPOILED}", machine.dictionary.shown(called));
    }
    cause
}
