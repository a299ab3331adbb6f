//! Every format, against text written out in full.

use std::io;

use ltcb_report::{Cell, Column, Format, Table, printable, write_tables};

fn formats() -> impl Iterator<Item = Format> {
    Format::NAMES.iter().map(|name| name.parse().unwrap())
}

fn written(tables: &[Table], format: Format) -> String {
    let mut output = Vec::new();
    write_tables(tables, format, &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

fn sample() -> Table {
    let numbers = [Column::number("bytes", "Bytes"), Column::number("seconds", "Time")];
    let columns = [&[Column::text("file", "File")], &numbers[..]].concat();
    let mut table = Table::new(columns).with_title("Sizes").with_notes(["1. A note"]);
    table.push(["日本語".into(), Cell::integer(152_089).bold(), Cell::shown(1e-7, "0 ms")]);
    table.push(vec![Cell::text("b"), Cell::missing("n/a")]);
    table.push_footer(vec![Cell::text("mean"), Cell::empty(), Cell::decimal(-2.126, 2)]);

    table
}

fn named(name: &str) -> Table {
    let mut table = Table::new(vec![Column::text("name", "Name")]);
    table.push([name]);
    table
}

#[test]
fn each_format_has_its_layout() {
    let expected = [
        "Sizes
File      Bytes   Time
------  -------  -----
日本語  152,089   0 ms
b           n/a      -
------  -------  -----
mean          -  -2.13

1. A note
",
        r"### Sizes

| File | Bytes | Time |
|---|--:|--:|
| 日本語 | **152,089** | 0 ms |
| b | n/a | - |
| *mean* | *-* | *-2.13* |

1\. A note
",
        "file,bytes,seconds\n日本語,152089,0.0000001\nb,,\nmean,,-2.126\n",
        r#"[
  {"file": "日本語", "bytes": 152089, "seconds": 1e-7},
  {"file": "b", "bytes": null, "seconds": null},
  {"file": "mean", "bytes": null, "seconds": -2.126}
]
"#,
        r"\par\bigskip
{\raggedright\textbf{Sizes}\par}\nopagebreak\smallskip
\noindent\begin{tabular}{lrr}
\toprule
File & Bytes & Time \\
\midrule
\textbackslash{}u\{65e5\}\textbackslash{}u\{672c\}\textbackslash{}u\{8a9e\} & \textbf{152,089} & 0 ms \\
b & n/a & - \\
\midrule
mean & - & -2.13 \\
\bottomrule
\end{tabular}

\smallskip{\raggedright 1. A note\par}
",
    ];
    for (format, once) in formats().zip(expected) {
        assert_eq!(written(&[sample()], format), once);
        let twice = match format {
            Format::Csv | Format::Json => once.to_owned(),
            _ => format!("{once}\n{once}"),
        };
        assert_eq!(written(&[sample(), sample()], format), twice);
    }
    assert_eq!(written(&[], Format::Json), "[]\n");
}

#[test]
fn names_are_text() {
    let cases = [
        (Format::Table, "a\n\x1b[2J\u{202e}", r"a\n\u{1b}[2J\u{202e}"),
        (Format::Markdown, "<script>.txt", "| &lt;script&gt;.txt |"),
        (Format::Markdown, r"a\|b a_b% _c_ ![d](e)", r"| a\\\|b a_b% \_c\_ !\[d\](e) |"),
        (Format::Latex, r"a_b% \input{x}", r"a\_b\% \textbackslash{}input\{x\} \\"),
        (Format::Latex, "[1]--a&b", r"{[}1{]}-{}-a\&b \\"),
        (Format::Csv, "=1+1", "'=1+1"),
        (Format::Csv, " @SUM(A1)", "' @SUM(A1)"),
        (Format::Csv, "\t=1", r"\t=1"),
        (Format::Csv, "a,\"b\"\nc", "\"a,\"\"b\"\"\nc\""),
    ];
    for (format, name, line) in cases {
        let text = written(&[named(name)], format);
        assert!(text.contains(&format!("\n{line}\n")), "{text}");
    }
}

#[test]
fn no_format_passes_a_control_on_and_json_loses_none() {
    let name = "\0\x07\r\x1b\x7f\u{9b}\u{202e}\u{2066}\u{2028}";
    let tables = [named(name).with_title(name).with_notes([name])];
    for format in formats() {
        assert!(!written(&tables, format).contains(|c| name.contains(c)), "{format:?}");
    }
    let json: serde_json::Value = serde_json::from_str(&written(&tables, Format::Json)).unwrap();
    assert_eq!(json[0]["name"], name);
}

#[test]
fn ordinary_names_stay_as_they_are() {
    for name in ["caps+dict:order=prefix+xz:9", "alice29.txt", "zstd:-5", "café/x-ray"] {
        assert_eq!(printable(name), name);
        assert!(formats().all(|format| written(&[named(name)], format).contains(name)), "{name}");
    }
}

#[test]
fn a_closed_pipe_keeps_its_kind() {
    let (_, mut closed) = io::pipe().unwrap();
    for format in formats() {
        let error = sample().write(format, &mut closed).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::BrokenPipe, "{format:?}");
    }
}
