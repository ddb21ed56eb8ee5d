//! VFX's way of declaring C functions and callbacks.

use super::Foreign;
use crate::dictionary::{Action, ListId, WordId};
use crate::machine::Machine;
use crate::native::memory;
use crate::source::Kind;
use crate::throw::{Outcome, Throw, code, shown};
use crate::words::{Entry, word};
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
pub struct Types {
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
        m.expect_name().and_then(|name| m.define_foreign(name, Foreign::Address(m.symbol(None))))
    }),
    word("aliasedexternvar", "( \"name symbol\" -- )", "ExternVar under another name.", |m| {
        let (name, symbol) = (m.expect_name()?, m.expect_name()?);
        m.define_foreign(name, Foreign::Address(m.symbol(Some(symbol))))
    }),
    word("externlinked", "( c-addr u -- addr | 0 )", "Look up a symbol.", |m| {
        let name = m.pop_string()?;
        m.push(m.linker.find(name, &m.linker.libraries).unwrap_or(0) as i64)
    }),
    word("func-loaded?", "( xt -- addr | 0 )", "The address of an imported function.", |m| {
        let address = m.pop_word().map(|word| m.address_of(word).unwrap_or(0))?;
        m.push(address as i64)
    }),
    word(
        "func-pointer",
        "( xt -- addr )",
        "The cell with an import's address. Change it before the first call.",
        |m| {
            let word = m.pop_word()?;
            if m.dictionary.body(word) == 0 {
                let address = m.address_of(word).unwrap_or(0);
                m.dictionary.append_cells(&[address as i64]).map(|cell| m.dictionary.set_body(word, cell))?;
            }
            m.push(m.dictionary.body(word))
        },
    ),
    word("(bad-externs)", "( print? -- u )", "", |m| {
        let is_import = |&word: &WordId| {
            matches!(m.dictionary[word].action, Action::Foreign(Foreign::Function(..) | Foreign::Address(_)))
        };
        let missing = m.dictionary.revealed().filter(is_import).filter(|&word| m.address_of(word).is_err());
        let names = missing.map(|word| m.dictionary.shown(word)).collect();
        count_or_print(m, names)
    }),
    word("(bad-libraries)", "( print? -- u )", "", |m| {
        let missing = m.linker.all_libraries.iter().filter(|library| !library.is_there());
        let names = missing.map(|library| library.name.display().to_string()).collect();
        count_or_print(m, names)
    }),
    word("nxcall", "( x1 ... xn addr n -- x )", "Call a C function with n cells.", |m| {
        let text = [&m.pop().and_then(cells)?[..], b"--n"].concat();
        let caller = m.instance(b"", 1, &text, |m| Ok(Some(Action::Foreign(Foreign::Pointer(m.signature(&text)?)))))?;
        caller.map_or(Ok(()), |caller| m.run(caller))
    }),
    word(
        "callback,",
        "( #in #out -- callback )",
        "Make a callback on cells. Its first cell holds the address for C.",
        |m| {
            let [inputs, outputs] = m.pop_all()?;
            let signature = m.signature(&[&cells(inputs)?[..], b"--", &cells(outputs)?].concat())?;
            let (unset, action) = (m.unset_action(b"callback")?, m.add_builtin("", false, Action::Defer)?);
            let callback = m.dictionary.append_cells(&[0, unset])?;
            m.dictionary.set_body(action, callback + memory::CELL as i64);
            m.push_word(action).and_then(|()| m.make_callback(&signature))?;
            memory::store(callback, m.pop()?).and_then(|()| m.push(callback))
        },
    ),
    word("(types)", "( \"name\" -- )", "", |m| {
        let list = m.linker.types.list;
        m.define_next(Action::Vocabulary(list), &[list.into()]).map(drop)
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
    let name = crate::words::file_access::file_name(machine)?;
    let library = machine.declare_library(name);
    machine.linker.libraries = [library.clone()].into_iter().chain(machine.linker.libraries.iter().cloned()).collect();
    let handle =
        move |machine: &mut Machine| machine.push(if library.is_there() { Arc::as_ptr(&library) as i64 } else { 0 });
    machine.define(name, Action::Closure(Arc::new(handle)), &[]).map(drop)
}

fn aliased(machine: &mut Machine) -> Outcome<()> {
    let name = machine.expect_name()?.to_vec();
    import(machine, Some(name))
}

fn wrong(why: impl Into<String>) -> Throw {
    Throw::with(code::TYPE_MISMATCH, why)
}

/// The tokens up to one of `ends`, and that one.
fn tokens_until(machine: &mut Machine, ends: &[u8]) -> Outcome<(Vec<Vec<u8>>, u8)> {
    let mut tokens = Vec::new();
    while tokens.len() < MOST_TOKENS {
        machine.skip_c_space(true)?;
        let Some(&first) = machine.rest().first() else { break };
        if !b"(),*[;".contains(&first) {
            let mut token = machine.take_while(|byte| !b"(),*[;".contains(&byte)).to_vec();
            if token.ends_with(b"-") {
                // People name an argument after its C type: `void * const-char-*name`.
                token.extend(machine.take_while(|byte| !b"(),;".contains(&byte)));
            }
            tokens.push(token);
            continue;
        }
        machine.advance(1);
        match first {
            _ if ends.contains(&first) => return Ok((tokens, first)),
            b'*' => tokens.push(b"*".into()),
            b'[' if machine.parse(b']').1 => tokens.insert(tokens.len().min(1), b"*".into()),
            b'(' => return Err(wrong("a prototype cannot spell out a function pointer: write void *")),
            _ => break,
        }
    }
    Err(wrong("a prototype is written: result name( arguments );"))
}

fn import(machine: &mut Machine, alias: Option<Vec<u8>>) -> Outcome<()> {
    let location = machine.location();
    let mut result = tokens_until(machine, b"(")?.0;
    let symbol =
        result.pop().filter(|name| name != b"*").ok_or_else(|| wrong("the prototype lacks the function's name"))?;
    let result = machine.letter_of(&result, false)?;
    let (mut text, mut is_variadic) = (Vec::new(), false);
    loop {
        let (tokens, end) = tokens_until(machine, b",)")?;
        match &tokens[..] {
            [] => {}
            [dots] if dots == b"..." => is_variadic = true,
            tokens => text.extend(machine.letter_of(tokens, true)?),
        }
        if end == b')' {
            break;
        }
    }
    // VFX throws the rest of the line away. Outside a file, more code is likelier there than a remark.
    machine.skip_c_space(false)?;
    if !machine.take_text(";") || matches!(machine.source_kind(), Kind::File(_)) && !machine.is_reading_command() {
        machine.parse(b'\n');
    }
    let fixed = text.len() as i64;
    text.extend(is_variadic.then_some(b'.').into_iter().chain(*b"--").chain(result));
    let function = Foreign::Function(machine.symbol(Some(&symbol)), machine.signature(&text)?);
    let name = alias.unwrap_or(symbol);
    if is_variadic {
        let base = machine.add_word(&name, Action::Foreign(function))?;
        let call = move |machine: &mut Machine| {
            let extras = machine.pop().and_then(|count| cells(count.saturating_sub(fixed)))?;
            machine.with_extras(base, &extras).and_then(|instance| machine.run(instance))
        };
        machine.define(&name, Action::Closure(Arc::new(call)), &[])?;
    } else {
        machine.define_foreign(&name, function)?;
    }
    let latest = machine.dictionary.latest;
    machine.dictionary[latest].location = location;
    Ok(())
}

impl Machine {
    pub fn add_c_types(&mut self) -> Outcome<()> {
        self.linker.types.list = self.new_list();
        for (letter, names) in TYPES {
            let say = Action::Closure(Arc::new(move |machine| {
                machine.linker.types.letters.push(letter);
                Ok(())
            }));
            for name in names.split(' ') {
                let word = self.dictionary.add(name.as_bytes(), say.clone(), Default::default())?;
                self.dictionary[word].list = self.linker.types.list;
                self.dictionary.reveal(word);
            }
        }
        Ok(())
    }

    /// The signature letter of a type; none for void. With `may_be_named`, the last token can be a name.
    fn letter_of(&mut self, tokens: &[Vec<u8>], may_be_named: bool) -> Outcome<Option<u8>> {
        self.linker.types.letters.clear();
        let is_pointer = tokens.iter().any(|token| token == b"*");
        let mut tokens = tokens.iter().peekable();
        while let Some(token) = tokens.next() {
            let is = |word: &str| token.eq_ignore_ascii_case(word.as_bytes());
            let has_type = self.linker.types.letters.iter().any(|&letter| letter != b'-');
            if may_be_named && has_type && tokens.peek().is_none() && token != b"*" && !KEYWORDS.into_iter().any(is) {
                break;
            }
            if is("enum") || is_pointer && (is("struct") || is("union")) {
                tokens.next();
                self.linker.types.letters.push(b'i');
            } else if let Some(word) = self.dictionary.find_in(self.linker.types.list, token) {
                self.run(word)?;
            } else {
                let cure = "use a basic type or void *, or define it in the TYPES vocabulary";
                return Err(Throw::with(code::UNDEFINED, format!("unknown C type {}: {cure}", shown(token))));
            }
        }
        let has = |letter: u8| self.linker.types.letters.contains(&letter);
        // A type word of the program's may end in `*`, which says `n`.
        let ends_in_cell = self.linker.types.letters.iter().rfind(|&&letter| letter != b'-') == Some(&b'n');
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
}
