//! Refuses numbers that the later stages could not work with.

use super::instance::Instance;
use super::region::Region;
use crate::error::{Error, HUGE, MAX_TERMINALS, non_negative, positive, require};
use crate::features::{SITES, SPHERE};

/// Lists are indexed by 27 bits.
const LONGEST: usize = 1 << 27;

fn places(name: &'static str, places: &[[f64; 2]]) -> Result<(), Error> {
    require(places.len() < LONGEST, name, "shorter than 134 million")?;
    let finite = places.as_flattened().iter().all(|value| value.abs() <= HUGE);
    require(finite, name, "finite coordinates")
}

fn region(name: &'static str, region: &Region<'_>) -> Result<(), Error> {
    places(name, region.vertices)?;
    let ordered = region.breaks().len() < LONGEST
        && region.breaks().is_sorted()
        && region.breaks().last().is_none_or(|&last| last as usize <= region.vertices.len());
    require(ordered, name, "rings in rising order")
}

impl Instance<'_> {
    pub fn check(&self) -> Result<(), Error> {
        region("region", &self.region)?;
        places("depots", self.depots)?;
        if SITES {
            self.exclude.as_ref().map_or(Ok(()), |zones| region("exclude", zones))?;
            places("existing", self.existing)?;
            places("candidates", self.candidates)?;
        }
        if let shares @ [_, ..] = self.depot_shares() {
            require(shares.len() == self.depots.len(), "depot_shares", "one for each depot")?;
            shares.iter().try_for_each(|&share| non_negative("a depot's share", share))?;
            positive("the sum of the depots' shares", shares.iter().sum())?;
        }
        if let Some(customers) = self.demand.customers() {
            places("demand", customers.places)?;
            let paired = customers.places.len() == customers.weights.len();
            require(paired, "demand", "one weight for each place")?;
            customers.weights.iter().try_for_each(|&weight| non_negative("a weight", weight))?;
        }
        self.check_metric()?;
        self.check_costs()?;
        self.check_design()
    }

    fn check_metric(&self) -> Result<(), Error> {
        require(self.metric.heading[0].is_finite(), "direction", "finite")?;
        require((1e-3..=1e3).contains(&self.metric.stretch), "stretch", "from 0.001 to 1000")?;
        self.metric
            .sphere_radius
            .filter(|_| SPHERE)
            .map_or(Ok(()), |radius| positive("the sphere's radius", radius))
    }

    fn check_costs(&self) -> Result<(), Error> {
        let costs = &self.costs;
        non_negative("terminal", costs.terminal)?;
        non_negative("outbound", costs.outbound)?;
        non_negative("inbound", costs.inbound)?;
        require((1e-3..=1e3).contains(&costs.circuity), "circuity", "from 0.001 to 1000")?;
        let mut hauls = costs.inbound > 0.0;
        if let Some(daganzo) = &costs.daganzo {
            non_negative("a", daganzo.a)?;
            non_negative("b", daganzo.b)?;
            non_negative("a_prime", daganzo.a_prime)?;
            non_negative("b_prime", daganzo.b_prime)?;
            positive("v_max", daganzo.v_max)?;
            hauls |= daganzo.a_prime * daganzo.b_prime > 0.0;
        }
        if hauls && self.depots.is_empty() { Err(Error::NoDepot) } else { Ok(()) }
    }

    fn check_design(&self) -> Result<(), Error> {
        let (least, most) = self.count_bounds();
        if least > MAX_TERMINALS {
            return Err(Error::TooManyTerminals);
        }
        require(most >= 1, "terminals", "at least 1")?;
        require(most >= self.min_terminals, "max_terminals", "at least min_terminals")?;
        require(!SITES || most >= least, "terminals", "at least the number of existing terminals")?;
        let limits = &self.limits;
        if !limits.apply() {
            return Ok(());
        }
        limits.distance.map_or(Ok(()), |distance| positive("max_distance", distance))?;
        limits.capacity.map_or(Ok(()), |capacity| positive("capacity", capacity))?;
        let share = limits.share > 0.0 && limits.share <= 1.0;
        require(share, "the share within max_distance", "above 0 and at most 1")
    }
}
