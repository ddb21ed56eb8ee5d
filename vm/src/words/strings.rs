//! Parsing, comments, conditional compilation and string literals.

use super::{Entry, c_constants, compiling, dual, immediate, word};
use crate::ir::{Builtin, Op};
use crate::runtime::{Machine, Text};
use crate::sys::memory;
use crate::text::files::Files;
use crate::text::input::{self, Origin};
use crate::text::{compiler, diagnosis, interpreter, kernel, transients};
use crate::throw::{Outcome, Throw, code};

/// The names that `REPLACES` has set, each with its text.
#[derive(Default)]
struct Substitutions(Vec<(Vec<u8>, Vec<u8>)>);

pub const WORDS: &[Entry] = &[
    immediate("\\", "( \"text\" -- )", "Ignore the rest of the line.", |m| {
        diagnosis::heed_comment(m);
        input::skip_line(m);
        Ok(())
    }),
    immediate("//", "( \"text\" -- )", "Ignore the rest of the line.", |m| {
        input::skip_line(m);
        Ok(())
    }),
    immediate("(", "( \"text)\" -- )", "Ignore all up to ), in a file over several lines.", |m| {
        while !input::pass(m, b')').1 && matches!(input::origin(m), Origin::File(_)) && input::refill(m)? {}
        Ok(())
    }),
    immediate("/*", "( \"text*/\" -- )", "Ignore all up to */.", c_constants::skip_c_comment),
    immediate("((", "( \"text))\" -- )", "Ignore all up to )), as VFX does.", |m| {
        if input::skip_past(m, b"))")? {
            Ok(())
        } else {
            Err(Throw::with(code::END_OF_FILE, "a (( comment lacks its ))"))
        }
    }),
    immediate(".(", "( \"text)\" -- )", "Print the text at once.", |m| {
        let text = input::parse(m, b')');
        m.write(&*text)
    }),
    word("source", "( -- c-addr u )", "The input buffer.", |m| {
        m.push_all([input::buffer_address(m), input::buffer(m).len() as i64])
    }),
    word("source-id", "( -- 0 | -1 | fileid )", "Where the input comes from: the terminal, a string or a file.", |m| {
        m.push(source_id(m))
    }),
    word("refill", "( -- flag )", "Read the next line of input.", |m| {
        let is_read = input::refill(m)?;
        // A program that reads on to the end of its file means to skip the last line too.
        if !is_read && matches!(input::origin(m), Origin::File(_)) && input::source_mut(m).word.is_empty() {
            input::advance(m, input::rest(m).len());
        }
        m.push_flag(is_read)
    }),
    word("parse", "( char \"text\" -- c-addr u )", "The input up to char.", |m| {
        let end = m.pop()?;
        let text = input::parse(m, end as u8);
        m.push_all(text.cells())
    }),
    word("parse-name", "( \"name\" -- c-addr u )", "The next name in the input.", |m| {
        let name = input::parse_name(m);
        m.push_all(name.cells())
    }),
    word("word", "( char \"text\" -- c-addr )", "The next text between chars, as a counted string.", parse_word),
    word("char", "( \"name\" -- xchar )", "The first character of the next name.", |m| {
        first_character(m).and_then(|code| m.push(code))
    }),
    compiling("[char]", "( \"name\" -- xchar )", "Compile the first character of the next name.", |m| {
        first_character(m).and_then(|code| compiler::emit(m, Op::Literal(code)))
    }),
    word("evaluate", "( i*x c-addr u -- j*x )", "Interpret a string.", |m| {
        m.pop_string().and_then(|text| interpreter::evaluate(m, text.address, &text))
    }),
    word("save-input", "( -- x1 x2 x3 x4 4 )", "Note the place in the input.", save_input),
    word(
        "restore-input",
        "( x1 x2 x3 x4 4 -- failed? )",
        "Go back to a noted place in the same source.",
        restore_input,
    ),
    immediate("[if]", "( flag -- )", "Skip to [ELSE] or [THEN] if the flag is zero.", |m| {
        if m.pop()? == 0 { skip_branch(m) } else { Ok(()) }
    }),
    immediate("[else]", "( -- )", "Skip to [THEN].", skip_branch),
    immediate("[then]", "( -- )", "End an [IF].", |_| Ok(())),
    immediate("[defined]", "( \"name\" -- flag )", "Is there such a word?", |m| {
        is_defined(m).and_then(|flag| m.push_flag(flag))
    }),
    immediate("[undefined]", "( \"name\" -- flag )", "Is there no such word?", |m| {
        is_defined(m).and_then(|flag| m.push_flag(!flag))
    }),
    immediate("[ifdef]", "( \"name\" -- )", "[DEFINED] name [IF].", |m| {
        if is_defined(m)? { Ok(()) } else { skip_branch(m) }
    }),
    immediate("[ifundef]", "( \"name\" -- )", "[UNDEFINED] name [IF].", |m| {
        if is_defined(m)? { skip_branch(m) } else { Ok(()) }
    }),
    dual(
        "s\"",
        "( \"text\" -- c-addr u )",
        "A string.",
        |m| {
            let text = quoted(m);
            transients::push(m, &text)
        },
        |m| {
            let text = quoted(m);
            compile(m, &"S\"", &text, None)
        },
    ),
    dual(
        "s\\\"",
        "( \"text\" -- c-addr u )",
        "A string with escapes such as \\n.",
        |m| {
            let text = escaped(m);
            transients::push(m, &text)
        },
        |m| {
            let text = escaped(m);
            compile(m, &"S\"", &text, None)
        },
    ),
    dual(
        "z\"",
        "( \"text\" -- z-addr )",
        "A C string.",
        |m| {
            let text = quoted(m);
            give_address(m, &text)
        },
        |m| {
            let text = quoted(m);
            compile(m, &"Z\"", &text, Some(Builtin::Drop))
        },
    ),
    dual(
        "z\\\"",
        "( \"text\" -- z-addr )",
        "A C string with escapes.",
        |m| {
            let text = escaped(m);
            give_address(m, &text)
        },
        |m| {
            let text = escaped(m);
            compile(m, &"Z\"", &text, Some(Builtin::Drop))
        },
    ),
    dual(
        "c\"",
        "( \"text\" -- c-addr )",
        "A counted string.",
        |m| {
            let text = counted(&quoted(m))?;
            give_address(m, &text)
        },
        |m| {
            let text = counted(&quoted(m))?;
            compile(m, &"C\"", &text, Some(Builtin::Drop))
        },
    ),
    dual(
        ".\"",
        "( \"text\" -- )",
        "Print the text.",
        |m| {
            let text = quoted(m);
            m.write(&*text)
        },
        |m| {
            let text = quoted(m);
            compile(m, &".\"", &text, Some(Builtin::Type))
        },
    ),
    dual(
        ".\\\"",
        "( \"text\" -- )",
        "Print the text, with escapes.",
        |m| {
            let text = escaped(m);
            m.write(&*text)
        },
        |m| {
            let text = escaped(m);
            compile(m, &".\"", &text, Some(Builtin::Type))
        },
    ),
    dual(
        "abort\"",
        "( flag \"text\" -- )",
        "Unless the flag is zero, throw -2 with the text as its message.",
        |m| {
            let text = quoted(m);
            if m.pop()? == 0 { Ok(()) } else { Err(aborted(&text)) }
        },
        |m| {
            let text = quoted(m);
            compile(m, &"ABORT\"", &text, Some(Builtin::AbortQuote))
        },
    ),
    word("(abort-with)", "( c-addr u -- )", "", |m| Err(aborted(&m.pop_string()?))),
    compiling("sliteral", "( c-addr u -- )", "Compile a copy of the string.", |m| {
        m.pop_string().and_then(|text| compile(m, &"S\"", &text, None))
    }),
    word(">z", "( c-addr u -- z-addr )", "Copy a string to a C string. The last 64 such copies stay.", |m| {
        m.pop_string().and_then(|text| give_address(m, &text))
    }),
    word("replaces", "( text u1 name u2 -- )", "Set what SUBSTITUTE puts for %name%.", |m| {
        let (name, text) = (m.pop_string()?.to_vec(), m.pop_string()?.to_vec());
        let Substitutions(all) = m.state_mut();
        all.retain(|(known, _)| !known.eq_ignore_ascii_case(&name));
        all.push((name, text));
        Ok(())
    }),
    word(
        "substitute",
        "( text u1 buffer u2 -- buffer u3 n )",
        "Copy the text with each %name% replaced; n counts them, or is negative on failure.",
        substitute,
    ),
    word("unescape", "( text u1 buffer -- buffer u2 )", "Copy the text with each % doubled.", |m| {
        let (buffer, text) = (m.pop()?, m.pop_string()?);
        let doubled: Vec<u8> =
            text.iter().flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(byte == b'%'))).collect();
        memory::write(buffer, &doubled).and_then(|()| m.push_all([buffer, doubled.len() as i64]))
    }),
];

fn aborted(message: &[u8]) -> Throw {
    Throw::with(code::ABORT_MESSAGE, String::from_utf8_lossy(message))
}

fn source_id(machine: &Machine) -> i64 {
    match input::origin(machine) {
        Origin::Evaluated => -1,
        Origin::File(file) => file,
        Origin::Terminal | Origin::Block(_) => 0,
    }
}

fn is_defined(machine: &mut Machine) -> Outcome<bool> {
    let name = input::expect_name(machine)?;
    Ok(machine.dictionary.find(&name).is_some() || compiler::find_local(machine, &name).is_some())
}

/// The code point that `text` begins with, or its first byte if it is not UTF-8.
pub fn leading_character(text: &[u8]) -> Option<(i64, usize)> {
    let decoded = text.utf8_chunks().next()?.valid().chars().next();
    Some(decoded.map_or((text[0].into(), 1), |character| (u32::from(character).into(), character.len_utf8())))
}

fn first_character(machine: &mut Machine) -> Outcome<i64> {
    input::expect_name(machine).map(|name| leading_character(&name).map_or(0, |(code, _)| code))
}

fn counted(text: &[u8]) -> Outcome<Vec<u8>> {
    let length = u8::try_from(text.len())
        .map_err(|_| Throw::with(code::STRING_TOO_LONG, "a counted string holds 255 bytes at most"))?;
    Ok([&[length], text].concat())
}

fn parse_word(machine: &mut Machine) -> Outcome<()> {
    let text = match machine.pop()? as u8 {
        b' ' => input::parse_name(machine),
        delimiter => {
            input::advance(machine, input::rest(machine).iter().take_while(|&&byte| byte == delimiter).count());
            input::parse(machine, delimiter)
        }
    };
    let buffer = machine.dictionary.body(machine.dictionary.builtin(Builtin::WordBuffer));
    memory::write(buffer, &[&counted(&text)?[..], b" "].concat())?;
    machine.push(buffer)
}

fn quoted(machine: &mut Machine) -> Text {
    input::parse(machine, b'"')
}

fn escaped(machine: &mut Machine) -> Vec<u8> {
    let (mut rest, mut text) = (input::rest(machine), Vec::new());
    while let Some(&byte) = rest.split_off_first().filter(|&&byte| byte != b'"') {
        if byte == b'\\' { unescape(&mut rest, &mut text) } else { text.push(byte) }
    }
    input::advance(machine, input::rest(machine).len() - rest.len());
    text
}

/// Reads what follows a backslash.
pub fn unescape(rest: &mut &[u8], text: &mut Vec<u8>) {
    fn digits(rest: &mut &[u8], radix: u32, most: usize) -> u8 {
        let digits: Vec<u32> = rest.iter().take(most).map_while(|&digit| char::from(digit).to_digit(radix)).collect();
        *rest = &rest[digits.len()..];
        digits.into_iter().fold(0, |value, digit| value * radix + digit) as u8
    }
    if let [b'0'..=b'7', ..] = rest {
        return text.push(digits(rest, 8, 3));
    }
    let Some(&letter) = rest.split_off_first() else { return };
    text.extend((letter == b'm').then_some(b'\r'));
    text.push(match letter {
        b'a' => 7,
        b'b' => 8,
        b'e' => 27,
        b'f' => 12,
        b'l' | b'm' | b'n' => b'\n',
        b'q' => b'"',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 11,
        b'z' => 0,
        b'x' => digits(rest, 16, 2),
        other => other,
    });
}

fn give_address(machine: &mut Machine, text: &[u8]) -> Outcome<()> {
    let address = transients::keep(machine, text);
    machine.push(address)
}

/// Compiles the string, which has a zero byte after it, and then a call of `user`.
fn compile(machine: &mut Machine, syntax: &'static &'static str, text: &[u8], user: Option<Builtin>) -> Outcome<()> {
    compiler::definition(machine)?;
    let address = kernel::store_text(machine, &[text, &[0]].concat())?;
    let ops = [
        Op::Literal(address),
        Op::Literal(text.len() as i64),
        user.map_or(Op::Exit, |user| compiler::call_of(machine, user)),
    ];
    compiler::emit_as(machine, syntax, &ops[..2 + usize::from(user.is_some())])
}

fn skip_branch(machine: &mut Machine) -> Outcome<()> {
    let mut depth = 1;
    while depth > 0 {
        let name = input::parse_name_refilling(machine)?.ok_or_else(|| Throw::new(code::UNCLOSED_CONDITIONAL))?;
        let is = |wanted: &str| name.eq_ignore_ascii_case(wanted.as_bytes());
        if is("[if]") || is("[ifdef]") || is("[ifundef]") {
            depth += 1;
        } else if is("[then]") || is("[endif]") || depth == 1 && is("[else]") {
            depth -= 1;
        }
    }
    Ok(())
}

/// What tells one source from another, and the place of its current buffer.
fn input_marks(machine: &mut Machine) -> [i64; 3] {
    let (id, block, buffer) = (source_id(machine), machine.registers().blk.get(), input::buffer_address(machine));
    match input::stack(machine).last() {
        Some(source) if matches!(source.origin, Origin::File(_)) => {
            [id, source.line_position as i64, source.line_number.into()]
        }
        Some(source) if matches!(source.origin, Origin::Block(_)) => [id, block, 0],
        Some(source) => [id, buffer, source.line_number.into()],
        None => [id, 0, 0],
    }
}

fn save_input(machine: &mut Machine) -> Outcome<()> {
    let [id, place, line] = input_marks(machine);
    machine.push_all([id, place, line, machine.registers().to_in.get(), 4])
}

fn restore_input(machine: &mut Machine) -> Outcome<()> {
    let [to_in, line, place, id] = machine.pop_counted()?[..] else { return machine.push_flag(true) };
    let now = input_marks(machine);
    let is_restored = match input::origin(machine) {
        _ if now == [id, place, line] => true,
        Origin::File(file) if file == id && machine.state_mut::<Files>().reposition(file, place as u64).is_ok() => {
            input::source_mut(machine).line_number = (line as u32).saturating_sub(1);
            input::refill(machine)?
        }
        Origin::Block(select) if line == 0 => select(machine, place)?,
        _ => false,
    };
    if is_restored {
        machine.registers().to_in.set(to_in);
    }
    machine.push_flag(!is_restored)
}

fn substitute(machine: &mut Machine) -> Outcome<()> {
    let ([buffer, room], text) = (machine.pop_all()?, machine.pop_string()?);
    let (mut result, mut count) = (Vec::new(), 0);
    let mut parts = text.split(|&byte| byte == b'%').peekable();
    result.extend(parts.next().unwrap_or_default());
    while let Some(name) = parts.next() {
        let known = machine.state::<Substitutions>().0.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        match (parts.peek(), known) {
            (None, _) => result.extend([b"%", name].concat()),
            _ if name.is_empty() => result.push(b'%'),
            (_, Some((_, replacement))) => {
                result.extend(replacement);
                count += 1;
            }
            (_, None) => result.extend([b"%", name, b"%"].concat()),
        }
        result.extend(parts.next().unwrap_or_default());
    }
    if result.len() as u64 > room as u64 {
        return machine.push_all([buffer, 0, code::SUBSTITUTE]);
    }
    memory::write(buffer, &result)?;
    machine.push_all([buffer, result.len() as i64, count])
}
