//! Reads the one thing needed from a shared library: the name that it is loaded by.

use std::fs::File;
use std::path::Path;

use object::elf::{DT_SONAME, FileHeader32, FileHeader64};
use object::read::elf::{Dyn, FileHeader};
use object::{Endianness, ReadCache};

/// Only the parts of the file that hold the answer are read.
pub fn soname(library: &Path) -> Option<String> {
    let file = ReadCache::new(File::open(library).ok()?);
    soname_in::<FileHeader64<Endianness>>(&file).or_else(|| soname_in::<FileHeader32<Endianness>>(&file))
}

fn soname_in<Header: FileHeader<Endian = Endianness>>(file: &ReadCache<File>) -> Option<String> {
    let header = Header::parse(file).ok()?;
    let endian = header.endian().ok()?;
    let sections = header.sections(endian, file).ok()?;
    let (entries, strings) = sections.dynamic(endian, file).ok()??;
    let entry = entries.iter().find(|entry| entry.tag32(endian) == Some(DT_SONAME))?;
    let name = sections.strings(endian, file, strings).ok()?.get(entry.val32(endian)?).ok()?;
    str::from_utf8(name).ok().map(str::to_owned)
}
