//! The OS thread: its stack, its `errno`, its stack for signals and its cancellation.

use super::mapping::Mapping;
use libc::c_int;
use std::io;
use std::ops::Range;

// SAFETY: the call changes only the calling thread's state, and writes through the reference.
unsafe extern "C" {
    safe fn pthread_setcancelstate(state: c_int, previous: &mut c_int) -> c_int;
}

/// The addresses of the stack that the OS gave this thread; empty if it will not say.
pub fn stack_range() -> Range<usize> {
    let (mut low, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are initialised by the first call, and used only if it succeeds.
    unsafe {
        let mut attributes = std::mem::zeroed();
        if libc::pthread_getattr_np(libc::pthread_self(), &mut attributes) == 0 {
            libc::pthread_attr_getstack(&attributes, &mut low, &mut size);
            libc::pthread_attr_destroy(&mut attributes);
        }
    }
    low as usize..low as usize + size
}

/// Sets how far the main thread's machine stack may grow. Without a size, only an unlimited stack is bounded.
pub fn limit_call_stack(size: Option<usize>) -> io::Result<()> {
    const INSTEAD_OF_UNLIMITED: u64 = 256 << 20;
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` is a valid place for the answer.
    unsafe { libc::getrlimit(libc::RLIMIT_STACK, &mut limit) };
    limit.rlim_cur = match size {
        Some(size) => size as u64,
        None if limit.rlim_cur == libc::RLIM_INFINITY => INSTEAD_OF_UNLIMITED,
        None => return Ok(()),
    };
    // SAFETY: the call only reads `limit`.
    match unsafe { libc::setrlimit(libc::RLIMIT_STACK, &limit) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Makes the process's other threads drop the instructions that their processors have fetched ahead. A kernel before
/// 4.16 cannot.
#[allow(dead_code, reason = "not every processor needs it")]
pub fn synchronise_processors() {
    // SAFETY: the call takes no address.
    let barrier = |command: c_int| unsafe { libc::syscall(libc::SYS_membarrier, command, 0, 0) } == 0;
    let errno = Errno::of_this_thread();
    let saved_errno = errno.get();
    // It fails until the process has registered.
    if !barrier(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE) {
        barrier(libc::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE);
        barrier(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE);
    }
    errno.set(saved_errno);
}

/// The address of the `errno` of the thread that made it.
#[repr(transparent)]
pub struct Errno(*mut c_int);

impl Errno {
    pub fn of_this_thread() -> Self {
        // SAFETY: the call has no condition.
        Self(unsafe { libc::__errno_location() })
    }

    #[inline]
    pub fn get(&self) -> c_int {
        // SAFETY: the pointer keeps the value on its thread, whose `errno` lasts as long as it does.
        unsafe { *self.0 }
    }

    #[inline]
    pub fn set(&self, value: c_int) {
        // SAFETY: as in `get`.
        unsafe { *self.0 = value }
    }
}

/// Whether `pthread_cancel` may end this thread at its next cancellation point.
#[derive(Clone, Copy, Default)]
pub struct Cancellation(c_int);

impl Cancellation {
    /// Turns cancellation off, and gives the state that it had.
    pub fn suspend() -> Self {
        const DISABLED: c_int = 1;
        let mut previous = 0;
        pthread_setcancelstate(DISABLED, &mut previous);
        Self(previous)
    }

    pub fn restore(self) {
        pthread_setcancelstate(self.0, &mut 0);
    }
}

/// The fault handler needs a stack of its own to survive an overflow of the thread's.
pub struct SignalStack(Mapping);

impl SignalStack {
    pub fn install() -> io::Result<Self> {
        const SIZE: usize = 64 * 1024;
        let mapping = Mapping::data(SIZE)?;
        let stack = libc::stack_t { ss_sp: mapping.start() as *mut _, ss_flags: 0, ss_size: SIZE };
        // SAFETY: the mapping stays until `drop` withdraws it.
        unsafe { libc::sigaltstack(&stack, std::ptr::null_mut()) };
        Ok(Self(mapping))
    }

    pub fn range(&self) -> Range<usize> {
        self.0.start()..self.0.end()
    }
}

impl Drop for SignalStack {
    fn drop(&mut self) {
        let none = libc::stack_t { ss_sp: std::ptr::null_mut(), ss_flags: libc::SS_DISABLE, ss_size: 0 };
        // SAFETY: the stack is withdrawn before its mapping is dropped.
        unsafe { libc::sigaltstack(&none, std::ptr::null_mut()) };
    }
}
