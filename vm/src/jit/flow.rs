//! Follows the stacks through a body's branches.
//!
//! An item is brought into a register only if the word has touched it already or is sure to. Reading any other
//! could fault on a stack that is legitimately shallow.

use super::step::{Body, Counts, DATA, Effect, FLOATS, Inst, RETURNS, Reach, STACKS};
use crate::dictionary::WordId;
use std::array::from_fn;

/// The most items of a stack that are passed in registers, or fetched ahead of their use.
const REGISTER_ITEMS: u32 = 8;

/// The most items that are kept as values. More would make compiling a long table of literals slow.
pub const MOST_CACHED: u32 = 48;

pub struct Depths {
    /// The greatest depth of any stack.
    highest: i64,
    /// Whether paths of unequal depth join.
    pub varies: [bool; 3],
    /// How many of the caller's items some path reaches.
    pub deepest: Counts,
    /// The depths at the first return.
    end: Option<[i64; 3]>,
    /// The returns at which the return stack is known to be out of balance, with its depth there.
    pub unbalanced_returns: Vec<(usize, i64)>,
}

/// Follows the depths, relative to the start. A call of `stop_at` ends its path.
pub fn depths(body: &Body, stop_at: Option<WordId>) -> Depths {
    let mut found =
        Depths { highest: 0, varies: [false; 3], deepest: [0; 3], end: None, unbalanced_returns: Vec::new() };
    let positions = body.label_positions();
    let mut at_labels: Vec<Option<[i64; 3]>> = vec![None; body.labels as usize];
    let (mut paths, mut returns_vary_at_label) = (vec![(0, [0; 3])], false);
    while let Some((start, mut depth)) = paths.pop() {
        for (at, step) in body.steps.iter().enumerate().skip(start) {
            let known = match step.inst {
                Inst::Label(label) => Some(&mut at_labels[label as usize]),
                Inst::Return => Some(&mut found.end),
                Inst::Call(word, _) if Some(word) == stop_at => break,
                _ => None,
            };
            if matches!(step.inst, Inst::Return) && depth[RETURNS] != 0 {
                found.unbalanced_returns.push((at, depth[RETURNS]));
            }
            match known {
                Some(Some(known)) => {
                    found.varies = from_fn(|stack| found.varies[stack] || known[stack] != depth[stack]);
                    returns_vary_at_label |= step.inst.falls_through() && known[RETURNS] != depth[RETURNS];
                    break;
                }
                Some(unknown) => *unknown = Some(depth),
                None => {}
            }
            let effect = step.inst.effect();
            for stack in STACKS {
                depth[stack] -= i64::from(effect.takes[stack]);
                found.deepest[stack] = found.deepest[stack].max(u32::try_from(-depth[stack]).unwrap_or(0));
                depth[stack] += i64::from(effect.gives[stack]);
                found.highest = found.highest.max(depth[stack]);
            }
            paths.extend(step.inst.target().map(|label| (positions[label], depth)));
            if !step.inst.falls_through() {
                break;
            }
        }
    }
    // After a join of unequal depths, as in `N>R`, the depth at a return is not known.
    if returns_vary_at_label {
        found.unbalanced_returns.clear();
    }
    found.unbalanced_returns.sort_unstable();
    found
}

/// The effect with which `word` can be called in registers, if it can. Its calls of itself are marked with it.
pub fn register_effect(body: &mut Body, word: WordId) -> Option<Effect> {
    let is_own_call = |inst: &Inst| matches!(*inst, Inst::Call(callee, _) if callee == word);
    if body.steps.iter().any(|step| step.inst.reach() != Reach::Own && !is_own_call(&step.inst)) {
        return None;
    }
    let mark = |body: &mut Body, effect| {
        body.steps
            .iter_mut()
            .filter(|step| is_own_call(&step.inst))
            .for_each(|step| step.inst = Inst::Call(word, effect));
    };
    // Guess from the paths that do not recurse, then check the guess on all of them.
    let mut guess = fixed_effect(&depths(body, Some(word)));
    for _ in 0..3 {
        let Some(effect) = guess else { break };
        mark(body, guess);
        guess = fixed_effect(&depths(body, None));
        if guess == Some(effect) && needs(body).0 == effect.takes {
            return guess;
        }
    }
    mark(body, None);
    None
}

fn fixed_effect(depths: &Depths) -> Option<Effect> {
    let (end, takes) = (depths.end?, depths.deepest);
    let gives: Counts = from_fn(|stack| (i64::from(takes[stack]) + end[stack]) as u32);
    let fits = takes.iter().chain(&gives).all(|&count| count <= REGISTER_ITEMS)
        && depths.highest <= (MOST_CACHED - 2 * REGISTER_ITEMS).into();
    (fits && depths.varies == [false; 3] && takes[RETURNS] + gives[RETURNS] == 0).then_some(Effect { takes, gives })
}

/// How many items every path touches, from the start and from each label.
fn needs(body: &Body) -> (Counts, Vec<Counts>) {
    let mut at_labels = vec![[0u32; 3]; body.labels as usize];
    loop {
        let (mut need, mut changed) = ([0u32; 3], false);
        for step in body.steps.iter().rev() {
            need = match step.inst {
                Inst::Jump(label) => at_labels[label as usize],
                Inst::JumpIfZero(label) => from_fn(|stack| need[stack].min(at_labels[label as usize][stack])),
                _ if !step.inst.falls_through() || step.inst.reach() != Reach::Own => [0; 3],
                _ => need,
            };
            let Effect { takes, gives } = step.inst.effect();
            need = from_fn(|stack| takes[stack] + need[stack].saturating_sub(gives[stack]));
            if let Inst::Label(label) = step.inst {
                need = need.map(|count| count.min(REGISTER_ITEMS));
                changed |= std::mem::replace(&mut at_labels[label as usize], need) != need;
            }
        }
        if !changed {
            return (need, at_labels);
        }
    }
}

/// How many items of each stack are in registers at each label; none for a label that no path reaches.
pub fn cached_at_labels(body: &Body, at_start: Counts, most: u32) -> Vec<Option<Counts>> {
    let needs = needs(body).1;
    let mut at_labels: Vec<Option<Counts>> = vec![None; body.labels as usize];
    loop {
        let mut changed = false;
        let mut arrive = |label: usize, cached: Option<Counts>| {
            if let Some(cached) = cached {
                let known = at_labels[label].unwrap_or([most, most, u32::MAX]);
                let joined = from_fn(|stack| known[stack].min(cached[stack].max(needs[label][stack])));
                changed |= at_labels[label].replace(joined) != Some(joined);
            }
            at_labels[label]
        };
        let mut cached = Some(at_start);
        for step in &body.steps {
            if let Inst::Label(label) = step.inst {
                cached = arrive(label as usize, cached);
            }
            let Effect { takes, gives } = step.inst.effect();
            cached = cached.map(|mut cached| {
                if step.inst.reach() == Reach::Whole {
                    (cached[DATA], cached[FLOATS]) = (0, 0);
                }
                from_fn(|stack| cached[stack].saturating_sub(takes[stack]) + gives[stack])
            });
            if let Some(label) = step.inst.target() {
                arrive(label, cached);
            }
            cached = cached.filter(|_| step.inst.falls_through());
        }
        if !changed {
            return at_labels;
        }
    }
}
