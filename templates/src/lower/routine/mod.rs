//! Macros and inline functions as colon definitions.

mod arithmetic;
mod control;
mod expr;
mod jumps;
mod locals;
mod memory;

use forthbind_common::signature::Scalar;
use forthbind_importer::model::{Body, Callee, Expr, ExprKind, ItemKind, Signature, Type};
use jumps::ControlStack;
use locals::Locals;

use super::{Lowered, Lowerer};
use crate::tree::{Code, Definition, Effect};

/// Translates one routine's body.
struct Translator<'w, 'a> {
    lowerer: &'w mut Lowerer<'a>,
    signature: &'a Signature,
    locals: Locals<'a>,
    /// The extra arguments of a variadic instance.
    extra: &'w [Scalar],
    /// Whether the host makes the instances, from a definition with `[VARARGS]`.
    has_varargs: bool,
    control: ControlStack,
    code: Code,
}

impl<'a> Lowerer<'a> {
    pub(super) fn translate(&mut self, name: &str, signature: &'a Signature, body: &Body, extra: &[Scalar]) -> Lowered {
        let locals = Locals::new(self.host, signature, body, extra);
        let has_varargs = signature.variadic && self.can_make_instances(body);
        let (control, code) = Default::default();
        let mut translator = Translator { lowerer: self, signature, locals, extra, has_varargs, control, code };
        translator.closed_statements(&body.statements, true)?;
        translator.locals.free_buffers(&mut translator.code);
        let code = translator.locals.declare(translator.code)?;
        self.draft.add(Definition::colon(name, Effect::of(signature, extra), code));
        Ok(())
    }

    /// A host that makes instances can only add arguments at the end of a call of a named function.
    pub(super) fn can_make_instances(&self, body: &Body) -> bool {
        let mut are_last = true;
        body.visit(&mut |node| {
            if let ExprKind::Call(call) = &node.kind
                && call.forwards_variadic
            {
                let callee = if let Callee::Item(id) = call.callee { Some(&self.module.item(id).kind) } else { None };
                are_last &=
                    matches!(callee, Some(ItemKind::Function(it)) if it.signature.params.len() == call.args.len());
            }
        });
        are_last && self.makes_instances()
    }
}

impl Translator<'_, '_> {
    /// What `translate` adds, apart from the code so far.
    fn apart(&mut self, translate: impl FnOnce(&mut Self) -> Lowered) -> Lowered<Code> {
        let outer = std::mem::take(&mut self.code);
        let result = translate(self);
        let inner = std::mem::replace(&mut self.code, outer);
        result.map(|()| inner)
    }

    fn leave(&mut self, value: Option<&Expr>, ends_word: bool) -> Lowered {
        match value {
            Some(value) if self.signature.result == Type::Void => self.discard(value)?,
            Some(value) => self.value(value)?,
            None => {}
        }
        if let Type::Record(id) = self.signature.result {
            if value.is_some() {
                self.locals.load_result_buffer(&mut self.code);
                self.code.add(code![self.lowerer.module.record(id).size, "MOVE"]);
            }
            self.locals.load_result_buffer(&mut self.code);
        }
        if !ends_word {
            self.locals.free_buffers(&mut self.code);
            self.code.add("EXIT");
        }
        Ok(())
    }

    /// Evaluates `expr` for its effects alone.
    fn discard(&mut self, expr: &Expr) -> Lowered {
        match &expr.kind {
            ExprKind::Convert(inner) => return self.discard(inner),
            _ if expr::is_harmless(expr) => return Ok(()),
            _ => self.low_bits(expr)?,
        };
        self.code.add(match expr.ty {
            Type::Void => "",
            Type::Float(_) => "FDROP",
            Type::Complex(_) => "FDROP FDROP",
            Type::Int { size: 16, .. } => "2DROP",
            _ => "DROP",
        });
        Ok(())
    }
}
