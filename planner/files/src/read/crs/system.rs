//! What one file says about its coordinates.

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum System {
    /// It declares longitude and latitude.
    Degrees,
    /// It declares nothing, but such files usually hold degrees and its numbers fit.
    LikelyDegrees,
    /// It has x and y in no stated system.
    Plain,
    Projected(Projected),
}

impl System {
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Degrees | Self::LikelyDegrees => "longitude and latitude".into(),
            Self::Plain => "planar x and y".into(),
            Self::Projected(projected) => projected.label(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Projected {
    pub(crate) epsg: Option<u32>,
    pub(crate) name: Option<String>,
    /// The length of its unit.
    pub(crate) unit_metres: Option<f64>,
}

impl Projected {
    /// A UTM zone is given its name and unit, so that its code can be compared with a .prj file.
    pub fn new(epsg: Option<u32>, name: Option<String>, unit_metres: Option<f64>) -> Self {
        let zone = epsg.and_then(|code| {
            let (datum, side) = match code {
                32601..=32660 => ("WGS 84", 'N'),
                32701..=32760 => ("WGS 84", 'S'),
                25828..=25838 => ("ETRS89", 'N'),
                26901..=26923 => ("NAD83", 'N'),
                _ => return None,
            };
            Some(format!("{datum} UTM zone {}{side}", code % 100))
        });
        let unit_metres = unit_metres.or(zone.as_ref().map(|_| 1.0));
        Self { epsg, name: name.or(zone), unit_metres }
    }

    pub(crate) fn unit(&self) -> Option<&'static str> {
        let units = [("m", 1.0), ("ft", 0.3048), ("km", 1000.0)];
        let metres = self.unit_metres?;
        units.into_iter().find(|unit| (metres / unit.1 - 1.0).abs() < 1e-4).map(|unit| unit.0)
    }

    pub(crate) fn label(&self) -> String {
        let code = self.epsg.map(|code| format!("EPSG:{code}"));
        code.or(self.name.clone()).unwrap_or_else(|| "a projected system".into())
    }

    /// Whether the two are one system, if they are described in ways that can be compared.
    pub(crate) fn same_as(&self, other: &Self) -> Option<bool> {
        let letters = |name: &String| {
            let words = name
                .to_lowercase()
                .replace("1984", "84")
                .replace("1983", "83")
                .replace("1989", "89");
            words.replace(|c: char| !c.is_alphanumeric(), "")
        };
        let names =
            self.name.as_ref().zip(other.name.as_ref()).map(|(a, b)| letters(a) == letters(b));
        self.epsg.zip(other.epsg).map(|(a, b)| a == b).or(names)
    }
}
