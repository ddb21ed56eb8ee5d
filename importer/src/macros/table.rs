//! The macros' definitions, as tokens.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::clang::{Cursor, CursorKind};
use crate::headers::HeaderTexts;
use crate::limits::MACRO_NESTING;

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

    /// Most tokens are punctuation, which need not be looked up.
    pub fn may_be_name(&self) -> bool {
        !matches!(self.text.as_bytes(), [b'%'..=b'?' | b'[' | b']' | b'{'..=b'~' | b'!' | b'"', ..])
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
    pub fn new(tokens: Vec<Rc<str>>, is_function_like: bool) -> Self {
        let close = is_function_like.then(|| tokens.iter().position(|token| &**token == ")")).flatten();
        let list = close.map(|close| &tokens[2..close]);
        let params = list.map(|list| {
            let names = list.split(|token| &**token == ",").filter_map(<[_]>::first);
            names.map(|name| if &**name == "..." { "__VA_ARGS__" } else { name }.to_owned()).collect()
        });
        let is_variadic = list.and_then(<[_]>::last).is_some_and(|last| &**last == "...");
        let body = tokens.into_iter().skip(close.unwrap_or(0) + 1).map(|text| Token { text, role: Role::Plain });
        Self { params, is_variadic, body: body.collect() }
    }

    pub fn named_params(&self) -> &[String] {
        let params = self.params.as_deref().unwrap_or_default();
        &params[..params.len() - usize::from(self.is_variadic)]
    }
}

pub struct Entry<'u> {
    pub name: String,
    /// Every `#define` of the name; the last one holds.
    pub cursors: SmallVec<[Cursor<'u>; 1]>,
    /// Whether it is still defined after the last header.
    pub is_live: bool,
    /// Whether it cannot matter to what is asked for, and so gets no draft.
    pub is_irrelevant: bool,
    definition: OnceCell<Definition>,
}

impl<'u> Entry<'u> {
    pub fn cursor(&self) -> Cursor<'u> {
        self.cursors[self.cursors.len() - 1]
    }

    /// Forgets the definitions after this one.
    pub fn go_back_to(&mut self, index: usize) {
        self.cursors.truncate(index + 1);
        self.definition = OnceCell::new();
    }

    /// The name that an object-like macro's body starts with. Most bodies show it without being split into tokens.
    pub fn first_name(&self, texts: &HeaderTexts<'u>) -> Option<Cow<'u, str>> {
        let after_name = texts.rest_at(self.cursor()).strip_prefix(self.name.as_bytes()).unwrap_or_default();
        let body = &after_name[after_name.iter().take_while(|byte| b" \t".contains(byte)).count()..];
        let length = body.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
        match (body.first(), body.get(length)) {
            (Some(b'0'..=b'9' | b'(' | b'"' | b'-' | b'\n'), _) => None,
            (_, Some(b'\n' | b'(' | b'.' | b'[')) if length > 0 => str::from_utf8(&body[..length]).ok().map(Cow::from),
            _ => {
                let definition = Some(self.definition()).filter(|it| it.params.is_none())?;
                let is_pasted = definition.body.get(1).is_some_and(|second| second.is("##"));
                Some(definition.body.get(usize::from(is_pasted))?.text.to_string().into())
            }
        }
    }

    pub fn definition(&self) -> &Definition {
        self.definition.get_or_init(|| Definition::new(self.cursor().tokens(), self.cursor().is_function_like_macro()))
    }
}

#[derive(Default)]
pub struct MacroTable<'u> {
    pub entries: Vec<Entry<'u>>,
    /// The macros for which another of their definitions may hold.
    pub guessed: FxHashSet<String>,
    by_name: FxHashMap<String, usize>,
}

impl<'u> MacroTable<'u> {
    pub fn new(cursors: &[Cursor<'u>]) -> Self {
        let mut table = Self::default();
        for &cursor in cursors.iter().filter(|it| it.kind() == CursorKind::MacroDefinition) {
            let index = *table.by_name.entry(cursor.spelling()).or_insert_with_key(|name| {
                let (cursors, definition) = (SmallVec::new(), OnceCell::new());
                table.entries.push(Entry {
                    name: name.clone(),
                    cursors,
                    is_live: true,
                    is_irrelevant: false,
                    definition,
                });
                table.entries.len() - 1
            });
            table.entries[index].cursors.push(cursor);
        }
        table
    }

    /// Each token that may come first when text that starts with `first` is expanded. None if it may be any.
    pub fn leading_names<'a>(&'a self, first: &'a str) -> Option<Vec<&'a str>> {
        let mut names = vec![first];
        while let Some(definition) = self.get(names[names.len() - 1]) {
            let start = &*definition.body.first()?.text;
            let is_param = definition.params.iter().flatten().any(|param| param == start);
            if is_param || definition.body.get(1).is_some_and(|it| it.is("##")) || names.len() > MACRO_NESTING {
                return None;
            }
            if names.contains(&start) {
                break;
            }
            names.push(start);
        }
        (first != "##").then_some(names)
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
