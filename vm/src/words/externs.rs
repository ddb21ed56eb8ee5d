//! VFX's way of declaring C functions and callbacks.

use super::search::VOCABULARY;
use super::{Entry, c_calls, c_constants, defining, file_access, word};
use crate::dictionary::ListId;
use crate::ffi::Rank;
use crate::ir::WordId;
use crate::runtime::{Action, Foreign, Machine, address_of, make_callback};
use crate::sys::memory;
use crate::text::input::{self, Origin};
use crate::text::on_demand;
use crate::text::{compiler, interpreter};
use crate::throw::{Outcome, Throw, code, shown};
use std::sync::Arc;

const MOST_TOKENS: usize = 4096;
const MOST_ARGUMENTS: i64 = 255;

/// The words of the `TYPES` vocabulary, with their letters in a signature. `v` is void, `-` changes nothing, and
/// `+` and `~` are signed and unsigned.
const TYPES: [(u8, &str); 14] = [
    (b'c', "char int8 int8_t"),
    (b'b', "byte uint8 uint8_t bool1"),
    (b's', "short int16 int16_t"),
    (b'w', "uint16 uint16_t"),
    (b'i', "int int32 int32_t bool4 pid_t wchar_t"),
    (b'u', "uint uint32 uint32_t uid_t gid_t mode_t dword"),
    (
        b'n',
        "long longlong ulong int64 int64_t uint64 uint64_t size_t ssize_t off_t time_t clock_t intptr_t uintptr_t ptrdiff_t * ** ***",
    ),
    (b't', "bool _bool"),
    (b'f', "float"),
    (b'r', "double"),
    (b'v', "void file dir"),
    (b'+', "signed"),
    (b'~', "unsigned"),
    (b'-', "const volatile restrict extern \"c\" oscall pascal \"pascal\" winapi stdcall vc++ l>r r>l"),
];
/// These are never an argument's name.
const KEYWORDS: [&str; 9] = ["char", "short", "int", "long", "double", "const", "signed", "unsigned", "restrict"];

#[derive(Default)]
struct Types {
    list: ListId,
    /// What the type words run so far have said.
    letters: Vec<u8>,
}

pub const WORDS: &[Entry] = &[
    word(
        "library:",
        "( \"file\" -- )",
        "Look for symbols in a library. Its name gives zero if it cannot be opened.",
        library,
    ),
    word("extern:", "( \"prototype\" -- )", "Define a word that calls the C function.", |m| import(m, None)),
    word("extern", "( \"prototype\" -- )", "EXTERN:.", |m| import(m, None)),
    word("aliasedextern:", "( \"name prototype\" -- )", "EXTERN: under another name.", aliased),
    word("localextern:", "( \"name prototype\" -- )", "AliasedExtern:.", aliased),
    word("externvar", "( \"symbol\" -- )", "Define a word that gives a C variable's address.", |m| {
        input::expect_name(m)
            .and_then(|name| c_calls::define_foreign(m, &name, Foreign::Address(m.linker.symbol(None))))
    }),
    word("aliasedexternvar", "( \"name symbol\" -- )", "ExternVar under another name.", |m| {
        let (name, symbol) = (input::expect_name(m)?, input::expect_name(m)?);
        c_calls::define_foreign(m, &name, Foreign::Address(m.linker.symbol(Some(&symbol))))
    }),
    word("externlinked", "( c-addr u -- addr | 0 )", "Look up a symbol.", |m| {
        let name = m.pop_string()?;
        m.push(m.linker.find(&m.linker.symbol(None), &name).unwrap_or(0) as i64)
    }),
    word("func-loaded?", "( xt -- addr | 0 )", "The address of an imported function.", |m| {
        let address = m.pop_word().map(|word| address_of(m, m.dictionary.original(word)).unwrap_or(0))?;
        m.push(address as i64)
    }),
    word(
        "func-pointer",
        "( xt -- addr )",
        "The cell with an import's address. Change it before the first call.",
        |m| {
            let word = m.pop_word().map(|word| m.dictionary.original(word))?;
            if m.dictionary.body(word) == 0 {
                let address = address_of(m, word).unwrap_or(0);
                m.dictionary.append_cells(&[address as i64]).map(|cell| m.dictionary.set_body(word, cell))?;
            }
            m.push(m.dictionary.body(word))
        },
    ),
    word("(bad-externs)", "( print? -- u )", "", |m| {
        on_demand::make_all(m)?;
        let is_import = |&word: &WordId| {
            matches!(m.dictionary[word].action, Action::Foreign(Foreign::Function(..) | Foreign::Address(_)))
        };
        let missing = m.dictionary.revealed().filter(is_import).filter(|&word| address_of(m, word).is_err());
        let names = missing.map(|word| m.dictionary.shown(word)).collect();
        count_or_print(m, names)
    }),
    word("(bad-libraries)", "( print? -- u )", "", |m| {
        let missing = m.linker.all_libraries().iter().filter(|library| !library.is_there());
        let names = missing.map(|library| library.name.display().to_string()).collect();
        count_or_print(m, names)
    }),
    word("nxcall", "( x1 ... xn addr n -- x )", "Call a C function with n cells.", |m| {
        let text = [&m.pop().and_then(cells)?[..], b"--n"].concat();
        let caller = c_calls::instance(m, b"", 1, &text, |m| {
            Ok(Some(Action::Foreign(Foreign::Pointer(m.linker.signature(&text)?))))
        })?;
        caller.map_or(Ok(()), |caller| m.run(caller))
    }),
    word(
        "callback,",
        "( #in #out -- callback )",
        "Make a callback on cells. Its first cell holds the address for C.",
        |m| {
            let [inputs, outputs] = m.pop_all()?;
            let signature = m.linker.signature(&[&cells(inputs)?[..], b"--", &cells(outputs)?].concat())?;
            let (unset, action) =
                (defining::unset_action(m, b"callback")?, m.dictionary.add_builtin("", false, Action::Defer)?);
            let callback = m.dictionary.append_cells(&[0, unset])?;
            m.dictionary.set_body(action, callback + memory::CELL as i64);
            let pointer = make_callback(m, action, &signature)?;
            memory::store(callback, pointer as i64).and_then(|()| m.push(callback))
        },
    ),
    word("(types)", "( \"name\" -- )", "", |m| {
        let list = m.state::<Types>().list;
        compiler::define_next(m, Action::OfKind(&VOCABULARY, list), &[list.into()]).map(drop)
    }),
];

fn cells(count: i64) -> Outcome<Vec<u8>> {
    match count {
        0..=MOST_ARGUMENTS => Ok(vec![b'n'; count as usize]),
        _ => Err(Throw::with(code::BAD_NUMBER, format!("{count} is no count of C arguments"))),
    }
}

fn count_or_print(machine: &mut Machine, names: Vec<String>) -> Outcome<()> {
    if machine.pop()? != 0 {
        names.iter().try_for_each(|name| machine.write(format!("{name}\n")))?;
    }
    machine.push(names.len() as i64)
}

fn library(machine: &mut Machine) -> Outcome<()> {
    let name = file_access::file_name(machine)?;
    let library = c_calls::declare_library(machine, &name, Rank::First)?;
    let handle =
        move |machine: &mut Machine| machine.push(if library.is_there() { Arc::as_ptr(&library) as i64 } else { 0 });
    compiler::define(machine, &name, Action::Closure(Arc::new(handle)), &[]).map(drop)
}

fn aliased(machine: &mut Machine) -> Outcome<()> {
    let name = input::expect_name(machine)?.to_vec();
    import(machine, Some(name))
}

fn wrong(why: impl Into<String>) -> Throw {
    Throw::with(code::TYPE_MISMATCH, why)
}

/// The tokens up to one of `ends`, and that one.
fn tokens_until(machine: &mut Machine, ends: &[u8]) -> Outcome<(Vec<Vec<u8>>, u8)> {
    let mut tokens = Vec::new();
    while tokens.len() < MOST_TOKENS {
        c_constants::skip_c_space(machine, true)?;
        let Some(&first) = input::rest(machine).first() else { break };
        if !b"(),*[;".contains(&first) {
            let mut token = c_constants::take_while(machine, |byte| !b"(),*[;".contains(&byte));
            if token.ends_with(b"-") {
                // People name an argument after its C type: `void * const-char-*name`.
                token.extend(c_constants::take_while(machine, |byte| !b"(),;".contains(&byte)));
            }
            tokens.push(token);
            continue;
        }
        input::advance(machine, 1);
        match first {
            _ if ends.contains(&first) => return Ok((tokens, first)),
            b'*' => tokens.push(b"*".into()),
            b'[' if input::pass(machine, b']').1 => tokens.insert(tokens.len().min(1), b"*".into()),
            b'(' => return Err(wrong("a prototype cannot spell out a function pointer: write void *")),
            _ => break,
        }
    }
    Err(wrong("a prototype is written: result name( arguments );"))
}

fn import(machine: &mut Machine, alias: Option<Vec<u8>>) -> Outcome<()> {
    let location = input::location(machine);
    let mut result = tokens_until(machine, b"(")?.0;
    let symbol =
        result.pop().filter(|name| name != b"*").ok_or_else(|| wrong("the prototype lacks the function's name"))?;
    let lacks_record = result.last().is_some_and(|token| token.eq_ignore_ascii_case(b"struct"));
    let result = if lacks_record { None } else { letter_of(machine, &result, false)? };
    let (mut text, mut is_variadic) = (Vec::new(), false);
    loop {
        let (tokens, end) = tokens_until(machine, b",)")?;
        match &tokens[..] {
            [] => {}
            [dots] if dots == b"..." => is_variadic = true,
            tokens => text.extend(letter_of(machine, tokens, true)?),
        }
        if end == b')' {
            break;
        }
    }
    // VFX throws the rest of the line away. Outside a file, more code is likelier there than a remark.
    c_constants::skip_c_space(machine, false)?;
    if !c_constants::take_text(machine, ";")
        || matches!(input::origin(machine), Origin::File(_)) && !interpreter::is_reading_command(machine)
    {
        input::pass(machine, b'\n');
    }
    let fixed = text.len() as i64;
    text.extend(is_variadic.then_some(b'.').into_iter().chain(*b"--").chain(result));
    let function = Foreign::Function(machine.linker.symbol(Some(&symbol)), machine.linker.signature(&text)?);
    let name = alias.unwrap_or(symbol);
    if lacks_record {
        // Generated files have such lines among many good ones, so only a call is refused.
        let why = format!("{} returns a struct that its prototype does not describe: import its header", shown(&name));
        let refuse = move |_: &mut Machine| Err(Throw::with(code::UNSUPPORTED, why.clone()));
        compiler::define(machine, &name, Action::Closure(Arc::new(refuse)), &[])?;
    } else if is_variadic {
        let base = compiler::add_word(machine, &name, Action::Foreign(function))?;
        let call = move |machine: &mut Machine| {
            let extras = machine.pop().and_then(|count| cells(count.saturating_sub(fixed)))?;
            c_calls::with_extras(machine, base, &extras).and_then(|instance| machine.run(instance))
        };
        compiler::define(machine, &name, Action::Closure(Arc::new(call)), &[])?;
    } else {
        c_calls::define_foreign(machine, &name, function)?;
    }
    let latest = machine.dictionary.latest;
    machine.dictionary[latest].location = location;
    Ok(())
}

pub fn start(machine: &mut Machine) -> Outcome<()> {
    let list = machine.dictionary.new_list();
    machine.state_mut::<Types>().list = list;
    for (letter, names) in TYPES {
        let say = Action::Closure(Arc::new(move |machine| {
            machine.state_mut::<Types>().letters.push(letter);
            Ok(())
        }));
        for name in names.split(' ') {
            let word = machine.dictionary.add(name.as_bytes(), say.clone(), Default::default())?;
            machine.dictionary[word].list = list;
            machine.dictionary.reveal(word);
        }
    }
    Ok(())
}

/// The signature letter of a type; none for void. With `may_be_named`, the last token can be a name.
fn letter_of(machine: &mut Machine, tokens: &[Vec<u8>], may_be_named: bool) -> Outcome<Option<u8>> {
    machine.state_mut::<Types>().letters.clear();
    let is_pointer = tokens.iter().any(|token| token == b"*");
    let mut tokens = tokens.iter().peekable();
    while let Some(token) = tokens.next() {
        let is = |word: &str| token.eq_ignore_ascii_case(word.as_bytes());
        let has_type = machine.state::<Types>().letters.iter().any(|&letter| letter != b'-');
        if may_be_named && has_type && tokens.peek().is_none() && token != b"*" && !KEYWORDS.into_iter().any(is) {
            break;
        }
        if is("enum") || is_pointer && (is("struct") || is("union")) {
            tokens.next();
            machine.state_mut::<Types>().letters.push(b'i');
        } else if let Some(word) = machine.dictionary.find_in(machine.state::<Types>().list, token) {
            machine.run(word)?;
        } else {
            let cure = "use a basic type or void *, or define it in the TYPES vocabulary";
            return Err(Throw::with(code::UNDEFINED, format!("unknown C type {}: {cure}", shown(token))));
        }
    }
    let has = |letter: u8| machine.state::<Types>().letters.contains(&letter);
    // A type word of the program's may end in `*`, which says `n`.
    let ends_in_cell = machine.state::<Types>().letters.iter().rfind(|&&letter| letter != b'-') == Some(&b'n');
    Ok(Some(match b"rnfcbswtuiv+~".iter().copied().find(|&letter| has(letter)) {
        _ if is_pointer || ends_in_cell => b'n',
        Some(b'r') if has(b'n') => b'l',
        Some(b'c') if has(b'~') => b'b',
        Some(b's') if has(b'~') => b'w',
        Some(b'i' | b'~') if has(b'~') => b'u',
        Some(b'+') => b'i',
        Some(b'v') => return Ok(None),
        Some(letter) => letter,
        None if may_be_named => return Err(wrong("an argument lacks its type")),
        // VFX takes a missing result for void.
        None => return Ok(None),
    }))
}
