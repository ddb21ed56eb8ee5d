//! Executing a word from Rust. Data words and first runs need no native code, so loading a file compiles next to nothing.

use super::action::Behaviour;
use super::{Action, Machine, view};
use crate::ir::{Builtin, Op, Operation, WordId};
use crate::sys::memory;
use crate::throw::{Outcome, Throw, code};

/// Each step nests Rust frames, which are much larger than native ones.
const ROOM_FOR_STEPS: usize = 1 << 20;

impl Machine {
    #[inline]
    pub fn execute(&mut self, xt: i64) -> Outcome<()> {
        self.run(self.dictionary.word_of(xt)?)
    }

    pub fn run_builtin(&mut self, builtin: Builtin) -> Outcome<()> {
        self.run(self.dictionary.builtin(builtin))
    }

    pub fn run(&mut self, word: WordId) -> Outcome<()> {
        let room = self.thread().rust_stack_room();
        if room == 0 {
            return Err(Throw::new(code::RETURN_OVERFLOW));
        }
        match Action::behaviour(&self.dictionary, word) {
            Behaviour::Host(function) => function(self),
            Behaviour::Closure(closure) => closure.clone()(self),
            Behaviour::OfKind(kind, number) => (kind.run)(self, word, number),
            Behaviour::Short(first, second) => {
                let outcome = self.step(first).and_then(|()| second.map_or(Ok(()), |op| self.step(op)));
                outcome.map_err(|throw| throw.through(word))
            }
            Behaviour::Recorded(code)
                if !self.dictionary[word].has_run && room > ROOM_FOR_STEPS && self.is_plain_sequence(code) =>
            {
                let code = code.clone();
                self.dictionary[word].has_run = true;
                code.iter().try_for_each(|operation| self.step(operation.op)).map_err(|throw| throw.through(word))
            }
            Behaviour::Recorded(_) | Behaviour::Primitive(_) | Behaviour::C { .. } => self.run_native(word),
        }
    }

    /// Whether the operations can run one by one, each on the stacks in memory. That spares compiling a word that
    /// runs only once.
    fn is_plain_sequence(&self, code: &[Operation]) -> bool {
        code.iter().all(|operation| match operation.op {
            Op::Literal(_) | Op::Float(_) | Op::Syntax(..) => true,
            Op::Call(word) => view::runs_alone(&self.dictionary, word),
            _ => false,
        })
    }

    /// Runs an operation that needs no branch and no local.
    #[inline]
    pub fn step(&mut self, op: Op) -> Outcome<()> {
        match op {
            Op::Literal(value) => self.push(value),
            Op::Float(value) => self.push_float(value),
            Op::Fetch(cell) => self.push(memory::fetch(cell)?),
            Op::Perform(cell) => self.execute(memory::fetch(cell)?),
            // By its xt, as an earlier step may have removed the word.
            Op::Call(word) => self.execute(self.dictionary.xt(word)),
            _ => Ok(()),
        }
    }
}
