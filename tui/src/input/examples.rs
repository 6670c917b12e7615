//! The examples inside the program. `built-in/` links to the files in `fixtures/`.

use super::source::Source;

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../built-in/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = built_in![
    "hexagons.toml",
    "manhattan.toml",
    "uniform-5.toml",
    "uniform-7.toml",
    "uniform-10.toml",
    "uniform-25.toml",
    "falling-5.toml",
    "falling-7.toml",
    "falling-10.toml",
    "falling-25.toml",
    "elongated.toml",
    "illinois.toml",
    "illinois.geojson",
    "illinois_towns.csv",
    "norway.toml",
    "norway.geojson",
    "norway_towns.csv",
    "usa.toml",
    "usa.geojson",
    "usa_towns.csv",
];

/// A problem that `load` finds by its name alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Example {
    pub name: &'static str,
    /// One line, from the comment that opens its problem file.
    pub title: &'static str,
}

/// The built-in examples, simplest first.
pub(crate) fn examples() -> Vec<Example> {
    let example = |&(file, text): &(&'static str, &'static str)| {
        let title = text.lines().next()?.trim_start_matches("# ");
        Some(Example { name: file.strip_suffix(".toml")?, title })
    };
    FILES.iter().filter_map(example).collect()
}

pub(super) fn file(name: &str) -> Option<Source> {
    let (_, text) = FILES.iter().find(|file| file.0 == name)?;
    Some(Source::in_memory(name, text.as_bytes().to_vec()))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::input::{Overrides, load};
    use crate::problem::Plane;

    #[test]
    fn every_example_loads_and_survives_saving() {
        assert_eq!(examples().len(), 14);
        for Example { name, title } in examples() {
            let loaded = load(Path::new(name), &Overrides::default()).unwrap();
            assert!(loaded.inputs.is_empty() && title.len() > 10, "{name}");
            assert_eq!(loaded.warnings, [""; 0], "{name}");
            assert!(!Plane::new(&loaded.problem).unwrap().region_rings().is_empty());
            let saved = serde_json::to_string(&loaded.problem).unwrap();
            assert!(loaded.problem == serde_json::from_str(&saved).unwrap(), "{name}");
        }
    }
}
