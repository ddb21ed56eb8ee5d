//! Tells whether generated text is still as it was written. It guards against edits, and not against forgery.

use std::hash::Hasher;

/// Stored files hold it, so it must never change.
pub fn checksum(bytes: &[u8]) -> u64 {
    twox_hash::XxHash3_64::oneshot(bytes)
}

/// The [`checksum`] of a text that comes in parts.
#[derive(Default)]
pub struct PartialChecksum(twox_hash::XxHash3_64);

impl PartialChecksum {
    pub fn with(mut self, part: &[u8]) -> Self {
        self.0.write(part);
        self
    }

    pub fn finish(self) -> u64 {
        self.0.finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn it_is_xxh3() {
        assert_eq!(checksum(b""), 0x2D06_8005_38D3_94C2);
    }

    #[test]
    fn parts_give_the_checksum_of_the_whole() {
        let text = Vec::from_iter((0..3000).map(|at| (at % 251) as u8));
        for seam in 0..=text.len() {
            assert_eq!(PartialChecksum::default().with(&text[..seam]).with(&text[seam..]).finish(), checksum(&text));
        }
    }

    #[test]
    fn every_changed_bit_and_every_cut_shows() {
        let text = b": first ( -- n ) 1 ;\n: second ( -- n ) 2 ;\n: third ( -- n ) 3 ;\n4 CONSTANT fourth\n";
        let flipped = (0..8 * text.len()).map(|bit| {
            let mut copy = *text;
            copy[bit / 8] ^= 1 << (bit % 8);
            checksum(&copy)
        });
        let sums: HashSet<u64> = flipped.chain((0..=text.len()).map(|length| checksum(&text[..length]))).collect();
        assert_eq!(sums.len(), 9 * text.len() + 1);
    }
}
