//! PROJJSON, in which GeoParquet states its coordinate system.

use serde_json::Value;

use super::declared::Declared;

/// The system by its code, or else by the well-known text that says the same.
pub(crate) fn declared(crs: &Value) -> Option<Declared> {
    if let Some(horizontal) = crs.get("source_crs").or(crs["components"].get(0)) {
        return declared(horizontal);
    }
    let (authority, code) = (crs["id"]["authority"].as_str(), &crs["id"]["code"]);
    let code = code.as_str().map_or(code.to_string(), str::to_owned);
    match authority.and_then(|authority| Declared::from_name(&format!("{authority}:{code}"))) {
        None | Some(Declared::Unknown(_)) if crs.is_object() => Declared::from_name(&wkt(crs))
            .or_else(|| Some(Declared::Unknown(crs["name"].to_string()))),
        coded => coded,
    }
}

fn wkt(crs: &Value) -> String {
    let axes = unit(&crs["coordinate_system"]["axis"][0]["unit"]);
    let Some(base) = crs.get("base_crs") else {
        let datum = crs.get("datum").unwrap_or(&crs["datum_ensemble"]);
        let ellipsoid = &datum["ellipsoid"];
        let major = number(ellipsoid.get("semi_major_axis").unwrap_or(&ellipsoid["radius"]));
        let from_minor =
            ellipsoid.get("semi_minor_axis").map(|minor| major / (major - number(minor)));
        let flattening = from_minor
            .filter(|value| value.is_finite())
            .unwrap_or(number(&ellipsoid["inverse_flattening"]));
        let meridian = &datum["prime_meridian"]["longitude"];
        return format!(
            "GEOGCRS[{},DATUM[{},ELLIPSOID[\"\",{major},{flattening}]],PRIMEM[\"\",{}{}]{axes}]",
            name(crs),
            name(datum),
            number(meridian),
            unit(meridian.get("unit").unwrap_or(&"degree".into())),
        );
    };
    let conversion = &crs["conversion"];
    let parameter =
        |one: &Value| format!(",PARAMETER[{},{}{}]", name(one), number(one), unit(&one["unit"]));
    let parameters: String =
        conversion["parameters"].as_array().into_iter().flatten().map(parameter).collect();
    let (base, method) = (wkt(base), name(&conversion["method"]));
    format!("PROJCRS[{},BASE{base},CONVERSION[\"\",METHOD[{method}]{parameters}]{axes}]", name(crs))
}

fn name(node: &Value) -> String {
    format!("\"{}\"", node["name"].as_str().unwrap_or_default().replace('"', ""))
}

/// A number stands alone, or as the `value` beside a unit.
fn number(node: &Value) -> f64 {
    node.get("value").unwrap_or(node).as_f64().unwrap_or_default()
}

fn unit(unit: &Value) -> String {
    let factor = match unit.as_str() {
        Some("degree") => Some(1.0_f64.to_radians()),
        Some(_) => Some(1.0),
        None => unit["conversion_factor"].as_f64(),
    };
    factor.map_or(String::new(), |factor| format!(",UNIT[\"\",{factor}]"))
}
