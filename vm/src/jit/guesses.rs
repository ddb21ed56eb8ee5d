//! Guesses what `EXECUTE` will run: a deferred word's present action, the entries of a table that the word reads, or
//! what its callers have ticked. A right guess is inlined behind one comparison; a wrong one falls through to the
//! indirect call.

use super::Compiler;
use crate::ir::{Builtin, DATA, Label, Op, RETURNS, WordId};
use crate::sys::memory::CELL;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

/// With more, the comparisons cost as much as the call.
const LONGEST_TABLE: usize = 6;
const MOST_PASSED: usize = 4;
/// No program has this as an xt.
const WITHDRAWN: i64 = 0x7769_7468_6472_6177;

/// Compiled code compares with a cell, not a constant, since a removed word's xt is given to another.
#[derive(Default)]
pub struct Guesses {
    live: Vec<(WordId, &'static AtomicI64)>,
}

impl Guesses {
    fn cell_for(&mut self, word: WordId, xt: i64) -> i64 {
        let known = self.live.binary_search_by_key(&word, |&(guessed, _)| guessed).unwrap_or_else(|at| {
            // Code that is still running may read the cell at any later time.
            self.live.insert(at, (word, Box::leak(Box::new(AtomicI64::new(xt)))));
            at
        });
        self.live[known].1.as_ptr() as i64
    }

    /// Makes the guesses of `first` and later words fail from now on, and tells whether there were any.
    pub fn withdraw_from(&mut self, first: WordId) -> bool {
        let kept = self.live.partition_point(|&(guessed, _)| guessed < first);
        self.live.drain(kept..).map(|(_, cell)| cell.store(WITHDRAWN, Relaxed)).count() > 0
    }
}

impl Compiler<'_> {
    /// The xts that `word`'s data begins with, if they are few.
    pub(super) fn xts_in(&mut self, word: WordId) -> Vec<WordId> {
        let Some(cells) = self.words.variable_data(word) else { return Vec::new() };
        let cells = cells.step_by(CELL).take(LONGEST_TABLE + 1);
        let mut words: Vec<WordId> = cells.map_while(|cell| self.words.word_at(self.words.data_cell(cell)?)).collect();
        if words.len() > LONGEST_TABLE {
            return Vec::new();
        }
        words.dedup();
        words.retain(|&word| self.is_worth_guessing(word));
        words
    }

    fn is_worth_guessing(&mut self, word: WordId) -> bool {
        self.is_compilable(word) && self.words.runs_alone(word)
    }

    fn note_passed(&mut self, cells: impl Iterator<Item = i64>, passed: &mut Vec<WordId>) {
        let words = self.words;
        for word in cells.filter_map(|cell| words.word_at(cell)) {
            if self.is_worth_guessing(word) && !passed.contains(&word) {
                passed.insert(0, word);
                passed.truncate(MOST_PASSED);
            }
        }
    }

    /// The xts among the arguments of the code that is about to run, and among its callers' items and locals.
    pub(super) fn xts_on_stacks(&mut self) -> Vec<WordId> {
        let mut passed = Vec::new();
        let words = self.words;
        let cells = |stack, count| (0..count).rev().filter_map(move |depth| words.stack_item(stack, depth));
        self.note_passed(cells(RETURNS, 4 * MOST_PASSED).chain(cells(DATA, MOST_PASSED)), &mut passed);
        passed
    }

    pub(super) fn note_ticked(&mut self, ops: &[Op], passed: &mut Vec<WordId>) {
        self.note_passed(
            ops.iter().filter_map(|op| if let Op::Literal(cell) = *op { Some(cell) } else { None }),
            passed,
        );
    }

    /// Appends an `EXECUTE` that first tries `likely`.
    pub(super) fn push_execute(&mut self, likely: &[WordId], ops: &mut Vec<Op>, labels: &mut Label) {
        let end = *labels;
        for (&word, next) in likely.iter().zip(end + 1..) {
            let xt = self.words.xt(word);
            let cell = self.jit.guesses.cell_for(word, xt);
            ops.extend([
                self.call_of(Builtin::Dup),
                Op::Literal(cell),
                self.call_of(Builtin::Fetch),
                self.call_of(Builtin::Equal),
                Op::JumpIfZero(next),
            ]);
            ops.extend([self.call_of(Builtin::Drop), Op::Call(word), Op::Jump(end), Op::Label(next)]);
        }
        ops.push(self.call_of(Builtin::Execute));
        if !likely.is_empty() {
            ops.push(Op::Label(end));
            *labels += likely.len() as Label + 1;
        }
    }
}
