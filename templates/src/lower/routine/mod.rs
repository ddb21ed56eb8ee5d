//! Macros and inline functions as colon definitions.

mod arithmetic;
mod expr;
mod locals;
mod memory;

use forthbind_common::signature::Scalar;
use forthbind_importer::model::{Body, Callee, Expr, ExprKind, ItemKind, Signature, Stmt, Type};
use locals::Locals;

use super::{Lowered, Lowerer};
use crate::text::LINE_WIDTH;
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
    code: Code,
}

impl<'a> Lowerer<'a> {
    pub(super) fn translate(&mut self, name: &str, signature: &'a Signature, body: &Body, extra: &[Scalar]) -> Lowered {
        let locals = Locals::new(self.host, signature, body, extra);
        let has_varargs = signature.variadic && self.can_make_instances(body);
        let mut translator = Translator { lowerer: self, signature, locals, extra, has_varargs, code: Code::default() };
        translator.statements(&body.statements, true)?;
        translator.locals.free_buffers(&mut translator.code);
        let code = translator.locals.declare(translator.code)?;
        self.draft.add(Definition::colon(name, Effect::of(signature, extra), code));
        Ok(())
    }

    /// A host that makes instances can only add arguments at the end of a call.
    pub(super) fn can_make_instances(&self, body: &Body) -> bool {
        let mut are_last = true;
        body.visit(&mut |node| {
            if let ExprKind::Call(call) = &node.kind
                && let (true, &Callee::Item(id)) = (call.forwards_variadic, &call.callee)
            {
                let callee = &self.module.item(id).kind;
                are_last &= matches!(callee, ItemKind::Function(it) if it.signature.params.len() == call.args.len());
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

    /// If `ends_word`, nothing runs after the statements, so that a `return` among the last needs no `EXIT`.
    fn statements(&mut self, statements: &[Stmt], ends_word: bool) -> Lowered {
        for (index, statement) in statements.iter().enumerate() {
            if index > 0 {
                self.code.end_statement();
            }
            match statement {
                Stmt::Expr(expr) => self.discard(expr)?,
                Stmt::Return(value) => return self.leave(value.as_ref(), ends_word),
                Stmt::If { condition, then, otherwise } => {
                    let ends_word = ends_word && index + 1 == statements.len();
                    self.condition(condition)?;
                    let then = self.apart(|this| this.statements(then, ends_word))?;
                    let otherwise = self.apart(|this| this.statements(otherwise, ends_word))?;
                    self.branch(then, otherwise);
                }
            }
        }
        Ok(())
    }

    /// Takes a condition from the stack, and runs one of the two.
    fn branch(&mut self, then: Code, otherwise: Code) {
        const WIDEST_ON_ONE_LINE: usize = 60;
        let is_short = then.is_simple()
            && otherwise.is_simple()
            && then.width() + otherwise.width() <= WIDEST_ON_ONE_LINE
            && self.code.last_line_width() + then.width() + otherwise.width() <= LINE_WIDTH - 30;
        let arms = match (then.is_empty(), otherwise.is_empty()) {
            (true, true) => return self.code.add("DROP"),
            (true, false) => vec![("0= IF", otherwise)],
            (false, true) => vec![("IF", then)],
            (false, false) => vec![("IF", then), ("ELSE", otherwise)],
        };
        for (words, arm) in arms {
            self.code.add(words);
            if is_short { self.code.add(arm) } else { self.code.add_indented(arm) }
        }
        self.code.add("THEN");
    }

    fn leave(&mut self, value: Option<&Expr>, ends_word: bool) -> Lowered {
        match value {
            Some(value) if self.signature.result == Type::Void => self.discard(value)?,
            Some(value) => self.value(value)?,
            None => {}
        }
        if let Type::Record(id) = self.signature.result {
            self.locals.load_result_buffer(&mut self.code);
            self.code.add(code![self.lowerer.module.record(id).size, "MOVE"]);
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
