//! OpenStreetMap's tags, and the quantities that they hold.

pub(super) struct Tags<'a>(pub Vec<(&'a str, &'a str)>);

impl<'a> Tags<'a> {
    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    pub fn is(&self, key: &str, value: &str) -> bool {
        self.get(key) == Some(value)
    }

    /// The value of `key:part`.
    pub fn under(&self, key: &str, part: &str) -> Option<&'a str> {
        let rest = |tag: &'a str| tag.strip_prefix(key)?.strip_prefix(':');
        self.0.iter().find(|tag| rest(tag.0) == Some(part)).map(|tag| tag.1)
    }

    /// The value of `key` along the way, at 0, or against it, at 1.
    pub fn directed(&self, key: &str, way: usize) -> Option<&'a str> {
        self.under(key, ["forward", "backward"][way]).or_else(|| self.get(key))
    }
}

/// The number with which `text` begins, and the rest.
pub(super) fn number(text: &str) -> Option<(f32, &str)> {
    let text = text.split(';').next()?.trim();
    let digits = text.find(|c: char| !(c.is_ascii_digit() || c == '.' || c == ','));
    let (number, rest) = text.split_at(digits.unwrap_or(text.len()));
    Some((number.replace(',', ".").parse().ok()?, rest.trim()))
}

/// From `3.5`, `3.5 m`, `12 ft` or `12'6"`.
pub(super) fn metres(text: &str) -> Option<f32> {
    let metres = match number(text)? {
        (metres, "" | "m" | "meters" | "metres") => metres,
        (centimetres, "cm") => centimetres / 100.0,
        (feet, rest) => {
            let inches =
                ["'", "’", "′", "ft", "feet"].iter().find_map(|it| rest.strip_prefix(it))?;
            0.3048 * feet + 0.0254 * number(inches).map_or(0.0, |it| it.0)
        }
    };
    (metres > 0.0).then_some(metres)
}

/// From `7.5`, `7.5 t`, `3500 kg`, `10 st` or `10,000 lbs`.
pub(super) fn tonnes(text: &str) -> Option<f32> {
    let unit = match number(text)?.1.to_ascii_lowercase().as_str() {
        "" | "t" | "tonnes" | "ton" | "tons" => {
            return number(text).map(|it| it.0).filter(|&it| it > 0.0);
        }
        "kg" => 0.001,
        "lb" | "lbs" => 0.000_453_6,
        "st" => 0.9072,
        "lt" => 1.016,
        _ => return None,
    };
    // In these units a comma parts thousands.
    Some(unit * number(&text.replace(',', ""))?.0)
}

/// From `mm`, `hh:mm`, `hh:mm:ss` or `PT1H30M`.
pub(super) fn minutes(duration: &str) -> Option<f32> {
    let minutes: Option<f32> = if let Some(parts) = duration.strip_prefix("PT") {
        let part = |part: &str| {
            let (number, unit) = part.split_at_checked(part.len() - 1)?;
            Some(number.parse::<f32>().ok()? * [60.0, 1.0, 1.0 / 60.0]["HMS".find(unit)?])
        };
        parts.split_inclusive(['H', 'M', 'S']).map(part).sum()
    } else {
        let units = [60.0, 1.0, 1.0 / 60.0].into_iter().skip(usize::from(!duration.contains(':')));
        let part = |(part, unit): (&str, f32)| Some(part.trim().parse::<f32>().ok()? * unit);
        duration.split(':').zip(units).map(part).sum()
    };
    minutes.filter(|minutes| (0.1..1e5).contains(minutes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_are_read_in_each_form() {
        let read = ["25", "01:30", "0:10:30", "PT1H5M", "soon", "PTé"].map(minutes);
        assert_eq!(read, [Some(25.0), Some(90.0), Some(10.5), Some(65.0), None, None]);
        let hundredths = |value: Option<f32>| value.map_or(0, |it| (100.0 * it).round() as i32);
        let heights = ["3.5", "3,5 m", "12'6\"", "12 ft", "350 cm", "default", "3 lanes"];
        assert_eq!(heights.map(metres).map(hundredths), [350, 350, 381, 366, 350, 0, 0]);
        let weights = ["7.5", "7,5 T", "3500 kg", "10 st", "10,000 lbs", "none"];
        assert_eq!(weights.map(tonnes).map(hundredths), [750, 750, 350, 907, 454, 0]);
    }
}
