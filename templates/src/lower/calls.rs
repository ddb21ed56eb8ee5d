//! Words that reach into C: functions, symbols' addresses, calls through pointers and callback makers.

use forthbind_common::signature::{self, Scalar};
use forthbind_importer::model::{self, FunctionType, Item, ItemId, ItemKind, Routine, Signature, SkipReason, Type};

use super::{Lowered, Lowerer};
use crate::host::refusal;
use crate::report::Outcome;
use crate::signature::of_call;
use crate::tree::{Code, Crossing, Definition, Drafting, Effect, Form, Origin, Quote, Token};

/// What follows a function's name in that of its instance with `extra` arguments.
pub fn instance_suffix(extra: &[Scalar]) -> String {
    if extra.is_empty() { String::new() } else { format!("({})", signature::letters(extra)) }
}

fn pointer_effect(signature: &Signature, extra: &[Scalar]) -> Effect {
    Effect::of(signature, extra).taking("", &Type::FunctionPointer)
}

impl<'a> Lowerer<'a> {
    /// Defines a function, a macro or an inline function; with `extra` arguments, that variadic instance of it.
    pub(super) fn callable(&mut self, item: &'a Item, extra: &[Scalar]) -> Lowered<Outcome> {
        let suffix = instance_suffix(extra);
        let name = [self.stem(&item.name), &suffix].concat();
        let outcome = match &item.kind {
            ItemKind::Function(function) => self.function(&name, &function.symbol, &function.signature, extra)?,
            ItemKind::Routine(routine) => self.routine(&name, item, routine, extra)?,
            _ => unreachable!("only functions and routines are called"),
        };
        if extra.is_empty() {
            self.resolve_forward(item);
        }
        self.marked_names(&item.name, &[("", &suffix)]);
        Ok(outcome)
    }

    /// The word that calls item `id` with `extra` arguments, defined first if it is an instance.
    pub(super) fn callee_word(&mut self, id: ItemId, extra: &[Scalar]) -> Lowered<Token> {
        let item = self.module.item(id);
        let name = if !extra.is_empty() {
            self.hoist(format!("{}{}", self.stem_of(id)?, instance_suffix(extra)), |this, _| {
                this.draft.origin = Some(Origin::Item(id));
                this.callable(item, extra).map(drop)
            })?
        } else if id.0 < self.rendered.outcomes.len() {
            self.stem_of(id)?.to_owned()
        } else {
            // Routines that call each other cannot all come first.
            self.forwarded.insert(self.stem(&item.name));
            self.hoist(self.forward_name(item), |this, name| {
                this.draft.add(Definition::new(name, Form::Deferred, None, Code::default()));
                Ok(())
            })?
        };
        Ok(Token::Defined(name))
    }

    /// Follows the definition of the item's word, in case an earlier word uses it.
    pub(super) fn resolve_forward(&mut self, item: &Item) {
        if self.forwarded.contains(self.stem(&item.name)) {
            self.draft.add(Definition::new(
                self.forward_name(item),
                Form::Resolution,
                None,
                code![Token::defined(self.stem(&item.name))],
            ));
        }
    }

    fn forward_name(&self, item: &Item) -> String {
        format!("forward[{}]", self.stem(&item.name))
    }

    fn routine(&mut self, name: &str, item: &Item, routine: &'a Routine, extra: &[Scalar]) -> Lowered<Outcome> {
        let refusal = match &routine.code {
            model::Code::Shim(reason) => reason.clone(),
            model::Code::Tree(body) => match self.translate(name, &routine.signature, body, extra) {
                Ok(()) => return Ok(Outcome::Written),
                Err(refusal) => refusal,
            },
        };
        if !self.draft.has_shim {
            return Err(refusal);
        }
        let (wrapper, signature) = crate::shim::wrapper(item, routine, extra);
        self.function(name, &wrapper.name, &signature, &[])?;
        self.draft.shim.add_wrapper(wrapper);
        Ok(Outcome::Shimmed)
    }

    fn function(&mut self, name: &str, symbol: &str, signature: &Signature, extra: &[Scalar]) -> Lowered<Outcome> {
        let crossing =
            Crossing::Function { symbol: symbol.to_owned(), signature: self.call_signature(signature, extra)? };
        self.import(name, Effect::of(signature, extra), crossing)
    }

    pub(super) fn function_type(&mut self, item: &Item, function_type: &FunctionType) -> Lowered<Outcome> {
        let FunctionType { signature, maker, caller } = function_type;
        let stem = self.stem(&item.name);
        let mut results = Vec::new();
        if *maker {
            let called = self.call_signature(signature, &[]);
            results.push(((">", ""), called.and_then(|called| self.callback_maker(&[">", stem].concat(), called))));
        }
        if *caller {
            results.push((("", "()"), self.pointer_caller(&[stem, "()"].concat(), signature, &[])));
        }
        let Some(outcome) = results.iter().rev().find_map(|(_, result)| result.clone().ok()) else {
            return results.into_iter().next().map_or(Ok(Outcome::Written), |(_, result)| result);
        };
        for ((before, after), result) in results {
            match result {
                Ok(_) => self.marked_names(&item.name, &[(before, after)]),
                Err(reason) => self.skip(item, format!("{before}{}{after}", item.name.c), reason),
            }
        }
        Ok(outcome)
    }

    /// Where nothing is called, all calls have the empty signature.
    fn call_signature(&self, signature: &Signature, extra: &[Scalar]) -> Lowered<signature::Signature> {
        if self.module.target.has_calls() { of_call(self.module, signature, extra) } else { Ok(Default::default()) }
    }

    pub(super) fn callback_maker(&mut self, name: &str, signature: signature::Signature) -> Lowered<Outcome> {
        // A variadic function gets its fixed arguments as any other does.
        let signature = signature::Signature { fixed: None, ..signature };
        self.import(name, Effect::on_cells(&["xt"], &["fnptr"]), Crossing::Callback(signature))
    }

    pub(super) fn pointer_caller(&mut self, name: &str, signature: &Signature, extra: &[Scalar]) -> Lowered<Outcome> {
        self.import(name, pointer_effect(signature, extra), Crossing::Pointer(self.call_signature(signature, extra)?))
    }

    /// `( -- fnptr )`. An inline function has no address, so C gets a callback to its word.
    pub(super) fn callback_to(&mut self, id: ItemId, signature: &Signature) -> Lowered<Code> {
        let called = self.call_signature(signature, &[])?;
        let name = format!("make-callback[{called}]");
        let maker = self.hoist(name, |this, name| this.callback_maker(name, called).map(drop))?;
        Ok(code![phrase!["[']", self.callee_word(id, &[])?, Token::Defined(maker)]])
    }

    /// A word `( args fnptr -- result )` for code that calls through a pointer.
    pub(super) fn pointer_word(&mut self, signature: &Signature, extra: &[Scalar]) -> Lowered<Token> {
        let called = self.call_signature(signature, extra)?;
        let name = if self.module.target.has_calls() {
            self.host.pointer_word(&mut self.draft, called, pointer_effect(signature, extra))
        } else {
            let name = format!("call-pointer[{called}]");
            self.hoist(name, |this, name| this.pointer_caller(name, signature, extra).map(drop))
        };
        name.map(Token::Defined)
    }

    /// Has the host define a word that reaches into C. Where nothing is called, that word only throws.
    pub(super) fn import(&mut self, name: &str, effect: Effect, crossing: Crossing) -> Lowered<Outcome> {
        if self.module.target.has_calls() {
            return self.host.import(&mut self.draft, Definition::import(name, Some(effect), crossing));
        }
        let thrower = self.foreign_target_word()?;
        self.draft.add(Definition::colon(name, effect, code![Token::Defined(thrower)]));
        Ok(Outcome::Written)
    }

    fn foreign_target_word(&mut self) -> Result<String, SkipReason> {
        self.hoist("foreign-target".to_owned(), |this, name| {
            let message = refusal(&this.module.target);
            let body = code!["TRUE", Token::Text(Quote::Abort, message.as_bytes().into())];
            this.draft.add(Definition::colon(name, Effect::default(), body));
            Ok(())
        })
    }
}
