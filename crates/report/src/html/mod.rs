//! One self-contained page of tables and plots, which can be read without its script.
//!
//! The script adds sorting, the filter, tooltips and saving. Whatever the filter redraws has its figures
//! in a `data-` attribute.

mod codecs;
mod table;

use std::io::{self, Write};
use std::mem::take;

use serde_json::{Value, json};

use self::codecs::Codecs;
use crate::plot::{Figure, ImageFormat, PlotError, frontier};
use crate::printable::{escape, readable};
use crate::{Note, Table};

pub use self::codecs::PageCodec;

/// In CSS pixels: a phone's screen, less the page's margins.
const NARROW_WIDTH: u32 = 360;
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
    include_str!("script/save.js"),
    include_str!("script/tables.js"),
    include_str!("script/tooltip.js"),
    include_str!("script/start.js"),
);

/// A codec as an answer to one question. It is shown unless another that passes the filter is
/// better in its gain or its cost, and no worse in the other.
#[derive(Clone)]
pub struct Contender {
    /// Its label among the page's codecs.
    pub codec: String,
    /// What to call it.
    pub name: String,
    /// Its figures, in words. May be empty.
    pub figures: String,
    /// More is better.
    pub gain: f64,
    /// Less is better.
    pub cost: f64,
}

/// One way to get data across a link.
pub struct LinkChoice {
    /// What tables call it. The filter keeps one that is no codec.
    pub name: String,
    /// The time at the two ends.
    pub seconds: f64,
    /// Of that time, in seconds.
    pub uncertainty: Option<f64>,
    /// What is sent.
    pub bytes: u64,
    /// What is doubtful about the time. May be empty.
    pub doubt: String,
}

/// An HTML page.
pub struct Page {
    title: String,
    codecs: Codecs,
    /// Each with its heading, which the first lacks.
    sections: Vec<(String, String)>,
    /// How many of them come before the contents and the filter.
    opening_sections: usize,
}

impl Page {
    /// An empty page, with a filter for each of `codecs` and `corpora`.
    pub fn new(title: &str, codecs: Vec<PageCodec>, corpora: &[&str]) -> Self {
        let (title, codecs) = (escape(title), Codecs::new(codecs, corpora));
        Self { title, codecs, sections: vec![Default::default()], opening_sections: 0 }
    }

    fn add(&mut self, html: String) {
        self.sections.last_mut().into_iter().for_each(|(_, section)| *section += &html);
    }

    /// Starts a section, which the contents list.
    pub fn heading(&mut self, text: &str) {
        let (number, text) = (self.sections.len(), escape(text));
        self.sections.push((text.clone(), format!("<h2 id=\"s{number}\">{text}</h2>\n")));
    }

    /// Adds a paragraph that stands out.
    pub fn warning(&mut self, text: &str) {
        self.add(format!("<p class=\"warning\">{}</p>\n", escape(text)));
    }

    /// Adds paragraphs in small type.
    pub fn notes(&mut self, notes: impl IntoIterator<Item: Into<Note>>) {
        self.add(table::notes(notes, &self.codecs));
    }

    /// Whatever `fill` adds is hidden while the reader has chosen another corpus.
    pub fn of_corpus<T>(&mut self, corpus: &str, fill: impl FnOnce(&mut Self) -> T) -> T {
        self.add(format!("<div{}>\n", self.codecs.corpus_attribute(Some(corpus))));
        let outcome = fill(self);
        self.add("</div>\n".into());
        outcome
    }

    /// Adds questions, such as "Smallest", each answered by the best of its contenders that pass
    /// the filter. The filter comes after the section that has these.
    pub fn answer(&mut self, title: &str, questions: &[(String, Vec<Contender>)]) {
        let mut html = format!("<h3>{}</h3>\n<dl class=\"answer\">\n", escape(title));
        for (question, contenders) in questions {
            html += &format!("<div><dt>{}</dt><dd><ul>\n", escape(question));
            let best = frontier(&Vec::from_iter(contenders.iter().map(|one| (one.gain, one.cost))));
            for (at, Contender { codec, name, figures, gain, cost }) in
                contenders.iter().enumerate()
            {
                let (name, figures) = (escape(name), escape(figures));
                let hidden = if best.contains(&at) { "" } else { " hidden" };
                html += &format!("<li{} data-gain=\"{gain}\"", self.codecs.attribute(codec));
                html += &format!(
                    " data-cost=\"{cost}\"{hidden}><strong>{name}</strong> {figures}</li>\n"
                );
            }
            html += "</ul><span hidden>None passes the filter.</span></dd></div>\n";
        }
        self.add(html + "</dl>\n");
        self.opening_sections = self.sections.len();
    }

    /// Adds tables.
    pub fn tables(&mut self, tables: &[Table]) {
        self.add(tables.iter().map(|table| table::html(table, &self.codecs)).collect());
    }

    /// Adds a table of the quickest `choices` by link speed, whose rows the filter works out again.
    /// Its columns are the name, from, to, the uncertainty of that, and perhaps a doubt.
    pub fn winners(&mut self, table: &Table, choices: &[LinkChoice]) {
        let data = |LinkChoice { name, seconds, uncertainty, bytes, doubt }: &LinkChoice| {
            json!({
                "codec": self.codecs.number(name), "name": readable(name), "seconds": seconds,
                "uncertainty": uncertainty, "bytes": bytes, "doubt": readable(doubt),
            })
        };
        let choices = escape(&Value::from_iter(choices.iter().map(data)).to_string());
        let table = table::html(table, &self.codecs);
        self.add(format!("<div data-choices=\"{choices}\">\n{table}</div>\n"));
    }

    /// Adds tables that appear when the reader opens `summary`.
    pub fn folded(&mut self, summary: &str, tables: &[Table]) {
        self.add(format!("<details><summary>{}</summary>\n", escape(summary)));
        self.tables(tables);
        self.add("</details>\n".into());
    }

    /// Adds a plot, drawn for a wide screen and for a narrow one. The filter redraws it if its
    /// series [name their codecs](crate::plot::Series::codecs).
    pub fn plot(&mut self, mut figure: Figure) -> Result<(), PlotError> {
        let svg = |figure: &Figure| {
            figure.render(ImageFormat::Svg).map(|svg| String::from_utf8_lossy(&svg).into_owned())
        };
        // The page sets the text, so that it wraps to any width.
        let (title, notes) =
            (escape(&take(&mut figure.title)), table::notes(take(&mut figure.notes), &self.codecs));
        let data = figure.data(|codec| self.codecs.number(codec));
        let data = data.map(|data| format!(" data-panels=\"{}\"", escape(&data.to_string())));
        let data = data.unwrap_or_default();
        let (wide, narrow) = (svg(&figure)?, svg(&figure.with_size(NARROW_WIDTH, None))?);
        self.add(format!(
            "<figure><figcaption>{title}</figcaption>\n<div class=\"plot\"{data}>\n\
             <div class=\"wide\">{wide}</div>\n<div class=\"narrow\">{narrow}</div>\n</div>\n\
             {notes}</figure>\n"
        ));
        Ok(())
    }

    /// Writes the whole page.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        let (title, style) = (&self.title, include_str!("page.css"));
        let heading = if title.is_empty() { String::new() } else { format!("<h1>{title}</h1>\n") };
        writeln!(
            output,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n{heading}<main>"
        )?;
        let (opening, rest) = self.sections.split_at(self.opening_sections);
        opening.iter().try_for_each(|(_, html)| write!(output, "{html}"))?;
        writeln!(output, "<nav aria-label=\"Contents\">")?;
        for (number, (heading, _)) in self.sections.iter().enumerate().skip(1) {
            writeln!(output, "<a href=\"#s{number}\">{heading}</a>")?;
        }
        write!(output, "</nav>\n{}", self.codecs.filter())?;
        rest.iter().try_for_each(|(_, html)| write!(output, "{html}"))?;
        writeln!(output, "</main>\n<script>\n{SCRIPT}</script>\n</body>\n</html>")
    }
}
