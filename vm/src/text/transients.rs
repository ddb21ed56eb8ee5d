//! The strings that interpreted `S"` and its kin give.

use super::input;
use crate::runtime::Machine;
use crate::throw::Outcome;
use std::collections::VecDeque;

const KEPT: usize = 64;

/// A thread's latest strings, the newest first.
#[derive(Default)]
struct Transients(VecDeque<Box<[u8]>>);

/// Keeps `text`, with a zero byte after it, until many more such strings have been made. Gives its address.
pub fn keep(machine: &mut Machine, text: &[u8]) -> i64 {
    let kept = &machine.thread_state::<Transients>().0;
    let is_being_read = |old: &[u8]| {
        input::stack(machine).iter().any(|source| old.as_ptr_range().contains(&(source.address() as *const u8)))
    };
    let oldest = (KEPT - 1..kept.len()).rfind(|&at| !is_being_read(&kept[at]));
    let kept = &mut machine.thread_state_mut::<Transients>().0;
    if let Some(oldest) = oldest {
        kept.remove(oldest);
    }
    kept.push_front([text, &[0]].concat().into());
    kept[0].as_mut_ptr() as i64
}

/// Pushes such a copy as `c-addr u`.
pub fn push(machine: &mut Machine, text: &[u8]) -> Outcome<()> {
    let address = keep(machine, text);
    machine.push_all([address, text.len() as i64])
}
