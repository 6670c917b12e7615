//! The built-in data, in blocks that are unpacked one at a time. `data/README.md` has the format.

use std::cell::RefCell;
use std::io::Read;
use std::sync::LazyLock;

use zstd::Decoder;
use zstd::zstd_safe::DCtx;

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
    let mut index = Columns::unpack(index);
    let (names, lengths, counts) = (index.text(), index.numbers(), index.numbers());
    let mut cells = index.sums().into_iter();
    let block = |((name, length), count): ((&str, i64), i64)| Block {
        name: name.to_owned(),
        packed: rest.split_off(..length as usize).unwrap_or_default(),
        cells: cells.by_ref().take(count as usize).collect(),
    };
    names.lines().zip(lengths).zip(counts).map(block).collect()
});

pub(crate) struct Block {
    /// Its kind, a slash, and mostly a country's code: `towns/FR`.
    name: String,
    packed: &'static [u8],
    cells: Vec<i64>,
}

impl Block {
    pub fn named(name: &str) -> Option<&'static Self> {
        BLOCKS.binary_search_by(|block| block.name.as_str().cmp(name)).ok().map(|at| &BLOCKS[at])
    }

    pub fn of_kind(kind: &str) -> impl Iterator<Item = &'static Self> {
        // In ASCII, `0` follows the slash.
        let bounds = [format!("{kind}/"), format!("{kind}0")];
        let [first, end] = bounds.map(|name| BLOCKS.partition_point(|block| block.name < name));
        BLOCKS[first..end].iter()
    }

    /// A test of whether a block may have places in `window`, whose longitudes may run on past 180°.
    pub fn reaching(window: Bounds) -> impl Fn(&&'static Self) -> bool {
        let cell = |degrees: f64| libm::floor(degrees / CELL_DEGREES) as i64;
        let [west, east] = [window.min[0], window.max[0]].map(|lon| cell(lon + 180.0));
        let [south, north] = [window.min[1], window.max[1]].map(|lat| cell(lat + 90.0));
        let rows = south * CELL_COLUMNS..(north + 1) * CELL_COLUMNS;
        move |block| {
            let mut in_rows = block.cells.iter().filter(|index| rows.contains(index));
            in_rows.any(|index| (index - west).rem_euclid(CELL_COLUMNS) <= east - west)
        }
    }

    /// What follows the slash in its name.
    pub fn code(&self) -> &str {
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
    read: usize,
}

impl Columns {
    pub fn of(name: &str) -> Self {
        Block::named(name).map(Block::unpack).unwrap_or_default()
    }

    fn unpack(packed: &[u8]) -> Self {
        // Making a context takes longer than unpacking a small block.
        thread_local!(static CONTEXT: RefCell<DCtx<'static>> = RefCell::default());
        let mut bytes = Vec::new();
        CONTEXT
            .with_borrow_mut(|it| Decoder::with_context(packed, it).read_to_end(&mut bytes))
            .expect("a test unpacks every built-in block");
        Self { bytes, read: 0 }
    }

    fn column(&mut self) -> &[u8] {
        let mut rest = &self.bytes[self.read..];
        let length = varint(&mut rest).unwrap_or(0) as usize;
        self.read = self.bytes.len() - rest.len() + length;
        &rest[..length]
    }

    /// A line for each row.
    pub fn text(&mut self) -> String {
        String::from_utf8(self.column().to_vec()).unwrap_or_default()
    }

    pub fn numbers(&mut self) -> Vec<i64> {
        let mut rest = self.column();
        let signed = |zigzag: u64| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64);
        std::iter::from_fn(|| varint(&mut rest)).map(signed).collect()
    }

    /// Numbers that were stored as differences.
    pub fn sums(&mut self) -> Vec<i64> {
        let mut numbers = self.numbers();
        (1..numbers.len()).for_each(|index| numbers[index] += numbers[index - 1]);
        numbers
    }

    pub fn positions(&mut self) -> Vec<Position> {
        let steps = self.numbers().first().map_or(1.0, |&steps| steps as f64);
        let (lons, lats) = (self.sums(), self.sums());
        lons.into_iter()
            .zip(lats)
            .map(|(lon, lat)| [lon, lat].map(|at| at as f64 / steps))
            .collect()
    }
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().position(|&byte| byte < 128)? + 1;
    let digits = bytes.split_off(..length)?;
    Some(digits.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 127)))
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
    fn a_window_reaches_across_180() {
        let fiji = Block::named("land/FJ").unwrap();
        let around = |lon: f64| Bounds { min: [lon - 1.0, -19.0], max: [lon + 1.0, -16.0] };
        assert_eq!(
            [178.0, -182.0, 100.0].map(|lon| Block::reaching(around(lon))(&fiji)),
            [true, true, false]
        );
    }
}
