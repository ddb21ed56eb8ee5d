//! Wrappers for macros and inline functions that have no translation to Forth.

use forthbind_common::signature::{Scalar, letters};
use forthbind_importer::model::{Convention, Item, Param, Routine, RoutineForm, Signature, Type};

use super::{Function, c_type_of};
use crate::signature::type_of;
use crate::text::{fingerprint, plain_name};

/// A function that uses the macro or inline function `item`, with `extra` arguments; and its signature.
pub fn wrapper(item: &Item, routine: &Routine, extra: &[Scalar]) -> (Function, Signature) {
    let name = item.name.c.as_str();
    let mut signature = Signature { variadic: false, convention: Convention::C, ..routine.signature.clone() };
    signature.params.extend(extra.iter().map(|&scalar| Param::new("", type_of(scalar), c_type_of(scalar))));
    let args: Vec<String> =
        signature.params.iter_mut().enumerate().map(|(index, param)| value_of(param, index)).collect();
    let buffer = matches!(signature.result, Type::Opaque { .. }).then(|| {
        let ty = std::mem::replace(&mut signature.result, Type::Pointer);
        let c_type = std::mem::replace(&mut signature.result_c_type, "void *".to_owned());
        signature.params.push(Param::new("buf", ty, c_type));
        value_of(&mut signature.params[args.len()], args.len())
    });
    let declare = |(index, param): (usize, &Param)| format!("__typeof__({}) forthbind_arg{index}", param.c_type);
    let params = signature.params.iter().enumerate().map(declare);
    let params = params.chain(signature.params.is_empty().then(|| "void".to_owned()));
    // A variadic function ignores an argument too many.
    let filler = (routine.needs_rest && extra.is_empty()).then(|| "0".to_owned());
    let call = match routine.form {
        _ if let Some(usage) = &item.usage => usage.in_c(&args.iter().cloned().chain(filler).collect::<Vec<_>>()),
        RoutineForm::InlineFunction => format!("({name})({})", args.join(", ")),
        RoutineForm::FunctionMacro => format!("{name}({})", args.join(", ")),
        RoutineForm::ObjectMacro => name.to_owned(),
    };
    let call = buffer.map_or(call.clone(), |buffer| format!("{buffer} = {call}, forthbind_arg{}", args.len()));
    let is_void = signature.result == Type::Void;
    // The hash keeps apart names that differ only in characters that a symbol cannot have.
    let is_plain = plain_name(name) == name;
    let stem = if is_plain { name.to_owned() } else { fingerprint(name) };
    let function = Function {
        name: format!("forthbind_shim{}_{stem}", letters(extra)),
        preamble: item.usage.as_ref().map(|usage| usage.preamble()).unwrap_or_default(),
        result: if is_void { "void".to_owned() } else { format!("__typeof__({})", signature.result_c_type) },
        params: params.collect(),
        statements: vec![if is_void { format!("{call};") } else { format!("return {call};") }],
    };
    (function, signature)
}

/// A wrapper's parameter as C. One that Forth has no number for becomes an address, which need not be aligned.
fn value_of(param: &mut Param, index: usize) -> String {
    if !matches!(param.ty, Type::Opaque { .. }) {
        return format!("forthbind_arg{index}");
    }
    param.ty = Type::Pointer;
    let c_type = std::mem::replace(&mut param.c_type, "void *".to_owned());
    format!("((struct __attribute__((packed)) {{ __typeof__({c_type}) value; }} *)forthbind_arg{index})->value")
}
