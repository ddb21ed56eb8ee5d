//! Callbacks that need no gate. A comparator, say, that calls nothing and saves no register is a plain C function.
//!
//! They live in slots of one arena for the whole process, so that the fault handler can tell one, and its VM, from the
//! address alone. It then turns the call into a gated one that throws.

use crate::machine::Shared;
use crate::native::memory::{CELL, Mapping};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A slot holds the code, and in its last cell the VM.
const SLOT: usize = 256;
const SLOTS: usize = 4096;
/// `push rbp; mov rbp, rsp`
const PROLOGUE: [u8; 4] = [0x55, 0x48, 0x89, 0xE5];
/// The two forms of `sub rsp, n`, which comes next if registers are saved.
const FRAME_MAKERS: [[u8; 3]; 2] = [[0x48, 0x83, 0xEC], [0x48, 0x81, 0xEC]];

static ARENA: OnceLock<Option<Mapping>> = OnceLock::new();
static USED: AtomicUsize = AtomicUsize::new(0);

/// Places `code` if it has no frame to undo and there is room.
pub fn install(shared: &Shared, code: &[u8]) -> Option<usize> {
    let rest = code.strip_prefix(&PROLOGUE)?;
    if code.len() > SLOT - CELL || FRAME_MAKERS.iter().any(|maker| rest.starts_with(maker)) {
        return None;
    }
    let arena = ARENA.get_or_init(|| Mapping::code(SLOT * SLOTS).ok()).as_ref()?;
    let start = arena.start() + USED.fetch_add(SLOT, Relaxed);
    arena.put(start + SLOT - CELL, &(std::ptr::from_ref(shared) as usize).to_ne_bytes())?;
    arena.put(start, code).map(|()| start)
}

/// The VM whose leaf holds `address`.
pub fn owner(address: usize) -> Option<usize> {
    let arena = ARENA.get()?.as_ref().filter(|arena| arena.contains(address))?;
    arena.get((address | (SLOT - 1)) + 1 - CELL).map(|shared| shared as usize)
}
