//! What a header tells the linker outside any declaration: `.symver`, `#pragma weak` and `#pragma redefine_extname`.

use std::sync::{Arc, LazyLock};

use regex::Regex;

use crate::catalog::{Catalog, Draft, Ordinary};
use crate::clang::{Cursor, CursorKind};
use crate::headers::HeaderTexts;
use crate::model::{Function, ItemKind, Variable};

pub fn apply(catalog: &mut Catalog, texts: &HeaderTexts, cursors: &[Cursor]) {
    for (pragma, name, argument) in texts.symbol_pragmas() {
        let Some(&(Ordinary::Function(id) | Ordinary::Variable(id))) = catalog.ordinary.get(name) else { continue };
        match (pragma.as_str(), symbol_of(&mut catalog[id])) {
            ("weak", _) => catalog[id].attributes_mut().is_weak = true,
            // An asm label wins over the pragma.
            (_, Some(symbol)) if symbol == name && !argument.is_empty() => symbol.clone_from(argument),
            _ => {}
        }
    }
    // libclang has no kind for assembly at file scope.
    let unexposed = cursors.iter().filter(|cursor| cursor.kind() == CursorKind::UnexposedDecl);
    for (plain, versioned) in unexposed.flat_map(|cursor| versions_in(&cursor.declaration())) {
        let symbols = catalog.drafts.iter_mut().filter_map(symbol_of);
        symbols.filter(|symbol| **symbol == plain).for_each(|symbol| symbol.clone_from(&versioned));
    }
}

fn symbol_of(draft: &mut Draft) -> Option<&mut String> {
    match &mut draft.outcome {
        Ok(ItemKind::Function(Function { symbol, .. }) | ItemKind::Variable(Variable { symbol, .. })) => Some(symbol),
        _ if draft.attributes.out_of_line.is_none() => None,
        _ => Arc::make_mut(&mut draft.attributes).out_of_line.as_mut(),
    }
}

/// The two symbols of each `.symver` in an `asm` that clang has printed.
fn versions_in(assembly: &str) -> Vec<(String, String)> {
    const PATTERN: &str = r"(?-u)\.symver(?:\s|\\t)+([\w.$]+)(?:\s|\\t)*,(?:\s|\\t)*([\w.$]+)@+([\w.]+)";
    static SYMVER: LazyLock<Regex> = LazyLock::new(|| Regex::new(PATTERN).expect("the pattern is valid"));
    if !assembly.contains(".symver") {
        return Vec::new();
    }
    let found = SYMVER.captures_iter(assembly).map(|it| it.extract().1);
    found.map(|[plain, name, version]| (plain.to_owned(), format!("{name}@{version}"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_asm_may_give_several_versions() {
        let found = versions_in(r#"__asm (".symver old, f@V1\n\t.symver\tg,g@@@LIB_2.0")"#);
        assert_eq!(found, [("old".into(), "f@V1".into()), ("g".into(), "g@LIB_2.0".into())]);
    }
}
