//! Results files with chosen figures, whose statistics can be worked out by hand.

use serde_json::{Value, json};

use crate::sandbox::{Ended, Sandbox};

impl Sandbox {
    /// One with `results` in `r.json`.
    pub fn with_results(results: &Value) -> Self {
        Self::new().with("r.json", results.to_string())
    }

    /// A command that must succeed, and that prints CSV.
    #[track_caller]
    pub fn csv(&self, arguments: &str) -> Ended {
        self.ltcb(&format!("{arguments} --format csv")).ok()
    }
}

impl Ended {
    #[track_caller]
    pub fn prints_all(self, texts: &[&str]) -> Self {
        texts.iter().fold(self, |ended, text| ended.prints(text))
    }
}

/// `results` with `codec` under another `name`.
pub fn renamed(results: &Value, codec: &str, name: &str) -> Value {
    let text = results.to_string().replace(&json!(codec).to_string(), &json!(name).to_string());
    serde_json::from_str(&text).unwrap()
}

/// Each file is `corpus:name`, its size, and its sizes by the codecs `a` and `b`.
pub fn results(files: &[(&str, u64, [u64; 2])]) -> Value {
    let mut all: Value = serde_json::from_str(include_str!("../golden/results-v1.json")).unwrap();
    let (mut infos, mut rows) = (Vec::new(), Vec::new());
    for (index, (name, bytes, sizes)) in files.iter().enumerate() {
        let (corpus, file) = name.split_once(':').unwrap();
        infos.push(json!({"corpus": corpus, "file": file, "bytes": bytes, "sha256": format!("{index:064}")}));
        for (codec, size) in ["a", "b"].into_iter().zip(sizes) {
            let mut row = all["rows"][0].clone();
            let own = json!({"corpus": corpus, "file": file, "codec": codec, "original_bytes": bytes, "compressed_bytes": size});
            row.as_object_mut().unwrap().extend(own.as_object().unwrap().clone());
            rows.push(row);
        }
    }
    all["codecs"] = ["a", "b"].map(|c| json!({"codec": c, "spec": c, "version": "1"})).into();
    (all["files"], all["rows"]) = (infos.into(), rows.into());
    all
}
