//! The columns that say where each row lies in words: postal code, town, address, state, country.

use catchment_geo::gazetteer::{Country, Query};

use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed};
use crate::read::options::Reading;
use crate::read::rows::SourceRows;

const POSTAL: &str = "zip zips zipcode zipcodes zcta postal postalcode postcode postcodes pcode plz \
    postleitzahl cp cap cep npa pincode eircode fsa postnummer postnr postinumero postale psc \
    pocztowy iranyitoszam codigopostal codepostal outcode индекс 郵便番号 邮编 邮政编码 우편번호";
/// With one of these before `code`, it is a postal one.
const BEFORE_CODE: &str = "post pin";
const TOWN: &str = "city cities town towns municipality village locality suburb ville commune \
    localite ort stadt gemeinde wohnort ciudad municipio localidad poblacion citta comune localita \
    cidade localidade plaats woonplaats stad postort poststed kaupunki miasto miejscowosc mesto \
    obec varos sehir город 城市 都市 市区町村 市町村 도시";
const ADDRESS: &str = "address addresses addr adresse anschrift direccion domicilio indirizzo \
    endereco morada adres adress osoite адрес 住所 所在地 地址 주소";
/// These may hold towns or addresses, or anything else.
const VAGUE: &str = "location place destination market site standort lieu ubicacion lugar luogo";
const STATE: &str = "state st province prov territory prefecture bundesland kanton canton etat \
    estado provincia uf wojewodztwo область 都道府県 省 省份 시도";
/// These count as the state where no title above is present.
const REGION: &str = "county region regione departement department comunidad регион";
const COUNTRY: &str = "country countries countrycode nation iso cc ctry cntry land staat pays pais \
    paese nazione kraj maa ulke страна 国 国家 国名 국가";

/// A title with one of these is about something else, or about the other end of the trip.
const OTHER_THINGS: &str = "id email e mail ip web url mac fips population pop count type size";
const DELIVERY: &str =
    "ship shipping shipto delivery deliver dest destination to customer consignee";

/// The countries that call their postal codes so.
const CODES_OF: [(&str, &str); 16] = [
    ("zip zips zipcode zipcodes zcta", "US"),
    ("plz postleitzahl", "DE AT CH"),
    ("npa", "CH"),
    ("cp", "ES FR MX AR"),
    ("codigo codigopostal", "ES MX AR PT"),
    ("postnummer postnr", "DK NO SE"),
    ("postinumero", "FI"),
    ("psc", "CZ SK"),
    ("pocztowy", "PL"),
    ("iranyitoszam", "HU"),
    ("cap", "IT"),
    ("cep", "BR"),
    ("pin pincode", "IN"),
    ("eircode", "IE"),
    ("郵便番号", "JP"),
    ("우편번호", "KR"),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct AddressColumns {
    pub postal: Option<usize>,
    pub town: Option<usize>,
    pub address: Option<usize>,
    pub state: Option<usize>,
    pub country: Option<usize>,
    /// The titles do not say that the cells are places, so most must be found to believe it.
    pub is_guess: bool,
}

impl AddressColumns {
    /// Those that the flags name or the titles suggest, if there are any.
    /// `flagged` finds the column that a flag names.
    pub fn find(
        header: &[String],
        reading: &Reading,
        flagged: fn(&[String], &str, &str) -> Result<usize>,
    ) -> Result<Option<Self>> {
        let titles: Vec<Title> = header.iter().map(|text| Title::new(text)).collect();
        let fitting = |list| fitting(&titles, list);
        let choose = |flag: &str, given: &Option<String>, list| match (given, &fitting(list)[..]) {
            (Some(name), _) => flagged(header, flag, name).map(Some),
            (None, _) if reading.names_places() => Ok(None),
            (None, []) => Ok(None),
            // The lines of one address: the first has the street, and perhaps all of it.
            (None, [column, ..]) if list == ADDRESS => Ok(Some(*column)),
            (None, [column]) => Ok(Some(*column)),
            (None, several) => Err(InputError::new(format!(
                "has several columns of places ({}); choose one with --{flag} (key `{flag}`)",
                listed(several.iter().map(|&column| header[column].as_str()))
            ))),
        };
        let mut found = Self {
            postal: choose("postal", &reading.postal, POSTAL)?,
            town: choose("town", &reading.town, TOWN)?,
            address: choose("address", &reading.address, ADDRESS)?,
            ..Self::default()
        };
        // `City, State ZIP` is one column, and is read as an address.
        if found.postal.is_some() && found.postal == found.town {
            found = Self { address: found.postal, ..Self::default() };
        }
        let free = |list| fitting(list).into_iter().find(|column| !found.used().contains(column));
        (found.state, found.country) = (free(STATE).or(free(REGION)), free(COUNTRY));
        if !found.has_fine() {
            (found.town, found.is_guess) = (fitting(VAGUE).first().copied(), true);
        }
        Ok((!found.used().is_empty()).then_some(found))
    }

    /// These columns, without one of countries whose title only suggests so and whose cells deny it.
    pub fn confirmed(self, rows: &SourceRows) -> Self {
        let holds_countries = |&column: &usize| {
            Title::new(&rows.header[column]).fit(COUNTRY, 7) == Some(Fit::Whole)
                || rows.sample(column).any(|cell| Country::in_cell(cell).is_some())
                || self.used() == [column]
        };
        Self { country: self.country.filter(holds_countries), ..self }
    }

    /// Whether any says more than the state.
    pub fn has_fine(&self) -> bool {
        self.postal.or(self.town).or(self.address).is_some()
    }

    pub fn used(&self) -> Vec<usize> {
        [self.postal, self.town, self.address, self.state, self.country]
            .into_iter()
            .flatten()
            .collect()
    }

    /// What `row` says. A row that lacks what the other rows have says nothing.
    pub fn query<'r>(&self, rows: &'r SourceRows, row: usize) -> Query<'r> {
        let cell = |column: Option<usize>| {
            let cell = column.map_or("", |column| rows.cell(row, column));
            // NA is Namibia, and Naples.
            let is_code = cell == "NA" && [self.country, self.state].contains(&column);
            if words::is_missing(cell) && !is_code { "" } else { cell }
        };
        let [postal, town, address, state, country] =
            [self.postal, self.town, self.address, self.state, self.country].map(cell);
        if self.has_fine() && [postal, town, address].iter().all(|cell| cell.is_empty()) {
            return Query::default();
        }
        Query { postal, town, address, state, country }
    }

    /// The countries that the title of the postal codes suggests.
    pub fn suggested(&self, header: &[String]) -> Vec<&'static Country> {
        let title = Title::new(self.postal.map_or("", |column| &header[column]));
        let codes = CODES_OF.iter().filter(|(list, _)| title.has(list));
        codes.flat_map(|(_, codes)| codes.split(' ')).filter_map(Country::named).collect()
    }
}

/// The columns whose titles fit `list` best.
fn fitting(titles: &[Title], list: &str) -> Vec<usize> {
    let rank = |title: &Title| {
        let is_code = list == POSTAL && title.has(BEFORE_CODE) && title.has("code");
        // `designation` and `destination` end in `nation`.
        let shortest = if list == COUNTRY { 7 } else { 6 };
        let fit = title.fit(list, shortest).or(is_code.then_some(Fit::Word))?;
        // `Cap` alone is an Italian postal code, and `max cap` is not.
        let needs_whole = title.has("cap cp st cc land")
            && title.others(list).len() > usize::from(title.has(DELIVERY));
        let is_other = title.has(OTHER_THINGS) || (list == POSTAL && title.has(ADDRESS));
        (!is_other && !needs_whole).then_some((fit > Fit::Part, title.has(DELIVERY), fit))
    };
    let best = titles.iter().filter_map(rank).max();
    (0..titles.len()).filter(|&column| best.is_some() && rank(&titles[column]) == best).collect()
}
