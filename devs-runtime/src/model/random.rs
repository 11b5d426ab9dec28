//! Each atomic's own random numbers.

use core::convert::Infallible;

use rand::{Rng, SeedableRng, TryRng};
use rand_xoshiro::Xoroshiro128PlusPlus;

/// An atomic's own generator (xoroshiro128++), for use with `rand` and `rand_distr`.
///
/// It depends on the run's seed and the atomic's path alone, so adding a model changes no other
/// model's numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RandomStream(Xoroshiro128PlusPlus);

impl TryRng for RandomStream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.next_u32())
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.next_u64())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}

/// A hash of the run's seed and of a path. Stored results depend on it, so it never changes.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Seed(u64);

impl Seed {
    pub(crate) fn new(seed: u64) -> Self {
        Self::default().absorb(seed)
    }

    #[inline]
    pub(crate) fn component(self, name: &str) -> Self {
        name.bytes().fold(self.absorb(name.len() as u64), |seed, byte| seed.absorb(byte.into()))
    }

    #[inline]
    pub(crate) fn member(self, index: usize) -> Self {
        self.absorb(index as u64)
    }

    #[inline]
    pub(crate) fn stream(self) -> RandomStream {
        RandomStream(Xoroshiro128PlusPlus::seed_from_u64(self.0))
    }

    /// One round of SplitMix64.
    #[inline]
    fn absorb(self, word: u64) -> Self {
        let mut z = (self.0 ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(z ^ (z >> 31))
    }
}
