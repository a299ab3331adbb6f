//! The incremental compression ratio along a file.

use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Format, Table};

use super::profile::{Profile, Stretch, Window};
use crate::tables::cells::is_for_scripts;

/// How many stretches of each extreme are listed.
const STRETCHES: usize = 3;

/// The extreme stretches of the file called `name`, by `codec`. Scripts get every window too.
pub fn table(profile: &Profile, name: &str, codec: &str, format: Format) -> Table {
    let (method, for_scripts) = (method(profile), is_for_scripts(format));
    let numbers = ["start", "end", "compressed_bytes", "ratio"]
        .map(|key| Column::number(key, key.replace('_', " ")));
    let mut columns = vec![Column::text("part", "part")];
    columns.extend(numbers.into_iter().chain([Column::text("excerpt", "excerpt")]));
    columns.extend(for_scripts.then(|| Column::text("method", "method")));
    let mut table = Table::new(columns).with_title(format!("{}: {codec}, {method}", title(name)));

    let extremes = extremes(profile);
    let stretches =
        extremes.iter().flat_map(|(part, all)| all.iter().map(|one| (*part, &one.whole)));
    let every = profile.windows.iter().filter(|_| for_scripts).map(|window| ("window", window));
    for (part, window) in every.chain(stretches) {
        let mut row = vec![Cell::text(part)];
        row.extend(
            [window.bytes.start, window.bytes.end, window.compressed_bytes].map(Cell::integer),
        );
        row.extend([
            Cell::decimal(window.ratio(), 4),
            Cell::text(String::from_utf8_lossy(&window.excerpt)),
        ]);
        row.extend(for_scripts.then(|| Cell::text(method)));
        table.push(row);
    }
    table.note(format!("{} CSV and JSON list each.", window_size(profile)));
    table
}

/// The ratio of each window, with the two extremes marked.
pub fn figure(profile: &Profile, name: &str, codec: &str) -> Figure {
    let point =
        |window: &Window| (window.bytes.start.midpoint(window.bytes.end) as f64, window.ratio());
    let y = Axis::linear("Compression ratio", "compressed / original").including(0.0);
    let label = format!("{codec}, {}", method(profile));
    let mut panel = Panel::new("", Axis::linear("Position", "bytes"), y)
        .with(Series::line(label, profile.windows.iter().map(point)));
    for (part, stretches) in extremes(profile) {
        if let Some(first) = stretches.first() {
            panel = panel.mark(point(&profile.windows[first.extreme]), part);
        }
    }
    Figure::new(title(name), vec![panel]).note(window_size(profile))
}

fn extremes(profile: &Profile) -> [(&'static str, Vec<Stretch>); 2] {
    [
        ("most compressible", profile.most_compressible(STRETCHES)),
        ("least compressible", profile.least_compressible(STRETCHES)),
    ]
}

fn method(profile: &Profile) -> &'static str {
    if profile.is_continuous { "one continuous stream" } else { "independent blocks" }
}

fn title(name: &str) -> String {
    format!("Incremental compression of {name}")
}

fn window_size(profile: &Profile) -> String {
    format!("Windows of {} bytes.", profile.window_bytes)
}
