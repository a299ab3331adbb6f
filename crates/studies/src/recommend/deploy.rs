//! How to use a codec outside ltcb.

use ltcb_codec::SpecText;

/// The file that `ltcb train` is told to write.
const DICTIONARY: &str = "trained.dict";

pub struct Deployment<'a> {
    spec: &'a str,
    family: String,
    level: i32,
    is_trained: bool,
    is_extreme: bool,
}

impl<'a> Deployment<'a> {
    pub fn of(spec: &'a str) -> Self {
        let stage = SpecText::from_label(spec).map(|text| text.codec);
        let has = |key| stage.as_ref().is_some_and(|stage| stage.value(key).is_some());
        let (is_trained, is_extreme) = (has("trained"), has("extreme"));
        let (family, level) =
            stage.map(|stage| (stage.name, stage.level.unwrap_or(0))).unwrap_or_default();
        Self { spec, family, level, is_trained, is_extreme }
    }

    /// A shell command that compresses FILE. `paths` are the user's, quoted for a shell.
    pub fn command(&self, paths: &str) -> String {
        let Self { spec, level, .. } = self;
        if self.is_trained {
            let compress = match self.tool().filter(|_| matches!(&*self.family, "zstd" | "lz4")) {
                Some(tool) => format!("{tool} -D {DICTIONARY} FILE"),
                None => format!(
                    "ltcb compress --dictionary mine {DICTIONARY} --codec {}:{level},dictionary=mine FILE FILE.ltcb",
                    self.family
                ),
            };
            return format!("ltcb train {paths} --codec {spec} --out {DICTIONARY} && {compress}");
        }
        match self.tool() {
            Some(tool) => format!("{tool} FILE"),
            None => format!("ltcb compress --codec {spec} FILE FILE.ltcb"),
        }
    }

    fn tool(&self) -> Option<String> {
        let level = self.level;
        Some(match &*self.family {
            "zstd" if level < 0 => format!("zstd --fast={}", level.unsigned_abs()),
            "zstd" if level > 19 => format!("zstd --ultra -{level}"),
            "zstd" => format!("zstd -{level}"),
            "lz4" => format!("lz4 -m -{level}"),
            "lz4fast" => format!("lz4 -m --fast={}", level - 1),
            "brotli" => format!("brotli -q {level}"),
            "xz" if self.is_extreme => format!("xz -k -T1 -{level}e"),
            "xz" => format!("xz -k -T1 -{level}"),
            "bzip2" | "gzip" => format!("{} -k -{level}", self.family),
            "libdeflate" => format!("libdeflate-gzip -k -{level}"),
            _ => return None,
        })
    }

    /// The library and its call, where there is a library to deploy.
    pub fn call(&self) -> Option<String> {
        let level = self.level;
        let preset = "deflateSetDictionary(stream, dictionary, size)";
        Some(match (&*self.family, self.is_trained) {
            ("zstd", false) => format!("libzstd: ZSTD_compress(out, room, in, size, {level})"),
            ("zstd", true) => format!(
                "libzstd: ZSTD_createCDict(dictionary, size, {level}) once, then ZSTD_compress_usingCDict"
            ),
            ("lz4", false) => format!("liblz4: LZ4F_compressFrame, with compressionLevel {level}"),
            ("lz4", true) => format!(
                "liblz4: LZ4F_createCDict once, then LZ4F_compressFrame_usingCDict, with compressionLevel {level}"
            ),
            ("lz4fast", false) => {
                format!("liblz4: LZ4_compress_fast(in, out, size, room, {level})")
            }
            ("brotli", _) => format!("libbrotli: BrotliEncoderCompress, with quality {level}"),
            ("xz", _) if self.is_extreme => {
                format!("liblzma: lzma_easy_buffer_encode({level} | LZMA_PRESET_EXTREME, ...)")
            }
            ("xz", _) => format!("liblzma: lzma_easy_buffer_encode({level}, ...)"),
            ("bzip2", _) => {
                format!("libbzip2: BZ2_bzBuffToBuffCompress, with blockSize100k {level}")
            }
            ("gzip", false) => format!("zlib: deflateInit(stream, {level})"),
            ("gzip", true) => format!("zlib: deflateInit(stream, {level}), then {preset}"),
            ("zlib-rs", false) => format!("zlib-rs: deflateInit(stream, {level})"),
            ("zlib-rs", true) => format!("zlib-rs: deflateInit(stream, {level}), then {preset}"),
            ("libdeflate", _) => {
                format!(
                    "libdeflate: libdeflate_alloc_compressor({level}), then libdeflate_gzip_compress"
                )
            }
            ("snappy", _) => "the crate snap: write::FrameEncoder".into(),
            ("lzfse", _) => "liblzfse: lzfse_encode_buffer".into(),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use ltcb_testkit::{needs, prose};

    use super::*;

    #[needs(zstd, lz4, brotli, xz, bzip2, gzip, "libdeflate-gzip")]
    #[test]
    fn each_tools_command_writes_a_new_file_and_keeps_the_old() {
        let specs = "zstd:-5 zstd:3 zstd:22 lz4:12 lz4fast:2 brotli:0 xz:0 xz:9,extreme=on bzip2:5 \
                     gzip:9 libdeflate:12";
        for spec in specs.split_whitespace() {
            let folder = tempfile::tempdir().unwrap();
            std::fs::write(folder.path().join("FILE"), prose(1, 3000)).unwrap();
            let command = Deployment::of(spec).command("");
            let ended = Command::new("sh").args(["-c", &command]).current_dir(&folder).output();
            assert!(ended.unwrap().status.success(), "{command}");
            assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 2, "{command}");
        }
    }
}
