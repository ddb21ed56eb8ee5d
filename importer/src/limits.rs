//! The limits that keep an import quick on any input. The manual states them.

/// Tokens in a macro's full expansion.
pub const EXPANSION_TOKENS: usize = 20_000;
/// Tokens handled on the way to that expansion.
pub const EXPANSION_STEPS: usize = 500_000;
/// Brackets or macro arguments inside each other, or prefix and `?:` operators in a row, in a macro.
pub const MACRO_NESTING: usize = 200;
/// Operators and statements inside each other, in code that is translated.
pub const CODE_DEPTH: usize = 1_000;
/// Cases of a `switch` that each fall into the next, in code that is translated.
pub const FALLING_CASES: usize = 200;
/// Bytes in a name, or in a field's path with its record's name: with its suffix it must fit a counted string.
pub const NAME_LENGTH: usize = 240;
/// Bytes in a local struct or array of translated code.
pub const LOCAL_BUFFER: u64 = 16_384;
/// Fields in a record, with those of the records inside it. libclang walks them all for each offset.
pub const NESTED_FIELDS: u64 = 1_000_000;
/// Bytes kept of a comment.
pub const COMMENT_LENGTH: usize = 300;
/// Bytes kept of a declaration, for show.
pub const DECLARATION_LENGTH: usize = 400;
/// Time that clang may take over the headers.
pub const PARSE_SECONDS: u64 = 60;
/// Memory that clang may take for them.
pub const PARSE_MEBIBYTES: u64 = 1_536;
/// The stack of a thread that parses or walks trees, by recursion. Only the pages that are touched cost memory.
pub const STACK_BYTES: usize = 128 << 20;
