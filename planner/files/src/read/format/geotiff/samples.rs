//! From the bytes of a strip or tile to its values, by TIFF 6.0 and its third technical note.
//!
//! The `tiff` crate decodes pictures: it has no masks or odd bit depths, inverts some values, and
//! fails on some LZW tiles. So the codecs' own crates are called here.

use std::borrow::Cow;
use std::io::Read;

use weezl::{BitOrder, LzwStatus};

/// How values are stored.
#[derive(Clone, Copy)]
pub(crate) struct Coding {
    pub bits: usize,
    /// 1 for unsigned, 2 for signed and 3 for floating point.
    pub format: u16,
    /// 2 for differences between values, and 3 for those between the bytes of floats.
    pub predictor: u16,
    pub big_endian: bool,
    /// How many bands stand side by side in a row.
    pub stride: usize,
}

pub(crate) fn is_known(compression: u16) -> bool {
    [1, 5, 8, 32946, 32773, 50000].contains(&compression)
}

/// The first `length` bytes that `packed` holds.
pub(crate) fn decompress(packed: &[u8], compression: u16, length: usize) -> Option<Cow<'_, [u8]>> {
    if compression == 1 {
        return packed.get(..length).map(Cow::from);
    }
    let mut bytes = vec![0; length];
    match compression {
        5 => lzw(packed, &mut bytes)?,
        32773 => pack_bits(packed, &mut bytes)?,
        50000 => zstd::Decoder::with_buffer(packed).ok()?.read_exact(&mut bytes).ok()?,
        _ => flate2::bufread::ZlibDecoder::new(packed).read_exact(&mut bytes).ok()?,
    }
    Some(bytes.into())
}

fn lzw(mut packed: &[u8], mut out: &mut [u8]) -> Option<()> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8);
    while !out.is_empty() {
        let step = decoder.decode_bytes(packed, out);
        (packed, out) = (&packed[step.consumed_in..], &mut out[step.consumed_out..]);
        let goes_on =
            step.consumed_in + step.consumed_out > 0 || matches!(step.status, Ok(LzwStatus::Ok));
        if !out.is_empty() && (!goes_on || step.status.is_err()) {
            return None;
        }
    }
    Some(())
}

fn pack_bits(packed: &[u8], out: &mut [u8]) -> Option<()> {
    let (mut packed, mut out) = (packed.iter().copied(), out.iter_mut());
    while out.len() > 0 {
        match usize::from(packed.next()?) {
            count @ ..128 => out
                .by_ref()
                .take(count + 1)
                .try_for_each(|to| packed.next().map(|byte| *to = byte))?,
            128 => {}
            count => packed
                .next()
                .map(|byte| out.by_ref().take(257 - count).for_each(|to| *to = byte))?,
        }
    }
    Some(())
}

impl Coding {
    pub fn is_known(&self) -> bool {
        let whole_bytes = [8, 16, 32, 64].contains(&self.bits);
        match (self.format, self.predictor) {
            (1 | 2 | 4, 1) => (1..=64).contains(&self.bits),
            (1 | 2 | 4, 2) => whole_bytes,
            (3, 1..=3) => whole_bytes && self.bits > 8,
            _ => false,
        }
    }

    /// Calls `visit` with the column and the value of the first `columns` cells of `band` in `row`.
    pub fn each_value<E>(
        &self,
        row: &[u8],
        band: usize,
        columns: usize,
        mut visit: impl FnMut(usize, f64) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut row = Cow::from(row);
        if self.predictor == 3 {
            let bytes = row.to_mut();
            (self.stride..bytes.len())
                .for_each(|at| bytes[at] = bytes[at].wrapping_add(bytes[at - self.stride]));
        }
        let mut previous = 0_u64;
        for column in 0..columns {
            let stored = self.stored(&row, column * self.stride + band);
            previous = if self.predictor == 2 { previous.wrapping_add(stored) } else { stored };
            visit(column, self.value(previous))?;
        }
        Ok(())
    }

    /// The bits of sample `index`.
    #[inline]
    fn stored(&self, row: &[u8], index: usize) -> u64 {
        let (size, append) = (self.bits / 8, |sum: u64, byte: &u8| sum << 8 | u64::from(*byte));
        if self.predictor == 3 {
            // A row has the first bytes of all its floats, then the second ones, and so on.
            row[index..].iter().step_by(row.len() / size).fold(0, append)
        } else if [8, 16, 24, 32, 64].contains(&self.bits) {
            let bytes = row[index * size..][..size].iter();
            // GDAL writes three bytes against the file's own order.
            if self.big_endian != (size == 3) {
                bytes.fold(0, append)
            } else {
                bytes.rfold(0, append)
            }
        } else {
            let bit = |at: usize| u64::from(row[at / 8] >> (7 - at % 8) & 1);
            (index * self.bits..(index + 1) * self.bits).fold(0, |sum, at| sum << 1 | bit(at))
        }
    }

    #[inline]
    fn value(&self, stored: u64) -> f64 {
        let unused = 64 - self.bits;
        match (self.format, self.bits) {
            (3, 16) => half::f16::from_bits(stored as u16).into(),
            (3, 32) => f32::from_bits(stored as u32).into(),
            (3, _) => f64::from_bits(stored),
            (2, _) => ((stored << unused) as i64 >> unused) as f64,
            _ => (stored << unused >> unused) as f64,
        }
    }
}
