//! Why a problem was refused.

use core::ffi::c_char;

use catchment_core::Error;

use crate::pointer::growing;
use crate::problem::CatchmentPoint;

/// More on why a problem was refused. What does not apply is zero or empty.
#[repr(C)]
pub struct CatchmentRefusal {
    size: usize,
    /// The field that is out of range.
    field: [c_char; 48],
    /// What it must be.
    must_be: [c_char; 96],
    /// A place where the density or the influence area is no valid number.
    at: CatchmentPoint,
    /// Memory that would be enough.
    bytes: u64,
}
growing!(CatchmentRefusal, bytes);

impl CatchmentRefusal {
    /// `head_bytes` is the memory that a solver takes beside its words.
    pub(crate) fn of(error: Option<Error>, head_bytes: usize) -> Self {
        let at = CatchmentPoint::default();
        let blank = Self { size: 0, field: text(""), must_be: text(""), at, bytes: 0 };
        match error {
            Some(Error::Storage { words, .. }) => {
                Self { bytes: head_bytes as u64 + 4 * words, ..blank }
            }
            Some(Error::Invalid { name, must_be, .. }) => {
                Self { field: text(name), must_be: text(must_be), ..blank }
            }
            Some(Error::Density { at, .. } | Error::InfluenceArea { at, .. }) => {
                Self { at: at.into(), ..blank }
            }
            _ => blank,
        }
    }
}

fn text<const N: usize>(words: &str) -> [c_char; N] {
    let mut text = [0; N];
    for (to, byte) in text.iter_mut().take(N - 1).zip(words.bytes()) {
        *to = byte as c_char;
    }
    text
}
