//! Turns clang's types into the model's.

mod disputed;
mod pointees;
mod records;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::catalog::{Catalog, Ordinary};
use crate::clang::{CType, Cursor, CursorKind, TypeKind};
use crate::headers::HeaderTexts;
use crate::model::*;

/// The largest record that any C ABI passes in registers.
const LARGEST_IN_REGISTERS: u64 = 64;

/// Reads the types of one translation unit into the catalog.
pub struct TypeReader<'a, 'u> {
    pub catalog: &'a mut Catalog,
    /// None for a unit of probes.
    pub texts: Option<&'a HeaderTexts<'u>>,
    /// By the identity of their declarations.
    records: FxHashMap<usize, RecordId>,
    pub tag_drafts: FxHashMap<usize, ItemId>,
    /// The values of static scalars, and the drafts of the static objects that have none by name.
    pub static_values: FxHashMap<usize, Option<Expr>>,
    pub static_objects: FxHashMap<usize, ItemId>,
    /// By the identity of their types.
    pointees: FxHashMap<usize, Arc<Pointee>>,
    // A library's thousands of functions take few types. These go by `CType::written_identity`.
    values: FxHashMap<usize, Type>,
    params: FxHashMap<usize, Param>,
    needs: FxHashMap<usize, Vec<ItemId>>,
}

impl<'a, 'u> TypeReader<'a, 'u> {
    pub fn new(catalog: &'a mut Catalog, texts: Option<&'a HeaderTexts<'u>>) -> Self {
        Self {
            catalog,
            texts,
            records: FxHashMap::default(),
            tag_drafts: FxHashMap::default(),
            static_values: FxHashMap::default(),
            static_objects: FxHashMap::default(),
            pointees: FxHashMap::default(),
            values: FxHashMap::default(),
            params: FxHashMap::default(),
            needs: FxHashMap::default(),
        }
    }

    /// The type of an object in memory.
    pub fn object_type(&mut self, ty: CType<'u>) -> Type {
        let ty = ty.canonical();
        let opaque = || Type::Opaque { size: ty.size().unwrap_or(0) };
        let int = |signed| Type::Int { size: ty.size().unwrap_or(0) as u8, signed };
        match ty.kind() {
            TypeKind::Void => Type::Void,
            TypeKind::Bool => Type::Bool,
            TypeKind::Unsigned => int(false),
            TypeKind::Signed => int(true),
            TypeKind::Float => Type::Float(FloatKind::Single),
            TypeKind::Double | TypeKind::LongDouble if ty.size() == Some(8) => Type::Float(FloatKind::Double),
            TypeKind::LongDouble => Type::Float(FloatKind::Long),
            TypeKind::Complex => match self.object_type(ty.element()) {
                Type::Float(kind) => Type::Complex(kind),
                _ => opaque(),
            },
            TypeKind::Pointer if ty.pointee().is_function() => Type::FunctionPointer,
            TypeKind::Pointer | TypeKind::NullPointer => Type::Pointer,
            TypeKind::Enum if ty.size().is_some() => self.enum_type(ty.declaration()),
            TypeKind::Atomic if ty.size() == ty.atomic_value().size() => self.object_type(ty.atomic_value()),
            TypeKind::Record if ty.size().is_some() => Type::Record(self.record(ty.declaration())),
            _ if ty.is_array() => {
                Type::Array { element: self.object_type(ty.element()).into(), length: ty.array_length().unwrap_or(0) }
            }
            _ => opaque(),
        }
    }

    /// With `mode(QI)` clang makes an enum signed, and gcc does so only if a member is negative.
    fn enum_type(&mut self, declaration: Cursor<'u>) -> Type {
        let is_negative =
            |member: &Cursor| member.kind() == CursorKind::EnumConstantDecl && member.enumerator_bits() < 0;
        match self.object_type(declaration.enum_integer_type()) {
            Type::Int { size, signed: true } if declaration.has_attribute("mode") => {
                Type::Int { size, signed: declaration.children().iter().any(is_negative) }
            }
            ty => ty,
        }
    }

    /// The type of a value, for which arrays and functions decay to pointers.
    pub fn value_type(&mut self, ty: CType<'u>) -> Type {
        if let Some(known) = self.values.get(&ty.written_identity()) {
            return known.clone();
        }
        let value = match ty.canonical().kind() {
            TypeKind::ConstantArray | TypeKind::IncompleteArray | TypeKind::VariableArray => Type::Pointer,
            TypeKind::FunctionProto | TypeKind::FunctionNoProto => Type::FunctionPointer,
            _ => self.object_type(ty),
        };
        self.values.insert(ty.written_identity(), value.clone());
        value
    }

    /// The signature of a function that Forth can call directly. `declared` give the parameters' names.
    pub fn signature(&mut self, function: CType<'u>, declared: &[Cursor<'u>]) -> Result<Signature, SkipReason> {
        let signature = self.shim_signature(function, declared)?;
        if signature.convention == Convention::Other {
            return Err(SkipReason::CallingConvention);
        }
        signature.opaque_type().map(|c_type| SkipReason::UnsupportedType(c_type.into())).map_or(Ok(signature), Err)
    }

    /// The signature of a function that a shim can call. A value that only a shim can pass is `Type::Opaque`.
    pub fn shim_signature(&mut self, function: CType<'u>, declared: &[Cursor<'u>]) -> Result<Signature, SkipReason> {
        let types = function.params();
        let names = declared.iter().map(|param| param.spelling()).filter(|_| declared.len() == types.len());
        let mut params = Vec::with_capacity(types.len());
        for (&ty, name) in types.iter().zip(names.chain(std::iter::repeat(String::new()))) {
            params.push(self.param(ty, name)?);
        }
        let signature = Signature::new(params, self.param(function.result(), String::new())?, function.is_variadic());
        // Nothing of another machine is called.
        let convention = if self.catalog.target.has_calls() { function.convention() } else { Convention::C };
        let types = || signature.params.iter().map(|param| &param.ty).chain([&signature.result]);
        let is_unusual = convention == Convention::Microsoft && !types().all(|ty| self.suits_microsoft(ty));
        Ok(Signature { convention: if is_unusual { Convention::Other } else { convention }, ..signature })
    }

    fn suits_microsoft(&self, ty: &Type) -> bool {
        match ty {
            Type::Record(id) => self.catalog.records[id.0].size > 0,
            _ => !matches!(ty, Type::Int { size: 16, .. } | Type::Float(FloatKind::Long) | Type::Complex(_)),
        }
    }

    /// A parameter or a result.
    pub fn param(&mut self, declared: CType<'u>, name: String) -> Result<Param, SkipReason> {
        if let Some(known) = self.params.get(&declared.written_identity()) {
            return Ok(Param {
                name,
                ty: known.ty.clone(),
                c_type: known.c_type.clone(),
                pointee: known.pointee.clone(),
            });
        }
        let param = self.new_param(declared, String::new())?;
        self.params.insert(declared.written_identity(), param.clone());
        Ok(Param { name, ..param })
    }

    fn new_param(&mut self, declared: CType<'u>, name: String) -> Result<Param, SkipReason> {
        let ty = self.value_type(declared);
        if matches!(ty, Type::Record(id) if self.catalog.records[id.0].is_union) && is_transparent_union(declared) {
            return self.param(declared.fields()[0].ty(), name);
        }

        let mut c_type = declared.spelling();
        if ["(unnamed", "(anonymous", "typeof", "["].iter().any(|part| c_type.contains(part)) || declared.is_array() {
            c_type = self.plain_spelling(declared, &ty);
        }
        if self.can_be_passed(&ty) {
            return Ok(Param { pointee: self.pointee(declared, &ty), name, ty, c_type });
        }
        Ok(Param::new(name, Type::Opaque { size: declared.size().ok_or(SkipReason::Incomplete)? }, c_type))
    }

    /// A spelling that holds anywhere in a file, and is passed as `declared` is.
    pub fn plain_spelling(&self, declared: CType<'u>, ty: &Type) -> String {
        let declared = declared.canonical();
        match ty {
            Type::Pointer | Type::FunctionPointer => "void *".into(),
            Type::Record(id) => self.catalog.records[id.0].c_type.clone(),
            _ if declared.kind() == TypeKind::Enum => declared.declaration().enum_integer_type().canonical().spelling(),
            _ => declared.spelling(),
        }
    }

    fn can_be_passed(&self, ty: &Type) -> bool {
        match ty {
            Type::Opaque { .. } => false,
            Type::Array { element, .. } => self.can_be_passed(element),
            Type::Record(id) => {
                let record = &self.catalog.records[id.0];
                let is_in_memory = record.size > LARGEST_IN_REGISTERS;
                self.catalog.record_notes[id.0].dispute.is_none()
                    && (is_in_memory || record.fields.iter().all(|field| self.can_be_passed(&field.ty)))
            }
            _ => true,
        }
    }

    /// The signature of a function pointer whose type has no typedef.
    pub fn unnamed_pointer(&mut self, ty: CType<'u>, declaration: Option<Cursor<'u>>) -> Option<Signature> {
        let mut ty = ty.plain();
        while matches!(ty.kind(), TypeKind::Pointer | TypeKind::ConstantArray | TypeKind::IncompleteArray) {
            ty = ty.referent()?.plain();
        }
        let is_unnamed_function = matches!(ty.kind(), TypeKind::FunctionProto | TypeKind::FunctionNoProto);
        let params = is_unnamed_function.then(|| declaration.map(params_of).unwrap_or_default())?;
        self.shim_signature(ty, &params).ok().filter(|signature| signature.opaque_type().is_none())
    }

    /// Adds the drafts of the typedefs, records and enums that `ty` mentions.
    pub fn add_needs(&mut self, ty: CType<'u>, needs: &mut Vec<ItemId>) {
        if let Some(known) = self.needs.get(&ty.written_identity()) {
            return needs.extend(known);
        }
        let start = needs.len();
        self.find_needs(ty, needs);
        if !matches!(ty.kind(), TypeKind::FunctionProto) {
            self.needs.insert(ty.written_identity(), needs[start..].to_vec());
        }
    }

    fn find_needs(&mut self, ty: CType<'u>, needs: &mut Vec<ItemId>) {
        let ty = ty.plain();
        match ty.kind() {
            TypeKind::Typedef => {
                if let Some(&Ordinary::Typedef(id)) = self.catalog.ordinary.get(&ty.declaration().spelling()) {
                    needs.push(id);
                }
            }
            TypeKind::Record | TypeKind::Enum => {
                let by_tag = || self.catalog.tags.get(&ty.declaration().tag()?);
                needs.extend(self.tag_drafts.get(&ty.declaration().identity()).or_else(by_tag));
            }
            TypeKind::FunctionProto | TypeKind::FunctionNoProto => {
                ty.params().into_iter().chain([ty.result()]).for_each(|part| self.add_needs(part, needs));
            }
            _ => ty.referent().into_iter().for_each(|inner| self.add_needs(inner, needs)),
        }
    }
}

/// The parameters in a declarator, such as those of a function pointer.
pub fn params_of(declaration: Cursor) -> Vec<Cursor> {
    declaration.children().into_iter().filter(|child| child.kind() == CursorKind::ParmDecl).collect()
}

/// gcc passes such a union as its first member.
fn is_transparent_union(ty: CType) -> bool {
    let mut declarations = ty.typedef_chain().map(CType::declaration);
    !ty.fields().is_empty() && declarations.any(|declaration| declaration.has_attribute("transparent_union"))
}
