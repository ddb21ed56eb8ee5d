//! Steps through a word that parses, defines or compiles, to learn what it makes of the source.
//!
//! Only the system's own parsing and defining words really run. The others just have their effect on the stacks.
//! So `: array CREATE CELLS ALLOT DOES> SWAP CELLS + ;` gives each array its name and its `DOES>` part, and no memory.

use super::analyst::unknown_cell;
use super::performing::{Followed, Lapse};
use super::reader::Reader;
use super::values::Value;
use super::walk::{Walk, label_places};
use crate::ir::{Label, LocalKind, Op, Operation};
use rustc_hash::FxHashMap;
use std::ops::Range;

const DEEPEST: u32 = 32;
/// The most operations of one word, which may be a loop that waits for something outside.
const LONGEST: u32 = 100_000;

struct Scene<'a> {
    code: &'a [Operation],
    labels: FxHashMap<Label, usize>,
    locals: FxHashMap<u32, i64>,
}

impl Reader<'_> {
    pub fn rehearse(&mut self, code: &[Operation]) -> Followed {
        if self.session.rehearsals >= DEEPEST {
            return Err(Lapse::Lost);
        }
        let returns = self.session.returns.len();
        self.session.rehearsals += 1;
        let followed = self.step_through(&mut Scene { code, labels: label_places(code), locals: FxHashMap::default() });
        self.session.rehearsals -= 1;
        let is_balanced = self.session.returns.len() == returns;
        self.session.returns.truncate(returns);
        followed.and(if is_balanced { Ok(()) } else { Err(Lapse::Lost) })
    }

    fn step_through(&mut self, scene: &mut Scene) -> Followed {
        let mut at = 0;
        for _ in 0..LONGEST {
            let Some(operation) = scene.code.get(at).filter(|_| self.step()) else { return Ok(()) };
            match operation.op {
                Op::Exit => return Ok(()),
                Op::Jump(label) => at = scene.labels[&label],
                Op::JumpIfZero(label) => match self.top() {
                    Value::Number(_) | Value::Xt(_) | Value::Text { .. } => {
                        at = if self.machine.pop()? == 0 { scene.labels[&label] } else { at };
                    }
                    _ => {
                        at = self.pass_choice(scene, at, at)?;
                        continue;
                    }
                },
                Op::Call(word)
                    if self.analyst().is_builtin(word, "?dup") && !matches!(self.top(), Value::Number(_)) =>
                {
                    let is_test = |at: &usize| matches!(scene.code[*at].op, Op::JumpIfZero(_));
                    let test = (at..scene.code.len()).take(5).find(is_test).ok_or(Lapse::Lost)?;
                    at = self.pass_choice(scene, at, test)?;
                    continue;
                }
                Op::Call(word) | Op::CallVariadic(word) => self.perform(word)?,
                Op::Literal(cell) => self.machine.push(cell)?,
                Op::Float(value) => self.machine.push_float(value)?,
                Op::GetLocal(slot) if slot.kind == LocalKind::Float => self.machine.push_float(0.0)?,
                Op::GetLocal(slot) => {
                    self.machine.push(scene.locals.get(&slot.index).copied().unwrap_or(unknown_cell(0)))?
                }
                Op::SetLocal(slot) if slot.kind == LocalKind::Float => drop(self.machine.pop_float()),
                Op::SetLocal(slot) => {
                    scene.locals.insert(slot.index, self.machine.pop().unwrap_or(unknown_cell(0)));
                }
                Op::Label(_) | Op::Syntax(..) => {}
                Op::Fetch(_) | Op::Perform(_) => return Err(Lapse::Lost),
            }
            at += 1;
        }
        Err(Lapse::Lost)
    }

    /// Passes the branches or the loop whose `test` has an unknown flag, from `start` on, if the reading is the same
    /// whichever way they go. Gives the operation after them.
    fn pass_choice(&mut self, scene: &mut Scene, start: usize, test: usize) -> Result<usize, Lapse> {
        let mut region = scene.region_around(test);
        let has_exit = scene.code[region.clone()].iter().any(|operation| operation.op == Op::Exit);
        if has_exit {
            region.end = scene.code.len();
        }
        if self.analyst().steering_of(&scene.code[region.start.min(start)..region.end]).matters() {
            return Err(Lapse::Lost);
        }
        let mut state = self.lift(0)?;
        for (&index, &cell) in &scene.locals {
            state.set_local(index, self.analyst().value_of(cell));
        }
        let end = Walk::through(&mut self.analyst(), scene.code, state, start..region.end).end().ok_or(Lapse::Lost)?;
        scene.locals = (0..).zip(&end.locals).map(|(index, &value)| (index, self.analyst().cell_of(value))).collect();
        self.lower(end)?;
        Ok(region.end)
    }
}

impl Scene<'_> {
    /// The fewest operations, from the branch at `test`, that no jump leaves.
    fn region_around(&self, test: usize) -> Range<usize> {
        let mut region = test..test + 1;
        loop {
            let target = |operation: &Operation| match operation.op {
                Op::Jump(label) | Op::JumpIfZero(label) => Some(self.labels[&label]),
                _ => None,
            };
            let targets = self.code[region.clone()].iter().filter_map(target);
            let wider = targets.fold(region.clone(), |wider, at| wider.start.min(at)..wider.end.max(at + 1));
            if wider == region {
                return region;
            }
            region = wider;
        }
    }
}
