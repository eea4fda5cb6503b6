//! Replaces folders and zip archives by the data files in them.

use super::contents::InputFile;
use super::signature::{Format, HEAD_BYTES};
use crate::error::{Error, Result};
use crate::limits;
use crate::notes::{note_items, some_of};
use std::cell::RefCell;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use zip::ZipArchive;

/// Files that describe another file, and so are not worth a note when they are passed over.
const SIDECARS: [&str; 8] = ["prj", "xml", "msk", "ovr", "tfw", "tifw", "wld", "cpg"];

/// Never empty, if `given` is not. Of a folder or archive, it takes the files with the first set of
/// `endings` that any has, so that a `readme.txt` beside `.csv` files is passed over.
pub(crate) fn list(
    given: &[PathBuf],
    endings: &[&[&str]],
    notes: &mut Vec<String>,
) -> Result<Vec<InputFile>> {
    let mut files = Vec::new();
    for path in given {
        let (path, part) = split_off_part(path);
        if path.is_dir() {
            files.extend(pick(&path, in_folder(&path)?, endings, notes)?);
        } else if let Some(members) = in_archive(&path)? {
            match part {
                Some(part) => files.push(named_member(&path, members, &part)?),
                None => files.extend(pick(&path, members, endings, notes)?),
            }
        } else {
            files.push(InputFile::on_disk(&path).with_sheet(part));
        }
        check_count(files.len(), &path)?;
    }
    Ok(files)
}

impl InputFile {
    fn with_sheet(mut self, sheet: Option<String>) -> Self {
        if let Some(sheet) = &sheet {
            self.name = format!("{}#{sheet}", self.name);
        }
        self.sheet = sheet;
        self
    }
}

fn check_count(files: usize, path: &Path) -> Result<()> {
    limits::check(files as f64, limits::FILES, "files", "give a part of them")
        .map_err(|error| Error::at(path.display(), error))
}

/// `book.xlsx#Sites` and `data.zip#sites.csv` name a part of a file.
fn split_off_part(path: &Path) -> (PathBuf, Option<String>) {
    let text = path.to_string_lossy();
    match text.rsplit_once('#') {
        Some((file, part)) if !path.exists() && Path::new(file).is_file() => (file.into(), Some(part.into())),
        _ => (path.into(), None),
    }
}

fn in_folder(folder: &Path) -> Result<Vec<InputFile>> {
    let unreadable = |cause| Error::at(folder.display(), format!("cannot be read: {cause}; check the path"));
    let mut paths = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        paths.push(entry.map_err(unreadable)?.path());
        check_count(paths.len(), folder)?;
    }
    paths.sort();
    let mut files = Vec::new();
    for path in paths.iter().filter(|path| !is_hidden(path)) {
        let file = InputFile::on_disk(path);
        let members = if file.ending() == "zip" { in_archive(path)? } else { None };
        files.extend(members.unwrap_or(vec![file]));
        check_count(files.len(), folder)?;
    }
    Ok(files)
}

/// Also the copies and lock files that macOS and Excel leave.
fn is_hidden(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name.starts_with("~$")
}

/// `None` unless the file is a zip archive other than a workbook.
fn in_archive(path: &Path) -> Result<Option<Vec<InputFile>>> {
    // Looking into a pipe would use up its first bytes.
    let Some(Ok(file)) = path.is_file().then(|| File::open(path)) else { return Ok(None) };
    let mut head = Vec::new();
    if (&file).take(HEAD_BYTES).read_to_end(&mut head).is_err() || Format::of(&head) != Format::Zip {
        return Ok(None);
    }
    let archive = ZipArchive::new(BufReader::new(file)).map_err(|cause| {
        Error::at(path.display(), format!("is a damaged zip archive or workbook: {cause}; download it again"))
    })?;
    if archive.index_for_name("[Content_Types].xml").is_some() {
        return Ok(None);
    }
    check_count(archive.len(), path)?;
    let mut names: Vec<String> = archive.file_names().flatten().map(String::from).collect();
    names.retain(|name| !name.ends_with('/') && !is_hidden(Path::new(name)));
    names.sort();
    let archive = Rc::new(RefCell::new(archive));
    let member = |name: String| InputFile {
        name: format!("{}#{name}", path.display()),
        path: name.into(),
        archive: Some(archive.clone()),
        sheet: None,
    };
    Ok(Some(names.into_iter().map(member).collect()))
}

fn named_member(archive: &Path, members: Vec<InputFile>, name: &str) -> Result<InputFile> {
    let found: Vec<_> = members.iter().filter(|member| member.path.ends_with(name)).collect();
    if let [member] = found[..] {
        return Ok(member.clone());
    }
    let held = some_of(members.iter().map(|member| member.path.display())).unwrap_or("nothing".into());
    Err(Error::at(archive.display(), format!("has no single file `{name}`; it holds {held}")))
}

fn pick(
    place: &Path,
    files: Vec<InputFile>,
    endings: &[&[&str]],
    notes: &mut Vec<String>,
) -> Result<Vec<InputFile>> {
    let short_name = |file: &InputFile| file.path.file_name().unwrap_or_default().display().to_string();
    let has = |file: &InputFile, set: &[&str]| set.contains(&file.ending().as_str());
    let Some(set) = endings.iter().find(|set| files.iter().any(|file| has(file, set))) else {
        let held = some_of(files.iter().map(short_name)).unwrap_or("nothing".into());
        let wanted = endings.concat().join(", .");
        let way =
            if place.is_dir() { "name the files themselves" } else { "name one, as in `data.zip#FILE`" };
        return Err(Error::at(place.display(), format!("holds {held}, and no .{wanted} file; {way}")));
    };
    let (taken, others): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| has(file, set));
    let others = others.iter().filter(|file| !has(file, &SIDECARS));
    note_items(notes, format!("{}: passed over", place.display()), others.map(short_name));
    Ok(taken)
}
