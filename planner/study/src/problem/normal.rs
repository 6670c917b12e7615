//! What a problem really asks: defaults made explicit, and terms that cannot bind left out. The
//! stages are planned from this, so a key that changes nothing changes no answer.

use super::{CostRates, NamedPlace, Objective, OwnTerms, Problem};

/// What a terminal costs and may serve at one site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terms {
    pub fixed_cost: f64,
    /// It is infinite where there is no limit.
    pub capacity: f64,
    pub min_throughput: f64,
    pub unit_cost: f64,
    pub opening_cost: f64,
}

impl Terms {
    pub fn limits_load(self) -> bool {
        self.capacity.is_finite() || self.min_throughput > 0.0
    }
}

impl NamedPlace {
    /// A depot has no terms but its own.
    pub fn depot_terms(&self) -> Terms {
        Problem::default().terms(self.terms)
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
            unit_cost: own.unit_cost.unwrap_or(self.cost.handling),
            opening_cost: own.opening_cost.unwrap_or(0.0),
        }
    }

    /// The terms of every listed site, and of any other place if a terminal may stand there.
    pub(crate) fn all_terms(&self) -> impl Iterator<Item = Terms> {
        let sizes = |site: &NamedPlace| 0..site.sizes.len().max(1) as u32;
        let listed =
            self.design.sites().flat_map(move |site| sizes(site).map(|it| site.terms_of(it)));
        listed.chain(self.is_free().then(OwnTerms::default)).map(|own| self.terms(own))
    }

    /// Whether there is a limit on distance or on any load.
    pub(crate) fn has_limits(&self) -> bool {
        self.design.max_distance.is_some() || self.all_terms().any(Terms::limits_load)
    }

    /// Whether a new terminal may stand anywhere, so that no list of sites is complete.
    pub fn is_free(&self) -> bool {
        let design = &self.design;
        let all_exist =
            design.counts().1 == Some(design.existing.len() as u32) && !self.allows_moves();
        let is_listed = self.travel.matrix.is_some()
            || self.travel.lanes.as_ref().is_some_and(|it| !it.sites.is_empty());
        design.candidates.is_empty() && !is_listed && !all_exist && !design.is_closed_list
    }

    /// The objective in force. Where limits are all that holds the number of terminals up, and no
    /// cost rises with it, the least cost stands for the fewest terminals.
    pub fn objective(&self) -> Objective {
        let (design, (least, most)) = (&self.design, self.design.counts());
        let limited =
            design.max_distance.is_some() || design.has_capacity() || !design.service.is_empty();
        let count_is_free = most.is_none_or(|most| least.max(self.kept_count()) < most);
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
        let routes_goods = self.travel.lanes.is_some() || self.chooses_supply() || self.has_tiers();
        self.has_fixed_costs()
            || !pricing.is_linear()
            || self.cost.inventory > 0.0
            || (routes_goods || self.period_count() > 1 || self.vehicles.is_some())
                && !self.is_free()
            || pricing.outbound == 0.0 && self.tariff.is_empty()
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
        let priced = |site: &NamedPlace| {
            let mut terms = site.sizes.iter().map(|size| size.terms).chain([site.terms]);
            terms.any(|own| own.fixed_cost > Some(0.0) || own.opening_cost > Some(0.0))
        };
        let closable =
            if self.allows_moves() && !self.is_free() { &self.design.existing[..] } else { &[] };
        self.cost.terminal > 0.0 || self.design.candidates.iter().chain(closable).any(priced)
    }

    /// The existing terminals that no design can be without.
    pub fn kept_count(&self) -> u32 {
        let staying = (self.design.existing.len() - self.design.ending_sites().count()) as u32;
        staying.saturating_sub(self.spare_moves())
    }

    /// Those, and the candidates that are forced open.
    pub(crate) fn required_count(&self) -> u32 {
        let forced = self.design.candidates.iter().filter(|it| it.forced == Some(true));
        self.kept_count() + forced.count() as u32
    }

    /// The existing terminals that the search may close, beside those that are closed by name.
    pub(crate) fn spare_moves(&self) -> u32 {
        self.design.max_moves.unwrap_or(0).saturating_sub(self.design.closed_sites().count() as u32)
    }

    /// The first key that matters and that the core cannot honour, if there is one.
    pub fn key_beyond_core(&self) -> Option<&'static str> {
        let (design, common) = (&self.design, self.terms(OwnTerms::default()));
        let demand = self.points().map_or(f64::INFINITY, |points| points.weights.iter().sum());
        let binding = |terms: Terms| Terms { capacity: terms.capacity.min(demand), ..terms };
        let differs = |site: &NamedPlace| binding(self.terms(site.terms_of(0))) != binding(common);
        let core_objective = match design.max_distance.or(design.capacity) {
            Some(_) if !self.count_has_price() => Objective::Terminals,
            _ => Objective::Cost,
        };
        let keys = [
            (self.network_key().unwrap_or_default(), self.is_network()),
            ("vehicles", self.vehicles.is_some()),
            ("cost.handling", common.unit_cost > 0.0),
            ("design.open", design.candidates.iter().any(|site| site.forced.is_some())),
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
        let capacity = capacity * self.period_count() as f64;
        self.drop_load_limits();
        self.drop_network_terms();
        let design = &mut self.design;
        for site in design.existing.iter_mut().chain(&mut design.candidates) {
            *site = NamedPlace::new(site.position, site.name.take());
        }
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

    /// Asks the core for the fewest terminals, from `least` up.
    pub(crate) fn ask_for_fewest(&mut self, least: u32) {
        let design = &mut self.design;
        (design.terminals, design.min_terminals, design.max_terminals) = (None, Some(least), None);
        design.objective = Objective::Terminals;
        self.keep_core_terms();
    }

    /// Leaves one product on one tier, with rates that stand for the tariff and the periods.
    fn drop_network_terms(&mut self) {
        let bands = self.tariff.iter().filter_map(|band| Some(band.rate / band.max_distance?));
        let mut rates: Vec<f64> = bands.filter(|rate| rate.is_normal()).collect();
        rates.sort_by(f64::total_cmp);
        let (periods, cost) = (self.period_count() as f64, self.cost);
        let outbound = cost.outbound + rates.get(rates.len() / 2).unwrap_or(&0.0);
        let CostRates { inbound, circuity, daganzo, .. } = cost;
        let terminal = periods * cost.terminal;
        self.cost =
            CostRates { terminal, outbound, inbound, circuity, daganzo, ..CostRates::default() };
        if self.is_network() && outbound == 0.0 {
            self.cost.outbound = 1.0;
        }
        for depot in &mut self.depots {
            *depot = NamedPlace {
                share: depot.share,
                ..NamedPlace::new(depot.position, depot.name.take())
            };
        }
        (self.orders, self.tariff, self.travel.lanes) = (None, Vec::new(), None);
        let design = &mut self.design;
        (design.sourcing, design.service, design.max_moves) = (None, Vec::new(), None);
        design.keeps_current = false;
        // The core keeps every existing terminal.
        if design.counts().1 < Some(design.existing.len() as u32) && design.counts().1.is_some() {
            design.fix_count(design.existing.len() as u32);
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
