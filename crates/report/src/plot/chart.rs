//! A panel's plotters chart, with its axes, grid, tick labels and axis titles.

use plotters::prelude::{Cartesian2d, ChartBuilder, ChartContext, DrawingBackend};

use super::canvas::Canvas;
use super::geometry::{Point, Rect, from_pixel, pixels};
use super::labels::LabelPlacer;
use super::model::{Axis, Kind, Panel, PlotError, Result};
use super::scale::Scale;
use super::style::{FOREGROUND, GRID, MUTED, SMALL_SIZE, TEXT_SIZE, stroke, text_style};

const LEFT_MARGIN: f64 = 16.0;
const RIGHT_MARGIN: f64 = 22.0;
const BOTTOM_MARGIN: f64 = 13.0;
/// For the tick labels and the title under the x axis.
const X_LABEL_AREA: f64 = 41.0;
/// For the title of the y axis and the gaps on both sides of its tick labels.
const Y_TITLE_AREA: f64 = 26.0;
/// Panels whose tick labels are all narrower than this line up.
const MIN_Y_LABEL_WIDTH: f64 = 30.0;
/// Of a panel's width, for the names of its bars.
const MAX_NAME_SHARE: f64 = 0.45;
const TICK_LENGTH: f64 = 3.7;
const MIN_X_LABEL_GAP: f64 = 6.0;
/// The space left at each end of an axis, as a fraction of the data's range.
const PADDING: f64 = 0.05;
/// Leaves room for labels under the lowest points, which are often the most crowded.
const PADDING_FOR_LABELS: f64 = 0.11;

pub struct Chart<'a, B: DrawingBackend> {
    pub canvas: &'a Canvas<'a, B>,
    pub context: ChartContext<'a, B, Cartesian2d<Scale, Scale>>,
    /// The rectangle that the axes span.
    pub frame: Rect,
    pub panel: &'a Panel,
    /// It hears of all that is drawn.
    pub placer: LabelPlacer,
}

impl<'a, B: DrawingBackend> Chart<'a, B> {
    /// A chart that fills `place`, with axes that span the panel's data. Draws nothing yet.
    pub fn new(canvas: &'a Canvas<B>, panel: &'a Panel, place: Rect) -> Result<Self> {
        let padding = if panel.picture.is_some() { 0.0 } else { PADDING };
        // Bars start at the axis.
        let x_padding = if panel.y.names.is_empty() { padding } else { 0.0 };
        let x = Scale::new(&panel.x, panel.x_values(), x_padding);
        let has_frontier = panel.series.iter().any(|series| series.kind == Kind::Frontier);
        let padding = if has_frontier { PADDING_FOR_LABELS } else { padding };
        let fit = |name: &String| canvas.font.fit(name, SMALL_SIZE, MAX_NAME_SHARE * place.width());
        let y = Axis { names: panel.y.names.iter().map(fit).collect(), ..panel.y.clone() };
        let y = Scale::new(&y, panel.y_values(), padding);

        let bottom = place.bottom - BOTTOM_MARGIN - X_LABEL_AREA;
        let y_ticks = y.ticks(max_y_ticks(bottom - place.top));
        let label_widths = y_ticks.iter().map(|(_, label)| canvas.font.width(label, SMALL_SIZE));
        let y_label_area = if panel.y.title.is_empty() { 2.0 * TICK_LENGTH } else { Y_TITLE_AREA }
            + label_widths.fold(MIN_Y_LABEL_WIDTH, f64::max);
        let left = place.left + LEFT_MARGIN + y_label_area;
        let frame = Rect { left, top: place.top, right: place.right - RIGHT_MARGIN, bottom };

        let [corner, _] = place.pixel_corners();
        let size = (pixels(place.width()), pixels(place.height()));
        let context = ChartBuilder::on(&canvas.area.clone().shrink(corner, size))
            .margin_left(pixels(LEFT_MARGIN))
            .margin_right(pixels(RIGHT_MARGIN))
            .margin_bottom(pixels(BOTTOM_MARGIN))
            .x_label_area_size(pixels(X_LABEL_AREA))
            .y_label_area_size(pixels(y_label_area))
            .build_cartesian_2d(x, y)
            .map_err(PlotError::new)?;
        Ok(Self { canvas, context, frame, panel, placer: LabelPlacer::new(frame) })
    }

    /// Where a point of the data lies on the page, if the axes can show it.
    pub fn locate(&self, point: Point) -> Option<Point> {
        self.panel.can_show(point).then(|| from_pixel(self.context.backend_coord(&point)))
    }

    /// Where a value that the x axis can show lies on the page.
    pub fn page_x(&self, x: f64) -> f64 {
        from_pixel(self.context.backend_coord(&(x, self.context.y_range().start))).0
    }

    /// Where a value that the y axis can show lies on the page.
    pub fn page_y(&self, y: f64) -> f64 {
        from_pixel(self.context.backend_coord(&(self.context.x_range().start, y))).1
    }

    pub fn draw_axes(&mut self) -> Result {
        let font = self.canvas.font;
        let (width, height) = (self.frame.width(), self.frame.height());
        let scales = self.context.as_coord_spec();
        let (mut x_ticks, mut free_from) = (scales.x_spec().ticks(max_x_ticks(width)), f64::MIN);
        // A label that would touch the one before is dropped.
        x_ticks.retain(|(value, label)| {
            let (x, half) = (self.page_x(*value), font.width(label, SMALL_SIZE) / 2.0);
            let fits = x - half > free_from;
            free_from = if fits { x + half + MIN_X_LABEL_GAP } else { free_from };
            fits
        });
        let y_ticks = scales.y_spec().ticks(max_y_ticks(height));
        let x_label = |value: &f64| label_at(&x_ticks, *value);
        let y_label = |value: &f64| label_at(&y_ticks, *value);

        // A title may run past both ends of its axis, and gets smaller before it is shortened.
        let titles = [
            (&self.panel.x.title, width + 2.0 * RIGHT_MARGIN),
            (&self.panel.y.title, height + 52.0),
        ];
        let both_fit = titles.iter().all(|(title, room)| font.width(title, TEXT_SIZE) <= *room);
        let title_size = if both_fit { TEXT_SIZE } else { SMALL_SIZE };
        let [x_title, y_title] = titles.map(|(title, room)| font.fit(title, title_size, room));

        let mut mesh = self.context.configure_mesh();
        // A grid would hide a picture.
        if self.panel.picture.is_some() {
            mesh.disable_mesh();
        }
        if !self.panel.y.names.is_empty() {
            mesh.disable_y_mesh();
        }
        mesh.bold_line_style(stroke(GRID, 1.0))
            .axis_style(stroke(MUTED, 1.0))
            .set_all_tick_mark_size(pixels(TICK_LENGTH))
            .x_labels(max_x_ticks(width))
            .y_labels(max_y_ticks(height))
            .x_label_formatter(&x_label)
            .y_label_formatter(&y_label)
            .label_style(text_style(SMALL_SIZE, FOREGROUND))
            .x_desc(x_title)
            .y_desc(y_title)
            .axis_desc_style(text_style(title_size, FOREGROUND))
            .draw()
            .map_err(PlotError::new)
    }
}

fn max_x_ticks(width: f64) -> usize {
    (width / 44.0).clamp(2.0, 10.0) as usize
}

fn max_y_ticks(height: f64) -> usize {
    (height / 36.0).clamp(4.0, 9.0) as usize
}

/// Empty if no tick has this value.
fn label_at(ticks: &[(f64, String)], value: f64) -> String {
    ticks.iter().find(|tick| tick.0 == value).map(|tick| tick.1.clone()).unwrap_or_default()
}
