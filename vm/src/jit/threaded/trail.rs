//! Reading a backtrace from machine frames and, where those show threaded code, from the return stack.

use super::handlers::Control;
use super::{BEYOND, Compiler, MARK, Translation};
use crate::ir::{Frame, WordId};
use crate::sys::memory::CELL;
use rustc_hash::FxHashMap;

/// A thread's return stack at a throw, from which the threaded words of a backtrace are read.
pub struct ReturnTrail<'a> {
    /// Where the innermost word stood, if it was not in a call.
    pub ip: usize,
    pub cells: &'a mut dyn Iterator<Item = usize>,
}

/// For each translation that has been met, the index of each operation's first cell. A recursion meets one often.
type Starts = FxHashMap<usize, Vec<u32>>;

impl Compiler<'_> {
    /// The words that were running at a throw, innermost first, from the addresses in its machine frames.
    pub fn backtrace(&mut self, addresses: impl Iterator<Item = usize>, mut trail: ReturnTrail) -> Vec<Frame> {
        let (mut frames, mut was_handler) = (Vec::new(), false);
        for address in addresses {
            frames.extend(self.jit.backend.frames_at(address));
            let Some((threaded, function)) = self.jit.threaded.as_ref().zip(self.jit.backend.start_of(address)) else {
                continue;
            };
            // A run of threaded code shows as a handler and then the gate, though a signal may hide either.
            let is_gate = threaded.known(Control::Gate.into()) == Some(function);
            let is_handler = !is_gate && threaded.handlers.contains(&function);
            if is_handler || is_gate && !was_handler {
                self.trace_run(&mut trail, &mut frames);
            }
            was_handler = is_handler;
        }
        frames.retain(|frame| frame.word != 0);
        frames
    }

    /// Adds the words of the innermost run that is left in `trail`.
    fn trace_run(&mut self, trail: &mut ReturnTrail, frames: &mut Vec<Frame>) {
        let mut starts = Starts::default();
        if let Some(frame) = self.frame_at(std::mem::take(&mut trail.ip), &mut starts) {
            let written = self.words.outline(frame.word).operations().get(frame.at as usize).and_then(|op| op.callee());
            frames.extend(written.map(Frame::of).into_iter().chain([frame]));
        }
        let run = self.threaded().outside_frames(&mut trail.cells).take_while(|&cell| cell != BEYOND);
        for cell in run.collect::<Vec<_>>() {
            if let Some(mark) = self.threaded().arena.get(cell).filter(|mark| (mark >> 32) as u32 == MARK)
                && let Some(frame) = self.frame_at(cell, &mut starts)
            {
                frames.extend([Frame::of(mark as WordId), frame]);
            }
        }
    }

    fn frame_at(&mut self, address: usize, starts: &mut Starts) -> Option<Frame> {
        let &Translation { ref code, word } = self.threaded().translation_at(address)?;
        let code = code.clone();
        let lay_out = || self.layout_again(word, &code).map(|layout| layout.starts).unwrap_or_default();
        let starts = starts.entry(code.start).or_insert_with(lay_out);
        let begun = starts.partition_point(|&start| code.start + start as usize * CELL <= address);
        Some(Frame { word, at: (begun as u32).checked_sub(1).unwrap_or(Frame::NOWHERE) })
    }
}
