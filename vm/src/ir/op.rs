//! The operations that a definition is recorded as.

use super::WordId;

pub type Label = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Literal(i64),
    Float(f64),
    /// Pushes the cell at this address, as a `VALUE` does.
    Fetch(i64),
    /// Executes the xt in the cell at this address, as a deferred word does.
    Perform(i64),
    Call(WordId),
    /// A call that an instance such as `name(nr)` gives its extra arguments to.
    CallVariadic(WordId),
    Label(Label),
    Jump(Label),
    JumpIfZero(Label),
    Exit,
    GetLocal(Slot),
    SetLocal(Slot),
    /// For `SEE`: the next so many operations were written as this word.
    Syntax(&'static &'static str, u8),
}

/// Where a name stands in the source of its definition. The default is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// Counted from 1.
    pub line: u32,
    /// The name's bytes in the line, counted from 0. Both stop at the highest number that they can hold.
    pub start: u16,
    pub end: u16,
}

/// An operation, with the name in the source that compiled it.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub op: Op,
    pub span: Span,
}

/// A word that is running, and how far it has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub word: WordId,
    /// The index of the operation under way, or [`Self::NOWHERE`].
    pub at: u32,
}

impl Frame {
    pub const NOWHERE: u32 = u32::MAX;

    pub fn of(word: WordId) -> Self {
        Self { word, at: Self::NOWHERE }
    }
}

/// A local's number within its definition, and what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub index: u32,
    pub kind: LocalKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LocalKind {
    Cell,
    Float,
    /// So many bytes; the local gives their address.
    Buffer(u32),
}

impl Span {
    pub fn new(line: u32, bytes: std::ops::Range<usize>) -> Self {
        let column = |offset| u16::try_from(offset).unwrap_or(u16::MAX);
        Self { line, start: column(bytes.start), end: column(bytes.end) }
    }
}

impl Op {
    pub fn callee(&self) -> Option<WordId> {
        if let Self::Call(word) = *self { Some(word) } else { None }
    }

    /// The operations of a definition, without their places.
    pub fn all_of(code: &[Operation]) -> Vec<Self> {
        code.iter().map(|operation| operation.op).collect()
    }

    /// How many locals `ops` use.
    pub fn local_count(ops: &[Self]) -> u32 {
        let end = |op: &Self| if let Self::GetLocal(slot) | Self::SetLocal(slot) = op { slot.index + 1 } else { 0 };
        ops.iter().map(end).max().unwrap_or(0)
    }

    /// For each label that begins a loop, the position of the last branch back to it.
    pub fn loop_ends(ops: &[Self]) -> Vec<Option<usize>> {
        let count = Self::label_count(ops) as usize;
        let (mut is_placed, mut ends) = (vec![false; count], vec![None; count]);
        for (at, op) in ops.iter().enumerate() {
            match *op {
                Self::Label(label) => is_placed[label as usize] = true,
                Self::Jump(label) | Self::JumpIfZero(label) if is_placed[label as usize] => {
                    ends[label as usize] = Some(at)
                }
                _ => {}
            }
        }
        ends
    }

    /// How many labels `ops` place.
    pub fn label_count(ops: &[Self]) -> Label {
        ops.iter().map(|op| if let Self::Label(label) = op { label + 1 } else { 0 }).max().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn locals_and_labels_are_counted_by_their_highest_number() {
        let ops = [Op::SetLocal(Slot { index: 2, kind: LocalKind::Float }), Op::Label(4), Op::Label(1)];
        assert_eq!((Op::local_count(&ops), Op::label_count(&ops)), (3, 5));
        assert_eq!((Op::local_count(&[]), Op::label_count(&[Op::Exit])), (0, 0));
    }

    #[test]
    fn a_loop_ends_at_the_last_branch_back() {
        let ops = [Op::Label(0), Op::JumpIfZero(1), Op::JumpIfZero(0), Op::Jump(0), Op::Label(1)];
        assert_eq!(Op::loop_ends(&ops), [Some(3), None]);
    }

    #[test]
    fn a_span_in_a_very_long_line_stops_at_its_limit() {
        assert_eq!(Span::new(7, 65_530..70_000), Span { line: 7, start: 65_530, end: u16::MAX });
    }
}
