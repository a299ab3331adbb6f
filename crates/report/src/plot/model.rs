//! What a plot shows, apart from how it is drawn.

use std::collections::HashSet;
use std::ops::Range;

use super::geometry::Point;
use crate::Note;

/// One image: a title, panels in a grid, a legend and notes.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub(crate) title: String,
    pub(super) panels: Vec<Panel>,
    pub(super) columns: Option<usize>,
    pub(crate) notes: Vec<String>,
    pub(super) width: Option<u32>,
    pub(super) height: Option<u32>,
}

impl Figure {
    /// A figure with up to three panels to a row.
    pub fn new(title: impl Into<String>, panels: Vec<Panel>) -> Self {
        let (columns, notes, width, height) = Default::default();
        Self { title: title.into(), panels, columns, notes, width, height }
    }

    pub(super) fn all_series(&self) -> impl Iterator<Item = &Series> {
        self.panels.iter().flat_map(|panel| &panel.series)
    }

    /// Replaces the title. An empty one takes no space, and takes the panels' titles with it, unless
    /// nothing else tells the panels apart.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        let axes = HashSet::<_>::from_iter(self.panels.iter().map(|p| (&p.x.title, &p.y.title)));
        if self.title.is_empty() && axes.len() == self.panels.len() {
            self.panels.iter_mut().for_each(|panel| panel.title.clear());
        }
        self
    }

    /// Removes the lines under the legend.
    #[must_use]
    pub fn without_notes(self) -> Self {
        Self { notes: Vec::new(), ..self }
    }

    /// Sets the size of the whole image, in 96ths of an inch. With no height, it takes what suits
    /// the width. Text keeps its size, so drawing fails if that leaves no room for the panels.
    #[must_use]
    pub fn with_size(self, width: u32, height: Option<u32>) -> Self {
        Self { width: Some(width), height, ..self }
    }

    /// Sets how many panels make a row.
    #[must_use]
    pub fn columns(self, columns: usize) -> Self {
        Self { columns: Some(columns), ..self }
    }

    /// Adds lines under the legend, without their advice.
    #[must_use]
    pub fn with_notes(mut self, notes: impl IntoIterator<Item: Into<Note>>) -> Self {
        self.notes
            .extend(notes.into_iter().map(|note| note.into().text).filter(|text| !text.is_empty()));
        self
    }
}

/// One pair of axes, whose ranges cover everything that is added.
#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
    pub(super) callouts: Vec<Callout>,
    pub(super) horizontals: Vec<(f64, String)>,
    pub(super) tooltips: Vec<(Point, String)>,
    pub(super) picture: Option<Picture>,
    pub(super) spans: Vec<(Range<f64>, String)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Callout {
    pub at: Point,
    pub text: String,
    pub ringed: bool,
}

impl Panel {
    /// An empty panel. Its title may be empty.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        let (series, callouts, horizontals, tooltips, picture, spans) = Default::default();
        Self { title: title.into(), x, y, series, callouts, horizontals, tooltips, picture, spans }
    }

    /// A bar for each value, from the top down. Its codec's label stands before it, and the short
    /// label at its end. A doubtful one is hollow.
    pub fn bars(title: impl Into<String>, x: Axis, bars: Vec<(f64, CodecPoint)>) -> Self {
        let names = bars.iter().rev().map(|(_, codec)| codec.label.clone()).collect();
        let points = bars.iter().zip((0..bars.len()).rev()).map(|((x, _), y)| (*x, y as f64));
        let series = Series { kind: Kind::Bars, ..Series::points("", points) };
        let series = series.codecs(bars.into_iter().map(|(_, codec)| codec));
        Self::new(title, x, Axis { names, ..Axis::linear("", "") }).with([series])
    }

    /// Puts a picture behind everything else, in place of the grid. One with no area is left out.
    #[must_use]
    pub fn picture(self, picture: Picture) -> Self {
        let fits = |axis: &Axis, range: &Range<f64>| {
            axis.can_show(range.start) && axis.can_show(range.end) && !range.is_empty()
        };
        let has_area =
            !picture.pixels.is_empty() && fits(&self.x, &picture.x) && fits(&self.y, &picture.y);
        Self { picture: has_area.then_some(picture), ..self }
    }

    /// Names a range of the horizontal axis, above the panel.
    #[must_use]
    pub fn span(mut self, x: Range<f64>, name: impl Into<String>) -> Self {
        if self.x.can_show(x.start) && self.x.can_show(x.end) {
            self.spans.push((x, name.into()));
        }
        self
    }

    /// Adds series. Lines are drawn over points, and otherwise later series over earlier ones.
    #[must_use]
    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Names a point. Labels are placed in order, and one with no free place is left out.
    #[must_use]
    pub fn label(mut self, at: (f64, f64), text: impl Into<String>) -> Self {
        self.callouts.push(Callout { at, text: text.into(), ringed: false });
        self
    }

    /// Shows `text` while the pointer is over a point. Only an SVG has this.
    #[must_use]
    pub fn tip(mut self, at: (f64, f64), text: impl Into<String>) -> Self {
        self.tooltips.push((at, text.into()));
        self
    }

    /// Draws a ring around a point, and labels it unless `text` is empty.
    #[must_use]
    pub fn mark(mut self, at: (f64, f64), text: impl Into<String>) -> Self {
        self.callouts.push(Callout { at, text: text.into(), ringed: true });
        self
    }

    /// Adds a dashed reference line at this height. Its label may be empty.
    #[must_use]
    pub fn horizontal(mut self, y: f64, label: impl Into<String>) -> Self {
        self.horizontals.push((y, label.into()));
        self
    }

    pub(super) fn can_show(&self, (x, y): Point) -> bool {
        self.x.can_show(x) && self.y.can_show(y)
    }

    /// The points of series and callouts, and the corners of the picture, that the axes can show.
    pub(super) fn shown_points(&self) -> impl Iterator<Item = Point> {
        let data = self.series.iter().flat_map(|series| series.points.iter().copied());
        let callouts = self.callouts.iter().map(|callout| callout.at);
        let corners = |Picture { x, y, .. }: &Picture| [(x.start, y.start), (x.end, y.end)];
        let all = data.chain(callouts).chain(self.picture.iter().flat_map(corners));
        all.filter(|point| self.can_show(*point))
    }

    pub(super) fn shown_horizontals(&self) -> impl Iterator<Item = &(f64, String)> {
        self.horizontals.iter().filter(|(y, _)| self.y.can_show(*y))
    }

    /// The values that the x axis must cover.
    pub(super) fn x_values(&self) -> impl Iterator<Item = f64> {
        let span_ends = self.spans.iter().flat_map(|(span, _)| [span.start, span.end]);
        let bars = self.series.iter().flat_map(|series| series.error_bars(self));
        // A bar needs room for its label.
        let room = if self.y.names.is_empty() { 1.0 } else { 1.16 };
        self.shown_points()
            .map(move |(x, _)| x * room)
            .chain(span_ends)
            .chain(bars.flat_map(|(_, ends)| ends))
    }

    /// The values that the y axis must cover.
    pub(super) fn y_values(&self) -> impl Iterator<Item = f64> {
        let horizontals = self.shown_horizontals().map(|(y, _)| *y);
        self.shown_points().map(|(_, y)| y).chain(horizontals)
    }
}

/// A quantity with its unit and scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(super) title: String,
    pub(super) is_log: bool,
    pub(super) has_zero: bool,
    /// What to call 0, 1, 2 and so on, if it is no quantity.
    pub(super) names: Vec<String>,
}

impl Axis {
    /// A linear scale. `unit` is empty for a pure number.
    pub fn linear(label: &str, unit: &str) -> Self {
        let title = if unit.is_empty() { label.to_owned() } else { format!("{label} ({unit})") };
        Self { title, is_log: false, has_zero: false, names: Vec::new() }
    }

    /// A linear scale that reaches zero, whatever the data.
    pub fn from_zero(label: &str, unit: &str) -> Self {
        Self { has_zero: true, ..Self::linear(label, unit) }
    }

    /// A logarithmic scale.
    pub fn log(label: &str, unit: &str) -> Self {
        Self { is_log: true, ..Self::linear(label, unit) }
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        // Beyond this, the width of a range would overflow.
        const LIMIT: f64 = 1e150;
        value.abs() < LIMIT && (!self.is_log || value > 1.0 / LIMIT)
    }
}

/// Points under one name. A series with an empty name stays out of the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub(super) name: String,
    pub(super) points: Vec<Point>,
    pub(super) kind: Kind,
    /// It runs parallel to `points`, or is empty.
    pub(super) codecs: Vec<CodecPoint>,
}

/// What is known of a codec's point. A [page](crate::Page) draws it again when its filter changes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CodecPoint {
    /// The codec's label among those of the page.
    pub codec: String,
    /// The point's label. May be empty.
    pub label: String,
    /// Its label along a line, where the first point names the rest.
    pub short_label: Option<String>,
    /// Its values, in words.
    pub tip: String,
    /// The ends of its horizontal error bar, which the axis grows to include. An end that the axis
    /// cannot show runs to the edge of the panel, and has no cap.
    pub error_bar: Option<[f64; 2]>,
    /// Whether its marker is hollow. Add a note that says what that means.
    pub is_doubtful: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Points,
    Line,
    Joined,
    Steps,
    Frontier,
    Bars,
}

impl Kind {
    pub fn has_markers(self) -> bool {
        matches!(self, Self::Points | Self::Joined)
    }

    pub fn has_line(self) -> bool {
        !matches!(self, Self::Points | Self::Bars)
    }
}

impl Series {
    /// A marker at each point.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        let points = points.into_iter().collect();
        Self { name: name.into(), points, kind: Kind::Points, codecs: Vec::new() }
    }

    /// A line through the points in order, broken where one cannot be shown.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self { kind: Kind::Line, ..Self::points(name, points) }
    }

    /// Both markers and a line.
    pub fn joined(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self { kind: Kind::Joined, ..Self::points(name, points) }
    }

    /// A line that holds each height until the next point.
    pub fn steps(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self { kind: Kind::Steps, ..Self::points(name, points) }
    }

    /// [Steps](Self::steps) through the panel's points that none beats both to the right and
    /// below. A page finds these again among the codecs that pass its filter.
    pub fn frontier(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self { kind: Kind::Frontier, ..Self::points(name, points) }
    }

    /// Says whose the points are, in order. A page then draws only such points and the frontier.
    #[must_use]
    pub fn codecs(self, codecs: impl IntoIterator<Item = CodecPoint>) -> Self {
        Self { codecs: codecs.into_iter().take(self.points.len()).collect(), ..self }
    }

    /// The points that are doubtful, or those that are not.
    pub(super) fn points_with_doubt(&self, is_doubtful: bool) -> Vec<Point> {
        let has_doubt = |at: usize| self.codecs.get(at).is_some_and(|codec| codec.is_doubtful);
        let points = self.points.iter().enumerate();
        points.filter(|(at, _)| has_doubt(*at) == is_doubtful).map(|(_, point)| *point).collect()
    }

    /// The points that `panel` can show, with the ends of their bars in order. Neither is NaN.
    pub(super) fn error_bars(&self, panel: &Panel) -> impl Iterator<Item = (Point, [f64; 2])> {
        self.points.iter().zip(&self.codecs).filter_map(|(&point, codec)| {
            let [a, b] = codec.error_bar?;
            (panel.can_show(point) && !a.is_nan() && !b.is_nan())
                .then(|| (point, [a.min(b), a.max(b)]))
        })
    }
}

/// Why a figure could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot draw the plot: {0}")]
pub struct PlotError(String);

pub(super) type Result<T = (), E = PlotError> = std::result::Result<T, E>;

impl PlotError {
    pub(super) fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

/// Coloured cells, evenly spaced on whatever scales the panel's axes have.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub(super) x: Range<f64>,
    pub(super) y: Range<f64>,
    pub(super) columns: usize,
    pub(super) rows: usize,
    /// Row by row from the top.
    pub(super) pixels: Vec<[u8; 3]>,
    pub(super) keys: Vec<(String, [u8; 3])>,
}

impl Picture {
    /// Covers `x` by `y`. `colour` gives the red, green and blue of a column and a row, which are
    /// counted from the bottom left. `keys` say in the legend what the colours mean.
    pub fn new(
        (x, y): (Range<f64>, Range<f64>),
        (columns, rows): (usize, usize),
        colour: impl Fn(usize, usize) -> [u8; 3],
        keys: Vec<(String, [u8; 3])>,
    ) -> Self {
        let cells = (0..rows).rev().flat_map(|row| (0..columns).map(move |column| (column, row)));
        let pixels = cells.map(|(column, row)| colour(column, row)).collect();
        Self { x, y, columns, rows, pixels, keys }
    }
}
