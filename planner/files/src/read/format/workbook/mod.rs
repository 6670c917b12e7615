//! Workbooks: xlsx, xlsb, xls and ods. `calamine` reads the values, and the rest is scanned for here.

mod binary;
mod book;
mod cells;
mod layout;
mod markup;

pub(crate) use book::Workbook;
