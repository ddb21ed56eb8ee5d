//! Access to addresses that a Forth program supplies. Each page is probed first, so a bad address is a throw.

use super::arch::{forthbind_probe_read, forthbind_probe_write};
use super::os::mapping::SMALLEST_PAGE;
use crate::throw::{Outcome, Throw, code};

pub const CELL: usize = 8;

#[inline]
fn probe(address: i64, length: i64, touch: extern "C" fn(usize) -> bool) -> Outcome<()> {
    let mut page = address as usize;
    let end = page.checked_add(length as usize).filter(|_| length >= 0).ok_or_else(|| bad_length(length))?;
    while page < end {
        if !touch(page) {
            return Err(bad_address(page));
        }
        page = (page | (SMALLEST_PAGE - 1)) + 1;
    }
    Ok(())
}

#[cold]
fn bad_length(length: i64) -> Throw {
    Throw::with(code::BAD_ADDRESS, format!("invalid memory range: its length is {length}"))
}

#[cold]
fn bad_address(address: usize) -> Throw {
    Throw::with(code::BAD_ADDRESS, format!("invalid memory address ${address:X}"))
}

/// What must be borrowed mutably for Forth to run on this thread.
pub trait RunsForth {}

/// The program's bytes, for as long as `_owner` is borrowed, so that the program cannot free them meanwhile. What its
/// other threads do is its own affair: the VM is no sandbox.
#[inline]
pub fn borrow(_owner: &impl RunsForth, address: i64, length: i64) -> Outcome<&[u8]> {
    if length == 0 {
        return Ok(&[]);
    }
    probe(address, length, forthbind_probe_read)?;
    // SAFETY: every page was just read, and stays mapped as said above.
    Ok(unsafe { std::slice::from_raw_parts(address as *const u8, length as usize) })
}

/// Checks that the program's range may be written.
pub fn check_writable(address: i64, length: i64) -> Outcome<()> {
    probe(address, length, forthbind_probe_write)
}

/// Copies `source` to the program's memory.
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
    probe(address, CELL as i64, forthbind_probe_read)?;
    // SAFETY: the cell's pages were just read.
    Ok(unsafe { (address as *const i64).read_unaligned() })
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
