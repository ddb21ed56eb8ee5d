//! Objects that code reads, writes or takes the address of.

use super::{Lowered, Lowerer, NO_NUMBER, UNSHOWN, bare, last_operand, named, needs_shim, operands, or_shim};
use crate::catalog::Ordinary;
use crate::clang::{Cursor, CursorKind, Prefix, TypeKind};
use crate::model::*;

#[derive(Clone)]
pub struct Object {
    pub ty: Type,
    site: Site,
    is_volatile: bool,
}

#[derive(Clone)]
enum Site {
    Place(Place),
    /// An integer that `scalar_storage_order` keeps in the other byte order.
    Reversed(Place),
    Errno,
}

impl Object {
    fn new(ty: Type, site: Site) -> Self {
        Self { ty, site, is_volatile: false }
    }

    fn at(address: Expr, ty: Type) -> Self {
        Self::new(ty, Site::Place(Place::Memory(address.into())))
    }

    /// The width of a volatile bit-field, which may not be read again to learn what a store has left in it.
    pub fn volatile_width(&self) -> Option<u32> {
        if let (Site::Place(Place::BitField { bits, .. }), true) = (&self.site, self.is_volatile) {
            Some(bits.width)
        } else {
            None
        }
    }

    /// Whether the value of an assignment to it is had by reading it again, rather than from a copy.
    pub fn is_read_back(&self) -> bool {
        let is_cut = matches!(self.site, Site::Place(Place::BitField { .. })) && !self.is_volatile;
        is_cut || !self.ty.is_scalar() || matches!(self.site, Site::Place(Place::Local(_)))
    }
}

impl<'u> Lowerer<'_, '_, 'u> {
    pub(super) fn object(&mut self, cursor: Cursor<'u>) -> Lowered<Object> {
        let cursor = bare(cursor);
        let ty = self.types.object_type(cursor.ty());
        if cursor.ty().canonical().kind() == TypeKind::Atomic {
            return needs_shim("an atomic object");
        }
        if cursor.ty().is_in_segment() {
            return needs_shim("an object in another address space");
        }
        let object = self.nested(|this| match (cursor.kind(), &operands(cursor)[..]) {
            (CursorKind::DeclRefExpr, _) => this.variable(cursor, ty),
            (CursorKind::MemberRefExpr, &[base]) => this.member(base, &cursor.spelling()),
            (CursorKind::ArraySubscriptExpr, &[left, right]) => {
                Ok(Object::at(this.arithmetic(BinaryOp::Add, left, right, &Type::Pointer)?, ty))
            }
            (CursorKind::UnaryOperator, &[pointer]) if cursor.prefix() == Some(Prefix::Dereference) => {
                let is_errno = is_errno_location(bare(pointer));
                Ok(if is_errno { Object::new(ty, Site::Errno) } else { Object::at(this.value(pointer)?, ty) })
            }
            (CursorKind::CompoundLiteralExpr, _) => {
                if let Some(address) = this.lasting_literal(cursor, last_operand(cursor)?)? {
                    return Ok(Object::at(address, ty));
                }
                let (id, mut statements) = (this.add_buffer("literal", ty.clone())?, Vec::new());
                this.initialize(id, cursor.ty(), last_operand(cursor)?, &mut statements)?;
                Ok(Object::at(Expr::local_address(id).after(statements), ty))
            }
            _ if !ty.is_scalar() => Ok(Object::at(this.value(cursor)?, ty)),
            _ => needs_shim(UNSHOWN),
        })?;
        Ok(Object { is_volatile: cursor.ty().is_volatile(), ..object })
    }

    pub(super) fn local(&self, id: LocalId) -> Object {
        let Local { ty, buffer, .. } = self.locals[id.0].clone();
        match (buffer, &ty) {
            (Some(_), _) => Object::at(Expr::local_address(id), ty),
            (None, Type::Record(_)) => Object::at(Expr::new(ty.clone(), ExprKind::Load(Place::Local(id))), ty),
            (None, _) => Object::new(ty, Site::Place(Place::Local(id))),
        }
    }

    fn variable(&mut self, reference: Cursor<'u>, ty: Type) -> Lowered<Object> {
        let declaration = reference.referenced().unwrap_or(reference);
        if let Some(&id) = self.variables.get(&declaration.identity()) {
            return Ok(self.local(id));
        }
        match self.catalog().ordinary.get(&reference.spelling()) {
            _ if !declaration.has_external_linkage() => Ok(Object::at(self.static_object(declaration)?, ty)),
            Some(&Ordinary::Variable(id)) => Ok(Object::at(Expr::new(Type::Pointer, ExprKind::SymbolAddress(id)), ty)),
            _ => needs_shim("a variable that is declared inside it"),
        }
    }

    fn member(&mut self, mut base: Cursor<'u>, name: &str) -> Lowered<Object> {
        // Some releases of libclang show the step through an anonymous member, which has no name.
        while bare(base).kind() == CursorKind::MemberRefExpr && !crate::text::is_identifier(&bare(base).spelling()) {
            base = last_operand(bare(base))?;
        }
        let holder = base.ty().referent().unwrap_or(base.ty());
        if holder.is_in_segment() {
            return needs_shim("an object in another address space");
        }
        let Type::Record(record) = self.types.object_type(holder) else { return needs_shim(NO_NUMBER) };
        let index = or_shim(self.catalog().records[record.0].fields.iter().position(|it| it.path == name), UNSHOWN)?;
        let address = self.value(base)?;
        self.field(address, FieldRef { record, index })
    }

    fn field(&self, base: Expr, which: FieldRef) -> Lowered<Object> {
        let Field { ty, offset, bits, c_order, .. } = &self.catalog().records[which.record.0].fields[which.index];
        let mut object = self.part(base, ty.clone(), *offset, *bits, Some(which));
        if *c_order != self.catalog().target.order {
            object.site = match (object.site, ty) {
                (site, Type::Record(_) | Type::Bool | Type::Int { size: 1, .. }) if bits.is_none() => site,
                (Site::Place(place @ Place::Memory(_)), Type::Int { size: ..=8, .. }) => Site::Reversed(place),
                _ => return needs_shim("a field in reverse storage order"),
            };
        }
        Ok(object)
    }

    /// What lies `offset` bytes, or at `bits`, from `base`.
    pub(super) fn part(
        &self,
        base: Expr,
        ty: Type,
        offset: u64,
        bits: Option<Bits>,
        field: Option<FieldRef>,
    ) -> Object {
        match bits {
            Some(bits) => Object::new(ty, Site::Place(Place::BitField { base: base.into(), bits, field })),
            None => Object::at(self.offset_address(base, offset, field), ty),
        }
    }

    pub(super) fn address_of(&mut self, cursor: Cursor<'u>) -> Lowered<Expr> {
        if cursor.ty().is_function() && named(cursor).is_none_or(|it| it.kind() != CursorKind::ParmDecl) {
            return self.value(cursor);
        }
        match self.object(cursor)?.site {
            Site::Place(Place::Memory(address)) => Ok(*address),
            Site::Place(Place::Local(id)) => {
                self.in_memory.insert(or_shim(named(cursor), UNSHOWN)?.identity());
                Ok(Expr::local_address(id))
            }
            _ => needs_shim("the address of errno or of a reversed field"),
        }
    }

    /// A scalar's value, or the address of anything else.
    pub(super) fn load(&self, object: Object) -> Lowered<Expr> {
        let read = |ty: Type, place| {
            let load = Expr::new(ty.clone(), ExprKind::Load(place));
            if object.is_volatile { Expr::new(ty, ExprKind::Volatile(load.into())) } else { load }
        };
        match (object.site, object.ty) {
            (_, Type::Opaque { .. }) => needs_shim(NO_NUMBER),
            (Site::Place(Place::Memory(address)), Type::Void) => Ok(self.convert(*address, &Type::Void)),
            (Site::Place(Place::Memory(address)), ty) if !ty.is_scalar() => Ok(*address),
            (Site::Place(place), ty) => Ok(read(ty, place)),
            (Site::Reversed(place), ty) => Ok(self.swap_bytes(read(ty, place))),
            (Site::Errno, ty) => Ok(Expr::new(ty, ExprKind::Errno)),
        }
    }

    pub(super) fn store(&self, object: Object, value: Expr) -> Lowered<Expr> {
        let size = self.catalog().size_of(&object.ty);
        let kind = match (object.site, &object.ty) {
            (_, Type::Opaque { .. }) => return needs_shim(NO_NUMBER),
            (Site::Place(Place::Memory(to)), ty) if !ty.is_scalar() => ExprKind::Copy { from: value.into(), to, size },
            (Site::Place(place), ty) => ExprKind::Store(place, self.convert(value, ty).into()),
            (Site::Reversed(place), ty) => ExprKind::Store(place, self.swap_bytes(self.convert(value, ty)).into()),
            (Site::Errno, ty) => ExprKind::SetErrno(self.convert(value, ty).into()),
        };
        Ok(Expr::void(kind))
    }

    /// The same object, with its address worked out once so that it can be used again.
    pub(super) fn pinned(&mut self, mut object: Object, out: &mut Vec<Stmt>) -> Object {
        if let Site::Place(place) | Site::Reversed(place) = &mut object.site
            && let Place::Memory(address) | Place::BitField { base: address, .. } = place
        {
            self.pin(address, out);
        }
        object
    }

    fn pin(&mut self, address: &mut Expr, out: &mut Vec<Stmt>) {
        match &mut address.kind {
            ExprKind::FieldAddress { base, .. } => self.pin(base, out),
            ExprKind::Load(Place::Local(_)) => {}
            _ => *address = self.saved(std::mem::replace(address, Expr::nothing()), out),
        }
    }

    /// An expression for the value as it is now, which can be used many times.
    pub(super) fn saved(&mut self, value: Expr, out: &mut Vec<Stmt>) -> Expr {
        if value.is_known() || matches!(value.kind, ExprKind::LocalAddress(_) | ExprKind::SymbolAddress(_)) {
            return value;
        }
        let ty = if value.ty.is_scalar() { value.ty.clone() } else { Type::Pointer };
        let place = Place::Local(self.add_temporary(ty.clone()));
        out.push(Stmt::Expr(Expr::void(ExprKind::Store(place.clone(), value.into()))));
        Expr::new(ty, ExprKind::Load(place))
    }

    /// The same for the halves, of type `half`, of a 128-bit or complex value.
    pub(super) fn halves(&mut self, value: Expr, half: &Type, out: &mut Vec<Stmt>) -> [Expr; 2] {
        let locals = [(); 2].map(|()| self.add_temporary(half.clone()));
        out.push(Stmt::Expr(Expr::void(ExprKind::Split(value.into(), locals))));
        locals.map(|id| Expr::new(half.clone(), ExprKind::Load(Place::Local(id))))
    }
}

fn is_errno_location(cursor: Cursor) -> bool {
    cursor.kind() == CursorKind::CallExpr && matches!(&*cursor.spelling(), "__errno_location" | "__error" | "__errno")
}
