//! What would mend a limit that a design does not meet.

use crate::evaluation::Evaluation;
use crate::figures::{Infeasibility, Limit, Proof, Remedy, Shortfall};
use crate::wording::decimals_for;

/// What made the design.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Search { effort: f64 },
    Paper,
    Edited,
}

/// A shortfall, and what explains it.
pub(super) struct Case<'c> {
    pub design: &'c Evaluation<'c>,
    pub shortfall: &'c Shortfall,
    pub proof: Option<&'c Proof>,
    /// What a choice among sites learnt.
    pub found: Option<&'c Infeasibility>,
    pub origin: Origin,
    /// The customers at fault, worst first, each with its distance or its demand.
    pub customers: Vec<(u32, f64)>,
}

impl Case<'_> {
    pub fn is_distance(&self) -> bool {
        self.shortfall.limit == Limit::MaxDistance
    }

    pub fn share_at_fault(&self) -> f64 {
        self.shortfall.demand / self.design.demand
    }

    pub fn is_all_existing(&self) -> bool {
        let design = &self.design.prepared.problem.design;
        design.counts().1.is_some_and(|most| design.existing.len() >= most as usize)
    }

    /// Each value that is offered is one with which a design is known.
    pub fn remedies(&self) -> String {
        let (mut remedies, found) =
            (self.changes_of_design(), self.found.cloned().unwrap_or_default());
        let searched = [found.max_distance, found.capacity];
        // This design shows what would do for one limit only if it keeps the others.
        let is_only = self.design.shortfalls.len() == 1;
        for (limit, remedy) in [Limit::MaxDistance, Limit::Capacity].into_iter().zip(searched) {
            let own = (limit == self.shortfall.limit && is_only)
                .then(|| Remedy { value: self.enough(), least: false });
            remedies.extend(remedy.or(own).map(|Remedy { value, least }| {
                let least = if least { ", the least that works" } else { "" };
                format!("raise {} to {}{least}", limit.name(), rounded(value, libm::ceil))
            }));
        }
        let own_share = (self.is_distance() && is_only).then(|| 1.0 - self.share_at_fault());
        if let Some(share) = found.share.or(own_share).filter(|&share| share > 0.5) {
            remedies.push(format!("set max_distance_share = {}", rounded(share, libm::floor)));
        }
        match self.shortfall.limit {
            Limit::MinThroughput if is_only => {
                let least = self.design.terminals.iter().map(|it| it.service.demand);
                let least = rounded(least.fold(f64::MAX, f64::min), libm::floor);
                remedies.push(format!("lower min_throughput to {least}"));
            }
            Limit::Service => remedies.push("give the missing pairs".into()),
            _ if !is_only => remedies.push("ease this limit together with the others".into()),
            _ => {}
        }
        remedies.join(", or ")
    }

    pub fn remedy_in_network(&self) -> String {
        match (self.origin, self.shortfall.limit) {
            (Origin::Edited, _) => "refine the design".into(),
            (Origin::Search { effort }, _) if self.proof.is_none() => {
                format!("ease a limit, or search longer with --effort {}", 4.0 * effort)
            }
            (_, Limit::Service) => {
                "add capacity or lanes, or price unserved demand with cost.unserved".into()
            }
            _ => "ease that limit, or allow more sites".into(),
        }
    }

    /// The remedies that leave the limit as it is.
    fn changes_of_design(&self) -> Vec<String> {
        let design = &self.design.prepared.problem.design;
        let said = |remedy: &str| Some(remedy.to_owned());
        let (least, most) = design.counts();
        let count = self.found.and_then(|found| found.terminals).map(|it| it.value as u32);
        let other_count = match (count, self.proof) {
            (Some(count), _) if most.is_some_and(|most| count > most) => {
                Some(format!("allow {count} terminals"))
            }
            (Some(count), _) if count < least => {
                Some(format!("ask for fewer terminals ({count} would do)"))
            }
            _ if self.shortfall.limit == Limit::MinThroughput => None,
            _ if self.design.prepared.problem.travel.matrix.is_some() => said("add sites"),
            _ if !design.candidates.is_empty() && self.found.is_some() => said("add candidates"),
            (_, Some(Proof::NeedsTerminals(_))) => said("allow that many terminals or more"),
            _ => most.and(said("allow more terminals")),
        };
        let remedies = match (self.proof, self.origin) {
            (Some(Proof::CustomerTooLarge(_)), _) => {
                [said("split such a customer into several rows"), None]
            }
            (Some(Proof::OutOfReach(_)), _) if self.is_all_existing() => [other_count, None],
            (Some(Proof::OutOfReach(_)), _) if !design.candidates.is_empty() => {
                [said("add a candidate near it"), None]
            }
            (Some(Proof::OutOfReach(_)), _) => {
                [said("widen the region or shrink an exclusion zone near it"), None]
            }
            (Some(_), _) => [other_count, None],
            (None, Origin::Paper) => [said("use --method refined"), None],
            (None, Origin::Edited) => [said("refine the design"), None],
            (None, Origin::Search { effort }) => {
                [other_count, Some(format!("search longer with --effort {}", 4.0 * effort))]
            }
        };
        remedies.into_iter().flatten().collect()
    }

    /// The least limit that this design meets.
    fn enough(&self) -> f64 {
        let design = &self.design.prepared.problem.design;
        if !self.is_distance() || design.max_distance_share == 1.0 {
            return self.shortfall.worst;
        }
        let mut beyond = Vec::new();
        self.design.deliveries(|it| {
            beyond.extend(design.is_beyond(it.distance).then_some((it.distance, it.demand)));
        });
        beyond.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut spare = (1.0 - design.max_distance_share) * self.design.demand;
        let first_needed = beyond.into_iter().find(|&(_, demand)| {
            spare -= demand;
            spare < 0.0
        });
        first_needed.map_or(self.shortfall.worst, |(distance, _)| distance)
    }
}

/// `value` to four digits, as it is typed in a problem file, and rounded so that it still holds.
fn rounded(value: f64, round: fn(f64) -> f64) -> String {
    let scale = libm::exp10(decimals_for(value, 4) as f64);
    // A product that misses a whole number by its own rounding counts as that number.
    let (scaled, whole) = (value * scale, libm::round(value * scale));
    let rounded = if (scaled - whole).abs() <= 1e-13 * whole { whole } else { round(scaled) };
    (rounded / scale).to_string()
}
