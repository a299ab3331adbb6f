//! The closest codec here to each of the papers' programs.

pub struct Program {
    /// What the papers call it. The first is its name in labels.
    pub names: &'static [&'static str],
    /// A spec with the program's own format and method. It is used unless it names a missing tool.
    pub same: Option<&'static str>,
    /// Another program of the same kind.
    pub stand_in: Option<&'static str>,
}

pub const PAQ8H: &str = "PAQ8h";
/// For PAQ8h in the claims, which compress a large text a dozen times.
pub const QUICK_MIXER: &str = "cm";

/// A plain grammar under an order-0 coder: `glz` without what GLZA and we add to that.
const PLAIN_GLZ: &str = "glz:score=most-compressive,words=off,instances=off,mtf=off,space=off,\
                         order1=off,model=characters,caps=off,delta=off,lines=off,columns=off";

pub const PROGRAMS: &[Program] = &[
    // Arnold and Bell.
    same(&["pack"], "pack"),
    same(&["compress", "compress 4.3d"], "compress"),
    same(&["gzip"], "gzip"),
    stand_in(&["DMC"], "dmc"),
    stand_in(&["bred"], "bred"),
    stand_in(&["PPMC"], "ppmc"),
    // Conrad and Wilson.
    stand_in(&["GLZA", "GLZA v0.4"], "glz"),
    stand_in(&["GLZA v0.4 -m100"], "glz:cost=100"),
    stand_in(&["SEQUITUR"], "sequitur"),
    stand_in(&["IRR-S"], PLAIN_GLZ),
    stand_in(&["GRZIP-2"], "sequitur"),
    stand_in(&["LZHAM"], "zstd:19"),
    stand_in(&["PLZMA"], "lzma:9,extreme=on"),
    stand_in(&["ppmC-896"], "ppmc:order=3,mem=1200K"),
    stand_in(&["PPMd"], "ppmd8:order=16,mem=256M,restore=cut-off"),
    stand_in(&["PPMd -o10", "ppmd J -m256 -o10 -r1"], "ppmd8:order=10,mem=256M,restore=cut-off"),
    // The paper on pre-processing, and Mahoney.
    stand_in(&[PAQ8H, "paq8h -7"], "cm:9"),
    same(&["gzip 1.3.5 -9"], "gzip:9"),
    same(&["bzip2 1.0.2 -9"], "bzip2:9"),
    same(&["Uncompressed"], "store"),
    Program { names: &["lzop v1.01 -9"], same: Some("lzop-cli:9"), stand_in: Some("lzo") },
    stand_in(&["pkzip 2.0.4"], "zip-cli:6"),
    stand_in(&["kzip 5/13/06 /b1024"], "zopfli"),
    stand_in(&["cabarc 1.00.0601 -m lzx:21"], "zstd:19,window=21"),
    stand_in(&["fpaq0"], "order0"),
    // Block sorters, each with the size of its block in MiB.
    stand_in(&["M03exp 2005-02-15 (32 MB)"], "bzip3-cli:32"),
    stand_in(&["sbc 0.970r2 -ad -m3 -b63"], "bzip3-cli:63"),
    stand_in(&["bssc 0.95a -b16383"], "bzip3-cli:16"),
    stand_in(&["GRZipII 0.2.4 -b8m"], "bzip3-cli:8"),
];

const fn same(names: &'static [&'static str], spec: &'static str) -> Program {
    Program { names, same: Some(spec), stand_in: None }
}

const fn stand_in(names: &'static [&'static str], spec: &'static str) -> Program {
    Program { names, same: None, stand_in: Some(spec) }
}

pub fn named(name: &str) -> Option<&'static Program> {
    PROGRAMS.iter().find(|program| program.names.iter().any(|one| one.eq_ignore_ascii_case(name)))
}
