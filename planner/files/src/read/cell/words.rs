//! What columns are called, in lower case and without accents.

pub(crate) const LONGITUDE: &str = "lon long lng longitude longitudes longitud longitudine \
    longtitude langengrad laengengrad lengtegraad lengdegrad dlugosc boylam долгота 经度 經度 経度 경도";
pub(crate) const LATITUDE: &str = "lat latitude latitudes latitud latitudine lattitude breitengrad \
    breedtegraad breddegrad szerokosc enlem широта 纬度 緯度 위도";
/// These also mean the length and width of a parcel, so any other coordinates come first.
pub(crate) const LENGTH: &str = "lange laenge lengte";
pub(crate) const WIDTH: &str = "breite breedte";
pub(crate) const X: &str = "x xcoord coordx xpos posx easting eastings east rechtswert ostwert";
pub(crate) const Y: &str = "y ycoord coordy ypos posy northing northings north hochwert nordwert";

/// Titles of a column that holds both coordinates, by their order.
pub(crate) const LAT_LON: &str = "latlon latlng latlong";
pub(crate) const LON_LAT: &str = "lonlat lnglat longlat";
pub(crate) const XY: &str = "xy";

/// The columns that may follow whole degrees.
pub(crate) const MINUTES: &str = "m min mins minute minutes s sec secs second seconds";
pub(crate) const HEMISPHERE: &str = "ns ew n s e w hemisphere hem dir direction ref";

/// Words that say nothing about which place or quantity is meant.
pub(crate) const FILLER: &str = "d dd deg degree degrees decimal dec wgs 84 gps geo geographic \
    geografische geographische geograficzna coord coords coordinate koordinate 좌표 in of \
    grand sub sous general geral";

pub(crate) const DEMAND: &str = "demand demands weight weights wt volume volumes vol population \
    pop totpop poptot popest people persons inhabitants residents households quantity qty units \
    sales revenue turnover orders shipments deliveries parcels pallets packages cases tonnes tons \
    tonnage kg lbs cbm teu cartons boxes consumption flow load loads throughput customers visits trips \
    demande poids quantite habitants ventes clients commandes livraisons colis palettes \
    tonnen stuck bestellungen auftrage lieferungen kunden nachfrage bedarf gewicht menge volumen einwohner bevolkerung umsatz absatz sendungen paletten \
    toneladas unidades entregas clientes demanda peso cantidad poblacion habitantes ventas pedidos quantidade populacao vendas \
    tonnellate ordini consegne domanda quantita popolazione abitanti vendite vraag inwoners bevolking omzet befolkning \
    popyt ludnosc waga ilosc talep nufus спрос вес объем объём население количество \
    需求 需要 人口 重量 数量 销量 물량 수요 인구 수량 중량";
/// Taken for demand only where no title above is present.
pub(crate) const AMOUNT: &str =
    "w value amount count total size mass freq frequency anzahl wert valeur valor montant aantal";

/// Numbers that label or describe a place, and do not add up to demand.
pub(crate) const LABEL: &str = "id ids fid gid objectid geoid geonameid uid osm no nr nro code \
    codigo key index idx row unnamed rank type class category zip zipcode postcode postal plz fips \
    insee cp phone tel date time timestamp name area perimeter leng aland awater elevation \
    altitude alt height z accuracy 면적 面积 面積 번호";
/// The last words of titles of numbers that only tell rows apart.
pub(crate) const IDENTIFIER: &str = "id ids gid geoid uid no nr nro code key index idx zip zipcode \
    postcode plz fips phone tel";
/// Words in the titles of columns that a GIS or pandas adds.
pub(crate) const GENERATED: &str = "fid oid objectid object shape rank unnamed";
/// Titles of a column that sorts rows into periods, and of one that sorts them into layers.
pub(crate) const PERIOD: &str = "period year yr fy quarter month week season date jahr monat annee \
    mois ano anno jaar rok год 年 年度 연도";
pub(crate) const LAYER: &str = "layer layers folder scenario";
pub(crate) const DENSITY: &str =
    "density densities dens densite densidad densidade densita dichte dichtheid 密度 밀도";

pub(crate) const NAME: &str = "name names nom nombre nome naam navn namn nazwa label title \
    название наименование 名称 名前 이름 명칭";
pub(crate) const PLACE: &str = "city town place location site customer client store shop depot \
    warehouse terminal facility branch outlet company municipality village county district ville commune ort stadt standort kunde \
    gemeinde ciudad municipio cliente citta comune cidade plaats город 城市 도시";
/// Titles that name where a place lies, which several places may share.
pub(crate) const AREA: &str = "city town municipality village county district street ville commune \
    ort stadt gemeinde ciudad municipio citta comune cidade plaats город 城市 도시";
/// Titles that name something larger or other than the place.
pub(crate) const NOT_THE_PLACE: &str = "state country region province file first contact type id";

/// Words that are no reason to doubt a title of demand: periods and units.
pub(crate) const QUALIFIER: &str = "total annual yearly monthly weekly daily year month week day \
    per t m 3 eur usd gbp no number nb";
/// Words that make a title of demand a ratio, which does not add up.
pub(crate) const RATIO: &str = "growth change pct percent percentage ratio price score capita";

pub(crate) const TOTAL: &str = "total totals subtotal sum all overall \
    summe gesamt gesamtergebnis gesamtsumme zwischensumme teilergebnis ergebnis insgesamt somme \
    totale totaal totalt eindtotaal suma soma razem toplam итог итого всего 合计 合計 总计 総計 小计 \
    小計 합계 총계 소계";

/// Titles of a column that sorts rows into kinds, and the kinds that give and take goods.
pub(crate) const KIND: &str = "type kind role category class typ art tipo";
pub(crate) const SUPPLIER: &str = "supply supplier suppliers source origin plant factory producer \
    vendor warehouse depot dc hub inbound angebot lieferant werk lager fournisseur usine entrepot \
    oferta proveedor fabrica fornitore";
pub(crate) const CUSTOMER: &str = "demand customer customers client clients store stores shop shops retailer \
    destination sink market outbound nachfrage kunde kunden demande demanda cliente clientes";

/// The titles of a long matrix.
pub(crate) const ORIGIN: &str = "from origin orig source input von de i";
pub(crate) const DESTINATION: &str = "to destination destinatio dest target nach a j";
pub(crate) const TRAVEL: &str = "distance dist km miles metres meters time duration minutes cost";
pub(crate) const ADDRESS: &str =
    "address addr street adresse anschrift strasse straße rue direccion endereco indirizzo adres";

/// Whether `cell` is empty, or how a program writes that it has no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    let marks = ["", "-", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"];
    marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether `word` is one of those in `list`, which spaces part.
pub(crate) fn is_in(list: &str, word: &str) -> bool {
    list.contains(word) && list.split_ascii_whitespace().any(|known| known == word)
}
