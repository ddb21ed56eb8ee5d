//! Compiles a word to machine code when it first runs.
//!
//! ```text
//! operations -> flatten -> steps -> passing -> emit -> Cranelift -> the arena
//!               inlines             which items are in registers at each label
//! ```
//! Every word has an entry `(sp, xt) -> sp`, with the stacks in memory. A word whose effect is fixed, and which calls
//! nothing unknown, is called by other words with its items in registers instead.

mod backend;
mod c_calls;
mod emit;
mod flatten;
mod float_primitives;
mod guesses;
mod passing;
mod primitives;
#[cfg(test)]
mod snapshots;
mod stacks;
mod step;
mod words;

pub use step::Primitive;
pub use words::{Code, TokenTable, Words};

use crate::ffi::Signature;
use crate::ir::{Effect, Op, WordId};
use crate::sys::gate::Host;
use crate::throw::Outcome;
use emit::Convention;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;
use step::{Body, Inst};

pub fn primitives() -> impl Iterator<Item = &'static Primitive> {
    primitives::PRIMITIVES.iter().chain(float_primitives::PRIMITIVES)
}

/// What callers need to know of a word.
struct Summary {
    /// Kept until the word is compiled, and for good if it may be inlined.
    body: Option<Arc<Body>>,
    inlinable: bool,
    /// Set if it is called with its items in registers.
    effect: Option<Effect>,
    /// The code that other words call; 0 until it is compiled.
    code: usize,
}

#[derive(Default)]
pub struct Jit {
    summaries: Vec<Option<Box<Summary>>>,
    backend: backend::Backend,
    guesses: guesses::Guesses,
}

impl Jit {
    fn summary(&self, word: WordId) -> Option<&Summary> {
        self.summaries.get(word as usize)?.as_deref()
    }

    fn summary_mut(&mut self, word: WordId) -> &mut Summary {
        self.summaries[word as usize].as_mut().expect("the word was analysed")
    }

    fn code_of(&self, word: WordId) -> usize {
        self.summary(word).map_or(0, |summary| summary.code)
    }

    /// Drops what is known of `first` and later words, which are gone or which `DOES>` has changed. An older word can
    /// depend on them only by a guess.
    pub fn forget_from(&mut self, first: WordId) {
        let kept = if self.guesses.withdraw_from(first) { 0 } else { first };
        self.summaries.truncate(kept as usize);
    }

    /// The words that the code at `address` belongs to, the innermost inlined one first.
    pub fn words_at(&self, address: usize) -> Vec<WordId> {
        self.backend.words_at(address)
    }

    /// Frees the code of `first` and later words, unless it is in use.
    pub fn free_from(&mut self, first: WordId, is_in_use: impl Fn(Range<usize>) -> bool) {
        self.forget_from(first);
        self.backend.free_from(first, is_in_use);
    }
}

/// The JIT at work on a system's words.
pub struct Compiler<'a> {
    pub jit: &'a mut Jit,
    pub words: &'a dyn Words,
    pub host: &'a Host,
}

impl Compiler<'_> {
    /// Compiles `word`, and gives its entry.
    pub fn compile_entry(&mut self, word: WordId) -> Outcome<usize> {
        self.analyse(word)?;
        match self.jit.summary(word).and_then(|summary| summary.effect) {
            Some(_) => self.compile_body(word, &self.body_calling(word, [], []), &Convention::Memory),
            None => self.compile_with_callees(vec![word]).map(|()| self.jit.code_of(word)),
        }
    }

    /// A C function that runs `word`. It has the signature itself if that fits in registers, else that of a libffi
    /// handler.
    pub fn compile_callback(&mut self, word: WordId, signature: &Arc<Signature>) -> Outcome<usize> {
        self.analyse(word)?;
        let body =
            self.body_calling(word, [Inst::Receive(signature.clone(), word)], [Inst::Reply(signature.clone(), word)]);
        let code = self.compile_body(word, &body, &Convention::Callback(signature.clone()))?;
        self.jit.backend.callback_entry(self.host, code)
    }

    /// Summarises `word` and all that it calls, callees first. A list stands in for recursion, as chains can be long.
    fn analyse(&mut self, word: WordId) -> Outcome<()> {
        let (mut begun, mut passed) = (FxHashSet::default(), self.xts_on_stack());
        let mut waiting: Vec<(WordId, Option<Code>)> = vec![(word, None)];
        while let Some((word, code)) = waiting.pop() {
            if let Some(code) = code {
                let summary = self.summarise(word, &code);
                let summaries = &mut self.jit.summaries;
                summaries.resize_with(summaries.len().max(word as usize + 1), || None);
                summaries[word as usize] = Some(Box::new(summary));
            } else if self.words.is_compilable(word) && self.jit.summary(word).is_none() && begun.insert(word) {
                self.words.check_interrupt()?;
                let mut code = self.words.code(word);
                if let Code::Operations(ops) = &mut code {
                    *ops = self.simplified(word, ops, &passed);
                }
                let ops = code.operations();
                self.note_ticked(ops, &mut passed);
                let callees: Vec<_> = ops.iter().filter_map(Op::callee).map(|callee| (callee, None)).collect();
                waiting.push((word, Some(code)));
                waiting.extend(callees);
            }
        }
        Ok(())
    }

    fn uncompiled_callees(&self, word: WordId, body: &Body) -> Vec<WordId> {
        body.callees().filter(|&callee| callee != word && self.jit.code_of(callee) == 0).collect()
    }

    fn compile_with_callees(&mut self, mut waiting: Vec<WordId>) -> Outcome<()> {
        while let Some(&word) = waiting.last() {
            let Summary { body, effect, code, .. } = self.jit.summary(word).expect("callees are analysed first");
            if *code != 0 {
                waiting.pop();
                continue;
            }
            let (body, effect) = (body.clone().expect("kept until it is compiled"), *effect);
            let callees = self.uncompiled_callees(word, &body);
            if callees.is_empty() {
                self.words.check_interrupt()?;
                let code = self.generate(word, &body, &effect.map_or(Convention::Memory, Convention::Registers))?;
                let summary = self.jit.summary_mut(word);
                summary.code = code;
                summary.body.take_if(|_| !summary.inlinable);
            }
            waiting.extend(callees);
        }
        Ok(())
    }

    fn compile_body(&mut self, owner: WordId, body: &Body, convention: &Convention) -> Outcome<usize> {
        self.compile_with_callees(body.callees().collect())?;
        self.generate(owner, body, convention)
    }

    fn generate(&mut self, owner: WordId, body: &Body, convention: &Convention) -> Outcome<usize> {
        let mut cranelift = self.jit.backend.take_cranelift()?;
        emit::emit(self, &mut cranelift, body, convention);
        self.jit.backend.install(self.host, cranelift, owner, body, matches!(convention, Convention::Callback(_)))
    }
}
