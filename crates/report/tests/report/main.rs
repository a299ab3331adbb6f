//! Tables and plots, as their readers get them.

#![allow(clippy::unwrap_used)]

mod error_bars;
mod formats;
mod plots;
