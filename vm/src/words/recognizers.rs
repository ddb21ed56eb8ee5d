//! The recognizer mechanism, in the committee's words of 2025. `recognizers.fth` builds the older names on it.
//!
//! ```text
//! token -> | interpret xt | compile xt | postpone xt | mark | RfD's postpone xt |
//! ```
//! Any three xts make a token. The mark, which no chance value is likely to equal, tells the system's own tokens, and
//! those of the RfD, whose postpone action only stores the data.

use super::numbers::{Number, parse_number};
use super::{Entry, compiling, floats, word};
use crate::compiler::Op;
use crate::dictionary::{Action, WordId};
use crate::machine::Machine;
use crate::native::memory::{self, CELL};
use crate::throw::{Outcome, Throw, code, shown};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum Mode {
    Interpret,
    Compile,
    Postpone,
}

const OWN_MARK: i64 = 0x6F77_6E5F_746F_6B65;
const RFD_MARK: i64 = 0x7266_645F_746F_6B65;
const LONGEST_SEQUENCE: usize = 4096;
const STANDARD_ORDER: [&str; 6] = ["rec-name", "rec-vocdot", "rec-number", "rec-float", "rec-variadic", "rec-callback"];

#[derive(Clone, Copy, Default)]
pub struct Tokens {
    pub none: i64,
    pub name: i64,
    cell: i64,
    double: i64,
    float: i64,
    xt: i64,
    local: i64,
    pub member: i64,
}

#[derive(Default)]
pub struct Recognizers {
    pub tokens: Tokens,
    /// The cell of the deferred `rec-forth`.
    pub current: i64,
    rec_name: i64,
    /// The members of each sequence, in the order in which they are tried.
    sequences: Vec<Arc<[i64]>>,
}

pub struct Saved(i64, Vec<Arc<[i64]>>);

pub const WORDS: &[Entry] = &[
    word(
        "rec-name",
        "( c-addr u -- nt translate-name | translate-none )",
        "Recognize a local, or a word in the search order.",
        |m| {
            let name = m.pop_string()?;
            m.translate_name(name).and_then(|token| m.push(token))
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
        m.push_name_translation(find_dotted(m, name))
    }),
    word(
        "rec-number",
        "( c-addr u -- n translate-cell | d translate-dcell | translate-none )",
        "Recognize an integer.",
        |m| {
            let (text, tokens) = (m.pop_string()?, m.recognizers.tokens);
            match parse_number(text, m.registers().base.get()) {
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
        |m| match floats::parse_literal(m.pop_string()?).filter(|_| m.registers().base.get() == 10) {
            Some(float) => m.push_float(float).and_then(|()| m.push(m.recognizers.tokens.float)),
            None => m.push(m.recognizers.tokens.none),
        },
    ),
    word(
        "rec-sequence:",
        "( xtu ... xt1 u \"name\" -- )",
        "Define a recognizer that tries xt1 first, then the others.",
        |m| {
            let sequence = m.pop_counted().map(|members| m.new_sequence(members))?;
            m.define_next(sequence, &[]).map(drop)
        },
    ),
    word("stack", "( size -- set )", "Make an empty recognizer set, which is the xt of a sequence.", |m| {
        let sequence = m.pop().map(|_| m.new_sequence(Vec::new()))?;
        m.add_word(b"", sequence).and_then(|word| m.push_word(word))
    }),
    word("get-recs", "( sequence -- xtu ... xt1 u )", "The members of a sequence.", |m| {
        let members = m.pop_sequence().map(|index| m.recognizers.sequences[index].clone())?;
        members.iter().rev().chain([&(members.len() as i64)]).try_for_each(|&cell| m.push(cell))
    }),
    word("set-recs", "( xtu ... xt1 u sequence -- )", "Set the members of a sequence.", |m| {
        let (index, members) = (m.pop_sequence()?, m.pop_counted()?);
        m.change(index, |all| *all = members)
    }),
    word("+stack-top", "( xt set -- )", "Add a recognizer that is tried first.", |m| {
        let (index, xt) = (m.pop_sequence()?, m.pop()?);
        m.change(index, |all| {
            all.retain(|&own| own != xt);
            all.insert(0, xt)
        })
    }),
    word("+stack-bot", "( xt set -- )", "Add a recognizer that is tried last.", |m| {
        let (index, xt) = (m.pop_sequence()?, m.pop()?);
        m.change(index, |all| {
            all.retain(|&own| own != xt);
            all.push(xt)
        })
    }),
    word("-stack", "( xt set -- )", "Remove a recognizer.", |m| {
        let (index, xt) = (m.pop_sequence()?, m.pop()?);
        m.change(index, |all| all.retain(|&own| own != xt))
    }),
    word("recs", "( -- )", "Print the recognizers of the text interpreter, the first one first.", |m| {
        let names = m.recognizer_names(memory::fetch(m.recognizers.current)?, 0);
        m.write(names)
    }),
    word("interpreting", "( i*x token -- j*x )", "Perform a translation's interpretation action.", |m| {
        m.pop().and_then(|token| m.translate(token, Mode::Interpret))
    }),
    word("compiling", "( i*x token -- j*x )", "Perform its compilation action.", |m| {
        m.pop().and_then(|token| m.translate(token, Mode::Compile))
    }),
    word("postponing", "( i*x token -- j*x )", "Perform its postpone action.", |m| {
        m.pop().and_then(|token| m.translate(token, Mode::Postpone))
    }),
    compiling(
        "postpone",
        "( \"name\" -- )",
        "Compile the compilation behaviour of whatever the recognizers make of the name.",
        |m| m.expect_name().and_then(|name| postpone(m, name)),
    ),
    compiling("]]", "( \"names [[\" -- )", "POSTPONE every name up to [[.", |m| {
        loop {
            match m.parse_name_refilling()?.ok_or_else(|| Throw::with(code::END_OF_FILE, "]] lacks its [["))? {
                b"[[" => return Ok(()),
                name => postpone(m, name)?,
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
        m.push(token_cell(token, if token_cell(token, 3).is_ok_and(|mark| mark == OWN_MARK) { 4 } else { 2 })?)
    }),
    word("(undefined)", "( -- )", "", |_| Err(Throw::new(code::UNDEFINED))),
    word("(nothing)", "( -- )", "", |_| Ok(())),
    word("(interpret-name)", "( nt -- )", "", |m| m.pop_word().and_then(|word| m.interpret_name(word))),
    word("(compile-name)", "( nt -- )", "", |m| m.pop_word().and_then(|word| m.compile_name(word))),
    word("(postpone-name)", "( nt -- )", "", |m| m.pop_word().and_then(|word| m.postpone_name(word))),
    word("(interpret-xt)", "( xt +-1 -- )", "", |m| {
        m.pop()?;
        m.run_builtin("(interpret-name)")
    }),
    word("(compile-xt)", "( xt +-1 -- )", "", |m| {
        let (timing, word) = (m.pop()?, m.pop_word()?);
        if timing > 0 { m.run(m.compile_time_word(word).unwrap_or(word)) } else { m.compile_call(word) }
    }),
    word("(postpone-xt)", "( xt +-1 -- )", "", |m| postpone_data(m, "2lit,", "(compile-xt)")),
    word("(postpone-cell)", "( x -- )", "", |m| postpone_data(m, "lit,", "lit,")),
    word("(postpone-double)", "( d -- )", "", |m| postpone_data(m, "2lit,", "2lit,")),
    word("(postpone-float)", "( F: r -- )", "", |m| postpone_data(m, "flit,", "flit,")),
    word("(compile-local)", "( index -- )", "", |m| {
        let index = m.pop()?;
        let slot = m.definition()?.local(index as usize).ok_or_else(|| Throw::new(code::BAD_NAME))?;
        m.emit(Op::GetLocal(slot))
    }),
    word("(misused-local)", "( index -- )", "", |_| {
        Err(Throw::with(code::COMPILE_ONLY, "a local has a value only while its definition runs"))
    }),
];

fn token_cell(token: i64, index: usize) -> Outcome<i64> {
    memory::fetch(token.wrapping_add((index * CELL) as i64))
}

fn define_token(machine: &mut Machine, mark: i64) -> Outcome<()> {
    let [interpret, compile, postpone] = machine.pop_all()?;
    machine.define_next(Action::Created(None), &[interpret, compile, postpone, mark]).map(drop)
}

fn postpone(machine: &mut Machine, name: &[u8]) -> Outcome<()> {
    match machine.recognize(name)? {
        token if token == machine.recognizers.tokens.none => Err(Throw::undefined(name)),
        token => machine.translate(token, Mode::Postpone),
    }
}

fn postpone_data(machine: &mut Machine, store: &str, compile: &str) -> Outcome<()> {
    machine.run_builtin(store)?;
    machine.emit_builtin(compile)
}

fn rec_find(machine: &mut Machine) -> Outcome<()> {
    let name = machine.pop_string()?;
    match machine.translate_name(name)? {
        token if token == machine.recognizers.tokens.name => {
            let word = machine.pop_word()?;
            let timing = if machine.compile_time_word(word).is_some() { 1 } else { -1 };
            machine.push_all([
                machine.dictionary.xt(machine.dictionary.original(word)),
                timing,
                machine.recognizers.tokens.xt,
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
        let Action::Vocabulary(inner) = dictionary[dictionary.original(holder)].action else { return None };
        (name, list) = (&name[dot + 1..], Some(inner));
        if let Some(word) = dictionary.find_in(inner, name) {
            return Some(word);
        }
    }
}

pub fn run_sequence(machine: &mut Machine, index: u32) -> Outcome<()> {
    let text = machine.pop_all()?;
    machine.try_sequence(index, 0, text).and_then(|token| machine.push(token))
}

impl Machine {
    pub fn start_recognizers(&mut self) -> Outcome<()> {
        let mut token = |name: &str, actions: [&str; 4]| {
            let [interpret, compile, postpone, store] =
                actions.map(|action| self.dictionary.xt(self.dictionary.builtin(action)));
            let token = self.dictionary.append_cells(&[interpret, compile, postpone, OWN_MARK, store])?;
            self.add_builtin(name, false, Action::Constant(token)).map(|_| token)
        };
        let tokens = Tokens {
            none: token("none-token", ["(undefined)"; 4])?,
            name: token("name-token", ["(interpret-name)", "(compile-name)", "(postpone-name)", "lit,"])?,
            cell: token("cell-token", ["(nothing)", "lit,", "(postpone-cell)", "lit,"])?,
            double: token("double-token", ["(nothing)", "2lit,", "(postpone-double)", "2lit,"])?,
            float: token("float-token", ["(nothing)", "flit,", "(postpone-float)", "flit,"])?,
            xt: token("xt-token", ["(interpret-xt)", "(compile-xt)", "(postpone-xt)", "2lit,"])?,
            local: token("", ["(misused-local)", "(compile-local)", "(misused-local)", "(misused-local)"])?,
            member: token("", ["(member)", "(undefined)", "(undefined)", "(undefined)"])?,
        };
        let members = STANDARD_ORDER.map(|name| self.dictionary.xt(self.dictionary.builtin(name)));
        self.recognizers.rec_name = members[0];
        let sequence = self.new_sequence(members.into());
        let standard = self.add_builtin("", false, sequence)?;
        let standard = self.dictionary.xt(standard);
        let current = self.dictionary.append_cells(&[standard])?;
        (self.recognizers.tokens, self.recognizers.current) = (tokens, current);
        // One cell under two names: a set of the RfD is the xt of a sequence.
        for (name, action) in [("(rec-forth)", Action::Defer), ("(forth-recognizer)", Action::Value)] {
            let word = self.add_builtin(name, false, action)?;
            self.dictionary.set_body(word, current);
            self.give_setter(word, "!");
        }
        Ok(())
    }

    /// Offers `name` to `rec-forth`. The data stays on the stack, and the token is returned.
    #[inline]
    pub fn recognize(&mut self, name: &[u8]) -> Outcome<i64> {
        let current = self.dictionary.data.get(self.recognizers.current as usize).unwrap_or(0);
        self.offer(current, name)
    }

    /// The usual case, a sequence that begins with `rec-name`, spares the name its trips over the stack.
    #[inline]
    pub fn offer(&mut self, xt: i64, name: &[u8]) -> Outcome<i64> {
        let text = [name.as_ptr() as i64, name.len() as i64];
        if let Some(&Action::Sequence(index)) =
            self.dictionary.try_word_of(xt).map(|word| &self.dictionary[word].action)
            && self.recognizers.sequences.get(index as usize).and_then(|members| members.first())
                == Some(&self.recognizers.rec_name)
        {
            let token = self.translate_name(name)?;
            return if token == self.recognizers.tokens.none { self.try_sequence(index, 1, text) } else { Ok(token) };
        }
        self.try_recognizer(xt, text)
    }

    fn try_recognizer(&mut self, xt: i64, text: [i64; 2]) -> Outcome<i64> {
        self.push_all(text)?;
        self.execute(xt)?;
        self.pop()
    }

    fn try_sequence(&mut self, index: u32, mut position: usize, text: [i64; 2]) -> Outcome<i64> {
        // By position, since a member may change the sequence.
        while let Some(&xt) = self.recognizers.sequences.get(index as usize).and_then(|members| members.get(position)) {
            let token = self.try_recognizer(xt, text)?;
            if token != self.recognizers.tokens.none {
                return Ok(token);
            }
            position += 1;
        }
        Ok(self.recognizers.tokens.none)
    }

    #[inline]
    pub fn translate(&mut self, token: i64, mode: Mode) -> Outcome<()> {
        match mode {
            Mode::Interpret if token == self.recognizers.tokens.name => {
                self.pop_word().and_then(|word| self.interpret_name(word))
            }
            Mode::Compile if token == self.recognizers.tokens.name => {
                self.pop_word().and_then(|word| self.compile_name(word))
            }
            _ => self.run_action(token, mode),
        }
    }

    fn run_action(&mut self, token: i64, mode: Mode) -> Outcome<()> {
        let wrong =
            |_| Throw::with(code::BAD_ADDRESS, format!("a recognizer gave ${token:X}, which is no translation token"));
        let action = token_cell(token, mode as usize).and_then(|xt| self.dictionary.word_of(xt)).map_err(wrong)?;
        self.run(action)?;
        if matches!(mode, Mode::Postpone) && token_cell(token, 3).is_ok_and(|mark| mark == RFD_MARK) {
            self.compile_call(self.dictionary.word_of(token_cell(token, Mode::Compile as usize)?)?)?;
        }
        Ok(())
    }

    #[inline]
    fn translate_name(&mut self, name: &[u8]) -> Outcome<i64> {
        let tokens = self.recognizers.tokens;
        let local = self.find_local(name).map(|slot| (slot.index.into(), tokens.local));
        match local.or_else(|| self.dictionary.find(name).map(|word| (self.dictionary.xt(word), tokens.name))) {
            Some((data, token)) => self.push(data).map(|()| token),
            None => Ok(tokens.none),
        }
    }

    pub fn push_name_translation(&mut self, word: Option<WordId>) -> Outcome<()> {
        match word {
            Some(word) => self.push_all([self.dictionary.xt(word), self.recognizers.tokens.name]),
            None => self.push(self.recognizers.tokens.none),
        }
    }

    #[inline]
    fn interpret_name(&mut self, word: WordId) -> Outcome<()> {
        if self.dictionary[word].compile_only {
            return Err(Throw::with(
                code::COMPILE_ONLY,
                format!("{} works only inside a definition", self.dictionary.shown(word)),
            ));
        }
        self.run(word)
    }

    fn postpone_name(&mut self, word: WordId) -> Outcome<()> {
        match self.compile_time_word(word) {
            Some(at_compile_time) => self.emit(Op::Call(at_compile_time)),
            None => self.emit_as(&"POSTPONE", &[Op::Literal(self.dictionary.xt(word)), self.call_of("compile,")]),
        }
    }

    /// The word that the recognizers take `name` for.
    pub fn recognize_word(&mut self, name: &[u8]) -> Outcome<WordId> {
        let (context, tokens) = (&self.registers().context, self.recognizers.tokens);
        let (sp, fp) = (context.sp.get(), context.fp.get());
        match self.recognize(name)? {
            token if token == tokens.name => self.pop_word(),
            token if token == tokens.xt => self.pop().and_then(|_| self.pop_word()),
            token if token == tokens.none => Err(Throw::undefined(name)),
            _ => {
                context.sp.set(sp);
                context.fp.set(fp);
                Err(Throw::with(
                    code::UNDEFINED,
                    format!("{} is not a word, so it has no execution token", shown(name)),
                ))
            }
        }
    }

    pub fn tick_name(&mut self) -> Outcome<WordId> {
        self.expect_name().and_then(|name| self.recognize_word(name))
    }

    pub fn tick(&mut self) -> Outcome<WordId> {
        self.tick_name().map(|word| self.dictionary.original(word))
    }

    fn new_sequence(&mut self, members: Vec<i64>) -> Action {
        self.recognizers.sequences.push(members.into());
        Action::Sequence(self.recognizers.sequences.len() as u32 - 1)
    }

    /// Takes a sequence, or a deferred word that is set to one.
    fn pop_sequence(&mut self) -> Outcome<usize> {
        let mut word = self.pop_word().map(|word| self.dictionary.original(word))?;
        if let Action::Defer = self.dictionary[word].action {
            word = self.dictionary.word_of(memory::fetch(self.dictionary.body(word))?)?;
        }
        match self.dictionary[word].action {
            Action::Sequence(index) => Ok(index as usize),
            _ => Err(Throw::with(
                code::TYPE_MISMATCH,
                format!("{} is not a recognizer sequence", self.dictionary.shown(word)),
            )),
        }
    }

    fn change(&mut self, index: usize, edit: impl FnOnce(&mut Vec<i64>)) -> Outcome<()> {
        let mut members = self.recognizers.sequences[index].to_vec();
        edit(&mut members);
        if members.len() > LONGEST_SEQUENCE {
            return Err(Throw::with(-80, format!("a sequence may have {LONGEST_SEQUENCE} recognizers at most")));
        }
        self.recognizers.sequences[index] = members.into();
        Ok(())
    }

    fn recognizer_names(&self, xt: i64, depth: usize) -> String {
        const DEEPEST: usize = 4;
        match self.dictionary.try_word_of(xt).map(|word| (word, &self.dictionary[word].action)) {
            Some((_, &Action::Sequence(index))) if depth < DEEPEST => {
                let members = self.recognizers.sequences[index as usize].iter();
                let names: String = members.map(|&member| self.recognizer_names(member, depth + 1)).collect();
                if depth == 0 { names } else { format!("( {names}) ") }
            }
            Some((word, _)) => self.dictionary.shown(word) + " ",
            None => format!("${xt:X} "),
        }
    }

    pub fn save_recognizers(&self) -> Outcome<Saved> {
        Ok(Saved(memory::fetch(self.recognizers.current)?, self.recognizers.sequences.clone()))
    }

    pub fn restore_recognizers(&mut self, saved: &Saved) -> Outcome<()> {
        self.recognizers.sequences.clone_from(&saved.1);
        memory::store(self.recognizers.current, saved.0)
    }
}
