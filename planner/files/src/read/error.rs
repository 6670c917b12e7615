//! Why input was refused.

use std::fmt;

use catchment_study::problem::ProblemError;

pub(crate) use catchment_study::wording::printable;

pub(crate) type Result<T> = std::result::Result<T, InputError>;

/// Refused input. The message names the file, the place in it, the fault and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    file: Option<String>,
    place: Option<String>,
    message: String,
}

impl InputError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, place: None, message: message.into() }
    }

    /// A refusal of `file` as a whole.
    pub fn about(file: &str, why: impl fmt::Display) -> Self {
        Self::new(why.to_string()).in_file(file)
    }

    /// The fault alone, without its file and its place.
    pub(crate) fn into_message(self) -> String {
        self.message
    }

    /// The same refusal, of a scenario.
    pub fn in_scenario(self, name: &str) -> Self {
        Self { message: format!("in scenario {}, {}", quoted(name), self.message), ..self }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Names the place in the file, unless one is named already.
    pub(crate) fn at(mut self, place: impl Into<String>) -> Self {
        self.place.get_or_insert_with(|| place.into());
        self
    }
}

impl From<ProblemError> for InputError {
    fn from(error: ProblemError) -> Self {
        Self::new(error.to_string())
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place: Vec<&str> = self.file.iter().chain(&self.place).map(String::as_str).collect();
        if !place.is_empty() {
            write!(f, "{}: ", printable(&place.join(", ")))?;
        }
        f.write_str(&printable(&self.message))
    }
}

impl std::error::Error for InputError {}

/// The user's own text in quotes, shortened if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// The first few of `texts`, each in quotes.
pub(crate) fn listed<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let mut shown: Vec<String> = texts.into_iter().take(17).map(quoted).collect();
    if let Some(last) = shown.get_mut(16) {
        *last = "…".into();
    }
    shown.join(", ")
}

/// The one of `known` that is spelt most like `name`.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(64).collect();
    let likeness = |known: &str| strsim::jaro_winkler(&name, known);
    known.into_iter().reduce(|best, next| if likeness(next) > likeness(best) { next } else { best })
}
