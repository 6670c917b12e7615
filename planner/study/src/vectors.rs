//! The core's inner loops on this processor's vector units. All give the same bits.

use catchment_core::workers::{LimitPass, Pass, Portable, Simd};

/// An inner loop, which is compiled once for each instruction set.
pub(crate) trait Kernel {
    fn run_with(&mut self, simd: impl Simd);
}

impl Kernel for Pass<'_, '_> {
    #[inline(always)]
    fn run_with(&mut self, simd: impl Simd) {
        self.run(simd);
    }
}

impl Kernel for LimitPass<'_> {
    #[inline(always)]
    fn run_with(&mut self, simd: impl Simd) {
        self.run(simd);
    }
}

/// Runs a kernel on the widest vectors that there are.
pub(crate) fn run(kernel: &mut impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if x86::avx512(kernel) || x86::avx2(kernel) {
        return;
    }
    kernel.run_with(Portable(f32::sqrt));
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m128, __m256, __m512, _CMP_EQ_OQ, _CMP_LT_OQ};

    use pulp::cast;
    use pulp::x86::{V3, V4};

    use super::{Kernel, Simd};

    /// Says whether the processor could.
    pub fn avx512(kernel: &mut impl Kernel) -> bool {
        V4::try_new().map(|units| units.vectorize(Call(kernel, Avx512(units)))).is_some()
    }

    pub fn avx2(kernel: &mut impl Kernel) -> bool {
        V3::try_new().map(|units| units.vectorize(Call(kernel, Avx2(units)))).is_some()
    }

    /// A closure would be called through a shim, which is compiled without the vector units.
    struct Call<'k, K, S>(&'k mut K, S);

    impl<K: Kernel, S: Simd> pulp::NullaryFnOnce for Call<'_, K, S> {
        type Output = ();

        #[inline(always)]
        fn call(self) {
            self.0.run_with(self.1);
        }
    }

    /// Implements methods that are one expression each.
    macro_rules! inline {
        ($(fn $name:ident($this:ident $(, $part:ident: $kind:ty)*) -> $out:ty = $body:expr;)*) => {$(
            #[inline(always)]
            fn $name($this $(, $part: $kind)*) -> $out {
                $body
            }
        )*};
    }

    /// Combines the lower half of sixteen lanes with the upper, until one lane is left.
    macro_rules! halve {
        ($units:expr, $halves:expr, $on_eight:ident, $on_four:ident) => {{
            let ([low, high], sse): ([__m256; 2], _) = ($halves, $units.sse);
            let [low, high]: [__m128; 2] = cast($units.avx.$on_eight(low, high));
            let four = sse.$on_four(low, high);
            let two = sse.$on_four(four, sse._mm_movehl_ps(four, four));
            sse._mm_cvtss_f32(sse.$on_four(two, sse._mm_shuffle_ps::<1>(two, two)))
        }};
    }

    #[derive(Clone, Copy)]
    struct Avx512(V4);

    impl Simd for Avx512 {
        type Floats = __m512;
        type Mask = u16;

        inline! {
            fn load(self, lanes: [f32; 16]) -> __m512 = cast(lanes);
            fn store(self, floats: __m512) -> [f32; 16] = cast(floats);
            fn splat(self, value: f32) -> __m512 = self.0.avx512f._mm512_set1_ps(value);
            fn add(self, a: __m512, b: __m512) -> __m512 = self.0.avx512f._mm512_add_ps(a, b);
            fn sub(self, a: __m512, b: __m512) -> __m512 = self.0.avx512f._mm512_sub_ps(a, b);
            fn mul(self, a: __m512, b: __m512) -> __m512 = self.0.avx512f._mm512_mul_ps(a, b);
            fn div(self, a: __m512, b: __m512) -> __m512 = self.0.avx512f._mm512_div_ps(a, b);
            fn sqrt(self, a: __m512) -> __m512 = self.0.avx512f._mm512_sqrt_ps(a);
            fn least(self, a: __m512, b: __m512) -> __m512 = self.0.avx512f._mm512_min_ps(a, b);
            fn greatest(self, a: __m512, b: __m512) -> __m512 = self.0.avx512f._mm512_max_ps(a, b);
            fn less(self, a: __m512, b: __m512) -> u16 =
                self.0.avx512f._mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b);
            fn equal(self, a: __m512, b: __m512) -> u16 =
                self.0.avx512f._mm512_cmp_ps_mask::<_CMP_EQ_OQ>(a, b);
            fn select(self, mask: u16, set: __m512, clear: __m512) -> __m512 =
                self.0.avx512f._mm512_mask_blend_ps(mask, clear, set);
            fn bits(self, mask: u16) -> u32 = mask.into();
            fn sum(self, a: __m512) -> f32 = halve!(self.0, cast(a), _mm256_add_ps, _mm_add_ps);
            fn minimum(self, a: __m512) -> f32 = halve!(self.0, cast(a), _mm256_min_ps, _mm_min_ps);
        }
    }

    #[derive(Clone, Copy)]
    struct Avx2(V3);

    type Pair = [__m256; 2];

    /// One instruction on each half of some pairs.
    macro_rules! both {
        ($this:ident.$name:ident$(::<$how:ident>)?($($pair:ident),*)) => {
            [$this.0.avx.$name$(::<$how>)?($($pair[0]),*), $this.0.avx.$name$(::<$how>)?($($pair[1]),*)]
        };
    }

    impl Simd for Avx2 {
        type Floats = Pair;
        type Mask = Pair;

        inline! {
            fn load(self, lanes: [f32; 16]) -> Pair = cast(lanes);
            fn store(self, floats: Pair) -> [f32; 16] = cast(floats);
            fn splat(self, value: f32) -> Pair = [self.0.avx._mm256_set1_ps(value); 2];
            fn add(self, a: Pair, b: Pair) -> Pair = both!(self._mm256_add_ps(a, b));
            fn sub(self, a: Pair, b: Pair) -> Pair = both!(self._mm256_sub_ps(a, b));
            fn mul(self, a: Pair, b: Pair) -> Pair = both!(self._mm256_mul_ps(a, b));
            fn div(self, a: Pair, b: Pair) -> Pair = both!(self._mm256_div_ps(a, b));
            fn sqrt(self, a: Pair) -> Pair = both!(self._mm256_sqrt_ps(a));
            fn least(self, a: Pair, b: Pair) -> Pair = both!(self._mm256_min_ps(a, b));
            fn greatest(self, a: Pair, b: Pair) -> Pair = both!(self._mm256_max_ps(a, b));
            fn less(self, a: Pair, b: Pair) -> Pair = both!(self._mm256_cmp_ps::<_CMP_LT_OQ>(a, b));
            fn equal(self, a: Pair, b: Pair) -> Pair = both!(self._mm256_cmp_ps::<_CMP_EQ_OQ>(a, b));
            fn select(self, mask: Pair, set: Pair, clear: Pair) -> Pair =
                both!(self._mm256_blendv_ps(clear, set, mask));
            fn bits(self, mask: Pair) -> u32 = {
                let [low, high] = both!(self._mm256_movemask_ps(mask));
                (low | high << 8).cast_unsigned()
            };
            fn sum(self, a: Pair) -> f32 = halve!(self.0, a, _mm256_add_ps, _mm_add_ps);
            fn minimum(self, a: Pair) -> f32 = halve!(self.0, a, _mm256_min_ps, _mm_min_ps);
        }
    }
}
