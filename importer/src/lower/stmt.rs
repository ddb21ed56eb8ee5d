//! Statements and local variables.

use super::control::has_label;
use super::{Lowered, Lowerer, UNSHOWN, needs_shim, or_shim};
use crate::clang::{Cursor, CursorKind, TypeKind};
use crate::limits;
use crate::model::*;

impl<'u> Lowerer<'_, '_, 'u> {
    pub(super) fn statement(&mut self, cursor: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<()> {
        if cursor.is_expression() {
            return self.effects(cursor, out);
        }
        let children = cursor.children();
        self.nested(|this| match (cursor.kind(), &children[..]) {
            (CursorKind::CompoundStmt, _) => this.block(&children, out),
            (CursorKind::NullStmt, _) => Ok(()),
            (CursorKind::DeclStmt, _) => children.iter().try_for_each(|&child| this.declare(child, out)),
            (CursorKind::IfStmt, &[condition, ref arms @ ..]) => this.branch(condition, arms, out),
            (CursorKind::ReturnStmt, &[value]) => this.return_value(value, out),
            (CursorKind::ReturnStmt, _) => this.return_nothing(out),
            (CursorKind::DoStmt, &[body, condition]) => this.tested_last(body, condition, out),
            (CursorKind::WhileStmt, &[condition, body]) => this.tested_first(Some(condition), body, None, out),
            (CursorKind::ForStmt, _) => {
                let parts = or_shim(cursor.for_parts(), UNSHOWN)?;
                this.block(parts.start.as_slice(), out)?;
                this.tested_first(parts.condition, parts.body, parts.step, out)
            }
            (CursorKind::SwitchStmt, &[value, body]) => this.switch(value, body, out),
            (CursorKind::BreakStmt | CursorKind::ContinueStmt | CursorKind::GotoStmt, _) => this.jump(cursor, out),
            (CursorKind::LabelStmt | CursorKind::CaseStmt | CursorKind::DefaultStmt, _) => {
                let inner = this.labels_of(cursor, out)?;
                this.statement(inner, out)
            }
            (CursorKind::UnexposedStmt, &[attributed]) => this.statement(attributed, out),
            (CursorKind::IndirectGotoStmt, _) => needs_shim("a goto to a computed address"),
            (CursorKind::AsmStmt, _) => needs_shim("inline assembly"),
            _ => needs_shim(UNSHOWN),
        })
    }

    /// What cannot run is not lowered, so it may hold anything.
    pub(super) fn block(&mut self, cursors: &[Cursor<'u>], out: &mut Vec<Stmt>) -> Lowered<()> {
        let mut is_reached = true;
        for (index, &cursor) in cursors.iter().enumerate() {
            let is_needed = || match cursor.kind() {
                CursorKind::DeclStmt => cursors[index..].iter().any(|&later| has_label(later)),
                _ => has_label(cursor),
            };
            if is_reached || is_needed() {
                let start = out.len();
                self.statement(cursor, out)?;
                is_reached = falls_through(&out[start..]);
            }
        }
        Ok(())
    }

    fn branch(&mut self, condition: Cursor<'u>, arms: &[Cursor<'u>], out: &mut Vec<Stmt>) -> Lowered<()> {
        let (then, otherwise) = arms.split_at(arms.len().min(1));
        let condition = self.value(condition)?.into_condition();
        if let Some(truth) = condition.known_truth() {
            let (taken, other) = if truth { (then, otherwise) } else { (otherwise, then) };
            if !other.iter().any(|&arm| has_label(arm)) {
                return self.block(taken, out);
            }
        }
        let (mut if_true, mut if_false) = (Vec::new(), Vec::new());
        self.block(then, &mut if_true)?;
        self.block(otherwise, &mut if_false)?;
        Stmt::branch(condition, if_true, if_false, out);
        Ok(())
    }

    pub(super) fn return_value(&mut self, cursor: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<()> {
        if self.result == Type::Void {
            self.effects(cursor, out)?;
            return self.return_nothing(out);
        }
        let value = self.value(cursor)?;
        let mut value = self.convert(value, &self.result);
        if let ExprKind::Sequence(statements, Some(last)) = value.kind {
            out.extend(statements);
            value = *last;
        }
        out.push(Stmt::Return(Some(value)));
        Ok(())
    }

    fn return_nothing(&mut self, out: &mut Vec<Stmt>) -> Lowered<()> {
        if self.result != Type::Void {
            return needs_shim("a path that returns nothing");
        }
        out.push(Stmt::Return(None));
        Ok(())
    }

    fn declare(&mut self, cursor: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<()> {
        // Its length is worked out here, with any side effects.
        if cursor.kind() == CursorKind::TypedefDecl && cursor.ty().canonical().kind() == TypeKind::VariableArray {
            return needs_shim("a variable-length array");
        }
        // A static local is worked out where it is used.
        if cursor.kind() != CursorKind::VarDecl || cursor.has_static_storage() {
            return Ok(());
        }
        if cursor.has_attribute("cleanup") {
            return needs_shim("a variable with a cleanup function");
        }
        let (name, declared) = (cursor.spelling(), cursor.ty());
        if declared.size().is_none() {
            return needs_shim("a variable-length array");
        }
        let ty = self.types.object_type(declared);
        let id = if ty.is_scalar() && !declared.is_volatile() && !self.in_memory.contains(&cursor.identity()) {
            self.add_local(&name, ty, None)
        } else {
            self.add_buffer(&name, ty)?
        };
        self.locals[id.0].align = cursor.alignment();
        if self.locals[id.0].align > limits::LOCAL_BUFFER {
            return needs_shim("a variable with so large an alignment");
        }
        self.variables.insert(cursor.identity(), id);
        cursor.initializer().map_or(Ok(()), |initializer| self.initialize(id, declared, initializer, out))
    }

    /// `({ ... })`
    pub(super) fn statement_expression(&mut self, cursor: Cursor<'u>, ty: &Type) -> Lowered<Expr> {
        let mut cursors = cursor.children().pop().map(Cursor::children).unwrap_or_default();
        cursors.retain(|it| it.kind() != CursorKind::NullStmt);
        // A label may stand before the value.
        let mut last = cursors.pop_if(|_| *ty != Type::Void);
        let mut statements = Vec::new();
        self.block(&cursors, &mut statements)?;
        if let Some(labelled) = &mut last {
            *labelled = self.labels_of(*labelled, &mut statements)?;
        }
        let value = last.map_or(Ok(Expr::nothing()), |last| self.value(last))?;
        Ok(self.convert(value, ty).after(statements))
    }
}
