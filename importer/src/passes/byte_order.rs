//! Applies `--byte-order`.

use super::select::{Choice, Selection};
use crate::Error;
use crate::catalog::Catalog;
use crate::model::*;

const OPTION: &str = "--byte-order";

pub struct OrderRule {
    text: String,
    record: String,
    field: Option<String>,
    /// None for the target's own.
    order: Option<ByteOrder>,
}

impl OrderRule {
    pub fn parse(text: &str) -> Result<Self, Error> {
        let malformed = || Error::Malformed {
            option: OPTION,
            value: text.into(),
            problem: "write RECORD=ORDER or RECORD.FIELD=ORDER, where ORDER is be, le or native".into(),
        };
        let (pattern, order) = text.split_once('=').filter(|(pattern, _)| !pattern.is_empty()).ok_or_else(malformed)?;
        let order = match order.trim() {
            "be" => Some(ByteOrder::Big),
            "le" => Some(ByteOrder::Little),
            "native" => None,
            _ => return Err(malformed()),
        };
        let pattern = pattern.trim().trim_start_matches("struct ").trim_start_matches("union ");
        let (record, field) = pattern.split_once('.').map_or((pattern, None), |(record, field)| (record, Some(field)));
        Ok(Self { text: text.into(), record: record.into(), field: field.map(String::from), order })
    }

    pub fn matches_record(&self, name: &str) -> bool {
        matches(&self.record, name)
    }

    /// A rule for a field of unnamed record type covers the paths through it.
    pub fn matches_path(&self, path: &str) -> bool {
        let mut starts = path.match_indices('.').map(|(end, _)| &path[..end]).chain([path]);
        self.field.as_ref().is_none_or(|pattern| starts.any(|start| matches(pattern, start)))
    }
}

/// `*` stands for any characters.
fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, after)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = after.rsplit_once('*').unwrap_or(("", after));
    let inside = text.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    inside.and_then(|inside| middle.split('*').try_fold(inside, |rest, part| Some(rest.split_once(part)?.1))).is_some()
}

pub fn apply(catalog: &mut Catalog, selection: &Selection, rules: &[OrderRule]) -> Result<(), Error> {
    for rule in rules {
        let (mut has_record, mut has_field) = (false, false);
        for id in catalog.ids().filter(|&id| selection.of(id) == Choice::Wanted) {
            let draft = &catalog.drafts[id.0];
            let Ok(ItemKind::Record(record)) = draft.outcome else { continue };
            if !draft.typedefs.iter().chain(&draft.tag).any(|name| rule.matches_record(name)) {
                continue;
            }
            has_record = true;
            let targets = &catalog.record_notes[record.0].macro_targets;
            let renamed: Vec<_> = targets.iter().filter(|(name, _)| rule.matches_path(name)).map(|it| it.1).collect();
            for field in catalog.records[record.0].fields.iter_mut().filter(|field| field.ty.is_scalar()) {
                let path = targets.get(&field.path).unwrap_or(&field.path);
                if rule.matches_path(path) || renamed.contains(&path) {
                    (field.order, has_field) = (rule.order.unwrap_or(catalog.target.order), true);
                }
            }
        }
        let problem = match (has_record, has_field || rule.field.is_none()) {
            (true, true) => continue,
            (false, _) => "it matches no record that is bound; write its tag or a typedef name, with * as a wildcard",
            (true, false) => "it matches no scalar field; a nested record with a name takes a rule of its own",
        };
        return Err(Error::Mismatch { option: OPTION, value: rule.text.clone(), problem: problem.into() });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_matches_any_run() {
        assert!(matches("*", "") && matches("a*", "abc") && matches("*b*c", "abxc") && matches("a*b*b", "abb"));
        assert!(!matches("a*a", "a") && !matches("*b*c", "acb") && !matches("ab", "abc"));
    }

    #[test]
    fn a_field_rule_covers_paths_through_it() {
        let rule = OrderRule::parse("hdr.clock=be").unwrap();
        assert!(rule.matches_path("clock") && rule.matches_path("clock.when") && !rule.matches_path("clocks"));
    }
}
