//! Lowers the items a few at a time.
//!
//! The definitions of a large library would take several times the room of their text. So each part is handed on, and
//! dropped, while it is still in the processor's cache.

use forthbind_importer::model::{Item, ItemKind};

use super::Lowerer;
use crate::tree::Program;

const PARAGRAPHS_IN_A_PART: usize = 16;

/// Whether the words of `next` are in the paragraph of the item before it.
fn share_paragraph(item: &Item, next: &Item) -> bool {
    [item, next].iter().all(|it| matches!(it.kind, ItemKind::Constant(_))) && item.position.file == next.position.file
}

impl Lowerer<'_> {
    /// Adds the words of all the items to the draft. Without `take`, they all stay there.
    pub(super) fn items(&mut self, mut take: Option<&mut dyn FnMut(Program)>) {
        let mut file = None;
        for (count, paragraph) in (1..).zip(self.module.items.chunk_by(share_paragraph)) {
            let own = &paragraph[0].position.file;
            if file.replace(own) != Some(own) {
                self.draft.start_section(own);
            }
            self.paragraph(paragraph);
            if let Some(take) = take.as_mut().filter(|_| count % PARAGRAPHS_IN_A_PART == 0) {
                take(self.finished_part());
            }
        }
    }

    /// Takes what the draft has so far.
    pub(super) fn finished_part(&mut self) -> Program {
        let mut part = self.draft.take_program();
        if let Some(finish) = &mut self.finisher {
            finish(&mut part);
        }
        part
    }
}
