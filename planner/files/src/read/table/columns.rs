//! The columns that say where each row lies, from flags or from their titles.

use std::ops::Range;

use super::title::{Fit, Title};
use super::words::{self, LATITUDE, LENGTH, LONGITUDE, WIDTH};
use crate::read::error::{Fault, Result, listed, quoted};
use crate::read::flags::Reading;
use crate::read::problem_file::nearest;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Columns {
    /// A coordinate may run on into columns of minutes, seconds and hemisphere.
    Two([Range<usize>; 2], Order),
    Pair(usize, Order),
    Wkt(usize),
}

/// What the first and the second coordinate are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    LonLat,
    LatLon,
    Xy,
    Unknown,
}

impl Columns {
    pub fn two(columns: [usize; 2], order: Order) -> Self {
        Self::Two(columns.map(|column| column..column + 1), order)
    }

    pub fn used(&self) -> Vec<usize> {
        match self {
            Self::Two(ranges, _) => ranges.iter().cloned().flatten().collect(),
            Self::Pair(column, _) | Self::Wkt(column) => vec![*column],
        }
    }

    /// The columns that the flags name, if they name any.
    pub fn flagged(header: &[String], reading: &Reading) -> Result<Option<Self>> {
        let find = |flag, name: &Option<String>| {
            name.as_deref().map(|name| find(header, flag, name)).transpose()
        };
        let degrees = (find("lon", &reading.lon)?, find("lat", &reading.lat)?);
        let planar = (find("x", &reading.x)?, find("y", &reading.y)?);
        Ok(Some(match (degrees, planar, find("wkt", &reading.wkt)?) {
            ((None, None), (None, None), None) => return Ok(None),
            ((None, None), (None, None), Some(column)) => Self::Wkt(column),
            ((Some(lon), Some(lat)), (None, None), None) if lon != lat => {
                Self::two([lon, lat], Order::LonLat)
            }
            ((None, None), (Some(x), Some(y)), None) if x != y => Self::two([x, y], Order::Xy),
            ((Some(column), None), (None, None), None) => Self::Pair(column, Order::LonLat),
            ((None, Some(column)), (None, None), None) => Self::Pair(column, Order::LatLon),
            ((None, None), (Some(column), None), None) => Self::Pair(column, Order::Xy),
            _ => {
                return Err(Fault::Invalid.because(
                    "name two columns with --lon and --lat or with --x and --y, or one with --wkt; \
                     for a pair in one cell, give only the flag of the coordinate that comes first",
                ));
            }
        }))
    }

    /// The two columns whose titles fit coordinates best, if any do.
    pub fn titled(header: &[String]) -> Result<Option<Self>> {
        let titles: Vec<Title> = header.iter().map(|text| Title::new(text)).collect();
        let mut found = Vec::new();
        for (lists, order, shortest, ceiling) in [
            ([LONGITUDE, LATITUDE], Order::LonLat, 3, Fit::Whole),
            ([words::X, words::Y], Order::Xy, 6, Fit::Whole),
            ([LENGTH, WIDTH], Order::LonLat, 9, Fit::Part),
        ] {
            let [first, second] = [0, 1].map(|axis| fitting(&titles, lists, axis, shortest));
            for (&(a, fit_a), &(b, fit_b)) in
                first.iter().flat_map(|a| second.iter().map(move |b| (a, b)))
            {
                let fit = fit_a.min(fit_b).min(ceiling);
                let alike = titles[a].others(lists[0]) == titles[b].others(lists[1]);
                let rank = (fit > Fit::Part, alike, order == Order::LonLat, fit);
                found.extend((a != b).then_some((rank, [a, b], order)));
            }
        }
        let best = found.iter().map(|pair| pair.0).max();
        found.retain(|pair| Some(pair.0) == best);
        match found[..] {
            [] => Ok(None),
            [(_, columns, order)] => Ok(Some(Self::two(columns, order))),
            [(_, _, order), ..] => {
                let mut columns: Vec<usize> = found.iter().flat_map(|pair| pair.1).collect();
                columns.sort_unstable();
                columns.dedup();
                let flags = if order == Order::Xy { "--x and --y" } else { "--lon and --lat" };
                Err(Fault::Ambiguous.because(format!(
                    "has several pairs of coordinates ({}); choose with {flags}, or the keys of \
                     the same names",
                    listed(columns.iter().map(|&column| header[column].as_str()))
                )))
            }
        }
    }
}

/// The first few columns whose titles fit one axis and not the other.
fn fitting(titles: &[Title], lists: [&str; 2], axis: usize, shortest: usize) -> Vec<(usize, Fit)> {
    let fit = |(column, title): (usize, &Title)| {
        let fit = title.fit(lists[axis], shortest)?;
        (!title.has(lists[1 - axis])).then_some((column, fit))
    };
    titles.iter().enumerate().filter_map(fit).take(32).collect()
}

/// The order that the title of a column of pairs gives, such as `lat_lon`.
pub(super) fn order_in(title: &Title) -> Order {
    match (title.find(LONGITUDE), title.find(LATITUDE)) {
        (Some(lon), Some(lat)) if lon < lat => Order::LonLat,
        (Some(_), Some(_)) => Order::LatLon,
        _ if title.has(words::LON_LAT) => Order::LonLat,
        _ if title.has(words::LAT_LON) => Order::LatLon,
        _ if title.has(words::XY) => Order::Xy,
        _ if title.find("x").zip(title.find("y")).is_some_and(|(x, y)| x < y) => Order::Xy,
        _ => Order::Unknown,
    }
}

/// The column that `--flag name` means: by its title, loosely spelt, or by its number from 1.
pub(in crate::read) fn find(header: &[String], flag: &str, name: &str) -> Result<usize> {
    let wanted = Title::new(name);
    let those = |same: &dyn Fn(&String) -> bool| -> Vec<usize> {
        (0..header.len()).filter(|&column| same(&header[column])).collect()
    };
    let mut columns = those(&|title| title == name);
    if columns.is_empty() && !wanted.is_empty() {
        columns = those(&|title| title.eq_ignore_ascii_case(name) || Title::new(title) == wanted);
    }
    let number = name.parse::<usize>().ok().filter(|number| (1..=header.len()).contains(number));
    let titles = header.iter().map(String::as_str);
    match (&columns[..], number) {
        ([column], _) => Ok(*column),
        ([], Some(number)) => Ok(number - 1),
        ([first, second, ..], _) => Err(Fault::Ambiguous.because(format!(
            "has more than one column {}; give --{flag} (key `{flag}`) its number, {} or {}",
            quoted(name),
            first + 1,
            second + 1
        ))),
        ([], None) => Err(Fault::Invalid.because(match nearest(name, titles.clone()) {
            Some(near) => format!(
                "has no column {} for --{flag} (key `{flag}`); the nearest is {}, among {}",
                quoted(name),
                quoted(near),
                listed(titles)
            ),
            None => format!("has no columns at all, so leave out --{flag} (key `{flag}`)"),
        })),
    }
}
