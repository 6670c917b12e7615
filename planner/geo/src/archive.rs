//! The built-in data, in blocks that are unpacked one at a time. `data/README.md` has the format.

use std::cell::{Cell, RefCell};
use std::sync::LazyLock;

use zstd::zstd_safe::{DCtx, get_frame_content_size};

use crate::Position;
use crate::polygon::Bounds;

static ARCHIVE: &[u8] = include_bytes!("../data/places.bin");

/// The index lists the cells of this side that each block has places in.
const CELL_DEGREES: f64 = 5.0;
const CELL_COLUMNS: i64 = 72;

/// In order of their names.
static BLOCKS: LazyLock<Vec<Block>> = LazyLock::new(|| {
    let Some((length, rest)) = ARCHIVE.split_first_chunk() else { return Vec::new() };
    let (index, mut rest) = rest.split_at(u32::from_le_bytes(*length) as usize);
    let index = Columns::unpack(index).leak();
    let (names, lengths, counts) = (index.text(), index.numbers(), index.numbers());
    let mut cells = &*index.sums().map(|cell| cell as u16).collect::<Vec<_>>().leak();
    let block = |((name, length), count): ((&'static str, i64), i64)| Block {
        name,
        packed: rest.split_off(..length as usize).unwrap_or_default(),
        cells: cells.split_off(..count as usize).unwrap_or_default(),
    };
    names.lines().zip(lengths).zip(counts).map(block).collect()
});

pub(crate) struct Block {
    /// Its kind, a slash, and mostly a country's code: `towns/FR`.
    name: &'static str,
    packed: &'static [u8],
    cells: &'static [u16],
}

impl Block {
    pub fn named(name: &str) -> Option<&'static Self> {
        BLOCKS.binary_search_by(|block| block.name.cmp(name)).ok().map(|at| &BLOCKS[at])
    }

    pub fn of_kind(kind: &str) -> impl Iterator<Item = &'static Self> {
        // In ASCII, `0` follows the slash.
        let bounds = [format!("{kind}/"), format!("{kind}0")];
        let [first, end] = bounds.map(|name| BLOCKS.partition_point(|block| block.name < &*name));
        BLOCKS[first..end].iter()
    }

    /// A test of whether a block may have places in `window`, whose longitudes may run on past 180°.
    pub fn reaching(window: Bounds) -> impl Fn(&&'static Self) -> bool {
        let cell = |degrees: f64| libm::floor(degrees / CELL_DEGREES) as i64;
        let [west, east] = [window.min[0], window.max[0]].map(|lon| cell(lon + 180.0));
        let [south, north] = [window.min[1], window.max[1]].map(|lat| cell(lat + 90.0));
        let rows = south * CELL_COLUMNS..(north + 1) * CELL_COLUMNS;
        move |block| {
            let mut in_rows =
                block.cells.iter().map(|&it| i64::from(it)).filter(|it| rows.contains(it));
            in_rows.any(|index| (index - west).rem_euclid(CELL_COLUMNS) <= east - west)
        }
    }

    /// What follows the slash in its name.
    pub fn code(&self) -> &'static str {
        self.name.split_once('/').map_or("", |name| name.1)
    }

    pub fn unpack(&self) -> Columns {
        Columns::unpack(self.packed)
    }
}

/// The columns of a block, to be read in order. Those of a missing block are all empty.
#[derive(Default)]
pub(crate) struct Columns {
    bytes: Vec<u8>,
    read: Cell<usize>,
}

impl Columns {
    pub fn of(name: &str) -> Self {
        Block::named(name).map(Block::unpack).unwrap_or_default()
    }

    fn unpack(packed: &[u8]) -> Self {
        // Making a context takes longer than unpacking a small block.
        thread_local!(static CONTEXT: RefCell<DCtx<'static>> = RefCell::default());
        let size = get_frame_content_size(packed).ok().flatten().unwrap_or(0);
        let mut bytes = Vec::with_capacity(size as usize);
        CONTEXT
            .with_borrow_mut(|it| it.decompress(&mut bytes, packed))
            .expect("a test unpacks every built-in block");
        Self { bytes, read: Cell::new(0) }
    }

    /// Keeps them for as long as the program runs, so that their text need not be copied.
    pub fn leak(self) -> &'static Self {
        Box::leak(Box::new(self))
    }

    fn column(&self) -> &[u8] {
        let mut rest = &self.bytes[self.read.get()..];
        let length = varint(&mut rest).unwrap_or(0) as usize;
        self.read.set(self.bytes.len() - rest.len() + length);
        &rest[..length]
    }

    /// A line for each row.
    pub fn text(&self) -> &str {
        str::from_utf8(self.column()).expect("a test reads every built-in text")
    }

    pub fn numbers(&self) -> impl Iterator<Item = i64> + Clone {
        let mut bytes = self.column();
        let zigzags = std::iter::from_fn(move || varint(&mut bytes));
        zigzags.map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// Numbers that were stored as differences.
    pub fn sums(&self) -> impl Iterator<Item = i64> {
        self.numbers().scan(0, |sum, difference| {
            *sum += difference;
            Some(*sum)
        })
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> {
        let steps = self.numbers().next().map_or(1.0, |steps| steps as f64);
        let (lons, lats) = (self.sums(), self.sums());
        lons.zip(lats).map(move |(lon, lat)| [lon, lat].map(|at| at as f64 / steps))
    }
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let (mut value, mut shift) = (0, 0);
    loop {
        let byte = *bytes.split_off_first()?;
        value |= u64::from(byte & 127) << shift;
        if byte < 128 {
            return Some(value);
        }
        shift += 7;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_block_unpacks_within_the_limit_on_size() {
        assert!(ARCHIVE.len() <= 8_000_000);
        assert_eq!(Block::of_kind("postal").count(), 121);
        assert!(BLOCKS.iter().all(|block| !block.unpack().bytes.is_empty()));
    }

    #[test]
    fn every_column_of_text_is_utf_8() {
        let places = [("towns", 0), ("villages", 0), ("aliases", 0), ("aliases", 1), ("states", 0)];
        for (kind, before) in places.into_iter().chain([("postal", 5)]) {
            for block in Block::of_kind(kind) {
                let columns = block.unpack();
                (0..before).for_each(|_| _ = columns.column());
                assert!(str::from_utf8(columns.column()).is_ok(), "{}", block.name);
            }
        }
    }

    #[test]
    fn a_window_reaches_across_180() {
        let fiji = Block::named("land/FJ").unwrap();
        let around = |lon: f64| Bounds { min: [lon - 1.0, -19.0], max: [lon + 1.0, -16.0] };
        assert_eq!(
            [178.0, -182.0, 100.0].map(|lon| Block::reaching(around(lon))(&fiji)),
            [true, true, false]
        );
    }
}
