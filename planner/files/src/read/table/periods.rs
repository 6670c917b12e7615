//! The order of periods, from their labels.

use catchment_study::problem::Names;
use catchment_study::wording::{printable, some_of};

use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;

const MONTHS: &str =
    "january february march april may june july august september october november december";

/// Which of a label's numbers counts most.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// The year of four digits, and then the others as they are written.
    Written,
    /// The last as a year of two digits, and then the others as they are written.
    YearLast,
    /// Day, month and year.
    Reversed,
}

/// The labels in order, and the new index of each of `rows`. "Year 2" comes before "Year 10", and
/// labels without numbers keep the order of the file. That also decides between readings of dates.
pub(super) fn sorted<'r>(
    labels: &[&'r str],
    rows: &[u32],
    notes: &mut Notes,
) -> Result<(Vec<&'r str>, Vec<u32>)> {
    let in_file: Vec<usize> = (0..labels.len()).collect();
    let order = |reading| {
        let keys: Vec<_> = labels.iter().map(|it| key(it, reading)).collect::<Option<_>>()?;
        let mut order = in_file.clone();
        order.sort_by_key(|&index| &keys[index]);
        Some(order)
    };
    let readings = [Reading::Written, Reading::YearLast, Reading::Reversed];
    let mut orders: Vec<_> = readings.into_iter().filter_map(order).collect();
    orders.dedup();
    let named = some_of(labels.iter().map(|it| printable(it)), labels.len());
    let order = match &orders[..] {
        [only] => only,
        _ if orders.is_empty() || orders.contains(&in_file) => {
            notes.warn(format!(
                "the periods' labels do not settle their order, so it is that of the file: {named}"
            ));
            &in_file
        }
        _ => {
            return Err(InputError::new(format!(
                "has periods whose order is in doubt: {named}; write the year first and in full, \
                 as in 2027-01-31 or 2027 Q1"
            )));
        }
    };
    let mut ranks = vec![0; labels.len().max(1)];
    (0..).zip(order).for_each(|(rank, &index)| ranks[index] = rank);
    let rows = rows.iter().map(|&index| ranks[index as usize]).collect();
    Ok((order.iter().map(|&index| labels[index]).collect(), rows))
}

/// What a label is sorted by, unless it cannot be read so.
fn key(label: &str, reading: Reading) -> Option<Vec<u64>> {
    let mut key = numbers(label);
    let year = key.iter().position(|it| (1900..2200).contains(it));
    let is_year_first = year == Some(0) || year.is_none() && reading == Reading::Written;
    match (reading, year) {
        _ if is_year_first || key.is_empty() => return Some(key),
        (Reading::Reversed, _) => key.reverse(),
        (_, year) => {
            let end = year.unwrap_or(key.len() - 1);
            key[..=end].rotate_right(1);
        }
    }
    let has_no_month = key.len() == 3 && key[1] > 12;
    (!has_no_month && year.is_none_or(|_| key[0] >= 1900)).then_some(key)
}

/// The numbers of a label, with those of English months.
fn numbers(label: &str) -> Vec<u64> {
    let label = label.to_ascii_lowercase();
    let parts = label.as_bytes().chunk_by(|a, b| {
        a.is_ascii_digit() && b.is_ascii_digit()
            || a.is_ascii_alphabetic() && b.is_ascii_alphabetic()
    });
    let number = |part: &str| {
        let month = MONTHS.split(' ').zip(1..).find(|it| part.len() > 2 && it.0.starts_with(part));
        part.parse().ok().or(month.map(|it| it.1))
    };
    parts.filter_map(|part| number(str::from_utf8(part).ok()?)).collect()
}

/// The first or the last of numbered `periods` in which a lease holds, where its own end is none of
/// them. The inner value is absent if the lease goes on beyond them.
pub(crate) fn of_lease(periods: &Names, end: &str, is_first: bool) -> Option<Option<u32>> {
    let numbers = (0..periods.len()).map(|index| periods.get(index)?.parse().ok());
    let (numbers, end): (Vec<u32>, u32) = (numbers.collect::<Option<_>>()?, end.parse().ok()?);
    let before = numbers.partition_point(|&number| number < end);
    match (is_first, before == 0, before == numbers.len()) {
        (true, _, true) | (false, true, _) => None,
        (true, true, _) | (false, _, true) => Some(None),
        _ => Some(Some(before as u32 - u32::from(!is_first))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ordered(labels: &str) -> Option<String> {
        let labels: Vec<_> = labels.split(',').collect();
        sorted(&labels, &[], &mut Notes::default()).ok().map(|it| it.0.join(","))
    }

    #[test]
    fn labels_are_ordered_as_dates_and_numbers() {
        for wanted in [
            "Year 2,Year 10",
            "31.01.2027,28.02.2027",
            "01/31/2027,02/01/2027",
            "2027-12-31,2028-01-01",
            "Q4 2027,Q1 2028",
            "12.2027,01.2028",
            "Feb 2027,April 2027,Jan 2028",
        ] {
            let reversed: Vec<_> = wanted.rsplit(',').collect();
            assert_eq!(ordered(&reversed.join(",")).as_deref(), Some(wanted));
        }
    }

    #[test]
    fn the_file_decides_between_readings_or_they_are_refused() {
        for kept in ["Q4-27,Q1-28", "Y1 Q2,Y2 Q1", "12/1/27,1/1/28", "Spring,Autumn"] {
            assert_eq!(ordered(kept).as_deref(), Some(kept));
        }
        assert_eq!(ordered("03/03/2027,01/02/2027,02/01/2027"), None);
    }

    #[test]
    fn a_lease_may_begin_and_end_outside_the_periods() {
        let periods: Names = ["2027", "2030"].into_iter().collect();
        let ends = |year| [true, false].map(|is_first| of_lease(&periods, year, is_first));
        assert_eq!(ends("2020"), [Some(None), None]);
        assert_eq!(ends("2028"), [Some(Some(1)), Some(Some(0))]);
        assert_eq!(ends("2035"), [None, Some(None)]);
    }
}
