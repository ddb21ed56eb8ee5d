//! From a word's operations to the cells of its threaded code.

use super::handlers::{Control, FRAME_HEADER, Handler};
use super::{Compiler, MARK, Outline};
use crate::ir::returns::ReturnUse;
use crate::ir::{Builtin, Label, LocalKind, Op, Operation, Reach, Slot, WordId};
use crate::sys::memory::CELL;
use std::ops::Range;

/// The system's words up to this length, such as `1+` and `+!`, are copied into their callers.
const SHORTEST_CALLED: usize = 8;

#[derive(Clone, Copy)]
pub enum Item {
    Handler(Handler),
    Value(i64),
    /// The address of the item with this index.
    Place(u32),
}

#[derive(Default)]
pub struct Layout {
    pub items: Vec<Item>,
    /// The index of the first item of each operation, and then that of the final `Exit`.
    pub starts: Vec<u32>,
    /// Where each local lies in the frame.
    pub offsets: Vec<u32>,
    pub frame_size: usize,
    /// The index of each label's item.
    labels: Vec<u32>,
}

impl Layout {
    fn push<const N: usize>(&mut self, control: Control, operands: [i64; N]) {
        self.items.push(Item::Handler(control.into()));
        self.items.extend(operands.map(Item::Value));
    }

    fn push_primitive(&mut self, word: WordId) {
        self.items.push(Item::Handler(Handler::Primitive(word)));
    }

    /// Gives each local its place: cells and floats first, which start as zero, and then buffers.
    fn begin_frame(&mut self, ops: &[Op]) {
        let count = Op::local_count(ops) as usize;
        self.offsets = (0..count).map(|index| (FRAME_HEADER + index * CELL) as u32).collect();
        let zeroed = FRAME_HEADER + count * CELL;
        self.frame_size = zeroed;
        for op in ops {
            if let Op::GetLocal(Slot { index, kind: LocalKind::Buffer(size) }) = *op
                && (self.offsets[index as usize] as usize) < zeroed
            {
                let start = self.frame_size.next_multiple_of(16);
                (self.offsets[index as usize], self.frame_size) = (start as u32, start + size as usize);
            }
        }
        self.push(Control::Frame, [self.frame_size as i64, zeroed as i64]);
    }

    /// Makes a final call a jump, so that the callee returns straight to this word's caller.
    fn end_in_jump(&mut self) -> bool {
        use {Control::*, Item::*};
        let (length, jump, operands) = match self.items[..] {
            [.., Handler(super::Handler::Control(Call)), _, _] => (3, TailCall, 1),
            [.., Handler(super::Handler::Control(Execute)), _] => (2, TailExecute, 0),
            _ => return false,
        };
        let at = self.items.len() - length;
        self.items[at] = Handler(jump.into());
        self.items.truncate(at + 1 + operands);
        true
    }
}

impl Compiler<'_> {
    /// Gives `sink` the operations that stand for `op`: data words, and some of the system's own, are copied in. New
    /// labels are numbered from `labels` on.
    pub(in crate::jit) fn expand(&self, op: Op, labels: &mut Label, sink: &mut impl FnMut(Op)) {
        match op {
            Op::Syntax(..) => {}
            Op::Fetch(cell) => [Op::Literal(cell), self.call_of(Builtin::Fetch)].into_iter().for_each(sink),
            Op::Perform(cell) => {
                self.expand(Op::Fetch(cell), labels, sink);
                sink(self.call_of(Builtin::Execute));
            }
            Op::Call(word) | Op::CallVariadic(word) => match self.words.outline(word) {
                Outline::Short(first, second) => {
                    [first].into_iter().chain(second).for_each(|op| self.expand(op, labels, sink));
                }
                Outline::Recorded(code) if self.is_copied(word, code) => {
                    let first = *labels;
                    *labels += code.iter().filter(|operation| matches!(operation.op, Op::Label(_))).count() as Label;
                    for operation in code {
                        let op = match operation.op {
                            Op::Label(label) => Op::Label(first + label),
                            Op::Jump(label) => Op::Jump(first + label),
                            Op::JumpIfZero(label) => Op::JumpIfZero(first + label),
                            op => op,
                        };
                        self.expand(op, labels, sink);
                    }
                }
                _ => sink(Op::Call(word)),
            },
            _ => sink(op),
        }
    }

    fn is_copied(&self, word: WordId, code: &[Operation]) -> bool {
        let is_movable = |operation: &Operation| match operation.op {
            Op::Exit | Op::GetLocal(_) | Op::SetLocal(_) => false,
            op => op.callee() != Some(word),
        };
        self.words.is_builtin(word)
            && (code.len() < SHORTEST_CALLED || self.words.must_be_inlined(word))
            && code.iter().all(is_movable)
    }

    pub(super) fn layout(&mut self, word: WordId) -> Layout {
        let outline = self.words.outline(word);
        let ops = if let Outline::Primitive(_) = outline { vec![Op::Call(word)] } else { outline.operations() };
        let mut layout = Layout { items: Vec::with_capacity(3 * ops.len() + 1), ..Layout::default() };
        layout.starts.reserve(ops.len() + 1);
        if Op::local_count(&ops) > 0 {
            if matches!(self.return_use(word), ReturnUse::Trick { takes: 1.., .. }) {
                layout.push(Control::Refuse, []);
            }
            layout.begin_frame(&ops);
        }
        let loop_ends = Op::loop_ends(&ops);
        let mut labels = loop_ends.len() as Label;
        for &op in &ops {
            layout.starts.push(layout.items.len() as u32);
            self.expand(op, &mut labels, &mut |basic| self.lay(&mut layout, basic, op.callee()));
            if matches!(op, Op::Label(label) if loop_ends[label as usize].is_some()) {
                layout.push(Control::Loop, [self.jit.patience.rounds(ops.len()) as i64, 0, 0]);
            }
        }
        layout.starts.push(layout.items.len() as u32);
        if !(matches!(outline, Outline::Short(..)) && layout.end_in_jump()) {
            layout.push(Control::Exit, []);
        }
        for item in &mut layout.items {
            if let Item::Place(label) = item {
                *label = layout.labels[*label as usize];
            }
        }
        layout
    }

    /// `written` is the word in the source that `op` has come from. A branch holds its label until all are placed.
    fn lay(&self, layout: &mut Layout, op: Op, written: Option<WordId>) {
        let builtin = |builtin| self.words.builtin(builtin);
        match op {
            Op::Literal(value) => layout.push(Control::Literal, [value]),
            Op::Float(value) => {
                layout.push(Control::Literal, [value.to_bits() as i64]);
                layout.push_primitive(builtin(Builtin::BitsToFloat));
            }
            Op::Label(label) => {
                layout.labels.resize(layout.labels.len().max(label as usize + 1), 0);
                layout.labels[label as usize] = layout.items.len() as u32;
            }
            Op::Jump(label) | Op::JumpIfZero(label) => {
                layout.push(if matches!(op, Op::Jump(_)) { Control::Jump } else { Control::JumpIfZero }, []);
                layout.items.push(Item::Place(label));
            }
            Op::Exit => layout.push(Control::Exit, []),
            Op::GetLocal(slot) | Op::SetLocal(slot) => {
                layout.push(Control::Local, [layout.offsets[slot.index as usize].into()]);
                if let Some(access) = access_of(slot.kind, matches!(op, Op::SetLocal(_))) {
                    layout.push_primitive(builtin(access));
                }
            }
            Op::Call(word) => {
                let mark = i64::from(MARK) << 32 | i64::from(written.filter(|&written| written != word).unwrap_or(0));
                match self.words.outline(word) {
                    Outline::Primitive(primitive) if primitive.reach != Reach::Whole => {
                        layout.push_primitive(word);
                        if word == builtin(Builtin::RpStore) {
                            layout.push(Control::Unwind, []);
                        }
                    }
                    Outline::Primitive(_) if word == builtin(Builtin::Execute) => layout.push(Control::Execute, [mark]),
                    _ => layout.push(Control::Call, [self.words.xt(word), mark]),
                }
            }
            Op::Syntax(..) | Op::Fetch(_) | Op::Perform(_) | Op::CallVariadic(_) => unreachable!("they were expanded"),
        }
    }

    /// The layout that `code` was made from, unless a word that it uses has changed.
    pub(super) fn layout_again(&mut self, word: WordId, code: &Range<usize>) -> Option<Layout> {
        let is_there = !matches!(self.words.outline(word), Outline::Host);
        is_there.then(|| self.layout(word)).filter(|layout| layout.items.len() * CELL == code.len())
    }
}

/// The word that fetches or stores a local, given its address.
pub fn access_of(kind: LocalKind, is_store: bool) -> Option<Builtin> {
    match kind {
        LocalKind::Cell => Some(if is_store { Builtin::Store } else { Builtin::Fetch }),
        LocalKind::Float => Some(if is_store { Builtin::FloatStore } else { Builtin::FloatFetch }),
        LocalKind::Buffer(_) => None,
    }
}
