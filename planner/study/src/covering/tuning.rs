//! The tuned numbers of the covering. Changing any of them changes digests.
//!
//! They were set by trial on squares, whose best known coverings are published, and on outlines of
//! countries. Lengths are in radii.

/// The radius at which the penalty begins. Nearer to 1 finds tighter covers, in more steps.
pub const AIM: f64 = 0.9995;
/// The share of its last move that a terminal keeps, and the longest move.
pub const MOMENTUM: f64 = 0.92;
pub const LONGEST_MOVE: f64 = 0.3;
/// A descent ends when this many steps leave more than this share of the penalty.
pub const STALL: (usize, f64) = (25, 0.93);

/// The trials of a step. They are independent, so threads share them.
pub const TRIALS: u64 = 4;
/// A lattice is stretched by up to this share, so that whole rows may fit between two sides.
pub const STRETCH: f64 = 0.08;
/// How far a perturbation may move each terminal along each axis.
pub const JITTER: f64 = 0.5;
/// The failed steps after which a number of terminals counts as too few, during the bisection.
pub const BISECTION_STEPS: u32 = 2;
/// The failed steps in a row that end the search, and the Voronoi and boundary vertices that it may
/// visit in all, at effort 1.
pub const PATIENCE: f64 = 60.0;
pub const WORK: f64 = 6e7;

/// The share by which disks are first made smaller, and the least that is tried.
pub const FIRST_SHRINKAGE: f64 = 0.08;
pub const LEAST_SHRINKAGE: f64 = 5e-4;
/// The failed steps after which a share is halved. Small shares only polish, and get fewer.
pub const SHRINKAGE_PATIENCE: f64 = 10.0;
