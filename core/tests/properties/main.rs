//! Seeded property tests and known answers, through the public interface. A failure names its seed.

mod cases;
mod disks;
mod extremes;
mod frugal;
mod limits;
mod paper;
mod partition;
mod refinement;
mod suppliers;
mod tours;
