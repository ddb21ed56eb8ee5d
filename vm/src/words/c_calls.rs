//! The words that generated bindings are written in, and the recognizers for `printf(nr)`, `>callback(nn--i)` and `&puts`.

use super::{Entry, compiling, path_of, word};
use crate::ffi::{Library, LinkScope, Rank, Signature};
use crate::ir::{Builtin, LocalKind, Op, Operation, Slot, Span, WordId};
use crate::runtime::{Action, Foreign, Machine, address_of, make_callback};
use crate::sys::out_places::OUT_PLACES;
use crate::text::interpreter::{self, Construct};
use crate::text::surroundings::{self, Purpose};
use crate::text::{compiler, diagnosis, input, on_demand, recognition};
use crate::throw::{Outcome, Throw, code, shown};
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::sync::Arc;

/// The newest format of generated files that this release reads.
const FORMAT_VERSION: i64 = 2;

/// What `BEGIN-BINDINGS` set aside, for `END-BINDINGS` to put back.
struct SavedSettings {
    source_depth: usize,
    base: i64,
    exact_case: bool,
    scope: Arc<LinkScope>,
}

#[derive(Default)]
struct Bindings {
    /// One for each file of bindings that is being read.
    saved: Vec<SavedSettings>,
    /// The words that recognizers have made, by their base word and the text in their parentheses.
    instances: FxHashMap<(WordId, Box<[u8]>), WordId>,
}

pub const WORDS: &[Entry] = &[
    word(
        "begin-bindings",
        "( version -- )",
        "Save BASE, set it to ten, and make new names case-exact.",
        begin_bindings,
    ),
    word(
        "define-on-demand",
        "( checksum u -- )",
        "If the u bytes after this line have the checksum, define each of their words when it is first looked up.",
        |m| m.pop_all().and_then(|[sum, length]| on_demand::load(m, sum as u64, length as u64)),
    ),
    word("(warn-of-leftovers)", "( n1 n2 xt -- )", "", diagnosis::warn_of_leftovers),
    word("end-bindings", "( -- )", "Undo BEGIN-BINDINGS.", |m| {
        end_bindings(m);
        Ok(())
    }),
    word(
        "calls-on",
        "( c-addr u -- )",
        "Name the triple that later declarations are for. On another processor their words throw.",
        |m| m.pop_string().map(|triple| m.linker.set_target(&String::from_utf8_lossy(&triple))),
    ),
    word(
        "library-path",
        "( c-addr u -- )",
        "Look for later libraries in this folder too. $ORIGIN is the source's folder.",
        |m| {
            let folders = m.pop_string().and_then(|name| library_paths(m, &name))?;
            for folder in folders {
                m.linker.add_folder(std::path::absolute(&folder).unwrap_or(folder));
            }
            Ok(())
        },
    ),
    word(
        "use-library",
        "( c-addr u -- )",
        "Look for later symbols in this library, which is opened at the first call.",
        |m| m.pop_string().and_then(|name| declare_library(m, &name, Rank::Last)).map(drop),
    ),
    word("new-library-list", "( -- )", "Look for later symbols in later libraries first.", |m| {
        m.linker.start_library_list();
        Ok(())
    }),
    word(
        "link-version:",
        "( \"version symbols<eol>\" -- )",
        "Prefer this version of these symbols, in the libraries named so far.",
        |m| {
            let line = input::rest(m).split(|&byte| byte == b'\n').next().unwrap_or_default().to_vec();
            input::advance(m, line.len());
            m.linker.add_versions(&line);
            Ok(())
        },
    ),
    word("c-function:", "( \"name\" \"signature\" -- )", "Define a word that calls the C function of its name.", |m| {
        let (name, signature) = (input::expect_name(m)?, parse_signature(m)?);
        define_foreign(m, &name, Foreign::Function(m.linker.symbol(None), signature))
    }),
    word("c-alias:", "( \"name\" \"symbol\" \"signature\" -- )", "Define a word that calls a C function.", |m| {
        let (name, symbol, signature) = (input::expect_name(m)?, input::expect_name(m)?, parse_signature(m)?);
        define_foreign(m, &name, Foreign::Function(m.linker.symbol(Some(&symbol)), signature))
    }),
    word("c-variable:", "( \"name\" \"symbol\" -- )", "Define a word that gives a symbol's address.", |m| {
        let (name, symbol) = (input::expect_name(m)?, input::expect_name(m)?);
        define_foreign(m, &name, Foreign::Address(m.linker.symbol(Some(&symbol))))
    }),
    word("c-weak:", "( \"name\" \"symbol\" -- )", "C-VARIABLE:, but the word gives 0 if the symbol is absent.", |m| {
        let (name, symbol) = (input::expect_name(m)?, input::expect_name(m)?);
        let mut symbol = m.linker.symbol(Some(&symbol));
        symbol.is_weak = true;
        define_foreign(m, &name, Foreign::Address(symbol))
    }),
    word(
        "c-pointer:",
        "( \"name\" \"signature\" -- )",
        "Define a word ( args fnptr -- result ) that calls a pointer.",
        |m| {
            let (name, signature) = (input::expect_name(m)?, parse_signature(m)?);
            define_foreign(m, &name, Foreign::Pointer(signature))
        },
    ),
    word("c-callback:", "( \"name\" \"signature\" -- )", "Define a word ( xt -- fnptr ) that makes callbacks.", |m| {
        let (name, signature) = (input::expect_name(m)?, parse_signature(m)?);
        define_foreign(m, &name, Foreign::Maker(signature))
    }),
    compiling(
        "[varargs]",
        "( \"name\" -- )",
        "Call a variadic word, and pass it the extra arguments of this word's instances.",
        |m| recognition::tick(m).and_then(|word| compiler::emit(m, Op::CallVariadic(word))),
    ),
    word(
        "rec-variadic",
        "( c-addr u -- nt translate-name | translate-none )",
        "Recognize name(TYPES), a variadic word with extra arguments.",
        |m| {
            let text = m.pop_string()?;
            variadic_instance(m, &text).and_then(|word| recognition::push_name_translation(m, word))
        },
    ),
    word(
        "rec-callback",
        "( c-addr u -- nt translate-name | translate-none )",
        "Recognize >callback(TYPES--RESULT), which makes callbacks.",
        |m| {
            let text = m.pop_string()?;
            callback_maker(m, &text).and_then(|word| recognition::push_name_translation(m, word))
        },
    ),
    word(
        "rec-address",
        "( c-addr u -- nt translate-name | translate-none )",
        "Recognize &name, which gives the address of a C function.",
        |m| {
            let text = m.pop_string()?;
            function_address(m, &text).and_then(|word| recognition::push_name_translation(m, word))
        },
    ),
    word("(out-buffer)", "( u index -- addr )", "", out_buffer),
    word("(symbol)", "( xt -- addr )", "", |m| {
        let address = m.pop_word().and_then(|word| address_of(m, word))?;
        m.push(address as i64)
    }),
    word("(make-callback)", "( xt maker -- fnptr )", "", run_maker),
];

pub fn start(machine: &mut Machine) -> Outcome<()> {
    interpreter::add_construct(machine, Construct { check_ended: |_| Ok(()), abandon: abandon_bindings });
    Ok(())
}

pub fn forget_from(machine: &mut Machine, first: WordId) {
    machine.state_mut::<Bindings>().instances.retain(|_, word| *word < first);
}

/// `( xt maker -- fnptr )`
fn run_maker(machine: &mut Machine) -> Outcome<()> {
    let (maker, word) = (machine.pop_word()?, machine.pop_word()?);
    let Action::Foreign(Foreign::Maker(signature)) = machine.dictionary[maker].action.clone() else {
        return Err(Throw::new(code::TYPE_MISMATCH));
    };
    make_callback(machine, word, &signature).and_then(|pointer| machine.push(pointer as i64))
}

fn begin_bindings(machine: &mut Machine) -> Outcome<()> {
    let version = machine.pop()?;
    if !(1..=FORMAT_VERSION).contains(&version) {
        let message = format!("these bindings have format {version}: upgrade forthbind, or import the headers again");
        return Err(Throw::with(code::UNSUPPORTED, message));
    }
    let saved = SavedSettings {
        source_depth: input::source_depth(machine),
        base: machine.registers().base.replace(10),
        exact_case: std::mem::replace(&mut machine.dictionary.exact_case, true),
        scope: std::mem::take(&mut machine.linker.scope),
    };
    machine.state_mut::<Bindings>().saved.push(saved);
    Ok(())
}

/// `name(inside)` as its two parts.
fn split_instance(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let text = text.strip_suffix(b")")?;
    memchr::memrchr(b'(', text).map(|open| (&text[..open], &text[open + 1..]))
}

fn end_bindings(machine: &mut Machine) {
    if let Some(saved) = machine.state_mut::<Bindings>().saved.pop() {
        machine.registers().base.set(saved.base);
        machine.dictionary.exact_case = saved.exact_case;
        machine.linker.scope = saved.scope;
    }
}

/// Ends the bindings that the innermost source began.
fn abandon_bindings(machine: &mut Machine) {
    while machine
        .state::<Bindings>()
        .saved
        .last()
        .is_some_and(|saved| saved.source_depth >= input::source_depth(machine))
    {
        end_bindings(machine);
    }
}

fn library_paths(machine: &Machine, name: &[u8]) -> Outcome<Vec<PathBuf>> {
    match path_of(name).strip_prefix("$ORIGIN") {
        Ok(rest) => surroundings::resolve(machine, rest, Purpose::Library),
        Err(_) => Ok(vec![path_of(name).into()]),
    }
}

pub fn declare_library(machine: &mut Machine, name: &[u8], rank: Rank) -> Outcome<Arc<Library>> {
    library_paths(machine, name).map(|mut paths| machine.linker.add_library(paths.remove(0), rank))
}

fn parse_signature(machine: &mut Machine) -> Outcome<Arc<Signature>> {
    let text = input::expect_name(machine)?;
    // Its convention may be one that this processor lacks.
    let plain = text.strip_prefix(b"ms:").filter(|_| machine.linker.is_for_another_machine());
    machine.linker.signature(plain.unwrap_or(&text))
}

pub fn define_foreign(machine: &mut Machine, name: &[u8], foreign: Foreign) -> Outcome<()> {
    let foreign = match foreign {
        // These need no symbol, and it is the search for one that refuses another machine's word.
        Foreign::Pointer(_) | Foreign::Maker(_) if machine.linker.is_for_another_machine() => {
            Foreign::Address(machine.linker.symbol(None))
        }
        other => other,
    };
    let word = compiler::define(machine, name, Action::Foreign(foreign), &[])?;
    machine.dictionary.set_body(word, 0);
    Ok(())
}

/// The word called `name` that is made from `base` and `inside`. No search finds it.
pub fn instance(
    machine: &mut Machine,
    name: &[u8],
    base: WordId,
    inside: &[u8],
    make: impl FnOnce(&mut Machine) -> Outcome<Option<Action>>,
) -> Outcome<Option<WordId>> {
    let key = (base, inside.into());
    if let Some(&known) = machine.state_mut::<Bindings>().instances.get(&key) {
        return Ok(Some(known));
    }
    let Some(action) = make(machine)? else { return Ok(None) };
    let location = machine.dictionary[base].location;
    let word = machine.dictionary.add(name, action, location)?;
    machine.state_mut::<Bindings>().instances.insert(key, word);
    Ok(Some(word))
}

fn callback_maker(machine: &mut Machine, text: &[u8]) -> Outcome<Option<WordId>> {
    let Some((_, inside)) = split_instance(text).filter(|(name, _)| name.eq_ignore_ascii_case(b">callback")) else {
        return Ok(None);
    };
    instance(machine, text, 0, inside, |machine| {
        Ok(Some(Action::Foreign(Foreign::Maker(machine.linker.signature(inside)?))))
    })
}

fn function_address(machine: &mut Machine, text: &[u8]) -> Outcome<Option<WordId>> {
    let Some(name) = text.strip_prefix(b"&") else { return Ok(None) };
    // Bindings put `c-` before a name that Forth has, and those for VFX wrap a word `(name)`.
    if let Some(own) = on_demand::find(machine, &[b"&c-", name].concat())? {
        return Ok(Some(own));
    }
    let forms: [(&[u8], &[u8]); 4] = [(b"", b""), (b"c-", b""), (b"(", b")"), (b"(c-", b")")];
    for (before, after) in forms {
        let Some(found) = on_demand::find(machine, &[before, name, after].concat())? else { continue };
        let base = machine.dictionary.original(found);
        let Action::Foreign(Foreign::Function(symbol, _)) = &machine.dictionary[base].action else { continue };
        let mut symbol = symbol.clone();
        symbol.name.get_or_insert_with(|| machine.dictionary.name(base).into());
        return instance(machine, text, base, b"&", |_| Ok(Some(Action::Foreign(Foreign::Address(symbol)))));
    }
    Ok(None)
}

/// A thread's memory for `+out-bytes`, by the index of the place.
#[derive(Default)]
struct OutBuffers([Vec<u8>; OUT_PLACES]);

/// `( u index -- addr )`
fn out_buffer(machine: &mut Machine) -> Outcome<()> {
    /// Enough for any vector type.
    const ALIGNMENT: usize = 64;
    let [size, index] = machine.pop_all()?;
    let room = (size as usize).saturating_add(ALIGNMENT);
    let buffer = &mut machine.thread_state_mut::<OutBuffers>().0[index as usize];
    buffer.clear();
    buffer.try_reserve_exact(room).map_err(|_| Throw::with(code::BAD_NUMBER, format!("no place has {size} bytes")))?;
    buffer.resize(room, 0);
    let address = (buffer.as_mut_ptr() as usize).next_multiple_of(ALIGNMENT);
    machine.push(address as i64)
}

fn variadic_instance(machine: &mut Machine, text: &[u8]) -> Outcome<Option<WordId>> {
    let Some((name, letters)) = split_instance(text) else { return Ok(None) };
    // The instance of a word such as `T()` is `T(nr)`.
    let bases = [on_demand::find(machine, name)?, on_demand::find(machine, &[name, b"()"].concat())?];
    let Some(base) = bases.into_iter().flatten().find(|&word| is_variadic(machine, word)) else { return Ok(None) };
    if !letters.iter().all(|letter| b"nrNR".contains(letter)) {
        let message = format!("undefined word {}: write n for each cell and r for each float", shown(text));
        return Err(Throw::with(code::UNDEFINED, message));
    }
    with_extras(machine, base, &letters.to_ascii_lowercase()).map(Some)
}

fn is_variadic(machine: &Machine, word: WordId) -> bool {
    match &machine.dictionary[machine.dictionary.original(word)].action {
        Action::Foreign(Foreign::Function(_, signature) | Foreign::Pointer(signature)) => signature.is_variadic(),
        Action::Colon(code) => code.iter().any(|operation| matches!(operation.op, Op::CallVariadic(_))),
        _ => false,
    }
}

pub fn with_extras(machine: &mut Machine, base: WordId, letters: &[u8]) -> Outcome<WordId> {
    let base = machine.dictionary.original(base);
    let own_name = machine.dictionary.name(base).to_vec();
    let name = [own_name.strip_suffix(b"()").unwrap_or(&own_name), b"(", letters, b")"].concat();
    let made = instance(machine, &name, base, letters, |machine| {
        Ok(match machine.dictionary[base].action.clone() {
            _ if !is_variadic(machine, base) => None,
            Action::Foreign(Foreign::Function(mut symbol, signature)) => {
                symbol.name.get_or_insert_with(|| own_name.into());
                Some(Action::Foreign(Foreign::Function(
                    symbol,
                    machine.linker.signature(signature.token_with(letters).as_bytes())?,
                )))
            }
            Action::Foreign(Foreign::Pointer(signature)) => Some(Action::Foreign(Foreign::Pointer(
                machine.linker.signature(signature.token_with(letters).as_bytes())?,
            ))),
            Action::Colon(code) => Some(Action::Colon(passing_extras(machine, &code, letters)?.into())),
            _ => None,
        })
    })?;
    made.ok_or_else(|| Throw::with(code::TYPE_MISMATCH, format!("{} is not variadic", machine.dictionary.shown(base))))
}

/// A copy of `code` that first sets the extra arguments aside in locals, and hands them to its variadic calls.
fn passing_extras(machine: &mut Machine, code: &[Operation], letters: &[u8]) -> Outcome<Vec<Operation>> {
    let first = Op::local_count(&Op::all_of(code));
    let kind = |letter: u8| if letter == b'r' { LocalKind::Float } else { LocalKind::Cell };
    let extras: Vec<Slot> = (first..).zip(letters).map(|(index, &letter)| Slot { index, kind: kind(letter) }).collect();
    let set_aside = extras.iter().rev().map(|&slot| Operation { op: Op::SetLocal(slot), span: Span::default() });
    let mut copy: Vec<Operation> = set_aside.collect();
    for &Operation { op, span } in code {
        let mut add = |op| copy.push(Operation { op, span });
        let Op::CallVariadic(callee) = op else {
            add(op);
            continue;
        };
        let is_pointer = matches!(machine.dictionary[callee].action, Action::Foreign(Foreign::Pointer(_)));
        if is_pointer {
            add(compiler::call_of(machine, Builtin::ToR));
        }
        extras.iter().for_each(|&slot| add(Op::GetLocal(slot)));
        if is_pointer {
            add(compiler::call_of(machine, Builtin::RFrom));
        }
        add(Op::Call(with_extras(machine, callee, letters)?));
    }
    Ok(copy)
}
