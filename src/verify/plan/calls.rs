//! Checks of the words that call a function, by its symbol or through a pointer. The function is a stand-in.

use std::rc::Rc;
use std::sync::Arc;

use forthbind_importer::model::{Function, Item, Pointee, PointeeKind, Signature, Type};

use super::Plan;
use super::values::{Taker, give, give_record, stack_items};
use crate::verify::check::{Check, Kind, Macros, Premise, Stage, Statement};
use crate::verify::padding::{Mask, Unions, value_bits};
use crate::verify::stand_ins::{Extra, Prototype, pack_extras, spelling, stub_address};
use crate::verify::trial::{Cell, Input, PATTERN, Stacks, both_patterns, float_bits};

/// The row of the stand-in that a word such as `T()` is given.
const POINTER_ROW: usize = 1;
/// That of the window, and so the most that a struct in it can have.
pub const STRUCT_ALIGNMENT: usize = 64;

impl Plan<'_> {
    /// The check of a function; with `extras`, of that instance. `{}` stands for the whole word.
    pub fn function(&mut self, item: &Item, function: &Function, extras: &[Type]) -> Option<Check> {
        let row = self.stand_ins.as_mut()?.function(function);
        let mut check = self.call(&function.signature, extras, row)?;
        // The importer makes up a name for a variadic function to which a macro adds fixed arguments.
        if !item.name.c.contains('+') {
            let is_hidden = self.skipped_macros.contains(item.name.c.as_str());
            let macros = if is_hidden { Macros::Not(vec![item.name.c.clone()]) } else { Macros::All };
            check.premises.insert(0, symbol_premise(&item.name.c, &function.symbol, stub_address(row), macros.clone()));
            check.premises.extend(prototype_premise(item, &function.signature, macros));
        }
        Some(check)
    }

    /// The check of `T()`.
    pub fn pointer_call(&mut self, signature: &Signature) -> Option<Check> {
        let mut check = self.call(signature, &[], POINTER_ROW)?;
        check.forth = check.forth.replace("{}", &format!("${:X} {{}}", stub_address(POINTER_ROW)));
        Some(check)
    }

    fn call(&mut self, signature: &Signature, extras: &[Type], subject: usize) -> Option<Check> {
        let key = (Prototype::of(signature), extras.to_vec());
        if !self.calls.contains_key(&key) {
            let check = self.call_of_prototype(&key.0, extras);
            self.calls.insert(key.clone(), check);
        }
        let mut check = self.calls[&key].clone()?;
        check.stage.subject = subject;
        check.premises = self.type_premises(signature);
        Some(check)
    }

    fn call_of_prototype(&mut self, prototype: &Prototype, extras: &[Type]) -> Option<Check> {
        if !extras.is_empty() && !prototype.convention.is_empty() {
            return None;
        }
        let recorder = self.stand_ins.as_mut()?.recorder(prototype.clone());
        let extra_params: Vec<_> = extras.iter().map(|ty| (ty.clone(), spelling(ty, ""))).collect();
        let params: Vec<_> = prototype.params.iter().chain(&extra_params).collect();
        let mut taker = Taker::default();
        let arguments: Vec<_> = params.iter().map(|(ty, c_type)| taker.take(ty, c_type)).collect();
        let call = format!("(({})fb__function)({})", prototype.pointer_type(), arguments.join(", "));

        // The window holds the structs, one after another, and a result last.
        let mut size = 0;
        let mut place = |ty: &Type| {
            let room = if matches!(ty, Type::Record(_)) { self.module.size_of(ty) as usize + 1 } else { 0 };
            let at = size;
            size += room.next_multiple_of(STRUCT_ALIGNMENT);
            at
        };
        let placed: Vec<_> = params.iter().map(|(ty, _)| (ty, place(ty))).collect();
        let (result, buffer) = (&prototype.result.0, place(&prototype.result.0));
        let (forth, c, masks) = match result {
            Type::Record(_) => {
                let mask = Mask { start: buffer, bits: value_bits(self.module, result, Unions::AnyMember) };
                (format!("verify:base {buffer} + {{}}"), give_record(&call, buffer), vec![mask])
            }
            _ => ("{}".to_owned(), give(result, &call), Vec::new()),
        };
        let extras = pack_extras(&extras.iter().map(Extra::of).collect::<Vec<_>>());
        taker.has_room().then(|| Check {
            inputs: inputs(&placed, size),
            masks,
            stage: Stage { recorder, extras, ..Stage::default() },
            ..Check::new(Kind::Call, &forth, Statement::action(c, Macros::All))
        })
    }

    /// That each of the header's types is, to the compiler, what the stand-in takes it for.
    pub fn type_premises(&self, signature: &Signature) -> Vec<Premise> {
        let params = signature.params.iter().map(|param| (&param.ty, &param.c_type));
        let premise = |(ty, c_type): (&Type, &String)| {
            let (own, size) = (format!("__typeof__({c_type})"), self.module.size_of(ty));
            let behaviour = match ty {
                Type::Bool => format!("({own})0.5 == 1"),
                Type::Int { signed, .. } => {
                    format!("({own})0.5 == 0 && (({own})-1 < ({own})1) == {}", u8::from(*signed))
                }
                Type::Float(_) | Type::Complex(_) => format!("({own})0.5 == 0.5"),
                _ => return None,
            };
            Some(Premise {
                fact: Statement::fact(format!("sizeof({own}) == {size} && {behaviour}"), Macros::All),
                value: 1,
                is_needed: false,
                otherwise: format!("the bindings take `{c_type}` for `{}`, but {{}} does not", spelling(ty, c_type)),
            })
        };
        params.chain([(&signature.result, &signature.result_c_type)]).filter_map(premise).collect()
    }
}

/// That C reaches the same stand-in by this name.
fn symbol_premise(name: &str, symbol: &str, address: u64, macros: Macros) -> Premise {
    Premise {
        fact: Statement::fact(name.to_owned(), macros),
        value: address as i64,
        is_needed: true,
        otherwise: format!("the bindings call the symbol {symbol}, but {{}} calls another"),
    }
}

/// That the compiler reads the declaration as clang did.
fn prototype_premise(item: &Item, signature: &Signature, macros: Macros) -> Option<Premise> {
    // The model has `void *` for a pointer type that it cannot spell, such as that of an array.
    let is_spelled = |(c_type, pointee): (&String, &Option<Arc<Pointee>>)| {
        c_type != "void *" || pointee.as_ref().is_some_and(|it| it.kind == PointeeKind::Void && !it.is_const)
    };
    let types = signature.params.iter().map(|param| (&param.c_type, &param.pointee));
    if !types.chain([(&signature.result_c_type, &signature.result_pointee)]).all(is_spelled) {
        return None;
    }
    // Only clang has a name for what a `va_list` decays to.
    let portable = |c_type: &str| c_type.replace("struct __va_list_tag *", "__builtin_va_list ");
    let mut params: Vec<_> =
        signature.params.iter().map(|it| format!("__typeof__({})", portable(&it.c_type))).collect();
    params.extend(if params.is_empty() { Some("void".into()) } else { signature.variadic.then(|| "...".into()) });
    let convention = Prototype::of(signature).convention;
    let ty = format!("__typeof__({}) ({convention}*)({})", signature.result_c_type, params.join(", "));
    let is_compatible = |ty: &str| format!("__builtin_types_compatible_p(__typeof__({}) *, {ty})", item.name.c);
    let mut fact = is_compatible(&ty);
    // Where clang has `_Complex float`, glibc may give gcc `_Complex _Float32`, which is alike in all but name.
    if signature.params.iter().any(|param| matches!(param.ty, Type::Complex(_))) {
        for double in ["fb__float64", "fb__float32x"] {
            let ty =
                ty.replace("float", "fb__float32").replace("long double", "fb__float64x").replace("double", double);
            fact = format!("{fact} || {}", is_compatible(&ty));
        }
    }
    Some(Premise {
        fact: Statement::fact(fact, macros),
        value: 1,
        is_needed: false,
        otherwise: format!("the bindings follow `{}`, but the header gives {{}} another prototype", item.declaration),
    })
}

/// Two inputs. No two arguments are alike, each is too wide or too fine for a smaller type, and has either sign once.
fn inputs(params: &[(&Type, usize)], window_size: usize) -> Rc<[Input]> {
    let input = |(memory, is_inverse): (Vec<u8>, bool)| {
        let mut stacks = Stacks::default();
        for &(ty, at) in params {
            for _ in 0..stack_items(ty).0 {
                let index = stacks.cells.len();
                stacks.cells.push(match ty {
                    Type::Record(_) => Cell::Address(at as i64),
                    _ => Cell::Number(sample_number(ty, index, is_inverse)),
                });
            }
            for _ in 0..stack_items(ty).1 {
                stacks.floats.push(float_bits(sample_float(stacks.floats.len(), is_inverse)));
            }
        }
        Input { stacks, memory: memory.into(), answer: if is_inverse { !PATTERN } else { PATTERN } }
    };
    both_patterns(window_size).into_iter().zip([false, true]).map(input).collect()
}

pub fn sample_number(ty: &Type, index: usize, is_inverse: bool) -> i64 {
    match ty {
        // Its low byte alone would be false.
        Type::Bool => i64::from(is_inverse == (index % 2 == 1)) << 8,
        _ => (if is_inverse { !PATTERN } else { PATTERN }) ^ ((index as i64 % 128) * 0x0101_0101_0101_0101),
    }
}

pub fn sample_float(index: usize, is_inverse: bool) -> f64 {
    (index as f64 + 0.1) * if is_inverse { -12345.678 } else { 1.0 }
}
