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

/// What may be the postal code of an address.
pub(super) struct Code {
    pub text: String,
    /// The words that it leads, as a house number leads its street and a German code its town.
    pub leads: String,
    /// Nothing stands before it.
    pub is_first: bool,
}

/// What may be the town of an address.
pub(super) struct TownName {
    pub text: String,
    /// The state that follows it, or else the last words of the address, if there are any.
    pub region: String,
    /// No comma parts it from the street, so it counts only if its state holds it.
    pub runs_on: bool,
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
        // A Dutch code ends in two capitals.
        let ends_code = |it: Token<'_>| {
            let digits = index.checked_sub(2).map_or("", |at| self.0[at].text);
            digits.len() == 4
                && digits.bytes().all(|it| it.is_ascii_digit())
                && it.text.len() == 2
                && it.text.bytes().all(|it| it.is_ascii_uppercase())
        };
        before.is_none_or(|it| it.part != self.0[index].part || it.has_digit() || ends_code(it))
            || (no_commas && is_numbered)
    }

    fn has_street_before(&self, end: usize) -> bool {
        self.0[..end].iter().any(|token| token.has_digit() || token.is_kind_of_street())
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

    /// What may be its postal code, the last first.
    pub fn codes(&self) -> impl Iterator<Item = Code> {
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
            let follows_word =
                first > 0 && self.0[first - 1].part == head.part && !self.0[first - 1].has_digit();
            let may_lead = !follows_word && !head.text.starts_with('〒');
            let rest = self.0[last + 1..].iter().take_while(|it| may_lead && it.part == head.part);
            fits.then(|| Code {
                text: self.text(first, last + 1),
                leads: self.text(last + 1, last + 1 + rest.count()),
                is_first: first == 0,
            })
        })
    }

    /// Its last words, as far back as a comma or a number, unless they are its street.
    pub fn last_words(&self) -> String {
        let end = self.words_end(self.0.len());
        if end > 0 && self.0[end - 1].part == self.0[0].part {
            return String::new();
        }
        self.starts(end).next().map_or(String::new(), |start| self.text(start, end))
    }

    /// What may be its town, the likeliest first.
    pub fn towns(&self, is_state: impl Fn(&str) -> bool) -> Vec<TownName> {
        let (mut with_state, mut without) = (Vec::new(), Vec::new());
        let last = self.words_end(self.0.len());
        let mut end = last;
        while end > 0 {
            for start in self.starts(end) {
                let region = self.text(start, end);
                if !is_state(&region) {
                    continue;
                }
                let town_end = self.words_end(start);
                for town_start in self.starts(town_end) {
                    let (text, runs_on) =
                        (self.text(town_start, town_end), !self.may_begin(town_start));
                    if !runs_on || town_end == start && self.has_street_before(town_start) {
                        with_state.push(TownName { text, region: region.clone(), runs_on });
                    }
                }
            }
            let region = if end == last { String::new() } else { self.last_words() };
            for start in self.starts(end).filter(|&start| self.may_begin(start)) {
                let (text, region) = (self.text(start, end), region.clone());
                without.push(TownName { text, region, runs_on: false });
            }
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
        if with_state.iter().any(|town| !town.runs_on) {
            let is_street = self.has_street_before(self.0.len());
            without.retain(|town| is_street || !is_state(&town.text));
        }
        with_state.extend(without);
        with_state
    }
}
