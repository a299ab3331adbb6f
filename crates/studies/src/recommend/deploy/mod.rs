//! How to use a codec outside ltcb, with the window, checksum and framing that were measured.

mod template;

use ltcb_codec::{SpecText, StageText};

use self::template::{LANGUAGES, Values};

/// The flags that say what the data is, and whether each takes a value.
const DATA_FLAGS: [(&str, bool); 6] = [
    ("--corpus", true),
    ("--exclude", true),
    ("--split", true),
    ("--block-size", true),
    ("--unpack", false),
    ("--no-unpack", false),
];

/// The commands and the code that do what a spec does.
pub struct Deployment {
    spec: String,
    /// The size in `trained=SIZE`.
    trained: Option<String>,
    family: String,
    /// `None` if only ltcb is known to honour the spec.
    settings: Option<Settings>,
}

struct Settings {
    level: i32,
    is_extreme: bool,
    /// A branch converter just before `xz`, which has its own.
    filter: Option<String>,
    /// The other transforms.
    transforms: Vec<StageText>,
}

impl Settings {
    fn of(SpecText { mut transforms, codec }: SpecText) -> Option<Self> {
        let is_known = |(key, value): &(String, String)| {
            matches!((&**key, &**value), ("trained", _) | ("extreme", "on") | ("threads", "1"))
        };
        let is_filter =
            |stage: &mut StageText| codec.name == "xz" && matches!(&*stage.name, "x86" | "arm64");
        let filter = transforms.pop_if(is_filter).map(|stage| stage.name);
        let level = codec.level.or(match &*codec.name {
            "zstd" => Some(3),
            "lz4" | "snappy" => Some(1),
            "xz" => Some(6),
            _ => None,
        })?;
        let is_extreme = codec.value("extreme").is_some();
        codec.pairs.iter().all(is_known).then_some(Self { level, is_extreme, filter, transforms })
    }
}

impl Deployment {
    /// `spec` is a label, such as `zstd:3,trained=110K`.
    pub fn of(spec: &str) -> Self {
        let text = SpecText::from_label(spec);
        let codec = text.as_ref().map(|text| &text.codec);
        Self {
            spec: spec.into(),
            trained: codec.and_then(|codec| codec.value("trained")).map(Into::into),
            family: codec.map(|codec| codec.name.clone()).unwrap_or_default(),
            settings: text.and_then(Settings::of),
        }
    }

    /// The command to run once, if there is a dictionary to train. It fails if that exists.
    ///
    /// `data_arguments` are the user's paths and flags, unquoted. After `--`, all are paths.
    pub fn setup(&self, data_arguments: &[String]) -> Option<String> {
        self.trained.as_ref()?;
        let mut words = vec!["ltcb".to_owned(), "train".into()];
        let (mut arguments, mut only_paths) = (data_arguments.iter(), false);
        while let Some(argument) = arguments.next() {
            let name = argument.split('=').next();
            match DATA_FLAGS.iter().find(|(flag, _)| !only_paths && name == Some(flag)) {
                Some((flag, true)) if flag == argument => match arguments.next() {
                    Some(value) if value.starts_with('-') => words.push(format!("{flag}={value}")),
                    value => words.extend([argument].into_iter().chain(value).cloned()),
                },
                None if argument == "--" && !only_paths => only_paths = true,
                None if argument.starts_with('-') => words.push(format!("./{argument}")),
                _ => words.push(argument.clone()),
            }
        }
        // Only a NUL cannot be quoted, and no argument can hold one.
        let start = shlex::try_join(words.iter().map(String::as_str)).ok()?;
        Some(format!("{start} --codec {} --out {}", self.spec, self.dictionary()))
    }

    /// A shell command that compresses FILE to a new file, and keeps FILE.
    pub fn command(&self) -> String {
        let dictionary = self.dictionary();
        match (self.tool(), &self.trained) {
            (Some(tool), None) => format!("{tool} FILE"),
            (Some(tool), Some(_)) if matches!(&*self.family, "zstd" | "lz4" | "lz4fast") => {
                format!("{tool} -D {dictionary} FILE")
            }
            (_, Some(size)) => {
                let spec = self.spec.replace(&format!("trained={size}"), "dictionary=mine");
                format!(
                    "ltcb compress --dictionary mine {dictionary} --codec {spec} FILE FILE.ltcb"
                )
            }
            (None, None) => {
                // These endings get the codec's own format, with no container around it.
                let ending = match &*self.family {
                    _ if self.spec.contains('+') || self.spec.contains("raw=") => "ltcb",
                    "zlib-rs" => "gz",
                    "snappy" => "sz",
                    family @ ("lzfse" | "zxc") => family,
                    _ => "ltcb",
                };
                format!("ltcb compress --codec {} FILE FILE.{ending}", self.spec)
            }
        }
    }

    /// Each language's name and its code, where there is a well-known binding. The code defines
    /// `pack` and `unpack`, for one message.
    pub fn code(&self) -> Vec<(&'static str, String)> {
        let Some(Settings { level, is_extreme, filter, transforms }) = &self.settings else {
            return Vec::new();
        };
        let (family, level) = match &*self.family {
            "lz4fast" => ("lz4", 1 - level),
            family => (family, *level),
        };
        let conditions = [
            self.trained.as_ref().map(|_| "trained"),
            is_extreme.then_some("extreme"),
            filter.as_deref(),
        ];
        let conditions = Vec::from_iter(conditions.into_iter().flatten());
        let values = Values { level, dictionary: &self.dictionary(), conditions: &conditions };
        let code = |language| Some((language, values.code(language, transforms, family)?));
        LANGUAGES.into_iter().filter_map(code).collect()
    }

    /// A sentence, if older versions are known to do worse or to lack something.
    pub fn least_versions(&self) -> Option<String> {
        let Settings { level, filter, .. } = self.settings.as_ref()?;
        let sentence = match (&*self.family, level, &self.trained) {
            ("lz4", 2, _) => "Use lz4 1.10.0 or later: before it, level 2 is the same as level 1.",
            ("lz4" | "lz4fast", _, Some(_)) => {
                "Use lz4 1.10.0 or later: before it, its library may lack the calls for a dictionary."
            }
            ("zstd", 16.., _) => {
                "Use a zstd as new as the one in `ltcb codecs`: at this level 1.5.4 writes up to 8% more."
            }
            ("xz", ..) if filter.as_deref() == Some("arm64") => {
                "Use xz 5.4.0 or later, also to decompress: it is the first with the ARM64 filter."
            }
            _ => return None,
        };
        Some(sentence.into())
    }

    /// Families train dictionaries of different kinds, so each has a name of its own.
    fn dictionary(&self) -> String {
        format!("{}.dict", self.family)
    }

    fn tool(&self) -> Option<String> {
        let Settings { level, is_extreme, filter, transforms } = self.settings.as_ref()?;
        let extreme = if *is_extreme { "e" } else { "" };
        Some(match (&*self.family, filter) {
            _ if !transforms.is_empty() => return None,
            ("zstd", _) => match level {
                ..0 => format!("zstd --single-thread --fast={}", level.unsigned_abs()),
                0..20 => format!("zstd --single-thread -{level}"),
                20.. => format!("zstd --single-thread --ultra -{level}"),
            },
            ("lz4fast", _) if *level > 1 => format!("lz4 -m --fast={}", level - 1),
            ("lz4" | "lz4fast", _) => format!("lz4 -m -{level}"),
            ("brotli", _) => format!("brotli -q {level} -w 24"),
            ("xz", None) => format!("xz -k -T1 -{level}{extreme}"),
            ("xz", Some(filter)) => format!("xz -k -T1 --{filter} --lzma2=preset={level}{extreme}"),
            ("glz", _) => format!("glz -k -T1 -{level}"),
            ("bzip2", _) => format!("bzip2 -k -{level}"),
            ("gzip", _) => format!("gzip -k -n -{level}"),
            ("libdeflate", _) => format!("libdeflate-gzip -k -{level}"),
            _ => return None,
        })
    }
}
