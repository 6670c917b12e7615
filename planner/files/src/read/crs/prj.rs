//! The .prj file beside a shapefile or a raster: well-known text, or ArcInfo's older lines of keywords.

use catchment_geo::crs::Crs;

use super::declared::Declared;
use crate::read::error::Result;
use crate::read::notes::Notes;
use crate::read::source::Source;

/// ArcInfo's projections, and the PROJ parameters in the order of their lines. `_` is not needed.
const PROJECTIONS: [(&str, &str, &str); 6] = [
    ("ALBERS", "aea", "lat_1 lat_2 lon_0 lat_0 x_0 y_0"),
    ("LAMBERT", "lcc", "lat_1 lat_2 lon_0 lat_0 x_0 y_0"),
    ("TRANSVERSE", "tmerc", "k lon_0 lat_0 x_0 y_0"),
    ("LAMBERT_AZIMUTHAL", "laea", "_ lon_0 lat_0 x_0 y_0"),
    ("MERCATOR", "merc", "lon_0 lat_ts x_0 y_0"),
    ("POLYCONIC", "poly", "lon_0 lat_0 x_0 y_0"),
];

/// What the .prj file beside `source` declares, if there is one.
pub(crate) fn beside(source: &Source, notes: &mut Notes) -> Result<Option<Declared>> {
    let Some(file) = source.companion("prj", notes)? else { return Ok(None) };
    let text = String::from_utf8_lossy(&file.bytes);
    let text = text.trim_start_matches('\u{feff}');
    let declared = Declared::from_name(text).or_else(|| from_keywords(text).map(Declared::from));
    if declared.is_none() {
        notes.warn(
            "its .prj file names no known system, and was ignored; name one with --crs (key `crs`)",
        );
    }
    Ok(declared)
}

fn from_keywords(text: &str) -> Option<Crs> {
    let text = text.to_uppercase();
    let value = |key: &str| {
        let mut lines = text.lines().map(str::split_whitespace);
        lines.find_map(|mut words| (words.next()? == key).then(|| words.next())?)
    };
    let number = |key| value(key).and_then(|word| word.parse::<f64>().ok());
    let datum = match (value("DATUM"), value("SPHEROID")) {
        (Some("NAD27"), _) | (None, Some("CLARKE1866")) => "+datum=NAD27",
        (Some("NAD83" | "WGS84"), _) => "+datum=WGS84",
        (_, Some("INT1909" | "INTERNATIONAL1909")) => "+ellps=intl",
        (_, Some("BESSEL")) => "+ellps=bessel",
        (_, Some("AIRY")) => "+ellps=airy",
        (_, Some("KRASOVSKY")) => "+ellps=krass",
        _ => "+ellps=WGS84",
    };
    let name = value("PROJECTION")?;
    let unit = match value("UNITS") {
        Some("DS") => 1.0 / 3600.0,
        Some("RADIANS") => 1.0_f64.to_degrees(),
        Some("FEET") => 1200.0 / 3937.0,
        // A number is the count of units in a metre.
        _ => 1.0 / number("UNITS").filter(|count| count.is_normal() && *count > 0.0).unwrap_or(1.0),
    };
    let projection = match (name, number("ZONE"), PROJECTIONS.iter().find(|known| known.0 == name))
    {
        ("GEOGRAPHIC", ..) => Some("+proj=longlat".to_owned()),
        ("UTM", Some(zone), _) => {
            let south = zone < 0.0 || number("YSHIFT") == Some(1e7);
            Some(format!("+proj=utm +zone={}{}", zone.abs(), if south { " +south" } else { "" }))
        }
        (.., Some((_, method, keys))) => {
            parameters(&text, keys).map(|list| format!("+proj={method}{list}"))
        }
        _ => None,
    };
    let known = projection.and_then(|projection| {
        let length =
            if name == "GEOGRAPHIC" { String::new() } else { format!(" +to_meter={unit}") };
        let definition = format!("{projection} {datum}{length}");
        Crs::from_definition(&definition, &definition)
    });
    let crs = known.map_or_else(|| Crs::local("", unit), |crs| crs.in_unit(unit));
    Some(crs.labelled(&format!("{name} {}", value("ZONE").unwrap_or("projection"))))
}

/// The lines below `PARAMETERS` are numbers, or angles in degrees, minutes and seconds.
fn parameters(text: &str, keys: &str) -> Option<String> {
    let lines = text.split_once("PARAMETERS")?.1.lines();
    let mut lines =
        lines.filter_map(|line| line.split("/*").next()).filter(|line| !line.trim().is_empty());
    let mut list = String::new();
    for key in keys.split(' ') {
        let line = lines.next()?.trim();
        let mut parts = line.split_whitespace().zip([1.0, 60.0, 3600.0]);
        let size = parts
            .try_fold(0.0, |sum, (part, per)| Some(sum + part.parse::<f64>().ok()?.abs() / per))?;
        if key != "_" {
            list += &format!(" +{key}={}", if line.starts_with('-') { -size } else { size });
        }
    }
    Some(list)
}
