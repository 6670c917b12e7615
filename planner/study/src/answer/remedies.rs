//! What would mend a limit that a design does not meet.

use crate::evaluation::Evaluation;
use crate::figures::{Infeasibility, Limit, Proof, Remedy, Shortfall};
use crate::wording::decimals_for;

/// What made the design.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Search,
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

    pub fn remedies(&self) -> String {
        let mut remedies = self.changes_of_design();
        let searched = self.found.map_or([None; 2], |found| [found.max_distance, found.capacity]);
        for (limit, remedy) in [Limit::MaxDistance, Limit::Capacity].into_iter().zip(searched) {
            let own = (limit == self.shortfall.limit && searched == [None; 2])
                .then(|| Remedy { value: self.enough(), least: false });
            remedies.extend(remedy.or(own).map(|Remedy { value, least }| {
                let least = if least { ", the least that works" } else { "" };
                format!("raise {} to {}{least}", limit.name(), rounded(value, libm::ceil))
            }));
        }
        match self.shortfall.limit {
            Limit::MaxDistance if self.share_at_fault() < 0.5 => {
                let within = rounded(1.0 - self.share_at_fault(), libm::floor);
                remedies.push(format!("set max_distance_share = {within}"));
            }
            Limit::MinThroughput => remedies.push("lower min_throughput".into()),
            Limit::Service => remedies.push("give the missing pairs".into()),
            _ => {}
        }
        remedies.join(", or ")
    }

    /// The remedies that leave the limit as it is.
    fn changes_of_design(&self) -> Vec<String> {
        let design = &self.design.prepared.problem.design;
        let enough = self.found.and_then(|found| found.terminals);
        let enough =
            enough.filter(|it| design.counts().1.is_some_and(|most| it.value > most.into()));
        let other_count = match enough {
            Some(Remedy { value, .. }) => format!("allow {value} terminals"),
            None if self.shortfall.limit == Limit::MinThroughput => "open fewer terminals".into(),
            None => self.more_terminals("more"),
        };
        match (self.proof, self.origin) {
            (Some(Proof::NeedsTerminals(least)), _) if enough.is_none() => {
                vec![self.more_terminals(&format!("{least} or more"))]
            }
            (Some(Proof::CustomerTooLarge(_)), _) => {
                vec!["split such a customer into several rows".into()]
            }
            (Some(Proof::OutOfReach(_)), _) if self.is_all_existing() => vec![other_count],
            (Some(Proof::OutOfReach(_)), _) if !design.candidates.is_empty() => {
                vec!["add a candidate near it".into()]
            }
            (Some(Proof::OutOfReach(_)), _) => {
                vec!["widen the region or shrink an exclusion zone near it".into()]
            }
            (Some(_), _) => vec![other_count],
            (None, Origin::Paper) => vec!["use --method refined".into()],
            (None, Origin::Edited) => vec!["refine the design".into()],
            (None, Origin::Search) => vec![other_count, "search longer with --effort 4".into()],
        }
    }

    /// The least limit that this design meets, or that its largest customer needs.
    fn enough(&self) -> f64 {
        let design = &self.design.prepared.problem.design;
        match (self.proof, self.customers.first()) {
            (Some(Proof::CustomerTooLarge(_)), Some(&(_, largest))) => return largest,
            _ if !self.is_distance() || design.max_distance_share == 1.0 => {
                return self.shortfall.worst;
            }
            _ => {}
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

    fn more_terminals(&self, how_many: &str) -> String {
        let design = &self.design.prepared.problem.design;
        match design.candidates.len() {
            0 if design.counts().1.is_some() => {
                format!("allow {how_many} terminals")
            }
            0 => format!("ask for {how_many} terminals"),
            _ => format!("allow {how_many} terminals, with candidates for them"),
        }
    }
}

/// `value` to four digits, as it is typed in a problem file, and rounded so that it still holds.
fn rounded(value: f64, round: fn(f64) -> f64) -> String {
    let scale = libm::exp10(decimals_for(value, 4) as f64);
    (round(value * scale) / scale).to_string()
}
