//! The words of the recognizers, in the committee's names of 2025. `recognizers.fth` builds the older names on them.

use super::numbers::{Number, parse_number};
use super::search::VOCABULARY;
use super::{Entry, compiling, floats, word};
use crate::ir::{Builtin, Op, WordId};
use crate::runtime::{Action, Machine, Text};
use crate::sys::memory;
use crate::text::recognition::{self, Mode, OWN_MARK, RFD_MARK, SEQUENCE, Tokens};
use crate::text::{compiler, input};
use crate::throw::{Outcome, Throw, code};

const LONGEST_SEQUENCE: usize = 4096;
const STANDARD_ORDER: [Builtin; 7] = [
    Builtin::RecName,
    Builtin::RecVocdot,
    Builtin::RecNumber,
    Builtin::RecFloat,
    Builtin::RecVariadic,
    Builtin::RecCallback,
    Builtin::RecAddress,
];

pub const WORDS: &[Entry] = &[
    word(
        "rec-name",
        "( c-addr u -- nt translate-name | translate-none )",
        "Recognize a local, or a word in the search order.",
        |m| {
            let name = m.pop_string()?;
            recognition::translate_name(m, &name).and_then(|token| m.push(token))
        },
    ),
    word(
        "rec-find",
        "( c-addr u -- xt +-1 rectype-xt | rectype-null )",
        "Recognize a word, as FIND gives it.",
        rec_find,
    ),
    word("rec-vocdot", "( c-addr u -- nt translate-name | translate-none )", "Recognize vocabulary.word.", |m| {
        let name = m.pop_string()?;
        recognition::push_name_translation(m, find_dotted(m, &name))
    }),
    word(
        "rec-number",
        "( c-addr u -- n translate-cell | d translate-dcell | translate-none )",
        "Recognize an integer.",
        |m| {
            let (text, tokens) = (m.pop_string()?, *recognition::tokens(m));
            match parse_number(&text, m.registers().base.get()) {
                Some(Number::Single(number)) => m.push_all([number, tokens.cell]),
                Some(Number::Double(number)) => m.push_double(number).and_then(|()| m.push(tokens.double)),
                None => m.push(tokens.none),
            }
        },
    ),
    word(
        "rec-float",
        "( c-addr u -- translate-float | translate-none ) ( F: -- r | )",
        "Recognize a float, in decimal BASE.",
        |m| match floats::parse_literal(&m.pop_string()?).filter(|_| m.registers().base.get() == 10) {
            Some(float) => m.push_float(float).and_then(|()| m.push(recognition::tokens(m).float)),
            None => m.push(recognition::tokens(m).none),
        },
    ),
    word(
        "rec-sequence:",
        "( xtu ... xt1 u \"name\" -- )",
        "Define a recognizer that tries xt1 first, then the others.",
        |m| {
            let sequence = m.pop_counted().map(|members| recognition::new_sequence(m, members))?;
            compiler::define_next(m, sequence, &[]).map(drop)
        },
    ),
    word("stack", "( size -- set )", "Make an empty recognizer set, which is the xt of a sequence.", |m| {
        let sequence = m.pop().map(|_| recognition::new_sequence(m, Vec::new()))?;
        compiler::add_word(m, b"", sequence).and_then(|word| m.push_word(word))
    }),
    word("get-recs", "( sequence -- xtu ... xt1 u )", "The members of a sequence.", |m| {
        let members = pop_sequence(m).map(|index| recognition::members(m, index).to_vec())?;
        members.iter().rev().chain([&(members.len() as i64)]).try_for_each(|&cell| m.push(cell))
    }),
    word("set-recs", "( xtu ... xt1 u sequence -- )", "Set the members of a sequence.", |m| {
        let (index, members) = (pop_sequence(m)?, m.pop_counted()?);
        change(m, index, |all| *all = members)
    }),
    word("+stack-top", "( xt set -- )", "Add a recognizer that is tried first.", |m| {
        let (index, xt) = (pop_sequence(m)?, m.pop()?);
        change(m, index, |all| {
            all.retain(|&own| own != xt);
            all.insert(0, xt)
        })
    }),
    word("+stack-bot", "( xt set -- )", "Add a recognizer that is tried last.", |m| {
        let (index, xt) = (pop_sequence(m)?, m.pop()?);
        change(m, index, |all| {
            all.retain(|&own| own != xt);
            all.push(xt)
        })
    }),
    word("-stack", "( xt set -- )", "Remove a recognizer.", |m| {
        let (index, xt) = (pop_sequence(m)?, m.pop()?);
        change(m, index, |all| all.retain(|&own| own != xt))
    }),
    word("recs", "( -- )", "Print the recognizers of the text interpreter, the first one first.", |m| {
        let names = recognizer_names(m, memory::fetch(recognition::current_cell(m))?, 0);
        m.write(names)
    }),
    word("interpreting", "( i*x token -- j*x )", "Perform a translation's interpretation action.", |m| {
        m.pop().and_then(|token| recognition::translate(m, token, Mode::Interpret))
    }),
    word("compiling", "( i*x token -- j*x )", "Perform its compilation action.", |m| {
        m.pop().and_then(|token| recognition::translate(m, token, Mode::Compile))
    }),
    word("postponing", "( i*x token -- j*x )", "Perform its postpone action.", |m| {
        m.pop().and_then(|token| recognition::translate(m, token, Mode::Postpone))
    }),
    compiling(
        "postpone",
        "( \"name\" -- )",
        "Compile the compilation behaviour of whatever the recognizers make of the name.",
        |m| input::expect_name(m).and_then(|name| postpone(m, &name)),
    ),
    compiling("]]", "( \"names [[\" -- )", "POSTPONE every name up to [[.", |m| {
        loop {
            match input::parse_name_refilling(m)?.ok_or_else(|| Throw::with(code::END_OF_FILE, "]] lacks its [["))? {
                name if *name == *b"[[" => return Ok(()),
                name => postpone(m, &name)?,
            }
        }
    }),
    word(
        "translate:",
        "( interpret-xt compile-xt postpone-xt \"name\" -- )",
        "Define a token; its postpone action does the whole job.",
        |m| define_token(m, 0),
    ),
    word(
        "rectype:",
        "( interpret-xt compile-xt postpone-xt \"name\" -- )",
        "Define a token by the RfD: POSTPONE runs the third action, then compiles the second.",
        |m| define_token(m, RFD_MARK),
    ),
    word("rectype>post", "( token -- xt )", "The postpone action, in the RfD's sense.", |m| {
        let token = m.pop()?;
        m.push(recognition::rfd_postpone_action(token)?)
    }),
    word("(undefined)", "( -- )", "", |_| Err(Throw::new(code::UNDEFINED))),
    word("(nothing)", "( -- )", "", |_| Ok(())),
    word("(interpret-name)", "( nt -- )", "", |m| m.pop_word().and_then(|word| recognition::interpret_name(m, word))),
    word("(compile-name)", "( nt -- )", "", |m| m.pop_word().and_then(|word| compiler::compile_name(m, word))),
    word("(postpone-name)", "( nt -- )", "", |m| m.pop_word().and_then(|word| postpone_name(m, word))),
    word("(interpret-xt)", "( xt +-1 -- )", "", |m| {
        m.pop()?;
        m.run_builtin(Builtin::InterpretName)
    }),
    word("(compile-xt)", "( xt +-1 -- )", "", |m| {
        let (timing, word) = (m.pop()?, m.pop_word()?);
        if timing > 0 {
            m.run(m.dictionary.compile_time_word(word).unwrap_or(word))
        } else {
            compiler::compile_call(m, word)
        }
    }),
    word("(postpone-xt)", "( xt +-1 -- )", "", |m| postpone_data(m, Builtin::CompileDouble, Builtin::CompileXt)),
    word("(postpone-cell)", "( x -- )", "", |m| postpone_data(m, Builtin::CompileCell, Builtin::CompileCell)),
    word("(postpone-double)", "( d -- )", "", |m| postpone_data(m, Builtin::CompileDouble, Builtin::CompileDouble)),
    word("(postpone-float)", "( F: r -- )", "", |m| postpone_data(m, Builtin::CompileFloat, Builtin::CompileFloat)),
    word("(compile-local)", "( index -- )", "", |m| {
        let index = m.pop()?;
        let slot = compiler::definition(m)?.local(index as usize).ok_or_else(|| Throw::new(code::BAD_NAME))?;
        compiler::emit_fetch_of(m, slot)
    }),
    word("(misused-local)", "( index -- )", "", |_| {
        Err(Throw::with(code::COMPILE_ONLY, "a local has a value only while its definition runs"))
    }),
];

fn define_token(machine: &mut Machine, mark: i64) -> Outcome<()> {
    let [interpret, compile, postpone] = machine.pop_all()?;
    compiler::define_next(machine, Action::Created(None), &[interpret, compile, postpone, mark]).map(drop)
}

fn postpone(machine: &mut Machine, name: &Text) -> Outcome<()> {
    let token = recognition::recognize(machine, name)?;
    recognition::translate_or_refuse(machine, name, token, Mode::Postpone)
}

fn postpone_data(machine: &mut Machine, store: Builtin, compile: Builtin) -> Outcome<()> {
    machine.run_builtin(store)?;
    compiler::emit_builtin(machine, compile)
}

fn rec_find(machine: &mut Machine) -> Outcome<()> {
    let name = machine.pop_string()?;
    match recognition::translate_name(machine, &name)? {
        token if token == recognition::tokens(machine).name => {
            let word = machine.pop_word()?;
            let timing = if machine.dictionary.compile_time_word(word).is_some() { 1 } else { -1 };
            machine.push_all([
                machine.dictionary.xt(machine.dictionary.token_of(word)),
                timing,
                recognition::tokens(machine).xt,
            ])
        }
        token => machine.push(token),
    }
}

/// `vocabulary.word`, where the word may again be such a pair.
fn find_dotted(machine: &Machine, mut name: &[u8]) -> Option<WordId> {
    let (dictionary, mut list) = (&machine.dictionary, None);
    loop {
        let dot = name.iter().position(|&byte| byte == b'.')?;
        let holder =
            list.map_or_else(|| dictionary.find(&name[..dot]), |list| dictionary.find_in(list, &name[..dot]))?;
        let inner = VOCABULARY.number_of(&dictionary[dictionary.original(holder)].action)?;
        (name, list) = (&name[dot + 1..], Some(inner));
        if let Some(word) = dictionary.find_in(inner, name) {
            return Some(word);
        }
    }
}

pub fn start(machine: &mut Machine) -> Outcome<()> {
    let mut token = |name: &str, actions: [Builtin; 4]| {
        let [interpret, compile, postpone, store] =
            actions.map(|action| machine.dictionary.xt(machine.dictionary.builtin(action)));
        let token = machine.dictionary.append_cells(&[interpret, compile, postpone, OWN_MARK, store])?;
        machine.dictionary.add_builtin(name, false, Action::Constant(token)).map(|_| token)
    };
    let tokens = Tokens {
        none: token("none-token", [Builtin::Undefined; 4])?,
        name: token(
            "name-token",
            [Builtin::InterpretName, Builtin::CompileName, Builtin::PostponeName, Builtin::CompileCell],
        )?,
        cell: token(
            "cell-token",
            [Builtin::Nothing, Builtin::CompileCell, Builtin::PostponeCell, Builtin::CompileCell],
        )?,
        double: token(
            "double-token",
            [Builtin::Nothing, Builtin::CompileDouble, Builtin::PostponeDouble, Builtin::CompileDouble],
        )?,
        float: token(
            "float-token",
            [Builtin::Nothing, Builtin::CompileFloat, Builtin::PostponeFloat, Builtin::CompileFloat],
        )?,
        xt: token("xt-token", [Builtin::InterpretXt, Builtin::CompileXt, Builtin::PostponeXt, Builtin::CompileDouble])?,
        local: token("", [Builtin::MisusedLocal, Builtin::CompileLocal, Builtin::MisusedLocal, Builtin::MisusedLocal])?,
        member: token("", [Builtin::Member, Builtin::Undefined, Builtin::Undefined, Builtin::Undefined])?,
    };
    let members = STANDARD_ORDER.map(|name| machine.dictionary.xt(machine.dictionary.builtin(name)));
    let sequence = recognition::new_sequence(machine, members.into());
    let standard = machine.dictionary.add_builtin("", false, sequence)?;
    let standard = machine.dictionary.xt(standard);
    let current = machine.dictionary.append_cells(&[standard])?;
    recognition::install(machine, tokens, current);
    // One cell under two names: a set of the RfD is the xt of a sequence.
    for (name, action) in [("(rec-forth)", Action::Defer), ("(forth-recognizer)", Action::Value)] {
        let word = machine.dictionary.add_builtin(name, false, action)?;
        machine.dictionary.set_body(word, current);
        compiler::give_setter(machine, word, Builtin::Store);
    }
    Ok(())
}

fn postpone_name(machine: &mut Machine, word: WordId) -> Outcome<()> {
    match machine.dictionary.compile_time_word(word) {
        Some(at_compile_time) => compiler::emit(machine, Op::Call(at_compile_time)),
        None => compiler::emit_as(
            machine,
            &"POSTPONE",
            &[Op::Literal(machine.dictionary.xt(word)), compiler::call_of(machine, Builtin::Compile)],
        ),
    }
}

/// Takes a sequence, or a deferred word that is set to one.
fn pop_sequence(machine: &mut Machine) -> Outcome<u32> {
    let mut word = machine.pop_word().map(|word| machine.dictionary.original(word))?;
    if let Action::Defer = machine.dictionary[word].action {
        word = machine.dictionary.word_of(memory::fetch(machine.dictionary.body(word))?)?;
    }
    match SEQUENCE.number_of(&machine.dictionary[word].action) {
        Some(index) => Ok(index),
        None => Err(Throw::with(
            code::TYPE_MISMATCH,
            format!("{} is not a recognizer sequence", machine.dictionary.shown(word)),
        )),
    }
}

fn change(machine: &mut Machine, index: u32, edit: impl FnOnce(&mut Vec<i64>)) -> Outcome<()> {
    let mut members = recognition::members(machine, index).to_vec();
    edit(&mut members);
    if members.len() > LONGEST_SEQUENCE {
        return Err(Throw::with(-80, format!("a sequence may have {LONGEST_SEQUENCE} recognizers at most")));
    }
    recognition::set_members(machine, index, members);
    Ok(())
}

fn recognizer_names(machine: &Machine, xt: i64, depth: usize) -> String {
    const DEEPEST: usize = 4;
    match machine.dictionary.try_word_of(xt).map(|word| (word, SEQUENCE.number_of(&machine.dictionary[word].action))) {
        Some((_, Some(index))) if depth < DEEPEST => {
            let members = recognition::members(machine, index).iter();
            let names: String = members.map(|&member| recognizer_names(machine, member, depth + 1)).collect();
            if depth == 0 { names } else { format!("( {names}) ") }
        }
        Some((word, _)) => machine.dictionary.shown(word) + " ",
        None => format!("${xt:X} "),
    }
}
