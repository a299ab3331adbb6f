//! The incremental compression ratio along a file.

use std::path::PathBuf;

use anyhow::Result;
use ltcb_analysis::text::{Profiler, Window};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Format, Table};
use ltcb_runner::Registry;

use crate::options::{FormatOption, PlotOption};
use crate::reading::Source;
use crate::streams;

const STRETCHES: usize = 3;

/// Follow the compression ratio along a file, and name its extreme stretches
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze profile book.txt --plot profile.svg")]
pub struct Args {
    /// Any file, or - for standard input
    file: PathBuf,
    /// ppmd gives one continuous stream, and other codecs independent blocks
    #[arg(long, value_name = "SPEC", default_value = "ppmd:order=6,mem=1G")]
    codec: String,
    /// The size of a window [default: 1/250 of the file]
    #[arg(long, value_name = "SIZE", value_parser = ltcb_codec::parse_size)]
    window: Option<u64>,
    /// Compress independent blocks, whatever the codec
    #[arg(long)]
    blocks: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<()> {
    let (plot, spec) = (args.plot.open()?, registry.parse_one(&args.codec)?);
    let (codec, (source, bytes)) = (registry.build(&spec)?, Source::sized(&args.file)?);
    let mut profiler = Profiler::new(&*codec, bytes, args.window, args.blocks)?;
    source.in_pieces(|piece| Ok(profiler.feed(piece)?))?;
    let profile = profiler.finish();
    let method = if profile.is_continuous { "one continuous stream" } else { "independent blocks" };
    let title = format!("Incremental compression of {}", streams::input_name(&args.file));
    let label = format!("{}, {method}", spec.label());
    let windows = format!("Windows of {} bytes.", profile.window_bytes);
    let extremes = [
        ("most compressible", profile.most_compressible(STRETCHES)),
        ("least compressible", profile.least_compressible(STRETCHES)),
    ];

    let numbers = ["start", "end", "compressed_bytes", "ratio"]
        .map(|key| Column::number(key, key.replace('_', " ")));
    let mut columns = vec![Column::text("part", "part")];
    columns.extend(numbers.into_iter().chain([Column::text("excerpt", "excerpt")]));
    let is_for_scripts = matches!(args.format.get(), Format::Csv | Format::Json);
    columns.extend(is_for_scripts.then(|| Column::text("method", "method")));
    let mut table = Table::new(columns).with_title(format!("{title}: {label}"));
    let stretches =
        extremes.iter().flat_map(|(part, all)| all.iter().map(|one| (*part, &one.whole)));
    let every = profile.windows.iter().filter(|_| is_for_scripts).map(|window| ("window", window));
    for (part, window) in every.chain(stretches) {
        let mut row = vec![Cell::text(part)];
        row.extend(
            [window.bytes.start, window.bytes.end, window.compressed_bytes].map(Cell::integer),
        );
        row.extend([
            Cell::decimal(window.ratio(), 4),
            Cell::text(String::from_utf8_lossy(&window.excerpt)),
        ]);
        row.extend(is_for_scripts.then(|| Cell::text(method)));
        table.push(row);
    }
    table.note(format!("{windows} CSV and JSON list each."));
    args.format.print(&[table])?;
    plot.draw(|| {
        let point = |window: &Window| {
            (window.bytes.start.midpoint(window.bytes.end) as f64, window.ratio())
        };
        let y = Axis::linear("Compression ratio", "compressed / original").including(0.0);
        let mut panel = Panel::new("", Axis::linear("Position", "bytes"), y)
            .with(Series::line(label, profile.windows.iter().map(point)));
        for (part, first) in extremes.iter().filter_map(|(part, all)| Some((*part, all.first()?))) {
            panel = panel.mark(point(&profile.windows[first.extreme]), part);
        }
        Figure::new(title, vec![panel]).note(windows)
    })
}
