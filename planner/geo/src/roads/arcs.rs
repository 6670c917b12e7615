//! Adjacency lists, and the strongly connected parts that they make.

use std::ops::Range;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    pub to: u32,
    pub cost: u32,
}

/// A list for each index, in compressed rows.
#[derive(Debug)]
pub(super) struct Rows<T> {
    starts: Vec<u32>,
    pub items: Vec<T>,
}

pub(super) type Arcs = Rows<Arc>;

impl<T: Copy + Default> Rows<T> {
    pub fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// Puts each item into the row that comes with it, and keeps their order.
    pub fn grouped(rows: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; rows + 2];
        entries.clone().for_each(|(row, _)| starts[row as usize + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = vec![T::default(); starts[rows + 1] as usize];
        entries.for_each(|(row, item)| {
            let next = &mut starts[row as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.starts.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a row is among the items.
    pub fn range(&self, row: u32) -> Range<usize> {
        self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize
    }

    pub fn row(&self, row: u32) -> &[T] {
        &self.items[self.range(row)]
    }
}

impl Arcs {
    pub fn reversed(&self) -> Self {
        let turned =
            |from| self.row(from).iter().map(move |arc| (arc.to, Arc { to: from, ..*arc }));
        Self::grouped(self.len(), (0..self.len() as u32).flat_map(turned))
    }

    /// Names each state's strongly connected part by one of its states, with Kosaraju's two passes.
    /// A state that is `left_out` is a part of its own.
    pub fn parts(&self, left_out: impl Fn(u32) -> bool) -> Vec<u32> {
        let states = 0..self.len() as u32;
        let mut seen: Vec<bool> = states.clone().map(&left_out).collect();
        let (mut path, mut finished) = (Vec::new(), Vec::with_capacity(self.len()));
        for root in states.clone() {
            if !std::mem::replace(&mut seen[root as usize], true) {
                path.push((root, 0_u32));
            }
            while let Some((state, tried)) = path.pop() {
                let Some(arc) = self.row(state).get(tried as usize) else {
                    finished.push(state);
                    continue;
                };
                path.push((state, tried + 1));
                if !std::mem::replace(&mut seen[arc.to as usize], true) {
                    path.push((arc.to, 0));
                }
            }
        }
        drop(path);
        let unnamed = |state| if left_out(state) { state } else { u32::MAX };
        let mut part: Vec<u32> = states.map(unnamed).collect();
        let (against, mut waiting) = (self.reversed(), Vec::new());
        for &root in finished.iter().rev() {
            waiting.push(root);
            while let Some(state) = waiting.pop() {
                if part[state as usize] == u32::MAX {
                    part[state as usize] = root;
                    waiting.extend(against.row(state).iter().map(|arc| arc.to));
                }
            }
        }
        part
    }
}
