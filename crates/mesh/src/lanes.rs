//! SIMD vectors whose lanes are neighbouring cells of one row.
//!
//! Kernels are generic over the instruction set and marked `#[inline(always)]`: code that is not inlined
//! into `with_lanes!` is compiled without AVX. For the same reason they use loops rather than closures.

#[cfg(target_arch = "wasm32")]
use std::arch::wasm32::v128;

pub use fearless_simd::prelude::*;

/// One `f64` for each of several neighbouring cells.
pub type Lanes<S> = <S as Simd>::f64s;
pub type Mask<S> = <S as Simd>::mask64s;

/// The most lanes that any instruction set has. Storage is padded to it.
pub const WIDEST: usize = 8;

/// Which copies of each kernel are compiled for x86-64. See `build.rs`.
pub const BUILDS_AVX512: bool = !cfg!(only_lanes = "avx2");
pub const BUILDS_AVX2: bool = !cfg!(only_lanes = "avx512");
pub const BUILDS_SSE2: bool = BUILDS_AVX512 && BUILDS_AVX2;

/// Runs `|simd| body` compiled for the best instruction set of this processor.
#[macro_export]
macro_rules! with_lanes {
    (|$simd:ident| $body:expr) => {{
        let level = fearless_simd::Level::new();
        // `dispatch!` would add SSE4.2, a fourth copy of every kernel.
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some($simd), ..) if $crate::lanes::BUILDS_AVX512 => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            (_, Some($simd), _) if $crate::lanes::BUILDS_AVX2 => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            (.., Some($simd)) if $crate::lanes::BUILDS_SSE2 => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            _ => unreachable!("this debug build is for another processor; build it with ELDG_TEST_ON_HOST=0"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}
pub use with_lanes;

/// Like [`with_lanes`], for a kernel that is only used where vectors have two lanes, and so needs no other copy.
#[macro_export]
macro_rules! with_two_lanes {
    (|$simd:ident| $body:expr) => {{
        #[cfg(target_arch = "x86_64")]
        {
            let $simd = fearless_simd::Level::new().as_sse2().expect("x86-64 has SSE2");
            $body
        }
        #[cfg(not(target_arch = "x86_64"))]
        with_lanes!(|$simd| $body)
    }};
}
pub use with_two_lanes;

/// Runs `body` with the constant `N` set to `degree + 1`.
#[macro_export]
macro_rules! with_degree {
    ($degree:expr, |$n:ident| $body:expr) => {
        match $degree {
            0 => with_degree!(@ $n = 1, $body),
            1 => with_degree!(@ $n = 2, $body),
            2 => with_degree!(@ $n = 3, $body),
            _ => with_degree!(@ $n = 4, $body),
        }
    };
    (@ $n:ident = $value:literal, $body:expr) => {{
        const $n: usize = $value;
        $body
    }};
}
pub use with_degree;

/// A loop of up to ten iterations, written out: the compiler would leave it rolled, with its arrays in memory.
#[macro_export]
macro_rules! unrolled {
    ($index:ident in 0..$end:expr, $body:block) => {
        unrolled!($index, $end, $body, 0 1 2 3 4 5 6 7 8 9)
    };
    ($index:ident, $end:expr, $body:block, $($number:literal)*) => {
        $(if const { $number < $end } {
            let $index = usize::min($number, $end);
            $body
        })*
    };
}
pub use unrolled;

#[inline(always)]
pub const fn width<S: Simd>(_: S) -> usize {
    Lanes::<S>::LEN
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f64) -> Lanes<S> {
    Lanes::<S>::splat(simd, value)
}

/// The start of a sum. It is −0 because the compiler may drop `−0 + x`, but not `0 + x`.
#[inline(always)]
pub fn zero<S: Simd>(simd: S) -> Lanes<S> {
    splat(simd, -0.0)
}

/// `first`, `first + 1`, … across the lanes.
#[inline(always)]
pub fn counting<S: Simd>(simd: S, first: usize) -> Lanes<S> {
    load(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], 0) + first as f64
}

/// The `index`-th vector of a slice.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f64], index: usize) -> Lanes<S> {
    Lanes::<S>::from_slice(simd, &values[index * width(simd)..][..width(simd)])
}

#[inline(always)]
pub fn store<S: Simd>(simd: S, values: &mut [f64], index: usize, value: Lanes<S>) {
    value.store_slice(&mut values[index * width(simd)..][..width(simd)]);
}

/// `sum += value * factor`, which costs nothing where the factor is a constant zero.
#[inline(always)]
pub fn add_scaled<S: Simd, V: SimdFloat<S, Element = f64>>(sum: &mut V, value: V, factor: f64) {
    if factor != 0.0 {
        *sum = value.mul_add(factor, *sum);
    }
}

/// The larger in each lane, or `a` where either is NaN. WebAssembly's true maximum is several times slower.
#[inline(always)]
pub fn larger<S: Simd, V: SimdFloat<S, Element = f64>>(a: V, b: V) -> V {
    #[cfg(target_arch = "wasm32")]
    return by_pairs(a, b, |a, b| std::arch::wasm32::f64x2_pmax(a, b));
    #[cfg(not(target_arch = "wasm32"))]
    a.simd_lt(b).select(b, a)
}

#[inline(always)]
pub fn smaller<S: Simd, V: SimdFloat<S, Element = f64>>(a: V, b: V) -> V {
    #[cfg(target_arch = "wasm32")]
    return by_pairs(a, b, |a, b| std::arch::wasm32::f64x2_pmin(a, b));
    #[cfg(not(target_arch = "wasm32"))]
    b.simd_lt(a).select(b, a)
}

/// An instruction that `fearless_simd` lacks. A comparison and a choice would be four on x86.
#[cfg(target_arch = "wasm32")]
#[inline(always)]
fn by_pairs<S: Simd, V: SimdFloat<S, Element = f64>>(
    mut a: V,
    b: V,
    instruction: impl Fn(v128, v128) -> v128,
) -> V {
    use std::arch::wasm32::{f64x2, f64x2_extract_lane};
    for n in (0..V::LEN).step_by(2) {
        let result = instruction(f64x2(a[n], a[n + 1]), f64x2(b[n], b[n + 1]));
        (a[n], a[n + 1]) = (f64x2_extract_lane::<0>(result), f64x2_extract_lane::<1>(result));
    }
    a
}

/// Asks the processor to fetch the cache line at an address, which need not be in use.
#[inline(always)]
pub fn prefetch(_place: *const f64) {
    // SAFETY: a prefetch reads nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_place.cast());
    }
}

/// Eight vectors of eight lanes, whatever the instruction set.
type Tile<S> = [fearless_simd::f64x8<S>; WIDEST];

#[inline(always)]
pub fn read<S: Simd>(simd: S, values: &[f64], place: usize) -> fearless_simd::f64x8<S> {
    fearless_simd::f64x8::from_slice(simd, &values[place..place + WIDEST])
}

#[inline(always)]
pub fn write<S: Simd>(values: &mut [f64], place: usize, vector: fearless_simd::f64x8<S>) {
    vector.store_slice(&mut values[place..place + WIDEST]);
}

#[inline(always)]
pub fn transposed<S: Simd>(mut tile: Tile<S>) -> Tile<S> {
    for _ in 0..3 {
        let before = tile;
        for n in 0..WIDEST / 2 {
            (tile[2 * n], tile[2 * n + 1]) = before[n].interleave(before[n + WIDEST / 2]);
        }
    }
    tile
}

/// A whole number's remainder after division by `period`, from 0 up.
#[inline(always)]
pub fn wrapped<S: Simd>(whole: Lanes<S>, period: f64) -> Lanes<S> {
    // The half keeps the quotient clear of whole numbers, where rounding could change its floor.
    ((whole + 0.5) * (1.0 / period)).floor().mul_add(-period, whole)
}

/// Moves a whole number from 0 to 2³² into the lowest bits of each lane, for [`low_bits`] to read.
/// A cast would cost range checks on every target.
#[inline(always)]
pub fn with_low_bits<S: Simd>(whole: Lanes<S>) -> Lanes<S> {
    whole + (1u64 << 52) as f64
}

#[inline(always)]
pub fn low_bits(number: f64) -> u32 {
    number.to_bits() as u32
}

/// Zeroed numbers that start on a cache line, so that no vector straddles two.
#[derive(Debug)]
pub struct Buffer {
    storage: Vec<f64>,
    start: usize,
}

impl Buffer {
    pub fn new(length: usize) -> Self {
        let mut storage = vec![0.0; length + WIDEST];
        let start = storage.as_ptr().align_offset(WIDEST * size_of::<f64>()).min(WIDEST);
        storage.truncate(start + length);
        Self { storage, start }
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl std::ops::Deref for Buffer {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..]
    }
}

impl std::ops::DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..]
    }
}
