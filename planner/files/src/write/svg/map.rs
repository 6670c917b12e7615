//! Puts the layers of the map together.

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, Ring};
use catchment_study::answer::{Answer, TerminalRow};
use catchment_study::evaluation::Evaluation;
use catchment_study::solution::Site;
use catchment_study::wording::{figure, printable};
use maud::{Markup, html};

use super::ground::{self, Land};
use super::key::{INK, LEGEND_HEIGHT, Mark, PALETTE, legend, mark};
use super::labels::{Labels, TYPE_SIZE};
use super::page::{Page, WIDTH, path, rounded};
use super::{dots, movements, roads};
use crate::write::areas::{self, Areas};
use crate::write::table::shortened;
use crate::write::tables::{self, title};

/// Only this many of the largest terminals are labelled, and this many of those whatever it takes.
const MOST_LABELS: usize = 60;
const SURE_LABELS: usize = 20;
/// With more unused candidates than this, their marks would hide the map.
const MOST_CANDIDATES: usize = 1000;
const CREDIT: &str = "Map: Natural Earth. Places: GeoNames, CC BY 4.0.";
const ROAD_CREDIT: &str = "Roads: © OpenStreetMap contributors, ODbL. ";

pub(in crate::write) struct Map<'m> {
    page: Page<'m>,
    pub svg: Markup,
    /// One for each terminal.
    pub markers: Vec<Marker>,
    /// Each with its label, as are the sites that close.
    pub depots: Vec<(Position, String)>,
    pub closed: Vec<(Position, String)>,
    pub candidates: Vec<Position>,
    /// The square of a customer's radius for each unit of its demand.
    pub dot_size: f64,
}

/// A terminal on the page.
pub(in crate::write) struct Marker {
    pub at: Position,
    pub radius: f64,
    /// An index into the palette.
    pub colour: usize,
    pub label: String,
    /// It is open today.
    pub stays: bool,
}

impl<'m> Map<'m> {
    /// `before` is the network that it takes the place of. Without coordinates there is no map.
    pub fn of(design: &Evaluation<'m>, answer: &Answer, before: Option<&Answer>) -> Option<Self> {
        if design.prepared.problem.coordinates.is_absent() {
            return None;
        }
        let (prepared, page) = (design.prepared, Page::of(design));
        let (problem, plane) = (&prepared.problem, &prepared.plane);
        let outline =
            page.rings(problem.region.as_deref().unwrap_or_default(), plane.region_rings());
        let places: Vec<Position> = design.terminals.iter().map(|it| page.place(it.at)).collect();
        let dots = dots::of(design, &page);
        let served = dots.iter().map(|dot| dot.at).chain(places.iter().copied());
        let land = Land::of(&page, served.filter(|_| problem.region.is_none()).collect());
        // In a study of whole countries, a hull would only cut off their corners.
        let is_national =
            problem.region.is_none() && land.as_ref().is_some_and(|it| it.is_mostly_in(&outline));
        let areas = on_page(design, &page, if is_national { &[] } else { &outline });
        let view = Bounds::of(page.bounds().ring().into_iter().map(|at| page.in_plane(at)));
        let mut road_map = view.map(|view| design.road_map(view)).unwrap_or_default();
        let has_movements = design.network.is_some() || !design.routes().is_empty();
        for line in road_map.lines.iter_mut().filter(|_| has_movements) {
            (line.terminal, line.is_route) = (None, false);
        }
        let labelled = |at: Position, name: &str| {
            Some((page.place(at), shortened(name, 28))).filter(|it| page.shows(it.0))
        };
        let is_gone = |name: &String| answer.terminals.iter().all(|row| row.name != *name);
        let is_unused = |site| design.solution.terminals.iter().all(|it| it.site != site);
        let closed: Vec<_> = match before {
            Some(before) => {
                let gone = before.terminals.iter().filter(|row| is_gone(&row.name));
                gone.filter_map(|row| labelled(plane.forward(row.position), &row.name)).collect()
            }
            None => {
                let existing = (0..).zip(problem.design.existing.iter().zip(&prepared.existing));
                let gone = existing.filter(|&(index, _)| is_unused(Site::Existing(index)));
                gone.filter_map(|(_, (site, &at))| {
                    labelled(at, site.name.as_deref().unwrap_or_default())
                })
                .collect()
            }
        };
        let depots = problem.depots.iter().zip(&prepared.depots);
        let depots = depots
            .filter_map(|(depot, &at)| labelled(at, depot.name.as_deref().unwrap_or_default()))
            .collect();
        let colours =
            dots::colours(&places, &[&areas.neighbours[..], &road_map.neighbours].concat());
        let has_room = prepared.candidates.len() <= MOST_CANDIDATES;
        let candidates = (0..)
            .zip(&prepared.candidates)
            .filter(|&(index, _)| has_room && is_unused(Site::Candidate(index)))
            .map(|(_, &at)| page.place(at))
            .filter(|&at| page.shows(at))
            .collect();
        let mut map = Self {
            svg: html! {},
            markers: markers(answer, before, &places, &colours),
            depots,
            closed,
            candidates,
            dot_size: dots::size(&dots),
            page,
        };
        let has_areas = areas.polygons.iter().any(|parts| !parts.is_empty());
        let ground = html! {
            (map.ground(design, answer, &areas, &outline, land.as_ref()))
            @if !road_map.lines.is_empty() { (roads::draw(&road_map, &map.page, &colours)) }
            @else if !has_areas && !has_movements { (dots::spokes(&dots, &places, &colours)) }
            @if let Some(network) = &design.network { (movements::flows(design, network, &map.page)) }
            @if !design.routes().is_empty() { (movements::routes(design, &map.page, &colours)) }
        };
        map.svg = map.document(design, answer, ground, dots::draw(&dots, &colours));
        Some(map)
    }

    /// From the plane to the page.
    pub fn place(&self, at: Position) -> Position {
        self.page.place(at)
    }

    /// The width and the height, without the legend.
    pub fn size(&self) -> [f64; 2] {
        self.page.bounds().max
    }

    /// Units of the page in one of distance, where one scale holds.
    pub fn scale(&self) -> Option<f64> {
        (!self.page.is_world()).then_some(self.page.scale)
    }

    fn document(
        &self,
        design: &Evaluation<'_>,
        answer: &Answer,
        ground: Markup,
        dots: Markup,
    ) -> Markup {
        let (problem, height) = (&design.prepared.problem, self.page.height + LEGEND_HEIGHT);
        let any = |stays| self.markers.iter().any(|marker| marker.stays == stays);
        let is_change = !self.closed.is_empty();
        let entries = [
            (Mark::Terminal, if is_change { "Opens" } else { "Terminal" }, any(false)),
            (Mark::Existing, if is_change { "Stays" } else { "Existing" }, any(true)),
            (Mark::Closed, "Closes", is_change),
            (Mark::Depot, "Depot", !self.depots.is_empty()),
            (Mark::Candidate, "Unused site", !self.candidates.is_empty()),
            (Mark::Demand, "Demand", !design.prepared.customers.is_empty()),
            (Mark::Unserved, "Not served", design.unserved().next().is_some()),
            (Mark::Zone, "Excluded", !problem.exclude.is_empty()),
        ];
        let entries: Vec<_> =
            entries.into_iter().filter(|it| it.2).map(|it| (it.0, it.1)).collect();
        let is_from_osm =
            problem.travel.roads.as_ref().is_some_and(|roads| roads.network.has_turns());
        let credits = [(ROAD_CREDIT, is_from_osm), (CREDIT, problem.coordinates.is_geographic())];
        let credit = &credits.iter().filter(|it| it.1).map(|it| it.0).collect::<String>();
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (height) } width=(WIDTH) height=(height)
                role="img" font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif" font-size=(TYPE_SIZE) fill=(INK) {
                title { (title(problem)) ": " (tables::headline(answer)) }
                rect width="100%" height="100%" fill="#fff" {}
                g #ground stroke-linejoin="round" { (ground) }
                g.still pointer-events="none" { (dots) (self.marks(answer)) }
                (legend(&self.page, &entries, problem.coordinates.unit_name(), credit))
            }
        }
    }

    fn ground(
        &self,
        design: &Evaluation<'_>,
        answer: &Answer,
        areas: &Areas,
        outline: &[Ring],
        land: Option<&Land>,
    ) -> Markup {
        let (problem, page) = (&design.prepared.problem, &self.page);
        let rows = areas.polygons.iter().zip(&answer.terminals).zip(&self.markers).enumerate();
        let rim = rounded((15.0 / (self.markers.len() as f64).sqrt()).clamp(0.1, 1.2));
        let areas = html! { g stroke="#fff" stroke-width=(rim) {
            @for (index, ((parts, row), marker)) in rows.filter(|it| !it.1.0.0.is_empty()) {
                path.area data-terminal=(index) d=(path(parts.iter().flatten(), true)) fill=(PALETTE[marker.colour].0) {
                    title { (printable(&row.name)) ": demand " (figure(row.service.demand)) }
                }
            }
        } };
        let zones = page.rings(&problem.exclude, design.prepared.plane.exclude_rings());
        html! {
            @if let Some(land) = land { (ground::under(page, land, areas)) } @else { (areas) }
            @if !zones.is_empty() { (ground::exclusions(&zones, outline)) }
            // A hull is only where terminals may stand, so it is not drawn like a border.
            @if problem.region.is_some() {
                path d=(path(outline, true)) fill="none" stroke="#5b6875" stroke-width="0.8" pointer-events="none" {}
            }
        }
    }

    /// Where names compete for room, the larger terminal gets its own.
    fn marks(&self, answer: &Answer) -> Markup {
        let order = tables::by_size(answer);
        let marks = || order.iter().map(|&index| &self.markers[index]);
        let others = || self.depots.iter().chain(&self.closed);
        let depots = others().map(|it| (it.0, 7.0));
        let in_the_way = marks().take(5 * MOST_LABELS).map(|it| (it.at, it.radius)).chain(depots);
        let mut labels = Labels::new(self.page.bounds(), in_the_way);
        let placed = marks().take(MOST_LABELS).enumerate().filter_map(|(rank, marker)| {
            let is_sure = rank < SURE_LABELS;
            Some((
                (marker.at, &marker.label),
                labels.place(&marker.label, (marker.at, marker.radius), is_sure)?,
            ))
        });
        let mut placed: Vec<_> = placed.collect();
        for (at, text) in others().filter(|it| !it.1.is_empty()).take(MOST_LABELS) {
            placed.extend(labels.place(text, (*at, 9.0), false).map(|label| ((*at, text), label)));
        }
        let leaders: Vec<Ring> =
            placed.iter().filter_map(|(it, label)| Some(vec![it.0, label.leader?])).collect();
        html! {
            @for &at in &self.candidates { (mark(Mark::Candidate, at, 4.5)) }
            @for (at, _) in &self.depots { (mark(Mark::Depot, *at, 7.0)) }
            @for (at, _) in &self.closed { (mark(Mark::Closed, *at, 5.5)) }
            path d=(path(&leaders, false)) stroke=(INK) stroke-width="0.8" {}
            @for marker in marks() {
                (mark(if marker.stays { Mark::Existing } else { Mark::Terminal }, marker.at, marker.radius))
            }
            g.labels font-weight="600" stroke="#fff" stroke-width="3" stroke-opacity="0.85" stroke-linejoin="round" paint-order="stroke" {
                @for ((_, name), label) in placed {
                    text x=(rounded(label.at[0])) y=(rounded(label.at[1])) text-anchor=(label.anchor) { (name) }
                }
            }
        }
    }
}

/// The areas within `outline`; or without one, all over the page.
fn on_page(design: &Evaluation<'_>, page: &Page<'_>, outline: &[Ring]) -> Areas {
    // Areas are cut to anticlockwise rings, and the page is upside down.
    let mut region: Vec<Ring> =
        outline.iter().map(|ring| ring.iter().rev().copied().collect()).collect();
    region.extend(outline.is_empty().then(|| Bounds::ring(&page.bounds())));
    areas::of(design, &[region], page.plane_scale(), |at| page.place(at), |at| page.in_plane(at))
}

/// The area of a terminal's mark grows with its demand.
fn markers(
    answer: &Answer,
    before: Option<&Answer>,
    places: &[Position],
    colours: &[usize],
) -> Vec<Marker> {
    let largest = answer.terminals.iter().map(|row| row.service.demand).fold(0.0, f64::max);
    let radius = (60.0 / (places.len() as f64).sqrt()).clamp(0.3, 7.5);
    let marker = |(index, row): (usize, &TerminalRow)| Marker {
        at: places[index],
        radius: radius * (0.5 + 0.5 * tables::part_of(row.service.demand, largest).sqrt()),
        colour: colours[index],
        label: shortened(&row.name, 28),
        stays: before
            .map_or(row.existing, |it| it.terminals.iter().any(|other| other.name == row.name)),
    };
    answer.terminals.iter().enumerate().map(marker).collect()
}
