//! Keys that are equal for the ways in which people type one name.

/// Words that say what kind of region it is, and not which.
const KINDS_OF_REGION: &str = "state province provincia prefecture county co region regione \
    departement estado land oblast voivodeship wojewodztwo kanton canton of de del di du ken fu to";

/// Words that may stand before or after the name of a town.
const KINDS_OF_TOWN: &str =
    "city town township twp village borough of shi ku si cedex g gorod stadt greater metro area";

/// What follows one of these tells towns of one name apart, and is often left out.
const QUALIFIERS: [&str; 14] = [
    " (", "/", ",", " am ", " an der ", " im ", " in ", " bei ", " ob der ", " upon ", "-upon-",
    "-on-", "-sur-", " de la ",
];

/// As the US Postal Service shortens the words of towns' names.
const SHORT_FORMS: [(&str, &str); 17] = [
    ("bch", "beach"),
    ("crk", "creek"),
    ("ctr", "center"),
    ("cty", "city"),
    ("fls", "falls"),
    ("gdns", "gardens"),
    ("grv", "grove"),
    ("hls", "hills"),
    ("hts", "heights"),
    ("jct", "junction"),
    ("lk", "lake"),
    ("mtn", "mountain"),
    ("pk", "park"),
    ("spg", "spring"),
    ("spgs", "springs"),
    ("vlg", "village"),
    ("vly", "valley"),
];

/// Calls `take` with each word, in lower case. Latin, Greek and Cyrillic letters become ASCII.
fn words(text: &str, mut take: impl FnMut(&str)) {
    let mut word = String::new();
    let mut push = |letter: char| match letter {
        '\'' | '`' | '"' => {}
        _ if letter.is_alphanumeric() => word.push(letter.to_ascii_lowercase()),
        _ => {
            if !word.is_empty() {
                take(&word);
                word.clear();
            }
            if letter == '&' {
                take("and");
            }
        }
    };
    for letter in text.chars().chain([' ']) {
        match letter {
            '\u{300}'..='\u{36f}' => {}
            '\u{80}'..'\u{530}' | '\u{1e00}'..'\u{2070}' | '\u{ff00}'..'\u{ff5f}' => {
                deunicode::deunicode_char(letter).unwrap_or("").chars().for_each(&mut push);
            }
            _ => push(letter),
        }
    }
}

fn key_without(text: &str, dropped: &str) -> String {
    let mut key = String::with_capacity(text.len());
    words(text, |word| {
        if word.len() > 2 {
            let points = [("n", "north"), ("s", "south"), ("e", "east"), ("w", "west")];
            if let Some((_, point)) = points.iter().find(|(initial, _)| key == *initial) {
                key.replace_range(.., point);
            }
        }
        key.push_str(match word {
            "saint" | "sainte" | "ste" | "sankt" | "sint" => "st",
            "sta" => "santa",
            "sto" => "santo",
            "ft" => "fort",
            "mt" => "mount",
            "port" | "point" => "pt",
            "upon" => "on",
            "the" => "",
            _ if dropped.split_ascii_whitespace().any(|kind| kind == word) => "",
            _ => SHORT_FORMS.iter().find(|(short, _)| *short == word).map_or(word, |it| it.1),
        });
    });
    key
}

pub(super) fn key(name: &str) -> String {
    key_without(name, "")
}

/// The key of a state or county, with or without the word for its kind.
pub(super) fn region_key(name: &str) -> String {
    let bare = key_without(name.trim_end_matches(['県', '府', '省', '市']), KINDS_OF_REGION);
    if bare.is_empty() { key(name) } else { bare }
}

/// The key of `München` as it is typed without umlauts, if it has any.
pub(super) fn digraph_key(name: &str) -> Option<String> {
    let pairs = [('ä', "ae"), ('ö', "oe"), ('ü', "ue"), ('å', "aa"), ('ø', "oe")];
    let lower = (!name.is_ascii()).then(|| name.to_lowercase())?;
    let spelt = pairs.iter().fold(lower.clone(), |name, (one, two)| name.replace(*one, two));
    (spelt != lower).then(|| key(&spelt))
}

/// `Frankfurt`, of `Frankfurt am Main`.
pub(super) fn unqualified(name: &str) -> Option<&str> {
    name.contains([' ', '-', '/']).then_some(())?;
    QUALIFIERS.iter().filter_map(|word| name.find(word)).min().map(|end| &name[..end])
}

/// The keys to try for a town as typed, the most literal first.
pub(super) fn town_keys(typed: &str) -> impl Iterator<Item = String> {
    let plain = typed.replace(|letter: char| letter.is_ascii_digit(), " ");
    let bare = plain.trim().trim_end_matches("특별시").trim_end_matches("광역시");
    let bare = bare.trim_end_matches(['市', '区', '町', '村', '县', '시', '군']);
    let keys = [Some(key(typed)), digraph_key(typed), Some(key_without(bare, KINDS_OF_TOWN))];
    keys.into_iter().flatten().filter(|key| !key.is_empty())
}

/// FNV-1a. Among the million names, two unlike keys share a hash with odds of 10⁻⁸.
pub(super) fn hash(key: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    key.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}
