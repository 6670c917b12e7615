//! Reads the lanes, and finds each end among the depots, the sites and the customers.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use catchment_study::problem::{Lane, Lanes, Leg, NamedPlace, Problem, name_key};

use super::tariff::open_table;
use crate::read::error::{InputError, Result, listed};
use crate::read::matrix::{Labels, Named, is_marker, unit_in};
use crate::read::notes::{Notes, counted};
use crate::read::options::TableFile;
use crate::read::place::sites::{Sites, names_of, some_places};
use crate::read::rows::SourceRows;
use crate::read::source::Folder;
use crate::read::table::term_column::{Term, amounts, check_basis, find};
use crate::read::table::{terms, unused};

const FROM: [&str; 6] = ["from", "origin", "origin name", "source", "site", "facility name"];
const TO: [&str; 6] =
    ["to", "destination", "destination name", "target", "customer", "customer name"];
const AMOUNTS: [Term; 5] = [
    Term::new("co2", &["co emission emissions carbon"]),
    Term::new("capacity", &["capacity"]),
    Term::new("cost", &["cost rate price tariff freight unitcost"]),
    Term::new("time", &["time duration minutes hours days"]),
    Term::new("distance", &["distance dist km miles length"]),
];

/// What the lanes are read for.
pub(super) struct LaneRequest<'l> {
    pub keys: &'l TableFile,
    pub folder: &'l Folder,
    pub unit: Option<&'l str>,
    pub by_time: bool,
    /// The customers' own rows.
    pub rows: Option<&'l SourceRows>,
    /// The tables of the depots, the existing terminals and the candidates.
    pub tables: &'l [Sites; 3],
}

/// For each of the lanes' labels, what it names.
struct Ends {
    depots: Vec<Option<u32>>,
    customers: Vec<Option<u32>>,
    is_site: Vec<bool>,
}

impl LaneRequest<'_> {
    /// Gives `problem` its lanes. Without a table of candidates, these are the sites that lanes name.
    pub fn apply(&self, problem: &mut Problem, notes: &mut Notes) -> Result<()> {
        let rows = open_table(self.keys, self.folder, notes)?;
        let file = notes.file.clone();
        let lanes = self.read(&rows, problem, notes).map_err(|error| error.in_file(&file))?;
        notes.file = file;
        let count = |leg: Leg| lanes.rows.iter().filter(|lane| lane.leg == leg).count();
        let legs = Leg::ALL.into_iter().filter(|&leg| lanes.has(leg));
        notes.say(
            legs.map(|leg| counted(count(leg), &format!("{} lane", leg.name())))
                .collect::<Vec<_>>()
                .join(", "),
        );
        unused::warn_of_columns(
            &rows,
            "a lane has `cost`, `distance`, `time`, `capacity` and `co2`",
            notes,
        );
        let named: BTreeSet<String> =
            (0..lanes.sites.len()).filter_map(|it| lanes.sites.get(it)).map(name_key).collect();
        let lacks = |site: &&NamedPlace| {
            site.name.as_deref().is_none_or(|name| !named.contains(&name_key(name)))
        };
        let idle: Vec<_> =
            problem.design.sites().filter(lacks).filter(|_| lanes.has(Leg::Outbound)).collect();
        if !idle.is_empty() {
            notes.warn(format!(
                "has no lane from or to {}, which can therefore ship nothing",
                some_places(&idle)
            ));
        }
        problem.travel.lanes = Some(Arc::new(lanes));
        Ok(())
    }

    fn read(&self, rows: &SourceRows, problem: &mut Problem, notes: &mut Notes) -> Result<Lanes> {
        let mut label = |key, titles: &[&str]| terms::labels(rows, key, None, titles, notes);
        let (Some(from), Some(to)) = (label("from", &FROM)?, label("to", &TO)?) else {
            let titles = listed(rows.header.iter().map(String::as_str));
            return Err(InputError::new(format!(
                "needs the columns `from` and `to`, and has {titles}"
            )));
        };
        let (product, mode, leg) = (
            label("product", &["product", "product name"])?,
            label("mode", &["mode", "mode name"])?,
            label("leg", &["leg"])?,
        );
        let (mut taken, mut values, mut titles) = (
            [Some(from), Some(to), product, mode, leg].into_iter().flatten().collect::<Vec<_>>(),
            Vec::new(),
            Vec::new(),
        );
        for term in &AMOUNTS {
            let column = find(rows, term, None, &taken)?;
            check_basis(rows, term.name, column.filter(|_| term.name == "cost"))?;
            taken.extend(column);
            titles.push(column.map(|column| rows.header[column].as_str()));
            values.push(amounts(rows, term.name, column, self.keys.reading.decimal, notes)?);
        }
        let labels: Labels =
            (0..rows.len()).flat_map(|row| [from, to].map(|it| rows.cell(row, it))).collect();
        let mut ends = self.ends(&labels, problem, notes);
        let has_candidates = !problem.design.candidates.is_empty();
        let products = problem.orders.as_ref().map(|it| &it.products);
        let products: Labels =
            products.iter().flat_map(|all| (0..all.len()).filter_map(|it| all.get(it))).collect();
        let known: Labels =
            labels.all().filter(|it| ends.knows(it.0 as usize)).map(|it| it.1).collect();
        let is_barred = |&row: &usize| values[2..].iter().any(|it| it[row].is_some_and(is_marker));
        let (barred, usable): (Vec<usize>, Vec<usize>) = (0..rows.len()).partition(is_barred);
        if !barred.is_empty() {
            notes.warn(format!(
                "a number such as 999999 is taken to mean no lane, in {}; if it is a real value, change its last digit",
                rows.places(&barred)
            ));
        }
        let (mut sites, mut modes) = (Labels::default(), Labels::default());
        let (mut lanes, mut unknown, mut left_out) = (Vec::new(), BTreeSet::new(), Vec::new());
        for row in usable {
            let cell = |column: Option<usize>| column.map_or("", |column| rows.cell(row, column));
            let end = |column| {
                let label = rows.cell(row, column);
                labels
                    .find(known.find(label).map_or(label, |index| known.name(index)))
                    .ok_or_else(|| rows.bad_cell(row, column, "is no place; name one"))
            };
            let [source, target] = [end(from)? as usize, end(to)? as usize];
            if !has_candidates && ends.depots[source].is_none() && !ends.is_site[source] {
                ends.is_site[source] = true;
                problem.design.candidates.push(NamedPlace::new(
                    [f64::NAN; 2],
                    Some(labels.name(source as u32).to_owned()),
                ));
            }
            lanes.push((row, source, target, cell(product), cell(mode), cell(leg)));
        }
        let mut read = Vec::with_capacity(lanes.len());
        for (row, source, target, product_name, mode, told) in lanes {
            let carried = products.find(product_name);
            let Some(leg) = ends
                .leg(source, target, told)
                .filter(|_| carried.is_some() || product_name.is_empty())
            else {
                let strangers = [source, target]
                    .into_iter()
                    .filter(|&it| !ends.knows(it))
                    .map(|it| labels.name(it as u32));
                unknown.extend(strangers.chain(
                    (carried.is_none() && !product_name.is_empty()).then_some(product_name),
                ));
                left_out.push(row);
                continue;
            };
            let mut site = |label: usize| Some(sites.add(labels.name(label as u32)));
            let from = if leg.leaves_depot() { ends.depots[source] } else { site(source) };
            let to = if leg.reaches_customer() { ends.customers[target] } else { site(target) };
            let [co2, capacity, cost, time, distance] =
                [0, 1, 2, 3, 4].map(|term| values[term][row]);
            let (from, to, mode) =
                (from.unwrap_or(0), to.unwrap_or(0), (!mode.is_empty()).then(|| modes.add(mode)));
            read.push((
                Lane { leg, from, to, product: carried, mode, cost, distance, time, capacity, co2 },
                row,
            ));
        }
        if left_out.is_empty() && read.is_empty() {
            return Err(InputError::new("has no rows; give one for each lane"));
        }
        if !left_out.is_empty() {
            let why = if unknown.is_empty() {
                "no leg joins their ends".into()
            } else {
                format!("the problem has no {}", listed(unknown))
            };
            let message = format!("{} cannot be used, since {why}", rows.places(&left_out));
            if read.is_empty() {
                return Err(InputError::new(format!(
                    "has no usable lane: {message}; name places and products as their own tables do"
                )));
            }
            notes.warn(message);
        }
        read.sort_by_key(|(lane, _)| (lane.way(), lane.product));
        check_repeats(&read, rows)?;
        if self.by_time && titles[3].is_none() {
            notes.warn(
                "has no `time`, which is the measure, so its distances are not used for service",
            );
        }
        let by_time = self.by_time
            || titles[4].is_none() && titles[3].is_some() && problem.coordinates.is_absent();
        let title = titles[if by_time { 3 } else { 4 }];
        let unit = title.and_then(|title| {
            unit_in(title).or(self.unit.filter(|_| !by_time)).or(by_time.then_some("min"))
        });
        let rows = read.into_iter().map(|(lane, _)| lane).collect();
        Ok(Lanes {
            sites: sites.names,
            modes: modes.names,
            rows,
            unit: unit.map(str::to_owned),
            by_time,
        })
    }

    /// Each site and depot takes its label for its name, by which the study knows it.
    fn ends(&self, labels: &Labels, problem: &mut Problem, notes: &mut Notes) -> Ends {
        let mut ends = Ends {
            depots: vec![None; labels.len()],
            customers: vec![None; labels.len()],
            is_site: vec![false; labels.len()],
        };
        if let Some(points) = problem.points() {
            let lookup = labels.look_up(Named {
                count: points.weights.len(),
                rows: self.rows,
                names: &points.names,
            });
            for (customer, label) in (0..).zip(&lookup.found) {
                label.iter().for_each(|&label| ends.customers[label as usize] = Some(customer));
            }
        }
        let (design, file) = (&mut problem.design, notes.file.clone());
        let lists = [&mut problem.depots, &mut design.existing, &mut design.candidates];
        for (kind, (places, table)) in lists.into_iter().zip(self.tables).enumerate() {
            let names = names_of(places);
            let rows = table.rows.as_ref().filter(|rows| rows.len() == places.len());
            let lookup = labels.look_up(Named { count: places.len(), rows, names: &names });
            notes.file = table.file.clone();
            lookup.column.into_iter().for_each(|column| notes.used(column));
            for ((index, place), label) in (0..).zip(places).zip(lookup.found) {
                let Some(label) = label else { continue };
                place.name = Some(labels.name(label).to_owned());
                if kind == 0 {
                    ends.depots[label as usize] = Some(index)
                } else {
                    ends.is_site[label as usize] = true
                }
            }
        }
        notes.file = file;
        ends
    }
}

impl Ends {
    fn knows(&self, label: usize) -> bool {
        self.is_site[label] || self.depots[label].or(self.customers[label]).is_some()
    }

    /// Where one name is that of several kinds of place, and no leg is `told`, the first of outbound,
    /// inbound, transfer and direct that fits is meant.
    fn leg(&self, from: usize, to: usize, told: &str) -> Option<Leg> {
        let fits = |leg: &Leg| {
            let leaves =
                if leg.leaves_depot() { self.depots[from].is_some() } else { self.is_site[from] };
            let reaches = if leg.reaches_customer() {
                self.customers[to].is_some()
            } else {
                self.is_site[to]
            };
            leaves
                && reaches
                && (*leg != Leg::Transfer || from != to)
                && (told.is_empty() || told.eq_ignore_ascii_case(leg.name()))
        };
        [Leg::Outbound, Leg::Inbound, Leg::Transfer, Leg::Direct].into_iter().find(fits)
    }
}

/// `lanes` are sorted, each with its row.
fn check_repeats(lanes: &[(Lane, usize)], rows: &SourceRows) -> Result<()> {
    for pair in lanes.windows(2).filter(|pair| pair[0].0.way() == pair[1].0.way()) {
        let (first, second) = (&pair[0].0, &pair[1].0);
        let why = match first.product {
            product if product == second.product => {
                "are for one pair; keep one, or give each a `mode` or a `leg`"
            }
            None if first.capacity.is_some() => {
                "share a pair and a mode, and the one for any product has a `capacity`; give each a `mode`"
            }
            _ => continue,
        };
        return Err(InputError::new(format!("{} {why}", rows.places(&[pair[0].1, pair[1].1]))));
    }
    Ok(())
}

/// Gives each site that has no coordinates those of the customer of its name. Returns whether all
/// places then have some.
pub(super) fn place_sites(problem: &mut Problem, tables: &[Sites; 3]) -> bool {
    let Some(points) = problem.points().filter(|points| !points.positions.is_empty()) else {
        return false;
    };
    let named = (0..points.names.len())
        .filter_map(|it| Some((name_key(points.names.get(it)?), points.positions[it])));
    let (known, mut placed): (HashMap<_, _>, _) = (named.collect(), true);
    let lists = [&mut problem.depots, &mut problem.design.existing, &mut problem.design.candidates];
    for (places, table) in lists.into_iter().zip(tables) {
        for place in places.iter_mut().filter(|place| table.unplaced || place.position[0].is_nan())
        {
            let position = place.name.as_deref().and_then(|name| known.get(&name_key(name)));
            (place.position, placed) =
                (position.copied().unwrap_or_default(), placed && position.is_some());
        }
    }
    placed
}
