//! From the ways in which files and users name a coordinate system to the system.

use proj4wkt::builder::{Builder, Node};

use super::registry::Entry;
use super::system::Crs;

const WEB_MERCATOR: [u32; 4] = [3785, 900_913, 102_100, 102_113];

/// Real definitions nest about six deep, and the parser recurses.
const MAX_DEPTH: u32 = 32;

/// The system with an EPSG code, or else with one of Esri's.
pub fn from_code(code: u32) -> Option<Crs> {
    Entry::with_code(if WEB_MERCATOR.contains(&code) { 3857 } else { code })?.crs()
}

/// The system in `text`: a code such as `EPSG:25830`, its URN or URL, well-known text of either
/// version, or a PROJ string. Of a compound system it is the horizontal part.
pub fn parse(text: &str) -> Option<Crs> {
    let text = text.trim();
    if text.starts_with('+') {
        return Some(Crs::from_definition(text, text)?.labelled("the system of its PROJ string"));
    }
    if text.contains('[') {
        return from_wkt(text);
    }
    let name = text.to_uppercase();
    let plain = ["CRS84", "CRS84H", "CRS:84", "CRS83", "CRS27", "WGS84", "WGS 84"];
    if plain.iter().any(|end| name.ends_with(end)) {
        return from_code(4326);
    }
    let after = name.split_once("EPSG").or(name.split_once("ESRI")).map(|(_, after)| after);
    // A URN may have a version such as 6.3 before the code.
    let mut numbers =
        after.unwrap_or(&name).split(|c: char| after.is_some() && !c.is_ascii_digit());
    from_code(numbers.find(|word| word.len() > 3)?.parse().ok()?)
}

fn from_wkt(text: &str) -> Option<Crs> {
    let find = |words: &[&str]| words.iter().filter_map(|word| text.find(word)).min();
    let start = find(&["PROJCS[", "PROJCRS[", "PROJECTEDCRS[", "LOCAL_CS[", "ENGCRS["])
        .or_else(|| find(&["GEOGCS[", "GEOGCRS[", "GEOGRAPHICCRS[", "GEODCRS["]))?;
    let (text, members) = node(&text[start..])?;
    let label = text.split('"').nth(1).unwrap_or_default();
    let member = |words: &[&str]| {
        members.iter().rfind(|member| words.iter().any(|word| member.starts_with(word)))
    };
    let code = member(&["AUTHORITY[", "ID["]).and_then(|id| from_code(value(id)? as u32));
    if text.contains("Mercator_Auxiliary_Sphere") {
        return from_code(3857);
    }
    let stated = match Builder::new().parse(text) {
        Ok(Node::PROJCRS(crs)) => Some((
            [crs.geogcs.name, crs.geogcs.datum.name],
            crs.unit.map_or(1.0, |unit| unit.factor),
        )),
        Ok(Node::GEOGCRS(crs)) => {
            // Files give the size of a degree to as few as four digits.
            let degrees = crs.unit.map_or(1.0, |unit| unit.factor.to_degrees());
            let usual = [1.0, 0.9].into_iter().find(|usual| (degrees - usual).abs() < 1e-3);
            Some(([crs.name, crs.datum.name], usual.unwrap_or(degrees)))
        }
        _ => None,
    };
    let unit = stated.map(|stated| stated.1).or_else(|| value(member(&["UNIT[", "LENGTHUNIT["])?));
    let unit = unit.filter(|unit| unit.is_normal() && *unit > 0.0);
    let states_shift = text.contains("TOWGS84");
    let described = || {
        let definition = proj4wkt::wkt_to_projstring(text).ok()?;
        let [geographic, datum] = stated?.0;
        let of_datum = format!("GCS_{}", datum.trim_start_matches("D_"));
        let known = [label, geographic, &of_datum].into_iter().find_map(Entry::with_esri_name);
        let known = known.filter(|_| !states_shift);
        let crs = Crs::from_definition(text, &with_datum(definition, known))?;
        Some(crs.in_unit(unit?).labelled(label))
    };
    // Esri's text has no code, no datum shift and no directions of axes, but it has the name.
    let parameters = members.iter().filter(|member| member.starts_with("PARAMETER["));
    let sum: f64 = parameters.filter_map(|member| value(member)).sum();
    let named = || {
        let entry = Entry::with_esri_name(label).filter(|it| (it.parameters - sum).abs() < 1e-3)?;
        Some(entry.crs()?.labelled(label))
    };
    // A program that changes the unit of a system may leave its code or its name in place.
    let is_usable = |crs: &Crs| unit.is_none_or(|unit| (unit / crs.unit - 1.0).abs() < 1e-4);
    let is_plane = !text.starts_with("GEO");
    let plane = || Some(Crs::local(text, unit.filter(|_| is_plane)?).labelled(label));
    match code.or_else(|| named().filter(|_| !states_shift)) {
        Some(crs) if crs.definition().is_none() => plane(),
        known => known.filter(is_usable).or_else(described).or_else(plane),
    }
}

/// The node with which `text` begins, and its members.
fn node(text: &str) -> Option<(&str, Vec<&str>)> {
    let (mut depth, mut quoted, mut start, mut members) = (0, false, 0, Vec::new());
    for (at, byte) in text.bytes().enumerate() {
        quoted ^= byte == b'"';
        match byte {
            _ if quoted => {}
            b'[' if depth == MAX_DEPTH => return None,
            b'[' if depth == 0 => (depth, start) = (1, at + 1),
            b'[' => depth += 1,
            b',' | b']' if depth == 1 => {
                members.push(text[start..at].trim());
                start = at + 1;
                if byte == b']' {
                    return Some((&text[..start], members));
                }
            }
            b']' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// The number that follows a node's name.
fn value(node: &str) -> Option<f64> {
    let rest = node.splitn(3, '"').nth(2)?.trim_start_matches([',', ' ', '"']);
    rest.split([',', ']', '"']).next()?.trim().parse().ok()
}

/// `definition` with the datum shift of a `known` system. `proj4wkt` assumes none on GRS 80.
fn with_datum(definition: String, known: Option<Entry>) -> String {
    let is_shift = |word: &&str| word.starts_with("+towgs84");
    let shift = known.and_then(|entry| entry.definition.split(' ').find(is_shift));
    let Some(shift) = shift else { return definition };
    let words = definition.split(' ').filter(|word| !is_shift(word));
    words.chain([shift]).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAD_83: &str = r#"GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;

    /// The expected places are PROJ's.
    #[test]
    fn places_agree_with_proj() {
        for (name, at, wanted) in [
            ("EPSG:25830", [440290.0, 4474254.0], [-3.70381, 40.41677]),
            ("urn:ogc:def:crs:EPSG:6.3:27700", [410000.0, 307500.0], [-1.85357, 52.66513]),
            (
                "http://www.opengis.net/def/crs/EPSG/0/2056",
                [2683000.0, 1248000.0],
                [8.53769, 47.37761],
            ),
            ("26715", [500000.0, 4500000.0], [-93.00019, 40.65277]),
            ("epsg:3435+6360", [1170000.0, 1900000.0], [-87.65123, 41.88110]),
            ("EPSG:27572", [601000.0, 2429000.0], [2.35013, 48.85933]),
            ("EPSG:4807", [0.5, 54.0], [2.78653, 48.59994]),
            ("EPSG:5514", [-743000.0, -1043000.0], [14.41859, 50.08735]),
            ("EPSG:5513", [1043000.0, 743000.0], [14.41859, 50.08735]),
            ("EPSG:2053", [95000.0, 2899000.0], [28.04955, -26.19693]),
            ("ESRI:54009", [13526731.0, -4044841.0], [150.99999, -33.44921]),
        ] {
            let crs = parse(name).unwrap();
            let found = crs.to_lon_lat(at).unwrap();
            assert!(
                (0..2).all(|axis| (found[axis] - wanted[axis]).abs() < 2e-4),
                "{name} {found:?}"
            );
            let back = crs.project(found).unwrap();
            assert!((0..2).all(|axis| (back[axis] - at[axis]).abs() < 0.1), "{name} {back:?}");
        }
    }

    #[test]
    fn a_compound_system_has_the_unit_of_its_horizontal_part() {
        let plane = format!(
            r#"PROJCS["Illinois East",{NAD_83},PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",984250.0],PARAMETER["Central_Meridian",-88.3333333333333],PARAMETER["Scale_Factor",0.999975],PARAMETER["Latitude_Of_Origin",36.6666666666667],UNIT["Foot_US",0.304800609601219]]"#
        );
        let height = r#"VERTCS["NAVD_1988",VDATUM["NAVD"],UNIT["Meter",1.0]]"#;
        let wanted = from_code(3435).unwrap().to_lon_lat([1.1e6, 1.9e6]);
        for text in [format!("{plane},{height}"), format!("COMPD_CS[\"both\",{plane},{height}]")] {
            let crs = parse(&text).unwrap();
            assert_eq!((crs.unit, &*crs.label), (0.304800609601219, "Illinois East"));
            assert_eq!(crs.to_lon_lat([1.1e6, 1.9e6]), wanted);
        }
        let unknown = parse(&plane.replace("Transverse_Mercator", "Fuller")).unwrap();
        assert_eq!((unknown.unit, unknown.definition()), (0.304800609601219, None));
        assert!(parse(NAD_83).unwrap().is_degrees() && !from_code(4807).unwrap().is_degrees());
        assert_eq!(parse(&"PROJCS[".repeat(9999)), None);
    }

    #[test]
    fn an_esri_file_has_the_shift_of_its_datum_even_if_it_is_edited() {
        let greek = r#"PROJCS["Greek_Grid",GEOGCS["GCS_GGRS_1987",DATUM["D_GGRS_1987",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["Central_Meridian",24.0],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1.0]]"#;
        let wanted = from_code(2100).unwrap().to_lon_lat([476e3, 4204e3]);
        assert_eq!(parse(greek).unwrap().to_lon_lat([476e3, 4204e3]), wanted);
        let moved = greek.replace("500000", "600000");
        for text in [moved.clone(), moved.replace("Greek_Grid", "Own")] {
            let crs = parse(&text).unwrap();
            assert_eq!((crs.to_lon_lat([576e3, 4204e3]), crs.has_datum()), (wanted, true));
        }
        let unknown =
            greek.replace("Greek", "Own").replace("GGRS", "Own").replace("137.0", "388.0");
        assert!(!parse(&unknown).unwrap().has_datum());
    }

    #[test]
    fn scale_is_known_where_a_map_is_true_and_where_it_is_not() {
        let utm = from_code(32631).unwrap().scale([5e5, 5e6]).unwrap();
        assert!((utm.error() - 0.0004).abs() < 2e-6);
        let mercator = from_code(3395).unwrap();
        let at_60 = mercator.scale(mercator.project([0.0, 60.0]).unwrap()).unwrap();
        assert!((at_60.lengths[1] - 0.5).abs() < 0.002 && (at_60.area - 0.25).abs() < 0.002);
    }
}
