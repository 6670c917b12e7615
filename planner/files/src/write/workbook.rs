//! `design.xlsx`: the summary, the terminals, the assignments, and any flows or routes.

use std::io::{self, Write};

use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use catchment_study::problem::Objective;
use catchment_study::wording::{fixed, printable};
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError,
};

use super::sheets::{self, Cell, Rows};
use super::tables::{self, title};
use super::{assumptions, movements, summary};
use crate::read::SourceRows;

/// The limits of the format: rows below a header, columns, and the length of a cell.
const MOST_ROWS: u32 = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const MOST_UTF16_UNITS: usize = 32_767;

pub(super) fn write(
    out: impl Write + Send,
    design: &Evaluation<'_>,
    answer: &Answer,
    rows: Option<&SourceRows>,
) -> io::Result<()> {
    let mut book = Workbook::new();
    // With no date of its own, one run gives one file.
    let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(io::Error::other)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&date));
    let customers =
        design.prepared.customers.len() + rows.map_or(0, |rows| rows.unplaced().count());
    let fits = customers <= MOST_ROWS as usize;
    overview(book.add_worksheet(), design, answer, fits).map_err(io::Error::other)?;
    let mut table = |name, fill: Fill<'_>| add_table(&mut book, name, fill);
    table("Terminals", &|sheet| sheets::terminals(sheet, answer))?;
    if customers > 0 && fits {
        table("Assignments", &|sheet| sheets::assignments(sheet, design, answer, rows))?;
    }
    let flows = design.network.as_ref().map_or(2 * customers, |it| it.flows().count());
    if design.prepared.problem.reports_flows() && flows <= MOST_ROWS as usize {
        table("Flows", &|sheet| movements::flows(sheet, design, answer))?;
    }
    let visits: usize = design.routes().iter().map(|it| it.trips as usize * it.visits.len()).sum();
    if (1..=MOST_ROWS as usize).contains(&visits) {
        table("Routes", &|sheet| movements::routes(sheet, design, answer))?;
    }
    book.save_to_writer(out).map_err(io::Error::other)
}

type Fill<'f> = &'f dyn Fn(&mut Sheet<'_>) -> io::Result<()>;

/// Adds a sheet with a header that stays in view, and filters.
pub(super) fn add_table(book: &mut Workbook, name: &str, fill: Fill<'_>) -> io::Result<()> {
    let page = book
        .add_worksheet_with_constant_memory()
        .and_then(|it| it.set_name(name))
        .map_err(io::Error::other)?;
    let mut sheet =
        Sheet { page, row: 0, columns: 0, grouped: Format::new().set_num_format("#,##0") };
    fill(&mut sheet)?;
    let Sheet { page, row, columns, .. } = sheet;
    let finished =
        page.autofilter(0, 0, row - 1, columns - 1).and_then(|it| it.set_freeze_panes(1, 0));
    finished.map(drop).map_err(io::Error::other)
}

fn overview(
    page: &mut Worksheet,
    design: &Evaluation<'_>,
    answer: &Answer,
    fits: bool,
) -> Result<(), XlsxError> {
    let (problem, top) = (&design.prepared.problem, Format::new().set_align(FormatAlign::Top));
    let (bold, wrapped) = (top.clone().set_bold(), top.clone().set_text_wrap());
    let number = top.set_align(FormatAlign::Left).set_num_format("#,##0.00");
    let unit = answer.unit.as_deref().map(|unit| format!(" ({unit})")).unwrap_or_default();
    let mut figures = vec![
        ("Terminals".to_owned(), answer.terminals.len() as f64),
        (answer.labels.of_quantity("Demand"), answer.demand),
        (answer.labels.of_money(&format!("Cost {}", tables::horizon(answer))), answer.cost.total),
    ];
    let terms = tables::terms(&[answer.cost]).into_iter();
    figures.extend(
        terms.map(|(name, term)| (format!("Cost: {}", name.to_lowercase()), term(&answer.cost))),
    );
    figures.push((format!("Mean distance{unit}"), answer.coverage.mean_distance));
    figures.push((format!("Greatest distance{unit}"), answer.coverage.max_distance));
    for row in answer.legs.iter().filter(|_| answer.is_network || problem.co2.is_some()) {
        figures.push((format!("Quantity × distance: {}", row.leg.name()), row.quantity_distance));
        figures.extend(row.co2.map(|co2| (format!("CO2: {}", row.leg.name()), co2)));
    }
    let covers = answer.objective.name == Objective::Coverage;
    figures.extend(covers.then(|| ("Demand covered".into(), answer.objective.value)));
    let bounded = answer.objective.title().to_lowercase();
    figures.extend(answer.bound.map(|bound| (format!("Proved bound: {bounded}"), bound.value)));
    let mut notes = vec![
        ("Answer", summary::sentences(answer, problem).join(" ")),
        ("How sure", summary::certainty(answer)),
    ];
    notes.extend(answer.unmet.iter().map(|unmet| ("Limit not met", unmet.message.clone())));
    notes.extend(answer.warnings.iter().map(|warning| ("Warning", warning.clone())));
    let too_many = || {
        format!(
            "A sheet holds {} rows, so they are only in assignments.csv.",
            fixed(MOST_ROWS.into(), 0)
        )
    };
    notes.extend((!fits).then(|| ("Assignments", too_many())));
    notes.extend(assumptions::of(answer, problem));
    notes.push(("Run", tables::provenance(answer)));

    page.set_name("Summary")?
        .set_column_width(0, 26)?
        .set_column_width(1, 100)?
        .set_screen_gridlines(false);
    page.write_string_with_format(0, 0, held(&title(problem)), &bold.clone().set_font_size(16))?;
    for (row, (name, value)) in (2..).zip(&figures) {
        page.write_string_with_format(row, 0, held(name), &bold)?;
        let whole = number.clone().set_num_format("#,##0");
        page.write_number_with_format(
            row,
            1,
            *value,
            if value.fract() == 0.0 { &whole } else { &number },
        )?;
    }
    for (row, (name, text)) in (figures.len() as u32 + 3..).zip(&notes) {
        page.write_string_with_format(row, 0, *name, &bold)?;
        page.write_string_with_format(row, 1, held(text), &wrapped)?;
    }
    Ok(())
}

/// As much of `text` as a cell holds. It is stored as text, so it cannot be a formula.
fn held(text: &str) -> String {
    let mut units = 0;
    let fits = |character: &char| {
        units += character.len_utf16();
        units <= MOST_UTF16_UNITS
    };
    printable(text).chars().take_while(fits).collect()
}

pub(super) struct Sheet<'s> {
    page: &'s mut Worksheet,
    row: u32,
    columns: u16,
    grouped: Format,
}

impl Sheet<'_> {
    fn cell(&mut self, column: u16, cell: &Cell<'_>) -> Result<(), XlsxError> {
        // A cell of the user's is a number only if nothing is lost by it, such as a first zero.
        let number = |text: &str| {
            text.parse().ok().filter(|it: &f64| it.abs() < 1e15 && it.to_string() == text)
        };
        let (page, row) = (&mut *self.page, self.row);
        match *cell {
            Cell::Text(text) if row == 0 => {
                page.set_column_width(
                    column,
                    (text.chars().count() as f64 + 4.0).clamp(14.0, 40.0),
                )?;
                page.write_string_with_format(row, column, held(text), &Format::new().set_bold())
            }
            Cell::Own(text) if let Some(value) = number(text) => {
                page.write_number(row, column, value)
            }
            Cell::Text(text) | Cell::Own(text) => page.write_string(row, column, held(text)),
            Cell::Number(value) if value.abs() >= 1000.0 => {
                page.write_number_with_format(row, column, value, &self.grouped)
            }
            Cell::Number(value) => page.write_number(row, column, value),
            Cell::Flag(value) => page.write_boolean(row, column, value),
            Cell::Empty => Ok(page),
        }
        .map(drop)
    }
}

impl Rows for Sheet<'_> {
    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        let cells = &cells[..cells.len().min(MOST_COLUMNS)];
        (0..)
            .zip(cells)
            .try_for_each(|(column, cell)| self.cell(column, cell))
            .map_err(io::Error::other)?;
        (self.row, self.columns) = (self.row + 1, cells.len() as u16);
        Ok(())
    }
}
