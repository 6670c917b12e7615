//! The parts of an address that may be its postal code, town, state and country.

/// No town, state or country has more words in its name, but for a handful.
const MOST_WORDS: usize = 6;
/// Only the end of a longer text is read.
const MOST_TOKENS: usize = 40;

/// The number after one of these is not a postal code.
const BEFORE_OTHER_NUMBERS: [&str; 10] =
    ["box", "suite", "ste", "apt", "unit", "room", "no", "bp", "cs", "postfach"];

/// By these a street is known without a house number.
const STREETS: &str = "street road rd avenue ave boulevard blvd lane drive square highway hwy \
    rue via viale piazza calle avenida av plaza paseo rua ul ulica";
const STREET_ENDINGS: &str = "straße strasse platz allee gasse straat gracht gade gatan katu";

#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    /// The count of commas and the like before it.
    part: usize,
}

impl Token<'_> {
    fn is_kind_of_street(&self) -> bool {
        let word = self.text.trim_end_matches('.').to_lowercase();
        STREETS.split_whitespace().any(|kind| kind == word)
            || STREET_ENDINGS.split_whitespace().any(|ending| word.ends_with(ending))
    }

    fn has_digit(&self) -> bool {
        self.text.contains(char::is_numeric)
    }
}

#[derive(Clone)]
pub(super) struct Address<'a>(Vec<Token<'a>>);

impl<'a> Address<'a> {
    pub fn new(text: &'a str) -> Self {
        let parts = text.split([',', ';', '\n', '|', '(', ')', '/', '，', '、']);
        // Chinese and Japanese addresses have no spaces, but each name ends in its kind.
        let kinds = ['都', '道', '府', '県', '省', '市', '区'];
        let parts =
            parts.flat_map(|part| part.split(" - ")).flat_map(|it| it.split_inclusive(kinds));
        let tokens = parts
            .enumerate()
            .flat_map(|(part, text)| text.split_whitespace().map(move |text| Token { text, part }));
        let mut tokens: Vec<Token<'a>> = tokens.collect();
        tokens.drain(..tokens.len().saturating_sub(MOST_TOKENS));
        Self(tokens)
    }

    fn text(&self, from: usize, to: usize) -> String {
        self.0[from..to].iter().map(|token| token.text).collect::<Vec<_>>().join(" ")
    }

    /// Whether a name may begin at `index`. Without commas, it may begin anywhere.
    fn may_begin(&self, index: usize) -> bool {
        let no_commas = self.0.first().map(|it| it.part) == self.0.last().map(|it| it.part);
        let is_numbered = self.0.iter().any(Token::has_digit);
        let before = index.checked_sub(1).map(|before| self.0[before]);
        before.is_none_or(|before| before.part != self.0[index].part || before.has_digit())
            || (no_commas && is_numbered)
    }

    /// Where the words end that stand before `end`, or before the numbers there.
    fn words_end(&self, end: usize) -> usize {
        self.0[..end].iter().rposition(|token| !token.has_digit()).map_or(0, |last| last + 1)
    }

    /// Where the runs of words begin that end at `end` within one part, the longest first.
    fn starts(&self, end: usize) -> impl Iterator<Item = usize> {
        let within = move |start: &usize| {
            self.0[*start..end].iter().all(|it| !it.has_digit() && it.part == self.0[end - 1].part)
        };
        (end.saturating_sub(MOST_WORDS)..end).filter(within)
    }

    /// What `read` makes of its last words, and the address without them, which is not empty.
    pub fn ending<T>(&self, read: impl Fn(&str) -> Option<T>) -> Option<(T, String, Self)> {
        let end = self.words_end(self.0.len());
        // New Mexico and New Jersey do not end in a country.
        let is_whole =
            |&start: &usize| start > 0 && !self.0[start - 1].text.eq_ignore_ascii_case("new");
        self.starts(end).filter(is_whole).find_map(|start| {
            let text = self.text(start, end);
            Some((read(&text)?, text, Self([&self.0[..start], &self.0[end..]].concat())))
        })
    }

    /// What may be its postal code, the last first. Each comes with whether it may be a house number.
    pub fn codes(&self) -> impl Iterator<Item = (String, bool)> {
        let windows =
            (0..self.0.len()).rev().flat_map(|last| [(last.saturating_sub(1), last), (last, last)]);
        windows.filter_map(|(first, last)| {
            let (head, tail) = (self.0[first], self.0[last]);
            let before = first.checked_sub(1).map(|before| self.0[before].text.trim_matches('.'));
            let is_other =
                |word: &str| BEFORE_OTHER_NUMBERS.iter().any(|it| it.eq_ignore_ascii_case(word));
            let fits = head.has_digit()
                && head.part == tail.part
                && (tail.has_digit() || tail.text.len() == 2)
                && !before.is_some_and(is_other);
            let leads =
                first == 0 && self.0.get(last + 1).is_some_and(|next| next.part == head.part);
            fits.then(|| (self.text(first, last + 1), leads && !head.text.starts_with('〒')))
        })
    }

    /// What may be its town, the likeliest first, each with the state after it or none.
    pub fn towns(&self, is_state: impl Fn(&str) -> bool) -> Vec<(String, String)> {
        let (mut with_state, mut without) = (Vec::new(), Vec::new());
        let mut end = self.words_end(self.0.len());
        while end > 0 {
            let towns_before = |end: usize| {
                let starts = self.starts(end).filter(|&start| self.may_begin(start));
                starts.map(move |start| self.text(start, end))
            };
            for start in self.starts(end) {
                let state = self.text(start, end);
                if is_state(&state) {
                    let towns = towns_before(self.words_end(start));
                    with_state.extend(towns.map(|town| (town, state.clone())));
                }
            }
            without.extend(towns_before(end).map(|town| (town, String::new())));
            // A first part that has a number is a street, which may well be named after a town.
            let part = self.0[end - 1].part;
            end = self.words_end(self.0.partition_point(|token| token.part < part));
            let street = self.0.iter().take_while(|token| token.part == self.0[0].part);
            if end <= street.clone().count() && street.clone().any(Token::has_digit) {
                let is_code_and_town = self.0[0].text.len() >= 4 && self.0[0].has_digit();
                end = if is_code_and_town && street.count() == 2 { end } else { 0 };
            }
        }
        // `Gotham, New York` is not New York, but `Bavaria, Munich` is Munich.
        if !with_state.is_empty() {
            let is_street =
                self.0.iter().any(|token| token.has_digit() || token.is_kind_of_street());
            without.retain(|(town, _)| is_street || !is_state(town));
        }
        with_state.extend(without);
        with_state
    }
}
