//! Faults and Ctrl-C become throws. The handlers allocate nothing and take no lock: they note the cause in the thread's
//! registers and resume at its innermost handler. What is not theirs goes to the handler that was there before.

use super::mapping::GUARD;
use crate::sys::arch::{SignalContext, forthbind_probe_failed, forthbind_probe_read};
use crate::sys::code::leaf_owner;
use crate::sys::gate;
use crate::sys::memory::{self, CELL};
use crate::sys::thread::{Fault, TRACE_DEPTH, Thread};
use crate::throw::code;
use libc::{c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const FAULTS: [c_int; 6] = [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGTRAP, libc::SIGABRT];
static PREVIOUS: OnceLock<[libc::sigaction; FAULTS.len()]> = OnceLock::new();

/// Ctrl-C that finds C or Rust running is repeated by this timer until it can be thrown.
static RETRY_TIMER: OnceLock<usize> = OnceLock::new();
static RETRIES: AtomicUsize = AtomicUsize::new(0);
static INTERRUPTIBLE_THREAD: AtomicUsize = AtomicUsize::new(0);
const RETRY_NANOSECONDS: i64 = 2_000_000;
/// After this many, a C function that will not return is abandoned.
const PATIENCE: usize = 150;

type Handler = extern "C" fn(c_int, &libc::siginfo_t, &mut libc::ucontext_t);

fn install(signal: c_int, handler: Handler) -> libc::sigaction {
    // SAFETY: all-zero is a valid `sigaction`, and the handler has the signature that `SA_SIGINFO` asks for.
    unsafe {
        let (mut action, mut previous): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        action.sa_sigaction = handler as usize;
        // The handler's own probes may fault.
        action.sa_flags =
            libc::SA_SIGINFO | libc::SA_ONSTACK | if signal == libc::SIGINT { 0 } else { libc::SA_NODEFER };
        libc::sigaction(signal, &action, &mut previous);
        previous
    }
}

pub fn catch_faults() {
    PREVIOUS.get_or_init(|| FAULTS.map(|signal| install(signal, on_fault)));
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all-zero is a valid `sigaction`, and the call only fills it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Makes a write to a closed pipe end the process quietly, as it does in a C program.
pub fn end_on_closed_pipe() {
    // SAFETY: the default action needs no handler.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Makes Ctrl-C a throw in the calling thread, unless the process was told to ignore it, as a background job is.
pub fn catch_interrupts() {
    if is_ignored(libc::SIGINT) {
        return;
    }
    RETRY_TIMER.get_or_init(|| {
        let mut timer: libc::timer_t = std::ptr::null_mut();
        // SAFETY: all-zero is a valid `sigevent`; the calls get valid pointers.
        unsafe {
            INTERRUPTIBLE_THREAD.store(libc::pthread_self() as usize, Relaxed);
            let mut event: libc::sigevent = std::mem::zeroed();
            event.sigev_notify = libc::SIGEV_THREAD_ID;
            event.sigev_signo = libc::SIGINT;
            event.sigev_notify_thread_id = libc::gettid();
            libc::timer_create(libc::CLOCK_MONOTONIC, &mut event, &mut timer);
        }
        timer as usize
    });
    install(libc::SIGINT, on_interrupt);
}

/// Does what Ctrl-C does, from any thread.
pub fn interrupt() {
    // SAFETY: the call only sends a signal to this process.
    unsafe { libc::kill(libc::getpid(), libc::SIGINT) };
}

/// Asks for another try at throwing the interrupt, shortly.
pub fn retry_interrupt() {
    if let Some(&timer) = RETRY_TIMER.get() {
        let at = |tv_nsec| libc::timespec { tv_sec: 0, tv_nsec };
        let once = libc::itimerspec { it_interval: at(0), it_value: at(RETRY_NANOSECONDS) };
        // SAFETY: the timer is never deleted.
        unsafe { libc::timer_settime(timer as libc::timer_t, 0, &once, std::ptr::null_mut()) };
    }
}

/// What a shim calls in place of a function that no library has. It leaves C as a fault does.
pub extern "C" fn raise_missing_symbol(name: *const libc::c_char) {
    // SAFETY: the calls take no pointer that they follow.
    unsafe { libc::pthread_sigqueue(libc::pthread_self(), libc::SIGILL, libc::sigval { sival_ptr: name as _ }) };
}

/// Resumes at the thread's handler, with the backtrace that the frame pointers give.
fn throw(at: &mut SignalContext, thread: &Thread, code: i64, fault: Option<Fault>, value: usize) {
    let registers = &thread.registers;
    let in_forth = thread.host().code.contains(at.program_counter());
    let mut frame = if in_forth { at.frame_pointer() } else { registers.context.c_frame.get() };
    let is_live = |frame: &usize| (at.stack_pointer()..registers.context.handler.get()).contains(frame);
    let is_in_c_call = !in_forth && fault.is_some() && is_live(&frame);
    registers.trace[0].set(if is_in_c_call { registers.context.c_call.get() } else { at.program_counter() + 1 });
    let mut length = 1;
    while length < TRACE_DEPTH && is_live(&frame) {
        registers.trace[length].set(memory::peek(frame + CELL).unwrap_or(0));
        frame = memory::peek(frame).unwrap_or(0);
        length += 1;
    }
    registers.trace_length.set(length);
    if !in_forth {
        registers.abandoned_under.set(registers.abandoned_under.get().max(registers.context.callback.get()));
    }
    registers.fault.set(fault.map_or(0, |fault| fault as usize));
    registers.fault_code.set(code as usize);
    registers.fault_value.set(value);
    at.resume_throwing(thread, code);
}

/// The interrupted thread, if native code or C called from it was running.
fn throwing_thread<'a>(current: &'a Thread, at: &SignalContext) -> Option<&'a Thread> {
    let thread = Some(current.on_stack_of(at.stack_pointer())).filter(|thread| !thread.is_in_rust())?;
    thread.drop_dead_callbacks(at.stack_pointer().saturating_sub(1));
    (thread.registers.context.handler.get() != 0).then_some(thread)
}

fn stack_fault(thread: &Thread, address: usize, machine_sp: usize) -> Option<i64> {
    let stacks = [
        (&thread.data, code::STACK_OVERFLOW, code::STACK_UNDERFLOW),
        (&thread.floats, code::FLOAT_OVERFLOW, code::FLOAT_UNDERFLOW),
        (&thread.returns, code::RETURN_OVERFLOW, code::RETURN_UNDERFLOW),
    ];
    let guarded = stacks.into_iter().find_map(|(stack, overflow, underflow)| {
        stack.is_just_below(address).then_some(overflow).or(stack.is_just_above(address).then_some(underflow))
    });
    let overflows = address.abs_diff(machine_sp) < GUARD && !thread.is_well_inside_stack(address, machine_sp);
    guarded.or(overflows.then_some(code::RETURN_OVERFLOW))
}

extern "C" fn on_fault(signal: c_int, info: &libc::siginfo_t, context: &mut libc::ucontext_t) {
    let mut at = SignalContext(context);
    let pc = at.program_counter();
    let probe_failed = forthbind_probe_failed as *const () as usize;
    if (forthbind_probe_read as *const () as usize..probe_failed).contains(&pc) {
        return at.resume_at(probe_failed);
    }
    // SAFETY: the field is plain data whatever the signal, and so is the sender's id.
    let (address, sent_by_another) =
        unsafe { (info.si_addr() as usize, info.si_code <= 0 && info.si_pid() != libc::getpid()) };
    let is_memory = signal == libc::SIGSEGV || signal == libc::SIGBUS;
    if let Some(host) = leaf_owner(pc).filter(|_| is_memory && !sent_by_another) {
        return at.restart_leaf(host, address);
    }
    // SAFETY: the interrupted code cannot end the thread while the handler runs.
    let current = unsafe { gate::current().as_ref() }.filter(|_| !sent_by_another);
    let Some(thread) = current.and_then(|current| throwing_thread(current, &at)) else {
        return pass_on(signal, info, at.0);
    };
    let in_forth = thread.host().code.contains(pc);
    match stack_fault(thread, address, at.stack_pointer()).filter(|_| is_memory) {
        _ if signal == libc::SIGILL && info.si_code == libc::SI_QUEUE => {
            // SAFETY: a queued signal has a value.
            let name = unsafe { info.si_value() }.sival_ptr as usize;
            throw(&mut at, thread, code::MISSING_SYMBOL, Some(Fault::MissingSymbol), name);
        }
        Some(code) => throw(&mut at, thread, code, None, 0),
        None if is_memory && in_forth => throw(&mut at, thread, code::BAD_ADDRESS, Some(Fault::Address), address),
        None if is_memory => throw(&mut at, thread, code::BAD_ADDRESS, Some(Fault::AddressInC), address),
        // Compiled code tests its divisors for zero, so this is a quotient that does not fit.
        None if in_forth => throw(&mut at, thread, code::OUT_OF_RANGE, None, 0),
        None => {
            let code = if signal == libc::SIGFPE { code::DIVISION_BY_ZERO } else { code::UNSUPPORTED };
            throw(&mut at, thread, code, Some(Fault::SignalInC), signal as usize);
        }
    }
}

fn pass_on(signal: c_int, info: &libc::siginfo_t, context: &mut libc::ucontext_t) {
    let previous = PREVIOUS.get().zip(FAULTS.iter().position(|&fault| fault == signal)).map(|(all, at)| &all[at]);
    // SAFETY: the earlier handler is called with the signature that its flags declare, or the default is restored.
    unsafe {
        match previous {
            Some(action) if action.sa_sigaction > libc::SIG_IGN && action.sa_flags & libc::SA_SIGINFO != 0 => {
                std::mem::transmute::<*const c_void, Handler>(action.sa_sigaction as _)(signal, info, context);
            }
            Some(action) if action.sa_sigaction > libc::SIG_IGN => {
                std::mem::transmute::<*const c_void, extern "C" fn(c_int)>(action.sa_sigaction as _)(signal);
            }
            // A real fault that was ignored would come again at once.
            Some(action) if action.sa_sigaction == libc::SIG_IGN && info.si_code <= 0 => {}
            _ => {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
}

extern "C" fn on_interrupt(signal: c_int, info: &libc::siginfo_t, context: &mut libc::ucontext_t) {
    let owner = INTERRUPTIBLE_THREAD.load(Relaxed) as libc::pthread_t;
    // SAFETY: both calls are safe in a handler, and the owner runs as long as the process.
    unsafe {
        if libc::pthread_self() != owner {
            libc::pthread_kill(owner, signal);
            return;
        }
    }
    // SAFETY: the interrupted code cannot end the thread while the handler runs.
    let Some(current) = (unsafe { gate::current().as_ref() }) else { return };
    let registers = &current.registers;
    if info.si_code != libc::SI_TIMER {
        if !registers.interrupted.swap(true, Relaxed) {
            RETRIES.store(0, Relaxed);
        }
    } else if !registers.interrupted.load(Relaxed) {
        return;
    }
    let mut at = SignalContext(context);
    let out_of_patience = RETRIES.fetch_add(1, Relaxed) >= PATIENCE;
    match throwing_thread(current, &at) {
        Some(thread) if thread.host().code.contains(at.program_counter()) => {
            registers.interrupted.store(false, Relaxed);
            throw(&mut at, thread, code::INTERRUPT, None, 0);
        }
        Some(thread) if out_of_patience => {
            registers.interrupted.store(false, Relaxed);
            throw(&mut at, thread, code::INTERRUPT, Some(Fault::SignalInC), signal as usize);
        }
        _ => {
            current.check_after_c_call();
            retry_interrupt();
        }
    }
}
