use std::process::ExitCode;

use anyhow::Result;
use ltcb_corpus::{Cache, Input, Manifest};
use ltcb_studies::{corpora, counted};

use crate::exit::{self, note};
use crate::options::FormatOption;
use crate::progress::Transfers;
use crate::streams;

/// List, fetch, verify and find corpora
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb corpus list
  ltcb corpus fetch canterbury
  ltcb corpus path canterbury")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the built-in corpora, or the members of one corpus
    #[command(after_help = "Example:\n  ltcb corpus list calgary")]
    List {
        /// A built-in corpus, or your own manifest
        name: Option<String>,
        #[command(flatten)]
        format: FormatOption,
    },
    /// Download and verify whatever the cache lacks
    #[command(after_help = "Example:\n  ltcb corpus fetch canterbury calgary")]
    Fetch {
        /// Built-in corpora, or your own manifests
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    /// Check cached files against every known checksum, and change nothing
    #[command(after_help = "Example:\n  ltcb corpus verify canterbury")]
    Verify {
        /// Built-in corpora, or your own manifests [default: all that are cached]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
    },
    /// Print the folder that holds a corpus's files
    #[command(after_help = "Example:\n  ltcb corpus path canterbury")]
    Path {
        /// A built-in corpus, or your own manifest [default: the cache itself]
        name: Option<String>,
    },
}

pub fn run(args: &Args, cache: &Cache) -> Result<ExitCode> {
    let transfers = Transfers::default();
    match &args.action {
        Action::List { name: None, format } => {
            format.print(&[corpora::list(&Manifest::builtin()?, cache)])?
        }
        Action::List { name: Some(name), format } => {
            format.print(&[corpora::members(&Manifest::find(name)?)])?
        }
        Action::Fetch { names } => {
            return check_each(&find(names)?, |corpus| cache.fetch(corpus, &transfers));
        }
        Action::Verify { names } => {
            let mut manifests = find(names)?;
            if names.is_empty() {
                manifests = Manifest::builtin()?;
                manifests.retain(|manifest| has_any_member(cache, manifest));
                if manifests.is_empty() {
                    note("No corpus is in the cache.");
                }
            }
            return check_each(&manifests, |corpus| cache.verify(corpus, &transfers));
        }
        Action::Path { name } => {
            let manifest = name.as_deref().map(Manifest::find).transpose()?;
            let folder =
                manifest.as_ref().map_or(cache.root().into(), |corpus| cache.folder(corpus));
            if let Some(absent) = manifest.filter(|manifest| !has_any_member(cache, manifest)) {
                exit::warn(&format!("{} has not been fetched yet", absent.name()));
            }
            let line = [folder.as_os_str().as_encoded_bytes(), b"\n"].concat();
            streams::print(|stdout| stdout.write_all(&line))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn find(names: &[String]) -> Result<Vec<Manifest>> {
    Ok(names.iter().map(|name| Manifest::find(name)).collect::<Result<_, _>>()?)
}

/// Whether any member is there, sound or not.
fn has_any_member(cache: &Cache, manifest: &Manifest) -> bool {
    let folder = cache.folder(manifest);
    manifest.members().iter().any(|member| folder.join(member.name()).exists())
}

/// One corpus's failure does not stop the next.
fn check_each(
    manifests: &[Manifest],
    check: impl Fn(&Manifest) -> ltcb_corpus::Result<Vec<Input>>,
) -> Result<ExitCode> {
    let mut all_are_sound = true;
    for manifest in manifests {
        match check(manifest) {
            Ok(inputs) => {
                let (name, files) = (manifest.name(), counted(inputs.len(), "file"));
                let bytes: u64 = inputs.iter().map(|input| input.bytes).sum();
                streams::print(|out| writeln!(out, "{name}: ok, {files}, {bytes} bytes"))?;
            }
            Err(error) if error.is_usage() => return Err(error.into()),
            Err(error) => {
                note(format_args!("error: {:#}", anyhow::Error::from(error)));
                all_are_sound = false;
            }
        }
    }
    Ok(exit::status(all_are_sound))
}
