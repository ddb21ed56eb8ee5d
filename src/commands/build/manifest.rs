//! Reads `forthbind.toml`: one `[[binding]]` table an output.

use std::ops::Range;
use std::path::PathBuf;

use forthbind_common::encoding::decode_file;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::files::{is_stream, real_path};
use crate::job::Job;
use crate::job::options::{Declaration, Setter, declarations};

/// A `[[binding]]` table.
pub struct Entry {
    pub job: Job,
    pub output: PathBuf,
    line: usize,
    /// Each string in the table, with its line.
    strings: Vec<(String, usize)>,
}

impl Entry {
    /// The line of the value that an import's error message is about, or else of the table.
    pub fn line_for(&self, message: &str) -> usize {
        let first_line = message.lines().next().unwrap_or_default();
        let named = self.strings.iter().filter(|(text, _)| first_line.contains(text.as_str()));
        named.max_by_key(|(text, _)| text.len()).map_or(self.line, |(_, line)| *line)
    }
}

/// Something wrong in a manifest.
#[derive(Debug)]
pub struct Fault {
    pub line: usize,
    pub message: String,
}

/// The entries of a manifest, or everything that is wrong with it.
pub fn parse(bytes: &[u8]) -> Result<Vec<Entry>, Vec<Fault>> {
    let text = decode_file(bytes);
    let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
    let mut reader = Reader { line_ends, faults: Vec::new() };
    let entries = match DeTable::parse(&text) {
        Ok(document) => reader.document(document.get_ref()),
        Err(error) => {
            let span = error.span().unwrap_or_default();
            let line = text.lines().nth(reader.line(span.clone()) - 1).unwrap_or_default();
            reader.fault(span, format!("this is not TOML: {}\n    {}", error.message(), with_odd_spaces_shown(line)));
            Vec::new()
        }
    };
    reader.refuse_shared_outputs(&entries);
    reader.faults.sort_by_key(|fault| fault.line);
    if reader.faults.is_empty() { Ok(entries) } else { Err(reader.faults) }
}

struct Reader {
    line_ends: Vec<usize>,
    faults: Vec<Fault>,
}

impl Reader {
    fn line(&self, span: Range<usize>) -> usize {
        self.line_ends.partition_point(|&end| end < span.start) + 1
    }

    fn fault(&mut self, span: Range<usize>, message: String) {
        self.faults.push(Fault { line: self.line(span), message });
    }

    fn document(&mut self, document: &DeTable) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (key, value) in document {
            match (key.get_ref().as_ref(), value.get_ref()) {
                ("binding", DeValue::Array(tables)) => entries.extend(tables.iter().filter_map(|t| self.entry(t))),
                ("binding", _) => self.fault(key.span(), "write `[[binding]]`, with two brackets".into()),
                (name, _) if declarations().iter().any(|option| option.key() == name) => {
                    self.fault(key.span(), format!("`{name}` belongs below a `[[binding]]` line"));
                }
                (name, _) => self.fault(key.span(), format!("unknown key `{name}`; did you mean `[[binding]]`?")),
            }
        }
        if entries.is_empty() && self.faults.is_empty() {
            self.fault(0..0, "there is nothing to build; add a `[[binding]]` table with `headers` and `output`".into());
        }
        entries
    }

    fn entry(&mut self, table: &Spanned<DeValue>) -> Option<Entry> {
        let DeValue::Table(keys) = table.get_ref() else {
            self.fault(table.span(), "each binding is a table: write `[[binding]]`".into());
            return None;
        };
        let line = self.line(table.span());
        let mut entry = Entry { job: Job::default(), output: PathBuf::new(), line, strings: Vec::new() };
        let earlier_faults = self.faults.len();
        let options = declarations();
        for (name, value) in keys {
            match options.iter().find(|option| option.key() == name.get_ref()) {
                Some(option) => self.set(&mut entry, option, value),
                None => {
                    let cure = nearest(name.get_ref(), options.iter().map(Declaration::key));
                    self.fault(name.span(), format!("unknown key `{name}`; did you mean `{cure}`?"));
                }
            }
        }
        // What is missing is most likely what was just found misspelled.
        if self.faults.len() > earlier_faults {
            return None;
        }
        if entry.job.builder.importing.headers.is_empty() {
            self.fault(table.span(), "this binding names no header; add `headers = [\"name.h\"]`".into());
        }
        let Some(output) = entry.job.output.clone().filter(|path| !path.as_os_str().is_empty()) else {
            self.fault(table.span(), "this binding names no output; add `output = \"name.fth\"`".into());
            return None;
        };
        Some(Entry { output, ..entry })
    }

    fn set(&mut self, entry: &mut Entry, option: &Declaration, value: &Spanned<DeValue>) {
        let (key, choices) = (option.key(), option.choices());
        if let (DeValue::String(text), []) = (value.get_ref(), &choices[..]) {
            entry.strings.push((text.to_string(), self.line(value.span())));
        }
        match (option.setter, value.get_ref()) {
            (_, DeValue::Array(items)) if option.is_repeatable() && items.iter().all(|it| it.get_ref().is_str()) => {
                items.iter().for_each(|item| self.set(entry, option, item));
            }
            (Setter::Text(_), DeValue::String(text)) if !choices.is_empty() && !choices.iter().any(|it| it == text) => {
                let (cure, all) = (nearest(text, choices.iter().map(String::as_str)), choices.join(", "));
                self.fault(value.span(), format!("unknown {key} `{text}`; did you mean `{cure}`? (one of {all})"));
            }
            (Setter::Text(set), DeValue::String(text)) => set(&mut entry.job, text.to_string()),
            (Setter::Path(set), DeValue::String(text)) => set(&mut entry.job, text.to_string().into()),
            (Setter::Flag(set), DeValue::Boolean(on)) => set(&mut entry.job, *on),
            _ => self.fault(value.span(), format!("`{key}` takes {}", expectation(option))),
        }
    }

    fn refuse_shared_outputs(&mut self, entries: &[Entry]) {
        let mut writers = std::collections::HashMap::new();
        for entry in entries {
            for path in entry.job.files().into_iter().filter(|path| !is_stream(path)) {
                if let Some(first) = writers.insert(real_path(&path), entry.line) {
                    let message = format!("the binding at line {first} writes {} too; rename one", path.display());
                    self.faults.push(Fault { line: entry.line, message });
                }
            }
        }
    }
}

fn expectation(option: &Declaration) -> String {
    match (option.setter, option.choices()) {
        (Setter::Flag(_), _) => "true or false, without quotes".into(),
        _ if option.is_repeatable() => "a list of strings, such as [\"a\", \"b\"]".into(),
        (_, choices) if choices.is_empty() => "one string, in quotes".into(),
        (_, choices) => format!("one of {choices:?}"),
    }
}

/// The start of a line, in which characters that look like a space, or like nothing, are spelled out.
fn with_odd_spaces_shown(line: &str) -> String {
    let shown =
        |c: char| if matches!(c, '"' | '\'' | '\\' | '\t') { c.to_string() } else { c.escape_debug().to_string() };
    line.chars().take(100).map(shown).collect()
}

fn nearest<'a>(wrong: &str, known: impl Iterator<Item = &'a str>) -> &'a str {
    let wrong = wrong.to_lowercase().replace('_', "-");
    let likeness =
        |name: &&str| strsim::jaro_winkler(&wrong, name) + strsim::normalized_damerau_levenshtein(&wrong, name);
    known.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}
