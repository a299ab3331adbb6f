//! The parts of the page that name the best codecs, and so change with the filter.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::codecs::Codecs;
use super::table;
use crate::Table;
use crate::printable::{escape, readable};

/// A codec as an answer to one question. It is shown unless another that passes the filter is
/// better in its gain or its cost, and no worse in the other.
#[derive(Clone, Debug, PartialEq)]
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
    /// Whether it is shown with no filter, and so with no script.
    pub is_best: bool,
}

/// One way to get data across a link.
#[derive(Clone, Debug, PartialEq)]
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

pub fn write(
    title: &str,
    questions: &[(String, Vec<Contender>)],
    codecs: &Codecs,
    output: &mut dyn Write,
) -> io::Result<()> {
    writeln!(output, "<h3>{}</h3>\n<dl class=\"answer\">", escape(title))?;
    for (question, contenders) in questions {
        writeln!(output, "<div><dt>{}</dt><dd><ul>", escape(question))?;
        for Contender { codec, name, figures, gain, cost, is_best } in contenders {
            let (codec, hidden) = (codecs.attribute(codec), if *is_best { "" } else { " hidden" });
            let (name, figures) = (escape(name), escape(figures));
            writeln!(
                output,
                "<li{codec} data-gain=\"{gain}\" data-cost=\"{cost}\"{hidden}><strong>{name}</strong> {figures}</li>"
            )?;
        }
        writeln!(output, "</ul><span hidden>None passes the filter.</span></dd></div>")?;
    }
    writeln!(output, "</dl>")
}

pub fn write_winners(
    table: &Table,
    choices: &[LinkChoice],
    codecs: &Codecs,
    output: &mut dyn Write,
) -> io::Result<()> {
    let data = |LinkChoice { name, seconds, uncertainty, bytes, doubt }: &LinkChoice| {
        json!({
            "codec": codecs.number(name), "name": readable(name), "seconds": seconds,
            "uncertainty": uncertainty, "bytes": bytes, "doubt": readable(doubt),
        })
    };
    let choices = Value::from_iter(choices.iter().map(data));
    writeln!(output, "<div data-choices=\"{}\">", escape(&choices.to_string()))?;
    table::write(table, codecs, output)?;
    writeln!(output, "</div>")
}
