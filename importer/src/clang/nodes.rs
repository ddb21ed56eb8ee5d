//! What libclang's interface does not tell of a statement, read from clang's own node.
//!
//! Each answer is held against what the interface does tell, so a release with another layout gives none.

use super::{Cursor, CursorKind};

/// The parts of `for (start; condition; step) body`.
pub struct ForParts<'u> {
    pub start: Option<Cursor<'u>>,
    pub condition: Option<Cursor<'u>>,
    pub step: Option<Cursor<'u>>,
    pub body: Cursor<'u>,
}

impl<'u> Cursor<'u> {
    /// The same number for every cursor of one statement or expression.
    pub fn node(self) -> usize {
        self.0.data[1] as usize
    }

    /// libclang lists only the parts that are there, and in a macro's expansion the tokens do not tell which they are.
    pub fn for_parts(self) -> Option<ForParts<'u>> {
        if self.kind() != CursorKind::ForStmt {
            return None;
        }
        // SAFETY: a statement's cursor points to its node in the live unit. That of a `for` is aligned, and starts
        // with a word of flags and five pointers.
        let [_, start, _, condition, step, body] = unsafe { self.0.data[1].cast::<[usize; 6]>().read() };
        let children = self.children();
        let present = [start, condition, step, body].into_iter().filter(|&node| node != 0);
        let child = |node| children.iter().copied().find(|child| child.node() == node);
        let parts =
            ForParts { start: child(start), condition: child(condition), step: child(step), body: child(body)? };
        present.eq(children.iter().map(|child| child.node())).then_some(parts)
    }

    /// The arm that a `_Generic` chooses.
    pub fn chosen_arm(self) -> Option<Self> {
        const FIELD: u32 = (1 << 15) - 1;
        if self.kind() != CursorKind::GenericSelectionExpr {
            return None;
        }
        // SAFETY: as above. This node is longer than 24 bytes, and its own fields follow a word of flags and its type.
        let [.., first, second] = unsafe { self.0.data[1].cast::<[u32; 6]>().read() };
        let mut operands = self.children();
        operands.retain(|child| child.is_expression());
        let arms = operands.get(1..)?;
        // The count of arms and the index have a word each, or from release 17 on share the first.
        let index = if first as usize == arms.len() { second } else { first >> 15 & FIELD };
        arms.get(index as usize).copied().filter(|arm| (first & FIELD) as usize == arms.len() && arm.ty() == self.ty())
    }
}
