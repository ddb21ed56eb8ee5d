//! An imported record, as its words and the comments above them describe it. Loading bindings keeps none of this.
//!
//! ```text
//! 16 CONSTANT /pen   8 CONSTANT /pen-align   : pen.name ..   : pen.name@ ..   : pen.name! ..   : pen.wet@ ..
//! '-- the record is known by this word       '-- and its fields are the words that follow
//! ```

use crate::ir::{Op, WordId};
use crate::runtime::{Action, Machine};
use crate::text::lines::Lines;
use crate::text::on_demand;
use crate::text::sources::Sources;
use crate::throw::Outcome;
use forthbind_common::contents::{Contents, without_tag};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Record {
    pub stem: String,
    pub size: i64,
    pub alignment: i64,
    /// Without the macros that name a field again.
    pub fields: Vec<Field>,
}

#[derive(Default)]
pub struct Field {
    /// What follows `T.`. A member of a record without a name comes after that record's field, as `field.member`.
    pub path: String,
    /// Empty if the source is gone.
    pub declaration: String,
    pub contents: Contents,
    /// None for a bit-field.
    pub offset: Option<i64>,
    pub fetch: Option<WordId>,
    pub store: Option<WordId>,
    pub result: Item,
}

/// What a field's `@` word gives.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Item {
    #[default]
    Signed,
    Unsigned,
    Address,
    /// A C `float`, which the stack comment does not tell from a `double`.
    Single,
}

/// Reads each record, and each source, once.
#[derive(Default)]
pub struct Records {
    sources: FxHashMap<u32, Lines>,
    known: FxHashMap<WordId, Rc<Record>>,
}

fn name_of(machine: &Machine, word: WordId) -> String {
    String::from_utf8_lossy(machine.dictionary.name(word)).into()
}

fn is_size_word(machine: &Machine, word: WordId) -> bool {
    let dictionary = &machine.dictionary;
    word + 1 < dictionary.count() && dictionary.name(word + 1).strip_suffix(b"-align") == Some(dictionary.name(word))
}

/// Those of all records in the search order.
pub fn stems(machine: &Machine) -> impl Iterator<Item = String> {
    let sizes = machine.dictionary.visible().filter(|&word| is_size_word(machine, word));
    sizes.filter_map(|word| name_of(machine, word).strip_prefix('/').map(String::from))
}

/// The word `/T` of the record with this stem, if there is one.
pub fn size_word(machine: &mut Machine, stem: &str) -> Outcome<Option<WordId>> {
    for stem in [stem, without_tag(stem), &format!("struct-{stem}")] {
        let found = on_demand::find(machine, format!("/{stem}").as_bytes())?;
        if let Some(word) =
            found.map(|word| machine.dictionary.original(word)).filter(|&word| is_size_word(machine, word))
        {
            return Ok(Some(word));
        }
    }
    Ok(None)
}

fn value_of(machine: &mut Machine, constant: WordId) -> Outcome<i64> {
    on_demand::make(machine, constant)?;
    Ok(if let Action::Constant(value) = machine.dictionary[constant].action { value } else { 0 })
}

/// An address word only adds a number, or does nothing.
fn offset_of(machine: &Machine, word: WordId) -> Option<i64> {
    let Action::Colon(code) = &machine.dictionary[word].action else { return None };
    Some(code.iter().find_map(|it| if let Op::Literal(offset) = it.op { Some(offset) } else { None }).unwrap_or(0))
}

impl Records {
    /// The record of a word that [`size_word`] has given.
    pub fn get(&mut self, machine: &mut Machine, size_word: WordId) -> Outcome<Rc<Record>> {
        if !self.known.contains_key(&size_word) {
            let stem = name_of(machine, size_word).split_off(1);
            let (size, alignment) = (value_of(machine, size_word)?, value_of(machine, size_word + 1)?);
            let fields = self.fields(machine, &format!("{stem}."), size_word + 2)?;
            self.known.insert(size_word, Rc::new(Record { stem, size, alignment, fields }));
        }
        Ok(self.known[&size_word].clone())
    }

    fn fields(&mut self, machine: &mut Machine, prefix: &str, first: WordId) -> Outcome<Vec<Field>> {
        let (mut fields, source) = (Vec::<Field>::new(), machine.dictionary[first - 1].location.source);
        let read = || Lines::new(machine.state::<Sources>().text(source).unwrap_or_default().into());
        let lines = self.sources.entry(source).or_insert_with(read);
        for word in first..machine.dictionary.count() {
            let name = name_of(machine, word);
            let Some(rest) = name.strip_prefix(prefix).filter(|rest| !rest.ends_with(')')) else { break };
            on_demand::make(machine, word)?;
            let location = machine.dictionary[word].location;
            if location.source != source {
                break;
            }
            let line = String::from_utf8_lossy(lines.line(location.line));
            let is_unchanged = line.split_whitespace().nth(1) == Some(&name);
            let path = rest.trim_end_matches(['@', '!']);
            if fields.last().is_none_or(|field| field.path != path) {
                let described = if is_unchanged { described(lines, location.line) } else { Field::default() };
                fields.push(Field { path: path.into(), ..described });
            }
            let field = fields.last_mut().expect("just made");
            match &rest[path.len()..] {
                "@" => (field.fetch, field.result) = (Some(word), result_in(&line)),
                "!" => field.store = Some(word),
                _ => field.offset = offset_of(machine, word),
            }
        }
        fields.retain(|field| !field.declaration.starts_with('#'));
        Ok(fields)
    }
}

/// What the comment above a line says of a field.
fn described(lines: &Lines, line: u32) -> Field {
    let (mut text, mut contents) = (String::new(), None);
    for comment in lines.comments_above(line) {
        text = format!("{} {text}", String::from_utf8_lossy(comment));
        contents = contents.or_else(|| Contents::parse(&text));
    }
    let mut depth = 0;
    let end = text.find(|letter| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        letter == ';' && depth == 0
    });
    let declaration = text[..end.unwrap_or(text.len())].trim_end().to_owned();
    Field { contents: contents.unwrap_or_else(|| Contents::declared(&declaration)), declaration, ..Field::default() }
}

fn result_in(line: &str) -> Item {
    match line.split_whitespace().skip_while(|&word| word != "--").nth(1) {
        Some("addr" | "fnptr" | "z-addr") => Item::Address,
        Some("u" | "ud") => Item::Unsigned,
        _ if line.contains("BITS>SF") => Item::Single,
        _ => Item::Signed,
    }
}
