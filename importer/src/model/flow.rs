//! Where control goes in a list of statements. No jump enters or leaves an expression.

use super::{Arm, BinaryOp, Body, Expr, ExprKind, Label, Radix, Stmt, Type, Values};

impl Body {
    pub(crate) fn has_loop_or_switch(&self) -> bool {
        fn has(statements: &[Stmt]) -> bool {
            statements
                .iter()
                .any(|it| matches!(it, Stmt::Loop(_) | Stmt::Switch { .. }) || it.blocks().into_iter().any(has))
        }
        let mut found = has(&self.statements);
        self.visit(&mut |node| found |= matches!(&node.kind, ExprKind::Sequence(statements, _) if has(statements)));
        found
    }
}

impl Stmt {
    /// The lists of statements that are its own parts.
    pub fn blocks(&self) -> Vec<&[Self]> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Loop(body) => vec![body],
            Self::Switch { arms, otherwise, .. } => {
                arms.iter().map(|arm| &arm.body[..]).chain([&otherwise[..]]).collect()
            }
            Self::Expr(_) | Self::Return(_) | Self::Goto(_) | Self::Label(_) => Vec::new(),
        }
    }

    pub(crate) fn blocks_mut(&mut self) -> Vec<&mut Vec<Self>> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Loop(body) => vec![body],
            Self::Switch { arms, otherwise, .. } => {
                arms.iter_mut().map(|arm| &mut arm.body).chain([otherwise]).collect()
            }
            Self::Expr(_) | Self::Return(_) | Self::Goto(_) | Self::Label(_) => Vec::new(),
        }
    }

    /// Whether the statement after it may run next, other than by a `Goto`.
    pub fn falls_through(&self) -> bool {
        match self {
            Self::Expr(_) | Self::Label(_) => true,
            Self::Return(_) | Self::Goto(_) | Self::Loop(_) => false,
            Self::If { .. } | Self::Switch { .. } => self.blocks().into_iter().any(falls_through),
        }
    }

    pub fn as_label(&self) -> Option<&Label> {
        if let Self::Label(label) = self { Some(label) } else { None }
    }
}

/// Whether the end of the statements may be reached.
pub fn falls_through(statements: &[Stmt]) -> bool {
    statements.last().is_none_or(Stmt::falls_through)
}

/// The jumps and labels in some statements, at any depth but not in their expressions.
#[derive(Debug, Default)]
pub struct Jumps {
    /// The number of each `Goto`'s label.
    pub gotos: Vec<usize>,
    /// The number of each `Label`.
    pub labels: Vec<usize>,
    pub has_return: bool,
}

impl Jumps {
    pub fn of(statements: &[Stmt]) -> Self {
        let mut jumps = Self::default();
        jumps.add(statements);
        jumps
    }

    fn add(&mut self, statements: &[Stmt]) {
        for statement in statements {
            match statement {
                Stmt::Goto(label) => self.gotos.push(label.number),
                Stmt::Label(label) => self.labels.push(label.number),
                Stmt::Return(_) => self.has_return = true,
                _ => statement.blocks().into_iter().for_each(|block| self.add(block)),
            }
        }
    }

    /// Whether a `Goto` leads out of the statements.
    pub fn lead_out(&self) -> bool {
        self.gotos.iter().any(|number| !self.labels.contains(number))
    }
}

impl Arm {
    /// The condition that `value`, which is evaluated many times, is one of `values`.
    pub fn test(values: &[Values], value: &Expr) -> Expr {
        const LONGEST_CHAIN: usize = 16;
        let int = |kind| Expr::new(Type::INT, kind);
        let compare =
            |op, bound: &Expr| Box::new(int(ExprKind::Binary(op, value.clone().into(), bound.clone().into())));
        match values {
            [] => int(ExprKind::Int(0, Radix::Decimal)),
            [Values { first, last: None }] => *compare(BinaryOp::Equal, first),
            [Values { first, last: Some(last) }] => {
                int(ExprKind::And(compare(BinaryOp::GreaterOrEqual, first), compare(BinaryOp::LessOrEqual, last)))
            }
            _ => {
                // A chain reads best, but thousands of values would make it too deep to walk.
                let at = if values.len() > LONGEST_CHAIN { values.len() / 2 } else { values.len() - 1 };
                let (front, back) = values.split_at(at);
                int(ExprKind::Or(Self::test(front, value).into(), Self::test(back, value).into()))
            }
        }
    }
}
