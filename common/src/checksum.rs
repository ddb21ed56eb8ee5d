//! Tells whether generated text is still as it was written. It guards against edits, and not against forgery.

/// Odd numbers with about as many ones as zeros.
const KEYS: [u64; 4] = [0x9E37_79B9_7F4A_7C15, 0xBF58_476D_1CE4_E5B9, 0x94D0_49BB_1331_11EB, 0xD6E8_FEB8_6659_FD93];

/// No two values of `cell` give the same result, and neither do two of `sum`.
#[inline(always)]
fn mix(sum: u64, cell: u64, key: u64) -> u64 {
    (sum ^ cell).wrapping_mul(key).rotate_left(29)
}

/// Stored files hold it, so it must never change. Four sums are kept, which a processor works out side by side.
pub fn checksum(bytes: &[u8]) -> u64 {
    let (cells, rest) = bytes.as_chunks::<8>();
    let (rows, last_cells) = cells.as_chunks::<4>();
    let mut sums = KEYS;
    for row in rows {
        for lane in 0..4 {
            sums[lane] = mix(sums[lane], u64::from_le_bytes(row[lane]), KEYS[lane]);
        }
    }
    let tail = last_cells.as_flattened().iter().chain(rest).map(|&byte| byte.into());
    sums.into_iter().chain(tail).fold(bytes.len() as u64, |sum, cell| mix(sum, cell, KEYS[0]))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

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
