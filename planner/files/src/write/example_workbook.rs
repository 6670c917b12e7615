//! A workbook that is a whole input: the built-in manufacturer, with a sheet for each table.

use std::io::{self, Write};

use rust_xlsxwriter::Workbook;

use super::sheets::{Cell, Rows};
use super::workbook::add_table;

const PROBLEM: &str = "manufacturer.toml";
/// Each sheet, the key that it stands for, and its file.
const SHEETS: [(&str, &str, &str); 5] = [
    ("Demand", "demand.file", "manufacturer/shipments.csv"),
    ("Plants", "depots.file", "manufacturer/plants.csv"),
    ("Existing", "design.existing", "manufacturer/today.csv"),
    ("Sites", "design.candidates", "manufacturer/sites.csv"),
    ("Tariff", "cost.tariff", "manufacturer/tariff.csv"),
];

fn text(name: &str) -> &'static str {
    catchment_examples::FILES.iter().find(|file| file.0 == name).map_or("", |file| file.1)
}

pub fn example_workbook(out: impl Write + Send) -> io::Result<()> {
    let mut book = Workbook::new();
    add_table(&mut book, "Settings", &|sheet| {
        sheet.header(&["key", "value", "remark"])?;
        let mut table = String::new();
        for line in text(PROBLEM).lines() {
            let (line, remark) = line.split_once('#').unwrap_or((line, ""));
            if let Some(name) = line.trim().strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
                table = format!("{name}.");
            } else if let Some((key, value)) = line.split_once('=') {
                let key = format!("{table}{}", key.trim());
                if SHEETS.iter().all(|sheet| sheet.1 != key) {
                    sheet.row(&[
                        Cell::Text(&key),
                        Cell::Own(value.trim().trim_matches('"')),
                        Cell::Text(remark.trim()),
                    ])?;
                }
            }
        }
        Ok(())
    })?;
    for (name, _, file) in SHEETS {
        add_table(&mut book, name, &|sheet| {
            let mut reader = csv::Reader::from_reader(text(file).as_bytes());
            sheet.header(&reader.headers()?.iter().collect::<Vec<_>>())?;
            reader.records().try_for_each(|record| {
                let record = record?;
                let cells =
                    record.iter().map(|text| text.parse().map_or(Cell::Text(text), Cell::Number));
                sheet.row(&cells.collect::<Vec<_>>())
            })
        })?;
    }
    book.save_to_writer(out).map_err(io::Error::other)
}
