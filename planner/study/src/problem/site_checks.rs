//! Checks the sites' own terms, the depots' shares and the matrix.

use catchment_geo::roads::Surface;

use super::error::{Checked, not_negative, positive, require};
use super::{Matrix, Objective, OwnTerms, Problem};

/// Shares may miss a sum of 1 by this much, as three of 0.33 do. They are then scaled.
const SHARE_SLACK: f64 = 0.0101;

impl Problem {
    pub(super) fn check_sites(&self) -> Checked {
        let design = &self.design;
        not_negative("design.min_throughput", design.min_throughput.unwrap_or(0.0))?;
        for (key, sites) in [
            ("depots", &self.depots),
            ("design.existing", &design.existing),
            ("design.candidates", &design.candidates),
        ] {
            for site in sites {
                let terms = site.sizes.iter().map(|size| size.terms).chain([site.terms]);
                let products = site.products.iter().flat_map(|it| [it.capacity, it.unit_cost]);
                let mut values = terms.flat_map(OwnTerms::values).chain(products.flatten());
                values.try_for_each(|value| not_negative(key, value))?;
            }
        }
        let may_open = design.sites().any(|site| site.forced != Some(false));
        require(may_open || self.is_free(), "design.close", || "leaves no site; keep one".into())?;
        let forced = design.sites().filter(|site| site.forced == Some(true)).count();
        require(
            design.counts().1.is_none_or(|most| forced <= most as usize),
            "design.open",
            || {
                format!(
                    "names {forced} sites, which is more than the terminals asked for; allow more"
                )
            },
        )?;
        let covers = design.objective == Objective::Coverage;
        require(!covers || design.max_distance.is_some(), "design.max_distance", || {
            "is missing; coverage counts the demand within that distance".into()
        })?;
        self.check_shares()?;
        self.check_discrete()?;
        self.check_roads()?;
        match &self.travel.matrix {
            Some(matrix) => self.check_matrix(matrix),
            None => require(
                !self.coordinates.is_absent() || self.travel.lanes.is_some(),
                "demand",
                || "has no coordinates, and there is no matrix to take their place".into(),
            ),
        }
    }

    fn check_shares(&self) -> Checked {
        let shares: Vec<f64> = self.depots.iter().filter_map(|depot| depot.share).collect();
        if shares.is_empty() {
            return Ok(());
        }
        require(shares.len() == self.depots.len(), "depots.share", || {
            "is given for some depots only; give it for all of them, or for none".into()
        })?;
        shares.iter().try_for_each(|&share| not_negative("depots.share", share))?;
        let sum: f64 = shares.iter().sum();
        require((sum - 1.0).abs() <= SHARE_SLACK, "depots.share", || {
            format!("adds up to {}; give shares that add up to 1, such as 0.7 and 0.3", sum as f32)
        })
    }

    /// A density and equation (5) need a map with straight distances, and an influence area needs disks.
    fn check_discrete(&self) -> Checked {
        let Some(key) = self.key_beyond_core() else { return Ok(()) };
        let clash = |other: &'static str, absent: bool, remedy: &str| {
            require(absent, other, || format!("cannot be combined with this `{key}`; {remedy}"))
        };
        if !self.travel.is_straight() {
            clash(
                "demand.density",
                self.points().is_some(),
                "give customers, polygons or a raster",
            )?;
            clash(
                "cost.daganzo",
                self.cost.daganzo.is_none(),
                "use cost.outbound and cost.inbound",
            )?;
        }
        let has_none = self.design.influence_area.is_none();
        clash("design.influence_area", has_none, "give design.terminals")
    }

    fn check_roads(&self) -> Checked {
        let Some(roads) = &self.travel.roads else { return Ok(()) };
        require(self.travel.matrix.is_none(), "travel", || {
            "has both `matrix` and `roads`; keep one".into()
        })?;
        let on_globe = roads.network.grid().surface == Surface::Globe;
        require(on_globe == self.coordinates.is_geographic(), "travel.roads", || {
            "is not in the coordinates of the customers".into()
        })?;
        not_negative("travel.max_snap", roads.max_snap.unwrap_or(0.0))
    }

    fn check_matrix(&self, matrix: &Matrix) -> Checked {
        let (customers, sites) = (self.points().map(|it| it.weights.len()), matrix.sites.len());
        let listed = |index: Option<u32>| {
            index.is_some_and(|index| {
                (index as usize) < sites && matrix.supplies(index, &self.depots)
            })
        };
        let fits = customers == Some(matrix.rows.len())
            && [0, self.depots.len()].contains(&matrix.depots.len())
            && matrix.rows.iter().chain(&matrix.depots).all(|row| row.fits(sites))
            && self.design.sites().all(|site| listed(site.in_matrix));
        require(fits, "travel.matrix", || "does not match the customers and the sites".into())?;
        positive("travel.matrix", self.design.sites().count() as f64)?;
        let mut values = matrix.rows.iter().chain(&matrix.depots).flat_map(|row| &row.values);
        values.try_for_each(|&value| not_negative("travel.matrix", value))?;
        positive("travel.matrix", matrix.straight_scale.unwrap_or(1.0))?;
        let in_matrix = (0..self.depots.len()).all(|depot| matrix.depot_row(depot).is_some());
        let is_measured = in_matrix || !self.coordinates.is_absent();
        require(
            self.cost.inbound == 0.0 || is_measured || self.has_lanes(super::Leg::Inbound),
            "cost.inbound",
            || {
                "needs the way from each depot to the sites; give it in the matrix under the depot's \
             name, or give coordinates for all depots, sites and customers"
                .into()
            },
        )
    }
}
