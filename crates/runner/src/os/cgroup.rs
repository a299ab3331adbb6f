//! The memory limits of this process's control groups, in version 1 or 2.

use std::fs;
use std::path::{Path, PathBuf};

/// Version 1 writes "no limit" as a number just under 2^63.
const UNLIMITED: u64 = 1 << 62;

/// What a version calls things. Each is a file and a key in it.
struct Names {
    limit: &'static str,
    /// What the group holds that the kernel cannot simply drop.
    held: (&'static str, &'static str),
    /// It rises when the group is at its limit.
    hits: (&'static str, &'static str),
    kills: (&'static str, &'static str),
}

const VERSION_1: Names = Names {
    limit: "memory.limit_in_bytes",
    held: ("memory.stat", "total_rss "),
    hits: ("memory.failcnt", ""),
    kills: ("memory.oom_control", "oom_kill "),
};
const VERSION_2: Names = Names {
    limit: "memory.max",
    held: ("memory.stat", "anon "),
    hits: ("memory.events", "oom "),
    kills: ("memory.events", "oom_kill "),
};

/// This process's group, and then each above it that can be seen.
pub struct ControlGroups {
    folders: Vec<PathBuf>,
    names: &'static Names,
}

impl ControlGroups {
    /// `root` is `/`, except in tests.
    pub fn find(root: &Path) -> Option<Self> {
        let groups = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
        let mounts = fs::read(root.join("proc/self/mountinfo")).ok()?;
        let has_memory = |list: &str| list.split(',').any(|name| name == "memory");
        let group_where = |is_wanted: &dyn Fn(&str) -> bool| {
            let mut lines =
                groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
            lines.find(|(controllers, _)| is_wanted(controllers)).map(|(_, group)| Path::new(group))
        };
        // Where both are mounted, version 2 has only the controllers that version 1 lacks.
        let (group, kind, names) = match group_where(&has_memory) {
            Some(group) => (group, "cgroup", &VERSION_1),
            None => (group_where(&str::is_empty)?, "cgroup2", &VERSION_2),
        };
        let folders = String::from_utf8_lossy(&mounts).lines().find_map(|line| {
            let (mount, system) = line.split_once(" - ")?;
            let (mut system, mut mount) = (system.split(' '), mount.split(' '));
            let (found, options) = (system.next()?, system.nth(1)?);
            let (top, point) = (mount.nth(3)?, mount.next()?);
            if found != kind || kind == "cgroup" && !has_memory(options) {
                return None;
            }
            // A container has only its own part of the tree mounted.
            let below = group.strip_prefix(unescape(top)).ok()?;
            let point = root.join(unescape(point).trim_start_matches('/'));
            Some(below.ancestors().map(|group| point.join(group)).collect())
        })?;
        Some(Self { folders, names })
    }

    /// The least room that any of them has left under its limit.
    pub fn available_bytes(&self) -> Option<u64> {
        let room = |(folder, limit): (&Path, u64)| {
            limit.saturating_sub(number(folder, self.names.held).unwrap_or(0))
        };
        self.limited().map(room).min()
    }

    /// Each limit, with a count that rises when it is reached.
    pub fn limits_and_hits(&self) -> Vec<(u64, u64)> {
        let hits = |folder| number(folder, self.names.hits).unwrap_or(0);
        self.limited().map(|(folder, limit)| (limit, hits(folder))).collect()
    }

    /// How many of our group's processes the kernel has killed for memory, whoever lacked it.
    pub fn kills(&self) -> Option<u64> {
        self.folders.iter().find_map(|folder| number(folder, self.names.kills))
    }

    fn limited(&self) -> impl Iterator<Item = (&Path, u64)> {
        let limit =
            |folder| number(folder, (self.names.limit, "")).filter(|bytes| *bytes < UNLIMITED);
        self.folders.iter().filter_map(move |folder| Some((&**folder, limit(folder)?)))
    }
}

fn number(folder: &Path, (file, key): (&str, &str)) -> Option<u64> {
    let text = fs::read_to_string(folder.join(file)).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.trim().parse().ok()
}

fn unescape(path: &str) -> String {
    path.replace("\\040", " ").replace("\\134", "\\")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The available bytes, the limits with their hits, and the kills.
    fn read(files: &[(&str, &str)]) -> (Option<u64>, Vec<(u64, u64)>, Option<u64>) {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let groups = ControlGroups::find(root.path()).unwrap();
        (groups.available_bytes(), groups.limits_and_hits(), groups.kills())
    }

    #[test]
    fn in_version_2_a_limit_above_our_group_holds() {
        let found = read(&[
            ("proc/self/cgroup", "0::/job/step\n"),
            ("proc/self/mountinfo", "9 1 0:2 / /sys/fs/cgroup rw shared:4 - cgroup2 none rw\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/step/memory.events", "oom 0\noom_kill 3\n"),
            ("sys/fs/cgroup/job/memory.max", "9000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon_thp 7\nanon 1000\nfile 5000\n"),
            ("sys/fs/cgroup/job/memory.events", "max 80\noom 2\noom_kill 4\n"),
        ]);
        assert_eq!(found, (Some(8000), vec![(9000, 2)], Some(3)));
    }

    #[test]
    fn version_1_is_read_on_a_host_and_in_a_container() {
        for (top, folder) in [("/", "cg/memory/docker/a b"), ("/docker/a\\040b", "cg/memory")] {
            let mounts = format!(
                "7 1 0:1 / /cg/unified rw - cgroup2 none rw\n\
                 8 1 0:2 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
                 9 1 0:3 {top} /cg/memory rw - cgroup cgroup rw,memory\n"
            );
            let found = read(&[
                ("proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/a b\n0::/\n"),
                ("proc/self/mountinfo", &mounts),
                ("cg/memory/memory.limit_in_bytes", "9223372036854771712\n"),
                (&format!("{folder}/memory.limit_in_bytes"), "9000\n"),
                (&format!("{folder}/memory.stat"), "rss 1\ntotal_rss 500\n"),
                (&format!("{folder}/memory.failcnt"), "6\n"),
                (&format!("{folder}/memory.oom_control"), "oom_kill_disable 0\noom_kill 1\n"),
            ]);
            assert_eq!(found, (Some(8500), vec![(9000, 6)], Some(1)));
        }
    }
}
