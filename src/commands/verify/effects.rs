//! What the code of a macro or inline function does, as far as trying it out is concerned.

use std::collections::BTreeSet;

use forthbind_importer::model::{Call, Callee, Expr, ExprKind, ItemId, Place, Stmt};

#[derive(Debug, Clone, Default)]
pub struct Effects {
    /// It calls through a pointer, or uses a library's variable or `errno`.
    pub reaches_out: bool,
    /// It reads or writes memory.
    pub uses_memory: bool,
    pub has_strings: bool,
    pub recurses: bool,
    pub callees: BTreeSet<ItemId>,
    /// The locals that it turns into pointers.
    pub addresses: BTreeSet<usize>,
    /// The integers that it mentions: arguments near them reach its other branches.
    pub numbers: BTreeSet<i64>,
}

impl Effects {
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
            FieldAddress { base: operand, .. } | Unary(_, operand) | SwapBytes(operand) => self.expression(operand),
            Binary(_, a, b) | And(a, b) | Or(a, b) => [a, b].into_iter().for_each(|operand| self.expression(operand)),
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
