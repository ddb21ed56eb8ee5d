//! Memory for machine code. [`CodeArena::publish`] is the one way in.

use super::arch;
use super::gate::Host;
use super::memory::CELL;
use super::os::mapping::Mapping;
use std::io;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering, fence};

pub struct CodeArena(Mapping);

impl CodeArena {
    pub fn new(size: usize) -> io::Result<Self> {
        Mapping::code(size).map(Self)
    }

    pub fn range(&self) -> Range<usize> {
        self.0.start()..self.0.end()
    }

    pub fn contains(&self, address: usize) -> bool {
        self.0.contains(address)
    }

    /// Copies `code` to `start`, if it fits. A thread that learns the address afterwards finds the code whole.
    pub fn publish(&self, start: usize, code: &[u8]) -> Option<()> {
        self.0.put(start, code)?;
        arch::flush_instruction_cache(start..start + code.len());
        fence(Ordering::Release);
        Some(())
    }
}

/// Leaves are callbacks that need no gate: a comparator, say, that calls nothing and saves no register is a plain C
/// function. They live in slots of one arena for the whole process, so that the fault handler can tell one, and its VM,
/// from the address alone. It then turns the call into a gated one that throws.
///
/// ```text
/// slot -> | code ... | the VM's Host |
/// ```
static LEAVES: OnceLock<Option<CodeArena>> = OnceLock::new();
static LEAF_BYTES_USED: AtomicUsize = AtomicUsize::new(0);
const LEAF_SLOT: usize = 256;
const LEAF_SLOTS: usize = 4096;

/// Places `code` if it has no frame to undo and there is room.
pub fn publish_leaf(host: &Host, code: &[u8]) -> Option<usize> {
    if code.len() > LEAF_SLOT - CELL || !arch::has_bare_frame(code) {
        return None;
    }
    let arena = LEAVES.get_or_init(|| CodeArena::new(LEAF_SLOT * LEAF_SLOTS).ok()).as_ref()?;
    let mut slot = code.to_vec();
    slot.resize(LEAF_SLOT - CELL, 0);
    slot.extend(host.address().to_ne_bytes());
    let start = arena.range().start + LEAF_BYTES_USED.fetch_add(LEAF_SLOT, Ordering::Relaxed);
    arena.publish(start, &slot).map(|()| start)
}

/// The address of the `Host` whose leaf holds `address`.
pub fn leaf_owner(address: usize) -> Option<usize> {
    let arena = LEAVES.get()?.as_ref().filter(|arena| arena.contains(address))?;
    arena.0.get((address | (LEAF_SLOT - 1)) + 1 - CELL).map(|host| host as usize)
}
