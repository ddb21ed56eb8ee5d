//! Static variables that can never change. They have no symbol, so their values are written out.

use super::{Lowered, Lowerer, bare, named, operands, or_shim};
use crate::catalog::Ordinary;
use crate::clang::{Cursor, CursorKind, TypeKind};
use crate::model::*;
use crate::types::TypeReader;

/// A number, a string, or the bytes of a table or struct that holds no address.
pub fn static_constant<'u>(types: &mut TypeReader<'_, 'u>, variable: Cursor<'u>) -> Option<Constant> {
    // Each is worked out once, and is unknown meanwhile, since initializers may point at each other.
    if let Some(known) = types.statics.get(&variable.identity()) {
        return known.clone();
    }
    types.statics.insert(variable.identity(), None);
    let constant = work_out(types, variable);
    types.statics.insert(variable.identity(), constant.clone());
    constant
}

fn work_out<'u>(types: &mut TypeReader<'_, 'u>, variable: Cursor<'u>) -> Option<Constant> {
    let variable = variable.definition().unwrap_or(variable);
    let declared = variable.ty();
    let initializer = variable.initializer().filter(|_| declared.is_const())?;
    if types.is_disputed(declared) || types.depends_on_disputed(initializer) {
        return None;
    }
    let ty = types.object_type(declared);
    let mut lowerer = Lowerer::new(types, None, Type::Void);
    if ty.is_scalar() {
        return lowerer.cast(initializer, &ty).ok()?.as_constant();
    }
    if bare(initializer).kind() == CursorKind::StringLiteral {
        let text = lowerer.value(initializer).ok()?.as_constant()?;
        if matches!(&text.value, Value::String(bytes) if Some(bytes.len() as u64 + 1) == declared.size()) {
            return Some(text);
        }
    }
    let (buffer, mut stores) = (lowerer.add_buffer("", ty.clone()).ok()?, Vec::new());
    lowerer.initialize(buffer, declared, initializer, &mut stores).ok()?;
    let mut bytes = vec![0; declared.size()? as usize];
    stores.iter().try_for_each(|store| lowerer.perform(store, &mut bytes))?;
    Some(Constant { ty, value: Value::String(bytes) })
}

impl<'u> Lowerer<'_, '_, 'u> {
    /// A scalar's value, or the address of anything else.
    pub(super) fn static_value(&mut self, variable: Cursor<'u>) -> Lowered<Expr> {
        if let Some(&Ordinary::Variable(id)) = self.catalog().ordinary.get(&variable.spelling())
            && matches!(self.catalog()[id].outcome, Ok(ItemKind::Constant(Constant { value: Value::String(_), .. })))
            && !variable.is_local()
        {
            return Ok(Expr::new(Type::Pointer, ExprKind::SymbolAddress(id)));
        }
        let Constant { ty, value } = or_shim(static_constant(self.types, variable), "a static variable")?;
        Ok(match value {
            Value::Int(number, radix) => Expr::new(ty, ExprKind::Int(number, radix)),
            Value::Float(number) => Expr::new(ty, ExprKind::Float(number)),
            Value::String(bytes) => Expr::new(Type::Pointer, ExprKind::String(bytes)),
        })
    }

    /// A member or an element. A constant table that holds addresses has no bytes to write out, so a scalar in one is
    /// read from a local copy, whose address nothing else sees.
    pub(super) fn element(&mut self, cursor: Cursor<'u>) -> Lowered<Expr> {
        let table = enclosing_static(cursor).filter(|table| {
            self.types.object_type(cursor.ty()).is_scalar()
                && !self.variables.contains_key(&table.identity())
                && static_constant(self.types, *table).is_none()
        });
        let Some(table) = table else { return self.fetch(cursor) };
        let definition = table.definition().unwrap_or(table);
        let initializer = or_shim(definition.initializer(), "a static variable")?;
        let ty = self.types.object_type(definition.ty());
        let (copy, mut statements) = (self.add_buffer(&table.spelling(), ty)?, Vec::new());
        self.initialize(copy, definition.ty(), initializer, &mut statements)?;
        self.variables.insert(table.identity(), copy);
        let value = self.fetch(cursor);
        self.variables.remove(&table.identity());
        Ok(value?.after(statements))
    }

    /// Does one statement of an initializer to the bytes, if its value is known.
    fn perform(&self, statement: &Stmt, bytes: &mut [u8]) -> Option<()> {
        let Stmt::Expr(Expr { kind, .. }) = statement else { return None };
        match kind {
            ExprKind::Clear { .. } => {}
            ExprKind::Copy { from, to, size } => {
                let ExprKind::String(text) = &from.kind else { return None };
                bytes
                    .get_mut(offset_of(to)?..)?
                    .get_mut(..*size as usize)?
                    .copy_from_slice(text.get(..*size as usize)?);
            }
            ExprKind::Store(Place::Memory(to), value) => {
                let bits =
                    Bits { offset: 8 * offset_of(to)? as u64, width: 8 * self.catalog().size_of(&value.ty) as u32 };
                self.put(bytes, bits, value)?;
            }
            ExprKind::Store(Place::BitField { bits, .. }, value) => self.put(bytes, *bits, value)?,
            _ => return None,
        }
        Some(())
    }

    fn put(&self, bytes: &mut [u8], bits: Bits, value: &Expr) -> Option<()> {
        let number = match (&value.kind, &value.ty) {
            (ExprKind::Float(number), Type::Float(FloatKind::Single)) => (*number as f32).to_bits().into(),
            (ExprKind::Float(number), Type::Float(FloatKind::Double)) => number.to_bits().into(),
            _ => value.known_int()?.0,
        };
        let is_big_endian = self.catalog().target.order == ByteOrder::Big;
        for index in (0..bits.width).filter(|index| number >> index & 1 == 1) {
            let at = bits.offset + u64::from(if is_big_endian { bits.width - 1 - index } else { index });
            *bytes.get_mut(at as usize / 8)? |= if is_big_endian { 0x80 >> (at % 8) } else { 1 << (at % 8) };
        }
        Some(())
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

fn offset_of(address: &Expr) -> Option<usize> {
    match &address.kind {
        ExprKind::LocalAddress(_) => Some(0),
        ExprKind::FieldAddress { base, offset, .. } => Some(offset_of(base)? + *offset as usize),
        _ => None,
    }
}
