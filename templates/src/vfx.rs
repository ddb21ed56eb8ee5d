//! Calls and callbacks in the forms that VFX is documented to take.
//!
//! An import gets a private name in brackets. The word with C's name wraps it, to extend the result, to keep
//! `errno` and to throw if the symbol is missing, none of which VFX promises.

use crate::Outcome;
use crate::access::{TO_BOOL, wrap};
use crate::calls::MAKER_EFFECT;
use crate::code::Code;
use crate::shape::{Shape, Slot};
use crate::text::{LINE_WIDTH, fingerprint};
use crate::views::{Extern, ExternVariable};
use crate::writer::{Refusal, Writer};

/// What Forth 2012 promises of `{: :}`.
pub const MOST_LOCALS: usize = 16;
const MOST_ARGUMENTS: usize = 32;
const CELL_LETTERS: &str = "npkiuswcbt";

fn type_words(slot: &Slot) -> &'static str {
    match slot {
        Slot::Scalar('i') => "int",
        Slot::Scalar('u') => "unsigned int",
        Slot::Scalar('s') => "short",
        Slot::Scalar('w') => "unsigned short",
        Slot::Scalar('c') => "char",
        Slot::Scalar('b' | 't') => "unsigned char",
        Slot::Scalar('f') => "float",
        Slot::Scalar('r') => "double",
        _ => "void *",
    }
}

/// The words that extend a cell that came from C.
fn extension(slot: &Slot) -> &'static str {
    match slot {
        Slot::Scalar(letter @ ('i' | 'u')) => wrap(4, *letter == 'i'),
        Slot::Scalar(letter @ ('s' | 'w')) => wrap(2, *letter == 's'),
        Slot::Scalar(letter @ ('c' | 'b' | 't')) => wrap(1, *letter == 'c'),
        _ => "",
    }
}

/// The words that prepare a cell for C, which expects small integers to be extended already.
fn narrowing(slot: &Slot) -> &'static str {
    match slot {
        Slot::Scalar('t') => TO_BOOL,
        _ if slot.is_one_of("swcb") => extension(slot),
        _ => "",
    }
}

/// Code that applies each of `conversions` to a cell, the last to the top one.
fn convert_cells(conversions: &[&str]) -> Result<Code, Refusal> {
    let mut code = Code::default();
    let mut needed = conversions.iter().skip_while(|words| words.is_empty());
    let deepest = needed.next().copied().unwrap_or_default();
    let names: Vec<String> = (1..=needed.clone().count()).map(|number| format!("x{number}'")).collect();
    if names.len() > MOST_LOCALS {
        return Err(format!("converting its arguments takes more than {MOST_LOCALS} locals"));
    }
    if !names.is_empty() {
        code.phrase(format!("{{: {} :}}", names.join(" ")));
    }
    code.words(deepest);
    names.iter().zip(needed).for_each(|(name, words)| code.words(&format!("{name} {words}")));
    Ok(code)
}

/// What in `shape` `EXTERN:` has no way to say.
fn obstacle(shape: &Shape) -> Option<&'static str> {
    let of_slot = |slot: &Slot| match slot {
        Slot::Struct { .. } => Some("pass a struct by value"),
        Slot::Scalar('l') => Some("pass a long double"),
        Slot::Scalar('d') => Some("pass a 128-bit integer"),
        Slot::Scalar('x' | 'y' | 'z') => Some("pass a complex number"),
        Slot::Scalar(_) => None,
    };
    // Cells reach a variadic function as they reach any other; floats need a count in a register.
    let has_variadic_float = shape.fixed.is_some() && shape.params.iter().any(|slot| slot.is_one_of("fr"));
    shape.slots().find_map(of_slot).or(has_variadic_float.then_some("pass a float to a variadic function"))
}

/// The private name of an import. `EXTERN:` needs it on one line with the symbol.
fn alias(name: &str, symbol: &str) -> String {
    let fits = name.len() + symbol.len() + 34 <= LINE_WIDTH;
    if fits { format!("({name})") } else { format!("({})", &fingerprint(name)[..12]) }
}

fn argument_lines(shape: &Shape, first_line: usize) -> Vec<String> {
    let mut types: Vec<String> = shape.params.iter().map(|slot| format!("{},", type_words(slot))).collect();
    match types.last_mut() {
        Some(last) => last.truncate(last.len() - 1),
        None => types.push("void".to_owned()),
    }
    let (mut lines, mut width) = (vec![Vec::new()], first_line);
    for words in types {
        if width + words.len() + 4 > LINE_WIDTH {
            lines.push(Vec::new());
            width = 1;
        }
        width += words.len() + 1;
        lines.last_mut().into_iter().for_each(|line| line.push(words.clone()));
    }
    lines.iter().map(|line| line.join(" ")).collect()
}

impl Writer<'_> {
    pub fn vfx_import(&mut self, name: &str, symbol: &str, shape: &Shape, effect: &str) -> Result<Outcome, Refusal> {
        let Some(obstacle) = obstacle(shape) else {
            let code = self.vfx_extern(name, symbol, shape)?;
            self.define(name, effect, &code);
            return Ok(Outcome::Written);
        };
        let thunk = self.vfx_thunk(shape, obstacle)?;
        let mut code = self.vfx_symbol_address(name, symbol);
        code.phrase(thunk);
        self.define(name, effect, &code);
        Ok(Outcome::Shimmed)
    }

    /// Declares the import, and gives the code that calls it.
    fn vfx_extern(&mut self, name: &str, symbol: &str, shape: &Shape) -> Result<Code, Refusal> {
        if shape.params.len() > MOST_ARGUMENTS {
            return Err(format!("VFX's EXTERN: takes at most {MOST_ARGUMENTS} arguments"));
        }
        let cells = shape.params.iter().filter(|slot| slot.is_one_of(CELL_LETTERS));
        let mut code = convert_cells(&cells.map(narrowing).collect::<Vec<_>>())?;
        let (alias, result) = (alias(name, symbol), shape.result.as_ref().map_or("void", type_words));
        let lines = argument_lines(shape, alias.len() + result.len() + symbol.len() + 18);
        self.print(Extern { alias: &alias, result, symbol, lines });
        code.phrase(format!("[extern] {alias}"));
        code.words(shape.result.as_ref().map_or("", extension));
        Ok(code)
    }

    /// Declares the symbol, and gives the code for its address.
    pub fn vfx_symbol_address(&mut self, name: &str, symbol: &str) -> Code {
        let alias = alias(name, symbol);
        self.print(ExternVariable { alias: &alias, symbol });
        let mut code = Code::default();
        code.phrase(format!("[symbol] {alias}"));
        code
    }

    /// A word `( args fnptr -- result )` that has the shim make a call of this shape.
    pub fn vfx_thunk(&mut self, shape: &Shape, obstacle: &str) -> Result<String, Refusal> {
        if self.options.shim_library.is_none() {
            return Err(format!("VFX needs --shim to {obstacle}"));
        }
        let spelled = shape.to_string();
        let key = if spelled.len() <= 32 { spelled } else { fingerprint(&spelled) };
        self.hoist(format!("call-pointer[{key}]"), |writer, name| {
            let (thunk, plain) = crate::shim::thunk(shape);
            let call = writer.vfx_extern(name, &thunk.name, &plain)?;
            let fetch = match &shape.result {
                Some(Slot::Scalar('d')) => "wide-result @ wide-result CELL+ @",
                Some(Slot::Scalar('x' | 'y' | 'z')) => "wide-result x@ BITS>F wide-result CELL+ x@ BITS>F",
                _ => "",
            };
            let mut code = Code::from_words(fetch.split(' ').next().unwrap_or_default());
            code.append(call);
            code.words(fetch);
            writer.define(name, "( args fnptr -- result )", &code);
            writer.shim.add_thunk(thunk);
            Ok(())
        })
    }

    pub fn vfx_callback_maker(&mut self, name: &str, shape: &Shape) -> Result<(), Refusal> {
        if !shape.slots().all(|slot| slot.is_one_of(CELL_LETTERS)) {
            return Err("VFX's callbacks pass only integers and pointers".to_owned());
        }
        // Pointers and cells are alike here, so one word gets one entry point whichever maker asks.
        let spelled = shape.to_string().replace(['p', 'k'], "n");
        let adapter = self.hoist(format!("adapt-callback[{spelled}]"), |writer, name| {
            let mut code = convert_cells(&shape.params.iter().map(extension).chain([""]).collect::<Vec<_>>())?;
            code.words("EXECUTE");
            code.words(shape.result.as_ref().map_or("", narrowing));
            writer.define(name, "( args xt -- result )", &code);
            Ok(())
        })?;
        let mut code = Code::default();
        code.phrase(format!("['] {adapter}"));
        code.words(&format!("{} {} make-callback", shape.params.len(), shape.result.iter().len()));
        self.define(name, MAKER_EFFECT, &code);
        Ok(())
    }
}
