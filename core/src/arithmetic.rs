//! Arithmetic that cannot panic, and that is cheap without a divider or a floating-point unit.
//!
//! Each root has a form for bare metal, and one for hardware. They give the same bits.

const BARE_METAL: bool = cfg!(target_os = "none");

/// A Cortex-M0. Its compiler's divisions take 270 bytes of stack, and are no quicker than a loop.
const NO_DIVIDER: bool = cfg!(all(target_arch = "arm", not(target_has_atomic = "32")));

/// `clamp` without its assertion, which would link a panic and the formatting of numbers.
pub(crate) trait Bounded: PartialOrd + Sized {
    #[inline]
    fn bounded(self, low: Self, high: Self) -> Self {
        if self < low {
            low
        } else if self > high {
            high
        } else {
            self
        }
    }
}

impl<T: PartialOrd> Bounded for T {}

/// The quotient, rounded toward 0. `below` must be positive, and below 2³².
#[inline]
pub(crate) fn divide(above: i64, below: i64) -> i64 {
    debug_assert!(below > 0 && below >> 32 == 0);
    match below {
        ..=0 => 0,
        _ if NO_DIVIDER => long_division(above, below as u32),
        _ => above / below,
    }
}

/// `above` × 2^`bits` / `below`, rounded down, for `above` ≤ `below` < 2³¹ and `below` > 0.
#[inline]
pub(crate) fn fraction(above: u32, below: u32, bits: u32) -> u32 {
    debug_assert!(above <= below && below > 0);
    if NO_DIVIDER {
        return fraction_by_bits(above, below, bits);
    }
    (u64::from(above) << bits).checked_div(below.into()).unwrap_or(0) as u32
}

fn long_division(above: i64, below: u32) -> i64 {
    let magnitude = above.unsigned_abs();
    let (high, low) = ((magnitude >> 32) as u32, magnitude as u32);
    let (upper, rest) = if high < below { (0, high) } else { divide_word(0, high, below) };
    let quotient =
        (u64::from(upper) << 32 | u64::from(divide_word(rest, low, below).0)).cast_signed();
    if above < 0 { -quotient } else { quotient }
}

/// The quotient and the remainder of `rest` × 2³² + `word`, where `rest` < `below`. The quotient's
/// bits enter `word` as its own leave.
#[inline(never)]
fn divide_word(mut rest: u32, mut word: u32, below: u32) -> (u32, u32) {
    let mut bits = 32;
    while bits > 0 && rest < below >> 4 {
        (rest, word, bits) = (rest << 4 | word >> 28, word << 4, bits - 4);
    }
    while bits > 0 {
        let carry = rest >> 31 == 1;
        (rest, word, bits) = (rest << 1 | word >> 31, word << 1, bits - 1);
        if carry || rest >= below {
            (rest, word) = (rest.wrapping_sub(below), word + 1);
        }
    }
    (word, rest)
}

fn fraction_by_bits(mut rest: u32, below: u32, bits: u32) -> u32 {
    let (mut quotient, mut bit) = (0, 1 << bits);
    while bit != 0 {
        if rest >= below {
            (rest, quotient) = (rest - below, quotient | bit);
        }
        (rest, bit) = (rest << 1, bit >> 1);
    }
    quotient
}

/// The bits to drop from `value` so that at most `kept` are left.
#[inline]
pub(crate) fn excess_bits(value: u32, kept: u32) -> u32 {
    (32 - value.leading_zeros()).saturating_sub(kept)
}

/// The square root, rounded down.
#[inline]
pub(crate) fn root_short(square: u32) -> u32 {
    if BARE_METAL { root_by_bits(square) } else { libm::sqrt(square.into()) as u32 }
}

/// The square root, rounded down, of a number from 0 to 2⁶².
#[inline]
pub(crate) fn root(square: i64) -> i64 {
    if BARE_METAL {
        return root_by_halves(square.cast_unsigned()).into();
    }
    // Both roundings together are far below 1, and neither passes below a whole root.
    let near = libm::sqrt(square as f64) as u32;
    i64::from(near) - i64::from(u64::from(near).pow(2) > square.cast_unsigned())
}

/// The correctly rounded square root.
#[inline]
pub(crate) fn sqrt(value: f64) -> f64 {
    if BARE_METAL { sqrt_by_halves(value) } else { libm::sqrt(value) }
}

fn root_by_bits(mut rest: u32) -> u32 {
    let (mut root, mut bit) = (0, 1 << 30);
    while bit != 0 {
        let tried = root + bit;
        root >>= 1;
        if rest >= tried {
            (rest, root) = (rest - tried, root + bit);
        }
        bit >>= 2;
    }
    root
}

/// Zimmermann's Karatsuba square root: the root of the upper half, and one division for the rest.
fn root_by_halves(square: u64) -> u32 {
    let half = excess_bits((square >> 32) as u32, 0).div_ceil(2);
    let upper = (square >> (2 * half)) as u32;
    let first = root_by_bits(upper);
    if half == 0 {
        return first;
    }
    let rest =
        u64::from(upper - first * first) << half | (square >> half) & u64::from((1u32 << half) - 1);
    let near = (first << half) + divide((rest >> 1).cast_signed(), first.into()) as u32;
    near - u32::from(u64::from(near) * u64::from(near) > square)
}

/// The same method for 54 bits, of which the last decides the rounding: a root is never a tie.
fn sqrt_by_halves(value: f64) -> f64 {
    let bits = value.to_bits();
    if bits << 1 == 0 || bits >> 52 >= 0x7ff {
        return if bits > 1 << 63 { f64::NAN } else { value };
    }
    let (mut exponent, mut digits) = ((bits >> 52) as i32, bits & ((1 << 52) - 1));
    if exponent == 0 {
        exponent = 1;
        while digits >> 52 == 0 {
            (exponent, digits) = (exponent - 1, digits << 1);
        }
    }
    let square = (digits | 1 << 52) << if exponent & 1 == 1 { 8 } else { 9 };
    let first = i64::from(root_by_halves(square));
    let rest = (square.cast_signed() - first * first) << 23;
    let second = divide(rest, 2 * first);
    let over = (rest - 2 * first * second) << 23 < second * second;
    let rounded = ((first << 23) + second - i64::from(over) + 1) >> 1;
    f64::from_bits(((i64::from((exponent + 1021) >> 1) << 52) + rounded).cast_unsigned())
}

/// The cosine and the sine of an angle in degrees. Quarter turns are exact.
pub(crate) fn heading(degrees: f64) -> [f64; 2] {
    let (mut rest, mut turn, mut quarters) = (degrees.abs(), 90.0, 0u32);
    // Long division by 90. Every subtraction is exact, and each loop ends within 1,024 rounds.
    while 2.0 * turn <= rest && rest.is_finite() {
        turn *= 2.0;
    }
    while turn >= 90.0 {
        quarters <<= 1;
        if rest >= turn {
            (rest, quarters) = (rest - turn, quarters | 1);
        }
        turn /= 2.0;
    }
    let angle = rest * (core::f64::consts::PI / 180.0);
    // Taylor's series of exp(i angle), by Horner's rule.
    let [mut cosine, mut sine] = [1.0, 0.0];
    for term in (1..24).rev() {
        let factor = angle / f64::from(term);
        [cosine, sine] = [1.0 - sine * factor, cosine * factor];
    }
    for _ in 0..quarters % 4 {
        [cosine, sine] = [0.0 - sine, cosine];
    }
    [cosine, if degrees < 0.0 { 0.0 - sine } else { sine }]
}

/// The shorter arc over a chord of a circle.
#[inline]
pub fn arc(chord: f64, diameter: f64) -> f64 {
    let sine = chord / diameter;
    if sine >= 1.0 / 16.0 {
        return diameter * libm::asin(sine.min(1.0));
    }
    // Taylor's series of asin x / x, whose next term is below the rounding.
    let (y, y2) = (sine * sine, (sine * sine) * (sine * sine));
    let high = (63.0 / 2816.0 + 231.0 / 13312.0 * y) * y2 + (5.0 / 112.0 + 35.0 / 1152.0 * y);
    chord + chord * y * (high * y2 + (1.0 / 6.0 + 3.0 / 40.0 * y))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Words of every length, from a Weyl sequence.
    fn words() -> impl Iterator<Item = u64> {
        (0..200_000u64).map(|index| index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (index % 64))
    }

    #[test]
    fn the_whole_roots_are_exact_around_every_kind_of_square() {
        for whole in words().map(|word| (word >> 33).max(1)).chain([1 << 31]) {
            for square in [whole * whole - 1, whole * whole, whole * whole + whole] {
                let square = square.min(1 << 62);
                assert_eq!(root(square.cast_signed()).cast_unsigned(), square.isqrt());
                assert_eq!(u64::from(root_by_halves(square)), square.isqrt(), "{square}");
                assert_eq!(root_short(square as u32), root_by_bits(square as u32));
            }
        }
    }

    #[test]
    fn the_divisions_in_software_are_exact() {
        for (above, below) in words().zip(words().skip(37)) {
            let (above, below) = (above.cast_signed() >> 1, (below as u32).max(1));
            assert_eq!(long_division(above, below), above / i64::from(below));
            let below = (below >> 1).max(1);
            let above = above as u32 % (below + 1);
            assert_eq!(fraction_by_bits(above, below, 14), fraction(above, below, 14));
        }
    }

    #[test]
    fn the_software_root_has_the_bits_of_the_hardware_one() {
        let special = [0.0, -0.0, -1.0, 1.0, 4.0, f64::INFINITY, f64::MAX, f64::NAN, -f64::NAN];
        let values = words().flat_map(|word| [word, word.reverse_bits()]).map(f64::from_bits);
        for value in values.chain(special) {
            for value in [value, value * value, (value * value).next_down()] {
                let (got, want) = (sqrt_by_halves(value), libm::sqrt(value));
                assert!(
                    got.to_bits() == want.to_bits() || got.is_nan() && want.is_nan(),
                    "{value}"
                );
            }
        }
    }

    #[test]
    fn headings_are_right_to_rounding() {
        for degrees in (-2000..2000).map(|step| f64::from(step) * 0.37) {
            let (sine, cosine) = libm::sincos(degrees.to_radians());
            let [x, y] = heading(degrees);
            assert!(libm::hypot(x - cosine, y - sine) < 4e-15, "{degrees}");
        }
        assert_eq!([0.0, 90.0, -540.0].map(heading), [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]]);
        assert!(heading(f64::MAX)[0].is_finite() && !heading(f64::INFINITY)[0].is_finite());
    }
}
