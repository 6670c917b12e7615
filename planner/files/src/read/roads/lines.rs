//! Roads from the lines of a vector file, with their columns of speed, direction and class.

use catchment_geo::roads::{Grid, Network, Surface, Traffic};

use super::keys::RoadKeys;
use super::profile::kind_of;
use super::speeds::{self, MILE_KM, Speeds, UNCLASSED, is_class};
use crate::read::cell::title::Title;
use crate::read::cell::words::is_in;
use crate::read::error::Result;
use crate::read::format::Features;
use crate::read::notes::{Notes, counted};
use crate::read::rows::SourceRows;
use crate::read::table::columns;

const SPEED: &str = "speed maxspeed kph kmh mph vitesse velocidad geschwindigkeit";
const CLASS: &str = "highway fclass class type roadclass";
/// OpenStreetMap's classes that are not driven. A class that is in neither list is.
const NOT_DRIVEN: &str = "footway path cycleway bridleway steps pedestrian track track_grade1 \
    track_grade2 track_grade3 track_grade4 track_grade5 busway bus_guideway construction proposed \
    abandoned platform corridor raceway elevator";

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Both,
    Along,
    Against,
    Closed,
}

struct Columns<'a> {
    rows: &'a SourceRows,
    /// With the km/h in its unit.
    speed: Option<(usize, f32)>,
    /// The speeds are limits, as in a file that was made from OpenStreetMap.
    limits: bool,
    one_way: Option<usize>,
    /// B, F and T are both ways, from and to. Without any B, they are false and true.
    has_b: bool,
    /// FT, TF and N are along, against and closed. Without the first two, N is no.
    has_ft: bool,
    class: Option<usize>,
}

/// The network of `features`, whose lines are on `surface` already.
pub(super) fn network(
    features: &Features,
    surface: Surface,
    keys: &RoadKeys,
    speeds: &Speeds,
    notes: &mut Notes,
) -> Result<Network> {
    let columns = Columns::find(&features.rows, keys, notes)?;
    let vertices = features.shapes.iter().flat_map(|shape| &shape.lines).flatten();
    let grid = Grid::around(surface, vertices.copied());
    let (mut network, mut closed, mut assumed) = (Network::new(grid), 0, 0);
    let has_classes = (0..features.rows.len()).any(|row| !columns.class(row).is_empty());
    let mut unclassed = 0;
    for (row, shape) in features.shapes.iter().enumerate().filter(|row| !row.1.lines.is_empty()) {
        let class = columns.class(row);
        if has_classes && class.is_empty() {
            unclassed += 1;
            continue;
        }
        let direction = columns.direction(row)?;
        if direction == Direction::Closed || is_in(NOT_DRIVEN, class) {
            closed += 1;
            continue;
        }
        let written = columns.speed(row)?;
        let speed = match written {
            Some(_) if !(columns.limits && is_class(class)) => written,
            limit => speeds.with_junctions(class, limit).or(speeds.set_for(class)),
        };
        assumed += usize::from(speed.is_none());
        let (speed, one_way) = (speed.unwrap_or(UNCLASSED), direction != Direction::Both);
        let traffic = Traffic::new(kind_of(class), speed, one_way);
        for line in &shape.lines {
            let points = line.iter().map(|&at| grid.point(at));
            match direction {
                Direction::Against => network.push(points.rev(), traffic),
                _ => network.push(points, traffic),
            }
        }
    }
    let others = features.shapes.iter().filter(|shape| shape.lines.is_empty()).count();
    for (count, said) in [
        (others, "left out as not lines".to_owned()),
        (unclassed, "left out as having no class".to_owned()),
        (closed, "left out as not driven".to_owned()),
        (assumed, format!("with no speed taken at {UNCLASSED} km/h")),
    ] {
        if count > 0 {
            notes.found(format!("{} {said}", counted(count, "feature")));
        }
    }
    Ok(network)
}

impl<'a> Columns<'a> {
    fn find(rows: &'a SourceRows, keys: &RoadKeys, notes: &mut Notes) -> Result<Self> {
        let titles: Vec<Title> = rows.header().iter().map(|title| Title::new(title)).collect();
        let column = |key, name: &Option<String>, guess: Option<usize>| match name {
            Some(name) => columns::find_or_none(rows.header(), key, name),
            None => Ok(guess),
        };
        let is_limit = |column: usize| titles[column].has("maxspeed max limit");
        let speeds = (0..titles.len()).filter(|&column| titles[column].has(SPEED));
        let speed =
            column("speed_column", &keys.speed_column, speeds.min_by_key(|&at| is_limit(at)))?;
        let says_direction = |title: &Title| {
            title.has("oneway")
                || title.has("one") && title.has("way")
                || title.has("dir") && title.has("travel")
        };
        let guess = titles.iter().position(says_direction);
        let one_way = column("oneway_column", &keys.oneway_column, guess)?;
        let class =
            CLASS.split(' ').find_map(|word| titles.iter().position(|title| title.has(word)));
        let holds = |values: &[&str]| {
            let mut cells = one_way.iter().flat_map(|&column| rows.column(column));
            cells.any(|cell| values.iter().any(|it| cell.eq_ignore_ascii_case(it)))
        };
        let in_mph = speed.is_some_and(|column| titles[column].has("mph"));
        let speeds = if in_mph { "mph" } else { "km/h" };
        for (what, column) in [(speeds, speed), ("directions", one_way), ("classes", class)] {
            notes.findings.extend(column.map(|column| format!("{what} in {}", rows.title(column))));
        }
        Ok(Self {
            rows,
            speed: speed.map(|column| (column, if in_mph { MILE_KM } else { 1.0 })),
            limits: keys.speed_column.is_none() && speed.is_some_and(is_limit),
            one_way,
            has_b: holds(&["b"]),
            has_ft: holds(&["ft", "tf"]),
            class,
        })
    }

    fn class(&self, row: usize) -> &str {
        self.class.map_or("", |column| self.rows.cell(row, column).trim())
    }

    /// An empty cell or a zero is a speed that is not known, as is a limit in unknown words.
    fn speed(&self, row: usize) -> Result<Option<f32>> {
        let Some((column, unit)) = self.speed else { return Ok(None) };
        let cell = self.rows.cell(row, column).trim();
        let speed = if self.limits { speeds::limit(cell, unit) } else { speeds::parse(cell, unit) };
        if speed.is_some() || self.limits || cell.is_empty() || cell.parse() == Ok(0.0) {
            return Ok(speed);
        }
        let complaint = "is not a speed; give a number above zero, or set `travel.speed_column`";
        Err(self.rows.bad_cell(row, column, complaint))
    }

    fn direction(&self, row: usize) -> Result<Direction> {
        let Some(column) = self.one_way else { return Ok(Direction::Both) };
        let cell = self.rows.cell(row, column).trim().to_ascii_lowercase();
        Ok(match cell.strip_suffix(".0").unwrap_or(&cell) {
            "f" if self.has_b => Direction::Along,
            "t" if self.has_b => Direction::Against,
            "n" if self.has_ft => Direction::Closed,
            "reversible" => Direction::Closed,
            "" | "no" | "n" | "false" | "f" | "0" | "b" | "both" | "alternating" => Direction::Both,
            "yes" | "y" | "true" | "t" | "1" | "ft" | "forward" => Direction::Along,
            "-1" | "tf" | "reverse" | "backward" => Direction::Against,
            _ => {
                let complaint =
                    "is not a direction; give yes, no or -1, or set `travel.oneway_column`";
                return Err(self.rows.bad_cell(row, column, complaint));
            }
        })
    }
}
