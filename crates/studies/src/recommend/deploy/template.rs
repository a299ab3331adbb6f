//! Fills in the code in `templates/`.
//!
//! A template has a section for each language, under a line such as `== C`. That line or any other
//! may start with a condition, such as `[trained] ` or `[!trained] `. Words such as `$LEVEL` are
//! replaced.

use ltcb_codec::StageText;

pub const LANGUAGES: [&str; 3] = ["C", "Python", "Rust"];

macro_rules! templates {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("templates/", $name, ".txt")))),*]
    };
}

const CODECS: &[(&str, &str)] =
    templates!("brotli" "bzip2" "gzip" "libdeflate" "lz4" "snappy" "xz" "zlib-rs" "zstd");
const TRANSFORMS: &[(&str, &str)] = templates!("bitshuffle" "delta" "shuffle");
const CHAIN: &str = include_str!("templates/chain.txt");

pub struct Values<'a> {
    pub level: i32,
    pub dictionary: &'a str,
    pub conditions: &'a [&'a str],
}

impl Values<'_> {
    /// `None` unless every stage has code in this language.
    pub fn code(&self, language: &str, transforms: &[StageText], family: &str) -> Option<String> {
        let named = |templates: &[(&str, &str)], name: &str| {
            self.section(templates.iter().find(|(known, _)| *known == name)?.1, language)
        };
        let mut code = named(CODECS, family)?
            .replace("$LEVEL", &self.level.to_string())
            .replace("$DICTIONARY", self.dictionary)
            .replace("$BYTES", if transforms.is_empty() { "" } else { "_bytes" });
        if transforms.is_empty() {
            return Some(code);
        }

        let (mut steps, mut functions) = (Vec::new(), String::new());
        for stage in transforms {
            let width: u32 = stage.value("width")?.parse().ok()?;
            if stage.name == "delta" && ![1, 2, 4, 8].contains(&width) {
                return None;
            }
            let step = format!("{}{width}", stage.name);
            if !steps.contains(&step) {
                functions += &format!("\n{}", named(TRANSFORMS, &stage.name)?)
                    .replace("$WIDTH", &width.to_string())
                    .replace("$BITS", &width.saturating_mul(8).to_string());
            }
            steps.push(step);
        }
        let undoing = Vec::from_iter(steps.iter().rev().map(|step| format!("un{step}")));
        code += &format!("\n{}", self.section(CHAIN, language)?)
            .replace("$FUNCTIONS\n", &functions)
            .replace("$STEPS", &steps.join(", "))
            .replace("$UNDOING", &undoing.join(", "));
        Some(code)
    }

    fn section(&self, template: &str, language: &str) -> Option<String> {
        let mut lines = template.lines().map(|line| {
            let condition = line.strip_prefix('[').and_then(|line| line.split_once("] "));
            condition.map_or((true, line), |(name, rest)| match name.strip_prefix('!') {
                Some(name) => (!self.conditions.contains(&name), rest),
                None => (self.conditions.contains(&name), rest),
            })
        });
        lines.find(|(holds, line)| *holds && line.strip_prefix("== ") == Some(language))?;
        let lines = lines.take_while(|(_, line)| !line.starts_with("== "));
        Some(lines.filter(|(holds, _)| *holds).flat_map(|(_, line)| [line, "\n"]).collect())
    }
}
