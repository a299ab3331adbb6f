//! Plots in one style, as SVG or PNG.
//!
//! ```
//! use ltcb_report::plot::{Axis, Figure, ImageFormat, Panel, Series};
//!
//! let panel = Panel::new("gzip", Axis::log("Size", "bytes"), Axis::linear("Rate", "bpc"))
//!     .with(Series::joined("text", [(1e3, 4.1), (1e4, 3.3), (1e5, 2.9)]))
//!     .horizontal(2.0, "entropy");
//! let svg = Figure::new("Rate by size", vec![panel]).render(ImageFormat::Svg)?;
//! assert!(svg.starts_with(b"<svg"));
//! # Ok::<(), ltcb_report::plot::PlotError>(())
//! ```
//!
//! A series's name decides its colour and marker throughout the figure, and the one legend stands
//! under the panels. A point that is not finite, or not above zero on a log axis, is left out and
//! counted beside the panel's title.

mod canvas;
mod figure;
mod font;
mod image;
mod labels;
mod model;
mod panel;
mod picture;
mod scale;
mod style;

pub use image::{ImageFormat, PlotError};
pub use model::{Axis, Figure, Panel, Series};
pub use picture::Picture;
