//! Macros that name a field, as `st_mtime` names `st_mtim.tv_sec`.

use super::plan::Owners;
use super::table::Token;
use crate::catalog::Catalog;
use crate::model::*;

/// Adds the field to each record that has it, and tells whether there was one.
pub fn add_alias(catalog: &mut Catalog, owners: &Owners, name: &str, expansion: &[Token]) -> bool {
    let Some((first, steps)) = expansion.split_first() else { return false };
    let mut found = false;
    for &record in owners.get(&*first.text).into_iter().flatten() {
        let Some((field, pointer)) = follow(catalog, record, &first.text, steps) else { continue };
        found = true;
        let fields = &mut catalog.records[record.0].fields;
        if fields.iter().all(|known| known.path != name) {
            let target: String = expansion.iter().map(|token| &*token.text).collect();
            let declaration = format!("#define {name} {target}");
            fields.push(Field { path: name.into(), c_path: name.into(), is_alias: true, declaration, ..field });
            let notes = &mut catalog.record_notes[record.0];
            notes.pointers.push(pointer);
            notes.macro_targets.insert(name.into(), target);
        }
    }
    found
}

/// The field at `member` and then `steps`, with its signature if it is a function pointer with no typedef.
fn follow(
    catalog: &Catalog,
    record: RecordId,
    member: &str,
    mut steps: &[Token],
) -> Option<(Field, Option<Signature>)> {
    let fields = &catalog.records[record.0].fields;
    let index = fields.iter().position(|field| field.path == member)?;
    let mut field = fields[index].clone();
    loop {
        match (steps, &field.ty) {
            ([], _) => return Some((field, catalog.record_notes[record.0].pointers[index].clone())),
            ([dot, inner, rest @ ..], &Type::Record(id)) if dot.is(".") => {
                return follow(catalog, id, &inner.text, rest)
                    .map(|(it, pointer)| (it.moved_by(field.offset), pointer));
            }
            ([open, number, close, rest @ ..], Type::Array { element, .. }) if open.is("[") && close.is("]") => {
                let is_octal = number.text.len() > 1 && number.text.starts_with('0');
                let subscript = u32::from_str_radix(&number.text, if is_octal { 8 } else { 10 }).ok()?;
                field.offset += u64::from(subscript).checked_mul(catalog.size_of(element))?;
                (field.ty, steps) = (Type::clone(element), rest);
            }
            _ => return None,
        }
    }
}
