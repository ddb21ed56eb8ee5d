//! Words that reach into C: functions, symbols' addresses, calls through pointers and callback makers.

use forthbind_importer::model::{self, FunctionType, Item, ItemId, ItemKind, Routine, Signature, Type};

use crate::code::Code;
use crate::shape::{Effect, Shape};
use crate::text::{one_line, shortened};
use crate::views::{Import, ImportKind};
use crate::writer::{Refusal, Writer};
use crate::{Dialect, Outcome};

pub const MAKER_EFFECT: &str = "( xt -- fnptr )";

fn instance_suffix(extra: &str) -> String {
    if extra.is_empty() { String::new() } else { format!("({extra})") }
}

impl<'a> Writer<'a> {
    /// Writes a function, a macro or an inline function; with `extra` letters, that variadic instance of it.
    pub fn callable(&mut self, item: &'a Item, extra: &str) -> Result<Outcome, Refusal> {
        let suffix = instance_suffix(extra);
        let name = format!("{}{suffix}", self.dialect.stem(&item.name));
        let outcome = match &item.kind {
            ItemKind::Function(function) => self.import(&name, &function.symbol, &function.signature, extra)?,
            ItemKind::Routine(routine) => self.routine(&name, item, routine, extra)?,
            _ => return Err("it is no function".to_owned()),
        };
        let forward = self.forward_name(item);
        if extra.is_empty() && self.hoisted.contains(&forward) {
            self.print(format_args!("' {name} IS {forward}\n"));
        }
        self.marked_names(&item.name, &[("", &suffix)]);
        Ok(outcome)
    }

    /// The word that calls item `id` with `extra` arguments, defined first if the host cannot make it by itself.
    pub fn callee_word(&mut self, id: ItemId, extra: &str) -> Result<String, Refusal> {
        // Routines that call each other cannot all come first.
        if id.0 >= self.rendered.outcomes.len() && extra.is_empty() {
            return self.hoist(self.forward_name(self.module.item(id)), |writer, name| {
                writer.print(format_args!("DEFER {name}\n"));
                Ok(())
            });
        }
        let name = format!("{}{}", self.stem_of(id)?, instance_suffix(extra));
        if extra.is_empty() {
            return Ok(name);
        }
        self.hoist(name, |writer, _| writer.callable(writer.module.item(id), extra).map(drop))
    }

    fn forward_name(&self, item: &Item) -> String {
        format!("forward[{}]", self.dialect.stem(&item.name))
    }

    fn routine(&mut self, name: &str, item: &Item, routine: &'a Routine, extra: &str) -> Result<Outcome, Refusal> {
        let refusal = match &routine.code {
            model::Code::Shim(reason) => reason.to_string(),
            model::Code::Tree(body) => match self.translate(name, &routine.signature, body, extra) {
                Ok(()) => return Ok(Outcome::Written),
                Err(refusal) => refusal,
            },
        };
        if self.options.shim_library.is_none() {
            return Err(refusal);
        }
        let (wrapper, signature) = crate::shim::wrapper(&item.name.c, routine, extra);
        self.import(name, &wrapper.name, &signature, "")?;
        self.shim.add_wrapper(wrapper);
        Ok(Outcome::Shimmed)
    }

    fn import(&mut self, name: &str, symbol: &str, signature: &Signature, extra: &str) -> Result<Outcome, Refusal> {
        let effect = Effect::of(signature, extra).to_string();
        if self.refuse_if_foreign(name, &effect) {
            return Ok(Outcome::Written);
        }
        let shape = Shape::new(self.module, signature, extra)?;
        if self.dialect == Dialect::Vfx {
            return self.vfx_import(name, symbol, &shape, &effect);
        }
        let kind = if name == symbol { ImportKind::Function } else { ImportKind::Alias(symbol) };
        self.print(Import { name, kind, signature: shape.to_string(), effect: &effect });
        Ok(Outcome::Written)
    }

    pub fn symbol_address(&mut self, name: &str, symbol: &str) {
        const EFFECT: &str = "( -- addr )";
        if self.refuse_if_foreign(name, EFFECT) {
            return;
        }
        if self.dialect == Dialect::Vfx {
            let code = self.vfx_symbol_address(name, symbol);
            return self.define(name, EFFECT, &code);
        }
        self.print(Import { name, kind: ImportKind::Variable(symbol), signature: String::new(), effect: EFFECT });
    }

    pub fn function_type(&mut self, item: &Item, function_type: &FunctionType) -> Result<Outcome, Refusal> {
        let FunctionType { signature, maker, caller } = function_type;
        let stem = self.dialect.stem(&item.name);
        let mut results = Vec::new();
        if *maker {
            let shape = self.host_shape(signature, "");
            results.push(((">", ""), shape.and_then(|shape| self.callback_maker(&format!(">{stem}"), &shape))));
        }
        if *caller {
            results.push((("", "()"), self.pointer_caller(&format!("{stem}()"), signature, "")));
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

    /// Nothing of a foreign target is called, so its signatures need no shape.
    fn host_shape(&self, signature: &Signature, extra: &str) -> Result<Shape, Refusal> {
        if self.module.target.is_host { Shape::new(self.module, signature, extra) } else { Ok(Shape::default()) }
    }

    pub fn callback_maker(&mut self, name: &str, shape: &Shape) -> Result<Outcome, Refusal> {
        if self.refuse_if_foreign(name, MAKER_EFFECT) {
            return Ok(Outcome::Written);
        }
        match self.dialect {
            Dialect::Vfx => self.vfx_callback_maker(name, shape)?,
            _ => {
                self.print(Import {
                    name,
                    kind: ImportKind::Callback,
                    signature: shape.to_string(),
                    effect: MAKER_EFFECT,
                });
            }
        }
        Ok(Outcome::Written)
    }

    fn pointer_caller(&mut self, name: &str, signature: &Signature, extra: &str) -> Result<Outcome, Refusal> {
        let mut effect = Effect::of(signature, extra);
        effect.takes("", &Type::FunctionPointer);
        let (shape, effect) = (self.host_shape(signature, extra)?, effect.to_string());
        if self.refuse_if_foreign(name, &effect) {
            return Ok(Outcome::Written);
        }
        match self.dialect {
            Dialect::Vfx => {
                let thunk = self.vfx_thunk(&shape, "call through a pointer")?;
                self.define(name, &effect, &Code::from_words(&thunk));
                return Ok(Outcome::Shimmed);
            }
            _ => self.print(Import { name, kind: ImportKind::Pointer, signature: shape.to_string(), effect: &effect }),
        }
        Ok(Outcome::Written)
    }

    /// A word `( xt -- fnptr )` for code that takes the address of an inline function.
    pub fn maker_word(&mut self, signature: &Signature) -> Result<String, Refusal> {
        let shape = self.host_shape(signature, "")?;
        self.hoist(format!("make-callback[{shape}]"), |writer, name| writer.callback_maker(name, &shape).map(drop))
    }

    /// A word `( args fnptr -- result )` for code that calls through a pointer.
    pub fn pointer_word(&mut self, signature: &Signature, extra: &str) -> Result<String, Refusal> {
        let shape = self.host_shape(signature, extra)?;
        if self.dialect == Dialect::Vfx && self.module.target.is_host {
            return self.vfx_thunk(&shape, "call through a pointer");
        }
        let name = format!("call-pointer[{shape}]");
        self.hoist(name, |writer, name| writer.pointer_caller(name, signature, extra).map(drop))
    }

    /// For another machine's target, defines `name` as a word that throws.
    fn refuse_if_foreign(&mut self, name: &str, effect: &str) -> bool {
        let target = &self.module.target;
        if target.is_host {
            return false;
        }
        let refusal = self.hoist("foreign-target".to_owned(), |writer, name| {
            let triple = shortened(&one_line(&target.triple).replace('"', " "), 32);
            let mut code = Code::from_words("TRUE");
            code.phrase(format!("ABORT\" Cannot call code of the foreign target {triple}: import without --target\""));
            writer.define(name, "( -- )", &code);
            Ok(())
        });
        self.define(name, effect, &Code::from_words(&refusal.unwrap_or_default()));
        true
    }
}
