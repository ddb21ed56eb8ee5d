//! What a definition is once it has been read: operations with their places in the source, and stack effects as data.
//! The JIT, `SEE` and anything else that reads definitions share it. It knows nothing of how they run.

mod builtin;
mod effect;
pub mod flow;
mod op;
pub mod returns;

pub use builtin::Builtin;
pub use effect::{Counts, DATA, Effect, FLOATS, RETURNS, Reach, STACKS};
pub use op::{Frame, Label, LocalKind, Op, Operation, Slot, Span};

/// A word's number in the dictionary. No word is number 0.
pub type WordId = u32;
