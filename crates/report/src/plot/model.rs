//! What a plot shows, apart from how it is drawn.

use std::mem::take;
use std::ops::Range;

use super::geometry::Point;
use super::picture::Picture;

/// One image: a title, panels in a grid, a legend and notes.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub(super) title: String,
    pub(super) panels: Vec<Panel>,
    pub(super) columns: Option<usize>,
    pub(super) notes: Vec<String>,
    pub(super) width: Option<u32>,
    pub(super) height: Option<u32>,
}

impl Figure {
    /// A figure with up to three panels to a row.
    pub fn new(title: impl Into<String>, panels: Vec<Panel>) -> Self {
        let (columns, notes, width, height) = Default::default();
        Self { title: title.into(), panels, columns, notes, width, height }
    }

    /// The rest of the figure, its title and its notes.
    pub(crate) fn without_text(mut self) -> (Self, String, Vec<String>) {
        let (title, notes) = (take(&mut self.title), take(&mut self.notes));
        (self, title, notes)
    }

    pub(super) fn all_series(&self) -> impl Iterator<Item = &Series> {
        self.panels.iter().flat_map(|panel| &panel.series)
    }

    /// Replaces the title. An empty one takes no space.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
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

    /// Adds a line under the legend.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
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

    /// Adds a series. Lines are drawn over points, and otherwise later series over earlier ones.
    #[must_use]
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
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
        self.shown_points().map(|(x, _)| x).chain(span_ends).chain(self.interval_ends(Direction::X))
    }

    /// The values that the y axis must cover.
    pub(super) fn y_values(&self) -> impl Iterator<Item = f64> {
        let horizontals = self.shown_horizontals().map(|(y, _)| *y);
        self.shown_points()
            .map(|(_, y)| y)
            .chain(horizontals)
            .chain(self.interval_ends(Direction::Y))
    }

    fn interval_ends(&self, direction: Direction) -> impl Iterator<Item = f64> {
        let intervals =
            self.series.iter().flat_map(move |series| series.shown_intervals(self, direction));
        intervals.flat_map(|interval| [interval.low, interval.high])
    }
}

/// A quantity with its unit and scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(super) title: String,
    pub(super) is_log: bool,
    pub(super) included: Vec<f64>,
}

impl Axis {
    /// A linear scale. `unit` is empty for a pure number.
    pub fn linear(label: &str, unit: &str) -> Self {
        let title = if unit.is_empty() { label.to_owned() } else { format!("{label} ({unit})") };
        Self { title, is_log: false, included: Vec::new() }
    }

    /// A logarithmic scale.
    pub fn log(label: &str, unit: &str) -> Self {
        Self { is_log: true, ..Self::linear(label, unit) }
    }

    /// Makes the axis reach this value, such as zero, whatever the data.
    #[must_use]
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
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
    pub(super) is_frontier: bool,
    /// This and the next three run parallel to `points`, and may be shorter.
    pub(super) x_intervals: Vec<Option<Range<f64>>>,
    y_intervals: Vec<Option<Range<f64>>>,
    pub(super) doubtful: Vec<bool>,
    pub(super) codecs: Vec<CodecPoint>,
}

/// What a [page](crate::Page) needs to draw a codec's point again when its filter changes.
#[derive(Clone, Debug, PartialEq)]
pub struct CodecPoint {
    /// The codec's label among those of the page.
    pub codec: String,
    /// The point's label. May be empty.
    pub label: String,
    /// Its label along a line, where the first point names the rest.
    pub short_label: Option<String>,
    /// Its values, in words.
    pub tip: String,
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    X,
    Y,
}

/// A point with an interval along one axis. Neither end is NaN.
pub(super) struct Interval {
    pub point: Point,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Points,
    Line,
    Joined,
    Steps,
}

impl Kind {
    pub fn has_markers(self) -> bool {
        matches!(self, Self::Points | Self::Joined)
    }

    pub fn has_line(self) -> bool {
        self != Self::Points
    }
}

impl Series {
    /// A marker at each point.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            name: name.into(),
            points: points.into_iter().collect(),
            kind: Kind::Points,
            x_intervals: Vec::new(),
            y_intervals: Vec::new(),
            doubtful: Vec::new(),
            codecs: Vec::new(),
            is_frontier: false,
        }
    }

    /// A line through the points in order, broken where one cannot be shown.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { kind: Kind::Line, ..Self::points(name, points) }
    }

    /// Both markers and a line.
    pub fn joined(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { kind: Kind::Joined, ..Self::points(name, points) }
    }

    /// A line that holds each height until the next point.
    pub fn steps(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { kind: Kind::Steps, ..Self::points(name, points) }
    }

    /// [Steps](Self::steps) through the panel's points that none beats both to the right and
    /// below. A page finds these again among the codecs that pass its filter.
    pub fn frontier(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { is_frontier: true, ..Self::steps(name, points) }
    }

    /// Says whose the points are, in order. A page then draws only such points and the frontier.
    #[must_use]
    pub fn codecs(self, codecs: impl IntoIterator<Item = CodecPoint>) -> Self {
        Self { codecs: codecs.into_iter().take(self.points.len()).collect(), ..self }
    }

    /// Gives the points, in order, horizontal error bars. The axis grows to include them.
    ///
    /// A point gets no bar if its interval is `None` or holds NaN, or if the intervals run out.
    /// An end that the axis cannot show, such as infinity or zero on a log axis, runs to the edge
    /// of the panel and has no cap.
    ///
    /// ```
    /// # use ltcb_report::plot::Series;
    /// let series = Series::joined("gzip", [(90.0, 3.1), (12.0, 2.6)])
    ///     .x_intervals([Some(70.0..110.0), None])
    ///     .doubtful([true, false]);
    /// ```
    #[must_use]
    pub fn x_intervals(self, intervals: impl IntoIterator<Item = Option<Range<f64>>>) -> Self {
        Self { x_intervals: intervals.into_iter().take(self.points.len()).collect(), ..self }
    }

    /// Like [`x_intervals`](Self::x_intervals), for vertical error bars.
    #[must_use]
    pub fn y_intervals(self, intervals: impl IntoIterator<Item = Option<Range<f64>>>) -> Self {
        Self { y_intervals: intervals.into_iter().take(self.points.len()).collect(), ..self }
    }

    /// Says of the points, in order, which are doubtful. Those get a hollow marker, even in a
    /// series that has no other markers. Add a [note](Figure::note) that says what it means.
    #[must_use]
    pub fn doubtful(self, flags: impl IntoIterator<Item = bool>) -> Self {
        Self { doubtful: flags.into_iter().take(self.points.len()).collect(), ..self }
    }

    pub(super) fn doubtful_points(&self) -> impl Iterator<Item = Point> {
        self.points.iter().zip(&self.doubtful).filter(|(_, flag)| **flag).map(|(point, _)| *point)
    }

    /// The points that are not doubtful.
    pub(super) fn certain_points(&self) -> impl Iterator<Item = Point> {
        let flags = self.doubtful.iter().chain(std::iter::repeat(&false));
        self.points.iter().zip(flags).filter(|(_, flag)| !**flag).map(|(point, _)| *point)
    }

    /// The intervals along `direction` of the points that `panel` can show.
    pub(super) fn shown_intervals(
        &self,
        panel: &Panel,
        direction: Direction,
    ) -> impl Iterator<Item = Interval> {
        let intervals = match direction {
            Direction::X => &self.x_intervals,
            Direction::Y => &self.y_intervals,
        };
        self.points.iter().zip(intervals).filter_map(|(&point, interval)| {
            let Range { start, end } = interval.clone()?;
            let is_shown = panel.can_show(point) && !start.is_nan() && !end.is_nan();
            is_shown.then(|| Interval { point, low: start.min(end), high: start.max(end) })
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
