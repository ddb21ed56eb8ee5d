//! The stacks and the program's memory, as words written in Rust use them.

use super::Machine;
use crate::ir::WordId;
use crate::sys::memory::{self, CELL};
use crate::sys::os::mapping::Mapping;
use crate::sys::thread::Register;
use crate::throw::{Outcome, Throw, code};
use smallvec::SmallVec;

/// A copy of a string of the program's, which stays whole whatever runs next, and the place that it was copied from.
#[derive(Clone)]
pub struct Text {
    pub address: i64,
    bytes: SmallVec<[u8; 64]>,
}

impl Text {
    #[inline]
    pub fn new(address: i64, bytes: &[u8]) -> Self {
        Self { address, bytes: SmallVec::from_slice(bytes) }
    }

    /// The original, as `c-addr u`.
    #[inline]
    pub fn cells(&self) -> [i64; 2] {
        [self.address, self.len() as i64]
    }
}

impl std::ops::Deref for Text {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

impl memory::RunsForth for Machine {}

impl Machine {
    #[inline]
    pub fn push(&mut self, value: i64) -> Outcome<()> {
        push_on(&self.thread().data, &self.registers().context.sp, value)
            .ok_or_else(|| Throw::new(code::STACK_OVERFLOW))
    }

    #[inline]
    pub fn pop(&mut self) -> Outcome<i64> {
        pop_from(&self.thread().data, &self.registers().context.sp).ok_or_else(|| Throw::new(code::STACK_UNDERFLOW))
    }

    pub fn push_float(&mut self, value: f64) -> Outcome<()> {
        push_on(&self.thread().floats, &self.registers().context.fp, value.to_bits() as i64)
            .ok_or_else(|| Throw::new(code::FLOAT_OVERFLOW))
    }

    pub fn pop_float(&mut self) -> Outcome<f64> {
        let bits = pop_from(&self.thread().floats, &self.registers().context.fp);
        bits.map(|bits| f64::from_bits(bits as u64)).ok_or_else(|| Throw::new(code::FLOAT_UNDERFLOW))
    }

    #[inline]
    pub fn push_all<const N: usize>(&mut self, values: [i64; N]) -> Outcome<()> {
        values.into_iter().try_for_each(|value| self.push(value))
    }

    /// The top `N` cells, in the order of a stack comment.
    #[inline]
    pub fn pop_all<const N: usize>(&mut self) -> Outcome<[i64; N]> {
        let mut values = [0; N];
        for value in values.iter_mut().rev() {
            *value = self.pop()?;
        }
        Ok(values)
    }

    /// A count and that many cells under it, top first.
    pub fn pop_counted(&mut self) -> Outcome<Vec<i64>> {
        (0..self.pop()? as u64).map(|_| self.pop()).collect()
    }

    pub fn push_flag(&mut self, flag: bool) -> Outcome<()> {
        self.push(-i64::from(flag))
    }

    pub fn push_double(&mut self, value: i128) -> Outcome<()> {
        self.push_all([value as i64, (value >> 64) as i64])
    }

    pub fn pop_double(&mut self) -> Outcome<i128> {
        self.pop_all().map(|[low, high]| i128::from(high) << 64 | i128::from(low as u64))
    }

    #[inline]
    pub fn push_word(&mut self, word: WordId) -> Outcome<()> {
        let xt = self.give_xt(word);
        self.push(xt)
    }

    #[inline]
    pub fn pop_word(&mut self) -> Outcome<WordId> {
        let xt = self.pop()?;
        self.dictionary.word_of(xt)
    }

    pub fn depth(&self) -> usize {
        self.thread().data.end().saturating_sub(self.registers().context.sp.get()) / CELL
    }

    pub fn float_depth(&self) -> usize {
        self.thread().floats.end().saturating_sub(self.registers().context.fp.get()) / CELL
    }

    /// Pops `c-addr u`, and copies the string.
    #[inline]
    pub fn pop_string(&mut self) -> Outcome<Text> {
        let [address, length] = self.pop_all()?;
        self.bytes(address, length).map(|bytes| Text::new(address, bytes))
    }

    /// The program's bytes, without a copy. No Forth can run on this thread while they are borrowed.
    #[inline]
    pub fn bytes(&self, address: i64, length: i64) -> Outcome<&[u8]> {
        memory::borrow(self, address, length)
    }
}

#[inline]
fn push_on(stack: &Mapping, pointer: &Register, value: i64) -> Option<()> {
    let top = pointer.get().wrapping_sub(CELL);
    stack.put(top, &value.to_ne_bytes()).map(|()| pointer.set(top))
}

#[inline]
fn pop_from(stack: &Mapping, pointer: &Register) -> Option<i64> {
    stack.get(pointer.get()).inspect(|_| pointer.set(pointer.get() + CELL))
}
