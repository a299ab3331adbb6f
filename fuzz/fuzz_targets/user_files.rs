//! Any bytes, read as a manifest, a suite and a source model, are valid or refused with a line.

#![no_main]

use std::path::{Component, Path};

use ltcb_corpus::{Manifest, Seed, SourceModel};
use ltcb_files::TextFile;
use ltcb_fuzz::{assert_located, saved};
use ltcb_results::RunDescription;
use toml::Value;

const NAME: &str = "input.toml";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (_folder, path) = saved(NAME, bytes);
    let text = match TextFile::decode(bytes, &path) {
        Ok(file) => file.text,
        Err(error) => return assert_located(error, &path, bytes),
    };
    let as_windows_saves = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(as_windows_saves.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(TextFile::decode(&utf16, &path).unwrap().text, text);

    match SourceModel::parse(bytes, &path) {
        Ok(model) => check_model(&model),
        Err(error) => assert_located(error, &path, bytes),
    }
    let table = Value::Table(toml::from_str(&text).unwrap_or_default());
    if !has_string(&table, &|text| text.contains(".toml/") && !text.starts_with("input.toml/")) {
        match Manifest::find(path.to_str().unwrap()) {
            Ok(manifest) => check_manifest(&manifest),
            Err(error) => assert_located(error, &path, bytes),
        }
    }
    if let Err(error) = RunDescription::read_suite(&path) {
        assert_located(error, &path, bytes);
    }
});

fn check_model(model: &SourceModel) {
    let entropy = model.entropy();
    assert!(entropy.bpc.is_finite() && entropy.bpc >= 0.0, "{entropy:?}");
    assert!((entropy.stationary.iter().sum::<f64>() - 1.0).abs() < 1e-6, "{entropy:?}");
    let mut walk = model.walk(Seed::FIRST);
    assert_eq!(walk.by_ref().take(100).count(), 100);
    assert!(walk.information().is_finite());
}

fn check_manifest(manifest: &Manifest) {
    assert!(!manifest.members().is_empty());
    for member in manifest.members() {
        let mut parts = Path::new(member.name()).components();
        assert!(parts.all(|part| matches!(part, Component::Normal(_))), "{}", member.name());
    }
}

fn has_string(value: &Value, is_sought: &dyn Fn(&str) -> bool) -> bool {
    match value {
        Value::String(text) => is_sought(text),
        Value::Array(items) => items.iter().any(|item| has_string(item, is_sought)),
        Value::Table(table) => table.values().any(|item| has_string(item, is_sought)),
        _ => false,
    }
}
