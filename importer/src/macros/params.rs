//! Types the parameters whose use, as the tokens show it, makes them no plain cells.

use super::expand::Expanded;
use super::paths::{self, Choice, Chooser};
use super::plan::{Plan, Planner};
use super::table::Role;
use super::tokens::{self, Use};
use crate::model::*;

impl Planner<'_, '_> {
    pub fn infer(&self, plan: &mut Plan) -> Expanded<()> {
        let uses: Vec<_> = tokens::uses(&plan.expansion).collect();
        for (index, param) in plan.params.iter_mut().enumerate().filter(|(_, param)| param.c_type.is_none()) {
            let own = || uses.iter().filter(|found| found.role == Role::Argument(index));
            if own().any(Use::is_measured) {
                return Err(SkipReason::MeasuresParameter);
            }
            if own().next().is_some() && own().all(Use::is_in_typeof) {
                return Err(SkipReason::TakesType);
            }
            let paths: Vec<_> = own().filter(|found| found.member().is_some()).map(Use::path).collect();
            if paths.is_empty() {
                let stepped: Vec<_> = own().filter_map(Use::stepped).collect();
                let is_followed = own().chain(&stepped).any(Use::is_followed);
                let mut passed = own().chain(stepped.iter().filter(|_| is_followed));
                param.c_type = passed.find_map(|found| self.type_passed_as(found, is_followed));
                continue;
            }
            let casts = own().filter_map(|found| paths::record_named(self.catalog, found.cast_pointee()?));
            let (catalog, owners, macro_name) = (self.catalog, self.owners, &plan.usage.macro_name);
            let chooser = Chooser { catalog, owners, macro_name, paths: &paths };
            let choice = match chooser.choose(casts) {
                Choice::Certain(record) => Choice::Certain(record),
                _ => chooser.choose(own().filter_map(|found| self.record_passed_as(found))),
            };
            let pointer_to = |record: RecordId| format!("{} *", catalog.records[record.0].c_type);
            match choice {
                Choice::Certain(record) => param.c_type = Some(pointer_to(record)),
                Choice::Likely(record) => {
                    let (name, c_type) = (&param.name, pointer_to(record));
                    plan.assumed
                        .push(format!("{name} is a {c_type}, going by the macro's name: other records fit too"));
                    param.c_type = Some(c_type);
                }
                Choice::None => plan.doubt = Some(format!("no record has the members of {}", param.name)),
                Choice::Several => plan.doubt = Some(format!("several records have the members of {}", param.name)),
            }
        }
        Ok(())
    }

    fn passed_as(&self, found: &Use) -> Option<&Param> {
        let (callee, position) = self.callee_of(found)?;
        callee.params.get(position)
    }

    fn record_passed_as(&self, found: &Use) -> Option<RecordId> {
        let PointeeKind::Record(Some(name)) = &self.passed_as(found)?.pointee.as_ref()?.kind else { return None };
        self.catalog.named_records.get(name).copied()
    }

    /// The type of a parameter that it is passed to, where a cell would be refused: a struct, or a pointer if the macro
    /// follows it too. What a cell is converted to is found later.
    fn type_passed_as(&self, found: &Use, is_followed: bool) -> Option<String> {
        let (name, _) = found.as_argument()?;
        if name
            .strip_prefix("__builtin_")
            .is_some_and(|it| it.starts_with("is") || ["signbit", "fpclassify"].contains(&it))
        {
            return Some("double".into());
        }
        let param = self.passed_as(found)?;
        let is_typed_pointer = param.pointee.as_ref().is_some_and(|it| it.kind != PointeeKind::Void);
        let is_pointer = is_followed && is_typed_pointer && param.c_type != "void *";
        (is_pointer || matches!(param.ty, Type::Record(_))).then(|| param.c_type.clone())
    }
}
