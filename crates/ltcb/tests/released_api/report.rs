//! The released API of `ltcb-report`.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;

use ltcb_report::plot::{Axis, Figure, ImageFormat, Panel, Picture, PlotError, Series};
use ltcb_report::{Cell, Column, Format, Page, Table, UnknownFormat};

use crate::AutoTraits;

fn root_items() {
    let _: fn(&str) -> Cow<'_, str> = ltcb_report::printable;
    let _: fn(&[Table], Format, &mut dyn Write) -> io::Result<()> = ltcb_report::write_tables;
}

fn image_format() {
    implements! { ImageFormat: Clone, Copy, Debug, PartialEq, Eq, AutoTraits }
    variants! { ImageFormat { Svg, Png } }
    let _: fn(&Path) -> Option<ImageFormat> = ImageFormat::from_extension;
}

fn plot_error() {
    implements! { PlotError: Clone, Debug, PartialEq, Eq, Display, std::error::Error, AutoTraits }
}

fn axis() {
    implements! { Axis: Clone, Debug, PartialEq, AutoTraits }
    let _: fn(&str, &str) -> Axis = Axis::linear;
    let _: fn(&str, &str) -> Axis = Axis::log;
    let _: fn(Axis, f64) -> Axis = Axis::including;
}

fn figure() {
    implements! { Figure: Clone, Debug, PartialEq, AutoTraits }
    let _: fn(&Figure, ImageFormat) -> Result<Vec<u8>, PlotError> = Figure::render;
    fn new(title: impl Into<String>, panels: Vec<Panel>) -> Figure {
        Figure::new(title, panels)
    }
    let _: fn(Figure, usize) -> Figure = Figure::columns;
    fn note(this: Figure, note: impl Into<String>) -> Figure {
        Figure::note(this, note)
    }
}

fn panel() {
    implements! { Panel: Clone, Debug, PartialEq, AutoTraits }
    fn new(title: impl Into<String>, x: Axis, y: Axis) -> Panel {
        Panel::new(title, x, y)
    }
    let _: fn(Panel, Picture) -> Panel = Panel::picture;
    fn span(this: Panel, x: Range<f64>, name: impl Into<String>) -> Panel {
        Panel::span(this, x, name)
    }
    let _: fn(Panel, Series) -> Panel = Panel::with;
    fn label(this: Panel, at: (f64, f64), text: impl Into<String>) -> Panel {
        Panel::label(this, at, text)
    }
    fn tip(this: Panel, at: (f64, f64), text: impl Into<String>) -> Panel {
        Panel::tip(this, at, text)
    }
    fn mark(this: Panel, at: (f64, f64), text: impl Into<String>) -> Panel {
        Panel::mark(this, at, text)
    }
    fn horizontal(this: Panel, y: f64, label: impl Into<String>) -> Panel {
        Panel::horizontal(this, y, label)
    }
}

fn series() {
    implements! { Series: Clone, Debug, PartialEq, AutoTraits }
    fn points(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        Series::points(name, points)
    }
    fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        Series::line(name, points)
    }
    fn joined(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        Series::joined(name, points)
    }
    fn steps(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        Series::steps(name, points)
    }
}

fn picture() {
    implements! { Picture: Clone, Debug, PartialEq, AutoTraits }
    fn new(
        area: (Range<f64>, Range<f64>),
        size: (usize, usize),
        colour: impl Fn(usize, usize) -> [u8; 3],
    ) -> Picture {
        Picture::new(area, size, colour)
    }
    fn key(this: Picture, name: impl Into<String>, colour: [u8; 3]) -> Picture {
        Picture::key(this, name, colour)
    }
}

fn cell() {
    implements! { Cell: Clone, Debug, PartialEq, From<Option<Cell>>, AutoTraits }
    fn text(text: impl Into<String>) -> Cell {
        Cell::text(text)
    }
    let _: fn(u64) -> Cell = Cell::integer;
    let _: fn(f64, usize) -> Cell = Cell::decimal;
    fn shown(value: f64, text: impl Into<String>) -> Cell {
        Cell::shown(value, text)
    }
    let _: fn() -> Cell = Cell::empty;
    fn missing(text: impl Into<String>) -> Cell {
        Cell::missing(text)
    }
    let _: fn(Cell) -> Cell = Cell::bold;
}

fn format() {
    implements! { Format: Clone, Copy, Debug, PartialEq, Eq }
    implements! { Format: FromStr<Err = UnknownFormat>, AutoTraits }
    variants! { Format { Table, Markdown, Csv, Json, Latex } }
    const _: &[&str] = Format::NAMES;
    let _: fn(&Path) -> Option<Format> = Format::from_extension;
}

fn unknown_format() {
    implements! { UnknownFormat: Clone, Debug, PartialEq, Eq }
    implements! { UnknownFormat: Display, std::error::Error, AutoTraits }
}

fn page() {
    implements! { Page: Clone, Debug, PartialEq, AutoTraits }
    fn new(title: impl Into<String>, codecs: Vec<String>) -> Page {
        Page::new(title, codecs)
    }
    fn heading(this: &mut Page, text: impl Into<String>) {
        Page::heading(this, text)
    }
    fn warning(this: &mut Page, text: impl Into<String>) {
        Page::warning(this, text)
    }
    let _: fn(&mut Page, Table) = Page::table;
    let _: fn(&mut Page, &Figure) -> Result<(), PlotError> = Page::plot;
    let _: fn(&Page, &mut dyn Write) -> io::Result<()> = Page::write;
}

fn column() {
    implements! { Column: Clone, Debug, PartialEq, Eq, AutoTraits }
    fn text(key: impl Into<String>, title: impl Into<String>) -> Column {
        Column::text(key, title)
    }
    fn number(key: impl Into<String>, title: impl Into<String>) -> Column {
        Column::number(key, title)
    }
}

fn table() {
    implements! { Table: Clone, Debug, PartialEq, AutoTraits }
    let _: fn(Vec<Column>) -> Table = Table::new;
    fn with_title(this: Table, title: impl Into<String>) -> Table {
        Table::with_title(this, title)
    }
    let _: fn(&mut Table, Vec<Cell>) = Table::push;
    let _: fn(&mut Table, Vec<Cell>) = Table::push_footer;
    fn note(this: &mut Table, note: impl Into<String>) {
        Table::note(this, note)
    }
    let _: fn(&Table, Format, &mut dyn Write) -> io::Result<()> = Table::write;
}
