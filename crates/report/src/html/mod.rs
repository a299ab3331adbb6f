//! One self-contained page of tables and plots. Its script only adds sorting and filters.

mod table;

use std::io::{self, Write};

use crate::Table;
use crate::plot::{Figure, ImageFormat, PlotError};
use crate::xml::escape;

/// Forbids the page to load anything from outside itself.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// An HTML page.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    title: String,
    codecs: Vec<String>,
    parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Heading(String),
    Warning(String),
    Table(Table),
    Plot { title: String, svg: String },
}

impl Page {
    /// An empty page, with a filter for each of `codecs`. A filter hides the column with that
    /// key, and the rows that have it in the column `codec`.
    pub fn new(title: impl Into<String>, codecs: Vec<String>) -> Self {
        Self { title: title.into(), codecs, parts: Vec::new() }
    }

    /// Starts a section, which the contents list.
    pub fn heading(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Heading(text.into()));
    }

    /// Adds a paragraph that stands out.
    pub fn warning(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Warning(text.into()));
    }

    /// Adds a table.
    pub fn table(&mut self, table: Table) {
        self.parts.push(Part::Table(table));
    }

    /// Adds a plot.
    pub fn plot(&mut self, figure: &Figure) -> Result<(), PlotError> {
        let svg = String::from_utf8_lossy(&figure.render(ImageFormat::Svg)?).into_owned();
        self.parts.push(Part::Plot { title: figure.title().to_owned(), svg });
        Ok(())
    }

    /// Writes the whole page.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        let (title, style) = (escape(&self.title), include_str!("page.css"));
        writeln!(
            output,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>"
        )?;
        self.write_controls(output)?;
        writeln!(output, "<main>")?;
        for (index, part) in self.parts.iter().enumerate() {
            match part {
                Part::Heading(text) => {
                    writeln!(output, "<h2 id=\"s{index}\">{}</h2>", escape(text))
                }
                Part::Warning(text) => {
                    writeln!(output, "<p class=\"warning\">{}</p>", escape(text))
                }
                Part::Table(table) => table::write(table, &self.codecs, output),
                Part::Plot { title, svg } => writeln!(
                    output,
                    "<figure aria-label=\"{}\"><div class=\"scroll\" tabindex=\"0\">{svg}</div>\
                     <figcaption aria-live=\"polite\"></figcaption></figure>",
                    escape(title)
                ),
            }?;
        }
        writeln!(
            output,
            "</main>\n<script>\n{}</script>\n</body>\n</html>",
            include_str!("page.js")
        )
    }

    fn write_controls(&self, output: &mut dyn Write) -> io::Result<()> {
        writeln!(output, "<nav aria-label=\"Contents\">")?;
        for (index, part) in self.parts.iter().enumerate() {
            if let Part::Heading(text) = part {
                writeln!(output, "<a href=\"#s{index}\">{}</a>", escape(text))?;
            }
        }
        writeln!(output, "</nav>")?;
        if self.codecs.len() < 2 {
            return Ok(());
        }
        writeln!(output, "<fieldset id=\"filters\" hidden><legend>Codecs in the tables</legend>")?;
        for (index, codec) in self.codecs.iter().enumerate() {
            let input =
                format!("<input type=\"checkbox\" value=\"{index}\" checked autocomplete=\"off\">");
            writeln!(output, "<label>{input} {}</label>", escape(codec))?;
        }
        writeln!(output, "</fieldset>")
    }
}
