//! Tables and plots in a plain `article`, set by pdfLaTeX.

use ltcb_report::{Cell, Column, Format, Table};
use ltcb_testkit::{Tool, needs};

use crate::invented;
use crate::sandbox::{Sandbox, text};

/// Sets `body` at this size of type, and returns the text of the pages. It fails on a box that is
/// too wide or too high, and on a character that a font lacks.
#[track_caller]
fn typeset(sandbox: &Sandbox, points: u32, body: &str) -> String {
    let preamble =
        format!(r"\documentclass[{points}pt]{{article}}\usepackage{{booktabs,graphicx}}");
    sandbox.write("paper.tex", format!("{preamble}\\begin{{document}}\n{body}\\end{{document}}"));
    let mut command = sandbox.command_by("pdflatex".as_ref(), "-interaction=batchmode paper.tex");
    let status = command.env("TEXMFVAR", sandbox.path("fonts")).output().unwrap().status;
    let log = String::from_utf8_lossy(&sandbox.read("paper.log")).into_owned();
    let faults = ["!", "Overfull", "Missing character"];
    let faults = log.lines().filter(|line| faults.iter().any(|fault| line.starts_with(fault)));
    assert_eq!(Vec::from_iter(faults), [""; 0]);
    assert!(status.success(), "{log}");
    text_of_pdf(&sandbox.read("paper.pdf"))
}

pub fn text_of_pdf(pdf: &[u8]) -> String {
    String::from_utf8(Tool::find("pdftotext").pipe(&["-layout", "-", "-"], pdf)).unwrap()
}

fn source(table: &Table) -> String {
    let mut source = Vec::new();
    table.write(Format::Latex, &mut source).unwrap();
    String::from_utf8(source).unwrap()
}

#[needs(pdflatex, pdftotext)]
#[test]
fn the_tables_of_every_command_fit_the_page() {
    let sandbox = Sandbox::new().with("text", text(5000));
    for index in 1..4 {
        sandbox.write(format!("in/a_folder/of_files/number_{index}.txt"), text(900 * index));
    }
    sandbox.ltcb("run in --size-only --codec zstd:1..19 --out sweep.json").ok();
    sandbox.write("timed.json", include_str!("../golden/results-v2.json"));
    let commands = [
        "report sweep.json --table bpc --table rows --table summary --table files --table codecs",
        "report timed.json",
        "report timed.json --table rows",
        "run text --size-only --codec ppmd:order=2..14,mem=1M --codec zstd:1..2,window=10..22",
        "compare sweep.json --codec zstd:1 --codec zstd:19",
        "represent sweep.json",
        "compare sweep.json --against zstd:3",
        "leaderboard",
        "codecs",
        "corpus list",
        "reproduce --offline",
        "reproduce glza-other glza-enwik9 preprocessing-1 --stand-in text --offline --column PAQ8h=lz4",
        "reproduce --claims --offline",
        "entropy --codec gzip:1",
        "analyze models text",
        "analyze words text",
        "analyze repeats text",
        "analyze profile text",
        "analyze grammar text --codec glz --codec sequitur --codec repair",
    ];
    let table = |command| sandbox.ltcb(&format!("{command} --format latex")).ok().text().to_owned();
    // An audit that fails has the longest reasons, and is the quickest.
    let audit = sandbox.ltcb("audit --program broken false cat --format latex").exits(1, "");
    let pages = typeset(&sandbox, 10, &(commands.map(table).join("\n") + "\n" + audit.text()));
    assert!(pages.contains("Bits per character on in (continued)") && pages.contains("zstd:19"));
}

#[needs(pdflatex, pdftotext)]
#[test]
fn a_split_table_keeps_every_cell_beside_its_rows_name() {
    let mut columns = vec![Column::text("name", "name")];
    columns.extend((0..12).map(|n| Column::number(n.to_string(), format!("heading number {n}"))));
    let mut table = Table::new(columns).with_title("Many");
    let value = |row: u64, column: u64| 100_000 + 1000 * row + column;
    for row in 0..70 {
        let cells = (0..12).map(|column| Cell::integer(value(row, column)).bold());
        table.push([Cell::text(format!("row{row}x"))].into_iter().chain(cells));
    }
    for points in [10, 11, 12] {
        let pages = typeset(&Sandbox::new(), points, &source(&table)).replace(',', "");
        for (row, column) in (0..70).flat_map(|row| (0..12).map(move |column| (row, column))) {
            let (name, value) = (format!("row{row}x"), value(row, column).to_string());
            let lines = Vec::from_iter(pages.lines().filter(|line| line.contains(&value)));
            assert!(matches!(lines[..], [line] if line.contains(&name)), "{value}: {lines:?}");
        }
    }
}

#[needs(pdflatex, pdftotext)]
#[test]
fn no_text_is_too_long_for_the_page() {
    let mut texts = Vec::from_iter((' '..='~').map(|letter| letter.to_string().repeat(130)));
    texts.extend(["bo", "f'", "AI", "a. ", "Щ", "ш", "Æ", "í", "ω", "日"].map(|t| t.repeat(80)));
    let long = "W".repeat(1500);
    let mut table = Table::new(vec![Column::text("a", &long)]).with_title(&long[..200]);
    for text in texts.iter().chain([&long]) {
        table.push(vec![Cell::text(text)]);
        table.push(vec![Cell::text(text).bold()]);
    }
    table.note(texts.concat());
    assert!(typeset(&Sandbox::new(), 11, &source(&table)).matches('W').count() > 4500);
}

#[needs(pdflatex, pdftotext)]
#[test]
fn european_names_are_set_as_themselves() {
    let latin = String::from_iter(('À'..='ž').filter(|letter| *letter != 'ĸ' && *letter != 'ŉ'));
    let greek = "Οδυσσέας ΆΈΉΊΌΎΏ ϊϋΐΰ";
    let cyrillic = String::from_iter(('Ё'..='џ').filter(|letter| !"Ѝѝѐ".contains(*letter)));
    let others = "O’Brien „Ștefan Țara“ «Ŵŷ» cafe\u{301} Dvor\u{30c}a\u{301}k Strauß Łódź";
    let mut table = Table::new(vec![Column::text("name", "name")]);
    [&latin, greek, &cyrillic, others].iter().for_each(|name| table.push([*name]));
    // A row of each letter alone shows that none is wider than was allowed for.
    for letter in latin.chars().chain('α'..='ω').chain(cyrillic.chars()) {
        table.push(vec![Cell::text(letter.to_string().repeat(70))]);
    }
    let source = source(&table);
    assert!(!source.contains("textbackslash"), "{source}");
    let pages = typeset(&Sandbox::new(), 10, &source);
    assert!(["O’Brien", "Strauß", "δυσσ"].iter().all(|name| pages.contains(name)), "{pages}");
    assert!(source.contains(r"café Dvo\v{r}ák") && source.contains(r"\L{}ód\'{z}"), "{source}");
}

#[needs(pdflatex, pdftotext)]
#[test]
fn a_pdf_plot_as_wide_as_the_text_fits_the_page() {
    let sandbox = Sandbox::with_results(&invented::results(&[("c:one", 800, [200, 300])]));
    sandbox.ltcb("report r.json --plot p.pdf --plot-size 345pt --title Dvořák").ok();
    let pages = typeset(&sandbox, 10, "\\noindent\\includegraphics{p.pdf}\n");
    for text in ["Dvořák", "Decompression speed (MB/s)", "Pareto frontier"] {
        assert!(pages.contains(text), "no `{text}` in {pages}");
    }
}

#[needs(pdflatex, pdftotext)]
#[test]
fn a_table_may_stand_in_a_float_or_a_box() {
    let mut table =
        Table::new(vec![Column::text("name", "name")]).with_title("Title").with_notes(["A note."]);
    table.push(["Чехов"]);
    let sandbox = Sandbox::new().with("t.tex", source(&table));
    let body =
        r"\begin{table}\centering\input{t}\caption{C}\end{table}\resizebox{9cm}{!}{\input{t}}";
    assert_eq!(typeset(&sandbox, 10, body).matches("A note.").count(), 2);
}
