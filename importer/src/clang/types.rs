//! C types, as clang has them.

use std::marker::PhantomData;

use clang_sys::*;

use super::cursor::collect;
use super::{Cursor, TypeKind, Unit, take_string};
use crate::model::Convention;

#[derive(Clone, Copy)]
pub struct CType<'u>(CXType, PhantomData<&'u Unit>);

impl PartialEq for CType<'_> {
    fn eq(&self, other: &Self) -> bool {
        call!(clang_equalTypes(self.0, other.0)) != 0
    }
}

impl<'u> CType<'u> {
    pub(super) fn new(raw: CXType) -> Self {
        Self(raw, PhantomData)
    }

    pub fn kind(self) -> TypeKind {
        TypeKind::of(self.0.kind)
    }

    /// The same number for types that are equal in one unit, qualifiers included.
    pub fn identity(self) -> usize {
        self.canonical().0.data[0] as usize
    }

    /// The same number for types that are also written alike.
    pub fn written_identity(self) -> usize {
        self.0.data[0] as usize
    }

    /// Whether `.x` or `->x` could follow a value of this type and be no member: the lane of one of clang's vectors.
    pub(super) fn may_have_lanes(self) -> bool {
        let ty = self.canonical();
        (if ty.0.kind == CXType_Pointer { ty.pointee() } else { ty }).0.kind == CXType_ExtVector
    }

    /// Whether it is `char` itself, which holds text, and not `signed char` or `unsigned char`.
    pub fn is_plain_char(self) -> bool {
        matches!(self.canonical().0.kind, CXType_Char_S | CXType_Char_U)
    }

    pub fn spelling(self) -> String {
        take_string(call!(clang_getTypeSpelling(self.0)))
    }

    pub fn canonical(self) -> Self {
        let is_built_in = (CXType_Void..=CXType_LongDouble).contains(&self.0.kind);
        if is_built_in { self } else { Self::new(call!(clang_getCanonicalType(self.0))) }
    }

    /// The type without `struct`, `typeof` and their like around it, but with its typedefs.
    pub fn plain(self) -> Self {
        match self.0.kind {
            CXType_Elaborated => Self::new(call!(clang_Type_getNamedType(self.0))).plain(),
            CXType_Unexposed | CXType_Auto => self.canonical(),
            _ => self,
        }
    }

    /// This type, then what each typedef in turn stands for.
    pub fn typedef_chain(self) -> impl Iterator<Item = Self> {
        let next = |ty: &Self| (ty.kind() == TypeKind::Typedef).then(|| ty.declaration().underlying_type().plain());
        std::iter::successors(Some(self.plain()), next)
    }

    /// The type without typedefs around it, but with those inside it.
    pub fn resolved(self) -> Self {
        self.typedef_chain().last().unwrap_or(self)
    }

    pub fn declaration(self) -> Cursor<'u> {
        Cursor::new(call!(clang_getTypeDeclaration(self.0)))
    }

    /// Whether it is written as `typeof` or `__auto_type`, and so follows the type of an expression.
    pub fn is_borrowed(self) -> bool {
        matches!(self.0.kind, CXType_Unexposed | CXType_Auto)
    }

    pub fn is_const(self) -> bool {
        call!(clang_isConstQualifiedType(self.canonical().0)) != 0
    }

    pub fn is_volatile(self) -> bool {
        call!(clang_isVolatileQualifiedType(self.canonical().0)) != 0
    }

    /// Whether an object of this type is reached through a segment, as with gcc's `__seg_gs`.
    pub fn is_in_segment(self) -> bool {
        self.kind() != TypeKind::Other && call!(clang_getAddressSpace(self.canonical().0)) != 0
    }

    /// The width of a `_BitInt`, and whether it is signed. libclang has no kind for one.
    pub fn bit_precise(self) -> Option<(u32, bool)> {
        let spelling = (self.canonical().0.kind == CXType_Unexposed).then(|| self.canonical().spelling())?;
        let (before, width) = spelling.split_once("_BitInt(")?;
        Some((width.strip_suffix(')')?.parse().ok()?, !before.contains("unsigned")))
    }

    pub fn is_array(self) -> bool {
        matches!(self.canonical().kind(), TypeKind::ConstantArray | TypeKind::IncompleteArray | TypeKind::VariableArray)
    }

    pub fn is_function(self) -> bool {
        matches!(self.canonical().kind(), TypeKind::FunctionProto | TypeKind::FunctionNoProto)
    }

    pub fn pointee(self) -> Self {
        Self::new(call!(clang_getPointeeType(self.0)))
    }

    /// The element of an array, or the part of a complex number.
    pub fn element(self) -> Self {
        Self::new(call!(clang_getElementType(self.0)))
    }

    /// What a pointer, or an array or function that decays to one, points to.
    pub fn referent(self) -> Option<Self> {
        let ty = self.resolved();
        match ty.kind() {
            TypeKind::Pointer => Some(ty.pointee()),
            _ if ty.is_array() => Some(ty.element()),
            _ => ty.is_function().then_some(ty),
        }
    }

    /// The `T` of `_Atomic(T)`.
    pub fn atomic_value(self) -> Self {
        Self::new(call!(clang_Type_getValueType(self.0)))
    }

    pub fn array_length(self) -> Option<u64> {
        call!(clang_getArraySize(self.0)).try_into().ok()
    }

    /// None for an incomplete type.
    pub fn size(self) -> Option<u64> {
        call!(clang_Type_getSizeOf(self.0)).try_into().ok()
    }

    pub fn align(self) -> Option<u64> {
        call!(clang_Type_getAlignOf(self.0)).try_into().ok()
    }

    pub fn result(self) -> Self {
        Self::new(call!(clang_getResultType(self.0)))
    }

    pub fn params(self) -> Vec<Self> {
        let count = call!(clang_getNumArgTypes(self.0)).max(0) as u32;
        (0..count).map(|index| Self::new(call!(clang_getArgType(self.0, index)))).collect()
    }

    /// `int f()` is not variadic here, though it is to libclang.
    pub fn is_variadic(self) -> bool {
        self.canonical().kind() == TypeKind::FunctionProto && call!(clang_isFunctionTypeVariadic(self.0)) != 0
    }

    pub fn convention(self) -> Convention {
        match call!(clang_getFunctionTypeCallingConv(self.canonical().0)) {
            CXCallingConv_C => Convention::C,
            CXCallingConv_Win64 => Convention::Microsoft,
            _ => Convention::Other,
        }
    }

    /// A record's own fields, unnamed ones too.
    pub fn fields(self) -> Vec<Cursor<'u>> {
        extern "C" fn visit(field: CXCursor, list: CXClientData) -> CXVisitorResult {
            collect(field, list);
            CXVisit_Continue
        }
        let mut fields: Vec<Cursor> = Vec::new();
        call!(clang_Type_visitFields(self.canonical().0, visit, (&raw mut fields).cast()));
        fields
    }
}
