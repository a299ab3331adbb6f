//! What `ltcb clean` shows: the size of a dump after each step of the filter.

use ltcb_report::Table;
use ltcb_report::plot::{Axis, Figure, Panel, Series};

use crate::tables::Columns;

/// A line for each step, for the dump called `name`.
pub fn table(name: &str, steps: &[(&str, u64)]) -> Table {
    let mut table = Columns::of(steps);
    table.number("bytes", "bytes", |(_, bytes)| *bytes);
    table.text("step", "step", |(step, _)| *step);
    table.finish().with_title(title(name))
}

/// The same as a line, with the steps numbered.
pub fn figure(name: &str, steps: &[(&str, u64)]) -> Figure {
    let numbered = || steps.iter().zip(0..);
    let points = numbered().map(|((_, bytes), number)| (f64::from(number), *bytes as f64));
    let key = Vec::from_iter(numbered().map(|((step, _), number)| format!("{number}: {step}.")));
    let panel = Panel::new("", Axis::linear("Step", ""), Axis::linear("Size", "bytes"));
    Figure::new(title(name), vec![panel.with([Series::joined("size after the step", points)])])
        .with_notes([key.join(" ")])
}

fn title(name: &str) -> String {
    format!("Cleaning {name}")
}
