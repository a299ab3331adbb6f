//! With `LTCB_TEST_PLOTS` set to a folder, the plots are also saved there to look at.

use std::io::Cursor;
use std::path::Path;

use ltcb_report::plot::{Axis, CodecPoint, Figure, ImageFormat, Panel, Picture, Series};

fn render(name: &str, figure: &Figure) -> Vec<u8> {
    let bytes = figure.render(ImageFormat::from_extension(Path::new(name)).unwrap()).unwrap();
    if let Some(folder) = std::env::var_os("LTCB_TEST_PLOTS") {
        std::fs::write(Path::new(&folder).join(name), &bytes).unwrap();
    }
    bytes
}

fn svg(name: &str, figure: &Figure) -> String {
    String::from_utf8(render(&format!("{name}.svg"), figure)).unwrap()
}

/// Of a narrow PNG, since drawing takes time in proportion to the area.
fn pixels(name: &str, figure: Figure) -> Vec<u8> {
    let png = render(&format!("{name}.png"), &figure.with_size(240, None));
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    pixels
}

fn linear(title: &str) -> Panel {
    Panel::new(title, Axis::linear("Position", "bytes"), Axis::linear("Rate", "bpc"))
}

fn log(title: &str) -> Panel {
    Panel::new(title, Axis::log("Length", "symbols"), Axis::log("Rules", ""))
}

#[test]
fn every_part_is_drawn() {
    let curve = |k: f64| (1..9).map(move |x| (f64::from(x) * 3e5, k + 4.0 / f64::from(x)));
    let left = linear("Kinds")
        .horizontal(0.8, "entropy")
        .with([Series::line("line", curve(1.0)), Series::steps("steps", curve(2.0))])
        .with((3..9).map(|k| Series::joined(format!("codec {k}"), curve(f64::from(k)))));
    let zipf = (1..50_000).map(|rank| (f64::from(rank), (1e6 / f64::from(rank)).floor()));
    let mut right = log("Labels").with([Series::points("line", zipf)]).mark((100.0, 1e4), "chosen");
    for rank in 101..107 {
        right = right.label((f64::from(rank), 1e4), format!("word {rank}"));
    }
    let figure = Figure::new("Parts", vec![left, right]).with_notes(["A note."]);
    let (svg, pixels) = (svg("parts", &figure), pixels("parts", figure));
    for text in ["Parts", "Rate (bpc)", "entropy", "codec 8", "chosen", "word 106", "A note.", "1M"]
    {
        assert!(svg.lines().any(|line| line == text), "{text}");
    }
    assert_eq!(svg.lines().filter(|line| *line == "line").count(), 1, "one entry for one name");
    assert!(svg.len() < 500_000, "{}", svg.len());
    assert!(pixels.as_chunks().0.contains(&[0xd5, 0x5e, 0x00]), "the second colour");
}

#[test]
fn odd_data_and_names_are_harmless() {
    let bad = [(1.0, 1.0), (2.0, f64::NAN), (0.0, 0.0), (f64::INFINITY, 1.0), (3.0, f64::MAX)];
    let panels = vec![
        linear("empty").with([Series::points("<script>&\"", [])]),
        linear("zero").with([Series::line("a\nb\u{1b}", [(0.0, 0.0)])]).horizontal(f64::NAN, "no"),
        log("bad").with([Series::joined("漢\u{ffff}", bad)]).mark((f64::NAN, 1.0), "lost"),
        log(&"long ".repeat(99)).with([Series::steps("", [(2.1, 1e-90), (2.9, 1e90)])]),
    ];
    assert!(svg("none", &Figure::new("Nothing", vec![]).columns(0)).contains("Nothing"));
    let figure = Figure::new("</svg>", panels);
    let svg = svg("odd", &figure);
    assert!(pixels("odd", figure).contains(&0x22));
    for text in ["&lt;script&gt;&amp;", r"a\nb\u{1b}", r"\u{6f22}", "No data", "4 not shown", "…"]
    {
        assert!(svg.contains(text), "{text}");
    }
    assert!(!svg.contains("<script") && !svg.contains("NaN") && !svg.contains("lost"));
    assert_eq!(svg.matches("</svg>").count(), svg.matches("<svg ").count());

    assert!(Figure::new("", vec![linear(""); 49]).render(ImageFormat::Png).is_err());
}

#[test]
fn a_picture_is_one_image_under_its_spans_and_has_a_legend() {
    let keys = vec![("warm".into(), [255, 0, 0])];
    let picture = Picture::new((0.0..8.0, 1.0..1e3), (4, 3), |_, _| [9, 0, 0], keys);
    let panel = Panel::new("", Axis::linear("x", ""), Axis::log("y", ""));
    let panel = panel.picture(picture).span(0.0..3.0, "first");
    let figure = Figure::new("", vec![panel]);
    let svg = svg("picture", &figure);
    let places = ["<rect", "<image", "first", "warm"].map(|part| svg.find(part).unwrap());
    assert!(places.is_sorted() && svg.matches("<image").count() == 1, "{svg}");
    assert!(pixels("picture", figure).as_chunks().0.contains(&[9, 0, 0]));
}

const FIRST_COLOUR: &str = "#0072B2";

/// One series, whose points have these error bars.
fn with_bars(panel: Panel, series: Series, bars: &[Option<[f64; 2]>]) -> String {
    let codecs = bars.iter().map(|&error_bar| CodecPoint { error_bar, ..CodecPoint::default() });
    svg("bars", &Figure::new("", vec![panel.with([series.codecs(codecs)])]))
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

#[test]
fn a_bar_runs_through_its_point_and_widens_the_axis() {
    // Each point is in the middle of its bar on its own kind of axis.
    for (panel, x, bar) in [(linear(""), 50.0, [0.0, 100.0]), (log(""), 10.0, [1.0, 100.0])] {
        let svg = with_bars(panel, Series::points("", [(x, 5.0)]), &[Some(bar)]);
        assert!(svg.lines().any(|line| line == "100"));
        let [bar, _, _] = &shapes(&svg, "<polyline", FIRST_COLOUR)[..] else { panic!("{svg}") };
        let marker = &shapes(&svg, "<polygon", FIRST_COLOUR)[0];
        assert!((bar[0].0.midpoint(bar[1].0) - marker[0].0).abs() <= 1);
        assert_eq!([bar[0].1, bar[1].1], [marker[3].1; 2]);
    }
}

#[test]
fn an_end_that_cannot_be_shown_runs_to_the_edge_without_a_cap() {
    let series = Series::points("", [(10.0, 1.0), (20.0, 2.0)]);
    let svg = with_bars(log(""), series, &[Some([-5.0, 15.0]), Some([0.0, f64::INFINITY])]);
    let [half_open, open, cap] = &shapes(&svg, "<polyline", FIRST_COLOUR)[..] else {
        panic!("{svg}")
    };
    let lines = shapes(&svg, "<polyline", "#666666");
    let x_axis = lines.iter().max_by_key(|line| line[1].0 - line[0].0).unwrap();
    assert_eq!((open[0].0, open[1].0), (x_axis[0].0, x_axis[1].0));
    assert_eq!((half_open[0].0, half_open[1].0), (x_axis[0].0, cap[0].0));
}

#[test]
fn unusable_bars_the_order_of_ends_and_bars_that_coincide_change_nothing() {
    let points = [(1.0, 1.0), (1.0, 1.0), (3.0, f64::NAN), (4.0, 4.0)];
    let with = |bars: &[_]| with_bars(linear(""), Series::joined("a", points), bars);
    assert!(with(&[None, Some([f64::NAN, 9.0]), Some([0.0, 99.0])]) == with(&[]));
    assert!(with(&[Some([0.5, 4.0])]) == with(&[Some([4.0, 0.5]); 2]));
}

#[test]
fn a_doubtful_point_is_hollow_in_every_kind_of_series() {
    let points = [(1.0, 1.0), (2.0, 3.0), (3.0, 2.0)];
    let figure = |series: &Series, flags: [bool; 2]| {
        let codecs = flags.map(|is_doubtful| CodecPoint { is_doubtful, ..CodecPoint::default() });
        Figure::new("", vec![linear("").with([series.clone().codecs(codecs)])])
    };
    let kinds = [Series::points("", points), Series::joined("", points), Series::line("", points)];
    for (series, filled) in kinds.iter().zip([2, 2, 0]) {
        let svg = svg("doubtful", &figure(series, [false, true]));
        assert_eq!(
            [FIRST_COLOUR, "#FFFFFF"].map(|c| shapes(&svg, "<polygon", c).len()),
            [filled, 1]
        );
    }
    let [plain, hollow] =
        [false, true].map(|flag| pixels("doubtful", figure(&kinds[0], [flag; 2])));
    assert!(plain != hollow);
}
