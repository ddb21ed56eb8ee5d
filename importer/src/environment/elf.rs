//! Reads the one thing needed from a shared library: the name that it is loaded by.

use std::fs::File;
use std::os::unix::fs::FileExt;

const DYNAMIC_SECTION: u64 = 6;
const SONAME_TAG: u64 = 14;

struct Elf<'a> {
    file: &'a File,
    /// The size of an address.
    word: u64,
    is_big_endian: bool,
}

pub fn soname(file: &File) -> Option<String> {
    let mut identity = [0; 6];
    file.read_exact_at(&mut identity, 0).ok()?;
    let elf = Elf { file, word: if identity[4] == 2 { 8 } else { 4 }, is_big_endian: identity[5] == 2 };
    let word = elf.word;
    let table = elf.number(24 + 2 * word, word)?;
    let (entry_size, count) = (elf.number(34 + 3 * word, 2)?, elf.number(36 + 3 * word, 2)?);
    let section = |index: u64| table.saturating_add(index * entry_size).min(i64::MAX as u64);
    let contents = |section: u64| elf.number(section + 8 + 2 * word, word);

    let dynamic = (0..count).map(section).find(|&at| elf.number(at + 4, 4) == Some(DYNAMIC_SECTION))?;
    let strings = contents(section(elf.number(dynamic + 8 + 4 * word, 4)?))?;
    let mut entries = (contents(dynamic)?..u64::MAX).step_by(2 * word as usize);
    let entry = entries.find(|&at| elf.number(at, word).is_none_or(|tag| tag == 0 || tag == SONAME_TAG))?;
    if elf.number(entry, word)? != SONAME_TAG {
        return None;
    }
    let mut name = [0; 256];
    file.read_at(&mut name, strings.checked_add(elf.number(entry + word, word)?)?).ok()?;
    Some(std::ffi::CStr::from_bytes_until_nul(&name).ok()?.to_str().ok()?.to_owned())
}

impl Elf<'_> {
    fn number(&self, offset: u64, size: u64) -> Option<u64> {
        let bytes = &mut [0; 8][..size as usize];
        self.file.read_exact_at(bytes, offset).ok()?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }
}
