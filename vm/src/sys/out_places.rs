//! A thread's places for out-parameters. The words that use them are in `forth/idioms.fth`.
//!
//! The places that wait form a stack in a ring of records. Each `+out` draws a ticket that no other has had, whose low
//! bits are the record's index. A record that has been used again has another ticket, and so `out>` can tell.
//!
//! ```text
//! newest --> | ticket | the ticket below | address | unused | 16 bytes |
//! ```
//!
//! So `newest` is all that `CATCH` has to put back.

use std::cell::Cell;

pub const OUT_PLACES: usize = 32;

#[repr(C, align(16))]
#[derive(Default)]
pub struct OutRecord([Cell<usize>; 6]);

#[repr(C)]
#[derive(Default)]
pub struct OutPlaces {
    /// Zero if none is waiting.
    pub newest: Cell<usize>,
    /// The latest ticket, without its low bits.
    pub count: Cell<usize>,
    pub records: [OutRecord; OUT_PLACES],
}
