//! Damaged files must be read or refused: no reader may panic or hang.

use std::io::{Cursor, Read, Write};
use std::panic::catch_unwind;

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::*;
use crate::read::starter;

const SPLICES: [&[u8]; 20] = [
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\0\0\0\0",
    b"\0\0\0\x80",
    b"1e308",
    b"-",
    b"NaN",
    b"99999999999",
    b"\"",
    b",",
    b";",
    b"\n",
    b"[",
    b"]",
    b"(",
    b" ",
    b"0",
    b".",
    b"null",
    b"\xc2\xb0",
];

/// `CATCHMENT_MUTATIONS` asks for a longer search.
fn rounds() -> u64 {
    std::env::var("CATCHMENT_MUTATIONS").map_or(120, |rounds| rounds.parse().unwrap())
}

fn below(random: &mut XorShiftRng, bound: usize) -> usize {
    random.next_u32() as usize % bound.max(1)
}

fn mutate(bytes: &mut Vec<u8>, random: &mut XorShiftRng) {
    for _ in 0..=below(random, 3) {
        let at = below(random, bytes.len());
        let until = |length: usize| at..(at + length).min(bytes.len());
        let splice = SPLICES[below(random, SPLICES.len())];
        let (range, with) = match below(random, 12) {
            0 => (until(bytes.len()), Vec::new()),
            1 => (until(below(random, 12)), Vec::new()),
            2 => (until(0), bytes[until(below(random, 40))].to_vec()),
            3 | 4 => (until(0), splice.to_vec()),
            5..=7 => (until(splice.len()), splice.to_vec()),
            8 | 9 => (until(1), vec![b'0' + below(random, 10) as u8]),
            _ => (until(1), vec![random.next_u32() as u8]),
        };
        bytes.splice(range, with);
    }
}

/// Damages one file inside an archive, where a checksum would otherwise stop every change.
fn mutate_inside(bytes: &[u8], random: &mut XorShiftRng) -> Vec<u8> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let chosen = below(random, archive.len());
    for index in 0..archive.len() {
        let (mut file, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        let name = file.name().unwrap().into_owned();
        if index == chosen || (name.contains("sheet2") && below(random, 2) == 0) {
            mutate(&mut content, random);
        }
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        writer.start_file(name, stored).unwrap();
        writer.write_all(&content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn source(name: &str) -> Source {
    Source::in_memory(name, std::fs::read(fixture(name)).unwrap())
}

fn survives(original: &Source, line: &str) {
    let flags = flags(line);
    assert!(load_source(original.clone(), &flags, Notes::default()).is_ok(), "{}", original.name);
    let mut refused = 0;
    for seed in 0..rounds() {
        let (random, mut source) = (&mut XorShiftRng::seed_from_u64(seed), original.clone());
        match below(random, source.packed_with.len() + 1).checked_sub(1) {
            Some(part) => mutate(&mut source.packed_with[part].bytes, random),
            None if source.bytes.starts_with(b"PK") && seed % 4 > 0 => {
                source.bytes = mutate_inside(&source.bytes, random);
            }
            None => mutate(&mut source.bytes, random),
        }
        let outcome = catch_unwind(std::panic::AssertUnwindSafe(|| {
            load_source(source, &flags, Notes::default()).is_err()
        }));
        refused += u64::from(outcome.unwrap_or_else(|_| panic!("{}, seed {seed}", original.name)));
    }
    assert!(refused > 0, "no change to {} reached its reader", original.name);
}

#[test]
fn tables() {
    for name in
        ["shops.csv", "shops.csv.gz", "shops-french.csv", "shops-utf16.txt", "shops-wkt.csv"]
    {
        survives(&source(name), "");
    }
    survives(&Source::in_memory("bare", shops("", "{lon} {lat} {demand}").into()), "");
}

#[test]
fn workbooks() {
    for name in ["shops.xlsx", "shops.xlsb", "shops.xls", "shops.ods"] {
        survives(&source(name), "");
    }
}

#[test]
fn other_vector_formats() {
    for name in ["shops.kmz", "shops.kml", "layers.gpkg", "shops-geo.parquet", "districts.topojson"]
    {
        survives(&source(name), "");
    }
}

#[test]
fn geojson() {
    survives(&source("shops.geojson"), "");
    survives(&source("districts.geojson"), "");
}

#[test]
fn shapefiles() {
    let packed_with = ["shops.dbf", "shops.shx", "shops.prj", "shops.cpg"].map(source).into();
    survives(&Source { packed_with, ..source("shops.shp") }, "");
    survives(&source("districts-utm.zip"), "");
}

#[test]
fn rasters() {
    survives(&source("grid.asc"), "");
    survives(&source("faults/mask.tif"), "");
    survives(&source("rasters/albers-feet.tif"), "--raster densities");
    survives(&source("grid.tif"), "--raster densities");
    survives(&source("grid-utm-bands.tif"), "--weight 2");
}

#[test]
fn problem_files() {
    survives(&Source::built_in("falling-5.toml").unwrap(), "");
    let text = starter(None, &flags("")).unwrap();
    survives(&Source::in_memory("starter.toml", text.into()), "");
}
