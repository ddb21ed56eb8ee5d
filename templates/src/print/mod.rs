//! From definitions to text. Columns and lines are settled here, and the templates in `constructs/` print them.

mod frame;
pub mod table;
pub mod views;

use std::thread;

use forthbind_common::attributes::{Attributes, FormatStyle};
use forthbind_importer::model::{self, Item, Module};
pub use frame::file;
use table::{Entry, Row};
use views::{Colon, Comment, Constants, Data, Synonym};

use crate::host::Host;
use crate::text::{LINE_WIDTH, append, one_line, shortened};
use crate::tree::{ConstantKind, Definition, Form, Group, Layout, Paragraph, Program, Section};

/// Fewer paragraphs than this are printed on one thread.
const WORTH_THREADS: usize = 2_000;

struct Printer<'a> {
    module: &'a Module,
    host: &'a dyn Host,
    out: String,
}

/// The definitions, without the frame round them.
fn body(module: &Module, program: &Program, host: &dyn Host) -> String {
    let paragraphs: usize = program.sections.iter().map(|section| section.paragraphs.len()).sum();
    let threads = if paragraphs < WORTH_THREADS { 1 } else { thread::available_parallelism().map_or(1, usize::from) };
    let print = |sections: &[Section]| {
        let mut printer = Printer { module, host, out: String::new() };
        sections.iter().for_each(|section| printer.section(section));
        printer.out
    };
    let mut parts = program.sections.chunks(program.sections.len().div_ceil(threads).max(1));
    let first = parts.next().unwrap_or_default();
    thread::scope(|scope| {
        let start = |part| (part, thread::Builder::new().spawn_scoped(scope, move || print(part)));
        let others: Vec<_> = parts.map(start).collect();
        let mut text = print(first);
        for (part, helper) in others {
            // If the system grants no thread, this one does its share.
            text += &helper.ok().and_then(|helper| helper.join().ok()).unwrap_or_else(|| print(part));
        }
        text
    })
}

/// One definition as a file has it. A member of an enumeration has no text of its own.
pub fn definition(module: &Module, definition: &Definition, host: &dyn Host) -> Option<String> {
    if matches!(definition.form, Form::Member { .. } | Form::Enumeration) {
        return None;
    }
    let mut printer = Printer { module, host, out: String::new() };
    printer.definition(definition);
    Some(printer.out)
}

impl Printer<'_> {
    fn section(&mut self, section: &Section) {
        let title = shortened(&one_line(&section.title), LINE_WIDTH - 7);
        append(&mut self.out, format_args!("\n\\ ---- {title}\n"));
        section.paragraphs.iter().for_each(|paragraph| self.paragraph(paragraph));
    }

    fn paragraph(&mut self, paragraph: &Paragraph) {
        let item = paragraph.heading.map(|id| self.module.item(id));
        let heading = item.map(heading).unwrap_or_default();
        if !heading.lines.is_empty() || !paragraph.groups.is_empty() {
            append(&mut self.out, format_args!("\n{heading}"));
        }
        paragraph.groups.iter().for_each(|group| self.group(group));
    }

    fn group(&mut self, Group { comment, layout, definitions }: &Group) {
        if !comment.is_empty() {
            append(&mut self.out, Comment::new(&comment.split('\n').collect::<Vec<_>>()));
        }
        match layout {
            Layout::Plain => definitions.iter().for_each(|definition| self.definition(definition)),
            Layout::Table => self.constants(definitions),
            Layout::Accessors => self.accessors(definitions),
            Layout::Enumeration(name) => {
                let members: Vec<_> = definitions.iter().filter(|it| it.form != Form::Enumeration).collect();
                self.host.print_enumeration(name.as_deref(), &members, &mut self.out);
            }
        }
    }

    fn definition(&mut self, definition: &Definition) {
        let (Definition { name, body, .. }, out) = (definition, &mut self.out);
        match definition.form {
            Form::Colon => append(out, Colon::new(name.clone(), &stack_comment(definition), body)),
            Form::Data => append(out, Data { name, lines: body.lines() }),
            Form::Synonym => append(out, Synonym { new: name, old: &body.flat() }),
            Form::Deferred => append(out, format_args!("DEFER {name}\n")),
            Form::Resolution => append(out, format_args!("' {} IS {name}\n", body.flat())),
            Form::Import => self.host.print_import(definition, out),
            Form::Constant(_) => self.constants(std::slice::from_ref(definition)),
            Form::Member { .. } | Form::Enumeration => unreachable!("these are printed with their enumeration"),
        }
    }

    fn constants(&mut self, constants: &[Definition]) {
        let entry = |constant: &Definition| {
            let word = match constant.form {
                Form::Constant(ConstantKind::DoubleCell) => "2CONSTANT",
                Form::Constant(ConstantKind::Float) => "FCONSTANT",
                _ => "CONSTANT",
            };
            Entry::new(constant.body.flat(), format!("{word} {}", constant.name), &constant.remark)
        };
        for mut row in table::rows(constants.iter().map(entry).collect()) {
            if !self.host.abilities().reads_long_lines && row.cells.len() + row.comment.len() + 4 > LINE_WIDTH {
                append(&mut self.out, Comment::new(&[&row.comment]));
                row = Row { cells: row.cells.trim_end().to_owned(), comment: String::new() };
            }
            append(&mut self.out, Constants { rows: vec![row] });
        }
    }

    fn accessors(&mut self, words: &[Definition]) {
        let effects: Vec<String> = words.iter().map(stack_comment).collect();
        let effect_width = effects.iter().map(String::len).max().unwrap_or(0);
        let name_width = words.iter().map(|word| word.name.chars().count()).max().unwrap_or(0);
        for (word, effect) in words.iter().zip(effects) {
            let (name, effect) = (format!("{:name_width$}", word.name), format!("{effect:effect_width$}"));
            append(&mut self.out, Colon::new(name, &effect, &word.body));
        }
    }
}

fn heading(item: &Item) -> Comment {
    let assumed: Vec<_> = item.assumed.iter().map(|clause| format!("Assumed: {clause}.")).collect();
    let paragraphs = [&item.declaration, &item.comment].into_iter().chain(&assumed);
    // The attributes come last, since their reader takes all that follows their label.
    let attributes = Some(attributes_of(item)).filter(|all| !all.is_empty()).map(|all| all.to_string());
    Comment::new(&paragraphs.chain(&attributes).map(String::as_str).collect::<Vec<_>>())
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

pub fn stack_comment(definition: &Definition) -> String {
    definition.effect.as_ref().map(ToString::to_string).unwrap_or_default()
}
