//! Expands a macro on placeholders, to see what it does with its parameters before clang is given it.
//!
//! The code that gets translated is always clang's own expansion. This one only finds the macros that paste or
//! quote, that would upset the probes around them, or that would never finish.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::table::{Definition, MacroTable, Role, Token};
use crate::limits;
use crate::model::SkipReason;

pub type Expanded<T> = Result<T, SkipReason>;

const TOO_LARGE: SkipReason = SkipReason::Limit("the size of a macro's expansion");
pub const TOO_DEEP: SkipReason = SkipReason::Limit("the nesting in a macro");

enum Input {
    Token(Token),
    /// The end of this macro's replacement, after which it may be expanded again.
    End(Rc<str>),
}

pub fn expand(table: &MacroTable, tokens: Vec<Token>) -> Expanded<Vec<Token>> {
    Expander::new(table).expand(tokens, 0)
}

/// Whether the expansion of `tokens` meets a macro whose definition is only guessed.
pub fn rests_on_guess(table: &MacroTable, tokens: impl FnOnce() -> Vec<Token>) -> bool {
    let mut expander = Expander::new(table);
    !table.guessed.is_empty() && (expander.expand(tokens(), 0).is_err() || expander.has_met_guess)
}

struct Expander<'t, 'u> {
    table: &'t MacroTable<'u>,
    active: FxHashSet<Rc<str>>,
    steps: usize,
    has_met_guess: bool,
}

/// The arguments of one use of a macro, each expanded when that is first needed.
struct Arguments {
    raw: Vec<Vec<Token>>,
    expanded: Vec<Option<Vec<Token>>>,
    depth: usize,
}

impl<'t, 'u> Expander<'t, 'u> {
    fn new(table: &'t MacroTable<'u>) -> Self {
        Self { table, active: FxHashSet::default(), steps: 0, has_met_guess: false }
    }

    fn expand(&mut self, tokens: Vec<Token>, depth: usize) -> Expanded<Vec<Token>> {
        if depth > limits::MACRO_NESTING {
            return Err(TOO_DEEP);
        }
        // What comes next is at the end.
        let mut input: Vec<_> = tokens.into_iter().rev().map(Input::Token).collect();
        let mut output = Vec::new();
        while let Some(token) = self.next(&mut input) {
            let definition =
                (token.role == Role::Plain && token.may_be_name()).then(|| self.table.get(&token.text)).flatten();
            self.has_met_guess |= definition.is_some() && self.table.guessed.contains(&*token.text);
            let Some(definition) = definition.filter(|it| it.params.is_none() || self.opens_call(&mut input)) else {
                output.push(if super::tokens::names_site(&token) {
                    Token { role: Role::Site, ..token }
                } else {
                    token
                });
                self.spend(1, output.len())?;
                continue;
            };
            let raw = self.arguments(definition, &token, &mut input)?;
            let mut arguments = Arguments { expanded: vec![None; raw.len()], raw, depth };
            let replacement = self.substitute(definition, &definition.body, &mut arguments)?;
            self.spend(replacement.len() + 1, 0)?;
            input.push(Input::End(token.text.clone()));
            input.extend(replacement.into_iter().rev().map(Input::Token));
            self.active.insert(token.text);
        }
        Ok(output)
    }

    fn spend(&mut self, steps: usize, length: usize) -> Expanded<()> {
        self.steps += steps;
        if self.steps > limits::EXPANSION_STEPS || length > limits::EXPANSION_TOKENS { Err(TOO_LARGE) } else { Ok(()) }
    }

    #[inline]
    fn next(&mut self, input: &mut Vec<Input>) -> Option<Token> {
        loop {
            match input.pop()? {
                Input::End(name) => drop(self.active.remove(&name)),
                Input::Token(token)
                    if token.role == Role::Plain && token.may_be_name() && self.active.contains(&token.text) =>
                {
                    return Some(Token { role: Role::Spent, ..token });
                }
                Input::Token(token) => return Some(token),
            }
        }
    }

    /// Takes the next token if it is `(`.
    fn opens_call(&mut self, input: &mut Vec<Input>) -> bool {
        let next = input.iter().rev().find_map(|item| if let Input::Token(token) = item { Some(token) } else { None });
        next.is_some_and(|token| token.is("(")) && self.next(input).is_some()
    }

    fn arguments(&mut self, callee: &Definition, name: &Token, input: &mut Vec<Input>) -> Expanded<Vec<Vec<Token>>> {
        let Some(params) = &callee.params else { return Ok(Vec::new()) };
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let token = self.next(input).ok_or(SkipReason::NotCode("a fragment"))?;
            self.spend(1, 0)?;
            let is_in_last = callee.is_variadic && arguments.len() + 1 == params.len();
            match &*token.text {
                ")" if depth == 0 => break,
                "," if depth == 0 && !is_in_last => arguments.push(std::mem::take(&mut current)),
                text => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    current.push(token);
                }
            }
        }
        if !params.is_empty() || !current.is_empty() {
            arguments.push(current);
        }
        if callee.is_variadic && arguments.len() + 1 == params.len() {
            arguments.push(Vec::new());
        }
        let miscount = || SkipReason::Invalid(format!("{} gets the wrong number of arguments", name.text));
        if arguments.len() == params.len() { Ok(arguments) } else { Err(miscount()) }
    }

    fn substitute(&mut self, callee: &Definition, body: &[Token], arguments: &mut Arguments) -> Expanded<Vec<Token>> {
        let param = |token: &Token| {
            callee.params.as_ref().filter(|_| token.may_be_name())?.iter().position(|name| token.is(name))
        };
        let is_rest = |token: &Token| callee.is_variadic && param(token) == Some(callee.named_params().len());
        let (mut output, mut rest): (Vec<Token>, _) = (Vec::with_capacity(body.len()), body);
        let (mut is_pasting, mut left_is_empty) = (false, true);
        while let Some((token, after)) = rest.split_first() {
            rest = after;
            let mut piece = match (param(token), after.first()) {
                _ if token.is("##") => {
                    is_pasting = true;
                    continue;
                }
                (None, Some(next)) if token.is("#") && param(next).is_some() => {
                    rest = &after[1..];
                    vec![quote(param(next).map_or(&[], |index| &arguments.raw[index]))?]
                }
                (None, Some(_)) if token.is("__VA_OPT__") && callee.is_variadic => {
                    let close = super::tokens::closer(after, 0).ok_or(SkipReason::NotCode("a fragment"))?;
                    rest = &after[close + 1..];
                    let is_wanted = close > 0 && !self.expanded(arguments, callee.named_params().len())?.is_empty();
                    if is_wanted { self.substitute(callee, &after[1..close], arguments)? } else { Vec::new() }
                }
                (Some(index), next) if is_pasting || next.is_some_and(|it| it.is("##")) => arguments.raw[index].clone(),
                (Some(index), _) => self.expanded(arguments, index)?,
                (None, _) if is_pasting => vec![token.clone()],
                (None, _) => {
                    self.spend(1, output.len())?;
                    output.push(token.clone());
                    left_is_empty = false;
                    continue;
                }
            };
            let joins = std::mem::take(&mut is_pasting) && !left_is_empty;
            left_is_empty = piece.is_empty() && !joins;
            // GNU's `, ## __VA_ARGS__` pastes nothing: it drops the comma if there are no such arguments.
            if joins && is_rest(token) && output.last().is_some_and(|last| last.is(",")) {
                output.truncate(output.len() - usize::from(piece.is_empty()));
            } else if let Some((left, right)) =
                piece.first_mut().filter(|_| joins).and_then(|it| Some((output.pop()?, it)))
            {
                *right = paste(&left, right)?;
            }
            self.spend(piece.len(), output.len())?;
            output.append(&mut piece);
        }
        Ok(output)
    }

    fn expanded(&mut self, arguments: &mut Arguments, index: usize) -> Expanded<Vec<Token>> {
        if arguments.expanded[index].is_none() {
            arguments.expanded[index] = Some(self.expand(arguments.raw[index].clone(), arguments.depth + 1)?);
        }
        Ok(arguments.expanded[index].clone().unwrap_or_default())
    }
}

fn quote(tokens: &[Token]) -> Expanded<Token> {
    if tokens.iter().any(Token::is_placeholder) {
        return Err(SkipReason::QuotesParameter);
    }
    if let Some(reason) = tokens.iter().find_map(super::tokens::caller_dependence).filter(|_| tokens.len() == 1) {
        return Err(reason);
    }
    sized(tokens.iter().map(|token| token.text.len()).sum())?;
    let words: Vec<_> = tokens.iter().map(|token| &*token.text).collect();
    Ok(made_from(tokens, &format!("{:?}", words.join(" "))))
}

fn paste(left: &Token, right: &Token) -> Expanded<Token> {
    if left.is_placeholder() || right.is_placeholder() {
        return Err(SkipReason::PastesParameter);
    }
    sized(left.text.len() + right.text.len())?;
    Ok(made_from([left, right], &format!("{}{}", left.text, right.text)))
}

fn made_from<'t>(parts: impl IntoIterator<Item = &'t Token>, text: &str) -> Token {
    let role = if parts.into_iter().any(|part| part.role == Role::Site) { Role::Site } else { Role::Plain };
    Token { text: text.into(), role }
}

fn sized(token_length: usize) -> Expanded<()> {
    if token_length > limits::EXPANSION_STEPS { Err(TOO_LARGE) } else { Ok(()) }
}
