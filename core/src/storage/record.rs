//! How a value is written to words and read back.

/// A value that takes a fixed number of words, from `at` on.
///
/// It is an index and not a shorter slice because a build for size calls out for each slicing.
pub(crate) trait Record: Copy {
    const WORDS: usize;
    fn load(words: &[u32], at: usize) -> Self;
    fn store(self, words: &mut [u32], at: usize);
}

macro_rules! one_word {
    ($kind:ty, $load:expr, $store:expr) => {
        impl Record for $kind {
            const WORDS: usize = 1;
            #[inline(always)]
            fn load(words: &[u32], at: usize) -> Self {
                $load(words[at])
            }
            #[inline(always)]
            fn store(self, words: &mut [u32], at: usize) {
                words[at] = $store(self);
            }
        }
    };
}

one_word!(u32, u32::from, u32::from);
one_word!(i32, u32::cast_signed, i32::cast_unsigned);
one_word!(f32, f32::from_bits, f32::to_bits);

impl Record for u64 {
    const WORDS: usize = 2;
    #[inline(always)]
    fn load(words: &[u32], at: usize) -> Self {
        u64::from(words[at]) | u64::from(words[at + 1]) << 32
    }
    #[inline(always)]
    fn store(self, words: &mut [u32], at: usize) {
        (words[at], words[at + 1]) = (self as u32, (self >> 32) as u32);
    }
}

impl Record for f64 {
    const WORDS: usize = 2;
    #[inline(always)]
    fn load(words: &[u32], at: usize) -> Self {
        f64::from_bits(u64::load(words, at))
    }
    #[inline(always)]
    fn store(self, words: &mut [u32], at: usize) {
        self.to_bits().store(words, at);
    }
}

impl<T: Record + Default, const N: usize> Record for [T; N] {
    const WORDS: usize = N * T::WORDS;
    #[inline(always)]
    fn load(words: &[u32], at: usize) -> Self {
        let mut values = [T::default(); N];
        for (index, value) in values.iter_mut().enumerate() {
            *value = T::load(words, at + index * T::WORDS);
        }
        values
    }
    #[inline(always)]
    fn store(self, words: &mut [u32], at: usize) {
        for (index, value) in self.iter().enumerate() {
            value.store(words, at + index * T::WORDS);
        }
    }
}

/// Declares a struct of records, and makes it a [`Record`].
macro_rules! record {
    ($(#[$about:meta])* struct $name:ident {
        $($(#[$note:meta])* $field:ident: $kind:ty,)+
    }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub(crate) struct $name {
            $($(#[$note])* pub $field: $kind,)+
        }

        impl $crate::storage::Record for $name {
            const WORDS: usize = 0 $(+ <$kind as $crate::storage::Record>::WORDS)+;
            #[inline(always)]
            fn load(words: &[u32], at: usize) -> Self {
                let mut end = at;
                Self {$($field: {
                    let size = <$kind as $crate::storage::Record>::WORDS;
                    end += size;
                    $crate::storage::Record::load(words, end - size)
                },)+}
            }
            #[inline(always)]
            fn store(self, words: &mut [u32], at: usize) {
                let mut end = at;
                $(
                    let size = <$kind as $crate::storage::Record>::WORDS;
                    end += size;
                    $crate::storage::Record::store(self.$field, words, end - size);
                )+
            }
        }
    };
}
pub(crate) use record;
