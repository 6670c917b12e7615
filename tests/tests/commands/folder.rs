//! A folder of one's own in which to run the program.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// Two towns of three shops each, 100 apart. The middle shop of each is its best site.
pub const SHOPS: &str = "name,x,y,demand\n\
    Ash,0,0,1\nBirch,3,4,5\nCedar,6,8,1\nDamson,100,0,2\nElm,100,10,7\nFir,100,30,1\n";
/// What two terminals cost for [`SHOPS`].
pub const SHOPS_COST: f64 = 5.0 + 5.0 + 20.0 + 20.0;

pub struct Folder(TempDir);

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// It starts with `shops.csv`.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("shops.csv", SHOPS);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes `plan.toml`, for the shops and whatever `rest` adds.
    pub fn plan(&self, rest: &str) {
        self.write("plan.toml", format!("format = 1\n[demand]\nfile = \"shops.csv\"\n{rest}\n"));
    }

    /// Copies a file of `fixtures/` here.
    pub fn fetch(&self, fixture: &Path, name: &str) {
        fs::copy(fixtures().join(fixture), self.path(name)).unwrap();
    }

    /// The program, with the words of `line` for its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_catchment-under-test"));
        command.args(line.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.command(line).output().unwrap().into()
    }

    /// The JSON answer of a command that succeeds.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).exits(0).json()
    }

    /// The rows of a CSV file, its header first.
    pub fn rows(&self, name: &str) -> Vec<Vec<String>> {
        let mut reader =
            csv::ReaderBuilder::new().has_headers(false).from_path(self.path(name)).unwrap();
        reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
    }
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().unwrap(), stdout, stderr }
    }
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, phrases: &[&str]) -> Self {
        holds(&self.stdout, phrases);
        self
    }

    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        holds(&self.stderr, phrases);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures")
}

#[track_caller]
pub fn holds(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[track_caller]
pub fn near(found: f64, wanted: f64, share: f64) {
    assert!((found - wanted).abs() <= share * wanted.abs(), "{found} should be {wanted}");
}
