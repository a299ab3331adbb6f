//! The files that make a model, and the hash that names it.

use std::fs;
use std::path::{Path, PathBuf};

use ltcb_codec::ModelFolder;
use ltcb_files::{FileError, sha256_file, sha256_hex};

use super::shape::Shape;

/// The file that gives a model's shape.
pub const CONFIG: &str = "config.json";
pub const TOKENIZER: &str = "tokenizer.json";

/// What specs call the default model.
pub const DEFAULT_NAME: &str = "smollm2-135m";
/// Its repository.
pub const DEFAULT_REPOSITORY: &str = "HuggingFaceTB/SmolLM2-135M";
/// Its commit.
pub const DEFAULT_REVISION: &str = "93efa2f097d58c2a74874c7e644dbc9b0cee75a2";
/// Its files in the order of their names, each with its size and SHA-256.
pub const DEFAULT_FILES: [(&str, u64, &str); 3] = [
    (CONFIG, 704, "1d556eab73b69c7f11f64c557a2f9c6f440bd4c6b89bb2584a6b498c92603843"),
    (
        "model.safetensors",
        269_060_552,
        "80521b40281d6ce74e35c9282c22539e75aa0ac8578892b2a59955ef78d55da1",
    ),
    (TOKENIZER, 2_104_556, "9ca9acddb6525a194ec8ac7a87f24fbba7232a9a15ffa1af0c1224fcd888e47c"),
];

/// The default model, as it would be in `folder`.
pub fn default_model(folder: PathBuf) -> ModelFolder {
    of_files(folder, &DEFAULT_FILES.map(|(_, bytes, sha256)| (bytes, sha256.into())))
}

/// Whether a file of this name is part of a model. No other is read.
pub fn is_part_of_model(name: &str) -> bool {
    let is_weights = name.starts_with("model") && name.ends_with(".safetensors");
    [CONFIG, TOKENIZER].contains(&name) || is_weights && !name.contains('/')
}

/// Refuses the model in `folder` unless it has the Llama shape. This reads only its [`CONFIG`].
pub fn check_shape(folder: &Path) -> Result<(), FileError> {
    Shape::read(&folder.join(CONFIG)).map(drop)
}

/// Checks the shape of the model in `folder`, and hashes its files.
pub fn identify(folder: &Path) -> Result<ModelFolder, FileError> {
    check_shape(folder)?;
    let mut paths = weight_files(folder)?;
    paths.insert(0, folder.join(CONFIG));
    paths.push(folder.join(TOKENIZER));
    let hash = |path: &PathBuf| {
        let bytes = fs::metadata(path).map_err(FileError::of(path))?.len();
        Ok((bytes, sha256_file(path).map_err(FileError::of(path))?))
    };
    Ok(of_files(folder.into(), &paths.iter().map(hash).collect::<Result<Vec<_>, _>>()?))
}

fn of_files(path: PathBuf, files: &[(u64, String)]) -> ModelFolder {
    let hashes = String::from_iter(files.iter().map(|(_, sha256)| sha256.as_str()));
    let bytes = files.iter().map(|(bytes, _)| bytes).sum();
    ModelFolder { path, bytes, sha256: sha256_hex(hashes.as_bytes()) }
}

pub fn weight_files(folder: &Path) -> Result<Vec<PathBuf>, FileError> {
    let entries = fs::read_dir(folder).map_err(FileError::of(folder))?;
    let mut names =
        Vec::from_iter(entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()));
    names.retain(|name| is_part_of_model(name) && name != CONFIG && name != TOKENIZER);
    names.sort();
    match names.is_empty() {
        true => Err(FileError::new(
            folder,
            "it has no model.safetensors, and no other kind of weights is read",
        )),
        false => Ok(names.iter().map(|name| folder.join(name)).collect()),
    }
}
