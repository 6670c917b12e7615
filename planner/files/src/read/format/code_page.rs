//! Encodings by their names, with the code pages of DOS beside those of the web.

use std::borrow::Cow;

use encoding_rs::Encoding;
use yore::code_pages::*;

use crate::read::error::{InputError, Result, quoted};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CodePage {
    Web(&'static Encoding),
    Dos(u16),
}

fn dos(number: u16) -> Option<&'static dyn yore::CodePage> {
    Some(match number {
        437 => &CP437,
        737 => &CP737,
        850 | 858 => &CP850,
        852 => &CP852,
        855 => &CP855,
        857 => &CP857,
        860 => &CP860,
        861 => &CP861,
        862 => &CP862,
        863 => &CP863,
        865 => &CP865,
        869 => &CP869,
        _ => return None,
    })
}

impl CodePage {
    pub fn named(label: &str) -> Result<Self> {
        let tidy = label.trim().to_lowercase();
        let prefixes = ["cp", "ansi", "oem", "ibm", "dos"];
        let number = prefixes.iter().find_map(|prefix| tidy.strip_prefix(prefix)).unwrap_or(&tidy);
        let number = number.trim_start_matches([' ', '-', '_']);
        if let Some(number) = number.parse().ok().filter(|&number| dos(number).is_some()) {
            return Ok(Self::Dos(number));
        }
        let name = match number {
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "950" => "big5".to_owned(),
            "65001" | "utf-8-sig" => "utf-8".to_owned(),
            "latin-1" => "latin1".to_owned(),
            number if number.starts_with("8859") => {
                format!("iso{}", number.replace(['-', '_'], ""))
            }
            number if number != "866" && number.parse::<u16>().is_ok() => {
                format!("windows-{number}")
            }
            _ => tidy.clone(),
        };
        Encoding::for_label_no_replacement(name.as_bytes()).map(Self::Web).ok_or_else(|| {
            InputError::new(format!(
                "the encoding {} is unknown; give one such as utf-8, windows-1252, cp850 or shift_jis",
                quoted(label)
            ))
        })
    }

    pub fn name(self) -> String {
        match self {
            Self::Web(encoding) => encoding.name().to_owned(),
            Self::Dos(number) => format!("cp{number}"),
        }
    }

    /// The text, and whether some bytes had no meaning.
    pub fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes),
            Self::Dos(number) => {
                let text = dos(number).unwrap_or(&CP437).decode_lossy(bytes);
                let damaged = text.contains('\u{fffd}');
                (text, damaged)
            }
        }
    }
}
