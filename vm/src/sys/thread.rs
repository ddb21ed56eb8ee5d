//! What each thread that runs Forth owns. Native code finds its [`Registers`] in a pinned register.
//!
//! ```text
//! guard | data stack   <- sp ... s0 | guard      All three grow downwards, and end flush with
//! guard | float stack  <- fp ... f0 | guard      a guard, so that an underflow faults at once.
//! guard | return stack <- rp ... r0 | guard      Only threaded code keeps return addresses here.
//! ```
//!
//! A callback pushes a record on the return stack, and puts the [`Context`] back from it when it ends:
//!
//! ```text
//! context.callback -> | sp | fp | rp | handler | frame limit | outer record | C frame | C call | own machine frame |
//! ```
//!
//! The machine frame shows when C has left the callback by `longjmp`: control is then found above it. Every C call
//! ends by comparing its frame with `frame_limit`, which is the innermost callback's frame. Setting the limit to zero
//! makes that same comparison report anything else: a callback's throw, Ctrl-C, a change of the current thread.

use super::arch::plain_return_address;
use super::caught::CaughtThrows;
use super::gate::Host;
use super::memory::{self, CELL};
use super::os::mapping::{GUARD, Mapping};
use super::os::threads::{Cancellation, Errno};
use super::out_places::OutPlaces;
use std::any::Any;
use std::cell::Cell;
use std::io;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

pub const TRACE_DEPTH: usize = 32;
pub const HOLD_SIZE: usize = 1024;
pub const PAD_SIZE: usize = 4096;
pub const USER_AREA_SIZE: usize = 16 * 1024;
const RUST_STACK_SIZE: usize = 8 << 20;
/// Rust must never overflow its stack, so it begins nothing with less than this left. Cranelift needs the most.
const RUST_STACK_RESERVE: usize = 512 * 1024;
/// `context.callback` outside any callback.
const NO_CALLBACK: usize = usize::MAX;

/// A cell that signal handlers read and write. They run on its own thread, between two calls of a gate or inside one,
/// so the accesses need to be whole but need no ordering.
#[repr(transparent)]
#[derive(Default)]
pub struct Register(AtomicUsize);

impl Register {
    #[inline]
    pub fn get(&self) -> usize {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn set(&self, value: usize) {
        self.0.store(value, Relaxed);
    }

    /// Leaves zero.
    pub fn take(&self) -> usize {
        self.0.swap(0, Relaxed)
    }
}

/// The state that a callback saves.
#[repr(C)]
#[derive(Default)]
pub struct Context {
    pub sp: Register,
    pub fp: Register,
    pub rp: Register,
    /// The innermost frame that a throw lands in.
    pub handler: Register,
    /// A C call that returns to a frame above this goes through `forthbind_after_c_call`.
    pub frame_limit: Register,
    /// The innermost callback's record.
    pub callback: Register,
    /// The frame of the latest call to C, and what stands for its address, for the backtrace of a fault or a warning there.
    pub c_frame: Register,
    pub c_call: Register,
}

pub const RECORD_SIZE: usize = size_of::<Context>() + CELL;

#[repr(C)]
pub struct Registers {
    pub context: Context,
    pub(super) host: usize,
    /// Where the Rust stack is free; 0 while Rust runs, and then no throw may jump.
    pub(super) rust_sp: Register,
    /// Where the native stack is free while Rust runs.
    pub(super) native_sp: Register,
    /// A callback below this address is not on the thread's own stack.
    pub(super) lowest_frame: usize,
    /// The handler of the outermost `CATCH`; 0 if there is none.
    pub(super) outermost_catch: Register,
    pub errno: Errno,
    pub s0: usize,
    pub f0: usize,
    pub r0: usize,
    pub base: Cell<i64>,
    pub state: Cell<i64>,
    pub to_in: Cell<i64>,
    pub blk: Cell<i64>,
    pub hold: Cell<usize>,
    /// How far below `PAD` the innermost `<<#` began.
    pub outer_hold: Cell<usize>,
    pub user_area: Cell<usize>,
    /// Pictured output ends where `PAD` begins.
    pub pad: usize,
    pub(super) interrupted: AtomicBool,
    /// What the latest fault was: a [`Fault`], its throw code and the value at fault.
    pub fault: Register,
    pub fault_code: Register,
    pub fault_value: Register,
    /// After a jump out of C, the callback record under which that call ran; else 0.
    pub abandoned_under: Register,
    /// Where threaded code stands; 0 while it calls anything else.
    pub ip: Register,
    /// The return stack pointer at the latest throw.
    pub thrown_rp: Register,
    pub trace_length: Register,
    /// Return addresses from the latest throw up to its handler.
    pub trace: [Register; TRACE_DEPTH],
    pub outs: OutPlaces,
    pub caught: CaughtThrows,
}

/// Causes that native code notes beside a throw code; Rust words the message only if nobody catches it.
#[derive(Clone, Copy)]
pub enum Fault {
    Address = 1,
    BadXt,
    XtAsPointer,
    CallbackResult,
    AddressInC,
    SignalInC,
    BeyondCaller,
    ReturnAddress,
    ReturnPointer,
    UnderLocals,
    /// The shim has called a function that no library has. The value is its name.
    MissingSymbol,
}

/// In bytes.
#[derive(Clone, Copy)]
pub struct StackSizes {
    pub data: usize,
    pub floats: usize,
    pub returns: usize,
}

/// Where a thread's native frames lie.
pub(super) struct Place {
    /// The stack that the OS gave; empty for a guest, as only C knows where its stack is.
    pub stack: Range<usize>,
    pub signal_stack: Range<usize>,
    /// For a guest, the home thread.
    pub home: Option<*const Thread>,
}

#[repr(C)]
pub struct Thread {
    pub registers: Registers,
    pub data: Mapping,
    pub floats: Mapping,
    pub returns: Mapping,
    attachment: NonNull<dyn Any>,
    /// Whether C made the OS thread, and so may cancel it.
    pub may_be_cancelled: bool,
    /// Set while Rust returns through entries whose native frames are gone.
    pub(super) is_abandoning: Cell<bool>,
    /// A guest's outermost callback frame; else 0.
    pub(super) first_frame: Cell<usize>,
    /// The thread whose C call a guest runs in.
    caller: Cell<*const Thread>,
    cancellation: Cell<Cancellation>,
    place: Place,
    rust_stack: Mapping,
    /// Holds the user variables of a thread that is no task, pictured output and `PAD`.
    _scratch: Mapping,
}

impl Drop for Thread {
    fn drop(&mut self) {
        // SAFETY: it came from a box.
        drop(unsafe { Box::from_raw(self.attachment.as_ptr()) });
    }
}

impl Thread {
    pub(super) fn new(host: &Host, place: Place, may_be_cancelled: bool) -> io::Result<Self> {
        let sizes = host.stack_sizes;
        let (data, floats) = (Mapping::data(sizes.data)?, Mapping::data(sizes.floats)?);
        let returns = Mapping::data(sizes.returns)?;
        let (rust_stack, scratch) =
            (Mapping::data(RUST_STACK_SIZE)?, Mapping::data(USER_AREA_SIZE + HOLD_SIZE + PAD_SIZE)?);
        // The stack begins like an entry under no callback.
        let rust_sp = rust_stack.end() - 2 * CELL;
        rust_stack.put(rust_sp, &NO_CALLBACK.to_ne_bytes());
        let pad = scratch.start() + USER_AREA_SIZE + HOLD_SIZE;
        let registers = Registers {
            context: Context::default(),
            host: host.address(),
            rust_sp: Register(rust_sp.into()),
            native_sp: Register::default(),
            lowest_frame: if place.home.is_some() { usize::MAX } else { place.stack.start },
            outermost_catch: Register::default(),
            errno: Errno::of_this_thread(),
            s0: data.end(),
            f0: floats.end(),
            r0: returns.end(),
            base: Cell::new(10),
            state: Cell::new(0),
            to_in: Cell::new(0),
            blk: Cell::new(0),
            hold: Cell::new(pad),
            outer_hold: Cell::new(0),
            user_area: Cell::new(scratch.start()),
            pad,
            interrupted: AtomicBool::new(false),
            fault: Register::default(),
            fault_code: Register::default(),
            fault_value: Register::default(),
            abandoned_under: Register::default(),
            ip: Register::default(),
            thrown_rp: Register::default(),
            trace_length: Register::default(),
            trace: Default::default(),
            outs: OutPlaces::default(),
            caught: CaughtThrows::default(),
        };
        let thread = Self {
            registers,
            data,
            floats,
            returns,
            attachment: NonNull::from(Box::leak((host.services.new_attachment)())),
            may_be_cancelled,
            is_abandoning: Cell::new(false),
            first_frame: Cell::new(0),
            caller: Cell::new(std::ptr::null()),
            cancellation: Cell::default(),
            place,
            rust_stack,
            _scratch: scratch,
        };
        thread.registers.context.callback.set(NO_CALLBACK);
        thread.reset_frame_limit();
        thread.empty_stacks();
        Ok(thread)
    }

    pub(super) fn address(&self) -> usize {
        std::ptr::from_ref(self) as usize
    }

    #[inline]
    pub fn host(&self) -> &Host {
        // SAFETY: a VM is freed only if no callback, and so no other thread, has seen it.
        unsafe { &*(self.registers.host as *const Host) }
    }

    /// What the layers above keep for each thread.
    #[inline]
    pub fn attachment(&self) -> NonNull<dyn Any> {
        self.attachment
    }

    pub fn empty_stacks(&self) {
        let context = &self.registers.context;
        context.sp.set(self.data.end());
        context.fp.set(self.floats.end());
        context.rp.set(self.returns.end());
    }

    pub(super) fn is_in_rust(&self) -> bool {
        self.registers.rust_sp.get() == 0
    }

    /// Whether it is in the middle of anything.
    pub(super) fn is_busy(&self) -> bool {
        self.is_in_rust() || self.registers.context.handler.get() != 0
    }

    pub fn is_abandoning(&self) -> bool {
        self.is_abandoning.get()
    }

    /// Whether a `CATCH` is among the handlers.
    pub fn is_catching(&self) -> bool {
        self.registers.outermost_catch.get() != 0
    }

    /// How many bytes of its stack the running Rust may still use.
    #[inline]
    pub fn rust_stack_room(&self) -> usize {
        super::arch::stack_pointer().saturating_sub(self.rust_stack.start() + RUST_STACK_RESERVE)
    }

    /// The callback record under which Rust last entered native code; none while Rust runs.
    pub(super) fn innermost_entry(&self) -> Option<usize> {
        self.rust_stack.get(self.registers.rust_sp.get()).map(|record| record as usize)
    }

    /// Whether the return stack, or the native frames that wait for the running Rust, hold an address in `range`.
    pub fn stacks_refer_to(&self, range: Range<usize>) -> bool {
        let innermost = Some(self.registers.context.handler.get()).filter(|&handler| handler != 0);
        let outer = |&handler: &usize| memory::peek(handler).filter(|&outer| outer > handler);
        let top = std::iter::successors(innermost, outer).last().unwrap_or(0);
        let stacks = [self.registers.native_sp.get()..top, self.registers.context.rp.get()..self.returns.end()];
        let mut cells = stacks.into_iter().flat_map(|stack| stack.step_by(CELL));
        cells.any(|cell| memory::peek(cell).is_none_or(|value| range.contains(&plain_return_address(value))))
    }

    /// Whether Ctrl-C has come since the last call.
    #[inline]
    pub fn take_interrupt(&self) -> bool {
        self.registers.interrupted.load(Relaxed) && self.registers.interrupted.swap(false, Relaxed)
    }

    pub fn note_interrupt(&self) {
        self.registers.interrupted.store(true, Relaxed);
    }

    /// Keeps `pthread_cancel` from acting inside Rust.
    #[inline]
    pub fn suspend_cancellation(&self) {
        if self.may_be_cancelled {
            self.cancellation.set(Cancellation::suspend());
        }
    }

    #[inline]
    pub fn allow_cancellation(&self) {
        if self.may_be_cancelled {
            self.cancellation.get().restore();
        }
    }

    /// Sends the C call that is under way through `forthbind_after_c_call` when it returns.
    pub fn check_after_c_call(&self) {
        self.registers.context.frame_limit.set(0);
    }

    pub fn reset_frame_limit(&self) {
        let top = if self.place.stack.is_empty() { usize::MAX } else { self.place.stack.end };
        self.registers.context.frame_limit.set(self.callback_frame().unwrap_or(top));
    }

    /// The machine frame of the innermost callback, if there is one.
    pub fn callback_frame(&self) -> Option<usize> {
        let record = self.registers.context.callback.get();
        self.returns.get(record.checked_add(size_of::<Context>())?).map(|frame| frame as usize)
    }

    /// Whether `frame` lies where only a signal handler's can: apart from the other frames, and inside them all.
    fn is_aside(&self, frame: usize) -> bool {
        self.place.signal_stack.contains(&frame) || self.rust_stack.contains(frame)
    }

    /// Whether a callback at `frame` is known to nest in this thread's calls.
    pub(super) fn owns_frame(&self, frame: usize) -> bool {
        let is_unknown = self.place.stack.is_empty() && self.place.home.is_none();
        self.place.stack.contains(&frame) || self.is_aside(frame) || is_unknown
    }

    /// Whether a fault at `address` is too far from the end of the native stack to be its overflow.
    pub(super) fn is_well_inside_stack(&self, address: usize, machine_sp: usize) -> bool {
        self.place.stack.contains(&machine_sp) && address > self.place.stack.start + GUARD
    }

    /// Undoes the callbacks whose frames lie at or below `frame`: C has left them by `longjmp`.
    pub(super) fn drop_dead_callbacks(&self, frame: usize) {
        let depth = |frame: usize| (self.is_aside(frame), std::cmp::Reverse(frame));
        while self.callback_frame().is_some_and(|callback| depth(callback) >= depth(frame)) {
            self.drop_callback();
        }
    }

    pub(super) fn drop_all_callbacks(&self) {
        while self.callback_frame().is_some() {
            self.drop_callback();
        }
    }

    fn drop_callback(&self) {
        let Context { sp, fp, rp, handler, frame_limit, callback, c_frame, c_call } = &self.registers.context;
        let cells = (callback.get()..).step_by(CELL);
        for (register, cell) in [sp, fp, rp, handler, frame_limit, callback, c_frame, c_call].into_iter().zip(cells) {
            register.set(self.returns.get(cell).unwrap_or(0) as usize);
        }
        if handler.get() == 0 || self.registers.outermost_catch.get() < handler.get() {
            self.registers.outermost_catch.set(0);
        }
    }

    pub(super) fn place_for_guest(&self) -> Place {
        Place { stack: 0..0, signal_stack: self.place.signal_stack.clone(), home: Some(self) }
    }

    /// Readies a guest for a callback at `frame`.
    pub(super) fn begin_visit(&self, home: &Thread, caller: &Thread, frame: usize) {
        self.first_frame.set(frame);
        self.caller.set(if std::ptr::eq(caller, self) { home } else { caller });
        self.registers.base.set(caller.registers.base.get());
    }

    /// The thread whose C call gets the throw of a callback that has just ended on this one.
    pub fn heir(&self) -> &Thread {
        // SAFETY: a caller is a thread of the same VM and OS thread, and those are freed together.
        let caller = unsafe { self.caller.get().as_ref() }.filter(|_| self.registers.context.handler.get() == 0);
        caller.unwrap_or(self)
    }

    /// This thread, or its home if it is a guest that C has switched away from.
    pub(super) fn on_stack_of(&self, machine_sp: usize) -> &Thread {
        // SAFETY: a guest is freed together with its home.
        let home = self.place.home.map(|home| unsafe { &*home });
        home.filter(|home| home.place.stack.contains(&machine_sp)).unwrap_or(self)
    }
}
