//! The words in a column's title, whatever its case, accents and punctuation.

use super::number::to_ascii;
use super::words::{FILLER, is_in};

/// How well a title fits a list of words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// A longer word begins or ends with one of them: `INTPTLAT`.
    Part,
    /// One of them stands among other words: `store_lat`.
    Word,
    /// One of them is all that it says: `Latitude (deg)`.
    Whole,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Title(Vec<String>);

impl Title {
    pub fn new(text: &str) -> Self {
        let (mut words, mut previous) = (Vec::<String>::new(), ' ');
        for c in text.chars().take(80).filter(|c| !is_accent(c)).map(to_ascii) {
            let runs_on = previous.is_alphanumeric()
                && previous.is_numeric() == c.is_numeric()
                && !(previous.is_lowercase() && c.is_uppercase());
            let folded = folded(c);
            match words.last_mut() {
                _ if !c.is_alphanumeric() => {}
                Some(word) if runs_on => word.extend(folded),
                _ => words.push(folded.collect()),
            }
            previous = c;
        }
        Self(words)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Where the first word from `list` stands.
    pub fn find(&self, list: &str) -> Option<usize> {
        self.0.iter().position(|word| is_in(list, word))
    }

    pub fn has(&self, list: &str) -> bool {
        self.find(list).is_some()
    }

    pub fn ends_with(&self, list: &str) -> bool {
        self.0.last().is_some_and(|word| is_in(list, word))
    }

    /// Words of fewer than `shortest` bytes do not count as parts of longer ones.
    pub fn fit(&self, list: &str, shortest: usize) -> Option<Fit> {
        if self.has(list) {
            return Some(if self.others(list).is_empty() { Fit::Whole } else { Fit::Word });
        }

        let holds = |word: &String| {
            (shortest..word.len()).any(|length| {
                let ends = [word.get(..length), word.get(word.len() - length..)];
                ends.into_iter().flatten().any(|part| is_in(list, part))
            })
        };
        self.0.iter().any(holds).then_some(Fit::Part)
    }

    /// The words that are neither in `list` nor mere filler.
    pub fn others(&self, list: &str) -> Vec<&str> {
        let words = self.0.iter().map(String::as_str);
        words.filter(|word| !is_in(list, word) && !is_in(FILLER, word)).collect()
    }
}

/// Where the first of `wanted` that is among `titles` stands, however it is spelt.
pub(crate) fn first_of(wanted: &[&str], titles: &[impl AsRef<str>]) -> Option<usize> {
    let mut wanted = wanted.iter().map(|text| Title::new(text));
    wanted.find_map(|title| titles.iter().position(|it| Title::new(it.as_ref()) == title))
}

/// `c` in lower case and without its accent, whether or not that is a character of its own.
pub(crate) fn folded(c: char) -> impl Iterator<Item = char> {
    to_ascii(c).to_lowercase().filter(|c| !is_accent(c)).map(unaccented)
}

fn is_accent(c: &char) -> bool {
    ('\u{300}'..='\u{36f}').contains(c)
}

fn unaccented(c: char) -> char {
    const FAMILIES: &str = "aàáâãäåą cçćč eèéêëęě iìíîïı lł nñńň oòóôõöøő rř sśšş uùúûüůű yý zźżž";
    let family = (!c.is_ascii()).then(|| FAMILIES.split(' ').find(|family| family.contains(c)));
    family.flatten().and_then(|family| family.chars().next()).unwrap_or(c)
}
