//! GeoTIFF, read a strip or a tile at a time.

use std::io::Cursor;

use tiff::TiffError;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use super::raster::{Placement, Raster};
use crate::read::crs::declared::Declared;
use crate::read::crs::prj;
use crate::read::crs::system::Projected;
use crate::read::error::{Fault, InputError, Result};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::source::Source;

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const CITATION: u16 = 1026;
const PROJECTED_SYSTEM: u16 = 3072;
const LINEAR_UNIT: u16 = 3076;
const USER_DEFINED: u16 = 32767;

pub(crate) fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Raster> {
    let mut tiff = Decoder::new(Cursor::new(&source.bytes[..])).map_err(damaged)?;
    let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let placement = match placement(&mut tiff) {
        Some(placement) if key(&keys, RASTER_TYPE) == Some(2) => placement.centred(),
        Some(placement) => placement,
        None => world_file(source, notes)?,
    };
    let size = tiff.dimensions().map_err(damaged)?.into();
    let mut raster = Raster::new(&source.name, size, placement)?;
    let band = Band::choose(&mut tiff, request)?;
    band.read(&mut tiff, size, &mut raster)?;
    raster.declared = match declared(&mut tiff, &keys) {
        None => prj::beside(source, notes)?,
        declared => declared,
    };
    Ok(raster)
}

fn damaged(error: TiffError) -> InputError {
    let cause = match error {
        TiffError::LimitsExceeded => "declares a strip or tag past the limit of 256 MiB".to_owned(),
        TiffError::UnsupportedError(error) => {
            format!("is a kind of TIFF that cannot be read ({error})")
        }
        error => format!("is a damaged TIFF ({error})"),
    };
    let remedy = "rewrite it with `gdal_translate -co TILED=YES -co COMPRESS=DEFLATE FILE out.tif`";
    Fault::Malformed.because(format!("{cause}; {remedy}"))
}

/// The entry of a GeoTIFF key: its number, the tag that holds it, its length and its value.
fn entry(keys: &[u16], number: u16) -> Option<&[u16]> {
    keys.chunks_exact(4).skip(1).find(|entry| entry[0] == number)
}

fn key(keys: &[u16], number: u16) -> Option<u16> {
    entry(keys, number).filter(|entry| entry[1] == 0).map(|entry| entry[3])
}

fn placement(tiff: &mut Tiff) -> Option<Placement> {
    let mut numbers = |tag| tiff.get_tag_f64_vec(tag).unwrap_or_default();
    if let [a, b, _, x, c, d, _, y, ..] = numbers(Tag::ModelTransformationTag)[..] {
        return Some(Placement([[x, a, b], [y, c, d]]));
    }
    let [dx, dy] = *numbers(Tag::ModelPixelScaleTag).first_chunk()?;
    let [column, row, _, x, y] = *numbers(Tag::ModelTiepointTag).first_chunk()?;
    Some(Placement([[x - column * dx, dx, 0.0], [y + row * dy, 0.0, -dy]]))
}

fn world_file(source: &Source, notes: &mut Notes) -> Result<Placement> {
    let bytes = source.companion("tfw", notes)?.map(|file| file.bytes).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    match text.split_whitespace().map_while(|word| word.parse().ok()).collect::<Vec<f64>>()[..] {
        [a, c, b, d, x, y] => Ok(Placement([[x, a, b], [y, c, d]]).centred()),
        _ => Err(Fault::Invalid.because(
            "is a TIFF that does not say where it lies; export it as GeoTIFF, or put its .tfw file beside it",
        )),
    }
}

fn declared(tiff: &mut Tiff, keys: &[u16]) -> Option<Declared> {
    let code = key(keys, PROJECTED_SYSTEM).filter(|code| (1..USER_DEFINED).contains(code));
    let texts = tiff.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default();
    let citation = entry(keys, CITATION)
        .and_then(|entry| texts.get(usize::from(entry[3])..)?.split('|').next());
    let metres = match key(keys, LINEAR_UNIT) {
        Some(9001) => Some(1.0),
        Some(9002 | 9003) => Some(0.3048),
        Some(9036) => Some(1000.0),
        _ => None,
    };
    match (key(keys, MODEL_TYPE), code) {
        (Some(2), _) => Some(Declared::Degrees),
        (Some(1 | USER_DEFINED), _) | (_, Some(_)) => {
            let named = citation.filter(|_| code.is_none()).map(str::to_owned);
            let stated = Projected::new(code.map(u32::from), named, metres);
            Some(citation.and_then(prj::parse).unwrap_or(Declared::projected(stated)))
        }
        _ => None,
    }
}

/// One band, and how its stored values become demand.
struct Band {
    index: usize,
    count: usize,
    no_data: Option<f64>,
    scale: f64,
    offset: f64,
}

impl Band {
    fn choose(tiff: &mut Tiff, request: &Request) -> Result<Self> {
        let count = tiff.get_tag_unsigned(Tag::SamplesPerPixel).unwrap_or(1_usize);
        if tiff.get_tag_unsigned(Tag::PhotometricInterpretation).is_ok_and(|kind: u16| kind == 0) {
            let message =
                "is a picture in which white is zero, not a grid of demand; export the values";
            return Err(Fault::Invalid.because(message));
        }
        let asked = request.reading.weight.as_deref().map(str::parse::<usize>);
        let index = match asked {
            None if count == 1 => 0,
            Some(Ok(number)) if (1..=count).contains(&number) => number - 1,
            _ => {
                let message = format!(
                    "has bands 1 to {count}; choose one by number with --weight (key `weight`)"
                );
                return Err(Fault::Ambiguous.because(message));
            }
        };
        let no_data = tiff.get_tag_ascii_string(Tag::GdalNodata).ok();
        let metadata = tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
        let item = |role: &str| {
            let rest = metadata.split_once(&format!("sample=\"{index}\" role=\"{role}\">"))?.1;
            rest.split('<').next()?.parse().ok()
        };
        Ok(Self {
            index,
            count,
            no_data: no_data.and_then(|text| text.trim().parse().ok()),
            scale: item("scale").unwrap_or(1.0),
            offset: item("offset").unwrap_or(0.0),
        })
    }

    fn read(&self, tiff: &mut Tiff, [width, height]: [u32; 2], raster: &mut Raster) -> Result<()> {
        let lengths = tiff
            .get_tag_u64_vec(Tag::TileByteCounts)
            .or_else(|_| tiff.get_tag_u64_vec(Tag::StripByteCounts));
        let lengths = lengths.map_err(damaged)?;
        let (wide, high) = tiff.chunk_dimensions();
        let (across, down) = (width.div_ceil(wide.max(1)), height.div_ceil(high.max(1)));
        let apart =
            tiff.get_tag_unsigned(Tag::PlanarConfiguration).is_ok_and(|kind: u16| kind == 2);
        let (plane, first, stride) =
            if apart { (self.index, 0, 1) } else { (0, self.index, self.count) };
        for chunk in 0..across * down {
            let index = plane * (across * down) as usize + chunk as usize;
            // A sparse file leaves out the chunks that have no data.
            if lengths.get(index) == Some(&0) {
                continue;
            }
            let (left, top) = (chunk % across * wide, chunk / across * high);
            let (columns, rows) = (wide.min(width - left), high.min(height - top));
            let mut cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)));
            let values = tiff.read_chunk(index as u32).map_err(damaged)?;
            let single = matches!(values, DecodingResult::F32(_));
            let no_data =
                self.no_data.map(|value| if single { f64::from(value as f32) } else { value });
            each_value(&values, first, stride, &mut |value| match cells.next() {
                Some((column, row)) if Some(value) != no_data => {
                    raster.add(left + column, top + row, value * self.scale + self.offset)
                }
                _ => Ok(()),
            })?;
        }
        Ok(())
    }
}

fn each_value(
    values: &DecodingResult,
    first: usize,
    stride: usize,
    visit: &mut dyn FnMut(f64) -> Result<()>,
) -> Result<()> {
    macro_rules! each {
        ($values:expr, $widen:expr) => {
            $values.iter().copied().skip(first).step_by(stride).map($widen).try_for_each(visit)
        };
    }
    match values {
        DecodingResult::U8(values) => each!(values, f64::from),
        DecodingResult::U16(values) => each!(values, f64::from),
        DecodingResult::U32(values) => each!(values, f64::from),
        DecodingResult::U64(values) => each!(values, |value| value as f64),
        DecodingResult::I8(values) => each!(values, f64::from),
        DecodingResult::I16(values) => each!(values, f64::from),
        DecodingResult::I32(values) => each!(values, f64::from),
        DecodingResult::I64(values) => each!(values, |value| value as f64),
        DecodingResult::F16(values) => each!(values, f64::from),
        DecodingResult::F32(values) => each!(values, f64::from),
        DecodingResult::F64(values) => each!(values, f64::from),
    }
}
