//! Faults and Ctrl-C become throws. The handlers allocate nothing and take no lock: they note the cause in the thread's
//! registers and resume at its innermost handler. What is not theirs goes to the handler that was there before.

use super::gate::{self, routine};
use super::memory::{self, CELL, GUARD, forthbind_probe_failed, forthbind_probe_read};
use super::thread::{Fault, TRACE_DEPTH, Thread};
use crate::jit::leaves;
use crate::throw::code;
use libc::{REG_R10, REG_R11, REG_R15, REG_RBP, REG_RCX, REG_RDI, REG_RDX, REG_RIP, REG_RSI, REG_RSP, c_int, c_void};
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

/// Makes Ctrl-C a throw in the calling thread, and a closed pipe a quiet end.
pub fn catch_interrupts() {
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
            libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        }
        timer as usize
    });
    install(libc::SIGINT, on_interrupt);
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

/// The registers of the code that a signal interrupted.
struct Interrupted<'a>(&'a mut libc::ucontext_t);

impl Interrupted<'_> {
    fn get(&self, register: c_int) -> usize {
        self.0.uc_mcontext.gregs[register as usize] as usize
    }

    fn set(&mut self, register: c_int, value: usize) {
        self.0.uc_mcontext.gregs[register as usize] = value as i64;
    }

    /// Resumes at the thread's handler, with the backtrace that the frame pointers give.
    fn throw(&mut self, thread: &Thread, code: i64, fault: Option<Fault>, value: usize) {
        let registers = &thread.registers;
        let in_forth = thread.shared().code.contains(self.get(REG_RIP));
        let mut frame = if in_forth { self.get(REG_RBP) } else { registers.context.c_frame.get() };
        registers.trace[0].set(self.get(REG_RIP) + 1);
        let mut length = 1;
        while length < TRACE_DEPTH && (self.get(REG_RSP)..registers.context.handler.get()).contains(&frame) {
            registers.trace[length].set(memory::peek(frame + CELL).unwrap_or(0));
            frame = memory::peek(frame).unwrap_or(0);
            length += 1;
        }
        registers.trace_length.set(length);
        if !in_forth {
            registers.abandoned_under.set(registers.abandoned_under.get().max(registers.context.callback.get()));
        }
        registers.fault.set(fault.map_or(0, |fault| fault as usize));
        registers.fault_code.set(code);
        registers.fault_value.set(value);
        self.set(REG_R15, std::ptr::from_ref(thread) as usize);
        self.set(REG_RDX, code as usize);
        self.set(REG_RIP, routine!(forthbind_unwind));
    }

    /// A leaf callback has set no handler. Drop its frame, and enter again as a full callback that throws at once.
    fn restart_leaf(&mut self, shared: usize, address: usize) {
        let (frame, pc) = (self.get(REG_RBP), self.get(REG_RIP));
        self.set(REG_RBP, memory::peek(frame).unwrap_or(0));
        self.set(REG_RSP, frame + CELL);
        self.set(REG_RDI, code::BAD_ADDRESS as usize);
        self.set(REG_RSI, Fault::Address as usize);
        self.set(REG_RDX, address);
        self.set(REG_RCX, pc + 1);
        self.set(REG_R10, shared);
        self.set(REG_R11, routine!(forthbind_leaf_faulted));
        self.set(REG_RIP, routine!(forthbind_callback));
    }

    /// The current thread, if native code or C called from it is running.
    fn throwing_thread(&self) -> Option<&'static Thread> {
        let thread = current_thread().filter(|thread| !thread.registers.in_host.get())?;
        thread.drop_dead_callbacks(self.get(REG_RSP).saturating_sub(1));
        (thread.registers.context.handler.get() != 0).then_some(thread)
    }
}

fn current_thread() -> Option<&'static Thread> {
    // SAFETY: the current thread is cleared before its state is freed.
    unsafe { gate::current().as_ref() }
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
    guarded.or((address.abs_diff(machine_sp) < GUARD && address < thread.host_floor).then_some(code::RETURN_OVERFLOW))
}

extern "C" fn on_fault(signal: c_int, info: &libc::siginfo_t, context: &mut libc::ucontext_t) {
    let mut at = Interrupted(context);
    let pc = at.get(REG_RIP);
    let probe_failed = forthbind_probe_failed as *const () as usize;
    if (forthbind_probe_read as *const () as usize..probe_failed).contains(&pc) {
        return at.set(REG_RIP, probe_failed);
    }
    // SAFETY: the field is plain data whatever the signal, and so is the sender's id.
    let (address, sent_by_another) =
        unsafe { (info.si_addr() as usize, info.si_code <= 0 && info.si_pid() != libc::getpid()) };
    let is_memory = signal == libc::SIGSEGV || signal == libc::SIGBUS;
    if let Some(shared) = leaves::owner(pc).filter(|_| is_memory && !sent_by_another) {
        return at.restart_leaf(shared, address);
    }
    let Some(thread) = at.throwing_thread().filter(|_| !sent_by_another) else {
        return pass_on(signal, info, at.0);
    };
    let in_forth = thread.shared().code.contains(pc);
    match stack_fault(thread, address, at.get(REG_RSP)).filter(|_| is_memory) {
        Some(code) => at.throw(thread, code, None, 0),
        None if is_memory && in_forth => at.throw(thread, code::BAD_ADDRESS, Some(Fault::Address), address),
        None if is_memory => at.throw(thread, code::BAD_ADDRESS, Some(Fault::AddressInC), address),
        // Compiled code tests its divisors for zero, so this is a quotient that does not fit.
        None if in_forth => at.throw(thread, code::OUT_OF_RANGE, None, 0),
        None => {
            let code = if signal == libc::SIGFPE { code::DIVISION_BY_ZERO } else { code::UNSUPPORTED };
            at.throw(thread, code, Some(Fault::SignalInC), signal as usize);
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
    let Some(registers) = current_thread().map(|thread| &thread.registers) else { return };
    if info.si_code != libc::SI_TIMER {
        if !registers.interrupted.replace(true) {
            RETRIES.store(0, Relaxed);
        }
    } else if !registers.interrupted.get() {
        return;
    }
    let mut at = Interrupted(context);
    let out_of_patience = RETRIES.fetch_add(1, Relaxed) >= PATIENCE;
    match at.throwing_thread() {
        Some(thread) if thread.shared().code.contains(at.get(REG_RIP)) => {
            registers.interrupted.set(false);
            at.throw(thread, code::INTERRUPT, None, 0);
        }
        Some(thread) if out_of_patience => {
            registers.interrupted.set(false);
            at.throw(thread, code::INTERRUPT, Some(Fault::SignalInC), signal as usize);
        }
        _ => {
            registers.context.watch.set(0);
            retry_interrupt();
        }
    }
}
