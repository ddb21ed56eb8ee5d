//! What the code of a macro or inline function does, as far as trying it out is concerned.

use std::collections::{BTreeMap, BTreeSet};

use forthbind_importer::model::{
    BinaryOp, Body, Call, Callee, Code, Expr, ExprKind, ItemId, ItemKind, Module, Place, Signature, Type,
};

use crate::verify::stand_ins::{Extra, MEMORY_OPERATORS};

#[derive(Debug, Clone, Default)]
pub struct Effects {
    /// It reads or writes memory.
    pub uses_memory: bool,
    pub writes_memory: bool,
    /// It reads from memory what may be a pointer.
    pub loads_pointers: bool,
    /// Where in their records those pointers lie that it reads as such, and whether each is one to a function.
    pub pointer_fields: BTreeMap<u64, bool>,
    /// The largest offset of a field that it names.
    pub farthest_field: u64,
    pub has_strings: bool,
    /// It takes the address of a function, or of an object that the bindings hold.
    pub has_other_addresses: bool,
    /// Those objects, and the ones that they point to.
    pub data: BTreeSet<ItemId>,
    /// One of them holds no address, so that the compiler keeps it among its strings.
    pub has_plain_data: bool,
    pub uses_errno: bool,
    pub recurses: bool,
    /// Two operands of one operator or call each make a call, in an order that C leaves to the compiler.
    pub has_unordered_calls: bool,
    /// The sizes of the elements that it counts by subtracting pointers, which must be whole numbers of them apart.
    pub strides: BTreeSet<i64>,
    /// The library's functions that it calls, and the library's variables that it uses.
    pub functions: BTreeSet<ItemId>,
    pub variables: BTreeSet<ItemId>,
    /// The signature of each call through a pointer.
    pub pointer_calls: Vec<Signature>,
    pub variadic_calls: Vec<VariadicCall>,
    /// Its own locals that it turns into pointers.
    pub addresses: BTreeSet<usize>,
    /// The integers that it mentions itself: arguments near them reach its other branches.
    pub numbers: BTreeSet<i64>,
}

#[derive(Debug, Clone)]
pub struct VariadicCall {
    /// Whether the routine's own extra arguments come first.
    pub forwards: bool,
    pub extras: Vec<Extra>,
}

impl Effects {
    /// Those of a routine and of all that it calls. None if any has no translation, and so is compiled C.
    pub fn of(module: &Module, routine: ItemId) -> Option<Self> {
        let mut effects = Self::default();
        let mut pending = effects.add_body(module, body_of(module, routine)?);
        let own = (effects.addresses.clone(), effects.numbers.clone());
        let mut seen = BTreeSet::from([routine]);
        while let Some(callee) = pending.pop() {
            // Code is bound after what it calls, unless that calls back.
            effects.recurses |= callee >= routine;
            if seen.insert(callee) {
                pending.extend(effects.add_body(module, body_of(module, callee)?));
            }
        }
        (effects.addresses, effects.numbers) = own;
        Some(effects)
    }

    pub fn makes_calls(&self) -> bool {
        !self.functions.is_empty() || !self.pointer_calls.is_empty()
    }

    /// Whether it cannot run without stand-ins.
    pub fn reaches_out(&self) -> bool {
        self.makes_calls() || !self.variables.is_empty() || self.uses_errno || self.has_other_addresses
    }

    /// Gives the routines that the body calls.
    fn add_body(&mut self, module: &Module, body: &Body) -> Vec<ItemId> {
        let mut routines = Vec::new();
        body.visit(&mut |expression| {
            self.add_node(expression);
            match &expression.kind {
                ExprKind::Call(call) => routines.extend(self.add_call(module, call)),
                ExprKind::SymbolAddress(id) => routines.extend(self.add_address(module, *id)),
                _ => {}
            }
        });
        routines
    }

    fn add_node(&mut self, expression: &Expr) {
        use ExprKind::*;
        self.strides.extend(stride(expression));
        self.has_unordered_calls |= unordered_operands(expression).into_iter().filter(|it| has_call(it)).count() > 1;
        match &expression.kind {
            Int(value, _) | Constant { value, .. } => drop(self.numbers.insert(*value as i64)),
            FieldAddress { offset, .. } => self.farthest_field = self.farthest_field.max(*offset),
            String(_) => self.has_strings = true,
            Errno | SetErrno(_) => self.uses_errno = true,
            Load(Place::Local(_)) | Store(Place::Local(_), _) => {}
            Load(place) => {
                if let (Place::Memory(address), true) = (place, expression.ty.is_pointer()) {
                    self.pointer_fields.insert(field_offset(address), expression.ty == Type::FunctionPointer);
                }
                self.uses_memory = true;
                self.loads_pointers |= expression.ty.is_pointer() || matches!(expression.ty, Type::Int { size: 8, .. });
            }
            Store(..) | Copy { .. } | Clear { .. } => (self.uses_memory, self.writes_memory) = (true, true),
            Convert(operand) => {
                if let (true, Load(Place::Local(local))) = (expression.ty.is_pointer(), &operand.kind) {
                    self.addresses.insert(local.0);
                }
            }
            _ => {}
        }
    }

    /// Gives the routines that may be called by way of this address.
    fn add_address(&mut self, module: &Module, id: ItemId) -> Vec<ItemId> {
        let kind = &module.item(id).kind;
        self.has_other_addresses |= !matches!(kind, ItemKind::Variable(_));
        match kind {
            ItemKind::Variable(_) => drop(self.variables.insert(id)),
            ItemKind::Function(_) => drop(self.functions.insert(id)),
            ItemKind::Routine(_) => return vec![id],
            ItemKind::Data(data) if self.data.insert(id) => {
                self.has_plain_data |= data.addresses().next().is_none();
                let mut routines = Vec::new();
                for (_, address) in data.addresses() {
                    address.visit(&mut |part| match part.kind {
                        ExprKind::String(_) => self.has_strings = true,
                        ExprKind::SymbolAddress(id) => routines.extend(self.add_address(module, id)),
                        _ => {}
                    });
                }
                return routines;
            }
            _ => {}
        }
        Vec::new()
    }

    /// Gives the callee if it is another routine.
    fn add_call(&mut self, module: &Module, call: &Call) -> Option<ItemId> {
        self.uses_memory |= call.args.iter().any(|argument| matches!(argument.ty, Type::Record(_)));
        let signature = match &call.callee {
            Callee::Itself => {
                self.recurses = true;
                return None;
            }
            Callee::Pointer(_, signature) => {
                self.pointer_calls.push(signature.clone());
                signature
            }
            Callee::Item(id) => {
                let ItemKind::Function(function) = &module.item(*id).kind else { return Some(*id) };
                self.functions.insert(*id);
                self.uses_memory |= MEMORY_OPERATORS.contains(&function.symbol.as_str());
                &function.signature
            }
        };
        if signature.variadic {
            let extras = call.args.iter().skip(signature.params.len()).map(|extra| Extra::of(&extra.ty)).collect();
            self.variadic_calls.push(VariadicCall { forwards: call.forwards_variadic, extras });
        }
        None
    }
}

fn body_of(module: &Module, id: ItemId) -> Option<&Body> {
    let ItemKind::Routine(routine) = &module.item(id).kind else { return None };
    if let Code::Tree(body) = &routine.code { Some(body) } else { None }
}

/// How far an address lies from the pointer that it starts from, if only fields lie between.
fn field_offset(address: &Expr) -> u64 {
    match &address.kind {
        ExprKind::FieldAddress { base, offset, .. } => field_offset(base) + offset,
        ExprKind::Convert(inner) => field_offset(inner),
        _ => 0,
    }
}

/// The operands that C may evaluate in any order.
fn unordered_operands(expression: &Expr) -> Vec<&Expr> {
    use ExprKind::*;
    match &expression.kind {
        Binary(_, a, b) | Join(a, b) | Copy { from: a, to: b, .. } => vec![a, b],
        Store(Place::Memory(address) | Place::BitField { base: address, .. }, value) => vec![address, value],
        Call(call) => {
            let pointer = if let Callee::Pointer(pointer, _) = &call.callee { Some(&**pointer) } else { None };
            call.args.iter().chain(pointer).collect()
        }
        _ => Vec::new(),
    }
}

fn has_call(expression: &Expr) -> bool {
    let mut found = false;
    expression.visit(&mut |inner| found |= matches!(inner.kind, ExprKind::Call(_)));
    found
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
