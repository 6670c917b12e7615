//! Terminal network design by continuum approximation.
#![no_std]
