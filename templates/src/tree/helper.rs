//! The words of `hosts/support.fth`, of which a file gets only those that it uses.

use std::collections::BTreeSet;

/// Declares each helper with its name and the helpers that it uses, in the order of `support.fth`.
macro_rules! helpers {
    ($($helper:ident $name:literal [$($used:ident),*],)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Helper {
            $($helper,)*
        }

        impl Helper {
            pub const ALL: &[Self] = &[$(Self::$helper,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$helper => $name,)*
                }
            }

            pub fn uses(self) -> &'static [Self] {
                match self {
                    $(Self::$helper => &[$(Self::$used),*],)*
                }
            }
        }
    };
}

helpers! {
    TruncatingDiv "truncating-div" [],
    TruncatingMod "truncating-mod" [],
    UnsignedDiv "unsigned-div" [],
    UnsignedMod "unsigned-mod" [],
    LongDivision "long-division" [],
    UnsignedWideDiv "unsigned-wide-div" [LongDivision],
    UnsignedWideMod "unsigned-wide-mod" [LongDivision],
    WideDiv "wide-div" [UnsignedWideDiv],
    WideMod "wide-mod" [UnsignedWideMod],
    BuryControl "cs-bury" [],
    ExtendBits "extend-bits" [],
    MergeBits "merge-bits" [],
    LowFirstBit "low-first-bit" [],
    HighFirstBit "high-first-bit" [],
    PutBit "put-bit" [MergeBits],
    LeBitsFetch "le-bits@" [LowFirstBit],
    BeBitsFetch "be-bits@" [HighFirstBit],
    LeBitsStore "le-bits!" [LowFirstBit, PutBit],
    BeBitsStore "be-bits!" [HighFirstBit, PutBit],
    RoundToSingle "round-to-single" [],
    UnsignedToSingle "unsigned>single" [RoundToSingle],
    SignedToSingle "signed>single" [UnsignedToSingle],
    FloatNan "float-nan?" [],
    FloatEqual "float-equal?" [FloatNan],
    FloatAtMost "float-at-most?" [FloatEqual],
    RoundShift "round-shift" [],
    PackFloat "pack-float" [RoundShift],
    UnpackFloat "unpack-float" [],
    X87ToFloat "x87>float" [PackFloat],
    QuadToFloat "quad>float" [PackFloat],
    FloatToQuad "float>quad" [UnpackFloat],
    AddBytes "add-bytes," [],
    AddZeros "add-zeros," [],
    FillOnce "fill-once" [],
    WideResult "wide-result" [],
}

/// The definitions in `support.fth`, which follow its opening comment.
fn sources() -> impl Iterator<Item = &'static str> {
    include_str!("../../hosts/support.fth").split("\n\n").skip(1).map(str::trim_end)
}

impl Helper {
    /// Its definition in Forth.
    pub fn source(self) -> &'static str {
        sources().nth(self as usize).unwrap_or_default()
    }

    /// Adds it to `needed`, with those that it uses.
    pub(super) fn require(self, needed: &mut BTreeSet<Self>) {
        if needed.insert(self) {
            self.uses().iter().for_each(|used| used.require(needed));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_the_forth() {
        assert_eq!(sources().count(), Helper::ALL.len());
        for helper in Helper::ALL {
            let words: Vec<&str> = helper.source().split_whitespace().collect();
            assert_eq!(words[1], helper.name());
            let used: Vec<_> = Helper::ALL.iter().copied().filter(|it| words[2..].contains(&it.name())).collect();
            assert_eq!(used, helper.uses(), "{helper:?}");
            assert!(used.iter().all(|used| used < helper), "{helper:?} comes before a word that it uses");
        }
    }
}
