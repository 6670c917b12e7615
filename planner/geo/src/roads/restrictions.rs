//! Turn restrictions, and what a route must remember to obey them.

use std::collections::BTreeMap;

/// A road in one direction: twice its index, and 1 more from its last point to its first.
pub type Link = u32;

/// The link that a turn comes from, any that it passes, and the link that it goes to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Restriction {
    pub links: Vec<Link>,
    /// After the others, the last link is the only way on. Otherwise it is forbidden.
    pub only: bool,
}

impl Restriction {
    /// The most links in one.
    pub const MAX_LINKS: usize = 100;

    /// The same turn on pieces of the roads, where `roads` has the road of each piece, ascending.
    pub(super) fn on_pieces(&self, roads: &[u32]) -> Self {
        let mut links = Vec::new();
        for (at, &link) in self.links.iter().enumerate() {
            let [first, end] = [0, 1].map(|it| roads.partition_point(|&road| road < link / 2 + it));
            let mut pieces: Vec<Link> = (first..end).map(|it| 2 * it as u32 + link % 2).collect();
            if link % 2 == 1 {
                pieces.reverse();
            }
            if at == 0 {
                links.extend(pieces.last());
            } else if at == self.links.len() - 1 {
                links.extend(pieces.first());
            } else {
                links.extend(pieces);
            }
        }
        Self { links, only: self.only }
    }
}

/// What may follow a sequence of links.
#[derive(Default)]
struct Rule {
    forbidden: Vec<Link>,
    /// Any one of these, if there are any.
    required: Vec<Link>,
}

/// Matches routes against all restrictions at once, in the manner of Aho and Corasick.
pub(super) struct Rules<'a> {
    /// Every beginning of a restriction.
    after: BTreeMap<&'a [Link], Rule>,
    begins: Vec<bool>,
}

impl<'a> Rules<'a> {
    pub fn new(restrictions: &'a [Restriction], roads: usize) -> Self {
        let mut rules = Self { after: BTreeMap::new(), begins: vec![false; 2 * roads] };
        for Restriction { links, only } in restrictions {
            rules.begins[links[0] as usize] = true;
            for length in 1..links.len() {
                let rule = rules.after.entry(&links[..length]).or_default();
                if length == links.len() - 1 {
                    if *only { &mut rule.required } else { &mut rule.forbidden }
                        .push(links[length]);
                }
            }
        }
        rules
    }

    /// The ends of a route with which a restriction may begin, longest first.
    fn suffixes<'r>(&self, route: &'r [Link]) -> impl Iterator<Item = &'r [Link]> {
        (0..route.len()).filter(|&at| self.begins[route[at] as usize]).map(|at| &route[at..])
    }

    pub fn permit(&self, route: &[Link], next: Link) -> bool {
        self.suffixes(route).filter_map(|end| self.after.get(end)).all(|rule| {
            !rule.forbidden.contains(&next)
                && (rule.required.is_empty() || rule.required.contains(&next))
        })
    }

    /// What must be remembered of `route` and `next`, if that is more than `next`.
    pub fn history(&self, route: &[Link], next: Link) -> Option<&'a [Link]> {
        self.suffixes(route).find_map(|end| {
            let longer = [end, &[next]].concat();
            self.after.get_key_value(&longer[..]).map(|found| *found.0)
        })
    }
}
