//! Storage whose size is fixed at compile time.

/// `WORDS` words for a [`Solver`](crate::Solver), on the stack or in a `static`.
///
/// ```
/// let mut storage = catchment_core::Storage::<1024>::new();
/// assert_eq!(storage.words().len(), 1024);
/// ```
#[derive(Default)]
pub struct Storage<const WORDS: usize>(heapless::Vec<u32, WORDS>);

impl<const WORDS: usize> Storage<WORDS> {
    /// Storage that takes no flash: nothing is written until it is used.
    pub const fn new() -> Self {
        Self(heapless::Vec::new())
    }

    /// The words, to hand to [`Solver::new`](crate::Solver::new).
    pub fn words(&mut self) -> &mut [u32] {
        while self.0.push(0).is_ok() {}
        &mut self.0
    }
}
