//! What `ltcb clean` shows: the size of a dump after each step of the filter.

use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Table};

/// A line for each step, for the dump called `name`.
pub fn table(name: &str, steps: &[(&str, u64)]) -> Table {
    let mut table =
        Table::new(vec![Column::number("bytes", "bytes"), Column::text("step", "step")]);
    for (step, bytes) in steps {
        table.push(vec![Cell::integer(*bytes), Cell::text(*step)]);
    }
    table.with_title(title(name))
}

/// The same as a line, with the steps numbered.
pub fn figure(name: &str, steps: &[(&str, u64)]) -> Figure {
    let numbered = || steps.iter().zip(0..);
    let points = numbered().map(|((_, bytes), number)| (f64::from(number), *bytes as f64));
    let key = Vec::from_iter(numbered().map(|((step, _), number)| format!("{number}: {step}.")));
    let panel = Panel::new("", Axis::linear("Step", ""), Axis::linear("Size", "bytes"));
    Figure::new(title(name), vec![panel.with(Series::joined("size after the step", points))])
        .note(key.join(" "))
}

fn title(name: &str) -> String {
    format!("Cleaning {name}")
}
