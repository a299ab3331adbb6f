//! Plots in one style, as SVG, PNG or PDF.
//!
//! A series's name decides its colour and marker throughout the figure, and the one legend stands
//! under the panels. A point that is not finite, or not above zero on a log axis, is left out and
//! counted beside the panel's title.
//!
//! # What plotters draws, and what it does not
//!
//! Each panel is a plotters chart. Plotters maps the data to linear and log coordinates, and draws
//! the axes, grid, tick labels, axis titles and series. The rest is done here:
//!
//! | Part | Why not plotters' own |
//! |---|---|
//! | Tick values | It starts a log axis's ticks at the first power of ten, so 20 to 70 gets none. On a linear axis it puts ticks between whole numbers |
//! | The legend | Its legend is one column inside one chart, over the data. This one serves all panels, and lists dozens of series |
//! | Titles and notes | It neither shortens nor wraps text that is too long |
//! | Labels of points and spans | It has no way to keep labels apart |
//! | Marker shapes | It has three, and many series need more |
//! | Error bars | Its error bar always has two caps and a circle in the middle |
//! | Pictures and tooltips in an SVG | It has no tooltips, and embeds a picture only with the `image` crate. They are written around its drawing, which is nested unchanged |
//! | Text and line joins in a PNG | It spaces letters unevenly, and makes spikes at sharp corners. A wrapper of its backend replaces these two operations |
//! | PDF | It has no such backend, so there is one here |

mod bitmap;
mod canvas;
mod chart;
mod data;
mod font;
mod geometry;
mod labels;
mod layout;
mod legend;
mod model;
mod panel;
mod pdf;
mod render;
mod scale;
mod series;
mod style;

pub use geometry::frontier;
pub use model::{Axis, CodecPoint, Figure, Panel, Picture, PlotError, Series};

pub use render::ImageFormat;
