//! Polygons as the caller holds them.

use crate::features::RINGS;

/// One or more rings of vertices. A place is inside when an odd number of rings surround it, so
/// holes and islands need no marking. Rings may run either way, and must not cross.
#[derive(Clone, Copy, Debug)]
pub struct Region<'a> {
    pub(crate) vertices: &'a [[f64; 2]],
    pub(crate) breaks: &'a [u32],
}

impl<'a> Region<'a> {
    /// A single ring. Its last vertex joins its first.
    pub const fn polygon(vertices: &'a [[f64; 2]]) -> Self {
        Self::rings(vertices, &[])
    }

    /// Several rings, one after another. `breaks` holds the index of the first vertex of each ring
    /// but the first, in rising order.
    pub const fn rings(vertices: &'a [[f64; 2]], breaks: &'a [u32]) -> Self {
        Self { vertices, breaks }
    }

    #[inline(always)]
    pub(crate) fn ring_count(&self) -> u32 {
        self.breaks().len() as u32 + 1
    }

    #[inline(always)]
    pub(crate) fn breaks(&self) -> &'a [u32] {
        if RINGS { self.breaks } else { &[] }
    }

    /// The indexes of the vertices of one ring.
    pub(crate) fn ring(&self, index: u32) -> core::ops::Range<u32> {
        let start = index
            .checked_sub(1)
            .map_or(0, |before| self.breaks().get(before as usize).copied().unwrap_or(0));
        start..self.breaks().get(index as usize).copied().unwrap_or(self.vertices.len() as u32)
    }
}
