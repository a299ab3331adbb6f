//! The HTML page, as a browser shows it.

mod browser;

use ltcb_testkit::{Tool, needs};
use serde_json::{Value, json};

use self::browser::{Browser, DESKTOP, PHONE};
use crate::invented;
use crate::latex::text_of_pdf;
use crate::sandbox::{Sandbox, text};

/// A codec, what it makes of 8 MB, and its MB/s to compress and to decompress.
type Measured<'a> = (&'a str, u64, [f64; 2]);

const CODECS: [Measured; 8] = [
    ("lz4", 4_000_000, [800.0, 4000.0]),
    ("zstd:1", 3_000_000, [400.0, 1000.0]),
    ("zstd:8", 2_510_000, [52.0, 1010.0]),
    ("zstd:9", 2_500_000, [50.0, 990.0]),
    ("zstd:19", 2_100_000, [2.0, 900.0]),
    ("gzip:1", 3_400_000, [100.0, 300.0]),
    ("gzip:9", 2_800_000, [10.0, 320.0]),
    ("xz", 2_000_000, [1.6, 80.0]),
];
const WINNERS: &str = "[data-choices] tbody tr";

fn page_of(codecs: &[Measured]) -> Sandbox {
    let mut all: Value =
        serde_json::from_str(include_str!("../../golden/results-v2.json")).unwrap();
    let row = |(codec, bytes, speeds): &Measured| {
        let mut row = all["rows"][0].clone();
        (row["codec"], row["compressed_bytes"]) = (json!(codec), json!(bytes));
        row["original_bytes"] = 8_000_000.into();
        for (direction, speed) in ["compress", "decompress"].into_iter().zip(speeds) {
            row[direction]["seconds"] = (8.0 / speed).into();
            row[direction]["cpu_seconds"] = (8.0 / speed).into();
        }
        row
    };
    all["rows"] = codecs.iter().map(row).collect();
    all["codecs"] =
        codecs.iter().map(|(c, ..)| json!({"codec": c, "spec": c, "version": "1"})).collect();
    all["files"][0]["bytes"] = 8_000_000.into();
    page_from(&all)
}

fn page_from(results: &Value) -> Sandbox {
    let sandbox = Sandbox::with_results(results);
    sandbox.ltcb("report r.json --out page.html").ok();
    sandbox
}

/// All that names the best: the answer, the winners, and the bold cells of links and files.
fn advice(browser: &mut Browser) -> [Vec<String>; 3] {
    let bold = "table:has([data-least-is-best]) strong, .number[data-codecs] strong";
    [".answer li", WINNERS, bold].map(|selector| browser.texts(selector))
}

/// One test, since starting Chromium takes longer than any of its parts.
#[needs(chromium, pdftotext)]
#[test]
fn in_a_browser() {
    let browser = &mut Browser::start();
    the_answer_comes_first_and_fits_a_phone_with_or_without_scripts(browser);
    a_filtered_page_says_what_a_report_of_those_codecs_says(browser);
    the_nearest_points_values_appear_by_mouse_keyboard_and_touch(browser);
    a_redrawn_label_is_nearest_to_its_own_point_or_has_a_leader(browser);
    printing_loses_no_column(browser);
    the_address_keeps_the_narrowing_and_what_is_shown_can_be_saved(browser);
    the_filter_reaches_grids_shared_failures_and_corpora(browser);
    a_heading_sorts_its_column_and_names_stay_text(browser);
}

fn the_answer_comes_first_and_fits_a_phone_with_or_without_scripts(browser: &mut Browser) {
    let sandbox = page_of(&CODECS);
    for has_scripts in [false, true] {
        browser.show(&sandbox, PHONE, has_scripts);
        let answers = browser.texts(".answer dd");
        assert_eq!(
            Vec::from_iter(answers.iter().map(|answer| answer.replace('\n', " "))),
            [
                "xz ratio 4.000, 2.000 bpc",
                "lz4 800 MB/s ±1.5%, ratio 2.000, 4.000 bpc",
                "lz4 4000 MB/s ±1.5%, ratio 2.000, 4.000 bpc",
                "lz4 zstd:1 zstd:8 zstd:9 zstd:19 xz",
                "lz4 zstd:8 zstd:9 zstd:19 xz",
            ]
        );
        assert!(browser.areas(".answer")[0][3] < f64::from(PHONE.1));
        assert_eq!(browser.evaluate("document.documentElement.scrollWidth"), PHONE.0);
        assert_eq!(browser.areas("#filters").len(), usize::from(has_scripts));
        assert_eq!(browser.areas(".tip").len(), 2 * CODECS.len());
        for [left, top, right, bottom] in browser.areas(".plot text") {
            assert!(left >= 0.0 && right <= f64::from(PHONE.0));
            assert!((right - left).max(bottom - top) >= 11.0, "text too small to read");
        }
        assert_eq!(browser.evaluate("performance.getEntriesByType('resource').length"), 0);
    }
}

fn a_filtered_page_says_what_a_report_of_those_codecs_says(browser: &mut Browser) {
    let mut expected = |is_kept: fn(&Measured) -> bool| {
        browser.show(&page_of(&Vec::from_iter(CODECS.into_iter().filter(is_kept))), DESKTOP, false);
        advice(browser)
    };
    let of_gzip = expected(|(codec, ..)| codec.starts_with("gzip"));
    let of_fast_codecs = expected(|(_, _, [c, d])| *c >= 51.0 && *d >= 500.0);
    let sandbox = page_of(&CODECS);
    browser.show(&sandbox, DESKTOP, true);
    let at_first = advice(browser);
    let counts = |browser: &mut Browser| [".tip", ".ring"].map(|all| browser.areas(all).len());
    assert_eq!(counts(browser), [16, 11]);

    browser.click("#families [value=gzip]");
    assert_eq!(advice(browser), of_gzip);
    assert_eq!(counts(browser), [4, 3]);

    browser.click("#all");
    browser.enter("[name=compress]", "51");
    browser.enter("[name=decompress]", "500");
    assert_eq!(advice(browser), of_fast_codecs);
    assert!(
        browser.texts("#filtered")[0]
            .starts_with("Showing 3 of 8 codecs: lz4, zstd:1, zstd:8. They must compress at 51")
    );

    browser.click("#none");
    assert_eq!(counts(browser), [0, 0]);
    assert_eq!(browser.texts(".answer dd")[0], "None passes the filter.");
    assert!(browser.texts("table [data-codec]").is_empty());
    browser.click("#filters summary");
    browser.click("#filters input[value='0']");
    assert_eq!(browser.texts(".answer strong"), ["lz4"; 5]);

    browser.click("#all");
    assert_eq!(advice(browser), at_first);
    assert!(browser.texts("#filtered").is_empty());
}

/// The tooltip's text, after checking that it is beside its point and inside the viewport.
#[track_caller]
fn tooltip(browser: &mut Browser, (width, height): (u32, u32)) -> String {
    let [left, top, right, bottom] = browser.areas("#tooltip")[0];
    assert!(left >= 0.0 && top >= 0.0 && right <= width.into() && bottom <= height.into());
    let point = browser.areas(".nearest")[0];
    let gap = (point[1] - bottom).max(top - point[3]);
    assert!((0.0..15.0).contains(&gap) && left < point[2] && point[0] < right, "{gap}");
    browser.texts("#tooltip").remove(0)
}

fn the_nearest_points_values_appear_by_mouse_keyboard_and_touch(browser: &mut Browser) {
    let sandbox = page_of(&CODECS);
    let lz4 = "lz4: 4.000 bpc, compresses at 800 MB/s ±1.5%";
    browser.show(&sandbox, DESKTOP, true);
    let (x, y) = browser.reveal("[data-point-of='0']", "start");
    browser.hover((x - 30.0, y + 30.0));
    assert_eq!(tooltip(browser, DESKTOP), lz4);
    browser.press("Escape");
    assert!(browser.texts("#tooltip").is_empty());

    browser.hover((0.0, 0.0));
    browser.enter("#filters summary", "");
    ["Tab", "Tab", "ArrowRight"].into_iter().for_each(|key| browser.press(key));
    let second_slowest = "gzip:1: 3.400 bpc, decompresses at 300 MB/s ±1.5%";
    assert_eq!(tooltip(browser, DESKTOP), second_slowest);

    browser.show(&sandbox, PHONE, true);
    let (x, y) = browser.reveal("[data-point-of='0']", "center");
    browser.tap((x - 10.0, y + 20.0));
    assert_eq!(tooltip(browser, PHONE), lz4);
    browser.tap((2.0, y));
    assert!(browser.texts("#tooltip").is_empty());
}

fn a_redrawn_label_is_nearest_to_its_own_point_or_has_a_leader(browser: &mut Browser) {
    let sandbox = page_of(&CODECS);
    browser.show(&sandbox, PHONE, true);
    let misleads = "{
        const label = e.querySelector('text').getBoundingClientRect();
        const gap = (point) => {
            const { x, y } = centreOf(point);
            return Math.hypot(x - clamp(x, label.left, label.right), y - clamp(y, label.top, label.bottom));
        };
        const [nearest] = [...e.closest('svg').querySelectorAll('.tip')].sort((a, b) => gap(a) - gap(b));
        return nearest.dataset.pointOf !== e.dataset.labelOf && !e.querySelector('polyline');
    }";
    assert_eq!(browser.map("[data-label-of]", misleads), [false; 2 * CODECS.len()]);
    let mut labels = browser.texts(".plot > div:first-child .label");
    labels.sort();
    assert_eq!(labels, ["19", "8", "9", "gzip:1", "gzip:9", "lz4", "xz", "zstd:1"]);
}

fn printing_loses_no_column(browser: &mut Browser) {
    let labels = Vec::from_iter((1..=24).map(|level| format!("wide:{level}")));
    let sized =
        labels.iter().zip(1..).map(|(label, n)| (&**label, 5_000_000 + 10_000 * n, [9.0; 2]));
    let sandbox = page_of(&Vec::from_iter(sized));
    // One file would have its codecs down.
    let mut results = sandbox.json("r.json");
    for part in ["files", "rows"] {
        let copy: Value =
            serde_json::from_str(&results[part].to_string().replace("hamlet", "lear")).unwrap();
        results[part].as_array_mut().unwrap().extend(copy.as_array().unwrap().clone());
    }
    sandbox.write("r.json", results.to_string());
    sandbox.ltcb("report r.json --table bpc --table files --out page.html").ok();
    for has_scripts in [false, true] {
        browser.show(&sandbox, DESKTOP, has_scripts);
        let printed = text_of_pdf(&browser.print());
        let rows = Vec::from_iter(printed.lines().filter(|line| line.trim().starts_with("hamlet")));
        assert!((1..=24).all(|n| rows.concat().contains(&format!("5.{n:02}"))), "{printed}");
        assert_eq!(rows.len() > 2, has_scripts, "{printed}");
        assert_eq!(browser.areas("table").len(), 2);
    }
    // Narrowed to one codec, the table needs no smaller type.
    browser.show_at(&sandbox, DESKTOP, true, "#codec=wide:3");
    let boxes = Tool::find("pdftotext").pipe(&["-bbox", "-", "-"], &browser.print());
    let boxes = String::from_utf8(boxes).unwrap();
    let word =
        Vec::from_iter(boxes.lines().find(|line| line.contains(">5.03<")).unwrap().split('"'));
    let [top, bottom] = [3, 7].map(|at| word[at].parse::<f64>().unwrap());
    assert!(bottom - top >= 9.0, "{word:?}");
}

fn the_address_keeps_the_narrowing_and_what_is_shown_can_be_saved(browser: &mut Browser) {
    let sandbox = page_of(&CODECS);
    browser.show(&sandbox, PHONE, true);
    browser.click("#families [value=gzip]");
    browser.click("#families [value=xz]");
    browser.enter("[name=decompress]", "70");
    let (notice, shown) = (browser.texts("#filtered"), advice(browser));
    assert_eq!(
        notice,
        ["Showing 3 of 8 codecs: gzip:1, gzip:9, xz. They must decompress at 70 MB/s or more."]
    );
    browser.click("nav [href='#s3']");
    let (notice_area, heading) = (browser.areas("#filtered")[0], browser.areas("#s3")[0]);
    assert!((-1.0..30.0).contains(&(heading[1] - notice_area[3])), "{notice_area:?} {heading:?}");
    let address = browser.evaluate("location.hash");
    assert_eq!(address, "#family=gzip&family=xz&decompress=70");
    browser.show_at(&sandbox, DESKTOP, true, address.as_str().unwrap());
    assert_eq!((browser.texts("#filtered"), advice(browser)), (notice, shown));

    let svg = browser.saved_by("figure .save", "size-against-speed.svg");
    let has = |text: &str| svg.contains(&format!(">{text}</text>"));
    assert!(
        ["Pareto frontier", "gzip", "gzip:9"].map(has) == [true; 3] && !svg.contains(">zstd"),
        "{svg}"
    );
    let csv = browser.saved_by(".table .save", "summary-of-hamlet-8-000-000-bytes.csv");
    let starts = csv.lines().map(|line| Vec::from_iter(line.split(',').take(2)).join(" "));
    assert_eq!(
        Vec::from_iter(starts),
        ["codec compressed_bytes", "gzip:1 3400000", "gzip:9 2800000", "xz 2000000"]
    );
}

fn the_filter_reaches_grids_shared_failures_and_corpora(browser: &mut Browser) {
    let sandbox = Sandbox::new().with("one/a", text(900)).with("two/b", text(2000));
    let codecs = "--codec zstd:1..2,window=10..11 --program x false cat --program y false cat";
    sandbox.ltcb(&format!("run one two --size-only {codecs} --out r.json")).exits(1, "");
    sandbox.ltcb("report r.json --out page.html").ok();
    browser.show_at(&sandbox, PHONE, true, "#codec=y&codec=zstd:2,window%3D10");
    assert_eq!(
        browser
            .texts(".note")
            .iter()
            .filter(|note| note.contains("the run measured only sizes"))
            .count(),
        2
    );
    browser.enter("#corpus", "t");
    assert_eq!(
        browser.texts("#filtered"),
        ["Showing 2 of 6 codecs, on two alone: zstd:2,window=10, y."]
    );
    let cells =
        "[...e.cells].filter(c => !c.matches('.left-out')).map(c => c.textContent.slice(0, 6))";
    assert_eq!(
        browser.map("[aria-label='Rows that failed'] tbody tr", cells),
        [json!(["y", "two", "b", "failed", "compre"])]
    );
    let grid = browser.map("[aria-label^='Compressed bytes'] tbody tr", cells);
    assert!(
        grid.len() == 1 && grid[0][0] == "2" && grid[0].as_array().unwrap().len() == 2,
        "{grid:?}"
    );
    assert_eq!(browser.texts(".bar text")[0], "zstd:2,window=10");
    assert_eq!(browser.areas(".bar").len(), 1);
    assert!(browser.texts("h3").iter().all(|title| !title.contains("in one")));
}

fn a_heading_sorts_its_column_and_names_stay_text(browser: &mut Browser) {
    let files = [("c:one", 800, [300, 1]), ("c:two", 800, [1000, 1]), ("c:3", 800, [200, 1])];
    let name = "</script><img src=x>\"\u{1b}\u{ffff}";
    let sandbox = page_from(&invented::renamed(&invented::results(&files), "b", name));
    browser.show(&sandbox, DESKTOP, true);
    browser.click("th[data-codec='0'] span");
    assert_eq!(browser.texts("tbody td[data-codec='0']"), ["2.00", "3.00", "10.00"]);
    browser.press("Enter");
    assert_eq!(browser.texts("tbody td[data-codec='0']"), ["10.00", "3.00", "2.00"]);
    browser.click("#all");
    assert!(browser.texts(WINNERS)[0].starts_with(r#"</script><img src=x>"\u{1b}\u{ffff}"#));
    let counts = browser.evaluate("[document.scripts.length, document.images.length]");
    assert_eq!(counts, json!([1, 0]));
}

#[test]
fn many_files_come_last_and_folded_and_their_failures_in_one_line() {
    let names = Vec::from_iter((0..300).map(|index| format!("c:file{index}")));
    let files = Vec::from_iter(names.iter().map(|name| (&**name, 800, [200, 300])));
    let mut results = invented::results(&files);
    for row in results["rows"].as_array_mut().unwrap().iter_mut().skip(1).step_by(2) {
        (row["status"], row["reason"]) = ("mismatch".into(), "it went wrong".into());
        for figure in ["compressed_bytes", "bpc", "compress", "decompress"] {
            row[figure] = Value::Null;
        }
    }
    let sandbox = page_from(&results);
    let page = sandbox.read_text("page.html");
    let order = ["300 rows failed", "Summary of c", "Worst cases", "<figure", "300 files: file0,"];
    assert!(order.map(|text| page.find(text).unwrap()).is_sorted());
    let mut unfolded = page.split("<details><summary>Show").map(|s| s.rsplit("</details>").next());
    assert!(page.contains("file299") && unfolded.all(|text| !text.unwrap().contains("file299")));
    let failures =
        |format| sandbox.ltcb(&format!("report r.json --table failures --format {format}"));
    assert_eq!(failures("table").text().matches("it went wrong").count(), 1);
    assert_eq!(failures("csv").csv().len(), 300);
    let ended = sandbox.ltcb("report r.json").ok().prints("Worst");
    assert!(ended.text().starts_with("Summary of c") && !ended.text().contains("file299"));
}
