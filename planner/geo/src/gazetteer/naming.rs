//! The names that a person would give to a position.

use std::collections::HashMap;

use rayon::prelude::*;

use super::country::{Country, TIERS};
use super::found::km;
use super::towns::Town;
use crate::Position;
use crate::archive::Block;
use crate::polygon::Bounds;
use crate::projection::wrap_longitude;

/// No town is a name for a place farther than this.
const FARTHEST_KM: f64 = 200.0;
/// No village is, farther than this; and none has more people.
const FARTHEST_VILLAGE_KM: f64 = 40.0;
const MOST_VILLAGERS: f64 = 5000.0;
/// A town's radius is this times the root of its people: that of a disk with 2,200 to the km².
const RADIUS_KM: f64 = 0.012;
/// A town is part of a city that is this many times as large, if it lies within the city's radius.
const SUBURB_RATIO: f64 = 3.0;
/// A position is far from a town beyond this from its edge.
const FAR_KM: f64 = 40.0;
const MOST_NAMES: usize = 12;
const DEGREE_KM: f64 = 111.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Namesake {
    pub name: &'static str,
    /// The city that it is a part of, if it is one.
    pub part_of: Option<&'static str>,
    pub state: &'static str,
    /// The side of the place, or of its city, that the position lies on; none near its centre.
    pub side: Option<&'static str>,
    /// How strong the position's claim to the name is.
    pub claim: f64,
    /// The position is only near the place, and nobody would say that it is in it.
    pub is_far: bool,
    /// The position lies in the place even if that is as dense as an inner district.
    pub is_central: bool,
}

fn radius_km(town: &Town) -> f64 {
    RADIUS_KM * libm::sqrt(town.people)
}

fn side(town: &Town, at: Position) -> Option<&'static str> {
    let points =
        ["North", "Northeast", "East", "Southeast", "South", "Southwest", "West", "Northwest"];
    let east = wrap_longitude(at[0] - town.at[0]) * libm::cos(at[1].to_radians());
    let eighths = libm::round(libm::atan2(east, at[1] - town.at[1]).to_degrees() / 45.0);
    (km(town.at, at) > radius_km(town) / 5.0).then(|| points[(eighths + 8.0) as usize % 8])
}

/// For each position, its names with the best first. A position comes with the distance, in km, at
/// which a city gives way to the village that it lies in. That grows with the scale of the map.
pub fn namesakes(places: &[(Position, f64)]) -> Vec<Vec<Namesake>> {
    let names = |near: &mut Neighbourhoods, &(at, scale_km): &_| near.namesakes(at, scale_km);
    places.par_iter().with_min_len(4).map_init(Neighbourhoods::default, names).collect()
}

/// Unpacks the towns around a box ahead of [`namesakes`], for a thread that has nothing else to do.
pub fn unpack_towns(Bounds { min, max }: Bounds) {
    let margin = FARTHEST_KM / DEGREE_KM;
    let window = Bounds { min: min.map(|it| it - margin), max: max.map(|it| it + margin) };
    countries_in(0, window).for_each(|country| _ = (country.runs(0), country.states()));
}

fn countries_in(tier: usize, window: Bounds) -> impl Iterator<Item = &'static Country> {
    let codes = Block::of_kind(TIERS[tier]).filter(Block::reaching(window)).map(Block::code);
    codes.filter_map(Country::of_code)
}

/// The country of the town nearest to a position, if any is near.
pub fn country_near(at: Position) -> Option<&'static Country> {
    Neighbourhoods::default().country(at)
}

/// The distance from `at`, where a degree of longitude is `narrowing` of one of latitude.
fn away_km(town: &Town, at: Position, narrowing: f64) -> f64 {
    let (east, north) = (wrap_longitude(town.at[0] - at[0]) * narrowing, town.at[1] - at[1]);
    DEGREE_KM * (east * east + north * north).sqrt()
}

/// The towns that may name a place, for each tier, square degree and country that has been asked for.
#[derive(Default)]
struct Neighbourhoods(HashMap<Asked, Vec<Neighbour>>);

type Asked = (usize, [i32; 2], Option<*const Country>);

type Neighbour = (&'static Town, &'static Country);

impl Neighbourhoods {
    /// With `only`, no other country is unpacked.
    fn around(&mut self, tier: usize, at: Position, only: Option<&Country>) -> &[Neighbour] {
        let square = at.map(|degrees| libm::floor(degrees) as i32);
        self.0.entry((tier, square, only.map(std::ptr::from_ref))).or_insert_with(|| {
            let [lon, lat] = square.map(|corner| f64::from(corner) + 0.5);
            let up = [FARTHEST_KM, FARTHEST_VILLAGE_KM][tier] / DEGREE_KM;
            let across = 0.5 + up / libm::cos((lat.abs() + up).min(89.0).to_radians());
            let window =
                Bounds { min: [lon - across, lat - up - 0.5], max: [lon + across, lat + up + 0.5] };
            let inside = |town: &&Town| {
                let east = (town.at[0] - lon).abs();
                (town.at[1] - lat).abs() <= up + 0.5 && east.min(360.0 - east) <= across
            };
            let may_hold = |Bounds { min, max }: &Bounds| {
                let east = wrap_longitude(min[0].midpoint(max[0]) - lon).abs();
                min[1] <= window.max[1]
                    && max[1] >= window.min[1]
                    && east <= across + (max[0] - min[0]) / 2.0
            };
            let mut towns = Vec::new();
            let is_asked =
                |country: &&Country| only.is_none_or(|only| std::ptr::eq(*country, only));
            for country in countries_in(tier, window).filter(is_asked) {
                for (run, _) in country.runs(tier).filter(|(_, bounds)| may_hold(bounds)) {
                    towns.extend(run.iter().filter(inside).map(|town| (town, country)));
                }
            }
            towns
        })
    }

    /// The country of the place whose inner half is nearest. Villages count only near a border.
    fn country(&mut self, at: Position) -> Option<&'static Country> {
        let narrowing = libm::cos(at[1].to_radians());
        let gap = |&(town, country): &Neighbour| {
            (away_km(town, at, narrowing) - radius_km(town) / 2.0, country)
        };
        let nearer = |a: &(f64, _), b: &(f64, _)| a.0.total_cmp(&b.0);
        let towns = self.around(0, at, None);
        let nearest = towns.iter().map(gap).min_by(nearer)?;
        // A position this far inside a town is nearer to it than to any village.
        if nearest.0 < -RADIUS_KM * libm::sqrt(MOST_VILLAGERS) / 2.0 {
            return Some(nearest.1);
        }
        let mut rivals = Vec::new();
        for (away, country) in towns.iter().filter(|it| it.1 != nearest.1).map(gap) {
            if away <= nearest.0 + FARTHEST_VILLAGE_KM && !rivals.contains(&country) {
                rivals.push(country);
            }
        }
        let mut village_of =
            |country| self.around(1, at, Some(country)).iter().map(gap).min_by(nearer);
        let foreign = rivals.into_iter().filter_map(&mut village_of).min_by(nearer);
        let Some(foreign) = foreign.filter(|it| it.0 <= nearest.0) else { return Some(nearest.1) };
        village_of(nearest.1).into_iter().chain([foreign]).min_by(nearer).map(|it| it.1)
    }

    fn namesakes(&mut self, at: Position, scale_km: f64) -> Vec<Namesake> {
        let (mut claims, narrowing) = (Vec::new(), libm::cos(at[1].to_radians()));
        let own = self.country(at);
        for (tier, farthest) in [FARTHEST_KM, FARTHEST_VILLAGE_KM].into_iter().enumerate() {
            // On a map of a whole country, few would know the village.
            let enough = MOST_VILLAGERS / (1.0 + scale_km * scale_km);
            if claims.iter().any(|&(claim, _, _)| claim > enough) {
                break;
            }
            for &(town, country) in self.around(tier, at, own) {
                let away = away_km(town, at, narrowing);
                let beyond = (away - radius_km(town) / 2.0).max(0.0);
                let ratio = beyond / (scale_km + radius_km(town));
                // The sixth power keeps a metropolis from naming a place a hundred kilometres off.
                let fall = 1.0 + ratio * ratio;
                claims.extend((away < farthest).then_some((
                    town.people / (fall * fall * fall),
                    town,
                    country,
                )));
            }
        }
        if claims.len() > 4 * MOST_NAMES {
            claims.select_nth_unstable_by(4 * MOST_NAMES, |a, b| b.0.total_cmp(&a.0));
            claims.truncate(4 * MOST_NAMES);
        }
        claims.sort_by(|a, b| b.0.total_cmp(&a.0));
        let city_of = |town: &Town, country: &Country| {
            let holds = |&&(_, city, its): &&(f64, &Town, &Country)| {
                // Large districts are not all marked as such, and marked ones may lie far out.
                let reach = if town.district { 2.0 } else { 0.75 } * radius_km(city);
                let is_larger =
                    city.people > if town.district { 1.0 } else { SUBURB_RATIO } * town.people;
                !city.district && its == country && is_larger && km(city.at, town.at) < reach
            };
            claims.iter().filter(holds).map(|it| it.1).max_by(|a, b| a.people.total_cmp(&b.people))
        };
        let mut names = Vec::<Namesake>::new();
        for &(claim, town, country) in claims.iter().take(MOST_NAMES) {
            let (city, state) = (city_of(town, country), country.states().name(town.state));
            let is_far = km(town.at, at) > radius_km(town) + FAR_KM;
            let is_central = km(town.at, at) < radius_km(town) / 2.5;
            let side = side(city.unwrap_or(town), at);
            let part_of = city.map(|city| city.name);
            let own = Namesake { name: town.name, part_of, state, side, claim, is_far, is_central };
            let whole = part_of.map(|name| Namesake { name, part_of: None, ..own });
            for name in whole.into_iter().chain([own]) {
                if names.iter().all(|known| known.name != name.name) {
                    names.push(name);
                }
            }
        }
        names
    }
}
