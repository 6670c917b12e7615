//! Scans the XML of xlsx and ods for hidden rows, merged cells and formulas without values.

use std::collections::HashMap;
use std::io::{BufReader, Read};

use super::layout::Layout;
use crate::read::error::Result;
use crate::read::format::archive::{Archive, damaged};
use crate::read::format::xml::{self, Node};
use crate::read::limits;

/// The part `name` of a workbook. No more is read of it than it declares.
pub(crate) fn part<'a>(archive: &'a mut Archive, name: &str) -> Result<impl std::io::BufRead + 'a> {
    let matches = |index: &usize| {
        archive.name_for_index(*index).is_some_and(|known| {
            known.is_ok_and(|known| known.replace('\\', "/").eq_ignore_ascii_case(name))
        })
    };
    let index = (0..archive.len()).find(matches).unwrap_or(usize::MAX);
    let file = archive.by_index(index).map_err(damaged)?;
    let size = file.size();
    Ok(BufReader::new(Box::new(file.take(size)) as Box<dyn Read + 'a>))
}

/// The path of each part that the workbook refers to, by the id of the reference.
pub(crate) fn references(archive: &mut Archive, workbook: &str) -> Result<HashMap<String, String>> {
    let mut paths = HashMap::new();
    xml::walk(part(archive, &format!("xl/_rels/{workbook}.rels"))?, |node| {
        if let Node::Open("Relationship", with) = node
            && let (Some(id), Some(target)) = (with.get("Id"), with.get("Target"))
        {
            let absolute = target
                .strip_prefix('/')
                .or(Some(&target[..]).filter(|path| path.starts_with("xl/")));
            paths.insert(id, absolute.map_or_else(|| format!("xl/{target}"), str::to_owned));
        }
        limits::LAYERS.check(paths.len())
    })?;
    Ok(paths)
}

pub(crate) fn of_xlsx(archive: &mut Archive, sheet: &str) -> Result<Layout> {
    let (mut id, mut recalculates) = (String::new(), false);
    xml::walk(part(archive, "xl/workbook.xml")?, |node| {
        match node {
            Node::Open("sheet", with) if with.get("name").as_deref() == Some(sheet) => {
                id = with.get("id").unwrap_or_default()
            }
            Node::Open("calcPr", with) => recalculates = with.is_set("fullCalcOnLoad"),
            _ => {}
        }
        Ok(())
    })?;
    let path = references(archive, "workbook.xml")?.remove(&id).unwrap_or_default();
    let (mut layout, mut zeros, mut calculated) = (Layout::default(), Vec::new(), false);
    let (mut at, mut next_column, mut is_formula, mut stored) =
        ((0_u32, 0), 0, false, String::new());
    let mut is_text = false;
    xml::walk(part(archive, &path)?, |node| {
        match node {
            Node::Open("row", with) => {
                (at.0, next_column) = (with.number("r").unwrap_or(at.0.saturating_add(1)), 0);
                if with.is_set("hidden") {
                    layout.hide(at.0, 1);
                }
            }
            Node::Open("c", with) => {
                at = with.get("r").and_then(|name| cell(&name)).unwrap_or((at.0, next_column));
                (next_column, is_formula) = (at.1 + 1, false);
                is_text = with.get("t").is_some_and(|kind| kind == "str" || kind == "inlineStr");
                stored.clear();
            }
            Node::Open("f", _) => is_formula = true,
            Node::Close("v", text) if is_formula => stored.push_str(text),
            Node::Close("c", _) if is_formula => match stored.as_str() {
                "" if !is_text => layout.uncalculated.push(at),
                "0" if !calculated => zeros.push(at),
                _ => calculated = true,
            },
            Node::Open("mergeCell", with) => {
                let range = with.get("ref").unwrap_or_default();
                if let Some((Some(first), Some(last))) =
                    range.split_once(':').map(|(a, b)| (cell(a), cell(b)))
                {
                    layout.merge(first, last);
                }
            }
            _ => {}
        }
        limits::SHEET_CELLS
            .check(layout.uncalculated.len() + zeros.len() + layout.markup.merges.len())
    })?;
    // Libraries that cannot calculate store 0 for every formula, and ask the spreadsheet to do it.
    if recalculates && !calculated {
        layout.uncalculated.append(&mut zeros);
    }
    layout.uncalculated.sort_unstable();
    Ok(layout)
}

/// The row number and column index of a name such as `C7`.
fn cell(name: &str) -> Option<(u32, usize)> {
    let (letters, digits) =
        name.split_at(name.find(|c: char| c.is_ascii_digit()).filter(|at| (1..=3).contains(at))?);
    let column = letters.bytes().fold(0, |sum, letter| 26 * sum + usize::from(letter & 31));
    Some((digits.parse().ok()?, column.checked_sub(1)?))
}

/// The layout of each sheet. `calamine` holds all sheets whole, so their size is checked here.
pub(crate) fn of_ods(archive: &mut Archive) -> Result<Vec<(String, Layout)>> {
    let mut sheets: Vec<(String, Layout)> = Vec::new();
    let (mut row, mut rows, mut column) = (1_u32, 1, 0_usize);
    let (mut height, mut width, mut earlier_cells, mut text_bytes, mut copies) =
        (0, 0, 0_u64, 0_u64, 0);
    xml::walk(part(archive, "content.xml")?, |node| {
        match (node, sheets.last_mut()) {
            (Node::Open("table", with), _) => {
                sheets.push((with.get("name").unwrap_or_default(), Layout::default()));
                (earlier_cells, row, height, width) = (earlier_cells + height * width, 1, 0, 0);
                limits::LAYERS.check(sheets.len())?;
            }
            (Node::Open("table-row", with), Some((_, layout))) => {
                (rows, column) = (with.number("number-rows-repeated").unwrap_or(1), 0);
                if with.get("visibility").is_some_and(|state| state != "visible") {
                    layout.hide(row, rows);
                }
            }
            (Node::Close("table-row", _), _) => row = row.saturating_add(rows),
            (Node::Open("table-cell" | "covered-table-cell", with), Some((_, layout))) => {
                let [repeats, down, across] =
                    ["columns-repeated", "rows-spanned", "columns-spanned"]
                        .map(|name| with.number(&format!("number-{name}")).unwrap_or(1).max(1));
                if down > 1 || across > 1 {
                    layout.merge(
                        (row, column),
                        (row.saturating_add(down - 1), column + across as usize - 1),
                    );
                }
                let (has_value, has_formula) =
                    (with.get("value-type").is_some(), with.get("formula").is_some());
                if has_formula && !has_value {
                    layout.uncalculated.push((row, column));
                }
                column = column.saturating_add(repeats as usize).min(1 << 30);
                copies = u64::from(rows) * u64::from(repeats);
                if has_value || has_formula || down > 1 || across > 1 {
                    (height, width) =
                        (u64::from(row) + u64::from(rows) - 1, width.max(column as u64));
                    limits::SHEET_CELLS.check(earlier_cells + height * width)?;
                }
            }
            (Node::Close(_, text), _) => {
                text_bytes = text_bytes.saturating_add(copies.saturating_mul(text.len() as u64));
                limits::WORKBOOK_TEXT.check(text_bytes)?;
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(sheets)
}
