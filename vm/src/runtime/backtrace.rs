//! The words that are running: at a throw, or while they go on, as for a C library's warning.

use super::{Machine, view};
use crate::ir::Frame;
use crate::jit::ReturnTrail;
use crate::sys::gate;
use crate::sys::memory::{self, CELL};
use crate::sys::thread::{TRACE_DEPTH, Thread};

/// How many cells of the return stack are searched.
const DEEPEST_TRAIL: usize = 1024;

/// The innermost first, from the return addresses in machine frames and, for threaded code, from `rp` and `ip`.
pub(super) fn words(machine: &mut Machine, addresses: impl Iterator<Item = usize>, rp: usize, ip: usize) -> Vec<Frame> {
    let returns = &machine.thread().returns;
    let cells = (rp..returns.end()).step_by(CELL).take(DEEPEST_TRAIL);
    let cells = &mut cells.map_while(|cell| returns.get(cell)).map(|cell| cell as usize);
    read(machine, addresses, ReturnTrail { ip, cells })
}

/// The same from cells that were on the return stack.
pub(super) fn read(machine: &mut Machine, addresses: impl Iterator<Item = usize>, trail: ReturnTrail) -> Vec<Frame> {
    let calls = addresses.map(|address| address.wrapping_sub(1));
    view::with_compiler(machine, |compiler| compiler.backtrace(calls, trail))
}

/// Hands `report` the words of a thread that is in a C call, unless no word has made that call.
pub fn with_running_words(thread: &'static Thread, report: impl FnOnce(&Machine, &[Frame])) {
    let address = thread.registers.context.c_call.get();
    if address == 0 {
        return;
    }
    gate::call_rust(thread, || {
        let (mut machine, registers) = (Machine::lock(thread), &thread.registers);
        // Frames rise as far as they are Forth's. Above a callback's, C may keep anything in that register.
        let limit = thread.callback_frame().unwrap_or(usize::MAX);
        let outer = |&frame: &usize| memory::peek(frame).filter(|&outer| outer > frame && outer < limit);
        let frames = std::iter::successors(Some(registers.context.c_frame.get()), outer).take(TRACE_DEPTH);
        let addresses = [address].into_iter().chain(frames.filter_map(|frame| memory::peek(frame + CELL)));
        let words = words(&mut machine, addresses, registers.context.rp.get(), registers.ip.get());
        report(&machine, &words);
    });
}
