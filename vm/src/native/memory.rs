//! Mapped regions with guard pages, and access to addresses that a Forth program supplies.

use crate::throw::{Outcome, Throw, code};
use std::arch::global_asm;
use std::io;

pub const CELL: usize = 8;
const PAGE: usize = 4096;
/// Wide enough that no single Forth word steps over it.
pub const GUARD: usize = 16 * PAGE;

/// Zeroed memory between two guards. Pages cost nothing until they are touched.
pub struct Mapping {
    start: usize,
    length: usize,
}

impl Mapping {
    pub fn data(length: usize) -> io::Result<Self> {
        Self::new(length, libc::PROT_READ | libc::PROT_WRITE)
    }

    /// Writable and executable at once: other threads run a page's words while more are added to it.
    pub fn code(length: usize) -> io::Result<Self> {
        Self::new(length, libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC)
    }

    fn new(length: usize, protection: i32) -> io::Result<Self> {
        if length > 1 << 46 {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        let length = length.max(1).next_multiple_of(PAGE);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a fresh anonymous mapping overlaps nothing.
        let base = unsafe { libc::mmap(std::ptr::null_mut(), length + 2 * GUARD, libc::PROT_NONE, flags, -1, 0) };
        if base == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let mapping = Self { start: base as usize + GUARD, length };
        // SAFETY: the range lies inside the mapping just made.
        match unsafe { libc::mprotect(mapping.start as *mut _, length, protection) } {
            0 => Ok(mapping),
            _ => Err(io::Error::last_os_error()),
        }
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.length
    }

    pub fn contains(&self, address: usize) -> bool {
        (self.start..self.end()).contains(&address)
    }

    pub fn is_just_below(&self, address: usize) -> bool {
        (self.start - GUARD..self.start).contains(&address)
    }

    pub fn is_just_above(&self, address: usize) -> bool {
        (self.end()..self.end() + GUARD).contains(&address)
    }

    /// The cell at `address`, if it lies inside.
    #[inline]
    pub fn get(&self, address: usize) -> Option<i64> {
        // SAFETY: the cell lies inside the mapping, which is readable.
        self.holds(address, CELL).then(|| unsafe { (address as *const i64).read_unaligned() })
    }

    /// Copies `bytes` to `address`, if they fit inside.
    #[inline]
    pub fn put(&self, address: usize, bytes: &[u8]) -> Option<()> {
        // SAFETY: the range lies inside the mapping, which is writable and holds no Rust value.
        self.holds(address, bytes.len()).then(|| unsafe { std::ptr::copy(bytes.as_ptr(), address as _, bytes.len()) })
    }

    /// The bytes of a range that the caller has filled.
    #[inline]
    pub fn slice(&self, address: usize, length: usize) -> &[u8] {
        assert!(self.holds(address, length));
        // SAFETY: the range lies inside the mapping, which outlives the slice.
        unsafe { std::slice::from_raw_parts(address as *const u8, length) }
    }

    #[inline]
    fn holds(&self, address: usize, length: usize) -> bool {
        length <= self.length && address.wrapping_sub(self.start) <= self.length - length
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is exactly the range that `new` mapped.
        unsafe { libc::munmap((self.start - GUARD) as *mut _, self.length + 2 * GUARD) };
    }
}

/// How many bytes the process may map, as `ulimit -v` sets it.
pub fn address_space() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: `limit` is a valid place for the answer.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur as usize
}

// The fault handler resumes a fault between the first and the last label at the last.
global_asm!(
    ".globl forthbind_probe_read, forthbind_probe_write, forthbind_probe_failed",
    "forthbind_probe_read: mov al, [rdi]; mov eax, 1; ret",
    "forthbind_probe_write: or byte ptr [rdi], 0; mov eax, 1; ret",
    "forthbind_probe_failed: xor eax, eax; ret",
);

// SAFETY: the probes change no memory, and survive any address once the fault handler is installed.
unsafe extern "C" {
    pub safe fn forthbind_probe_read(address: usize) -> bool;
    safe fn forthbind_probe_write(address: usize) -> bool;
    pub safe fn forthbind_probe_failed() -> bool;
}

#[inline]
fn probe(address: i64, length: i64, touch: extern "C" fn(usize) -> bool) -> Outcome<()> {
    let mut page = address as usize;
    let end = page.checked_add(length as usize).filter(|_| length >= 0).ok_or_else(|| bad_length(length))?;
    while page < end {
        if !touch(page) {
            return Err(bad_address(page));
        }
        page = (page | (PAGE - 1)) + 1;
    }
    Ok(())
}

#[cold]
fn bad_length(length: i64) -> Throw {
    Throw::with(code::BAD_ADDRESS, format!("invalid memory range: its length is {length}"))
}

#[cold]
pub fn bad_address(address: usize) -> Throw {
    Throw::with(code::BAD_ADDRESS, format!("invalid memory address ${address:X}"))
}

/// The program's bytes, or a throw. Use them before any more Forth runs.
#[inline]
pub fn bytes<'a>(address: i64, length: i64) -> Outcome<&'a [u8]> {
    if length == 0 {
        return Ok(&[]);
    }
    probe(address, length, forthbind_probe_read)?;
    // SAFETY: every page was just read. What the program keeps there is its own affair: the VM is no sandbox.
    Ok(unsafe { std::slice::from_raw_parts(address as *const u8, length as usize) })
}

/// Checks that the program's range may be written.
pub fn check_writable(address: i64, length: i64) -> Outcome<()> {
    probe(address, length, forthbind_probe_write)
}

/// Copies `source`, which may overlap the target, to the program's memory.
#[inline]
pub fn write(address: i64, source: &[u8]) -> Outcome<()> {
    if !source.is_empty() {
        check_writable(address, source.len() as i64)?;
        // SAFETY: every page of the target was just written.
        unsafe { std::ptr::copy(source.as_ptr(), address as *mut u8, source.len()) };
    }
    Ok(())
}

#[inline]
pub fn fetch(address: i64) -> Outcome<i64> {
    Ok(i64::from_ne_bytes(bytes(address, CELL as i64)?.try_into().expect("one cell")))
}

#[inline]
pub fn store(address: i64, value: i64) -> Outcome<()> {
    write(address, &value.to_ne_bytes())
}

/// The cell at an address that may be wild; fit for a signal handler, as it allocates nothing.
pub fn peek(address: usize) -> Option<usize> {
    let readable = address.is_multiple_of(CELL) && forthbind_probe_read(address);
    // SAFETY: an aligned cell lies in one page, which was just read.
    readable.then(|| unsafe { (address as *const usize).read_volatile() })
}
