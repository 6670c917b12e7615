//! Divides the caller's words among tables.

use super::record::Record;
use super::table::{Table, words};
use crate::error::Error;

/// Hands out the front of a slice, piece by piece. Its size was checked against the same sums.
pub(crate) struct Arena<'a>(&'a mut [u32]);

impl<'a> Arena<'a> {
    pub fn new(words: &'a mut [u32]) -> Self {
        Self(words)
    }

    /// Fails unless `more` words are left, given that `used` are gone.
    pub fn require(&self, used: u64, more: u64) -> Result<(), Error> {
        if (self.0.len() as u64) < more {
            return Err(Error::Storage { words: used + more });
        }
        Ok(())
    }

    pub fn take(&mut self, words: u64) -> &'a mut [u32] {
        let (front, rest) = core::mem::take(&mut self.0).split_at_mut(words as usize);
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
