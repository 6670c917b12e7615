//! The strongly connected parts of a network, under its turn restrictions.

use super::network::{Network, Parts, cached};
use super::restrictions::{Link, Restriction};
use super::states::{Heading, States, Topology};
use super::traffic::{Access, Traffic};

/// The label of a road or a link that is on no round trip.
const NO_PART: u32 = 0;

impl Network {
    /// The most roads at a junction where turns count, since every pair of them is a turn.
    pub const MAX_DEGREE: usize = 100;

    /// The same roads with restrictions, and with the seconds that a turn by a right angle takes. It
    /// is `None` if a junction has too many roads, or if a restriction is not along roads that meet.
    pub fn with_turns(mut self, restrictions: Vec<Restriction>, turn_seconds: f32) -> Option<Self> {
        let (junctions, joined) = self.junctions();
        let mut degrees = vec![0_u8; junctions.len()];
        for &end in joined.as_flattened() {
            degrees[end as usize] = degrees[end as usize].saturating_add(1);
        }
        let tail = |link: Link| joined.as_flattened().get(link as usize);
        let meet = |pair: &[Link]| tail(pair[1]).is_some() && tail(pair[0] ^ 1) == tail(pair[1]);
        let is_route = |Restriction { links, .. }: &Restriction| {
            (2..=Restriction::MAX_LINKS).contains(&links.len()) && links.windows(2).all(meet)
        };
        let is_sound = degrees.iter().all(|&degree| usize::from(degree) <= Self::MAX_DEGREE)
            && restrictions.iter().all(is_route)
            && (0.0..=60.0).contains(&turn_seconds);
        (self.restrictions, self.turn_seconds) = (restrictions, turn_seconds);
        self.cache = Default::default();
        is_sound.then_some(self)
    }

    /// Makes a local road of each that is cut off from the main network by local roads, so that it
    /// can still be reached.
    #[must_use]
    pub fn with_enclaves_local(mut self) -> Self {
        if self.has_local_roads() {
            let sizes = self.parts_of_links(|link| self.access(link) == Access::Local);
            let main = sizes.iter().max().copied();
            self.traffic.change(|road, Traffic { access, .. }| {
                for way in (0..2).filter(|way| Some(sizes[2 * road + way]) != main) {
                    access[way] = Access::Local.max(access[way]);
                }
            });
        }
        self
    }

    fn access(&self, link: Link) -> Access {
        self.traffic[link as usize / 2].access[link as usize % 2]
    }

    fn has_local_roads(&self) -> bool {
        self.traffic.iter().any(|traffic| traffic.access.contains(&Access::Local))
    }

    /// Whether the way to a junction can limit the way on.
    pub(super) fn limits_turns(&self) -> bool {
        !self.restrictions.is_empty() || self.has_local_roads()
    }

    pub(super) fn parts(&self) -> &Parts {
        cached(&self.cache.parts, || {
            let links = self.parts_of_links(|_| false);
            let of_road: Vec<u32> = links.chunks(2).map(|both| both[0].max(both[1]).1).collect();
            let mut sizes = vec![0; of_road.iter().max().map_or(0, |&last| last as usize + 1)];
            of_road.iter().filter(|&&it| it != NO_PART).for_each(|&it| sizes[it as usize] += 1);
            Parts { of_road, sizes }
        })
    }

    /// For each link, the count of states in the largest part that it is in, and that part's label.
    /// Local roads count as open.
    fn parts_of_links(&self, left_out: impl Fn(Link) -> bool) -> Vec<(u32, u32)> {
        let states = {
            let (junctions, joined) = self.junctions();
            let open = |access| if access == Access::Local { Access::Open } else { access };
            let access = self.traffic.iter().map(|traffic| traffic.access.map(open)).collect();
            let roads = Topology { nodes: junctions.len(), joined: &joined, access };
            match self.limits_turns() {
                true => States::with_turns(&roads, &self.restrictions, |_, _| 0),
                false => States::without_turns(&roads, false, |_| 0),
            }
        };
        let parts = states.arcs(Heading::From).parts(|it| states.link(it).is_some_and(&left_out));
        let mut sizes = vec![0_u32; states.len()];
        parts.iter().for_each(|&part| sizes[part as usize] += 1);
        let mut found = vec![(0, NO_PART); 2 * self.len()];
        for (state, &part) in (0..).zip(&parts) {
            for (_, link) in states.moves(state).filter(|it| parts[it.0.to as usize] == part) {
                found[link as usize] = found[link as usize].max((sizes[part as usize], part + 1));
            }
        }
        found
    }
}
