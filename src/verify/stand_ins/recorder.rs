//! The C function that stands for every function of one signature: it logs its arguments and gives a pattern.

use std::fmt::Write;

use forthbind_importer::model::{Convention, FloatKind, Module, Signature, Type};

use crate::verify::padding::{Unions, value_bits};

/// x86-64 has so many registers for integer arguments.
const INTEGER_REGISTERS: usize = 6;

/// What an argument after a variadic function's fixed ones is. The numbers are those of `log.c`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extra {
    Int = 1,
    Cell,
    Double,
}

impl Extra {
    pub fn of(ty: &Type) -> Self {
        match ty {
            Type::Float(_) => Self::Double,
            Type::Bool | Type::Int { size: ..8, .. } => Self::Int,
            _ => Self::Cell,
        }
    }
}

/// As many as fit in a cell, for `log.c`.
pub fn pack_extras(extras: &[Extra]) -> u64 {
    extras.iter().take(32).rev().fold(0, |packed, &extra| packed << 2 | extra as u64)
}

/// A signature without what no call can tell: names, typedefs, and what a pointer points to.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Prototype {
    /// Each with its spelling in C.
    pub params: Vec<(Type, String)>,
    pub result: (Type, String),
    pub is_variadic: bool,
    /// The attribute of its calling convention, or nothing.
    pub convention: &'static str,
}

impl Prototype {
    pub fn of(signature: &Signature) -> Self {
        let plain =
            |ty: &Type, c_type: &str| (if ty.is_pointer() { Type::Pointer } else { ty.clone() }, spelling(ty, c_type));
        Self {
            params: signature.params.iter().map(|param| plain(&param.ty, &param.c_type)).collect(),
            result: plain(&signature.result, &signature.result_c_type),
            is_variadic: signature.variadic,
            convention: if signature.convention == Convention::Microsoft { "__attribute__((__ms_abi__)) " } else { "" },
        }
    }

    /// `void (void)`
    pub fn nothing() -> Self {
        Self { params: Vec::new(), result: (Type::Void, "void".into()), is_variadic: false, convention: "" }
    }

    /// The type of a pointer to such a function.
    pub fn pointer_type(&self) -> String {
        format!(
            "{} ({}*)({})",
            self.result.1,
            self.convention,
            self.param_list(self.params.iter().map(|(_, c_type)| c_type.clone()))
        )
    }

    fn param_list(&self, params: impl Iterator<Item = String>) -> String {
        let list = params.collect::<Vec<_>>().join(", ");
        match (list.is_empty(), self.is_variadic) {
            (true, _) => "void".into(),
            (false, true) => list + ", ...",
            (false, false) => list,
        }
    }

    pub(super) fn recorder(&self, name: &str, module: &Module) -> String {
        let (mut params, mut body) = (Vec::new(), String::from("fb__called(); "));
        // At least as many as are in use.
        let mut registers = usize::from(matches!(self.result.0, Type::Record(_)));
        for (index, (ty, c_type)) in self.params.iter().enumerate() {
            registers += match ty {
                Type::Float(_) | Type::Complex(_) => 0,
                Type::Record(_) | Type::Int { size: 16, .. } => 2,
                _ => 1,
            };
            // A function that clang built trusts its caller to have extended a small integer in a register.
            let is_small = matches!(ty, Type::Bool | Type::Int { size: ..4, .. });
            let is_extended = cfg!(target_arch = "x86_64")
                && is_small
                && self.convention.is_empty()
                && registers <= INTEGER_REGISTERS;
            params.push(format!("{} fb__{index}", if is_extended { "int" } else { c_type }));
            body += &record(ty, &format!("fb__{index}"), module);
        }
        // `va_start` cannot read those of another convention.
        if let (true, Some(last)) = (self.is_variadic && self.convention.is_empty(), params.len().checked_sub(1)) {
            let _ = write!(body, "fb__record_rest(fb__{last}); ");
        }
        let (result, answer) = self.answer();
        format!("{}{result} {name}({}) {{ {body}{answer} }}", self.convention, self.param_list(params.into_iter()))
    }

    /// The type that the recorder returns, and its last statements.
    fn answer(&self) -> (&str, String) {
        let (ty, c_type) = &self.result;
        let in_register = |value: &str| ("long long", format!("return {value};"));
        let answer = match ty {
            Type::Void => "fb__answer();".into(),
            Type::Bool => return in_register("fb__answer_bool()"),
            Type::Int { size: size @ ..=8, .. } => return in_register(&format!("fb__answer_of_size({size})")),
            Type::Pointer => "return fb__answer_pointer();".into(),
            Type::Float(_) => "return fb__answer_float();".into(),
            Type::Complex(_) => "return __builtin_complex(fb__answer_float(), 3 - fb__answer_float());".into(),
            _ => format!("{c_type} fb__r; fb__answer_bytes((void *)&fb__r, sizeof fb__r); return fb__r;"),
        };
        (c_type, answer)
    }
}

/// C that logs the argument `name`.
fn record(ty: &Type, name: &str, module: &Module) -> String {
    match ty {
        Type::Bool | Type::Int { size: ..8, .. } => format!("fb__record_number({name}); "),
        Type::Int { size: 16, .. } => format!("fb__record_number({name}); fb__record_number({name} >> 64); "),
        Type::Float(_) => format!("fb__record_float({name}); "),
        Type::Complex(_) => format!("fb__record_float(__real__ {name}); fb__record_float(__imag__ {name}); "),
        Type::Record(_) => {
            let bits = value_bits(module, ty, Unions::AnyMember);
            let mask: String = bits.iter().map(|byte| format!("\\{byte:o}")).collect();
            format!("fb__record_bytes(&{name}, \"{mask}\", {}); ", bits.len())
        }
        _ => format!("fb__record_cell((long long){name}); "),
    }
}

/// How C writes a type that is passed as `ty`. A record is the header's own, `c_type`: the compiler classifies it.
pub fn spelling(ty: &Type, c_type: &str) -> String {
    let of_float = |kind: &FloatKind| match kind {
        FloatKind::Single => "float",
        FloatKind::Double => "double",
        FloatKind::Long => "long double",
    };
    match ty {
        Type::Void => "void".into(),
        Type::Bool => "_Bool".into(),
        Type::Int { size, signed } => {
            let name = ["char", "short", "int", "long long", "__int128"][size.ilog2() as usize];
            format!("{} {name}", if *signed { "signed" } else { "unsigned" })
        }
        Type::Float(kind) => of_float(kind).into(),
        Type::Complex(kind) => format!("{} _Complex", of_float(kind)),
        Type::Pointer | Type::FunctionPointer => "void *".into(),
        _ => format!("__typeof__({c_type})"),
    }
}
