//! The first tier: threaded code, which costs next to nothing to make, and which counts how often it runs.
//!
//! A word is translated when it is first called. Each operation becomes the address of a handler and perhaps an
//! operand. The handlers are machine code that ends by jumping to the next one. Cranelift makes each once, when it is
//! first needed, and a primitive's comes from the very function that emits it in a compiled word.
//!
//! ```text
//! token   xt -> | the gate |      slot   xt + distance -> | code | calls left until it is hot |
//!                                                            |
//! code    | Literal | 5 | Call | xt | mark | Loop | rounds left | compiled loop | .. | + | JumpIfZero | place | Exit |
//!                                   ^ a return address points at a mark
//! ```
//! All stacks are in memory, and a call pushes its return address on the return stack, as in a classic Forth. So the
//! words that play with return addresses stay in this tier. Anything else comes in through the gate, whose two cells
//! end the run or stop a word that reaches for more:
//!
//! ```text
//! return stack   | BEYOND | halt | cells | return address | locals | leave | release | cells | ... <- rp
//!                          ^ base                                  ^ frame
//! ```
//! A word with locals keeps them in a frame, under two return addresses that free it: `release` then returns from the
//! word, and `leave`, which comes to the top after `R> DROP`, from its caller.

mod handlers;
mod layout;
mod loops;
mod trail;

pub use trail::ReturnTrail;

use super::{Compiler, Outline};
use crate::ir::{Reach, WordId};
use crate::sys::memory::CELL;
use crate::sys::os::mapping::Mapping;
use crate::throw::{Outcome, Throw, code};
use handlers::{Control, FRAME_HEADER, Handler};
use layout::Item;
use std::ops::Range;

/// The upper half of the cell that a return address points at. The lower half may name a word, for backtraces.
const MARK: u32 = 0xCA11_ED00;
/// Lies under the return address that the gate pushes.
pub const BEYOND: usize = 0xBE_70_4D_CA_11_E4;
/// In place of a slot's code: the word works on the top of its caller's return stack.
const BARE: usize = 1;
const NEVER: usize = i64::MAX as usize;
/// A recursion must turn hot before its frames take more of the return stack than this.
const ROOM_FOR_FRAMES: usize = 256 * 1024;

/// The first cells of the arena. The last three places are return addresses: a mark, a handler and its operand.
const ENTER_CELL: usize = 0;
const HALT: usize = CELL;
const RELEASE: usize = HALT + 3 * CELL;
const LEAVE: usize = RELEASE + 3 * CELL;
const FIRST_CODE: usize = LEAVE + 3 * CELL;

struct Translation {
    code: Range<usize>,
    word: WordId,
}

pub struct Threaded {
    arena: Mapping,
    slots: Mapping,
    /// From an xt to its slot.
    slot_distance: usize,
    /// In the order of their addresses.
    translations: Vec<Translation>,
    /// The code of each handler; 0 until it is needed.
    handlers: Vec<usize>,
}

impl Threaded {
    fn next_address(&self) -> usize {
        self.translations.last().map_or(self.arena.start() + FIRST_CODE, |last| last.code.end)
    }

    fn translation_at(&self, address: usize) -> Option<&Translation> {
        let after = self.translations.partition_point(|translation| translation.code.end <= address);
        self.translations.get(after).filter(|translation| translation.code.contains(&address))
    }

    fn known(&self, handler: Handler) -> Option<usize> {
        self.handlers.get(handler.index()).copied().filter(|&code| code != 0)
    }

    fn slot(&self, xt: i64) -> usize {
        self.slot_distance.wrapping_add(xt as usize)
    }

    /// A return stack's cells without the frames, whose buffers and padding may still hold old return addresses.
    fn outside_frames(&self, mut cells: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        let leave = self.arena.start() + LEAVE;
        std::iter::from_fn(move || {
            let cell = cells.next()?;
            if cell == leave {
                let size = cells.nth(1)?;
                cells.by_ref().take(size.saturating_sub(FRAME_HEADER) / CELL).for_each(drop);
            }
            Some(cell)
        })
    }

    pub fn contains(&self, address: usize) -> bool {
        self.arena.contains(address)
    }

    /// Frees the newest code, as far as it belongs to words from `first` on and is not in use.
    pub fn free_from(&mut self, first: WordId, is_in_use: impl Fn(Range<usize>) -> bool) {
        let kept = self.translations.iter().rposition(|translation| translation.word < first).map_or(0, |at| at + 1);
        let Some(start) = self.translations.get(kept).map(|oldest| oldest.code.start) else { return };
        if is_in_use(start..self.next_address()) {
            // Its words' numbers will be given to others.
            self.translations[kept..].iter_mut().for_each(|translation| translation.word = 0);
        } else {
            self.translations.truncate(kept);
        }
    }
}

impl Compiler<'_> {
    fn threaded(&self) -> &Threaded {
        self.jit.threaded.as_ref().expect("the gate comes first")
    }

    fn threaded_mut(&mut self) -> &mut Threaded {
        self.jit.threaded.as_mut().expect("the gate comes first")
    }

    fn map_threaded(&mut self) -> Outcome<()> {
        if self.jit.threaded.is_none() {
            let table = self.words.token_table();
            let map = |size| Mapping::data(size).map_err(|_| full());
            let (arena, slots) = (map(self.host.code.range().len())?, map(table.size)?);
            let slot_distance = slots.start().wrapping_sub(table.start);
            self.jit.threaded = Some(Threaded { arena, slots, slot_distance, translations: vec![], handlers: vec![] });
        }
        Ok(())
    }

    /// The entry of a word that is about to run for the first time.
    pub fn first_entry(&mut self, word: WordId) -> Outcome<usize> {
        self.map_threaded()?;
        let (slot, is_bare) = (self.threaded().slot(self.words.xt(word)), self.moves_callers_items(word));
        let is_threadable = match self.words.outline(word) {
            Outline::Primitive(primitive) => primitive.reach != Reach::Whole,
            Outline::Short(..) | Outline::Recorded(_) => true,
            Outline::Host | Outline::C => false,
        };
        if is_bare || !is_threadable {
            if is_bare {
                self.threaded().slots.release(slot, BARE);
            }
            return self.compile_entry(word);
        }
        let layout = self.layout(word);
        let calls = self
            .jit
            .patience
            .calls(layout.items.len())
            .min(ROOM_FOR_FRAMES.checked_div(layout.frame_size).unwrap_or(NEVER));
        if calls == 0 && self.is_compilable(word) {
            return self.compile_entry(word);
        }
        let gate = self.gate()?;
        let code = self.place(word, &layout.items)?;
        self.threaded().slots.release(slot + CELL, calls);
        self.threaded().slots.release(slot, code);
        Ok(gate)
    }

    /// The entry that replaces `entry`, now that the word has used up its calls.
    pub fn hot_entry(&mut self, word: WordId, entry: usize) -> Outcome<usize> {
        let threaded = self.threaded();
        let calls = threaded.slot(self.words.xt(word)) + CELL;
        // Another thread may have done it while this one waited for the lock.
        if threaded.known(Control::Gate.into()) != Some(entry) || threaded.slots.get(calls) >= Some(0) {
            return Ok(entry);
        }
        let entry = if self.is_compilable(word) { self.compile_entry(word)? } else { entry };
        self.threaded().slots.release(calls, NEVER);
        Ok(entry)
    }

    fn gate(&mut self) -> Outcome<usize> {
        let start = self.threaded().arena.start();
        let (gate, enter) = (self.handler(Control::Gate.into())?, self.handler(Control::Enter.into())?);
        self.threaded().arena.release(start + ENTER_CELL, enter);
        self.place_return(HALT, Control::Halt, 0).map(|()| gate)
    }

    fn place_return(&mut self, offset: usize, control: Control, operand: usize) -> Outcome<()> {
        let cells = [(MARK as usize) << 32, self.handler(control.into())?, operand];
        let arena = &self.threaded().arena;
        for (cell, address) in cells.into_iter().zip((arena.start() + offset..).step_by(CELL)) {
            arena.release(address, cell);
        }
        Ok(())
    }

    fn place(&mut self, word: WordId, items: &[Item]) -> Outcome<usize> {
        let (start, mut bytes) = (self.threaded().next_address(), Vec::with_capacity(items.len() * CELL));
        for &item in items {
            let cell = match item {
                Item::Handler(handler) => self.handler(handler)?,
                Item::Value(value) => value as usize,
                Item::Place(index) => start + index as usize * CELL,
            };
            bytes.extend_from_slice(&cell.to_ne_bytes());
        }
        let threaded = self.threaded_mut();
        threaded.arena.put(start, &bytes).ok_or_else(full)?;
        threaded.translations.push(Translation { code: start..start + bytes.len(), word });
        Ok(start)
    }
}

fn full() -> Throw {
    Throw::with(code::DICTIONARY_FULL, "there is no room for more compiled code: raise --dictionary")
}
