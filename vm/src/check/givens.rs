//! Words whose effect varies, and follows from what one call gives them: a count that is written out, or an xt.

use super::analyst::Analyst;
use super::summary::{Ending, Summary};
use super::values::{State, Value};
use super::walk::Walk;
use super::wishes::Wish;
use crate::ir::{DATA, Effect, WordId};
use crate::runtime::Action;

/// A word that takes a count of groups, and gives one cell.
struct Counted {
    name: &'static [u8],
    /// How many cells lie above the count.
    cells_above: u32,
    group_size: u32,
    /// Whether one item of each group may be a float.
    may_take_floats: bool,
}

static COUNTED: [Counted; 2] = [
    Counted { name: b"pointer-array", cells_above: 0, group_size: 1, may_take_floats: false },
    Counted { name: b"object-new-with", cells_above: 1, group_size: 2, may_take_floats: true },
];
const LARGEST_COUNT: i64 = 1000;
/// An xt that lies deeper is hardly meant for the word that is called.
const DEEPEST_XT: usize = 3;
/// Each call is followed anew, so without a limit the time could double with each word that hands an xt on.
const MOST_NESTED: u32 = 3;

impl Analyst<'_> {
    /// What `word` does at a call that has these items on the data stack, if they settle it.
    pub fn summary_given(&mut self, word: WordId, items: &[Value]) -> Option<Summary> {
        let word = self.machine.dictionary.original(word);
        self.given_count(word, items).or_else(|| self.given_xt(word, items))
    }

    /// What a word that takes a count needs of it.
    pub fn count_wish(&mut self, word: WordId) -> Option<(u32, Wish)> {
        self.counted(word).map(|counted| (counted.cells_above, Wish::Count(word)))
    }

    fn counted(&mut self, word: WordId) -> Option<&'static Counted> {
        let dictionary = &self.machine.dictionary;
        let counted = COUNTED.iter().find(|counted| counted.name == dictionary.name(word))?;
        let is_ours = dictionary.is_builtin(word) || self.lines(dictionary[word].location.source).is_generated;
        is_ours.then_some(counted)
    }

    fn given_count(&mut self, word: WordId, items: &[Value]) -> Option<Summary> {
        let counted = self.counted(word)?;
        let &Value::Number(count @ 0..LARGEST_COUNT) = items.iter().nth_back(counted.cells_above as usize)? else {
            return None;
        };
        let takes = count as u32 * counted.group_size + 1 + counted.cells_above;
        let varying = if counted.may_take_floats { count as u32 } else { 0 };
        Some(Summary { varying, ..Summary::of_effect(Effect::on(DATA, takes, 1)) })
    }

    /// Follows the word's own code, which now executes a word that is known.
    fn given_xt(&mut self, word: WordId, items: &[Value]) -> Option<Summary> {
        let machine = self.machine;
        let Action::Colon(code) = &machine.dictionary[word].action else { return None };
        let given = items.iter().rev().take(DEEPEST_XT + 1).position(|item| matches!(item, Value::Xt(_)))? + 1;
        let is_followed = self.known.sightings.get(&word).is_some_and(|sighting| !sighting.is_spoiled);
        let is_open = self.known.under_way.contains(&word) || self.known.nested_givens >= MOST_NESTED;
        if !is_followed || is_open || self.summary(word).measures {
            return None;
        }
        let mut start = State::new();
        for &item in &items[items.len() - given..] {
            // The caller's inputs would be taken for this word's.
            start.push(DATA, if matches!(item, Value::Xt(_)) { item } else { Value::Unknown });
        }
        self.known.nested_givens += 1;
        let walk = Walk::through(self, code, start, 0..code.len());
        self.known.nested_givens -= 1;
        let end = walk.end().filter(|end| end.is_exact() && !walk.plays_with_returns())?;
        let mut effect = end.effect();
        effect.takes[DATA] += given as u32;
        let ending = if end.may_have_stopped { Ending::MayStop } else { Ending::Returns };
        Some(Summary { ending, ..Summary::of_effect(effect) })
    }
}
