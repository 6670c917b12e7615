//! One image of a TIFF file: its strips or tiles, and the cells in them.

use std::io::Cursor;

use tiff::TiffError;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::samples::{self, Coding};
use crate::read::error::{InputError, Result};
use crate::read::limits;

pub(crate) type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

/// The most that one strip or tile may take when it is decompressed.
const CHUNK_BYTES: usize = 1 << 28;

pub(crate) struct Image<'a> {
    file: &'a [u8],
    pub size: [u32; 2],
    pub bands: usize,
    /// Its last band says which cells have data.
    pub has_alpha: bool,
    /// It says which cells of another image have data.
    pub is_mask: bool,
    /// The size of a strip or tile, and the offset and length of each in the file.
    chunk: [u32; 2],
    chunks: Vec<(u64, u64)>,
    compression: u16,
    coding: Coding,
}

pub(crate) fn open(bytes: &[u8]) -> Result<Tiff<'_>> {
    Decoder::new(Cursor::new(bytes)).map_err(damaged)
}

pub(crate) fn damaged(error: TiffError) -> InputError {
    unreadable(&format!("is a TIFF that is damaged, or of a kind that cannot be read ({error})"))
}

fn unreadable(cause: &str) -> InputError {
    let remedy = "rewrite it with `gdal_translate -co TILED=YES -co COMPRESS=DEFLATE FILE out.tif`";
    InputError::new(format!("{cause}; {remedy}"))
}

impl<'a> Image<'a> {
    /// The image at which `tiff` stands.
    pub fn current(tiff: &mut Tiff, file: &'a [u8]) -> Result<Self> {
        let size: [u32; 2] = tiff.dimensions().map_err(damaged)?.into();
        limits::RASTER_CELLS.check(u64::from(size[0]) * u64::from(size[1]))?;
        let mut list =
            |tag| tiff.find_tag_unsigned_vec::<u64>(tag).ok().flatten().unwrap_or_default();
        let offsets = [list(Tag::TileOffsets), list(Tag::StripOffsets)].concat();
        let lengths = [list(Tag::TileByteCounts), list(Tag::StripByteCounts)].concat();
        let has_alpha = matches!(list(Tag::ExtraSamples).last(), Some(1 | 2));
        let mut first = |tag| list(tag).first().map_or(1, |&value| value as u16);
        let bands = usize::from(first(Tag::SamplesPerPixel));
        let coding = Coding {
            bits: first(Tag::BitsPerSample).into(),
            format: first(Tag::SampleFormat),
            predictor: if matches!(first(Tag::Compression), 1 | 32773) {
                1
            } else {
                first(Tag::Predictor)
            },
            big_endian: file.starts_with(b"MM"),
            stride: if first(Tag::PlanarConfiguration) == 2 { 1 } else { bands },
        };
        let (compression, reversed_bits) = (first(Tag::Compression), first(Tag::FillOrder) == 2);
        if !samples::is_known(compression) || !coding.is_known() || reversed_bits {
            return Err(unreadable("is a TIFF whose compression or kind of value cannot be read"));
        }
        let kind = list(Tag::NewSubfileType).first().copied().unwrap_or(0);
        Ok(Self {
            file,
            size,
            bands,
            has_alpha: has_alpha && bands > 1,
            is_mask: kind & 4 != 0,
            chunk: tiff.chunk_dimensions().into(),
            chunks: offsets.into_iter().zip(lengths).collect(),
            compression,
            coding,
        })
    }

    /// Calls `visit` with the column, the row and the value of each cell that `band` stores.
    pub fn each_cell(
        &self,
        band: usize,
        mut visit: impl FnMut(u32, u32, f64) -> Result<()>,
    ) -> Result<()> {
        let ([width, height], [wide, high]) = (self.size, self.chunk.map(|side| side.max(1)));
        let (across, down) = (width.div_ceil(wide), height.div_ceil(high));
        let row_bytes =
            (u64::from(wide) * (self.coding.stride * self.coding.bits) as u64).div_ceil(8);
        // Tiles may reach far beyond the image, and many may name the same bytes.
        limits::RASTER_BYTES
            .check(row_bytes.saturating_mul(u64::from(across) * u64::from(height)))?;
        let (plane, band) = if self.coding.stride == 1 { (band, 0) } else { (0, band) };
        let count = across as usize * down as usize;
        for (&(offset, length), index) in
            self.chunks.iter().skip(plane * count).take(count).zip(0_u32..)
        {
            // A sparse file leaves out the chunks that have no data.
            if length == 0 {
                continue;
            }
            let (left, top) = (index % across * wide, index / across * high);
            let (columns, rows) = (wide.min(width - left), high.min(height - top));
            let bytes = usize::try_from(row_bytes * u64::from(rows)).unwrap_or(usize::MAX);
            if bytes > CHUNK_BYTES && self.compression != 1 {
                return Err(unreadable("declares a strip or tile past the limit of 256 MiB"));
            }
            let packed = usize::try_from(offset).ok().and_then(|offset| self.file.get(offset..));
            let packed = packed.map(|rest| &rest[..rest.len().min(length as usize)]);
            let values =
                packed.and_then(|packed| samples::decompress(packed, self.compression, bytes));
            let values =
                values.ok_or_else(|| unreadable("is a TIFF that is damaged or cut short"))?;
            for (stored, row) in values.chunks_exact(row_bytes as usize).zip(top..) {
                let visit = |column: usize, value| visit(left + column as u32, row, value);
                self.coding.each_value(stored, band, columns as usize, visit)?;
            }
        }
        Ok(())
    }
}
