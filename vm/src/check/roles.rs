//! The built-in words that change how the rest of the source is read, and those that the checker may really run.
//!
//! A word that is not listed here is never run. So a new word is safe, and one that parses only costs knowledge.

use std::ops::{BitOr, BitOrAssign};

/// The ways in which a word may change the reading, and so what is unknown if the checker cannot follow it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Steering(u8);

impl Steering {
    pub const NONE: Self = Self(0);
    /// It parses on in its line, and may define what it finds there.
    pub const LINE: Self = Self(1);
    /// The same for later lines.
    pub const LINES: Self = Self(2);
    /// It may give a meaning to names that the checker does not see.
    pub const NAMES: Self = Self(4);
    /// It compiles.
    pub const CODE: Self = Self(8);
    /// It changes the search order, and so the meaning of any name.
    pub const ORDER: Self = Self(16);
    /// It changes something small, such as `BASE`.
    pub const SETTING: Self = Self(32);
    /// It runs a word that is only known at run time, which might parse.
    pub const EXECUTES: Self = Self(64);

    pub fn has(self, ways: Self) -> bool {
        self.0 & ways.0 != 0
    }

    pub fn without(self, ways: Self) -> Self {
        Self(self.0 & !ways.0)
    }

    /// Whether the checker must follow the word's operations to know what comes after it.
    pub fn needs_following(self) -> bool {
        self.without(Self::EXECUTES) != Self::NONE
    }

    /// Whether a branch that has it cannot be passed over.
    pub fn matters(self) -> bool {
        self.without(Self::EXECUTES | Self::SETTING) != Self::NONE
    }
}

impl BitOr for Steering {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Steering {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is run, whatever is known of its inputs.
    Always,
    /// It is run if its inputs are known.
    Known,
    /// It looks a name up, and is run if the name is known, and so are all the names that are defined.
    Lookup,
    /// It is not run.
    Never,
    /// It gives a string that lasts only for a while.
    Transient,
    /// It keeps its input for good.
    Keeper,
    /// It reads or writes memory, which is real for the variables of the text interpreter.
    Memory,
    Conditional,
    ConditionOnName,
    /// It parses a name, which it does not define.
    Naming,
    Assignment,
    Compile,
    Execute,
    /// It does not return.
    Stop,
}

const NONE: Steering = Steering::NONE;
const LINE: Steering = Steering::LINE;
const LINES: Steering = Steering::LINES;
const NAMES: Steering = Steering::NAMES;
const CODE: Steering = Steering::CODE;
const ORDER: Steering = Steering::ORDER;
const SETTING: Steering = Steering::SETTING;
const EXECUTES: Steering = Steering::EXECUTES;

/// Words that only work while compiling are run too; they need no row.
const ROLES: &[(Role, Steering, &str)] = &[
    (Role::Known, NONE, "+ - * / mod /mod min max negate abs and or xor invert lshift rshift arith-rshift"),
    (Role::Known, NONE, "= <> < > <= >= u< u> 0= 0<> 0< 0> 1+ 1- 2* 2/ cells cell+ char+ aligned within"),
    (Role::Known, NONE, "c@ count /string compare str= string-prefix? -trailing environment? name>string"),
    (Role::Known, NONE, "?dup pick roll latest-xt forth-wordlist get-current get-order"),
    (Role::Always, NONE, "state source sourcefilename"),
    (Role::Always, SETTING, "base hex decimal immediate compile-only wordlist table end-bindings"),
    (Role::Known, SETTING, "(does) set-to (in-struct) begin-bindings"),
    (Role::Always, LINE, ">in create variable fconstant defer synonym marker vocabulary forget ' char parse-name"),
    (Role::Always, LINE, "c-function: c-alias: c-variable: c-pointer: c-callback: #define library: .\" .\\\" .( \\ //"),
    (Role::Known, LINE, "parse word alias (cells-variable) abort\""),
    (Role::Keeper, LINE, "constant value"),
    (Role::Transient, LINE, "s\" s\\\" z\" z\\\" c\""),
    (Role::Transient, NONE, ">z"),
    (Role::Always, LINES, "refill ( /* (( [else] [then] enum<< >> enum enum{ extern: extern aliasedextern:"),
    (Role::Conditional, LINES, "[if]"),
    (Role::ConditionOnName, LINE, "[defined] [undefined]"),
    (Role::ConditionOnName, LINES, "[ifdef] [ifundef]"),
    (Role::Naming, LINE, "action-of see help locate .struct dbg membersof nameof .enum"),
    (Role::Never, LINE, "words"),
    (Role::Never, LINES, "restore-input"),
    // With it, a word can move about in the file that is being read.
    (Role::Never, ORDER, "source-id"),
    (Role::Always, LINES, "\\\\\\"),
    // Large bindings are read line by line, so the checker never meets a word that is only reserved.
    (Role::Never, NONE, "define-on-demand"),
    // An interpreted loop is read once.
    (Role::Never, NONE, "[do] [?do] [for] [begin] [while]"),
    (Role::Never, CODE, "[loop] [+loop] [next] [until] [again]"),
    // These keep a state of their own, by which `FIELD` tells the two kinds of structure apart.
    (Role::Always, SETTING, "cell% char% double% float% dfloat% sfloat%"),
    (Role::Known, LINE, "struct field end-struct"),
    (Role::Always, CODE, ": :noname ndcs: [ ] [: lit, clit, 2lit, flit,"),
    (Role::Known, CODE, "cs-pick cs-roll cs-drop (local)"),
    (Role::Compile, CODE, "compile,"),
    (Role::Assignment, LINE, "to is -> +to inc"),
    (Role::Always, NAMES, "include require c-include"),
    (Role::Known, NAMES, "included required evaluate ($create) nextname"),
    (Role::Known, NONE, "source-path exception"),
    (Role::Never, NAMES, "interpret include-file load thru execute-parsing execute-parsing-file"),
    (Role::Never, NAMES, "set-recs set-stack +stack-top +stack-bot -stack interpreting compiling postponing"),
    (Role::Always, ORDER, "only also previous definitions"),
    (Role::Known, ORDER, "set-current set-order >order +order -order"),
    (Role::Lookup, NONE, "find search-wordlist find-name find-name-in"),
    (Role::Memory, NONE, "@ ! +!"),
    (Role::Execute, EXECUTES, "execute catch"),
    (Role::Stop, NONE, "bye (bye) (abort-with) (invalid-member) (no-body)"),
];

/// Words that move a stack's pointer, or that are used to find out how deep it is.
pub const UNFOLLOWED: [&str; 6] = ["sp!", "fp!", "rp!", "rp@", "depth", "fdepth"];

/// Each listed word's name.
pub fn all() -> impl Iterator<Item = (&'static str, Role, Steering)> {
    ROLES.iter().flat_map(|&(role, steering, names)| names.split(' ').map(move |name| (name, role, steering)))
}
