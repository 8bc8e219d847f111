//! The checksum of a DXBC container: MD5's rounds (RFC 1321) with a padding of Microsoft's own.

/// Where the checksum lies in a container. It covers everything after it.
pub(super) const FIELD: std::ops::Range<usize> = 4..20;

/// A program that [needs a debugger](super::Program::needs_debugger) gets another sum, which other devices refuse.
pub(super) fn checksum(container: &[u8], needs_debugger: bool) -> [u8; 16] {
    let data = &container[FIELD.end..];
    let sines = std::array::from_fn(|step| ((step as f64 + 1.0).sin().abs() * 2f64.powi(32)) as u32);
    let mut state = [0x6745_2301, 0xefcd_ab89, 0x98ba_dcfe, 0x1032_5476];
    let (whole, rest) = data.split_at(data.len() & !63);

    // Unlike in MD5, the last block starts with the length in bits and ends with twice the length plus one.
    let length = data.len() as u32;
    let (first, last) =
        if needs_debugger { (length << 4 | 15, length << 2 | 1 << 28) } else { (length << 3, length << 1 | 1) };
    let mut tail = [rest, &[0x80]].concat();
    let last_block = if rest.len() < 56 { 0 } else { 64 };
    tail.resize(last_block + 56, 0);
    tail.splice(last_block..last_block, first.to_le_bytes());
    tail.extend(last.to_le_bytes());

    for block in whole.as_chunks().0.iter().chain(tail.as_chunks().0) {
        compress(&mut state, block, &sines);
    }
    std::array::from_fn(|byte| state[byte / 4].to_le_bytes()[byte % 4])
}

fn compress(state: &mut [u32; 4], block: &[u8; 64], sines: &[u32; 64]) {
    const ROTATIONS: [[u32; 4]; 4] = [[7, 12, 17, 22], [5, 9, 14, 20], [4, 11, 16, 23], [6, 10, 15, 21]];
    let [mut a, mut b, mut c, mut d] = *state;
    for (step, &sine) in sines.iter().enumerate() {
        let (mixed, word) = match step / 16 {
            0 => (b & c | !b & d, step),
            1 => (d & b | !d & c, 5 * step + 1),
            2 => (b ^ c ^ d, 3 * step + 5),
            _ => (c ^ (b | !d), 7 * step),
        };
        let word = u32::from_le_bytes(block.as_chunks().0[word % 16]);
        let sum = a.wrapping_add(mixed).wrapping_add(sine).wrapping_add(word);
        (a, b, c, d) = (d, b.wrapping_add(sum.rotate_left(ROTATIONS[step / 16][step % 4])), b, c);
    }
    for (total, part) in state.iter_mut().zip([a, b, c, d]) {
        *total = total.wrapping_add(part);
    }
}
