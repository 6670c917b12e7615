//! Row and column dominance for set covering with unit costs (Toregas and ReVelle, 1973).

use alloc::vec;
use alloc::vec::Vec;

use super::Lists;
use crate::run::Run;

/// Drops each row that holds another, and each site whose rows another site covers, until nothing
/// changes or the work count reaches `end`. The least cover keeps its size.
pub(crate) async fn drop_dominated(
    mut rows: Lists<u32>,
    sites: usize,
    end: u64,
    run: &mut Run,
) -> Lists<u32> {
    loop {
        let before = rows.all.len();
        let columns = rows.transposed(sites, |&site| site, |row, _, _| row);
        let keep_site = undominated(&columns, &rows, false, end, run).await;
        rows = filtered(&rows, |_| true, |site| keep_site[site]);
        let columns = rows.transposed(sites, |&site| site, |row, _, _| row);
        let keep_row = undominated(&rows, &columns, true, end, run).await;
        rows = filtered(&rows, |row| keep_row[row], |_| true);
        run.spend(before + sites, 16);
        if rows.all.len() == before || run.work >= end {
            return rows;
        }
    }
}

fn filtered(
    rows: &Lists<u32>,
    keep_row: impl Fn(usize) -> bool,
    keep_site: impl Fn(usize) -> bool,
) -> Lists<u32> {
    let mut kept = Lists::new();
    for row in (0..rows.len()).filter(|&row| keep_row(row)) {
        kept.push(rows.of(row).iter().copied().filter(|&site| keep_site(site as usize)));
    }
    kept
}

/// Of two sets of which one holds the other, keeps the smaller or else the larger. `holders` lists
/// the sets that hold each element, ascending.
async fn undominated(
    sets: &Lists<u32>,
    holders: &Lists<u32>,
    keep_smaller: bool,
    end: u64,
    run: &mut Run,
) -> Vec<bool> {
    let mut keep = vec![true; sets.len()];
    let mut supersets = Vec::new();
    for set in 0..sets.len() {
        let members = sets.of(set);
        let rarest = members.iter().min_by_key(|&&member| holders.of(member as usize).len());
        let Some(&rarest) = rarest.filter(|_| keep[set] && run.work < end) else { continue };
        let may_hold = |&&other: &&u32| {
            let other = other as usize;
            other != set && keep[other] && sets.of(other).len() >= members.len()
        };
        supersets.clear();
        supersets.extend(holders.of(rarest as usize).iter().filter(may_hold));
        run.spend(members.len() + holders.of(rarest as usize).len(), 3);
        for &member in members {
            if supersets.is_empty() {
                break;
            }
            run.spend(supersets.len(), 15);
            supersets.retain(|other| holders.of(member as usize).binary_search(other).is_ok());
        }
        if keep_smaller {
            supersets.iter().for_each(|&other| keep[other as usize] = false);
        } else {
            keep[set] = supersets.is_empty();
        }
        run.pace().await;
    }
    keep
}
