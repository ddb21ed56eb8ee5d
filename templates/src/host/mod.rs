//! What a dialect must answer. No method has a default, so a new host gets no ability that it does not claim.

mod abilities;
mod machines;

pub use abilities::Abilities;
use forthbind_common::machine::foreign_target;
use forthbind_common::signature::Signature;
use forthbind_importer::model::{Enum, Name, SkipReason, Target};
pub use machines::Machines;

use crate::error::Error;
use crate::prelude::Needs;
use crate::report::Outcome;
use crate::text::{one_line, shortened};
use crate::tree::{Code, Definition, Draft, Effect, Program, Token};

pub(crate) type Finisher = Box<dyn FnMut(&mut Program)>;

pub(crate) trait Host: Sync {
    fn abilities(&self) -> &'static Abilities;

    // ---- Making definitions.

    /// Defines a word of the form `Import`, in whatever way the host can make its crossing.
    fn import(&self, draft: &mut Draft, word: Definition) -> Result<Outcome, SkipReason>;

    /// The name of a word that calls through a pointer. It is hoisted, with `effect`, if there is none yet.
    fn pointer_word(&self, draft: &mut Draft, signature: Signature, effect: Effect) -> Result<String, SkipReason>;

    /// Defines an enumeration, given a definition for each of its members.
    fn enumeration(&self, draft: &mut Draft, name: &Name, enumeration: &Enum, members: Vec<Definition>);

    /// How long a local's name may be, before its marks, in a definition with `count` of them.
    fn longest_local_name(&self, count: usize) -> usize;

    /// The name under which a local is a buffer, or none if the host has no such locals.
    fn buffer_local(&self, name: &str) -> Option<String>;

    /// The code that declares `locals`, and takes the parameters among them from the stacks.
    fn declare_locals(&self, locals: &[Local]) -> Result<Code, SkipReason>;

    /// What makes any changes that depend on all the earlier definitions. It is given each part of a program in turn.
    fn finisher(&self) -> Option<Finisher>;

    // ---- Printing them.

    /// The word of the prelude that the definition is printed with, if the host does not have it itself.
    fn defining_word(&self, word: &Definition) -> Option<&'static str>;

    fn print_import(&self, word: &Definition, out: &mut String);

    fn print_enumeration(&self, name: Option<&str>, members: &[&Definition], out: &mut String);

    /// Whether a library may be opened by this path, rather than by its name and a folder to search.
    fn can_name_library(&self, path: &str) -> bool;

    /// All that stands before `body`, with what the file needs of the host's prelude.
    fn print_opening(&self, file: File, body: &str, needs: Needs) -> Result<String, Error>;

    // ---- Reading a file that was written earlier.

    /// Whether the bindings start at a line of these words, after their prelude.
    fn starts_bindings(&self, line: &[&str]) -> bool;

    /// The word on the line that ends them.
    fn closing_word(&self) -> &'static str;
}

/// One Forth local. A C variable takes one or two.
#[derive(Debug, Clone)]
pub(crate) struct Local {
    pub name: String,
    pub kind: LocalKind,
    pub is_param: bool,
}

impl Local {
    pub fn token(&self) -> Token {
        Token::Local(self.name.clone())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LocalKind {
    Cell,
    Float,
    /// So many bytes. Where [`Host::buffer_local`] gives no name, it is a cell with their address.
    Buffer(u64),
}

/// What every dialect's file opens with. The strings are printed already.
pub(crate) struct File {
    pub title: String,
    /// The triple of the machine on which its words can call C; none if they only throw.
    pub calls_on: Option<String>,
    /// Set if that is another machine than this.
    pub cross: Option<Cross>,
    /// Where to look for libraries.
    pub folders: Vec<Vec<u8>>,
    /// In the order in which they are searched.
    pub libraries: Vec<String>,
    /// The rest of each `LINK-VERSION:` line.
    pub versions: Vec<String>,
    pub support: String,
}

/// How a file that was made for another machine tells whether it is loaded there.
pub(crate) struct Cross {
    /// The part of the prelude that the test needs.
    pub prelude: &'static str,
    /// Forth that gives a flag.
    pub test: String,
    /// What a call throws elsewhere.
    pub refusal: String,
}

impl Cross {
    pub fn of(target: &Target) -> Option<Self> {
        let prelude = include_str!("../../hosts/machine.fth");
        let test = format!("fb-machine #{} =", target.cross?.elf_number);
        Some(Self { prelude, test, refusal: refusal(target) })
    }
}

/// Why a word that reaches into C throws.
pub(crate) fn refusal(target: &Target) -> String {
    match &target.call_obstacle {
        Some(obstacle) => format!("These bindings cannot call C, since {obstacle}"),
        None => foreign_target(&quotable_triple(target)),
    }
}

pub(crate) fn quotable_triple(target: &Target) -> String {
    shortened(&one_line(&target.triple).replace('"', " "), 32).to_string()
}
