//! Words that define words, and that compile into them.

use super::{Entry, compiling, dual, immediate, word};
use crate::dictionary::{Compilation, FORTH_LIST, INTERNAL_LIST};
use crate::ir::{Builtin, LocalKind, Op, WordId};
use crate::runtime::{Action, Machine, Text, Word};
use crate::sys::memory;
use crate::text::compiler::{self, Ending, mismatch};
use crate::text::sources::Sources;
use crate::text::{input, kernel, recognition};
use crate::throw::{Outcome, Throw, code, shown};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The bodies of words that have no data, each made when a program asks for it.
#[derive(Default)]
struct SpareBodies(FxHashMap<WordId, Box<[i64; 2]>>);

pub const WORDS: &[Entry] = &[
    word(":", "( \"name\" -- )", "Begin a definition.", colon),
    word(":noname", "( -- xt )", "Begin a definition without a name.", |m| {
        let word = begin_nameless(m, Ending::Nothing)?;
        m.dictionary.latest = word;
        m.push_word(word)
    }),
    compiling(";", "( -- )", "End a definition.", semicolon),
    immediate("[:", "( -- )", "Begin a quotation, a nameless definition inside another.", |m| {
        begin_nameless(m, Ending::Quotation(m.registers().state.get())).map(drop)
    }),
    compiling(";]", "( -- xt )", "End a quotation.", end_quotation),
    word("create", "( \"name\" -- )", "Define a word that gives the address of the data that follows.", |m| {
        compiler::define_next(m, Action::Created(None), &[]).map(drop)
    }),
    word("($create)", "( c-addr u -- )", "CREATE, with the name on the stack.", |m| {
        let name = m.pop_string()?;
        compiler::define(m, &name, Action::Created(None), &[]).map(drop)
    }),
    immediate(
        "does>",
        "( -- addr )",
        "Make the rest of the definition, or the code up to ; outside one, the action of the latest created word.",
        does,
    ),
    compiling("interp>", "( -- addr )", "DOES>, under the name that VFX pairs with SET-COMPILER.", does),
    word("(does)", "( xt -- )", "", set_does),
    word("variable", "( \"name\" -- )", "Define a cell.", |m| {
        compiler::define_next(m, Action::Created(None), &[0]).map(drop)
    }),
    word("constant", "( x \"name\" -- )", "Define a word that gives x.", |m| {
        let x = m.pop()?;
        compiler::define_next(m, Action::Constant(x), &[x]).map(drop)
    }),
    word("fconstant", "( \"name\" -- ) ( F: r -- )", "Define a word that gives r.", |m| {
        let r = m.pop_float()?;
        compiler::define_next(m, Action::FloatConstant(r), &[r.to_bits() as i64]).map(drop)
    }),
    word("value", "( x \"name\" -- )", "Define a word that gives x, until TO changes it.", |m| {
        let x = m.pop()?;
        compiler::define_next(m, Action::Value, &[x]).map(|word| compiler::give_setter(m, word, Builtin::Store))
    }),
    word("defer", "( \"name\" -- )", "Define a word whose action IS sets.", |m| {
        let name = compiler::new_name(m)?;
        let unset = unset_action(m, &name)?;
        let word = compiler::define_even_nameless(m, &name, Action::Defer, &[unset])?;
        compiler::give_setter(m, word, Builtin::Store);
        Ok(())
    }),
    word("synonym", "( \"new\" \"old\" -- )", "Define another name for a word.", synonym),
    word("alias", "( xt \"name\" -- )", "Define a name for an xt.", |m| {
        let original = m.pop_word().map(|word| m.dictionary.original(word))?;
        compiler::define_next(m, Action::Synonym(original), &[]).map(|word| m.dictionary[word].is_alias = true)
    }),
    word(
        "marker",
        "( \"name\" -- )",
        "Define a word that removes itself and all that follows, and restores the search and recognizer orders.",
        marker,
    ),
    word("forget", "( \"name\" -- )", "Remove a word and all later ones.", |m| {
        recognition::find_next(m).and_then(|word| super::forget(m, word))
    }),
    word("immediate", "( -- )", "Make the latest word run when it is met in a definition.", |m| {
        latest_mut(m).map(|word| word.compilation = Compilation::Immediate)
    }),
    word("compile-only", "( -- )", "Make it an error to interpret the latest word.", |m| {
        latest_mut(m).map(|word| word.compile_only = true)
    }),
    word("ndcs:", "( -- )", "Begin the compilation behaviour of the latest word.", |m| {
        latest_mut(m)?;
        let behaviour = begin_nameless(m, Ending::Nothing)?;
        latest_mut(m).map(|word| word.compilation = Compilation::Dual(behaviour))
    }),
    word("set-compiler", "( xt -- )", "Make xt ( xt -- ) compile the latest word, in place of COMPILE,.", |m| {
        let compiler = m.pop_word()?;
        latest_mut(m).map(|word| word.compiler = compiler)
    }),
    word("set-to", "( xt -- )", "Make TO of the latest word run xt ( x body -- ).", |m| {
        let setter = m.pop_word()?;
        latest_mut(m).map(|word| word.setter = setter)
    }),
    word("latest-xt", "( -- xt )", "The latest definition.", |m| m.push_word(m.dictionary.latest)),
    word("'", "( \"name\" -- xt )", "The execution token of a word, found by the recognizers.", |m| {
        recognition::tick_token(m).and_then(|word| m.push_word(word))
    }),
    compiling("[']", "( \"name\" -- xt )", "Compile a word's execution token.", |m| {
        let xt = recognition::tick_token(m).map(|word| m.give_xt(word))?;
        compiler::emit(m, Op::Literal(xt))
    }),
    compiling("[compile]", "( \"name\" -- )", "Compile a word even if it is immediate.", |m| {
        let word = recognition::find_next(m)?;
        compiler::compile_call(m, m.dictionary.compile_time_word(word).unwrap_or(word))
    }),
    word("compile,", "( xt -- )", "Compile a call.", |m| m.pop_word().and_then(|word| compiler::compile_call(m, word))),
    compiling("recurse", "( -- )", "Call the current definition.", |m| {
        let word = compiler::definition(m)?.word;
        compiler::emit(m, Op::Call(word))
    }),
    compiling("literal", "( x -- )", "Compile a number.", compile_literal),
    word("lit,", "( x -- )", "Compile a number; not immediate.", compile_literal),
    word("clit,", "( x -- )", "LIT, as VFX calls it.", compile_literal),
    word("2lit,", "( d -- )", "Compile two cells.", |m| {
        m.pop_all().and_then(|[low, high]| {
            compiler::emit(m, Op::Literal(low))?;
            compiler::emit(m, Op::Literal(high))
        })
    }),
    word("flit,", "( F: r -- )", "Compile a float.", |m| m.pop_float().and_then(|r| compiler::emit(m, Op::Float(r)))),
    immediate("[", "( -- )", "Interpret what follows.", |m| {
        m.registers().state.set(0);
        Ok(())
    }),
    word("]", "( -- )", "Compile what follows.", |m| {
        m.registers().state.set(-1);
        Ok(())
    }),
    word("?exec", "( -- )", "Throw while compiling.", |m| compiler::refuse_compiling(m)),
    word("?comp", "( -- )", "Throw while interpreting.", |m| {
        if compiler::is_compiling(m) { Ok(()) } else { Err(Throw::new(code::COMPILE_ONLY)) }
    }),
    dual("to", "( i*x \"name\" -- )", "Set a value, a local or a value field.", store_to, compile_to),
    dual("->", "( i*x \"name\" -- )", "TO, as VFX spells it.", store_to, compile_to),
    dual("is", "( xt \"name\" -- )", "Set the action of a deferred word.", store_to, compile_to),
    dual(
        "+to",
        "( n \"name\" -- )",
        "Add to a value or a local.",
        |m| add_to(m, None, false),
        |m| add_to(m, None, true),
    ),
    dual(
        "inc",
        "( \"name\" -- )",
        "Add one to a value or a local.",
        |m| add_to(m, Some(1), false),
        |m| add_to(m, Some(1), true),
    ),
    dual(
        "action-of",
        "( \"name\" -- xt )",
        "The action of a deferred word.",
        |m| {
            recognition::find_next(m)
                .and_then(|word| deferred_cell(m, word))
                .and_then(memory::fetch)
                .and_then(|xt| m.push(xt))
        },
        |m| {
            let cell = recognition::find_next(m).and_then(|word| deferred_cell(m, word))?;
            compiler::emit(m, Op::Literal(cell))?;
            compiler::emit_builtin(m, Builtin::Fetch)
        },
    ),
    word("(deferred)", "( xt -- addr )", "", |m| {
        let cell = m.pop_word().and_then(|word| deferred_cell(m, word))?;
        m.push(cell)
    }),
    word("(spare-body)", "( xt -- addr )", "", |m| {
        let word = m.pop_word().map(|word| m.dictionary.original(word))?;
        let body = m.state_mut::<SpareBodies>().0.entry(word).or_default().as_mut_ptr();
        m.push(body as i64)
    }),
    word("(cells-variable)", "( n \"name\" -- )", "", |m| {
        let count = m.pop()?;
        compiler::define_next(m, Action::Created(None), &vec![0; count as usize]).map(drop)
    }),
    word("internal", "( -- )", "", |m| {
        m.dictionary.current = INTERNAL_LIST;
        Ok(())
    }),
    word("external", "( -- )", "", |m| {
        m.dictionary.current = FORTH_LIST;
        Ok(())
    }),
];

fn colon(machine: &mut Machine) -> Outcome<()> {
    let name = compiler::new_name(machine)?;
    compiler::refuse_nesting(machine, &name)?;
    let word = compiler::add_word(machine, &name, Action::Unfinished)?;
    machine.dictionary.latest = word;
    if !(machine.dictionary.is_builtin(word) && kernel::pass_over(machine, word)?) {
        compiler::begin_definition(machine, word, Ending::Reveal(word));
    }
    Ok(())
}

fn semicolon(machine: &mut Machine) -> Outcome<()> {
    let (finished, ending) = compiler::finish_code(machine)?;
    match ending {
        Ending::Reveal(word) => machine.dictionary.reveal(word),
        // Its xt was given before anything was known of it.
        Ending::Nothing => _ = machine.give_xt(finished),
        Ending::Quotation(_) => return Err(mismatch("a [: lacks its ;]")),
    }
    machine.registers().state.set(0);
    Ok(())
}

fn end_quotation(machine: &mut Machine) -> Outcome<()> {
    let Ending::Quotation(state) = compiler::definition(machine)?.ending else { return Err(mismatch(";] has no [:")) };
    let word = compiler::finish_code(machine)?.0;
    machine.registers().state.set(state);
    let xt = machine.give_xt(word);
    if state == 0 { machine.push(xt) } else { compiler::emit(machine, Op::Literal(xt)) }
}

fn does(machine: &mut Machine) -> Outcome<()> {
    if compiler::open_definitions(machine).is_empty() {
        let part = compiler::add_word(machine, b"DOES>", Action::Unfinished)?;
        machine.push_word(part).and_then(|()| set_does(machine))?;
        compiler::begin_definition(machine, part, Ending::Nothing);
        return Ok(());
    }
    hand_on(machine, &"DOES>", machine.dictionary.builtin(Builtin::Does))
}

/// Makes the rest of the definition a word of its own, whose xt the part before it hands to `taker`.
pub fn hand_on(machine: &mut Machine, syntax: &'static &'static str, taker: WordId) -> Outcome<()> {
    compiler::definition(machine)?;
    let part = compiler::add_word(machine, syntax.as_bytes(), Action::Unfinished)?;
    compiler::emit_as(machine, syntax, &[Op::Literal(machine.dictionary.xt(part)), Op::Call(taker)])?;
    let (defining, ending) = compiler::finish_code(machine)?;
    if let Ending::Quotation(_) = ending {
        return Err(mismatch(&format!("{syntax} cannot stand in a quotation")));
    }
    machine.dictionary[part].location = machine.dictionary[defining].location;
    let state = machine.registers().state.get();
    compiler::begin_definition(machine, part, ending);
    machine.registers().state.set(state);
    Ok(())
}

fn not_created(machine: &Machine, word: WordId) -> Throw {
    Throw::with(code::NOT_CREATED, format!("{} was not made by CREATE", machine.dictionary.shown(word)))
}

fn set_does(machine: &mut Machine) -> Outcome<()> {
    let (part, latest) = (machine.pop_word()?, machine.dictionary.latest);
    if !matches!(machine.dictionary[latest].action, Action::Created(_) | Action::Constant(_) | Action::Value) {
        return Err(not_created(machine, latest));
    }
    machine.dictionary.set_action(latest, Action::Created(Some(part)));
    machine.jit.forget_from(latest);
    Ok(())
}

fn compile_literal(machine: &mut Machine) -> Outcome<()> {
    machine.pop().and_then(|value| compiler::emit(machine, Op::Literal(value)))
}

fn synonym(machine: &mut Machine) -> Outcome<()> {
    let name = compiler::new_name(machine)?;
    let old = recognition::tick_name(machine)?;
    let Word { compilation, compile_only, .. } = machine.dictionary[old];
    let original = machine.dictionary.original(old);
    let word = compiler::define(machine, &name, Action::Synonym(original), &[])?;
    machine.dictionary.set_body(word, machine.dictionary.body(original));
    (machine.dictionary[word].compilation, machine.dictionary[word].compile_only) = (compilation, compile_only);
    Ok(())
}

fn marker(machine: &mut Machine) -> Outcome<()> {
    let restore = restoring(machine)?;
    compiler::define_next(machine, restore, &[]).map(drop)
}

/// The action of a marker that is the next word to be added.
pub fn restoring(machine: &Machine) -> Outcome<Action> {
    let (first, dictionary) = (machine.dictionary.count(), &machine.dictionary);
    let lists = (dictionary.order.clone(), dictionary.current, dictionary.list_count);
    let (recognizers, included) = (recognition::save_recognizers(machine)?, machine.state::<Sources>().included.len());
    let restore = move |machine: &mut Machine| {
        super::forget(machine, first)?;
        (machine.dictionary.order, machine.dictionary.current, machine.dictionary.list_count) = lists.clone();
        machine.state_mut::<Sources>().included.truncate(included);
        recognition::restore_recognizers(machine, &recognizers)
    };
    Ok(Action::Closure(Arc::new(restore)))
}

fn store_to(machine: &mut Machine) -> Outcome<()> {
    let name = input::expect_name(machine)?;
    let (word, setter) = settable(machine, &name)?;
    machine.push(machine.dictionary.body(word))?;
    // The common case needs no native code.
    if setter == machine.dictionary.builtin(Builtin::Store) {
        return machine.pop_all().and_then(|[value, body]| memory::store(body, value));
    }
    machine.run(setter)
}

fn compile_to(machine: &mut Machine) -> Outcome<()> {
    let name = input::expect_name(machine)?;
    compile_store(machine, &name)
}

fn compile_store(machine: &mut Machine, name: &Text) -> Outcome<()> {
    match compiler::find_local(machine, name) {
        Some(slot) if !matches!(slot.kind, LocalKind::Buffer(_)) => compiler::emit_store_to(machine, slot),
        _ => {
            let (word, setter) = settable(machine, name)?;
            compiler::emit_as(machine, &"TO", &[Op::Literal(machine.dictionary.body(word)), Op::Call(setter)])
        }
    }
}

fn add_to(machine: &mut Machine, amount: Option<i64>, is_compiling: bool) -> Outcome<()> {
    let name = input::expect_name(machine)?;
    let local = compiler::find_local(machine, &name).filter(|_| is_compiling);
    let (fetch, is_float) = match local {
        Some(slot) if compiler::definition(machine)?.parts_of(slot).count() > 1 => {
            return Err(Throw::with(code::BAD_NAME, format!("{} is a double: write D+ and TO", shown(&name))));
        }
        Some(slot) => (Op::GetLocal(slot), slot.kind == LocalKind::Float),
        None => match settable(machine, &name)? {
            (word, setter) if setter == machine.dictionary.builtin(Builtin::FloatStore) => (Op::Call(word), true),
            (word, _) if matches!(machine.dictionary[word].action, Action::Value) => (Op::Call(word), false),
            _ => {
                return Err(Throw::with(
                    code::BAD_NAME,
                    format!("{} is not a number that can be added to", shown(&name)),
                ));
            }
        },
    };
    let amount = amount.map(|amount| if is_float { Op::Float(amount as f64) } else { Op::Literal(amount) });
    let mut sum = amount
        .into_iter()
        .chain([fetch, compiler::call_of(machine, if is_float { Builtin::FloatPlus } else { Builtin::Plus })]);
    if is_compiling {
        return sum.try_for_each(|op| compiler::emit(machine, op)).and_then(|()| compile_store(machine, &name));
    }
    let (word, setter) = settable(machine, &name)?;
    sum.chain([Op::Literal(machine.dictionary.body(word)), Op::Call(setter)]).try_for_each(|op| machine.step(op))
}

fn begin_nameless(machine: &mut Machine, ending: Ending) -> Outcome<WordId> {
    const DEEPEST: usize = 256;
    if compiler::open_definitions(machine).len() >= DEEPEST {
        return Err(Throw::with(code::COMPILER_NESTING, format!("definitions may nest {DEEPEST} deep at most")));
    }
    let word = compiler::add_word(machine, b"", Action::Unfinished)?;
    compiler::begin_definition(machine, word, ending);
    Ok(word)
}

fn latest_mut(machine: &mut Machine) -> Outcome<&mut Word> {
    match machine.dictionary.latest {
        0 => Err(Throw::with(code::BAD_NAME, "nothing has been defined yet")),
        latest => Ok(&mut machine.dictionary[latest]),
    }
}

/// The xt that a deferred word starts with.
pub fn unset_action(machine: &mut Machine, name: &[u8]) -> Outcome<i64> {
    let message = format!("the deferred word {0} has no action yet: give it one with ' word IS {0}", shown(name));
    let complain = move |_: &mut Machine| Err(Throw::with(code::UNSUPPORTED, message.clone()));
    let word = machine.dictionary.add_builtin("", false, Action::Closure(Arc::new(complain)))?;
    Ok(machine.dictionary.xt(word))
}

fn settable(machine: &mut Machine, name: &Text) -> Outcome<(WordId, WordId)> {
    let word = recognition::recognize_word(machine, name).map(|word| machine.dictionary.original(word))?;
    match machine.dictionary[word].setter {
        0 => Err(Throw::with(code::BAD_NAME, format!("{} is not a value, a local or a deferred word", shown(name)))),
        setter => Ok((word, setter)),
    }
}

fn deferred_cell(machine: &Machine, word: WordId) -> Outcome<i64> {
    match machine.dictionary[machine.dictionary.original(word)].action {
        Action::Defer => Ok(machine.dictionary.body(word)),
        _ => Err(Throw::with(code::BAD_NAME, format!("{} is not a deferred word", machine.dictionary.shown(word)))),
    }
}
