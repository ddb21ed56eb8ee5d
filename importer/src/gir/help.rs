//! What `HELP` prints of a function or a class.

use std::path::{Path, PathBuf};

use super::model::*;
use super::read::{Detail, Request};
use super::{find, prose, read_file};

const WIDTH: usize = 100;

/// What the `.gir` files of some bindings say of a function, callback type, virtual method, class or record.
///
/// Bindings name the files and carry only a line of each function's text, so that they stay small and load quickly.
/// Each of `files` is such a name, and the bindings' folder. A file that is gone, or broken, adds nothing.
pub fn help(files: &[(PathBuf, PathBuf)], c_name: &str) -> Option<String> {
    let request = Request { detail: Detail::Everything, wants: &|name| name == c_name };
    let mut paths: Vec<PathBuf> = Vec::new();
    for (reference, folder) in files {
        paths.extend(find::locate(reference, &[folder, Path::new("")]).filter(|path| !paths.contains(path)));
    }
    let (mut known, mut room) = (Knowledge::default(), Vec::new());
    paths.iter().for_each(|path| known.absorb(read_file(path, request, &mut room).unwrap_or_default()));
    page(&known, c_name)
}

pub(super) fn page(known: &Knowledge, c_name: &str) -> Option<String> {
    let mut page = Page { known, text: String::new() };
    match known.callables.iter().find(|(name, _)| name == c_name) {
        Some((_, callable)) => page.function(callable),
        None => page.class(known.classes.values().find(|class| !c_name.is_empty() && class.c_name == c_name)?),
    }
    Some(page.text.trim_matches('\n').to_owned() + "\n").filter(|text| text != "\n")
}

struct Page<'a> {
    known: &'a Knowledge,
    text: String,
}

impl Page<'_> {
    /// Fills lines with the words of `text`. Those after the first are indented further.
    fn entry(&mut self, indent: usize, text: &str) {
        let mut line = " ".repeat(indent);
        for word in text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty()) {
            if line.len() + word.len() > WIDTH && !line.trim().is_empty() {
                self.text += &(line.trim_end().to_owned() + "\n");
                line = " ".repeat(indent + 4);
            }
            line += &format!("{word} ");
        }
        self.text += &(line.trim_end().to_owned() + "\n");
    }

    fn heading(&mut self, text: &str) {
        self.text.push('\n');
        self.entry(0, text);
    }

    fn description(&mut self, text: &str, documentation: &Documentation) {
        prose::lines(text).into_iter().for_each(|line| self.text += &(line + "\n"));
        if let Some(Deprecation { since, advice }) = &documentation.deprecation {
            let since = if since.is_empty() { String::new() } else { format!(" since {since}") };
            self.heading(&format!("Deprecated{since}. {}", prose::flowing(advice)));
        } else if !documentation.since.is_empty() {
            self.heading(&format!("Since {}.", documentation.since));
        }
    }

    fn function(&mut self, callable: &Callable) {
        self.description(&callable.documentation.text, &callable.documentation);
        if !callable.parameters.is_empty() || callable.throws {
            self.heading("Parameters:");
        }
        for parameter in &callable.parameters {
            let owner = self.known.parameter_ownership(parameter).unwrap_or_default();
            self.entry(2, &format!("{}{} {owner}", parameter.name, about(parameter)));
        }
        if callable.throws {
            self.entry(2, "error (out, may be NULL): a place for a GError; pass +error, then use ?error.");
        }
        let (result, owner) = (about(&callable.result), self.known.result_ownership(callable));
        if !result.is_empty() || owner.is_some() {
            self.heading(&format!(
                "Result{} {}",
                if result.is_empty() { ":" } else { &result },
                owner.unwrap_or_default()
            ));
        }
    }

    /// As C or GType spells it.
    fn spelled(&self, ty: &TypeName) -> String {
        match (self.known.classes.get(&ty.name), &ty.element) {
            (Some(class), _) => class.c_name.clone(),
            (None, Some(element)) => format!("array of {}", self.spelled(element)),
            _ if ty.is_string() => "string".into(),
            _ if ty.c.is_empty() => ty.name.clone(),
            _ => ty.c.clone(),
        }
    }

    fn class(&mut self, class: &Class) {
        let known = self.known;
        let kind = match class.kind {
            ClassKind::Record => "record",
            ClassKind::Class => "class",
            ClassKind::Interface => "interface",
        };
        self.entry(0, &format!("{kind} {}", class.c_name));
        self.description(prose::first_paragraph(&class.documentation.text), &class.documentation);

        let parents: Vec<&Class> = known.lineage(class).skip(1).collect();
        let interfaces: Vec<&Class> = class.interfaces.iter().filter_map(|name| known.classes.get(name)).collect();
        let relation = if class.kind == ClassKind::Interface { "Requires" } else { "Implements" };
        self.list("Parents", parents.iter().map(|parent| &*parent.c_name));
        self.list(relation, interfaces.iter().map(|interface| &*interface.c_name));

        if !class.properties.is_empty() {
            self.heading("Properties:");
        }
        class.properties.iter().for_each(|property| self.property(property));
        self.signals("Signals:", class, true);
        for other in parents.into_iter().chain(interfaces) {
            self.list(&format!("Properties of {}", other.c_name), other.properties.iter().map(|it| &*it.name));
            self.signals(&format!("Signals of {}:", other.c_name), other, false);
        }
    }

    fn list<'a>(&mut self, title: &str, names: impl Iterator<Item = &'a str>) {
        let names: Vec<&str> = names.collect();
        if !names.is_empty() {
            self.heading(&format!("{title}: {}", names.join(", ")));
        }
    }

    fn property(&mut self, property: &Property) {
        let limits = [
            (!property.is_writable, ", read-only"),
            (!property.is_readable, ", write-only"),
            (property.is_construct_only, ", construct-only"),
            (property.documentation.deprecation.is_some(), ", deprecated"),
        ];
        let limits: String = limits.iter().filter(|(holds, _)| *holds).map(|(_, limit)| *limit).collect();
        let (ty, text) = (self.spelled(&property.ty), prose::first_sentence(&property.documentation.text));
        self.entry(2, &format!("{} ({ty}{limits}) {text}", property.name));
    }

    fn signals(&mut self, title: &str, class: &Class, with_text: bool) {
        if !class.signals.is_empty() {
            self.heading(title);
        }
        for signal in &class.signals {
            let text = if with_text { prose::first_sentence(&signal.documentation.text) } else { String::new() };
            let age = if signal.documentation.deprecation.is_some() { "Deprecated." } else { "" };
            self.entry(2, &format!("{} {} {text} {age}", signal.name, self.handler_effect(class, signal)));
        }
    }

    /// That of a word for `signal-connect`.
    fn handler_effect(&self, class: &Class, signal: &Callable) -> String {
        let is_float = |value: &Value| {
            matches!(&*value.ty.name, "gfloat" | "gdouble")
                && value.direction == Direction::In
                && !value.ty.c.ends_with('*')
        };
        let result = match &*signal.result.ty.name {
            "none" => String::new(),
            "gboolean" => "flag ".into(),
            _ => self.spelled(&signal.result.ty).replace(' ', "-") + " ",
        };
        let side = |floats: bool| {
            let parameters = signal.parameters.iter().filter(|parameter| is_float(parameter) == floats);
            let names: String = parameters.map(|parameter| format!("{} ", parameter.name)).collect();
            format!("{names}-- {})", if is_float(&signal.result) == floats { &result } else { "" })
        };
        let has_floats = signal.parameters.iter().chain([&signal.result]).any(is_float);
        let floats = if has_floats { format!(" ( F: {}", side(true)) } else { String::new() };
        format!("( {} {}{floats}", class.c_name, side(false))
    }
}

/// What follows the name of a parameter: ` (out, may be NULL): its text.`
fn about(value: &Value) -> String {
    let is_out = value.direction != Direction::In;
    let notes = [
        (value.direction == Direction::Out, "out"),
        (value.direction == Direction::InOut, "in and out"),
        (value.is_allocated_by_caller, "the caller gives the room"),
        (value.is_optional || (value.is_nullable && !is_out), "may be NULL"),
        (value.is_nullable && is_out, "may be set to NULL"),
    ];
    let notes: Vec<&str> = notes.iter().filter(|(holds, _)| *holds).map(|(_, note)| *note).collect();
    let notes = if notes.is_empty() { String::new() } else { format!(" ({})", notes.join(", ")) };
    match prose::flowing(&value.text).trim_end_matches('.') {
        "" => notes,
        text => format!("{notes}: {text}."),
    }
}
