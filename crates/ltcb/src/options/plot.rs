use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PathBufValueParser, TypedValueParser};
use ltcb_report::plot::{Figure, ImageFormat};

use crate::exit::usage;
use crate::output::Output;

#[derive(clap::Args)]
pub struct PlotOption {
    /// Also draw a plot, in place of any earlier one
    #[arg(long, value_name = "FILE.svg|png|pdf",
          value_parser = PathBufValueParser::new().try_map(with_format))]
    plot: Option<(PathBuf, ImageFormat)>,
    /// The plot's width, or its width and height, in cm, mm, in, pt or px: 12cm, or 5x3in
    #[arg(long, value_name = "SIZE", requires = "plot", value_parser = parse_size)]
    plot_size: Option<Size>,
    /// The plot's title. '' leaves it out
    #[arg(long, value_name = "TEXT", requires = "plot")]
    plot_title: Option<String>,
}

/// A width and perhaps a height, in 96ths of an inch.
type Size = (u32, Option<u32>);

/// Where a plot goes, if one was asked for.
pub struct PlotFile<'a> {
    target: Option<(Output, ImageFormat)>,
    option: &'a PlotOption,
}

impl PlotOption {
    pub fn is_asked_for(&self) -> bool {
        self.plot.is_some()
    }

    /// Call it before any long work: it fails if the file cannot be written.
    pub fn open(&self) -> Result<PlotFile<'_>> {
        let Some((path, format)) = &self.plot else {
            return Ok(PlotFile { target: None, option: self });
        };
        // An empty figure shows whether any could have this size.
        self.render(Figure::new("", Vec::new()), ImageFormat::Svg)?;
        Ok(PlotFile { target: Some((Output::create(path, true)?, *format)), option: self })
    }

    fn render(&self, mut figure: Figure, format: ImageFormat) -> Result<Vec<u8>> {
        if let Some(title) = &self.plot_title {
            figure = figure.with_title(title);
        }
        let Some((width, height)) = self.plot_size else { return Ok(figure.render(format)?) };
        let image = figure.with_size(width, height).render(format);
        image.map_err(|error| usage(format_args!("--plot-size: {error}")))
    }
}

impl PlotFile<'_> {
    /// Calls `figure` only if a plot was asked for.
    pub fn draw(self, figure: impl FnOnce() -> Figure) -> Result<()> {
        let Some((output, format)) = self.target else { return Ok(()) };
        let image = self.option.render(figure(), format)?;
        output.fill(|file| file.write_all(&image))
    }
}

fn with_format(path: PathBuf) -> Result<(PathBuf, ImageFormat), &'static str> {
    let format = ImageFormat::from_extension(&path);
    Ok((path, format.ok_or("the name must end in .pdf, .svg or .png")?))
}

fn parse_size(text: &str) -> Result<Size, &'static str> {
    // TeX's point, since that is what `\the\textwidth` prints.
    const PER_INCH: [(&str, f64); 5] =
        [("in", 1.0), ("cm", 2.54), ("mm", 25.4), ("pt", 72.27), ("px", 96.0)];
    let parse = || {
        let (unit, per_inch) = PER_INCH.into_iter().find(|(unit, _)| text.ends_with(unit))?;
        let length = |number: &str| {
            let number = number.trim().parse().ok().filter(|n: &f64| n.is_finite() && *n > 0.0)?;
            // Down to an even number, so that the image is never larger than was asked.
            Some((number * 96.0 / per_inch + 1e-6) as u32 & !1)
        };
        let numbers = text.replace(unit, "");
        match numbers.split_once('x') {
            Some((width, height)) => Some((length(width)?, Some(length(height)?))),
            None => Some((length(&numbers)?, None)),
        }
    };
    parse().ok_or("write it like 12cm or 5x3in, in one of cm, mm, in, pt and px")
}
