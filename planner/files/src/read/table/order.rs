//! Settles which coordinate is which, and that degrees are degrees.

use catchment_geo::Position;

use super::columns::Columns;
use crate::read::cell::coordinates::Order;
use crate::read::crs::degrees::{fits, inhabited_order, look_like_degrees, swapped};
use crate::read::crs::system::System;
use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;
use crate::read::options::CoordinateKind;
use crate::read::request::Request;
use crate::read::rows::SourceRows;

/// Puts longitude or x first in `positions`, one for each of `rows`, and says what was read.
pub(crate) fn settle(
    positions: &mut [Position],
    order: Order,
    columns: &Columns,
    rows: &SourceRows,
    request: &Request,
    notes: &mut Notes,
) -> Result<System> {
    let written = match columns {
        Columns::Two([first, second], _) => [first.start, second.start],
        _ => [columns.used()[0]; 2],
    };
    let order = match order {
        Order::Unknown => deduce(positions, written, rows, request, notes)?,
        known => known,
    };
    let [first, second] = if order == Order::LatLon {
        positions.iter_mut().for_each(|at| *at = swapped(*at));
        swapped(written)
    } else {
        written
    };
    let [x, y] = if order == Order::Xy { ["x", "y"] } else { ["longitude", "latitude"] };
    let titles = [rows.title(first), rows.title(second)];
    if first == second {
        let [a, b] = if order == Order::LatLon { [y, x] } else { [x, y] };
        notes.found(format!("{a} then {b} in {}", titles[0]));
    } else {
        notes.found(format!("{x} in {}, {y} in {}", titles[0], titles[1]));
        let chosen = &mut notes.chosen;
        let keys = match order {
            Order::Xy => [&mut chosen.x, &mut chosen.y],
            _ => [&mut chosen.lon, &mut chosen.lat],
        };
        keys.into_iter().zip([first, second]).for_each(|(key, c)| *key = Some(rows.key(c)));
    }
    if order == Order::Xy || request.is_planar() {
        return Ok(System::Plain);
    }
    check_degrees(positions, [first, second], rows).map(|()| System::Degrees)
}

/// The flags that read `lon` as longitude and `lat` as latitude, with `lon` first if they are one.
fn flags(rows: &SourceRows, [lon, lat]: [usize; 2]) -> String {
    let [lon, lat] = [lon, lat].map(|column| format!("{:?}", rows.key(column)));
    let [lon, lat] = [&lon, &lat].map(|name| match name.trim_matches('"') {
        bare if bare.chars().all(|c| c.is_alphanumeric() || c == '_') => bare,
        _ => name,
    });
    if lon == lat {
        format!("--lon {lon} if longitude comes first, or --lat {lat} if latitude does")
    } else {
        format!("--lon {lon} --lat {lat}")
    }
}

/// The order of coordinates that have no titles to go by.
fn deduce(
    positions: &[Position],
    columns: [usize; 2],
    rows: &SourceRows,
    request: &Request,
    notes: &mut Notes,
) -> Result<Order> {
    let turned: Vec<Position> = positions.iter().copied().map(swapped).collect();
    let told = request.coordinates == Some(CoordinateKind::Geographic);
    let could_be = |positions: &[Position]| {
        !request.is_planar()
            && positions.iter().copied().all(fits)
            && (told || look_like_degrees(positions))
    };
    let order = match (could_be(positions), could_be(&turned)) {
        (false, false) => return Ok(Order::Xy),
        (true, false) => return Ok(Order::LonLat),
        (false, true) => return Ok(Order::LatLon),
        (true, true) => inhabited_order(positions),
    };
    let ways = if columns[0] == columns[1] {
        flags(rows, columns)
    } else {
        format!("{} or {}", flags(rows, columns), flags(rows, swapped(columns)))
    };
    let Some(as_written) = order else {
        return Err(InputError::new(format!(
            "does not say which coordinate is the latitude; pass {ways} (or the keys of the same \
             names), or --coordinates planar"
        )));
    };
    notes.warn(format!(
        "does not say which coordinate is the latitude, so the order was taken that puts its \
         places where people live; to be sure, pass {ways}"
    ));
    Ok(if as_written { Order::LonLat } else { Order::LatLon })
}

fn check_degrees(positions: &[Position], [lon, lat]: [usize; 2], rows: &SourceRows) -> Result<()> {
    let Some(row) = positions.iter().position(|&at| !fits(at)) else { return Ok(()) };
    let wrong = positions.iter().filter(|&&at| !fits(at)).count();
    let column = if fits([positions[row][0], 0.0]) { lat } else { lon };
    let complaint = if positions.iter().all(|&at| fits(swapped(at))) && 5 * wrong > positions.len()
    {
        format!(
            "is no latitude, so longitude and latitude seem swapped; pass {}",
            flags(rows, [lat, lon])
        )
    } else if 2 * wrong > positions.len() {
        "is not in degrees, and looks like a projected coordinate such as UTM metres; pass \
         --coordinates planar (key `coordinates`) to use it as it is"
            .to_owned()
    } else {
        "is out of range for degrees; see if the row has lost a decimal mark, or has longitude and \
         latitude swapped"
            .to_owned()
    };
    Err(rows.bad_cell(row, column, &complaint))
}
