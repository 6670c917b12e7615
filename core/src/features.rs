//! The Cargo features that firmware turns off to save flash. None changes a design: a problem that
//! needs a missing one is refused.

pub(crate) const CUSTOMERS: bool = cfg!(feature = "customers");
pub(crate) const MANHATTAN: bool = cfg!(feature = "manhattan");
pub(crate) const OWN_COST: bool = cfg!(feature = "own-cost");
pub(crate) const RINGS: bool = cfg!(feature = "rings");
pub(crate) const SITES: bool = cfg!(feature = "sites");
pub(crate) const SPHERE: bool = cfg!(feature = "sphere");
pub(crate) const STORED: bool = cfg!(feature = "stored-sample");
