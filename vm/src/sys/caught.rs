//! What the latest throws that `CATCH` has taken left in the registers and on the return stack. If `THROW` passes one
//! on, its backtrace starts with this. Nothing is looked up here, as most throws are never shown.

use super::memory::CELL;
use super::thread::{Register, TRACE_DEPTH, Thread};

/// How many `CATCH`es a throw can pass and still know where it began.
const KEPT: usize = 8;

/// How much of the return stack is kept of each. Locals of threaded code take their share.
const RETURN_CELLS: usize = 192;

/// Up to `N` cells, the innermost first.
pub struct Cells<const N: usize> {
    length: Register,
    cells: [Register; N],
}

#[derive(Default)]
pub struct Caught {
    pub code: Register,
    pub ip: Register,
    /// The return addresses in machine frames, and the cells of the return stack, from the throw up to the `CATCH`.
    pub addresses: Cells<TRACE_DEPTH>,
    pub returns: Cells<RETURN_CELLS>,
    /// The next two addresses and the next cell, which tell the word that holds the `CATCH`.
    pub catcher_addresses: [Register; 2],
    pub catcher_return: Register,
}

pub struct CaughtThrows {
    count: Register,
    /// A ring. It is on the heap, since a thread's registers are made on its stack, and C may have made that small.
    throws: Box<[Caught]>,
}

impl Default for CaughtThrows {
    fn default() -> Self {
        Self { count: Register::default(), throws: (0..KEPT).map(|_| Caught::default()).collect() }
    }
}

impl<const N: usize> Default for Cells<N> {
    fn default() -> Self {
        Self { length: Register::default(), cells: std::array::from_fn(|_| Register::default()) }
    }
}

impl<const N: usize> Cells<N> {
    #[inline]
    fn set(&self, values: impl Iterator<Item = usize>) {
        self.length.set(self.cells.iter().zip(values).map(|(cell, value)| cell.set(value)).count());
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.cells[..self.length.get()].iter().map(Register::get)
    }
}

impl CaughtThrows {
    #[inline]
    pub fn forget(&self) {
        self.count.set(0);
    }

    /// For a code that has come anew, as an I/O result. No throw has the code 0.
    pub fn forget_code(&self, code: i64) {
        self.newest_first().filter(|caught| caught.code.get() as i64 == code).for_each(|caught| caught.code.set(0));
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &Caught> {
        (0..self.count.get()).rev().take(KEPT).map(|index| &self.throws[index % KEPT])
    }
}

/// Runs once a `CATCH` has taken a throw and put the return stack back. `place` stands for its code, and `outer` is
/// the address that this code returns to.
pub extern "C" fn keep(thread: &Thread, code: i64, place: usize, outer: usize) {
    let registers = &thread.registers;
    let rp = registers.context.rp.get();
    let count = registers.caught.count.get();
    let kept = &registers.caught.throws[count % KEPT];
    kept.code.set(code as usize);
    kept.ip.set(registers.ip.take());
    kept.addresses.set(registers.trace.iter().take(registers.trace_length.get()).map(Register::get));
    let cell = |address| thread.returns.get(address).unwrap_or(0) as usize;
    kept.returns.set((registers.thrown_rp.get()..rp).step_by(CELL).map(cell));
    kept.catcher_addresses[0].set(place);
    kept.catcher_addresses[1].set(outer);
    kept.catcher_return.set(cell(rp));
    registers.caught.count.set(count + 1);
}
