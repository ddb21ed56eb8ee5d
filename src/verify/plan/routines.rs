//! Checks of translated macros and inline functions, on sample arguments.
//!
//! Only pure ones are tried: those that call no library. One that follows a pointer gets patterned memory.

use std::collections::HashMap;
use std::ops::Range;

use forthbind_importer::model::{Code, ItemId, ItemKind, Module, Param, Routine, RoutineForm, Type};

use super::effects::Effects;
use crate::verify::check::{Cell, Check, Kind, Macros, State, Statement, float_bits, give, pattern, stack_items, take};

const NUMBERS: [i64; 17] = [
    0,
    1,
    -1,
    2,
    7,
    -7,
    13,
    31,
    b'a' as i64,
    255,
    256,
    0x8421,
    0x7FFF_FFFF,
    0x8000_0000,
    -0x8000_0000,
    0x1234_5678_9ABC_DEF0,
    -0x0123_4567_89AB_CDEF,
];
/// For indices, and for the depth of a recursion.
const SMALL_NUMBERS: [i64; 7] = [0, 1, 2, 3, 5, 8, 11];
const FLOATS: [f64; 9] = [0.0, 1.0, -1.0, 0.1, 2.5, -2.5, 255.75, 1e10, -1e-10];
/// How many of a routine's own numbers join the samples.
const MAX_OWN_NUMBERS: usize = 8;
/// As many as `probes.h` has room for.
const MAX_ITEMS: usize = 64;

/// Pointer arguments point into the window's first half, this far apart. A struct result goes to the second.
const POINTER_STEP: usize = 32;
const RESULT_AT: usize = 256;
const WINDOW: usize = 2 * RESULT_AT;
/// The first round whose window holds zeros.
const ZEROS: usize = 2;

pub struct Routines<'a> {
    module: &'a Module,
    /// The pure routines so far, with the effects of their callees too. Callees come before their callers.
    pure: HashMap<ItemId, Effects>,
}

impl<'a> Routines<'a> {
    pub fn new(module: &'a Module) -> Self {
        Self { module, pure: HashMap::new() }
    }

    /// The check of a routine, if it can be tried. In its Forth, `{}` stands for the word.
    pub fn check(&mut self, id: ItemId, routine: &Routine) -> Option<Check> {
        let effects = self.effects_if_pure(routine)?;
        self.pure.insert(id, effects.clone());
        let (name, result) = (&self.module.item(id).name.c, &routine.signature.result);
        // A string has another address in each process, so it must not end up in memory or in a number.
        if effects.has_strings && (effects.writes_memory || matches!(result, Type::Int { size: 8.., .. })) {
            return None;
        }
        let call = call(name, routine)?;
        let macros =
            if routine.form == RoutineForm::InlineFunction { Macros::All } else { Macros::Needs(name.clone()) };
        let mut check = Check::new(Kind::Routine, "{}".into(), Statement { code: String::new(), macros });
        check.macro_name = Some(name.clone());
        check.is_text = effects.has_strings && *result == Type::Pointer;

        let last = match result {
            Type::Record(_) => {
                check.forth = format!("verify:base {RESULT_AT} + {{}} drop");
                check.padding = self.padding_of_result(result)?;
                let (value, to) = (&call.expression, format!("fb__base + {RESULT_AT}"));
                format!("__typeof__({value}) fb__x = {value}; fb__copy({to}, &fb__x, sizeof fb__x);")
            }
            _ if check.is_text => {
                check.forth = "{} 0 verify:text".into();
                format!("fb__give_text({}, 0);", call.expression)
            }
            _ => give(result, &call.expression),
        };
        check.c.code = format!("{{ {}{last} }}", call.declarations);
        let has_window = effects.uses_memory || check.is_text || matches!(result, Type::Record(_));
        check.inputs = samples(&routine.signature.params, &effects, has_window);
        Some(check)
    }

    fn effects_if_pure(&self, routine: &Routine) -> Option<Effects> {
        let Code::Tree(body) = &routine.code else { return None };
        let mut effects = Effects::default();
        effects.statements(&body.statements);
        for callee in effects.callees.clone() {
            let is_routine = matches!(self.module.item(callee).kind, ItemKind::Routine(_));
            let inner = self.pure.get(&callee).filter(|_| is_routine)?;
            effects.include(inner);
        }
        effects.uses_memory |= routine.signature.params.iter().any(|param| matches!(param.ty, Type::Record(_)));
        (!effects.reaches_out && !routine.signature.variadic).then_some(effects)
    }

    /// The bytes of the window where a struct result has no defined value.
    fn padding_of_result(&self, result: &Type) -> Option<Vec<Range<usize>>> {
        let size = usize::try_from(self.module.size_of(result)).ok().filter(|&size| size <= WINDOW - RESULT_AT)?;
        let mut uses = vec![0; size];
        self.count_uses(result, 0, &mut uses);
        Some((0..size).filter(|&at| uses[at] != 1).map(|at| RESULT_AT + at..RESULT_AT + at + 1).collect())
    }

    /// Counts the numbers that each byte belongs to. It is none in padding, and more than one in a union.
    fn count_uses(&self, ty: &Type, at: usize, uses: &mut [u32]) {
        match ty {
            Type::Record(id) if !self.module.record(*id).is_union => {
                let fields = self.module.record(*id).fields.iter().filter(|f| !f.is_alias && f.bits.is_none());
                fields.for_each(|field| self.count_uses(&field.ty, at + field.offset as usize, uses));
            }
            Type::Array { element, length } => {
                let step = self.module.size_of(element) as usize;
                let count = if step == 0 { 0 } else { *length as usize };
                (0..count).for_each(|index| self.count_uses(element, at + index * step, uses));
            }
            // A pointer's value differs between processes, and a `long double` holds padding.
            Type::Bool | Type::Int { .. } | Type::Float(_) if self.module.size_of(ty) <= 8 => {
                uses.iter_mut().skip(at).take(self.module.size_of(ty) as usize).for_each(|count| *count += 1);
            }
            _ => {}
        }
    }
}

/// A use of a routine in C.
struct Call {
    /// A macro's arguments are variables, so that they have the types that the translation gave them.
    declarations: String,
    expression: String,
}

fn call(name: &str, routine: &Routine) -> Option<Call> {
    let (mut declarations, mut arguments, mut next) = (String::new(), Vec::new(), (0, 0));
    for (index, Param { ty, c_type, .. }) in routine.signature.params.iter().enumerate() {
        let value = match ty {
            Type::Record(_) => format!("*(__typeof__({c_type}) *){}", take(&Type::Pointer, next)),
            _ => take(ty, next),
        };
        if routine.form == RoutineForm::InlineFunction {
            arguments.push(value);
        } else {
            declarations += &format!("__typeof__({c_type}) fb__a{index} = {value}; ");
            arguments.push(format!("fb__a{index}"));
        }
        next = (next.0 + stack_items(ty).0, next.1 + stack_items(ty).1);
    }
    let expression = match routine.form {
        RoutineForm::InlineFunction => format!("({name})({})", arguments.join(", ")),
        RoutineForm::FunctionMacro => format!("{name}({})", arguments.join(", ")),
        RoutineForm::ObjectMacro => name.to_owned(),
        RoutineForm::MicrosoftCaller => return None,
    };
    (next.0.max(next.1) <= MAX_ITEMS).then_some(Call { declarations, expression })
}

/// Arguments in which each parameter meets every sample, and its neighbours meet it with another each time.
fn samples(params: &[Param], effects: &Effects, has_window: bool) -> Vec<State> {
    let mut numbers = if effects.uses_memory || effects.recurses { SMALL_NUMBERS.to_vec() } else { NUMBERS.to_vec() };
    if !effects.recurses {
        let own: Vec<_> = effects.numbers.iter().filter(|own| !numbers.contains(own)).take(MAX_OWN_NUMBERS).collect();
        numbers.extend(own);
    }
    let rounds = match params.len() {
        0 => 1,
        1 => numbers.len().max(FLOATS.len()),
        _ => 2 * numbers.len(),
    };
    let stride = effects.strides.iter().fold(1_i64, |product, stride| product.saturating_mul(*stride));
    let sample = |round: usize| {
        // Pointers read from a pattern would not be whole elements apart.
        let memory = if has_window { window(if stride == 1 { round } else { ZEROS }) } else { Vec::new() };
        let mut state = State { memory, ..State::default() };
        for (index, Param { ty, .. }) in params.iter().enumerate() {
            let pick = round + index * (round / numbers.len() * 3 + round % 3);
            let is_address = ty.is_pointer() || matches!(ty, Type::Record(_)) || effects.addresses.contains(&index);
            let place = (index * POINTER_STEP % RESULT_AT) as i64;
            let cell = |half: usize| match (is_address, effects.uses_memory) {
                (true, true) => Cell::Address(place - place % stride.max(1)),
                (true, false) if stride != 1 => {
                    Cell::Number(stride.saturating_mul(SMALL_NUMBERS[pick % SMALL_NUMBERS.len()]))
                }
                _ => Cell::Number(numbers[(pick + half) % numbers.len()]),
            };
            state.cells.extend((0..stack_items(ty).0).map(cell));
            state.floats.extend((0..stack_items(ty).1).map(|part| float_bits(FLOATS[(pick + part) % FLOATS.len()])));
        }
        state
    };
    (0..rounds).map(sample).collect()
}

/// Patterns, and zeros, which take a routine down its other branches.
fn window(round: usize) -> Vec<u8> {
    let mut bytes = pattern(WINDOW);
    match round % 3 {
        ZEROS => bytes.fill(0),
        1 => bytes.iter_mut().for_each(|byte| *byte = !*byte),
        _ => {}
    }
    bytes
}
