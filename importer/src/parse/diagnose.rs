//! Turns clang's errors into a message with the cause and the cure.

use super::{Invocation, standard};
use crate::clang::{CursorKind, Diagnostic, Location, Unit};
use crate::{Error, text};

const ERRORS_SHOWN: usize = 5;
/// Characters shown on each side of a caret.
const CONTEXT: usize = 100;
const CPP_HEADERS: &str = "algorithm array atomic cassert cctype cfloat chrono climits cmath cstdarg cstddef cstdint \
    cstdio cstdlib cstring ctime deque exception fstream functional iosfwd iostream iterator limits list map memory \
    mutex new optional ostream set sstream stdexcept string string_view thread tuple type_traits typeinfo \
    unordered_map utility vector";
const CPP_CURE: &str = "This is a C++ header, and Forth can only call C. Declare what you need as `extern \"C\"` \
    functions in a C header, and import that";
const HEADERS_CURE: &str = "clang's own headers are missing: install them (Debian, Ubuntu: apt install libclang-dev)";

pub fn explain(unit: &Unit, errors: &[Diagnostic], invocation: &Invocation) -> Error {
    let is_main =
        |error: &&Diagnostic| error.location.file.is_some_and(|it| it.path().ends_with(&invocation.main_path));
    if let Some(name) = errors.iter().filter(is_main).find_map(|it| missing_file(&it.message)) {
        return Error::Header(format!(
            "cannot find the header {name}\nCheck its name, install its development package, or say where it is with \
             -I DIR or --pkg NAME"
        ));
    }
    let shown = |error: &Diagnostic| {
        if is_main(&error) { show_at_end(unit, error) } else { show(unit, &error.message, error.location) }
    };
    let mut message: String = errors.iter().take(ERRORS_SHOWN).map(shown).collect();
    if errors.len() > ERRORS_SHOWN {
        message += &format!("and {} more errors\n", errors.len() - ERRORS_SHOWN);
    }
    Error::C(message + cure(errors, invocation))
}

fn cure(errors: &[Diagnostic], invocation: &Invocation) -> &'static str {
    let any = |part: &str| errors.iter().any(|error| error.message.contains(part));
    let has_arg = |prefix: &str| invocation.args.iter().any(|arg| arg.starts_with(prefix));
    let is_in_gccs_header =
        |error: &Diagnostic| error.location.file.is_some_and(|it| invocation.is_compilers(&it.path()));
    match errors.iter().find_map(|error| missing_file(&error.message)) {
        Some(name) if CPP_HEADERS.split_whitespace().any(|header| header == name) => CPP_CURE,
        Some(name) if standard::is_standard(name) && !has_arg("-resource-dir") => HEADERS_CURE,
        None if !has_arg("-resource-dir") && errors.iter().any(is_in_gccs_header) => HEADERS_CURE,
        Some(_) if has_arg("-ffreestanding") => "Give the target's system headers with -I DIR or -- --sysroot=DIR",
        Some(_) => "Install the package that has that file, or say where it is with -I DIR or --pkg NAME",
        None if any("nested too deeply") => "Includes may nest 200 deep: look for a header that includes itself",
        None if any("bracket nesting level") => "Brackets may nest 256 deep: simplify the expression",
        None if errors.iter().all(|error| error.location.file.is_none()) => "Check -D, --target and what follows `--`",
        None if invocation.run(&["-xc++", "-std=gnu++17"]).is_ok_and(|unit| unit.errors().is_empty()) => CPP_CURE,
        None if ["'namespace'", "'class'", "'template'"].into_iter().any(any) => CPP_CURE,
        None if ["'constexpr'", "'nullptr'", "'nullptr_t'"].into_iter().any(any) => {
            "This looks like C23, which needs libclang 19 or later, and no older -std"
        }
        None if errors.iter().any(|error| unknown_name(&error.message).is_some()) => {
            "If this header needs another included first, name that one before it: forthbind import first.h this.h"
        }
        None => "Mend the header, or give it what it expects: a macro (-D), or another header named before it",
    }
}

pub fn missing_file(message: &str) -> Option<&str> {
    Some(message.strip_prefix('\'')?.split_once("' file not found")?.0)
}

/// The name whose declaration clang misses, if that is what the message is about.
pub fn unknown_name(message: &str) -> Option<&str> {
    let markers = ["unknown type name '", "use of undeclared identifier '", "incomplete type '", "element type '"];
    markers.iter().find_map(|marker| message.split_once(marker)?.1.split('\'').next())
}

/// clang notices what a header leaves open only after it, in the main file, which the user has never seen.
fn show_at_end(unit: &Unit, error: &Diagnostic) -> String {
    let in_header = |at: &Location| at.file.is_some() && at.file != error.location.file;
    let note = error.note.as_ref().filter(|(_, at)| in_header(at));
    let lines = unit.cursors().into_iter().filter(|it| it.kind() == CursorKind::InclusionDirective);
    let mut before =
        lines.filter(|it| it.location().file == error.location.file && it.location().line <= error.location.line);
    let Some(header) = note.and_then(|(_, at)| at.file).or_else(|| before.next_back()?.included_file()) else {
        return show(unit, &error.message, error.location);
    };
    let end = unit.location(header, unit.contents(header).trim_ascii_end().len());
    let opening = note.map(|(message, at)| show(unit, message, *at)).unwrap_or_default();
    show(unit, &format!("at the end of the header: {}", error.message), end) + &opening
}

fn show(unit: &Unit, message: &str, at: Location) -> String {
    let message = text::one_line(message, 1000);
    let Some(file) = at.file else { return format!("{message}\n") };
    let contents = unit.contents(file);
    let (before, after) = contents.split_at(at.offset.min(contents.len()));
    let is_in_line = |byte: &&u8| !b"\r\n".contains(byte);
    let printable = |bytes: &[u8]| text::decode(bytes).replace(char::is_control, " ");
    let before = printable(&before[before.len() - before.iter().rev().take(CONTEXT).take_while(is_in_line).count()..]);
    let after = printable(&after[..after.iter().take(CONTEXT).take_while(is_in_line).count()]);
    let (path, indent) = (file.path(), " ".repeat(before.chars().count()));
    let path = path.strip_prefix(".").unwrap_or(&path).display();
    format!("{path}:{}:{}: {message}\n{before}{after}\n{indent}^\n", at.line, at.column)
}
