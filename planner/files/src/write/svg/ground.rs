//! What lies under the marks: the sea, the land, the service areas, lakes and borders.

use std::collections::{BTreeMap, BTreeSet};

use catchment_geo::Position;
use catchment_geo::basemap::BaseMap;
use catchment_geo::polygon::{Bounds, Ring, crossings};
use maud::{Markup, html};

use super::page::{Page, WIDTH, path};

const SEA: &str = "#dde8f0";
const LAND: &str = "#f6f5f1";
const COAST: &str = "#9aa8b4";
/// Lakes that are shorter than this on the page would be specks.
const LEAST_LAKE: f64 = 7.0;

/// The base map, with its countries in two groups.
pub(super) struct Land {
    base: BaseMap,
    /// The rings of the countries that areas are drawn on, and those of the others.
    home: Vec<Ring>,
    abroad: Vec<Ring>,
}

impl Land {
    /// Areas keep to the countries that hold a `served` place. With no such places, all land counts.
    pub fn of(page: &Page<'_>, served: Vec<Position>) -> Option<Self> {
        let (mut base, rows) = (page.base_map()?, by_row(&served));
        base.lakes.retain(|lake| {
            Bounds::of(lake.iter().copied()).is_some_and(|it| it.extent() > LEAST_LAKE)
        });
        let cell = |at: &Position| at.map(|part| part.round() as i32);
        let cells: BTreeSet<_> = served.iter().map(cell).collect();
        // At the scale of the world, a port lies on its country's very edge.
        let touches = |rings: &[Ring]| {
            page.is_world() && rings.iter().flatten().any(|at| cells.contains(&cell(at)))
        };
        let is_home = |rings: &Vec<Ring>| {
            served.is_empty() || holds_any(rings, &rows, page) || touches(rings)
        };
        let (home, abroad): (Vec<_>, Vec<_>) = base.countries.drain(..).partition(is_home);
        let (mut home, mut abroad) = (home.concat(), abroad.concat());
        // Places on a small island or on the shore may all miss the map's land.
        if home.is_empty() {
            std::mem::swap(&mut home, &mut abroad);
        }
        Some(Self { base, home, abroad })
    }

    /// Whether `hull` holds most of the outline of the countries that areas are drawn on.
    pub fn is_mostly_in(&self, hull: &[Ring]) -> bool {
        let sample: Vec<&Position> = self.home.iter().flatten().step_by(16).collect();
        let is_inside =
            |&&&[x, y]: &&&Position| crossings(hull, y).partition_point(|&it| it < x) % 2 == 1;
        2 * sample.iter().filter(is_inside).count() > sample.len()
    }
}

/// The base map around `areas`, which it cuts to the land.
pub(super) fn under(page: &Page<'_>, Land { base, home, abroad }: &Land, areas: Markup) -> Markup {
    html! {
        defs {
            path #home d=(path(home, true)) vector-effect="non-scaling-stroke" {}
            path #abroad d=(path(abroad, true)) vector-effect="non-scaling-stroke" {}
            clipPath #land { use href="#home" {} }
        }
        rect width=(WIDTH) height=(page.height) fill=(SEA) {}
        g fill=(LAND) { use href="#abroad" {} use href="#home" {} }
        g clip-path="url(#land)" { (areas) }
        g fill="none" stroke=(COAST) pointer-events="none" {
            @if !page.is_world() { path d=(path(&base.borders, false)) stroke-width="0.6" stroke-opacity="0.7" {} }
            g stroke-width=(if page.is_world() { 0.3 } else { 0.7 }) { use href="#abroad" {} use href="#home" {} }
            path d=(path(&base.lakes, true)) fill=(SEA) stroke-width="0.4" pointer-events="fill" {}
        }
    }
}

/// The x of the places in each row of the page.
fn by_row(places: &[Position]) -> BTreeMap<i32, Vec<f64>> {
    let mut rows = BTreeMap::<_, Vec<f64>>::new();
    places.iter().for_each(|&[x, y]| rows.entry(y.round() as i32).or_default().push(x));
    rows
}

/// Whether a country holds a place. One on its very edge may be the neighbour's, and does not count.
fn holds_any(rings: &[Ring], rows: &BTreeMap<i32, Vec<f64>>, page: &Page<'_>) -> bool {
    let Some(bounds) = Bounds::of(rings.iter().flatten().copied()) else { return false };
    let margin = if page.is_world() { 0.0 } else { (bounds.extent() / 30.0).min(2.0) };
    rows.range(bounds.min[1] as i32..=bounds.max[1] as i32 + 1).any(|(&row, xs)| {
        let mut inside: Vec<f64> =
            xs.iter().copied().filter(|x| (bounds.min[0]..bounds.max[0]).contains(x)).collect();
        for y in [-margin, margin].map(|offset| f64::from(row) + offset) {
            let edges = if inside.is_empty() { Vec::new() } else { crossings(rings, y) };
            inside.retain(|x| {
                [x - margin, x + margin]
                    .iter()
                    .all(|x| edges.partition_point(|edge| edge < x) % 2 == 1)
            });
        }
        !inside.is_empty()
    })
}

/// Hatches the `zones` where no terminal may stand.
pub(super) fn exclusions(zones: &[Ring], outline: &[Ring]) -> Markup {
    html! {
        defs {
            pattern #hatch width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)" {
                rect width="1.2" height="6" fill="#5b6875" {}
            }
            @if !outline.is_empty() { clipPath #region { path d=(path(outline, true)) {} } }
        }
        path d=(path(zones, true)) fill="url(#hatch)" opacity="0.6" pointer-events="none"
            clip-path=[(!outline.is_empty()).then_some("url(#region)")] {}
    }
}
