use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PathBufValueParser, TypedValueParser};
use ltcb_report::plot::{Figure, ImageFormat};

use crate::output::Output;

#[derive(clap::Args)]
pub struct PlotOption {
    /// Also draw a plot, in place of any earlier one
    #[arg(long, value_name = "FILE.svg|png",
          value_parser = PathBufValueParser::new().try_map(with_format))]
    plot: Option<(PathBuf, ImageFormat)>,
}

/// Where a plot goes, if one was asked for.
pub struct PlotFile(Option<(Output, ImageFormat)>);

impl PlotOption {
    pub fn is_asked_for(&self) -> bool {
        self.plot.is_some()
    }

    /// Call it before any long work: it fails if the file cannot be written.
    pub fn open(&self) -> Result<PlotFile> {
        let Some((path, format)) = &self.plot else { return Ok(PlotFile(None)) };
        Ok(PlotFile(Some((Output::create(path, true)?, *format))))
    }
}

impl PlotFile {
    /// Calls `figure` only if a plot was asked for.
    pub fn draw(self, figure: impl FnOnce() -> Figure) -> Result<()> {
        let Some((output, format)) = self.0 else { return Ok(()) };
        let image = figure().render(format)?;
        output.fill(|file| file.write_all(&image))
    }
}

fn with_format(path: PathBuf) -> Result<(PathBuf, ImageFormat), &'static str> {
    let format = ImageFormat::from_extension(&path).ok_or("the name must end in .svg or .png")?;
    Ok((path, format))
}
