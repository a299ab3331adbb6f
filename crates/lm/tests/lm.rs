//! The codec, on models that the tests generate.

#![allow(clippy::unwrap_used)]

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use ltcb_codec::{Codec, Error, Family, ModelFolder, Result, Stage};
use ltcb_lm::{FAMILIES, identify};
use ltcb_testkit::{TinyModel, check_codec, check_framing, noise, prose};

fn build(model: &ModelFolder) -> Result<Box<dyn Codec>> {
    let params = FAMILIES[0].params(None, &[("threads", "1")]).unwrap().with_model(model.clone());
    let Stage::Codec(codec) = (FAMILIES[0].build)(&params)? else { panic!() };
    Ok(codec)
}

fn codec(tiny: &TinyModel) -> Box<dyn Codec> {
    edited(tiny, |_| ()).unwrap()
}

fn edited(tiny: &TinyModel, edit: impl Fn(&Path)) -> Result<Box<dyn Codec>> {
    let folder = tempfile::tempdir().unwrap();
    tiny.write(folder.path());
    edit(folder.path());
    build(&identify(folder.path()).map_err(Error::failed)?)
}

fn replace(path: &Path, old: &[u8], new: &[u8]) {
    let bytes = fs::read(path).unwrap();
    let at = bytes.windows(old.len()).position(|part| part == old).unwrap();
    fs::write(path, [&bytes[..at], new, &bytes[at + old.len()..]].concat()).unwrap();
}

fn round_trip(codec: &dyn Codec, original: &[u8]) -> Vec<u8> {
    let (mut stream, mut restored) = (Vec::new(), Vec::new());
    codec.compress(original, &mut stream).unwrap();
    codec.decompress(&stream, &mut restored, u64::MAX).unwrap();
    assert!(restored == original);
    stream
}

#[test]
fn it_keeps_the_contract() {
    static MODEL: LazyLock<ModelFolder> = LazyLock::new(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("tiny-model");
        TinyModel::SMALLEST.write(&folder);
        identify(&folder).unwrap()
    });
    let family = Family::new("lm", "", String::new, |_| build(&MODEL).map(Stage::Codec));
    check_codec(&family, None, &[]);
    check_framing(&family, None, &[]);
}

#[test]
fn noise_grows_by_a_header_and_a_repeat_beyond_the_window_costs_little() {
    let (codec, text) = (codec(&TinyModel::SMALLEST), prose(1, 6000));
    assert_eq!(round_trip(&*codec, &noise(1, 1000)).len(), 1008);
    let [once, twice] = [1, 2].map(|times| round_trip(&*codec, &text.repeat(times)).len());
    assert!(once < 3500 && twice < once + once / 10, "{once}, {twice}");
}

#[test]
fn noise_within_a_text_grows_by_under_one_percent() {
    let (codec, text) = (codec(&TinyModel::SMALLEST), prose(1, 6000));
    let mixed = [&text[..2000], &noise(1, 3000), &text[2000..], &noise(2, 2000)].concat();
    let [plain, mixed] = [&text, &mixed].map(|original| round_trip(&*codec, original).len());
    assert!(mixed < plain + 5050, "{plain}, {mixed}");
}

/// Never write these files again.
#[test]
fn version_1_decodes() {
    let odd = b"<s>\r\n\x00\xff\xc3\xa9";
    for (name, tiny, original) in [
        ("stored", TinyModel::SMALLEST, noise(1, 40)),
        ("one-part", TinyModel::SMALLEST, [&prose(1, 1500), &odd[..], &prose(1, 900)].concat()),
        ("stretch", TinyModel::SMALLEST, [prose(1, 1500), noise(2, 200), prose(1, 300)].concat()),
        ("wider", TinyModel::WIDER, [&prose(2, 900), &odd[..]].concat()),
        ("two-parts", TinyModel::SMALLEST, prose(3, 701).repeat(111)),
        ("four-parts", TinyModel::SMALLEST, prose(4, 701).repeat(221)),
    ] {
        let path = format!("{}/tests/golden/1-{name}.lm", env!("CARGO_MANIFEST_DIR"));
        let mut restored = Vec::new();
        codec(&tiny).decompress(&fs::read(path).unwrap(), &mut restored, u64::MAX).unwrap();
        assert!(restored == original, "{name}");
    }
}

#[test]
fn a_stream_says_which_model_it_needs() {
    let stream = round_trip(&*codec(&TinyModel::SMALLEST), b"a text");
    let hash = String::from_iter(stream[1..5].iter().map(|byte| format!("{byte:02x}")));
    let error = codec(&TinyModel::WIDER).decompress(&stream, &mut Vec::new(), 99).unwrap_err();
    assert!(matches!(&error, Error::Lacks { needed, .. } if needed.ends_with(&hash)), "{error}");
}

#[test]
fn a_model_that_cannot_be_run_is_refused_with_the_cause() {
    for (file, old, new, message) in [
        ("config.json", "llama", "gpt2", "model_type is `gpt2`"),
        ("config.json", "{", r#"{"attention_bias":true,"#, "attention_bias"),
        ("config.json", "{", r#"{"hidden_act":"gelu","#, "`gelu`"),
        ("config.json", "{", r#"{"rope_scaling":{"type":"yarn"},"#, "`yarn`"),
        ("config.json", "heads\":2", "heads\":0", "do not fit together"),
        ("config.json", "size\":56", "size\":57", "is [56, 48], and config.json makes it [57, 48]"),
        ("config.json", "layers\":1", "layers\":2", "lack model.layers.1."),
        ("config.json", "\"hidden_size", "\"width", "missing field `hidden_size`"),
        ("model.safetensors", "\"BF16\"", " \"I16\"", "is I16"),
        ("model.safetensors", "]}}", "]}}x", "no whole safetensors file"),
        ("tokenizer.json", "\"vocab", "\"words", "missing field `vocab`"),
    ] {
        let edit = |folder: &Path| replace(&folder.join(file), old.as_bytes(), new.as_bytes());
        let error = edited(&TinyModel::SMALLEST, edit).err().unwrap().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn files_that_changed_after_they_were_hashed_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    TinyModel::SMALLEST.write(folder.path());
    let model = identify(folder.path()).unwrap();
    replace(&folder.path().join("config.json"), b"1000", b"2000");
    assert!(build(&model).err().unwrap().to_string().contains("have changed"));
}

#[test]
fn weights_that_overflow_still_give_a_round_trip() {
    for number in [f32::INFINITY, f32::NAN, 1e30] {
        let spoil = |folder: &Path| {
            let path = folder.join("model.safetensors");
            let mut bytes = fs::read(&path).unwrap();
            let end = bytes.len();
            bytes[end - 2..].copy_from_slice(&number.to_le_bytes()[2..]);
            fs::write(path, bytes).unwrap();
        };
        round_trip(&*edited(&TinyModel::SMALLEST, spoil).unwrap(), &prose(1, 300).repeat(4));
    }
}
