//! Chooses the band of a GeoTIFF, and reads the cells that its mask leaves.

use tiff::tags::Tag;

use super::image::{self, Image, Tiff};
use super::keys::Keys;
use crate::read::crs::prj;
use crate::read::error::{InputError, Result};
use crate::read::format::raster::{Placement, Raster, Values};
use crate::read::format::sidecar::Sidecar;
use crate::read::format::xml::{self, Node};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::source::Source;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// A mask is among the first images, before or after the overviews.
const MOST_IMAGES: usize = 64;

pub(crate) fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Raster> {
    let mut tiff = image::open(&source.bytes)?;
    let (image, keys) = (Image::current(&mut tiff, &source.bytes)?, Keys::read(&mut tiff));
    let band = choose_band(&image, request)?;
    let sidecar = Sidecar::beside(source, band, notes)?;
    let placement = match sidecar.placement.or_else(|| keys.placement(&mut tiff)) {
        Some(placement) => placement,
        None => world_file(source, notes)?,
    };
    let values = sidecar.values.or(values(&mut tiff, band));
    let mask = mask(&mut tiff, &image, source, notes)?;
    let is_shown =
        |cell: usize| mask.as_ref().is_none_or(|mask| mask[cell / 8] >> (cell % 8) & 1 == 1);
    let empty = Raster::new(&source.name, image.size, placement)?;
    let mut raster = empty.fill(values, request, notes, |raster| {
        image.each_cell(band, |column, row, value| {
            let cell = row as usize * image.size[0] as usize + column as usize;
            if is_shown(cell) { raster.add(column, row, value) } else { Ok(()) }
        })
    })?;
    raster.declared = match sidecar.declared.or_else(|| keys.declared()) {
        None => prj::beside(source, notes)?,
        declared => declared,
    };
    Ok(raster)
}

fn choose_band(image: &Image, request: &Request) -> Result<usize> {
    let count = image.bands - usize::from(image.has_alpha);
    match request.reading.weight.as_deref().map(str::parse::<usize>) {
        None if count == 1 => Ok(0),
        Some(Ok(number)) if (1..=image.bands).contains(&number) => Ok(number - 1),
        _ => Err(InputError::new(format!(
            "has bands 1 to {count}; choose one by number with --weight (key `weight`)"
        ))),
    }
}

/// What GDAL's own tags say of `band`.
fn values(tiff: &mut Tiff, band: usize) -> Values {
    let no_data = tiff.get_tag_ascii_string(Tag::GdalNodata).ok();
    let no_data = no_data.and_then(|text| text.trim().replace(',', ".").parse().ok());
    let (mut values, mut role) = (Values { no_data, ..Values::default() }, None);
    // Metadata that is not XML says nothing, as in GDAL.
    let _ = xml::walk_text(&tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default(), |node| {
        match (node, role.as_deref()) {
            (Node::Open(_, with), _) => {
                role = with.get("role").filter(|_| with.number("sample") == Some(band as u32))
            }
            (Node::Close("Item", text), Some("scale")) => values.scale = text.parse().ok(),
            (Node::Close("Item", text), Some("offset")) => values.offset = text.parse().ok(),
            _ => {}
        }
        Ok(())
    });
    values
}

/// A bit for each cell that has data, by a mask in the file or beside it, or else by an alpha band.
fn mask(
    tiff: &mut Tiff,
    main: &Image,
    source: &Source,
    notes: &mut Notes,
) -> Result<Option<Vec<u8>>> {
    let (mut inner, mut pages) = (None, 1);
    for _ in 0..MOST_IMAGES {
        if !tiff.more_images() {
            break;
        }
        tiff.next_image().map_err(image::damaged)?;
        let is_overview =
            tiff.get_tag_unsigned(Tag::NewSubfileType).is_ok_and(|kind: u32| kind & 1 != 0);
        if !is_overview {
            let next = Image::current(tiff, &source.bytes)?;
            if next.is_mask { inner = inner.or(Some(next)) } else { pages += 1 }
        }
    }
    if pages > 1 {
        notes.warn("has several images, and only the first was read; take another out with `gdal_translate GTIFF_DIR:2:FILE out.tif`");
    }
    let file = source.companion(&format!("{}.msk", source.extension()), notes)?;
    let outer = file
        .as_ref()
        .map(|file| Image::current(&mut image::open(&file.bytes)?, &file.bytes))
        .transpose()?;
    let alpha = main.has_alpha.then_some((main, main.bands - 1));
    let Some((mask, band)) = inner.as_ref().or(outer.as_ref()).map(|mask| (mask, 0)).or(alpha)
    else {
        return Ok(None);
    };
    if mask.size != main.size {
        return Err(InputError::new("has a mask of another size than its cells; export it again"));
    }
    let [width, height] = mask.size.map(|side| side as usize);
    let mut bits = vec![0_u8; (width * height).div_ceil(8)];
    mask.each_cell(band, |column, row, value| {
        let cell = row as usize * width + column as usize;
        bits[cell / 8] |= u8::from(value != 0.0) << (cell % 8);
        Ok(())
    })?;
    notes.found("masked");
    Ok(Some(bits))
}

fn world_file(source: &Source, notes: &mut Notes) -> Result<Placement> {
    for extension in ["tfw", "tifw", "wld"] {
        let bytes = source.companion(extension, notes)?.map(|file| file.bytes).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes).replace(',', ".");
        let numbers: Vec<f64> =
            text.split_whitespace().map_while(|word| word.parse().ok()).collect();
        if let [a, c, b, d, x, y] = numbers[..] {
            return Ok(Placement([[x, a, b], [y, c, d]]).centred());
        }
    }
    Err(InputError::new(
        "is a TIFF that does not say where it lies; export it as GeoTIFF, or put its .tfw file beside it",
    ))
}
