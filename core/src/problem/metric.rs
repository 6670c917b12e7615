//! How distance is measured: section 5 of the paper.

use core::f64::consts::{PI, SQRT_2};

use crate::arithmetic::heading;
use crate::features::MANHATTAN;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Norm {
    #[default]
    Euclidean,
    Manhattan,
}

impl Norm {
    /// The same norm, in a form that tells the compiler which ones this build has.
    #[inline(always)]
    pub fn built(self) -> Self {
        if MANHATTAN { self } else { Self::Euclidean }
    }

    /// The area of a disk of radius 1, which is also the least k.
    pub fn disk_area(self) -> f64 {
        match self {
            Self::Euclidean => PI,
            Self::Manhattan => 2.0,
        }
    }

    /// The area of the largest shape that tiles the plane and fits in a disk of radius 1.
    pub fn tile_area(self) -> f64 {
        match self {
            Self::Euclidean => 2.598_076_211_353_316,
            Self::Manhattan => 2.0,
        }
    }

    /// The mean distance to the centre of a disk of area 1.
    pub fn mean_distance(self) -> f64 {
        match self {
            Self::Euclidean => 0.376_126_389_031_837_5,
            Self::Manhattan => SQRT_2 / 3.0,
        }
    }
}

/// How distance is measured, and so what shape the disks have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metric {
    pub(crate) norm: Norm,
    /// The cosine and sine of the direction.
    pub(crate) heading: [f64; 2],
    pub(crate) stretch: f64,
    pub(crate) sphere_radius: Option<f64>,
}

impl Metric {
    /// Straight lines and round disks.
    pub const EUCLIDEAN: Self =
        Self { norm: Norm::Euclidean, heading: [1.0, 0.0], stretch: 1.0, sphere_radius: None };

    /// Travel along a street grid, and square disks whose corners point along the streets.
    pub const MANHATTAN: Self = Self { norm: Norm::Manhattan, ..Self::EUCLIDEAN };

    /// Great circles on a sphere of `radius`. Places are given in a Lambert azimuthal equal-area
    /// plane, less than two radii from its origin. The search is quickest where none lies near that
    /// rim. Turned or stretched, it is Euclidean.
    pub const fn great_circle(radius: f64) -> Self {
        Self { sphere_radius: Some(radius), ..Self::EUCLIDEAN }
    }

    /// Turns the street grid, or the long axis, `degrees` anticlockwise from the x axis.
    #[must_use]
    pub fn turned(self, degrees: f64) -> Self {
        Self { heading: heading(degrees), sphere_radius: None, ..self }
    }

    /// Makes the best influence areas `stretch` times as long as they are wide: a length counts
    /// 1/√`stretch` along the long axis, and √`stretch` across it.
    #[must_use]
    pub const fn stretched(self, stretch: f64) -> Self {
        Self { stretch, sphere_radius: None, ..self }
    }
}
