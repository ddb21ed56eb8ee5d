//! The further probes that a probe leads to: the macro with better types, and its other words.

use super::conversions::Conversions;
use super::plan::{Plan, PlannedParam};
use crate::catalog::Affixes;
use crate::clang::{Cursor, CursorKind, Prefix, TypeKind};
use crate::lower::{bare, named, operands};
use crate::model::*;
use crate::types::{TypeReader, params_of};

const DOUBLE: &str = "double";

impl Plan {
    /// What goes before and after the macro's stem to name this word.
    pub fn affixes(&self) -> Affixes {
        let letter = |param: &PlannedParam| if param.c_type.as_deref() == Some(DOUBLE) { 'r' } else { 'n' };
        let (before, after) = match (&self.usage.access, self.usage.subject) {
            (Access::Store, _) => ("", "!".into()),
            (Access::Address, Subject::Member) => ("", String::new()),
            (Access::Address, _) => ("&", String::new()),
            (_, Subject::Member) => ("", "@".into()),
            (access, _) => {
                let own = &self.params[..self.params.len() - usize::from(matches!(access, Access::Fill(_)))];
                ("", format!("({})", own.iter().map(letter).collect::<String>()))
            }
        };
        Affixes { before, after }
    }

    fn with_access(&self, access: Access) -> Self {
        Self { usage: Usage { access, ..self.usage.clone() }, form: RoutineForm::FunctionMacro, ..self.clone() }
    }

    fn variant(&self, access: Access) -> Self {
        let mut plan = self.with_access(access);
        plan.usage.is_variant = true;
        plan
    }

    fn with_types(mut self, types: impl IntoIterator<Item = (usize, String)>) -> Self {
        types.into_iter().for_each(|(index, c_type)| self.params[index].c_type = Some(c_type));
        self
    }

    /// The same word with the types that its cells turn out to have, if any do.
    pub fn refined(&self, conversions: &Conversions) -> Option<Self> {
        let floats = match (self.usage.is_variant, &self.usage.access) {
            (true, Access::Address | Access::Store) => return None,
            (true, _) => conversions.possible_floats(),
            (false, _) => conversions.floats(),
        };
        let pointers = conversions.pointers();
        if floats.is_empty() && pointers.typed.is_empty() {
            return None;
        }
        let mut plan = self.clone().with_types(floats.into_iter().map(|it| (it, DOUBLE.into())).chain(pointers.typed));
        for name in pointers.first_of_several.into_iter().map(|index| &self.params[index].name) {
            plan.assumed
                .push(format!("{name} is the pointer in its sum, as it comes first; --macro can say otherwise"));
        }
        Some(plan)
    }

    /// The same word with its struct parameters typed, if clang has refused a call for being given cells there.
    ///
    /// The tokens tell that only of a named function. Of any other call, such as a method's, clang keeps the callee and
    /// the arguments, in a node of no kind.
    pub fn with_structs<'u>(&self, types: &mut TypeReader<'_, 'u>, probe: Cursor<'u>) -> Option<Self> {
        let cells: Vec<_> = probe.arguments().into_iter().map(Cursor::identity).collect();
        let cell = |arg: Cursor| {
            let identity = named(arg)?.identity();
            cells.iter().position(|&cell| cell == identity).filter(|&index| self.params[index].c_type.is_none())
        };
        let (mut structs, mut pending) = (Vec::new(), vec![probe]);
        while let Some(node) = pending.pop() {
            let children = node.children();
            if let (CursorKind::UnexposedExpr, [callee, args @ ..]) = (node.kind(), &children[..])
                && let Some(function) = callee.ty().referent().filter(|it| it.is_function())
            {
                for (&arg, declared) in args.iter().zip(function.resolved().params()) {
                    let param = types.param(declared, String::new()).ok().filter(|it| matches!(it.ty, Type::Record(_)));
                    structs.extend(cell(arg).zip(param.map(|it| it.c_type)));
                }
            }
            pending.extend(children);
        }
        (!structs.is_empty()).then(|| self.clone().with_types(structs))
    }

    /// What the word takes for granted as long as its parameters have these types.
    pub fn assumptions(&self, conversions: &Conversions) -> Vec<String> {
        let pointers = conversions.pointers();
        let by_bytes = pointers.guessed.into_iter().chain(pointers.typed.into_iter().map(|(index, _)| index));
        let describe = |index: usize| {
            let name = &self.params[index].name;
            format!("{name} is a number, and so steps by bytes; if it is a pointer, give its type with --macro")
        };
        self.assumed.iter().cloned().chain(by_bytes.map(describe)).collect()
    }

    /// `N(r)`. A variadic macro has none, as that is how its instances are named.
    pub fn on_floats(&self, conversions: &Conversions) -> Option<Self> {
        let floats = conversions.possible_floats();
        let is_wanted = !floats.is_empty() && !self.usage.is_variant && !self.has_rest;
        let doubles = floats.into_iter().map(|index| (index, DOUBLE.into()));
        is_wanted.then(|| self.variant(self.usage.access.clone()).with_types(doubles))
    }

    /// `&N` and `N!`, if `value` is an lvalue. clang refuses those that C has not, such as a bit-field's address.
    pub fn accessors(&self, value: Cursor, signature: &Signature) -> Vec<Self> {
        let is_plain = !self.usage.is_variant || self.usage.subject == Subject::Member;
        if !is_plain || self.usage.access != Access::Value || self.has_rest || !is_lvalue(value) {
            return Vec::new();
        }
        let mut plans = vec![self.variant(Access::Address)];
        let is_in_string = operands(bare(value)).iter().any(|&it| bare(it).kind() == CursorKind::StringLiteral);
        let is_const = bare(value).ty().is_const() || is_in_string;
        let c_type = match signature.result {
            _ if !signature.result.is_scalar() || bare(value).ty().is_array() || is_const => None,
            Type::FunctionPointer => Some("void (*)(void)".to_owned()),
            _ => Some(signature.result_c_type.replace("volatile ", "")),
        };
        if c_type.is_some() {
            let mut store = self.variant(Access::Store);
            store.params.insert(0, PlannedParam { name: "x".into(), c_type });
            plans.push(store);
        }
        plans
    }

    /// `&N`, for a macro that has no value since its type is incomplete.
    pub fn address_alone(&self) -> Option<Self> {
        (!self.usage.is_variant && self.usage.access == Access::Value && !self.has_rest)
            .then(|| self.variant(Access::Address))
    }

    /// The macro as a call of the function that `value` is or points to.
    pub fn called<'u>(&self, types: &mut TypeReader<'_, 'u>, value: Cursor<'u>) -> Result<Self, SkipReason> {
        let function = value.ty().referent().ok_or(SkipReason::Incomplete)?.resolved();
        let signature = types.shim_signature(function, &declared_params(value))?;
        let planned = |param: Param| PlannedParam { name: param.name, c_type: Some(param.c_type) };
        let params = signature.params.into_iter().map(planned).collect();
        Ok(Self { params, has_rest: signature.variadic, ..self.with_access(Access::Call) })
    }

    /// An initializer of something that no word could give back by value, as it could a record.
    pub fn filling(&self, c_type: &str) -> Self {
        let mut plan = self.with_access(Access::Fill(c_type.into()));
        plan.params.push(PlannedParam { name: "buf".into(), c_type: Some("void *".into()) });
        plan
    }
}

/// Whether it is an object of the program's, and so neither a parameter nor a literal.
fn is_lvalue(value: Cursor) -> bool {
    let value = bare(value);
    // Its members and elements are lvalues. Those of a struct parameter are refused later, with that reason.
    let is_part = |&whole: &Cursor| {
        let is_pointer = bare(whole).ty().canonical().kind() == TypeKind::Pointer;
        let is_struct_param = named(whole).is_some_and(|it| it.ty().canonical().kind() == TypeKind::Record);
        is_pointer || is_struct_param || bare(whole).kind() == CursorKind::StringLiteral || is_lvalue(whole)
    };
    match value.kind() {
        CursorKind::DeclRefExpr => value.referenced().is_some_and(|it| it.kind() == CursorKind::VarDecl),
        CursorKind::MemberRefExpr => operands(value).first().is_some_and(is_part),
        CursorKind::ArraySubscriptExpr => operands(value).iter().filter(|it| it.ty().referent().is_some()).any(is_part),
        _ => value.prefix() == Some(Prefix::Dereference) && !value.ty().is_function(),
    }
}

/// The parameters as the variable, the field, the cast or a typedef behind a function pointer declares them.
fn declared_params(value: Cursor) -> Vec<Cursor> {
    let value = bare(value);
    if value.prefix() == Some(Prefix::Dereference)
        && let Some(pointer) = operands(value).pop()
    {
        return declared_params(pointer);
    }
    let typedefs =
        value.ty().typedef_chain().chain(value.ty().referent().into_iter().flat_map(|it| it.typedef_chain()));
    let declarations = [value].into_iter().chain(value.referenced()).chain(typedefs.map(|ty| ty.declaration()));
    declarations.map(params_of).find(|params| !params.is_empty()).unwrap_or_default()
}
