//! The examples inside the program.

use catchment_examples::FILES;

use super::source::Source;

/// A problem that `load` finds by its name alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    pub name: &'static str,
    /// One line, from the comment that opens its problem file.
    pub title: &'static str,
}

/// The built-in examples, simplest first.
pub fn examples() -> Vec<Example> {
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

    use catchment_study::problem::Plane;

    use super::*;
    use crate::read::{Overrides, load};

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
