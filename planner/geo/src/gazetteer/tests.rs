use super::found::km;
use super::*;
use crate::Position;

const CHICAGO: Position = [-87.65, 41.87];
const MUNICH: Position = [11.57, 48.14];
const LONDON: Position = [-0.13, 51.5];
const TOKYO: Position = [139.73, 35.68];

fn all(rows: &[Query<'_>], country: &str) -> Vec<Option<Found>> {
    let hints = Hints { country: Country::named(country), ..Hints::default() };
    let located = locate(rows.iter().copied(), &hints).unwrap();
    (0..rows.len()).map(|row| located.row(row).cloned()).collect()
}

fn postal(postal: &str) -> Query<'_> {
    Query { postal, ..Query::default() }
}

fn town<'a>(town: &'a str, state: &'a str) -> Query<'a> {
    Query { town, state, ..Query::default() }
}

fn address(address: &str) -> Query<'_> {
    Query { address, ..Query::default() }
}

/// Fails with every row that is not placed, without a doubt, within 15 km of its position.
fn expect(cases: &[(Query<'_>, &str, Position)]) {
    let wrong = cases.iter().filter_map(|&(query, country, at)| {
        let found = all(&[query], country).remove(0);
        let is_sure = |it: &Found| it.doubt.is_none_or(|doubt| doubt == Doubt::SmallerNamesakes);
        let is_right = found.as_ref().is_some_and(|it| km(it.at, at) < 15.0 && is_sure(it));
        (!is_right).then(|| format!("{query:?}: {found:?}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn postal_codes_as_typed() {
    let boston = [-71.13, 42.35];
    expect(&[
        (postal("60601"), "US", CHICAGO),
        (postal("60601-1234"), "usa", CHICAGO),
        (postal("606011234"), "United States", CHICAGO),
        (postal("606"), "US", CHICAGO),
        (postal("2134"), "US", boston),
        (postal("2134.0"), "US", boston),
        (postal("2134-0001"), "US", boston),
        (postal("21340001"), "US", boston),
        (postal("00901"), "US", [-66.1, 18.46]),
        (postal("sw1a 1aa"), "UK", LONDON),
        (postal("EC1A1BB"), "England", LONDON),
        (postal("M1 1"), "GB", [-2.24, 53.48]),
        (postal("M5V 3L9"), "", [-79.39, 43.64]),
        (postal("D-80331"), "", MUNICH),
        (postal("1067"), "Deutschland", [13.72, 51.06]),
        (postal("1012 AB"), "Holland", [4.9, 52.37]),
        (postal("75008 CEDEX 08"), "FR", [2.32, 48.87]),
        (postal("〒１００－０００１"), "日本", TOKYO),
        (postal("01310-100"), "Brasil", [-46.64, -23.55]),
        (postal("X5000ABC"), "AR", [-64.18, -31.41]),
        (postal("D02 X285"), "IE", [-6.25, 53.34]),
        (postal("111 22"), "SE", [18.06, 59.33]),
        (postal("02-685"), "Polska", [21.01, 52.18]),
        (postal("1100-148"), "PT", [-9.13, 38.71]),
        (postal("LV-1050"), "", [24.11, 56.95]),
        (postal("800"), "AU", [130.84, -12.46]),
        (postal("110001"), "IN", [77.22, 28.63]),
        (postal("200040"), "CN", [121.45, 31.22]),
    ]);
}

#[test]
fn towns_as_typed() {
    expect(&[
        (town("MÜNCHEN", ""), "DE", MUNICH),
        (town("Muenchen", "Bayern"), "", MUNICH),
        (town("Munchen", "BY"), "Allemagne", MUNICH),
        (town("Munich", ""), "", MUNICH),
        (town("Cologne", ""), "DE", [6.95, 50.94]),
        (town("Frankfurt", "Hessen"), "DE", [8.68, 50.11]),
        (town("Saint Louis", "Missouri"), "US", [-90.2, 38.63]),
        (town("st etienne", ""), "FR", [4.39, 45.43]),
        (town("Ft. Worth", "Tex."), "US", [-97.32, 32.73]),
        (town("N Las Vegas", "US-NV"), "US", [-115.12, 36.2]),
        (town("Washington", "D.C."), "US", [-77.03, 38.9]),
        (town("Portland, ME", ""), "", [-70.26, 43.66]),
        (town("London", "ON"), "", [-81.23, 42.98]),
        (town("Paris, France", ""), "US", [2.35, 48.85]),
        (town("San Juan", "PR"), "US", [-66.1, 18.46]),
        (town("Newcastle", "NSW"), "AU", [151.78, -32.93]),
        (town("Vitória", "ES"), "BR", [-40.34, -20.32]),
        (town("Mantova", "MN"), "Italia", [10.79, 45.16]),
        (town("Москва", ""), "Россия", [37.62, 55.75]),
        (town("Αθήνα", ""), "GR", [23.73, 37.98]),
        (town("Lodz", ""), "PL", [19.47, 51.77]),
        (town("İSTANBUL", ""), "Türkiye", [28.95, 41.01]),
        (town("大阪市", "大阪府"), "JP", [135.5, 34.69]),
        (town("Dublin 2", ""), "Ireland", [-6.25, 53.33]),
        (town("Virginia Bch", "VA"), "US", [-75.98, 36.85]),
        (town("Pt St Lucie", "FL"), "US", [-80.35, 27.29]),
        (town("Hong Kong", ""), "China", [114.17, 22.28]),
        (town("부산광역시", ""), "KR", [129.05, 35.13]),
        (town("서울", ""), "South Korea", [126.98, 37.57]),
    ]);
}

#[test]
fn addresses() {
    expect(&[
        (address("233 S Wacker Dr, Chicago, IL 60606"), "", CHICAGO),
        (address("10001 Michigan Ave Chicago IL"), "US", CHICAGO),
        (address("10001 Main Street, Houston, Texas, USA"), "", [-95.36, 29.76]),
        (address("1 State St, Albany, New York"), "", [-73.76, 42.65]),
        (address("PO Box 90210, Santa Fe, New Mexico"), "", [-105.94, 35.69]),
        (address("10 Downing Street, London SW1A 2AA"), "", LONDON),
        (address("Marienplatz 8, 80331 München"), "", MUNICH),
        (address("Berliner Str. 3, München, Germany"), "", MUNICH),
        (address("5 rue de Paris 69002 Lyon"), "", [4.83, 45.75]),
        (address("Via Roma 1, 20121 Milano (MI), Italy"), "", [9.19, 45.47]),
        (
            address("Av. Paulista, 1578 - Bela Vista, São Paulo - SP, 01310-200"),
            "",
            [-46.64, -23.55],
        ),
        (address("東京都千代田区丸の内1-9-1"), "JP", TOKYO),
        (address("Sheikh Zayed Rd, Dubai, UAE"), "", [55.3, 25.15]),
        (address("Alexanderplatz, Berlin"), "DE", [13.41, 52.52]),
        (address("1 Raffles Place, Singapore 048616"), "", [103.85, 1.28]),
    ]);
}

#[test]
fn countries_as_official_lists_write_them() {
    let names = [
        "Iran, Islamic Republic of",
        "Bolivia (Plurinational State of)",
        "Egypt, Arab Rep.",
        "Congo, Dem. Rep.",
        "Congo, Rep.",
        "Korea (the Republic of)",
        "Virgin Islands, British",
    ];
    let codes = names.map(|name| Country::in_cell(name).map_or("", Country::code));
    assert_eq!(codes, ["IR", "BO", "EG", "CD", "CG", "KR", "VG"]);
}

#[test]
fn doubts_are_told() {
    let doubt = |query, country| all(&[query], country)[0].as_ref().map(|found| found.doubt);
    assert_eq!(doubt(town("Springfield", ""), "US"), Some(Some(Doubt::Ambiguous)));
    assert_eq!(doubt(town("Springfield", "IL"), "US"), Some(None));
    assert_eq!(doubt(postal("60698"), "US"), Some(Some(Doubt::UnknownCode)));
    let apart = Query { postal: "60601", town: "Seattle", ..Query::default() };
    assert_eq!(doubt(apart, "US"), Some(Some(Doubt::TownElsewhere)));
    for unknown in
        [town("Xqzville", ""), town("Seattle", "FL"), town("Seattle, FL", ""), postal("99999")]
    {
        assert_eq!(doubt(unknown, "US"), None, "{unknown:?}");
    }
    assert!(locate([postal("1010"), postal("4020")].into_iter(), &Hints::default()).is_err());
}

#[test]
fn a_house_number_is_no_postal_code_and_a_town_needs_no_comma() {
    let (dallas, houston) = ([-96.8, 32.79], [-95.36, 29.76]);
    expect(&[
        (address("10 Example Street Dallas, TX 75201"), "", dallas),
        (address("10 Example Street Dallas, TX"), "", dallas),
        (address("Suite 200, 12345 Main St, Houston, TX"), "", houston),
        (address("Suite 200 77479 Main St Houston TX"), "US", houston),
        (address("Acme Inc, 10001 Katy Fwy, Houston"), "US", houston),
        (address("Coolsingel 40, 3011 AD Rotterdam"), "", [4.48, 51.92]),
        (address("Via Roma, Milano"), "IT", [9.19, 45.47]),
    ]);
}

#[test]
fn every_part_of_a_row_counts_or_is_doubted() {
    let doubt = |query| all(&[query], "US")[0].as_ref().map(|found| found.doubt);
    let coded = |town, state| Query { postal: "60601", town, state, ..Query::default() };
    for query in [town("Seattle", "XQ"), town("Seattle, Xq", ""), coded("Xqz", ""), coded("", "XQ")]
    {
        assert_eq!(doubt(query), Some(Some(Doubt::UnknownPart)), "{query:?}");
    }
    for query in [coded("", "TX"), address("1 Elm St, TX 60601")] {
        assert_eq!(doubt(query), Some(Some(Doubt::OtherState)), "{query:?}");
    }
    assert_eq!(
        all(&[town("Lyon", "Nord")], "FR")[0].as_ref().unwrap().doubt,
        Some(Doubt::OtherState)
    );
    assert_eq!(doubt(coded("Chicago, IL", "")), Some(None));
    assert_eq!(all(&[postal("60601"), postal("0")], "US")[1], None);
    let mut rows = vec![town("Vancouver", "BC"), town("Vancouver, BC", "")];
    let states =
        [("Tulsa", "OK"), ("Omaha", "NE"), ("Reno", "NV"), ("Boise", "ID"), ("Tampa", "FL")];
    rows.extend(states.map(|(name, state)| town(name, state)));
    assert!(all(&rows, "")[..2].iter().all(|found| found.as_ref().unwrap().country == "CA"));
}

#[test]
fn a_village_is_taken_before_the_code_that_it_shares() {
    let village = Query { postal: "48400", town: "Barre-des-Cévennes", ..Query::default() };
    let found = all(&[village], "FR").remove(0).unwrap();
    assert!(km(found.at, [3.653, 44.245]) < 1.0 && found.doubt.is_none(), "{found:?}");
}

#[test]
fn the_other_rows_settle_the_country() {
    let countries = |names: &[&str]| -> Vec<&str> {
        let rows: Vec<_> = names.iter().map(|name| town(name, "")).collect();
        all(&rows, "").iter().map(|found| found.as_ref().map_or("", |it| it.country)).collect()
    };
    assert_eq!(countries(&["Paris", "London", "Berlin", "Rome"]), ["FR", "GB", "DE", "IT"]);
    assert_eq!(
        countries(&["Birmingham", "Memphis", "Tulsa", "Omaha", "Xqz"]),
        ["US", "US", "US", "US", ""]
    );
    assert_eq!(countries(&["Valencia", "Bilbao", "Sevilla", "Córdoba"]), ["ES"; 4]);
    let codes = ["80331", "10115", "20095", "50667", "4109", "60311"].map(postal);
    assert!(all(&codes, "").iter().all(|found| found.as_ref().unwrap().country == "DE"));
}

#[test]
fn a_city_is_named_before_its_districts() {
    let name = |at, scale_km| namesakes(&[(at, scale_km)])[0].first().map(|it| it.name);
    assert_eq!(name([-87.75, 41.93], 2.0), Some("Chicago"));
    assert_eq!(name([-73.95, 40.65], 5.0), Some("New York City"));
    assert_eq!(name([2.3, 48.84], 1.0), Some("Paris"));
    assert_eq!(name([139.7, 35.69], 5.0), Some("Tokyo"));
    assert_eq!(name([-89.09, 42.27], 5.0), Some("Rockford"));
    assert_eq!(name([6.236, 46.193], 20.0), Some("Annemasse"));
    assert_eq!(name([6.146, 46.204], 20.0), Some("Geneva"));
    assert_eq!(name([-30.0, 30.0], 5.0), None);
}
