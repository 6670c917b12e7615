//! Makes one site of the rows that give its sizes and its products.

use std::collections::HashMap;

use catchment_study::problem::{NamedPlace, Names, Orders, OwnTerms, ProductTerms, Size, name_key};

use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::notes::Notes;
use crate::read::rows::SourceRows;
use crate::read::table::periods;
use crate::read::table::terms::RowTerms;

/// Each site with its terms, after its first row. `places` and `terms` have one for each of `rows`.
pub(super) fn merge(
    places: &[NamedPlace],
    terms: &[RowTerms<'_>],
    rows: &SourceRows,
    orders: Option<&Orders>,
    notes: &mut Notes,
) -> Result<Vec<(usize, NamedPlace)>> {
    let nothing = Orders::default();
    let Orders { products, periods, .. } = orders.unwrap_or(&nothing);
    let has_parts = terms.iter().any(|row| !row.product.is_empty() || !row.size.is_empty());
    let (mut sites, mut known) = (Vec::<(usize, NamedPlace)>::new(), HashMap::new());
    let (mut unwanted, mut repeated) = (Vec::new(), Vec::new());
    for (row, (place, own)) in places.iter().zip(terms).enumerate() {
        let key = (place.name.as_deref().map(name_key), place.position.map(f64::to_bits));
        let first = *known.entry(key).or_insert(sites.len());
        let index = if has_parts { first } else { sites.len() };
        let is_limited = own.own.capacity.is_some() && place.name.is_some();
        repeated.extend((first != index && is_limited).then_some(row));
        if index == sites.len() {
            sites.push((row, place.clone()));
        }
        let product = find(products, own.product);
        if product.is_none() && !own.product.is_empty() && !unwanted.contains(&own.product) {
            unwanted.push(own.product);
        }
        let refuse = |why: String| InputError::new(why).at(rows.place(row));
        add_row(&mut sites[index].1, own, product, products, periods).map_err(refuse)?;
    }
    if !repeated.is_empty() {
        notes.warn(format!(
            "the name and the place of an earlier row stand again in {}, and count as a further site \
             with its own capacity; for alternatives, add a column `size`",
            rows.places(&repeated)
        ));
    }
    if !unwanted.is_empty() && products.is_empty() {
        return Err(InputError::new(
            "gives terms by product, and the demand has no products; name their column with \
             `demand.product`, or write product = \"none\" beside `file`",
        ));
    }
    if !unwanted.is_empty() {
        notes.warn(format!("no demand is for {}, so those terms are not used", listed(unwanted)));
    }
    Ok(sites)
}

fn find(labels: &Names, label: &str) -> Option<u32> {
    let is_same =
        |index: &usize| labels.get(*index).is_some_and(|it| name_key(it) == name_key(label));
    (0..labels.len()).find(is_same).map(|index| index as u32)
}

/// The error says what is wrong with the row.
fn add_row(
    site: &mut NamedPlace,
    row: &RowTerms<'_>,
    product: Option<u32>,
    products: &Names,
    periods: &Names,
) -> std::result::Result<(), String> {
    let name = quoted(site.name.as_deref().unwrap_or_default());
    let mut whole = row.own;
    if !row.product.is_empty() {
        if !row.size.is_empty() {
            return Err("has both a `product` and a `size`; give each in rows of its own".into());
        }
        let (capacity, unit_cost) = (whole.capacity.take(), whole.unit_cost.take());
        let is_listed =
            |site: &NamedPlace, product| site.products.iter().position(|it| it.product == product);
        match product {
            Some(product)
                if is_listed(site, product)
                    .is_some_and(|it| site.products[it].capacity != Some(0.0)) =>
            {
                return Err(format!(
                    "gives {name} terms for {} a second time; keep one row",
                    quoted(row.product)
                ));
            }
            Some(product) => {
                site.products.retain(|it| it.product != product);
                site.products.push(ProductTerms { product, capacity, unit_cost });
            }
            // It still handles no product that it does not list.
            None if site.products.is_empty() && !products.is_empty() => {
                site.products.push(ProductTerms {
                    product: 0,
                    capacity: Some(0.0),
                    unit_cost: None,
                });
            }
            None => {}
        }
    } else if !row.size.is_empty() {
        if site.sizes.iter().any(|size| name_key(&size.name) == name_key(row.size)) {
            return Err(format!(
                "gives {name} the size {} a second time; keep one row",
                quoted(row.size)
            ));
        }
        let OwnTerms { opening_cost, closing_cost, .. } = row.own;
        site.sizes.push(Size { name: row.size.to_owned(), terms: row.own });
        whole = OwnTerms { opening_cost, closing_cost, ..OwnTerms::default() };
    }
    if site.terms.or(whole) != whole.or(site.terms) {
        return Err(format!(
            "gives {name} other terms than an earlier row, where both are for the whole site; give them once, or alike"
        ));
    }
    site.terms = site.terms.or(whole);
    (site.share, site.forced) = (site.share.or(row.share), site.forced.or(row.forced));
    site.is_upper_tier |= row.is_upper_tier;
    let ends = [(row.periods[0], true), (row.periods[1], false)];
    let [first, last] = ends.map(|(label, is_first)| match find(periods, label) {
        None if !label.is_empty() => periods::of_lease(periods, label, is_first).ok_or(format!(
            "{} is no period of the demand; give one of those in `demand.period`, or leave it empty",
            quoted(label)
        )),
        found => Ok(found),
    });
    (site.first_period, site.last_period) =
        (site.first_period.or(first?), site.last_period.or(last?));
    Ok(())
}
