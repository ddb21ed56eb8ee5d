//! What the code of a macro or inline function does, as far as trying it out is concerned.

use std::collections::BTreeSet;

use forthbind_importer::model::{BinaryOp, Call, Callee, Expr, ExprKind, ItemId, Place, Stmt};

#[derive(Debug, Clone, Default)]
pub struct Effects {
    /// It calls through a pointer, or uses a library's variable or `errno`.
    pub reaches_out: bool,
    /// It reads or writes memory.
    pub uses_memory: bool,
    pub writes_memory: bool,
    pub has_strings: bool,
    pub recurses: bool,
    /// The sizes of the elements that it counts by subtracting pointers, which must be whole numbers of them apart.
    pub strides: BTreeSet<i64>,
    pub callees: BTreeSet<ItemId>,
    /// The locals that it turns into pointers.
    pub addresses: BTreeSet<usize>,
    /// The integers that it mentions: arguments near them reach its other branches.
    pub numbers: BTreeSet<i64>,
}

impl Effects {
    /// Adds what a routine that it calls does.
    pub fn include(&mut self, callee: &Self) {
        self.uses_memory |= callee.uses_memory;
        self.writes_memory |= callee.writes_memory;
        self.has_strings |= callee.has_strings;
        self.recurses |= callee.recurses;
        self.strides.extend(&callee.strides);
    }

    pub fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            match statement {
                Stmt::Expr(expression) | Stmt::Return(Some(expression)) => self.expression(expression),
                Stmt::Return(None) => {}
                Stmt::If { condition, then, otherwise } => {
                    self.expression(condition);
                    self.statements(then);
                    self.statements(otherwise);
                }
            }
        }
    }

    fn expression(&mut self, expression: &Expr) {
        use ExprKind::*;
        self.strides.extend(stride(expression));
        self.writes_memory |=
            matches!(expression.kind, Store(Place::Memory(_) | Place::BitField { .. }, _) | Copy { .. });
        match &expression.kind {
            Int(value, _) | Constant { value, .. } => drop(self.numbers.insert(*value as i64)),
            Float(_) | LocalAddress(_) => {}
            String(_) => self.has_strings = true,
            SymbolAddress(_) | Errno | SetErrno(_) => self.reaches_out = true,
            Load(place) => self.place(place),
            Store(place, value) => {
                self.place(place);
                self.expression(value);
            }
            Copy { from, to, .. } => [from, to].into_iter().for_each(|address| self.memory_at(address)),
            Clear { address, .. } => self.memory_at(address),
            Convert(operand) => {
                if let (true, Load(Place::Local(local))) = (expression.ty.is_pointer(), &operand.kind) {
                    self.addresses.insert(local.0);
                }
                self.expression(operand);
            }
            FieldAddress { base: operand, .. } | Unary(_, operand) | SwapBytes(operand) | Split(operand, _) => {
                self.expression(operand)
            }
            Binary(_, a, b) | And(a, b) | Or(a, b) | Join(a, b) => {
                [a, b].into_iter().for_each(|operand| self.expression(operand))
            }
            Conditional { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(|operand| self.expression(operand));
            }
            Call(call) => self.call(call),
            Sequence(statements, value) => {
                self.statements(statements);
                value.iter().for_each(|value| self.expression(value));
            }
        }
    }

    fn call(&mut self, call: &Call) {
        match call.callee {
            Callee::Item(item) => drop(self.callees.insert(item)),
            Callee::Itself => self.recurses = true,
            Callee::Pointer(..) => self.reaches_out = true,
        }
        call.args.iter().for_each(|argument| self.expression(argument));
    }

    fn place(&mut self, place: &Place) {
        match place {
            Place::Local(_) => {}
            Place::Memory(address) | Place::BitField { base: address, .. } => self.memory_at(address),
        }
    }

    fn memory_at(&mut self, address: &Expr) {
        self.uses_memory = true;
        self.expression(address);
    }
}

/// The size of an element, if this is C's `a - b` of two pointers.
fn stride(expression: &Expr) -> Option<i64> {
    let ExprKind::Binary(BinaryOp::Divide, bytes, size) = &expression.kind else { return None };
    match (&bytes.kind, &size.kind) {
        (ExprKind::Binary(BinaryOp::Subtract, a, _), ExprKind::Int(size, _)) if is_from_pointer(a) => {
            Some(*size as i64)
        }
        _ => None,
    }
}

fn is_from_pointer(expression: &Expr) -> bool {
    expression.ty.is_pointer() || matches!(&expression.kind, ExprKind::Convert(operand) if is_from_pointer(operand))
}
