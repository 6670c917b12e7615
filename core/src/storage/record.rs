//! How a value is written to words and read back.

/// A value that takes a fixed number of words, from `at` on.
///
/// It is an index and not a shorter slice because a build for size calls out for each slicing.
pub(crate) trait Record: Copy + Default {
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
                $load(if at < words.len() { words[at] } else { 0 })
            }
            #[inline(always)]
            fn store(self, words: &mut [u32], at: usize) {
                if at < words.len() {
                    words[at] = $store(self);
                }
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
        u64::from(u32::load(words, at)) | u64::from(u32::load(words, at + 1)) << 32
    }
    #[inline(always)]
    fn store(self, words: &mut [u32], at: usize) {
        (self as u32).store(words, at);
        ((self >> 32) as u32).store(words, at + 1);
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

impl<T: Record, const N: usize> Record for [T; N]
where
    Self: Default,
{
    const WORDS: usize = N * T::WORDS;
    #[inline(always)]
    fn load(words: &[u32], at: usize) -> Self {
        let (mut values, mut index) = ([T::default(); N], 0);
        while index < N {
            values[index] = T::load(words, at + index * T::WORDS);
            index += 1;
        }
        values
    }
    #[inline(always)]
    fn store(self, words: &mut [u32], at: usize) {
        let mut index = 0;
        while index < N {
            self[index].store(words, at + index * T::WORDS);
            index += 1;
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
