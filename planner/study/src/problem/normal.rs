//! What a problem really asks: defaults made explicit, and terms that cannot bind left out. The
//! stages are planned from this, so a key that changes nothing changes no answer.

use super::{NamedPlace, Objective, OwnTerms, Problem};

/// What a terminal costs and may serve at one site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terms {
    pub fixed_cost: f64,
    /// It is infinite where there is no limit.
    pub capacity: f64,
    pub min_throughput: f64,
}

impl Terms {
    pub fn limits_load(self) -> bool {
        self.capacity.is_finite() || self.min_throughput > 0.0
    }
}

/// Which engines a problem takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The disks, and the core's refinement.
    Continuous,
    /// The same on the terms that the core knows, and then a choice among sites for the others.
    RefinedThenDiscrete,
    /// The disks, and then a choice among the candidates that starts from their design.
    DisksThenDiscrete,
    /// Only a choice among sites.
    Discrete,
}

impl Problem {
    /// The terms of a site that has these of its own.
    pub fn terms(&self, own: OwnTerms) -> Terms {
        Terms {
            fixed_cost: own.fixed_cost.unwrap_or(self.cost.terminal),
            capacity: own.capacity.or(self.design.capacity).unwrap_or(f64::INFINITY),
            min_throughput: own.min_throughput.or(self.design.min_throughput).unwrap_or(0.0),
        }
    }

    /// The terms of every listed site, and of any other place if a terminal may stand there.
    pub(crate) fn all_terms(&self) -> impl Iterator<Item = Terms> {
        let listed = self.design.sites().map(|site| site.terms);
        listed.chain(self.is_free().then(OwnTerms::default)).map(|own| self.terms(own))
    }

    /// Whether a new terminal may stand anywhere, so that no list of sites is complete.
    pub fn is_free(&self) -> bool {
        let design = &self.design;
        let all_exist = design.counts().1 == Some(design.existing.len() as u32);
        design.candidates.is_empty() && self.travel.matrix.is_none() && !all_exist
    }

    /// The objective in force. Where limits are all that holds the number of terminals up, and no
    /// cost rises with it, the least cost stands for the fewest terminals.
    pub fn objective(&self) -> Objective {
        let (design, (least, most)) = (&self.design, self.design.counts());
        let limited = design.max_distance.is_some() || design.has_capacity();
        let count_is_free = most.is_none_or(|most| least.max(design.existing.len() as u32) < most);
        match design.objective {
            Objective::Cost if limited && count_is_free && !self.count_has_price() => {
                Objective::Terminals
            }
            Objective::Terminals if !count_is_free => Objective::Cost,
            given => given,
        }
    }

    /// Whether a further terminal may raise the cost, or at least cannot lower it.
    pub(crate) fn count_has_price(&self) -> bool {
        let pricing = self.cost.pricing();
        self.has_fixed_costs()
            || !pricing.is_linear()
            || pricing.outbound == 0.0
            || self.design.influence_area.is_some()
    }

    /// Whether some number of terminals is best.
    pub(crate) fn settles_count(&self) -> bool {
        let is_capped = self.design.counts().1.is_some() || self.design.has_min_throughput();
        match self.objective() {
            Objective::Terminals => true,
            Objective::Cost => is_capped || self.count_has_price(),
            Objective::Coverage | Objective::Farthest => is_capped,
        }
    }

    /// Whether it costs anything to open a terminal.
    pub fn has_fixed_costs(&self) -> bool {
        let priced = |site: &NamedPlace| site.terms.fixed_cost.is_some_and(|cost| cost > 0.0);
        self.cost.terminal > 0.0 || self.design.candidates.iter().any(priced)
    }

    /// The first key that matters and that the core cannot honour, if there is one.
    pub fn key_beyond_core(&self) -> Option<&'static str> {
        let (design, common) = (&self.design, self.terms(OwnTerms::default()));
        let demand = self.points().map_or(f64::INFINITY, |points| points.weights.iter().sum());
        let binding = |terms: Terms| Terms { capacity: terms.capacity.min(demand), ..terms };
        let differs = |site: &NamedPlace| binding(self.terms(site.terms)) != binding(common);
        let core_objective = match design.max_distance.or(design.capacity) {
            Some(_) if !self.count_has_price() => Objective::Terminals,
            _ => Objective::Cost,
        };
        let keys = [
            ("travel", !self.travel.is_straight()),
            ("design.objective", ![Objective::Cost, core_objective].contains(&self.objective())),
            ("design.min_throughput", common.min_throughput > 0.0),
            ("design.candidates", design.candidates.iter().any(differs)),
            ("design.existing", design.existing.iter().any(differs)),
        ];
        keys.into_iter().find_map(|(key, used)| used.then_some(key))
    }

    pub fn model(&self) -> Model {
        let chooses_exactly = self.points().is_some()
            && self.cost.daganzo.is_none()
            && self.design.influence_area.is_none();
        match self.key_beyond_core() {
            Some(_) if self.is_free() && self.travel.is_straight() => Model::RefinedThenDiscrete,
            Some(_) => Model::Discrete,
            None if chooses_exactly && !self.design.candidates.is_empty() => {
                Model::DisksThenDiscrete
            }
            None => Model::Continuous,
        }
    }

    /// Keeps only what the core can state. No limit becomes tighter.
    pub(crate) fn keep_core_terms(&mut self) {
        let objective = self.objective();
        let capacity = self.all_terms().map(|terms| terms.capacity).fold(0.0, f64::max);
        self.drop_load_limits();
        let design = &mut self.design;
        design.existing.iter_mut().for_each(|site| site.terms = OwnTerms::default());
        design.candidates.iter_mut().for_each(|site| site.terms = OwnTerms::default());
        design.capacity = Some(capacity).filter(|capacity| capacity.is_normal());
        (design.max_distance, design.objective) = (design.distance_limit(), Objective::Cost);
        let (least, most) = design.counts();
        let fewest = least.max(design.existing.len() as u32);
        match objective {
            Objective::Cost => {}
            Objective::Terminals => self.cost = self.cost.rising_with_distance_only(),
            _ => design.fix_count(most.unwrap_or(fewest)),
        }
        let lost_its_limits = objective == Objective::Terminals && self.objective() != objective;
        if lost_its_limits || !self.settles_count() {
            self.design.fix_count(fewest);
        }
    }

    pub(crate) fn drop_load_limits(&mut self) {
        let design = &mut self.design;
        (design.capacity, design.min_throughput) = (None, None);
        for site in design.existing.iter_mut().chain(&mut design.candidates) {
            (site.terms.capacity, site.terms.min_throughput) = (None, None);
        }
    }
}
