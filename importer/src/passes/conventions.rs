//! The function pointers that are not called as C calls: they get no callback maker, and a caller only by the shim.

use crate::model::*;

/// The caller of such a pointer, if the shim can be one.
pub fn shim_caller(stem: &Name, pointer: &FunctionType) -> Option<(Name, ItemKind)> {
    let mut signature = pointer.signature.clone();
    if !pointer.caller || signature.convention != Convention::Microsoft || signature.variadic {
        return None;
    }
    signature.params.push(Param::new("fnptr", Type::FunctionPointer, "void *"));
    let code = Code::Shim(SkipReason::CallingConvention);
    let routine = Routine { form: RoutineForm::MicrosoftCaller, signature, needs_rest: false, code };
    let mut name = stem.clone();
    [&mut name.c, &mut name.forth].into_iter().chain(&mut name.marked).for_each(|stem| stem.push_str("()"));
    Some((name, ItemKind::Routine(routine)))
}
