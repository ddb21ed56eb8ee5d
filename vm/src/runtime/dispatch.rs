//! Executing a word from Rust. Data words need no machine code, so loading a file makes next to none.

use super::action::Behaviour;
use super::{Action, Machine};
use crate::ir::{Builtin, Frame, Op, WordId};
use crate::sys::memory;
use crate::throw::{Outcome, Throw, code};

impl Machine {
    #[inline]
    pub fn execute(&mut self, xt: i64) -> Outcome<()> {
        self.run(self.dictionary.word_of(xt)?)
    }

    pub fn run_builtin(&mut self, builtin: Builtin) -> Outcome<()> {
        self.run(self.dictionary.builtin(builtin))
    }

    pub fn run(&mut self, word: WordId) -> Outcome<()> {
        if self.thread().rust_stack_room() == 0 {
            return Err(Throw::new(code::RETURN_OVERFLOW));
        }
        match Action::behaviour(&self.dictionary, word) {
            Behaviour::Host(function) => function(self),
            Behaviour::Closure(closure) => closure.clone()(self),
            Behaviour::OfKind(kind, number) => (kind.run)(self, word, number),
            Behaviour::Short(first, second) => {
                let outcome = self.step(first).and_then(|()| second.map_or(Ok(()), |op| self.step(op)));
                outcome.map_err(|throw| throw.through(Frame::of(word)))
            }
            Behaviour::Recorded(_) | Behaviour::C { .. }
                if self.runs_only_builtins && !self.dictionary.is_builtin(word) =>
            {
                Err(Throw::with(code::NOT_RUN, format!("{} is not run here", self.dictionary.shown(word))))
            }
            Behaviour::Recorded(_) | Behaviour::Primitive(_) | Behaviour::C { .. } => self.run_native(word),
        }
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
