//! Tables of postal codes, towns and addresses.

use super::*;

#[track_caller]
fn assert_at(loaded: &Loaded, wanted: &[[f64; 2]]) {
    let got = &points(loaded).positions;
    let is_near = |(a, b): (&[f64; 2], &[f64; 2])| (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < 0.2;
    assert!(got.len() == wanted.len() && got.iter().zip(wanted).all(is_near), "{got:?}");
}

#[test]
fn towns_lie_where_their_coordinates_say() {
    let wanted = SHOPS.map(|(_, lat, lon, _)| [lon, lat]);
    for (table, line) in [
        (shops("Ville;Ventes\n", "{name};{demand}"), ""),
        (shops("Sales by city\n\nShip-to city,Country,Sales\n", "{name},FRA,{demand}"), ""),
        (shops("Location,demand\n", "{name},{demand}"), ""),
        (shops("city,lat,lon,demand\n", "{name},,,{demand}"), ""),
        (shops("where,demand\n", "{name},{demand}"), "--town where --country France"),
        (shops("", "{name},{demand}"), "--town 1"),
        (shops("Address,demand\n", "\"1 rue de Paris, {name}, France\",{demand}"), ""),
    ] {
        let loaded = read(&table, line).unwrap_or_else(|error| panic!("{table}: {error}"));
        assert_at(&loaded, &wanted);
        assert_eq!(points(&loaded).weights, SHOPS.map(|shop| shop.3), "{table}");
    }
}

#[test]
fn coordinates_come_before_names() {
    let loaded = read("city,zip,lat,lon\nChicago,60601,10.5,20.5\nBoston,02134,11.5,21.5\n", "");
    assert_at(&loaded.unwrap(), &[[20.5, 10.5], [21.5, 11.5]]);
}

#[test]
fn cells_are_not_taken_for_coordinates_or_their_titles() {
    let codes = read("Postnummer,orders\n111 22,1\n411 01,2\n211 11,3\n", "--country SE");
    assert_at(&codes.unwrap(), &[[18.06, 59.33], [11.97, 57.7], [13.0, 55.6]]);
    let towns = read("city,state\nEast Flat Rock,North Carolina\nBoston,MA\n", "");
    assert_at(&towns.unwrap(), &[[-82.42, 35.28], [-71.06, 42.36]]);
}

#[test]
fn a_country_without_codes_or_an_unknown_one_is_named() {
    let loaded = read("zip,country\n60601,US\n10431,Greece\n10115,Germny\n", "").unwrap();
    assert_warns(&loaded, "no postal codes of Greece");
    assert_warns(&loaded, "\"Germny\" is not a known country");
    let spanish = read("Código postal,ventas\n28001,1\n8001,2\n41001,1\n", "");
    assert_at(&spanish.unwrap(), &[[-3.7, 40.42], [2.16, 41.39], [-5.98, 37.38]]);
}

#[test]
fn unknown_and_ambiguous_rows_are_named_with_their_demand() {
    let table = "city,state,demand\nChicago,IL,50\nXqzville,IL,30\nSpringfield,,20\nTotal,,100\n";
    let loaded = read(table, "").unwrap();
    assert_warns(&loaded, "30.0% of the demand|could not be found|\"Xqzville, IL\" (row 3)");
    assert_warns(&loaded, "20.0% of the demand|(row 4) as Springfield, Missouri");
    assert_eq!((loaded.warnings.len(), total(&loaded)), (2, 70.0));
    assert!(
        loaded.understood.iter().any(|line| line.contains("placed 2 of 3 rows in United States"))
    );
    assert_eq!(loaded.rows.unwrap().unplaced().map(|row| row.0).collect::<Vec<_>>(), [3]);
}

#[test]
fn what_cannot_be_settled_is_refused() {
    assert_refused(read("postcode,orders\n1010,1\n4020,2\n", ""), "several countries|--country");
    assert_refused(read("CP,ventas\n28001,1\n8001,2\n41001,1\n", ""), "Spain and France");
    assert_refused(read("city\nLyon\n", "--country Narnia"), "Narnia|not a known country");
    assert_refused(read("from zip,origin zip\n60601,10001\n", ""), "several columns|--postal");
    assert_refused(read("location,demand\nShelf A,1\nShelf B,2\n", ""), "no coordinates|--lon");
}

#[test]
fn sites_are_sought_in_the_customers_country() {
    let keys = "[demand]\nfile = 'towns.csv'\n[[depots]]\nplace = 'Joliet, IL'\n\
                [design]\nterminals = 2\nexisting = 'sites.csv'\n";
    let towns = "lon,lat\n-87.6,41.9\n-90.2,38.6\n";
    let with =
        |sites| read_together(&[("p.toml", keys), ("towns.csv", towns), ("sites.csv", sites)], "");
    let problem = with("name,postal code\nHub,10115\n").unwrap().problem;
    let longitudes =
        [&problem.depots, &problem.design.existing].map(|it| it[0].position[0].round());
    assert_eq!(longitudes, [-88.0, -74.0]);
    assert_refused(with("name,city\nA,Chicago\nB,Xqzville\n"), "sites.csv|row 3|Xqzville");
}

#[test]
fn titles_and_spaces_do_not_overrule_the_cells() {
    let designated = read("city,designation,nation_rank\nKassel,Kreisstadt,A\nPassau,,B\n", "");
    assert_at(&designated.unwrap(), &[[9.5, 51.32], [13.43, 48.57]]);
    let codes = read("ZIP,demand\nH2X 1Y4,7\nM5V 3L9,1\n75201,2\n", "");
    assert_at(&codes.unwrap(), &[[-73.57, 45.51], [-79.39, 43.64], [-96.8, 32.79]]);
}

#[test]
fn codes_on_one_point_are_named() {
    let loaded = read("pincode\n400001\n400069\n400092\n400080\n400050\n", "").unwrap();
    assert_warns(&loaded, "shares one point");
}
