//! The examples inside the program.

use catchment_examples::FILES;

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

/// The text of the built-in file `name`.
pub(crate) fn text(name: &str) -> Option<&'static str> {
    FILES.iter().find(|file| file.0 == name).map(|file| file.1)
}
