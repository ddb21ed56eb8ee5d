//! Which macros hold after the last header. clang's record of them has no `#undef` and no `#pragma pop_macro`.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::prober::Prober;
use super::table::MacroTable;
use crate::Error;
use crate::clang::Cursor;
use crate::headers::HeaderTexts;

const LINES_PER_QUESTION: usize = 3;

/// Marks the macros that are gone, and drops the definitions that have given way to an earlier one.
pub fn keep_those_in_force(table: &mut MacroTable, texts: &HeaderTexts, prober: &Prober) -> Result<(), Error> {
    // A macro may put the pragma together, so its text does not tell which names it restores.
    let (undefined, may_restore) = (texts.names_after_undef(), texts.has_pop_macro());
    let suspects = table.entries.iter_mut().filter(|it| may_restore || undefined.contains(it.name.as_bytes()));
    let mut suspects: Vec<_> = suspects.collect();
    if suspects.is_empty() {
        return Ok(());
    }
    let questions: String = suspects.iter().map(|entry| format!("#ifndef {}\n#error\n#endif\n", entry.name)).collect();
    let round = prober.run(&questions)?;
    for line in round.errors.keys() {
        suspects[line / LINES_PER_QUESTION].is_live = false;
    }
    let mut guessed = FxHashSet::default();
    if may_restore {
        let in_force: FxHashSet<_> = round.macros_named().into_iter().map(identity).collect();
        for entry in suspects.into_iter().filter(|entry| entry.is_live && entry.cursors.len() > 1) {
            match entry.cursors.iter().rposition(|&cursor| in_force.contains(&identity(cursor))) {
                Some(index) => entry.go_back_to(index),
                // libclang cannot name a definition that has once been undefined. Mostly a header saves it, defines
                // its own, and restores it.
                None => {
                    entry.go_back_to(entry.cursors.len() - 2);
                    guessed.insert(entry.name.clone());
                }
            }
        }
    }
    table.guessed = guessed;
    Ok(())
}

/// The same for one `#define` in any unit. One from the command line has no file.
fn identity(definition: Cursor) -> (String, Option<(PathBuf, usize)>) {
    (definition.spelling(), definition.file_and_offset().map(|(file, offset)| (file.path(), offset)))
}
