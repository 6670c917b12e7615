//! Places one row within one country.

use super::address::{Address, Code, TownName};
use super::country::Country;
use super::found::{Doubt, Found, Precision, Query, km};
use super::postal::{Hit, Written};
use super::towns::Town;

/// A town that is this many times as large as its namesakes is what people mean by the name:
/// London is 21 times London, Ontario, and Portland, Oregon is only 10 times Portland, Maine.
pub(super) const DOMINANT: f64 = 20.0;
/// Namesakes within this distance are one place, or its parts.
pub(super) const SAME_PLACE_KM: f64 = 25.0;
/// A rural postal code, or a state that has been redrawn, may lie this far from a town of its own.
const AGREEING_KM: f64 = 120.0;
/// What a second cell that agrees adds to the odds of a reading: about one over the chance that it
/// would agree by accident.
const AGREEING_ODDS: f64 = 1000.0;

/// A town of fewer people has one postal code at most, and may share it with others.
const SMALL_TOWN_PEOPLE: f64 = 20_000.0;
/// Such a town is taken in place of its code if the two are so far apart. Nearer, they are one
/// place, and farther, the town may be a namesake.
const RURAL_KM: std::ops::Range<f64> = 3.0..50.0;

#[derive(Clone, Copy)]
pub(super) struct Search {
    pub country: &'static Country,
    pub written: Written,
}

impl Search {
    pub fn row(self, query: &Query<'_>) -> Option<Found> {
        if [query.postal, query.town, query.address].iter().all(|cell| cell.is_empty()) {
            return self.region(query.state);
        }
        let code = self.code(query.postal, self.written);
        let code_is_unknown = code.is_none() && !query.postal.is_empty();
        let town = self.town(query.town, query.state);
        let is_plain = query.town.is_empty() || !self.namesakes(query.town).is_empty();
        let found = match (code, town) {
            (Some(code), None) if !is_plain => {
                // The cell of the town may hold its state too.
                let town = self.address(query.town, query.state);
                Some(self.code_and_town(code, query.town, town, query.state))
            }
            (Some(code), town) => Some(self.code_and_town(code, query.town, town, query.state)),
            (None, None) if !is_plain => self.address(query.town, query.state),
            (None, town) => town,
        };
        let lacks_code = |found: &Found| {
            code_is_unknown && found.precision == Precision::Town && self.country.has_postal_codes()
        };
        let found =
            found.map(|it| if lacks_code(&it) { it.doubted(Doubt::UnknownPart) } else { it });
        // Beside a column of towns, an address is mostly a street alone.
        let in_address = || self.address(query.address, query.state);
        match found {
            Some(found) if found.precision < Precision::Town => Some(found),
            Some(town) => {
                let finer = in_address().filter(|it| it.precision < Precision::Town);
                finer.filter(|code| km(code.at, town.at) < SAME_PLACE_KM).or(Some(town))
            }
            None => in_address().filter(|it| {
                query.town.is_empty() && query.postal.is_empty() || it.precision < Precision::Town
            }),
        }
    }

    fn found(self, at: crate::Position, precision: Precision, label: String, weight: f64) -> Found {
        Found { at, precision, doubt: None, label, country: self.country.code(), weight }
    }

    fn code(self, typed: &str, written: Written) -> Option<Found> {
        let hit = (!typed.is_empty()).then(|| self.country.codes().find(typed, written))??;
        let Hit { at, precision, doubt, share, code } = hit;
        Some(Found { doubt, ..self.found(at, precision, code, share * self.country.people()) })
    }

    fn namesakes(self, typed: &str) -> Vec<(u32, f64)> {
        if typed.is_empty() { Vec::new() } else { self.country.index().named(typed) }
    }

    fn at_town(self, town: &Town, weight: f64) -> Found {
        let label = match self.country.states().name(town.state) {
            state if state.is_empty() || state == town.name => town.name.to_owned(),
            state => format!("{}, {state}", town.name),
        };
        self.found(town.at, Precision::Town, label, weight)
    }

    fn town(self, typed: &str, region: &str) -> Option<Found> {
        let (country, mut towns) = (self.country, self.namesakes(typed));
        towns.first()?;
        let (states, counties) =
            (country.states().named(region), country.index().counties.named(region));
        let inside = |&(town, _): &(u32, f64)| {
            states.contains(&country.town(town).state)
                || counties.contains(&country.index().county_of(town))
        };
        let (mut odds, mut doubt) = (1.0, None);
        if towns.iter().any(inside) {
            towns.retain(inside);
            odds = AGREEING_ODDS;
        } else if !states.is_empty() {
            towns.retain(|&(town, _)| self.borders(&states, country.town(town).at));
            doubt = Some(Doubt::OtherState);
        } else if !counties.is_empty() {
            // Not every town's county is known, so one that lies among the county's towns is in it.
            let members = country.towns().zip(0..).filter(|&(_, number)| inside(&(number, 0.0)));
            let members: Vec<&Town> = members.map(|it| it.0).collect();
            let is_among = |&(town, _): &(u32, f64)| {
                members.iter().any(|member| km(member.at, country.town(town).at) < SAME_PLACE_KM)
            };
            match towns.iter().any(is_among) {
                true => towns.retain(is_among),
                false => doubt = Some(Doubt::OtherState),
            }
        } else if self.is_unknown(region) {
            doubt = Some(Doubt::UnknownPart);
        }
        let weighed = towns.iter().map(|&(town, share)| (country.town(town), share));
        let weighed = weighed.map(|(town, share)| (town, share * town.people));
        let (best, weight) = weighed.clone().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let rivals = weighed.filter(|(town, _)| km(town.at, best.at) > SAME_PLACE_KM);
        let rivals = rivals.map(|(_, other)| {
            if DOMINANT * other > weight { Doubt::Ambiguous } else { Doubt::SmallerNamesakes }
        });
        Some(Found { doubt: doubt.max(rivals.max()), ..self.at_town(best, odds * weight) })
    }

    /// Whether a town of one of `states` lies near `at`.
    fn borders(self, states: &[u16], at: crate::Position) -> bool {
        let is_near = |town: &Town| states.contains(&town.state) && km(town.at, at) < AGREEING_KM;
        let reach = AGREEING_KM / 111.0;
        let runs = (0..2).flat_map(|tier| self.country.runs(tier));
        let mut runs =
            runs.filter(|(_, it)| (it.min[1] - reach..it.max[1] + reach).contains(&at[1]));
        runs.any(|(towns, _)| towns.iter().any(is_near))
    }

    /// Whether `region` is given, and is neither this country nor a part of it.
    fn is_unknown(self, region: &str) -> bool {
        !region.is_empty()
            && !self.country.has_region(region)
            && Country::named(region) != Some(self.country)
    }

    /// A postal code that no town confirms, held against the row's `region`.
    fn code_in(self, code: Found, region: &str) -> Found {
        if region.is_empty() {
            return code;
        }
        match &self.country.states().named(region)[..] {
            [] if self.is_unknown(region) => code.doubted(Doubt::UnknownPart),
            [] => code,
            states if self.borders(states, code.at) => {
                Found { weight: AGREEING_ODDS * code.weight, ..code }
            }
            _ => code.doubted(Doubt::OtherState),
        }
    }

    /// The town of the name `typed` that lies nearest to a postal code, if it is near.
    fn town_near(self, typed: &str, code: &Found) -> Option<&'static Town> {
        let towns = self.namesakes(typed).into_iter().map(|(town, _)| self.country.town(town));
        let nearest = towns.min_by(|a, b| km(a.at, code.at).total_cmp(&km(b.at, code.at)));
        nearest.filter(|town| km(town.at, code.at) < AGREEING_KM)
    }

    /// `town` is what the row gives without its code.
    fn code_and_town(self, code: Found, typed: &str, town: Option<Found>, region: &str) -> Found {
        match (self.town_near(typed, &code), town) {
            (Some(near), _) => {
                let weight = AGREEING_ODDS * code.weight.max(near.people);
                let apart = km(near.at, code.at);
                let is_rough = code.precision > Precision::PostalCode && apart > SAME_PLACE_KM;
                let is_rural = near.people < SMALL_TOWN_PEOPLE && RURAL_KM.contains(&apart);
                if code.doubt.is_some() || is_rough || is_rural {
                    self.at_town(near, weight)
                } else {
                    Found { weight, ..code }
                }
            }
            (None, Some(town)) if code.doubt.is_some() => town,
            (None, Some(town)) if km(town.at, code.at) < AGREEING_KM => code,
            (None, Some(_)) => code.doubted(Doubt::TownElsewhere),
            (None, None) if typed.is_empty() => self.code_in(code, region),
            (None, None) => self.code_in(code, region).doubted(Doubt::UnknownPart),
        }
    }

    fn address(self, text: &str, state: &str) -> Option<Found> {
        let whole = (!text.is_empty()).then(|| Address::new(text))?;
        let own = |name: &str| Country::named(name).filter(|&named| named == self.country);
        let within = whole.ending(own).and_then(|(_, _, rest)| self.read(&rest, state));
        let within = within.map(|found| Found { weight: AGREEING_ODDS * found.weight, ..found });
        within.or_else(|| self.read(&whole, state))
    }

    fn read(self, address: &Address<'_>, state: &str) -> Option<Found> {
        let is_region = |name: &str| self.country.has_region(name);
        let mut towns = address.towns(is_region);
        towns.retain(|town| {
            let is_held = |it: Found| it.doubt != Some(Doubt::OtherState);
            !town.runs_on || self.town(&town.text, &town.region).is_some_and(is_held)
        });
        let known = |typed: Code| Some((self.code(&typed.text, Written::InAddress)?, typed));
        let codes: Vec<(Found, Code)> = address.codes().filter_map(known).collect();
        for (code, typed) in &codes {
            // A number before other words than the town's is that of a house.
            let confirms = |town: &&TownName| {
                (typed.leads.is_empty() || typed.leads.starts_with(&town.text))
                    && self.town_near(&town.text, code).is_some()
            };
            if let Some(town) = towns.iter().find(confirms) {
                return Some(self.code_and_town(code.clone(), &town.text, None, ""));
            }
        }
        // A town that its state does not have is unknown, and not its namesake in another state.
        let named = towns.iter().find(|town| !self.namesakes(&town.text).is_empty());
        let town = named.and_then(|TownName { text, region, .. }| {
            self.town(text, if region.is_empty() { state } else { region })
        });
        let ending = address.ending(|name| is_region(name).then_some(())).map(|it| it.1);
        let last_words = address.last_words();
        let region =
            ending.as_deref().unwrap_or(if state.is_empty() { &last_words } else { state });
        let is_code = |(code, typed): &(Found, Code)| {
            let agrees = || self.code_in(code.clone(), region).doubt != Some(Doubt::OtherState);
            typed.leads.is_empty() || !typed.is_first && town.is_none() && agrees()
        };
        match codes.into_iter().find(is_code) {
            Some((code, _)) => Some(self.code_and_town(code, "", town, region)),
            None => town,
        }
    }

    /// The town nearest to the centre of the people of a state, or of the country.
    fn region(self, typed: &str) -> Option<Found> {
        let (country, index) = (self.country, self.country.index());
        let (states, counties) = (country.states().named(typed), index.counties.named(typed));
        let inside = |(town, number): &(&Town, u32)| {
            typed.is_empty()
                || states.contains(&town.state)
                || counties.contains(&index.county_of(*number))
        };
        let mut towns: Vec<&Town> =
            country.towns().zip(0..).filter(inside).map(|it| it.0).collect();
        let people: f64 = towns.iter().map(|town| town.people).sum();
        let mut median = |axis: usize| {
            towns.sort_by(|a, b| a.at[axis].total_cmp(&b.at[axis]));
            let mut left = people / 2.0;
            let passes_half = |town: &&&Town| {
                left -= town.people;
                left <= 0.0
            };
            towns.iter().find(passes_half).map(|town| town.at[axis])
        };
        let centre = [median(0)?, median(1)?];
        let town = towns.iter().min_by(|a, b| km(a.at, centre).total_cmp(&km(b.at, centre)))?;
        let precision = if typed.is_empty() { Precision::Country } else { Precision::State };
        Some(Found { precision, ..self.at_town(town, people) })
    }
}
