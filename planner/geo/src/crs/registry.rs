//! The systems of the EPSG and of Esri. `data/README.md` has the format.

use std::sync::LazyLock;

use super::system::Crs;
use crate::Position;

/// A system that is farther than this from PROJ at its control point is not placed on the globe.
const MOST_METRES: f64 = 10.0;

static LINES: LazyLock<String> = LazyLock::new(|| {
    let bytes = zstd::decode_all(&include_bytes!("../../data/systems.zst")[..]);
    bytes.ok().and_then(|bytes| String::from_utf8(bytes).ok()).unwrap_or_default()
});

pub(super) struct Entry {
    name: &'static str,
    /// The sum of the parameters in its .prj file, which shows whether they have been edited.
    pub parameters: f64,
    unit: f64,
    pub definition: &'static str,
    /// One place in this system, and in WGS 84 according to PROJ.
    control: [Position; 2],
}

impl Entry {
    pub fn with_code(code: u32) -> Option<Self> {
        Self::find(|name, _| name.get("EPSG:".len()..).is_some_and(|it| it.parse() == Ok(code)))
    }

    /// By its name in a .prj file.
    pub fn with_esri_name(wanted: &str) -> Option<Self> {
        Self::find(|_, name| !name.is_empty() && name.eq_ignore_ascii_case(wanted))
    }

    fn find(fits: impl Fn(&str, &str) -> bool) -> Option<Self> {
        let is_wanted = |line: &&str| {
            let mut names = line.split('\t');
            names.next().zip(names.next()).is_some_and(|(name, esri)| fits(name, esri))
        };
        Self::parse(LINES.lines().find(is_wanted)?)
    }

    fn parse(line: &'static str) -> Option<Self> {
        let fields: Vec<&str> = line.split('\t').collect();
        let number = |index: usize| fields.get(index)?.parse().ok();
        let control = [[number(5)?, number(6)?], [number(7)?, number(8)?]];
        let (name, definition) = (fields[0], fields[4]);
        Some(Self { name, parameters: number(2)?, unit: number(3)?, definition, control })
    }

    /// The system, or a plane in its unit if its projection is unknown or disagrees with PROJ's.
    pub fn crs(&self) -> Option<Crs> {
        let crs = self.defined().filter(|crs| self.error_metres(crs) <= MOST_METRES);
        let is_plane = !self.definition.contains("longlat");
        crs.or_else(|| is_plane.then(|| Crs::local(self.name, self.unit)))
    }

    fn defined(&self) -> Option<Crs> {
        let crs = Crs::from_definition(self.name, self.definition)?;
        // A PROJ string cannot say that its angles are grads.
        Some(if (crs.unit / self.unit - 1.0).abs() > 1e-9 { crs.in_unit(self.unit) } else { crs })
    }

    fn error_metres(&self, crs: &Crs) -> f64 {
        const DEGREE_METRES: f64 = 111_200.0;
        let [own, [lon, lat]] = self.control;
        crs.to_lon_lat(own).map_or(f64::INFINITY, |found| {
            let east = crate::projection::wrap_longitude(found[0] - lon);
            DEGREE_METRES * libm::hypot(east * libm::cos(lat.to_radians()), found[1] - lat)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nearly_every_system_agrees_with_proj_and_the_rest_are_not_placed() {
        let (mut close, mut placed, mut all) = (0, 0, 0);
        for entry in LINES.lines().map(|line| Entry::parse(line).unwrap()) {
            let error = entry.defined().map_or(f64::INFINITY, |crs| entry.error_metres(&crs));
            let is_placed = entry.crs().is_some_and(|crs| crs.definition().is_some());
            assert_eq!(is_placed, error <= MOST_METRES, "{}", entry.name);
            close += usize::from(error <= 1.0);
            (placed, all) = (placed + usize::from(is_placed), all + 1);
        }
        assert_eq!((close, placed, all), (8842, 8873, 9068));
    }
}
