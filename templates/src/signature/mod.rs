//! From the model's types to the signatures by which the hosts call C.

mod abi;

use forthbind_common::signature::{Scalar, Signature, Slot};
use forthbind_importer::model::{self, Convention, FloatKind, Module, SkipReason, Type};

/// That of a call with `extra` arguments past the fixed ones.
pub fn of_call(module: &Module, signature: &model::Signature, extra: &[Scalar]) -> Result<Signature, SkipReason> {
    let slot_of = |ty| slot_of(module, ty, signature.convention);
    let mut params = Vec::with_capacity(signature.params.len() + extra.len());
    for param in &signature.params {
        params.push(slot_of(&param.ty)?);
    }
    params.extend(extra.iter().map(|&scalar| Slot::Scalar(scalar)));
    let result = (signature.result != Type::Void).then(|| slot_of(&signature.result)).transpose()?;
    let is_microsoft = signature.convention == Convention::Microsoft;
    Ok(Signature { params, fixed: signature.variadic.then_some(signature.params.len()), result, is_microsoft })
}

fn slot_of(module: &Module, ty: &Type, convention: Convention) -> Result<Slot, SkipReason> {
    Ok(Slot::Scalar(match *ty {
        Type::Bool => Scalar::Bool,
        Type::Int { size: 1, signed: true } => Scalar::SignedChar,
        Type::Int { size: 1, signed: false } => Scalar::UnsignedChar,
        Type::Int { size: 2, signed: true } => Scalar::Short,
        Type::Int { size: 2, signed: false } => Scalar::UnsignedShort,
        Type::Int { size: 4, signed: true } => Scalar::Int,
        Type::Int { size: 4, signed: false } => Scalar::UnsignedInt,
        Type::Int { size: 8, .. } => Scalar::Cell,
        Type::Int { .. } => Scalar::Wide,
        Type::Float(kind) => float_scalar(kind),
        Type::Complex(FloatKind::Single) => Scalar::ComplexFloat,
        Type::Complex(FloatKind::Double) => Scalar::ComplexDouble,
        Type::Complex(FloatKind::Long) => Scalar::ComplexLongDouble,
        Type::Pointer | Type::Array { .. } => Scalar::Pointer,
        Type::FunctionPointer => Scalar::FunctionPointer,
        Type::Record(id) => return abi::describe(module, module.record(id), convention).map(Slot::Record),
        Type::Void | Type::Opaque { .. } => return Err(SkipReason::PassesOpaque),
    }))
}

fn float_scalar(kind: FloatKind) -> Scalar {
    match kind {
        FloatKind::Single => Scalar::Float,
        FloatKind::Double => Scalar::Double,
        FloatKind::Long => Scalar::LongDouble,
    }
}

/// How a value is passed as a variadic argument, once C has widened it.
pub fn variadic_scalar(ty: &Type) -> Scalar {
    if matches!(ty, Type::Float(_)) { Scalar::Double } else { Scalar::Cell }
}

/// The type of a variadic argument.
pub fn type_of(variadic: Scalar) -> Type {
    if variadic == Scalar::Double { Type::Float(FloatKind::Double) } else { Type::CELL }
}
