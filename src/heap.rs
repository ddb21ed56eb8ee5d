//! The program's allocator, which has a quick way with small blocks for a process that only imports and ends.
//!
//! An import of GTK takes and frees millions of small strings and nodes, and spends a fifth of its time in `malloc`.
//! The usual replacements reserve address space and start up in every process, which a Forth under `ulimit -v` cannot
//! spare. This one is `malloc` until [`hurry`] is called. From then on each thread keeps the small blocks that it frees
//! in a list for each size, and cuts new ones from chunks that are never given back.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, null_mut};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Small blocks are aligned to this, and their sizes are rounded up to it, in a hurry or not.
const STEP: usize = 16;
const LARGEST_SMALL: usize = 512;
const CHUNK: usize = 64 << 10;

static IS_HURRIED: AtomicBool = AtomicBool::new(false);

/// The allocator.
pub struct Heap;

struct Stock {
    /// The first free block of each size. A free block starts with the address of the next.
    free: [Cell<*mut u8>; LARGEST_SMALL / STEP + 1],
    /// What is left of the latest chunk.
    rest: Cell<(*mut u8, usize)>,
}

thread_local! {
    static STOCK: Stock = const {
        Stock { free: [const { Cell::new(null_mut()) }; LARGEST_SMALL / STEP + 1], rest: Cell::new((null_mut(), 0)) }
    };
}

/// There is no way back. It must be called before any other thread starts.
pub fn hurry() {
    forthbind_common::os::widen_heap();
    IS_HURRIED.store(true, Relaxed);
}

/// The layout that a small block really has.
fn small(layout: Layout) -> Option<Layout> {
    let is_small = layout.size() <= LARGEST_SMALL && layout.align() <= STEP;
    is_small.then(|| Layout::from_size_align(layout.size().next_multiple_of(STEP), STEP).ok())?
}

impl Stock {
    #[inline]
    fn take(&self, size: usize) -> *mut u8 {
        let list = &self.free[size / STEP];
        if list.get().is_null() {
            return self.cut(size);
        }
        // SAFETY: `give` has put an address at the start of this block, which nothing else uses.
        list.replace(unsafe { list.get().cast::<*mut u8>().read() })
    }

    fn cut(&self, size: usize) -> *mut u8 {
        let (mut start, mut length) = self.rest.get();
        if length < size {
            // SAFETY: the size is not zero, and is a multiple of the alignment, which is a power of two.
            (start, length) = (unsafe { System.alloc(Layout::from_size_align_unchecked(CHUNK, STEP)) }, CHUNK);
        }
        if !start.is_null() {
            self.rest.set((start.wrapping_add(size), length - size));
        }
        start
    }

    /// # Safety
    ///
    /// `block` is a small block of this size that nothing uses any more.
    unsafe fn give(&self, block: *mut u8, size: usize) {
        // SAFETY: it is aligned, and has room for an address.
        unsafe { block.cast::<*mut u8>().write(self.free[size / STEP].replace(block)) };
    }
}

// SAFETY: a small block always has its rounded layout, so one from `System` may join a list. One from a chunk never
// reaches `System`, since the hurry has no end. Every other block is `System`'s alone.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match small(layout) {
            Some(small) if IS_HURRIED.load(Relaxed) => STOCK.with(|stock| stock.take(small.size())),
            // SAFETY: the size is not zero, as the caller promises.
            small => unsafe { System.alloc(small.unwrap_or(layout)) },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: `alloc` gave this block for this layout, as the caller promises.
        unsafe {
            match small(layout) {
                Some(small) if IS_HURRIED.load(Relaxed) => STOCK.with(|stock| stock.give(block, small.size())),
                small => System.dealloc(block, small.unwrap_or(layout)),
            }
        }
    }

    /// `System` knows when large blocks are zero already, and so leaves their pages untouched.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the size is not zero, as the caller promises, and a block that is not null has that size.
        unsafe {
            if small(layout).is_none() {
                return System.alloc_zeroed(layout);
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `block` has `layout`, and that `size` makes a valid one. A new block does
        // not overlap it.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            match (small(layout), small(wanted)) {
                (None, None) => return System.realloc(block, layout, size),
                (old, new) if old == new => return block,
                _ => {}
            }
            let moved = self.alloc(wanted);
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
