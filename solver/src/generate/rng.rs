//! SplitMix64. Recipes are pinned by hash, so its output must never change.

pub struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// From `min` to `max`, both included; `min` if there is no such number.
    pub fn between(&mut self, min: i64, max: i64) -> i64 {
        let count = (max - min).max(0) as u128 + 1;
        min + ((u128::from(self.next()) * count) >> 64) as i64
    }

    pub fn index(&mut self, len: usize) -> usize {
        self.between(0, len as i64 - 1) as usize
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.index(chances) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index(choices.len())]
    }

    /// From 1 to `max`, with every order of magnitude as likely as any other.
    pub fn magnitude(&mut self, max: i64) -> i64 {
        let max = max.max(1);
        let low = 1 << self.between(0, max.ilog2().into());
        self.between(low, max.min(2 * low - 1))
    }
}
