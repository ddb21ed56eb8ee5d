//! Copies the text of a sheet from its file, and finds its names. A large text is done in two parts, on two threads.

use super::statements::{Cursor, Statement, starts_statement};
use crate::dictionary::Mention;
use crate::sys::os::mapping::address_space;
use crate::text::files::Stream;
use forthbind_common::checksum::{PartialChecksum, checksum};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// For less, a thread costs about as much as it saves.
const SMALLEST_SHARED: usize = 2 << 20;
/// About half of what a name takes with its definition and its comments, so that the list seldom has to grow.
const BYTES_A_NAME: usize = 64;
/// How far a line's number is counted, about.
const MILESTONE_DISTANCE: usize = 4096;

/// Definitions that follow one another, and the statement after them that must be interpreted, if any.
pub struct Stretch {
    pub names: Vec<Mention>,
    pub other: Option<Range<usize>>,
}

#[derive(Clone, Copy)]
struct Milestone {
    place: usize,
    lines_before: u32,
}

/// Tells the line of any place in a text.
pub struct Milestones(Vec<Milestone>);

impl Milestones {
    pub fn lines_before(&self, text: &[u8], place: usize) -> u32 {
        let nearest = self.0[self.0.partition_point(|milestone| milestone.place <= place) - 1];
        nearest.lines_before + memchr::memchr_iter(b'\n', &text[nearest.place..place]).count() as u32
    }
}

pub struct Index {
    pub stretches: Vec<Stretch>,
    pub milestones: Milestones,
    pub line_count: u32,
}

impl Index {
    /// Fills `text` with what the stream has from `position` on. None unless that has the checksum `sum`.
    pub fn read(stream: &Stream, position: u64, text: &mut [u8], sum: u64) -> Option<Self> {
        let Some(seam) = seam(stream, position, text.len()) else {
            stream.fill_from(position, text).ok()?;
            return (checksum(text) == sum).then(|| Self::of_part(0, text));
        };
        let read_part = |offset: usize, part: &mut [u8]| {
            stream.fill_from(position + offset as u64, part).ok().map(|()| Self::of_part(offset, part))
        };
        let (front, back) = text.split_at_mut(seam);
        // The other thread starts later, which leaves this one time for a part of the checksum.
        let ((first, front_sum), second) =
            both(|| (read_part(0, front), PartialChecksum::default().with(front)), || read_part(seam, back));
        // The file may have changed since the seam was chosen.
        let is_sound = front_sum.with(back).finish() == sum && starts_statement(&text[seam - 1..]);
        first.zip(second).filter(|_| is_sound).map(|(first, second)| first.followed_by(second))
    }

    /// `part` is whole statements, which stand at `offset` in the text.
    fn of_part(offset: usize, part: &[u8]) -> Self {
        let (mut stretches, mut milestones, mut names) =
            (Vec::new(), Vec::new(), Vec::with_capacity(part.len() / BYTES_A_NAME));
        let (mut cursor, mut next_milestone) = (Cursor::new(part, 0), 0);
        loop {
            if cursor.start >= next_milestone {
                milestones.push(Milestone { place: offset + cursor.start, lines_before: cursor.lines_passed });
                next_milestone = cursor.start + MILESTONE_DISTANCE;
            }
            match cursor.pass_statement(|name| names.push(Mention::new(offset + name.start, &part[name]))) {
                Some(Statement::Definition) => {}
                Some(Statement::Other { start }) => {
                    let other = Some(offset + start..offset + cursor.start);
                    stretches.push(Stretch { names: std::mem::take(&mut names), other });
                }
                None => break,
            }
        }
        stretches.push(Stretch { names, other: None });
        Self { stretches, milestones: Milestones(milestones), line_count: cursor.lines_passed }
    }

    fn followed_by(mut self, next: Self) -> Self {
        let moved = |it: Milestone| Milestone { lines_before: self.line_count + it.lines_before, ..it };
        self.milestones.0.extend(next.milestones.0.into_iter().map(moved));
        self.stretches.extend(next.stretches);
        Self { line_count: self.line_count + next.line_count, ..self }
    }
}

/// Where a statement starts near the middle of the text, if two threads are to share it.
fn seam(stream: &Stream, position: u64, length: usize) -> Option<usize> {
    // `malloc` reserves 64 MiB for a second thread and keeps them, which a process under `ulimit -v` may miss.
    if length < SMALLEST_SHARED || address_space() != usize::MAX {
        return None;
    }
    let (middle, mut sample) = (length / 2, [0; 4096]);
    stream.fill_from(position + middle as u64, &mut sample).ok()?;
    sample.windows(2).position(starts_statement).map(|line_end| middle + line_end + 1)
}

/// Does both, and `second` on another thread if one starts in time.
fn both<A, B: Send>(first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    let waiting = Mutex::new(Some(second));
    let take = || waiting.lock().unwrap_or_else(PoisonError::into_inner).take();
    let run_second = || take().map(|second| second());
    std::thread::scope(|scope| {
        let helper = std::thread::Builder::new().spawn_scoped(scope, run_second);
        let first = first();
        let helped = || helper.ok()?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        (first, run_second().or_else(helped).expect("one of the threads has taken it"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_parts_give_what_one_does() {
        let passage = |n| format!("\\ Doc.\n: word{n}\n  1 ;\nENUM<< e{n}\n  A{n}\n>>\nCREATE t{n}\n  1 C,\n");
        let passages: String = (0..SMALLEST_SHARED / 64).map(passage).collect();
        let outline = |index: Index, text: &[u8]| {
            let names = index.stretches.iter().flat_map(|stretch| &stretch.names);
            let others = index.stretches.iter().filter_map(|stretch| stretch.other.clone());
            let places = names.map(|name| name.start as usize).chain(others.flat_map(|it| [it.start, it.end]));
            let lines = places.map(|place| (place, index.milestones.lines_before(text, place)));
            (lines.collect::<Vec<_>>(), index.line_count)
        };
        // The middle falls into each line of a passage in turn.
        for padding in (0..160).step_by(8) {
            let text = format!("{}{passages}", "\n".repeat(padding)).into_bytes();
            let stream = Stream::Text(std::io::Cursor::new([b"before", &text[..]].concat().into()));
            assert!(seam(&stream, 6, text.len()).is_some() || address_space() != usize::MAX);
            let mut copy = vec![0; text.len()];
            assert!(Index::read(&stream, 6, &mut copy, !checksum(&text)).is_none());
            let (places, line_count) = outline(Index::read(&stream, 6, &mut copy, checksum(&text)).unwrap(), &text);
            assert!(copy == text && places == outline(Index::of_part(0, &text), &text).0);
            assert_eq!(line_count as usize, padding + passages.lines().count());
            assert_eq!(places.last(), Some(&(text.len(), line_count)));
        }
    }
}
