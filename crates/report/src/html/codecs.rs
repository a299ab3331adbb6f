//! The page's codecs, and the form that filters them. The script knows each by its number.

use std::collections::HashMap;

use crate::printable::escape;

pub struct Codecs {
    all: Vec<PageCodec>,
    /// By label, and by the name that tables show.
    numbers: HashMap<String, usize>,
}

/// A codec as the filter knows it.
pub struct PageCodec {
    /// The filter hides the column with this key.
    pub label: String,
    /// The name that tables show. The filter hides the rows that have it in the column `codec`.
    pub shown: String,
    /// What its levels have in common.
    pub family: String,
    /// Its least speeds in MB/s, to compress and to decompress.
    pub speeds: [Option<f64>; 2],
}

const DIRECTIONS: [(&str, &str); 2] = [("compress", "Compresses"), ("decompress", "Decompresses")];

impl Codecs {
    pub fn new(all: Vec<PageCodec>) -> Self {
        let shown = all.iter().map(|codec| codec.shown.clone()).zip(0..);
        let labels = all.iter().map(|codec| codec.label.clone()).zip(0..);
        Self { numbers: shown.chain(labels).collect(), all }
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// What makes the filter hide an element with its codec. Empty if `name` is none.
    pub fn attribute(&self, name: &str) -> String {
        self.number(name).map(|number| format!(" data-codec=\"{number}\"")).unwrap_or_default()
    }

    /// It is hidden until the script shows it.
    pub fn filter(&self) -> String {
        if self.all.len() < 2 {
            return String::new();
        }
        let mut html = "<fieldset id=\"filters\" hidden><legend>Show</legend>\n<div>\
             <button type=\"button\" id=\"all\">All</button> \
             <button type=\"button\" id=\"none\">None</button>\n\
             <label hidden>Only <select id=\"family\" autocomplete=\"off\">\
             <option value=\"\">one family…</option></select></label>\n"
            .to_owned();
        for (index, (direction, verb)) in DIRECTIONS.iter().enumerate() {
            if self.all.iter().any(|codec| codec.speeds[index].is_some()) {
                html += &format!(
                    "<label>{verb} at least <input type=\"number\" name=\"{direction}\" min=\"0\" \
                     step=\"any\" autocomplete=\"off\"> MB/s</label>\n"
                );
            }
        }
        html += "</div>\n<details><summary>Each codec</summary>\n";
        for (number, PageCodec { label, family, speeds, .. }) in self.all.iter().enumerate() {
            html += &format!("<label><input type=\"checkbox\" value=\"{number}\" checked");
            html += &format!(" data-family=\"{}\"", escape(family));
            for ((direction, _), speed) in DIRECTIONS.iter().zip(speeds) {
                html.extend(speed.map(|speed| format!(" data-{direction}=\"{speed}\"")));
            }
            html += &format!(" autocomplete=\"off\"> {}</label>\n", escape(label));
        }
        html + "</details></fieldset>\n"
    }
}
