//! The checks that a problem passes before it is solved, wherever it came from.

use catchment_core::MAX_TERMINALS;
use catchment_geo::Position;
use catchment_geo::polygon::vertices;

use super::error::{Checked, MAX_COORDINATE, ProblemError, not_negative, positive, require};
use super::{Coordinates, Demand, Points, Problem};

impl Problem {
    /// Checks ranges, lengths and formulas, so that nothing later meets a value it cannot handle.
    ///
    /// Whether anything settles the number of terminals is left to the command: `sweep` and `score`
    /// bring their own.
    pub fn validate(&self) -> Checked {
        require(self.direction.abs() <= 360.0, "direction", || {
            format!("is {}; give degrees from -360 to 360", self.direction)
        })?;
        require((1.0..=100.0).contains(&self.stretch), "stretch", || {
            format!("is {}; give 1 to 100, and turn the long axis with `direction`", self.stretch)
        })?;
        let agrees = |scale: Option<f64>| {
            scale.map_or(self.coordinates.is_geographic(), |scale| {
                scale > 0.0 && !self.coordinates.is_geographic()
            })
        };
        require(self.georeference.iter().all(|known| agrees(known.scale)), "georeference", || {
            "does not agree with `coordinates`; read the original files again".into()
        })?;
        self.check_positions()?;
        self.check_cost()?;
        self.check_counts()?;
        self.check_limits()?;
        self.check_network()?;
        self.check_vehicles()?;
        self.check_sites()?;
        match &self.demand {
            Demand::Points(points) => check_points(points)?,
            Demand::Density(_) => require(self.region.is_some(), "demand.density", || {
                "needs a region; add `polygon` or `file` under [region], or pass --region".into()
            })?,
        }
        if let Coordinates::Geographic { unit } = self.coordinates {
            super::plane::projection(self, unit.earth_radius())?;
        }
        self.check_fields()
    }

    fn check_positions(&self) -> Checked {
        let (limit, wanted) = match self.coordinates {
            Coordinates::Geographic { .. } => {
                ([180.0, 90.0], "longitudes within ±180 and latitudes within ±90")
            }
            _ => ([MAX_COORDINATE; 2], "finite coordinates within ±1e15"),
        };
        let check = |key, positions: &mut dyn Iterator<Item = Position>| {
            for [x, y] in positions {
                let in_range = x.abs() <= limit[0] && y.abs() <= limit[1];
                require(in_range, key, || format!("has a place at {x}, {y}; give {wanted}"))?;
            }
            Ok(())
        };
        check("region", &mut vertices(self.region.as_deref().unwrap_or_default()))?;
        check("region.exclude", &mut vertices(&self.exclude))?;
        check("depots", &mut self.depots.iter().map(|site| site.position))?;
        check("design.existing", &mut self.design.existing.iter().map(|site| site.position))?;
        check("design.candidates", &mut self.design.candidates.iter().map(|site| site.position))?;
        check("demand", &mut self.places())?;
        let has_area = |ring: &Vec<Position>| catchment_geo::polygon::signed_area(ring) != 0.0;
        match &self.region {
            Some(region) if !region.iter().flatten().any(has_area) => {
                Err(ProblemError::region_without_area())
            }
            _ => Ok(()),
        }
    }

    fn check_cost(&self) -> Checked {
        let cost = &self.cost;
        not_negative("cost.terminal", cost.terminal)?;
        not_negative("cost.outbound", cost.outbound)?;
        not_negative("cost.inbound", cost.inbound)?;
        require((1.0..=100.0).contains(&cost.circuity), "cost.circuity", || {
            format!(
                "is {}; give road distance over direct distance, from 1 to 100, such as 1.2",
                cost.circuity
            )
        })?;
        let needs_depot = || "needs a depot; add a [[depots]] table".to_owned();
        require(cost.inbound == 0.0 || !self.depots.is_empty(), "cost.inbound", needs_depot)?;
        let Some(daganzo) = cost.daganzo else {
            return Ok(());
        };
        not_negative("cost.daganzo.a", daganzo.a)?;
        not_negative("cost.daganzo.b", daganzo.b)?;
        not_negative("cost.daganzo.a_prime", daganzo.a_prime)?;
        not_negative("cost.daganzo.b_prime", daganzo.b_prime)?;
        positive("cost.daganzo.v_max", daganzo.v_max)?;
        require(
            daganzo.a_prime * daganzo.b_prime == 0.0 || !self.depots.is_empty(),
            "cost.daganzo",
            needs_depot,
        )
    }

    fn check_counts(&self) -> Checked {
        let design = &self.design;
        for (key, count) in [
            ("design.terminals", design.terminals),
            ("design.min_terminals", design.min_terminals),
            ("design.max_terminals", design.max_terminals),
        ] {
            let count = count.unwrap_or(1);
            require((1..=MAX_TERMINALS).contains(&count), key, || {
                format!("is {count}; give 1 to {MAX_TERMINALS}")
            })?;
        }
        let closed = design.closed_sites().count();
        require(
            design.max_moves.is_none_or(|most| closed <= most as usize),
            "design.max_moves",
            || {
                format!(
                    "is below the number of existing sites that are closed by name; give {closed} or more"
                )
            },
        )?;
        let least = design.min_terminals.unwrap_or(1);
        let most = design.max_terminals.unwrap_or(MAX_TERMINALS);
        require(least <= most, "design.min_terminals", || {
            format!("is {least}, above `max_terminals` of {most}; lower it")
        })?;
        let count = design.terminals.unwrap_or(least);
        require((least..=most).contains(&count), "design.terminals", || {
            format!(
                "is {count}, outside `min_terminals` and `max_terminals`; give either the number or its bounds"
            )
        })
    }

    fn check_limits(&self) -> Checked {
        let design = &self.design;
        positive("design.max_distance", design.max_distance.unwrap_or(1.0))?;
        positive("design.capacity", design.capacity.unwrap_or(1.0))?;
        let share = design.max_distance_share;
        require(share > 0.0 && share <= 1.0, "design.max_distance_share", || {
            format!("is {share}; give a share above 0 and up to 1, such as 0.95 for 95%")
        })?;
        require(share == 1.0 || design.max_distance.is_some(), "design.max_distance_share", || {
            "has no distance to apply to; give `max_distance` too".into()
        })
    }
}

fn check_points(points: &Points) -> Checked {
    let count = points.positions.len();
    let aligned =
        points.weights.len() == count && (points.names.is_empty() || points.names.len() == count);
    require(aligned, "demand", || {
        "has lists of different lengths; the saved run is damaged".into()
    })?;
    points.weights.iter().try_for_each(|&weight| not_negative("demand", weight))?;
    require(points.weights.iter().any(|&weight| weight > 0.0), "demand", || {
        "is zero for every customer, so there is no demand to serve; choose another column with --weight".into()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored(json: &str) -> Checked {
        serde_json::from_str::<Problem>(json).unwrap().validate()
    }

    #[test]
    fn a_stored_problem_needs_only_its_demand() {
        assert_eq!(
            stored(r#"{"demand": {"points": {"positions": [[1, 2]], "weights": [3]}}}"#),
            Ok(())
        );
    }

    #[test]
    fn a_damaged_problem_is_refused() {
        let one = r#""demand": {"points": {"positions": [[1, 200]], "weights": [3]}}"#;
        for (json, key) in [
            ("{}".to_owned(), "demand"),
            (
                r#"{"demand": {"points": {"positions": [[1, 2]], "weights": [3, 4]}}}"#.into(),
                "demand",
            ),
            (r#"{"demand": {"density": 1}}"#.into(), "demand.density"),
            (format!(r#"{{{one}, "coordinates": {{"kind": "geographic"}}}}"#), "demand"),
            (format!(r#"{{{one}, "region": [[[]], []]}}"#), "region"),
            (format!(r#"{{{one}, "stretch": 0}}"#), "stretch"),
            (format!(r#"{{{one}, "design": {{"terminals": 0}}}}"#), "design.terminals"),
        ] {
            assert_eq!(stored(&json).unwrap_err().key, key, "{json}");
        }
    }
}
