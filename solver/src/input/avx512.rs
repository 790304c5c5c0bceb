//! The kernel for AVX-512 with VBMI2: 64 bytes at a step, eight numbers to a register.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::array;

use super::kernel::{Kernel, Taken};
use crate::network::MAX_VALUE;

pub fn kernel() -> Option<Kernel> {
    let supported = is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("popcnt");
    // SAFETY: the processor has every feature that `parse` is compiled for.
    supported.then_some(Kernel(|text, out| unsafe { parse(text, out) }))
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
fn parse(text: &[u8], out: &mut [u32]) -> Taken {
    let splat = |byte: u8| _mm512_set1_epi8(byte as i8);
    // Indices into the previous chunk followed by this one.
    let index = load(&array::from_fn(|i| 64 + i as u8));
    let lane = load(&array::from_fn(|i| i as u8 / 8));
    let back = load(&array::from_fn(|i| i as u8 % 8 + 1));

    let mut taken = Taken::default();
    let (mut previous, mut previous_digits) = (_mm512_setzero_si512(), 0);
    for (number, chunk) in text.as_chunks::<64>().0.iter().enumerate() {
        let Some(room) = out[taken.numbers..].first_chunk_mut::<32>() else {
            break;
        };
        let bytes = load(chunk);
        let digits = _mm512_cmplt_epu8_mask(_mm512_sub_epi8(bytes, splat(b'0')), splat(10));
        let blanks = _mm512_cmpeq_epi8_mask(bytes, splat(b' '))
            | _mm512_cmpeq_epi8_mask(bytes, splat(b'\t'));
        if digits | blanks != u64::MAX {
            break;
        }
        let current = _mm512_maskz_mov_epi8(digits, bytes);
        let ends = blanks & (digits << 1 | previous_digits >> 63);
        let count = ends.count_ones() as usize;
        let end_indices = _mm512_maskz_compress_epi8(ends, index);

        let mut which = lane;
        for eight in &mut room.as_chunks_mut::<8>().0[..count.div_ceil(8)] {
            // A lane gets the eight bytes before one end, backwards; then the eight before those.
            let behind = _mm512_sub_epi8(_mm512_permutexvar_epi8(which, end_indices), back);
            let used = _mm512_cmplt_epu8_mask(which, splat(count as u8));
            let gather = |at| _mm512_maskz_permutex2var_epi8(used, previous, at, current);

            let (mut values, long) = leading_digits(gather(behind));
            if long != 0 {
                let (high, longer) = leading_digits(gather(_mm512_sub_epi8(behind, splat(8))));
                let high = _mm512_maskz_mul_epu32(long, high, _mm512_set1_epi64(100_000_000));
                values = _mm512_add_epi64(values, high);
                let too_large =
                    _mm512_cmpgt_epu64_mask(values, _mm512_set1_epi64(MAX_VALUE.into()));
                if too_large | (long & longer) != 0 {
                    return taken;
                }
            }
            // SAFETY: `eight` is 32 bytes long, and the store needs no alignment.
            unsafe {
                _mm256_storeu_si256(eight.as_mut_ptr().cast(), _mm512_cvtepi64_epi32(values))
            };
            which = _mm512_add_epi8(which, splat(8));
        }
        if ends != 0 {
            taken.bytes = 64 * number + ends.ilog2() as usize;
            taken.numbers += count;
        }
        (previous, previous_digits) = (current, digits);
    }
    taken
}

/// In each lane, the value of the digits below the lowest zero byte, units first; and the lanes
/// that have no zero byte.
#[target_feature(enable = "avx512bw")]
fn leading_digits(lanes: __m512i) -> (__m512i, __mmask8) {
    let gaps = _mm512_andnot_si512(lanes, _mm512_set1_epi8(0x10));
    let below_gap = _mm512_sub_epi64(gaps, _mm512_set1_epi64(1));
    let digits = _mm512_and_si512(_mm512_and_si512(lanes, below_gap), _mm512_set1_epi8(0x0f));
    let twos = _mm512_maddubs_epi16(digits, _mm512_set1_epi16(10 << 8 | 1));
    let fours = _mm512_madd_epi16(twos, _mm512_set1_epi32(100 << 16 | 1));
    let upper = _mm512_mul_epu32(_mm512_srli_epi64::<32>(fours), _mm512_set1_epi64(10_000));
    let value = _mm512_add_epi64(_mm512_maskz_mov_epi32(0x5555, fours), upper);
    (value, _mm512_testn_epi64_mask(gaps, gaps))
}

#[target_feature(enable = "avx512f")]
fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: `bytes` is 64 bytes long, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}
