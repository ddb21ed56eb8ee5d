//! Reads enumerators, keeping the header's expressions where Forth's cells give the same value.

use crate::catalog::Ordinary;
use crate::clang::{Cursor, CursorKind, Infix, Number, Prefix, TypeKind};
use crate::headers::comments::Comment;
use crate::lower::{fold, literal};
use crate::model::*;
use crate::types::TypeReader;

/// A longer expression is no easier to read than its value.
const DEEPEST_KEPT: usize = 40;

impl<'u> TypeReader<'_, 'u> {
    pub(super) fn read_enum(&mut self, id: ItemId, definition: Cursor<'u>, doc: &Comment) -> Enum {
        let ty = self.object_type(definition.enum_integer_type());
        let children = definition.children();
        let mut members: Vec<Enumerator> = Vec::with_capacity(children.len());
        for cursor in children.into_iter().filter(|child| child.kind() == CursorKind::EnumConstantDecl) {
            let name = cursor.spelling();
            let own_type = self.object_type(cursor.ty());
            let value = fold::wrap(cursor.enumerator_bits().into(), &own_type);
            let is_plain_int =
                own_type == Type::INT && cursor.ty().kind() == TypeKind::Signed && !cursor.has_attributes();
            let written = match cursor.children().into_iter().rfind(|child| child.is_expression()) {
                None => Written::Implicit,
                Some(initializer) => match self.in_cells(initializer, (id, &members), 0) {
                    Some((Expr { kind: ExprKind::Int(_, radix), .. }, _)) => Written::Number(radix.fit_for(value)),
                    Some((expression, cell)) if cell == value as i64 => Written::Expression(expression),
                    Some(_) if value > 0 => Written::Number(Radix::Hex),
                    _ => Written::Number(Radix::Decimal),
                },
            };
            let comment = self.texts.map(|texts| texts.member_comment(cursor, &name, doc)).unwrap_or_default();
            let Comment { summary: comment, whole: whole_comment, .. } = comment;
            members.push(Enumerator { name: Name::new(name), value, is_plain_int, written, comment, whole_comment });
        }
        Enum { is_named: !self.catalog[id].name.is_empty(), ty, members }
    }

    /// The expression without its casts, and what it comes to in cells. `own` is the enum that is being read.
    fn in_cells(&self, cursor: Cursor<'u>, own: (ItemId, &[Enumerator]), depth: usize) -> Option<(Expr, i64)> {
        let children = if depth < DEEPEST_KEPT { cursor.children() } else { return None };
        let operand = |child: Option<&Cursor<'u>>| self.in_cells(*child?, own, depth + 1);
        let (kind, value) = match (cursor.kind(), cursor.prefix(), cursor.infix()) {
            (CursorKind::ParenExpr | CursorKind::CStyleCastExpr, ..) | (_, Some(Prefix::Plus), _) => {
                return operand(children.last());
            }
            (CursorKind::UnexposedExpr, ..) if children.len() == 1 => return operand(children.first()),
            (CursorKind::IntegerLiteral | CursorKind::CharacterLiteral, ..) => {
                let Number::Int(value) = cursor.evaluate()? else { return None };
                (ExprKind::Int((value as i64).into(), literal::radix(cursor, value)), value as i64)
            }
            (CursorKind::DeclRefExpr, ..) => {
                let Ordinary::Enumerator(item, index) = *self.catalog.ordinary.get(&cursor.spelling())? else {
                    return None;
                };
                let value = if item == own.0 { own.1 } else { self.catalog[item].members() }.get(index)?.value as i64;
                (ExprKind::Constant { item, member: Some(index), value: value.into() }, value)
            }
            (_, Some(Prefix::Minus), _) => match operand(children.first())? {
                (Expr { kind: ExprKind::Int(..), .. }, value) => {
                    (ExprKind::Int(value.wrapping_neg().into(), Radix::Decimal), value.wrapping_neg())
                }
                (inner, value) => (ExprKind::Unary(UnaryOp::Negate, inner.into()), value.wrapping_neg()),
            },
            (_, Some(Prefix::Invert), _) => {
                let (inner, value) = operand(children.first())?;
                (ExprKind::Unary(UnaryOp::Invert, inner.into()), !value)
            }
            (_, _, Some(Infix::Plain(op))) if !op.is_comparison() => {
                let ((left, a), (right, b)) = (operand(children.first())?, operand(children.last())?);
                let hosts_differ = matches!(op, BinaryOp::Divide | BinaryOp::Remainder | BinaryOp::ShiftRight);
                let value = fold::binary(op, &Type::CELL, a.into(), b.into());
                let value = value.filter(|_| !hosts_differ || a.min(b) >= 0)?;
                (ExprKind::Binary(op, left.into(), right.into()), value as i64)
            }
            _ => return None,
        };
        Some((Expr { ty: Type::CELL, kind }, value))
    }
}
