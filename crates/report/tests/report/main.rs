//! Tables and plots, as their readers get them.

#![allow(clippy::unwrap_used)]

mod formats;
mod plots;
mod screens;
