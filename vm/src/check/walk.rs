//! Follows the stacks along every path through a definition's operations.
//!
//! Each label has one state, which is what all paths that come there have in common. A path that changes it is
//! followed on from there, until nothing changes. States only ever lose knowledge, so that comes soon.

use super::analyst::Analyst;
use super::finding::Severity;
use super::summary::{Ending, Summary};
use super::values::{Certainty, State, Value};
use super::wishes::Wish;
use crate::ir::{DATA, FLOATS, Label, LocalKind, Op, Operation, RETURNS, STACKS, WordId};
use crate::runtime::Action;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

/// A label whose state has changed so often is given up.
const MOST_VISITS: u32 = 40;
const DEEPEST_PICK: i64 = 64;

/// What went wrong at one operation, and the state before it.
pub struct Complaint {
    pub severity: Severity,
    pub message: String,
    pub state: State,
}

#[derive(Default)]
pub struct Walk {
    /// The states at each `EXIT`, and at the end, by operation.
    pub exits: BTreeMap<usize, State>,
    /// The states at the labels, by operation.
    pub at_labels: BTreeMap<usize, State>,
    pub complaints: BTreeMap<usize, Vec<Complaint>>,
    /// For the data and the float stack: where each of the caller's items is first taken, and the state before.
    pub first_takes: [BTreeMap<u32, (usize, State)>; 2],
    /// The words whose results some word has taken, other than to move or drop them.
    pub used_results: FxHashSet<WordId>,
    /// Whether unequal depths may be made up for in a way that the walk does not see.
    pub is_unevenness_hidden: bool,
    /// Whether a loop has numbers for its bounds, and so may leave a known count of items.
    pub has_counted_loop: bool,
    input_wishes: BTreeMap<usize, Vec<(u32, Wish)>>,
    has_uneven_returns: bool,
    visits: FxHashMap<usize, u32>,
    waiting: BTreeSet<usize>,
}

struct Walker<'a, 'm> {
    analyst: &'a mut Analyst<'m>,
    code: &'a [Operation],
    labels: FxHashMap<Label, usize>,
    end: usize,
    walk: Walk,
}

/// Where each label stands.
pub fn label_places(code: &[Operation]) -> FxHashMap<Label, usize> {
    let place = |(at, operation): (usize, &Operation)| {
        if let Op::Label(label) = operation.op { Some((label, at)) } else { None }
    };
    code.iter().enumerate().filter_map(place).collect()
}

impl Walk {
    /// Starts at the start of `range`, with `state`. A path that comes to its end counts as an exit there.
    pub fn through(analyst: &mut Analyst, code: &[Operation], state: State, range: Range<usize>) -> Self {
        let mut walker = Walker { analyst, code, labels: label_places(code), end: range.end, walk: Self::default() };
        walker.follow(range.start, state);
        while let Some(label) = walker.walk.waiting.pop_first() {
            walker.follow(label + 1, walker.walk.at_labels[&label].clone());
        }
        walker.walk
    }

    /// The exits, less those after a `THROW` that may never return, if there are others.
    pub fn sure_exits(&self) -> impl Iterator<Item = (usize, &State)> {
        let has_sure = self.exits.values().any(|state| !state.may_have_stopped);
        self.exits.iter().filter(move |(_, state)| !has_sure || !state.may_have_stopped).map(|(&at, state)| (at, state))
    }

    /// What the sure exits have in common. None if the word never returns.
    pub fn end(&self) -> Option<State> {
        let mut exits = self.sure_exits();
        let first = exits.next()?.1.clone();
        Some(exits.fold(first, |end, (at, state)| end.joined(state, at, false)))
    }

    /// Whether the word uses return addresses, so that no one can tell where it goes on.
    pub fn plays_with_returns(&self) -> bool {
        self.has_uneven_returns || self.exits.values().any(|state| !state.has_own_return())
    }

    pub fn wishes(&self) -> Vec<(u32, Wish)> {
        let mut wishes = Vec::new();
        // The word may well test its input before it hands it on.
        let is_handed_on = |(_, wish): &&(u32, Wish)| self.at_labels.is_empty() || !matches!(wish, Wish::NotNull(_));
        for wish in self.input_wishes.values().flatten().filter(is_handed_on) {
            wishes.extend((!wishes.contains(wish)).then(|| wish.clone()));
        }
        wishes
    }
}

impl Walker<'_, '_> {
    /// Goes on from `at` to the next label or jump.
    fn follow(&mut self, mut at: usize, mut state: State) {
        loop {
            if at >= self.end {
                return self.exit(self.end, state);
            }
            self.walk.complaints.remove(&at);
            self.walk.input_wishes.remove(&at);
            match self.code[at].op {
                Op::Label(_) => return self.arrive(at, state, false),
                Op::Jump(label) => return self.jump(at, label, state),
                Op::Exit => return self.exit(at, state),
                Op::JumpIfZero(label) => {
                    let flag = self.taking(at, &mut state, |state| state.pop(DATA));
                    self.note_use(flag);
                    if !matches!(flag, Value::Number(_)) && state.certainty == Certainty::Partial {
                        state.lose();
                    }
                    state.may_have_stopped = false;
                    match flag {
                        Value::Number(0) => return self.jump(at, label, state),
                        Value::Number(_) => {}
                        _ => self.jump(at, label, state.clone()),
                    }
                }
                Op::Call(word) if matches!(self.code[..at], [.., Operation { op: Op::Syntax(&"ENDCASE", _), .. }]) => {
                    // The cases may well be all that can happen.
                    let has_no_default = at >= 4 && matches!(self.code[at - 4].op, Op::Syntax(&"ENDOF", _));
                    let before = self.code[at.saturating_sub(2)].op.callee();
                    let aborts = before.is_some_and(|word| self.analyst.is_builtin(word, "(abort\")"));
                    let may_have_stopped = state.may_have_stopped || has_no_default || aborts;
                    self.apply(at, word, &mut state);
                    state.may_have_stopped = may_have_stopped;
                }
                Op::Call(word) | Op::CallVariadic(word) => match self.call(at, word, &mut state) {
                    Some(last) => at = last,
                    None => {
                        return self.walk.is_unevenness_hidden |= matches!(state.certainty, Certainty::Uneven { .. });
                    }
                },
                Op::Literal(cell) => state.push(DATA, self.literal(at, cell)),
                Op::Float(_) => state.push(FLOATS, Value::Unknown),
                Op::Fetch(_) => state.push(DATA, Value::Unknown),
                Op::Perform(_) => self.lose(&mut state),
                Op::GetLocal(slot) if slot.kind == LocalKind::Float => state.push(FLOATS, state.local(slot.index)),
                Op::GetLocal(slot) => state.push(DATA, state.local(slot.index)),
                Op::SetLocal(slot) => {
                    let stack = if slot.kind == LocalKind::Float { FLOATS } else { DATA };
                    let value = self.taking(at, &mut state, |state| state.pop(stack));
                    state.set_local(slot.index, value);
                }
                Op::Syntax(..) => {}
            }
            at += 1;
        }
    }

    fn literal(&self, at: usize, cell: i64) -> Value {
        let before = at.checked_sub(1).map(|before| self.code[before].op);
        match (before, self.code.get(at + 1).map(|next| next.op)) {
            (Some(Op::Syntax(syntax, _)), Some(Op::Literal(length))) if syntax.ends_with('"') => {
                Value::Text { address: cell, length, is_transient: false }
            }
            _ => self.analyst.value_of(cell),
        }
    }

    fn exit(&mut self, at: usize, state: State) {
        // A later visit knows no more than an earlier one, and stands for both.
        self.walk.exits.insert(at, state);
    }

    fn jump(&mut self, from: usize, label: Label, state: State) {
        if let Some(&to) = self.labels.get(&label) {
            self.arrive(to, state, to <= from);
        }
    }

    fn arrive(&mut self, label: usize, state: State, loops: bool) {
        let visits = self.walk.visits.entry(label).or_default();
        let mut joined = match self.walk.at_labels.get(&label) {
            None => state,
            Some(known) => {
                let is_sure = !known.may_have_stopped && !state.may_have_stopped;
                self.walk.has_uneven_returns |= is_sure && known.piles[RETURNS].depth() != state.piles[RETURNS].depth();
                let is_uneven = |state: &State| matches!(state.certainty, Certainty::Uneven { .. });
                let joined = known.joined(&state, label, loops);
                self.walk.is_unevenness_hidden |= (is_uneven(known) || is_uneven(&state)) && !is_uneven(&joined);
                joined
            }
        };
        if *visits >= MOST_VISITS {
            joined = State::new();
            joined.lose();
        }
        if self.walk.at_labels.get(&label) != Some(&joined) {
            *visits += u32::from(loops || !self.walk.waiting.contains(&label));
            self.walk.at_labels.insert(label, joined);
            self.walk.waiting.insert(label);
        }
    }

    fn lose(&mut self, state: &mut State) {
        self.walk.is_unevenness_hidden |= matches!(state.certainty, Certainty::Uneven { .. });
        state.lose();
    }

    /// Runs `work`, and notes the caller's items that it is the first to take.
    fn taking<T>(&mut self, at: usize, state: &mut State, work: impl FnOnce(&mut State) -> T) -> T {
        let before = state.is_exact().then(|| state.clone());
        let result = work(state);
        let Some(before) = before else { return result };
        for stack in [DATA, FLOATS] {
            for depth in before.piles[stack].taken..state.piles[stack].taken {
                self.walk.first_takes[stack].entry(depth).or_insert_with(|| (at, before.clone()));
            }
        }
        result
    }

    fn note_use(&mut self, value: Value) {
        if let Value::ResultOf(word) = value {
            self.walk.used_results.insert(word);
        }
    }

    /// The next operation that does something.
    fn next(&self, at: usize) -> Option<(usize, Op)> {
        let later = self.code[..self.end].iter().map(|operation| operation.op).enumerate().skip(at + 1);
        later.into_iter().find(|(_, op)| !matches!(op, Op::Syntax(..)))
    }

    fn next_call_of(&self, at: usize, name: &str) -> Option<usize> {
        let (next, op) = self.next(at)?;
        op.callee().filter(|&word| self.analyst.is_builtin(word, name)).map(|_| next)
    }

    /// Gives the last operation that it has dealt with; none if the path ends here.
    fn call(&mut self, at: usize, word: WordId, state: &mut State) -> Option<usize> {
        let dictionary = &self.analyst.machine.dictionary;
        let name = if dictionary.is_builtin(word) { dictionary.name(word) } else { b"" };
        let has_bounds = matches!(state.piles[DATA].items[..], [.., Value::Number(_), Value::Number(_)]);
        self.walk.has_counted_loop |= name == b"2>r" && has_bounds;
        match (name, state.top()) {
            (b"?dup", _) => return self.copy_unless_zero(at, state),
            (b"pick" | b"roll", Some(Value::Number(depth @ 0..DEEPEST_PICK))) => self.taking(at, state, |state| {
                state.pop(DATA);
                let mut items = state.pop_many(DATA, depth as u32 + 1);
                let deepest = if name == b"roll" { items.pop() } else { items.last().copied() };
                items.into_iter().rev().chain(deepest).for_each(|item| state.push(DATA, item));
            }),
            (b"pick", _) => self.taking(at, state, |state| {
                state.pop(DATA);
                state.push(DATA, Value::Unknown);
            }),
            (b"execute", Some(Value::Xt(ticked))) => {
                state.pop(DATA);
                return self.apply(at, ticked, state).then_some(at);
            }
            (b"catch", Some(Value::Xt(ticked))) => return self.catch(at, ticked, state),
            (b"throw" | b"(abort\")", _) => return self.throw(at, word, state).then_some(at),
            _ => return self.apply(at, word, state).then_some(at),
        }
        Some(at)
    }

    /// `?DUP` has a known effect on each way out of the test that follows it.
    fn copy_unless_zero(&mut self, at: usize, state: &mut State) -> Option<usize> {
        let negation = self.next_call_of(at, "0=");
        let Some((branch, Op::JumpIfZero(label))) = self.next(negation.unwrap_or(at)) else {
            self.lose(state);
            return Some(at);
        };
        let value = self.taking(at, state, |state| state.pop(DATA));
        self.note_use(value);
        if state.certainty == Certainty::Partial {
            state.lose();
        }
        state.may_have_stopped = false;
        let mut jumping = state.clone();
        if negation.is_some() { &mut jumping } else { state }.push(DATA, value);
        self.jump(branch, label, jumping);
        Some(branch)
    }

    fn catch(&mut self, at: usize, ticked: WordId, state: &mut State) -> Option<usize> {
        state.pop(DATA);
        if let Some(throw) = self.next_call_of(at, "throw") {
            return self.apply(at, ticked, state).then_some(throw);
        }
        // A throw puts the depths back, so they are known only if the word keeps them too.
        let summary = self.analyst.summary(ticked);
        if summary.effect.is_some_and(|effect| effect.takes == effect.gives) && summary.ending != Ending::Stops {
            self.apply(at, ticked, state);
            state.blur();
        } else {
            self.lose(state);
        }
        state.may_have_stopped = false;
        state.push(DATA, self.code[at].op.callee().map_or(Value::Unknown, Value::ResultOf));
        Some(at)
    }

    /// Tells whether the path goes on.
    fn throw(&mut self, at: usize, word: WordId, state: &mut State) -> bool {
        let is_abort = !self.analyst.is_builtin(word, "throw");
        let items = &state.piles[DATA].items;
        let code = items.iter().rev().nth(if is_abort { 2 } else { 0 }).copied();
        // It may end just the paths whose depth is wrong, unless it is about a file or memory.
        let is_ior = match code {
            Some(Value::ResultOf(giver)) => self.gives_ior(giver),
            _ => code == Some(Value::Number(0)),
        };
        self.walk.is_unevenness_hidden |= !is_ior && matches!(state.certainty, Certainty::Uneven { .. });
        self.apply(at, word, state);
        state.may_have_stopped = match code {
            Some(Value::Number(code)) => return code == 0,
            Some(Value::ResultOf(giver)) => !self.gives_status(giver),
            _ => true,
        };
        true
    }

    fn gives_ior(&mut self, word: WordId) -> bool {
        let comment = self.analyst.machine.dictionary.is_builtin(word).then(|| self.analyst.comment_of(word));
        comment.flatten().is_some_and(|comment| comment.outputs.last().is_some_and(|item| item.name == "ior"))
    }

    /// Whether a word's result is likely to be zero when all is well, unlike a code that was kept somewhere.
    fn gives_status(&self, word: WordId) -> bool {
        let dictionary = &self.analyst.machine.dictionary;
        let is_own = dictionary.is_builtin(word) && !self.analyst.is_builtin(word, "@");
        is_own || matches!(dictionary[word].action, Action::Foreign(_))
    }

    /// Tells whether the path goes on.
    fn apply(&mut self, at: usize, word: WordId, state: &mut State) -> bool {
        let summary = self.analyst.summary(word);
        self.consider_wishes(at, word, &summary, state);
        let settled = summary.effect.is_none().then(|| self.analyst.summary_given(word, &state.piles[DATA].items));
        let summary = settled.flatten().map_or(summary, Arc::new);
        let is_drop = self.analyst.is_builtin(word, "drop");
        let taken =
            state.piles[DATA].items.iter().rev().take(summary.effect.map_or(usize::MAX, |it| it.takes[DATA] as usize));
        let is_moved = |depth: usize| is_drop || summary.results[DATA].contains(&Value::Input(DATA, depth as u32));
        taken.enumerate().filter(|&(depth, _)| !is_moved(depth)).for_each(|(_, &value)| self.note_use(value));
        if summary.effect.is_none() && summary.ending != Ending::Stops {
            self.lose(state);
        }
        self.taking(at, state, |state| summary.apply(word, state));
        summary.ending != Ending::Stops
    }

    fn consider_wishes(&mut self, at: usize, word: WordId, summary: &Summary, state: &State) {
        for (depth, wish) in &summary.wishes {
            match state.clone().pop_many(DATA, depth + 1)[*depth as usize] {
                Value::Input(DATA, depth) => self.walk.input_wishes.entry(at).or_default().push((depth, wish.clone())),
                value => {
                    let found = self.analyst.disappointment(wish, value, word);
                    let complaint =
                        found.map(|(severity, message)| Complaint { severity, message, state: state.clone() });
                    self.walk.complaints.entry(at).or_default().extend(complaint);
                }
            }
        }
    }
}

impl Summary {
    /// Changes the stacks as `word` does, if its effect is known.
    pub fn apply(&self, word: WordId, state: &mut State) {
        state.may_have_stopped = self.ending == Ending::MayStop;
        let Some(effect) = self.effect else { return };
        let inputs = STACKS.map(|stack| state.pop_many(stack, effect.takes[stack]));
        if self.varying > 0 {
            state.blur();
            state.varying += self.varying;
        }
        for stack in STACKS {
            for index in 0..effect.gives[stack] as usize {
                let result = match self.results[stack].get(index) {
                    Some(&Value::Input(from, depth)) => {
                        inputs[from].get(depth as usize).copied().unwrap_or(Value::Unknown)
                    }
                    Some(&known @ (Value::Number(_) | Value::Text { .. } | Value::Xt(_))) => known,
                    _ => Value::ResultOf(word),
                };
                state.push(stack, result);
            }
        }
    }
}
