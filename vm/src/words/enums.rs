//! `ENUM<< ... >>` as a recognizer, and what an enumeration's name does. `structures.fth` has the run-time parts.
//!
//! ```text
//! enumeration's body -> | newest link | own xt |        link -> | older link | member's xt |
//! ```

use super::numbers::{self, parse_number};
use super::{Entry, dual, word};
use crate::ir::{Builtin, Op, WordId};
use crate::runtime::{Action, Kind, Machine};
use crate::sys::memory::{self, CELL};
use crate::sys::os::console;
use crate::text::input::{self, next_name};
use crate::text::interpreter::{self, Construct};
use crate::text::{compiler, on_demand, recognition, transients};
use crate::throw::{Outcome, Throw, code, shown};

/// Words that keep their meaning at the end of a line.
const NEVER_MEMBERS: [&str; 9] = [">>", "\\", "(", "//", "/*", "[if]", "[else]", "[then]", "enum<<"];
/// Before these, an enumeration's name gives its chain and defines nothing.
const CHAIN_USERS: [&str; 4] = ["showchain", "execchain", "atexecchain", "\\"];

struct Open {
    word: WordId,
    next: i64,
    /// The data stack's depth at `ENUM<<`.
    depth: usize,
    source_depth: usize,
    /// What `rec-forth` was.
    outer: i64,
    /// How many names the current expression has, and the last.
    terms: usize,
    last_term: Vec<u8>,
    /// The line on which the enumeration began, or had its latest member.
    busy_line: Option<(u32, usize)>,
}

#[derive(Default)]
struct Enumerations {
    open: Option<Open>,
    /// The program's own, while one of the bindings is made in the middle of it.
    interrupted: Option<Open>,
    /// The source depth of an open `STRUCT`.
    structure: Option<usize>,
}

impl Enumerations {
    fn close(&mut self) -> Option<Open> {
        std::mem::replace(&mut self.open, self.interrupted.take())
    }
}

/// The name of an enumeration.
static ENUMERATION: Kind = Kind { run: |machine, word, _| run_name(machine, word) };

pub const WORDS: &[Entry] = &[
    word("enum<<", "( \"name\" -- )", "Begin an enumeration: up to >>, each line is [expression] member.", begin),
    word(">>", "( -- )", "End an enumeration.", end),
    word("rec-enum", "( c-addr u -- translation )", "", rec_enum),
    word("(member)", "( [x] c-addr u -- )", "", member),
    dual(
        "membersof",
        "( \"enum\" -- )",
        "Print the members, the newest first.",
        |m| apply(m, Builtin::ShowChain),
        |m| compile(m, Builtin::ShowChain),
    ),
    dual(
        "memberof",
        "( n \"enum\" -- 1 | 0 )",
        "Has a member this value?",
        |m| apply(m, Builtin::MemberOf),
        |m| compile(m, Builtin::MemberOf),
    ),
    dual(
        "nameof",
        "( n \"enum\" -- c-addr u )",
        "The member with this value, or flags as A | B, or else the number.",
        |m| apply(m, Builtin::NameOf),
        |m| compile(m, Builtin::NameOf),
    ),
    dual(
        ".enum",
        "( n \"enum\" -- )",
        "Print what NAMEOF gives.",
        |m| apply(m, Builtin::PrintEnum),
        |m| compile(m, Builtin::PrintEnum),
    ),
    word(".namedenums", "( -- )", "Print the names of all enumerations.", |m| {
        on_demand::make_all(m)?;
        let all = m.dictionary.revealed().rev().filter(|&word| is_enumeration(m, word));
        let names: String = all.map(|word| m.dictionary.shown(word) + "\n").collect();
        m.write(names)
    }),
    word("(nameof)", "( n enum -- c-addr u )", "", |m| {
        let [value, body] = m.pop_all()?;
        let text = members(m, body).and_then(|members| spell(m, value, &members))?;
        transients::push(m, text.as_bytes())
    }),
    word("(invalid-member)", "( n enum -- )", "", |m| {
        let [value, body] = m.pop_all()?;
        let word = m.dictionary.word_of(memory::fetch(body + CELL as i64)?)?;
        Err(Throw::with(
            code::BAD_NUMBER,
            format!("Invalid member {value} for enumeration {}", m.dictionary.shown(word)),
        ))
    }),
    word("(in-struct)", "( flag -- )", "", |m| {
        m.pop()
            .map(|is_open| m.state_mut::<Enumerations>().structure = (is_open != 0).then_some(input::source_depth(m)))
    }),
];

pub fn start(machine: &mut Machine) -> Outcome<()> {
    interpreter::add_construct(
        machine,
        Construct { check_ended: refuse_open_enumeration, abandon: abandon_enumeration },
    );
    Ok(())
}

pub fn is_enumeration(machine: &Machine, word: WordId) -> bool {
    ENUMERATION.number_of(&machine.dictionary[word].action).is_some()
}

fn malformed(why: String) -> Throw {
    Throw::with(code::CONTROL_MISMATCH, why)
}

fn begin(machine: &mut Machine) -> Outcome<()> {
    compiler::refuse_compiling(machine)?;
    if let Some(open) = machine.state::<Enumerations>().open.as_ref().filter(|_| machine.dictionary.making.is_empty()) {
        return Err(malformed(format!("the enumeration {} lacks its >>", machine.dictionary.shown(open.word))));
    }
    let word = input::expect_name(machine).and_then(|name| define_enumeration(machine, &name))?;
    let outer = memory::fetch(recognition::current_cell(machine))?;
    memory::store(
        recognition::current_cell(machine),
        machine.dictionary.xt(machine.dictionary.builtin(Builtin::RecEnum)),
    )?;
    let (depth, source_depth, busy_line) = (machine.depth(), input::source_depth(machine), Some(line_of(machine)));
    let Enumerations { open, interrupted, .. } = machine.state_mut();
    *interrupted =
        open.replace(Open { word, next: 0, depth, source_depth, outer, terms: 0, last_term: Vec::new(), busy_line });
    Ok(())
}

fn end(machine: &mut Machine) -> Outcome<()> {
    let open = machine.state_mut::<Enumerations>().close().ok_or_else(|| malformed(">> has no ENUM<<".into()))?;
    memory::store(recognition::current_cell(machine), open.outer)?;
    match machine.depth() == open.depth {
        true => Ok(()),
        false => Err(malformed(format!("an expression in {} has no member", machine.dictionary.shown(open.word)))),
    }
}

/// Tells the lines of a source apart, those within one string too.
fn line_of(machine: &Machine) -> (u32, usize) {
    let before = &input::buffer(machine)[..input::position(machine).saturating_sub(1)];
    (input::location(machine).line, memchr::memrchr(b'\n', before).unwrap_or(0))
}

/// Whether only comments, or the closing `>>`, follow on the line.
fn is_last_on_line(machine: &Machine) -> bool {
    let mut rest = if input::passed_line_end(machine) { &[] } else { input::rest(machine) };
    rest = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
    loop {
        let name = next_name(rest, 0);
        let end: &[u8] = match &rest[name.clone()] {
            b"" | b"\\" | b"//" | b">>" => return true,
            b"(" => b")",
            b"/*" => b"*/",
            _ => return false,
        };
        rest = memchr::memmem::find(&rest[name.end..], end).map_or(&[], |at| &rest[name.end + at + end.len()..]);
    }
}

/// Stands in front of the other recognizers, so that a member whose name is already a word is still a member.
fn rec_enum(machine: &mut Machine) -> Outcome<()> {
    let name = machine.pop_string()?;
    let (text, tokens) = (name.cells(), *recognition::tokens(machine));
    let Some(&Open { outer, source_depth, .. }) = machine.state::<Enumerations>().open.as_ref() else {
        return machine.push(tokens.none);
    };
    let is_own_line = input::source_depth(machine) == source_depth && !compiler::is_compiling(machine);
    if !is_own_line || NEVER_MEMBERS.iter().any(|word| name.eq_ignore_ascii_case(word.as_bytes())) {
        if let Some(open) =
            machine.state_mut::<Enumerations>().open.as_mut().filter(|_| name.eq_ignore_ascii_case(b"[if]"))
        {
            // What came before was the condition.
            open.terms = 0;
        }
        return recognition::offer(machine, outer, &name).and_then(|token| machine.push(token));
    }
    if is_last_on_line(machine) {
        if parse_number(&name, 10).is_some() {
            return Err(malformed(format!(
                "the line ends in the number {}, where a member's name belongs",
                shown(&name)
            )));
        }
    } else if !machine.dictionary.find(&name).is_some_and(|word| machine.dictionary[word].gives_way) {
        let token = recognition::offer(machine, outer, &name)?;
        if let Some(open) = machine.state_mut::<Enumerations>().open.as_mut().filter(|_| token != tokens.none) {
            open.terms += 1;
            open.last_term = name.to_vec();
            return machine.push(token);
        }
    }
    machine.push_all([text[0], text[1], tokens.member])
}

fn member(machine: &mut Machine) -> Outcome<()> {
    let (name, line) = (machine.pop_string()?, line_of(machine));
    let depth = machine.depth();
    let open = machine.state_mut::<Enumerations>().open.as_mut().ok_or_else(|| Throw::new(code::UNDEFINED))?;
    let (word, next, results) = (open.word, open.next, depth as i64 - open.depth as i64);
    let (terms, is_crowded) = (std::mem::take(&mut open.terms), open.busy_line.replace(line) == Some(line));
    let lone_term = (terms == 1 && is_crowded).then(|| open.last_term.clone());
    if results != i64::from(terms > 0) {
        return Err(malformed(format!(
            "the expression before {} must leave one number, and leaves {results}",
            shown(&name)
        )));
    }
    let value = if results == 1 { machine.pop()? } else { next };
    if let Some(term) = lone_term.filter(|term| machine.dictionary.find(term).is_some()) {
        let (term, name) = (shown(&term), shown(&name));
        console::complain(&format!(
            "warning: {term} is a word already, so it gives {name} its value; to make it a member, end the line after it"
        ));
    }
    define_member(machine, Some(word), &name, value)?;
    machine.state_mut::<Enumerations>().open.iter_mut().for_each(|open| open.next = value.wrapping_add(1));
    Ok(())
}

fn next_enumeration(machine: &mut Machine) -> Outcome<i64> {
    match recognition::tick(machine)? {
        word if is_enumeration(machine, word) => Ok(machine.dictionary.body(word)),
        word => Err(Throw::with(code::BAD_NAME, format!("{} is not an enumeration", machine.dictionary.shown(word)))),
    }
}

fn apply(machine: &mut Machine, builtin: Builtin) -> Outcome<()> {
    next_enumeration(machine).and_then(|body| machine.push(body))?;
    machine.run_builtin(builtin)
}

fn compile(machine: &mut Machine, builtin: Builtin) -> Outcome<()> {
    next_enumeration(machine).and_then(|body| compiler::emit(machine, Op::Literal(body)))?;
    compiler::emit_builtin(machine, builtin)
}

/// An enumeration's name defines a checked value or field, or gives its chain to a word that wants one.
fn run_name(machine: &mut Machine, word: WordId) -> Outcome<()> {
    let (body, rest) = (machine.dictionary.body(word), input::rest(machine));
    let next = &rest[next_name(rest, 0)];
    if next.is_empty() || CHAIN_USERS.iter().any(|user| next.eq_ignore_ascii_case(user.as_bytes())) {
        return machine.push(body);
    }
    let values: Vec<i64> = members(machine, body)?.into_iter().map(|(_, value)| value).collect();
    if machine.state::<Enumerations>().structure.is_none() {
        let value = compiler::define_next(machine, Action::Value, &[values.first().copied().unwrap_or(0), body])?;
        compiler::give_setter(machine, value, Builtin::CheckedStore);
        return Ok(());
    }
    // As wide as C would make it.
    let (size, fetch, store) = match () {
        () if values.iter().all(|&value| i32::try_from(value).is_ok()) => {
            (4, Builtin::IntFieldFetch, Builtin::CheckedIntFieldStore)
        }
        () if values.iter().all(|&value| u32::try_from(value).is_ok()) => {
            (4, Builtin::UnsignedFieldFetch, Builtin::CheckedIntFieldStore)
        }
        () => (8, Builtin::CellFieldFetch, Builtin::CheckedCellFieldStore),
    };
    let offset = machine.pop()?;
    let field =
        compiler::define_next(machine, Action::Created(Some(machine.dictionary.builtin(fetch))), &[offset, body])?;
    compiler::give_setter(machine, field, store);
    machine.push(offset + size)
}

pub fn define_enumeration(machine: &mut Machine, name: &[u8]) -> Outcome<WordId> {
    let word = compiler::define(machine, name, Action::OfKind(&ENUMERATION, 0), &[0, 0])?;
    memory::store(machine.dictionary.body(word) + CELL as i64, machine.dictionary.xt(word))?;
    machine.dictionary[word].compiler = machine.dictionary.builtin(Builtin::CompileBody);
    Ok(word)
}

pub fn define_member(machine: &mut Machine, enumeration: Option<WordId>, name: &[u8], value: i64) -> Outcome<()> {
    let member = compiler::define(machine, name, Action::Constant(value), &[value])?;
    let Some(chain) = enumeration.map(|word| machine.dictionary.body(word)) else { return Ok(()) };
    let link = [memory::fetch(chain)?, machine.dictionary.xt(member)];
    let link = machine.dictionary.append_cells(&link)?;
    memory::store(chain, link)
}

/// The members with their values, the oldest first.
pub fn members(machine: &Machine, body: i64) -> Outcome<Vec<(WordId, i64)>> {
    let (mut members, mut link) = (Vec::new(), memory::fetch(body)?);
    while link != 0 && members.len() < machine.dictionary.count() as usize {
        let member = machine.dictionary.word_of(memory::fetch(link + CELL as i64)?)?;
        members.push((member, memory::fetch(machine.dictionary.body(member))?));
        link = memory::fetch(link)?;
    }
    members.reverse();
    Ok(members)
}

/// The member with this value, or flags as `A | B`, or else the number.
pub fn spell(machine: &Machine, value: i64, members: &[(WordId, i64)]) -> Outcome<String> {
    if let Some(&(member, _)) = members.iter().find(|&&(_, own)| own == value) {
        return Ok(machine.dictionary.shown(member));
    }
    // The top bit of a C `int` is a negative number.
    let is_bit = |own: i64| own.count_ones() == 1 || own == i64::from(i32::MIN);
    let bits = members.iter().map(|&(_, own)| own).filter(|&own| is_bit(own)).fold(0, |all, own| all | own);
    let counts_up = members.windows(2).all(|pair| pair[1].1 == pair[0].1.wrapping_add(1)) && bits > 3;
    let (mut parts, mut left) = (Vec::new(), value);
    for &(member, own) in members.iter().filter(|&&(_, own)| is_bit(own) && !counts_up) {
        if left & own == own {
            parts.push(machine.dictionary.shown(member));
            left &= !own;
        }
    }
    if left != 0 || parts.is_empty() {
        parts.push(numbers::format_number(machine, left.into())?);
    }
    Ok(parts.join(" | "))
}

/// Ends the enumeration and the structure that the innermost source began.
fn abandon_enumeration(machine: &mut Machine) {
    let depth = input::source_depth(machine);
    machine.state_mut::<Enumerations>().structure.take_if(|source_depth| *source_depth >= depth);
    let enumerations = machine.state_mut::<Enumerations>();
    if enumerations.open.as_ref().is_some_and(|open| open.source_depth >= depth)
        && let Some(open) = enumerations.close()
    {
        let _ = memory::store(recognition::current_cell(machine), open.outer);
    }
}

fn refuse_open_enumeration(machine: &Machine) -> Outcome<()> {
    match machine.state::<Enumerations>().open.as_ref().filter(|open| open.source_depth >= input::source_depth(machine))
    {
        Some(open) => Err(Throw::with(
            code::END_OF_FILE,
            format!("the enumeration {} lacks its >>", machine.dictionary.shown(open.word)),
        )),
        None => Ok(()),
    }
}
