//! Folders, other programs, and printing to a file.

use crate::runtime::{Machine, Redirection};
use crate::sys::memory;
use crate::sys::os::console;
use crate::text::files::{Access, Files, STDOUT};
use crate::text::surroundings::Surroundings;
use crate::text::transients;
use crate::throw::{Outcome, Throw, ior};
use crate::words::file_access::reply;
use crate::words::{Entry, path_of, word};
use rustc_hash::FxHashMap;
use std::ffi::OsString;
use std::fs::{self, DirBuilder};
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::DirBuilderExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};

/// The names that each open folder has yet to give, the next one last.
#[derive(Default)]
struct Folders {
    open: FxHashMap<i64, Vec<OsString>>,
    opened: i64,
}

#[derive(Default)]
struct Commands {
    /// By the fileid of the pipe to each.
    running: FxHashMap<i64, Child>,
    last_status: i64,
}

pub const WORDS: &[Entry] = &[
    word("open-dir", "( c-addr u -- dirid ior )", "Open a folder for READ-DIR.", |m| {
        let names = m.pop_string().map(|name| names_in(path_of(&name)))?;
        let folders = m.state_mut::<Folders>();
        let opened = names.map(|names| {
            folders.opened += 1;
            folders.open.insert(folders.opened, names);
            [folders.opened]
        });
        reply(m, opened)
    }),
    word(
        "read-dir",
        "( c-addr u1 dirid -- u2 flag ior )",
        "Store the next name, in sorted order, . and .. included; the flag is false after the last.",
        read_folder,
    ),
    word("close-dir", "( dirid -- ior )", "Close a folder.", |m| {
        let folder = m.pop()?;
        let closed = m.state_mut::<Folders>().open.remove(&folder);
        reply(m, closed.map(|_| []).ok_or_else(not_open))
    }),
    word("get-dir", "( c-addr u1 -- c-addr u2 )", "Store the working folder's name; 0 0 if it does not fit.", |m| {
        let [buffer, room] = m.pop_all()?;
        let name = std::env::current_dir().map(|name| name.into_os_string().into_vec());
        match name.ok().filter(|name| name.len() as i64 <= room) {
            Some(name) => memory::write(buffer, &name).and_then(|()| m.push_all([buffer, name.len() as i64])),
            None => m.push_all([0, 0]),
        }
    }),
    word("set-dir", "( c-addr u -- ior )", "Change the working folder.", |m| {
        let name = m.pop_string()?;
        reply(m, std::env::set_current_dir(path_of(&name)).map(|()| []))
    }),
    word("=mkdir", "( c-addr u mode -- ior )", "Make a folder.", |m| make_folder(m, false)),
    word("mkdir-parents", "( c-addr u mode -- ior )", "Make a folder and those above it.", |m| make_folder(m, true)),
    word("absolute-path", "( c-addr1 u1 -- c-addr2 u2 )", "A path from the root, as a temporary string.", |m| {
        let path = m.pop_string().map(|name| std::path::absolute(path_of(&name)))?;
        transients::push(m, path.map_err(|error| Throw::new(ior(&error)))?.as_os_str().as_bytes())
    }),
    word("(add-folder)", "( c-addr u -- )", "", |m| {
        let folder = m.pop_string().map(|name| std::path::absolute(path_of(&name)))?;
        m.state_mut::<Surroundings>().folders.push(folder.map_err(|error| Throw::new(ior(&error)))?);
        Ok(())
    }),
    word("file-eof?", "( fileid -- flag )", "Has a read met the end of the file?", |m| {
        let file = m.pop()?;
        m.push_flag(m.state::<Files>().has_ended(file))
    }),
    word("(open-or-throw)", "( c-addr u -- fileid )", "", |m| {
        let name = m.pop_string()?;
        let path = path_of(&name);
        let file = m.state_mut::<Files>().open(path, Access::READ, false);
        m.push(file.map_err(|error| Throw::with(ior(&error), format!("cannot read {}: {error}", path.display())))?)
    }),
    word("(memory-file)", "( -- fileid )", "", |m| {
        let file = m.state_mut::<Files>().open_text(Path::new("memory"), Vec::new().into());
        m.push(file)
    }),
    word("(outfile@)", "( -- fileid )", "", |m| m.push(m.redirection().map_or(STDOUT, |to| to.file))),
    word("(outfile!)", "( fileid -- )", "", |m| {
        m.pop().map(|file| m.redirect((file != STDOUT).then_some(Redirection { file, write })))
    }),
    word("system", "( c-addr u -- )", "Run a command of the shell's, and wait for it. $? has its status.", |m| {
        let mut command = m.pop_string().map(|text| shell(&text))?;
        let status = m.waiting(|| command.status())?;
        note_status(m, status).map(drop).map_err(|error| Throw::with(ior(&error), format!("cannot run sh: {error}")))
    }),
    word("$?", "( -- n )", "The latest command's wait status: its exit status times 256, or its signal.", |m| {
        m.push(m.state::<Commands>().last_status)
    }),
    word(
        "open-pipe",
        "( c-addr u fam -- fileid ior )",
        "Start a command, to read its output or write its input.",
        |m| {
            let (access, text) = (Access(m.pop()?), m.pop_string()?);
            let pipe = open_pipe(m, &text, access);
            reply(m, pipe.map(|file| [file]))
        },
    ),
    word("close-pipe", "( fileid -- status ior )", "Close such a pipe, and wait for its command.", |m| {
        let file = m.pop()?;
        let Some(mut child) = m.state_mut::<Commands>().running.remove(&file) else {
            return reply::<1>(m, Err(not_open()));
        };
        // The program may have closed it already.
        let _ = m.state_mut::<Files>().close(file);
        let status = m.waiting(|| child.wait())?;
        let status = note_status(m, status);
        reply(m, status.map(|status| [status]))
    }),
];

fn not_open() -> io::Error {
    io::Error::from_raw_os_error(libc::EBADF)
}

fn names_in(folder: &Path) -> io::Result<Vec<OsString>> {
    let mut names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    names.extend([".".into(), "..".into()]);
    names.sort_by(|a, b| b.cmp(a));
    Ok(names)
}

fn read_folder(machine: &mut Machine) -> Outcome<()> {
    let [buffer, room, folder] = machine.pop_all()?;
    memory::check_writable(buffer, room)?;
    let name = match machine.state_mut::<Folders>().open.get_mut(&folder).map(Vec::pop) {
        Some(Some(name)) => name.into_vec(),
        Some(None) => return reply(machine, Ok([0, 0])),
        None => return reply::<2>(machine, Err(not_open())),
    };
    let stored = &name[..name.len().min(room as usize)];
    memory::write(buffer, stored)?;
    let is_cut = stored.len() < name.len();
    let result = if is_cut { ior(&io::Error::from_raw_os_error(libc::ENAMETOOLONG)) } else { 0 };
    machine.push_all([stored.len() as i64, -1, result])
}

fn make_folder(machine: &mut Machine, with_parents: bool) -> Outcome<()> {
    let (mode, name) = (machine.pop()?, machine.pop_string()?);
    reply(machine, DirBuilder::new().recursive(with_parents).mode(mode as u32).create(path_of(&name)).map(|()| []))
}

fn write(machine: &mut Machine, file: i64, text: &[u8]) -> Outcome<()> {
    let written = machine.state_mut::<Files>().write(file, text);
    written.map_err(|error| Throw::with(ior(&error), format!("cannot print to the file {file}: {error}")))
}

/// What the program has printed comes before what the command prints.
fn shell(text: &[u8]) -> Command {
    let _ = console::flush();
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(path_of(text));
    command
}

fn note_status(machine: &mut Machine, status: io::Result<ExitStatus>) -> io::Result<i64> {
    status.map(|status| status.into_raw().into()).inspect(|&raw| machine.state_mut::<Commands>().last_status = raw)
}

fn open_pipe(machine: &mut Machine, text: &[u8], access: Access) -> io::Result<i64> {
    let mut child = match access {
        Access::READ => shell(text).stdout(Stdio::piped()).spawn()?,
        Access::WRITE => shell(text).stdin(Stdio::piped()).spawn()?,
        _ => return Err(io::Error::from_raw_os_error(libc::EINVAL)),
    };
    let end = child.stdout.take().map(OwnedFd::from).or_else(|| child.stdin.take().map(OwnedFd::from));
    let file = machine.state_mut::<Files>().adopt(path_of(text), end.expect("one stream is a pipe").into());
    machine.state_mut::<Commands>().running.insert(file, child);
    Ok(file)
}
