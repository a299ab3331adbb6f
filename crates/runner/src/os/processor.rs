//! The processor's name, from the text of `/proc/cpuinfo`.

/// Arm's numbers for a designer and a core, for the cores that servers and boards commonly have.
const ARM_CORES: [(&str, &str, &str); 10] = [
    ("0x41", "0xd03", "Cortex-A53"),
    ("0x41", "0xd05", "Cortex-A55"),
    ("0x41", "0xd08", "Cortex-A72"),
    ("0x41", "0xd0b", "Cortex-A76"),
    ("0x41", "0xd0c", "Neoverse-N1"),
    ("0x41", "0xd40", "Neoverse-V1"),
    ("0x41", "0xd49", "Neoverse-N2"),
    ("0x41", "0xd4f", "Neoverse-V2"),
    ("0x46", "0x001", "A64FX"),
    ("0xc0", "0xac3", "AmpereOne"),
];

/// Equal for two machines only if they have the same kinds of core.
pub fn name(cpuinfo: &str) -> Option<String> {
    let values = |key: &'static str| {
        let fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        fields.filter(move |(name, _)| name.trim() == key).map(|(_, value)| value.trim())
    };
    // Where Arm has a model name at all, it is the same for every core of an architecture.
    let mut cores = Vec::from_iter(values("CPU implementer").zip(values("CPU part")));
    cores.sort_unstable();
    cores.dedup();
    if !cores.is_empty() {
        return Some(Vec::from_iter(cores.into_iter().map(arm_core)).join(" + "));
    }
    // RISC-V, MIPS and POWER each have a key of their own.
    let keys = ["model name", "uarch", "cpu model", "cpu"];
    keys.into_iter().find_map(|key| values(key).next()).map(str::to_owned)
}

fn arm_core(core: (&str, &str)) -> String {
    match ARM_CORES.iter().find(|(implementer, part, _)| (*implementer, *part) == core) {
        Some((.., name)) => (*name).to_owned(),
        None => format!("Arm implementer {} part {}", core.0, core.1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn processors_with_no_model_name_are_told_apart() {
        let arm = |parts: &[&str]| {
            let core = |part| {
                format!("model name\t: ARMv8\nCPU implementer\t: 0x41\nCPU part\t: {part}\n\n")
            };
            name(&String::from_iter(parts.iter().map(core))).unwrap()
        };
        assert_eq!(arm(&["0xd0c", "0xd0c"]), "Neoverse-N1");
        assert_eq!(
            arm(&["0xfff", "0xd05", "0xfff"]),
            "Cortex-A55 + Arm implementer 0x41 part 0xfff"
        );
        assert_eq!(name("cpu family\t: 25\nmodel name\t: AMD EPYC\n").unwrap(), "AMD EPYC");
        assert_eq!(name("processor\t: 0\ncpu\t\t: POWER9\n").unwrap(), "POWER9");
        assert_eq!(name("processor\t: 0\n"), None);
    }
}
