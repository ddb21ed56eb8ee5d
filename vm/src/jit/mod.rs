//! Gives words their code: threaded code when they first run, and machine code once they, or their loops, are hot.
//!
//! ```text
//! operations -> threaded -> hot, and fit by `surveys`? -> flatten -> steps -> passing -> emit -> tuning -> Cranelift
//!               counts                                    inlines             which items are in registers
//! ```
//! Every word has an entry `(sp, xt) -> sp`, with the stacks in memory. A word whose effect is fixed, and which calls
//! nothing unknown, is called by other compiled words with its items in registers instead.

mod backend;
mod branches;
mod c_calls;
mod emit;
mod flatten;
mod float_primitives;
mod guesses;
mod passing;
mod patience;
mod places;
mod primitives;
mod recursion;
#[cfg(test)]
mod snapshots;
mod stacks;
mod step;
mod surveys;
mod threaded;
mod tuning;
mod words;

pub use patience::Patience;
pub use step::Primitive;
pub use threaded::{BEYOND, ReturnTrail};
pub use words::{Code, Outline, TokenTable, Words};

use crate::ffi::Signature;
use crate::ir::{DATA, Effect, Op, WordId};
use crate::sys::gate::Host;
use crate::throw::Outcome;
use emit::{Convention, Emitter};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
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
    pub patience: Patience,
    threaded: Option<threaded::Threaded>,
    surveys: surveys::Surveys,
    summaries: BTreeMap<WordId, Summary>,
    backend: backend::Backend,
    guesses: guesses::Guesses,
}

impl Jit {
    fn summary(&self, word: WordId) -> Option<&Summary> {
        self.summaries.get(&word)
    }

    fn summary_mut(&mut self, word: WordId) -> &mut Summary {
        self.summaries.get_mut(&word).expect("the word was analysed")
    }

    fn code_of(&self, word: WordId) -> usize {
        self.summary(word).map_or(0, |summary| summary.code)
    }

    /// Drops what is known of `first` and later words, which are gone or which `DOES>` has changed. An older word can
    /// depend on them only by a guess.
    pub fn forget_from(&mut self, first: WordId) {
        let kept = if self.guesses.withdraw_from(first) { 0 } else { first };
        self.summaries.split_off(&kept);
        self.surveys.forget_from(first);
    }

    pub fn is_threaded_code(&self, address: usize) -> bool {
        self.threaded.as_ref().is_some_and(|threaded| threaded.contains(address))
    }

    /// Frees the code of `first` and later words, unless it is in use.
    pub fn free_from(&mut self, first: WordId, is_in_use: impl Fn(Range<usize>) -> bool) {
        self.forget_from(first);
        self.backend.free_from(first, &is_in_use);
        if let Some(threaded) = &mut self.threaded {
            threaded.free_from(first, is_in_use);
        }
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
    fn compile_entry(&mut self, word: WordId) -> Outcome<usize> {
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

    /// Compiles `function`, which stands for a loop among the operations `all` of `owner`. Gives its code, and
    /// how many cells it needs on the data stack under its frame. `origin` gives the index in `all` for one in `function`.
    fn compile_loop(
        &mut self,
        owner: WordId,
        all: &[Op],
        function: &[Op],
        origin: impl Fn(u32) -> u32,
    ) -> Outcome<(usize, u32)> {
        let mut passed = self.xts_on_stacks();
        self.note_ticked(all, &mut passed);
        let (ops, origins) = self.simplified(owner, function, &passed);
        let origins: Vec<u32> = origins.into_iter().map(origin).collect();
        self.analyse_all(ops.iter().filter_map(Op::callee), passed)?;
        let mut body = self.flatten(owner, &Code::Operations(ops), &origins, None);
        let depth =
            (0..passing::REGISTER_ITEMS).take_while(|&at| self.words.stack_item(DATA, at as usize).is_some()).count();
        let loaded = passing::load_loop_items(&mut body, depth as u32 + 1);
        self.compile_body(owner, &body, &Convention::Memory).map(|code| (code, loaded - 1))
    }

    fn analyse(&mut self, word: WordId) -> Outcome<()> {
        let passed = self.xts_on_stacks();
        self.analyse_all([word].into_iter(), passed)
    }

    /// Summarises `words` and all that they call, callees first. A list stands in for recursion, as chains can be long.
    fn analyse_all(&mut self, words: impl Iterator<Item = WordId>, mut passed: Vec<WordId>) -> Outcome<()> {
        let mut begun = FxHashSet::default();
        let mut waiting: Vec<_> = words.map(|word| (word, None::<(Code, Vec<u32>)>)).collect();
        while let Some((word, code)) = waiting.pop() {
            if let Some((code, origins)) = code {
                let summary = self.summarise(word, &code, &origins);
                self.jit.summaries.insert(word, summary);
            } else if self.jit.summary(word).is_none() && self.is_compilable(word) && begun.insert(word) {
                self.words.check_interrupt()?;
                let (mut code, mut origins) = (Code::of(self.words, word), Vec::new());
                if let Code::Operations(ops) = &mut code {
                    (*ops, origins) = self.simplified(word, ops, &passed);
                }
                let ops = code.operations();
                self.note_ticked(ops, &mut passed);
                let callees: Vec<_> = ops.iter().filter_map(Op::callee).map(|callee| (callee, None)).collect();
                waiting.push((word, Some((code, origins))));
                waiting.extend(callees);
            }
        }
        Ok(())
    }

    fn compile_with_callees(&mut self, mut waiting: Vec<WordId>) -> Outcome<()> {
        while let Some(&word) = waiting.last() {
            let Summary { body, effect, code, .. } = self.jit.summary(word).expect("callees are analysed first");
            if *code != 0 {
                waiting.pop();
                continue;
            }
            let (body, effect) = (body.clone().expect("kept until it is compiled"), *effect);
            let callees: Vec<_> = body.register_callees().filter(|&callee| self.jit.code_of(callee) == 0).collect();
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
        self.compile_with_callees(body.register_callees().collect())?;
        self.generate(owner, body, convention)
    }

    fn generate(&mut self, owner: WordId, body: &Body, convention: &Convention) -> Outcome<usize> {
        let mut body = body.clone();
        branches::test_at_loop_ends(&mut body);
        branches::skip_case_tests(&mut body);
        self.generate_with(owner, &body, convention, |emitter| emitter.steps(&body))
    }

    fn generate_with(
        &mut self,
        owner: WordId,
        body: &Body,
        convention: &Convention,
        fill: impl FnOnce(&mut Emitter),
    ) -> Outcome<usize> {
        let mut cranelift = self.jit.backend.take_cranelift()?;
        emit::emit(self, &mut cranelift, body, convention, fill);
        self.jit.backend.install(self.host, cranelift, owner, body, convention)
    }
}
