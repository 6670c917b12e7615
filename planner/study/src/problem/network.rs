//! Which problems are networks of flows, and the checks of their terms.

use super::error::{Checked, not_negative, positive, require};
use super::{Leg, NamedPlace, Objective, Order, Problem, Sourcing};

/// Each customer has an entry for each product in each period, so these are limited.
const MOST_PRODUCTS: usize = 200;
const MOST_PERIODS: usize = 120;

impl Problem {
    pub fn product_count(&self) -> usize {
        self.orders.as_ref().map_or(1, |orders| orders.products.len().max(1))
    }

    pub fn period_count(&self) -> usize {
        self.orders.as_ref().map_or(1, |orders| orders.periods.len().max(1))
    }

    pub fn product_name(&self, product: u32) -> Option<&str> {
        self.orders.as_ref()?.products.get(product as usize)
    }

    pub fn period_name(&self, period: usize) -> Option<&str> {
        self.orders.as_ref()?.periods.get(period)
    }

    /// How many times a period's costs count.
    pub fn period_weight(&self, period: usize) -> f64 {
        (0..period).fold(1.0, |weight, _| weight / (1.0 + self.cost.discount))
    }

    /// A customer's rows of demand, of which it has one unless there are orders.
    pub fn orders_of(&self, customer: u32) -> impl Iterator<Item = Order> {
        let listed = self.orders.as_ref().map(|orders| orders.of_customer(customer));
        let whole = self.points().filter(|_| listed.is_none()).map(|points| Order {
            customer,
            quantity: points.weights[customer as usize],
            ..Order::default()
        });
        listed.unwrap_or_default().iter().copied().chain(whole).filter(|row| row.quantity > 0.0)
    }

    pub fn has_lanes(&self, leg: Leg) -> bool {
        self.travel.lanes.as_ref().is_some_and(|lanes| lanes.has(leg))
    }

    /// Whether the search chooses which depot supplies a site. Otherwise the nearest does, or each by
    /// its share.
    pub fn chooses_supply(&self) -> bool {
        let has_terms = |depot: &NamedPlace| !depot.terms.is_empty() || depot.has_network_terms();
        self.depots.iter().any(has_terms)
            || [Leg::Inbound, Leg::Direct].map(|it| self.has_lanes(it)) != [false; 2]
    }

    pub fn has_tiers(&self) -> bool {
        self.design.sites().any(|site| site.is_upper_tier)
    }

    /// Whether an existing site may close.
    pub fn allows_moves(&self) -> bool {
        let design = &self.design;
        !design.existing.is_empty() && design.max_moves > Some(0)
            || design.ending_sites().next().is_some()
    }

    /// The first key that makes this a network of flows, if there is one.
    pub fn network_key(&self) -> Option<&'static str> {
        let Self { cost, design, .. } = self;
        let splits = match design.sourcing {
            Some(Sourcing::Split) => {
                self.all_terms().any(|it| it.limits_load()) || design.max_distance_share < 1.0
            }
            _ => false,
        };
        // The search for routes only leaves such a site off its list.
        let routes_close = self.builds_routes()
            && !self.is_free()
            && design
                .closed_sites()
                .all(|site| site.terms.closing_cost.is_none_or(|cost| cost == 0.0));
        let keys = [
            ("demand.product", self.product_count() > 1),
            ("demand.period", self.period_count() > 1),
            ("demand.current", design.keeps_current),
            ("travel.lanes", self.travel.lanes.is_some()),
            ("cost.tariff", !self.tariff.is_empty()),
            ("cost.inventory", cost.inventory > 0.0),
            ("cost.unserved", cost.unserved.is_some()),
            ("depots", self.chooses_supply()),
            ("design.sourcing", splits),
            ("design.service", design.service.iter().any(|level| level.share > 0.0)),
            ("design.max_moves", self.spare_moves() > 0 && !design.existing.is_empty()),
            ("design.close", design.closed_sites().next().is_some() && !routes_close),
            ("design.existing", design.existing.iter().any(NamedPlace::has_network_terms)),
            ("design.candidates", design.candidates.iter().any(NamedPlace::has_network_terms)),
        ];
        keys.into_iter().find_map(|(key, used)| used.then_some(key))
    }

    pub fn is_network(&self) -> bool {
        self.network_key().is_some()
    }

    /// Whether a rule on distance divides the plane among the terminals.
    pub fn has_areas(&self) -> bool {
        self.travel.is_straight() && !self.is_network() && !self.builds_routes()
    }

    /// Whether its flows are listed among the results.
    pub fn reports_flows(&self) -> bool {
        let is_asked = self.design.sourcing.is_some() || self.orders.is_some();
        self.is_network() || is_asked && self.points().is_some() && self.vehicles.is_none()
    }

    /// Whether the way to each customer has a distance or a time, and not only a cost.
    pub fn has_distances(&self) -> bool {
        let is_measured = match &self.travel.matrix {
            Some(matrix) => !matrix.is_money,
            None => !self.coordinates.is_absent(),
        };
        let Some(lanes) = self.travel.lanes.as_ref().filter(|it| it.has(Leg::Outbound)) else {
            return is_measured;
        };
        let mut last = lanes.rows.iter().filter(|lane| lane.leg.reaches_customer());
        is_measured && !lanes.by_time || last.all(|lane| lanes.measure(lane).is_some())
    }

    pub(super) fn check_network(&self) -> Checked {
        let Self { cost, design, .. } = self;
        not_negative("cost.handling", cost.handling)?;
        not_negative("cost.transfer", cost.transfer)?;
        not_negative("cost.inventory", cost.inventory)?;
        not_negative("cost.unserved", cost.unserved.unwrap_or(0.0))?;
        require((0.0..=1.0).contains(&cost.discount), "cost.discount", || {
            format!("is {}; give a rate from 0 to 1, such as 0.08 for 8%", cost.discount)
        })?;
        self.co2.iter().flatten().try_for_each(|&factor| not_negative("co2", factor))?;
        for level in &design.service {
            positive("design.service", level.distance)?;
            require(
                (0.0..=1.0).contains(&level.share) && level.terminals > 0,
                "design.service",
                || "needs a `share` from 0 to 1, such as 0.95, and `terminals` of 1 or more".into(),
            )?;
        }
        let bands = self.tariff.iter().flat_map(|band| {
            [band.max_quantity, band.max_distance, Some(band.rate), Some(band.min_charge)]
        });
        bands.flatten().try_for_each(|value| not_negative("cost.tariff", value))?;
        self.check_orders()?;
        self.check_lanes()?;
        self.check_measure()?;
        let Some(key) = self.network_key() else { return Ok(()) };
        let clash = |other: &'static str, absent: bool, remedy: &str| {
            require(absent, other, || format!("cannot be combined with this `{key}`; {remedy}"))
        };
        clash("demand.density", self.points().is_some(), "give customers, polygons or a raster")?;
        clash("cost.daganzo", cost.daganzo.is_none(), "use cost.outbound and cost.inventory")?;
        let is_for_one = self.period_count() == 1 || self.objective() == Objective::Cost;
        require(is_for_one, "demand.period", || {
            "is planned for the least cost only; leave `objective` out, and give terminals a cost or a number".into()
        })?;
        let has_shares = self.depots.iter().any(|depot| depot.share.is_some());
        require(!(has_shares && self.chooses_supply()), "depots.share", || {
            "cannot be combined with the depots' own terms or lanes, by which supply is chosen; \
             give capacities in place of shares"
                .into()
        })?;
        require(
            !self.has_tiers() || self.travel.matrix.is_none() || self.has_lanes(Leg::Transfer),
            "travel.matrix",
            || {
                "has no distances between sites, which a second tier needs; list them in `travel.lanes`".into()
            },
        )
    }

    /// Limits and service levels are never about money.
    fn check_measure(&self) -> Checked {
        let design = &self.design;
        let needs = [
            ("design.max_distance", design.max_distance.is_some()),
            ("design.service", !design.service.is_empty()),
            ("design.objective", design.objective == Objective::Farthest),
            ("cost.tariff", self.tariff.iter().any(|band| band.max_distance.is_some())),
        ];
        let Some((key, _)) = needs.into_iter().find(|need| need.1) else { return Ok(()) };
        require(self.has_distances(), key, || {
            "is about distance, and only costs are given; list the pairs in `travel.lanes`, with \
             a `cost` and a `distance` or `time` for each"
                .into()
        })
    }

    fn check_orders(&self) -> Checked {
        let (products, periods) = (self.product_count(), self.period_count());
        require(products <= MOST_PRODUCTS, "demand.product", || {
            format!(
                "has {products} products, and the most is {MOST_PRODUCTS}; name a column of their families"
            )
        })?;
        require(periods <= MOST_PERIODS, "demand.period", || {
            format!(
                "has {periods} periods, and the most is {MOST_PERIODS}; name a column of years or months"
            )
        })?;
        let own = self.depots.iter().chain(self.design.sites()).flat_map(|site| &site.products);
        let is_known = |product: u32| (product as usize) < products;
        let customers = self.points().map_or(0, |points| points.weights.len());
        let fits = own.clone().all(|terms| is_known(terms.product))
            && self.orders.iter().all(|orders| {
                orders.rows.is_sorted_by_key(|row| row.customer)
                    && orders.rows.iter().all(|row| {
                        (row.customer as usize) < customers
                            && is_known(row.product)
                            && (row.period as usize) < periods
                    })
            });
        require(fits, "demand", || "does not match its rows; the saved run is damaged".into())?;
        let mut rows = self.orders.iter().flat_map(|orders| &orders.rows);
        rows.try_for_each(|row| not_negative("demand", row.quantity))
    }

    fn check_lanes(&self) -> Checked {
        let Some(lanes) = &self.travel.lanes else { return Ok(()) };
        let customers = self.points().map_or(0, |points| points.weights.len());
        let fits = lanes.rows.is_sorted_by_key(|lane| (lane.way(), lane.product))
            && lanes.rows.iter().all(|lane| {
                let sources =
                    if lane.leg.leaves_depot() { self.depots.len() } else { lanes.sites.len() };
                let targets =
                    if lane.leg.reaches_customer() { customers } else { lanes.sites.len() };
                (lane.from as usize) < sources
                    && (lane.to as usize) < targets
                    && lane.product.is_none_or(|it| (it as usize) < self.product_count())
            });
        require(fits, "travel.lanes", || {
            "does not match the places; the saved run is damaged".into()
        })?;
        let values =
            lanes.rows.iter().flat_map(|it| [it.cost, it.distance, it.time, it.capacity, it.co2]);
        values.flatten().try_for_each(|value| not_negative("travel.lanes", value))?;
        let is_measured = self.travel.matrix.is_some() || !self.coordinates.is_absent();
        let is_priced = |lane: &super::Lane| lane.cost.or(lane.distance).is_some();
        require(is_measured || lanes.rows.iter().all(is_priced), "travel.lanes", || {
            "has a row with neither a `cost` nor a `distance`, and there are no coordinates; give one".into()
        })?;
        require(is_measured || lanes.has(Leg::Outbound), "travel.lanes", || {
            "has no row from a site to a customer, and there are no coordinates to measure by"
                .into()
        })?;
        let lacks_inbound = self.cost.inbound > 0.0 && !lanes.has(Leg::Inbound);
        require(is_measured || !lacks_inbound, "cost.inbound", || {
            "needs the way from the depots to the sites; give lanes for it, or coordinates".into()
        })
    }
}
