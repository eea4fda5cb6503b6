use bettinet_scenario::{Error, InputArgs, Scenario, World};
use bettinet_topology::{Mesh, Network, SensorId};
use clap::Parser;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use std::io::{Cursor, Write};
use std::{collections::BTreeSet, path::PathBuf};

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    input: InputArgs,
}

pub fn with_flags<'a>(
    mut scenario: Scenario,
    flags: impl IntoIterator<Item = &'a str>,
) -> Result<Scenario, Error> {
    let command = Command::try_parse_from(["bettinet"].into_iter().chain(flags)).unwrap();
    command.input.apply(&mut scenario).map(|()| scenario)
}

/// A scratch folder. In flags, `@name` is the path of a file in it.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn build(&self, flags: &str) -> Result<World, Error> {
        let expand = |word: &str| {
            word.strip_prefix('@').map_or(word.into(), |name| self.path(name).display().to_string())
        };
        let words: Vec<String> = flags.split_whitespace().map(expand).collect();
        with_flags(Scenario::default(), words.iter().map(String::as_str))?.build()
    }

    #[track_caller]
    pub fn run(&self, flags: &str) -> Run {
        Run::of(self.build(flags).unwrap())
    }

    #[track_caller]
    pub fn refuses(&self, flags: &str, words: &[&str]) {
        assert_refused(self.build(flags), words);
    }
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, Error>, words: &[&str]) {
    let Err(error) = result else { panic!("accepted, but expected an error with {words:?}") };
    assert!(words.iter().all(|word| error.to_string().contains(word)), "expected {words:?} in: {error}");
}

/// A field played to its end.
pub struct Run {
    pub network: Network,
    pub on: Vec<BTreeSet<SensorId>>,
    pub times: Vec<String>,
    pub notes: Vec<String>,
}

impl Run {
    pub fn of(World { network, mut field, notes, .. }: World) -> Self {
        let mut on = Vec::new();
        let mut times = Vec::new();
        let mut now = BTreeSet::new();
        while let Some(sample) = field.next_sample().unwrap() {
            assert!(sample.flips.is_sorted_by(|a, b| a < b), "flips are sorted, each once");
            now = &now ^ &sample.flips.into_iter().collect();
            on.push(now.clone());
            times.extend(sample.time);
        }
        assert_eq!(Some(on.len() as u32), field.ticks_hint());
        Self { network, on, times, notes }
    }

    pub fn of_toml(text: &str) -> Self {
        Self::of(Scenario::parse(text, "test.toml").unwrap().build().unwrap())
    }

    /// The names that are on, tick by tick, as in `a b | b | `.
    pub fn story(&self) -> String {
        let names = |on: &BTreeSet<SensorId>| {
            let sorted: BTreeSet<_> = on.iter().map(|&sensor| self.network.name(sensor)).collect();
            Vec::from_iter(sorted).join(" ")
        };
        self.on.iter().map(names).collect::<Vec<_>>().join(" | ")
    }

    #[track_caller]
    pub fn assert_note(&self, words: &[&str]) {
        let found = self.notes.iter().any(|note| words.iter().all(|word| note.contains(word)));
        assert!(found, "expected {words:?} in one of {:#?}", self.notes);
    }

    pub fn betti(&self, tick: usize) -> [i64; 2] {
        betti(&self.network.mesh, &self.on[tick])
    }
}

/// Regions by search, and holes from Euler's formula.
pub fn betti(mesh: &Mesh, on: &BTreeSet<SensorId>) -> [i64; 2] {
    let mut left = on.clone();
    let mut regions = 0;
    while let Some(start) = left.pop_first() {
        regions += 1;
        let mut stack = vec![start];
        while let Some(sensor) = stack.pop() {
            stack.extend(mesh.neighbours(sensor).iter().filter(|&other| left.remove(other)));
        }
    }
    let links: Vec<_> = mesh.links().filter(|link| link.iter().all(|end| on.contains(end))).collect();
    let corners =
        links.iter().flat_map(|&[a, b]| mesh.shared_neighbours(a, b)).filter(|corner| on.contains(corner));
    [regions, regions - on.len() as i64 + links.len() as i64 - corners.count() as i64 / 3]
}

/// The same text as Windows and older programs save it.
pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
    ]
}

/// Every cut of `sound`, and every byte of it replaced in a few ways.
fn damaged(sound: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..sound.len()).flat_map(move |at| {
        let replaced =
            [0, b'"', b'9', b'\n', 0xff].map(|byte| [&sound[..at], &[byte], &sound[at + 1..]].concat());
        replaced.into_iter().chain([sound[..at].to_vec()])
    })
}

/// Seeded copies of `sound` with a few bytes replaced, or a part cut out or repeated.
pub fn mutations(sound: &[u8], count: u64) -> impl Iterator<Item = Vec<u8>> {
    (0..count).map(|seed| {
        let mut random = Pcg32::seed_from_u64(seed);
        let mut bytes = sound.to_vec();
        let at = random.random_range(0..bytes.len());
        let end = (at + random.random_range(1..40)).min(bytes.len());
        match seed % 8 {
            0 => bytes.truncate(at),
            1 => _ = bytes.drain(at..end),
            2 => _ = bytes.splice(at..at, sound[at..end].iter().copied()),
            3 => bytes[at..end].fill(0xff),
            _ => {
                for _ in 3..seed % 8 {
                    bytes[random.random_range(0..sound.len())] = random.random();
                }
            }
        }
        bytes
    })
}

pub fn assert_survives_damage(sound: &[u8], flags: &str) {
    assert_survives(damaged(sound), flags);
}

/// Each damaged copy must be played or refused, and the damage must be such that both happen.
pub fn assert_survives(copies: impl Iterator<Item = Vec<u8>>, flags: &str) {
    let mut folder = Folder::new();
    let mut outcomes = BTreeSet::new();
    for bytes in copies {
        folder = folder.with("damaged", bytes);
        let outcome = folder.build(flags).map(Run::of);
        assert!(
            !outcome.as_ref().is_err_and(|error| error.to_string().contains("decoder failed")),
            "a decoder panicked"
        );
        outcomes.insert(outcome.is_ok());
    }
    assert_eq!(outcomes.len(), 2);
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut file = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    file.write_all(content.as_ref()).unwrap();
    file.finish().unwrap()
}

pub fn zip(members: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Three sensors in a row as `s.csv`, and these readings as `r.csv`.
pub fn with_readings(readings: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("s.csv", "id,x,y\na,0,0\nb,1,0\nc,2,0").with("r.csv", readings)
}

/// The flags for [`with_readings`], and more.
pub fn reading(more: &str) -> String {
    format!("--sensors @s.csv --readings @r.csv --threshold 5 {more}")
}
