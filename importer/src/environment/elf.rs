//! Reads from a library what a linker would: the name that it is loaded by, and the symbols that it defines.

use std::fs::File;
use std::mem::offset_of;
use std::path::Path;

use object::elf::{self, DT_SONAME, FileHeader32, FileHeader64, Sym64};
use object::read::archive::ArchiveFile;
use object::read::elf::{Dyn, FileHeader, SectionHeader, Sym};
use object::{Endianness, ReadCache};

/// Calls are made on 64-bit machines only.
type Header64 = FileHeader64<Endianness>;

/// Only the parts of the file that hold the answer are read.
pub fn soname(library: &Path) -> Option<String> {
    let file = ReadCache::new(File::open(library).ok()?);
    soname_in::<Header64>(&file).or_else(|| soname_in::<FileHeader32<Endianness>>(&file))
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

/// The number of the processor that a library is for.
pub fn machine(library: &Path) -> Option<u16> {
    let file = &ReadCache::new(File::open(library).ok()?);
    let header = Header64::parse(file).ok()?;
    Some(header.e_machine(header.endian().ok()?))
}

/// Hands over each symbol of a shared library that a program can be linked to, with its version.
pub fn each_export(library: &Path, mut take: impl FnMut(&[u8], Option<&[u8]>)) -> Option<()> {
    let file = &ReadCache::new(File::open(library).ok()?);
    let header = Header64::parse(file).ok()?;
    let endian = header.endian().ok()?;
    let sections = header.sections(endian, file).ok()?;
    let symbols = sections.symbols(endian, file, elf::SHT_DYNSYM).ok()?;
    // In one piece, since the cache would read each name from the disk.
    let names = sections.section(symbols.string_section()).ok()?.data(endian, file).ok()?;
    let names = object::StringTable::new(names, 0, names.len() as u64);
    let versions = sections.versions(endian, file).ok()?.unwrap_or_default();
    for (index, symbol) in symbols.enumerate().filter(|(_, it)| !it.is_undefined(endian) && !it.is_local()) {
        let version = versions.version_index(endian, index);
        if !version.is_hidden() {
            take(symbol.name(endian, names).ok()?, versions.version(version).ok()?.map(|it| it.name()));
        }
    }
    Some(())
}

/// Hands over each symbol in the index of a static library.
pub fn each_archived(archive: &Path, mut take: impl FnMut(&[u8])) -> Option<()> {
    let file = &ReadCache::new(File::open(archive).ok()?);
    ArchiveFile::parse(file).ok()?.symbols().ok()??.try_for_each(|symbol| symbol.map(|it| take(it.name()))).ok()
}

/// The offsets of the bytes in a static library that keep the `wanted` symbols from being exported.
pub fn hiding_bytes(archive: &[u8], wanted: impl Fn(&[u8]) -> bool) -> Vec<usize> {
    let in_member = |member: &[u8]| {
        let header = Header64::parse(member).ok()?;
        let endian = header.endian().ok()?;
        let symbols = header.sections(endian, member).ok()?.symbols(endian, member, elf::SHT_SYMTAB).ok()?;
        let is_hidden = |symbol: &&Sym64<Endianness>| {
            matches!(symbol.st_visibility(), elf::STV_HIDDEN | elf::STV_INTERNAL)
                && !symbol.is_local()
                && symbols.symbol_name(endian, symbol).is_ok_and(&wanted)
        };
        let offset = |symbol: &Sym64<Endianness>| std::ptr::from_ref(symbol).addr() - archive.as_ptr().addr();
        let visibility = offset_of!(Sym64<Endianness>, st_other);
        Some(symbols.iter().filter(is_hidden).map(|symbol| offset(symbol) + visibility).collect::<Vec<_>>())
    };
    let members = ArchiveFile::parse(archive).into_iter().flat_map(|file| file.members()).map_while(Result::ok);
    members.filter_map(|member| in_member(member.data(archive).ok()?)).flatten().collect()
}
