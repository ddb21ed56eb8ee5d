//! Which words may be compiled. The others stay threaded code: those that need return addresses, and those so large
//! that Cranelift would keep the program waiting.

use super::{Compiler, Outline};
use crate::ir::flow::Flow;
use crate::ir::returns::{self, ReturnUse, Survey};
use crate::ir::{Builtin, Label, Op, RETURNS, WordId};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// Cranelift's time grows faster than each of these, and Ctrl-C must wait for it.
const MOST_OPERATIONS: usize = 10_000;
const MOST_RETURN_ITEMS: u32 = 48;
const MOST_NESTED_LOOPS: usize = 24;

#[derive(Clone, Copy)]
struct Verdict {
    call: ReturnUse,
    is_compilable: bool,
}

pub struct Surveys {
    verdicts: BTreeMap<WordId, Verdict>,
    /// What `EXECUTE` may do: whatever any word does whose xt the program has been given.
    executed: ReturnUse,
}

impl Default for Surveys {
    fn default() -> Self {
        Self { verdicts: BTreeMap::new(), executed: ReturnUse::NONE }
    }
}

impl Surveys {
    pub fn forget_from(&mut self, first: WordId) {
        self.verdicts.split_off(&first);
    }
}

impl Compiler<'_> {
    pub(super) fn is_compilable(&mut self, word: WordId) -> bool {
        match self.words.outline(word) {
            Outline::Host => false,
            Outline::Primitive(_) | Outline::C => true,
            Outline::Short(..) | Outline::Recorded(_) => {
                self.moves_callers_items(word) || self.verdict(word).is_compilable
            }
        }
    }

    /// What a call of `word` does to its caller's return stack.
    pub(super) fn return_use(&mut self, word: WordId) -> ReturnUse {
        if self.needs_verdict(word) { self.verdict(word).call } else { ReturnUse::NONE }
    }

    /// Whether it is one of the system's words that work on the top of their caller's return stack.
    pub(super) fn moves_callers_items(&self, word: WordId) -> bool {
        match self.words.outline(word) {
            Outline::Primitive(primitive) => primitive.effect.touches(RETURNS) || self.is_return_pointer(word),
            Outline::Short(Op::Call(original), None) => self.moves_callers_items(original),
            Outline::Recorded(_) => self.words.must_be_inlined(word),
            _ => false,
        }
    }

    pub(super) fn is_return_pointer(&self, word: WordId) -> bool {
        [Builtin::RpFetch, Builtin::RpStore].into_iter().any(|builtin| word == self.words.builtin(builtin))
    }

    /// The program has the xt of `word`, so any `EXECUTE` may run it. If that asks more of `EXECUTE` than before, all
    /// that was compiled is dropped, and the answer is true.
    pub fn note_given_xt(&mut self, word: WordId) -> bool {
        let executed = self.return_use(word).or(self.jit.surveys.executed);
        if executed == self.jit.surveys.executed {
            return false;
        }
        self.jit.surveys = Surveys { verdicts: BTreeMap::new(), executed };
        self.jit.summaries.clear();
        true
    }

    /// Whether a loop, given as its own operations, may be compiled. It may use any cell of the return stack itself.
    pub(super) fn is_compilable_loop(&mut self, ops: &[Op]) -> bool {
        let (basic, labels) = self.basic_operations(ops);
        basic.iter().filter_map(Op::callee).for_each(|callee| _ = self.return_use(callee));
        let steps = self.return_steps(&basic);
        !steps.iter().any(|(_, used)| used.is_trick()) && is_small(ops, returns::survey(&steps, labels))
    }

    fn needs_verdict(&self, word: WordId) -> bool {
        matches!(self.words.outline(word), Outline::Short(..) | Outline::Recorded(_)) && !self.moves_callers_items(word)
    }

    /// Surveys `word` and all that it calls, callees first. A list stands in for recursion, as chains can be long.
    fn verdict(&mut self, word: WordId) -> Verdict {
        if let Some(&known) = self.jit.surveys.verdicts.get(&word) {
            return known;
        }
        let (mut waiting, mut begun) = (vec![(word, false)], FxHashSet::default());
        while let Some((word, has_callees)) = waiting.pop() {
            if has_callees {
                let verdict = self.judge(word);
                self.jit.surveys.verdicts.insert(word, verdict);
            } else if self.needs_verdict(word) && !self.jit.surveys.verdicts.contains_key(&word) && begun.insert(word) {
                waiting.push((word, true));
                let basic = self.basic_operations(&self.words.outline(word).operations()).0;
                waiting.extend(basic.iter().filter_map(Op::callee).map(|callee| (callee, false)));
            }
        }
        self.jit.surveys.verdicts[&word]
    }

    fn judge(&self, word: WordId) -> Verdict {
        let outline = self.words.outline(word);
        let ops = outline.operations();
        let (basic, labels) = self.basic_operations(&ops);
        let mut steps = self.return_steps(&basic);
        if let Outline::Short(..) = outline {
            // It has no return address of its own: what it ends with takes its place.
            let call = steps.last().map(|step| step.1).filter(|used| used.is_trick()).unwrap_or(ReturnUse::NONE);
            return Verdict { call, is_compilable: !call.is_trick() };
        }
        steps.push((Flow::Return, ReturnUse::NONE));
        let survey = returns::survey(&steps, labels);
        Verdict { call: survey.call, is_compilable: !survey.needs_addresses && is_small(&ops, survey) }
    }

    fn basic_operations(&self, ops: &[Op]) -> (Vec<Op>, Label) {
        let (mut basic, mut labels) = (Vec::with_capacity(2 * ops.len()), Op::label_count(ops));
        ops.iter().for_each(|&op| self.expand(op, &mut labels, &mut |op| basic.push(op)));
        (basic, labels)
    }

    fn return_steps(&self, basic: &[Op]) -> Vec<(Flow, ReturnUse)> {
        let throw = self.words.builtin(Builtin::Throw);
        let step = |(at, &op): (usize, &Op)| match op {
            Op::Label(label) => (Flow::Label(label), ReturnUse::NONE),
            Op::Jump(label) => (Flow::Jump(label), ReturnUse::NONE),
            Op::JumpIfZero(label) => (Flow::Branch(label), ReturnUse::NONE),
            Op::Exit => (Flow::Return, ReturnUse::NONE),
            Op::Call(word) if word == throw && matches!(basic[..at], [.., Op::Literal(code)] if code != 0) => {
                (Flow::Stop, ReturnUse::NONE)
            }
            Op::Call(word) => (Flow::Next, self.known_use(word)),
            _ => (Flow::Next, ReturnUse::NONE),
        };
        basic.iter().enumerate().map(step).collect()
    }

    fn known_use(&self, word: WordId) -> ReturnUse {
        let surveys = &self.jit.surveys;
        match self.words.outline(word) {
            Outline::Primitive(_) if word == self.words.builtin(Builtin::Execute) => surveys.executed,
            Outline::Primitive(_) if self.is_return_pointer(word) => ReturnUse::Unknown,
            Outline::Primitive(primitive) => {
                ReturnUse::Items { takes: primitive.effect.takes[RETURNS], gives: primitive.effect.gives[RETURNS] }
            }
            // A word that calls itself has no verdict yet.
            _ => surveys.verdicts.get(&word).map_or(ReturnUse::NONE, |verdict| verdict.call),
        }
    }
}

fn is_small(ops: &[Op], survey: Survey) -> bool {
    let size = ops.iter().filter(|op| !matches!(op, Op::Syntax(..))).count();
    size <= MOST_OPERATIONS && survey.highest <= MOST_RETURN_ITEMS && loop_nesting(ops) <= MOST_NESTED_LOOPS
}

fn loop_nesting(ops: &[Op]) -> usize {
    let (ends, mut open, mut deepest) = (Op::loop_ends(ops), Vec::new(), 0);
    for (at, op) in ops.iter().enumerate() {
        if let Op::Label(label) = *op
            && let Some(end) = ends[label as usize]
            && deepest <= MOST_NESTED_LOOPS
        {
            open.retain(|&outer_end| outer_end > at);
            open.push(end);
            deepest = deepest.max(open.len());
        }
    }
    deepest
}
