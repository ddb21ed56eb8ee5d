//! Calls.

use super::build::DOUBLE;
use super::{Lowered, Lowerer, REST, UNSHOWN, named, needs_shim, operands, or_shim};
use crate::catalog::{Draft, Ordinary};
use crate::clang::{Cursor, CursorKind};
use crate::model::*;

impl<'u> Lowerer<'_, '_, 'u> {
    pub(super) fn call(&mut self, cursor: Cursor<'u>, ty: Type) -> Lowered<Expr> {
        let parts = operands(cursor);
        let (&function, args) = or_shim(parts.split_first(), UNSHOWN)?;
        let Some(declaration) = named(function).filter(|it| it.kind() == CursorKind::FunctionDecl) else {
            let pointee = or_shim(function.ty().referent(), UNSHOWN)?.resolved();
            let signature = self.types.signature(pointee, &[])?;
            let callee = Callee::Pointer(self.value(function)?.into(), signature.clone());
            return self.call_with(callee, &signature, args);
        };
        let name = declaration.spelling();
        match self.catalog().function(&name) {
            Some(id) if name != "alloca" => self.call_item(id, args),
            _ if name.starts_with("__builtin_") => self.builtin(cursor, &name, args, ty),
            _ => needs_shim(&format!("a call of {name}")),
        }
    }

    pub(super) fn call_item(&mut self, id: ItemId, args: &[Cursor<'u>]) -> Lowered<Expr> {
        let draft = &self.catalog()[id];
        let signature = match (draft.signature(), &draft.outcome) {
            (Some(signature), _) if signature.opaque_type().is_none() => signature.clone(),
            (_, Err(SkipReason::ReturnsTwice)) => return Err(SkipReason::ReturnsTwice),
            _ => return needs_shim(&format!("a call of {}", draft.name)),
        };
        self.call_with(if self.own == Some(id) { Callee::Itself } else { Callee::Item(id) }, &signature, args)
    }

    fn call_with(&mut self, mut callee: Callee, signature: &Signature, cursors: &[Cursor<'u>]) -> Lowered<Expr> {
        let fixed = signature.params.len();
        if cursors.len() < fixed || (cursors.len() > fixed && !signature.variadic) {
            return needs_shim("a call without a prototype");
        }
        let is_rest = |cursor: Cursor| named(cursor).is_some_and(|it| it.spelling() == REST);
        let can_forward = |at| matches!((&callee, at == fixed), (Callee::Item(_), _) | (Callee::Pointer(..), true));
        let rest = (fixed..cursors.len()).find(|&at| can_forward(at) && is_rest(cursors[at]));
        let mut args = Vec::with_capacity(cursors.len());
        for (index, &cursor) in cursors.iter().enumerate().filter(|&(index, _)| Some(index) != rest) {
            args.push(self.argument(cursor, signature.params.get(index))?);
        }
        if let (Callee::Item(function), Some(rest)) = (&mut callee, rest.filter(|&rest| rest > fixed)) {
            *function = self.with_more_fixed(*function, &mut args[fixed..rest])?;
        }
        let forwards_variadic = rest.is_some();
        let result = signature.result.clone();
        let buffer =
            matches!(result, Type::Record(_)).then(|| self.add_buffer("result", result.clone())).transpose()?;
        Ok(Expr::new(
            result,
            ExprKind::Call(Call { callee, args, buffer, forwards_variadic, pointer_name: None }.into()),
        ))
    }

    /// A variadic function again, taking `further` as fixed arguments, so that a macro's own can follow them.
    fn with_more_fixed(&mut self, id: ItemId, further: &mut [Expr]) -> Lowered<ItemId> {
        let Ok(ItemKind::Function(mut function)) = self.catalog()[id].outcome.clone() else {
            return needs_shim(UNSHOWN);
        };
        let mut name = format!("{}+", self.catalog()[id].name);
        for arg in further {
            let (letter, ty, c_type) = match arg.ty {
                DOUBLE => ('r', DOUBLE, "double"),
                _ => ('n', Type::CELL, "long long"),
            };
            *arg = self.convert(std::mem::replace(arg, Expr::nothing()), &ty);
            function.signature.params.push(Param::new("", ty, c_type));
            name.push(letter);
        }
        let catalog = &mut *self.types.catalog;
        Ok(catalog.function(&name).unwrap_or_else(|| {
            let draft = Draft::new(name.clone(), DeclarationKind::Function, Ok(ItemKind::Function(function)));
            let wider = catalog.add(Draft { is_hidden: true, ..draft });
            catalog.ordinary.insert(name, Ordinary::Function(wider));
            wider
        }))
    }

    fn argument(&mut self, cursor: Cursor<'u>, param: Option<&Param>) -> Lowered<Expr> {
        match (self.types.value_type(cursor.ty()), param) {
            // A transparent union goes as its first member.
            (Type::Record(_), Some(param)) if param.ty.is_scalar() => {
                let address = self.value(cursor)?;
                self.load(self.part(address, param.ty.clone(), 0, None, None))
            }
            (_, Some(param)) => self.cast(cursor, &param.ty),
            (DOUBLE | Type::Int { size: ..=8, .. } | Type::Pointer | Type::FunctionPointer, None) => self.value(cursor),
            _ => needs_shim("a struct or a wide number among variable arguments"),
        }
    }
}
