//! Checks of translated macros and inline functions, on sample arguments. What they call is a stand-in.

use forthbind_importer::model::{Item, ItemId, ItemKind, Param, PointeeKind, Routine, RoutineForm, Signature, Type};

use super::effects::{Effects, VariadicCall};
use super::samples::{Needs, RESULT, VARIABLES};
use super::values::{Taker, give, give_record};
use super::{Plan, macros_of};
use crate::verify::check::{Check, CodeTraits, Kind, Loan, Shows, Stage, Statement};
use crate::verify::padding::{Mask, Unions, value_bits};
use crate::verify::stand_ins::{Extra, Prototype, WINDOW, pack_extras, spelling};

/// What `errno` is when a routine starts.
const ERRNO: i32 = 71;

impl Plan<'_> {
    /// The check of a routine, if it can be tried; with `extras`, of that instance. `{}` stands for the whole word.
    pub fn routine(&mut self, id: ItemId, routine: &Routine, extras: &[Type]) -> Option<Check> {
        let effects = Effects::of(self.module, id)?;
        // So far past the window, each process has what its own earlier trials left.
        if effects.uses_memory && effects.farthest_field >= RESULT.end as u64 {
            return None;
        }
        let item = self.module.item(id);
        let (name, result) = (item.declared_name(), &routine.signature.result);
        let params: Vec<_> = routine.signature.params.iter().map(|param| &param.ty).chain(extras).cloned().collect();
        let stage = if effects.reaches_out() { self.stage(&effects, routine, extras)? } else { Stage::default() };
        // A string has another address in each process. Only where there are stand-ins can that be told from a number.
        let may_keep_string = effects.writes_memory || matches!(result, Type::Int { size: 8.., .. } | Type::Record(_));
        if effects.has_strings && may_keep_string && self.stand_ins.is_none() {
            return None;
        }
        let pointee = routine.signature.result_pointee.as_ref().map(|pointee| &pointee.kind);
        let is_text = pointee == Some(&PointeeKind::Char) || (*result == Type::Pointer && !effects.reaches_out());
        let gives_text = effects.has_strings && is_text && !effects.writes_memory;

        let Use { declarations, expression } = use_in_c(item, routine, extras)?;
        let mut masks = Vec::new();
        let (mut forth, mut c) = match result {
            Type::Record(_) if self.module.size_of(result) > RESULT.len() as u64 => return None,
            Type::Record(_) => {
                masks.push(Mask { start: RESULT.start, bits: value_bits(self.module, result, Unions::EveryMember) });
                (format!("verify:base {} + {{}}", RESULT.start), give_record(&expression, RESULT.start))
            }
            _ if gives_text => ("{} 0 verify:text".to_owned(), format!("fb__give_text({expression}, 0);")),
            _ => ("{}".to_owned(), give(result, &expression)),
        };
        if effects.uses_errno {
            forth = format!("{ERRNO} errno! {forth} errno");
            c = format!("*fb__do___errno_location() = {ERRNO}; {c} fb__give(*fb__do___errno_location());");
        }

        let is_function = routine.form == RoutineForm::InlineFunction;
        if is_function {
            // This makes the compiler emit a function that is only `inline`.
            let code = format!("extern __typeof__({name}) {name};");
            self.definitions.push(Statement::definition(code).on_code());
        }
        let macros = macros_of(item);
        let has_records = params.iter().chain([result]).any(|ty| matches!(ty, Type::Record(_)));
        Some(Check {
            inputs: self.samples.inputs(&params, &effects, Needs { gives_text, has_records }).into(),
            shows: if gives_text { Shows::Text } else { Shows::Memory },
            masks,
            macro_name: Some(name.clone()),
            stage,
            code: CodeTraits {
                may_depend_on_chance: true,
                has_unordered_calls: effects.has_unordered_calls,
                passes_only_strings: !effects.has_plain_data,
                has_state: !effects.data.is_empty(),
            },
            ..Check::new(Kind::Routine, &forth, Statement::action(format!("{{ {declarations}{c} }}"), macros).on_code())
        })
    }

    /// How the stand-ins must be set for this code, if they can be.
    fn stage(&mut self, effects: &Effects, routine: &Routine, extras: &[Type]) -> Option<Stage> {
        let (module, stand_ins) = (self.module, self.stand_ins.as_mut()?);
        for item in effects.functions.iter().map(|&id| module.item(id)) {
            if let ItemKind::Function(function) = &item.kind {
                stand_ins.called(item, function);
            }
        }
        let mut stage = Stage { extras: common_extras(&effects.variadic_calls, routine, extras), ..Stage::default() };
        if !effects.pointer_calls.is_empty() {
            stage.recorder = stand_ins.recorder(common_prototype(&effects.pointer_calls)?);
        }
        // The variables share their part of the window.
        let share = (VARIABLES.len() / effects.variables.len().max(1) / 8 * 8) as u64;
        for (index, &id) in (0..).zip(&effects.variables) {
            let ItemKind::Variable(variable) = &module.item(id).kind else { continue };
            let storage = stand_ins.variable(variable);
            let bytes = WINDOW + VARIABLES.start as u64 + index * share;
            let count = storage.size.min(share);
            stage.loans.push(Loan { variable: storage.address, size: storage.size, bytes, count });
        }
        Some(stage)
    }
}

/// The extra arguments that all the calls have. A stand-in cannot tell one call from another, so it logs only those.
fn common_extras(calls: &[VariadicCall], routine: &Routine, own: &[Type]) -> u64 {
    let extras = |call: &VariadicCall| match call.forwards {
        // C is then given an argument that the word is not.
        true if own.is_empty() && routine.needs_rest => Vec::new(),
        true => own.iter().map(Extra::of).chain(call.extras.iter().copied()).collect(),
        false => call.extras.clone(),
    };
    pack_extras(&calls.iter().map(extras).reduce(common_start).unwrap_or_default())
}

/// What calls through pointers have in common, as any of them may reach any pointer's stand-in.
fn common_prototype(calls: &[Signature]) -> Option<Prototype> {
    let mut prototypes = calls.iter().map(Prototype::of);
    let first = prototypes.next()?;
    prototypes.try_fold(first, |a, b| {
        if a == b {
            return Some(a);
        }
        // A struct result may take a register for its address.
        let is_ignored = |one: &Prototype, other: &Prototype| one.result.0 == Type::Void && other.result.0.is_scalar();
        let result = match () {
            () if a.result == b.result || is_ignored(&b, &a) => a.result,
            () if is_ignored(&a, &b) => b.result,
            () => return None,
        };
        Some(Prototype {
            params: common_start(a.params, b.params),
            result,
            is_variadic: false,
            convention: a.convention,
        })
    })
}

fn common_start<T: PartialEq>(a: Vec<T>, b: Vec<T>) -> Vec<T> {
    a.into_iter().zip(b).map_while(|(a, b)| (a == b).then_some(a)).collect()
}

/// A use of a routine in C.
struct Use {
    /// A macro's arguments are variables, so that they have the types that the translation gave them.
    declarations: String,
    expression: String,
}

fn use_in_c(item: &Item, routine: &Routine, extras: &[Type]) -> Option<Use> {
    let (mut declarations, mut arguments, mut taker) = (String::new(), Vec::new(), Taker::default());
    for (index, Param { ty, c_type, .. }) in routine.signature.params.iter().enumerate() {
        let value = taker.take(ty, c_type);
        if routine.form == RoutineForm::InlineFunction {
            arguments.push(value);
        } else {
            declarations += &format!("__typeof__({c_type}) fb__a{index} = {value}; ");
            arguments.push(format!("fb__a{index}"));
        }
    }
    arguments.extend(extras.iter().map(|ty| format!("({}){}", spelling(ty, ""), taker.take(ty, ""))));
    if routine.needs_rest && extras.is_empty() {
        arguments.push("0".to_owned());
    }
    let name = &item.name.c;
    let expression = match routine.form {
        _ if let Some(usage) = &item.usage => usage.in_c(&arguments),
        RoutineForm::InlineFunction => format!("({name})({})", arguments.join(", ")),
        RoutineForm::FunctionMacro => format!("{name}({})", arguments.join(", ")),
        RoutineForm::ObjectMacro => name.to_owned(),
    };
    taker.has_room().then_some(Use { declarations, expression })
}
