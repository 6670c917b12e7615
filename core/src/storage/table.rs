//! Typed tables laid over words.
//!
//! An index out of range is a fault in this crate, and a host panics on it. Bare metal links no
//! panic: there it reads as the default and writes nothing.

use core::marker::PhantomData;
use core::ops::{Deref, DerefMut, Range};

use super::record::Record;

/// Equal records, one after another.
#[derive(Clone, Copy, Default)]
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

    /// The fields of a record from word `offset` on, without the rest.
    #[inline(always)]
    pub fn field<F: Record>(&self, index: u32, offset: usize) -> F {
        F::load(&self.words, index as usize * T::WORDS + offset)
    }

    /// The first `count` records.
    #[inline(always)]
    pub fn first(&self, count: u32) -> View<'_, T> {
        self.view().truncated(count)
    }

    #[inline(always)]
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
        part_mut(&mut self.words, 0..count as usize * T::WORDS)
    }
}

impl<'a, T: Record> Table<'a, T> {
    pub fn freeze(self) -> View<'a, T> {
        View::new(self.words)
    }
}

impl<'a, T: Record> View<'a, T> {
    #[inline(always)]
    pub fn truncated(self, count: u32) -> Self {
        Self::new(part(self.words, 0..count as usize * T::WORDS))
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = T> + Clone + 'a
    where
        T: 'a,
    {
        (0..self.len()).map(move |index| read(self.words, index))
    }
}

// On bare metal each kind of record has one copy of these two, to save flash.

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn read<T: Record>(words: &[u32], index: u32) -> T {
    let at = index as usize * T::WORDS;
    if cfg!(target_os = "none") {
        if at >= words.len() || words.len() - at < T::WORDS {
            T::default()
        } else {
            T::load(words, at)
        }
    } else {
        T::load(&words[at..][..T::WORDS], 0)
    }
}

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn write<T: Record>(words: &mut [u32], index: u32, value: &T) {
    let at = index as usize * T::WORDS;
    if !cfg!(target_os = "none") {
        value.store(&mut words[at..][..T::WORDS], 0);
    } else if at < words.len() && words.len() - at >= T::WORDS {
        value.store(words, at);
    }
}

/// `&items[range]`.
#[inline]
pub(crate) fn part<T>(items: &[T], range: Range<usize>) -> &[T] {
    if cfg!(target_os = "none") { items.get(range).unwrap_or_default() } else { &items[range] }
}

/// `&mut items[range]`.
#[inline]
pub(crate) fn part_mut<T>(items: &mut [T], range: Range<usize>) -> &mut [T] {
    if cfg!(target_os = "none") {
        items.get_mut(range).unwrap_or_default()
    } else {
        &mut items[range]
    }
}

/// `items[index]`.
#[inline]
pub(crate) fn item<T: Copy + Default>(items: &[T], index: u32) -> T {
    let index = index as usize;
    if cfg!(target_os = "none") && index >= items.len() { T::default() } else { items[index] }
}

/// The words that `count` records take.
pub(crate) const fn words<T: Record>(count: u32) -> u64 {
    T::WORDS as u64 * count as u64
}
