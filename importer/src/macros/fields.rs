//! Macros that name a field, as `st_mtime` names `st_mtim.tv_sec`.

use super::paths::{self, Step};
use super::plan::{Owners, Plan, PlannedParam};
use super::table::Token;
use super::tokens;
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

/// For a path that is no fixed offset, as `h_addr_list[0]` is not: a plan that fetches it from each record that has
/// the path, with that record's draft.
pub fn computed(catalog: &Catalog, owners: &Owners, plan: &Plan) -> Vec<(ItemId, Plan)> {
    let Some((first, rest)) = plan.expansion.split_first() else { return Vec::new() };
    let (Some(records), (mut steps, [])) = (owners.get(&*first.text), paths::steps(rest)) else { return Vec::new() };
    if steps.contains(&Step::Call) || tokens::check(rest, catalog).is_err() {
        return Vec::new();
    }
    steps.insert(0, Step::Arrow(&first.text));
    let fetch = |&record: &RecordId| {
        let Record { c_type, fields, .. } = &catalog.records[record.0];
        let is_new = fields.iter().all(|field| field.path != plan.usage.macro_name);
        let owner = catalog.record_notes[record.0].draft?;
        (is_new && !c_type.is_empty() && paths::fits(catalog, record, &steps)).then(|| {
            let params = vec![PlannedParam { name: "addr".into(), c_type: Some(format!("{c_type} *")) }];
            let usage = Usage { subject: Subject::Member, is_variant: true, ..plan.usage.clone() };
            (owner, Plan { usage, params, form: RoutineForm::FunctionMacro, ..plan.clone() })
        })
    };
    records.iter().filter_map(fetch).collect()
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
