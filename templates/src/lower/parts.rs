//! Lowers the items a few at a time, and on two threads.
//!
//! The definitions of a large library would take several times the room of their text. So each part is handed on, and
//! dropped, while it is still in the cache of the processor that made it.
//!
//! ```text
//! in order ──► │ │ │ │ │ │ │ │ │ ◄── a helper, which works ahead
//! ```
//!
//! An item's words may depend on what became of earlier ones. The helper cannot know that, so it takes each of those to
//! be written, and notes which it relied on. Where the two threads meet, the first goes on in order: it takes each part
//! whose guesses were right, and makes the others again. So the result is the same wherever they meet.

use std::ops::Range;
use std::sync::Mutex;
use std::thread;

use forthbind_importer::model::{Item, ItemId, ItemKind};

use super::Lowerer;
use crate::report::{Outcome, Rendered};
use crate::tree::{Draft, Program};

const ITEMS_IN_A_PART: usize = 16;
/// Fewer take about as long as it does to start a thread.
const PARTS_WORTH_A_HELPER: usize = 64;
/// As much as a main thread has, since code is lowered by recursion.
const HELPER_STACK_BYTES: usize = 8 << 20;

/// Where the parts go: each through `convert` on any thread, and then to `take` in order.
pub struct Outlet<'o, P> {
    pub convert: &'o (dyn Fn(Program) -> P + Sync),
    pub take: &'o mut dyn FnMut(P),
}

/// A part that was made before its turn.
struct Guess<P> {
    converted: P,
    report: Rendered,
    relied_on: Vec<ItemId>,
}

/// Whether the words of `next` are in the paragraph of the item before it.
fn share_paragraph(item: &Item, next: &Item) -> bool {
    [item, next].iter().all(|it| matches!(it.kind, ItemKind::Constant(_))) && item.position.file == next.position.file
}

fn parts_of(items: &[Item]) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for paragraph in items.chunk_by(share_paragraph) {
        let start = parts.last().map_or(0, |part| part.end);
        match parts.last_mut().filter(|part| part.len() < ITEMS_IN_A_PART) {
            Some(part) => part.end += paragraph.len(),
            None => parts.push(start..start + paragraph.len()),
        }
    }
    parts
}

impl Lowerer<'_> {
    /// Adds the words of the items that come next to the draft.
    pub(super) fn items(&mut self, range: Range<usize>) {
        let items = &self.module.items;
        let mut file = range.start.checked_sub(1).map(|before| &items[before].position.file);
        for paragraph in items[range].chunk_by(share_paragraph) {
            let own = &paragraph[0].position.file;
            if file.replace(own) != Some(own) {
                self.draft.start_section(own);
            }
            self.paragraph(paragraph);
        }
    }

    pub(super) fn hand_over<P>(&mut self, outlet: &mut Outlet<P>) {
        let mut part = self.draft.take_program();
        if let Some(finish) = &mut self.finisher {
            finish(&mut part);
        }
        self.relied_on.get_mut().clear();
        (outlet.take)((outlet.convert)(part));
    }

    /// Lowers all the items, and hands them over.
    pub(super) fn items_in_parts<P: Send>(&mut self, outlet: &mut Outlet<P>) {
        let parts = parts_of(&self.module.items);
        let wants_helper = parts.len() >= PARTS_WORTH_A_HELPER
            && self.finisher.is_none()
            && thread::available_parallelism().is_ok_and(|count| count.get() > 1);
        let (mut helper, convert) = (self.blank(), outlet.convert);
        let unclaimed = Mutex::new(parts.into_iter());
        let unclaimed = || unclaimed.lock().expect("taking a part cannot panic");
        let guesses = thread::scope(|scope| {
            let work_ahead = || {
                let latest = std::iter::from_fn(|| unclaimed().next_back());
                latest.map(|part| (part.clone(), helper.guess(part, convert))).collect::<Vec<_>>()
            };
            let builder = thread::Builder::new().stack_size(HELPER_STACK_BYTES);
            // If the system grants no thread, this one finds every part unclaimed.
            let helper = wants_helper.then(|| builder.spawn_scoped(scope, work_ahead).ok()).flatten();
            std::iter::from_fn(|| unclaimed().next()).for_each(|part| self.part(part, None, outlet));
            helper.map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        guesses.into_iter().flatten().rev().for_each(|(part, guess)| self.part(part, guess, outlet));
    }

    fn blank(&self) -> Self {
        Self::new(self.module, self.host, self.draft.has_shim)
    }

    /// None if the part needs more than the outcomes before it: a hoisted word may be there already, or the shim.
    fn guess<P>(&mut self, part: Range<usize>, convert: &dyn Fn(Program) -> P) -> Option<Guess<P>> {
        self.draft = Draft::new(self.draft.has_shim, self.draft.is_cross);
        self.forwarded.clear();
        self.rendered.outcomes.resize(part.start, Outcome::Written);
        self.items(part.clone());
        let Rendered { outcomes, bound, skipped, .. } = &mut self.rendered;
        let (outcomes, bound, skipped) =
            (outcomes.split_off(part.start), std::mem::take(bound), std::mem::take(skipped));
        let mut relied_on = self.relied_on.take();
        relied_on.retain(|id| id.0 < part.start);
        (!self.draft.has_tried_hoisting && !outcomes.contains(&Outcome::Shimmed)).then(|| Guess {
            converted: convert(self.draft.take_program()),
            report: Rendered { outcomes, bound, skipped, ..Rendered::default() },
            relied_on,
        })
    }

    /// Hands the next part over, from a guess if that was right.
    fn part<P>(&mut self, part: Range<usize>, guess: Option<Guess<P>>, outlet: &mut Outlet<P>) {
        let is_right = |guess: &Guess<P>| {
            guess.relied_on.iter().all(|id| self.rendered.outcomes[id.0] != Outcome::Skipped)
                && !self.module.items[part.clone()].iter().any(|item| self.forwarded.contains(self.stem(&item.name)))
        };
        let Some(Guess { converted, report, .. }) = guess.filter(is_right) else {
            self.items(part);
            return self.hand_over(outlet);
        };
        self.rendered.outcomes.extend(report.outcomes);
        self.rendered.skipped.extend(report.skipped);
        report.bound.into_iter().for_each(|(kind, count)| self.count(kind, count));
        (outlet.take)(converted);
    }
}

#[cfg(test)]
mod tests {
    use forthbind_importer::model::Module;
    use forthbind_importer::{Options, import};

    use super::*;
    use crate::options::RenderOptions;

    /// Each routine that depends on another is a part away from it.
    fn module() -> Module {
        let routines = [
            "static inline int odd(int n);",
            "static inline int refused(void) { __asm__(\"nop\"); return 0; }",
            "static inline int even(int n) { return n ? odd(n - 1) : 1; }",
            "static inline int first(int (*f)(int)) { return f(1); }",
            "static inline int odd(int n) { return n ? even(n - 1) : 0; }",
            "static inline int second(int (*f)(int)) { return f(2); }",
            "static inline int caller(void) { return refused() + 1; }",
            "static inline int plain(void) { return even(4); }",
        ];
        let fillers = |row| (0..ITEMS_IN_A_PART).map(move |column| format!("int filler_{row}_{column}(void);"));
        let lines = routines.iter().enumerate().flat_map(|(row, line)| fillers(row).chain([line.to_string()]));
        let header = tempfile::Builder::new().suffix(".h").tempfile().unwrap();
        std::fs::write(&header, lines.collect::<Vec<_>>().join("\n")).unwrap();
        let headers = vec![header.path().display().to_string(), "stdlib.h".into(), "netinet/ip.h".into()];
        import(&Options { headers, shim: true, ..Options::default() }).unwrap()
    }

    #[test]
    fn a_part_is_the_same_whichever_thread_makes_it() {
        let module = module();
        let RenderOptions { dialect, brackets, .. } = RenderOptions::default();
        for has_shim in [false, true] {
            let lowered = |is_guessed: bool| {
                let mut lowerer = Lowerer::new(&module, dialect.host(brackets), has_shim);
                let (mut helper, parts, mut sections) = (lowerer.blank(), parts_of(&module.items), Vec::new());
                let guesses: Vec<_> = parts.iter().rev().map(|part| helper.guess(part.clone(), &|it| it)).collect();
                assert!(guesses.iter().flatten().count() > parts.len() / 2);
                let mut outlet = Outlet { convert: &|it| it, take: &mut |it: Program| sections.extend(it.sections) };
                for (part, guess) in parts.into_iter().zip(guesses.into_iter().rev()) {
                    lowerer.part(part, guess.filter(|_| is_guessed), &mut outlet);
                }
                (sections, format!("{:?}", (lowerer.rendered, lowerer.draft.shim)))
            };
            assert!(lowered(true) == lowered(false), "with a shim: {has_shim}");
        }
    }
}
