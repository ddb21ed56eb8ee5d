//! The macros' definitions, as tokens.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::clang::{Cursor, CursorKind};

#[derive(Debug, Clone)]
pub struct Token {
    pub text: Rc<str>,
    pub role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// A macro's name met inside its own expansion, which C never expands again.
    Spent,
    /// It stands for this argument of the macro under study.
    Argument(usize),
    /// It stands for that macro's variable arguments.
    Rest,
    /// It is `__LINE__` or one of its kin, or is made from one.
    Site,
}

impl Token {
    pub fn plain(text: &str) -> Self {
        Self { text: text.into(), role: Role::Plain }
    }

    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    pub fn is_placeholder(&self) -> bool {
        matches!(self.role, Role::Argument(_) | Role::Rest)
    }
}

pub struct Definition {
    /// None for an object-like macro. If it is variadic, the last is `__VA_ARGS__` or GNU's named form.
    pub params: Option<Vec<String>>,
    pub is_variadic: bool,
    pub body: Vec<Token>,
}

impl Definition {
    /// `tokens` start with the macro's name.
    pub fn new(tokens: &[String], is_function_like: bool) -> Self {
        let close = tokens.iter().position(|token| token == ")").filter(|_| is_function_like);
        let list = close.map(|close| &tokens[2..close]);
        let params = list.map(|list| {
            let names = list.split(|token| token == ",").filter_map(<[String]>::first);
            names.map(|name| if name == "..." { "__VA_ARGS__".into() } else { name.clone() }).collect()
        });
        let is_variadic = list.and_then(<[String]>::last).is_some_and(|last| last == "...");
        let body = tokens.iter().skip(close.unwrap_or(0) + 1).map(|text| Token::plain(text)).collect();
        Self { params, is_variadic, body }
    }

    pub fn named_params(&self) -> &[String] {
        let params = self.params.as_deref().unwrap_or_default();
        &params[..params.len() - usize::from(self.is_variadic)]
    }
}

pub struct Entry<'u> {
    pub name: String,
    /// Every `#define` of the name; the last one holds.
    pub cursors: Vec<Cursor<'u>>,
    /// Whether it is still defined after the last header.
    pub is_live: bool,
    definition: OnceCell<Definition>,
}

impl<'u> Entry<'u> {
    pub fn cursor(&self) -> Cursor<'u> {
        self.cursors[self.cursors.len() - 1]
    }

    pub fn definition(&self) -> &Definition {
        self.definition.get_or_init(|| Definition::new(&self.cursor().tokens(), self.cursor().is_function_like_macro()))
    }
}

#[derive(Default)]
pub struct MacroTable<'u> {
    pub entries: Vec<Entry<'u>>,
    by_name: FxHashMap<String, usize>,
}

impl<'u> MacroTable<'u> {
    pub fn new(cursors: &[Cursor<'u>]) -> Self {
        let mut table = Self::default();
        for &cursor in cursors.iter().filter(|it| it.kind() == CursorKind::MacroDefinition) {
            let index = *table.by_name.entry(cursor.spelling()).or_insert_with_key(|name| {
                let (cursors, definition) = (Vec::new(), OnceCell::new());
                table.entries.push(Entry { name: name.clone(), cursors, is_live: true, definition });
                table.entries.len() - 1
            });
            table.entries[index].cursors.push(cursor);
        }
        table
    }

    pub fn get(&self, name: &str) -> Option<&Definition> {
        Some(&self.entries[*self.by_name.get(name)?]).filter(|entry| entry.is_live).map(Entry::definition)
    }

    /// What an object-like macro stands for, with no spaces.
    pub fn text_of(&self, name: &str) -> Option<String> {
        let definition = self.get(name).filter(|definition| definition.params.is_none())?;
        Some(definition.body.iter().map(|token| &*token.text).collect())
    }

    /// The one token of a predefined macro.
    pub fn predefined(&self, name: &str) -> &str {
        self.get(name).and_then(|definition| definition.body.first()).map_or("", |token| &token.text)
    }
}
