use std::iter::repeat;

use ltcb_report::plot::{Axis, Figure, Panel, Series};

use crate::plots::render;

const FIRST_COLOUR: &str = "#0072B2";

fn figure(axis: fn(&str, &str) -> Axis, series: Series) -> Figure {
    Figure::new("", vec![Panel::new("", axis("x", ""), axis("y", "")).with(series)])
}

/// The corners of each SVG element of this kind that has this colour.
fn shapes(svg: &str, element: &str, colour: &str) -> Vec<Vec<(i32, i32)>> {
    let corner = |text: &str| {
        let (x, y) = text.split_once(',').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    let lines = svg.lines().filter(|line| line.starts_with(element) && line.contains(colour));
    let lists = lines.map(|line| line.split_once("points=\"").unwrap().1.trim_end_matches("\"/>"));
    lists.map(|list| list.split_whitespace().map(corner).collect()).collect()
}

fn lines(svg: &str) -> Vec<Vec<(i32, i32)>> {
    shapes(svg, "<polyline", FIRST_COLOUR)
}

fn has_label(svg: &str, label: &str) -> bool {
    svg.lines().any(|line| line == label)
}

#[test]
fn bars_cross_at_their_point_and_widen_the_axes() {
    // Each point is in the middle of its intervals on its own kind of axis.
    let linear = Series::points("", [(50.0, 5.0)])
        .x_intervals([Some(0.0..100.0)])
        .y_intervals([Some(2.0..8.0)]);
    let log = Series::points("", [(10.0, 1.0)])
        .x_intervals([Some(1.0..100.0)])
        .y_intervals([Some(0.2..5.0)]);
    for (name, figure, top_label) in [
        ("linear-bars", figure(Axis::linear, linear), "8"),
        ("log-bars", figure(Axis::log, log), "0.2"),
    ] {
        let (svg, _) = render(name, &figure);
        assert!(has_label(&svg, "100") && has_label(&svg, top_label), "{name}");
        let [horizontal, _, _, vertical, _, _] = &lines(&svg)[..] else {
            panic!("expected two bars with two caps each in {svg}");
        };
        assert_eq!((horizontal[0].1, vertical[0].0), (horizontal[1].1, vertical[1].0));
        assert!((horizontal[0].0.midpoint(horizontal[1].0) - vertical[0].0).abs() <= 1, "{name}");
        assert!((vertical[0].1.midpoint(vertical[1].1) - horizontal[0].1).abs() <= 1, "{name}");
    }
}

#[test]
fn an_end_that_cannot_be_shown_runs_to_the_edge_without_a_cap() {
    let series = Series::points("", [(10.0, 1.0), (20.0, 2.0)])
        .x_intervals([Some(-5.0..15.0), Some(0.0..f64::INFINITY)]);
    let (svg, _) = render("open-bars", &figure(Axis::log, series));
    let [half_open, open, cap] = &lines(&svg)[..] else { panic!("expected two bars and a cap") };
    let x_axis = shapes(&svg, "<polyline", "#666666")
        .into_iter()
        .max_by_key(|line| line[1].0 - line[0].0)
        .unwrap();
    assert_eq!((open[0].0, open[1].0), (x_axis[0].0, x_axis[1].0));
    assert_eq!((half_open[0].0, half_open[1].0), (x_axis[0].0, cap[0].0));
}

#[test]
fn absent_or_unusable_intervals_change_nothing() {
    let plain = Series::joined("a", [(1.0, 1.0), (2.0, 2.0), (3.0, f64::NAN), (4.0, 4.0)]);
    let with_intervals = plain
        .clone()
        .x_intervals([None, Some(f64::NAN..9.0), Some(0.0..99.0)])
        .y_intervals(repeat(None))
        .doubtful(repeat(false));
    assert!(
        render("plain", &figure(Axis::linear, plain))
            == render("no-bars", &figure(Axis::linear, with_intervals))
    );
}

#[test]
fn the_ends_may_come_in_either_order() {
    let with = |interval| {
        let series = Series::points("", [(2.0, 2.0)]).y_intervals([Some(interval)]);
        render("either-order", &figure(Axis::linear, series))
    };
    assert!(with(1.0..4.0) == with(4.0..1.0));
}

#[test]
fn a_doubtful_point_is_hollow_in_every_kind_of_series() {
    let points = [(1.0, 1.0), (2.0, 3.0), (3.0, 2.0)];
    for (series, filled) in [
        (Series::points("", points), 2),
        (Series::joined("", points), 2),
        (Series::line("", points), 0),
    ] {
        let (_, plain_pixels) = render("certain", &figure(Axis::linear, series.clone()));
        let (svg, pixels) =
            render("doubtful", &figure(Axis::linear, series.doubtful([false, true])));
        assert_eq!(shapes(&svg, "<polygon", FIRST_COLOUR).len(), filled);
        assert_eq!(shapes(&svg, "<polygon", "#FFFFFF").len(), 1);
        assert!(pixels != plain_pixels);
    }
}

#[test]
fn bars_that_coincide_are_drawn_once() {
    let points = (0..100_000).map(|index| (f64::from(index), 1.0));
    let series = Series::line("", points).y_intervals(repeat(Some(0.5..2.0)));
    let (svg, _) = render("many-bars", &figure(Axis::linear, series));
    assert!(svg.len() < 500_000, "{}", svg.len());
}
