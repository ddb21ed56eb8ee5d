//! Reads the attributes that tools use to check calls.

use crate::clang::{Attribute, Cursor};
use crate::headers::storage_order;
use crate::limits::COMMENT_LENGTH;
use crate::model::{Attributes, Format, FormatStyle};
use crate::text;

/// Compilers know these functions of the C library by name, so its headers give them no `format` attribute.
/// Each has the number of its format string.
const KNOWN_FORMATS: [(&str, FormatStyle, usize); 6] = [
    ("printf", FormatStyle::Printf, 0),
    ("fprintf", FormatStyle::Printf, 1),
    ("sprintf", FormatStyle::Printf, 1),
    ("scanf", FormatStyle::Scanf, 0),
    ("fscanf", FormatStyle::Scanf, 1),
    ("sscanf", FormatStyle::Scanf, 1),
];

/// The same for `sentinel`.
const KNOWN_SENTINELS: [(&str, usize); 3] = [("execl", 0), ("execlp", 0), ("execle", 1)];

/// The attributes of `name`, from all of its declarations.
pub fn read(name: &str, declarations: &[Cursor]) -> Attributes {
    let mut attributes = Attributes::default();
    for &declaration in declarations {
        for attribute in declaration.attributes() {
            add(&mut attributes, &attribute, declaration);
        }
        attributes.is_noreturn |= declaration.never_returns();
        let params = declaration.arguments().into_iter().enumerate();
        attributes.nonnull.extend(params.filter(|(_, param)| param.has_attribute("nonnull")).map(|(index, _)| index));
    }
    attributes.nonnull.sort_unstable();
    attributes.nonnull.dedup();
    if declarations.iter().any(|it| it.ty().is_variadic() && it.has_external_linkage()) {
        add_known(&mut attributes, name);
    }
    attributes
}

fn add(attributes: &mut Attributes, attribute: &Attribute, declaration: Cursor) {
    let Attribute { name, arguments } = attribute;
    match name.as_str() {
        "format" => attributes.format = format(arguments),
        "sentinel" => attributes.sentinel = Some(arguments.first().and_then(|it| it.parse().ok()).unwrap_or(0)),
        "nonnull" if arguments.is_empty() => {
            let params = declaration.ty().params().into_iter().enumerate();
            attributes.nonnull.extend(params.filter(|(_, ty)| ty.referent().is_some()).map(|(index, _)| index));
        }
        "nonnull" => attributes.nonnull.extend(arguments.iter().filter_map(|number| param_index(number))),
        "deprecated" if storage_order::named_by(attribute).is_none() => {
            let advice = arguments.first().and_then(|it| it.strip_prefix('"')?.strip_suffix('"'));
            attributes.deprecated = Some(text::one_line(advice.unwrap_or_default(), COMMENT_LENGTH));
        }
        "weak" | "weak_import" | "weakref" => attributes.is_weak = true,
        "noreturn" | "Noreturn" => attributes.is_noreturn = true,
        "pure" | "const" => attributes.is_pure = true,
        "returns_twice" => attributes.returns_twice = true,
        "overloadable" => (attributes.is_overloadable, attributes.is_restricted) = (true, true),
        "unavailable" | "availability" | "enable_if" | "diagnose_if" => attributes.is_restricted = true,
        _ => {}
    }
}

fn format(arguments: &[String]) -> Option<Format> {
    let [style, string, first_argument] = arguments else { return None };
    let style = match style.trim_matches('_').trim_start_matches("gnu_") {
        "printf" => FormatStyle::Printf,
        "scanf" => FormatStyle::Scanf,
        "strftime" => FormatStyle::Strftime,
        "strfmon" => FormatStyle::Strfmon,
        _ => return None,
    };
    Some(Format { style, string: param_index(string)?, first_argument: param_index(first_argument) })
}

/// Attributes count parameters from 1.
fn param_index(number: &str) -> Option<usize> {
    number.parse::<usize>().ok()?.checked_sub(1)
}

fn add_known(attributes: &mut Attributes, name: &str) {
    if let Some(&(_, style, string)) = KNOWN_FORMATS.iter().find(|known| known.0 == name) {
        attributes.format.get_or_insert(Format { style, string, first_argument: Some(string + 1) });
    }
    if let Some(&(_, after)) = KNOWN_SENTINELS.iter().find(|known| known.0 == name) {
        attributes.sentinel.get_or_insert(after);
    }
}
