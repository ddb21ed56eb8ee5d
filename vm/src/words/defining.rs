//! Words that define words, and that compile into them.

use super::{Entry, compiling, dual, immediate, word};
use crate::compiler::{Ending, LocalKind, Op, mismatch};
use crate::dictionary::{Action, Compilation, FORTH_LIST, INTERNAL_LIST, Word, WordId};
use crate::machine::Machine;
use crate::native::memory;
use crate::throw::{Outcome, Throw, code, shown};
use std::sync::Arc;

pub const WORDS: &[Entry] = &[
    word(":", "( \"name\" -- )", "Begin a definition.", colon),
    word(":noname", "( -- xt )", "Begin a definition without a name.", |m| {
        let word = m.begin_nameless(Ending::Nothing)?;
        m.dictionary.latest = word;
        m.push_word(word)
    }),
    compiling(";", "( -- )", "End a definition.", semicolon),
    immediate("[:", "( -- )", "Begin a quotation, a nameless definition inside another.", |m| {
        m.begin_nameless(Ending::Quotation(m.registers().state.get())).map(drop)
    }),
    compiling(";]", "( -- xt )", "End a quotation.", end_quotation),
    word("create", "( \"name\" -- )", "Define a word that gives the address of the data that follows.", |m| {
        m.define_next(Action::Created(None), &[]).map(drop)
    }),
    word("($create)", "( c-addr u -- )", "CREATE, with the name on the stack.", |m| {
        let name = m.pop_string()?;
        m.define(name, Action::Created(None), &[]).map(drop)
    }),
    compiling("does>", "( -- addr )", "Make the rest of the definition the action of the latest created word.", does),
    compiling("interp>", "( -- addr )", "DOES>, under the name that VFX pairs with SET-COMPILER.", does),
    word("(does)", "( xt -- )", "", set_does),
    word("variable", "( \"name\" -- )", "Define a cell.", |m| m.define_next(Action::Created(None), &[0]).map(drop)),
    word("constant", "( x \"name\" -- )", "Define a word that gives x.", |m| {
        let x = m.pop()?;
        m.define_next(Action::Constant(x), &[x]).map(drop)
    }),
    word("fconstant", "( \"name\" -- ) ( F: r -- )", "Define a word that gives r.", |m| {
        let r = m.pop_float()?;
        m.define_next(Action::FloatConstant(r), &[r.to_bits() as i64]).map(drop)
    }),
    word("value", "( x \"name\" -- )", "Define a word that gives x, until TO changes it.", |m| {
        let x = m.pop()?;
        m.define_next(Action::Value, &[x]).map(|word| m.give_setter(word, "!"))
    }),
    word("defer", "( \"name\" -- )", "Define a word whose action IS sets.", |m| {
        let name = m.expect_name()?;
        let unset = m.unset_action(name)?;
        m.define(name, Action::Defer, &[unset]).map(|word| m.give_setter(word, "!"))
    }),
    word("synonym", "( \"new\" \"old\" -- )", "Define another name for a word.", synonym),
    word("alias", "( xt \"name\" -- )", "Define a name for an xt.", |m| {
        let original = m.pop_word().map(|word| m.dictionary.original(word))?;
        m.define_next(Action::Synonym(original), &[]).map(drop)
    }),
    word(
        "marker",
        "( \"name\" -- )",
        "Define a word that removes itself and all that follows, and restores the search and recognizer orders.",
        marker,
    ),
    word("forget", "( \"name\" -- )", "Remove a word and all later ones.", |m| {
        m.find_next().and_then(|word| m.forget(word))
    }),
    word("immediate", "( -- )", "Make the latest word run when it is met in a definition.", |m| {
        m.latest_mut().map(|word| word.compilation = Compilation::Immediate)
    }),
    word("compile-only", "( -- )", "Make it an error to interpret the latest word.", |m| {
        m.latest_mut().map(|word| word.compile_only = true)
    }),
    word("ndcs:", "( -- )", "Begin the compilation behaviour of the latest word.", |m| {
        m.latest_mut()?;
        let behaviour = m.begin_nameless(Ending::Nothing)?;
        m.latest_mut().map(|word| word.compilation = Compilation::Dual(behaviour))
    }),
    word("set-compiler", "( xt -- )", "Make xt ( xt -- ) compile the latest word, in place of COMPILE,.", |m| {
        let compiler = m.pop_word()?;
        m.latest_mut().map(|word| word.compiler = compiler)
    }),
    word("set-to", "( xt -- )", "Make TO of the latest word run xt ( x body -- ).", |m| {
        let setter = m.pop_word()?;
        m.latest_mut().map(|word| word.setter = setter)
    }),
    word("latest-xt", "( -- xt )", "The latest definition.", |m| m.push_word(m.dictionary.latest)),
    word("'", "( \"name\" -- xt )", "The execution token of a word, found by the recognizers.", |m| {
        m.tick().and_then(|word| m.push_word(word))
    }),
    compiling("[']", "( \"name\" -- xt )", "Compile a word's execution token.", |m| {
        let word = m.tick()?;
        m.emit(Op::Literal(m.dictionary.xt(word)))
    }),
    compiling("[compile]", "( \"name\" -- )", "Compile a word even if it is immediate.", |m| {
        let word = m.find_next()?;
        m.compile_call(m.compile_time_word(word).unwrap_or(word))
    }),
    word("compile,", "( xt -- )", "Compile a call.", |m| m.pop_word().and_then(|word| m.compile_call(word))),
    compiling("recurse", "( -- )", "Call the current definition.", |m| {
        let word = m.definition()?.word;
        m.emit(Op::Call(word))
    }),
    compiling("literal", "( x -- )", "Compile a number.", compile_literal),
    word("lit,", "( x -- )", "Compile a number; not immediate.", compile_literal),
    word("clit,", "( x -- )", "LIT, as VFX calls it.", compile_literal),
    word("2lit,", "( d -- )", "Compile two cells.", |m| {
        m.pop_all().and_then(|[low, high]| {
            m.emit(Op::Literal(low))?;
            m.emit(Op::Literal(high))
        })
    }),
    word("flit,", "( F: r -- )", "Compile a float.", |m| m.pop_float().and_then(|r| m.emit(Op::Float(r)))),
    immediate("[", "( -- )", "Interpret what follows.", |m| {
        m.registers().state.set(0);
        Ok(())
    }),
    word("]", "( -- )", "Compile what follows.", |m| {
        m.registers().state.set(-1);
        Ok(())
    }),
    word("?exec", "( -- )", "Throw while compiling.", |m| m.refuse_compiling()),
    word("?comp", "( -- )", "Throw while interpreting.", |m| {
        if m.is_compiling() { Ok(()) } else { Err(Throw::new(code::COMPILE_ONLY)) }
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
        |m| m.find_next().and_then(|word| m.deferred_cell(word)).and_then(memory::fetch).and_then(|xt| m.push(xt)),
        |m| {
            let cell = m.find_next().and_then(|word| m.deferred_cell(word))?;
            m.emit(Op::Literal(cell))?;
            m.emit_builtin("@")
        },
    ),
    word("(deferred)", "( xt -- addr )", "", |m| {
        let cell = m.pop_word().and_then(|word| m.deferred_cell(word))?;
        m.push(cell)
    }),
    word("(no-body)", "( xt -- )", "", |m| {
        let word = m.pop_word()?;
        Err(not_created(m, word))
    }),
    word("(cells-variable)", "( n \"name\" -- )", "", |m| {
        let count = m.pop()?;
        m.define_next(Action::Created(None), &vec![0; count as usize]).map(drop)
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
    let name = machine.expect_name()?;
    machine.refuse_nesting(name)?;
    let word = machine.add_word(name, Action::Unfinished)?;
    machine.dictionary.latest = word;
    machine.begin_definition(word, Ending::Reveal(word));
    Ok(())
}

fn semicolon(machine: &mut Machine) -> Outcome<()> {
    match machine.finish_code()?.1 {
        Ending::Reveal(word) => machine.dictionary.reveal(word),
        Ending::Nothing => {}
        Ending::Quotation(_) => return Err(mismatch("a [: lacks its ;]")),
    }
    machine.registers().state.set(0);
    Ok(())
}

fn end_quotation(machine: &mut Machine) -> Outcome<()> {
    let Ending::Quotation(state) = machine.definition()?.ending else { return Err(mismatch(";] has no [:")) };
    let word = machine.finish_code()?.0;
    machine.registers().state.set(state);
    if state == 0 { machine.push_word(word) } else { machine.emit(Op::Literal(machine.dictionary.xt(word))) }
}

/// The part after `DOES>` is a word of its own, which the defining word hands to `(does)`.
fn does(machine: &mut Machine) -> Outcome<()> {
    machine.definition()?;
    let part = machine.add_word(b"DOES>", Action::Unfinished)?;
    machine.emit_as(&"DOES>", &[Op::Literal(machine.dictionary.xt(part)), machine.call_of("(does)")])?;
    let (defining, ending) = machine.finish_code()?;
    if let Ending::Quotation(_) = ending {
        return Err(mismatch("DOES> cannot stand in a quotation"));
    }
    machine.dictionary[part].location = machine.dictionary[defining].location;
    let state = machine.registers().state.get();
    machine.begin_definition(part, ending);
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
    machine.pop().and_then(|value| machine.emit(Op::Literal(value)))
}

fn synonym(machine: &mut Machine) -> Outcome<()> {
    let name = machine.expect_name()?;
    let old = machine.tick_name()?;
    let Word { compilation, compile_only, .. } = machine.dictionary[old];
    let original = machine.dictionary.original(old);
    let word = machine.define(name, Action::Synonym(original), &[])?;
    machine.dictionary.set_body(word, machine.dictionary.body(original));
    (machine.dictionary[word].compilation, machine.dictionary[word].compile_only) = (compilation, compile_only);
    Ok(())
}

fn marker(machine: &mut Machine) -> Outcome<()> {
    let (first, dictionary) = (machine.dictionary.count(), &machine.dictionary);
    let lists = (dictionary.order.clone(), dictionary.current, dictionary.list_count);
    let (recognizers, included) = (machine.save_recognizers()?, machine.sources.included.len());
    let restore = move |machine: &mut Machine| {
        machine.forget(first)?;
        (machine.dictionary.order, machine.dictionary.current, machine.dictionary.list_count) = lists.clone();
        machine.sources.included.truncate(included);
        machine.restore_recognizers(&recognizers)
    };
    machine.define_next(Action::Closure(Arc::new(restore)), &[]).map(drop)
}

fn store_to(machine: &mut Machine) -> Outcome<()> {
    let name = machine.expect_name()?;
    let (word, setter) = machine.settable(name)?;
    machine.push(machine.dictionary.body(word))?;
    // The common case needs no native code.
    if setter == machine.dictionary.builtin("!") {
        return machine.pop_all().and_then(|[value, body]| memory::store(body, value));
    }
    machine.run(setter)
}

fn compile_to(machine: &mut Machine) -> Outcome<()> {
    let name = machine.expect_name()?;
    compile_store(machine, name)
}

fn compile_store(machine: &mut Machine, name: &[u8]) -> Outcome<()> {
    match machine.find_local(name) {
        Some(slot) if !matches!(slot.kind, LocalKind::Buffer(_)) => machine.emit(Op::SetLocal(slot)),
        _ => {
            let (word, setter) = machine.settable(name)?;
            machine.emit_as(&"TO", &[Op::Literal(machine.dictionary.body(word)), Op::Call(setter)])
        }
    }
}

fn add_to(machine: &mut Machine, amount: Option<i64>, is_compiling: bool) -> Outcome<()> {
    let name = machine.expect_name()?;
    let local = machine.find_local(name).filter(|_| is_compiling);
    let (fetch, is_float) = match local {
        Some(slot) => (Op::GetLocal(slot), slot.kind == LocalKind::Float),
        None => match machine.settable(name)? {
            (word, setter) if setter == machine.dictionary.builtin("f!") => (Op::Call(word), true),
            (word, _) if matches!(machine.dictionary[word].action, Action::Value) => (Op::Call(word), false),
            _ => {
                return Err(Throw::with(
                    code::BAD_NAME,
                    format!("{} is not a number that can be added to", shown(name)),
                ));
            }
        },
    };
    let amount = amount.map(|amount| if is_float { Op::Float(amount as f64) } else { Op::Literal(amount) });
    let mut sum = amount.into_iter().chain([fetch, machine.call_of(if is_float { "f+" } else { "+" })]);
    if is_compiling {
        return sum.try_for_each(|op| machine.emit(op)).and_then(|()| compile_store(machine, name));
    }
    let (word, setter) = machine.settable(name)?;
    sum.chain([Op::Literal(machine.dictionary.body(word)), Op::Call(setter)]).try_for_each(|op| machine.step(&op))
}

impl Machine {
    /// The word that the next name stands for in the search order.
    pub fn find_next(&mut self) -> Outcome<WordId> {
        let name = self.expect_name()?;
        self.dictionary.find(name).ok_or_else(|| Throw::undefined(name))
    }

    pub fn refuse_compiling(&self) -> Outcome<()> {
        if self.is_compiling() {
            Err(Throw::with(code::COMPILER_NESTING, "this works only outside a definition"))
        } else {
            Ok(())
        }
    }

    fn begin_nameless(&mut self, ending: Ending) -> Outcome<WordId> {
        const DEEPEST: usize = 256;
        if self.definitions.len() >= DEEPEST {
            return Err(Throw::with(code::COMPILER_NESTING, format!("definitions may nest {DEEPEST} deep at most")));
        }
        let word = self.add_word(b"", Action::Unfinished)?;
        self.begin_definition(word, ending);
        Ok(word)
    }

    fn latest_mut(&mut self) -> Outcome<&mut Word> {
        match self.dictionary.latest {
            0 => Err(Throw::with(code::BAD_NAME, "nothing has been defined yet")),
            latest => Ok(&mut self.dictionary[latest]),
        }
    }

    pub fn give_setter(&mut self, word: WordId, builtin: &str) {
        self.dictionary[word].setter = self.dictionary.builtin(builtin);
    }

    /// The xt that a deferred word starts with.
    pub fn unset_action(&mut self, name: &[u8]) -> Outcome<i64> {
        let message = format!("the deferred word {0} has no action yet: give it one with ' word IS {0}", shown(name));
        let complain = move |_: &mut Machine| Err(Throw::with(code::UNSUPPORTED, message.clone()));
        let word = self.add_builtin("", false, Action::Closure(Arc::new(complain)))?;
        Ok(self.dictionary.xt(word))
    }

    fn settable(&mut self, name: &[u8]) -> Outcome<(WordId, WordId)> {
        let word = self.recognize_word(name).map(|word| self.dictionary.original(word))?;
        match self.dictionary[word].setter {
            0 => {
                Err(Throw::with(code::BAD_NAME, format!("{} is not a value, a local or a deferred word", shown(name))))
            }
            setter => Ok((word, setter)),
        }
    }

    fn deferred_cell(&self, word: WordId) -> Outcome<i64> {
        match self.dictionary[self.dictionary.original(word)].action {
            Action::Defer => Ok(self.dictionary.body(word)),
            _ => Err(Throw::with(code::BAD_NAME, format!("{} is not a deferred word", self.dictionary.shown(word)))),
        }
    }

    fn forget(&mut self, first: WordId) -> Outcome<()> {
        if !(self.dictionary.builtin_count..self.dictionary.count()).contains(&first) {
            return Err(Throw::with(code::BAD_FORGET, "the system's own words cannot be removed"));
        }
        self.definitions.retain(|open| open.word < first);
        self.dictionary.truncate(first);
        self.linker.forget_from(first);
        self.free_code_from(first);
        Ok(())
    }
}
