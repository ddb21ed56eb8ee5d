//! Loops, `switch` and jumps, lowered to `Loop`, `Switch`, `Goto` and `Label`.
//!
//! ```text
//! for (start; c; step) body    start  Loop[ If(c, [], [Goto break])  body  continue:  step ]  break:
//! do body while (c);                  Loop[ body  continue:  If(c, [], [Goto break]) ]        break:
//! case 1: A; case 2: B; break;        Switch[ 1, 2 => If(x != 2, [A])  B  Goto break ]        break:
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowered, Lowerer, UNSHOWN, needs_shim, or_shim};
use crate::clang::{Cursor, CursorKind};
use crate::limits::FALLING_CASES;
use crate::model::*;

/// The labels of the routine that is being lowered.
#[derive(Default)]
pub struct Labels {
    count: usize,
    /// C's own, by their statements.
    written: FxHashMap<usize, Label>,
    /// Where `break` and `continue` go, the innermost last.
    breaks: Vec<Label>,
    continues: Vec<Label>,
    /// Those of them that a jump goes to.
    used: FxHashSet<usize>,
    /// For each enclosing `switch`, its labels so far, with their values; `default` has none.
    cases: Vec<Vec<(Label, Option<Values>)>>,
}

impl Labels {
    fn add(&mut self, name: &str) -> Label {
        self.count += 1;
        Label { number: self.count, name: name.into() }
    }

    fn of(&mut self, statement: Cursor) -> Label {
        let label = self.written.get(&statement.node()).cloned().unwrap_or_else(|| self.add(&statement.spelling()));
        self.written.insert(statement.node(), label.clone());
        label
    }

    fn goto(&mut self, label: Label) -> Stmt {
        self.used.insert(label.number);
        Stmt::Goto(label)
    }

    fn if_used(&self, label: Label) -> Option<Stmt> {
        self.used.contains(&label.number).then_some(Stmt::Label(label))
    }
}

/// Statements of a `switch`, with the cases that lead to their start.
#[derive(Default)]
struct Run {
    values: Vec<Values>,
    is_default: bool,
    body: Vec<Stmt>,
}

impl Run {
    fn add_case(&mut self, values: Option<Values>) {
        self.is_default |= values.is_none();
        self.values.extend(values);
    }
}

impl<'u> Lowerer<'_, '_, 'u> {
    /// `while`, and `for` after its start.
    pub(super) fn tested_first(
        &mut self,
        condition: Option<Cursor<'u>>,
        body: Cursor<'u>,
        step: Option<Cursor<'u>>,
        out: &mut Vec<Stmt>,
    ) -> Lowered<()> {
        let (end, mut round) = (self.labels.add("break"), Vec::new());
        if let Some(condition) = condition {
            let condition = self.value(condition)?.into_condition();
            if condition.known_truth() == Some(false) && !has_label(body) {
                return Ok(());
            }
            self.leave_unless(condition, &end, &mut round);
        }
        self.loop_body(body, &end, &mut round)?;
        step.map_or(Ok(()), |step| self.effects(step, &mut round))?;
        out.push(Stmt::Loop(round));
        out.extend(self.labels.if_used(end));
        Ok(())
    }

    /// `do`
    pub(super) fn tested_last(&mut self, body: Cursor<'u>, condition: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<()> {
        let (end, mut round) = (self.labels.add("break"), Vec::new());
        self.loop_body(body, &end, &mut round)?;
        let condition = self.value(condition)?.into_condition();
        if condition.known_truth() == Some(false) {
            out.append(&mut round);
        } else {
            self.leave_unless(condition, &end, &mut round);
            out.push(Stmt::Loop(round));
        }
        out.extend(self.labels.if_used(end));
        Ok(())
    }

    fn leave_unless(&mut self, condition: Expr, end: &Label, out: &mut Vec<Stmt>) {
        if condition.known_truth() != Some(true) {
            out.push(Stmt::If { condition, then: Vec::new(), otherwise: vec![self.labels.goto(end.clone())] });
        }
    }

    fn loop_body(&mut self, body: Cursor<'u>, end: &Label, out: &mut Vec<Stmt>) -> Lowered<()> {
        let next = self.labels.add("continue");
        self.labels.continues.push(next.clone());
        let lowered = self.breakable(body, end, out);
        self.labels.continues.pop();
        out.extend(self.labels.if_used(next));
        lowered
    }

    fn breakable(&mut self, body: Cursor<'u>, end: &Label, out: &mut Vec<Stmt>) -> Lowered<()> {
        self.labels.breaks.push(end.clone());
        let lowered = self.statement(body, out);
        self.labels.breaks.pop();
        lowered
    }

    /// `break`, `continue` or `goto`
    pub(super) fn jump(&mut self, cursor: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<()> {
        let label = match cursor.kind() {
            CursorKind::BreakStmt => self.labels.breaks.last().cloned(),
            CursorKind::ContinueStmt => self.labels.continues.last().cloned(),
            _ => cursor.children().pop().and_then(Cursor::referenced).map(|statement| self.labels.of(statement)),
        };
        out.push(self.labels.goto(or_shim(label, "a jump out of a loop's condition")?));
        Ok(())
    }

    /// Adds the labels of a statement, and gives what follows them. clang puts each inside the one before.
    pub(super) fn labels_of(&mut self, mut cursor: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<Cursor<'u>> {
        while is_label(cursor) {
            let mut children = cursor.children();
            let inner = or_shim(children.pop(), UNSHOWN)?;
            let label = match cursor.kind() {
                CursorKind::LabelStmt => self.labels.of(cursor),
                _ => self.case_label(&children)?,
            };
            out.push(Stmt::Label(label));
            cursor = inner;
        }
        Ok(cursor)
    }

    fn case_label(&mut self, bounds: &[Cursor<'u>]) -> Lowered<Label> {
        let mut bounds = bounds.iter().map(|&bound| {
            let written = self.value(bound).ok().filter(|value| value.known_int().is_some());
            or_shim(written.or_else(|| self.evaluated(bound)), UNSHOWN)
        });
        let (first, last) = (bounds.next().transpose()?, bounds.next().transpose()?);
        let label = self.labels.add("case");
        let cases = or_shim(self.labels.cases.last_mut(), UNSHOWN)?;
        cases.push((label.clone(), first.map(|first| Values { first, last })));
        Ok(label)
    }

    pub(super) fn switch(&mut self, value: Cursor<'u>, body: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<()> {
        let mut value = self.value(value)?;
        if self.catalog().size_of(&value.ty) > 8 {
            return needs_shim("a switch on a 128-bit number");
        }
        let (end, mut statements) = (self.labels.add("break"), Vec::new());
        self.labels.cases.push(Vec::new());
        let lowered = self.breakable(body, &end, &mut statements);
        let mut cases = self.labels.cases.pop().unwrap_or_default();
        lowered?;
        for Values { first, last } in cases.iter_mut().filter_map(|(_, values)| values.as_mut()) {
            for bound in std::iter::once(first).chain(last) {
                *bound = self.convert(bound.clone(), &value.ty);
            }
        }
        let runs = runs(statements, cases);
        let has_falls = runs.iter().rev().skip(1).any(|run| falls_through(&run.body));
        if has_falls && !matches!(value.kind, ExprKind::Load(Place::Local(_))) {
            value = self.saved(value, out);
        }
        let (mut arms, mut otherwise) = (Vec::new(), Vec::new());
        for Run { values, is_default, body } in self.join_falling(runs, &value)? {
            if is_default { otherwise = body } else { arms.push(Arm { values, body }) }
        }
        out.push(Stmt::Switch { value, arms, otherwise });
        out.extend(self.labels.if_used(end));
        Ok(())
    }

    /// Makes one run of each that falls into the next and that one. The later cases skip the earlier statements.
    fn join_falling(&self, runs: Vec<Run>, value: &Expr) -> Lowered<Vec<Run>> {
        let (mut joined, mut falls): (Vec<Run>, _) = (Vec::new(), 0);
        for mut run in runs {
            let earlier = joined.pop_if(|earlier| falls_through(&earlier.body));
            falls = if earlier.is_some() { falls + 1 } else { 0 };
            if falls > FALLING_CASES {
                return Err(SkipReason::Limit("cases that fall into each other"));
            }
            if let Some(Run { mut values, is_default, body }) = earlier {
                let (tested, then, otherwise) =
                    if run.is_default { (&values, body, Vec::new()) } else { (&run.values, Vec::new(), body) };
                run.body.insert(0, Stmt::If { condition: Arm::test(tested, value), then, otherwise });
                values.append(&mut run.values);
                (run.values, run.is_default) = (values, run.is_default || is_default);
            }
            joined.push(run);
        }
        Ok(joined)
    }
}

/// Splits the body of a `switch` at its cases. One that is inside another statement gets a run that jumps there.
fn runs(statements: Vec<Stmt>, cases: Vec<(Label, Option<Values>)>) -> Vec<Run> {
    let outer: FxHashSet<usize> = statements.iter().filter_map(Stmt::as_label).map(|label| label.number).collect();
    let (mut runs, mut outer_cases) = (Vec::new(), FxHashMap::default());
    for (label, values) in cases {
        if outer.contains(&label.number) {
            outer_cases.insert(label.number, values);
        } else {
            let mut run = Run { body: vec![Stmt::Goto(label)], ..Run::default() };
            run.add_case(values);
            runs.push(run);
        }
    }
    let mut run = Run::default();
    for statement in statements {
        let Some(values) = statement.as_label().and_then(|label| outer_cases.remove(&label.number)) else {
            run.body.push(statement);
            continue;
        };
        if !run.body.is_empty() {
            runs.push(std::mem::take(&mut run));
        }
        run.add_case(values);
    }
    runs.push(run);
    // What stands before the first case runs only if a jump leads into it.
    runs.retain(|run| run.is_default || !run.values.is_empty() || !Jumps::of(&run.body).labels.is_empty());
    runs
}

fn is_label(cursor: Cursor) -> bool {
    matches!(cursor.kind(), CursorKind::LabelStmt | CursorKind::CaseStmt | CursorKind::DefaultStmt)
}

/// Whether a jump may lead into a statement.
pub fn has_label(cursor: Cursor) -> bool {
    let mut pending = vec![cursor];
    while let Some(cursor) = pending.pop() {
        if is_label(cursor) {
            return true;
        }
        pending.extend(cursor.children().into_iter().filter(|child| !child.is_expression()));
    }
    false
}
