//! The bound against enumeration, known answers, and a sabotaged checker.

mod cases;
mod densities;
mod enumeration;
mod soundness;
