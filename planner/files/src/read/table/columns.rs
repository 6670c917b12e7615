//! The columns that say where each row lies, from flags or from their titles.

use std::ops::Range;

use super::address_columns::AddressColumns;
use crate::read::cell::coordinates::{Order, titled_pairs};
use crate::read::cell::title::Title;
use crate::read::error::{InputError, Result, listed, nearest, quoted};
use crate::read::options::Reading;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Columns {
    /// A coordinate may run on into columns of minutes, seconds and hemisphere.
    Two([Range<usize>; 2], Order),
    Pair(usize, Order),
    Wkt(usize),
    Address(AddressColumns),
}

impl Columns {
    pub fn two(columns: [usize; 2], order: Order) -> Self {
        Self::Two(columns.map(|column| column..column + 1), order)
    }

    pub fn used(&self) -> Vec<usize> {
        match self {
            Self::Two(ranges, _) => ranges.iter().cloned().flatten().collect(),
            Self::Pair(column, _) | Self::Wkt(column) => vec![*column],
            Self::Address(columns) => columns.used(),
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
                return Err(InputError::new(
                    "name two columns with --lon and --lat or with --x and --y, or one with --wkt; \
                     for a pair in one cell, give only the flag of the coordinate that comes first",
                ));
            }
        }))
    }

    /// The two columns whose titles fit coordinates best, if any do.
    pub fn titled(header: &[String]) -> Result<Option<Self>> {
        let found = titled_pairs(header);
        match found[..] {
            [] => Ok(None),
            [(columns, order)] => Ok(Some(Self::two(columns, order))),
            [(_, order), ..] => {
                let mut columns: Vec<usize> = found.iter().flat_map(|pair| pair.0).collect();
                columns.sort_unstable();
                columns.dedup();
                let flags = if order == Order::Xy { "--x and --y" } else { "--lon and --lat" };
                Err(InputError::new(format!(
                    "has several pairs of coordinates ({}); choose with {flags}, or the keys of \
                     the same names",
                    listed(columns.iter().map(|&column| header[column].as_str()))
                )))
            }
        }
    }
}

/// As [`find`], for a key that may also be `none`.
pub(crate) fn find_or_none(header: &[String], key: &str, name: &str) -> Result<Option<usize>> {
    if name == "none" { Ok(None) } else { find(header, key, name).map(Some) }
}

/// The column that `--flag name` means: by its title, loosely spelt, or by its number from 1.
pub(crate) fn find(header: &[String], flag: &str, name: &str) -> Result<usize> {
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
        ([first, second, ..], _) => Err(InputError::new(format!(
            "has more than one column {}; give --{flag} (key `{flag}`) its number, {} or {}",
            quoted(name),
            first + 1,
            second + 1
        ))),
        ([], None) => Err(InputError::new(match nearest(name, titles.clone()) {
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
