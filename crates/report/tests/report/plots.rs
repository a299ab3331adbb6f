//! With `LTCB_TEST_PLOTS` set to a folder, the plots are also saved there to look at.

use std::io::Cursor;
use std::path::Path;

use ltcb_report::plot::{Axis, Figure, ImageFormat, Panel, Series};

/// Renders both formats, and returns the SVG and the PNG's pixels.
pub fn render(name: &str, figure: &Figure) -> (String, Vec<u8>) {
    let [svg, png] = ["svg", "png"].map(|extension| {
        let file = Path::new(name).with_extension(extension);
        let bytes = figure.render(ImageFormat::from_extension(&file).unwrap()).unwrap();
        if let Some(folder) = std::env::var_os("LTCB_TEST_PLOTS") {
            std::fs::write(Path::new(&folder).join(file), &bytes).unwrap();
        }
        bytes
    });
    let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    (String::from_utf8(svg).unwrap(), pixels)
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
    let mut left = linear("Kinds").horizontal(0.8, "entropy");
    left = left.with(Series::line("line", curve(1.0))).with(Series::steps("steps", curve(2.0)));
    for k in 3..9 {
        left = left.with(Series::joined(format!("codec {k}"), curve(f64::from(k))));
    }
    let zipf = (1..200_000).map(|rank| (f64::from(rank), (1e6 / f64::from(rank)).floor()));
    let mut right = log("Labels").with(Series::points("line", zipf)).mark((100.0, 1e4), "chosen");
    for rank in 101..107 {
        right = right.label((f64::from(rank), 1e4), format!("word {rank}"));
    }
    let (svg, pixels) = render("parts", &Figure::new("Parts", vec![left, right]).note("A note."));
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
        linear("empty").with(Series::points("<script>&\"", [])),
        linear("zero").with(Series::line("a\nb\u{1b}", [(0.0, 0.0)])).horizontal(f64::NAN, "no"),
        log("bad").with(Series::joined("漢\u{ffff}", bad)).mark((f64::NAN, 1.0), "lost"),
        log(&"long ".repeat(99)).with(Series::steps("", [(2.1, 1e-90), (2.9, 1e90)])),
    ];
    let (svg, _) = render("odd", &Figure::new("</svg>", panels));
    for text in ["&lt;script&gt;&amp;", r"a\nb\u{1b}", r"\u{6f22}", "No data", "4 not shown", "…"]
    {
        assert!(svg.contains(text), "{text}");
    }
    assert!(!svg.contains("<script") && !svg.contains("NaN") && !svg.contains("lost"));
    assert_eq!(svg.matches("</svg>").count(), svg.matches("<svg ").count());
    assert!(render("none", &Figure::new("Nothing", vec![]).columns(0)).0.contains("Nothing"));
    assert!(Figure::new("", vec![linear(""); 49]).render(ImageFormat::Png).is_err());
}

#[test]
fn a_picture_is_one_image_under_its_spans_and_has_a_legend() {
    let figure = |red: u8| {
        let picture =
            ltcb_report::plot::Picture::new((0.0..8.0, 1.0..1e3), (4, 3), |_, _| [red, 0, 0]);
        let panel = Panel::new("", Axis::linear("x", ""), Axis::log("y", ""));
        let panel = panel.picture(picture.key("warm", [255, 0, 0])).span(0.0..3.0, "first");
        Figure::new("", vec![panel])
    };
    let svg = String::from_utf8(figure(9).render(ImageFormat::Svg).unwrap()).unwrap();
    let places = ["<rect", "<image", "first", "warm"].map(|part| svg.find(part).unwrap());
    assert!(places.is_sorted() && svg.matches("<image").count() == 1, "{svg}");
    assert_ne!(figure(9).render(ImageFormat::Png), figure(200).render(ImageFormat::Png));
}
