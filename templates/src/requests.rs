//! The words that `--variadic` and `--callback` ask for.

use forthbind_importer::model::{Code, DeclarationKind, Item, ItemId, ItemKind, Module, Position};

use crate::shape::{Shape, Slot};
use crate::writer::Writer;
use crate::{Error, RenderOptions, Skip};

const USUAL_CELLS: &str = "nnnnnnnn";

pub struct Requests<'a> {
    /// Each a function and the letters of its extra arguments.
    instances: Vec<(ItemId, &'a str)>,
    callbacks: Vec<Shape>,
}

pub fn parse<'a>(module: &Module, options: &'a RenderOptions) -> Result<Requests<'a>, Error> {
    let instance = |text: &'a String| {
        parse_instance(module, text).map_err(|problem| Error::Variadic { text: text.clone(), problem })
    };
    let callback = |text: &String| {
        let problem = "write TYPES--RESULT, such as nn--i, with the letters n (a cell or pointer), i (int), \
                       u (unsigned), r (double) and f (float), and at most one result";
        parse_callback(text).ok_or_else(|| Error::Callback { text: text.clone(), problem: problem.to_owned() })
    };
    Ok(Requests {
        instances: options.variadics.iter().map(instance).collect::<Result<_, _>>()?,
        callbacks: options.callbacks.iter().map(callback).collect::<Result<_, _>>()?,
    })
}

fn is_variadic(item: &Item) -> Option<bool> {
    match &item.kind {
        ItemKind::Function(function) => Some(function.signature.variadic),
        ItemKind::Routine(routine) => Some(routine.signature.variadic),
        _ => None,
    }
}

fn parse_instance<'a>(module: &Module, text: &'a str) -> Result<(ItemId, &'a str), String> {
    let (name, letters) = text
        .strip_suffix(')')
        .and_then(|rest| rest.split_once('('))
        .filter(|(_, letters)| !letters.is_empty() && letters.chars().all(|letter| "nr".contains(letter)))
        .ok_or("write NAME(TYPES), such as printf(nr), with n for each further cell and r for each further float")?;
    let is_named =
        |item: &Item| item.name.c == name || item.name.forth == name || item.name.marked.as_deref() == Some(name);
    match module.items.iter().position(|item| is_named(item) && is_variadic(item).is_some()) {
        Some(index) if is_variadic(&module.items[index]) == Some(true) => Ok((ItemId(index), letters)),
        Some(_) => Err(format!("{name} takes no variable arguments; call it by its bare name")),
        None => Err(match module.skipped.iter().find(|skipped| skipped.name == name) {
            Some(skipped) => format!("{name} is skipped: {}", skipped.reason),
            None => {
                format!("the bindings have no function {name}; name its header, or check --allow, --block and --from")
            }
        }),
    }
}

fn parse_callback(text: &str) -> Option<Shape> {
    let (params, result) = text.split_once("--")?;
    let slots = |letters: &str| -> Option<Vec<Slot>> {
        letters.chars().map(|letter| "niurf".contains(letter).then_some(Slot::Scalar(letter))).collect()
    };
    (result.len() <= 1).then_some(Shape { params: slots(params)?, fixed: None, result: slots(result)?.pop() })
}

impl Writer<'_> {
    /// The variadic routines of which the bundled Forth can make no instances, and so is given the usual ones.
    fn lacking_instances(&self) -> Vec<ItemId> {
        let lacks = |&id: &ItemId| {
            let ItemKind::Routine(routine) = &self.module.item(id).kind else { return false };
            routine.signature.variadic
                && !matches!(&routine.code, Code::Tree(body) if self.can_make_instances(body))
                && self.stem_of(id).is_ok()
        };
        (0..self.module.items.len()).map(ItemId).filter(|_| self.has_recognizer()).filter(lacks).collect()
    }

    pub fn write_requests(&mut self, requests: &Requests) {
        let lacking = self.lacking_instances();
        if !lacking.is_empty() || !requests.instances.is_empty() || !requests.callbacks.is_empty() {
            self.section("Variadic instances and callback makers");
        }
        let usual =
            lacking.into_iter().flat_map(|id| (1..=USUAL_CELLS.len()).map(move |count| (id, &USUAL_CELLS[..count])));
        for (id, letters) in usual.chain(requests.instances.iter().copied()) {
            if let Err(reason) = self.callee_word(id, letters) {
                let item = self.module.item(id);
                self.skip(item, format!("{}({letters})", item.name.c), reason);
            }
        }
        for shape in &requests.callbacks {
            let name = format!(">callback({shape})");
            if let Err(reason) = self.hoist(name.clone(), |writer, name| writer.callback_maker(name, shape).map(drop)) {
                let (kind, position) = (DeclarationKind::Callback, Position::default());
                self.rendered.skipped.push(Skip { name, kind, position, reason });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_callback_signature_is_checked() {
        for good in ["--", "nn--", "niurf--f"] {
            assert_eq!(parse_callback(good).unwrap().to_string(), good);
        }
        for bad in ["", "nn", "n--ii", "x--", "n---", "n --i", "n--é"] {
            assert_eq!(parse_callback(bad), None, "{bad}");
        }
    }
}
