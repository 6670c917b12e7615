//! Looks up the rows of a table in the gazetteer, and tells the user how that went.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use catchment_geo::Position;
use catchment_geo::gazetteer::{
    self, Country, Doubt, Found, Hints, Located, Precision, Query, SeveralCountries,
};
use catchment_study::wording::{fixed, share, some_of};

use super::address_columns::AddressColumns;
use super::skipped;
use super::weights::Weights;
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::notes::{Notes, counted};
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;

/// A warning names this many rows, the largest first. `assignments.csv` marks them all.
const MOST_NAMED: usize = 10;
/// The share of rows on shared points that gets a warning. Fewer are usual, as for post-office boxes.
const SHARED_POINTS: f64 = 0.1;

const DOUBTS: [(Doubt, &str); 6] = [
    (
        Doubt::UnknownPart,
        "had a postal code, town or state that is not known, and the rest was taken",
    ),
    (Doubt::Ambiguous, "could be one of several places, and the largest was taken"),
    (Doubt::UnknownCode, "had an unknown postal code, and a code that begins alike was taken"),
    (Doubt::TownElsewhere, "had a town far from the postal code, and the code was taken"),
    (Doubt::OtherState, "had a state or county that does not hold the place"),
    (Doubt::Abroad, "could be found only in another country"),
];

pub(crate) struct Geocoded {
    columns: AddressColumns,
    told: Option<&'static Country>,
    located: Located,
    /// The rows that were not placed, in order.
    pub without: Vec<usize>,
    /// Those of them that are meant as places, and are no totals or remarks.
    pub unknown: Vec<usize>,
}

/// The position of one place that is written in a problem file, or what is wrong with it.
pub(crate) fn one(place: &str, notes: &mut Notes) -> std::result::Result<Position, String> {
    let likely = notes.customer.and_then(gazetteer::country_near).into_iter().collect();
    let query = Query { address: place.trim(), ..Query::default() };
    let located = gazetteer::locate([query].into_iter(), &Hints { country: None, likely }).ok();
    let found = located.as_ref().and_then(|located| located.row(0)).ok_or_else(|| {
        format!("has the unknown `place` {}; write it as `town, state, country`, or give `lon` and `lat`", quoted(place))
    })?;
    let taken = format!("{} is taken as {}, {}", quoted(place), found.label, found.country);
    match found.doubt {
        None | Some(Doubt::SmallerNamesakes) => notes.say(taken),
        Some(_) => notes.warn(taken + ", which is not certain; add its state and country"),
    }
    Ok(found.at)
}

fn country(typed: &str) -> Result<&'static Country> {
    Country::in_cell(typed).ok_or_else(|| {
        InputError::new(format!(
            "{} is not a known country; give --country (key `country`) a name or an ISO code, such as DE",
            quoted(typed)
        ))
    })
}

impl Geocoded {
    pub fn new(
        rows: &SourceRows,
        columns: AddressColumns,
        request: &Request,
        notes: &Notes,
    ) -> Result<Self> {
        let told = request.reading.country.as_deref().map(country).transpose()?;
        let mut likely = columns.suggested(&rows.header);
        if let Some(near) = notes.customer.and_then(gazetteer::country_near) {
            likely = vec![near];
        }
        let query = |row| {
            if skipped::is_remark(rows, row) { Query::default() } else { columns.query(rows, row) }
        };
        let located = gazetteer::locate(
            (0..rows.len()).map(query),
            &Hints { country: told, likely },
        )
        .map_err(|SeveralCountries(countries)| {
            InputError::new(format!(
                "has places that fit several countries ({}); say which with --country {} (key \
                     `country`), or add a column of countries",
                some_of(countries.iter().map(|it| it.name().to_owned()), countries.len()),
                countries[0].code()
            ))
        })?;
        // There is a town called Total, and an Italian one called Somma.
        let is_total = |row| row + 1 == rows.len() && skipped::says_total(rows, row);
        let is_placed = |row| {
            let stands_alone = || rows.filled(row).count() <= 2;
            located.row(row).is_some_and(|it| {
                it.precision < Precision::Town || !(is_total(row) && stands_alone())
            })
        };
        let without: Vec<usize> = (0..rows.len()).filter(|&row| !is_placed(row)).collect();
        let is_meant =
            |&row: &usize| query(row) != Query::default() && !skipped::says_total(rows, row);
        let unknown = without.iter().copied().filter(is_meant).collect();
        let geocoded = Self { columns, told, located, without, unknown };
        geocoded.check(rows, request.role).map(|()| geocoded)
    }

    /// Customers may be left out with a warning, but a site may not.
    fn check(&self, rows: &SourceRows, role: Role) -> Result<()> {
        let placed = rows.len() - self.without.len();
        let refuse = |row: usize, what: &str| -> InputError {
            let lack = self.lack(rows, row).map(|lack| format!("{lack}; ")).unwrap_or_default();
            let advice = "check the spelling, give the country with --country (key `country`), or \
                          name columns of coordinates with --lon and --lat, or --x and --y";
            let text = quoted(&self.text(rows, row));
            InputError::new(format!("{text} {what}; {lack}{advice}")).at(rows.place(row))
        };
        match self.unknown.first() {
            Some(&row) if placed == 0 || self.columns.is_guess && placed < self.unknown.len() => {
                let titles = listed(self.columns.used().iter().map(|&it| rows.header[it].as_str()));
                Err(refuse(
                    row,
                    &format!("is no known place, and the table has no coordinates, only {titles}"),
                ))
            }
            Some(&row) if role != Role::Demand => Err(refuse(row, "is no known place")),
            _ => Ok(()),
        }
    }

    /// Why a row could not be found however it is spelt.
    fn lack(&self, rows: &SourceRows, row: usize) -> Option<String> {
        let Query { postal, town, address, country, .. } = self.columns.query(rows, row);
        let is_code_alone = !postal.is_empty() && town.is_empty() && address.is_empty();
        match if country.is_empty() { Some(self.told?) } else { Country::in_cell(country) } {
            None => Some(format!("{} is not a known country", quoted(country))),
            Some(country) => (is_code_alone && !country.has_postal_codes()).then(|| {
                format!(
                    "no postal codes of {} are built in, so its rows need a column of towns",
                    country.name()
                )
            }),
        }
    }

    fn placed(&self, rows: &SourceRows) -> impl Iterator<Item = (usize, &Found)> {
        let kept = (0..rows.len()).filter(|row| self.without.binary_search(row).is_err());
        kept.filter_map(|row| Some((row, self.located.row(row)?)))
    }

    pub fn positions(&self, rows: &SourceRows) -> Vec<Position> {
        self.placed(rows).map(|(_, found)| found.at).collect()
    }

    /// How each placed row was found, for `assignments.csv`.
    pub fn matches(&self, rows: &SourceRows) -> Vec<[&'static str; 2]> {
        let doubt = |found: &Found| match found.doubt {
            None => "",
            Some(Doubt::SmallerNamesakes) => "far the largest of its name",
            Some(Doubt::UnknownPart) => "unknown part",
            Some(Doubt::Ambiguous) => "ambiguous",
            Some(Doubt::UnknownCode) => "unknown code",
            Some(Doubt::TownElsewhere) => "town is elsewhere",
            Some(Doubt::OtherState) => "other state",
            Some(Doubt::Abroad) => "other country",
        };
        self.placed(rows).map(|(_, found)| [noun(found.precision), doubt(found)]).collect()
    }

    /// The cells of `row` that say where it is.
    fn text(&self, rows: &SourceRows, row: usize) -> String {
        let cells = self.columns.used().into_iter().map(|column| rows.cell(row, column));
        cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// Says how many rows were placed and how exactly, and names the unknown and the doubtful.
    pub fn report(&self, rows: &SourceRows, weights: &Weights, role: Role, notes: &mut Notes) {
        let of_unknown = |&row: &usize| {
            let amount =
                self.without.binary_search(&row).ok().and_then(|at| weights.of_skipped[at]);
            (row, if weights.column.is_some() { amount.unwrap_or(0.0).max(0.0) } else { 1.0 })
        };
        let unknown: Vec<(usize, f64)> = self.unknown.iter().map(of_unknown).collect();
        let total = weights.values.iter().chain(unknown.iter().map(|it| &it.1)).sum::<f64>();
        let tell = |mut some: Vec<(usize, f64)>, what: &str, most: usize| {
            let demand = share(some.iter().map(|it| it.1).sum::<f64>() / total);
            let demand = if role == Role::Demand {
                format!(", with {demand} of the demand,")
            } else {
                String::new()
            };
            some.sort_by(|a, b| b.1.total_cmp(&a.1));
            format!(
                "{}{demand} {what}: {}",
                counted(some.len(), rows.noun),
                self.named(rows, &some, most)
            )
        };
        let with = |doubt| -> Vec<(usize, f64)> {
            let placed = self.placed(rows).zip(&weights.values);
            placed
                .filter(|it| it.0.1.doubt == Some(doubt))
                .map(|((row, _), &weight)| (row, weight))
                .collect()
        };
        notes.say(self.summary(rows));
        if let some @ [_, ..] = &with(Doubt::SmallerNamesakes)[..] {
            notes.say(tell(some.to_vec(), "named a town that is far larger than its namesakes", 3));
        }
        if !unknown.is_empty() {
            notes.warn(tell(
                unknown.clone(),
                "could not be found and had to be left out",
                MOST_NAMED,
            ));
        }
        let crowded = self.on_shared_points(rows, &weights.values);
        if !crowded.is_empty()
            && crowded.len() as f64 >= SHARED_POINTS * weights.values.len() as f64
        {
            let what = "had a postal code that shares one point with another, so distances among \
                        them mean little; give coordinates if these matter";
            notes.warn(tell(crowded, what, 3));
        }
        let lacks: BTreeSet<String> =
            self.unknown.iter().filter_map(|&row| self.lack(rows, row)).collect();
        lacks.into_iter().take(MOST_NAMED).for_each(|lack| notes.warn(lack));
        for (some, what) in DOUBTS.map(|(doubt, what)| (with(doubt), what)) {
            if !some.is_empty() {
                notes.warn(tell(some, what, MOST_NAMED));
            }
        }
    }

    /// The rows whose postal code lies on the same point as a different one, with their `weights`.
    fn on_shared_points(&self, rows: &SourceRows, weights: &[f64]) -> Vec<(usize, f64)> {
        let by_code =
            || self.placed(rows).zip(weights).filter(|it| it.0.1.precision < Precision::Town);
        // The one code at each point, or `None` where there are several.
        let mut codes = HashMap::new();
        for ((_, found), _) in by_code() {
            let only = codes.entry(found.at.map(f64::to_bits)).or_insert(Some(&found.label));
            *only = only.filter(|&label| *label == found.label);
        }
        let crowded =
            by_code().filter(|((_, found), _)| codes[&found.at.map(f64::to_bits)].is_none());
        crowded.map(|((row, _), &weight)| (row, weight)).collect()
    }

    fn named(&self, rows: &SourceRows, some: &[(usize, f64)], most: usize) -> String {
        let (mut texts, mut shown, mut covered) = (Vec::new(), Vec::new(), 0);
        for &(row, _) in some {
            let text = self.text(rows, row);
            if !texts.contains(&text) && texts.len() < most {
                let taken = self.located.row(row).filter(|it| it.precision >= Precision::Town);
                let taken = taken.map(|it| format!(" as {}, {}", it.label, it.country));
                shown.push(format!(
                    "{} ({}){}",
                    quoted(&text),
                    rows.place(row),
                    taken.unwrap_or_default()
                ));
                texts.push(text.clone());
            }
            covered += usize::from(texts.contains(&text));
        }
        let rest = some.len() - covered;
        shown.extend((rest > 0).then(|| format!("and {} more", fixed(rest as f64, 0))));
        shown.join("; ")
    }

    fn summary(&self, rows: &SourceRows) -> String {
        let (mut precisions, mut countries) = (BTreeMap::new(), BTreeMap::new());
        for (_, found) in self.placed(rows) {
            *precisions.entry(found.precision).or_insert(0_usize) += 1;
            *countries.entry(found.country).or_insert(0_usize) += 1;
        }
        let mut countries: Vec<_> = countries.into_iter().collect();
        countries.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let placed = rows.len() - self.without.len();
        let how = precisions.iter().map(|(&precision, &count)| match precisions.len() {
            1 => format!("each at the centre of its {}", noun(precision)),
            _ => format!("{} by {}", fixed(count as f64, 0), noun(precision)),
        });
        let names =
            countries.iter().filter_map(|it| Country::named(it.0)).map(|it| it.name().to_owned());
        format!(
            "placed {} of {} in {}{}: {}",
            fixed(placed as f64, 0),
            counted(placed + self.unknown.len(), rows.noun),
            some_of(names, countries.len()),
            if self.located.inferred.is_some() { " (inferred; --country sets it)" } else { "" },
            how.collect::<Vec<_>>().join(", ")
        )
    }
}

fn noun(precision: Precision) -> &'static str {
    match precision {
        Precision::PostalCode => "postal code",
        Precision::PostalDistrict => "postal district",
        Precision::Town => "town",
        Precision::State => "state",
        Precision::Country => "country",
    }
}
