//! The GeoKeys of a TIFF file, by OGC GeoTIFF 1.1: where its cells lie, and in which system.

use catchment_geo::crs::{self, Crs};
use tiff::tags::Tag;

use super::image::Tiff;
use crate::read::crs::declared::Declared;
use crate::read::crs::system::Projected;
use crate::read::format::raster::Placement;

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEODETIC_SYSTEM: u16 = 2048;
const MERIDIAN: u16 = 2051;
const ANGULAR_UNIT: u16 = 2054;
const ANGULAR_UNIT_SIZE: u16 = 2055;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const MERIDIAN_LONGITUDE: u16 = 2061;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const USER_DEFINED: u16 = 32767;

/// The methods of projection, and PROJ's names for them.
const METHODS: [(u16, &str); 16] = [
    (1, "tmerc"),
    (7, "merc"),
    (8, "lcc"),
    (9, "lcc"),
    (10, "laea"),
    (11, "aea"),
    (12, "aeqd"),
    (13, "eqdc"),
    (14, "stere"),
    (15, "stere"),
    (16, "sterea"),
    (17, "eqc"),
    (18, "cass"),
    (22, "poly"),
    (24, "sinu"),
    (28, "cea"),
];

/// The keys of a projection's parameters. Writers differ in which of a row they use.
const PARAMETERS: [(&str, &[u16]); 7] = [
    ("lat_1", &[3078]),
    ("lat_2", &[3079]),
    ("lon_0", &[3095, 3080, 3084, 3088]),
    ("lat_0", &[3081, 3085, 3089]),
    ("x_0", &[3082, 3086, 3090]),
    ("y_0", &[3083, 3087, 3091]),
    ("k_0", &[3092, 3093]),
];

pub(crate) struct Keys {
    directory: Vec<u16>,
    numbers: Vec<f64>,
    texts: String,
}

impl Keys {
    pub fn read(tiff: &mut Tiff) -> Self {
        Self {
            directory: tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default(),
            numbers: doubles(tiff, Tag::GeoDoubleParamsTag),
            texts: tiff.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default(),
        }
    }

    /// An entry is a key, the tag that holds its value, a count, and the value or its offset.
    fn entry(&self, key: u16, tag: u16) -> Option<u16> {
        let mut entries = self.directory.chunks_exact(4).skip(1);
        entries.find(|entry| entry[0] == key && entry[1] == tag).map(|entry| entry[3])
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.entry(key, 0).filter(|code| (1..USER_DEFINED).contains(code))
    }

    fn number(&self, key: u16) -> Option<f64> {
        self.numbers.get(usize::from(self.entry(key, Tag::GeoDoubleParamsTag.to_u16())?)).copied()
    }

    pub fn placement(&self, tiff: &mut Tiff) -> Option<Placement> {
        let placement =
            if let [a, b, _, x, c, d, _, y, ..] = doubles(tiff, Tag::ModelTransformationTag)[..] {
                Placement([[x, a, b], [y, c, d]])
            } else {
                let [dx, dy] = *doubles(tiff, Tag::ModelPixelScaleTag).first_chunk()?;
                let [column, row, _, x, y] = *doubles(tiff, Tag::ModelTiepointTag).first_chunk()?;
                // As GDAL does, since some writers give north-up images a negative scale.
                let dy = dy.abs();
                Placement([[x - column * dx, dx, 0.0], [y + row * dy, 0.0, -dy]])
            };
        Some(if self.code(RASTER_TYPE) == Some(2) { placement.centred() } else { placement })
    }

    pub fn declared(&self) -> Option<Declared> {
        let (model, code) = (self.entry(MODEL_TYPE, 0), self.code(PROJECTED_SYSTEM));
        let described =
            || self.texts.split('|').filter(|text| text.contains('[')).find_map(crs::parse);
        if model == Some(2)
            || model.is_none() && code.is_none() && self.code(GEODETIC_SYSTEM).is_some()
        {
            let crs =
                Crs::from_definition("its own angles", &format!("+proj=longlat {}", self.datum()))?;
            return Some(crs.in_unit(self.degrees()).into());
        }
        let in_unit = |crs: Crs| match self
            .metres()
            .filter(|metres| (metres / crs.unit - 1.0).abs() > 1e-9)
        {
            Some(metres) => {
                let words = crs.definition().unwrap_or_default().split(' ');
                let words: Vec<&str> = words
                    .filter(|word| !word.starts_with("+units") && !word.starts_with("+to_meter"))
                    .collect();
                let definition = format!("{} +to_meter={metres}", words.join(" "));
                Crs::from_definition(&definition, &definition)
                    .map_or(crs.clone(), |own| own.labelled(&crs.label))
            }
            None => crs,
        };
        let coded = code.and_then(|code| crs::from_code(code.into())).map(in_unit);
        let label = self
            .texts
            .split('|')
            .next()
            .filter(|text| !text.is_empty())
            .unwrap_or("a projected system");
        let label = code.map_or(label.to_owned(), |code| format!("EPSG:{code}"));
        let own = || self.projection().or_else(|| Some(Crs::local("", self.metres()?)));
        match coded.or_else(described).or_else(|| Some(own()?.labelled(&label))) {
            Some(crs) => Some(crs.into()),
            None => (model == Some(1) || code.is_some())
                .then_some(Declared::Projected(Projected { label, crs: None })),
        }
    }

    /// The length of the linear unit.
    fn metres(&self) -> Option<f64> {
        let known = [
            (9001, 1.0),
            (9002, 0.3048),
            (9003, 1200.0 / 3937.0),
            (9005, 0.304_797_265_4),
            (9030, 1852.0),
            (9035, 1_609.347_218_694),
            (9036, 1000.0),
            (9093, 1609.344),
            (9096, 0.9144),
        ];
        let coded = known.into_iter().find(|unit| Some(unit.0) == self.code(LINEAR_UNIT));
        coded
            .map(|unit| unit.1)
            .or(self.number(LINEAR_UNIT_SIZE))
            .filter(|size| size.is_normal() && *size > 0.0)
    }

    /// The size of the angular unit.
    fn degrees(&self) -> f64 {
        let size = match self.code(ANGULAR_UNIT) {
            Some(9101) => Some(1.0_f64.to_degrees()),
            Some(9103) => Some(1.0 / 60.0),
            Some(9104) => Some(1.0 / 3600.0),
            Some(9105 | 9106) => Some(0.9),
            Some(_) => Some(1.0),
            None => self.number(ANGULAR_UNIT_SIZE).map(f64::to_degrees),
        };
        size.or(self.geodetic().map(|crs| crs.unit))
            .filter(|size| (size - 1.0).abs() > 1e-6)
            .unwrap_or(1.0)
    }

    fn geodetic(&self) -> Option<Crs> {
        crs::from_code(self.code(GEODETIC_SYSTEM)?.into()).filter(|crs| crs.is_geographic)
    }

    /// The ellipsoid, the shift and the prime meridian, as words of a PROJ string.
    fn datum(&self) -> String {
        if let Some(definition) = self.geodetic().as_ref().and_then(Crs::definition) {
            return definition.replace("+proj=longlat", "");
        }
        let flattening = self.number(INVERSE_FLATTENING).filter(|&value| value > 0.0);
        let ellipsoid =
            match (self.number(SEMI_MAJOR_AXIS), self.number(SEMI_MINOR_AXIS), flattening) {
                (Some(major), _, Some(flattening)) => format!("+a={major} +rf={flattening}"),
                (Some(major), minor, None) => format!("+a={major} +b={}", minor.unwrap_or(major)),
                (None, ..) => "+ellps=WGS84".to_owned(),
            };
        let paris = (self.code(MERIDIAN) == Some(8903)).then_some(2.337_229_17);
        let meridian =
            paris.or(self.number(MERIDIAN_LONGITUDE).map(|angle| angle * self.degrees()));
        format!("{ellipsoid} +pm={}", meridian.unwrap_or(0.0))
    }

    /// A projection that is given by its parameters.
    fn projection(&self) -> Option<Crs> {
        let metres = self.metres().unwrap_or(1.0);
        let mut definition = match self.code(PROJECTION) {
            Some(code @ 16001..=16060) => format!("+proj=utm +zone={}", code % 100),
            Some(code @ 16101..=16160) => format!("+proj=utm +south +zone={}", code % 100),
            _ => {
                let &(method, name) =
                    METHODS.iter().find(|known| Some(known.0) == self.code(METHOD))?;
                let mut definition = format!("+proj={name}");
                for (name, keys) in PARAMETERS {
                    let Some(value) = keys.iter().find_map(|&key| self.number(key)) else {
                        continue;
                    };
                    definition += &match (method, name) {
                        (_, "x_0" | "y_0") => format!(" +{name}={}", value * metres),
                        (7 | 17 | 28, "lat_1") => format!(" +lat_ts={value}"),
                        (9, "lat_0") => format!(" +lat_0={value} +lat_1={value}"),
                        (15, "lat_0") => {
                            format!(" +lat_0={} +lat_ts={value}", 90.0_f64.copysign(value))
                        }
                        _ => format!(" +{name}={value}"),
                    };
                }
                definition
            }
        };
        definition += &format!(" {} +to_meter={metres}", self.datum());
        Crs::from_definition(&definition, &definition)
    }
}

fn doubles(tiff: &mut Tiff, tag: Tag) -> Vec<f64> {
    tiff.get_tag_f64_vec(tag).unwrap_or_default()
}
