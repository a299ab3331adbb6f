//! Which codec measures for which of the papers' programs.

pub struct Coder {
    pub spec: String,
    /// The program that it only stands in for. None if it has that program's method and format.
    pub stands_in_for: Option<String>,
}

/// Each writes the format of the program, by the same method.
const EQUIVALENT_CODECS: &[(&str, &str)] = &[
    ("pack", "pack"),
    ("compress", "compress"),
    ("compress 4.3d", "compress"),
    ("gzip", "gzip"),
    ("gzip 1.3.5 -9", "gzip:9"),
    ("bzip2 1.0.2 -9", "bzip2:9"),
    ("Uncompressed", "store"),
];

/// Each is another program of the same kind.
const STAND_INS: &[(&str, &str)] = &[
    ("DMC", "dmc"),
    ("bred", "bred"),
    ("PPMC", "ppmc"),
    ("ppmC-896", "ppmc"),
    ("GLZA", "glz"),
    ("GLZA v0.4", "glz"),
    ("GLZA v0.4 -m100", "glz:cost=100"),
    ("PPMd", "ppmd:order=16,mem=256M"),
    ("PPMd -o10", "ppmd:order=10,mem=256M"),
    ("ppmd J -m256 -o10 -r1", "ppmd:order=10,mem=256M"),
    ("paq8h -7", "cm"),
    ("fpaq0", "order0"),
];

pub fn coder(program: &str) -> Result<Coder, String> {
    let spec = |list: &[(&str, &str)]| {
        list.iter().find(|(name, _)| *name == program).map(|(_, spec)| (*spec).to_owned())
    };
    let same = spec(EQUIVALENT_CODECS).map(|spec| Coder { spec, stands_in_for: None });
    same.or_else(|| Some(Coder { spec: spec(STAND_INS)?, stands_in_for: Some(program.into()) }))
        .ok_or_else(|| format!("ltcb does not have {program}"))
}

/// A row of the paper on pre-processing. Its dictionaries follow its two-flag capitals.
pub fn preprocessed(row: &str, codewords: u32) -> Coder {
    let (method, min) = row.split_once(", count ").unwrap_or((row, "1"));
    let dictionary = |order: &str| {
        format!("caps:when=always+dict:min={min},order={order},codewords={codewords}+cm")
    };
    let spec = match method {
        "No Pre-processing" | "No Pre-proc." => "cm".to_owned(),
        "Capital Conv." => "caps:when=always,flags=3+cm".to_owned(),
        "Mod. Cap. Conv." => "caps:when=always+cm".to_owned(),
        "Count * Size" => dictionary("weighted"),
        order => dictionary(&order.to_lowercase()),
    };
    Coder { spec, stands_in_for: Some("PAQ8h".into()) }
}
