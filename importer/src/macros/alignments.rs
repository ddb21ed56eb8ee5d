//! The alignment that an attribute gives a variable. libclang tells only that of its type, so a probe asks for it.

use super::prober::Prober;
use crate::Error;
use crate::catalog::Catalog;
use crate::clang::{Cursor, Number};
use crate::model::{ItemKind, SkipReason};

pub fn align_data(catalog: &mut Catalog, prober: &Prober) -> Result<(), Error> {
    let drafts = std::mem::take(&mut catalog.aligned_data);
    if drafts.is_empty() {
        return Ok(());
    }
    let stem = prober.stem();
    let question = |(index, name): (usize, &str)| {
        let without_macro = format!("#pragma push_macro(\"{name}\")\n#undef {name}");
        format!("{without_macro}\nint {stem}{index} = __alignof__({name});\n#pragma pop_macro(\"{name}\")\n")
    };
    let round =
        prober.run(&drafts.iter().map(|&id| &*catalog[id].name).enumerate().map(question).collect::<String>())?;
    for (answer, id) in round.probes(drafts.len()).into_iter().zip(drafts) {
        match (answer.and_then(|it| it.initializer()).and_then(Cursor::evaluate), &mut catalog[id].outcome) {
            (Some(Number::Int(align)), Ok(ItemKind::Data(data))) => data.align = align as u64,
            (_, outcome) => *outcome = Err(SkipReason::NoSymbol("its alignment is unknown")),
        }
    }
    Ok(())
}
