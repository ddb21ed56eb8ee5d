//! When code counts as hot: once running it as threaded code has cost about as much as compiling it would.

const CALLS: usize = 3000;
const ROUNDS: usize = 3000;
/// What Cranelift costs for any function, in cells of threaded code run.
const FIXED_COST: usize = 60_000;

#[derive(Clone, Copy)]
pub enum Patience {
    Measured,
    /// After so many calls or rounds. With 0, no threaded code is made for a word that can be compiled.
    Fixed(usize),
}

impl Default for Patience {
    fn default() -> Self {
        let count = std::env::var("FORTHBIND_HOT_AFTER").ok().and_then(|count| count.parse::<u32>().ok());
        count.map_or(Self::Measured, |count| Self::Fixed(count as usize))
    }
}

impl Patience {
    /// How often a word with so many cells of threaded code is called before it is compiled.
    pub(super) fn calls(self, cells: usize) -> usize {
        if let Self::Fixed(count) = self { count } else { CALLS + FIXED_COST / cells }
    }

    /// The same for a loop in a word of so many operations, all of which are looked at to compile it.
    pub(super) fn rounds(self, operations: usize) -> usize {
        if let Self::Fixed(count) = self { count } else { ROUNDS + 2 * operations }
    }
}
