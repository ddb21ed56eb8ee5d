//! Saves a recursive word most of its calls.

use super::primitives::PRIMITIVES;
use super::step::{Body, Inst, Place, Step};
use crate::ir::flow::{self, Flow, Node};
use crate::ir::{Builtin, DATA, LocalKind, RETURNS, Slot};

/// A word is inlined into itself while it stays below this size.
const UNROLLED: usize = 200;
const LONGEST_BASE_CASE: usize = 12;
/// The primitives that the test for a base case may use. Running them twice does no harm.
const REPEATABLE: &[&str] =
    &["dup", "drop", "swap", "over", "2dup", "+", "-", "and", "or", "=", "<>", "<", ">", "<=", ">=", "u<", "0=", "0<>"];

/// Inlines a short word into itself, and its base case into the calls that remain.
pub fn with_fewer_calls(original: &Body) -> Body {
    let mut body = original.clone();
    let has_loop = original.steps.iter().any(|step| step.effect().takes[RETURNS] > 1);
    for _ in 0..2 {
        let calls = body.steps.iter().filter(|step| step.is_recursion()).count();
        if !has_loop && body.size() + calls * original.size() <= UNROLLED {
            replace_calls(&mut body, original);
        }
    }
    if let Some(guarded) = guarded_call(original) {
        replace_calls(&mut body, &guarded);
    }
    body
}

fn replace_calls(body: &mut Body, replacement: &Body) {
    for step in std::mem::take(&mut body.steps) {
        if step.is_recursion() { body.inline(replacement, step.place) } else { body.steps.push(step) }
    }
}

/// A body that does the word's base case itself, and calls the word for anything else. It tries the word's first test
/// on copies of the arguments, so that the call finds them untouched.
fn guarded_call(word: &Body) -> Option<Body> {
    let call = word.steps.iter().find(|step| step.is_recursion())?.clone();
    let is_repeatable = |step: &&Step| match step.inst {
        Inst::Literal(_) => true,
        Inst::GetLocal(Slot { kind, .. }) | Inst::SetLocal(Slot { kind, .. }) => kind == LocalKind::Cell,
        Inst::Primitive(primitive) => REPEATABLE.contains(&primitive.name),
        _ => false,
    };
    let test = &word.steps[..word.steps.iter().take_while(is_repeatable).count()];
    let Inst::JumpIfZero(label) = word.steps[test.len()].inst else { return None };
    let positions = flow::label_positions(&word.steps, word.labels);
    let base = |start| straight_way_out(&word.steps, &positions, start);
    let drop = Inst::Primitive(PRIMITIVES.iter().find(|primitive| primitive.name == Builtin::Drop.name())?);
    let own = |inst| Step { inst, place: Place::OWN };
    let in_full = |base: Vec<Step>| test.iter().cloned().chain([own(drop.clone())]).chain(base).collect::<Vec<_>>();
    let (if_set, if_zero) = match (base(test.len() + 1), base(positions[label as usize])) {
        (Some(base), _) => (in_full(base), vec![call]),
        (_, base) => (vec![call], in_full(base?)),
    };

    let takes = flow::depths(test, 0, |_| false).deepest[DATA];
    let change = |step: &Step| i64::from(step.effect().gives[DATA]) - i64::from(step.effect().takes[DATA]);
    let left_under_flag = usize::try_from(i64::from(takes) + test.iter().map(change).sum::<i64>() - 1).ok()?;
    let copies = (0..takes).map(|_| Inst::Pick(takes - 1));
    let tidying = (0..left_under_flag).flat_map(|_| [Inst::Roll(1), drop.clone()]);

    let trial = copies.map(own).chain(test.iter().cloned()).chain(tidying.chain([Inst::JumpIfZero(0)]).map(own));
    let branches = if_set.into_iter().chain([Inst::Return, Inst::Label(0)].map(own)).chain(if_zero);
    let steps = trial.chain(branches).chain([own(Inst::Return)]).collect();
    Some(Body { steps, sites: word.sites.clone(), labels: 1, locals: word.locals })
}

/// What runs from `at` to the return, if that is short and neither branches nor recurses.
fn straight_way_out(steps: &[Step], positions: &[usize], mut at: usize) -> Option<Vec<Step>> {
    let mut way = Vec::new();
    for _ in 0..LONGEST_BASE_CASE {
        match steps[at].flow() {
            Flow::Return => return Some(way),
            Flow::Jump(label) => at = positions[label as usize],
            Flow::Label(_) => {}
            Flow::Next if !steps[at].is_recursion() => way.push(steps[at].clone()),
            _ => return None,
        }
        at += 1;
    }
    None
}
