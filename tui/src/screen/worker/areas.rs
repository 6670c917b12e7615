//! The partition on the dots of the map, coloured so that neighbours differ.

use std::collections::HashMap;

use catchment_study::evaluation::Tessellation;

use crate::screen::model::{COLOURS, View};

/// The terminal that serves each dot. Dots are asked about singly only near a border.
pub(super) fn owners(tessellation: Tessellation<'_>, view: View) -> Vec<u32> {
    let [width, height] = view.dots;
    let ask = |dot| tessellation.serving(view.place_of(dot));
    let across = width / 2 + 1;
    let corners: Vec<u32> =
        (0..across * (height / 2 + 1)).map(|it| ask([it % across * 2, it / across * 2])).collect();
    let mut owners = Vec::with_capacity(width * height);
    for y in 0..height {
        for x in 0..width {
            let first = y / 2 * across + x / 2;
            let owner = corners[first];
            let alike = corners[first + 1] == owner
                && corners[first + across] == owner
                && corners[first + across + 1] == owner;
            owners.push(if alike { owner } else { ask([x, y]) });
        }
    }
    owners
}

/// A colour for each terminal: its `preferred` one, unless a neighbour has that.
pub(super) fn colours(owners: &[u32], width: usize, preferred: &[u8]) -> Vec<u8> {
    let mut neighbours: HashMap<u32, Vec<u32>> = HashMap::new();
    for (index, &owner) in owners.iter().enumerate() {
        let left = (index % width > 0).then(|| owners[index - 1]);
        let above = index.checked_sub(width).map(|index| owners[index]);
        for other in [left, above] {
            let Some(other) = other.filter(|&other| other != owner) else { continue };
            neighbours.entry(owner).or_default().push(other);
            neighbours.entry(other).or_default().push(owner);
        }
    }
    let mut colours = preferred.to_vec();
    for terminal in (0..colours.len()).rev() {
        let mut shared = [0; COLOURS];
        for &other in neighbours.get(&(terminal as u32)).into_iter().flatten() {
            shared[usize::from(colours[other as usize])] += 1;
        }
        let from_preferred =
            (0..COLOURS).map(|turn| (usize::from(preferred[terminal]) + turn) % COLOURS);
        colours[terminal] = from_preferred.min_by_key(|&colour| shared[colour]).unwrap_or(0) as u8;
    }
    colours
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_differ_and_a_sound_colouring_is_kept() {
        // Bricks, each of which has six neighbours.
        let brick = |index: u32| index / 80 * 11 + (index % 40 + index / 80 % 2 * 2) / 4;
        let owners: Vec<u32> = (0..1600).map(brick).collect();
        let first = colours(&owners, 40, &[0; 220]);
        for (index, &owner) in owners.iter().enumerate().skip(40).filter(|it| it.0 % 40 > 0) {
            for other in [owners[index - 1], owners[index - 40]] {
                assert!(other == owner || first[other as usize] != first[owner as usize]);
            }
        }
        assert_eq!(colours(&owners, 40, &first), first);
    }
}
