//! The inner loop of the parser, and the choice of its fastest form for this processor.

use crate::network::MAX_VALUE;

/// How far a kernel got. It stops between words.
#[derive(Clone, Copy, Default)]
pub struct Taken {
    pub bytes: usize,
    pub numbers: usize,
}

/// Parses leading numbers of at most [`MAX_VALUE`] that are followed by a space or a tab.
///
/// A kernel may stop as early as it likes, and must stop before anything else.
#[derive(Clone, Copy)]
pub struct Kernel(pub(super) fn(&[u8], &mut [u32]) -> Taken);

impl Kernel {
    /// The kernels that this processor can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            super::avx512::kernel(),
            #[cfg(target_arch = "x86_64")]
            super::avx2::kernel(),
            Some(Self(portable)),
        ]
        .into_iter()
        .flatten()
    }

    pub fn fastest() -> Self {
        Self::available().next().unwrap_or(Self(portable))
    }

    /// `text` must not start inside a word.
    pub fn parse(self, text: &[u8], out: &mut [u32]) -> Taken {
        self.0(text, out)
    }
}

/// `byte` in each byte of a word.
const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Eight digits at a step, in an ordinary register.
pub fn portable(text: &[u8], out: &mut [u32]) -> Taken {
    let mut taken = Taken::default();
    while taken.numbers < out.len()
        && let Some(ahead) = text[taken.bytes..].first_chunk::<16>()
    {
        let digits = u128::from_le_bytes(*ahead) as u64 ^ each(b'0');
        let others = (digits | digits.wrapping_add(each(6))) & each(0xf0);
        let mut length = others.trailing_zeros() as usize / 8;
        let mut value = eight_digits(digits.unbounded_shl(64 - 8 * length as u32));
        while length < 15 && ahead[length].is_ascii_digit() {
            value = 10 * value + u64::from(ahead[length] - b'0');
            length += 1;
        }
        if !matches!(ahead[length], b' ' | b'\t') || value > MAX_VALUE.into() {
            break;
        }
        out[taken.numbers] = value as u32;
        taken.numbers += usize::from(length > 0);
        taken.bytes += length + 1;
    }
    taken
}

/// The value of eight digits, the most significant in the lowest byte.
fn eight_digits(digits: u64) -> u64 {
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}
