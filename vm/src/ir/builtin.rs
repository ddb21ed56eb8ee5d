//! Handles for the system's own words that Rust compiles or runs.

macro_rules! builtins {
    ($($handle:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Builtin {
            $($handle,)*
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$handle,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$handle => $name,)*
                }
            }
        }
    };
}

builtins! {
    AbortQuote = "(abort\")",
    Argc = "argc",
    Argv = "argv",
    BitsToFloat = "bits>f",
    Catch = "catch",
    CellFieldFetch = "cell-field@",
    CheckedCellFieldStore = "checked-cell-field!",
    CheckedIntFieldStore = "checked-int-field!",
    CheckedStore = "checked!",
    Compile = "compile,",
    CompileBody = "body,",
    CompileCell = "lit,",
    CompileDouble = "2lit,",
    CompileFloat = "flit,",
    CompileLocal = "(compile-local)",
    CompileName = "(compile-name)",
    CompileXt = "(compile-xt)",
    DataStart = "data-start",
    Debug = "(dbg)",
    DebugStep = "(dbg-step)",
    Does = "(does)",
    Drop = "drop",
    Dup = "dup",
    Equal = "=",
    Execute = "execute",
    Fetch = "@",
    FloatFetch = "f@",
    FloatPlus = "f+",
    FloatStore = "f!",
    Greater = ">",
    IntFieldFetch = "int-field@",
    InterpretName = "(interpret-name)",
    InterpretXt = "(interpret-xt)",
    Loop = "(loop)",
    MakeCallback = "(make-callback)",
    Member = "(member)",
    MemberOf = "(memberof)",
    MisusedLocal = "(misused-local)",
    NameOf = "(nameof)",
    Nip = "nip",
    NotEqual = "<>",
    Nothing = "(nothing)",
    Over = "over",
    Pick = "pick",
    Plus = "+",
    PlusLoop = "(+loop)",
    PostponeCell = "(postpone-cell)",
    PostponeDouble = "(postpone-double)",
    PostponeFloat = "(postpone-float)",
    PostponeName = "(postpone-name)",
    PostponeXt = "(postpone-xt)",
    PrintEnum = "(.enum)",
    PrintRecord = "(.struct)",
    QuestionDup = "?dup",
    RFrom = "r>",
    RecAddress = "rec-address",
    RecCallback = "rec-callback",
    RecEnum = "rec-enum",
    RecFloat = "rec-float",
    RecName = "rec-name",
    RecNumber = "rec-number",
    RecVariadic = "rec-variadic",
    RecVocdot = "rec-vocdot",
    Roll = "roll",
    RpFetch = "rp@",
    RpStore = "rp!",
    Scr = "scr",
    ShowChain = "showchain",
    Store = "!",
    Symbol = "(symbol)",
    Throw = "throw",
    ToR = ">r",
    TwoRFetch = "2r@",
    TwoStore = "2!",
    TwoToR = "2>r",
    Type = "type",
    Undefined = "(undefined)",
    Unloop = "unloop",
    UnsignedFieldFetch = "unsigned-field@",
    UnsignedGreater = "u>",
    WarnOfLeftovers = "(warn-of-leftovers)",
    WordBuffer = "word-buffer",
    ZeroEqual = "0=",
}
