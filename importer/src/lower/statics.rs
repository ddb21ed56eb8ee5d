//! Variables that a header defines. No library holds them, so their values are written out.

use super::data::{LastingLiterals, is_constant_address};
use super::{Lowered, Lowerer, bare, named, needs_shim, operands, or_shim};
use crate::catalog::Ordinary;
use crate::clang::{CType, Cursor, CursorKind, TypeKind};
use crate::model::*;
use crate::types::TypeReader;

const STATIC: &str = "a static variable";

/// What a static variable at file scope is bound as: a constant, data, or a routine that gives the address it holds.
pub fn static_item<'u>(types: &mut TypeReader<'_, 'u>, variable: Cursor<'u>) -> Lowered<ItemKind> {
    let (variable, initializer) =
        constant_definition(variable).ok_or(SkipReason::NoSymbol("it is static, and may change"))?;
    Lowerer::new(types, None, Type::Void).static_item(variable, initializer).map_err(|reason| match reason {
        SkipReason::NeedsShim(_) => SkipReason::NoSymbol("it is static, and its value cannot be written out"),
        reason => reason,
    })
}

/// The contents of a const variable that is not static, if the header defines it.
pub fn defined_object<'u>(types: &mut TypeReader<'_, 'u>, variable: Cursor<'u>) -> Option<Data> {
    let (variable, initializer) = constant_definition(variable).filter(|it| it.0.ty().is_const())?;
    Lowerer::new(types, None, Type::Void).data(variable.ty(), initializer).ok()
}

/// The contents of a compound literal, if they are constant.
pub fn literal_data<'u>(types: &mut TypeReader<'_, 'u>, literal: Cursor<'u>) -> Option<Data> {
    Lowerer::new(types, None, Type::Void).data(literal.ty(), operands(literal).pop()?).ok()
}

/// Whether it is an array of pointers to const, as in `static const char *names[]`. C could write to its elements,
/// but it is meant as a constant.
pub fn is_table_of_constants(ty: CType) -> bool {
    let element = std::iter::successors(Some(ty), |it| it.is_array().then(|| it.canonical().element())).last();
    let pointer = element.map(CType::canonical).filter(|it| ty.is_array() && it.kind() == TypeKind::Pointer);
    pointer.is_some_and(|pointer| pointer.pointee().is_const())
}

/// The definition and the initializer of a variable that never changes.
fn constant_definition(variable: Cursor) -> Option<(Cursor, Cursor)> {
    let variable = variable.definition().unwrap_or(variable);
    Some((variable, variable.initializer().filter(|_| is_constant(variable))?))
}

fn is_constant(variable: Cursor) -> bool {
    variable.ty().is_const() || is_table_of_constants(variable.ty())
}

/// Whether code that names a static variable may have its value, and need not read it.
pub fn is_known_static(variable: Cursor) -> bool {
    constant_definition(variable).is_some() && !variable.ty().is_volatile()
}

impl<'u> Lowerer<'_, '_, 'u> {
    fn static_item(&mut self, variable: Cursor<'u>, initializer: Cursor<'u>) -> Lowered<ItemKind> {
        let ty = self.types.object_type(variable.ty());
        if !ty.is_scalar() {
            return match self.whole_string(variable, initializer).and_then(|text| text.as_constant()) {
                Some(text) => Ok(ItemKind::Constant(text)),
                None => self.data(variable.ty(), initializer).map(ItemKind::Data),
            };
        }
        let value = self.static_value(variable)?;
        if let Some(constant) = value.as_constant() {
            return Ok(ItemKind::Constant(constant));
        }
        let signature = Signature::new(Vec::new(), self.types.param(variable.ty(), String::new())?, false);
        let code = Code::Tree(Body { locals: Vec::new(), statements: vec![Stmt::Return(Some(value))] });
        Ok(ItemKind::Routine(Routine { form: RoutineForm::ObjectMacro, signature, needs_rest: false, code }))
    }

    /// The string that an array of characters holds, if it holds no more and asks for no alignment.
    fn whole_string(&mut self, variable: Cursor<'u>, initializer: Cursor<'u>) -> Option<Expr> {
        let is_string = bare(initializer).kind() == CursorKind::StringLiteral && !variable.is_aligned();
        let text = is_string.then(|| self.value(initializer))?.ok()?;
        matches!(&text.kind, ExprKind::String(bytes) if Some(bytes.len() as u64 + 1) == variable.ty().size())
            .then_some(text)
    }

    /// A scalar's value, or the address of anything else.
    pub(super) fn static_value(&mut self, variable: Cursor<'u>) -> Lowered<Expr> {
        if !self.types.object_type(variable.ty()).is_scalar() {
            return self.static_object(variable);
        }
        let is_string = |kind: &ItemKind| matches!(kind, ItemKind::Constant(Constant { value: Value::String(_), .. }));
        if let Some(id) = self.draft_of(variable).filter(|&id| self.catalog()[id].outcome.as_ref().is_ok_and(is_string))
        {
            return Ok(Expr::new(Type::Pointer, ExprKind::SymbolAddress(id)));
        }
        // Each is worked out once, and is unknown meanwhile, since initializers may name each other.
        let key = variable.identity();
        if !self.types.static_values.contains_key(&key) {
            self.types.static_values.insert(key, None);
            let value = self.initial_value(variable);
            self.types.static_values.insert(key, value);
        }
        or_shim(self.types.static_values[&key].clone(), STATIC)
    }

    fn initial_value(&mut self, variable: Cursor<'u>) -> Option<Expr> {
        let (variable, initializer) = constant_definition(variable)?;
        if self.types.dispute_over(variable.ty()).or_else(|| self.types.dispute_under(initializer)).is_some() {
            return None;
        }
        let ty = self.types.object_type(variable.ty());
        let mut inner = Lowerer::new(self.types, None, Type::Void);
        inner.lasting_literals = LastingLiterals::All;
        let value = inner.cast(initializer, &ty).ok()?;
        match value.known_int() {
            Some((number, radix)) => Some(Expr::new(ty, ExprKind::Int(number, radix))),
            None => (value.is_known() || is_constant_address(&value)).then_some(value),
        }
    }

    fn draft_of(&self, variable: Cursor<'u>) -> Option<ItemId> {
        let Some(&Ordinary::Variable(id)) = self.catalog().ordinary.get(&variable.spelling()) else { return None };
        (!variable.is_local()).then_some(id)
    }

    /// The address of a static variable.
    pub(super) fn static_object(&mut self, variable: Cursor<'u>) -> Lowered<Expr> {
        let variable = variable.definition().unwrap_or(variable);
        if variable.is_thread_local() && !is_constant(variable) {
            return needs_shim("a thread-local variable");
        }
        let constant = constant_definition(variable).map(|(_, initializer)| initializer);
        // A scalar's own word gives its value.
        let own = self.draft_of(variable).filter(|_| !self.types.object_type(variable.ty()).is_scalar());
        let id = match (constant, own) {
            (Some(_), Some(id)) => id,
            (Some(text), _)
                if variable.ty().is_array()
                    && let Some(text) = self.whole_string(variable, text) =>
            {
                return Ok(text);
            }
            _ => self.hidden_object(variable),
        };
        match &self.catalog()[id].outcome {
            // It is still being worked out, since objects may point at each other.
            Ok(_) | Err(SkipReason::Incomplete) => Ok(Expr::new(Type::Pointer, ExprKind::SymbolAddress(id))),
            Err(_) => needs_shim(STATIC),
        }
    }

    fn hidden_object(&mut self, variable: Cursor<'u>) -> ItemId {
        let shared_name = (!variable.is_local()).then(|| format!("&{}", variable.spelling()));
        // A probe sees the variable under another identity, and must still get the same address.
        if let Some(&Ordinary::Variable(id)) = shared_name.as_ref().and_then(|it| self.catalog().ordinary.get(it)) {
            return id;
        }
        if let Some(&id) = self.types.static_objects.get(&variable.identity()) {
            return id;
        }
        let id = self.add_hidden_draft(&variable.spelling());
        self.types.static_objects.insert(variable.identity(), id);
        self.types.catalog.ordinary.extend(shared_name.map(|name| (name, Ordinary::Variable(id))));
        let data = match variable.initializer() {
            Some(initializer) => self.data(variable.ty(), initializer),
            None => self.zeroed_data(variable.ty()),
        };
        let (align, is_state) = (variable.alignment(), !is_constant(variable));
        self.types.catalog[id].outcome = data.map(|data| ItemKind::Data(Data { align, is_state, ..data }));
        id
    }

    /// A member or an element. If a constant table cannot be written out, as one of `long double`s cannot, a scalar in
    /// it is read from a local copy, whose address nothing else sees.
    pub(super) fn element(&mut self, cursor: Cursor<'u>) -> Lowered<Expr> {
        let table = enclosing_static(cursor).filter(|table| {
            self.types.object_type(cursor.ty()).is_scalar()
                && !self.variables.contains_key(&table.identity())
                && self.static_object(*table).is_err()
        });
        let Some(table) = table else { return self.fetch(cursor) };
        let (definition, initializer) = or_shim(constant_definition(table), STATIC)?;
        let ty = self.types.object_type(definition.ty());
        let (copy, mut statements) = (self.add_buffer(&table.spelling(), ty)?, Vec::new());
        self.initialize(copy, definition.ty(), initializer, &mut statements)?;
        self.variables.insert(table.identity(), copy);
        let value = self.fetch(cursor);
        self.variables.remove(&table.identity());
        Ok(value?.after(statements))
    }
}

/// The static constant that a member or an element is part of, with no pointer on the way.
fn enclosing_static(part: Cursor) -> Option<Cursor> {
    let whole = bare(*operands(part).first()?);
    if !whole.ty().is_array() && whole.ty().referent().is_some() {
        return None;
    }
    match whole.kind() {
        CursorKind::MemberRefExpr | CursorKind::ArraySubscriptExpr => enclosing_static(whole),
        _ => named(whole).filter(|it| {
            let is_whole = it.ty().is_array() || it.ty().canonical().kind() == TypeKind::Record;
            is_whole && it.has_static_storage() && !it.has_external_linkage() && it.ty().is_const()
        }),
    }
}
