//! The page's codecs, and the form that filters them. The script knows each by its number.

use std::collections::HashMap;
use std::io::{self, Write};

use crate::printable::escape;

#[derive(Clone, Debug, PartialEq)]
pub struct Codecs {
    all: Vec<Codec>,
    /// By label, and by the name that tables show.
    numbers: HashMap<String, usize>,
}

#[derive(Clone, Debug, PartialEq)]
struct Codec {
    label: String,
    family: Option<String>,
    speeds: [Option<f64>; 2],
}

const DIRECTIONS: [(&str, &str); 2] = [("compress", "Compresses"), ("decompress", "Decompresses")];

impl Codecs {
    pub fn new(labels: Vec<String>) -> Self {
        let numbers = labels.iter().cloned().zip(0..).collect();
        let codec = |label| Codec { label, family: None, speeds: [None; 2] };
        Self { all: labels.into_iter().map(codec).collect(), numbers }
    }

    pub fn describe(&mut self, label: &str, shown: &str, family: &str, speeds: [Option<f64>; 2]) {
        let Some(number) = self.number(label) else { return };
        (self.all[number].family, self.all[number].speeds) = (Some(family.to_owned()), speeds);
        self.numbers.entry(shown.to_owned()).or_insert(number);
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// What makes the filter hide an element with its codec. Empty if `name` is none.
    pub fn attribute(&self, name: &str) -> String {
        self.number(name).map(|number| format!(" data-codec=\"{number}\"")).unwrap_or_default()
    }

    /// It is hidden until the script shows it.
    pub fn write_filter(&self, output: &mut dyn Write) -> io::Result<()> {
        if self.all.len() < 2 {
            return Ok(());
        }
        writeln!(
            output,
            "<fieldset id=\"filters\" hidden><legend>Show</legend>\n<div>\
             <button type=\"button\" id=\"all\">All</button> \
             <button type=\"button\" id=\"none\">None</button>\n\
             <label hidden>Only <select id=\"family\" autocomplete=\"off\">\
             <option value=\"\">one family…</option></select></label>"
        )?;
        for (index, (direction, verb)) in DIRECTIONS.iter().enumerate() {
            if self.all.iter().any(|codec| codec.speeds[index].is_some()) {
                writeln!(
                    output,
                    "<label>{verb} at least <input type=\"number\" name=\"{direction}\" min=\"0\" \
                     step=\"any\" autocomplete=\"off\"> MB/s</label>"
                )?;
            }
        }
        writeln!(output, "</div>\n<details><summary>Each codec</summary>")?;
        for (number, Codec { label, family, speeds }) in self.all.iter().enumerate() {
            write!(output, "<label><input type=\"checkbox\" value=\"{number}\" checked")?;
            if let Some(family) = family {
                write!(output, " data-family=\"{}\"", escape(family))?;
            }
            for ((direction, _), speed) in DIRECTIONS.iter().zip(speeds) {
                speed
                    .iter()
                    .try_for_each(|speed| write!(output, " data-{direction}=\"{speed}\""))?;
            }
            writeln!(output, " autocomplete=\"off\"> {}</label>", escape(label))?;
        }
        writeln!(output, "</details></fieldset>")
    }
}
