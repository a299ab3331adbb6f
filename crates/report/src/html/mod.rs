//! One self-contained page of tables and plots, which can be read without its script.
//!
//! The script adds sorting, the filter and tooltips. Whatever the filter redraws has its figures
//! in a `data-` attribute.

mod answer;
mod codecs;
mod figure;
mod table;

use std::io::{self, Write};

pub use self::answer::{Contender, LinkChoice};
use self::codecs::Codecs;
use self::figure::Plot;
use crate::Table;
use crate::plot::{Figure, PlotError};
use crate::printable::escape;

/// Forbids the page to load anything from outside itself.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("script/answer.js"),
    include_str!("script/axes.js"),
    include_str!("script/elements.js"),
    include_str!("script/filter.js"),
    include_str!("script/labels.js"),
    include_str!("script/plots.js"),
    include_str!("script/print.js"),
    include_str!("script/tables.js"),
    include_str!("script/tooltip.js"),
    include_str!("script/start.js"),
);

/// An HTML page.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    title: String,
    codecs: Codecs,
    parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Heading(String),
    Warning(String),
    Note(String),
    Answer { title: String, questions: Vec<(String, Vec<Contender>)> },
    Table(Table),
    Winners(Table, Vec<LinkChoice>),
    Folded { summary: String, tables: Vec<Table> },
    Plot(Plot),
}

impl Page {
    /// An empty page, with a filter for each of `codecs`. A filter hides the column with that
    /// key, and the rows that have it in the column `codec`.
    pub fn new(title: impl Into<String>, codecs: Vec<String>) -> Self {
        Self { title: title.into(), codecs: Codecs::new(codecs), parts: Vec::new() }
    }

    /// Tells the filter the name that tables show for a codec, its family, and its least speeds in
    /// MB/s to compress and to decompress.
    pub fn describe(&mut self, codec: &str, shown: &str, family: &str, speeds: [Option<f64>; 2]) {
        self.codecs.describe(codec, shown, family, speeds);
    }

    /// Starts a section, which the contents list.
    pub fn heading(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Heading(text.into()));
    }

    /// Adds a paragraph that stands out.
    pub fn warning(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Warning(text.into()));
    }

    /// Adds a paragraph in small type.
    pub fn note(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Note(text.into()));
    }

    /// Adds questions, such as "Smallest", each answered by the best of its contenders that pass
    /// the filter. The filter comes after the section that has these.
    pub fn answer(&mut self, title: impl Into<String>, questions: Vec<(String, Vec<Contender>)>) {
        self.parts.push(Part::Answer { title: title.into(), questions });
    }

    /// Adds a table.
    pub fn table(&mut self, table: Table) {
        self.parts.push(Part::Table(table));
    }

    /// Adds a table of the quickest `choices` by link speed, whose rows the filter works out again.
    /// Its columns are the name, from, to, the uncertainty of that, and perhaps a doubt.
    pub fn winners(&mut self, table: Table, choices: Vec<LinkChoice>) {
        self.parts.push(Part::Winners(table, choices));
    }

    /// Adds tables that appear when the reader opens `summary`.
    pub fn folded(&mut self, summary: impl Into<String>, tables: Vec<Table>) {
        self.parts.push(Part::Folded { summary: summary.into(), tables });
    }

    /// Adds a plot. The filter redraws it if its series [name their codecs](crate::plot::Series::codecs).
    pub fn plot(&mut self, figure: &Figure) -> Result<(), PlotError> {
        self.parts.push(Part::Plot(Plot::new(figure, &self.codecs)?));
        Ok(())
    }

    /// Writes the whole page.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        let (title, style) = (escape(&self.title), include_str!("page.css"));
        let heading = if title.is_empty() { String::new() } else { format!("<h1>{title}</h1>\n") };
        writeln!(
            output,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n{heading}<main>"
        )?;
        let controls = self.place_of_controls();
        (0..controls).try_for_each(|index| self.write_part(index, output))?;
        self.write_contents(output)?;
        self.codecs.write_filter(output)?;
        (controls..self.parts.len()).try_for_each(|index| self.write_part(index, output))?;
        writeln!(output, "</main>\n<script>\n{SCRIPT}</script>\n</body>\n</html>")
    }

    /// After the section with the answers, or else first.
    fn place_of_controls(&self) -> usize {
        let is_answer = |part: &Part| matches!(part, Part::Answer { .. });
        let Some(last) = self.parts.iter().rposition(is_answer) else { return 0 };
        let is_heading = |index: &usize| matches!(self.parts[*index], Part::Heading(_));
        (last..self.parts.len()).find(is_heading).unwrap_or(self.parts.len())
    }

    fn write_part(&self, index: usize, output: &mut dyn Write) -> io::Result<()> {
        let codecs = &self.codecs;
        match &self.parts[index] {
            Part::Heading(text) => writeln!(output, "<h2 id=\"s{index}\">{}</h2>", escape(text)),
            Part::Warning(text) => writeln!(output, "<p class=\"warning\">{}</p>", escape(text)),
            Part::Note(text) => table::write_note(text, output),
            Part::Answer { title, questions } => answer::write(title, questions, codecs, output),
            Part::Table(table) => table::write(table, codecs, output),
            Part::Winners(table, choices) => answer::write_winners(table, choices, codecs, output),
            Part::Folded { summary, tables } => {
                writeln!(output, "<details><summary>{}</summary>", escape(summary))?;
                tables.iter().try_for_each(|table| table::write(table, codecs, output))?;
                writeln!(output, "</details>")
            }
            Part::Plot(plot) => plot.write(output),
        }
    }

    fn write_contents(&self, output: &mut dyn Write) -> io::Result<()> {
        writeln!(output, "<nav aria-label=\"Contents\">")?;
        for (index, part) in self.parts.iter().enumerate() {
            if let Part::Heading(text) = part {
                writeln!(output, "<a href=\"#s{index}\">{}</a>", escape(text))?;
            }
        }
        writeln!(output, "</nav>")
    }
}
