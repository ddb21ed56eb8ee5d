//! Turns a word into steps: inlines its short callees, and decides how it is itself called.

use super::step::{Body, Inst, Place, Step};
use super::{Code, Compiler, Summary, passing, recursion};
use crate::ir::flow::{self, Node};
use crate::ir::{Builtin, Op, RETURNS, WordId};
use crate::throw::code;
use std::sync::Arc;

/// The largest bodies, in steps, that are inlined anywhere, and inside a loop.
const SHORT: usize = 48;
const SHORT_IN_LOOP: usize = 160;
/// From this size on, a caller takes in only tiny words.
const LARGE: usize = 1500;
const TINY: usize = 4;
/// How many operations before an `EXECUTE` its table may be named.
const TABLE_DISTANCE: usize = 6;
const DEEPEST_PICK: i64 = 16;

/// For each step, whether a later branch comes back over it.
fn loop_marks(body: &Body) -> Vec<bool> {
    let starts = flow::label_positions(&body.steps, body.labels);
    let (mut marks, mut earliest) = (vec![false; body.steps.len()], usize::MAX);
    for (at, step) in body.steps.iter().enumerate().rev() {
        earliest = earliest.min(step.flow().target().map_or(usize::MAX, |label| starts[label]));
        marks[at] = earliest <= at;
    }
    marks
}

impl Compiler<'_> {
    pub(super) fn call_of(&self, builtin: Builtin) -> Op {
        Op::Call(self.words.builtin(builtin))
    }

    /// Rewrites the operations of `owner` in terms of primitives, without the idioms that would hide its effect:
    /// `['] word EXECUTE` and `?DUP IF`. `passed` are the xts that callers may have handed on. With the new operations
    /// comes, for each, the index of the old one.
    pub(super) fn simplified(&mut self, owner: WordId, ops: &[Op], passed: &[WordId]) -> (Vec<Op>, Vec<u32>) {
        let (execute, question_dup) = (self.words.builtin(Builtin::Execute), self.words.builtin(Builtin::QuestionDup));
        let (mut simple, mut labels) = (Vec::with_capacity(ops.len()), Op::label_count(ops));
        let mut origins = Vec::with_capacity(ops.len());
        for (at, &op) in (0..).zip(ops) {
            match (simple.last(), op) {
                (_, Op::Syntax(..)) => {}
                (_, Op::Fetch(cell)) => simple.extend([Op::Literal(cell), self.call_of(Builtin::Fetch)]),
                (_, Op::Perform(cell)) => {
                    simple.extend([Op::Literal(cell), self.call_of(Builtin::Fetch)]);
                    let likely = self.xts_in(owner);
                    self.push_execute(&likely, &mut simple, &mut labels);
                }
                (_, Op::CallVariadic(word)) => simple.push(Op::Call(word)),
                (last, Op::Call(word)) if word == execute => {
                    let named = if let Some(&Op::Literal(xt)) = last { self.words.word_at(xt) } else { None };
                    if let Some(word) = named {
                        simple.pop();
                        origins.pop();
                        simple.push(Op::Call(word));
                    } else {
                        let recent = simple.iter().rev().take(TABLE_DISTANCE).filter_map(Op::callee);
                        let table = recent.map(|source| self.xts_in(source)).find(|words| !words.is_empty());
                        self.push_execute(table.as_deref().unwrap_or(passed), &mut simple, &mut labels);
                    }
                }
                (Some(&Op::Call(word)), Op::JumpIfZero(target)) if word == question_dup => {
                    simple.pop();
                    simple.extend([
                        self.call_of(Builtin::Dup),
                        self.call_of(Builtin::ZeroEqual),
                        Op::JumpIfZero(labels),
                    ]);
                    simple.extend([self.call_of(Builtin::Drop), Op::Jump(target), Op::Label(labels)]);
                    labels += 1;
                }
                _ => simple.push(op),
            }
            origins.resize(simple.len(), at);
        }
        (simple, origins)
    }

    pub(super) fn summarise(&self, word: WordId, code: &Code, origins: &[u32]) -> Summary {
        let mut body = self.flatten(word, code, origins, Some(word));
        let is_builtin = self.words.is_builtin(word);
        let depths = body.depths();
        // The system's own words may move items to or from their caller's return stack.
        if !is_builtin {
            for &(at, depth) in depths.unbalanced_returns.iter().rev() {
                let code = if depth < 0 { code::RETURN_UNDERFLOW } else { code::RETURN_IMBALANCE };
                body.steps.insert(at, Step { inst: Inst::Raise(code), place: body.steps[at].place });
            }
        }
        let is_recursive = body.steps.iter().any(Step::is_recursion);
        let effect = passing::register_effect(&mut body);
        let keeps_to_itself = is_builtin || !depths.varies[RETURNS] && depths.deepest[RETURNS] == 0;
        if is_recursive && keeps_to_itself {
            body = recursion::with_fewer_calls(&body);
        }
        let inlinable = !is_recursive && keeps_to_itself && body.size() <= SHORT_IN_LOOP;
        body.steps.shrink_to_fit();
        Summary { body: Some(Arc::new(body)), inlinable, effect, code: 0 }
    }

    /// `itself` is the word that the whole body stands for, if it does. `origins` has the index in `word` of each
    /// operation.
    pub(super) fn flatten(&self, word: WordId, code: &Code, origins: &[u32], itself: Option<WordId>) -> Body {
        let (mut body, ops) = (Body::new(word), code.operations());
        body.labels = Op::label_count(ops);
        body.locals = Op::local_count(ops);
        for (index, &op) in ops.iter().enumerate() {
            let place = origins.get(index).copied().map_or(Place::OWN, Place::own);
            let inst = match op {
                Op::Literal(value) => Inst::Literal(value),
                Op::Float(value) => Inst::Float(value),
                Op::Call(callee) if Some(callee) == itself => Inst::Recurse(None),
                Op::Call(callee) | Op::CallVariadic(callee) => {
                    self.push_call(&mut body, callee, place, SHORT);
                    continue;
                }
                Op::Label(label) => Inst::Label(label),
                Op::Jump(label) => Inst::Jump(label),
                Op::JumpIfZero(label) => Inst::JumpIfZero(label),
                Op::Exit => Inst::Return,
                Op::GetLocal(slot) => Inst::GetLocal(slot),
                Op::SetLocal(slot) => Inst::SetLocal(slot),
                Op::Syntax(..) | Op::Fetch(_) | Op::Perform(_) => unreachable!("they were simplified"),
            };
            body.push_at(inst, place);
        }
        match code {
            Code::Primitive(primitive) => body.push(Inst::Primitive(primitive)),
            Code::CallC(_, signature) => {
                let address = take_literal(&mut body, |_| true).map(|address| address as usize);
                body.push(Inst::CallC(signature.clone(), address));
            }
            Code::Operations(_) => {}
        }
        body.push(Inst::Return);
        // What one round brings into a loop may have calls of its own.
        (0..3).for_each(|_| self.inline_in_loops(&mut body));
        body
    }

    fn inline_in_loops(&self, body: &mut Body) {
        if body.callees().next().is_none() {
            return;
        }
        let (marks, mut size) = (loop_marks(body), body.size());
        for (step, is_in_loop) in std::mem::take(&mut body.steps).into_iter().zip(marks) {
            let callee = if let Inst::Call(callee, _) = step.inst { self.jit.summary(callee) } else { None };
            match callee
                .filter(|callee| callee.inlinable && is_in_loop && size < LARGE)
                .and_then(|callee| callee.body.as_ref())
            {
                Some(inner) => {
                    size += inner.size();
                    body.inline(inner, step.place);
                }
                None => body.steps.push(step),
            }
        }
    }

    fn push_call(&self, body: &mut Body, callee: WordId, place: Place, room: usize) {
        // Without a summary it is written in Rust, unfinished, part of a cycle, or stays threaded code.
        let Some(summary) = self.jit.summary(callee) else { return body.push_at(Inst::Enter(callee), place) };
        let is = |builtin| callee == self.words.builtin(builtin);
        let shallow = |depth: i64| (0..DEEPEST_PICK).contains(&depth);
        let folded = match () {
            () if is(Builtin::Pick) => take_literal(body, shallow).map(|depth| Inst::Pick(depth as u32)),
            () if is(Builtin::Roll) => take_literal(body, shallow).map(|depth| Inst::Roll(depth as u32)),
            () if is(Builtin::Throw) => take_literal(body, |code| code != 0).map(Inst::Raise),
            () => None,
        };
        if let Some(inst) = folded {
            return body.push_at(inst, place);
        }
        let room = if body.size() < LARGE { room } else { TINY };
        let must_inline = self.words.must_be_inlined(callee);
        match &summary.body {
            Some(inner) if summary.inlinable && (inner.size() <= room || must_inline) => body.inline(inner, place),
            _ => body.push_at(Inst::Call(callee, summary.effect), place),
        }
    }

    /// A body that does `before`, calls `word` and does `after`.
    pub(super) fn body_calling<const N: usize>(&self, word: WordId, before: [Inst; N], after: [Inst; N]) -> Body {
        let mut body = Body::new(0);
        before.into_iter().for_each(|inst| body.push(inst));
        self.push_call(&mut body, word, Place::OWN, SHORT_IN_LOOP);
        after.into_iter().chain([Inst::Return]).for_each(|inst| body.push(inst));
        body
    }
}

fn take_literal(body: &mut Body, accept: impl Fn(i64) -> bool) -> Option<i64> {
    let Inst::Literal(value) = body.steps.last()?.inst else { return None };
    body.steps.pop_if(|_| accept(value)).map(|_| value)
}
