//! Any bytes, read as a manifest, a suite and a source model, are sound or refused with a line.

#![no_main]

use std::path::{Component, Path};

use ltcb_corpus::{Manifest, Seed, SourceModel, text_file};
use ltcb_fuzz::{assert_located, registry, saved};
use ltcb_runner::Suite;
use toml::Value;

const NAME: &str = "input.toml";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (_folder, path) = saved(NAME, bytes);
    let text = match text_file::decode(bytes, &path) {
        Ok(text) => text,
        Err(error) => return assert_located(error, &path, bytes),
    };
    let as_windows_saves = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(as_windows_saves.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(text_file::decode(&utf16, &path).unwrap(), text);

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
    if table.get("programs").is_none_or(only_parses) {
        if let Err(error) = Suite::read(&path, &mut registry()) {
            assert_located(error, &path, bytes);
        }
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

/// Reading a suite runs each program's `version` command, and hashes the paths in the others.
fn only_parses(programs: &Value) -> bool {
    let is_inert = |entry: &Value| entry.is_table() && entry.get("version").is_none();
    programs.as_array().is_some_and(|entries| entries.iter().all(is_inert))
        && !has_string(programs, &|text| text.contains('/'))
}

fn has_string(value: &Value, is_sought: &dyn Fn(&str) -> bool) -> bool {
    match value {
        Value::String(text) => is_sought(text),
        Value::Array(items) => items.iter().any(|item| has_string(item, is_sought)),
        Value::Table(table) => table.values().any(|item| has_string(item, is_sought)),
        _ => false,
    }
}
