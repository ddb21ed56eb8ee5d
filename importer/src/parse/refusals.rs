//! The errors that need not stop an import: what gcc takes and clang does not, where the harm can be fenced in.
//!
//! | An error | Costs |
//! |---|---|
//! | about an attribute that changes neither layout nor calls | nothing |
//! | inside a function's body | that body's translation |
//! | about one of gcc's extensions, in the declaration of a function or variable | that declaration |
//!
//! After any other, clang's idea of a type may be wrong, and so nothing is bound.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::clang::{Cursor, CursorKind, Diagnostic, Unit};
use crate::text;

const HARMLESS_ATTRIBUTES: &str = "alloc_align alloc_size always_inline artificial assume_aligned cleanup cold common \
    const constructor counted_by deprecated destructor error flatten format format_arg gnu_inline hot leaf malloc \
    no_instrument_function no_sanitize no_split_stack no_stack_protector nocommon noinline nonnull nonstring noreturn \
    nothrow patchable_function_entry pure retain returns_nonnull section sentinel target target_clones tls_model \
    unavailable unused used visibility warn_unused_result warning weak zero_call_used_regs";

/// Parts of messages about those attributes that do not name them.
const HARMLESS_MESSAGES: [&str; 2] = ["format argument not a string type", "visibility does not match"];

/// Parts of clang's messages about extensions of gcc's.
const EXTENSIONS: [&str; 6] = [
    "is not supported on this target",
    "decimal type extension not supported",
    "unsuitable for global register variables",
    "on floating constant",
    "initializer element is not a compile-time constant",
    "variable length array in structure",
];

/// clang's first error in a function or variable.
pub struct Refusal {
    pub message: String,
    /// Whether the function's type is sound all the same.
    pub is_in_body: bool,
}

/// By the identity of their declarations.
pub type Refusals = FxHashMap<usize, Refusal>;

/// The refusals, or else the errors that cannot be fenced in.
pub fn of(unit: &Unit) -> Result<Refusals, Vec<Diagnostic<'_>>> {
    let mut by_file = FxHashMap::<_, Vec<_>>::default();
    for cursor in unit.cursors().into_iter().filter(|cursor| cursor.is_declaration()) {
        by_file.entry(cursor.location().file).or_default().push((written_extent(unit, cursor), cursor));
    }
    let (mut refusals, mut errors) = (Refusals::default(), unit.errors());
    errors.retain(|error| {
        let in_file = by_file.get(&error.location.file).filter(|_| error.location.file.is_some()).into_iter().flatten();
        let around = in_file.filter(|(extent, _)| extent.contains(&error.location.offset)).map(|(_, cursor)| *cursor);
        error.is_fatal || !(is_harmless(&error.message) || fence_in(error, around, &mut refusals))
    });
    if errors.is_empty() { Ok(refusals) } else { Err(errors) }
}

/// clang ends a variable before an initializer or a label that it has refused.
fn written_extent(unit: &Unit, declaration: Cursor) -> Range<usize> {
    let extent = declaration.extent();
    let file = declaration.location().file.filter(|_| declaration.kind() == CursorKind::VarDecl);
    let rest = file.and_then(|file| unit.contents(file).get(extent.end..)).unwrap_or_default();
    extent.start..extent.end + rest.iter().position(|&byte| byte == b';').unwrap_or(0)
}

/// Blames the declarations around an error, and tells whether that is enough. There are several if one macro writes
/// them, and then nothing tells which is at fault.
fn fence_in<'u>(error: &Diagnostic, around: impl Iterator<Item = Cursor<'u>>, refusals: &mut Refusals) -> bool {
    let mut is_fenced_in = false;
    for declaration in around {
        if let Some(refusal) = refusal(declaration, error) {
            is_fenced_in = true;
            let known = refusals.entry(declaration.identity());
            known.and_modify(|known| known.is_in_body &= refusal.is_in_body).or_insert(refusal);
        } else if declaration.is_invalid() || declaration.kind() == CursorKind::EnumDecl {
            return false;
        }
    }
    is_fenced_in
}

fn is_harmless(message: &str) -> bool {
    let attribute = message.split_once("' attribute").and_then(|(before, _)| before.rsplit(['\'', ':']).next());
    let is_listed = |name: &str| HARMLESS_ATTRIBUTES.split_whitespace().any(|it| it == name.trim_matches('_'));
    attribute.is_some_and(is_listed) || HARMLESS_MESSAGES.iter().any(|part| message.contains(part))
}

fn refusal(declaration: Cursor, error: &Diagnostic) -> Option<Refusal> {
    let is_around =
        |body: &Cursor| body.kind() == CursorKind::CompoundStmt && body.extent().contains(&error.location.offset);
    let is_in_body = declaration.children().iter().any(is_around) && !declaration.is_invalid();
    let is_extension = EXTENSIONS.iter().any(|part| error.message.contains(part));
    let has_symbol = matches!(declaration.kind(), CursorKind::FunctionDecl | CursorKind::VarDecl);
    // The name of a type without one holds a path of this machine.
    let message = text::one_line(error.message.split(" at /").next().unwrap_or_default(), 200);
    (has_symbol && (is_in_body || is_extension)).then_some(Refusal { message, is_in_body })
}
