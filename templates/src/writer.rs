//! Goes through the items, and keeps the text and the report.

use std::collections::HashSet;
use std::fmt::{Display, Write};

use forthbind_importer::model::{DeclarationKind, Item, ItemId, ItemKind, Module, Name, RoutineForm};

use crate::code::Code;
use crate::shim::Shim;
use crate::support::Support;
use crate::text::{LINE_WIDTH, one_line, shortened};
use crate::views::{Comment, Definition, Synonym};
use crate::{Dialect, Outcome, RenderOptions, Rendered, Skip};

/// Why this dialect cannot write something, worded to follow "Skipped NAME:".
pub type Refusal = String;

/// What goes before and after a stem to name one of its words.
pub type Affixes = (&'static str, &'static str);
pub const BARE: Affixes = ("", "");

pub struct Writer<'a> {
    pub module: &'a Module,
    pub options: &'a RenderOptions,
    pub dialect: Dialect,
    pub text: String,
    pub rendered: Rendered,
    pub support: Support,
    pub shim: Shim,
    /// The text of the item at hand, which is dropped if the item is refused.
    draft: String,
    /// The words that were defined because an item needed them.
    pub hoisted: HashSet<String>,
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module, options: &'a RenderOptions) -> Self {
        let skipped = module.skipped.iter().map(|skipped| Skip {
            name: skipped.name.clone(),
            kind: skipped.kind,
            position: skipped.position.clone(),
            reason: skipped.reason.to_string(),
        });
        Self {
            module,
            options,
            dialect: options.dialect,
            text: String::new(),
            rendered: Rendered { skipped: skipped.collect(), ..Rendered::default() },
            support: Support::new(),
            shim: Shim::default(),
            draft: String::new(),
            hoisted: HashSet::new(),
        }
    }

    pub fn write_items(&mut self) {
        let is_constant = |item: &Item| matches!(item.kind, ItemKind::Constant(_));
        let same_file = |a: &Item, b: &Item| a.position.file == b.position.file;
        for section in self.module.items.chunk_by(same_file) {
            self.section(&section[0].position.file);
            for group in section.chunk_by(|a, b| is_constant(a) && is_constant(b)) {
                self.write_group(group);
            }
        }
    }

    /// Whether the host makes instances of a variadic function on the spot.
    pub fn has_recognizer(&self) -> bool {
        self.dialect == Dialect::Forth && self.module.target.is_host
    }

    pub fn section(&mut self, title: &str) {
        self.text.push_str(&format!("\n\\ ---- {}\n", shortened(&one_line(title), LINE_WIDTH - 7)));
    }

    /// Writes one item, or constants that follow one another.
    fn write_group(&mut self, group: &'a [Item]) {
        let item = &group[0];
        let result = self.attempt(|writer| {
            if !matches!(item.kind, ItemKind::Constant(_)) {
                writer.print(Comment::new(&[&item.declaration, &item.comment]));
            }
            writer.write_words(group)
        });
        let outcome = result.unwrap_or_else(|reason| {
            self.skip(item, item.name.c.clone(), reason);
            Outcome::Skipped
        });
        self.rendered.outcomes.extend(group.iter().map(|_| outcome));
        if outcome != Outcome::Skipped {
            self.count(kind_of(item), group.len());
        }
    }

    fn write_words(&mut self, group: &'a [Item]) -> Result<Outcome, Refusal> {
        let item = &group[0];
        match &item.kind {
            ItemKind::Constant(_) => self.constants(group),
            ItemKind::Enum(enumeration) => self.enumeration(&item.name, enumeration),
            ItemKind::Typedef { ty, order } => self.typedef(&item.name, ty, *order),
            ItemKind::Record(id) => self.record(self.module.record(*id)),
            ItemKind::Variable(variable) => self.variable(&item.name, variable),
            ItemKind::FunctionType(function_type) => return self.function_type(item, function_type),
            ItemKind::Function(_) | ItemKind::Routine(_) => return self.callable(item, ""),
        }
        Ok(Outcome::Written)
    }

    /// Keeps what `write` prints, as a paragraph, unless it refuses.
    pub fn attempt<T>(&mut self, write: impl FnOnce(&mut Self) -> Result<T, Refusal>) -> Result<T, Refusal> {
        let outer = std::mem::take(&mut self.draft);
        let result = write(self);
        let draft = std::mem::replace(&mut self.draft, outer);
        if result.is_ok() && !draft.is_empty() {
            self.text.push('\n');
            self.text.push_str(&draft);
        }
        result
    }

    /// Has `write` define the word `name` ahead of the item at hand, unless that was done before.
    pub fn hoist(
        &mut self,
        name: String,
        write: impl FnOnce(&mut Self, &str) -> Result<(), Refusal>,
    ) -> Result<String, Refusal> {
        if !self.hoisted.contains(&name) {
            self.attempt(|writer| write(writer, &name))?;
            self.hoisted.insert(name.clone());
        }
        Ok(name)
    }

    pub fn print(&mut self, view: impl Display) {
        write!(self.draft, "{view}").expect("a template that only prints its data cannot fail");
    }

    pub fn definition(&mut self, name: String, effect: &str, code: &Code) -> Definition {
        self.support.note(code);
        Definition::new(name, effect, code)
    }

    pub fn define(&mut self, name: &str, effect: &str, code: &Code) {
        let definition = self.definition(name.to_owned(), effect, code);
        self.print(definition);
    }

    pub fn synonym(&mut self, new: &str, old: &str) {
        if new.len() + old.len() + 9 > LINE_WIDTH && self.dialect == Dialect::Vfx {
            self.define(new, "", &Code::from_words(old));
        } else {
            self.print(Synonym { new, old });
        }
    }

    /// Gives the words of `stem` each of the stems of `name` that they lack.
    pub fn synonyms(&mut self, name: &Name, stem: &str, words: &[(&str, &str)]) {
        for other in self.dialect.stems(name).filter(|&other| other != stem) {
            for (before, after) in words {
                self.synonym(&format!("{before}{other}{after}"), &format!("{before}{stem}{after}"));
            }
        }
    }

    /// Gives the words of `name` their marked names, if it has one.
    pub fn marked_names(&mut self, name: &Name, words: &[(&str, &str)]) {
        self.synonyms(name, self.dialect.stem(name), words);
    }

    /// The stem of an earlier item that code refers to.
    pub fn stem_of(&self, id: ItemId) -> Result<&'a str, Refusal> {
        let name = &self.module.item(id).name;
        match self.rendered.outcomes.get(id.0) {
            Some(Outcome::Written | Outcome::Shimmed) => Ok(self.dialect.stem(name)),
            _ => Err(format!("it uses {}, which is skipped", name.c)),
        }
    }

    pub fn skip(&mut self, item: &Item, name: String, reason: Refusal) {
        self.rendered.skipped.push(Skip { name, kind: kind_of(item), position: item.position.clone(), reason });
    }

    pub fn count(&mut self, kind: DeclarationKind, count: usize) {
        if count > 0 {
            *self.rendered.bound.entry(kind).or_default() += count;
        }
    }
}

fn kind_of(item: &Item) -> DeclarationKind {
    match &item.kind {
        ItemKind::Constant(_) => DeclarationKind::Constant,
        ItemKind::Enum(_) => DeclarationKind::Enum,
        ItemKind::Typedef { .. } => DeclarationKind::Typedef,
        ItemKind::Record(_) => DeclarationKind::Record,
        ItemKind::Variable(_) => DeclarationKind::Variable,
        ItemKind::Function(_) => DeclarationKind::Function,
        ItemKind::FunctionType(_) => DeclarationKind::Callback,
        ItemKind::Routine(routine) if routine.form == RoutineForm::InlineFunction => DeclarationKind::InlineFunction,
        ItemKind::Routine(_) => DeclarationKind::Macro,
    }
}
