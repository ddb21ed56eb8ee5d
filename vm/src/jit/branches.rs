//! What the shape of a body says about its branches: which leave a loop, which can be saved, and which make a `CASE`
//! over constants.

use super::step::{Body, Inst, Step};
use crate::ir::flow::{self, Flow, Node};
use crate::ir::{Builtin, Label};
use std::collections::BTreeMap;

/// Fewer tests are quicker one after the other.
const FEWEST_CASES: usize = 8;
const TEST_LENGTH: usize = 4;
/// The most steps between `BEGIN` and `WHILE` that are copied.
const LONGEST_COPIED_TEST: usize = 16;

/// For each step, whether it is a branch forwards out of a loop, as `WHILE` is.
pub fn loop_exits(body: &Body) -> Vec<bool> {
    let positions = flow::label_positions(&body.steps, body.labels);
    let mut exits = vec![false; body.steps.len()];
    // The loops around the step, as their first and last positions; the innermost is last.
    let mut loops: Vec<(usize, usize)> = Vec::new();
    for (at, step) in body.steps.iter().enumerate().rev() {
        while loops.pop_if(|&mut (first, _)| first > at).is_some() {}
        match step.flow().target().map(|label| positions[label]) {
            Some(target) if target < at => loops.push((target, at)),
            Some(target) => exits[at] = loops.last().is_some_and(|&(_, last)| target > last),
            None => {}
        }
    }
    exits
}

/// Copies a loop's short test to its end, so that a round takes one branch and not two.
///
/// ```text
/// BEGIN test WHILE work REPEAT   becomes   test IF BEGIN work test WHILE REPEAT THEN
/// ```
pub fn test_at_loop_ends(body: &mut Body) {
    let positions = flow::label_positions(&body.steps, body.labels);
    let (old, exits) = (body.steps.clone(), loop_exits(body));
    let test_after = |start: usize| {
        let length = old[start + 1..].iter().take(LONGEST_COPIED_TEST).position(|step| step.flow() != Flow::Next)?;
        let end = start + 1 + length;
        (exits[end] && matches!(old[end].inst, Inst::JumpIfZero(_))).then_some(start + 1..end + 1)
    };
    let loop_start = |at: usize| match old[at].inst {
        Inst::Jump(label) => Some(positions[label as usize]).filter(|&start| start < at),
        _ => None,
    };
    let tests: BTreeMap<_, _> = (0..old.len()).filter_map(|at| Some((at, test_after(loop_start(at)?)?))).collect();
    let work_labels: BTreeMap<usize, Label> = tests.values().map(|test| test.end).zip(body.labels..).collect();
    body.labels += tests.len() as Label;
    body.steps.clear();
    for (at, step) in old.iter().enumerate() {
        body.steps.extend(work_labels.get(&at).map(|&label| Step { inst: Inst::Label(label), ..*step }));
        if let Some(test) = tests.get(&at) {
            body.steps.extend_from_slice(&old[test.clone()]);
            body.steps.push(Step { inst: Inst::Jump(work_labels[&test.end]), ..*step });
        } else {
            body.steps.push(step.clone());
        }
    }
}

/// Puts [`Inst::Case`]s before each long chain of tests of one value. They go straight to what follows the test that
/// would succeed.
pub fn skip_case_tests(body: &mut Body) {
    let positions = flow::label_positions(&body.steps, body.labels);
    let (mut is_seen, mut inserted) = (vec![false; body.steps.len()], BTreeMap::<usize, Vec<Inst>>::new());
    for first in 0..body.steps.len() {
        let (mut tests, mut at, mut otherwise) = (BTreeMap::new(), first, 0);
        while let Some((key, next)) = test_at(&body.steps[at..])
            && !std::mem::replace(&mut is_seen[at], true)
        {
            tests.entry(key).or_insert(at);
            (at, otherwise) = (positions[next as usize] + 1, next);
        }
        if tests.len() >= FEWEST_CASES {
            for (key, test) in tests {
                inserted.entry(first).or_default().push(Inst::Case(key, body.labels));
                inserted.entry(test + TEST_LENGTH).or_default().insert(0, Inst::Label(body.labels));
                body.labels += 1;
            }
            inserted.entry(first).or_default().push(Inst::Jump(otherwise));
        }
    }
    if !inserted.is_empty() {
        for (at, step) in std::mem::take(&mut body.steps).into_iter().enumerate() {
            let before = inserted.remove(&at).unwrap_or_default();
            body.steps.extend(before.into_iter().map(|inst| Step { inst, place: step.place }));
            body.steps.push(step);
        }
    }
}

/// The constant of the `n OF` or `DUP n = IF` that `steps` begin with, and the label that it goes to for other values.
fn test_at(steps: &[Step]) -> Option<(i64, Label)> {
    let [first, second, equal, branch] = steps.first_chunk::<TEST_LENGTH>()?.each_ref().map(|step| &step.inst);
    let is = |inst: &Inst, builtin: Builtin| matches!(inst, Inst::Primitive(own) if own.name == builtin.name());
    let key = match (first, second) {
        (&Inst::Literal(key), over) if is(over, Builtin::Over) => key,
        (dup, &Inst::Literal(key)) if is(dup, Builtin::Dup) => key,
        _ => return None,
    };
    if let (&Inst::JumpIfZero(next), true) = (branch, is(equal, Builtin::Equal)) { Some((key, next)) } else { None }
}
