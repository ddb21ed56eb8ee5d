//! Which [`Thread`] runs a callback.
//!
//! An OS thread has a home thread for each VM that it has entered, which serves the stack that the OS gave it. C may
//! also call back on a stack of its own making, and switch away in the middle, as co-routines do. Each such callback
//! borrows a guest thread until it returns, so that every thread's calls nest properly.

use super::gate::{self, Host};
use super::os::threads::{self, SignalStack};
use super::thread::{Place, Thread};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;

/// No stack is smaller, so frames that are nearer lie on the same one.
const SMALLEST_STACK: usize = 2048;
/// A callback this near below a guest's C call is taken to run inside that call.
const NESTING_DISTANCE: usize = 16 * 1024;

#[derive(Default)]
struct Attached {
    homes: Vec<Rc<Thread>>,
    /// By the frame of the callback that each runs.
    busy_guests: BTreeMap<usize, Rc<Thread>>,
    idle_guests: Vec<Rc<Thread>>,
    signal_stack: Option<SignalStack>,
}

thread_local! {
    static ATTACHED: RefCell<Attached> = RefCell::default();
}

impl Drop for Attached {
    /// A thread that was cancelled, or that called `pthread_exit`, ends in the middle of its callbacks.
    fn drop(&mut self) {
        for thread in self.busy_guests.values().chain(self.homes.iter().filter(|home| home.may_be_cancelled)) {
            if !thread.is_in_rust() {
                gate::set_current(Rc::as_ptr(thread));
                thread.drop_all_callbacks();
                gate::abandon_dead_entries(thread);
            }
        }
        gate::set_current(std::ptr::null());
        // What is still in use must outlive this list.
        let all = self.homes.drain(..).chain(std::mem::take(&mut self.busy_guests).into_values());
        all.filter(|thread| thread.is_busy()).for_each(std::mem::forget);
    }
}

impl Attached {
    fn home(&mut self, host: &Host, may_be_cancelled: bool) -> io::Result<Rc<Thread>> {
        if let Some(known) = self.homes.iter().find(|home| std::ptr::eq(home.host(), host)) {
            return Ok(known.clone());
        }
        let signal_stack = match &self.signal_stack {
            Some(stack) => stack.range(),
            None => self.signal_stack.insert(SignalStack::install()?).range(),
        };
        let place = Place { stack: threads::stack_range(), signal_stack, home: None };
        Ok(self.homes.push_mut(Rc::new(Thread::new(host, place, may_be_cancelled)?)).clone())
    }

    fn guest(&mut self, home: &Rc<Thread>, frame: usize) -> io::Result<Rc<Thread>> {
        let is_kin = |guest: &Rc<Thread>| std::ptr::eq(guest.host(), home.host());
        // A guest whose callback began at this very place was left by `longjmp`, or its co-routine was discarded.
        let left = self.busy_guests.range(frame - SMALLEST_STACK..=frame).find(|(_, guest)| is_kin(guest));
        let guest = match (left.map(|(&at, _)| at), self.idle_guests.iter().rposition(is_kin)) {
            (Some(at), _) => self.busy_guests.remove(&at).expect("just found"),
            (None, Some(at)) => self.idle_guests.swap_remove(at),
            (None, None) => Rc::new(Thread::new(home.host(), home.place_for_guest(), home.may_be_cancelled)?),
        };
        // Another VM's guest that was left here may still be named as a caller.
        self.busy_guests.insert(frame, guest.clone()).into_iter().for_each(std::mem::forget);
        Ok(guest)
    }
}

/// Runs `find` on this OS thread's list. A destructor at the thread's end finds that gone, and gets one never freed.
fn with_attached<T>(find: impl Fn(&mut Attached) -> T) -> T {
    ATTACHED.try_with(|attached| find(&mut attached.borrow_mut())).unwrap_or_else(|_| find(Box::leak(Box::default())))
}

/// This OS thread's home thread for `host`, made on first use.
pub fn home(host: &Host) -> io::Result<Rc<Thread>> {
    with_attached(|attached| attached.home(host, false))
}

/// For a VM that is about to be freed.
pub fn detach(home: &Rc<Thread>) {
    let _ = ATTACHED.try_with(|attached| attached.borrow_mut().homes.retain(|known| !Rc::ptr_eq(known, home)));
}

/// The thread for a callback whose machine frame is `frame`.
pub(super) fn for_callback(host: &Host, frame: usize, current: Option<&Thread>) -> io::Result<*const Thread> {
    // These cases include signal handlers, which must not allocate.
    let current = current.filter(|current| std::ptr::eq(current.host(), host));
    if let Some(current) = current.filter(|current| current.is_in_rust() || current.owns_frame(frame)) {
        return Ok(current);
    }
    with_attached(|attached| {
        let home = attached.home(host, true)?;
        if home.is_in_rust() || home.owns_frame(frame) {
            return Ok(Rc::as_ptr(&home));
        }
        let guest = attached.guest(&home, frame)?;
        let is_around =
            |thread: &&Thread| thread.registers.context.c_frame.get().wrapping_sub(frame) < NESTING_DISTANCE;
        let caller = current.filter(is_around).unwrap_or(&home);
        let caller = attached.busy_guests.get(&caller.first_frame.get()).unwrap_or(&home);
        guest.begin_visit(&home, caller, frame);
        Ok(Rc::as_ptr(&guest))
    })
}

/// Takes a guest back once its callback has ended.
pub(super) fn release(thread: &Thread) {
    if thread.first_frame.get() == 0 || thread.is_busy() {
        return;
    }
    let _ = ATTACHED.try_with(|attached| {
        let Attached { busy_guests, idle_guests, .. } = &mut *attached.borrow_mut();
        idle_guests.extend(busy_guests.remove(&thread.first_frame.take()));
    });
}
