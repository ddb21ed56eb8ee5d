//! Settles columns and lines, and has the templates in `constructs/` print them.

use std::borrow::Cow;

use forthbind_common::attributes::{Attributes, FormatStyle};
use forthbind_common::generated::SECTION;
use forthbind_importer::model::{self, Item, Module};

use super::table::{self, Entry};
use super::views::{Colon, Comment, Constant, Data, Synonym};
use crate::host::Host;
use crate::text::{LINE_WIDTH, columns, fill, one_line, pad, shortened};
use crate::tree::{ConstantKind, Definition, Form, Group, Layout, Paragraph, Program, Section};

pub struct Printer<'a> {
    module: &'a Module,
    host: &'a dyn Host,
    out: &'a mut String,
    /// Room for what follows the name of a colon definition.
    heading: String,
}

/// One definition as a file has it. A member of an enumeration has no text of its own.
pub fn definition(module: &Module, definition: &Definition, host: &dyn Host) -> Option<String> {
    if matches!(definition.form, Form::Member { .. } | Form::Enumeration) {
        return None;
    }
    let mut text = String::new();
    Printer::new(module, host, &mut text).definition(definition);
    Some(text)
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module, host: &'a dyn Host, out: &'a mut String) -> Self {
        Self { module, host, out, heading: String::new() }
    }

    pub fn program(&mut self, program: &Program) {
        program.sections.iter().for_each(|section| self.section(section));
    }

    fn section(&mut self, section: &Section) {
        if let Some(title) = &section.title {
            self.out.extend(["\n", SECTION, &shortened(&one_line(title), LINE_WIDTH - SECTION.len()), "\n"]);
        }
        section.paragraphs.iter().for_each(|paragraph| self.paragraph(paragraph));
    }

    fn paragraph(&mut self, paragraph: &Paragraph) {
        let item = paragraph.heading.map(|id| self.module.item(id));
        if !paragraph.groups.is_empty() || item.into_iter().flat_map(heading).any(|it| !one_line(&it).is_empty()) {
            self.out.push('\n');
        }
        item.into_iter().flat_map(heading).for_each(|text| Comment::print(&text, self.out));
        paragraph.groups.iter().for_each(|group| self.group(group));
    }

    fn group(&mut self, Group { comment, layout, definitions }: &Group) {
        if !comment.is_empty() {
            comment.split('\n').for_each(|text| Comment::print(text, self.out));
        }
        match layout {
            Layout::Plain => definitions.iter().for_each(|definition| self.definition(definition)),
            Layout::Table => self.constants(definitions),
            Layout::Accessors => self.accessors(definitions),
            Layout::Enumeration(name) => {
                let members: Vec<_> = definitions.iter().filter(|it| it.form != Form::Enumeration).collect();
                self.host.print_enumeration(name.as_deref(), &members, self.out);
            }
        }
    }

    fn definition(&mut self, definition: &Definition) {
        let (Definition { name, body, .. }, out) = (definition, &mut *self.out);
        match definition.form {
            Form::Colon => self.colon(name, definition, 0),
            Form::Data => fill(out, Data { name, lines: body.lines() }),
            Form::Synonym => fill(out, Synonym { new: name, old: &body.flat() }),
            Form::Deferred => out.extend(["DEFER ", name, "\n"]),
            Form::Resolution => out.extend(["' ", &body.flat(), " IS ", name, "\n"]),
            Form::Import => self.host.print_import(definition, out),
            Form::Constant(_) => self.constants(std::slice::from_ref(definition)),
            Form::Member { .. } | Form::Enumeration => unreachable!("these are printed with their enumeration"),
        }
    }

    fn colon(&mut self, name: &str, word: &Definition, effect_width: usize) {
        self.write_effect(word);
        let spaces = effect_width.saturating_sub(self.heading.len());
        pad(&mut self.heading, spaces);
        fill(self.out, Colon::new(name, &mut self.heading, &word.body));
    }

    fn write_effect(&mut self, word: &Definition) -> usize {
        self.heading.clear();
        word.effect.iter().for_each(|effect| effect.write_to(&mut self.heading));
        self.heading.len()
    }

    fn constants(&mut self, constants: &[Definition]) {
        let entries = constants.iter().map(|constant| {
            let word = match constant.form {
                Form::Constant(ConstantKind::DoubleCell) => "2CONSTANT ",
                Form::Constant(ConstantKind::Float) => "FCONSTANT ",
                _ => "CONSTANT ",
            };
            Entry::new(constant.body.flat(), [word, &constant.name].concat(), &constant.remark)
        });
        for mut row in table::rows(entries.collect()) {
            if !self.host.abilities().reads_long_lines && row.cells.len() + row.comment.len() + 4 > LINE_WIDTH {
                Comment::print(&std::mem::take(&mut row.comment), self.out);
                row.cells.truncate(row.cells.trim_end().len());
            }
            fill(self.out, Constant { row });
        }
    }

    fn accessors(&mut self, words: &[Definition]) {
        let effect_width = words.iter().map(|word| self.write_effect(word)).max().unwrap_or(0);
        let name_width = words.iter().map(|word| columns(&word.name)).max().unwrap_or(0);
        let mut name = String::with_capacity(name_width);
        for word in words {
            name.clone_from(&word.name);
            pad(&mut name, name_width - columns(&word.name));
            self.colon(&name, word, effect_width);
        }
    }
}

/// The paragraphs of the comment above an item's words.
fn heading(item: &Item) -> impl Iterator<Item = Cow<'_, str>> {
    let assumed = item.assumed.iter().map(|clause| format!("Assumed: {clause}.").into());
    // The attributes come last, since their reader takes all that follows their label.
    let attributes = Some(attributes_of(item)).filter(|all| !all.is_empty()).map(|all| all.to_string().into());
    [&*item.declaration, &*item.comment].map(Cow::from).into_iter().chain(assumed).chain(attributes)
}

fn attributes_of(item: &Item) -> Attributes {
    let declared = &item.attributes;
    let format =
        declared.format.filter(|format| format.first_argument.is_some()).and_then(|format| match format.style {
            model::FormatStyle::Printf => Some((FormatStyle::Printf, format.string + 1)),
            model::FormatStyle::Scanf => Some((FormatStyle::Scanf, format.string + 1)),
            model::FormatStyle::Strftime | model::FormatStyle::Strfmon => None,
        });
    Attributes {
        format,
        sentinel: declared.sentinel,
        nonnull: declared.nonnull.iter().map(|index| index + 1).collect(),
        never_returns: declared.is_noreturn,
        is_weak: declared.is_weak,
        is_uncalled_pointer: item.gives_function,
        deprecated: declared.deprecated.clone(),
    }
}
