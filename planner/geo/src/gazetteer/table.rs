//! Places the rows of a table, and finds their country where they do not say it.

use std::collections::HashMap;

use rayon::prelude::*;

use super::address::Address;
use super::country::Country;
use super::found::{Doubt, Found, Precision, Query, km};
use super::postal::{self, Written};
use super::search::{DOMINANT, SAME_PLACE_KM, Search};

/// The country is judged from this many different rows, spread over the table.
const SAMPLE: usize = 120;
/// The chance of a row that the gazetteer does not know, beside a town's share of its country.
const UNKNOWN_ODDS: f64 = 1e-9;
/// What a hint adds to the odds of a country, and the odds at which postal codes settle it.
const HINT_ODDS: f64 = 1e4;
const SETTLED_ODDS: f64 = 50.0;
/// Half of the world's people live in the towns and the postal codes of the gazetteer.
const WORLD_PEOPLE: f64 = 4e9;
/// A smaller town abroad is as likely to be a misspelling of one at home.
const LEAST_PEOPLE_ABROAD: f64 = 50_000.0;
/// The letters that stand before European postal codes, where they are not the ISO code.
const PREFIXES: [(&str, &str); 10] = [
    ("A", "AT"),
    ("B", "BE"),
    ("D", "DE"),
    ("E", "ES"),
    ("F", "FR"),
    ("H", "HU"),
    ("I", "IT"),
    ("L", "LU"),
    ("N", "NO"),
    ("S", "SE"),
];

#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The country of rows that name none.
    pub country: Option<&'static Country>,
    /// The countries that something else suggests, such as the title `ZIP`.
    pub likely: Vec<&'static Country>,
}

#[derive(Debug)]
pub struct Located {
    /// What was found for each different row.
    found: Vec<Option<Found>>,
    kind_of_row: Vec<u32>,
    /// The one country that the rows which name none were found to lie in.
    pub inferred: Option<&'static Country>,
}

impl Located {
    pub fn row(&self, row: usize) -> Option<&Found> {
        self.found[self.kind_of_row[row] as usize].as_ref()
    }
}

/// The postal codes fit each of these about as well.
#[derive(Debug)]
pub struct SeveralCountries(pub Vec<&'static Country>);

/// Where a row is looked for.
#[derive(Clone, Copy)]
enum Scope {
    Told(&'static Country),
    Inferred(&'static Country),
    World,
}

pub fn locate<'a>(
    rows: impl Iterator<Item = Query<'a>>,
    hints: &Hints,
) -> Result<Located, SeveralCountries> {
    let (mut queries, mut numbers) = (Vec::new(), HashMap::new());
    let number = |query: Query<'a>| {
        *numbers.entry(query).or_insert_with(|| {
            queries.push(query);
            queries.len() as u32 - 1
        })
    };
    let kind_of_row = rows.map(number).collect();
    let digits = |query: &Query<'_>| postal::groups(query.postal).concat().len();
    let table = Table(Written::InColumn { longest: queries.iter().map(digits).max().unwrap_or(0) });
    let stated: Vec<_> = queries.par_iter().map(|query| table.where_stated(query)).collect();
    let open = queries.iter().zip(&stated).filter(|(_, stated)| stated.is_none());
    let open: Vec<&Query<'_>> = open.map(|(query, _)| query).collect();
    let scope = match hints.country {
        Some(country) => Scope::Told(country),
        None if open.is_empty() => Scope::World,
        None => table.infer(&open, &hints.likely)?,
    };
    let place =
        |(stated, query): (Option<_>, _)| stated.unwrap_or_else(|| table.place(query, scope));
    let mut found: Vec<_> = stated.into_par_iter().zip(&queries).map(place).collect();
    let inferred = if let Scope::Inferred(country) = scope { Some(country) } else { None };
    if inferred.is_some_and(|home| home.codes().has_letters()) {
        table.place_digits(&queries, &mut found, &hints.likely);
    }
    Ok(Located { found, kind_of_row, inferred })
}

/// The country that the last words of a row may name, and those words.
fn ending(query: &Query<'_>) -> Option<(&'static Country, String)> {
    let in_text = |text| Address::new(text).ending(Country::named).map(|it| (it.0, it.1));
    let as_state = Country::named(query.state).map(|country| (country, query.state.to_owned()));
    as_state.or_else(|| in_text(query.town)).or_else(|| in_text(query.address))
}

#[derive(Clone, Copy)]
struct Table(Written);

impl Table {
    fn within(self, country: &'static Country, query: &Query<'_>) -> Option<Found> {
        Search { country, written: self.0 }.row(query)
    }

    /// What is found for a row that settles its own country, or is empty.
    fn where_stated(self, query: &Query<'_>) -> Option<Option<Found>> {
        if *query == Query::default() {
            return Some(None);
        }
        if !query.country.is_empty() {
            return Some(
                Country::in_cell(query.country).and_then(|it| self.place(query, Scope::Told(it))),
            );
        }
        let prefix = query.postal.split_once('-').map_or("", |(prefix, _)| prefix);
        let short = PREFIXES.iter().find(|(short, _)| short.eq_ignore_ascii_case(prefix));
        // A code of two or three letters may as well be a state's, and so may Georgia.
        let in_full = || ending(query).filter(|it| it.1.len() > 3 && it.0.code() != "GE");
        let country =
            Country::named(short.map_or(prefix, |it| it.1)).or_else(|| Some(in_full()?.0))?;
        self.within(country, query).filter(|it| it.precision < Precision::State).map(Some)
    }

    /// What is found in each country, the likeliest first.
    fn everywhere(self, query: &Query<'_>) -> Vec<Found> {
        let mut all: Vec<_> =
            Country::all().iter().filter_map(|it| self.within(it, query)).collect();
        all.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        all
    }

    fn place(self, query: &Query<'_>, scope: Scope) -> Option<Found> {
        let (Scope::Told(home) | Scope::Inferred(home)) = scope else {
            return self.in_the_world(query);
        };
        let at_home = self.within(home, query);
        // `San Juan, PR` in a list of the United States; but `Fresno, CA` is not in Canada.
        let named = ending(query).filter(|(other, name)| *other != home && !home.has_region(name));
        let named = named.and_then(|(other, _)| self.within(other, query));
        let outweighs = |it: &Found| at_home.as_ref().is_none_or(|home| it.weight > home.weight);
        if let Some(found) = named.filter(outweighs) {
            return Some(found);
        }
        match (
            scope,
            at_home.or_else(|| {
                home.territories()
                    .filter_map(|it| self.within(it, query))
                    .find(|it| it.weight >= LEAST_PEOPLE_ABROAD)
            }),
        ) {
            (Scope::Inferred(_), None) => self.abroad(query),
            // `Vancouver, BC` in a list of the United States.
            (Scope::Inferred(_), Some(found))
                if found.doubt >= Some(Doubt::UnknownPart)
                    && let Some(other) = self.wholly_abroad(query, &found) =>
            {
                Some(other)
            }
            (Scope::Inferred(_), Some(found)) if query.town.len() + query.address.len() > 0 => {
                let is_bare = found.precision == Precision::Town
                    && query.state.is_empty()
                    && Address::new(query.town)
                        .ending(|it| home.has_region(it).then_some(()))
                        .is_none()
                    && query.address.is_empty();
                let larger = is_bare.then(|| self.everywhere(query).into_iter().next()).flatten();
                let is_lesser = larger.is_some_and(|it| it.weight > DOMINANT * found.weight);
                Some(if is_lesser { found.doubted(Doubt::Ambiguous) } else { found })
            }
            (_, found) => found,
        }
    }

    /// Among codes that have letters, as Canada's do, those of digits have a country of their own.
    fn place_digits(
        self,
        queries: &[Query<'_>],
        found: &mut [Option<Found>],
        likely: &[&'static Country],
    ) {
        let is_open = |query: &Query<'_>| {
            let is_number = query.postal.chars().all(|it| it.is_ascii_digit() || it == '-');
            is_number && !query.postal.is_empty() && query.country.is_empty()
        };
        let open =
            queries.iter().zip(found).filter(|(query, found)| found.is_none() && is_open(query));
        let (queries, found): (Vec<_>, Vec<_>) = open.unzip();
        if !queries.is_empty()
            && let Ok(Scope::Inferred(country)) = self.infer(&queries, likely)
        {
            for (query, found) in queries.into_iter().zip(found) {
                *found = self.within(country, query).map(|it| it.doubted(Doubt::Abroad));
            }
        }
    }

    /// Digits alone fit too many countries to say that a row lies abroad.
    fn abroad(self, query: &Query<'_>) -> Option<Found> {
        let has_letters = query.postal.contains(|letter: char| letter.is_ascii_alphabetic());
        (has_letters || query.town.len() + query.address.len() > 0).then_some(())?;
        let found = self.in_the_world(query)?;
        let is_sure = has_letters && found.precision < Precision::Town;
        (is_sure || found.weight >= LEAST_PEOPLE_ABROAD)
            .then_some(Found { doubt: Some(Doubt::Abroad), ..found })
    }

    /// A likelier town than the one `at_home`, in a country that knows a state which home does not.
    fn wholly_abroad(self, query: &Query<'_>, at_home: &Found) -> Option<Found> {
        let text = if query.town.is_empty() { query.address } else { query.town };
        let region = match query.state {
            "" => Address::new(text).last_words(),
            state => state.to_owned(),
        };
        if text.is_empty() || Country::of_code(at_home.country)?.has_region(&region) {
            return None;
        }
        let countries = Country::all().iter().filter(|it| !it.states().named(&region).is_empty());
        let found = countries.filter_map(|country| self.within(country, query));
        let best = found.filter(|it| it.doubt <= Some(Doubt::Ambiguous));
        let best = best.max_by(|a, b| a.weight.total_cmp(&b.weight))?;
        (best.weight > at_home.weight).then(|| best.doubted(Doubt::Abroad))
    }

    fn in_the_world(self, query: &Query<'_>) -> Option<Found> {
        let mut all = self.everywhere(query).into_iter();
        let best = all.next()?;
        let rival = all.find(|other| km(other.at, best.at) > SAME_PLACE_KM).map(|other| {
            if DOMINANT * other.weight > best.weight {
                Doubt::Ambiguous
            } else {
                Doubt::SmallerNamesakes
            }
        });
        let rival = rival.filter(|&it| it == Doubt::Ambiguous || best.precision == Precision::Town);
        Some(Found { doubt: best.doubt.max(rival), ..best })
    }

    /// Bayes's rule between each country and the whole world, where rows are drawn as people are.
    fn infer(
        self,
        rows: &[&Query<'_>],
        likely: &[&'static Country],
    ) -> Result<Scope, SeveralCountries> {
        let sample: Vec<_> = rows.iter().copied().step_by(rows.len().div_ceil(SAMPLE)).collect();
        let is_sure =
            |country, query| self.within(country, query).is_some_and(|it| it.doubt.is_none());
        if let [country] = *likely
            && 10 * sample.iter().filter(|query| is_sure(country, query)).count()
                >= 9 * sample.len()
        {
            return Ok(Scope::Inferred(country));
        }
        let log_odds = |weight: f64, people: f64| libm::log((weight / people).max(UNKNOWN_ODDS));
        let weights = |country| -> Vec<f64> {
            sample
                .iter()
                .map(|query| self.within(country, query).map_or(0.0, |it| it.weight))
                .collect()
        };
        let weights: Vec<Vec<f64>> = Country::all().par_iter().copied().map(weights).collect();
        let score = |(country, weights): (&'static Country, &Vec<f64>)| {
            let hint = if likely.contains(&country) { HINT_ODDS } else { 1.0 };
            let rows: f64 = weights.iter().map(|&weight| log_odds(weight, country.people())).sum();
            (log_odds(hint * country.people(), WORLD_PEOPLE) + rows, country)
        };
        let mut scores: Vec<_> = Country::all().iter().copied().zip(&weights).map(score).collect();
        let greatest = |row: usize| weights.iter().map(|all| all[row]).fold(0.0, f64::max);
        let greatest: Vec<f64> = (0..sample.len()).map(greatest).collect();
        scores.sort_by(|a, b| b.0.total_cmp(&a.0));
        let world: f64 = greatest.iter().map(|&weight| log_odds(weight, WORLD_PEOPLE)).sum();
        let (best, country) = scores[0];
        let close = scores.iter().take_while(|it| it.0 > best - libm::log(SETTLED_ODDS));
        let close: Vec<_> = close.map(|it| it.1).collect();
        let only_codes =
            sample.iter().all(|query| query.town.is_empty() && query.address.is_empty());
        match close.len() {
            _ if greatest.iter().all(|&weight| weight == 0.0) => Ok(Scope::World),
            // Among some 40 countries, any few digits are somebody's code.
            _ if world > best + 1e-6 && !only_codes => Ok(Scope::World),
            1 => Ok(Scope::Inferred(country)),
            _ if only_codes => Err(SeveralCountries(close)),
            _ => Ok(Scope::World),
        }
    }
}
