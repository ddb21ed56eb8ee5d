//! A program in the making.
//!
//! An item's words go into a paragraph that is kept only if none of them is refused. A word that it turns out to need
//! on the way is *hoisted*: it gets a paragraph of its own, which is finished first and so stands before the item's.

use forthbind_importer::model::SkipReason;
use rustc_hash::FxHashSet;

use super::{Definition, Group, Layout, Origin, Paragraph, Program, Section};
use crate::shim::Shim;

pub(crate) struct Draft {
    /// The paragraphs that are finished, and not yet taken.
    pub program: Program,
    pub shim: Shim,
    /// Whether there will be a shim, to which C functions may be added.
    pub has_shim: bool,
    /// Whether the calls are for another machine, so that they must throw on this one.
    pub is_cross: bool,
    /// The paragraph at hand.
    pub paragraph: Paragraph,
    /// What the definitions that are added stand for, unless they say so themselves.
    pub origin: Option<Origin>,
    hoisted: FxHashSet<String>,
}

impl Draft {
    pub fn new(has_shim: bool, is_cross: bool) -> Self {
        let (shim, paragraph, hoisted) = Default::default();
        let program = Program::continuation();
        Self { program, shim, has_shim, is_cross, paragraph, origin: None, hoisted }
    }

    pub fn start_section(&mut self, title: &str) {
        self.program.sections.push(Section { title: Some(title.to_owned()), paragraphs: Vec::new() });
    }

    /// Takes the finished paragraphs. The section at hand goes on.
    pub fn take_program(&mut self) -> Program {
        std::mem::replace(&mut self.program, Program::continuation())
    }

    pub fn add_group(&mut self, mut group: Group) {
        for definition in &mut group.definitions {
            definition.origin = definition.origin.or(self.origin);
        }
        if !group.definitions.is_empty() {
            self.paragraph.groups.push(group);
        }
    }

    pub fn add(&mut self, definition: Definition) {
        self.add_group(Group::new(Layout::Plain, vec![definition]));
    }
}

/// A [`Draft`], or something that holds one.
pub(crate) trait Drafting: Sized {
    fn draft(&mut self) -> &mut Draft;

    /// Keeps what `write` defines, as a paragraph, unless it refuses.
    fn attempt<T>(&mut self, write: impl FnOnce(&mut Self) -> Result<T, SkipReason>) -> Result<T, SkipReason> {
        let outer = std::mem::take(&mut self.draft().paragraph);
        let outer_origin = self.draft().origin.take();
        let result = write(self);
        let draft = self.draft();
        draft.origin = outer_origin;
        let paragraph = std::mem::replace(&mut draft.paragraph, outer);
        if result.is_ok() {
            draft.program.sections.last_mut().expect("a section was started").paragraphs.push(paragraph);
        }
        result
    }

    /// Has `write` define the word `name` ahead of the item at hand, unless that was done before.
    fn hoist(
        &mut self,
        name: String,
        write: impl FnOnce(&mut Self, &str) -> Result<(), SkipReason>,
    ) -> Result<String, SkipReason> {
        if !self.draft().hoisted.contains(&name) {
            self.attempt(|this| write(this, &name))?;
            self.draft().hoisted.insert(name.clone());
        }
        Ok(name)
    }
}

impl Drafting for Draft {
    fn draft(&mut self) -> &mut Draft {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::{Code, Effect, Form, Helper, Token};

    fn define(draft: &mut Draft, name: &str, body: Code) -> Result<(), SkipReason> {
        draft.add(Definition::colon(name, Effect::default(), body));
        Ok(())
    }

    fn new_draft() -> Draft {
        let mut draft = Draft::new(false, false);
        draft.start_section("a.h");
        draft
    }

    #[test]
    fn a_hoisted_word_comes_first_once_and_outlives_a_refusal() {
        let mut draft = new_draft();
        for (name, outcome) in [("refused", Err(SkipReason::Incomplete)), ("kept", Ok(()))] {
            let result = draft.attempt(|draft| {
                define(draft, name, Code::default())?;
                draft.hoist("needed".into(), |draft, name| define(draft, name, Code::default()))?;
                outcome.clone()
            });
            assert_eq!(result, outcome);
        }
        let names: Vec<_> = draft.program.definitions().map(|definition| &definition.name).collect();
        assert_eq!(names, ["needed", "kept"]);
    }

    #[test]
    fn dependencies_go_by_the_kind_of_token_and_not_its_spelling() {
        let mut draft = new_draft();
        let body = code![Token::defined("extend-bits"), Token::Local("a".into()), Helper::UnsignedWideDiv];
        let written = draft.attempt(|draft| {
            define(draft, "old", body)?;
            draft.add(Definition::new("new", Form::Synonym, None, code![Token::defined("old")]));
            Ok(())
        });
        assert_eq!(written, Ok(()));
        assert_eq!(Vec::from_iter(draft.program.helpers()), [Helper::LongDivision, Helper::UnsignedWideDiv]);
        assert_eq!(Vec::from_iter(draft.program.words()["new"].uses()), ["extend-bits"]);
    }
}
