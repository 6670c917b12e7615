//! The built-in gazetteer: where a postal code, a town or an address lies, and what a place is called.
//!
//! [`locate`] places the rows of a table. Within one country, `search` weighs what a row's `postal`
//! code, its town and its `address` say. Each country's data is unpacked when it is first asked for.

mod address;
mod country;
mod found;
mod naming;
mod postal;
mod regions;
mod search;
mod spelling;
mod table;
#[cfg(test)]
mod tests;
mod towns;

pub use country::Country;
pub use found::{Doubt, Found, Precision, Query};
pub use naming::{Namesake, country_near, namesakes, unpack_towns};
pub use table::{Hints, Located, SeveralCountries, locate};
