//! The table of open files. Reads are buffered; writes go straight out, so nothing is lost if C ends the process.

use crate::sys::os::console;
use forthbind_common::encoding::{BYTE_ORDER_MARK, Utf16};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

pub const STDIN: i64 = 1;
pub const STDOUT: i64 = 2;
pub const STDERR: i64 = 3;
const LONGEST_LINE: usize = 64 << 20;

/// A file access method: bits for reading and writing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Access(pub i64);

impl Access {
    pub const READ: Self = Self(1);
    pub const WRITE: Self = Self(2);
}

pub enum Stream {
    Disk(BufReader<File>),
    Text(Cursor<Cow<'static, [u8]>>),
}

impl Stream {
    /// Reads just so many bytes at `position`, or fails. The stream stays where it is.
    pub fn fill_from(&self, position: u64, bytes: &mut [u8]) -> io::Result<()> {
        match self {
            Self::Disk(reader) => reader.get_ref().read_exact_at(bytes, position),
            Self::Text(cursor) => cursor.get_ref().get(position as usize..).unwrap_or_default().read_exact(bytes),
        }
    }
}

struct Open {
    stream: Stream,
    path: PathBuf,
    /// Counted here, as a pipe cannot tell it and asking costs a system call.
    position: u64,
    /// Whether the latest read met the end.
    has_ended: bool,
}

impl Open {
    fn reader(&mut self) -> &mut dyn BufRead {
        match &mut self.stream {
            Stream::Disk(reader) => reader,
            Stream::Text(cursor) => cursor,
        }
    }

    fn next_byte_if(&mut self, wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        let byte = self.reader().fill_buf()?.first().copied().filter(|&byte| wanted(byte));
        if byte.is_some() {
            self.reader().consume(1);
            self.position += 1;
        }
        Ok(byte)
    }

    /// Appends all up to LF, CRLF or CR, and passes that.
    fn read_to_line_end(&mut self, line: &mut Vec<u8>) -> io::Result<()> {
        while line.len() < LONGEST_LINE {
            let reader = self.reader();
            let buffered = reader.fill_buf()?;
            let length = memchr::memchr2(b'\n', b'\r', buffered).unwrap_or(buffered.len());
            let ending = buffered.get(length).copied();
            line.extend_from_slice(&buffered[..length]);
            let taken = length + usize::from(ending.is_some());
            reader.consume(taken);
            self.position += taken as u64;
            match ending {
                Some(b'\r') => return self.next_byte_if(|byte| byte == b'\n').map(drop),
                None if taken > 0 => {}
                _ => return Ok(()),
            }
        }
        Err(io::Error::other("a line is longer than 64 MiB"))
    }

    /// The file, with nothing read ahead.
    fn file(&mut self) -> io::Result<&mut File> {
        let Stream::Disk(reader) = &mut self.stream else { return Err(bad_file()) };
        if !reader.buffer().is_empty() {
            reader.seek(SeekFrom::Start(self.position))?;
        }
        Ok(reader.get_mut())
    }
}

#[derive(Default)]
pub struct Files {
    open: FxHashMap<i64, Open>,
    opened: i64,
    pub has_input_ended: bool,
}

fn bad_file() -> io::Error {
    io::Error::from_raw_os_error(libc::EBADF)
}

impl Files {
    fn add(&mut self, path: &Path, stream: Stream) -> i64 {
        self.opened += 1;
        self.open.insert(STDERR + self.opened, Open { stream, path: path.into(), position: 0, has_ended: false });
        STDERR + self.opened
    }

    fn get(&mut self, file: i64) -> io::Result<&mut Open> {
        self.open.get_mut(&file).ok_or_else(bad_file)
    }

    pub fn open(&mut self, path: &Path, access: Access, create: bool) -> io::Result<i64> {
        let (read, write) = (access.0 & Access::READ.0 != 0, access.0 & Access::WRITE.0 != 0);
        let file = OpenOptions::new().read(read).write(write || create).create(create).truncate(create).open(path)?;
        Ok(self.adopt(path, file))
    }

    pub fn adopt(&mut self, name: &Path, file: File) -> i64 {
        self.add(name, Stream::Disk(BufReader::with_capacity(32 * 1024, file)))
    }

    pub fn has_ended(&self, file: i64) -> bool {
        self.open.get(&file).map_or(file == STDIN && self.has_input_ended, |open| open.has_ended)
    }

    pub fn open_text(&mut self, name: &Path, text: Cow<'static, [u8]>) -> i64 {
        self.add(name, Stream::Text(Cursor::new(text)))
    }

    pub fn close(&mut self, file: i64) -> io::Result<()> {
        self.open.remove(&file).map(drop).ok_or_else(bad_file)
    }

    pub fn path(&mut self, file: i64) -> io::Result<PathBuf> {
        Ok(self.get(file)?.path.clone())
    }

    pub fn stream(&mut self, file: i64) -> io::Result<&Stream> {
        Ok(&self.get(file)?.stream)
    }

    pub fn position(&mut self, file: i64) -> io::Result<u64> {
        Ok(self.get(file)?.position)
    }

    pub fn reposition(&mut self, file: i64, position: u64) -> io::Result<()> {
        let open = self.get(file)?;
        open.has_ended = false;
        open.position = match &mut open.stream {
            Stream::Disk(reader) => reader.seek(SeekFrom::Start(position))?,
            Stream::Text(cursor) => cursor.seek(SeekFrom::Start(position))?,
        };
        Ok(())
    }

    pub fn size(&mut self, file: i64) -> io::Result<u64> {
        match &self.get(file)?.stream {
            Stream::Disk(reader) => Ok(reader.get_ref().metadata()?.len()),
            Stream::Text(cursor) => Ok(cursor.get_ref().len() as u64),
        }
    }

    pub fn resize(&mut self, file: i64, size: u64) -> io::Result<()> {
        self.get(file)?.file()?.set_len(size)
    }

    pub fn flush(&mut self, file: i64) -> io::Result<()> {
        if (STDIN..=STDERR).contains(&file) { console::flush() } else { self.get(file).map(drop) }
    }

    pub fn write(&mut self, file: i64, bytes: &[u8]) -> io::Result<()> {
        if file == STDERR {
            return console::flush().and_then(|()| io::stderr().write_all(bytes));
        }
        let open = self.get(file)?;
        match &mut open.stream {
            Stream::Text(cursor) => cursor.get_mut().to_mut().extend_from_slice(bytes),
            Stream::Disk(_) => open.file()?.write_all(bytes)?,
        }
        open.position += bytes.len() as u64;
        Ok(())
    }

    pub fn read(&mut self, file: i64, most: usize) -> io::Result<Vec<u8>> {
        let open = self.get(file)?;
        let mut bytes = Vec::new();
        open.reader().take(most as u64).read_to_end(&mut bytes)?;
        open.position += bytes.len() as u64;
        open.has_ended = bytes.len() < most;
        Ok(bytes)
    }

    /// Up to `most` bytes of a line, without its ending; none at the end of the file.
    pub fn read_line(&mut self, file: i64, most: usize) -> io::Result<Option<Vec<u8>>> {
        let open = self.get(file)?;
        open.has_ended = open.reader().fill_buf()?.is_empty();
        if open.has_ended {
            return Ok(None);
        }
        let mut line = Vec::new();
        while line.len() < most {
            let next = open.next_byte_if(|_| true)?;
            open.has_ended = next.is_none();
            match next {
                None | Some(b'\n') => break,
                Some(b'\r') if open.next_byte_if(|byte| byte == b'\n')?.is_some() => break,
                Some(byte) => line.push(byte),
            }
        }
        Ok(Some(line))
    }

    /// Passes empty lines and those that start with `start`, perhaps not all of them. Gives their count.
    pub fn pass_lines(&mut self, file: i64, start: &[u8]) -> io::Result<u32> {
        let (open, mut line, mut count) = (self.get(file)?, Vec::new(), 0);
        while open.reader().fill_buf().map(|next| next.starts_with(start) || next.starts_with(b"\n"))? {
            open.read_to_line_end(&mut line)?;
            line.clear();
            count += 1;
        }
        Ok(count)
    }

    /// Replaces `line` with the next one, and gives its position. At the end of the file `line` is left alone.
    pub fn read_source_line(&mut self, file: i64, line: &mut Vec<u8>) -> io::Result<Option<u64>> {
        let open = self.get(file)?;
        let start = open.position;
        if open.reader().fill_buf()?.is_empty() {
            return Ok(None);
        }
        line.clear();
        open.read_to_line_end(line)?;
        if start == 0 && line.starts_with(BYTE_ORDER_MARK) {
            line.drain(..BYTE_ORDER_MARK.len());
        }
        if start == 0 && line.starts_with(b"#!") {
            line.clear();
        }
        Ok(Some(start))
    }
}

/// The file as UTF-8, if it is a regular file in UTF-16.
pub fn decode_utf16(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let mut head = [0; 4];
    if !path.metadata()?.is_file() || File::open(path)?.read(&mut head)? < head.len() {
        return Ok(None);
    }
    let Some(utf16) = Utf16::detect(&head) else { return Ok(None) };
    let text = utf16.decode(&std::fs::read(path)?);
    let text = text.ok_or_else(|| io::Error::other("it is damaged UTF-16; save it as UTF-8"))?;
    Ok(Some(text.into_bytes()))
}
