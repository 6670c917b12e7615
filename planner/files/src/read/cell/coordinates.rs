//! Recognises coordinates in cells, and their titles in a header.

use super::title::{Fit, Title};
use super::words::{self, LATITUDE, LENGTH, LONGITUDE, WIDTH};
use super::{angle, number, wkt};

/// What the first and the second coordinate are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    LonLat,
    LatLon,
    Xy,
    Unknown,
}

/// How many coordinates `cell` could hold.
pub(crate) fn coordinates_in(cell: &str) -> usize {
    if !cell.contains(char::is_numeric) {
        0
    } else if wkt::is_wkt(cell) || angle::is_pair(cell) {
        2
    } else {
        usize::from(angle::parse(cell).is_some() || number::parse_either(cell).is_some())
    }
}

/// The pairs of columns whose titles fit coordinates best. Several fit equally well.
pub(crate) fn titled_pairs(header: &[String]) -> Vec<([usize; 2], Order)> {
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
    found.into_iter().map(|(_, columns, order)| (columns, order)).collect()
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
pub(crate) fn order_in(title: &Title) -> Order {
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
