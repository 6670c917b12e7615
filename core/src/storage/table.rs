//! Typed tables laid over words.

use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

use super::record::Record;

/// Equal records, one after another.
#[derive(Clone, Copy)]
pub(crate) struct Records<W, T> {
    words: W,
    kind: PhantomData<T>,
}

pub(crate) type Table<'a, T> = Records<&'a mut [u32], T>;

pub(crate) type View<'a, T> = Records<&'a [u32], T>;

impl<W: Deref<Target = [u32]>, T: Record> Records<W, T> {
    #[inline(always)]
    pub fn new(words: W) -> Self {
        Self { words, kind: PhantomData }
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        (self.words.len() / T::WORDS) as u32
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> T {
        read(&self.words, index)
    }

    /// The first `count` records.
    #[inline(always)]
    pub fn first(&self, count: u32) -> View<'_, T> {
        View::new(&self.words[..count as usize * T::WORDS])
    }

    pub fn view(&self) -> View<'_, T> {
        View::new(&self.words)
    }
}

impl<W: DerefMut<Target = [u32]>, T: Record> Records<W, T> {
    #[inline(always)]
    pub fn set(&mut self, index: u32, value: T) {
        write(&mut self.words, index, &value);
    }

    #[inline(always)]
    pub fn update<R>(&mut self, index: u32, change: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.get(index);
        let result = change(&mut value);
        self.set(index, value);
        result
    }

    /// The words of the first `count` records.
    pub fn words(&mut self, count: u32) -> &mut [u32] {
        &mut self.words[..count as usize * T::WORDS]
    }
}

impl<'a, T: Record> Table<'a, T> {
    pub fn freeze(self) -> View<'a, T> {
        View::new(self.words)
    }
}

impl<'a, T: Record> View<'a, T> {
    pub fn truncated(self, count: u32) -> Self {
        Self::new(&self.words[..count as usize * T::WORDS])
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = T> + Clone + 'a
    where
        T: 'a,
    {
        self.words.chunks_exact(T::WORDS).map(|words| read(words, 0))
    }
}

// On bare metal each kind of record has one copy of these two, to save flash.

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn read<T: Record>(words: &[u32], index: u32) -> T {
    T::load(&words[index as usize * T::WORDS..][..T::WORDS], 0)
}

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn write<T: Record>(words: &mut [u32], index: u32, value: &T) {
    value.store(&mut words[index as usize * T::WORDS..][..T::WORDS], 0);
}

/// The words that `count` records take.
pub(crate) const fn words<T: Record>(count: u32) -> u64 {
    T::WORDS as u64 * count as u64
}
