//! Refuses a network that cannot fit into memory, since a failed allocation ends the process without a word.

use crate::settings::{BadSetting, Engine, Settings};
use bettinet_record::text::counted;
use std::{fs, path::Path};

/// Below this nothing is looked up, which keeps the thousands of small cases of `stress` quick.
const ALWAYS_FITS: u64 = 32 << 20;
/// The address space that stacks, code and the allocator's reserves take beside the sensors.
const ADDRESS_SPACE_OVERHEAD: u64 = 300 << 20;

impl Settings {
    /// For a network that is yet to be built, so its links are left out.
    #[doc(hidden)]
    pub fn check_memory(&self, sensors: u64) -> Result<(), BadSetting> {
        check(self, sensors, 0)
    }
}

/// `link_bytes` is what the medium needs for all links together.
pub fn check(settings: &Settings, sensors: u64, link_bytes: u64) -> Result<(), BadSetting> {
    // As measured with a built-in protocol on a quiet field, so this errs on the low side.
    let bytes_per_sensor = if settings.engine.kind == Engine::Sim { 1000 } else { 1200 };
    let needed = sensors.saturating_mul(bytes_per_sensor).saturating_add(link_bytes);
    if needed < ALWAYS_FITS {
        return Ok(());
    }
    let Some((available, limit)) = limits().into_iter().min().filter(|&(available, _)| available < needed)
    else {
        return Ok(());
    };
    let gigabytes = |bytes: u64| format!("{:.2} GB", bytes as f64 / 1e9);
    let problem = format!(
        "has {}, which need at least {} of memory, and {limit} leaves {}; use fewer sensors, or `--engine sim` and \
         perfect links, which need the least",
        counted(sensors, "sensor"),
        gigabytes(needed),
        gigabytes(available)
    );
    Err(BadSetting { key: "network", problem })
}

/// The first number after `label` on a line of `text`.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// Each bound on memory that Linux tells of, in bytes and by name. Elsewhere there are none.
fn limits() -> Vec<(u64, &'static str)> {
    let read = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let mut limits = Vec::new();

    let process = read("/proc/self/limits".as_ref());
    for (label, name) in [("Max address space", "`ulimit -v`"), ("Max data size", "`ulimit -d`")] {
        if let Some(bytes) = number_after(&process, label) {
            // An allocator reserves more addresses than it uses.
            limits.push((bytes.saturating_sub(ADDRESS_SPACE_OVERHEAD) / 4 * 3, name));
        }
    }

    let machine = read("/proc/meminfo".as_ref());
    let swap = number_after(&machine, "SwapFree:").unwrap_or(0) * 1024;
    if let Some(kibibytes) = number_after(&machine, "MemAvailable:") {
        limits.push((kibibytes * 1024 + swap, "this machine"));
    }

    // Containers and job schedulers limit a control group, or one of those above it.
    for line in read("/proc/self/cgroup".as_ref()).lines() {
        let (root, group, file) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", group, "memory.max"),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"),
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            if let Some(bytes) = number_after(&read(&Path::new(root).join(group).join(file)), "") {
                limits.push((bytes.saturating_add(swap), "the limit of this container or job"));
            }
        }
    }
    limits
}
