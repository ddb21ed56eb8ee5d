//! The Block word set, on one file.

use super::{Entry, path_of, word};
use crate::ir::Builtin;
use crate::runtime::Machine;
use crate::sys::memory;
use crate::text::input::{self, Origin, Source};
use crate::text::interpreter;
use crate::throw::{Outcome, Throw, code};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

const SIZE: usize = 1024;
const LINE: usize = 64;
const NUMBERS: std::ops::Range<i64> = 0..1 << 32;

struct Buffer {
    /// Never freed, as a block that is being loaded may flush itself.
    bytes: Box<[u8; SIZE]>,
    is_assigned: bool,
    is_updated: bool,
}

#[derive(Default)]
struct Blocks {
    path: Option<PathBuf>,
    buffers: BTreeMap<i64, Buffer>,
    current: i64,
}

pub const WORDS: &[Entry] = &[
    word("block", "( u -- addr )", "The buffer that holds block u.", |m| {
        let address = m.pop().and_then(|block| m.state_mut::<Blocks>().assign(block, true))?;
        m.push(address)
    }),
    word("buffer", "( u -- addr )", "A buffer for block u, not read from the file.", |m| {
        let address = m.pop().and_then(|block| m.state_mut::<Blocks>().assign(block, false))?;
        m.push(address)
    }),
    word("update", "( -- )", "Mark the latest block as changed.", |m| {
        let blocks = m.state_mut::<Blocks>();
        blocks.buffers.entry(blocks.current).and_modify(|buffer| buffer.is_updated = buffer.is_assigned);
        Ok(())
    }),
    word("save-buffers", "( -- )", "Write the changed blocks.", save_buffers),
    word("empty-buffers", "( -- )", "Give up all buffers, unsaved.", |m| {
        m.state_mut::<Blocks>().empty();
        Ok(())
    }),
    word("flush", "( -- )", "Write the changed blocks, and give up all buffers.", |m| {
        m.state_mut::<Blocks>().save().map(|()| m.state_mut::<Blocks>().empty())
    }),
    word("open-blocks", "( c-addr u -- )", "Keep blocks in this file instead of blocks.fb.", |m| {
        let name = m.pop_string()?;
        m.state_mut::<Blocks>().save()?;
        m.state_mut::<Blocks>().empty();
        m.state_mut::<Blocks>().path = Some(path_of(&name).into());
        Ok(())
    }),
    word("load", "( i*x u -- j*x )", "Interpret a block.", |m| m.pop().and_then(|block| load(m, block))),
    word("thru", "( i*x u1 u2 -- j*x )", "Interpret the blocks from u1 to u2.", |m| {
        m.pop_all().and_then(|[first, last]| (first..=last).try_for_each(|block| load(m, block)))
    }),
    word("list", "( u -- )", "Print a block, and set SCR.", list),
];

impl Blocks {
    fn path(&self) -> PathBuf {
        self.path.clone().unwrap_or_else(|| "blocks.fb".into())
    }

    /// What the file lacks reads as spaces.
    fn read(&self, block: i64) -> io::Result<[u8; SIZE]> {
        let mut bytes = [b' '; SIZE];
        match File::open(self.path()) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            file => {
                let mut file = file?;
                file.seek(SeekFrom::Start(block as u64 * SIZE as u64))?;
                io::copy(&mut file.take(SIZE as u64), &mut &mut bytes[..])?;
            }
        }
        Ok(bytes)
    }

    fn assign(&mut self, block: i64, is_read: bool) -> Outcome<i64> {
        if !NUMBERS.contains(&block) {
            return Err(Throw::new(code::BAD_BLOCK));
        }
        let needs_reading = is_read && !self.buffers.get(&block).is_some_and(|buffer| buffer.is_assigned);
        let fresh = needs_reading.then(|| self.read(block)).transpose();
        let fresh =
            fresh.map_err(|error| Throw::with(code::BLOCK_READ, format!("cannot read block {block}: {error}")))?;
        let blank = || Buffer { bytes: Box::new([b' '; SIZE]), is_assigned: false, is_updated: false };
        let buffer = self.buffers.entry(block).or_insert_with(blank);
        *buffer.bytes = fresh.unwrap_or(*buffer.bytes);
        (buffer.is_assigned, self.current) = (true, block);
        Ok(buffer.bytes.as_mut_ptr() as i64)
    }

    fn save(&mut self) -> Outcome<()> {
        let path = self.path();
        for (&block, buffer) in self.buffers.iter_mut().filter(|(_, buffer)| buffer.is_updated) {
            let file = File::options().write(true).create(true).truncate(false).open(&path);
            file.and_then(|file| file.write_all_at(&*buffer.bytes, block as u64 * SIZE as u64))
                .map_err(|error| Throw::with(code::BLOCK_WRITE, format!("cannot write block {block}: {error}")))?;
            buffer.is_updated = false;
        }
        Ok(())
    }

    fn empty(&mut self) {
        self.buffers.values_mut().for_each(|buffer| (buffer.is_assigned, buffer.is_updated) = (false, false));
    }
}

/// Makes `block` the input buffer of the current source, if there is such a block.
fn select(machine: &mut Machine, block: i64) -> Outcome<bool> {
    if block == 0 || !NUMBERS.contains(&block) {
        return Ok(false);
    }
    let address = machine.state_mut::<Blocks>().assign(block, true)?;
    let copy = machine.bytes(address, SIZE as i64)?.to_vec();
    input::source_mut(machine).set_buffer(address, copy);
    machine.registers().blk.set(block);
    machine.registers().to_in.set(0);
    Ok(true)
}

/// Writes the changed blocks.
pub fn save_buffers(machine: &mut Machine) -> Outcome<()> {
    machine.state_mut::<Blocks>().save()
}

fn load(machine: &mut Machine, block: i64) -> Outcome<()> {
    interpreter::with_source(machine, Source::new(Origin::Block(select), 0), |machine| match select(machine, block)? {
        true => interpreter::interpret(machine),
        false => Err(Throw::new(code::BAD_BLOCK)),
    })
}

fn list(machine: &mut Machine) -> Outcome<()> {
    let block = machine.pop()?;
    let address = machine.state_mut::<Blocks>().assign(block, true)?;
    let text = machine.bytes(address, SIZE as i64)?.to_vec();
    memory::store(machine.dictionary.body(machine.dictionary.builtin(Builtin::Scr)), block)?;
    machine.write(format!("Block {block}\n"))?;
    text.chunks(LINE)
        .enumerate()
        .try_for_each(|(number, line)| machine.write(format!("{number:2} {}\n", crate::throw::shown(line).trim_end())))
}
