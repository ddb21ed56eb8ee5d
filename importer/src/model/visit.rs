//! Walks over every expression of a tree, parents first.

use super::{Arm, Body, Callee, Expr, ExprKind, Place, Stmt, Values};

macro_rules! walks {
    ($visit:ident, $($mutable:tt)?) => {
        impl Body {
            pub fn $visit(&$($mutable)? self, action: &mut impl FnMut(&$($mutable)? Expr)) {
                for statement in &$($mutable)? self.statements {
                    statement.$visit(action);
                }
            }
        }

        impl Stmt {
            fn $visit(&$($mutable)? self, action: &mut impl FnMut(&$($mutable)? Expr)) {
                match self {
                    Self::Expr(value) | Self::Return(Some(value)) => value.$visit(action),
                    Self::Return(None) | Self::Goto(_) | Self::Label(_) => {}
                    Self::Loop(body) => {
                        for statement in body {
                            statement.$visit(action);
                        }
                    }
                    Self::Switch { value, arms, otherwise } => {
                        value.$visit(action);
                        for Arm { values, body } in arms {
                            for Values { first, last } in values {
                                std::iter::once(first).chain(last).for_each(|it| it.$visit(action));
                            }
                            for statement in body {
                                statement.$visit(action);
                            }
                        }
                        for statement in otherwise {
                            statement.$visit(action);
                        }
                    }
                    Self::If { condition, then, otherwise } => {
                        condition.$visit(action);
                        for statement in std::iter::empty().chain(then).chain(otherwise) {
                            statement.$visit(action);
                        }
                    }
                }
            }
        }

        impl Place {
            fn $visit(&$($mutable)? self, action: &mut impl FnMut(&$($mutable)? Expr)) {
                if let Self::Memory(base) | Self::BitField { base, .. } = self {
                    base.$visit(action);
                }
            }
        }

        impl Expr {
            pub fn $visit(&$($mutable)? self, action: &mut impl FnMut(&$($mutable)? Expr)) {
                use ExprKind::*;
                action(self);
                match &$($mutable)? self.kind {
                    Int(..) | Float(_) | String(_) | Constant { .. } | LocalAddress(_) | SymbolAddress(_) | Errno => {}
                    Load(place) => place.$visit(action),
                    Store(place, value) => {
                        place.$visit(action);
                        value.$visit(action);
                    }
                    Clear { address: inner, .. } | FieldAddress { base: inner, .. } | Unary(_, inner) | Convert(inner)
                    | Split(inner, _) | SwapBytes(inner) | SetErrno(inner) | Volatile(inner) => inner.$visit(action),
                    Copy { from: first, to: second, .. } | Binary(_, first, second) | And(first, second)
                    | Or(first, second) | Join(first, second) => [first, second].into_iter().for_each(|it| it.$visit(action)),
                    Conditional { condition, then, otherwise } => {
                        [condition, then, otherwise].into_iter().for_each(|it| it.$visit(action));
                    }
                    Call(call) => {
                        if let Callee::Pointer(pointer, _) = &$($mutable)? call.callee {
                            pointer.$visit(action);
                        }
                        for argument in &$($mutable)? call.args {
                            argument.$visit(action);
                        }
                    }
                    Sequence(statements, value) => {
                        for statement in statements {
                            statement.$visit(action);
                        }
                        if let Some(value) = value {
                            value.$visit(action);
                        }
                    }
                }
            }
        }
    };
}

walks!(visit,);
walks!(visit_mut, mut);
