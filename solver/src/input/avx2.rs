//! The kernel for AVX2: finds where the numbers end, then converts them four to a register.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::kernel::{Kernel, Taken, portable};
use crate::network::MAX_VALUE;

/// How many bytes are loaded from before the end of a number.
const BEHIND: usize = 16;

pub fn kernel() -> Option<Kernel> {
    let supported = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt");
    // SAFETY: the processor has every feature that `parse` is compiled for.
    supported.then_some(Kernel(|text, out| unsafe { parse(text, out) }))
}

#[target_feature(enable = "avx2,bmi1,popcnt")]
fn parse(text: &[u8], out: &mut [u32]) -> Taken {
    // The first numbers have too little text behind them.
    let mut taken = portable(&text[..text.len().min(2 * BEHIND)], out);
    if taken.bytes < BEHIND {
        return taken;
    }
    let out = &mut out[taken.numbers..];
    let count = find_ends(text, taken.bytes, out);
    for four in out[..count].as_chunks_mut::<4>().0 {
        let Some(values) = convert(text, *four) else { break };
        taken = Taken { bytes: four[3] as usize, numbers: taken.numbers + 4 };
        *four = values;
    }
    taken
}

/// Lists the offsets at which numbers end, from `start` until there is more than digits and blanks.
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn find_ends(text: &[u8], start: usize, offsets: &mut [u32]) -> usize {
    let (mut count, mut previous_digits) = (0, 0);
    for (chunk, offset) in
        text[start..].as_chunks::<64>().0.iter().zip((start as u32..).step_by(64))
    {
        let Some(room) = offsets[count..].first_chunk_mut::<32>() else { break };
        let (digits, blanks) = classify(chunk);
        if digits | blanks != u64::MAX {
            break;
        }
        let mut ends = blanks & (digits << 1 | previous_digits >> 63);
        let found = ends.count_ones() as usize;
        // Eight at a time, wanted or not, so that the number of rounds is easy to predict.
        for eight in &mut room.as_chunks_mut::<8>().0[..found.div_ceil(8)] {
            for slot in eight {
                *slot = offset + ends.trailing_zeros();
                ends &= ends.wrapping_sub(1);
            }
        }
        (count, previous_digits) = (count + found, digits);
    }
    count
}

/// A bit for each digit, and a bit for each blank.
#[target_feature(enable = "avx2")]
fn classify(chunk: &[u8; 64]) -> (u64, u64) {
    let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
    let bits = |mask| u64::from(_mm256_movemask_epi8(mask) as u32);
    let (mut digits, mut blanks) = (0, 0);
    for (half, shift) in chunk.as_chunks::<32>().0.iter().zip([0, 32]) {
        // SAFETY: `half` is 32 bytes long, and the load needs no alignment.
        let bytes = unsafe { _mm256_loadu_si256(half.as_ptr().cast()) };
        // Moves '0' to the least signed byte, so that one comparison tests the range.
        let moved = _mm256_add_epi8(bytes, splat(0x80 - b'0'));
        let is = |byte| _mm256_cmpeq_epi8(bytes, splat(byte));
        digits |= bits(_mm256_cmpgt_epi8(splat(0x80 + 10), moved)) << shift;
        blanks |= bits(_mm256_or_si256(is(b' '), is(b'\t'))) << shift;
    }
    (digits, blanks)
}

/// The four numbers that end at `ends`; `None` if one is too long or too large.
#[target_feature(enable = "avx2")]
fn convert(text: &[u8], ends: [u32; 4]) -> Option<[u32; 4]> {
    let behind = |end: u32| {
        let bytes = &text[end as usize - BEHIND..end as usize];
        // SAFETY: `bytes` is 16 bytes long, and the load needs no alignment.
        unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
    };
    let backwards =
        _mm256_broadcastsi128_si256(_mm_set_epi64x(0x0001_0203_0405_0607, 0x0809_0a0b_0c0d_0e0f));
    let pair = |low, high| {
        let bytes = _mm256_shuffle_epi8(_mm256_set_m128i(behind(high), behind(low)), backwards);
        _mm256_subs_epu8(bytes, _mm256_set1_epi8(b' ' as i8))
    };
    let (even, odd) = (pair(ends[0], ends[2]), pair(ends[1], ends[3]));
    let (low, long) = leading_digits(_mm256_unpacklo_epi64(even, odd));
    let (high, longer) = leading_digits(_mm256_unpackhi_epi64(even, odd));
    let high = _mm256_mul_epu32(_mm256_and_si256(high, long), _mm256_set1_epi64x(100_000_000));
    let values = _mm256_add_epi64(low, high);

    let too_large = _mm256_cmpgt_epi64(values, _mm256_set1_epi64x(MAX_VALUE.into()));
    if _mm256_movemask_epi8(_mm256_or_si256(too_large, _mm256_and_si256(long, longer))) != 0 {
        return None;
    }
    let packed = _mm256_permutevar8x32_epi32(values, _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0));
    // SAFETY: both types are 16 bytes that may hold any bits.
    Some(unsafe { std::mem::transmute::<__m128i, [u32; 4]>(_mm256_castsi256_si128(packed)) })
}

/// In each lane, the value of the digits below the lowest zero byte, units first; and a mask of the
/// lanes that have no zero byte.
#[target_feature(enable = "avx2")]
fn leading_digits(lanes: __m256i) -> (__m256i, __m256i) {
    let zero = _mm256_setzero_si256();
    let gaps = _mm256_andnot_si256(lanes, _mm256_set1_epi8(0x10));
    let below_gap = _mm256_sub_epi64(gaps, _mm256_set1_epi64x(1));
    let digits = _mm256_and_si256(_mm256_and_si256(lanes, below_gap), _mm256_set1_epi8(0x0f));
    let twos = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(10 << 8 | 1));
    let fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(100 << 16 | 1));
    let upper = _mm256_mul_epu32(_mm256_srli_epi64::<32>(fours), _mm256_set1_epi64x(10_000));
    let value = _mm256_add_epi64(_mm256_blend_epi32::<0x55>(zero, fours), upper);
    (value, _mm256_cmpeq_epi64(gaps, zero))
}
