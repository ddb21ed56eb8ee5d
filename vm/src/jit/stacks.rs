//! The stacks while a word is emitted: their top items are SSA values, and the rest lie in memory.

use super::emit::Emitter;
use crate::ir::{Counts, DATA, FLOATS, RETURNS, STACKS};
use crate::sys::memory::CELL;
use crate::sys::thread::Registers;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value, types};
use std::mem::offset_of;

#[derive(Clone, Default)]
pub struct Stack {
    pub items: Vec<Value>,
    /// How far above the stack pointer the top of the part in memory lies, in bytes.
    pub offset: i32,
}

pub const ITEM_TYPES: [Type; 3] = [types::I64, types::F64, types::I64];
/// The data stack pointer is a variable of the function; the other two stay in the thread.
const POINTER_FIELDS: [usize; 3] = [0, offset_of!(Registers, context.fp), offset_of!(Registers, context.rp)];

impl Emitter<'_> {
    fn pointer(&mut self, stack: usize) -> Value {
        if stack == DATA { self.builder.use_var(self.sp) } else { self.field(POINTER_FIELDS[stack]) }
    }

    /// Moves the stack pointer so that the top of the part in memory lies `offset` above it.
    fn rebase(&mut self, stack: usize, offset: i32) {
        let distance = std::mem::replace(&mut self.stacks[stack].offset, offset) - offset;
        if distance != 0 {
            let pointer = self.pointer(stack);
            let moved = self.add_constant(pointer, distance.into());
            if stack == DATA {
                self.builder.def_var(self.sp, moved)
            } else {
                self.set_field(POINTER_FIELDS[stack], moved)
            }
        }
    }

    /// Has at least `count` items in registers. The loads stay even if unused, so an underflow hits the guard page.
    pub fn fill(&mut self, stack: usize, count: usize) {
        while self.stacks[stack].items.len() < count {
            let (pointer, offset) = (self.pointer(stack), self.stacks[stack].offset);
            let item = self.ins().load(ITEM_TYPES[stack], MemFlagsData::new(), pointer, offset);
            self.stacks[stack].items.insert(0, item);
            self.stacks[stack].offset += CELL as i32;
        }
    }

    /// Has at most `count` items in registers.
    pub fn spill(&mut self, stack: usize, count: usize) {
        let surplus = self.stacks[stack].items.len().saturating_sub(count);
        for item in self.stacks[stack].items.drain(..surplus).collect::<Vec<_>>() {
            self.stacks[stack].offset -= CELL as i32;
            let (pointer, offset) = (self.pointer(stack), self.stacks[stack].offset);
            self.ins().store(MemFlagsData::new(), item, pointer, offset);
        }
    }

    /// Brings the stacks to the shape that a label expects, and gives the items that go there in registers.
    pub fn conform(&mut self, counts: Counts, data_offset: &mut Option<i32>) -> Vec<Value> {
        for stack in STACKS {
            self.fill(stack, counts[stack] as usize);
            self.spill(stack, counts[stack] as usize);
            let offset = if stack == DATA { *data_offset.get_or_insert(self.stacks[DATA].offset) } else { 0 };
            self.rebase(stack, offset);
        }
        self.stacks.iter().flat_map(|stack| stack.items.clone()).collect()
    }

    pub fn flush_stack(&mut self, stack: usize) {
        self.spill(stack, 0);
        self.rebase(stack, 0);
    }

    /// Puts the data and float stacks in memory, and gives the data stack pointer.
    pub fn flush(&mut self) -> Value {
        self.flush_stack(DATA);
        self.flush_stack(FLOATS);
        self.pointer(DATA)
    }

    /// The top of the part of a stack that is in memory.
    pub fn memory_top(&mut self, stack: usize) -> Value {
        let pointer = self.pointer(stack);
        self.add_constant(pointer, self.stacks[stack].offset.into())
    }

    pub fn pop_from(&mut self, stack: usize) -> Value {
        self.fill(stack, 1);
        self.stacks[stack].items.pop().expect("just filled")
    }

    /// The top `count` items, deepest first.
    pub fn take(&mut self, stack: usize, count: usize) -> Vec<Value> {
        self.fill(stack, count);
        let items = &mut self.stacks[stack].items;
        items.split_off(items.len() - count)
    }

    pub fn pop(&mut self) -> Value {
        self.pop_from(DATA)
    }

    pub fn pop_all<const N: usize>(&mut self) -> [Value; N] {
        self.take(DATA, N).try_into().expect("N items")
    }

    pub fn push(&mut self, item: Value) {
        self.stacks[DATA].items.push(item);
    }

    pub fn push_float(&mut self, item: Value) {
        self.stacks[FLOATS].items.push(item);
    }

    /// Replaces the top `count` items with those at the places in `order`, counted from the deepest.
    pub fn shuffle(&mut self, stack: usize, count: usize, order: &[usize]) {
        let items = self.take(stack, count);
        self.stacks[stack].items.extend(order.iter().map(|&place| items[place]));
    }

    pub fn transfer(&mut self, from: usize, to: usize, count: usize) {
        let items = self.take(from, count);
        self.stacks[to].items.extend(items);
    }

    /// Pushes a copy of the return stack's item that lies under `depth` others.
    pub fn copy_return_item(&mut self, depth: usize) {
        self.fill(RETURNS, depth + 1);
        let items = &self.stacks[RETURNS].items;
        self.push(items[items.len() - 1 - depth]);
    }
}
