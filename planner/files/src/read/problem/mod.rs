//! From a problem file, or a bare file of demand, to a validated problem.
//!
//! The `keys` name files, `gather` reads each into a layer, and `resolve` puts them together.

mod gather;
mod inbound;
mod keys;
mod lanes;
pub(crate) mod load;
mod origin;
mod overrides;
pub(crate) mod resolve;
pub(crate) mod scenarios;
pub(crate) mod site_file;
mod spelling;
pub(crate) mod starter;
mod syntax;
mod tariff;
mod travel;
mod unused;
mod workbook;
