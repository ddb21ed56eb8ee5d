//! Decides which items travel in registers: into and out of a word, and across its labels.

use super::step::{Body, Inst, Place, Step};
use crate::ir::flow::{self, Depths, Node};
use crate::ir::{Counts, DATA, Effect, RETURNS, Reach};

/// The most items of a stack that are passed in registers, or fetched ahead of their use.
pub const REGISTER_ITEMS: u32 = 8;

/// The most items that are kept as values. More would make compiling a long table of literals slow.
pub const MOST_CACHED: u32 = 48;

/// The effect with which a word can be called in registers, if it can. Its calls of itself are marked with it.
pub fn register_effect(body: &mut Body) -> Option<Effect> {
    if body.steps.iter().any(|step| step.reach() != Reach::Own && !step.is_recursion()) {
        return None;
    }
    let mark = |body: &mut Body, effect| {
        body.steps.iter_mut().filter(|step| step.is_recursion()).for_each(|step| step.inst = Inst::Recurse(effect));
    };
    // Guess from the paths that do not recurse, then check the guess on all of them.
    let mut guess = effect_that_fits(&flow::depths(&body.steps, body.labels, Step::is_recursion));
    for _ in 0..3 {
        let Some(effect) = guess else { break };
        mark(body, guess);
        guess = effect_that_fits(&body.depths());
        if guess == Some(effect) && flow::needs(&body.steps, body.labels, REGISTER_ITEMS).0 == effect.takes {
            return guess;
        }
    }
    mark(body, None);
    None
}

fn effect_that_fits(depths: &Depths) -> Option<Effect> {
    let effect = depths.fixed_effect()?;
    let fits = effect.takes.iter().chain(&effect.gives).all(|&count| count <= REGISTER_ITEMS)
        && depths.highest <= (MOST_CACHED - 2 * REGISTER_ITEMS).into();
    (fits && !effect.touches(RETURNS)).then_some(effect)
}

/// Loads the items of a running loop before it goes on, so that its rounds find them in registers. Of the data stack it
/// loads up to `depth`, and tells how many: the loop must not be entered with fewer.
pub fn load_loop_items(body: &mut Body, depth: u32) -> u32 {
    let [cells, _, returns] = body.depths().deepest.map(|count| count.min(REGISTER_ITEMS));
    let counts = [cells.min(depth), 0, returns];
    body.steps.insert(0, Step { inst: Inst::Load(counts), place: Place::OWN });
    counts[DATA]
}

/// How many items of each stack are in registers at each label; none for a label that no path reaches.
pub fn cached_at_labels(body: &Body, at_start: Counts, most: u32) -> Vec<Option<Counts>> {
    let needs = flow::needs(&body.steps, body.labels, REGISTER_ITEMS).1;
    flow::cached_at_labels(&body.steps, &needs, at_start, most)
}
