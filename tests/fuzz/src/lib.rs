//! What the fuzz targets share: sample files, of which an input replaces one.
//!
//! An input's first byte chooses a file of a sample, and the rest takes its place. The parts of a
//! zip archive count as files, since its checksums would stop every change.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};

use catchment_files::read::{Overrides, load};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

/// Defines a target that calls `$read` on samples. A sample is its files, from the project's root
/// and with the input first, and its flags as JSON, in which `@` is their folder.
#[macro_export]
macro_rules! target {
    ($read:expr, $($files:literal => $flags:literal),+ $(,)?) => {
        static SAMPLES: std::sync::LazyLock<$crate::Samples> = std::sync::LazyLock::new(|| {
            $crate::Samples::new(env!("CARGO_BIN_NAME"), &[$(($files, $flags)),+])
        });
        libfuzzer_sys::fuzz_target!(init: SAMPLES.sow(), |input: &[u8]| SAMPLES.try_with(input, $read));
    };
}

/// Loads a problem. It may be refused, but the refusal must be safe to print.
pub fn problem(input: &Path, flags: &Overrides) {
    match load(input, flags) {
        Ok(loaded) => assert!(loaded.problem.validate().is_ok()),
        Err(error) => assert!(!error.to_string().contains(['\x1b', '\0'])),
    }
}

#[derive(Clone)]
struct Part {
    name: String,
    bytes: Vec<u8>,
}

struct Sample {
    /// The input, which is among `parts` unless they are `zipped` into it.
    path: PathBuf,
    parts: Vec<Part>,
    zipped: bool,
    flags: Overrides,
}

pub struct Samples {
    corpus: PathBuf,
    all: Vec<Sample>,
}

impl Samples {
    pub fn new(target: &str, list: &[(&str, &str)]) -> Self {
        let home = Path::new(env!("CARGO_MANIFEST_DIR"));
        let sample = |(index, (files, flags)): (usize, &(&str, &str))| {
            let folder = home.join(format!("target/scratch/{target}/{index}"));
            fs::create_dir_all(&folder).unwrap();
            let part = |file: &str| Part {
                name: file.rsplit('/').next().unwrap().into(),
                bytes: fs::read(home.join("../..").join(file)).expect(file),
            };
            let parts: Vec<Part> = files.split(' ').map(part).collect();
            parts.iter().for_each(|it| fs::write(folder.join(&it.name), &it.bytes).unwrap());
            let flags =
                serde_json::from_str(&flags.replace('@', folder.to_str().unwrap())).unwrap();
            let (path, zipped) = (folder.join(&parts[0].name), parts[0].bytes.starts_with(b"PK"));
            Sample {
                path,
                parts: if zipped { unzip(&parts[0].bytes) } else { parts },
                zipped,
                flags,
            }
        };
        let all = list.iter().enumerate().map(sample).collect();
        Self { corpus: home.join("corpus").join(target), all }
    }

    fn slots(&self) -> impl Iterator<Item = (&Sample, usize)> {
        self.all.iter().flat_map(|sample| (0..sample.parts.len()).map(move |part| (sample, part)))
    }

    /// Writes every file as it is into the corpus.
    pub fn sow(&self) {
        // libFuzzer's hook would abort on the panics of other crates that the readers catch.
        drop(std::panic::take_hook());
        fs::create_dir_all(&self.corpus).unwrap();
        for (slot, (sample, part)) in (0_u8..).zip(self.slots()) {
            let seed = [&[slot], &sample.parts[part].bytes[..]].concat();
            fs::write(self.corpus.join(format!("seed-{slot}")), seed).unwrap();
        }
    }

    pub fn try_with(&self, input: &[u8], read: fn(&Path, &Overrides)) {
        let Some((&slot, bytes)) = input.split_first() else { return };
        let Some((sample, index)) = self.slots().nth(slot.into()) else { return };
        let (own, file) =
            (&sample.parts[index], |part: &Part| sample.path.with_file_name(&part.name));
        if sample.zipped {
            let mut parts = sample.parts.clone();
            parts[index].bytes = bytes.into();
            fs::write(&sample.path, zip(&parts)).unwrap();
            read(&sample.path, &sample.flags);
        } else {
            fs::write(file(own), without_paths(&own.name, bytes)).unwrap();
            read(&sample.path, &sample.flags);
            fs::write(file(own), &own.bytes).unwrap();
        }
    }
}

/// A problem file must name no file outside its own folder.
fn without_paths(name: &str, bytes: &[u8]) -> Vec<u8> {
    let is_toml = name.ends_with(".toml") || bytes.windows(8).any(|it| it == b"[demand]");
    bytes.iter().map(|&byte| if is_toml && b"/\\".contains(&byte) { b'*' } else { byte }).collect()
}

fn unzip(bytes: &[u8]) -> Vec<Part> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let part = |index| {
        let (mut file, mut bytes) = (archive.by_index(index).ok()?, Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        Some(Part { name: file.name().unwrap().into_owned(), bytes })
    };
    let is_read = |part: &Part| !["theme", "docProps"].iter().any(|it| part.name.contains(it));
    (0..).map_while(part).filter(is_read).collect()
}

fn zip(parts: &[Part]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for part in parts {
        writer.start_file(&part.name, stored).unwrap();
        writer.write_all(&part.bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}
