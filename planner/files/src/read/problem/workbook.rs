//! A workbook with a sheet for each table, as the problem file that would name them.

use super::origin::Origin;
use super::scenarios::as_toml;
use crate::read::cell::title::{Title, first_of};
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::format::{self, Data, Workbook};
use crate::read::notes::Notes;
use crate::read::options::{Overrides, Reading};
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;
use crate::read::source::{Folder, Source};

/// Each key that names a table, and the names that its sheet may have.
const TABLES: [(&str, &[&str]); 6] = [
    ("demand", &["demand", "customer demand", "shipments", "orders", "customers"]),
    ("depots", &["plants", "depots", "suppliers", "factories"]),
    ("design.candidates", &["sites", "candidates", "facilities", "warehouses"]),
    ("design.existing", &["existing", "existing sites"]),
    ("travel.lanes", &["lanes", "transportation policies"]),
    ("cost.tariff", &["tariff", "tariffs"]),
];
/// The keys that are set where a sheet has a column of one of these titles.
const COLUMNS: [(&str, &str, &[&str]); 6] = [
    ("demand", "customer", &["customer", "customer name"]),
    ("demand", "product", &["product", "product name"]),
    ("demand", "period", &["period", "period name"]),
    ("demand", "current", &["current", "served by"]),
    ("design.candidates", "status", &["facility status", "status"]),
    ("design.existing", "status", &["facility status", "status"]),
];

/// A workbook is a whole input if it has a sheet of demand, and one of settings or of another table.
/// A flag that names a sheet reads that sheet alone.
pub(super) fn as_problem_file(
    source: &Source,
    folder: &Folder,
    flags: &Overrides,
    notes: &mut Notes,
) -> Result<Option<Origin>> {
    let reading = Reading::default();
    let is_whole =
        flags.reading.sheet.is_none() && flags.reading.join.is_none() && format::has_sheets(source);
    let Some(file) =
        source.path.as_ref().and_then(|it| it.file_name()?.to_str()).filter(|_| is_whole)
    else {
        return Ok(None);
    };
    let read = format::read(
        source.clone(),
        &Request::new(Role::Table, &reading, None),
        &mut Notes::default(),
    );
    let Ok(Data::Workbook(mut book)) = read else { return Ok(None) };
    let mut sheets: Vec<String> =
        book.sheets().into_iter().filter(|it| it.1).map(|it| it.0).collect();
    let mut take = |names: &[&str]| first_of(names, &sheets).map(|index| sheets.remove(index));
    let (tables, settings) =
        (TABLES.map(|(key, names)| Some((key, take(names)?))), take(&["settings", "parameters"]));
    let customers = take(&["customers"]);
    if tables[0].is_none() || settings.is_none() && tables[1..].iter().all(Option::is_none) {
        return Ok(None);
    }
    notes.file = source.name.clone();
    let lines = keys(&mut book, file, &tables, customers, settings, notes)
        .map_err(|it| it.in_file(&source.name))?;
    notes.say("its sheets are the tables of one problem; --sheet reads one alone");
    if !sheets.is_empty() {
        notes.warn(format!("sheet {} is not used", listed(sheets.iter().map(String::as_str))));
    }
    Ok(Some(Origin { name: source.name.clone(), text: lines.join("\n"), folder: folder.clone() }))
}

/// The settings come first, so that the line of a key is its row.
fn keys(
    book: &mut Workbook,
    file: &str,
    tables: &[Option<(&str, String)>],
    customers: Option<String>,
    settings: Option<String>,
    notes: &mut Notes,
) -> Result<Vec<String>> {
    let mut lines = match settings {
        Some(sheet) => setting_lines(&book.rows(&sheet)?)?,
        None => Vec::new(),
    };
    let mut add = |key: String, text: &str| {
        if !lines.iter().any(|line| line.starts_with(&format!("{key} ="))) {
            lines.push(format!("{key} = {}", toml::Value::from(text)));
        }
    };
    for (table, sheet) in tables.iter().flatten() {
        add(format!("{table}.file"), file);
        add(format!("{table}.sheet"), sheet);
        let rows = book.rows(sheet)?;
        let titles_row = (0..rows.len()).find(|&row| rows.filled(row).count() > 1);
        let header: Vec<&str> = titles_row.iter().flat_map(|&row| rows.written(row)).collect();
        for (_, key, titles) in COLUMNS.iter().filter(|it| it.0 == *table) {
            if let Some(column) = first_of(titles, &header) {
                add(format!("{table}.{key}"), header[column]);
            }
        }
        if excludes(&rows) && *table != "design.existing" {
            add(format!("{table}.where"), "status!=exclude");
        }
    }
    if let Some(sheet) = customers {
        add("demand.join".into(), &sheet);
        if excludes(&book.rows(&sheet)?) {
            notes.warn(format!(
                "sheet {} excludes customers, whose demand still counts; exclude those rows of the demand",
                quoted(&sheet)
            ));
        }
    }
    Ok(lines)
}

/// Whether a sheet marks any row as left out.
fn excludes(rows: &SourceRows) -> bool {
    let has = |word: &str| {
        (0..rows.len()).any(|row| rows.written(row).any(|it| it.eq_ignore_ascii_case(word)))
    };
    has("status") && has("exclude")
}

/// A key in the first column and its value in the second. Further columns are remarks.
fn setting_lines(rows: &SourceRows) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for row in 0..rows.len() {
        let (key, value) = (rows.cell(row, 0), rows.cell(row, 1));
        if value.is_empty() || key.starts_with('#') || Title::new(value) == Title::new("value") {
            continue;
        }
        if key.is_empty() || key.contains(['=', '\n']) {
            let message = format!(
                "{} is no key of a problem file; write one such as cost.outbound",
                quoted(key)
            );
            return Err(InputError::new(message).at(format!("the settings, {}", rows.place(row))));
        }
        lines.resize((rows.number(row) as usize).saturating_sub(1).max(lines.len()), String::new());
        lines.push(as_toml(&format!("{key}={value}"))?);
    }
    Ok(lines)
}
