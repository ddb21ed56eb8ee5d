//! Turns jumps into the nesting that they amount to, and drops what cannot run.
//!
//! ```text
//! If(c, [A, Goto L])  B  L:        becomes        If(c, [A], [B])
//! ```
//!
//! That does away with the `break`s of a `switch`, most `continue`s, and the `goto`s that lead to cleaning up.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Lowered, needs_shim};
use crate::model::*;

/// Losing one jump may let another go. What is left after so many rounds stays, which is as right.
const ROUNDS: usize = 6;
/// Statements are moved no deeper than this.
const DEEPEST: usize = 40;

pub fn structure(body: &mut Body) -> Lowered<()> {
    tidy(&mut body.statements);
    let mut is_left = false;
    body.visit_mut(&mut |node| {
        if let ExprKind::Sequence(statements, _) = &mut node.kind {
            tidy(statements);
            is_left |= can_leave(statements);
        }
    });
    if is_left { needs_shim("a jump out of the middle of an expression") } else { Ok(()) }
}

fn can_leave(statements: &[Stmt]) -> bool {
    let jumps = Jumps::of(statements);
    jumps.has_return || jumps.lead_out()
}

fn tidy(statements: &mut Vec<Stmt>) {
    lift_exits(statements);
    let mut earlier = None;
    for _ in 0..ROUNDS {
        let Jumps { gotos, labels, .. } = Jumps::of(statements);
        if labels.is_empty() || earlier.replace(gotos.len()) == Some(gotos.len()) {
            break;
        }
        Tidier { used: gotos.into_iter().collect() }.list(statements, &[], 0);
    }
}

/// In `x = ({ if (failed) return; 1; })` nothing waits on the stack, so the statements can stand before the assignment.
fn lift_exits(statements: &mut Vec<Stmt>) {
    for mut statement in std::mem::replace(statements, Vec::with_capacity(statements.len())) {
        let first = match &mut statement {
            Stmt::Expr(Expr { kind: ExprKind::Store(Place::Local(_), value), .. }) => Some(&mut **value),
            Stmt::If { condition: value, .. } | Stmt::Switch { value, .. } | Stmt::Return(Some(value)) => Some(value),
            _ => None,
        };
        if let Some(lifted) = first.and_then(first_statements) {
            lift_exits(lifted);
            if can_leave(lifted) {
                statements.append(lifted);
            }
        }
        statement.blocks_mut().into_iter().for_each(lift_exits);
        statements.push(statement);
    }
}

/// The statements that run before anything else in an expression.
fn first_statements(value: &mut Expr) -> Option<&mut Vec<Stmt>> {
    match &mut value.kind {
        ExprKind::Sequence(statements, _) => Some(statements),
        ExprKind::Convert(first) | ExprKind::Unary(_, first) | ExprKind::Binary(_, first, _) => first_statements(first),
        _ => None,
    }
}

struct Tidier {
    /// The labels that a jump goes to.
    used: FxHashSet<usize>,
}

impl Tidier {
    /// `next` are the labels at which control goes on after the list.
    fn list(&self, statements: &mut Vec<Stmt>, next: &[usize], depth: usize) {
        let mut rest = self.reachable(std::mem::take(statements));
        while let Some(mut statement) = rest.pop_front() {
            if let (Stmt::If { then, otherwise, .. }, ..DEEPEST) = (&mut statement, depth) {
                let (leaving, staying) = if falls_through(then) { (otherwise, then) } else { (then, otherwise) };
                if let Some(count) = skipped_by(leaving, &rest, next).filter(|_| falls_through(staying)) {
                    staying.extend(rest.drain(..count));
                }
            }
            let mut following: Vec<usize> = rest.iter().map_while(Stmt::as_label).map(|label| label.number).collect();
            if following.len() == rest.len() {
                following.extend(next);
            }
            let after_blocks = if matches!(statement, Stmt::Loop(_)) { &[][..] } else { &following };
            statement.blocks_mut().into_iter().for_each(|block| self.list(block, after_blocks, depth + 1));
            match statement {
                Stmt::Goto(label) if following.contains(&label.number) => {}
                Stmt::If { condition, then, otherwise } => branch(condition, then, otherwise, statements),
                _ => statements.push(statement),
            }
        }
    }

    fn reachable(&self, statements: Vec<Stmt>) -> VecDeque<Stmt> {
        let mut is_reached = true;
        let can_run = |statement: &Stmt| {
            let is_entered =
                || Jumps::of(std::slice::from_ref(statement)).labels.iter().any(|it| self.used.contains(it));
            let is_kept = (is_reached && statement.as_label().is_none()) || is_entered();
            if is_kept {
                is_reached = statement.falls_through();
            }
            is_kept
        };
        statements.into_iter().filter(can_run).collect()
    }
}

/// A jump under two conditions comes under one, so that it may be a loop's own.
fn branch(condition: Expr, mut then: Vec<Stmt>, mut otherwise: Vec<Stmt>, out: &mut Vec<Stmt>) {
    let int = |kind| Box::new(Expr::new(Type::INT, kind));
    let (is_negated, inner) = match (&mut then[..], &mut otherwise[..]) {
        ([inner], []) => (false, Some(inner)),
        ([], [inner]) => (true, Some(inner)),
        _ => (false, None),
    };
    match inner {
        Some(Stmt::If { condition: second, then: jump, otherwise: nothing })
            if nothing.is_empty() && matches!(jump.last(), Some(Stmt::Goto(_))) =>
        {
            let first =
                if is_negated { int(ExprKind::Unary(UnaryOp::LogicalNot, condition.into())) } else { condition.into() };
            let both = int(ExprKind::And(first, std::mem::replace(second, Expr::nothing()).into()));
            Stmt::branch(*both, std::mem::take(jump), Vec::new(), out);
        }
        _ => Stmt::branch(condition, then, otherwise, out),
    }
}

/// How many statements of `rest` the jump that ends `arm` passes over, if it lands among them or right after them.
fn skipped_by(arm: &[Stmt], rest: &VecDeque<Stmt>, next: &[usize]) -> Option<usize> {
    match arm.last().filter(|last| !last.falls_through())? {
        Stmt::Goto(label) => {
            let at = rest.iter().position(|statement| statement.as_label() == Some(label));
            let at = at.or(next.contains(&label.number).then_some(rest.len()))?;
            // Other labels of the same place stay outside too, but for the one that ends a loop.
            let last = rest.range(..at).rposition(|statement| statement.as_label().is_none());
            Some(last.map_or(0, |last| at.min(last + if matches!(rest[last], Stmt::Loop(_)) { 2 } else { 1 })))
        }
        Stmt::Loop(_) => None,
        last => last.blocks().into_iter().find_map(|block| skipped_by(block, rest, next)),
    }
}
