//! Merged results as tables to publish, plots, or a page to explore.

mod answer;
mod columns;
mod failures;
mod grid;
mod history;
mod link;
mod page;
mod pareto;
mod provenance;
mod selection;
mod sweep;
mod tables;

pub use selection::Filter;
pub use tables::{Report, Request, TableKind};
