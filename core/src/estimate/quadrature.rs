//! The pieces over which the estimate is integrated: patches of customers, or a density's cells.

use crate::features::CUSTOMERS;
use crate::model::{Cursor, Local, Mesh, Model, Patch};
use crate::storage::View;

/// The patches that are read in place of one tile's cells.
pub(super) const PATCHES_PER_TILE: u32 = 16;

impl Patch {
    pub(super) fn local(&self, model: &Model<'_>) -> Local {
        model.local_with(self.centroid.exact(), self.density)
    }
}

/// Visits the next pieces, each with its area, and says whether they were the last.
pub(super) fn integrate(
    model: &Model<'_>,
    patches: View<'_, Patch>,
    cursor: &mut Cursor,
    visit: &mut dyn FnMut(f64, &Local),
) -> bool {
    if !CUSTOMERS || patches.len() == 0 {
        let mesh = Mesh::quadrature(model);
        return mesh.resume(cursor, &mut |cell| visit(cell.area, &model.local(cell.at)));
    }
    for patch in cursor.next_run(patches.len(), PATCHES_PER_TILE).map(|index| patches.get(index)) {
        if patch.quarters == 0 && patch.area > 0.0 {
            visit(patch.area, &patch.local(model));
        }
    }
    cursor.ends_list(patches.len())
}
