//! The records of a .shp file: where each lies, and how much it declares.

use std::io::{self, BufReader, Read};

use crate::read::error::{InputError, Result};
use crate::read::limits;

pub(crate) const START: &[u8] = &[0, 0, 0x27, 0x0a];
const HEADER_BYTES: usize = 100;

pub(crate) fn damaged(cause: impl std::fmt::Display) -> InputError {
    InputError::new(format!("is damaged ({cause}); export the shapefile again"))
}

pub(crate) fn damaged_record(record: usize, cause: impl std::fmt::Display) -> InputError {
    damaged(cause).at(format!("record {}", record + 1))
}

/// A length or an offset, which the format counts in words of two bytes.
fn words(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

#[derive(Default)]
pub(crate) struct Size {
    pub records: usize,
    vertices: u64,
}

impl Size {
    /// Counts a record by the start of its `content`, and fails once a limit is passed.
    pub fn add(&mut self, content: &[u8]) -> Result<()> {
        let declared = match number(content, 0) {
            Some(0 | 1 | 11 | 21) => None,
            Some(8 | 18 | 28) => number(content, 36),
            _ => number(content, 40),
        };
        self.records += 1;
        self.vertices += u64::from(declared.unwrap_or(1));
        limits::ROWS.check(self.records)?;
        limits::VERTICES.check(self.vertices)
    }
}

/// Holds a .shp file against the limits as it streams by. Damage is left for its reader to name.
pub(crate) fn check_size(stream: impl Read) -> Result<()> {
    let (mut stream, mut size) = (BufReader::new(stream), Size::default());
    let (mut start, mut skip) = ([0; 44], HEADER_BYTES);
    while io::copy(&mut stream.by_ref().take(skip as u64), &mut io::sink()).is_ok()
        && stream.read_exact(&mut start[..8]).is_ok()
    {
        let length = words(&start, 4).unwrap_or_default();
        let content = &mut start[..length.min(44)];
        if stream.read_exact(content).is_err() {
            break;
        }
        size.add(content)?;
        skip = length - content.len();
    }
    Ok(())
}

fn number(content: &[u8], at: usize) -> Option<u32> {
    content.get(at..)?.first_chunk().map(|&four| u32::from_le_bytes(four))
}

/// Every record, through the `index` if there is one: an edited file keeps dead records.
pub(crate) fn each_record(
    bytes: &[u8],
    index: Option<&[u8]>,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let end = words(bytes, 24).filter(|&end| end <= bytes.len());
    let end = end.ok_or_else(|| InputError::new("is cut short; export or fetch it again"))?;
    let mut next = HEADER_BYTES;
    for record in 0.. {
        let start = match index {
            Some(index) => words(index, HEADER_BYTES + 8 * record),
            None => Some(next).filter(|&next| next < end),
        };
        let Some(start) = start else { break };
        let content =
            words(bytes, start + 4).and_then(|length| bytes.get(start + 8..)?.get(..length));
        let content = content.filter(|content| counts_fit(content));
        let content =
            content.ok_or_else(|| damaged_record(record, "it declares more than it holds"))?;
        visit(content)?;
        next = start + 8 + content.len();
    }
    Ok(())
}

/// Whether a record has room for the parts and points that it declares.
fn counts_fit(content: &[u8]) -> bool {
    let number = |at| number(content, at);
    let fits =
        |at, each: u64| number(at).is_some_and(|n| u64::from(n) * each <= content.len() as u64);
    match number(0) {
        Some(0 | 1 | 11 | 21) => true,
        Some(8 | 18 | 28) => fits(36, 16),
        _ => {
            let parts = 0..number(36).unwrap_or(0) as usize;
            fits(36, 4) && fits(40, 16) && parts.into_iter().all(|part| fits(44 + 4 * part, 16))
        }
    }
}
