//! The page's codecs and corpora, and the form that filters them. The script knows each by its number.

use std::collections::HashMap;

use serde_json::json;

use crate::printable::escape;

pub struct Codecs {
    all: Vec<PageCodec>,
    corpora: Vec<String>,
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
    /// On each of the page's corpora, its speeds in MB/s to compress and to decompress. None where it
    /// has no row.
    pub speeds: Vec<Option<[Option<f64>; 2]>>,
}

const DIRECTIONS: [(&str, &str); 2] = [("compress", "Compresses"), ("decompress", "Decompresses")];

impl Codecs {
    pub fn new(all: Vec<PageCodec>, corpora: &[&str]) -> Self {
        let shown = all.iter().map(|codec| codec.shown.clone()).zip(0..);
        let labels = all.iter().map(|codec| codec.label.clone()).zip(0..);
        let corpora = corpora.iter().map(|name| (*name).into()).collect();
        Self { numbers: shown.chain(labels).collect(), all, corpora }
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// What makes the filter hide an element with its codec. Empty if `name` is none.
    pub fn attribute(&self, name: &str) -> String {
        self.number(name).map(|number| format!(" data-codec=\"{number}\"")).unwrap_or_default()
    }

    /// What makes the filter hide an element while another corpus is chosen.
    pub fn corpus_attribute(&self, name: Option<&str>) -> String {
        let number = self.corpora.iter().position(|corpus| Some(&**corpus) == name);
        number.map(|number| format!(" data-corpus=\"{number}\"")).unwrap_or_default()
    }

    /// It is hidden until the script shows it.
    pub fn filter(&self) -> String {
        if self.all.len() < 2 && self.corpora.len() < 2 {
            return String::new();
        }
        let corpora = self.corpora.iter().map(|name| format!("<option>{}</option>", escape(name)));
        let mut html = format!(
            "<fieldset id=\"filters\" hidden><legend>Show</legend>\n<div id=\"families\">\
             <button type=\"button\" id=\"all\">All</button> \
             <button type=\"button\" id=\"none\">None</button></div>\n<div>\
             <label{}>Corpus <select id=\"corpus\" autocomplete=\"off\">\
             <option value=\"\">all</option>{}</select></label>\n",
            if self.corpora.len() < 2 { " hidden" } else { "" },
            String::from_iter(corpora)
        );
        for (index, (direction, verb)) in DIRECTIONS.iter().enumerate() {
            let mut speeds = self.all.iter().flat_map(|codec| &codec.speeds).flatten();
            if speeds.any(|speeds| speeds[index].is_some()) {
                html += &format!(
                    "<label>{verb} at least <input type=\"number\" name=\"{direction}\" min=\"0\" \
                     step=\"any\" data-direction=\"{index}\" autocomplete=\"off\"> MB/s</label>\n"
                );
            }
        }
        html += "</div>\n<details><summary>Each codec</summary>\n";
        for (number, PageCodec { label, family, speeds, .. }) in self.all.iter().enumerate() {
            let (label, family, speeds) = (escape(label), escape(family), json!(speeds));
            html += &format!(
                "<label><input type=\"checkbox\" value=\"{number}\" checked data-label=\"{label}\" \
                 data-family=\"{family}\" data-speeds=\"{speeds}\" autocomplete=\"off\"> {label}</label>\n"
            );
        }
        html + "</details></fieldset>\n"
    }
}
