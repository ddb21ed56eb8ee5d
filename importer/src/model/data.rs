//! Objects that no library holds, so that the bindings must.

use super::{Body, Expr, ExprKind, Local, LocalId, Param, Place, Signature, Stmt, Type};

/// A static variable, a constant compound literal, or a const object that a header defines.
#[derive(Debug, Clone, PartialEq)]
pub struct Data {
    pub ty: Type,
    pub align: u64,
    /// Whether it is a static variable that code may change.
    pub is_state: bool,
    /// In the target's layout, with zeros where an address belongs.
    pub bytes: Vec<u8>,
    /// Stores the addresses, which are known only at run time. Its one parameter is the address of the bytes.
    pub fill: Body,
}

impl Data {
    /// The signature of `fill`.
    pub fn fill_signature() -> Signature {
        Signature::new(vec![Param::new("data", Type::Pointer, "void *")], Param::new("", Type::Void, "void"), false)
    }

    pub(crate) fn new(ty: Type, align: u64, bytes: Vec<u8>, addresses: impl Iterator<Item = (u64, Expr)>) -> Self {
        let store = |(offset, value): (u64, Expr)| {
            let base = Expr::new(Type::Pointer, ExprKind::Load(Place::Local(LocalId(0)))).into();
            let place = Expr::new(Type::Pointer, ExprKind::FieldAddress { base, offset, field: None });
            Stmt::Expr(Expr::new(Type::Void, ExprKind::Store(Place::Memory(place.into()), value.into())))
        };
        let locals = vec![Local::new("data".into(), Type::Pointer)];
        Self { ty, align, is_state: false, bytes, fill: Body { locals, statements: addresses.map(store).collect() } }
    }

    /// Each address that it holds, after its offset.
    pub fn addresses(&self) -> impl Iterator<Item = (u64, &Expr)> {
        self.fill.statements.iter().filter_map(|statement| {
            let Stmt::Expr(Expr { kind: ExprKind::Store(Place::Memory(place), value), .. }) = statement else {
                return None;
            };
            if let ExprKind::FieldAddress { offset, .. } = place.kind { Some((offset, &**value)) } else { None }
        })
    }
}
