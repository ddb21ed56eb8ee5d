//! Mapped regions with guard pages.

use crate::sys::memory::CELL;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

pub const SMALLEST_PAGE: usize = 4096;
/// Wide enough that no single Forth word steps over it, and whole pages on any kernel.
pub const GUARD: usize = 64 * 1024;

/// The kernel chooses it: on Arm, 4, 16 or 64 KiB.
fn page_size() -> usize {
    // SAFETY: the call takes no address.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// Zeroed memory between two guards. Pages cost nothing until they are touched.
pub struct Mapping {
    start: usize,
    length: usize,
}

impl Mapping {
    pub fn data(length: usize) -> io::Result<Self> {
        Self::new(0, length, libc::PROT_READ | libc::PROT_WRITE)
    }

    /// Below 2 GiB if there is room, where an address fits into an instruction and needs no register. It stays far
    /// from the small numbers that a program may use as addresses by mistake.
    pub fn low_data(length: usize) -> io::Result<Self> {
        Self::new(0x6000_0000, length, libc::PROT_READ | libc::PROT_WRITE)
    }

    /// Writable and executable at once: other threads run a page's words while more are added to it.
    pub fn code(length: usize) -> io::Result<Self> {
        Self::new(0, length, libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC)
    }

    fn new(wished_place: usize, length: usize, protection: i32) -> io::Result<Self> {
        if length > 1 << 46 {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        let length = length.max(1).next_multiple_of(page_size());
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a fresh anonymous mapping overlaps nothing; the place is only a hint.
        let base = unsafe { libc::mmap(wished_place as *mut _, length + 2 * GUARD, libc::PROT_NONE, flags, -1, 0) };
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

    /// Stores a cell that other threads read without a lock, after all that this thread has written before.
    pub fn release(&self, address: usize, value: usize) {
        assert!(self.holds(address, CELL) && address.is_multiple_of(CELL));
        // SAFETY: the cell is aligned and lies inside the mapping, which holds no Rust value.
        unsafe { AtomicUsize::from_ptr(address as *mut usize) }.store(value, Ordering::Release);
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

/// Bytes that are all about to be written. Many of them get large pages, as a fault costs more than filling a page.
pub struct Buffer {
    mapping: Mapping,
    start: usize,
    length: usize,
}

impl Buffer {
    pub fn new(length: usize) -> io::Result<Self> {
        const LARGE_PAGE: usize = 2 << 20;
        let in_large_pages = length - length % LARGE_PAGE;
        let alignment = if in_large_pages == 0 { SMALLEST_PAGE } else { LARGE_PAGE };
        let mapping = Mapping::data(length.saturating_add(alignment))?;
        let start = mapping.start.next_multiple_of(alignment);
        if in_large_pages > 0 {
            // SAFETY: the range lies inside the mapping, and the advice changes none of its bytes.
            unsafe { libc::madvise(start as *mut _, in_large_pages, libc::MADV_HUGEPAGE) };
        }
        populate(start + in_large_pages..start + length);
        Ok(Self { mapping, start, length })
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.mapping.slice(self.start, self.length)
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the range lies inside the mapping, which is writable and which nothing else refers to.
        unsafe { std::slice::from_raw_parts_mut(self.start as *mut u8, self.length) }
    }
}

/// Reserves room for `count` more items that are all about to be written, and gets its pages.
pub fn reserve_pages<T>(items: &mut Vec<T>, count: usize) {
    items.reserve(count);
    let room = items.spare_capacity_mut()[..count].as_mut_ptr_range();
    populate(room.start as usize..room.end as usize);
}

/// Gets the whole pages of a range at once, for half the cost of their faults. A kernel before 5.14 does nothing.
fn populate(range: Range<usize>) {
    let (start, end) = (range.start.next_multiple_of(page_size()), range.end - range.end % page_size());
    if start < end {
        // SAFETY: the advice changes no byte.
        unsafe { libc::madvise(start as *mut _, end - start, libc::MADV_POPULATE_WRITE) };
    }
}

/// How many bytes the process may map, as `ulimit -v` sets it.
pub fn address_space() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: `limit` is a valid place for the answer.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur as usize
}
