//! What the checker knows of an item, and of the stacks at one place in a definition.

use crate::ir::{DATA, Effect, FLOATS, RETURNS, STACKS, WordId};
use std::array::from_fn;

/// Stands for any number of items, in the range of a depth.
pub const UNBOUNDED: i64 = 1 << 30;
/// A loop adds to the count of items that may be floats with each round, and so must stop counting.
const MOST_VARYING: u32 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Unknown,
    /// The caller's item on this stack that lay under so many others.
    Input(usize, u32),
    Number(i64),
    /// The address of a string that is written in the source.
    Text {
        address: i64,
        length: i64,
        is_transient: bool,
    },
    Xt(WordId),
    ResultOf(WordId),
}

/// One stack.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pile {
    pub items: Vec<Value>,
    /// How many of the caller's items have been taken.
    pub taken: u32,
}

impl Pile {
    /// From the start of the definition.
    pub fn depth(&self) -> i64 {
        self.items.len() as i64 - i64::from(self.taken)
    }

    /// The caller's items that are no longer as they were.
    pub fn used_up(&self, stack: usize) -> u32 {
        let originals = (0..self.taken).rev().map(|depth| Value::Input(stack, depth));
        self.taken - originals.zip(&self.items).take_while(|(original, item)| original == *item).count() as u32
    }

    /// Takes the caller's items down to `taken` and puts them back, so that two piles line up.
    fn reach(&mut self, stack: usize, taken: u32) {
        self.items.splice(0..0, (self.taken..taken).rev().map(|depth| Value::Input(stack, depth)));
        self.taken = self.taken.max(taken);
    }

    fn blur(&mut self) {
        self.items.fill(Value::Unknown);
    }
}

/// How well the depths of the data and float stacks are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    Exact,
    /// Exact on the paths that could be followed, which others have joined.
    Partial,
    /// Paths of unequal depth have joined, first at the operation `join`, where they differed by `gap`. Each stack's
    /// depth is between `low` and `high` away from that of its pile.
    Uneven {
        join: usize,
        gap: [i64; 2],
        low: [i64; 2],
        high: [i64; 2],
    },
    /// Only the items pushed since are known.
    Lost,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub piles: [Pile; 3],
    pub locals: Vec<Value>,
    pub certainty: Certainty,
    /// How many items were counted as cells that may be floats.
    pub varying: u32,
    /// Whether the last word may have been meant never to return, as in `code THROW`.
    pub may_have_stopped: bool,
}

impl State {
    pub fn new() -> Self {
        let certainty = Certainty::Exact;
        Self { piles: Default::default(), locals: Vec::new(), certainty, varying: 0, may_have_stopped: false }
    }

    pub fn is_exact(&self) -> bool {
        self.certainty == Certainty::Exact && self.varying == 0
    }

    /// That of a word which ends in this state.
    pub fn effect(&self) -> Effect {
        Effect {
            takes: from_fn(|stack| self.piles[stack].taken),
            gives: from_fn(|stack| self.piles[stack].items.len() as u32),
        }
    }

    pub fn push(&mut self, stack: usize, value: Value) {
        self.piles[stack].items.push(value);
    }

    pub fn pop(&mut self, stack: usize) -> Value {
        let is_placed = self.is_exact();
        let pile = &mut self.piles[stack];
        pile.items.pop().unwrap_or_else(|| {
            pile.taken += 1;
            if is_placed { Value::Input(stack, pile.taken - 1) } else { Value::Unknown }
        })
    }

    /// The top first.
    pub fn pop_many(&mut self, stack: usize, count: u32) -> Vec<Value> {
        (0..count).map(|_| self.pop(stack)).collect()
    }

    pub fn top(&self) -> Option<Value> {
        self.piles[DATA].items.last().copied()
    }

    pub fn local(&self, index: u32) -> Value {
        self.locals.get(index as usize).copied().unwrap_or(Value::Unknown)
    }

    pub fn set_local(&mut self, index: u32, value: Value) {
        self.locals.resize(self.locals.len().max(index as usize + 1), Value::Unknown);
        self.locals[index as usize] = value;
    }

    /// Keeps the depths, and forgets what the items of the data and float stacks are.
    pub fn blur(&mut self) {
        self.piles[DATA].blur();
        self.piles[FLOATS].blur();
    }

    /// Forgets the data and float stacks.
    pub fn lose(&mut self) {
        (self.piles[DATA], self.piles[FLOATS]) = Default::default();
        (self.certainty, self.varying) = (Certainty::Lost, 0);
    }

    /// The least and the greatest depth of the data stack and of the float stack.
    pub fn range(&self) -> [(i64, i64); 2] {
        let (low, high) = match self.certainty {
            Certainty::Uneven { low, high, .. } => (low, high),
            _ => Default::default(),
        };
        from_fn(|stack| (self.piles[stack].depth() + low[stack], self.piles[stack].depth() + high[stack]))
    }

    /// What is known at the operation `at`, where the path `other` comes too. One that `loops` may come any number of times.
    pub fn joined(&self, other: &Self, at: usize, loops: bool) -> Self {
        let differs = self.range() != other.range();
        match (self.certainty, other.certainty) {
            (Certainty::Lost, Certainty::Lost) => self.merged(other, |state| state.lose()),
            (Certainty::Exact | Certainty::Partial, Certainty::Lost) if !loops && !self.may_have_stopped => self
                .merged(other, |state| {
                    state.blur();
                    state.certainty = Certainty::Partial;
                }),
            (Certainty::Lost, Certainty::Exact | Certainty::Partial) if !loops => other.joined(self, at, loops),
            (Certainty::Lost, _) | (_, Certainty::Lost) => self.merged(other, |state| state.lose()),
            _ if differs && !loops && self.may_have_stopped != other.may_have_stopped => {
                if self.may_have_stopped {
                    other.clone()
                } else {
                    self.clone()
                }
            }
            // Either may be the one that never comes here.
            _ if differs && !loops && self.may_have_stopped => self.merged(other, |state| state.lose()),
            (Certainty::Exact | Certainty::Partial, Certainty::Exact | Certainty::Partial) if !differs => {
                let is_partial = other.certainty == Certainty::Partial;
                self.merged(other, |state| {
                    state.certainty = if is_partial { Certainty::Partial } else { state.certainty }
                })
            }
            (Certainty::Partial, _) | (_, Certainty::Partial) => self.merged(other, |state| state.lose()),
            // A cell on one path may be the float of the other.
            _ if self.varying + other.varying > 0 && self.total_depth() == other.total_depth() => {
                self.merged(other, |state| state.lose())
            }
            _ => self.merged(other, |state| {
                state.blur();
                state.certainty = self.unevenness(other, at, loops);
            }),
        }
    }

    fn total_depth(&self) -> i64 {
        self.piles[DATA].depth() + self.piles[FLOATS].depth()
    }

    fn unevenness(&self, other: &Self, at: usize, loops: bool) -> Certainty {
        let (own, others) = (self.range(), other.range());
        let depth = |stack: usize| self.piles[stack].depth();
        let (join, gap) = match (self.certainty, other.certainty) {
            (Certainty::Uneven { join, gap, .. }, Certainty::Uneven { join: others, .. }) if join <= others => {
                (join, gap)
            }
            (_, Certainty::Uneven { join, gap, .. }) | (Certainty::Uneven { join, gap, .. }, _) => (join, gap),
            _ => (at, from_fn(|stack| other.piles[stack].depth() - depth(stack))),
        };
        // Clamped, or a bound that is already unbounded would move on with each round.
        let bound =
            |distance: i64| if distance.abs() > UNBOUNDED / 2 { distance.signum() * UNBOUNDED } else { distance };
        let low = from_fn(|stack| match others[stack].0 < own[stack].0 {
            true if loops => -UNBOUNDED,
            _ => bound(own[stack].0.min(others[stack].0) - depth(stack)),
        });
        let high = from_fn(|stack| match others[stack].1 > own[stack].1 {
            true if loops => UNBOUNDED,
            _ => bound(own[stack].1.max(others[stack].1) - depth(stack)),
        });
        Certainty::Uneven { join, gap, low, high }
    }

    /// This state with only the items that `other` has too, and then changed by `finish`.
    fn merged(&self, other: &Self, finish: impl FnOnce(&mut Self)) -> Self {
        let keep_common = |own: &mut [Value], others: &[Value]| {
            let common = |at: usize, value| if others.get(at) == Some(&value) { value } else { Value::Unknown };
            own.iter_mut().enumerate().for_each(|(at, value)| *value = common(at, *value));
        };
        let mut state = self.clone();
        for stack in STACKS {
            let (own, mut others) = (&mut state.piles[stack], other.piles[stack].clone());
            if own.depth() == others.depth() && self.certainty != Certainty::Lost {
                own.reach(stack, others.taken);
                others.reach(stack, own.taken);
                keep_common(&mut own.items, &others.items);
            } else {
                own.blur();
            }
        }
        keep_common(&mut state.locals, &other.locals);
        state.varying = self.varying.max(other.varying.min(MOST_VARYING));
        state.may_have_stopped &= other.may_have_stopped;
        finish(&mut state);
        state
    }

    /// Whether the return stack is as the caller left it.
    pub fn has_own_return(&self) -> bool {
        self.piles[RETURNS] == Pile::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holding(numbers: &[i64]) -> State {
        let mut state = State::new();
        numbers.iter().for_each(|&number| state.push(DATA, Value::Number(number)));
        state
    }

    #[test]
    fn equal_depths_keep_the_items_that_both_paths_have() {
        let joined = holding(&[1, 2]).joined(&holding(&[1, 3]), 0, false);
        assert!(joined.is_exact());
        assert_eq!(joined.piles[DATA].items, [Value::Number(1), Value::Unknown]);
    }

    #[test]
    fn an_item_that_is_put_back_is_not_used_up() {
        let mut state = State::new();
        let items = state.pop_many(DATA, 2);
        state.push(DATA, items[1]);
        state.push(DATA, Value::Unknown);
        assert_eq!(State::new().joined(&state, 0, false).piles[DATA].used_up(DATA), 1);
    }

    #[test]
    fn a_loop_that_grows_has_no_upper_bound_and_settles() {
        let branches = holding(&[]).joined(&holding(&[1]), 0, false);
        assert_eq!(branches.range()[DATA], (0, 1));
        let head = holding(&[]).joined(&holding(&[1]), 0, true);
        let mut next_round = head.clone();
        next_round.push(DATA, Value::Unknown);
        assert_eq!((head.range()[DATA], head.joined(&next_round, 0, true)), ((0, UNBOUNDED), head));
    }
}
