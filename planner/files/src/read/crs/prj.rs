//! The little that is needed from a coordinate system in well-known text, as in a .prj file.

use super::declared::Declared;
use super::system::Projected;
use crate::read::error::Result;
use crate::read::notes::Notes;
use crate::read::source::Source;

/// The text after each `word[`.
fn after<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(word).skip(1).filter_map(|rest| rest.strip_prefix(['[', '(']))
}

fn name(node: &str) -> Option<&str> {
    node.split('"').nth(1)
}

/// The number that follows a node's name.
fn value(node: &str) -> Option<f64> {
    let rest = node.splitn(3, '"').nth(2)?.trim_start_matches([',', ' ', '"']);
    rest.split([',', ']', ')', '"']).next()?.trim().parse().ok()
}

/// What the .prj file beside `source` declares, if there is one.
pub(crate) fn beside(source: &Source, notes: &mut Notes) -> Result<Option<Declared>> {
    let Some(file) = source.companion("prj", notes)? else { return Ok(None) };
    let text = String::from_utf8_lossy(&file.bytes);
    let coded = || text.trim().starts_with("EPSG").then(|| Declared::from_name(&text)).flatten();
    let declared = parse(&text).or_else(coded);
    if declared.is_none() {
        notes.warn("its .prj file names no known kind of system, and was ignored");
    }
    Ok(declared)
}

pub(crate) fn parse(text: &str) -> Option<Declared> {
    let Some(node) = after(text, "PROJCS").chain(after(text, "PROJCRS")).next() else {
        return unprojected(text);
    };
    // The system's own code closes it, whereas those of its parts stand deeper.
    let code = after(node, "AUTHORITY").chain(after(node, "ID"));
    let code = code
        .filter(|code| name(code) == Some("EPSG"))
        .last()
        .filter(|code| code.matches(']').count() == 2);
    let metres = after(node, "UNIT").last().and_then(value);
    let stated = Projected::new(
        code.and_then(value).map(|code| code as u32),
        name(node).map(str::to_owned),
        metres,
    );
    Some(if node.contains("Mercator_Auxiliary_Sphere") {
        Declared::Mercator
    } else {
        Declared::projected(stated)
    })
}

/// Degrees from Greenwich. Grads, or a meridian such as that of Paris, are a system of their own.
fn unprojected(text: &str) -> Option<Declared> {
    let node =
        ["GEOGCS", "GEOGCRS", "GEODCRS"].into_iter().find_map(|word| after(text, word).next());
    let Some(node) = node else {
        return text.contains("GEOGRAPHIC").then_some(Declared::Degrees);
    };
    let moved = after(node, "PRIMEM").filter_map(value).any(|meridian| meridian != 0.0);
    let grads = after(node, "UNIT").filter_map(name).any(|unit| unit.eq_ignore_ascii_case("grad"));
    Some(if moved || grads {
        Declared::Unusable(name(node)?.to_owned())
    } else {
        Declared::Degrees
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const GLOBE: &str = r#"GEOGCS["NAD83",DATUM["D",SPHEROID["GRS 80",6378137,298.25]],PRIMEM["Greenwich",0],UNIT["degree",0.01745],AUTHORITY["EPSG","4269"]]"#;

    #[test]
    fn takes_the_code_and_the_unit_of_the_whole_system() {
        let unit = r#"UNIT["US survey foot",0.3048006,AUTHORITY["EPSG","9003"]]"#;
        for (end, code) in [("]", None), (r#",AUTHORITY["EPSG","3435"]]"#, Some(3435))] {
            let text = format!(r#"PROJCS["Illinois East",{GLOBE},{unit}{end}"#);
            let wanted = Projected::new(code, Some("Illinois East".into()), Some(0.3048006));
            assert_eq!(parse(&text), Some(Declared::Projected(wanted)));
        }
        assert_eq!(parse(GLOBE), Some(Declared::Degrees));
        let paris = GLOBE.replace("\"Greenwich\",0", "\"Paris\",2.337");
        assert_eq!(parse(&paris), Some(Declared::Unusable("NAD83".into())));
    }
}
