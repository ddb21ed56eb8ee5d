//! Compiling a loop that has turned hot while its word is running.
//!
//! The loop becomes a function of its own, `( i*x frame -- j*x ip )`. It takes the stacks and the locals as the threaded
//! code has them, and on any way out puts them back and says where that code goes on. So it serves the run under way,
//! later runs, and words that can never be compiled as a whole.

use super::layout::{Layout, access_of};
use super::{Compiler, NEVER, Translation};
use crate::ir::{Builtin, Frame, Label, LocalKind, Op, Slot};
use crate::sys::memory::CELL;
use crate::throw::Outcome;
use std::collections::BTreeMap;
use std::ops::Range;

impl Compiler<'_> {
    /// Deals with the loop whose `Loop` handler stands at `ip`.
    pub fn compile_hot_loop(&mut self, ip: usize) -> Outcome<()> {
        let [rounds, compiled, needed] = [1, 2, 3].map(|operand| ip + operand * CELL);
        // Another thread may have done it while this one waited for the lock.
        if self.threaded().arena.get(compiled) == Some(0)
            && let Some((code, cells)) = self.compile_loop_at(ip)?
        {
            self.threaded().arena.release(needed, cells as usize * CELL);
            self.threaded().arena.release(compiled, code);
        }
        self.threaded().arena.release(rounds, NEVER);
        Ok(())
    }

    fn compile_loop_at(&mut self, ip: usize) -> Outcome<Option<(usize, u32)>> {
        let Some(&Translation { ref code, word }) = self.threaded().translation_at(ip) else { return Ok(None) };
        let code = code.clone();
        let Some(layout) = self.layout_again(word, &code) else { return Ok(None) };
        let ops = self.words.outline(word).operations();
        let first = layout.starts.partition_point(|&start| code.start + start as usize * CELL <= ip) - 1;
        let Some(&Op::Label(label)) = ops.get(first) else { return Ok(None) };
        let Some(last) = Op::loop_ends(&ops)[label as usize] else { return Ok(None) };
        // The compiled loop keeps return stack items in registers, where no pointer would find them.
        if ops.iter().filter_map(Op::callee).any(|callee| self.is_return_pointer(callee)) {
            return Ok(None);
        }
        let (function, origins) = self.loop_as_function(&ops, first..last + 1, &layout, code.start);
        if !self.is_compilable_loop(&function) {
            return Ok(None);
        }
        let origin = |at: u32| origins.get(at as usize).copied().unwrap_or(Frame::NOWHERE);
        self.compile_loop(word, &ops, &function, origin).map(Some)
    }

    /// Gives the operations, and up to the loop's end the index in `ops` of each.
    fn loop_as_function(&self, ops: &[Op], span: Range<usize>, layout: &Layout, code: usize) -> (Vec<Op>, Vec<u32>) {
        let frame = Slot { index: Op::local_count(ops), kind: LocalKind::Cell };
        let (exit, end): (Label, Label) = (Op::label_count(ops), Op::label_count(ops) + 1);
        let address_of = |slot: Slot| {
            [Op::GetLocal(frame), Op::Literal(layout.offsets[slot.index as usize].into()), self.call_of(Builtin::Plus)]
        };
        let leave_to = |at: usize| [Op::Literal((code + layout.starts[at] as usize * CELL) as i64), Op::Jump(end)];

        // Each local that the loop uses, and whether it changes it.
        let mut locals: BTreeMap<u32, (Slot, bool)> = BTreeMap::new();
        let (mut body, mut is_target) = (Vec::new(), vec![false; end as usize]);
        let mut body_origins = Vec::new();
        for (at, &op) in (span.start as u32..).zip(&ops[span.clone()]) {
            match op {
                Op::GetLocal(slot @ Slot { kind: LocalKind::Buffer(_), .. }) => body.extend(address_of(slot)),
                Op::GetLocal(slot) | Op::SetLocal(slot) => {
                    locals.entry(slot.index).or_insert((slot, false)).1 |= op == Op::SetLocal(slot);
                    body.push(op);
                }
                Op::Jump(label) | Op::JumpIfZero(label) => {
                    is_target[label as usize] = true;
                    body.push(op);
                }
                Op::Exit => body.push(Op::Jump(exit)),
                _ => body.push(op),
            }
            body_origins.resize(body.len(), at);
        }
        let access = |slot: Slot, is_store| self.call_of(access_of(slot.kind, is_store).expect("no buffer"));

        let mut function = vec![Op::SetLocal(frame)];
        for &(slot, _) in locals.values() {
            function.extend(address_of(slot).into_iter().chain([access(slot, false), Op::SetLocal(slot)]));
        }
        let origins = function.iter().map(|_| Frame::NOWHERE).chain(body_origins).collect();
        function.extend(body.into_iter().chain(leave_to(span.end)));
        for (at, &op) in ops.iter().enumerate().filter(|(at, _)| !span.contains(at)) {
            if matches!(op, Op::Label(label) if is_target[label as usize]) {
                function.extend([op].into_iter().chain(leave_to(at)));
            }
        }
        function.extend([Op::Label(exit)].into_iter().chain(leave_to(ops.len())).chain([Op::Label(end)]));
        for &(slot, _) in locals.values().filter(|(_, is_changed)| *is_changed) {
            function.extend([Op::GetLocal(slot)].into_iter().chain(address_of(slot)).chain([access(slot, true)]));
        }
        (function, origins)
    }
}
