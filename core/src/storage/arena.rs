//! Divides the caller's words among tables.

use super::record::Record;
use super::table::{Table, words};

/// Hands out the front of a slice, piece by piece. Its size was checked against the same sums.
pub(crate) struct Arena<'a>(&'a mut [u32]);

impl<'a> Arena<'a> {
    pub fn new(words: &'a mut [u32]) -> Self {
        Self(words)
    }

    pub fn take(&mut self, words: u64) -> &'a mut [u32] {
        debug_assert!(words <= self.0.len() as u64);
        let split = core::mem::take(&mut self.0).split_at_mut_checked(words as usize);
        let (front, rest) = split.unwrap_or_default();
        self.0 = rest;
        front
    }

    pub fn table<T: Record>(&mut self, count: u32) -> Table<'a, T> {
        Table::new(self.take(words::<T>(count)))
    }

    pub fn rest(self) -> &'a mut [u32] {
        self.0
    }
}
