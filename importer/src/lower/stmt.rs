//! Statements and local variables.

use super::{Lowered, Lowerer, needs_shim};
use crate::clang::{Cursor, CursorKind};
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
            (CursorKind::ReturnStmt, _) if this.statement_expressions > 0 => {
                needs_shim("a return inside an expression")
            }
            (CursorKind::ReturnStmt, &[value]) => this.return_value(value, out),
            (CursorKind::ReturnStmt, _) => this.return_nothing(out),
            (CursorKind::DoStmt, &[body, condition]) if this.is_never(condition) => this.once(body, out),
            (CursorKind::WhileStmt, &[condition, _]) if this.is_never(condition) => Ok(()),
            (CursorKind::BreakStmt | CursorKind::ContinueStmt, _) => this.leave(out),
            (CursorKind::DoStmt | CursorKind::WhileStmt | CursorKind::ForStmt, _) => needs_shim("a loop"),
            (CursorKind::SwitchStmt, _) => needs_shim("a switch"),
            (CursorKind::GotoStmt | CursorKind::IndirectGotoStmt | CursorKind::LabelStmt, _) => needs_shim("a goto"),
            (CursorKind::AsmStmt, _) => needs_shim("inline assembly"),
            _ => needs_shim("a statement with an attribute"),
        })
    }

    pub(super) fn block(&mut self, cursors: &[Cursor<'u>], out: &mut Vec<Stmt>) -> Lowered<()> {
        for (index, &cursor) in cursors.iter().enumerate() {
            let (breaks_before, start) = (self.breaks_seen, out.len());
            self.statement(cursor, out)?;
            if let Some(&Some(exit)) = self.exits.last().filter(|_| self.breaks_seen > breaks_before) {
                let mut then = Vec::new();
                self.nested(|this| this.block(&cursors[index + 1..], &mut then))?;
                let has_left = self.load(self.local(exit))?;
                Stmt::branch(self.unary(UnaryOp::LogicalNot, has_left), then, Vec::new(), out);
                break;
            }
            if always_returns(&out[start..]) {
                break;
            }
        }
        Ok(())
    }

    fn branch(&mut self, condition: Cursor<'u>, arms: &[Cursor<'u>], out: &mut Vec<Stmt>) -> Lowered<()> {
        let (then, otherwise) = arms.split_at(arms.len().min(1));
        let condition = self.value(condition)?.into_condition();
        if let Some(truth) = condition.known_truth() {
            return self.block(if truth { then } else { otherwise }, out);
        }
        let (mut if_true, mut if_false) = (Vec::new(), Vec::new());
        self.block(then, &mut if_true)?;
        self.block(otherwise, &mut if_false)?;
        Stmt::branch(condition, if_true, if_false, out);
        Ok(())
    }

    fn is_never(&mut self, condition: Cursor<'u>) -> bool {
        self.value(condition).is_ok_and(|value| value.known_truth() == Some(false))
    }

    /// The body of a `do { } while (0)`.
    fn once(&mut self, body: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<()> {
        let (breaks_before, start) = (self.breaks_seen, out.len());
        self.exits.push(None);
        self.statement(body, out)?;
        self.breaks_seen = breaks_before;
        if let Some(Some(exit)) = self.exits.pop() {
            out.insert(start, Stmt::Expr(self.store(self.local(exit), Expr::zero(Type::INT))?));
        }
        Ok(())
    }

    fn leave(&mut self, out: &mut Vec<Stmt>) -> Lowered<()> {
        let Some(exit) = self.exits.pop() else { return needs_shim("a break inside an expression") };
        let exit = exit.unwrap_or_else(|| self.add_local("left", Type::INT, None));
        self.exits.push(Some(exit));
        self.breaks_seen += 1;
        out.push(Stmt::Expr(self.store(self.local(exit), Expr::int(Type::INT, 1))?));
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
        // A static local stands in the way only where it is used.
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
        let id = if ty.is_scalar() && !self.in_memory.contains(&cursor.identity()) {
            self.add_local(&name, ty, None)
        } else if declared.align() > Some(16) {
            return needs_shim("a variable aligned to more than 16 bytes");
        } else {
            self.add_buffer(&name, ty)?
        };
        self.variables.insert(cursor.identity(), id);
        cursor.initializer().map_or(Ok(()), |initializer| self.initialize(id, declared, initializer, out))
    }

    /// `({ ... })`
    pub(super) fn statement_expression(&mut self, cursor: Cursor<'u>, ty: &Type) -> Lowered<Expr> {
        let mut cursors = cursor.children().pop().map(Cursor::children).unwrap_or_default();
        cursors.retain(|it| it.kind() != CursorKind::NullStmt);
        let last = cursors.pop_if(|last| *ty != Type::Void && last.is_expression());
        let outer_exits = std::mem::take(&mut self.exits);
        self.statement_expressions += 1;
        let mut statements = Vec::new();
        let value = self.block(&cursors, &mut statements);
        let value = value.and_then(|()| last.map_or(Ok(Expr::nothing()), |last| self.value(last)));
        self.statement_expressions -= 1;
        self.exits = outer_exits;
        Ok(self.convert(value?, ty).after(statements))
    }
}

pub fn always_returns(statements: &[Stmt]) -> bool {
    match statements.last() {
        Some(Stmt::Return(_)) => true,
        Some(Stmt::If { then, otherwise, .. }) => always_returns(then) && always_returns(otherwise),
        _ => false,
    }
}
