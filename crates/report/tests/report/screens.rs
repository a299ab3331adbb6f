//! Plain text on screens of every width.

use ltcb_report::{Cell, Column, Format, Note, Screen, Table};

fn on(screen: Screen, format: Format, table: &Table) -> String {
    let mut output = Vec::new();
    screen.write(std::slice::from_ref(table), format, &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

fn of_width(width: usize) -> Screen {
    Screen { width, ..Screen::default() }
}

fn sample() -> Table {
    let numbers = ["bytes", "compress_time", "decompress_time"];
    let numbers = numbers.map(|key| Column::number(key, key.replace('_', " ")));
    let columns = [&[Column::text("file", "file")], &numbers[..], &[Column::text("why", "why")]];
    let mut table = Table::new(columns.concat());
    let why = "it has 1,234,567,890 bytes, which is more than any other has";
    let (bytes, time) = (Cell::integer(9_876_543_210).bold(), |text| Cell::shown(1.0, text));
    table.push([Cell::text("a"), bytes, time("12.5 ms"), time("7.25 us"), why.into()]);
    let legend = [Note::legend(&["time"], "time: of a pass."), Note::legend(&["bytes"], "B.")];
    let notes = [Note::answer("So a."), Note::new("Busy.").with_advice("Stop it.")];
    table.dropping(&["time"]).with_notes(notes).with_notes(legend)
}

#[test]
fn a_narrow_screen_wraps_and_then_drops_columns_with_their_notes() {
    let wrapped = "                     compress  decompress
file          bytes      time        time  why
----  -------------  --------  ----------  ---------------------------
a     9,876,543,210   12.5 ms     7.25 us  it has 1,234,567,890 bytes,
                                           which is more than any
                                           other has

time: of a pass. B.
Busy. Stop it.

So a.
";
    assert_eq!(on(of_width(70), Format::Table, &sample()), wrapped);
    let dropped = on(of_width(60), Format::Table, &sample());
    assert!(!dropped.contains("12.5") && !dropped.contains("of a pass"), "{dropped}");
    assert!(dropped.contains("\n--wide adds: compress time, decompress time.\n"), "{dropped}");
}

#[test]
fn at_any_width_all_columns_fit_and_no_number_is_broken() {
    for width in 24..130 {
        let text = on(Screen { is_wide: true, ..of_width(width) }, Format::Table, &sample());
        assert!(text.lines().all(|line| line.len() <= width), "{width}\n{text}");
        let numbers = ["9,876,543,210", "12.5 ms", "7.25 us", "1,234,567,890"];
        assert!(numbers.iter().all(|number| text.contains(number)), "{text}");
    }
    assert!(on(of_width(0), Format::Table, &sample()).contains("9,876,543,210"));
}

#[test]
fn a_long_path_wraps_at_a_slash_and_a_checksum_stays_whole() {
    let (path, checksum) =
        ("a-long-folder/another-long-folder/and-a-file.txt", "0123456789abcdef".repeat(2));
    let mut table = Table::new(["file", "sha"].map(|key| Column::text(key, key)).into());
    table.push([path, &checksum]);
    let text = on(of_width(70), Format::Table, &table);
    let rows = format!("a-long-folder/another-long-folder/  {checksum}\nand-a-file.txt\n");
    assert!(text.ends_with(&rows), "{text}");
}

#[test]
fn colour_changes_nothing_else_and_advice_stays_in_plain_text() {
    let coloured = on(Screen { has_colour: true, ..of_width(70) }, Format::Table, &sample());
    assert!(coloured.contains("\x1b[1;36m9,876,543,210\x1b[0m"), "{coloured}");
    let plain = coloured.split('\x1b').enumerate();
    let plain =
        plain.map(|(at, part)| if at == 0 { part } else { part.split_once('m').unwrap().1 });
    assert_eq!(String::from_iter(plain), on(of_width(70), Format::Table, &sample()));
    for format in [Format::Markdown, Format::Latex] {
        let text = on(of_width(70), format, &sample());
        assert!(text.contains("Busy.") && !text.contains("Stop it"), "{text}");
    }
}

#[test]
fn a_command_is_broken_only_where_a_shell_reads_it_the_same() {
    let command = r#"ltcb run --program 'my own one' "it's \" x" a\ b --out results.json"#;
    let text =
        on(of_width(22), Format::Table, &Table::new(vec![]).with_notes([Note::command(command)]));
    let lines = [
        r"ltcb run --program \",
        r"  'my own one' \",
        r#"  "it's \" x" a\ b \"#,
        "  --out results.json",
    ];
    assert_eq!(Vec::from_iter(text.lines()), lines);
}

#[test]
fn a_table_with_no_rows_has_no_headings() {
    let table =
        Table::new(vec![Column::text("file", "file")]).with_title("Passed").with_notes(["All."]);
    assert_eq!(on(of_width(80), Format::Table, &table), "Passed\nAll.\n");
    assert_eq!(on(of_width(80), Format::Markdown, &table), "### Passed\n\nAll.\n");
    assert_eq!(on(of_width(80), Format::Csv, &table), "file\n");
}
