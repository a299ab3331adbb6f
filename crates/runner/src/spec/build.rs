//! From a checked spec to a codec that runs.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ltcb_codec::{Codec, Key, Params, Stage, StageText, Transform};
use ltcb_corpus::Input;
use ltcb_results::{RunDescription, Settings};

use super::registry::Registry;
use super::{Kind, Spec};
use crate::dictionary::{Data, FoldsCache, Training};
use crate::error::{Error, Result};
use crate::library::LibraryCodec;
use crate::messages::Cutting;

const UNTRAINED: &str = "`trained` needs the files of a run. Make a dictionary with `ltcb train`, and \
                         give it with `--dictionary NAME FILE` and `dictionary=NAME`";

impl Registry {
    /// Builds a spec that has no external program, to run in this process.
    pub fn build(&self, spec: &Spec) -> Result<Box<dyn Codec>> {
        self.build_with_program(spec, 0, None)
    }

    /// The parameters of each built-in stage of `spec`.
    pub fn params(&self, spec: &Spec) -> Result<Vec<Params>> {
        let params = spec.stages.iter().map(|stage| Ok(self.params_of(stage)?.1));
        params.collect::<Result<_, _>>().map_err(refusal(spec))
    }

    /// What `spec` asks to be trained, if it has `trained=SIZE`.
    pub fn training(&self, spec: &Spec) -> Option<Training> {
        let (family, params) = self.params_of(spec.stages.last()?).ok()?;
        let (trainer, max_bytes) = family.trainer.zip(params.trained_size())?;
        Some(Training { family: family.name, trainer, max_bytes })
    }

    /// The largest file that any codec of `description` takes. None if one takes any size, or if a
    /// spec is wrong, which planning reports.
    pub fn largest_file(&self, description: &RunDescription) -> Option<u64> {
        let specs = self.parse_all(&Vec::from_iter(description.specs())).ok()?;
        let cutting = Cutting::new(&description.settings.resolved());
        let limit = |spec: Spec| {
            let spec = self.with_defaults_of_run(spec, &description.settings);
            let limit = self.build(&spec).ok()?.input_limit();
            (limit < cutting.block_size.unwrap_or(u64::MAX) && !cutting.at_lines).then_some(limit)
        };
        let limits = specs.into_iter().map(limit).collect::<Option<Vec<_>>>()?;
        limits.into_iter().max().filter(|_| description.programs().next().is_none())
    }

    /// Gives each spec that trains dictionaries one for each fold of `inputs`.
    pub(crate) fn train_in_folds(
        &self,
        specs: &mut [Spec],
        inputs: &[Input],
        settings: &Settings,
    ) -> Result<()> {
        let mut cache = FoldsCache::default();
        let copy = |input: &Input, output: &mut dyn Write| self.copy(input, output);
        for spec in specs {
            if let Some(training) = self.training(spec) {
                let folds = cache
                    .folds(training, inputs, Data { copy: &copy, settings })
                    .map_err(refusal(spec))?;
                spec.kind = Kind::Trained(folds);
            }
        }
        Ok(())
    }

    /// One dictionary from all of `inputs`, to deploy. `settings` say how they are cut into messages.
    pub fn train(
        &self,
        training: Training,
        inputs: &[Input],
        settings: &Settings,
    ) -> Result<Vec<u8>> {
        let copy = |input: &Input, output: &mut dyn Write| self.copy(input, output);
        let trained = training.on_all(inputs, Data { copy: &copy, settings });
        trained.map_err(|cause| Error::Spec { spec: training.family.into(), cause })
    }

    /// The least that a decoder must be told of a built-in `spec`.
    pub(crate) fn for_decoding(&self, spec: &Spec) -> Result<String> {
        let stage = |stage: &StageText| {
            let mut stage = stage.clone();
            if let Some(model) = spec.model().filter(|_| stage.name == spec.codec_name()) {
                return Ok(format!("{}:{}={}", stage.name, Key::MODEL, model.stored_name()));
            }
            let dictionary = stage.pairs.iter_mut().find(|(key, _)| key == Key::DICTIONARY.name);
            let stored = dictionary.zip(spec.given_dictionary());
            let has_dictionary = stored.map(|(pair, file)| pair.1 = file.stored_name().into());
            let (family, params) = self.params_of(&stage)?;
            // Without its frame, a format no longer describes itself.
            let is_raw = params.switch("raw").unwrap_or(false);
            let describes_itself = family.self_describing && !is_raw && has_dictionary.is_none();
            Ok(if describes_itself { family.name.into() } else { params.to_string() })
        };
        let stages = spec.stages.iter().map(stage).collect::<Result<Vec<_>, _>>();
        Ok(stages.map_err(refusal(spec))?.join("+"))
    }

    /// Builds `spec` with the dictionary of `fold`, and with `program` as its last stage if it ends in one.
    pub(crate) fn build_with_program(
        &self,
        spec: &Spec,
        fold: usize,
        program: Option<Box<dyn Codec>>,
    ) -> Result<Box<dyn Codec>> {
        let add_stage = |rest: Option<Box<dyn Codec>>, stage: &StageText| {
            let (family, mut params) = self.params_of(stage)?;
            match spec.dictionaries().get(fold).filter(|_| rest.is_none()) {
                Some(dictionary) => params = params.with_dictionary(dictionary.read()?),
                None if params.trained_size().is_some() => return Err(UNTRAINED.into()),
                None => {}
            }
            if let Some(model) = spec.model().filter(|_| rest.is_none()) {
                params = params.with_model(model.as_model());
            }
            match ((family.build)(&params).map_err(|error| error.to_string())?, rest) {
                (Stage::Codec(codec), None) => Ok(Some(codec)),
                (Stage::Transform(transform), Some(rest)) => {
                    Ok(Some(Box::new(Chain { transform, rest, transformed: Mutex::default() })))
                }
                _ => Err(format!("{} cannot stand there", stage.name)),
            }
        };
        let library =
            spec.library().map(|library| Box::new(LibraryCodec::new(library.clone())) as _);
        let built = spec.stages.iter().rev().try_fold(program.or(library), add_stage);
        built.and_then(|codec| codec.ok_or("it has no stages".into())).map_err(refusal(spec))
    }
}

fn refusal(spec: &Spec) -> impl Fn(String) -> Error {
    |cause| Error::Spec { spec: spec.label.clone(), cause }
}

/// A transform and all that follows it, as one codec.
struct Chain {
    transform: Box<dyn Transform>,
    rest: Box<dyn Codec>,
    /// Kept between calls, as the harness keeps its own buffers.
    transformed: Mutex<Vec<u8>>,
}

impl Chain {
    fn buffer(&self) -> MutexGuard<'_, Vec<u8>> {
        let mut buffer = self.transformed.lock().unwrap_or_else(PoisonError::into_inner);
        buffer.clear();
        buffer
    }
}

impl Codec for Chain {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> ltcb_codec::Result<()> {
        let mut transformed = self.buffer();
        self.transform.forward(input, &mut transformed, &*self.rest)?;
        self.rest.compress(&transformed, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> ltcb_codec::Result<()> {
        let mut transformed = self.buffer();
        self.rest.decompress(input, &mut transformed, self.transform.forward_bound(limit))?;
        self.transform.inverse(&transformed, output, limit)
    }

    fn compress_threads(&self) -> usize {
        self.rest.compress_threads()
    }

    fn decompress_threads(&self) -> usize {
        self.rest.decompress_threads()
    }
}
