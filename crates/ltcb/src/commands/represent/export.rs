//! The chosen files as a new corpus.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ltcb_corpus::{Cache, Input, Manifest, sha256_file};
use ltcb_runner::{FileInfo, Results};

use super::Names;
use crate::exit::usage;

pub fn check_folder(folder: &Path, force: bool) -> Result<()> {
    let name = folder.display();
    match fs::read_dir(folder).map(|mut entries| entries.next().is_some()) {
        Ok(true) if !force => {
            Err(usage(format_args!("{name} is not empty: pass --force to write into it")))
        }
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(usage(format_args!("cannot export to {name}: {error}")))
        }
        _ => Ok(()),
    }
}

/// Results hold no paths, so this looks in the cache and at what the run's command line named,
/// from here and from the results file's folder. The checksum decides.
pub fn locate(
    chosen: &[&FileInfo],
    results: &Results,
    results_path: &Path,
    cache: &Cache,
) -> Vec<Input> {
    let bases = [Path::new(""), results_path.parent().unwrap_or(results_path)];
    let words =
        results.run.command.iter().map(|word| word.strip_prefix("--corpus=").unwrap_or(word));
    let mut places: Vec<PathBuf> =
        words.flat_map(|word| bases.map(|base| base.join(word))).collect();
    let manifests = places.iter().filter(|place| place.extension().is_some_and(|e| e == "toml"));
    let corpora =
        manifests.filter_map(|path| path.to_str()).chain(chosen.iter().map(|file| &*file.corpus));
    let cached: Vec<_> =
        corpora.flat_map(Manifest::find).map(|manifest| cache.folder(&manifest)).collect();
    places.extend(cached);

    let find = |file: &&FileInfo| {
        let is_it = |path: &PathBuf| {
            path.metadata().is_ok_and(|found| found.is_file() && found.len() == file.bytes)
                && sha256_file(path).is_ok_and(|sha256| sha256 == file.sha256)
        };
        let path =
            places.iter().flat_map(|place| [place.join(&file.file), place.clone()]).find(is_it)?;
        let FileInfo { corpus, file: name, bytes, sha256, md5, sha1, .. } = (*file).clone();
        Some(Input { corpus, name, path, bytes, sha256, md5, sha1 })
    };
    chosen.iter().filter_map(find).collect()
}

/// Returns the manifest's path.
pub fn write(
    folder: &Path,
    chosen: &[&FileInfo],
    inputs: &[Input],
    names: Names,
) -> Result<PathBuf> {
    ensure!(!chosen.is_empty(), "no group has a typical file, so there is nothing to export");
    let member = |file: &&FileInfo| {
        let name = names.get(file);
        let input = inputs.iter().find(|input| input.sha256 == file.sha256).with_context(|| {
            format!("cannot export {name}: it has moved or changed; try from the folder where the run was started")
        })?;
        Ok(Input { name, ..input.clone() })
    };
    let members = chosen.iter().map(member).collect::<Result<Vec<_>>>()?;
    let description = "The most typical file of each group, by ltcb represent";
    Ok(ltcb_corpus::export(folder, "typical", description, &members)?)
}
