//! The arithmetic of the inner loops, which a host may do with its vector units.

use core::ops::{Add, Div, Mul, Sub};

/// The places in a block.
pub const LANES: usize = 16;

/// Operations on `N` lanes of `f32`. Each is that of IEEE 754, so every implementation gives the
/// same bits. None may be fused with another.
#[expect(missing_docs, reason = "the names are those of the operations")]
pub trait Simd<const N: usize = LANES>: Copy {
    type Floats: Copy;
    type Mask: Copy;

    fn load(self, lanes: [f32; N]) -> Self::Floats;
    fn store(self, floats: Self::Floats) -> [f32; N];
    fn splat(self, value: f32) -> Self::Floats;
    fn add(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn sub(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn mul(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn div(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn sqrt(self, a: Self::Floats) -> Self::Floats;
    /// `a` where it is less than `b`, and otherwise `b`.
    fn least(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    /// `a` where it is greater than `b`, and otherwise `b`.
    fn greatest(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn less(self, a: Self::Floats, b: Self::Floats) -> Self::Mask;
    fn equal(self, a: Self::Floats, b: Self::Floats) -> Self::Mask;
    fn select(self, mask: Self::Mask, set: Self::Floats, clear: Self::Floats) -> Self::Floats;
    /// Bit i is lane i.
    fn bits(self, mask: Self::Mask) -> u32;
    /// Adds the upper half of the lanes to the lower, until one is left.
    fn sum(self, a: Self::Floats) -> f32;
    /// The same, by [`Self::least`] of the lower and the upper.
    fn minimum(self, a: Self::Floats) -> f32;
}

/// Loops over arrays, with a correctly rounded square root.
#[derive(Clone, Copy)]
pub struct Portable<Root>(pub Root);

#[inline(always)]
fn each<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut out = [T::default(); N];
    for (lane, out) in out.iter_mut().enumerate() {
        *out = value(lane);
    }
    out
}

#[inline(always)]
fn halve<const N: usize>(mut lanes: [f32; N], combine: impl Fn(f32, f32) -> f32) -> f32 {
    for level in (0..N.ilog2()).rev() {
        for lane in 0..1 << level {
            lanes[lane] = combine(lanes[lane], lanes[lane + (1 << level)]);
        }
    }
    lanes[0]
}

// `f32::min` and `max` may give either zero for ±0, and are not single instructions.

#[inline(always)]
pub(crate) fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn greatest(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

macro_rules! lane_by_lane {
    ($($name:ident -> $out:ty: $operation:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, a: [f32; N], b: [f32; N]) -> [$out; N] {
            each(|lane| $operation(a[lane], b[lane]))
        }
    )*};
}

impl<Root: Fn(f32) -> f32 + Copy, const N: usize> Simd<N> for Portable<Root> {
    type Floats = [f32; N];
    type Mask = [u32; N];

    lane_by_lane! {
        add -> f32: f32::add;
        sub -> f32: f32::sub;
        mul -> f32: f32::mul;
        div -> f32: f32::div;
        least -> f32: least;
        greatest -> f32: greatest;
        less -> u32: |a, b| u32::from(a < b).wrapping_neg();
        equal -> u32: |a, b| u32::from(a == b).wrapping_neg();
    }

    #[inline(always)]
    fn load(self, lanes: [f32; N]) -> [f32; N] {
        lanes
    }

    #[inline(always)]
    fn store(self, floats: [f32; N]) -> [f32; N] {
        floats
    }

    #[inline(always)]
    fn splat(self, value: f32) -> [f32; N] {
        [value; N]
    }

    #[inline(always)]
    fn sqrt(self, a: [f32; N]) -> [f32; N] {
        each(|lane| self.0(a[lane]))
    }

    #[inline(always)]
    fn select(self, mask: [u32; N], set: [f32; N], clear: [f32; N]) -> [f32; N] {
        each(|lane| {
            f32::from_bits(set[lane].to_bits() & mask[lane] | clear[lane].to_bits() & !mask[lane])
        })
    }

    #[inline(always)]
    fn bits(self, mask: [u32; N]) -> u32 {
        let mut bits = 0;
        for (lane, set) in mask.iter().enumerate() {
            bits |= set & 1 << lane;
        }
        bits
    }

    #[inline(always)]
    fn sum(self, a: [f32; N]) -> f32 {
        halve(a, f32::add)
    }

    #[inline(always)]
    fn minimum(self, a: [f32; N]) -> f32 {
        halve(a, least)
    }
}

/// Some lanes, with operators. The other operand may be one number.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd<N>, const N: usize = LANES>(S, S::Floats);

#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd<N>, const N: usize = LANES>(S, S::Mask);

pub(crate) trait Operand<S: Simd<N>, const N: usize> {
    fn floats(self, simd: S) -> S::Floats;
}

impl<S: Simd<N>, const N: usize> Operand<S, N> for f32 {
    #[inline(always)]
    fn floats(self, simd: S) -> S::Floats {
        simd.splat(self)
    }
}

impl<S: Simd<N>, const N: usize> Operand<S, N> for Wide<S, N> {
    #[inline(always)]
    fn floats(self, _: S) -> S::Floats {
        self.1
    }
}

macro_rules! operators {
    ($($operator:ident $name:ident,)*) => {$(
        impl<S: Simd<N>, const N: usize, T: Operand<S, N>> $operator<T> for Wide<S, N> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: T) -> Self {
                Self(self.0, self.0.$name(self.1, other.floats(self.0)))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div,);

macro_rules! methods {
    ($($name:ident -> $out:ident,)*) => {$(
        #[inline(always)]
        pub fn $name(self, other: impl Operand<S, N>) -> $out<S, N> {
            $out(self.0, self.0.$name(self.1, other.floats(self.0)))
        }
    )*};
}

impl<S: Simd<N>, const N: usize> Wide<S, N> {
    methods!(least -> Wide, greatest -> Wide, less -> Mask, equal -> Mask,);

    #[inline(always)]
    pub fn new(simd: S, lanes: [f32; N]) -> Self {
        Self(simd, simd.load(lanes))
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self(simd, simd.splat(value))
    }

    /// One number in as many lanes as these.
    #[inline(always)]
    pub fn like(self, value: f32) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub fn lanes(self) -> [f32; N] {
        self.0.store(self.1)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt(self.1))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.greatest(self.like(0.0) - self)
    }

    #[inline(always)]
    pub fn exceeds(self, value: f32) -> Mask<S, N> {
        self.like(value).less(self)
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        self.0.sum(self.1)
    }

    #[inline(always)]
    pub fn minimum(self) -> f32 {
        self.0.minimum(self.1)
    }

    #[inline(always)]
    pub fn maximum(self) -> f32 {
        0.0 - (self.like(0.0) - self).minimum()
    }
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub fn from_bits(simd: S, bits: &[u32; LANES]) -> Self {
        Self::new(simd, each(|lane| f32::from_bits(bits[lane])))
    }

    #[inline(always)]
    pub fn to_bits(self) -> [u32; LANES] {
        let lanes = self.lanes();
        each(|lane| lanes[lane].to_bits())
    }

    /// From whole numbers below 2²³, by way of the mantissa of that power of two.
    #[inline(always)]
    pub fn from_indexes(simd: S, indexes: &[u32; LANES]) -> Self {
        Self::from_bits(simd, &each(|lane| indexes[lane] | UNIT_STEP.to_bits())) - UNIT_STEP
    }

    #[inline(always)]
    pub fn to_indexes(self) -> [u32; LANES] {
        let bits = (self + UNIT_STEP).to_bits();
        each(|lane| bits[lane] ^ UNIT_STEP.to_bits())
    }
}

/// From here on, neighbouring numbers differ by 1.
const UNIT_STEP: f32 = 8_388_608.0;

impl<S: Simd<N>, const N: usize> Mask<S, N> {
    #[inline(always)]
    pub fn select(self, set: impl Operand<S, N>, clear: impl Operand<S, N>) -> Wide<S, N> {
        Wide(self.0, self.0.select(self.1, set.floats(self.0), clear.floats(self.0)))
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        self.0.bits(self.1)
    }
}

/// The indexes of the bits that are set, from the lowest.
#[inline(always)]
pub(super) fn members(set: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut set = set.into();
    core::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}
