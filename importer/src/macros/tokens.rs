//! What can be told about a macro from the tokens of its expansion.

use super::expand::TOO_DEEP;
use super::paths::{self, Step};
use super::table::{Role, Token};
use crate::catalog::Catalog;
use crate::limits::MACRO_NESTING;
use crate::model::SkipReason::{self, NotCode};
use crate::text::is_identifier;

#[rustfmt::skip]
const OF_THE_CALLER: &[&str] = &[
    "return", "__BASE_FILE__", "__COUNTER__", "__INCLUDE_LEVEL__", "__DATE__", "__TIME__", "__TIMESTAMP__", "alloca",
    "__builtin_alloca", "__builtin_return_address", "__builtin_frame_address", "__builtin_LINE", "__builtin_FILE",
    "__builtin_FUNCTION", "__builtin_va_start", "__builtin_va_copy", "__builtin_va_end",
];
/// A macro's word takes these from the macro's definition.
#[rustfmt::skip]
const OF_THE_SITE: &[&str] = &[
    "__LINE__", "__FILE__", "__FILE_NAME__", "__func__", "__FUNCTION__", "__PRETTY_FUNCTION__",
];
#[rustfmt::skip]
const TYPE_WORDS: &[&str] = &[
    "void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool", "_Complex", "__int128",
    "struct", "union", "enum", "const", "volatile", "restrict", "__const", "__signed", "__signed__", "__volatile",
    "__volatile__", "__restrict", "__restrict__", "_Atomic", "typeof", "__typeof", "__typeof__", "__auto_type",
];
#[rustfmt::skip]
const DECLARATION_WORDS: &[&str] = &[
    "typedef", "extern", "static", "register", "auto", "inline", "__inline", "__inline__", "_Noreturn", "_Thread_local",
    "__thread", "_Static_assert", "_Alignas",
];
#[rustfmt::skip]
const ATTRIBUTE_WORDS: &[&str] = &[
    "__attribute__", "__attribute", "__declspec", "__cdecl", "__stdcall", "__fastcall", "_Nullable", "_Nonnull",
];
const MEASURES: &[&str] = &["sizeof", "_Alignof", "__alignof", "__alignof__"];
const OTHER_KEYWORDS: &[&str] = &["if", "else", "do", "for", "while", "switch", "case", "asm", "_Generic", "_Pragma"];

fn is_one_of(words: &[&str], token: &Token) -> bool {
    words.contains(&&*token.text)
}

fn step(token: &Token) -> i32 {
    match &*token.text {
        "(" | "[" | "{" | "<:" | "<%" => 1,
        ")" | "]" | "}" | ":>" | "%>" => -1,
        _ => 0,
    }
}

/// The bracket that closes the one at `open`.
pub fn closer(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..tokens.len()).find(|&index| {
        depth += step(&tokens[index]);
        depth == 0
    })
}

/// The innermost bracket that is open before `index`.
fn opener(tokens: &[Token], index: usize) -> Option<usize> {
    let mut depth = 0;
    (0..index).rev().find(|&index| {
        depth += step(&tokens[index]);
        depth == 1
    })
}

/// The tokens between the first and the last that are outside all brackets.
pub fn outermost(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let mut depth = 0;
    tokens.iter().filter(move |token| {
        depth += step(token);
        depth == 0
    })
}

pub fn is_list(tokens: &[Token]) -> bool {
    outermost(tokens).any(|token| token.is(","))
}

pub fn without_parentheses(mut tokens: &[Token]) -> &[Token] {
    while tokens.first().is_some_and(|first| first.is("(")) && closer(tokens, 0) == Some(tokens.len() - 1) {
        tokens = &tokens[1..tokens.len() - 1];
    }
    tokens
}

pub fn caller_dependence(token: &Token) -> Option<SkipReason> {
    let may_be = token.text.starts_with("__") || token.is("return") || token.is("alloca");
    (may_be && is_one_of(OF_THE_CALLER, token)).then(|| SkipReason::DependsOnCaller(token.text.to_string()))
}

pub fn names_site(token: &Token) -> bool {
    token.text.starts_with("__") && is_one_of(OF_THE_SITE, token)
}

/// A name that is called but not declared: usually a macro of a header that has not been included.
pub fn undeclared_callee(tokens: &[Token], catalog: &Catalog) -> Option<String> {
    let is_keyword = |name: &Token| {
        let lists = [TYPE_WORDS, MEASURES, DECLARATION_WORDS, OTHER_KEYWORDS];
        name.text.starts_with("__") || lists.iter().any(|list| is_one_of(list, name))
    };
    let is_unknown = |name: &Token| {
        is_identifier(&name.text)
            && name.role == Role::Plain
            && !catalog.ordinary.contains_key(&*name.text)
            && !is_keyword(name)
    };
    let is_call =
        |&index: &usize| tokens[index + 1].is("(") && (index == 0 || !is_one_of(&[".", "->"], &tokens[index - 1]));
    let calls = (0..tokens.len().saturating_sub(1)).filter(is_call).map(|index| &tokens[index]);
    calls.filter(|name| is_unknown(name)).map(|name| name.text.to_string()).next()
}

/// Refuses what cannot follow the type of a compound literal.
pub fn check_initializer(tokens: &[Token], catalog: &Catalog) -> Result<(), SkipReason> {
    if !tokens.first().is_some_and(|first| first.is("{")) || closer(tokens, 0) != Some(tokens.len() - 1) {
        return Err(SkipReason::Invalid("it is no initializer in braces".into()));
    }
    check(&[&[Token::plain("("), Token::plain("int"), Token::plain(")")], tokens].concat(), catalog)
}

/// Refuses what is no value or code, and so must not go into a probe.
pub fn check(tokens: &[Token], catalog: &Catalog) -> Result<(), SkipReason> {
    check_nesting(tokens, catalog)?;
    let code = if tokens.iter().any(|token| token.is("_Pragma")) { &without_pragmas(tokens) } else { tokens };
    let Some(first) = code.iter().find(|token| !token.is("__extension__")) else {
        return Err(if tokens.is_empty() { SkipReason::Empty } else { NotCode("a directive to the compiler") });
    };

    let has_statement = code.iter().any(|token| token.is(";"));
    match &*first.text {
        _ if is_one_of(ATTRIBUTE_WORDS, first) => return Err(NotCode("an attribute")),
        _ if is_one_of(DECLARATION_WORDS, first) => return Err(NotCode("a declaration")),
        _ if is_type(first, catalog) => return Err(NotCode(if has_statement { "a declaration" } else { "a type" })),
        name if name.starts_with("__has_") && code.len() == 1 => return Err(NotCode("a test for the preprocessor")),
        "{" if !has_statement => return Err(SkipReason::Initializer),
        _ if lacks_body(code) => return Err(NotCode("the head of a statement")),
        _ => {}
    }
    // Any other pragma could change the probes that follow.
    let is_harmless = |text: &str| ["diagnostic", "warning", "message"].iter().any(|word| text.contains(word));
    if tokens.windows(3).any(|window| window[0].is("_Pragma") && !is_harmless(&window[2].text)) {
        return Err(NotCode("a directive to the compiler"));
    }
    if let Some(reason) = code.iter().find_map(caller_dependence) {
        return Err(reason);
    }
    let is_string = |token: &Token| token.text.ends_with('"');
    let joins_string = |pair: &[Token]| pair.iter().any(Token::is_placeholder) && pair.iter().any(is_string);
    match () {
        _ if code.windows(2).any(joins_string) => Err(SkipReason::PastesParameter),
        _ if code.windows(2).any(|it| it[1].is_placeholder() && is_one_of(&[".", "->"], &it[0])) => {
            Err(SkipReason::TakesMember)
        }
        _ => Ok(()),
    }
}

fn is_type(token: &Token, catalog: &Catalog) -> bool {
    is_one_of(TYPE_WORDS, token) || catalog.is_typedef(&token.text)
}

fn check_nesting(tokens: &[Token], catalog: &Catalog) -> Result<(), SkipReason> {
    let (mut open, mut run, mut choices) = (Vec::new(), 0, 0);
    for (index, token) in tokens.iter().enumerate() {
        match &*token.text {
            "(" => open.push(")"),
            "[" => open.push("]"),
            "{" => open.push("}"),
            ")" | "]" | "}" if open.pop() == Some(&token.text) => {}
            ")" | "]" | "}" | "<:" | ":>" | "<%" | "%>" | "#" | "##" => return Err(NotCode("a fragment")),
            "?" | "=" | "else" => choices += 1,
            _ => {}
        }
        // clang's parser recurses on each cast and prefix operator that comes before an operand.
        run += 1;
        if run > MACRO_NESTING {
            let is_prefix = |it: &Token| {
                !it.text.ends_with(|c: char| c.is_alphanumeric() || "_\"';,".contains(c))
                    || it.is("sizeof")
                    || is_type(it, catalog)
            };
            run = tokens[..=index].iter().rev().take_while(|it| is_prefix(it)).count();
        }
        if open.len() > MACRO_NESTING || run.max(choices) > 5 * MACRO_NESTING {
            return Err(TOO_DEEP);
        }
    }
    if open.is_empty() { Ok(()) } else { Err(NotCode("a fragment")) }
}

pub fn without_pragmas(tokens: &[Token]) -> Vec<Token> {
    let mut skipping = 0_usize;
    let is_kept = |token: &&Token| {
        skipping = if token.is("_Pragma") { 4 } else { skipping.saturating_sub(1) };
        skipping == 0
    };
    tokens.iter().filter(is_kept).cloned().collect()
}

/// Whether it ends as `for (...)` does, where the caller writes the body.
fn lacks_body(tokens: &[Token]) -> bool {
    let last = tokens.len() - 1;
    let head = opener(tokens, last).filter(|_| tokens[last].is(")")).and_then(|open| tokens.get(open.checked_sub(1)?));
    let count = |word| outermost(tokens).filter(|token| token.is(word)).count();
    is_one_of(&["do", "else", "if", "for", "while", "switch"], &tokens[last])
        || head.is_some_and(|it| {
            is_one_of(&["if", "for", "switch"], it) || (it.is("while") && count("while") > count("do"))
        })
}

/// One appearance of an argument, taken with the parentheses that only group it.
pub struct Use<'t> {
    pub role: Role,
    tokens: &'t [Token],
    start: usize,
    end: usize,
    is_grouped: bool,
}

pub fn uses(tokens: &[Token]) -> impl Iterator<Item = Use<'_>> {
    (0..tokens.len()).filter(|&index| tokens[index].is_placeholder()).map(|index| {
        Use { role: tokens[index].role, tokens, start: index, end: index + 1, is_grouped: false }.grouped()
    })
}

/// Whether a `(` after this token starts arguments, or belongs to a keyword.
fn is_called(text: &str) -> bool {
    is_identifier(text) && !matches!(text, "else" | "do")
}

impl<'t> Use<'t> {
    fn before(&self, count: usize) -> &'t str {
        self.start.checked_sub(count).map_or("", |index| &self.tokens[index].text)
    }

    fn after(&self, count: usize) -> &'t str {
        self.tokens.get(self.end + count).map_or("", |token| &token.text)
    }

    /// The `member` of `argument->member`.
    pub fn member(&self) -> Option<&'t str> {
        (self.after(0) == "->").then(|| self.after(1))
    }

    /// All the steps that are taken from it, as in `((argument)->ops)->open(...)`.
    pub fn path(&self) -> Vec<Step<'t>> {
        let (mut path, mut rest) = paths::steps(&self.tokens[self.end..]);
        let mut depth = 1;
        while self.before(depth) == "("
            && !is_called(self.before(depth + 1))
            && rest.first().is_some_and(|it| it.is(")"))
        {
            let (further, after) = paths::steps(&rest[1..]);
            path.extend(further);
            (rest, depth) = (after, depth + 1);
        }
        path
    }

    /// The whole of `&argument[i]` or `(argument + i)`, if that is where it stands. It has the argument's type.
    pub fn stepped(&self) -> Option<Self> {
        let (start, end) = match (self.before(1), self.after(0)) {
            ("&", "[") if matches!(self.before(2), "(" | ",") => (self.start - 1, closer(self.tokens, self.end)? + 1),
            ("(", "+" | "-") if !is_called(self.before(2)) => {
                (self.start - 1, closer(self.tokens, self.start - 1)? + 1)
            }
            _ => return None,
        };
        Some(Use { start, end, ..*self }.grouped())
    }

    fn grouped(mut self) -> Self {
        while self.before(1) == "(" && self.after(0) == ")" && !is_called(self.before(2)) {
            (self.start, self.end, self.is_grouped) = (self.start - 1, self.end + 1, true);
        }
        self
    }

    /// Whether it is the pointer in `argument[i]` or `*argument`.
    pub fn is_followed(&self) -> bool {
        let is_product = self.before(2).ends_with(|c: char| c.is_alphanumeric() || "_)]'".contains(c));
        self.after(0) == "[" || (self.before(1) == "*" && !is_product)
    }

    /// The `T` of `(T *) argument`.
    pub fn cast_pointee(&self) -> Option<&'t str> {
        ((self.before(1), self.before(2)) == (")", "*") && self.member().is_none()).then(|| self.before(3))
    }

    /// The function that it is passed straight to, and in which position.
    pub fn as_argument(&self) -> Option<(&'t str, usize)> {
        if !matches!((self.before(1), self.after(0)), ("(" | ",", ")" | ",")) {
            return None;
        }
        let open = opener(self.tokens, self.start).filter(|&open| self.tokens[open].is("("))?;
        let callee = self.tokens[..open].iter().rfind(|token| !token.is(")")).filter(|it| is_identifier(&it.text))?;
        let commas = outermost(&self.tokens[open + 1..self.start]).filter(|token| token.is(",")).count();
        Some((&callee.text, commas))
    }

    /// Whether `sizeof` or the like asks about it, so that its type is what counts.
    pub fn is_measured(&self) -> bool {
        let keyword = if (self.before(1), self.after(0)) == ("(", ")") { self.before(2) } else { self.before(1) };
        let is_whole = self.before(1) == "(" || !matches!(self.after(0), "->" | "[" | "." | "(");
        is_whole && MEASURES.contains(&keyword)
    }

    /// Whether only its type is taken.
    pub fn is_in_typeof(&self) -> bool {
        self.before(1) == "(" && self.after(0) == ")" && self.before(2).trim_matches('_') == "typeof"
    }

    /// Whether it stands where C wants a type. That is asked once clang has refused it as a value.
    pub fn looks_like_type(&self) -> bool {
        let starts_operand =
            |text: &str| text != "!=" && text.starts_with(|c: char| c.is_alphanumeric() || "_\"'({~!".contains(c));
        let stars = (0..).take_while(|&count| self.after(count) == "*").count();
        let is_declaring = matches!(self.before(1), "" | ";" | "{" | "}") && is_identifier(self.after(stars));
        let builtin = self.as_argument();
        (self.is_grouped && starts_operand(self.after(0)))
            || (!self.is_grouped && (is_declaring || is_identifier(self.after(0))))
            || (stars > 0 && matches!(self.after(stars), ")" | ","))
            || matches!(self.before(1), "struct" | "union" | "enum" | "const" | "unsigned" | "volatile")
            || matches!(builtin, Some(("__builtin_offsetof", 0) | ("__builtin_va_arg", 1)))
            || matches!(builtin, Some(("__builtin_types_compatible_p", _)))
    }
}
