//! The File-Access word set.

use super::{Entry, path_of, word};
use crate::runtime::{Machine, Text};
use crate::sys::memory;
use crate::sys::os::console;
use crate::text::files::{Access, Files, STDERR, STDIN, STDOUT};
use crate::text::sources::Sources;
use crate::text::{input, interpreter};
use crate::throw::{Outcome, Throw, ior};
use std::io;
use std::os::unix::fs::MetadataExt;

pub const WORDS: &[Entry] = &[
    word("r/o", "( -- fam )", "The method for reading.", |m| m.push(Access::READ.0)),
    word("w/o", "( -- fam )", "The method for writing.", |m| m.push(Access::WRITE.0)),
    word("r/w", "( -- fam )", "The method for both.", |m| m.push(Access::READ.0 | Access::WRITE.0)),
    word("bin", "( fam -- fam )", "Binary access, which is no different here.", |m| {
        m.pop().and_then(|method| m.push(method))
    }),
    word("stdin", "( -- fileid )", "Standard input.", |m| m.push(STDIN)),
    word("stdout", "( -- fileid )", "Standard output.", |m| m.push(STDOUT)),
    word("stderr", "( -- fileid )", "Standard error.", |m| m.push(STDERR)),
    word("open-file", "( c-addr u fam -- fileid ior )", "Open a file.", |m| open(m, false)),
    word("create-file", "( c-addr u fam -- fileid ior )", "Make or empty a file, and open it.", |m| open(m, true)),
    word("close-file", "( fileid -- ior )", "Close a file.", |m| {
        let file = m.pop()?;
        let done = m.state_mut::<Files>().close(file);
        reply(m, done.map(|()| []))
    }),
    word("delete-file", "( c-addr u -- ior )", "Delete a file.", |m| {
        let name = m.pop_string()?;
        reply(m, std::fs::remove_file(path_of(&name)).map(|()| []))
    }),
    word("rename-file", "( old u1 new u2 -- ior )", "Rename a file.", |m| {
        let (new, old) = (m.pop_string()?, m.pop_string()?);
        reply(m, std::fs::rename(path_of(&old), path_of(&new)).map(|()| []))
    }),
    word("file-status", "( c-addr u -- mode ior )", "The mode bits of a file.", |m| {
        let name = m.pop_string()?;
        reply(m, path_of(&name).metadata().map(|file| [file.mode().into()]))
    }),
    word("file-position", "( fileid -- ud ior )", "The position in a file.", |m| {
        let file = m.pop()?;
        let at = m.state_mut::<Files>().position(file);
        reply(m, at.map(|at| [at as i64, 0]))
    }),
    word("file-size", "( fileid -- ud ior )", "The size of a file.", |m| {
        let file = m.pop()?;
        let size = m.state_mut::<Files>().size(file);
        reply(m, size.map(|size| [size as i64, 0]))
    }),
    word("reposition-file", "( ud fileid -- ior )", "Set the position.", |m| {
        let [at, _, file] = m.pop_all()?;
        let done = m.state_mut::<Files>().reposition(file, at as u64);
        reply(m, done.map(|()| []))
    }),
    word("resize-file", "( ud fileid -- ior )", "Set the size.", |m| {
        let [size, _, file] = m.pop_all()?;
        let done = m.state_mut::<Files>().resize(file, size as u64);
        reply(m, done.map(|()| []))
    }),
    word("flush-file", "( fileid -- ior )", "Hand what was written to the operating system.", |m| {
        let file = m.pop()?;
        let done = m.state_mut::<Files>().flush(file);
        reply(m, done.map(|()| []))
    }),
    word("read-file", "( c-addr u1 fileid -- u2 ior )", "Read up to u1 bytes.", |m| read(m, false)),
    word(
        "read-line",
        "( c-addr u1 fileid -- u2 flag ior )",
        "Read up to u1 bytes of a line; the flag is false at the end of the file.",
        |m| read(m, true),
    ),
    word("write-file", "( c-addr u fileid -- ior )", "Write bytes.", |m| write(m, b"")),
    word("write-line", "( c-addr u fileid -- ior )", "Write a line.", |m| write(m, b"\n")),
    word("include-file", "( i*x fileid -- j*x )", "Interpret an open file, and close it.", |m| {
        let file = m.pop()?;
        let path = m.state_mut::<Files>().path(file).map_err(|error| Throw::new(ior(&error)))?;
        let id = m.state_mut::<Sources>().register(path, None);
        interpreter::include_file(m, file, id)
    }),
    word("included", "( i*x c-addr u -- j*x )", "Interpret a file.", |m| {
        m.pop_string().and_then(|name| include(m, &name, false))
    }),
    word("required", "( i*x c-addr u -- j*x )", "Interpret a file, unless that was done before.", |m| {
        m.pop_string().and_then(|name| include(m, &name, true))
    }),
    word("include", "( i*x \"file\" -- j*x )", "INCLUDED; quotes allow spaces in the name.", |m| {
        file_name(m).and_then(|name| include(m, &name, false))
    }),
    word("require", "( i*x \"file\" -- j*x )", "REQUIRED; quotes allow spaces in the name.", |m| {
        file_name(m).and_then(|name| include(m, &name, true))
    }),
];

/// Pushes the results, or zeros, and the I/O result.
pub fn reply<const N: usize>(machine: &mut Machine, outcome: io::Result<[i64; N]>) -> Outcome<()> {
    machine.push_all(*outcome.as_ref().unwrap_or(&[0; N]))?;
    let Err(error) = outcome else { return machine.push(0) };
    machine.registers().caught.forget_code(ior(&error));
    machine.push(ior(&error))
}

fn open(machine: &mut Machine, create: bool) -> Outcome<()> {
    let (method, name) = (machine.pop()?, machine.pop_string()?);
    let file = machine.state_mut::<Files>().open(path_of(&name), Access(method), create);
    reply(machine, file.map(|file| [file]))
}

fn read_standard_input(most: usize, is_line: bool) -> Option<Vec<u8>> {
    let _ = console::flush();
    console::unread_byte(console::read_byte()?);
    let mut bytes: Vec<u8> =
        std::iter::from_fn(console::read_byte).take(most).take_while(|&byte| !is_line || byte != b'\n').collect();
    bytes.pop_if(|last| is_line && *last == b'\r');
    Some(bytes)
}

fn read(machine: &mut Machine, is_line: bool) -> Outcome<()> {
    let [buffer, most, file] = machine.pop_all()?;
    // Checked first, so that a bad buffer loses no input.
    memory::check_writable(buffer, most)?;
    let read = match file {
        STDIN => {
            let read = machine.waiting(|| read_standard_input(most as usize, is_line))?;
            let is_short = |bytes: &Vec<u8>| !is_line && bytes.len() < most as usize;
            machine.state_mut::<Files>().has_input_ended = read.as_ref().is_none_or(is_short);
            Ok(read)
        }
        _ if is_line => machine.state_mut::<Files>().read_line(file, most as usize),
        _ => machine.state_mut::<Files>().read(file, most as usize).map(Some),
    };
    let bytes = read.as_ref().ok().and_then(Option::as_deref).unwrap_or_default();
    memory::write(buffer, bytes)?;
    machine.push(bytes.len() as i64)?;
    if is_line {
        reply(machine, read.map(|line| [-i64::from(line.is_some())]))
    } else {
        reply(machine, read.map(|_| []))
    }
}

fn write(machine: &mut Machine, ending: &[u8]) -> Outcome<()> {
    let (file, text) = (machine.pop()?, machine.pop_string()?);
    let text = [&text, ending].concat();
    let done = if file == STDOUT {
        Ok(machine.write_to_stdout(&text)?)
    } else {
        machine.state_mut::<Files>().write(file, &text)
    };
    reply(machine, done.map(|()| []))
}

pub fn file_name(machine: &mut Machine) -> Outcome<Text> {
    match input::rest(machine).trim_ascii_start() {
        quoted @ [b'"', ..] => {
            input::advance(machine, input::rest(machine).len() - quoted.len() + 1);
            Ok(input::parse(machine, b'"'))
        }
        _ => input::expect_name(machine),
    }
}

fn include(machine: &mut Machine, name: &[u8], once: bool) -> Outcome<()> {
    interpreter::include_path(machine, path_of(name), once)
}
